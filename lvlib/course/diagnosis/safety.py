"""What code may be edited and run: only that which does nothing but calculate and draw."""

import ast
import builtins
import dataclasses
import math
import re
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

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
LARGEST_ARRAY = 1_000_000


def is_harmless_code(statement: ast.stmt) -> bool:
    return all(map(_is_harmless_step, ast.walk(statement)))


def is_forbidden_builtin(name: str) -> bool:
    return hasattr(builtins, name) and not BUILTINS.fullmatch(name)


def is_harmless_library(value: Any) -> bool:
    if isinstance(value, ModuleType):
        return _is_harmless(value.__name__)
    if not isinstance(value, type | FunctionType | np.ufunc | type(math.log) | type(np.sum)):
        return False
    library = (getattr(value, "__module__", None) or "numpy").partition(".")[0]
    return _is_harmless(f"{library}.{value.__name__}")


def is_plain_data(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return len(value) < 10_000 and all(map(is_plain_data, value))
    if isinstance(value, dict):
        return is_plain_data(list(value.items()))
    if dataclasses.is_dataclass(value) and type(value).__module__.startswith("lvlib."):
        return is_plain_data(vars(value))
    if type(value) is np.ndarray:
        return value.dtype.kind != "O" and value.size <= LARGEST_ARRAY
    return value is None or isinstance(value, int | float | complex | str | np.number | np.bool_)


def _is_harmless_step(node: ast.AST) -> bool:
    if isinstance(node, ast.Import):
        return all(_is_harmless(alias.name) for alias in node.names)
    if isinstance(node, ast.ImportFrom):
        return all(_is_harmless(f"{node.module}.{alias.name}") for alias in node.names)
    if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
        return not OUT_OF_BOUNDS.fullmatch(node.attr)
    return not isinstance(node, ast.Attribute) or node.attr in EVENT_SETTINGS


def _is_harmless(dotted_name: str) -> bool:
    library, *parts = dotted_name.split(".")
    return library in LIBRARIES and not any(OUT_OF_BOUNDS.fullmatch(part) for part in parts)
