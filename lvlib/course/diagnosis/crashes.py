"""Explain an error from its evidence: the line, the values on it, and what the error says."""

import ast
import builtins
import difflib
import inspect
import linecache
import re
import traceback
from collections.abc import Iterable
from types import FrameType, ModuleType
from typing import Any

import numpy as np

from lvlib.course.diagnosis import reading
from lvlib.course.objections import NotYet, Verdict
from lvlib.course.wording import listed, quoted, show

# Names from paper or from other languages, which no likeness of spelling would find.
PYTHON_FOR = {"ln": "log", "infinity": "inf", "length": "len", "trapz": "trapezoid"}
PYTHON_FOR |= {"xlabel": "set_xlabel", "ylabel": "set_ylabel", "true": "True", "false": "False"}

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
    r"'(builtin_function_or_)?method'|operand type.*'function'": (
        "A function is used there as if it were its result. Brackets after its name call it."
    ),
}


def objection(subject: str, answer: Any, error: BaseException) -> NotYet:
    report = quoted(f"{type(error).__name__}: {error}".removesuffix(": "), 300)
    frame, line = last_line(answer, error)
    where = f" at {quoted(line)}" if line else ""
    values = "" if isinstance(error, NameError | AttributeError) else values_on(line, frame)
    seen = f"{subject} stopped{where} with {report}. {values}".strip()
    cause = _about_a_name(error, line, frame) or _about_a_call(answer, error, line)
    meanings = [plain for words, plain in TRANSLATIONS.items() if re.search(words, str(error))]
    mistake = cause or (meanings[0] if meanings else "")
    return NotYet(seen, mistake, status="crashed", advice=_way_to_find_out(error))


def unfinished(name: str, answer: Any, stop: BaseException, seconds: float) -> Verdict:
    """The verdict on an answer that had to be stopped, which may be endless or only slow."""
    frame, line = last_line(answer, stop)
    where = f" at {quoted(line)}" if line else ""
    if loop := _loop_around(answer, stop):
        where += "" if loop == line else f", in the loop {quoted(loop)}"
    seen = f"Your code was still running, and was stopped{where}. {values_on(loop or line, frame)}"
    advice = (
        "A loop may have no way to end: does each turn bring it closer? If the code is only slow, "
        f'give it longer, with `lv.check("{name}", {getattr(answer, "__name__", "...")}, '
        f"seconds={10 * seconds:g})`."
    )
    return Verdict("stopped", f"{seen.strip()} {advice}")


def last_line(answer: Any, error: BaseException) -> tuple[FrameType | None, str]:
    """The last line of the answer's own cell that was running, and its variables."""
    if not (places := _places(answer, error)):
        return None, ""
    frame, number = places[-1]
    return frame, linecache.getline(frame.f_code.co_filename, number).strip()


def values_on(line: str, frame: FrameType | None) -> str:
    """A sentence that gives the values of the variables that a line reads."""
    variables = {**frame.f_globals, **frame.f_locals} if frame else {}
    code = re.sub(r"""#.*|".*?"|'.*?'|^[\w, ]+=(?!=)|\w+=(?!=)""", "", line)
    facts = {}
    for name, attribute in re.findall(r"(?<![\w.])([^\W\d]\w*)(?:\.(\w+))?", code):
        value = variables.get(name, ...)
        if attribute and not isinstance(value, ModuleType | np.ndarray | list | tuple):
            name, value = f"{name}.{attribute}", getattr(value, attribute, ...)
        if words := _described(value):
            facts[name] = f"`{name}` is {words}"
    return f"There, {listed(list(facts.values())[:6])}." if facts else ""


def _places(answer: Any, error: BaseException) -> list[tuple[FrameType, int]]:
    function = reading.function_of(answer)
    cell = function.__code__.co_filename if function else None
    steps = traceback.walk_tb(error.__traceback__)
    return [(frame, number or 0) for frame, number in steps if frame.f_code.co_filename == cell]


def _loop_around(answer: Any, stop: BaseException) -> str:
    """The first line of the innermost `while` loop that was running."""
    function = reading.function_of(answer)
    text, tree = reading.cell_of(function) if function else ("", ast.parse(""))
    loops = [node for node in ast.walk(tree) if isinstance(node, ast.While)]
    for _, number in reversed(_places(answer, stop)):
        around = [loop for loop in loops if loop.lineno <= number <= (loop.end_lineno or 0)]
        if around:
            return text.splitlines()[around[-1].lineno - 1].strip()
    return ""


def _described(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim:
        kind = {"i": " of whole numbers", "b": " of True and False"}.get(value.dtype.kind, "")
        shape = f"length {len(value)}" if value.ndim == 1 else f"shape {value.shape}"
        return f"an array{kind} with {shape}"
    if isinstance(value, list | tuple):
        return f"a {type(value).__name__} with length {len(value)}"
    return show(value) if value is None or isinstance(value, int | float | np.number) else ""


def _way_to_find_out(error: BaseException) -> str:
    if isinstance(error, ZeroDivisionError):
        return "What that line divides by is zero for this input. What should happen then?"
    if re.search("same first dimension|same size|same length|broadcast|did not match", str(error)):
        return "Two arrays that must match have different sizes. Trace where each gets its size."
    return "Print each part of that line, just above it, and see which is not as you expect."


def _about_a_name(error: BaseException, line: str, frame: FrameType | None) -> str:
    variables = {**frame.f_globals, **frame.f_locals} if frame else {}
    name = getattr(error, "name", None) or ""
    if isinstance(error, UnboundLocalError):
        return "For this input, no line that gives that variable a value has run before this one."
    if isinstance(error, NameError):
        if hasattr(variables.get("self"), name) and "self" in variables:
            return f"Inside the class, that is `self.{name}`."
        if hasattr(np, in_numpy := PYTHON_FOR.get(name, name)) and len(name) > 1:
            return f"Nothing here is called `{name}`. NumPy has `np.{in_numpy}`."
        offer = _offer(name, [*variables, *vars(builtins)])
        return f"Nothing here is called `{name}`. " + (offer or "Where should it be defined?")
    if isinstance(error, AttributeError) and name and error.obj is not None:
        if isinstance(error.obj, list | tuple) and hasattr(np.ndarray, name):
            return f"A NumPy array has `.{name}`, but a {type(error.obj).__name__} does not."
        return _offer(name, dir(error.obj))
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
