"""Fill in the platform's own export, ready to upload."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from lvteach import tables
from lvteach.platforms.interface import Platform
from lvteach.platforms.known import PLAIN, candidates
from lvteach.platforms.sheet import Doubt, Mark, Sheet, Wanted
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import plain


@dataclass
class Upload:
    platform: Platform
    sheet: Sheet
    column: str = ""
    filled: int = 0
    not_on_roster: list[str] = field(default_factory=list)
    no_submission: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def write(self, path: Path) -> None:
        table, columns = self.sheet.table, self.sheet.uploaded
        if columns is not None:
            rows = [[row[n] for n in columns if n < len(row)] for row in table.rows]
            table = replace(table, rows=[row for row in rows if any(row)])
        table.write(path)


def fill(
    path: Path,
    problems: ProblemSet,
    marks: list[Mark],
    *,
    platform: str | None = None,
    column: str | None = None,
) -> Upload:
    upload = _recognise(path, Wanted(problems, marks, column, insist=bool(platform)), platform)
    sheet = upload.sheet
    _place(marks, upload)
    for row, mark in sheet.placed.items():
        upload.filled += sheet.enter(row, mark)
    if sheet.column:
        upload.column = sheet.header[sheet.column.index] or f"column {sheet.column.index + 1}"
        if sheet.column.maximum not in (None, problems.max_score):
            sheet.warnings.append(
                f"The platform marks this out of {plain(sheet.column.maximum or 0)}, but the scores"
                f" are out of {plain(problems.max_score)}. Change its maximum before you upload."
            )
    upload.warnings = list(dict.fromkeys(sheet.warnings))
    return upload


def _recognise(path: Path, wanted: Wanted, chosen: str | None) -> Upload:
    table = tables.read(path, names=[mark.given_name for mark in wanted.marks])
    rows = table.filled_rows()
    for platform in candidates(chosen) if rows else []:
        # A platform would refuse a title above its headings. A plain list keeps its own.
        tops = range(min(len(rows), 6))
        tries = [table] if platform is PLAIN else [replace(table, rows=rows[n:]) for n in tops]
        for each in tries:
            sheet = platform.read_sheet(each, wanted)
            if sheet and sheet.people:
                return Upload(platform, sheet)
    raise ValueError(f"{path} should have a row a student, below any headings.")


def _place(marks: list[Mark], upload: Upload) -> None:
    """Give each row to the one submission that is surely its own, and list the rest."""
    sheet = upload.sheet
    found: list[tuple[Mark, list[int]]] = []
    in_doubt: set[int] = set()
    for mark in marks:
        try:
            found.append((mark, sheet.rows_of(mark)))
        except Doubt as doubt:
            sheet.warnings.append(f"{mark.name} {doubt}: not filled in.")
            in_doubt.update(doubt.rows)
    claims = Counter(row for _, rows in found for row in rows)
    for mark, rows in found:
        sheet.placed |= {row: mark for row in rows if claims[row] == 1}
        if not rows:
            upload.not_on_roster.append(mark.name)
        elif shared := [sheet.name(row) for row in rows if claims[row] > 1]:
            sheet.warnings.append(
                f"{mark.name} and another submission both fit {'; '.join(shared)}: not filled in."
            )
        elif mark.score is None:
            sheet.warnings.append(f"{mark.name} has no score: not filled in.")
    absent = [row for row in range(len(sheet.people)) if row not in claims and row not in in_doubt]
    upload.no_submission = [sheet.name(row) for row in absent]
