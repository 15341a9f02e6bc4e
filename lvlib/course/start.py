"""`lvlib start`: give the student a copy of the course, and open JupyterLab in it."""

import hashlib
import json
import os
import sys
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
PARTS = ("notebooks", "exercises", "solutions")
FIRST_PAGE = "notebooks/00_contents.ipynb"
# For each file, the SHA-256 of the version that was copied: a file that differs is the student's.
RECORD = ".lvlib-copied.json"

USAGE = """usage: lvlib start [FOLDER] [--copy-only] [JupyterLab options]

Copy the course into FOLDER (by default my-course) and open JupyterLab there.
A file that you have changed is never overwritten.

  --copy-only     do not open JupyterLab
  --no-browser    print the address, but open no browser
  --port=8890     use this port; any other JupyterLab option works too"""


def main(arguments: list[str]) -> int:
    if {"-h", "--help"} & set(arguments):
        print(USAGE)
        return 0
    options = [argument for argument in arguments if argument != "--copy-only"]
    installed = (PACKAGE / "course" / "notebooks").is_dir()
    source = PACKAGE / "course" if installed else PACKAGE.parent
    folder = (Path.cwd() if installed else source) / "my-course"
    if options and not options[0].startswith("-"):
        folder = Path(options.pop(0)).expanduser().resolve()
    try:
        outdated = copy_course(source, folder)
    except OSError as error:
        print(f"Cannot copy the course to {folder}: {error}", file=sys.stderr)
        return 1
    print(f"Your copy of the course is in {folder}")
    for name in outdated:
        print(f"There is a newer version of {name}. You changed yours, so it was left alone.")
    if outdated:
        print("To get a newer version, rename your own file and start the course again.")
    if "--copy-only" not in arguments:
        print("Opening JupyterLab. If no browser appears, copy the address printed below into one.")
        print("Keep this window open while you work. To stop, press Ctrl-C twice.\n", flush=True)
        open_jupyterlab(folder, options)
    return 0


def copy_course(source: Path, folder: Path) -> list[str]:
    """Copy what is missing or untouched. Returns the changed files that have a newer version."""
    folder.mkdir(parents=True, exist_ok=True)
    copied = _read_record(folder / RECORD)
    outdated = []
    for original in (path for part in PARTS for path in sorted((source / part).glob("*.ipynb"))):
        name = original.relative_to(source).as_posix()
        target, newest = folder / name, _digest(original)
        present = _digest(target) if target.exists() else None
        if present not in (None, newest, copied.get(name)):
            if copied.get(name) != newest:
                outdated.append(name)
            continue
        if present != newest:
            _write_whole(target, original.read_bytes())
        copied[name] = newest
    _write_whole(folder / RECORD, json.dumps(copied, indent=1).encode())
    return outdated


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


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _read_record(path: Path) -> dict[str, str]:
    """Without a readable record, every file that differs is taken to be the student's."""
    try:
        return dict(json.loads(path.read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def _write_whole(path: Path, content: bytes) -> None:
    """An interruption must not leave half a file, which would pass for the student's work."""
    path.parent.mkdir(exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content)
    partial.replace(path)
