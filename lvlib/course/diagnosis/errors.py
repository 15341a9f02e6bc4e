"""What an error proves about its cause, in plain words."""

import builtins
import dataclasses
import difflib
import inspect
import re
import traceback
from collections.abc import Iterable
from types import FrameType
from typing import Any

import numpy as np

from lvlib.course.wording import listed, quoted

# Names from paper or from other languages, which no likeness of spelling would find.
PYTHON_FOR = {"ln": "log", "infinity": "inf", "length": "len", "trapz": "trapezoid"}
PYTHON_FOR |= {"xlabel": "set_xlabel", "ylabel": "set_ylabel", "true": "True", "false": "False"}
IMPORTS = {name: f"import {name}" for name in ("math", "cmath", "random", "scipy", "numpy")}
IMPORTS |= {"np": "import numpy as np", "plt": "import matplotlib.pyplot as plt"}
IMPORTS |= {name: f"from scipy.integrate import {name}" for name in ("solve_ivp", "odeint", "quad")}
IMPORTS |= {
    name: f"from scipy.optimize import {name}" for name in ("brentq", "fsolve", "curve_fit")
}
IMPORTS |= {"find_peaks": "from scipy.signal import find_peaks"}

# Errors whose own words settle the cause, and the same in plain English.
TRANSLATIONS = {
    r"operand type\(s\) for \^|'bitwise_xor'": "In Python, `^` is not a power. That is `**`.",
    r"truth value of an array": (
        "One True or False is needed there, and it got a whole array. `if`, `and`, `or`, `min` "
        "and `max` take single values; arrays have `&`, `|`, `np.all` and `np.maximum`."
    ),
    r"arrays can be converted to Python scalars": (
        "A function for single numbers was handed a whole array. Those in `math` take one "
        "number; NumPy's take arrays."
    ),
    r"'(int|float|numpy\.\w+)' object is not callable": (
        "Brackets straight after a number or an array ask Python to call it, like a function. "
        "A product needs `*`, and an index needs square brackets."
    ),
    r"multiply sequence by non-int|concatenate (list|tuple)|operand type.*'(list|tuple)'": (
        "That is arithmetic on a list or tuple. Only a NumPy array works entry by entry."
    ),
    r"len\(\) of unsized|has no len|'(int|float|numpy\.\w+)' object is not (subscript|iter)": (
        "A list or an array is needed there, and it got a single number."
    ),
    r"list assignment index": "The list has no such place, and `=` cannot add one. `append` can.",
    r"'(builtin_function_or_)?method'|operand type.*'function'": (
        "A function is used there as if it were its result. Brackets after its name call it."
    ),
}


def cause(answer: Any, error: BaseException, line: str, frame: FrameType | None) -> str:
    """The cause, if the error and the variables on its line show one."""
    meanings = [plain for words, plain in TRANSLATIONS.items() if re.search(words, str(error))]
    found = _about_a_name(answer, error, line, frame) or _about_a_call(answer, error, line)
    return found or (meanings[0] if meanings else "")


def way_to_find_out(error: BaseException) -> str:
    if isinstance(error, ZeroDivisionError):
        return "What that line divides by is zero for this input. What should happen then?"
    if re.search("same first dimension|same size|same length|broadcast|did not match", str(error)):
        return "Two arrays that must match have different sizes. Trace where each gets its size."
    if re.search("cannot be interpreted as an integer|must be integers|only integers", str(error)):
        return "A count or an index must be a whole number, an `int`. Which value there is not?"
    if "must have different signs" in str(error):
        return (
            "`brentq` needs a function that is negative at one end and positive at the other, and "
            "here it is not. Are the ends wrong, or is there no root to find in this case?"
        )
    if "values to unpack" in str(error):
        return "There must be as many names on the left of `=` as there are values on the right."
    return "Print each part of that line, just above it, and see which is not as you expect."


def _about_a_name(answer: Any, error: BaseException, line: str, frame: FrameType | None) -> str:
    variables = {**frame.f_globals, **frame.f_locals} if frame else {}
    name = getattr(error, "name", None) or ""
    if isinstance(error, UnboundLocalError):
        outer = getattr(getattr(answer, "__code__", None), "co_varnames", ())
        is_inner = frame and frame.f_code is not getattr(answer, "__code__", frame.f_code)
        if is_inner and any(f"'{known}'" in str(error) for known in outer):
            return (
                "The inner function assigns to that name, which makes it a new variable there, and "
                "hides the outer one. Give the changed value a name of its own."
            )
        return "For this input, no line that gives that variable a value has run before this one."
    if isinstance(error, NameError):
        if hasattr(variables.get("self"), name) and "self" in variables:
            return f"Inside the class, that is `self.{name}`."
        if name in IMPORTS:
            return f"`{name}` has not been imported. Add `{IMPORTS[name]}` above your function."
        if len(name) > 1 and frame and set(name) <= set(frame.f_locals):
            return f"Python reads `{name}` as one name. A product needs `*` between its factors."
        if hasattr(np, in_numpy := PYTHON_FOR.get(name, name)) and len(name) > 1:
            return f"Nothing here is called `{name}`. NumPy has `np.{in_numpy}`."
        offer = _offer(name, [*variables, *vars(builtins)])
        return f"Nothing here is called `{name}`. " + (offer or "Where should it be defined?")
    if isinstance(error, AttributeError) and name and error.obj is not None:
        if isinstance(error.obj, list | tuple) and hasattr(np.ndarray, name):
            return f"A NumPy array has `.{name}`, but a {type(error.obj).__name__} does not."
        if offer := _offer(name, dir(error.obj)):
            return offer
        if dataclasses.is_dataclass(error.obj):
            fields = [f"`{field.name}`" for field in dataclasses.fields(error.obj)]
            return f"The values that it holds are {listed(fields)}."
    if "object is not callable" in str(error):
        for called in re.findall(r"(?<![\w.])(\w+)\(", line):
            if hasattr(builtins, called) and not callable(variables.get(called, len)):
                return f"A variable of yours called `{called}` hides Python's own. Rename it."
    if keyword := re.search(r"unexpected keyword argument '(\w+)'", str(error)):
        offer = _offer(keyword[1], _keywords_known_at(error))
        return f"That call has no option called `{keyword[1]}`. {offer}".strip()
    return ""


def _about_a_call(answer: Any, error: BaseException, line: str) -> str:
    if re.search(r"[<>=] ?[\w.]+ ?[&|]", line) and re.search("truth value|bitwise_", str(error)):
        return "Python does `&` and `|` before it compares. Put each comparison in brackets."
    takes_an_axis = re.search(r"np\.(max|min|sum|mean)\([^,\[(]+,", line)
    if takes_an_axis and re.search("as an integer|axis|integer scalar arrays", str(error)):
        return (
            f"`np.{takes_an_axis[1]}` takes its values in one list. A second argument is an axis."
        )
    if not isinstance(error, TypeError) or "positional argument" not in str(error):
        return ""
    if str(error).startswith(f"{getattr(answer, '__qualname__', '')}(") and not line:
        mine = quoted(f"{answer.__name__}{inspect.signature(answer)}")
        return f"Yours is {mine}. Its `def` line must have the arguments that the exercise gives."
    if "missing" in str(error) and re.search(r"\b(solve_ivp|odeint)\((?!.*args).*\)$", line):
        return "The solver hands a function only the time and the state, unless you give `args=`."
    return ""


def _keywords_known_at(error: BaseException) -> set[str]:
    """The names of the arguments of every library function that the error came through."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    return {name for frame in frames for name in inspect.getargs(frame.f_code).args}


def _offer(name: str, known: Iterable[str]) -> str:
    """A known name that is very like this one."""
    public = {other.lower(): other for other in known if not other.startswith("_")}
    meant = PYTHON_FOR.get(name, name).lower()
    nearest = difflib.get_close_matches(meant, public, n=1, cutoff=0.8)
    return f"Did you mean `{public[nearest[0]]}`?" if nearest else ""
