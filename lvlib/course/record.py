"""The student's record of answers and verdicts. docs/your-folder.md gives its format.

Each kernel adds lines to a file of its own, so two never write to one file and none needs a lock.
"""

import contextlib
import functools
import json
import os
import secrets
from collections import defaultdict
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from lvlib.course import kernel
from lvlib.course.cells import Cell, cells_or_none
from lvlib.course.folders import ORIGINALS, course_folder

FOLDER = "my-progress"
VERSION = 1
VERDICTS = ("right", "wrong", "crashed", "stopped")


@dataclass(frozen=True)
class Entry:
    time: datetime
    kind: str  # "quiz", "review" or "check"
    name: str
    verdict: str
    attempt: int = 1  # of a question, since it was last shown
    answer: str = ""


# For each course folder, what could not be written there. It lasts as long as the kernel does.
_unsaved: dict[Path | None, list[Entry]] = defaultdict(list)


def now() -> datetime:
    return datetime.now().astimezone()


def note_answer(kind: str, name: str, verdict: str, *, attempt: int, answer: str) -> None:
    _add(Entry(now(), kind, name, verdict, attempt, answer))


def note_check(name: object, verdict: str) -> None:
    if isinstance(name, str) and verdict in VERDICTS and not _is_the_courses_own_answer():
        _add(Entry(now(), "check", name, verdict))


def read() -> list[Entry]:
    """Every entry that can be read, oldest first."""
    if kernel.is_unattended():
        return []
    course = course_folder()
    entries = list(_unsaved[course])
    for file in sorted(course.glob(f"{FOLDER}/*.jsonl")) if course else []:
        with contextlib.suppress(OSError):
            entries += filter(None, map(_parse, file.read_bytes().splitlines()))
    return sorted(entries, key=lambda entry: entry.time)


def is_being_saved() -> bool:
    course = course_folder()
    if course is None or _unsaved[course]:
        return False
    return os.access(course / FOLDER if (course / FOLDER).exists() else course, os.W_OK)


def _add(entry: Entry) -> None:
    course = None
    try:
        course = course_folder()
        if kernel.is_unattended() or kernel.notebook_folder().name == "solutions":
            return
        if course:
            _append(entry, course / FOLDER / _own_file_name())
            return
    except OSError:
        pass  # a full disk or a read-only folder must not stop the lesson
    _unsaved[course].append(entry)


def _append(entry: Entry, file: Path) -> None:
    fields = {"version": VERSION, **asdict(entry), "time": entry.time.isoformat()}
    line = json.dumps(fields, ensure_ascii=False) + "\n"
    file.parent.mkdir(exist_ok=True)
    if file.exists() and not file.read_bytes().endswith(b"\n"):
        line = "\n" + line  # the last line was cut short, and must not spoil this one
    with file.open("a", encoding="utf-8", errors="replace") as stream:
        stream.write(line)


@functools.cache
def _own_file_name() -> str:
    return f"{now():%Y-%m-%d}-{secrets.token_hex(4)}.jsonl"


def _parse(line: bytes) -> Entry | None:
    """None for a damaged line, and for one that a later version wrote."""
    try:
        fields = json.loads(line)
        if fields["version"] != VERSION or fields["verdict"] not in VERDICTS:
            return None
        return Entry(
            time=datetime.fromisoformat(fields["time"]).astimezone(),
            kind=str(fields["kind"]),
            name=str(fields["name"]),
            verdict=fields["verdict"],
            attempt=int(fields["attempt"]),
            answer=str(fields["answer"]),
        )
    except (ValueError, TypeError, KeyError, OverflowError, OSError):
        return None


def _is_the_courses_own_answer() -> bool:
    """Whether the running cell is part of a worked solution, or a lesson showing off a check."""
    source, cell_id = kernel.running_source(), kernel.running_id()
    if "BEGIN HIDDEN TESTS" in source:
        return True
    return any(cell.id == cell_id or cell.source.strip() == source for cell in _demonstrations())


@functools.cache
def _demonstrations() -> list[Cell]:
    """The cells of lessons that check an answer, but are not the test of an exercise."""
    cells = (cell for path in ORIGINALS.glob("notebooks/*.ipynb") for cell in cells_or_none(path))
    return [cell for cell in cells if cell.names_given_to("check") and not cell.role]
