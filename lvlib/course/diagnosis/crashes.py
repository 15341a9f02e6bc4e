"""Where an answer crashed or was stopped: the line, and the values on it."""

import ast
import linecache
import re
import traceback
from types import FrameType, ModuleType
from typing import Any

import numpy as np

from lvlib.course.diagnosis import errors, reading
from lvlib.course.objections import NotYet, Verdict
from lvlib.course.wording import listed, quoted, show


def objection(subject: str, answer: Any, error: BaseException) -> NotYet:
    report = quoted(f"{type(error).__name__}: {error}".removesuffix(": "), 300)
    frame, line = last_line(answer, error)
    where = f" at {quoted(line)}" if line else ""
    values = "" if isinstance(error, NameError | AttributeError) else values_on(line, frame)
    seen = f"{subject} stopped{where} with {report}. {values}".strip()
    cause = errors.cause(answer, error, line, frame)
    return NotYet(seen, cause, status="crashed", advice=errors.way_to_find_out(error))


def unfinished(name: str, answer: Any, stop: BaseException, seconds: float) -> Verdict:
    """The verdict on an answer that had to be stopped, which may be endless or only slow."""
    frame, line = last_line(answer, stop)
    where = f" at {quoted(line)}" if line else ""
    if around := _loop_around(answer, stop):
        frame, loop = around
        where += "" if loop == line else f", in the loop {quoted(loop)}"
        line = loop
    seen = f"Your code was still running, and was stopped{where}. {values_on(line, frame)}"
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


def _loop_around(answer: Any, stop: BaseException) -> tuple[FrameType, str] | None:
    """The variables and the first line of the innermost `while` loop that was running."""
    function = reading.function_of(answer)
    text, tree = reading.cell_of(function) if function else ("", ast.parse(""))
    loops = [node for node in ast.walk(tree) if isinstance(node, ast.While)]
    for frame, number in reversed(_places(answer, stop)):
        around = [loop for loop in loops if loop.lineno <= number <= (loop.end_lineno or 0)]
        if around:
            return frame, text.splitlines()[around[-1].lineno - 1].strip()
    return None


def _described(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim:
        kind = {"i": " of whole numbers", "b": " of True and False"}.get(value.dtype.kind, "")
        shape = f"length {len(value)}" if value.ndim == 1 else f"shape {value.shape}"
        return f"an array{kind} with {shape}"
    if isinstance(value, list | tuple):
        return f"a {type(value).__name__} with length {len(value)}"
    return show(value) if value is None or isinstance(value, int | float | np.number) else ""
