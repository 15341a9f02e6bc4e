"""The small edits that are tried on a wrong answer, and their order."""

import ast
import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from lvlib.course.diagnosis.edits import accuracy, arithmetic, brackets, lines, names
from lvlib.course.diagnosis.edits.base import Code, Edit

# Several edits may cure one fault, so those that describe it most exactly come first.
SLIPS = [
    arithmetic.caret,
    names.lost_decimals,
    names.look_alikes,
    lines.assignments,
    names.unused_names,
    lines.out_of_a_block,
    lines.into_a_loop,
    brackets.missing,
    brackets.misplaced,
    names.neighbours_swapped,
    arithmetic.signs,
    arithmetic.operators,
    arithmetic.off_by_one,
    lines.order,
    names.names_swapped,
    names.other_names,
    arithmetic.extra_parts,
    arithmetic.missing_factors,
    arithmetic.missing_steps,
    arithmetic.numbers,
    arithmetic.missing_terms,
    lines.needless,
]
ROUGHNESS = [accuracy.tolerances, accuracy.settings, accuracy.other_limits]


def edits_of(tree: ast.Module, text: str, *, near: bool) -> Iterator[Edit]:
    """A near miss is first tried for roughness, as almost any edit could cure that by luck."""
    code = Code(tree, text)
    for family in [*SLIPS[:2], *ROUGHNESS, *SLIPS[2:]] if near else SLIPS + ROUGHNESS:
        twins = defaultdict(list)
        for node in code.nodes:
            for edit in family(code, node):
                yield edit
                if edit.kind is not None:
                    twins[edit.question, edit.kind].append(edit)
        for edits in twins.values():
            yield from map(_together, _groups(edits))


def _groups(edits: list[Edit]) -> list[tuple[Edit, ...]]:
    """All the places where one slip could have been made, and, if they are few, each pair."""
    pairs = list(itertools.combinations(edits, 2)) if 2 < len(edits) <= 4 else []
    return [*pairs, tuple(edits)] if len(edits) > 1 else []


def _together(edits: tuple[Edit, ...]) -> Edit:
    changes = {old: new for edit in edits for old, new in edit.changes.items()}
    return replace(edits[0], changes=changes, lines=sum((edit.lines for edit in edits), ()))
