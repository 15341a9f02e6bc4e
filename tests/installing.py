"""The course as a wheel, installed in an environment of its own."""

import os
import shutil
import subprocess
import sys

import pytest

from tools.refresh import ROOT

needs_network = pytest.mark.skipif(
    not os.environ.get("LVLIB_NETWORK_TESTS"),
    reason="downloads packages: set LVLIB_NETWORK_TESTS=1 to run it",
)


def run(*command, cwd):
    env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def uv(*arguments, cwd):
    return run(sys.executable, "-m", "uv", *arguments, cwd=cwd)


def copy_project(folder):
    """The project as it stands, with nothing that git ignores."""
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    return folder


def install(package, environment, *options):
    """Returns the folder of the environment's programs."""
    if not environment.exists():
        uv("venv", "--python", sys.executable, environment, cwd=environment.parent)
    pinned = ["--python", environment, "--constraint", ROOT / "constraints.txt"]
    uv("pip", "install", *pinned, *options, package, cwd=environment.parent)
    return environment / ("Scripts" if os.name == "nt" else "bin")
