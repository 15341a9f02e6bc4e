"""Slips in a formula: an operator, a sign, a number, or a step left out."""

import ast
import copy
from collections.abc import Iterator

from lvlib.course.diagnosis.edits.base import Code, Edit, name_of, number_in, rewrite

SIGN = "Check the signs there: is each term added or taken away as it should be?"
OPERATOR = "Is each operator there the one that you meant?"
BOUNDARY = "What should happen when the two sides of that comparison are exactly equal?"
DIRECTION = "Does that comparison ask the right question, the right way round?"
JOINT = "Must both conditions hold there, or is one enough?"
OPERATORS: dict[type, dict[type, str]] = {
    ast.Add: {ast.Sub: SIGN, ast.Mult: OPERATOR},
    ast.Sub: {ast.Add: SIGN, ast.Div: OPERATOR, ast.Mult: OPERATOR},
    ast.Mult: {ast.Div: OPERATOR, ast.Add: OPERATOR, ast.Sub: OPERATOR},
    ast.Div: {ast.Mult: OPERATOR, ast.Sub: OPERATOR},
    ast.Pow: {ast.Mult: OPERATOR},
    ast.FloorDiv: {ast.Div: "`//` throws away the remainder. Is that what you meant?"},
    ast.And: {ast.Or: JOINT},
    ast.Or: {ast.And: JOINT},
    ast.BitAnd: {ast.BitOr: JOINT},
    ast.BitOr: {ast.BitAnd: JOINT},
    ast.Lt: {ast.LtE: BOUNDARY, ast.Gt: DIRECTION, ast.GtE: DIRECTION, ast.NotEq: DIRECTION},
    ast.LtE: {ast.Lt: BOUNDARY, ast.GtE: DIRECTION, ast.Gt: DIRECTION},
    ast.Gt: {ast.GtE: BOUNDARY, ast.Lt: DIRECTION, ast.LtE: DIRECTION, ast.NotEq: DIRECTION},
    ast.GtE: {ast.Gt: BOUNDARY, ast.LtE: DIRECTION, ast.Lt: DIRECTION},
    ast.Eq: {ast.NotEq: DIRECTION, ast.LtE: DIRECTION, ast.GtE: DIRECTION},
    ast.NotEq: {ast.Eq: DIRECTION, ast.Gt: DIRECTION, ast.Lt: DIRECTION},
}
STEPS = {
    "abs({})": "A value there can be negative. Do you need its sign, or only its size?",
    "_np.exp({})": "Is a value there still a logarithm, when you need the number itself?",
    "_np.log({})": "Is a logarithm missing there?",
    "_np.sqrt({})": "Is a power or a root missing there?",
    "({}) ** 2": "Is a power or a root missing there?",
    "1 / ({})": "Is something there upside down?",
    "1 - ({})": "Do you need that share there, or the share that is left?",
    "_np.diff({})": "Do you need the values themselves there, or the gaps between them?",
    "t[{}]": "Is a position in an array used there as if it were a time?",
    "({}).T": "Are rows and columns the right way round there?",
}


def caret(code: Code, node: ast.AST) -> Iterator[Edit]:
    """The two bind differently, so this edits the text, with the brackets as they were typed."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitXor):
        text = (ast.get_source_segment(code.text, node) or "0").replace("^", "**")
        yield rewrite(node, text, "In Python, `^` is not a power. That is `**`.", "^")


def compared_with_nan(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.Compare) and name_of(node.comparators[0]) == "nan":
        test = f"_np.isnan({ast.unparse(node.left)})"
        is_negative = isinstance(node.ops[0], ast.NotEq | ast.IsNot)
        question = "`nan` is not equal to anything, not even itself. What does `np.isnan` do?"
        yield rewrite(node, f"~{test}" if is_negative else test, question, "nan")


def comparisons(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.Compare):
        for new, question in OPERATORS.get(type(node.ops[0]), {}).items():
            twin = ast.Compare(node.left, [new(), *node.ops[1:]], node.comparators)
            yield Edit(question, {node: twin}, (type(node.ops[0]), new))


def operators(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp):
        old = type(node.op)
        others = OPERATORS.get(old, {})
        if isinstance(node, ast.BinOp) and old is ast.Mult and number_in(node.right) in (2, 0.5):
            others = others | {ast.Pow: "`*` multiplies, and `**` is a power. Which did you mean?"}
        for new, question in others.items():
            twin = copy.copy(node)
            twin.op = new()
            yield Edit(question, {node: twin}, (old, new))


def signs(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.UnaryOp):
        yield Edit(DIRECTION if isinstance(node.op, ast.Not) else SIGN, {node: node.operand}, "-")
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Sub):
        question = "Is the subtraction there the right way round?"
        yield Edit(question, {node: ast.BinOp(node.right, node.op, node.left)}, "-")
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        question = "Is a fraction there upside down?"
        yield Edit(question, {node: ast.BinOp(node.right, node.op, node.left)}, "/")
    if _is_term(code, node):
        yield rewrite(node, f"-({ast.unparse(node)})", SIGN)


def numbers(code: Code, node: ast.AST) -> Iterator[Edit]:
    value = number_in(node)
    if value and not _counts_places(code, node):
        for other in (value * 10, value / 10, value * 2, value / 2, value + 1, value - 1):
            yield rewrite(node, repr(other), "Is each number there right?", (value, other))
        for constant in ("_np.pi", "2 * _np.pi", "_np.e", "_np.log(2)"):
            question = (
                "Is each number there right, and exact enough? NumPy has π, e and logarithms."
            )
            yield rewrite(node, constant, question, (value, constant))


def off_by_one(code: Code, node: ast.AST) -> Iterator[Edit]:
    question = "Is a count or a position there out by one? Python counts from 0."
    if isinstance(node, ast.Slice):
        whole = ast.Slice(None, None, None)
        without_first, without_last = ast.Slice(ast.Constant(1)), ast.Slice(None, ast.Constant(-1))
        for other in (without_first, without_last, whole):
            yield Edit("Does that slice keep the right part of the array?", {node: other})
    elif code.is_value(node) and _counts_places(code, node):
        for step in ("+ 1", "- 1"):
            yield rewrite(node, f"({ast.unparse(node)}) {step}", question, (ast.dump(node), step))
    elif isinstance(node, ast.Call) and name_of(node) == "range" and len(node.args) == 1:
        yield rewrite(node, f"range(1, {ast.unparse(node.args[0])})", question)
    elif name_of(node) == "len" and isinstance(node, ast.Call):
        yield from (
            rewrite(node, f"{ast.unparse(node)} {step}", question) for step in ("+ 1", "- 1")
        )
    elif isinstance(node, ast.keyword) and node.arg == "axis" and number_in(node.value) in (0, 1):
        question = "Does that work down the columns or along the rows? Check `axis`."
        yield rewrite(node.value, f"1 - {number_in(node.value)}", question, "axis")
    if code.is_value(node) and name_of(code.parent[node]) in ("plot", "scatter", "polyfit"):
        question = "The arrays there must have the same length. Which entry has no partner?"
        yield from (
            rewrite(node, f"({ast.unparse(node)}){cut}", question) for cut in ("[1:]", "[:-1]")
        )


def missing_steps(code: Code, node: ast.AST) -> Iterator[Edit]:
    if number_in(node) in (0, 1):  # `np.sqrt(1)` is 1, but a kind that can be divided by zero
        return
    if code.is_value(node) and not isinstance(node, ast.Tuple | ast.List | ast.Compare):
        for step, question in STEPS.items():
            yield rewrite(node, step.format(ast.unparse(node)), question, step)


def extra_parts(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.BinOp | ast.BoolOp):
        question = "Is there something too many there? Check that each part belongs."
        parts = node.values if isinstance(node, ast.BoolOp) else [node.left, node.right]
        for kept, dropped in (parts[:2], parts[1::-1]):
            yield Edit(question, {node: kept}, ast.dump(dropped))
    elif isinstance(node, ast.Call) and len(node.args) == 1 and code.is_value(node):
        yield Edit("Is every function that you apply there needed?", {node: node.args[0]})


def missing_factors(code: Code, node: ast.AST) -> Iterator[Edit]:
    if not _is_term(code, node):
        return
    for other in [*code.unused, *(name for name in code.variables if name not in code.unused), "2"]:
        for sign in ("*", "/"):
            question = "Is a factor missing there? Check that each term has all its parts."
            yield rewrite(node, f"({ast.unparse(node)}) {sign} {other}", question, (sign, other))


def missing_terms(code: Code, node: ast.AST) -> Iterator[Edit]:
    if _is_term(code, node):
        for other in [*code.variables, "1"]:
            for sign in ("+", "-"):
                question = "Is something missing there, which should be added or taken away?"
                yield rewrite(
                    node, f"({ast.unparse(node)}) {sign} {other}", question, (sign, other)
                )


def _is_term(code: Code, node: ast.AST) -> bool:
    """Whether a node is a whole formula, or one of the terms that are added up in one."""
    if not code.is_value(node) or isinstance(node, ast.Tuple | ast.List | ast.Compare):
        return False
    parent = code.parent[node]
    if isinstance(parent, ast.BinOp):
        return isinstance(parent.op, ast.Add | ast.Sub | ast.Pow)
    return not isinstance(parent, ast.Subscript | ast.Slice | ast.Attribute | ast.UnaryOp)


def _counts_places(code: Code, node: ast.AST) -> bool:
    """Whether a node is an index, or an end of a range."""
    parent = code.parent[node]
    if isinstance(parent, ast.Subscript):
        return node is parent.slice and not isinstance(node, ast.Tuple)
    if isinstance(parent, ast.Tuple):
        return parent is getattr(code.parent[parent], "slice", None)
    return isinstance(parent, ast.Slice) or name_of(parent) == "range"
