"""An edit, and the code that it is made to."""

import ast
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

# Calls and options that change only how a result looks, and so are not worth editing.
FOR_SHOW = {"print", "set", "legend", "set_xlabel", "set_ylabel", "xlabel", "ylabel", "title"}
FOR_SHOW |= {"color", "alpha", "linewidth", "lw", "markersize", "label", "set_title", "grid"}


@dataclass(frozen=True)
class Edit:
    question: str  # what the student is asked, if this edit cures their function
    changes: Mapping[Any, Any]  # each old node, and the node or statements that replace it
    # A slip is often made twice, so edits with the same question and kind are also tried together.
    kind: Hashable = None
    slow: bool = False  # whether it asks for much more work than the student's own code did
    doubtful: bool = False  # if so, it counts only if its `nudged` form fails
    may_only_compensate: bool = False  # for a fault in an earlier line
    lines: tuple[int, ...] = ()  # where to look, if not at the nodes that change

    def nudged(self) -> Mapping[Any, Any]:
        """The changes, made a quarter too large. If these pass too, nothing has been shown."""
        nudge = ast.Name("_nudged", ast.Load())
        return {
            old: ast.Call(nudge, [new], []) if isinstance(new, ast.expr) else new
            for old, new in self.changes.items()
        }


def rewrite(node: ast.AST, text: str, question: str, kind: Hashable = None) -> Edit:
    """The edit that puts this text in place of an expression. In it, `_np` is NumPy."""
    return Edit(question, {node: expression(text)}, kind)


def expression(text: str) -> ast.expr:
    return ast.parse(f"({text})", mode="eval").body


def name_of(node: ast.AST) -> str:
    """The "log" of `log`, `np.log` and `np.log(2)`."""
    node = node.func if isinstance(node, ast.Call) else node
    return getattr(node, "attr", None) or getattr(node, "id", "")


def number_in(node: ast.AST) -> float | None:
    value = node.value if isinstance(node, ast.Constant) else None
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


class Code:
    """A student's definitions, with what the edits need to know of them."""

    def __init__(self, tree: ast.Module, text: str) -> None:
        self.text, self.answer = text, tree.body[-1]
        self.parent = {
            child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)
        }
        self.nodes = list(_worth_editing(tree))
        names = [node for node in self.nodes if isinstance(node, ast.Name)]
        self.reads = [name for name in names if isinstance(name.ctx, ast.Load)]
        arguments = [node.arg for node in self.nodes if isinstance(node, ast.arg)]
        assigned = [name.id for name in names if isinstance(name.ctx, ast.Store)]
        self.arguments = list(dict.fromkeys(arguments))
        self.variables = [name for name in dict.fromkeys(arguments + assigned) if name != "ax"]
        self.unused = [name for name in self.variables if name not in map(name_of, self.reads)]

    def is_value(self, node: ast.AST) -> bool:
        """Whether a node stands for a value: not the `np` or the `np.log` of `np.log(x)`."""
        if not isinstance(node, ast.expr) or isinstance(node, ast.Slice | ast.Starred):
            return False
        if isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
            return False
        if isinstance(node, ast.Constant) and number_in(node) is None:
            return False
        parent = self.parent[node]
        if isinstance(parent, ast.Attribute) and name_of(node) in ("np", "math", "lv", "plt", "ax"):
            return False
        return not isinstance(parent, ast.Expr) and node is not getattr(parent, "func", None)

    def is_in_a_condition(self, node: ast.AST) -> bool:
        chain = [node, *self.ancestors(node)]
        return any(getattr(outer, "test", None) is inner for inner, outer in pairwise(chain))

    def ancestors(self, node: ast.AST) -> Iterator[ast.AST]:
        while node in self.parent:
            node = self.parent[node]
            yield node


def _worth_editing(node: ast.AST) -> Iterator[ast.AST]:
    """Every node, in the order in which it is written."""
    for child in ast.iter_child_nodes(node):
        called = name_of(child) if isinstance(child, ast.Call) else ""
        option = child.arg if isinstance(child, ast.keyword) else ""
        if not {called, option} & FOR_SHOW and not isinstance(child, ast.JoinedStr):
            yield child
            yield from _worth_editing(child)
