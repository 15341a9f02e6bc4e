"""What one active student costs a hub: memory, and processor time for each thing that they do."""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import expect, sync_playwright

from tests.hub.trial import trial_hub
from tools.lab import Tab, launch_chromium
from tools.refresh import ROOT

MOVES = 20  # of the first slider of each explorer


def family(process: psutil.Process) -> list[psutil.Process]:
    return [process, *process.children(recursive=True)]


def megabytes(processes: list[psutil.Process]) -> float:
    """Memory that is theirs alone. Libraries that all students share are not counted."""
    return sum(process.memory_full_info().uss for process in processes) / 1e6


def seconds(processes: list[psutil.Process]) -> float:
    """With that of their children that have ended."""
    return sum(sum(process.cpu_times()[:4]) for process in processes)


def move_sliders(tab: Tab) -> int:
    explorers = tab.page.locator(".lv-panel:has(.lv-picture)").all()
    for explorer in explorers:
        picture, handle = explorer.locator(".lv-picture"), explorer.get_by_role("slider").first
        handle.press("Home")
        tab.wait_for_kernel()
        for key in ["ArrowRight", "ArrowLeft"] * (MOVES // 2):
            before: Any = picture.get_attribute("src")
            handle.press(key)
            expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    return len(explorers) * MOVES


def measure() -> list[tuple[str, str]]:
    found: dict[str, list[float]] = {}

    def note(label: str, value: float) -> None:
        found.setdefault(label, []).append(value)

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        trial_hub(Path(sys.executable).parent, Path(folder)) as hub,
        sync_playwright() as playwright,
    ):
        browser, root = launch_chromium(playwright), psutil.Process(hub.process.pid)
        shared, began = family(root), seconds(family(root))
        profile = hub.log_in(browser, "ada")
        note("logging in, processor seconds", seconds(family(root)) - began)
        for lesson in sorted(ROOT.glob("notebooks/*.ipynb")):
            if lesson.name.startswith("00"):
                continue
            began, others = seconds(family(root)), family(root)
            with hub.open(profile, "ada", f"notebooks/{lesson.name}") as tab:
                tab.run_all()
                ran = seconds(family(root))
                note("opening and running a lesson, processor seconds", ran - began)
                moves = move_sliders(tab)
                note(
                    "a move of a slider, processor ms", (seconds(family(root)) - ran) / moves * 1000
                )
                note(
                    "a lesson's kernel, MB", megabytes([p for p in family(root) if p not in others])
                )
                tab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        note("a student's server, MB", megabytes([p for p in family(root) if p not in shared]))
        note("the hub and its proxy, MB", megabytes(shared))
        files = (path for path in hub.homes.rglob("*") if path.is_file())
        note("a student's files, MB", sum(path.stat().st_size for path in files) / 1e6)
    return [
        (label, f"median {statistics.median(values):.3g}, most {max(values):.3g}")
        for label, values in found.items()
    ]
