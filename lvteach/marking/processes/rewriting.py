"""Rewrite a student's code, so that a line that fails only on this computer costs nothing."""

import ast
import builtins
import os
import re
import sys
from collections import Counter
from importlib.machinery import FileFinder, SourceFileLoader
from types import CodeType
from typing import Any

from lvteach.marking.processes.faults import faults
from lvteach.sets import code_names

# The student's statement takes the place of `pass`.
GUARD = """
try:
    pass
except _lvlib_faults.{forgiven}:
    if _lvlib_faults.pass_over(harmless={harmless}):
        {targets}_lvlib_faults.stand_in()
"""
_ABOUT_THE_COMPUTER = re.compile(r"\b(os|sys|platform)\.|\.(exists|is_file|is_dir)\(|__version__")


class Forgiver(ast.NodeTransformer):
    """Guards every statement of a cell, and within its functions and loops a cautious few."""

    def __init__(self) -> None:
        self.reads: Counter[str] | None = (
            None  # of each name, in the function that is being visited
        )

    def visit_Module(self, node: ast.Module) -> ast.Module:
        # IPython shows a last expression only if it stands bare. Nothing follows it to be lost.
        last = [node.body.pop()] if node.body and isinstance(node.body[-1], ast.Expr) else []
        node.body = self._each_guarded(node.body) + [self.generic_visit(each) for each in last]
        return ast.fix_missing_locations(node)

    def _each_guarded(self, statements: list[ast.stmt]) -> list[Any]:
        guarded: list[Any] = []
        for statement in statements:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                guarded += self.visit(statement)
                continue
            if isinstance(statement, ast.If):
                statement.body = self._each_guarded(statement.body)
                statement.orelse = self._each_guarded(statement.orelse)
            elif isinstance(statement, ast.Expr | ast.Assign):
                self.generic_visit(statement)  # its parts only, or it would be guarded twice
            else:
                statement = self.visit(statement)
            guarded.append(_guard(statement, "anything"))
        return guarded

    def visit_Import(self, node: ast.Import) -> list[ast.stmt]:
        singles = [ast.Import([alias]) for alias in node.names]
        return [_guard(ast.copy_location(one, node), "anything") for one in singles]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        if node.module == "__future__":
            return [node]
        singles = [ast.ImportFrom(node.module, [alias], node.level) for alias in node.names]
        return [_guard(ast.copy_location(one, node), "anything") for one in singles]

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        """A call whose value is not used, such as os.chdir(...) or plt.savefig(...)."""
        self.generic_visit(node)
        return _guard(node, "this_computer") if isinstance(node.value, ast.Call) else node

    def visit_Assign(self, node: ast.Assign) -> ast.stmt:
        self.generic_visit(node)
        return _guard(node, "this_computer" if self._is_an_aside(node) else "no_package")

    def visit_With(self, node: ast.With) -> ast.stmt:
        self.generic_visit(node)
        return _guard(node, "this_computer") if self._is_an_aside(node) else node

    def visit_Assert(self, node: ast.Assert) -> ast.stmt:
        """One about their own folders or versions says nothing of the answer."""
        if _ABOUT_THE_COMPUTER.search(ast.unparse(node.test)):
            return ast.copy_location(ast.Pass(), node)
        return node

    def _is_an_aside(self, statement: ast.stmt) -> bool:
        """Whether it only sets names that the rest of its function never reads."""
        names, own_reads = code_names.bound_by(statement), _reads(statement)
        returns = any(isinstance(node, ast.Return) for node in ast.walk(statement))
        if self.reads is None or returns or not names:
            return False
        return all(self.reads[name] <= own_reads[name] for name in names)

    def visit_Try(self, node: ast.Try) -> ast.AST:
        """The student has made their own plans for a failure in its body."""
        if not node.handlers:
            return self.generic_visit(node)
        for handler in node.handlers:
            self.generic_visit(handler)
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        """A decorator may be a compiler, such as numba's, which would not accept our guards."""
        if not node.decorator_list:
            outer, self.reads = self.reads, _reads(node)
            self.generic_visit(node)
            self.reads = outer
        return node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        """In f"{folder}/counts.csv", the second part only looks like a whole path."""
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        """And so in folder + "/counts.csv"."""
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.Constant:
        """C:/Users/ann/counts.csv means the counts.csv in this folder, if there is only that."""
        if isinstance(node.value, str) and not os.path.exists(node.value):  # noqa: PTH110
            name = re.split(r"[/\\]", node.value)[-1]
            if os.path.isfile(name):  # noqa: PTH113 (unlike Path's, these never raise)
                node.value = name
        return node


def _reads(code: ast.AST) -> Counter[str]:
    names = [node for node in ast.walk(code) if isinstance(node, ast.Name)]
    return Counter(name.id for name in names if isinstance(name.ctx, ast.Load))


def _guard(statement: ast.stmt, forgiven: str) -> ast.stmt:
    names = code_names.bound_by(statement)
    # `from package import *` defines names that we cannot know, so it may well be needed.
    harmless = isinstance(statement, ast.Import | ast.ImportFrom) and "*" not in names
    targets = "".join(f"{name} = " for name in sorted(names - {"*"}))
    source = GUARD.format(forgiven=forgiven, harmless=harmless, targets=targets)
    guard: Any = ast.parse(source).body[0]
    for node in ast.walk(guard):
        ast.copy_location(node, statement)
    guard.body = [statement]
    return guard


def without_newer_prints(source: str) -> str:
    """Python 3.12 allows print(f"{rates["a"]}"), which would spoil the whole cell in 3.11."""

    def readable(line: re.Match[str]) -> str:
        return line[0] if code_names.parse(line[2]) else f"{line[1]}pass"

    if sys.version_info >= (3, 12) or code_names.parse(source):
        return source
    return re.sub(r"""(?m)^([ \t]*)(print\(.*\bf["'].*\{.*["'\\].*\}.*\))$""", readable, source)


def compile_file(content: bytes, path: str) -> CodeType:
    tree = ast.parse(content + b"\npass", path)  # so that its own last statement is guarded too
    return compile(Forgiver().visit(tree), path, "exec", dont_inherit=True)


class _ForgivingLoader(SourceFileLoader):
    def source_to_code(self, data: Any, path: Any, *_: Any, **__: Any) -> Any:  # type: ignore[override]
        return compile_file(data, path)


def install(folder: str) -> None:
    """Let rewritten code run, and rewrite any module that is imported from the folder."""
    vars(builtins)["_lvlib_faults"] = faults
    sys.path_importer_cache[folder] = FileFinder(folder, (_ForgivingLoader, [".py"]))
