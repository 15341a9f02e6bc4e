"""From a fresh copy to the first cell's result in JupyterLab, with uv and with pip."""

import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

from playwright.sync_api import sync_playwright

from tools.lab import Tab, jupyterlab, launch_chromium
from tools.refresh import ROOT, read

LESSON = "notebooks/01_model.ipynb"
TURNS = 3


def first_start(browser: Any, installer: str) -> float:
    """Seconds, with empty caches. The first cell imports NumPy, matplotlib and lvlib."""
    cells = read(ROOT / LESSON).cells
    first_cell = next(cell.source for cell in cells if cell.cell_type == "code")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        course = Path(name) / "course"
        shutil.copytree(ROOT, course, ignore=shutil.ignore_patterns(".*", "__pycache__", "my-*"))
        caches = ("PIP_CACHE_DIR", "UV_CACHE_DIR", "MPLCONFIGDIR")
        settings = {cache: str(Path(name) / cache) for cache in caches}
        settings["LVLIB_USE_PIP"] = "1" if installer == "pip" else ""
        began = time.perf_counter()
        with (
            mock.patch.dict(os.environ, settings),
            jupyterlab([sys.executable, "start.py"], cwd=course) as address,
            Tab(browser, address, LESSON) as tab,
        ):
            status = tab.page.evaluate(
                """async code => {
                  const {kernel} = jupyterapp.shell.currentWidget.sessionContext.session;
                  return (await kernel.requestExecute({code}).done).content.status;
                }""",
                first_cell,
            )
            if status != "ok":
                raise RuntimeError(f"The first cell failed after installing with {installer}.")
            return time.perf_counter() - began


def measure() -> list[tuple[str, str]]:
    times: dict[str, list[float]] = {"pip": [], "uv": []}
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for installer in ["pip", "uv"] * TURNS:
            times[installer].append(first_start(browser, installer))
    pip, uv = statistics.median(times["pip"]), statistics.median(times["uv"])
    return [("with pip", f"{pip:.0f} s"), ("with uv", f"{uv:.0f} s, {uv / pip:.2f} of pip's time")]
