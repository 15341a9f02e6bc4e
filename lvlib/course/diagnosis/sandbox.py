"""Copies of a student's function, to be edited and run without touching anything of theirs."""

import ast
import copy
import math
from collections.abc import Callable, Mapping
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from lvlib.course.diagnosis import reading, safety
from lvlib.course.diagnosis.edits.base import Code, name_of

# Each node that an edit replaces, and its replacement. Statements may be replaced by a list.
Changes = Mapping[Any, Any]
GUARDED = ("arange", "linspace", "meshgrid", "polyfit", "lstsq")


class CannotCopy(Exception):
    """The answer's source is lost, or it reaches beyond calculating and drawing."""


class Sandbox:
    def __init__(self, answer: Any) -> None:
        function = reading.function_of(answer)
        if function is None:
            raise CannotCopy
        self._filename, self._notebook = function.__code__.co_filename, function.__globals__
        # The answer, which comes last, and the helpers in its cell may be edited.
        self.tree = ast.parse("")
        self._helpers: list[CodeType] = []  # from other cells, such as the set-up
        self._settings: dict[str, dict[str, Any]] = {}  # such as `event.terminal = True`
        self._libraries: dict[str, Any] = {"_guarded": _guarded, "_nudged": _nudged, "_np": np}
        self._data: dict[str, Any] = {"__name__": "__main__"}
        self._name = answer.__name__ if answer.__name__.isidentifier() else "answer"
        self._taken: set[str] = set()
        self._take(self._name, answer)
        if not self.tree.body:
            raise CannotCopy
        self.code = Code(self.tree, reading.cell_of(function)[0])
        self._copies: dict[ast.AST, ast.AST] = {}  # most of each edited tree is the same

    def edited(self, changes: Changes) -> Any:
        """A new answer, with these changes, and with its own copy of every variable."""
        space = self._libraries | copy.deepcopy(self._data)
        touched = {outer for node in changes for outer in (node, *self.code.ancestors(node))}
        tree = self._rebuilt(self.tree, changes, touched)
        for code in (*self._helpers, compile(tree, "<edited>", "exec")):
            exec(code, space)
        for name, settings in self._settings.items():
            vars(space[name]).update(settings)
        return space[self._name]

    def _rebuilt(self, node: Any, changes: Changes, touched: set[ast.AST]) -> Any:
        """A copy of a tree with the changes made. A replacement may hold the node it replaces."""
        if isinstance(node, list):
            parts = [self._rebuilt(item, changes, touched) for item in node]
            return [one for part in parts for one in (part if isinstance(part, list) else [part])]
        if not isinstance(node, ast.AST):
            return node
        if node in changes:
            others = {old: new for old, new in changes.items() if old is not node}
            return self._rebuilt(changes[node], others, touched)
        is_untouched = node in self.code.parent and node not in touched
        if is_untouched and node in self._copies:
            return self._copies[node]
        fields = {name: self._rebuilt(old, changes, touched) for name, old in ast.iter_fields(node)}
        twin: Any = type(node)(**fields)
        if isinstance(twin, ast.Call) and name_of(twin) in GUARDED:
            guard = ast.Name("_guarded", ast.Load(), lineno=1, col_offset=0)
            twin = ast.Call(guard, [twin.func, *twin.args], twin.keywords)
        twin.lineno, twin.col_offset = 1, 0  # `compile` needs some position
        if is_untouched:
            self._copies[node] = twin
        return twin

    def _take(self, name: str, value: Any) -> None:
        """Take in something that the answer refers to, and whatever that refers to in turn."""
        if name in self._taken:
            return
        self._taken.add(name)
        function = reading.function_of(value)
        if safety.is_plain_data(value):
            self._data[name] = value
        elif function and function.__globals__ is self._notebook:
            self._take_code(name, value, function)
        elif safety.is_harmless_library(value):
            self._libraries[name] = value
        else:
            raise CannotCopy

    def _take_code(self, name: str, value: Any, function: FunctionType) -> None:
        statement = _statement_that_makes(name, value, function)
        if not safety.is_harmless_code(statement):
            raise CannotCopy
        code = compile(ast.Module([statement], []), "<copied>", "exec")
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        visible = self._notebook | {inner: cell.cell_contents for inner, cell in cells}
        written = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
        for used in sorted(written & _names_that_are_not_local(code)):
            if used in visible:
                self._take(used, visible[used])
            elif safety.is_forbidden_builtin(used):
                raise CannotCopy
        if value is function:
            self._settings[name] = vars(function)
        if function.__code__.co_filename == self._filename:
            self.tree.body.append(statement)
        else:
            self._helpers.append(code)


def _statement_that_makes(name: str, value: Any, function: FunctionType) -> ast.stmt:
    _, cell = reading.cell_of(function)
    found = reading.definition(function, cell)
    if isinstance(found, ast.Lambda):
        binding = ast.copy_location(ast.Assign([ast.Name(name, ast.Store())], found), found)
        return ast.fix_missing_locations(binding)
    if found is None or value.__name__ != name:
        raise CannotCopy
    if value is function:
        return found
    for node in ast.walk(cell):
        if isinstance(value, type) and isinstance(node, ast.ClassDef) and found in node.body:
            return node
    raise CannotCopy


def _names_that_are_not_local(code: CodeType) -> set[str]:
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*map(_names_that_are_not_local, inner))


def _guarded(make: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Refuse what an edit can ask for by accident, and nothing else could stop or silence."""
    if make in (np.polyfit, np.linalg.lstsq):  # given a NaN, these complain straight to the screen
        with np.errstate(all="raise"):
            return make(*map(np.asarray_chkfinite, arguments[:2]), *arguments[2:], **options)
    if make is np.meshgrid:
        count = math.prod(np.size(side) for side in arguments)
    elif make is np.linspace:
        count = arguments[2] if len(arguments) > 2 else options.get("num", 50)
    else:
        start, stop, step = (0, *arguments, 1) if len(arguments) == 1 else (*arguments, 1)[:3]
        count = (stop - start) / options.get("step", step)
    if count > safety.LARGEST_ARRAY:
        raise MemoryError  # one NumPy call cannot be interrupted
    return make(*arguments, **options)


def _nudged(value: Any) -> Any:
    """About a quarter more. A whole number stays whole, as it may be a count or an index."""
    return value + value // 4 + 1 if isinstance(value, int | np.integer) else 1.25 * value
