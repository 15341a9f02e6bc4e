"""Turn a student's notebook into pieces, each of which knows where in the problem set it stands."""

import re
from dataclasses import dataclass, field
from typing import Any

from lvteach.marking import pictures
from lvteach.marking.revisions import in_todays_words
from lvteach.sets import code_names
from lvteach.sets.problem_set import ProblemSet

MOST_CELLS, MOST_CHARACTERS = 1000, 2_000_000
# What nbgrader puts in place of a solution, for a set that was handed out with it.
NBGRADER_CODE, NBGRADER_TEXT = "raise NotImplementedError()", "YOUR ANSWER HERE"


@dataclass(eq=False)
class Piece:
    """One of the student's cells."""

    source: str
    code: bool = True
    index: int | None = None  # the instructor's cell that it is a copy of, if any
    after: int = -1  # the nearest such cell at or above it
    stretch: int = 0  # shared by neighbours that are after the same cell
    own: bool = True  # whether the student has written anything in it
    attachments: dict[str, Any] = field(default_factory=dict)
    outputs: Any = None  # as they were saved


def read(problems: ProblemSet, notebook: dict[str, Any]) -> list[Piece]:
    """A notebook that is not this problem set raises ValueError."""
    cells = [_with_pictures_attached(cell) for cell in notebook["cells"]]
    cells = [cell for cell in cells if cell["source"].strip() or cell["attachments"]]
    if len(cells) > MOST_CELLS or sum(len(cell["source"]) for cell in cells) > MOST_CHARACTERS:
        raise ValueError("the notebook has too many cells, or too much text in them")
    cells = _rejoined(in_todays_words(problems, notebook | {"cells": cells}))
    pieces = _identify(problems, cells)
    _refuse_another_set(problems, cells)
    if not _resembles_this_set(problems, cells, pieces):
        raise ValueError("it is another notebook, not this problem set")
    return pieces


def _with_pictures_attached(cell: dict[str, Any]) -> dict[str, Any]:
    """Colab saves a picture in the text of its cell, where it would crowd out the words."""
    attached = cell["attachments"] if isinstance(cell.get("attachments"), dict) else {}
    if cell["cell_type"] == "code":
        return cell | {"attachments": attached}
    source, inline = pictures.take_inline(cell["source"])
    return cell | {"source": source, "attachments": attached | inline}


def _rejoined(cells: list[dict[str, Any]]) -> list[dict[str, Any]]:
    whole = cells[:1]
    for cell in cells[1:]:
        last = whole[-1]
        both_code = last["cell_type"] == cell["cell_type"] == "code"
        if both_code and code_names.continues(last["source"], cell["source"]):
            whole[-1] = last | {"source": f"{last['source']}\n{cell['source']}"}
        else:
            whole.append(cell)
    return whole


def _identify(problems: ProblemSet, cells: list[dict[str, Any]]) -> list[Piece]:
    """Recognise each cell by its nbgrader id, or else by its content, or else by its own id."""
    by_grade_id = {c.grade_id: i for i, c in enumerate(problems.cells) if c.grade_id}
    by_id = {c.id: i for i, c in enumerate(problems.cells)}
    blanks = [_essence(pictures.take_inline(c.blank)[0]) for c in problems.cells]
    pieces: list[Piece] = []
    after, stretch = -1, 0
    for cell in cells:
        essence = _essence(cell["source"])
        alike = [i for i, blank in enumerate(blanks) if blank == essence]
        index = by_grade_id.get(_grade_id(cell))
        if index is None and alike and essence:
            index = next((i for i in alike if i > after), alike[0])
        if index is None:
            index = by_id.get(str(cell.get("id")))
        if index is not None and index != after:
            after, stretch = index, stretch + 1
        role = "new" if index is None else problems.cells[index].role
        # A short answer may happen to be the same as some other cell that was handed out.
        unchanged = index in alike if role == "answer" else bool(alike)
        own = essence != "" and not unchanged
        # A picture can be attached to a cell whose text does not show it.
        own |= role in ("new", "written") and any(n not in essence for n in cell["attachments"])
        code = cell["cell_type"] == "code"
        saved = cell["attachments"], cell.get("outputs")
        pieces.append(Piece(cell["source"], code, index, after, stretch, own, *saved))
    return pieces


def _refuse_another_set(problems: ProblemSet, cells: list[dict[str, Any]]) -> None:
    ours, theirs = _our_labels(problems), _their_labels(cells)
    if len(theirs - ours) > len(theirs & ours):
        raise ValueError(f"it is another problem set, with {min(theirs - ours)[:40]} in it")


def _resembles_this_set(
    problems: ProblemSet, cells: list[dict[str, Any]], pieces: list[Piece]
) -> bool:
    """It has most of the fixed cells, or half of the answers, or one answer under our label."""
    fixed = {_essence(c.blank) for c in problems.cells if c.role not in ("answer", "written")}
    familiar = fixed & {_essence(piece.source) for piece in pieces}
    if 2 * len(familiar) > len(fixed):
        return True
    tested = [index for index in range(len(problems.cells)) if problems.tested_names(index)]
    answered, in_place = set(), False
    for piece in pieces:
        names = code_names.defined(piece.source)
        fits = {index for index in tested if problems.tested_names(index) & names}
        answered |= fits
        in_place |= piece.index in fits
    labelled = bool(_our_labels(problems) & _their_labels(cells))
    return (labelled and in_place) or 2 * len(answered) >= max(len(tested), 1)


def _our_labels(problems: ProblemSet) -> set[str]:
    marked = {c.grade_id for c in problems.cells if c.role in ("answer", "test", "written")}
    return marked | _checked([cell.blank for cell in problems.cells])


def _their_labels(cells: list[dict[str, Any]]) -> set[str]:
    marked = {_grade_id(c) for c in cells if _role(c).get("grade") or _role(c).get("solution")}
    return (marked - {""}) | _checked([cell["source"] for cell in cells])


def _checked(sources: list[str]) -> set[str]:
    return set(re.findall(r"""\.check\(\s*["'](\w+)""", "\n".join(sources)))


def _essence(source: str) -> str:
    """The same for two cells that differ only in spacing, or in the prompt for an answer."""
    prompts = ("", "pass", "# YOUR CODE HERE", NBGRADER_CODE, NBGRADER_TEXT)
    return "\n".join(line.rstrip() for line in source.split("\n") if line.strip() not in prompts)


def _role(cell: dict[str, Any]) -> dict[str, Any]:
    role = cell["metadata"].get("nbgrader")
    return role if isinstance(role, dict) else {}


def _grade_id(cell: dict[str, Any]) -> str:
    return str(_role(cell).get("grade_id", ""))
