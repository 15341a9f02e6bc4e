"""Moodle: a folder a student or group, the offline grading worksheet, and feedback files."""

import html
import re
import unicodedata
from collections import Counter

from lvteach.platforms.archives import File
from lvteach.platforms.columns import Column
from lvteach.platforms.interface import Label, Platform, find_part
from lvteach.platforms.names import letters, spellings
from lvteach.platforms.sheet import Doubt, Mark, Sheet, Wanted, only_one
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table, as_text, parse_number

# The default group has no id. Without "download in folders", the file's name follows.
_FOLDER = re.compile(r"(?P<name>.*?)(_(?P<id>\d+))?_assignsubmission_[a-z]+_?(?P<file>.*)")
_IDENTIFIER = re.compile(r"\D{2,}[1-9]\d*")  # Participant 12
_ANONYMOUS = "Participant"
_NEEDS_WORKSHEET = "For group work it would reach the wrong students: first give --roster."


class Moodle(Platform):
    name, download, roster = "moodle", "a Moodle download", "a Moodle grading worksheet"
    marks_go = (
        'In Moodle: the assignment\'s submissions, "Upload grading worksheet". If you have\n'
        'uploaded anything since the export, tick "Allow updating records that have been\n'
        'modified more recently in Moodle than in the spreadsheet", or those rows are skipped.'
    )
    why_no_zip = "For a zip to upload, give this assignment's grading worksheet with --roster."

    def labels(self, files: list[File], problems: ProblemSet, insist: bool) -> list[Label]:
        labels = [label for file in files if (label := _label(file))]
        # A group's id can be a student's too, so two names are never taken for one student.
        owners = Counter(number for number, _ in {(label.id, label.name) for label in labels})
        for label in labels:
            if owners[label.id] > 1:
                label.id += f" {label.name}"
        return labels

    def read_sheet(self, table: Table, wanted: Wanted) -> Sheet | None:
        header, *rows = table.filled_rows()
        people = [row for row in rows if _IDENTIFIER.fullmatch(row[0].strip())]
        if len({row[0].strip().rstrip("0123456789") for row in people}) != 1:
            return None
        sheet = Worksheet(table, header, people, wanted)
        translated = sheet.grades is not None and people == rows and header[0][-1:].isalpha()
        if not (sheet.english or translated):
            return None
        sheet.prepare()
        return sheet

    def feedback_names(self, marks: list[Mark], sheet: Sheet | None) -> dict[str, Mark]:
        if isinstance(sheet, Worksheet):
            owners = [(sheet.full_name(n), sheet.ids[n], mark) for n, mark in sheet.placed.items()]
        else:
            marks = [mark for mark in marks if mark.platform == self.name]
            # Moodle would take a group's id for a student's, and hand the page to that student.
            people = all(map(_may_be_a_person, marks))
            owners = [(mark.given_name, mark.id, mark) for mark in marks if people]
        return {
            f"{_cleaned(name)}_{number}_assignsubmission_file/feedback.html": mark
            for name, number, mark in owners
        }

    def feedback_goes(self, sheet: Sheet | None) -> str:
        where = 'In Moodle, after the marks: "Upload multiple feedback files in a zip".'
        if isinstance(sheet, Worksheet):
            return where
        return f"{where}\nThis zip is for individual work ONLY.\n{_NEEDS_WORKSHEET}"


class Worksheet(Sheet):
    def __init__(
        self, table: Table, header: list[str], people: list[list[str]], wanted: Wanted
    ) -> None:
        super().__init__(table, header, people, wanted)
        self.ids = [re.sub(r"\D", "", person[0]) for person in people]
        its_headings = self.find_all(
            "maximumgrade", "scale", "gradecanbechanged", "lastmodifiedgrade"
        )
        signs = len(its_headings) + people[0][0].strip().startswith(_ANONYMOUS)
        self.english = self.find("identifier") == 0 and (signs >= 2 or wanted.insist)
        self.grades = self.find("grade") if self.english else self._translated_grades()
        self.comments = self.find("feedbackcomments")

    def prepare(self) -> None:
        """Once it is known to be Moodle's: before that, the table must not be changed."""
        if self.english:
            self.name_columns = self.find_all("fullname", "firstname", "lastname", "surname")
        else:
            self._find_translated_columns()
        self.identity = [n for n in range(self.grades or 2) if n != self.group_column]
        if not self.table.encoding.startswith("utf"):
            self.table.encoding = "utf-8-sig"
        if self.table.delimiter != ",":
            self.warnings.append("The worksheet is not separated by commas. Tell Moodle's form so.")
        if self.grades is None:
            self.warnings.append("The worksheet has no Grade column, so no score is filled in.")
        else:
            self._use_grades(self.grades)

    def _use_grades(self, column: int) -> None:
        maximum = "".join(self.people[0][column + 1 : column + 2])
        if self.find("scale") is not None or _is_scale(maximum):
            self.warnings.append(
                "This assignment is graded on a scale, and Moodle would ignore numbers, so no "
                "score is filled in. Set its grade type to Point, and export the worksheet again."
            )
            return
        self.column = Column(column, self.header[column], parse_number(maximum))
        # An English site cuts 7,5 to 7, and a spreadsheet may have put such commas in.
        self.table.decimal = "," if "," in maximum and not self.english else "."
        for person in self.people:
            if self.english and parse_number(person[column]) is not None:
                person[column] = person[column].replace(",", ".")

    def full_name(self, row: int) -> str:
        return self.name(row) if self.name_columns else _ANONYMOUS

    def rows_of(self, mark: Mark) -> list[int]:
        if mark.platform != Moodle.name:
            return super().rows_of(mark)
        if members := self.members(mark.given_name):
            return members
        rows = only_one([n for n, known in enumerate(self.ids) if known == mark.id.split()[0]])
        if rows and not self._is_called(rows[0], mark):
            # The id is a group's, or this is the worksheet of another assignment.
            raise Doubt(f"has the number of {self.name(rows[0])}, but not the name", [])
        return rows

    def members(self, group: str) -> list[int]:
        if self.group_column is None:
            return []
        cells = [person[self.group_column] for person in self.people]
        rows = [n for n, cell in enumerate(cells) if _cleaned(group) in _as_folders(cell)]
        if len({cells[n] for n in rows}) > 1:
            raise Doubt("fits more than one group", rows)
        return rows

    def enter(self, row: int, mark: Mark) -> bool:
        person, changeable = self.people[row], self.find("gradecanbechanged")
        if changeable is not None and person[changeable] == "No":
            self.warnings.append(f"{self.name(row)} has a grade that Moodle has locked.")
            return False
        if mark.comment and self.comments is None:
            self.warnings.append("The worksheet has no 'Feedback comments' column for comments.")
        elif mark.comment and self.comments is not None:
            comment = as_text(html.escape(mark.comment, quote=False))  # Moodle shows it as HTML
            if person[self.comments].strip() not in ("", comment, mark.comment):
                self.warnings.append(f"{self.name(row)} had another comment, now replaced.")
            person[self.comments] = comment
        return super().enter(row, mark)

    def _is_called(self, row: int, mark: Mark) -> bool:
        person, given = self.people[row], letters(mark.given_name)
        if given in (letters(person[0]), letters(person[0]).removesuffix(self.ids[row])):
            return True  # the download is anonymous
        if not self.name_columns:
            names = {m.given_name for m in self.wanted.marks if m.platform == Moodle.name}
            return not self.english and self.group_column is None and len(names) == 1
        # Older versions put the group before each member's name, and some sites a username.
        name = self.name(row)
        return given.endswith(letters(name)) or bool(spellings(mark.given_name) & spellings(name))

    def _values_by_column(self) -> list[set[str]]:
        return [{cell.strip() for cell in column} for column in zip(*self.people, strict=True)]

    def _translated_grades(self) -> int | None:
        """In any language, the grade is followed by its maximum or scale, and by yes or no."""
        columns = self._values_by_column()
        for n in range(2, len(columns) - 2):
            grades, (limit, *other_limits), answers = columns[n : n + 3]
            if other_limits or not all(answer[:1].isalpha() for answer in answers):
                continue
            is_ours = parse_number(limit) == self.wanted.problems.max_score
            is_maximum = is_ours or re.fullmatch(r"\d+[.,]\d\d", limit)
            numbers = all(parse_number(grade or "0") is not None for grade in grades)
            if self.wanted.insist and numbers and parse_number(limit):
                return n
            # Marks that are there already are replaced only if the work came from Moodle, and
            # both of its dates are there too.
            from_moodle = any(mark.platform == Moodle.name for mark in self.wanted.marks)
            dates = sum(map(_are_dates, columns[n + 3 :]))
            sure = (grades == {""} and (n > 2 or dates > 0)) or (from_moodle and dates >= 2)
            if sure and (_is_scale(limit) or (is_maximum and numbers)):
                return n
        return None

    def _find_translated_columns(self) -> None:
        assert self.grades
        given = {_cleaned(mark.given_name) for mark in self.wanted.marks}
        columns = self._values_by_column()
        groups = [n for n in range(2, self.grades) if given & set(map(_cleaned, columns[n]))]
        self.group_column = groups[-1] if groups else None
        # Anonymous marking leaves only the status, and any group, before the grade.
        self.name_columns = [1] if self.grades - len(groups) > 2 else []
        dates = [n for n in range(self.grades + 3, len(columns)) if _are_dates(columns[n])]
        if len(dates) > 1 and dates[-1] == len(columns) - 2:
            self.comments = len(columns) - 1


def _label(file: File) -> Label | None:
    if not (place := find_part(_FOLDER, file.parts)):
        return None
    depth, found = place
    own = tuple(filter(None, (found["file"], *file.parts[depth + 1 :])))
    name, number = found["name"].strip(), found["id"]
    if name == _ANONYMOUS:
        name = f"{name} ({number})"
    return Label(file, number or name, name or number, own or file.parts[-1:])


def _cleaned(name: str) -> str:
    """As Moodle spells a name in a folder's."""
    name = unicodedata.normalize("NFC", name).replace("_", " ")
    return " ".join(re.sub(r"""[\x00-\x1f&<>"`|':\\/*?]""", "", name).split())


def _as_folders(group: str) -> set[str]:
    """A group's name may pass through HTML on its way, where & becomes &amp;."""
    return {_cleaned(group), _cleaned(html.escape(group, quote=False))}


def _may_be_a_person(mark: Mark) -> bool:
    name = mark.given_name
    if name.startswith(_ANONYMOUS):
        return True
    like_a_group = re.search(r"(?i)\d|\b(group|team)", name) or (name.isascii() and " " not in name)
    return mark.id.isdecimal() and not like_a_group


def _is_scale(cell: str) -> bool:
    return bool(re.search(r"\S(\s{2,}|\n)\S", cell))


def _are_dates(cells: set[str]) -> bool:
    return all(cell == "-" or re.search(r"\d{4}.*\d[:.]\d\d", cell) for cell in cells)
