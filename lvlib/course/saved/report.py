"""What a fresh run shows about a notebook: a row for each thing that is handed in."""

import re
from dataclasses import dataclass

from lvlib.course.cells import Cell
from lvlib.course.exercises import all_exercises
from lvlib.course.saved.running import Outcome

# What stands in an answer's cell until the student writes there: our prompts, and nbgrader's.
PROMPTS = (
    "*Double-click this cell, and write your answer in place of this line.*",
    "YOUR ANSWER HERE",
    "# YOUR CODE HERE",
    "raise NotImplementedError()",
    "pass",
    "",
)


@dataclass(frozen=True)
class Row:
    name: str
    status: str  # that of a verdict, or "written", "blank" or "unchecked"
    message: str = ""


def rows(cells: list[Cell], outcomes: list[Outcome]) -> list[Row]:
    """In the notebook's order. An exercise's own test cell outranks any other check of it."""
    tests = {cell.role.get("grade_id") for cell in cells if cell.role.get("grade")}
    found: dict[str, Row] = {}
    for cell, outcome in zip(cells, outcomes, strict=True):
        for row in _rows_of(cell, outcome):
            if row.name not in tests or cell.role.get("grade_id") == row.name:
                found[row.name] = row
    return list(found.values())


def _rows_of(cell: Cell, outcome: Outcome) -> list[Row]:
    name = str(cell.role.get("grade_id"))
    if cell.role.get("solution") and cell.role.get("grade"):
        is_blank = all(line.strip() in PROMPTS for line in cell.source.splitlines())
        return [Row(name, "blank" if is_blank and not cell.attachments else "written")]
    exercise = name.removesuffix("_answer")
    if cell.role.get("solution") and exercise in all_exercises():
        # Its check comes later, and takes this row's place.
        return [Row(exercise, "unchecked", "No check of it was run below its answer.")]
    if outcome.verdicts:
        return [_verdict_row(verdict) for verdict in outcome.verdicts]
    checked = cell.names_given_to("check")
    if cell.role.get("grade") and not checked:  # an instructor's own test, made of asserts
        checked = [name]
    if outcome.problem:
        return [Row(check, "crashed", f"Its cell {outcome.problem}") for check in checked]
    return [Row(check, "unchecked", "Its cell ran, but gave no verdict.") for check in checked]


def _verdict_row(verdict: dict[str, str]) -> Row:
    # Praise would crowd the table, and a blank answer may have been written but not saved.
    needs_details = verdict["status"] not in ("right", "not attempted")
    return Row(verdict["exercise"], verdict["status"], verdict["message"] if needs_details else "")


def problems(cells: list[Cell], outcomes: list[Outcome]) -> list[str]:
    """A sentence for each cell that failed, unless its row says so."""
    sentences = []
    for cell, outcome in zip(cells, outcomes, strict=True):
        in_its_row = any(outcome.problem in row.message for row in _rows_of(cell, outcome))
        if outcome.problem and not in_its_row:
            first_line = cell.source.strip().splitlines()[0]
            sentences.append(f"The cell that begins `{first_line[:60]}` {outcome.problem}")
    return sentences


def unsaved_functions(cells: list[Cell], cells_run: list[str]) -> list[str]:
    """The functions whose latest version in this kernel comes from no cell of the saved file."""
    saved = {cell.source.strip() for cell in cells}
    latest = {
        name: source
        for source in cells_run
        for name in re.findall(r"^def (\w+)", source, re.MULTILINE)
    }
    return [name for name, source in latest.items() if source not in saved]
