"""Slips of naming: the wrong variable, the wrong function, or two things in the wrong order."""

import ast
import copy
import itertools
from collections.abc import Iterator
from typing import Any

from lvlib.course.diagnosis.edits.base import Code, Edit, expression, name_of, number_in, rewrite

BASE = "Which logarithm does the formula need? ln is the natural one."
PLACE = "Do you need the value there, or its position in the array?"
END = "Do you need the largest there, or the smallest?"
TOTAL = "Do you need a total there, an average, or an extreme?"
EVERY = "Must that be true of every entry, or is one enough?"
SPECIES = "Is that the right species?"
PART = "Do you need the real part there, or the imaginary one?"
LOOK_ALIKES = {
    "log10": {"log": BASE},
    "log2": {"log": BASE},
    "max": {"argmax": PLACE, "min": END},
    "min": {"argmin": PLACE, "max": END},
    "argmax": {"max": PLACE, "argmin": END},
    "argmin": {"min": PLACE, "argmax": END},
    "maximum": {"minimum": END},
    "minimum": {"maximum": END},
    "sum": {"mean": TOTAL, "max": TOTAL},
    "mean": {"sum": TOTAL, "max": TOTAL},
    "len": {"sum": "Do you need all the entries there, or only those that are True?"},
    "median": {"mean": TOTAL},
    "any": {"all": EVERY},
    "all": {"any": EVERY},
    "prey": {"predator": SPECIES},
    "predator": {"prey": SPECIES},
    "real": {"imag": PART},
    "imag": {"real": PART},
    "sin": {"cos": "Is that the right wave?"},
    "cos": {"sin": "Is that the right wave?"},
    "log": {"exp": "Does that step take a logarithm, or undo one?"},
    "exp": {"log": "Does that step take a logarithm, or undo one?"},
}
FIXED = "A fixed number stands there. Should it be one of the function's arguments?"
OUTSIDE = "That uses a value from outside the function. Should it come from the arguments?"
MAKES_AN_ARRAY = ("array", "asarray", "zeros_like", "empty_like", "ones_like", "full_like", "full")


def look_alikes(code: Code, node: ast.AST) -> Iterator[Edit]:
    for other, question in LOOK_ALIKES.get(name_of(node), {}).items():
        if isinstance(node, ast.Attribute):
            yield Edit(question, {node: ast.Attribute(node.value, other, node.ctx)}, other)
        elif isinstance(node, ast.Name) and node is getattr(code.parent[node], "func", None):
            builtin = other in ("min", "max", "any", "all")
            yield rewrite(node, other if builtin else f"_np.{other}", question, other)


def height_for_time(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.Call) and name_of(node) in ("max", "min"):
        values = node.args[0] if node.args else getattr(node.func, "value", node)
        for times in {"t", "years"} & set(code.variables):
            question = "Do you need the height of the peak or trough there, or its time?"
            text = f"{times}[_np.arg{name_of(node)}({ast.unparse(values)})]"
            yield rewrite(node, text, question, "time")


def lost_decimals(code: Code, node: ast.AST) -> Iterator[Edit]:
    if not isinstance(node, ast.Call):
        return
    whole = (
        "An array that is made from whole numbers can hold only whole numbers, and drops the "
        "decimals of whatever is put in it. What does `dtype=float` do?"
    )
    if name_of(node) in MAKES_AN_ARRAY or name_of(node) == "copy":
        yield rewrite(node, f"_np.array({ast.unparse(node)}, dtype=float)", whole, "float")
    if name_of(node) in ("round", "around", "int", "floor", "ceil") and node.args:
        question = "That rounds, and the exercise needs more decimals than it leaves."
        is_method = isinstance(node.func, ast.Attribute) and code.is_value(node.func.value)
        unrounded = node.func.value if is_method else node.args[0]  # type: ignore[attr-defined]
        yield Edit(question, {node: unrounded}, "round")


def outside_values(code: Code, node: ast.AST) -> Iterator[Edit]:
    """A global variable or a fixed pair, where an argument belongs."""
    if not code.is_value(node) and not isinstance(node, ast.Attribute):
        return
    choices, question = list(code.arguments), OUTSIDE
    if isinstance(node, ast.Attribute):  # such as `model.rhs`, for the argument `rhs`
        choices = [name for name in choices if name == node.attr]
    elif isinstance(node, ast.Tuple | ast.List) and all(map(number_in, node.elts)):
        question = FIXED
    elif isinstance(node, ast.Name) and node.id not in code.variables:
        choices += ["a, b, c, d"] if {"a", "b", "c", "d"} <= set(choices) else []
    else:
        return
    for choice in choices:
        yield rewrite(node, choice, question, (ast.unparse(node), choice))


def unused_names(code: Code, node: ast.AST) -> Iterator[Edit]:
    """A name that is never read is the likeliest to have been meant."""
    return _put_in_place(code, node, [name for name in code.unused if name not in ("t", "_")])


def other_names(code: Code, node: ast.AST) -> Iterator[Edit]:
    names = [name for name in code.variables if name not in code.unused or name == "t"]
    return _put_in_place(code, node, names)


def _put_in_place(code: Code, node: ast.AST, names: list[str]) -> Iterator[Edit]:
    if not (isinstance(node, ast.Name | ast.Constant) and code.is_value(node)):
        return
    old = ast.unparse(node)
    for name in names:
        if isinstance(node, ast.Name):
            question = "Is each name there the one that you meant?"
        elif name in code.arguments:
            question = FIXED
        else:
            question = "A fixed number stands there. Should it be one of your variables?"
        if name != old:
            yield rewrite(node, name, question, (old, name))


def neighbours_swapped(code: Code, node: ast.AST) -> Iterator[Edit]:
    """Two arguments of a call or a `def`, or two of the values that are returned or unpacked."""
    field = "elts" if isinstance(node, ast.Tuple | ast.List) else "args"
    if not isinstance(node, ast.Tuple | ast.List | ast.Call | ast.arguments):
        return
    if code.parent[node] is code.answer:  # the exercise gives that order
        return
    parts = getattr(node, field)
    things = "values" if field == "elts" else "arguments"
    for first, second in itertools.combinations(range(len(parts)), 2):
        swapped, twin = list(parts), copy.copy(node)
        swapped[first], swapped[second] = parts[second], parts[first]
        setattr(twin, field, swapped)
        question = f"Are the {things} there in the right order?"
        kind = (name_of(node), first, second)
        yield Edit(question, {node: twin}, kind, lines=(parts[first].lineno,))


def names_swapped(code: Code, node: ast.AST) -> Iterator[Edit]:
    """Two names that have changed places, in one bracket, one statement or a whole function."""
    is_a_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
    is_a_bracket = is_a_sum and isinstance(code.parent[node], ast.BinOp)
    is_a_line = isinstance(node, ast.Assign | ast.AugAssign | ast.Return | ast.Expr)
    if not (is_a_bracket or is_a_line or isinstance(node, ast.FunctionDef)):
        return
    inside = set(ast.walk(node))
    reads = [name for name in code.reads if name in inside and name.id in code.variables]
    for one, other in itertools.combinations(dict.fromkeys(name.id for name in reads), 2):
        partner = {one: other, other: one}
        changes: dict[Any, Any] = {
            name: expression(partner[name.id]) for name in reads if name.id in partner
        }
        yield Edit("Have two names changed places there?", changes)
