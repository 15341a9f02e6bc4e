"""A notebook that was run and saved, opened again in a JupyterLab with its default settings."""

import shutil

import nbformat
from playwright.sync_api import expect

from tools.lab import NO_NEWS, Tab, serve
from tools.refresh import ROOT, read, write

expect.set_options(timeout=60_000)

CELLS = [
    'import lvlib as lv\nlv.quiz("single", file="questions.toml")',
    'display(lv.explore(lv.LotkaVolterra(), sliders=["predator_death"]))\nprint("Afterwards")',
    "lv.explore_plot(lambda ax, n=2: ax.plot([0, n]), n=[1, 2, 3])",
]


def assert_shows(tab, *, alive):
    """Each widget is there once: alive, or else still, with the words that say what to do."""
    outputs = tab.page.locator(".jp-OutputArea")
    expect(outputs.locator(".lv-panel:visible")).to_have_count(3 if alive else 0)
    for advice in ("Run this cell", "Run All Cells"):
        expect(outputs.get_by_text(advice).locator("visible=true")).to_have_count(0 if alive else 3)
    expect(outputs.get_by_text("Question.").locator("visible=true")).to_have_count(1)
    expect(outputs.get_by_text("Afterwards")).to_be_visible()
    pictures = outputs.locator("img:visible")
    expect(pictures).to_have_count(2)
    for picture in pictures.all():
        expect(picture).not_to_have_js_property("naturalWidth", 0)
    assert "widget" not in " ".join(outputs.all_inner_texts()) and not tab.errors()


def test_a_saved_notebook_shows_its_questions_and_pictures(browser, tmp_path):
    shutil.copy(ROOT / "tests/released/stored/questions.toml", tmp_path)
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, CELLS)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    path = tmp_path / "lesson.ipynb"
    write(notebook, path)
    with serve(tmp_path, settings=NO_NEWS) as address:
        with Tab(browser, address, path.name) as tab:
            tab.page.set_viewport_size({"width": 1280, "height": 2000})
            tab.run_all()
            assert_shows(tab, alive=True)
            tab.command("docmanager:save")
            assert path.stat().st_size < 120_000 and "widgets" not in read(path).metadata

            tab.reload()
            assert_shows(tab, alive=True)
            tab.page.get_by_role("slider", name="predator death").press("ArrowRight")
            expect(tab.page.locator(".lv-readout").first).to_contain_text("21.3 prey")

            tab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
            assert_shows(tab, alive=False)

        with Tab(browser, address, path.name) as tab:  # trusted, as this JupyterLab saved it
            tab.page.set_viewport_size({"width": 1280, "height": 2000})
            expect(tab.page.get_by_text("model not found")).to_have_count(3)  # there, but unseen
            assert_shows(tab, alive=False)

        changed = read(path)
        changed.cells[0].source += "  # a change made elsewhere costs a notebook its trust"
        write(changed, path)
        with Tab(browser, address, path.name) as tab:
            tab.page.set_viewport_size({"width": 1280, "height": 2000})
            assert_shows(tab, alive=False)
            expect(tab.page.locator("style.lv-still")).to_have_count(0)
            tab.run_all()
            assert_shows(tab, alive=True)
