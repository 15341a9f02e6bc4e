"""Canvas: a flat zip of labelled files, the gradebook, and "Re-upload Submissions"."""

import re
from collections import defaultdict
from dataclasses import dataclass

from lvteach.platforms.archives import File
from lvteach.platforms.columns import Column
from lvteach.platforms.interface import Label, Platform
from lvteach.platforms.names import letters, spellings, tidy_id
from lvteach.platforms.sheet import Doubt, Mark, Sheet, Wanted, only_one
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table, as_text, parse_number

_FILE = r"(?:(?P<upload>[1-9]\d*)_(?P<file>.+)|(?P<entry>text|link)\.html)"
_ANONYMOUS = re.compile(rf"(?P<late>LATE_)?(?P<id>(?P<name>anon)_[A-Za-z0-9]+)_{_FILE}")
_NAMED = re.compile(rf"(?P<name>.*?)(?P<late>_LATE)?_(?P<id>[1-9]\d*)_{_FILE}")
# The same, for a name that ends in a number, such as team_2.
_NUMBERED = re.compile(rf"(?P<name>.*?_\d+)(?P<late>_LATE)?_(?P<id>[1-9]\d*)_{_FILE}")
_DATE = re.compile(r"20[23]\d_1[0-2]")
_ASSIGNMENT = re.compile(r"(?P<title>.*?)\s*\(\d+\)")
_NAME_HEADINGS = ("student", "lastname", "firstname")
_ID_HEADINGS = ("id", "sisuserid", "sisloginid", "integrationid")


@dataclass
class _Entry:
    """A file that has the form of Canvas's, or that came out of a zip that has."""

    file: File
    depth: int  # which part of its path has that form
    match: re.Match[str]

    @property
    def folder(self) -> tuple[str, ...]:
        return self.file.parts[: self.depth]


class Canvas(Platform):
    name, download, roster = "canvas", "a Canvas download", "a Canvas gradebook"
    marks_go = "In Canvas: Grades, Import."
    why_no_zip = "Canvas can only hand back notebooks that were downloaded from it."

    def labels(self, files: list[File], problems: ProblemSet, insist: bool) -> list[Label]:
        entries = _entries(files)
        if not insist:
            entries = _consistent(_in_downloads(entries, files, problems))
        # A download holds one attempt, whatever its files' ids. Two downloads may hold two.
        attempts: dict[tuple[str, tuple[str, ...]], int] = defaultdict(int)
        for entry in entries:
            attempt = entry.match["id"], entry.folder
            attempts[attempt] = max(attempts[attempt], int(entry.match["upload"] or 0))
        return [_label(entry, attempts[entry.match["id"], entry.folder]) for entry in entries]

    def read_sheet(self, table: Table, wanted: Wanted) -> Sheet | None:
        header, *rows = table.filled_rows()
        headings = [letters(heading) for heading in header]
        if headings[:2] != ["student", "id"] and headings[:3] != ["lastname", "firstname", "id"]:
            return None
        has_its_marks = any(letters(row[0]) == "pointspossible" for row in rows[:3])
        has_its_ids = "sisloginid" in headings or any(map(_ASSIGNMENT.fullmatch, header))
        signs = [has_its_marks, has_its_ids, "section" in headings]
        if wanted.insist or sum(signs) >= 2:
            return Gradebook(table, header, rows, wanted)
        return None

    def feedback_names(self, marks: list[Mark], sheet: Sheet | None) -> dict[str, Mark]:
        names = {}
        for mark in marks:
            entries = _entries([File(mark.file, None)]) if mark.platform == self.name else []
            for entry in entries:
                # It goes back under the student's own file name, so it must be of that kind.
                name = mark.file[entry.depth]
                if re.search(r"(?i)\.(ipynb(\.json|\.txt)?|json|zip)$", name):
                    names[name] = mark
        return names

    def feedback_goes(self, sheet: Sheet | None) -> str:
        return "In Canvas: the assignment, Re-upload Submissions."

    def renumbered(self, old: Label, new: Label) -> bool:
        """Anonymous marking has ended, or a group's file bears another member's id."""
        if not (_is_anonymous(old.id) or old.name == new.name):
            return False
        uploads = {entry.match.group("upload", "file") for entry in _entries([old.file, new.file])}
        return len(uploads) == 1 and uploads != {(None, None)}


class Gradebook(Sheet):
    def __init__(
        self, table: Table, header: list[str], rows: list[list[str]], wanted: Wanted
    ) -> None:
        super().__init__(table, header, rows, wanted)
        self.name_columns = self.find_all(*_NAME_HEADINGS)
        self.identity = self.find_all(*_NAME_HEADINGS, *_ID_HEADINGS)
        id_column = self.find_all("id")[0]
        # The points, and sometimes the posting policy, are in rows with no id.
        self.people = [row for row in rows if row[id_column].strip()]
        self.ids = [tidy_id(person[id_column]) for person in self.people]
        points = next((r for r in rows if r[0].strip() and not r[id_column].strip()), None)
        assignments = [
            Column(n, found["title"], parse_number(points[n]) if points else None)
            for n, heading in enumerate(header)
            if (found := _ASSIGNMENT.fullmatch(heading.strip()))
        ]
        self.column = self.choose_assignment(assignments, wanted.problems.path.stem)
        if points and not points[self.column.index]:
            points[self.column.index] = table.number(wanted.problems.max_score)
        # The import applies every column that it is given, however old.
        required = sorted(self.identity + self.find_all("rootaccount", "section"))
        self.uploaded = [*required, self.column.index]
        for person in self.people:  # students can choose their own names
            person[0] = as_text(person[0])

    def rows_of(self, mark: Mark) -> list[int]:
        if mark.platform != Canvas.name:
            return super().rows_of(mark)
        if _is_anonymous(mark.id):
            self.warnings.append(
                "Canvas imports no marks while anonymous grades are unposted. Type them into "
                "SpeedGrader, or end anonymous marking, download again and run this command again."
            )
            raise Doubt("is anonymous", list(range(len(self.people))))
        rows = only_one([n for n, known in enumerate(self.ids) if known == mark.id])
        if not rows or mark.given_name == mark.id or self._is_called(rows[0], mark.given_name):
            return rows
        members = self.members(mark.given_name)
        if rows[0] in members:
            return members
        first_part = mark.given_name.partition("_")[0].rstrip("0123456789")
        named = [row for row in range(len(self.people)) if self._is_called(row, first_part)]
        if named and rows[0] not in named:
            raise Doubt(f"has the id of {self.name(rows[0])}, but another student's name", named)
        self.warnings.append(
            f"{mark.name} bears the id of {self.name(rows[0])}, and only that row is filled in. "
            "If it is a group, name its members in a column of the export headed Group."
        )
        return rows

    def _is_called(self, row: int, name: str) -> bool:
        return letters(name) in {letters(self.name(row)), *spellings(self.name(row))}


def _entries(files: list[File]) -> list[_Entry]:
    readings: dict[File, list[_Entry]] = {}
    for file in files:
        for depth, part in enumerate(file.parts):
            is_folder = depth < len(file.parts) - 1 and not part.lower().endswith(".zip")
            patterns = [_ANONYMOUS] if _ANONYMOUS.fullmatch(part) else [_NAMED, _NUMBERED]
            found = [match for pattern in patterns if (match := pattern.fullmatch(part))]
            if found and not is_folder:
                readings[file] = [_Entry(file, depth, match) for match in found]
                break
    # In team_2_101_9001_a and lee_101_9001_2_a, the other files show which number is which.
    clear = [found[0].match for found in readings.values() if len(found) == 1]
    uploads = sorted(int(match["upload"]) for match in clear if match["upload"])

    def likelihood(entry: _Entry) -> tuple[bool, int]:
        if _is_anonymous(entry.match["id"]):
            return True, 0
        number, upload = int(entry.match["id"]), int(entry.match["upload"] or 0)
        like_the_others = bool(uploads) and uploads[0] / 2 <= upload <= uploads[-1] * 2
        return like_the_others, min(number, upload or 100, 100)  # a real id is seldom small

    return [max(found, key=likelihood) for found in readings.values()]


def _in_downloads(entries: list[_Entry], files: list[File], problems: ProblemSet) -> list[_Entry]:
    """Leave out such files as run_1_2_a.csv in a student's own folder."""
    if not any(file.is_notebook for file in files):
        return entries
    students = {f.parts[:-1] for f in files if f.parts[-1] == problems.path.name} - {()}
    downloads = {entry.folder for entry in entries if entry.file.is_notebook}
    downloads = {d for d in downloads if not any(d[: len(s)] == s for s in students)}
    return [entry for entry in entries if entry.folder in downloads]


def _consistent(entries: list[_Entry]) -> list[_Entry]:
    """An id has one name, and an upload one file. ps_26_10_ann and ps_26_10_bo break that."""
    names, uploads = defaultdict(set), defaultdict(set)
    not_ids = set()
    for match in (entry.match for entry in entries):
        number, upload = match.group("id", "upload")
        names[number].add(match["name"])
        uploads[number, upload].add(match["file"])
        clash = len(names[number]) > 1 or len(uploads[number, upload]) > 1
        if clash or _DATE.fullmatch(f"{number}_{upload}"):
            not_ids.add(number)
    return [entry for entry in entries if entry.match["id"] not in not_ids]


def _label(entry: _Entry, attempt: int) -> Label:
    number, name = entry.match.group("id", "name")
    file_name = entry.match["file"] or f"{entry.match['entry']}.html"
    own = (file_name, *entry.file.parts[entry.depth + 1 :])
    label = Label(entry.file, number, number if _is_anonymous(number) else name or number, own)
    label.attempt = attempt
    label.note = "Canvas marks it as late." if entry.match["late"] else ""
    if len(own) == 1:  # a file that is handed in again gains -1, then -2
        label.original = re.sub(r"-\d{1,2}(?=(\.\w+)*$)", "", own[0], count=1)
    return label


def _is_anonymous(number: str) -> bool:
    return number.startswith("anon_")
