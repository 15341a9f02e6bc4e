"""Every lesson, in real JupyterLab."""

import pytest
from playwright.sync_api import expect

from tests.material import LESSONS, SOLUTIONS, names_used
from tests.reading_pages import raw_tex
from tools.refresh import ROOT, generated_from, read

expect.set_options(timeout=60_000)

PROSE = ".jp-RenderedMarkdown, .jp-RenderedLatex, .jp-RenderedHTML, .lv-panel"


@pytest.fixture(scope="module")
def tab(open_notebook):
    with open_notebook("blank.ipynb", ["pass"]) as tab:
        yield tab


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_lesson_reads_before_it_is_run_and_works_after(path, tab, course):
    tab.open(f"notebooks/{path.name}")
    page, questions = tab.page, len(names_used(path, "quiz"))
    expect(page.get_by_text("Run this cell to answer.")).to_have_count(questions)
    pictures = page.locator(".jp-OutputArea img")
    assert pictures.count() >= 2
    assert pictures.evaluate_all("images => images.every(image => image.naturalWidth > 300)")
    assert not tab.errors() and not raw_tex(page, PROSE)

    tab.run_all()
    expect(page.locator(".lv-quiz")).to_have_count(questions)
    explorers = page.locator(".lv-panel:has(.lv-picture)").all()
    assert explorers
    for explorer in explorers:
        picture, handle = explorer.locator(".lv-picture"), explorer.get_by_role("slider").first
        before = picture.screenshot()
        address = picture.get_attribute("src")
        at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        handle.press("ArrowLeft" if at_top else "ArrowRight")
        expect(picture).not_to_have_attribute("src", address)
        assert picture.screenshot() != before
    assert not tab.errors() and not raw_tex(page, PROSE)
    assert not tab.outside_requests

    tab.command("docmanager:save")
    assert (course / "notebooks" / path.name).stat().st_size < 1.1 * path.stat().st_size + 50_000


def test_the_primer_reads_before_it_is_run_and_works_after(tab):
    questions = len(names_used(ROOT / "notebooks/00_python.ipynb", "quiz"))
    tab.open("notebooks/00_python.ipynb")
    expect(tab.page.get_by_text("Run this cell to answer.")).to_have_count(questions)
    tab.run_all()
    expect(tab.page.locator(".lv-quiz")).to_have_count(questions)
    assert questions and not tab.errors() and not raw_tex(tab.page, PROSE)


@pytest.mark.parametrize(
    "path", [path for path in SOLUTIONS if path.name.startswith("ps")], ids=lambda path: path.stem
)
def test_problem_set_shows_its_maths(path, tab):
    tab.open(f"exercises/{path.name}", kernel=False)
    expect(tab.page.locator(".jp-RenderedMarkdown h1")).to_contain_text("Problem set")
    assert not raw_tex(tab.page, PROSE) and not tab.errors()


def test_an_exercise_goes_from_blank_to_right(tab):
    solution = next(path for path in SOLUTIONS if path.stem == "ps01_model")
    name = names_used(solution, "check")[0]
    place = [cell.id for cell in read(generated_from(solution)).cells].index(f"{name}_answer")
    tab.open("exercises/ps01_model.ipynb")
    tab.run_all()
    verdict = tab.page.locator(".jp-Cell").nth(place + 1).get_by_role("alert")
    expect(verdict).to_contain_text("Not attempted yet")
    tab.page.locator(".jp-Cell").nth(place).locator(".cm-content").click()
    tab.page.keyboard.press("ControlOrMeta+a")
    tab.page.keyboard.insert_text(read(solution).cells[place].source)
    tab.page.keyboard.press("Shift+Enter")
    tab.page.keyboard.press("Shift+Enter")
    expect(verdict).to_contain_text("Right.")
    assert not tab.errors()
