"""The small edits that are tried on a wrong answer, and their order."""

import ast
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from lvlib.course.diagnosis.edits import accuracy, arithmetic, brackets, lines, names
from lvlib.course.diagnosis.edits.base import Code, Edit

Family = Callable[[Code, ast.AST], Iterator[Edit]]

# Several edits may cure one fault, so those that describe it most exactly come first.
TELLTALE: list[Family] = [
    arithmetic.caret,
    arithmetic.compared_with_nan,
    names.lost_decimals,
    names.look_alikes,
    names.height_for_time,
    lines.assignments,
    lines.unpacking,
    lines.into_a_loop,
    lines.out_of_a_block,
    names.outside_values,
    names.unused_names,
]
BRACKETS: list[Family] = [brackets.missing, brackets.misplaced]
LIKELY: list[Family] = [
    *BRACKETS,
    names.neighbours_swapped,
    lines.overwriting,
    arithmetic.comparisons,
    arithmetic.signs,
    arithmetic.operators,
    arithmetic.off_by_one,
    lines.order,
    arithmetic.extra_parts,
    names.names_swapped,
    names.other_names,
]
# There are so many of these that one may pass by luck.
LONG_SHOTS: list[Family] = [
    arithmetic.missing_factors,
    arithmetic.missing_steps,
    arithmetic.numbers,
    arithmetic.missing_terms,
]
ROUGHNESS: list[Family] = [accuracy.tolerances, accuracy.settings, accuracy.other_limits]
CONDITION = "Work out that condition by hand for this case. Does it come out as it should?"


def families_for(*, near: bool) -> list[Family]:
    """A near miss is tried early for roughness, as almost any edit could cure that by luck."""
    middle = ROUGHNESS + LIKELY if near else LIKELY + ROUGHNESS
    return [*TELLTALE, *middle, *LONG_SHOTS, lines.needless]


def edits_of(code: Code, families: list[Family]) -> Iterator[Edit]:
    last_resorts: list[Sequence[Edit]] = []
    for family in families:
        twins = defaultdict(list)
        for edit in _edits_in(family, code):
            yield edit
            if edit.kind is not None:
                twins[edit.question, edit.kind].append(edit)
        for edits in twins.values():
            if len(edits) > 1:
                yield _together(edits)
            if 2 < len(edits) <= 4:
                yield from map(_together, itertools.combinations(edits, 2))
            elif 4 < len(edits) <= 8:
                last_resorts += itertools.combinations(edits, 2)
    yield from map(_together, last_resorts)


def _edits_in(family: Family, code: Code) -> Iterator[Edit]:
    is_loose = family in (
        *LONG_SHOTS,
        arithmetic.signs,
        arithmetic.operators,
        arithmetic.extra_parts,
    )
    is_vague = is_loose or family in (arithmetic.off_by_one, names.other_names, lines.needless)
    for node in code.nodes:
        for edit in family(code, node):
            if code.is_in_a_condition(node):  # many loose edits turn it the right way: name none
                yield replace(edit, question=CONDITION) if is_loose else edit
            else:
                replaces_a_number = isinstance(node, ast.Constant) and family not in ROUGHNESS
                yield replace(
                    edit, doubtful=is_loose or replaces_a_number, may_only_compensate=is_vague
                )


def _together(edits: Sequence[Edit]) -> Edit:
    changes = {old: new for edit in edits for old, new in edit.changes.items()}
    return replace(edits[0], changes=changes, lines=sum((edit.lines for edit in edits), ()))
