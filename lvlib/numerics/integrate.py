"""SciPy's `odeint`, with errors that say what went wrong in place of its warnings."""

import math
import warnings
from collections.abc import Callable, Sequence

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from lvlib.numerics.inputs import Array

TOLERANCE = 1e-13
MAX_EVALUATIONS = 1_500_000
HUGE = 1e300
LOG_HUGE = math.log(HUGE)
STEEPEST = 1e60  # makes the solver try a shorter step, where inf or nan would derail it

TOO_LARGE = "A population grows too large for a float (past 1e300). Choose an earlier end time."

Slopes = Callable[[Array, float], Sequence[float]]


def integrate(
    slopes: Slopes,
    first: Sequence[float] | Array,
    t: Array,
    *,
    t0: float = 0.0,
    tolerance: float = TOLERANCE,
    sizes: float | Array = 1.0,
    longest_step: float = 0.0,
) -> Array:
    """The state at each time in `t`, given that it is `first` at `t0`.

    Errors are relative, or for a state smaller than `sizes`, relative to that.
    """
    t = np.where(t - t0 <= 1e-15 * t0 + 1e-100, t0, t)  # odeint refuses a step below rounding
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("error", ODEintWarning)
        try:
            solution = odeint(
                slopes,
                first,
                np.append(t0, t),
                rtol=tolerance,
                atol=tolerance * sizes,
                hmax=longest_step,
                mxstep=MAX_EVALUATIONS,
            )
        except OverflowError:
            raise ValueError(TOO_LARGE) from None
        except ODEintWarning:
            raise ValueError(
                "The solver could not follow this model: a population grows too large for a float, "
                "or changes too abruptly. Choose an earlier end time or smaller rates."
            ) from None
    if not solution.max() <= HUGE:  # also true of nan
        raise ValueError(TOO_LARGE)
    return solution[1:]


def from_logs(logs: Array) -> Array:
    """Populations from their logarithms."""
    if logs.max() > LOG_HUGE:
        raise ValueError(TOO_LARGE)
    return np.exp(logs)
