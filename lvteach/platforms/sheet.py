"""A roster's rows and columns: which column is this set's, and which rows are a student's."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from lvteach.platforms.columns import Column, named_after, perhaps_for, words_of
from lvteach.platforms.names import letters, spellings, words
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table, decimal_mark, parse_number, plain

EXCUSED = ("ex", "excused", "exempt")
GROUP_HEADINGS = ("group", "groups", "groupname", "team", "teamname")


@dataclass
class Mark:
    """One student or group, as a platform needs to know them."""

    key: str  # as in a Submission
    name: str  # as in grades.csv
    given_name: str  # as in the download, where two may be alike
    file: tuple[str, ...] = ()  # the marked file's place in the download
    score: float | None = None
    comment: str = ""

    @property
    def platform(self) -> str:
        return self.key.partition(":")[0]

    @property
    def id(self) -> str:
        return self.key.partition(":")[2]


@dataclass
class Wanted:
    """What a roster is searched for."""

    problems: ProblemSet
    marks: list[Mark]
    column: str | None = None  # the instructor's own choice
    insist: bool = False  # whether the instructor has named the platform


class Doubt(Exception):  # noqa: N818
    """Work that may belong in these rows, but not surely."""

    def __init__(self, reason: str, rows: list[int]) -> None:
        super().__init__(reason)
        self.rows = rows


class Sheet:
    """Each platform's roster is a kind of this. `header` and `people` are rows of `table`."""

    unmarked: tuple[str, ...] = ("", "-")  # what stands in a cell that has no mark yet

    def __init__(
        self, table: Table, header: list[str], people: list[list[str]], wanted: Wanted
    ) -> None:
        self.table, self.header, self.people, self.wanted = table, header, people, wanted
        width = max(len(row) for row in (header, *people))
        for row in (header, *people):
            row += [""] * (width - len(row))
        self.name_columns: list[int] = []
        self.identity: list[int] = []  # every column that can say who a row is
        self.group_column = self.find(*GROUP_HEADINGS)
        self.column: Column | None = None  # None if there is nowhere to put a score
        self.uploaded: list[int] | None = None  # the columns to upload, if not all
        self.warnings: list[str] = []
        self.placed: dict[int, Mark] = {}

    def find(self, *headings: str) -> int | None:
        return next(iter(self.find_all(*headings)), None)

    def find_all(self, *headings: str) -> list[int]:
        return [n for n, heading in enumerate(self.header) if letters(heading) in headings]

    def name(self, row: int) -> str:
        cells = [self.people[row][n].strip() for n in self.name_columns or self.identity[:1]]
        return " ".join(filter(None, cells)) or f"student {row + 1}"

    def is_empty(self, column: Column) -> bool:
        cells = {person[column.index].strip().casefold() for person in self.people}
        return cells <= {*self.unmarked, *EXCUSED}

    def named_column(self, columns: list[Column], *titles: str) -> Column | None:
        """The one column that the instructor chose, or else that is named after the set."""
        if self.wanted.column:
            return self._chosen_column(columns, self.wanted.column)
        found = named_after(self.wanted.problems, columns, list(titles))
        return found[0] if len(found) == 1 else None

    def choose_assignment(self, columns: list[Column], new_heading: str, *titles: str) -> Column:
        """In a gradebook of many assignments. In doubt, a new one: never another's column."""
        cells = [row[c.index] for row in self.table.rows for c in columns if c.index < len(row)]
        self.table.decimal = decimal_mark(cells, self.table.delimiter)
        if named := self.named_column(columns, *titles):
            return named
        likely = perhaps_for(self.wanted.problems, columns)
        if len(likely) == 1 and self.is_empty(likely[0]):
            self.warnings.append(f"'{likely[0].title}' was empty, and is taken for this set.")
            return likely[0]
        self.warnings.append(
            "No assignment is surely this set's, so the upload would make a new one. "
            'To fill in one that exists, add --column "its title".'
        )
        return self.add_column(new_heading)

    def add_column(self, heading: str) -> Column:
        width = len(self.header)
        for row in self.table.rows:
            if len(row) == width:
                row.append("")
        self.header[width:] = [heading]
        return Column(width, heading)

    def rows_of(self, mark: Mark) -> list[int]:
        """A student's row, or a group's rows. Raises Doubt rather than guess."""
        rows, members = self.rows_named(mark.given_name), self.members(mark.given_name)
        if members and set(rows) <= set(members):
            return members
        return only_one(rows + members)

    def rows_named(self, name: str) -> list[int]:
        """A file may be named after a student's name, login, id or address, and the set."""
        of_the_set = words_of(self.wanted.problems)
        shortened = " ".join(word for word in words(name) if word not in of_the_set)
        for attempt in (name, shortened):
            rows = {row for form in spellings(attempt) for row in self._rows_by_spelling[form]}
            if rows:
                return sorted(rows)
        return []

    def members(self, group: str) -> list[int]:
        if self.group_column is None or not letters(group):
            return []
        cells = [person[self.group_column].strip() for person in self.people]
        rows = [n for n, cell in enumerate(cells) if letters(cell) == letters(group)]
        if len({cells[n].casefold() for n in rows}) > 1:
            raise Doubt("fits more than one group", rows)
        return rows

    def enter(self, row: int, mark: Mark) -> bool:
        """Put a score in a row. False if the row had to be left as it was."""
        if self.column is None or mark.score is None:
            return False
        before = self.people[row][self.column.index].strip()
        if before.casefold() in EXCUSED:
            self.warnings.append(f"{self.name(row)} is excused, so {before} has been kept.")
            return False
        if parse_number(before) != mark.score:
            self.people[row][self.column.index] = self.table.number(mark.score)
            if before.casefold() not in self.unmarked:
                change = f"had {before}, and now has {plain(mark.score)}"
                self.warnings.append(f"{self.name(row)} {change}.")
        return True

    def _chosen_column(self, columns: list[Column], chosen: str) -> Column:
        found = [c for c in columns if chosen in (self.header[c.index], c.title)]
        found = found or [c for c in columns if words(c.title) == words(chosen)]
        if len(found) != 1:
            listed = "; ".join(self.header[column.index] for column in columns)
            raise ValueError(f"--column '{chosen}' must name just one of these: {listed}")
        return found[0]

    @cached_property
    def _rows_by_spelling(self) -> dict[str, set[int]]:
        found: dict[str, set[int]] = defaultdict(set)
        for row, person in enumerate(self.people):
            cells = [person[n].strip() for n in self.identity]
            parts = [cell for cell in cells if cell and not re.search(r"[\d@]", cell)]
            pairs = [" ".join(pair) for pair in combinations(parts, 2)]
            logins = [cell.partition("@")[0] for cell in cells if "@" in cell]
            for text in (*cells, *pairs, *logins, self.name(row)):
                for form in spellings(text):
                    found[form].add(row)
        return found


def only_one(rows: list[int]) -> list[int]:
    if len(rows) > 1:
        raise Doubt("fits more than one row", rows)
    return rows
