"""Asking a right-hand side for its rates. It may be a student's, so little is taken on trust."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from lvlib.numerics.inputs import Array, Pair, is_number

RightHandSide = Callable[[Any, Any], Any]

TINY = 1e-150  # stands in for a population of zero, where a formula might divide by it
NEGLIGIBLE = 1e-30  # a smaller rate is what TINY has left of an exact zero


class _NoTime:
    """Stands in for `t`. Any sum or comparison with it is a TypeError, which shows up its use."""

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError("The model uses t.")

    __eq__ = __bool__ = __hash__ = _refuse


NO_TIME = _NoTime()


def uses_time(rhs: RightHandSide) -> bool:
    """Whether `rhs` does anything with `t`. An `if` may hide that, so many states are tried."""
    sizes = [TINY, 1e-3, 0.1, 1.1, 11.0, 110.0, 1.1e3, 1e5, 1e8]
    with np.errstate(all="ignore"):
        for state in itertools.product(sizes, repeat=2):
            try:
                dx, dy = rhs(NO_TIME, state)
                float(dx + dy)
            except (TypeError, ValueError, ArithmeticError, AttributeError):
                if np.isfinite(rates_at(rhs, *state)).all():  # a real time was all that it lacked
                    return True
    return False


def two_rates(result: Any) -> Array:
    """What a right-hand side returned, if that is dx/dt and dy/dt."""
    try:
        rates = np.asarray(result)
        if len(rates) == 2 and rates.dtype.kind in "iuf":
            return rates.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    if result is None:
        gave = "nothing. Is a `return` missing, or is there a `print` in its place?"
    elif isinstance(result, list | tuple | np.ndarray) and np.iterable(result) and len(result) != 2:
        gave = f"{len(result)} value{'s' * (len(result) != 1)}. A model has two populations."
    elif is_number(result):
        gave = "one. Return both, as in return [dx, dy]."
    else:
        gave = f"{result!r}."
    raise TypeError(f"rhs must return two numbers, dx/dt and dy/dt, but it gave {gave}")


def rates_at(rhs: RightHandSide, x: float, y: float) -> Pair:
    """dx/dt and dy/dt at time 0, or NaN where the formula has no value."""
    try:
        result = rhs(0.0, (max(x, TINY), max(y, TINY)))
    except (ArithmeticError, ValueError):  # such as math.exp(1000) or math.sqrt(-1)
        return math.nan, math.nan
    try:
        dx, dy = result
    except (TypeError, ValueError):
        dx, dy = two_rates(result)  # which says what is wrong with it
    return (math.nan, math.nan) if isinstance(dx + dy, complex) else (dx, dy)


def rates_on_grid(rhs: RightHandSide, prey: Array, predator: Array) -> Array:
    """dx/dt and dy/dt at time 0, at every point of a grid."""
    x, y = np.maximum(prey, TINY).ravel(), np.maximum(predator, TINY).ravel()

    def one_at_a_time(chosen: Any) -> Array:
        points = zip(x[chosen].tolist(), y[chosen].tolist(), strict=True)
        return np.array([rates_at(rhs, *point) for point in points], dtype=float).T

    with np.errstate(all="ignore"):
        # All at once is far quicker. But `if` refuses an array, and `z.sum()` gets it wrong.
        sample = np.linspace(0, len(x) - 1, 12).astype(int)
        try:
            dx, dy = rhs(0.0, (x.copy(), y.copy()))
            rates = np.array([dx + np.zeros_like(x), dy + np.zeros_like(x)])  # one may be constant
            agree = np.allclose(rates[:, sample], one_at_a_time(sample), 1e-9, 0, equal_nan=True)
        except (TypeError, ValueError, ArithmeticError, IndexError):
            agree = False
        if not agree:
            rates = one_at_a_time(slice(None))
    return rates.reshape(2, *np.shape(prey))


def numerical_jacobian(rhs: RightHandSide, z: Array) -> Array:
    """Nudge each population, and see how the rates change."""
    jacobian = np.zeros((2, 2))
    with np.errstate(all="ignore"):
        for species in np.flatnonzero(z > 0):
            nudge = 1e-5 * z * np.eye(2)[species]
            change = np.subtract(rates_at(rhs, *(z + nudge)), rates_at(rhs, *(z - nudge)))
            jacobian[:, species] = change / (2 * nudge[species])

        # Zero has no size to take a share of. The nudge grows until its effect is above rounding.
        here = np.array(rates_at(rhs, *z))
        above_rounding = 1e-8 * (np.abs(here) + np.abs(jacobian) @ z)
        for species in np.flatnonzero(z <= 0):
            unknown = np.array([True, True])
            for size in [1e-30, *np.logspace(-12, 3, 16)]:
                change = rates_at(rhs, *(z + size * np.eye(2)[species])) - here
                clear = unknown & (np.abs(change) > above_rounding)
                jacobian[clear, species] = change[clear] / size
                unknown &= ~clear
    return jacobian
