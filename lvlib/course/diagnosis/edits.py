"""Small edits."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

from lvlib.course.diagnosis.sandbox import Changes


@dataclass(frozen=True)
class Edit:
    question: str
    changes: Changes
    slow: bool = False
    lines: tuple[int, ...] = ()


def edits_of(tree: ast.Module, text: str) -> Iterator[Edit]:
    yield from ()
