"""Lines that cannot do what they seem to, whatever the input. Reading them is proof enough."""

import ast
from collections.abc import Iterator
from typing import Any

from lvlib.course.diagnosis import reading
from lvlib.course.diagnosis.edits.base import name_of

NOT_CALLED = "That `=` stores a value in place of the function. Call it, with brackets, instead."
NEVER_RUNS = "That never runs, because the `return` above it has already ended the function."
NOT_KEPT = "That works out a new value and throws it away. Keep it with `=`, or `return` it."
APPENDS_ONCE = "That is outside the loop, so it adds one entry and not one for each turn."
# Of NumPy's functions, these are called for what they do, and not for what they return.
ACTIONS = ("seed", "seterr", "set_printoptions", "save", "savez", "savetxt", "put", "fill_diagonal")


def first_oddity(answer: Any) -> tuple[str, str] | None:
    """A line of the answer, and what is odd about it."""
    function = reading.function_of(answer)
    if function is None:
        return None
    text, cell = reading.cell_of(function)
    found = reading.definition(function, cell)
    for node in ast.walk(found) if found else ():
        block = getattr(node, "body", None)
        for line, words in _oddities(block) if isinstance(block, list) else ():
            return text.splitlines()[line.lineno - 1], words
    return None


def _oddities(block: list[ast.stmt]) -> Iterator[tuple[ast.stmt, str]]:
    for place, line in enumerate(block):
        above = block[:place]
        if above and isinstance(above[-1], ast.Return) and not isinstance(line, ast.Pass):
            yield line, NEVER_RUNS
        elif isinstance(line, ast.Assign) and _is_a_drawing_function(line.targets[0]):
            yield line, NOT_CALLED
        elif isinstance(line, ast.Expr) and _only_calculates(line.value):
            yield line, NOT_KEPT
        elif isinstance(line, ast.Expr) and _appends_after_a_loop(line.value, above):
            yield line, APPENDS_ONCE


def _is_a_drawing_function(node: ast.expr) -> bool:
    if not isinstance(node, ast.Attribute) or name_of(node.value) not in ("ax", "plt"):
        return False
    return node.attr.startswith("set_") or node.attr in ("xlabel", "ylabel", "xscale", "yscale")


def _only_calculates(node: ast.expr) -> bool:
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
        has_out = any(keyword.arg == "out" for keyword in node.keywords)
        from_a_library = ast.unparse(node.func.value) in ("np", "math")
        return from_a_library and name_of(node) not in ACTIONS and not has_out
    is_builtin = isinstance(node, ast.Call) and name_of(node) in ("abs", "min", "max", "sorted")
    return is_builtin or isinstance(node, ast.BinOp | ast.Compare)


def _appends_after_a_loop(node: ast.expr, above: list[ast.stmt]) -> bool:
    """Whether it is the first to add to a list that was made empty before a loop."""
    if not isinstance(node, ast.Call) or name_of(node) != "append":
        return False
    name = ast.unparse(node.func).removesuffix(".append")
    code = [ast.unparse(line) for line in above]
    has_a_loop = any(isinstance(line, ast.For | ast.While) for line in above)
    return has_a_loop and [line for line in code if name in line] == [f"{name} = []"]
