"""What can be learnt from a student's function without running it."""

import ast
import linecache
from collections.abc import Iterator
from types import FunctionType
from typing import Any

NEVER_NEEDED = ("t", "ax", "self")  # a right-hand side may ignore t, and pyplot finds ax itself


def function_of(answer: Any) -> FunctionType | None:
    """The function that the student typed. For a class, that is its first method."""
    parts = vars(answer).values() if isinstance(answer, type) else [answer]
    for part in parts:
        function = getattr(part, "__func__", part)
        if isinstance(function, FunctionType) and not function.__name__.startswith("__"):
            return function
    return None


def cell_of(function: FunctionType) -> tuple[str, ast.Module]:
    """The text of the cell that defines a function, and its tree. Both are empty if it is lost."""
    text = "".join(linecache.getlines(function.__code__.co_filename))
    try:
        return text, ast.parse(text)
    except (SyntaxError, ValueError):
        return "", ast.parse("")


def definition(function: FunctionType, cell: ast.Module) -> ast.FunctionDef | ast.Lambda | None:
    code = function.__code__
    for node in ast.walk(cell):
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            named = getattr(node, "name", "<lambda>") == code.co_name
            if named and node.lineno == code.co_firstlineno:
                return node
    return None


def unused_arguments(answer: Any) -> list[str]:
    found = definition(answer, cell_of(answer)[1]) if isinstance(answer, FunctionType) else None
    if found is None:
        return []
    names = [node for node in ast.walk(found) if isinstance(node, ast.Name)]
    used = {name.id for name in names if isinstance(name.ctx, ast.Load)} | set(NEVER_NEEDED)
    used |= {
        ast.unparse(node.target) for node in ast.walk(found) if isinstance(node, ast.AugAssign)
    }
    required = found.args.args[: len(found.args.args) - len(found.args.defaults)]
    return [one.arg for one in required if one.arg not in used and not one.arg.startswith("_")]


def can_return_a_value(answer: Any) -> bool:
    """Whether it has a `return` of its own that hands back anything but a `print`."""
    function = function_of(answer)
    found = definition(function, cell_of(function)[1]) if function else None
    returns = [node for node in _own_nodes(found) if isinstance(node, ast.Return)] if found else []
    return any(node.value and not ast.unparse(node.value).startswith("print(") for node in returns)


def _own_nodes(parent: ast.AST) -> Iterator[ast.AST]:
    for node in ast.iter_child_nodes(parent):
        if not isinstance(node, ast.FunctionDef):
            yield node
            yield from _own_nodes(node)
