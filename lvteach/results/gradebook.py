"""Combine automatic and typed marks, and write grades.csv."""

from dataclasses import dataclass
from pathlib import Path

from lvteach.marking.result import Result
from lvteach.results.records import Records, Student
from lvteach.results.typed_marks import answer_digest
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table, as_text, plain


@dataclass
class Row:
    student: Student
    file: str
    status: str
    score: float | None
    points: dict[str, float | None]
    automatic: dict[str, float | None]
    notes: list[str]

    @property
    def comment(self) -> str:
        by_heading = {heading.casefold(): text for heading, text in self.student.extra.items()}
        return by_heading.get("comment", "")


def rows(problems: ProblemSet, records: Records) -> list[Row]:
    students = sorted(records.students.values(), key=lambda student: student.name.casefold())
    return [_row(problems, student, records.result(student.key)) for student in students]


def write(path: Path, problems: ProblemSet, marks: list[Row], like: Table) -> None:
    """Write with the separators that the instructor's spreadsheet last used."""
    names = [exercise.name for exercise in problems.exercises]
    extra = list(dict.fromkeys(column for row in marks for column in row.student.extra))
    table = Table(delimiter=like.delimiter, decimal=like.decimal)
    table.rows.append(["student", "file", "status", "score", "max_score", *names, "notes", *extra])
    for row in marks:
        student = row.student
        numbers = map(table.number, (row.score, problems.max_score, *row.points.values()))
        notes = " ".join(filter(None, [*row.notes, student.remarks]))
        others = [student.extra.get(column, "") for column in extra]
        table.rows.append([student.name, row.file, row.status, *numbers, notes, *others])
    table.rows = [[as_text(cell) for cell in row] for row in table.rows]
    table.write(path)
    for row in marks:
        _remember(row)


def _remember(row: Row) -> None:
    """Note what was written, so that the next run can tell what has been typed."""
    student = row.student
    student.file, student.automatic = row.file, row.automatic
    student.notes = list(dict.fromkeys(student.notes + row.notes))
    if row.score is not None and "score" not in student.typed:
        entry = f"{row.status} {float(row.score)}"
        student.scores = [old for old in student.scores if old != entry] + [entry]
    student.old_score = None


def _row(problems: ProblemSet, student: Student, result: Result) -> Row:
    outcomes, typed = result.outcomes, student.typed
    automatic = {
        e.name: outcomes[e.name].points if e.name in outcomes else None for e in problems.exercises
    }
    points = {name: typed.get(name, value) for name, value in automatic.items()}
    given = [value for value in points.values() if value is not None]
    total = round(sum(given), 6) if given else None
    complete = len(given) == len(points) or "score" in typed
    if complete:
        status = "marked"
    elif result.status == "marked":
        status = "to read"
    else:  # a part of the marks for work that could not be read is no score
        status, total = result.status, None

    notes = list(result.notes)
    if outcomes and result.version != problems.digest:
        notes.append("Marked with an earlier version of the set, and not among these submissions.")
    notes += _notes_on_typing(student, result, automatic | {"score": total})
    return Row(student, result.file, status, typed.get("score", total), points, automatic, notes)


def _notes_on_typing(student: Student, result: Result, ours: dict[str, float | None]) -> list[str]:
    notes, typed = [], student.typed
    if student.old_score is not None and "score" not in typed:
        notes.append(f"The score of {plain(student.old_score)} was an old total, and is updated.")
    for column, before in ours.items():
        if column not in typed:
            continue
        if before is not None and before != typed[column]:
            notes.append(f"{column}: {plain(typed[column])} was typed in place of {plain(before)}.")
        if result.outcomes and student.typed_for[column] != answer_digest(result, column):
            notes.append(f"{column}: the answer has changed since its mark was typed.")
    return notes
