"""Slips in whole lines: in or out of a loop, in the wrong order, or not storing their result."""

import ast
import copy
from collections.abc import Iterator
from typing import Any

from lvlib.course.diagnosis.edits.base import Code, Edit, name_of, rewrite

Loop = ast.For | ast.While
INSIDE = "That is inside the loop, so it runs on every turn. Should it? Check its indentation."
RETURNS_EARLY = "That is inside the loop, and `return` ends the function at once. Is it too soon?"
OUTSIDE = "That is outside the loop, so it runs only once. Should it run on every turn?"


def out_of_a_block(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.If) and len(node.body) > 1 and not node.orelse:
        question = "That is indented under the `if`, so it does not always run. Should it?"
        yield _moved(node.body[-1], question, {node: [_with(node, node.body[:-1]), node.body[-1]]})
    if not isinstance(node, Loop):
        return
    for place, line in enumerate(node.body):
        before, after = node.body[:place], node.body[place + 1 :]
        question = RETURNS_EARLY if isinstance(line, ast.Return) else INSIDE
        if before:
            yield _moved(line, question, {node: [_with(node, before), line, *after]})
        if isinstance(line, ast.Assign) and after:
            yield _moved(line, question, {node: [line, _with(node, before + after)]})
        if isinstance(line, ast.If) and line.orelse and isinstance(line.orelse[-1], ast.Return):
            ending = line.orelse[-1]
            yield _moved(
                ending, RETURNS_EARLY, {node: [node, copy.copy(ending)], ending: ast.Pass()}
            )


def into_a_loop(code: Code, node: ast.AST) -> Iterator[Edit]:
    if not isinstance(node, Loop):
        return
    above, below = _neighbours(code, node)
    for count in range(1, len(below) + 1):
        if isinstance(below[count - 1], ast.Return):
            break
        longer = _with(node, node.body + [copy.copy(line) for line in below[:count]])
        yield _moved(below[0], OUTSIDE, {node: longer} | {line: [] for line in below[:count]})
    for line in reversed(above):
        if isinstance(line, ast.Assign):
            yield _moved(line, OUTSIDE, {node: _with(node, [line, *node.body])})


def assignments(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.AugAssign):
        question = "That builds on the old value. Should it replace it?"
        yield Edit(question, {node: ast.Assign([node.target], node.value)}, "=")
        if isinstance(node.target, ast.Name):
            question = "That changes the array in place, so it keeps its type, and other names for "
            question += "it change too. Do you need a new array?"
            total = ast.BinOp(ast.Name(node.target.id, ast.Load()), node.op, node.value)
            yield Edit(question, {node: ast.Assign([node.target], total)}, "new")
    elif isinstance(node, ast.Assign) and len(node.targets) > 1:
        question = "Both names there stand for one and the same thing. Does each need its own?"
        yield Edit(question, {node: [ast.Assign([one], node.value) for one in node.targets]})
    elif isinstance(node, ast.Assign):
        yield from _one_assignment(code, node)
    elif isinstance(node, ast.Expr):
        inside = set(ast.walk(node))
        names = [name.id for name in code.reads if name in inside and name.id in code.variables]
        question = "That works out a new value, but does not keep it. Is an `=` missing?"
        for name in names[:1]:
            yield Edit(question, {node: ast.Assign([ast.Name(name, ast.Store())], node.value)}, "=")


def _one_assignment(code: Code, node: ast.Assign) -> Iterator[Edit]:
    (target,) = node.targets
    if {name_of(part) for part in ast.walk(target) if isinstance(part, ast.Name)} & {
        *code.arguments
    }:
        question = (
            "That overwrites an argument, so the value that was handed in is lost. Should it?"
        )
        yield Edit(question, {node: ast.Pass()}, "argument")
    if isinstance(node.value, ast.Name) and isinstance(target, ast.Name):
        question = "That gives a second name to the same list or array. Do you need a copy?"
        twin = ast.parse(f"{target.id} = _np.array({node.value.id}, dtype=float)").body
        yield Edit(question, {node: twin}, "copy")
    in_a_loop = any(isinstance(outer, Loop) for outer in code.ancestors(node))
    if in_a_loop and isinstance(target, ast.Name | ast.Subscript):
        question = "That replaces the old value on every turn of the loop. Should it build on it?"
        yield Edit(question, {node: ast.AugAssign(target, ast.Add(), node.value)}, "+=")


def unpacking(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.Assign) and isinstance(node.value, ast.Call):
        question = "That call returns several things. Do you want them all, or only the first?"
        if name_of(node.value) in ("find_peaks", "eig", "where", "nonzero"):
            yield rewrite(node.value, f"{ast.unparse(node.value)}[0]", question, "first")


def overwriting(code: Code, node: ast.AST) -> Iterator[Edit]:
    """Give a result a new name, for the next few lines, so that later ones see the old value."""
    if not isinstance(node, ast.Assign) or not isinstance(target := node.targets[0], ast.Name):
        return
    if not any(name_of(part) == target.id for part in ast.walk(node.value)):
        return
    question = "That overwrites a value that a later line still needs. Should it have a new name?"
    changes: dict[ast.AST, ast.AST] = {target: ast.Name("_new", ast.Store())}
    for line in _neighbours(code, node)[1][:3]:
        inside = set(ast.walk(line))
        if reads := [name for name in code.reads if name in inside and name.id == target.id]:
            changes = changes | dict.fromkeys(reads, ast.Name("_new", ast.Load()))
            yield Edit(question, changes, lines=(node.lineno,))


def order(code: Code, node: ast.AST) -> Iterator[Edit]:
    if not isinstance(node, ast.stmt) or isinstance(node, ast.FunctionDef):
        return
    for after in _neighbours(code, node)[1][:1]:
        if isinstance(node, ast.Assign) and isinstance(after, ast.Assign):
            question = "The second line uses a value that the first has just changed. Should it?"
            targets = ast.Tuple([node.targets[0], after.targets[0]], ast.Store())
            at_once = ast.Assign([targets], ast.Tuple([node.value, after.value], ast.Load()))
            yield Edit(question, {node: at_once, after: []})
        if not isinstance(after, ast.Return):
            swapped = {node: copy.copy(after), after: copy.copy(node)}
            yield Edit("Are those two steps in the right order?", swapped)


def needless(code: Code, node: ast.AST) -> Iterator[Edit]:
    if isinstance(node, ast.Assign | ast.AugAssign | ast.If | ast.Break):
        yield Edit("Is that step needed? Work out what it does in this case.", {node: ast.Pass()})


def _neighbours(code: Code, line: ast.stmt) -> tuple[list[ast.stmt], list[ast.stmt]]:
    """The lines of the same block that come before this one, and those that come after it."""
    parent = code.parent[line]
    for block in (getattr(parent, "body", []), getattr(parent, "orelse", [])):
        if line in block:
            return block[: block.index(line)], block[block.index(line) + 1 :]
    return [], []


def _with(block: Loop | ast.If, body: list[ast.stmt]) -> ast.stmt:
    twin = copy.copy(block)
    twin.body = body
    return twin


def _moved(line: ast.stmt, question: str, changes: dict[Any, Any]) -> Edit:
    return Edit(question, changes, lines=(line.lineno,))
