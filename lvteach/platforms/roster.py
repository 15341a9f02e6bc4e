"""Fill in the learning platform's own CSV export, ready to upload."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from lvteach import tables
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import parse_number, plain


@dataclass
class Mark:
    key: str
    name: str
    score: float | None


@dataclass
class Upload:
    column: str
    filled: int = 0
    not_on_roster: list[str] = field(default_factory=list)
    no_submission: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Roster:
    """A Canvas gradebook, a Moodle offline grading worksheet, or any list with a row a student."""

    def __init__(self, path: Path, problems: ProblemSet, names: list[str]) -> None:
        self.problems = problems
        self.table = tables.read(path, names=names)
        rows = [row for row in self.table.rows if any(cell.strip() for cell in row)]
        width = max(map(len, rows), default=0)
        for row in rows:
            row += [""] * (width - len(row))
        while width > 1 and rows and sum(map(bool, rows[0])) < 2:  # a title above the headings
            rows = rows[1:]
        if len(rows) < 2:
            raise ValueError(f"{path} should have a row of headings, and then a row a student.")
        self.header, self.people = rows[0], rows[1:]
        self.maximum: float | None = None
        self.ids: list[str] = []
        self.platform, self.name_column = "", 0
        if not (self._as_canvas() or self._as_moodle()):
            self.column = self._named_column(range(1, width))

    def fill(self, marks: list[Mark], path: Path) -> Upload:
        upload = Upload(self.header[self.column])
        spellings = [self._spellings(person) for person in self.people]
        places = [self._place(row, spellings) for row in marks]
        claims = Counter(places)
        for row, place in zip(marks, places, strict=True):
            name = row.name
            if place is None:
                upload.not_on_roster.append(name)
            elif claims[place] > 1:
                upload.warnings.append(
                    f"{name} fits the same row as another submission: not filled in."
                )
            elif row.score is None:
                upload.warnings.append(f"{name} has no score: not filled in.")
            else:
                before = self.people[place][self.column].strip()
                if before not in ("", "-") and parse_number(before) != row.score:
                    upload.warnings.append(f"{name} had {before}, and now has {plain(row.score)}.")
                self.people[place][self.column] = self.table.number(row.score)
                upload.filled += 1
        absent = (person for n, person in enumerate(self.people) if n not in claims)
        upload.no_submission = [person[self.name_column].strip() for person in absent]
        if self.maximum not in (None, self.problems.max_score):
            upload.warnings.append(
                f"The platform marks this out of {plain(self.maximum or 0)}, but the scores are "
                f"out of {plain(self.problems.max_score)}. Change its maximum before you upload."
            )
        self.table.write(path)
        return upload

    def _as_canvas(self) -> bool:
        headings = [heading.strip().casefold() for heading in self.header]
        if "id" not in headings or not {"student", "lastname"} & set(headings):
            return False
        self.platform, ids = "canvas", headings.index("id")
        self.name_column = headings.index("student" if "student" in headings else "lastname")
        # Canvas puts the points, and sometimes the posting policy, in rows with no id.
        possible = next(
            (row for row in self.people if not row[ids].strip() and row[0].strip()), None
        )
        self.people = [row for row in self.people if row[ids].strip()]
        self.ids = [row[ids].strip().removesuffix(".0") for row in self.people]
        assignments = [n for n, text in enumerate(headings) if re.search(r"\(\d+\)$", text)]
        unused = not any(row[n].strip() for row in self.people for n in assignments)
        only = len(assignments) == 1 and unused and not self._other_number(headings[assignments[0]])
        self.column = assignments[0] if only else self._named_column(range(len(headings)))
        if possible:
            possible[self.column] = possible[self.column] or self.table.number(
                self.problems.max_score
            )
            self.maximum = parse_number(possible[self.column])
        return True

    def _as_moodle(self) -> bool:
        """Its headings are translated, so it is known by its shape: the grade, then its maximum."""
        first = next(n for n, heading in enumerate(self.header) if heading.strip())
        labels = [re.fullmatch(r"(\D+?)\s*(\d+)", row[first].strip()) for row in self.people]
        if not all(labels) or len({label[1] for label in labels if label}) > 1:
            return False
        ids = [label[2] for label in labels if label]
        headings = [heading.strip().casefold() for heading in self.header]
        found = [headings.index("grade")] if "grade" in headings else []
        for n in range(first + 2, len(headings) - 1):
            maxima = {parse_number(row[n + 1]) for row in self.people}
            grades = [row[n].strip() for row in self.people]
            if (
                len(maxima) == 1
                and all(maxima)
                and all(parse_number(g or "0") is not None for g in grades)
            ):
                found.append(n)
        if not found:
            return False
        self.platform, self.ids, self.name_column = "moodle", ids, first + 1
        self.column = found[0] if "grade" in headings else found[-1]
        self.maximum = parse_number("".join(self.people[0][self.column + 1 : self.column + 2]))
        return True

    def _named_column(self, columns: range) -> int:
        """The one column that is named after the set. Failing that, a new one: never a guess."""
        stem = self.problems.path.stem
        titles = {n: re.sub(r"\(\d+\)\s*$", "", self.header[n]) for n in columns}
        for fits in (
            lambda title: _words(title) in (_words(stem), _words(self.problems.title)),
            lambda title: _set_number(title) and _set_number(title) == _set_number(stem),
            lambda title: not self.platform and _words(title) in (["grade"], ["mark"], ["score"]),
        ):
            if len(found := [n for n, title in titles.items() if fits(title)]) == 1:
                return found[0]
        width = len(self.header)
        for row in self.table.rows:
            row += [""] * (len(row) == width)
        self.header[width] = stem
        return width

    def _other_number(self, title: str) -> bool:
        numbers = {_set_number(title), _set_number(self.problems.path.stem)}
        return None not in numbers and len(numbers) > 1

    def _spellings(self, person: list[str]) -> set[str]:
        """A file may be named after a student's name, either way round, login, id or address."""
        cells = [cell for n, cell in enumerate(person) if n != self.column]
        cells += [cell.partition("@")[0] for cell in cells if "@" in cell]
        cells += [" ".join(pair) for pair in zip(person[:3], person[1:4], strict=False)]
        forms = {"".join(w) for c in cells for w in (_words(c), _words(c)[::-1], sorted(_words(c)))}
        return forms - {""}

    def _place(self, row: Mark, spellings: list[set[str]]) -> int | None:
        platform, _, number = row.key.partition(":")
        if platform == self.platform:
            found = [n for n, known in enumerate(self.ids) if known == number]
        else:
            words = _words(row.name)
            forms = {"".join(words), "".join(sorted(words))}
            found = [n for n, known in enumerate(spellings) if forms & known]
        return found[0] if len(found) == 1 else None


def _words(text: str) -> list[str]:
    unaccented = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", "".join(unaccented).casefold())


def _set_number(title: str) -> str | None:
    found = re.match(
        r"(?:ps|pset|problemset)0*(\d+)",
        "".join(f"{w}." if w[-1].isdigit() else w for w in _words(title)),
    )
    return found[1] if found else None
