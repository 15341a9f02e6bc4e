"""The widgets, by keyboard alone and as a screen reader meets them."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import lvlib as lv
from tools.refresh import ROOT

expect.set_options(timeout=60_000)

KINDS = ["single", "several", "number", "order", "match"]
CELLS = [
    "import lvlib as lv\nfrom lvlib.course.exercises import all_exercises",
    *(f'lv.quiz("{kind}", file="questions.toml")' for kind in KINDS),
    "lv.explore(lv.LotkaVolterra())",
    "def draw(ax, n=2):\n    ax.plot([0, n])\nlv.explore_plot(draw, n=[1, 2, 3])",
    "name = min(all_exercises())\nlv.hint(name)\nlv.check(name, ...)\n"
    "lv.check(name, lambda *_: 'text')\nlv.check(name, lambda *_: 1 / 0)",
]


@pytest.fixture(scope="module")
def tab(open_notebook):
    with open_notebook("widgets.ipynb", CELLS) as tab:
        tab.run_all()
        yield tab


def keys_for(kind, right):
    """The keys that answer a question, starting on its first control."""
    order = lv.quiz(kind, file=ROOT / "tests/released/stored/questions.toml").order
    if kind == "single":
        return ["Tab"] * order.index(0 if right else 1) + ["Enter"]
    if kind == "number":
        return ["ControlOrMeta+a", *("1/2" if right else "2"), "Enter"]
    if kind == "several":  # tick all three, and then untick the wrong one
        rows = [["Space"] if i == 2 or not right else [] for i in order]
    else:
        places = order if kind == "order" else [order.index(i) for i in range(len(order))]
        places = places if right else [places[1], places[0], *places[2:]]
        rows = [["Home", *["ArrowDown"] * (place + 1)] for place in places]
    return [key for row in rows for key in [*row, "Tab"]] + ["Enter"]


def tab_into(tab, quiz, cell):
    """From the quiz's cell, press Tab until its first control has the focus."""
    tab.page.evaluate(f"jupyterapp.shell.currentWidget.content.activeCellIndex = {cell}")
    tab.command("notebook:enter-command-mode")
    tab.page.locator(".jp-Cell").nth(cell).focus()
    first = quiz.locator("button, input, select").first
    for _ in range(25):
        tab.page.keyboard.press("Tab")
        if first.evaluate("control => control === document.activeElement"):
            return
    pytest.fail("Tab does not reach the quiz")


@pytest.mark.parametrize("kind", KINDS)
def test_wrong_and_then_right_by_keyboard(tab, kind):
    quiz = tab.page.locator(".lv-quiz").nth(KINDS.index(kind))
    for right, words in [(False, "Not yet."), (True, "Right.")]:
        tab_into(tab, quiz, cell=1 + KINDS.index(kind))
        for key in keys_for(kind, right):
            tab.page.keyboard.press(key, delay=50)
            tab.wait_for_kernel()
        expect(quiz.get_by_role("alert")).to_contain_text(words)  # an alert is read out


def test_options_are_read_with_their_controls(tab):
    expect(
        tab.page.locator(".lv-quiz").nth(3).get_by_role("combobox").first
    ).to_have_accessible_description(re.compile("spring|summer|autumn|winter"))


def test_explorer_has_text_alternatives_and_resets(tab):
    explorer = tab.page.get_by_role("group", name="Time series and phase plane")
    expect(explorer.get_by_role("img", name="The text below describes it")).to_be_visible()
    readout = explorer.locator("[aria-live=polite]")
    explorer.get_by_role("slider", name="predator death").press("ArrowRight")
    expect(readout).to_contain_text("Equilibrium: 21.3 prey")
    explorer.get_by_role("button", name="Reset").press("Enter")
    expect(readout).to_contain_text("Equilibrium: 20 prey")


def test_picture_changes_during_a_drag(tab):
    explorer = tab.page.get_by_role("group", name="Time series and phase plane")
    handle, picture = explorer.get_by_role("slider").first, explorer.locator(".lv-picture")
    handle.hover()
    place = handle.bounding_box()
    tab.page.mouse.down()
    for distance in (30, 60):
        before = picture.get_attribute("src")
        tab.page.mouse.move(place["x"] + distance, place["y"], steps=3)
        expect(picture).not_to_have_attribute("src", before)
    tab.page.mouse.up()


@pytest.mark.parametrize("theme", ["Light", "Dark"])
def test_axe_finds_nothing_serious(tab, theme):
    tab.use_theme(theme)
    tab.page.set_viewport_size({"width": 1280, "height": 4500})  # axe judges only what is in view
    tab.page.locator(".lv-quiz button").first.click()
    expect(tab.page.locator(".lv-chosen")).to_be_visible()
    tab.page.get_by_role("button", name="Pin").click()
    tab.page.get_by_role("button", name="Play").click()
    tab.page.get_by_role("button", name="Pause").click()
    report = Axe().run(tab.page, context={"include": [[".lv-panel"], [".lv-message"]]})
    serious = [
        (finding["id"], [node["html"] + node["failureSummary"] for node in finding["nodes"]])
        for finding in report.response["violations"]
        if finding["impact"] in ("serious", "critical")
    ]
    assert not serious
