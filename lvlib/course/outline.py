"""The lessons and problem sets, with the questions and exercises that a student's copies hold."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from lvlib.course.cells import Cell, cells_or_none
from lvlib.course.folders import FIRST_PAGE, ORIGINALS, course_folder


@dataclass(frozen=True)
class Page:
    """A lesson or a problem set."""

    number: int  # of the lesson; 0 is the optional primer
    is_lesson: bool
    title: str
    path: Path | None  # of the student's copy, if they have one
    questions: list[str]
    exercises: list[str]

    @property
    def names(self) -> list[str]:
        return self.questions + self.exercises


def pages(answered: Collection[str]) -> list[Page]:
    """In the order in which they are met: each lesson, and then its problem set."""
    lessons = set(ORIGINALS.glob("notebooks/[0-9][0-9]_*.ipynb")) - {ORIGINALS / FIRST_PAGE}
    sets = ORIGINALS.glob("exercises/ps[0-9][0-9]_*.ipynb")
    found = [_page(original, answered) for original in [*sorted(lessons), *sorted(sets)]]
    return sorted(found, key=lambda page: page.number)


def _page(original: Path, answered: Collection[str]) -> Page:
    course = course_folder()
    copy = course / original.relative_to(ORIGINALS) if course else None
    cells = cells_or_none(original)
    # An older copy may lack a question, which must not then keep the lesson unfinished for ever.
    theirs = (cells_or_none(copy) if copy else []) or cells
    within_reach = {*_names(theirs, "quiz"), *_names(theirs, "check"), *answered}
    tests = [cell for cell in cells if cell.role]
    heading = re.match(r"# (.+)", cells[0].source) if cells else None
    return Page(
        number=int(original.name.removeprefix("ps")[:2]),
        is_lesson=original.parent.name == "notebooks",
        title=heading[1] if heading else original.stem,
        path=copy if copy and copy.is_file() else None,
        questions=[name for name in _names(cells, "quiz") if name in within_reach],
        exercises=[name for name in _names(tests, "check") if name in within_reach],
    )


def _names(cells: list[Cell], function: str) -> list[str]:
    return list(dict.fromkeys(name for cell in cells for name in cell.names_given_to(function)))
