"""The numerical work behind `simulate`.

Both solvers follow the logarithms of the populations where they can. A population then never
goes negative, and is as accurate at 1e-20 as it is at 20.
"""

import math
import warnings
from collections.abc import Callable, Sequence

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from lvlib.model_base import Model
from lvlib.models import LotkaVolterra
from lvlib.numerics.equilibria import TINY
from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.period import log_distance

TOLERANCE = 1e-13
MAX_EVALUATIONS = 1_500_000
MAX_CYCLES = 1_000_000
HUGE = 1e300
LOG_HUGE = math.log(HUGE)
STEEPEST = 1e60

TOO_LARGE = "A population grows too large for a float (past 1e300). Choose an earlier end time."
TOO_MUCH_WORK = (
    f"This simulation needs more than the limit of {MAX_EVALUATIONS:,} evaluations of the model. "
    "Choose an earlier end time, smaller rates or a start nearer to the equilibrium."
)

Slopes = Callable[[Array, float], Sequence[float]]


def solve_classic(model: LotkaVolterra, start: Pair, t: Array) -> Array:
    """Rows of (prey, predators). Every cycle is the same, so only one is integrated."""
    a, _, _, d = model.rates
    period = model.period(start)
    if t[-1] > MAX_CYCLES * period:
        raise ValueError(f"That is more than the limit of {MAX_CYCLES:,} cycles. End it earlier.")

    def slopes(logs: Array, _: float) -> Pair:
        u, v = logs.tolist()
        if u > 100 or v > 100:  # the solver tried far too long a step; this makes it try again
            return -STEEPEST, STEEPEST
        return -a * math.expm1(v), d * math.expm1(u)

    first = log_distance(model.rates, start)
    time_in_cycle = t % period
    order = np.argsort(time_in_cycle)
    logs = np.empty((len(t), 2))
    logs[order] = _integrate(slopes, first, time_in_cycle[order], TOLERANCE)
    return _exp(logs + (np.log(start) - first))


def solve_any(model: Model, start: Pair, t: Array) -> tuple[Array, float | None]:
    """Rows of (prey, predators), and the time at which the prey reach zero, if they do."""
    if _at_rest(model, start):
        return np.tile(start, (len(t), 1)), None if start[0] else 0.0

    # A rate that is not zero when the species is absent (a quota, say) can take it to zero in a
    # finite time, which its logarithm would never reach. Such a species is followed as it is.
    x, y = max(start[0], TINY), max(start[1], TINY)
    rates_when_absent = _rates(model, (TINY, y))[0], _rates(model, (x, TINY))[1]
    plain = [abs(rate) > 1e-100 * max(x, y, 1) for rate in rates_when_absent]
    absent = [not plain[i] and start[i] == 0 for i in (0, 1)]
    evaluations = overflows = 0

    def slopes(state: Array, time: float) -> Pair:
        nonlocal evaluations, overflows
        evaluations += 1
        if evaluations % 300_000 == 0:
            hopeless = time / t[-1] < evaluations / MAX_EVALUATIONS / 10
            if hopeless or evaluations >= MAX_EVALUATIONS:
                raise ValueError(TOO_MUCH_WORK)
        u, v = state.tolist()
        x = max(u if plain[0] else math.exp(min(u, LOG_HUGE)), TINY)
        y = max(v if plain[1] else math.exp(min(v, LOG_HUGE)), TINY)
        dx, dy = model.rhs(time, (x, y))
        if not x + y + abs(dx) + abs(dy) < HUGE:
            overflows += 1  # a few are only trial steps, which the solver takes back
            if overflows > 5000:
                raise ValueError(TOO_LARGE)
        return (
            0 if absent[0] else dx if plain[0] else _limited(dx / x),
            0 if absent[1] else dy if plain[1] else _limited(dy / y),
        )

    # An absent species keeps a logarithm so low that its population is exactly zero.
    first = [start[i] if plain[i] else -1e4 if absent[i] else math.log(start[i]) for i in (0, 1)]
    pace = max(model.prey_birth, model.predator_death, 1 / max(t[-1], TINY))
    floors = [abs(rates_when_absent[i]) / pace if plain[i] else 1 for i in (0, 1)]
    atol = TOLERANCE * np.array(floors)
    solution = _integrate(slopes, first, t, atol)

    prey_extinct_at = 0.0 if start[0] == 0 and not solution[:, 0].max() > 0 else None
    if plain[0] and prey_extinct_at is None and (solution[:, 0] < 0).any():
        gone = int(np.argmax(solution[:, 0] < 0))
        since, state = (t[gone - 1], solution[gone - 1]) if gone else (0.0, np.array(first))
        prey_extinct_at = _time_of_extinction(slopes, state, since, t[gone], atol)

    columns = [np.maximum(z, 0) if plain[i] else _exp(z) for i, z in enumerate(solution.T)]
    return np.column_stack(columns), prey_extinct_at


def _time_of_extinction(
    slopes: Slopes, state: Array, alive: float, gone: float, atol: Array
) -> float:
    """Keep halving the gap between a time with prey, in `state`, and a time without."""
    while gone - alive > 1e-13 * gone:
        middle = (alive + gone) / 2
        (then,) = _integrate(slopes, state, np.array([middle]), atol, alive)
        if then[0] > 0:
            alive, state = middle, then
        else:
            gone = middle
    return float(gone)


def _limited(slope: float) -> float:
    """Steep enough to make the solver try a shorter step, where inf or nan would derail it."""
    return slope if abs(slope) < STEEPEST else math.copysign(STEEPEST, slope)


def _rates(model: Model, state: Pair) -> Array:
    """The model's rates of change, checked, since it may be a student's own."""
    result = model.rhs(0.0, state)
    if np.shape(result) != (2,):
        raise TypeError(f"rhs must return two numbers, dx/dt and dy/dt, but it gave {result!r}.")
    return np.asarray(result, dtype=float)


def _at_rest(model: Model, start: Pair) -> bool:
    """On an equilibrium to within rounding, which an unstable one would otherwise magnify."""
    state = max(start[0], TINY), max(start[1], TINY)
    with np.errstate(all="ignore"):
        rates = _rates(model, state)
        if not np.isfinite(rates).all():
            raise ValueError("The rates of change at this start are not finite numbers.")
        rounding = 1e-15 * np.abs(model.jacobian(state)) @ state
        # A model that changes with the seasons may be still at time 0 only.
        same_later = np.array_equal(rates, model.rhs(math.e, state))
    return same_later and all(
        abs(rates[i]) <= (rounding[i] if start[i] else 1e-100) for i in (0, 1)
    )


def _integrate(
    slopes: Slopes, first: Sequence[float] | Array, t: Array, atol: float | Array, t0: float = 0.0
) -> Array:
    """The state at each time in `t`, given that it is `first` at `t0`."""
    # odeint refuses a first step shorter than rounding.
    t = np.where(t - t0 <= 1e-15 * t0 + 1e-100, t0, t)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("error", ODEintWarning)
        try:
            solution = odeint(
                slopes, first, np.append(t0, t), rtol=TOLERANCE, atol=atol, mxstep=MAX_EVALUATIONS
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


def _exp(logs: Array) -> Array:
    if logs.max() > LOG_HUGE:
        raise ValueError(TOO_LARGE)
    return np.exp(logs)
