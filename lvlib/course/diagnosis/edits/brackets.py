"""Brackets that are missing or misplaced."""

import ast
from collections.abc import Iterator

from lvlib.course.diagnosis.edits.base import Code, Edit, rewrite

SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
STRENGTH = {"+": 1, "-": 1, "*": 2, "/": 2, "**": 3}
MISSING = {
    1: "Python multiplies and divides before it adds and subtracts: are brackets missing?",
    2: "Python takes `*` and `/` one at a time, from left to right: are brackets missing?",
    3: "A power binds only what stands right beside the `**`: are brackets missing?",
}
MISPLACED = "Is each bracket in the right place? Check what is inside it, and what is outside."

# A formula as it is written, operands and signs by turns: a * (b + c) is [a, "*", b + c].
Row = list[ast.expr | str]


def missing(code: Code, node: ast.AST) -> Iterator[Edit]:
    if not isinstance(node, ast.BinOp) or _is_part_of_a_row(code, node):
        return
    row = _row(node)
    for first, last in _spans(row):
        inside = min(STRENGTH[str(sign)] for sign in row[first + 1 : last : 2])
        beside_a_power = "**" in (*row[first - 1 : first], *row[last + 1 : last + 2])
        question = MISSING[3 if beside_a_power else inside]
        yield from _if_different(node, _bracketed(row, first, last), question, (first, last))
    if (text := ast.unparse(node)).startswith("-"):
        yield from _if_different(node, f"-({text[1:]})", MISSING[1], None)


def misplaced(code: Code, node: ast.AST) -> Iterator[Edit]:
    """Take a pair of brackets away, or move one of them. A function's own brackets count too."""
    if not isinstance(node, ast.BinOp | ast.Call) or _is_part_of_a_row(code, node):
        return
    row = _row(node)
    for place, operand in enumerate(row):
        if isinstance(operand, ast.BinOp):
            function, inner = "", _row(operand)
        elif isinstance(operand, ast.Call) and len(operand.args) == 1 and not operand.keywords:
            function, inner = ast.unparse(operand.func), _row(operand.args[0])
        else:
            continue
        opened, end = row[:place] + inner + row[place + 1 :], place + len(inner) - 1
        spans = [(place, last) for last in range(place, len(opened), 2)]
        spans += [(first, end) for first in range(0, end + 1, 2)]
        for first, last in spans:
            text = _bracketed(opened, first, last, function)
            yield from _if_different(node, text, MISPLACED, (first - place, last - end))


def _row(node: ast.expr) -> Row:
    if not isinstance(node, ast.BinOp) or type(node.op) not in SIGNS:
        return [node]
    sign = SIGNS[type(node.op)]
    left = _row(node.left) if _strength(node.left) >= STRENGTH[sign] < 3 else [node.left]
    right = _row(node.right) if _strength(node.right) > STRENGTH[sign] else [node.right]
    return [*left, sign, *right]


def _strength(node: ast.expr) -> int:
    return STRENGTH.get(SIGNS.get(type(getattr(node, "op", None)), ""), 0)  # type: ignore[arg-type]


def _is_part_of_a_row(code: Code, node: ast.expr) -> bool:
    parent = code.parent[node]
    if not isinstance(parent, ast.BinOp) or type(parent.op) not in SIGNS:
        return False
    return isinstance(node, ast.Call) or node not in _row(parent)


def _spans(row: Row) -> list[tuple[int, int]]:
    operands = range(0, len(row), 2)
    spans = [(first, last) for first in operands for last in operands if first < last]
    return sorted(spans, key=lambda span: span[1] - span[0])


def _bracketed(row: Row, first: int, last: int, function: str = "") -> str:
    words = [part if isinstance(part, str) else f"({ast.unparse(part)})" for part in row]
    return " ".join(
        [*words[:first], function, "(", *words[first : last + 1], ")", *words[last + 1 :]]
    )


def _if_different(node: ast.AST, text: str, question: str, kind: object) -> Iterator[Edit]:
    if "(*" not in text:  # f(*pair) has no other form
        edit = rewrite(node, text, question, kind)
        if ast.dump(edit.changes[node]) != ast.dump(node):
            yield edit
