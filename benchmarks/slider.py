"""From a key press on a slider to the new picture on screen, for every explorer in the lessons.

Each lesson is run in real JupyterLab, with two cells added for comparison: `interact`, and a
widget with no picture. For a few lessons only: python -m benchmarks.slider 01 07
"""

import re
import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import sync_playwright

from tools.lab import Tab, find_chromium, launch_chromium, serve
from tools.refresh import ROOT, read, write

BASELINE = """
import matplotlib.pyplot as plt, numpy as np
from ipywidgets import interact
from scipy.integrate import solve_ivp

@interact(a=(0.25, 3.0, 0.05))
def baseline(a=1.0):
    rhs = lambda t, z: [a * z[0] - 0.1 * z[0] * z[1], 0.075 * z[0] * z[1] - 1.5 * z[1]]
    t = np.linspace(0, 53, 1061)
    x, y = solve_ivp(rhs, (0, 53), (25, 5), t_eval=t, rtol=1e-8, atol=1e-10).y
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4))
    left.plot(t, x, t, y)
    left.legend(["prey", "predators"], loc="upper right")
    left.set(xlabel="time", ylabel="population")
    right.plot(x, y)
    right.set(xlabel="prey", ylabel="predators")
    plt.show()
"""
NO_PICTURE = """
import ipywidgets as widgets
_slider, _text = widgets.FloatSlider(1, min=0.25, max=3, step=0.05), widgets.HTML("1")
_slider.observe(lambda change: setattr(_text, "value", str(change.new)), "value")
widgets.VBox([_slider, _text])
"""
MEMORY = """
import gc, psutil, lvlib as lv
explorer = lv.explore(lv.LotkaVolterra())
def megabytes_after(moves):
    for i in range(moves):
        explorer.sliders["prey_birth"].value = 0.25 + 0.05 * (i % 50)
    gc.collect()
    return psutil.Process().memory_info().rss / 1e6
warm = megabytes_after(300)
print(f"{megabytes_after(1000) - warm:+.1f} MB, from {warm:.0f} MB")
"""

# Sets window.delay to the time from the next key press until a changed, loaded picture is painted.
WATCH = """widget => {
  const shown = () => {
    const image = widget.querySelector('img');
    if (image) return image.complete ? image.src : null;
    return widget.querySelector('.widget-html-content')?.textContent;
  };
  const before = shown();
  window.delay = new Promise(finish => addEventListener('keydown', press => {
    const look = () => {
      const now = shown();
      if (now && now !== before) setTimeout(() => finish(performance.now() - press.timeStamp));
      else if (performance.now() - press.timeStamp > 10_000) finish(null);  // the same picture
      else requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
  }, {capture: true, once: true}));
}"""


def press(tab: Tab, widget: Any, handle: Any, key: str, times: int) -> list[float]:
    """The delay after each of several presses, which stop at the end of the slider."""
    end = handle.get_attribute("aria-valuemax" if key == "ArrowRight" else "aria-valuemin")
    handle.focus()
    widget.scroll_into_view_if_needed()
    delays = []
    for _ in range(times):
        if handle.get_attribute("aria-valuenow") == end:
            break
        tab.page.wait_for_timeout(200)
        widget.evaluate(WATCH)
        tab.page.keyboard.press(key)
        delays.append(tab.page.evaluate("window.delay"))
        tab.wait_until_idle()
    return [delay for delay in delays if delay]


def time_explorer(tab: Tab, explorer: Any) -> list[float]:
    """Each slider goes both ways from its start, so that no picture is timed a second time."""
    handles = explorer.get_by_role("slider").all()
    delays = []
    for handle in handles:
        for key in ("ArrowRight", "ArrowLeft"):
            delays += press(tab, explorer, handle, key, max(2, 8 // len(handles)))
            explorer.get_by_role("button", name="Reset").click()
            tab.page.wait_for_timeout(300)
            tab.wait_until_idle()
    return delays


def time_peer(tab: Tab, widget: Any) -> list[float]:
    handle = widget.get_by_role("slider")
    return press(tab, widget, handle, "ArrowRight", 3) + press(tab, widget, handle, "ArrowLeft", 3)


def time_lesson(tab: Tab) -> tuple[list[tuple[str, list[float]]], list[float], list[float]]:
    """The delays of each explorer, of `interact`, and with no picture. They take turns."""
    *_, interact, no_picture = tab.page.locator(".jp-Cell-outputArea:has(.widget-slider)").all()
    explorers, baseline = [], time_peer(tab, interact)
    for explorer in tab.page.locator(".lv-panel:has(.lv-picture)").all():
        explorers.append((explorer.get_attribute("aria-label"), time_explorer(tab, explorer)))
        baseline += time_peer(tab, interact)
    return explorers, baseline, time_peer(tab, no_picture)


def run(browser: Any, address: str, path: Path, cells: list[NotebookNode]) -> Tab:
    kernel = {"name": "python3", "display_name": "Python 3"}
    write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    tab = Tab(browser, address, path.name)
    tab.run_all()
    return tab


def lessons(numbers: Sequence[str]) -> list[Path]:
    paths = sorted((ROOT / "notebooks").glob("*.ipynb"))
    chosen = [path for path in paths if not numbers or path.name[:2] in numbers]
    call = re.compile(r"lv\.explore(_plot)?\(")
    return [path for path in chosen if call.search(path.read_text(encoding="utf-8"))]


def measure(numbers: Sequence[str] = ()) -> list[tuple[str, str]]:
    if not find_chromium():
        return [("slider", "not measured: it needs Chromium")]
    rows, ratios, baselines, floors = [], [], [], []
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder, browser = Path(name), launch_chromium(playwright)
        with serve(folder) as address:
            for path in lessons(numbers):
                cells = [*read(path).cells, new_code_cell(BASELINE), new_code_cell(NO_PICTURE)]
                with run(browser, address, folder / path.name, cells) as tab:
                    explorers, interact, no_picture = time_lesson(tab)
                baselines.append(baseline := statistics.median(interact))
                floors.append(statistics.median(no_picture) / baseline)
                for label, delays in explorers:
                    median = statistics.median(delays)
                    ratios.append(median / baseline)
                    result = f"{ratios[-1]:.2f} ({median:.0f} ms; longest {max(delays):.0f} ms)"
                    rows.append((f"lesson {path.name[:2]}, {label[:50]}", result))
            if not numbers:
                with run(browser, address, folder / "memory.ipynb", [new_code_cell(MEMORY)]) as tab:
                    growth = tab.page.locator(".jp-OutputArea-output").inner_text().strip()
                    rows.append(("kernel memory over 1,000 moves", growth))
    return [
        *rows,
        ("interact", f"{statistics.median(baselines):.0f} ms"),
        ("a widget with no picture", f"{statistics.median(floors):.2f} of interact"),
        (f"median of {len(ratios)} explorers", f"{statistics.median(ratios):.2f} of interact"),
        ("slowest explorer", f"{max(ratios):.2f} of interact"),
    ]


if __name__ == "__main__":
    for row in measure(sys.argv[1:]):
        print(*row, sep=": ")
