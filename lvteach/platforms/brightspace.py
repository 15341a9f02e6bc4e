"""Brightspace: a folder for each attempt, the grades export, and "Add Feedback Files"."""

import re
from collections import defaultdict

from lvteach.platforms.archives import File
from lvteach.platforms.columns import Column
from lvteach.platforms.interface import Label, Platform, find_part
from lvteach.platforms.names import letters, tidy_id, words
from lvteach.platforms.sheet import Mark, Sheet, Wanted, only_one
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table, parse_number

# Some sites have no folders, and put the file's name after the date.
_FOLDER = re.compile(
    r"(?P<id>\d+)-\d+\s+-\s+(?P<name>.+?)\s+-\s+"
    r"(?P<date>((?! - ).)*?\b20\d\d\b((?! - ).)*)( - (?P<file>.+))?"
)
_TIME = re.compile(r"(?i)\s(\d{1,2}) ?[:._h]? ?(\d\d)(?:[:._]\d\d)?\s*(?:([ap])\.? ?m\.?)?$")
# How months begin in English, French, Spanish, Portuguese, Dutch and German.
_MONTHS = (
    "jan|ene feb|fev mar|maa|mrt apr|avr|abr may|mai|mei jun|juin "
    "jul|juil aug|aou|ago sep|set oct|okt|out nov dec|dic|dez"
)
_COLUMN = re.compile(r"(?i)(?P<title>.*) Points Grade(\s*<.*?MaxPoints:(?P<points>[\d.,]+).*>)?")
_END = "End-of-Line Indicator"


class Brightspace(Platform):
    name, download, roster = "brightspace", "a Brightspace download", "a Brightspace gradebook"
    marks_go = "In Brightspace: Grades, Enter Grades, Import."
    why_no_zip = "Brightspace takes a zip only for work that was downloaded from it."

    def labels(self, files: list[File], problems: ProblemSet, insist: bool) -> list[Label]:
        found = {file: place for file in files if (place := find_part(_FOLDER, file.parts))}
        dates = defaultdict(set)
        for _, match in found.values():
            dates[match["id"]].add(match["date"])
        everyones = {date for theirs in dates.values() for date in theirs}
        # 02-10-2026 can be read in two ways, unless another date in the download rules one out.
        ways = [way for way in (True, False) if all(_moment(d, way) != () for d in everyones)]
        labels = []
        for file, (depth, match) in found.items():
            own = tuple(filter(None, (match["file"], *file.parts[depth + 1 :])))
            label = Label(file, match["id"], match["name"], own or file.parts[-1:])
            if order := _in_order(dates[label.id], ways or [True, False]):
                label.attempt = order.index(match["date"])
            elif len(dates[label.id]) > 1:
                label.note = "The dates do not show which attempt is the latest: please check."
            labels.append(label)
        indexes = {(*file.parts[:depth], "index.html") for file, (depth, _) in found.items()}
        return labels + [Label(file) for file in files if file.parts in indexes]

    def read_sheet(self, table: Table, wanted: Wanted) -> Sheet | None:
        header, *people = table.filled_rows()
        if letters(_END) in map(letters, header):
            return Gradebook(table, header, people, wanted)
        return None

    def feedback_names(self, marks: list[Mark], sheet: Sheet | None) -> dict[str, Mark]:
        names = {}
        for mark in marks:
            if mark.platform == self.name and (found := find_part(_FOLDER, mark.file)):
                depth, match = found
                if match["file"]:
                    names[mark.file[depth].removesuffix(match["file"]) + "feedback.html"] = mark
                else:
                    names[f"{mark.file[depth]}/feedback.html"] = mark
        return names

    def feedback_goes(self, sheet: Sheet | None) -> str:
        return "In Brightspace: the assignment's submissions, Add Feedback Files."


class Gradebook(Sheet):
    def __init__(
        self, table: Table, header: list[str], people: list[list[str]], wanted: Wanted
    ) -> None:
        super().__init__(table, header, people, wanted)
        self.name_columns = self.find_all("firstname") + self.find_all("lastname")
        self.id_columns = self.find_all("orgdefinedid", "username")
        self.identity = sorted(self.id_columns + self.name_columns + self.find_all("email"))
        columns = [
            Column(n, match["title"], parse_number(match["points"] or ""))
            for n, heading in enumerate(header)
            if (match := _COLUMN.match(heading.strip()))
        ]
        self.column = self.choose_assignment(columns, f"{wanted.problems.path.stem} Points Grade")
        self.uploaded = [*self.identity, self.column.index, *self.find_all(letters(_END))]
        if not self.name_columns:
            self.warnings.append("Students are matched by name: export both of their names too.")

    def rows_of(self, mark: Mark) -> list[int]:
        if mark.platform != Brightspace.name:
            return super().rows_of(mark)
        # A folder's id is Brightspace's own, and may be another student's OrgDefinedId.
        # So it only ever tells namesakes apart.
        namesakes = self.rows_named(mark.given_name)
        if by_id := [row for row in namesakes if mark.id in self._ids(row)]:
            return only_one(by_id)
        # Some sites put the username before the name.
        username, _, name = mark.given_name.partition(" ")
        rows = [row for row in self.rows_named(name) if username.casefold() in self._ids(row)]
        return only_one(rows) if rows and not namesakes else super().rows_of(mark)

    def _ids(self, row: int) -> list[str]:
        return [tidy_id(self.people[row][n]) for n in self.id_columns]


def _in_order(dates: set[str], ways: list[bool]) -> list[str]:
    """The earliest first. Empty unless every way of reading them gives the same order."""
    orders = []
    for day_first in ways:
        moments = {date: _moment(date, day_first) or () for date in dates}
        if all(moments.values()):
            orders.append(sorted(dates, key=lambda date: (moments[date], date)))
    return orders[0] if orders and orders[0] == orders[-1] else []


def _moment(date: str, day_first: bool) -> tuple[int, ...] | None:
    """Year, month, day, hour and minute. None for an unknown form; empty for a 13th month."""
    time = _TIME.search(re.sub(r"\s*\(\d+\)$", "", date))
    parts = words(date[: time.start()]) if time else []
    numbers = [int(part) for part in parts if part.isdecimal()]
    named = [n for part in parts for n, m in enumerate(_MONTHS.split(), 1) if re.match(m, part)]
    if time and named and len(numbers) == 2:
        year, month, day = max(numbers), named[-1], min(numbers)
    elif time and len(numbers) == 3 and numbers[0] > 31:
        year, month, day = numbers
    elif time and len(numbers) == 3:
        day, month, year = numbers if day_first else (numbers[1], numbers[0], numbers[2])
    else:
        return None
    hour, half = int(time[1]), (time[3] or "").lower()
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    return (year, month, day, hour, int(time[2])) if month <= 12 else ()
