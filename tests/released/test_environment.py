"""A checkout whose `.venv` release db8f9b8 made, after `git pull`, and with no network."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from tools.refresh import ROOT

# What has been added to the dependencies since, and so is missing until the next download.
NOT_YET_INSTALLED = ["anywidget", "latex2mathml", "python_calamine", "uv"]


def released_environment(checkout):
    """As that release left it, but borrowing this Python's packages in place of a download."""
    folder = checkout / ".venv"
    venv.create(folder, symlinks=os.name != "nt")
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder, "platbase": folder}))
    paths = f"{checkout}\n{sysconfig.get_path('purelib')}\n"
    (packages / "_lvlib.pth").write_text(paths, encoding="utf-8")
    for name in NOT_YET_INSTALLED:
        missing = f"raise ModuleNotFoundError('No module named {name}', name='{name}')"
        (packages / f"{name}.py").write_text(missing, encoding="utf-8")
    (folder / "lvlib-setup").mkdir()
    (folder / "lvlib-setup/made-by-start").touch()
    (folder / "lvlib-setup/course.done").write_text("0" * 64, encoding="utf-8")
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def test_the_course_still_starts(tmp_path):
    for name in ("start.py", "pyproject.toml", "constraints.txt", "README.md"):
        shutil.copy(ROOT / name, tmp_path)
    for name in ("lvlib", "notebooks", "exercises", "solutions"):
        shutil.copytree(ROOT / name, tmp_path / name)
    python = released_environment(tmp_path)
    offline = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    offline |= {"PIP_NO_INDEX": "1", "UV_OFFLINE": "1", "UV_NO_CACHE": "1"}

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=offline, encoding="utf-8")

    assert "starts with those it has" in run(sys.executable, "start.py", "--copy-only")
    assert (tmp_path / "my-course/notebooks/01_model.ipynb").exists()
    lesson = "import lvlib as lv; lv.quiz('after_one_hard_winter'); lv.explore(lv.LotkaVolterra())"
    assert run(python, "-c", f"{lesson}; print(lv.__file__)").startswith(str(tmp_path))
