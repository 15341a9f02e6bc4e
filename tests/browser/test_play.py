"""Dragging the start, Pin and Play, in real JupyterLab."""

import io
import math
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tools.lab import KERNEL

expect.set_options(timeout=60_000)

CELLS = [
    'import time, lvlib as lv\nlv.explore(lv.LotkaVolterra(), t_end=30, time_unit="years")',
    "drawn = []\n"
    "def slow(ax, n=0):\n"
    "    drawn.append(n)\n"
    "    time.sleep(0.3)\n"
    "    return f'At {n}, after {len(drawn)} drawings.'\n"
    "lv.explore_plot(slow, n=(0, 100, 1))",
]
# The first run reaches 32.1 prey and 17.9 predators, so its phase plane spans these.
WIDTH, HEIGHT = 50, 25


@pytest.fixture(scope="module")
def tab(open_notebook):
    with open_notebook("play.ipynb", CELLS) as tab:
        tab.page.set_viewport_size({"width": 1280, "height": 1600})
        tab.run_all()
        yield tab


@pytest.fixture
def explorer(tab):
    tab.page.emulate_media(reduced_motion="no-preference")
    explorer = tab.page.get_by_role("group", name="Time series and phase plane")
    explorer.get_by_role("button", name="Reset").press("Enter")
    expect(explorer.locator(".lv-readout")).to_contain_text("Period: 5.298 years")
    expect(explorer.locator(".lv-dots")).to_be_hidden()
    tab.wait_for_kernel()
    return explorer


def point_at(explorer, prey, predator):
    box = explorer.locator(".lv-plane").bounding_box()
    across, down = prey / WIDTH, 1 - predator / HEIGHT
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def expect_start(explorer, prey, predator):
    for name, value in [("prey at start", prey), ("predators at start", predator)]:
        slider = explorer.get_by_role("slider", name=name)
        expect(slider).to_have_attribute("aria-valuenow", f"{value:.1f}")


def dots(explorer):
    """The time on show, and the populations that the dots stand at in each panel."""
    return explorer.locator(".lv-overlay").evaluate(
        """svg => {
          const at = (name, side) => +svg.querySelector(name).getAttribute(side);
          const [left, top, width, height] = ['x', 'y', 'width', 'height'].map(s => at('rect', s));
          const up = name => 1 - (at(name, 'cy') - top) / height;
          return {t: parseFloat(svg.querySelector('text').textContent.slice(4)),
                  series: [50 * up('.lv-prey'), 50 * up('.lv-predator')],
                  phase: [50 * (at('.lv-both', 'cx') - left) / width, 25 * up('.lv-both')]};
        }"""
    )


@pytest.mark.parametrize("width", [1280, 800], ids=["full size", "shrunk to fit"])
def test_a_click_puts_the_start_under_the_pointer(tab, explorer, width):
    tab.page.set_viewport_size({"width": width, "height": 1600})
    expect(tab.page.locator("#main")).to_have_js_property("clientWidth", width)
    explorer.locator(".lv-plane").hover()  # which waits until the page has settled
    x, y = point_at(explorer, 30, 14)
    tab.page.mouse.click(x, y)
    expect_start(explorer, 30, 14)
    expect(explorer.locator(".lv-readout")).not_to_contain_text("5.298")
    clip = {"x": x - 1, "y": y - 1, "width": 2, "height": 2}
    assert (
        np.asarray(Image.open(io.BytesIO(tab.page.screenshot(clip=clip))).convert("L")).max() < 150
    )
    tab.page.set_viewport_size({"width": 1280, "height": 1600})


def test_the_axes_hold_still_during_a_drag_which_ends_where_it_is_let_go(tab, explorer):
    explorer.locator(".lv-plane").hover()
    tab.page.mouse.down()
    tab.page.mouse.move(*point_at(explorer, 48, 1), steps=10)  # an orbit far larger than the axes
    expect_start(explorer, 48, 1)
    tab.page.mouse.move(*point_at(explorer, 20, 10), steps=30)
    tab.page.mouse.up()
    expect_start(explorer, 20, 10)
    expect(explorer.locator(".lv-readout")).to_contain_text("Nothing changes")


def test_the_keyboard_moves_the_start_pins_and_clears(tab, explorer):
    readout = explorer.locator(".lv-readout")
    explorer.get_by_role("slider").last.press("Tab")
    tab.page.keyboard.press("Tab")  # past the slider's number
    expect(explorer.get_by_role("application", name="The start")).to_be_focused()
    for key in ["Tab", "Tab", "Enter"]:  # past Play, to Pin
        tab.page.keyboard.press(key)
    expect(readout).to_contain_text("Pin 1")
    for key in ["Shift+Tab", "Shift+Tab", "ArrowLeft", "ArrowLeft", *["ArrowUp"] * 3]:
        tab.page.keyboard.press(key)
    expect_start(explorer, 23, 6.5)
    expect(readout).to_contain_text("Pin 1: prey at start = 25, predators at start = 5.")
    explorer.get_by_role("button", name="Clear").press("Enter")
    expect(readout).not_to_contain_text("Pin 1")


def test_play_follows_the_run_in_both_panels_and_needs_no_kernel(tab, explorer):
    tab.page.evaluate(f"window.sent = 0; {KERNEL}.anyMessage.connect(() => window.sent++)")
    explorer.get_by_role("button", name="Play").press("Enter")
    expect(explorer.locator(".lv-dots text")).to_have_text(re.compile(r"t = [1-9].* years"))
    explorer.get_by_role("button", name="Pause").press("Enter")
    assert tab.page.evaluate("window.sent") == 0
    seen = dots(explorer)
    assert seen["series"] == pytest.approx(seen["phase"])

    def conserved(x, y):
        return 0.075 * x - 1.5 * math.log(x) + 0.1 * y - math.log(y)

    assert conserved(*seen["phase"]) == pytest.approx(conserved(25, 5), abs=1e-3)
    tab.page.wait_for_timeout(200)
    assert dots(explorer) == seen


def test_with_reduced_motion_nothing_moves_until_it_is_asked_to(tab, explorer):
    tab.page.emulate_media(reduced_motion="reduce")
    button = explorer.get_by_role("button", name="Play a step")
    button.press("Enter")
    tab.page.wait_for_timeout(200)
    assert dots(explorer)["phase"] == pytest.approx([25, 5])
    button.press("Enter")
    seen = dots(explorer)
    assert 0 < seen["t"] < 1 and seen["phase"][0] > 25  # with few predators, the prey rise first


def test_a_fast_drag_ends_at_its_last_value_with_no_queue(tab):
    panel = tab.page.locator(".lv-panel").last
    # Sixty moves, in less time than one picture takes.
    panel.get_by_role("slider").evaluate(
        """handle => {
          for (let n = 1; n <= 60; n++) {
            handle.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'}));
          }
        }"""
    )
    expect(panel.locator(".lv-readout")).to_have_text(re.compile("At 60, after [23] drawings"))
