"""What the notebooks and the tests share."""

import os
import sys

import pytest
from hypothesis import settings

pytest_plugins = ["tests.lessons.explorers"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# Running the tests adds nothing to the record of whoever is also taking the course here.
os.environ["LVLIB_UNATTENDED"] = "1"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """nbval starts a notebook's kernel here. In it, any warning is an error."""
    with pytest.MonkeyPatch.context() as patch:
        if item.path.suffix == ".ipynb":
            patch.setenv("PYTHONSTARTUP", str(item.config.rootpath / "tests" / "strict_kernel.py"))
            patch.setenv("TQDM_DISABLE", "1")  # a progress bar would appear only on a slow computer
            patch.delenv("MPLBACKEND", raising=False)
        return (yield)


@pytest.fixture(autouse=True)
def figures_stay_off_screen():
    import matplotlib

    matplotlib.use("agg")
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium, which can reach this computer and nothing else."""
    from playwright.sync_api import sync_playwright

    from tools.lab import find_chromium, launch_chromium

    if not find_chromium():
        reason = "no browser: install Chromium or Chrome, or set CHROMIUM to its path"
        (pytest.fail if os.environ.get("LVLIB_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()
