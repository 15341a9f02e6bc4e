"""A method that is sound, but too rough: loose tolerances, few points, or a short search."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from lvlib.course.diagnosis.edits.base import Code, Edit, name_of, number_in

SOLVERS = ("solve_ivp", "odeint")
LOOSE = (
    "Your method is sound, but the solver's tolerances are too loose. Tighten `rtol` and `atol`."
)
SPARSE = (
    "Your method is sound, but the solver's own steps are far apart. Ask for more with `t_eval`."
)
SMALL = "A number there is too small. Does it give enough points or rounds, and reach far enough?"
COARSE = "A number there is too large. Is it a step or a tolerance that should be finer?"


def tolerances(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.Call) and name_of(node) in SOLVERS:
        yield Edit(LOOSE, {node: _tight(node)}, "solver", slow=True)
        options = {keyword.arg for keyword in node.keywords}
        if name_of(node) == "solve_ivp" and not options & {"t_eval", "dense_output"}:
            question = SPARSE if "rtol" in options else f"{SPARSE} Set `rtol` and `atol` too."
            yield Edit(question, {node: _tight(node, max_step=0.02)}, slow=True)


def settings(code: Code, node: ast.AST) -> Iterator[Edit]:
    """Numbers that say how finely to work, such as those of `linspace`, or `step = 0.1`."""
    value = number_in(node)
    if not value or not _is_setting(code, node):
        return
    question, factors = (SMALL, (10, 200)) if value >= 2 else (COARSE, (0.1, 0.005))
    solvers = [
        call for call in code.nodes if isinstance(call, ast.Call) and name_of(call) in SOLVERS
    ]
    for edit in _rescaled([node], value, question, factors):
        yield edit
        if solvers:
            changes = {**edit.changes, **{call: _tight(call) for call in solvers}}
            both = f"{question} The solver needs a tighter `rtol` and `atol` as well."
            yield replace(edit, question=both, changes=changes, kind=None)


def other_limits(code: Code, node: ast.AST) -> Iterator[Edit]:
    """Any other number that may end a search or a run too soon, as in `high = 10 * low`."""
    value = number_in(node) or 0
    is_a_power = isinstance(getattr(code.parent[node], "op", None), ast.Pow)
    if value < 2 or is_a_power or _is_setting(code, node):
        return
    # The end of a run is often typed twice, in the span and in the times.
    repeats = [other for other in code.nodes if number_in(other) == value]
    if value < 5 or node is repeats[0]:
        yield from _rescaled(repeats if value >= 5 else [node], value, SMALL, (10, 200))


def _rescaled(
    nodes: list[ast.AST], value: float, question: str, factors: tuple[float, float]
) -> Iterator[Edit]:
    for factor in factors:
        # As a float, a vast number can still end a search, but cannot be a list's length.
        other = value * factor if value * factor <= 10**6 else float(value * factor)
        yield Edit(question, dict.fromkeys(nodes, ast.Constant(other)), factor, slow=True)


def _is_setting(code: Code, node: ast.AST) -> bool:
    parent = code.parent[node]
    if isinstance(parent, ast.Call) and name_of(parent) in ("linspace", "arange", "range"):
        return node is parent.args[-1] if parent.args else False
    if isinstance(parent, ast.Compare):
        return isinstance(code.parent[parent], ast.While)
    if isinstance(parent, ast.keyword):
        return parent.arg in ("num", "t_end", "xtol", "max_step")
    if isinstance(parent, ast.Tuple) and len(parent.elts) <= 3:  # as in `t, step = 0, 0.1`
        parent = code.parent[parent]
    return isinstance(parent, ast.Assign)


def _tight(call: ast.Call, **more: float) -> ast.Call:
    options = {"rtol": 1e-9, "atol": 1e-11, **more}
    keywords = [keyword for keyword in call.keywords if keyword.arg not in options]
    keywords += [ast.keyword(name, ast.Constant(value)) for name, value in options.items()]
    return ast.Call(call.func, call.args, keywords)
