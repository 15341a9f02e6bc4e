"""Rewrite a student's code, so that a line that fails only on this computer costs nothing.

A statement that fails is passed over. If a missing package was the cause, whatever the statement
would have defined becomes a stand-in, which fails when it is used. So the tests decide whether the
line mattered, and we learn which packages an answer really needs.
"""

import ast
import builtins
import os
import re
import sys
from importlib.machinery import FileFinder, SourceFileLoader
from typing import Any, NoReturn

from lvteach.sets import code_names

GUARD = """
try:
    pass
except _lvlib_faults.{forgiven}:
    if _lvlib_faults.pass_over(harmless={harmless}):
        {targets}_lvlib_faults.stand_in()
"""
_ABSOLUTE_PATH = re.compile(r"(?:[A-Za-z]:|~|\.\.)?[/\\](?:.*[/\\])?([^/\\]+)")


class Faults:
    """What has been passed over in the cell that is running. The rewritten code calls this."""

    anything = (Exception, SystemExit)
    this_computer = (ImportError, OSError)

    def __init__(self) -> None:
        self.errors: list[BaseException] = []
        self.missing: set[str] = set()  # packages that were used, and not merely imported

    def pass_over(self, *, harmless: bool) -> bool:
        """Note the error that is being handled. True if it is for want of a package."""
        error = sys.exception()
        assert error
        if isinstance(error, AssertionError | ArithmeticError | NotImplementedError):
            raise error  # these stopped the cell on the student's computer too
        package = missing_package(error)
        if not (package and harmless):
            self.note(error)
        return bool(package)

    def note(self, error: BaseException) -> None:
        self.errors = self.errors or [error]
        if package := missing_package(error):
            self.missing.add(package)

    def stand_in(self) -> "StandIn":
        return StandIn(missing_package(sys.exception()))


faults = Faults()


class StandIn:
    def __init__(self, package: str) -> None:
        self._package = package

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):  # Python and its tools look for these on any object
            raise AttributeError(name)
        self._fail()

    def _fail(self, *_: Any, **__: Any) -> NoReturn:
        faults.missing.add(self._package)
        raise ModuleNotFoundError(f"No module named '{self._package}'", name=self._package)

    __call__ = __getitem__ = __setitem__ = __iter__ = __len__ = __bool__ = __format__ = _fail
    __float__ = __index__ = __neg__ = __abs__ = __round__ = __str__ = __enter__ = __exit__ = _fail
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __pow__ = __rpow__ = _fail
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __matmul__ = __rmatmul__ = _fail
    __truediv__ = __rtruediv__ = __mro_entries__ = _fail
    __hash__ = object.__hash__


def missing_package(error: BaseException | None) -> str:
    name = error.name if isinstance(error, ModuleNotFoundError) else None
    return name if name and name.isidentifier() else ""


class Forgiver(ast.NodeTransformer):
    """Guards every statement of a cell; and within its blocks, imports and calls of no value."""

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
            names = code_names.bound_by(statement)
            if isinstance(statement, ast.If):
                statement.body = self._each_guarded(statement.body)
                statement.orelse = self._each_guarded(statement.orelse)
            elif isinstance(statement, ast.Expr):
                self.generic_visit(statement)
            else:
                self.visit(statement)
            guarded.append(_guard(statement, "anything", names))
        return guarded

    def visit_Import(self, node: ast.Import) -> list[ast.stmt]:
        singles = [ast.copy_location(ast.Import([alias]), node) for alias in node.names]
        return [_guard(one, "anything", code_names.bound_by(one)) for one in singles]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        if node.module == "__future__":
            return [node]
        singles = [ast.ImportFrom(node.module, [alias], node.level) for alias in node.names]
        singles = [ast.copy_location(one, node) for one in singles]
        return [_guard(one, "anything", code_names.bound_by(one)) for one in singles]

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        self.generic_visit(node)
        return _guard(node, "this_computer", set()) if isinstance(node.value, ast.Call) else node

    def visit_Try(self, node: ast.Try) -> ast.AST:
        """The student has made their own plans for a failure."""
        return node if node.handlers else self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        """A decorator may be a compiler, such as numba's, which would not accept our guards."""
        return node if node.decorator_list else self.generic_visit(node)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        """In f"{folder}/counts.csv", the second part only looks like a whole path."""
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        """And so in folder + "/counts.csv"."""
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.Constant:
        """C:/Users/ann/counts.csv means the counts.csv in this folder, if there is one."""
        path = _ABSOLUTE_PATH.fullmatch(node.value) if isinstance(node.value, str) else None
        if path and os.path.isfile(path[1]):  # noqa: PTH113 (unlike Path's, it never raises)
            node.value = path[1]
        return node


def _guard(statement: ast.stmt, forgiven: str, names: set[str]) -> ast.stmt:
    # `from package import *` defines names that we cannot know, so it may well be needed.
    harmless = isinstance(statement, ast.Import | ast.ImportFrom) and "*" not in names
    targets = "".join(f"{name} = " for name in sorted(names - {"*"}))
    source = GUARD.format(forgiven=forgiven, harmless=harmless, targets=targets)
    guard: Any = ast.parse(source).body[0]
    for node in ast.walk(guard):
        ast.copy_location(node, statement)
    guard.body = [statement]
    return guard


class _ForgivingLoader(SourceFileLoader):
    def source_to_code(self, data: Any, path: Any, *_: Any, **__: Any) -> Any:  # type: ignore[override]
        tree = ast.parse(data + b"\npass", path)  # so that its own last statement is guarded too
        return compile(Forgiver().visit(tree), path, "exec", dont_inherit=True)


def install(folder: str) -> None:
    """Let rewritten code run, and rewrite any module that is imported from the folder."""
    vars(builtins)["_lvlib_faults"] = faults
    sys.path_importer_cache[folder] = FileFinder(folder, (_ForgivingLoader, [".py"]))
