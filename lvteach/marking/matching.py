"""Find the answers in a student's notebook, whatever has happened to its cells."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from lvteach.marking import pieces
from lvteach.marking.pieces import Piece
from lvteach.sets import code_names
from lvteach.sets.problem_set import Exercise, ProblemSet


@dataclass
class Work:
    pieces: list[Piece]  # only the cells that the student wrote or changed, in their order
    present: Counter[int | None] = field(default_factory=Counter)  # copies of each of our cells
    answers: dict[int, list[Piece]] = field(default_factory=dict)  # for each blank or task


def match(problems: ProblemSet, notebook: dict[str, Any]) -> Work:
    """The student's work. A notebook that is not this problem set raises ValueError."""
    every = pieces.read(problems, notebook)
    work = Work([piece for piece in every if piece.own], Counter(piece.index for piece in every))
    for index, cell in enumerate(problems.cells):
        if cell.role == "answer":
            work.answers[index] = _code_answer(problems, index, work)
    taken = [piece for found in work.answers.values() for piece in found]
    for exercise in problems.exercises:
        if exercise.by_hand and exercise.index not in work.answers:
            found = _written_answer(problems, exercise, work)
            work.answers[exercise.index] = [piece for piece in found if piece not in taken]
    return work


def _code_answer(problems: ProblemSet, index: int, work: Work) -> list[Piece]:
    wanted = problems.tested_names(index)
    copies = [piece for piece in work.pieces if piece.index == index]
    # Of several copies, those that come after its test are experiments, or other answers.
    fitting = [p for p in copies if wanted & code_names.defined(p.source)]
    if fitting:
        together = [piece for piece in work.pieces if piece.stretch == fitting[0].stretch]
        return [piece for piece in together if piece.code or piece in fitting]

    taken = [piece for found in work.answers.values() for piece in found]
    nearby = [piece for piece in _near(index, work) if piece.code]
    defining = [p for p in work.pieces if p.code and wanted & code_names.defined(p.source)]
    if any(piece in defining for piece in nearby):
        return [piece for piece in nearby if piece in defining or piece not in taken]

    # A later cell may have been handed out with the right value in it, to carry on from.
    elsewhere = [piece for piece in defining if wanted & _own_names(problems, piece)]
    # A name that several answers share cannot say which of them a cell is.
    others = [i for i in range(len(problems.cells)) if i != index]
    shared = any(wanted & problems.tested_names(other) for other in others)
    if elsewhere and not shared:
        return copies + [piece for piece in elsewhere if piece not in copies]
    return copies or [piece for piece in nearby if piece not in taken]


def _own_names(problems: ProblemSet, piece: Piece) -> set[str]:
    own = set(code_names.statements(piece.source)) - problems.handed_out
    return {name for statement in own for name in code_names.defined(statement)}


def _written_answer(problems: ProblemSet, exercise: Exercise, work: Work) -> list[Piece]:
    """The blank, the question if they wrote in that, and the new cells round the blank."""
    index = exercise.index
    found = _near(index, work)
    if index > 0 and problems.cells[index - 1].role == "text":
        found += [piece for piece in work.pieces if piece.index == index - 1]
    if exercise is problems.exercises[-1]:
        found += [piece for piece in work.pieces if piece.index is None and piece.after > index]
    return [piece for piece in work.pieces if piece in found]


def _near(index: int, work: Work) -> list[Piece]:
    """The new cells that stand where the instructor's cell does, or just above or below it."""
    above = max((i for i in range(index) if work.present[i]), default=-1)
    return [p for p in work.pieces if p.index in (None, index) and p.after in (above, index)]
