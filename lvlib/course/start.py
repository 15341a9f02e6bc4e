"""`lvlib start`: give the student a copy of the course, and open JupyterLab in it."""

import os
import sys
from pathlib import Path

from lvlib.course.copying import copy_course
from lvlib.course.folders import FIRST_PAGE, INSTALLED, ORIGINALS

USAGE = """usage: lvlib start [FOLDER] [--copy-only] [JupyterLab options]

Copy the course into FOLDER (by default my-course) and open JupyterLab there.
A file that you have typed in is never overwritten.

  --copy-only     do not open JupyterLab
  --no-browser    print the address, but open no browser
  --port=8890     use this port; any other JupyterLab option works too"""


def main(arguments: list[str]) -> int:
    if {"-h", "--help"} & set(arguments):
        print(USAGE)
        return 0
    options = [argument for argument in arguments if argument != "--copy-only"]
    folder = (Path.cwd() if INSTALLED else ORIGINALS) / "my-course"
    if options and not options[0].startswith("-"):
        folder = Path(options.pop(0)).expanduser().resolve()
    try:
        outdated = copy_course(ORIGINALS, folder)
    except OSError as error:
        print(f"Cannot copy the course to {folder}: {error}", file=sys.stderr)
        if not os.access(folder / FIRST_PAGE, os.R_OK):
            return 1
        outdated = []  # a full disk or a read-only folder still has its lessons
    print(f"Your copy of the course is in {folder}")
    for name in outdated:
        print(
            f'You typed in {name}, so it is kept. A newer version is beside it, marked "(newer)".'
        )
    if "--copy-only" not in arguments:
        print("Opening JupyterLab. If no browser appears, copy the address printed below into one.")
        print("Keep this window open while you work. To stop, press Ctrl-C twice.\n", flush=True)
        open_jupyterlab(folder, options)
    return 0


def open_jupyterlab(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    os.chdir(folder)
    # Use this environment's kernel, even if the student has installed another called python3.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    LabApp.launch_instance(lab_options(folder, options))


def lab_options(folder: Path, given: list[str]) -> list[str]:
    """Our settings, less any that the user has given, since Jupyter refuses a repeat."""
    ours = {
        ("--ServerApp.ip", "--ip"): "127.0.0.1",
        ("--ServerApp.root_dir", "--notebook-dir"): str(folder),
        ("--ServerApp.allow_root", "--allow-root"): "True",
        ("--LabApp.default_url",): f"/lab/tree/{FIRST_PAGE}",
        # These three would reach for the network.
        ("--LabApp.news_url",): "None",
        ("--LabApp.check_for_updates_class",): "jupyterlab.NeverCheckForUpdate",
        ("--LabApp.extension_manager",): "readonly",
    }
    taken = {option.partition("=")[0] for option in given}
    return [f"{keys[0]}={value}" for keys, value in ours.items() if taken.isdisjoint(keys)] + given
