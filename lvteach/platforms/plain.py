"""No platform: files or folders named after students, and any list with a row a student."""

import re

from lvteach.platforms.archives import File
from lvteach.platforms.columns import Column
from lvteach.platforms.interface import Label, Platform
from lvteach.platforms.names import letters, spellings, words
from lvteach.platforms.plain_folders import owners
from lvteach.platforms.sheet import GROUP_HEADINGS, Sheet, Wanted
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table, parse_number

_NAME = re.compile(
    r"(student|full|first|last|given|family|middle|sur|fore|vor|nach)?names?|student"
)
_IDENTIFIES = re.compile(r"name|student|mail|login|user|^id|id$|number|candidate")
_MARK_HEADINGS = ("grade", "mark", "score")
# Columns that may hold somebody else's name, or a word that happens to be a file's name.
_NOT_THE_STUDENT = re.compile(
    r"\b(tutor|partner|supervisor|advis[eo]r|teacher|instructor|marker|ta|buddy|reviewer"
    r"|mate|contact|parent|guardian"
    r"|section|programme|program|course|note|comment|group|team)s?\b"
)


class Plain(Platform):
    name, download, roster = "plain", "plain files", "a plain list"
    marks_go = "It is your own list, with this set's scores filled in."

    @property
    def key(self) -> str:
        return "file"

    def labels(self, files: list[File], problems: ProblemSet, insist: bool) -> list[Label]:
        return [Label(file, name, name, file.parts) for file, name in owners(problems, files)]

    def read_sheet(self, table: Table, wanted: Wanted) -> Sheet | None:
        rows = table.filled_rows()
        top = _header_row(rows, wanted)
        if top is None:
            people = [row for row in rows if not row[0].strip().endswith(":")]  # as in Course:
            return ClassList(table, [], people, wanted) if people else None
        return ClassList(table, rows[top], [r for r in rows[top + 1 :] if r != rows[top]], wanted)


class ClassList(Sheet):
    def __init__(
        self, table: Table, header: list[str], people: list[list[str]], wanted: Wanted
    ) -> None:
        super().__init__(table, header, people, wanted)
        columns = [Column(n, heading.strip()) for n, heading in enumerate(self.header)]
        self.column = self.named_column(columns) or self._empty_column(columns)
        self.identity = [c.index for c in columns if c != self.column and self._identifies(c)]
        self.name_columns = [n for n in self.identity if _NAME.fullmatch(letters(self.header[n]))]
        if not self.name_columns:
            self.name_columns = [n for n in self.identity if self._holds_words(n)][:2]

    def _empty_column(self, columns: list[Column]) -> Column:
        """Marks under a heading such as Grade may be for something else, so they are kept."""
        spare = [c for c in columns if letters(c.title) in _MARK_HEADINGS and self.is_empty(c)]
        if len(spare) == 1:
            return spare[0]
        heading = self.wanted.problems.path.stem if any(self.header) else ""
        last = columns[-1]
        if last.title or any(person[last.index].strip() for person in self.people):
            return self.add_column(heading)
        self.header[last.index] = heading
        return last

    def _identifies(self, column: Column) -> bool:
        if _NOT_THE_STUDENT.search(" ".join(words(column.title))):
            return False
        if _IDENTIFIES.search(letters(column.title)):
            return True
        cells = [person[column.index].strip() for person in self.people]
        # Beside whole names, other capitalised words are a town or a friend, not a login.
        if column.title and any(map(_is_capitalised, cells)) and self._has_whole_names():
            return False
        # Small numbers are marks, years of study or numbers of rows.
        return any(len(cell) > 3 if parse_number(cell) is not None else cell for cell in cells)

    def _has_whole_names(self) -> bool:
        columns = [n for n, heading in enumerate(self.header) if _NAME.fullmatch(letters(heading))]
        names = [" ".join(person[n] for n in columns) for person in self.people]
        return 2 * sum(len(name.split()) > 1 for name in names) > len(names)

    def _holds_words(self, column: int) -> bool:
        return not any(re.search(r"[\d@]", person[column]) for person in self.people)


def _is_capitalised(cell: str) -> bool:
    return cell.istitle() and not re.search(r"[\d@]", cell)


def _header_row(rows: list[list[str]], wanted: Wanted) -> int | None:
    """Titles may stand above the headings, and a list may have no headings at all."""

    def is_data(cell: str) -> bool:
        return "@" in cell or parse_number(cell) is not None

    def is_heading(cell: str) -> bool:
        known = (*_MARK_HEADINGS, *GROUP_HEADINGS, "id", "studentid", "email", "login", "username")
        chosen = letters(wanted.column or wanted.problems.path.stem)
        return bool(_NAME.fullmatch(letters(cell))) or letters(cell) in (*known, chosen)

    data_columns = [
        n
        for n in range(max(map(len, rows)))
        if 2 * sum(is_data(row[n]) for row in rows if n < len(row)) >= len(rows)
    ]
    students = {form for mark in wanted.marks for form in spellings(mark.given_name)}
    evidence = {}
    for number, row in enumerate(rows[:20]):
        headings = sum(map(is_heading, row))
        if not headings and any(spellings(cell) & students for cell in row):
            break
        if headings or not any(map(is_data, row)):
            above_data = sum(bool(row[n].strip()) for n in data_columns if n < len(row))
            evidence[number] = headings + above_data
    best = max(evidence, key=lambda number: evidence[number], default=None)
    return best if best is not None and evidence[best] else None
