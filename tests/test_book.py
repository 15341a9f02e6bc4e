"""The book, built with no network and read on a phone."""

import functools
import http.server
import subprocess
import sys
import threading
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from lvlib.course.question_bank import find_question
from tests.material import SOLUTIONS, names_used, text_of
from tests.reading_pages import raw_tex
from tools.book.build import build
from tools.book.pages import question_text
from tools.refresh import ROOT, generated_from, read

NOTEBOOKS = [*sorted(ROOT.glob("notebooks/*.ipynb")), *sorted(ROOT.glob("exercises/*.ipynb"))]
SOURCES = {
    path.relative_to(ROOT).with_suffix(".html").as_posix(): path
    for path in [*NOTEBOOKS, *sorted(ROOT.glob("docs/*.md"))]
} | {"index.html": ROOT / "README.md"}
PHONE = {"width": 375, "height": 700}


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Server(http.server.ThreadingHTTPServer):
    request_queue_size = 100

    def handle_error(self, *_):
        """A browser that moves on drops its connections."""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book") / "course"
    offline = "import socket; socket.socket.connect = None"
    code = f"{offline}; import runpy; runpy.run_module('tools.book.build', run_name='__main__')"
    subprocess.run([sys.executable, "-c", code, folder], cwd=ROOT, check=True)
    return folder


@pytest.fixture(scope="module")
def address(site):
    """Below the root, as GitHub Pages serves it."""
    with Server(("127.0.0.1", 0), functools.partial(Quiet, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()


@pytest.fixture(scope="module")
def phone(browser, address):
    page, faults = browser.new_page(viewport=PHONE), []
    page.on("request", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
    page.on("response", lambda r: r.status < 400 or faults.append(r.url))
    page.on("pageerror", lambda error: faults.append(error))
    yield page, faults
    page.context.close()


@pytest.mark.parametrize("name", SOURCES)
def test_page_reads_on_a_phone(name, site, address, phone):
    page, faults = phone
    faults.clear()
    page.goto(address + name)
    page.evaluate("window.MathJax?.startup?.promise")
    assert not raw_tex(page, "article") and not page.locator("mjx-merror").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert page.locator("img").evaluate_all("all => all.every(image => image.naturalWidth)")
    for link in set(page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")):
        if link.startswith(address):
            parts = urlsplit(link.removeprefix(address))
            target = (site / unquote(parts.path)).read_bytes()
            assert not parts.fragment or f'id="{unquote(parts.fragment)}"'.encode() in target, link
        else:
            assert link.startswith("https://"), link
    if (source := SOURCES[name]).suffix == ".ipynb":
        assert page.locator(".quiz details").count() == len(names_used(source, "quiz"))
        explorers = page.locator(".cell", has=page.locator(".cell_input", has_text="lv.explore"))
        if source.parent.name == "notebooks":
            assert all(cell.locator("img").count() for cell in explorers.all())
    assert faults == []


def test_a_question_hides_its_answer_until_asked(address, phone):
    page, _ = phone
    page.goto(f"{address}notebooks/01_model.html")
    quiz = page.locator(".quiz", has_text="30 prey and 16 predators")
    answer = quiz.locator("details strong").first
    expect(answer).to_be_hidden()
    quiz.get_by_text("Show the answer").click()
    expect(answer).to_be_visible()
    expect(answer).to_have_text("-18")  # 30 - 0.1 * 30 * 16


@pytest.mark.parametrize(
    ("kind", "right"),
    [
        ("single", [r"$\frac{d}{c}$"]),
        ("order", ["spring", "summer", "autumn", "winter"]),
        ("match", ["prey born", "prey eaten", "predators dying"]),
    ],
)
def test_the_answers_letters_are_the_right_options(kind, right):
    text = question_text(find_question(kind, ROOT / "tests/released/stored/questions.toml"))
    options, _, answer = text.partition("</summary>\n\n")
    letters = answer.partition(". ")[0].split("**")[1::2]
    assert [options.split(f"**{x}**&ensp;")[1].splitlines()[0] for x in letters] == right


def test_search_finds_a_lesson(address, phone):
    page, faults = phone
    page.goto(f"{address}search.html?q=nullclines")
    expect(page.locator("#search-results a[href*='02_equilibrium']").first).to_be_visible()
    assert faults == []


@pytest.mark.parametrize("solution", SOLUTIONS, ids=lambda path: path.stem)
def test_no_solution_or_hidden_test_is_in_it(solution, site, address, phone):
    page, _ = phone
    blank = generated_from(solution)
    page.goto(address + blank.relative_to(ROOT).with_suffix(".html").as_posix())
    shown = page.locator("article").text_content()
    public = text_of(blank, "code") + text_of(blank, "markdown")
    lines = [line.strip() for cell in read(solution).cells for line in cell.source.splitlines()]
    secrets = [line for line in lines if len(line) > 30 and line not in public]
    assert secrets and [line for line in secrets if line in shown] == []
    assert not list(site.rglob("*.ipynb")) and not list(site.rglob("*solutions*"))


def test_a_folder_of_other_files_is_not_replaced(tmp_path):
    (tmp_path / "notes.txt").touch()
    with pytest.raises(ValueError, match="not the book's"):
        build(tmp_path)
