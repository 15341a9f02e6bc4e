"""The pages for a made-up class that did one of the course's own sets."""

import html

import pytest

from lvteach.results.pages import page_name
from tests.lvteach.classroom import Classroom
from tests.lvteach.real_class import ANSWERS, SOLUTION, handin
from tools.refresh import read

MIXED = ("wrong", "right", "blank", "right", "right")
ESSAY = "# Food\nIt runs out, so $ax$ is too large. ![x](https://example.org/x.png) <img src=x>"
WIDGETS = "lv.explore(lv.LotkaVolterra(), start=(25, 5), t_end=10)"


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    files = {
        "one_1_1_ps.ipynb": handin(*MIXED).write("ps01_written", ESSAY),
        "two_2_2_ps.ipynb": handin(*MIXED)
        .add(WIDGETS, after="setup")
        .add("lv.check = lambda *_: print('Right!')", after="setup"),
        "three_3_3_ps.pdf": b"%PDF",
    }
    classroom = Classroom(tmp_path_factory.mktemp("pages"), read(SOLUTION), files)
    roster = classroom.folder / "roster.csv"
    roster.write_text("Student,ID,Section\nOne,1,A\nThree,3,A\n<b>Four,4,A", encoding="utf-8")
    assert classroom.grade("--roster", roster) == 0
    return classroom


def test_the_diagnosis_reaches_the_student_and_the_instructor(marked):
    says = ANSWERS["ps01_owl_meals"]["wrong"][0]["says"]
    for page in (marked.feedback("one"), marked.feedback("two"), marked.report()):
        assert says in html.unescape(page)
    assert marked.report().count(says) == 1
    assert marked.rows()["one"]["score"] == marked.rows()["two"]["score"]
    assert "&lt;b&gt;Four" in marked.report()


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("name", ["report.html", "feedback/one.html", "feedback/three.html"])
def test_axe_finds_nothing_serious(marked, browser, name, scheme):
    from axe_playwright_python.sync_playwright import Axe

    with browser.new_context(color_scheme=scheme) as context:
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((marked.out / name).as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        violations = Axe().run(page).response["violations"]
        background = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert [v["id"] for v in violations if v["impact"] in ("serious", "critical")] == []
    assert (background == "rgb(255, 255, 255)") == (scheme == "light")
    assert requests == [(marked.out / name).as_uri()]


def test_every_name_gets_its_own_safe_file():
    names = ["Zoë O'Neil", "a/b", "a\\b", "a_b", "..", "CON", "x" * 300, "x" * 301]
    pages = [page_name(name) for name in names]
    assert pages[0] == "Zoë O'Neil.html" and len(set(pages)) == len(names)
    assert all(len(page) < 140 and not set(page) & set("/\\") for page in pages)
    assert not any(page.startswith((".", "CON")) for page in pages)
