"""Tools for writing a checker: call the student's function, and compare what comes back."""

from __future__ import annotations

import contextlib
import copy
import dis
import io
import sys
import traceback
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lvlib.course.exercises import NotYet
from lvlib.numerics.inputs import Array

LIKELY_CAUSES: dict[type[BaseException], str] = {
    NameError: "Check the spelling, and that you have run the cells above this one.",
    IndexError: "Check how long that list or array is. Python counts from 0.",
    ZeroDivisionError: "Something that you divide by is zero for this input.",
    TypeError: "Check the order of the arguments, and what kind of thing each one is.",
}


def call(function: Any, *arguments: Any, given: str, returns: bool = True) -> Any:
    """The result of the student's function. `given` opens a sentence: "With 10 prey"."""
    if function is None or function is ... or is_blank(function):
        raise _not_attempted()
    if not callable(function):
        raise NotYet(
            f"The check was handed {show(function)}, which is not a function.",
            "Pass the function itself, with no brackets after its name.",
        )
    name = f"`{getattr(function, '__name__', 'function')}`"
    copies = [copy.deepcopy(a) if isinstance(a, list | np.ndarray) else a for a in arguments]
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), _no_stray_figures():
            result = function(*copies)
    except NotImplementedError:
        raise _not_attempted() from None
    except (NotYet, KeyboardInterrupt):
        raise
    except BaseException as error:  # pytest's failures and exit() are not ordinary Exceptions
        raise _crash(f"{given}, your {name}", function, error) from None
    for before, after in zip(arguments, copies, strict=True):
        if before is not after and not _same(before, after):
            raise NotYet(
                f"{given}, your {name} changed its input from {show(before)} to {show(after)}.",
                "Whoever called it still needs that input. Put the result in a new list or array.",
            )
    if result is ...:
        raise _not_attempted()
    if returns and result is None:
        raise NotYet(
            f"{given}, your {name} gives back nothing (`None`).",
            "It prints, and `print` only shows a value. Use `return` to hand the value back."
            if printed.getvalue()
            else "It needs a `return` line.",
        )
    return result


def expect(
    result: Any,
    wanted: ArrayLike,
    *,
    given: str,
    what: str = "your function gives",
    mistakes: Mapping[str, ArrayLike] | None = None,
    otherwise: str = "",
    rtol: float = 1e-6,
    atol: float = 1e-9,
) -> None:
    """Object unless `result` is close to `wanted`.

    `mistakes` maps each diagnosis to the result that the mistake would give.
    """
    got, right = numbers(result, given=given), np.asarray(wanted, dtype=float)

    def matches(values: ArrayLike) -> bool:
        values = np.squeeze(values)
        return got.squeeze().shape == values.shape and np.allclose(
            got.squeeze(), values, rtol, atol
        )

    if matches(right):
        return
    seen = f"{given}, {what} {show(got)}; it should be {show(right)}."
    if got.squeeze().shape != right.squeeze().shape:
        seen = f"{given}, {what} {_size(got)}; it should be {_size(right)}."
        if right.size <= 4:
            seen = f"{seen[:-1]}, {show(right)}."
        otherwise = "Check what the exercise asks you to return."
    elif right.size > 6:
        wrong = ~np.isclose(got.reshape(right.shape), right, rtol, atol)
        place = tuple(int(i) for i in np.argwhere(wrong)[0])
        found = show(got.reshape(right.shape)[place])
        seen = f"{given}, {what} {found} at index {list(place)}; it should be {show(right[place])}."
    for diagnosis, values in (mistakes or {}).items():
        if matches(values):
            raise NotYet(seen, diagnosis)
    if right.ndim == 2 and matches(right.T):
        raise NotYet(seen, "Rows and columns have changed places. `.T` swaps them back.")
    raise NotYet(seen, otherwise)


def numbers(result: Any, *, given: str) -> Array:
    """A number, list, tuple or array as an array of floats."""
    with contextlib.suppress(TypeError, ValueError):
        values = np.asarray(list(result) if isinstance(result, Iterator) else result)
        if values.dtype.kind == "c" and not values.imag.any():
            values = values.real
        if values.dtype.kind in "iufb" or (values.dtype.kind == "O" and None not in values.flat):
            return values.astype(float)
    raise NotYet(
        f"{given}, your function gives {show(result)}.",
        "The answer should be plain numbers: one, or a list, tuple or array of them.",
    )


def show(value: Any) -> str:
    """A value in a few words or figures, for a sentence."""
    with contextlib.suppress(TypeError, ValueError):
        values = np.asarray(value)
        if values.dtype.kind in "iuf":
            if values.ndim == 0:
                return f"{float(values) + 0:.6g}".replace("-", "−")
            return f"({', '.join(map(show, values))})" if values.size <= 6 else _size(values)
    text = " ".join(repr(value).replace("`", "'").split())
    return f"`{text if len(text) <= 60 else text[:57] + '...'}`"


def is_blank(function: Any) -> bool:
    """Whether a function's body is still only a docstring, `pass` or `...`."""
    code = getattr(function, "__code__", None)
    return code is not None and all(
        step.opname in ("RESUME", "NOP", "RETURN_VALUE")
        or (step.opname in ("LOAD_CONST", "RETURN_CONST") and step.argval is None)
        for step in dis.get_instructions(code)
    )


def _not_attempted() -> NotYet:
    advice = "Write your answer in place of `pass`, run that cell, and then run this one again."
    return NotYet(advice, status="not attempted")


def _crash(subject: str, function: Any, error: BaseException) -> NotYet:
    own_file = getattr(getattr(function, "__code__", None), "co_filename", None)
    lines = [f.line for f in traceback.extract_tb(error.__traceback__) if f.filename == own_file]
    where = f" at `{lines[-1]}`" if lines and lines[-1] else ""
    cause = next((text for kind, text in LIKELY_CAUSES.items() if isinstance(error, kind)), "")
    report = f"{type(error).__name__}: {error}"[:300].replace("`", "'")
    return NotYet(f"{subject} stopped{where} with `{report}`.", cause, status="crashed")


def _same(before: Any, after: Any) -> bool:
    try:
        np.testing.assert_equal(after, before)
    except AssertionError:
        return False
    return True


def _size(values: Array) -> str:
    if values.size == 1:
        return "one number"
    return f"{values.size} numbers" if values.ndim == 1 else f"an array of shape {values.shape}"


@contextlib.contextmanager
def _no_stray_figures() -> Iterator[None]:
    """Close figures that an answer opens while it is checked, or they would appear in the cell."""

    def open_figures() -> set[int]:
        pyplot = sys.modules.get("matplotlib.pyplot")
        return set(pyplot.get_fignums()) if pyplot else set()

    before = open_figures()
    try:
        yield
    finally:
        for number in open_figures() - before:
            sys.modules["matplotlib.pyplot"].close(number)
