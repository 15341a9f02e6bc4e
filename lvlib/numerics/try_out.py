"""A first call of a student's function, so that a mistake is named here and not in a solver."""

import warnings
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from lvlib.numerics.inputs import Array
from lvlib.numerics.rates import two_rates

Function = Callable[..., Any]

ORDER = "The time comes first, then the two populations as one pair, as in def rhs(t, z, r, K)."
SWAPPED = f"Your function takes (z, t), as odeint would, and not (t, z). {ORDER}"
# Words in Python's own error, and what they usually mean in an equation.
HINTS = {
    "xor": "A power is written x**2, not x^2.",
    "for ^": "A power is written x**2, not x^2.",
    "not callable": "Is a * missing before a bracket, as in x(1 - x)?",
    "is not defined": "If that is a parameter, add it to the def line and to model_from.",
    "as an integer": "Parameters are floats, so write int(n) where a whole number is needed.",
}


def try_out(rhs: Function, values: dict[str, float]) -> None:
    """Raise an error that names the mistake in `rhs`, if a few calls show one."""

    def outcome(first: Any, second: Any) -> Array | Exception:
        try:
            with np.errstate(all="ignore"):
                result = rhs(first, second, **values)
        except Exception as error:  # a student's function may raise anything
            return error
        if two_rates(result).shape != (2,):
            raise TypeError(f"rhs must return two numbers, dx/dt and dy/dt, but it gave {result}.")
        return two_rates(result).copy()

    errors = []
    state = np.array([2.0, 1.0])
    for size in (1, 1e-3, 1e3, 1e6):  # a formula may have no value at some sizes
        rates = outcome(0.0, state * size)
        if isinstance(rates, Exception):
            errors.append(rates)
            continue
        again = outcome(0.0, state * size)
        if isinstance(again, Exception) or not np.array_equal(rates, again, equal_nan=True):
            raise ValueError(
                "Your function gave two different answers for the same time and populations, so no "
                "solver can follow it. Draw any random numbers beforehand, outside the function."
            )
        clock = _Clock(0.0)
        outcome(clock, state * size)
        if clock.instants:
            warnings.warn(
                "Your function asks whether t equals something. An instant has no length, so "
                "nothing can happen in it. Give the event a rate and a span, as in 10 < t < 10.1.",
                stacklevel=3,
            )
        return
    if not isinstance(outcome(state, 0.0), Exception):
        raise TypeError(SWAPPED)
    _explain(errors[0])


def _explain(error: Exception) -> NoReturn:
    if isinstance(error, IndexError) or "values to unpack" in str(error):
        raise TypeError(
            f"Your function seems to expect other than two populations in z ({error}). "
            "A model has exactly two, as in x, y = z."
        ) from error
    said = f"Your function stopped with a {type(error).__name__} when tried at t = 0: {error}."
    hints = [hint for words, hint in HINTS.items() if words in str(error)]
    raise ValueError(" ".join([said, *hints])) from error


class _Clock(float):
    """A time that notes the instants in tests such as `t == 10` and `t % 1 == 0`."""

    def __init__(self, _: float) -> None:
        self.instants: list[object] = []
        self.repeats = False

    def __mod__(self, period: float) -> float:
        remainder = _Clock(float(self) % period)
        remainder.instants, remainder.repeats = self.instants, True
        return remainder

    def __eq__(self, other: object) -> bool:
        if self.repeats or other != 0:  # `t == 0` may only guard a division by t
            self.instants.append(other)
        return float(self) == other

    __hash__ = float.__hash__
