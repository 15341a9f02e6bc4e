"""What the marker asks of a platform. Each answers in a file of its own."""

import re
from dataclasses import dataclass

from lvteach.platforms.archives import File
from lvteach.platforms.sheet import Mark, Sheet, Wanted
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table


@dataclass
class Label:
    """What a file's name in the download says about it."""

    file: File
    id: str = ""  # of the student or group; empty for a file of the platform's own
    name: str = ""
    own: tuple[str, ...] = ()  # the student's path for it; empty for a receipt
    attempt: int = 0  # higher for a later one
    note: str = ""  # for the instructor, if this is the file that is marked
    original: str = ""  # what the student called it, if the platform may have renamed it


class Platform:
    name: str  # for --platform
    download: str  # what to call its download, and its roster
    roster: str
    marks_go: str  # where to upload the marks
    why_no_zip = "There is no bulk return. Each student's page is one file, to attach or send."

    @property
    def key(self) -> str:
        """The first part of each of its students' keys, which are stored with the marks."""
        return self.name

    def labels(self, files: list[File], problems: ProblemSet, insist: bool) -> list[Label]:
        """The files that are surely this platform's. With `insist`, the right form is enough."""
        raise NotImplementedError

    def read_sheet(self, table: Table, wanted: Wanted) -> Sheet | None:
        """None unless something in the table shows that this platform exported it."""
        raise NotImplementedError

    def feedback_names(self, marks: list[Mark], sheet: Sheet | None) -> dict[str, Mark]:
        """The names that its bulk upload takes, and whose feedback goes under each."""
        return {}

    def feedback_goes(self, sheet: Sheet | None) -> str:
        """Where to upload the zip of those."""
        return ""

    def renumbered(self, old: Label, new: Label) -> bool:
        """Whether a later download has the same student's file under another id."""
        return False


def find_part(pattern: re.Pattern[str], parts: tuple[str, ...]) -> tuple[int, re.Match[str]] | None:
    """The outermost part of a path that has a platform's form, and how deep it lies."""
    for depth, part in enumerate(parts):
        if match := pattern.fullmatch(part):
            return depth, match
    return None
