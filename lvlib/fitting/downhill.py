"""What both kinds of fit share: the way downhill, and the layout of the residuals."""

import contextlib
from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from lvlib.numerics.inputs import Array

HOPELESS = 1e6  # the residual of a guess that cannot be followed

OfGuess = Callable[[Array], Array]


def downhill(
    residuals: OfGuess,
    slopes: OfGuess,
    guess: Array,
    *,
    lowest: Array,
    steps: int,
    gain: float,
    out_of_work: Callable[[], bool],
) -> Array:
    """Improve `guess` until the steps or the work run out, or a step gains under a share `gain`."""
    reached = guess

    def slopes_after(change: Array) -> Array:
        nonlocal reached
        reached = guess + change  # slopes are wanted only after a step that has gained
        if out_of_work():
            raise TimeoutError
        return slopes(reached)

    # The search is over the change in the guess, so that its first step is of a modest size.
    with np.errstate(all="ignore"), contextlib.suppress(TimeoutError, np.linalg.LinAlgError):
        found = least_squares(
            lambda change: residuals(guess + change),
            np.zeros(len(guess)),
            slopes_after,
            bounds=(lowest - guess, np.inf),
            max_nfev=steps,
            ftol=gain,
            xtol=gain / 10,
            gtol=1e-14,
        )
        reached = guess + found.x
    return reached


def in_rows(residuals: Array, observed: Array) -> Array:
    """Residuals laid out like the record: a row for each species, with NaN for its gaps."""
    rows = np.full_like(observed, np.nan)
    rows[~np.isnan(observed)] = residuals
    return rows
