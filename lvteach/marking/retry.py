"""Which cells to run when an exercise is tried alone, in case the fault was in some other cell.

Its answer may borrow from below its test, as on a computer where cells ran in any order. But it
borrows only the student's own work: a later part often hands out the right value, to carry on from.
"""

import builtins

from lvteach.marking.pieces import Piece
from lvteach.marking.plan import Plan, Step
from lvteach.sets.code_names import defined, functions, statements, used
from lvteach.sets.problem_set import Exercise


def steps_alone(plan: Plan, exercise: Exercise) -> list[Step]:
    """The set-up above the test, the answer and what it needs, and the test."""
    cells, test = plan.problems.cells, plan.steps.index(exercise.index)
    pieces = plan.pieces_of(exercise)
    answer = [piece for piece in pieces if piece in plan.essential] or pieces
    first = min(map(plan.steps.index, answer))
    before, between = plan.steps[:first], plan.steps[first:test]
    below = [step for step in plan.steps[test + 1 :] if step not in answer]

    given = [s for s in before + between if isinstance(s, int) and cells[s].role == "given"]
    known = {name for index in given for name in defined(cells[index].source)}
    corrections = _corrections(plan, exercise, [s for s in between + below if s not in answer])
    above = [step for step in before + between if isinstance(step, Piece)]
    borrowed = [_borrowed(plan, exercise, step) for step in below]

    # Only what stands above the test may supply the test itself, or the set-up just before it.
    ours = [cells[index].source for index in (*given, exercise.index) if index not in before]
    wanted = {name for source in ours for name in used(source) - defined(source)}
    needed = _with_helpers(answer + corrections, wanted, known, above)
    needed = _with_helpers(needed, set(), known, above + borrowed)

    steps = [step for step in before if step in (*given, *needed)]
    steps += [s for s in between + borrowed if s in needed and s not in answer + corrections]
    steps += [step for step in between if step in (*given, *answer)]
    end = max(map(steps.index, answer)) + 1
    return [*steps[:end], *corrections, *steps[end:], exercise.index]


def _corrections(plan: Plan, exercise: Exercise, later: list[Step]) -> list[Piece]:
    """New versions of the answer below it, until some cell of the set gives that name a value."""
    names = {name for index in exercise.answers for name in plan.problems.tested_names(index)}
    found = []
    for step in later:
        if isinstance(step, int) or step in plan.placed:
            index = step if isinstance(step, int) else step.index
            if index is not None and index > exercise.index:
                names -= defined(plan.problems.cells[index].source)
        elif names & defined(step.source):
            found.append(step)
    return found


def _borrowed(plan: Plan, exercise: Exercise, step: Step) -> Piece:
    """Its imports and the student's own statements, but none that would stand in for the answer."""
    cells = plan.problems.cells
    asked_for = {name for index in exercise.answers for name in defined(cells[index].source)}
    asked_for &= used(cells[exercise.index].source)
    source = step.source if isinstance(step, Piece) else cells[step].blank
    kept = []
    for statement in statements(source):
        is_import = statement.startswith(("import ", "from "))
        is_own = statement not in plan.problems.handed_out
        if (is_import or is_own) and not asked_for & defined(statement):
            kept.append(statement)
    return Piece("\n".join(kept))


def _with_helpers(
    pieces: list[Piece], wanted: set[str], known: set[str], others: list[Piece]
) -> list[Piece]:
    """The pieces, with any others that define what they use or what is wanted, and so on."""
    while True:
        undefined = wanted.union(*(used(piece.source) for piece in pieces)) - known
        undefined -= {name for piece in pieces for name in defined(piece.source)}
        helpers = [piece for piece in others if piece not in pieces and _supplies(piece, undefined)]
        if not helpers:
            return pieces
        pieces = pieces + helpers


def _supplies(piece: Piece, names: set[str]) -> bool:
    """A function called `sum` is a helper, but `sum = 0` is the kind of fault to get away from."""
    unknown = names - set(vars(builtins))
    if unknown and "*" in defined(piece.source):
        return True
    return bool(unknown & defined(piece.source) or names & functions(piece.source))
