"""Tools for writing a judge: call the student's function, and compare what comes back."""

import contextlib
import copy
import dis
import io
from collections.abc import Iterator, Mapping
from types import CodeType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lvlib.course.comparison import Comparison
from lvlib.course.diagnosis import crashes, reading
from lvlib.course.limits import Stopped, own_figures
from lvlib.course.objections import NotYet, fitting, wants_reasons
from lvlib.course.wording import quoted, show
from lvlib.numerics.inputs import Array


def call(function: Any, *arguments: Any, given: str, returns: bool = True) -> Any:
    """The result of the student's function. `given` opens a sentence: "With 10 prey"."""
    with own_figures():
        return call_here(function, *arguments, given=given, returns=returns)


def call_here(function: Any, *arguments: Any, given: str, returns: bool = True) -> Any:
    """As `call`, among the figures that are open."""
    if function is None or function is ... or is_blank(function):
        raise not_attempted()
    if not callable(function):
        raise NotYet(
            f"The check was handed {show(function)}, which is not a function.",
            "Pass the function itself, with no brackets after its name.",
        )
    subject = _subject(function, given)
    copies = [copy.deepcopy(a) if isinstance(a, list | np.ndarray) else a for a in arguments]
    printed = io.StringIO()
    with explaining_crashes(function, given), contextlib.redirect_stdout(printed):
        result = function(*copies)
        if isinstance(result, Iterator):  # a generator has not yet run
            result = list(result)
    for before, after in zip(arguments, copies, strict=True):
        if before is not after and not _same(before, after):
            raise NotYet(
                f"{subject} changed its input from {show(before)} to {show(after)}.",
                "Whoever called it still needs that input. Put the result in a new list or array.",
            )
    if result is ...:
        raise not_attempted()
    if returns and result is None:
        seen = f"{subject} gives back nothing (`None`)."
        raise NotYet(seen, _why_nothing(function, prints=bool(printed.getvalue())))
    return result


@contextlib.contextmanager
def explaining_crashes(function: Any, given: str) -> Iterator[None]:
    try:
        yield
    except NotImplementedError:
        raise not_attempted() from None
    except (NotYet, Stopped, KeyboardInterrupt):
        raise
    except BaseException as error:  # pytest's failures and exit() are not ordinary Exceptions
        if not wants_reasons():
            raise NotYet("") from None
        raise crashes.objection(_subject(function, given), function, error) from None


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
    clues: Mapping[str, object] | None = None,
) -> None:
    """Object unless `result` is close to `wanted`.

    `mistakes` maps each diagnosis to the result that the mistake would give, and `clues` maps one
    to a test that shows it. `otherwise` is said when nothing has shown a cause, so it should be a
    way to find out, and not a guess.
    """
    got, right = numbers(result, given=given).squeeze(), np.asarray(wanted, dtype=float).squeeze()
    comparison, mistakes = Comparison(got, right, rtol, atol), mistakes or {}
    if not wants_reasons() and not comparison.matches(right):
        raise NotYet("")
    tests = {words: comparison.matches(values) for words, values in mistakes.items()}
    if np.isnan(got).any() and not any(tests.values()):
        tests = {}  # a NaN hides whatever else is wrong, so it rules nothing out
    suspects = fitting({**tests, **(clues or {})})
    if comparison.matches(right):
        return
    if got.shape != right.shape:
        otherwise = "Check what the exercise asks you to return."
    raise NotYet(
        f"{given}, {what} {comparison.in_words()}.",
        suspects=suspects + fitting(comparison.layouts()),
        patterns=fitting(comparison.patterns() | comparison.in_part(mistakes)),
        advice=otherwise,
        near=comparison.matches(right, slack=0.2),
    )


def numbers(result: Any, *, given: str) -> Array:
    """A number, list, tuple or array as an array of floats."""
    if isinstance(result, Iterator):
        result = list(result)
    if isinstance(result, list | tuple) and all(_is_one_number(part) for part in result):
        result = [np.ravel(part)[0] for part in result]  # a number may be wrapped in an array
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        values = np.asarray(result)
        if values.dtype.kind == "c" and not values.imag.any():
            values = values.real
        if values.dtype.kind == "c":
            seen = f"{given}, your function gives a complex number, {quoted(str(values))}."
            raise NotYet(seen, advice="The answer is real. Where does the imaginary part get in?")
        if values.dtype.kind in "iufb" or (values.dtype.kind == "O" and None not in values.flat):
            return values.astype(float)
    if isinstance(result, str):
        seen = f"{given}, your function gives the text {show(result)}."
        raise NotYet(seen, "Return plain numbers, with no quotes or words around them.")
    raise NotYet(
        f"{given}, your function gives {show(result)}.",
        advice="The answer should be plain numbers: one, or a list, tuple or array of them.",
    )


def is_blank(function: Any) -> bool:
    """Whether a function's body is still only a docstring, `pass` or `...`."""

    def blank() -> None:
        """Each Python compiles this in its own way, so it is the pattern to compare with."""
        pass

    def steps(code: CodeType) -> set[tuple[str, str]]:
        return {(step.opname, repr(step.argval)) for step in dis.get_instructions(code)}

    code = getattr(function, "__code__", None)
    does_nothing = steps(blank.__code__) | steps(compile("pass\npass", "", "exec"))
    return code is not None and steps(code) <= does_nothing


def not_attempted() -> NotYet:
    advice = "Write your answer in place of `pass`, run that cell, and then run this one again."
    return NotYet(advice, status="not attempted")


def _subject(function: Any, given: str) -> str:
    return f"{given}, your `{getattr(function, '__name__', 'function')}`"


def _why_nothing(function: Any, *, prints: bool) -> str:
    if reading.can_return_a_value(function):
        return "For this input, no `return` hands back a value. Follow it through line by line."
    if prints:
        return "It prints, and `print` only shows a value. Use `return` to hand the value back."
    return "It needs a `return` line of its own, with the result after that word."


def _is_one_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number) or getattr(value, "shape", None) == (1,)


def _same(before: Any, after: Any) -> bool:
    with contextlib.suppress(ValueError):
        if np.array_equal(before, after):  # quick, but no NaN equals itself
            return True
    try:
        np.testing.assert_equal(after, before)
    except AssertionError:
        return False
    return True
