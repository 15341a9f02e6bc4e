"""Copies of a student's function that can be edited and run without touching anything of theirs.

The edited code is ours, so only code that does nothing but calculate and draw is copied.
"""

import ast
import builtins
import copy
import dataclasses
import dis
import math
import re
from collections.abc import Callable, Iterator, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from lvlib.course.diagnosis import reading
from lvlib.course.diagnosis.edits.base import name_of

# Each node that an edit replaces, and its replacement. Statements may be replaced by a list.
Changes = Mapping[Any, Any]

LIBRARIES = {"numpy", "scipy", "matplotlib", "lvlib", "math", "cmath", "statistics"}
LIBRARIES |= {"dataclasses", "functools", "itertools"}
BUILTINS = re.compile(
    r"abs|all|any|bool|complex|dict|divmod|enumerate|filter|float|int|isinstance|iter|len|list|map"
    r"|max|min|next|pow|print|range|reversed|round|set|slice|sorted|str|sum|super|tuple|type|zip"
    r"|Exception|\w+Error"
)
# The parts of those libraries that reach files, the screen, the system or lasting settings.
OUT_OF_BOUNDS = re.compile(
    r"_.*|(save|load|read|write|dump|print_|open|rc|check|explore).*|.*(file|txt|path|memmap).*"
    r"|io|os|sys|lib|ctypes.*|f2py|test|datasets|DataSource|fromregex|imsave|imread|mm(read|write)"
    r"|style|use|switch_backend|ion|ioff|xkcd|set_cmap|pause|ginput|waitforbuttonpress|animation"
    r"|seed|seterr|set_printoptions|quiz|hint|progress|review|course|widgets|subprocess|cbook",
    re.IGNORECASE,
)
EVENT_SETTINGS = ("terminal", "direction")  # of solve_ivp's events: all that may be set on a thing
GUARDED = ("arange", "linspace", "meshgrid", "polyfit", "lstsq")
LARGEST_ARRAY = 1_000_000


class CannotCopy(Exception):
    """The answer's source is lost, or it reaches beyond calculating and drawing."""


class Sandbox:
    def __init__(self, answer: Any) -> None:
        function = reading.function_of(answer)
        if function is None:
            raise CannotCopy
        self._filename, self._notebook = function.__code__.co_filename, function.__globals__
        self.text, self._cell = reading.cell_of(function)
        # The answer and the helpers in its cell may be edited. Other cells' helpers are only used.
        self.tree = ast.parse("")
        self._helpers: dict[str, FunctionType] = {}
        self._libraries: dict[str, Any] = {}
        self._data: dict[str, Any] = {}
        self._name = answer.__name__ if answer.__name__.isidentifier() else "answer"
        self._taken: set[str] = set()
        self._take(self._name, answer)
        if not self.tree.body:
            raise CannotCopy

    def edited(self, changes: Changes) -> Any:
        """A new answer, with these changes, and with its own copy of every variable."""
        space = {"__name__": "__main__", "_guarded": _guarded, "_np": np, **self._libraries}
        space |= copy.deepcopy(self._data)
        for name, helper in self._helpers.items():
            twin = FunctionType(helper.__code__, space, name, copy.deepcopy(helper.__defaults__))
            vars(twin).update(vars(helper))
            space[name] = twin
        tree = ast.fix_missing_locations(_rebuilt(self.tree, changes))
        exec(compile(tree, "<edited>", "exec"), space)
        return space[self._name]

    def _take(self, name: str, value: Any) -> None:
        """Take in something that the answer refers to, and whatever that refers to in turn."""
        if name in self._taken:
            return
        self._taken.add(name)
        function = reading.function_of(value)
        if _is_plain_data(value):
            self._data[name] = value
        elif function and function.__globals__ is self._notebook:
            self._take_code(name, value, function)
        elif _is_harmless_library(value):
            self._libraries[name] = value
        else:
            raise CannotCopy

    def _take_code(self, name: str, value: Any, function: FunctionType) -> None:
        code = function.__code__
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        visible = self._notebook | {inner: cell.cell_contents for inner, cell in cells}
        if code.co_filename == self._filename:
            statement = self._statement(name, value, function)
            code = compile(ast.Module([statement], []), "<copied>", "exec")
        elif value is function and _is_plain_data(function.__defaults__) and not code.co_freevars:
            statement, self._helpers[name] = None, function
        else:
            raise CannotCopy
        for used in _names_from_outside(code):
            if used in ("__name__", "__annotations__"):  # every class reads these
                continue
            if used in visible:
                self._take(used, visible[used])
            elif hasattr(builtins, used) and not BUILTINS.fullmatch(used):
                raise CannotCopy
        if statement:
            self.tree.body.append(statement)

    def _statement(self, name: str, value: Any, function: FunctionType) -> ast.stmt:
        found = reading.definition(function, self._cell)
        if isinstance(found, ast.Lambda):
            binding = ast.copy_location(ast.Assign([ast.Name(name, ast.Store())], found), found)
            return ast.fix_missing_locations(binding)
        if found is None or value.__name__ != name:
            raise CannotCopy
        if not isinstance(value, type):
            return found
        for node in ast.walk(self._cell):
            if isinstance(node, ast.ClassDef) and found in node.body:
                return node
        raise CannotCopy


def _names_from_outside(code: CodeType) -> Iterator[str]:
    """The global names that code reads. It is refused if it imports or uses anything unsafe."""
    for step in dis.get_instructions(code):
        if _is_unsafe(step):
            raise CannotCopy
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield step.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_from_outside(constant)


def _is_unsafe(step: dis.Instruction) -> bool:
    if step.opname == "IMPORT_NAME":
        return not _is_harmless(step.argval)
    if step.opname in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM"):
        return bool(OUT_OF_BOUNDS.fullmatch(step.argval))
    return step.opname in ("STORE_ATTR", "DELETE_ATTR") and step.argval not in EVENT_SETTINGS


def _is_harmless(dotted_name: str) -> bool:
    library, *parts = dotted_name.split(".")
    return library in LIBRARIES and not any(OUT_OF_BOUNDS.fullmatch(part) for part in parts)


def _is_harmless_library(value: Any) -> bool:
    if isinstance(value, ModuleType):
        return _is_harmless(value.__name__)
    if not isinstance(value, type | FunctionType | np.ufunc | type(math.log) | type(np.sum)):
        return False
    library = (getattr(value, "__module__", None) or "numpy").partition(".")[0]
    return _is_harmless(f"{library}.{value.__name__}")


def _is_plain_data(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return len(value) < 10_000 and all(map(_is_plain_data, value))
    if isinstance(value, dict):
        return _is_plain_data(list(value.items()))
    if dataclasses.is_dataclass(value) and type(value).__module__.startswith("lvlib."):
        return _is_plain_data(vars(value))
    if type(value) is np.ndarray:
        return value.dtype.kind != "O" and value.size <= LARGEST_ARRAY
    return value is None or isinstance(value, int | float | complex | str | np.number | np.bool_)


def _rebuilt(node: Any, changes: Changes) -> Any:
    """A copy of a tree with the changes made. A replacement may hold the node that it replaces."""
    if isinstance(node, list):
        parts = [_rebuilt(item, changes) for item in node]
        return [item for part in parts for item in (part if isinstance(part, list) else [part])]
    if not isinstance(node, ast.AST):
        return node
    if node in changes:
        return _rebuilt(
            changes[node], {old: new for old, new in changes.items() if old is not node}
        )
    twin: Any = type(node)(
        **{field: _rebuilt(old, changes) for field, old in ast.iter_fields(node)}
    )
    if isinstance(twin, ast.Call) and name_of(twin) in GUARDED:
        return ast.Call(ast.Name("_guarded", ast.Load()), [twin.func, *twin.args], twin.keywords)
    return twin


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
    if count > LARGEST_ARRAY:
        raise MemoryError  # one NumPy call cannot be interrupted
    return make(*arguments, **options)
