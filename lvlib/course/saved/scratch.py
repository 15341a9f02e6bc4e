"""Keep a trial run away from the student's files. This guards against accidents, not attacks."""

import contextlib
import os
import shutil
import sys
from pathlib import Path
from typing import Any

MOST_FILES, MOST_BYTES = 2000, 200_000_000  # the notebook might be in a full Downloads folder
WRITING = os.O_WRONLY | os.O_RDWR


def copy_surroundings(folder: Path, scratch: Path) -> Path:
    """Copy the notebook's folder, and then its parent for paths like ../data. Returns the copy."""
    copy = scratch / "course" / (folder.name or "top")
    copy.mkdir(parents=True)
    files_left, bytes_left = MOST_FILES, MOST_BYTES
    waiting = [(folder, copy)]
    if (folder.parent / "notebooks").is_dir():  # only a course folder is worth the time
        waiting.append((folder.parent, copy.parent))
    while waiting and files_left > 0:
        original, target = waiting.pop(0)
        for path in _smallest_first(original)[:files_left]:
            files_left -= 1
            with contextlib.suppress(OSError):
                if path.is_dir() and path not in (folder, scratch):
                    (target / path.name).mkdir()
                    waiting.append((path, target / path.name))
                elif path.is_file() and path.stat().st_size <= bytes_left:
                    bytes_left -= path.stat().st_size
                    shutil.copyfile(path, target / path.name)
    return copy


def _smallest_first(folder: Path) -> list[Path]:
    try:
        return sorted(folder.glob("[!.]*"), key=lambda path: path.lstat().st_size)
    except OSError:
        return []


def protect_files_outside(scratch: str) -> None:
    """Run in the trial's process. A full path leads past the copy, to the student's real file."""
    allowed = Path(scratch).resolve()
    made_here: set[Path] = set()  # such as a library's lock file, which it must be able to remove

    def watch(event: str, arguments: tuple[Any, ...]) -> None:
        for name in _files_changed_by(event, arguments):
            if not isinstance(name, str | bytes | os.PathLike):
                continue
            path = Path(os.fsdecode(name)).resolve()
            if path.is_relative_to(allowed) or path in made_here:
                continue
            if not path.exists():
                made_here.add(path)
            elif path.is_file() or path.is_dir():
                raise PermissionError(f"a trial run may not change your file {path}")

    sys.addaudithook(watch)


def _files_changed_by(event: str, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """docs.python.org/3/library/audit_events.html lists each event's arguments."""
    if event == "open" and arguments[2] & WRITING:
        return arguments[:1]
    if event in ("os.remove", "os.truncate", "shutil.rmtree"):
        return arguments[:1]
    if event == "os.rename":
        return arguments[:2]
    return ()
