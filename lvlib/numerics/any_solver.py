"""The work behind `simulate`, for any model.

The solver follows the logarithm of each population. A population then never goes negative, and is
as accurate at 1e-20 as it is at 20. It also takes steps as long as it likes. Two things call for
more care, and on meeting either it starts again:

- The model uses `t`. A long step could pass over a whole event, so steps are kept short.
- A species has a *flow*, such as a quota or a release: a rate that is not zero when the species is
  absent. That can take it to zero or from zero, where no logarithm goes, so it is followed plainly.
  If it then becomes very rare, the rest of the run is solved again, more finely.
"""

import contextlib
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lvlib.model_base import AnyModel
from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.integrate import (
    HUGE,
    LOG_HUGE,
    MAX_EVALUATIONS,
    STEEPEST,
    TOLERANCE,
    TOO_LARGE,
    from_logs,
    integrate,
)
from lvlib.numerics.rates import NEGLIGIBLE, NO_TIME, TINY, two_rates

ABSENT = -1e4  # a logarithm so low that its population is exactly zero


@dataclass
class Effort:
    """How hard the solver may work on one run, and how many evaluations it has `spent`."""

    tolerance: float = TOLERANCE
    fewest_steps: int = 10_000  # in a run of a model that uses t
    most_evaluations: int = MAX_EVALUATIONS
    spent: int = 0


class _StartAgain(Exception):
    """The solver has learnt something of the model that changes how it must be followed."""


def solve_any(
    model: AnyModel, start: Pair, t: Array, effort: Effort | None = None
) -> tuple[Array, float | None]:
    """Rows of (prey, predators), and the time at which the prey reach zero, if they do."""
    try:
        solver = _Solver(model, start, t, effort or Effort())
        while True:
            try:
                return solver.solve()
            except _StartAgain:
                continue
    except ZeroDivisionError:
        raise ValueError("The model divides by zero. Is one of its parameters 0?") from None
    except OverflowError:
        raise ValueError(TOO_LARGE) from None


def _no_value(time: float, state: Pair, reason: str) -> ValueError:
    return ValueError(
        f"The model has no value at t = {time:.4g}, when the populations are "
        f"({state[0]:.4g}, {state[1]:.4g}): {reason}. Is there a root or a logarithm of a negative?"
    )


class _Solver:
    """One run, and what has been learnt of its model so far. Species 0 is the prey."""

    sizes: Array
    overdrafts: list[float]

    def __init__(self, model: AnyModel, start: Pair, t: Array, effort: Effort) -> None:
        self.model, self.start, self.t, self.effort = model, start, t, effort
        self.span = max(float(t[-1]), 1e-100)
        self.uses_time = False
        self.overflows = 0
        self.last_seen = np.full(3, np.nan)  # the time and the state at the last check on work
        self.state = max(start[0], TINY), max(start[1], TINY)
        with np.errstate(all="ignore"):
            self.first_rates = two_rates(model.rhs(0.0, self.state))
            if self.first_rates.shape != (2,) or not np.isfinite(self.first_rates).all():
                raise ValueError("The rates of change at this start are not finite numbers.")
            self.jacobian = np.nan_to_num(np.abs(model.jacobian(self.state)))
            self.flows = [self._flow(species, 0.0, self.state) for species in (0, 1)]

    def solve(self) -> tuple[Array, float | None]:
        if not self.uses_time and self._at_rest():
            return np.tile(self.start, (len(self.t), 1)), None if self.start[0] else 0.0
        self._choose_steps()
        first = np.array([self._first(species) for species in (0, 1)])
        t = self.t
        if any(self.flows):  # a species may be rare, or gone, only between the times asked for
            t = np.union1d(t, np.linspace(0, t[-1], 201))
        solution = self._integrate(first, t, 0.0, self.sizes)
        self._refine_where_rare(t, solution)
        wanted = solution[t.searchsorted(self.t)]
        columns = [
            np.maximum(column, 0) if flow else from_logs(column)
            for flow, column in zip(self.flows, wanted.T, strict=True)
        ]
        return np.column_stack(columns), self._prey_extinct_at(t, solution)

    def _first(self, species: int) -> float:
        size = self.start[species]
        if self.flows[species]:
            return size
        return math.log(size) if size else ABSENT

    def _at_rest(self) -> bool:
        """On an equilibrium to within rounding, which an unstable one would otherwise magnify."""
        with np.errstate(all="ignore"):
            self._rates(0.0, self.state)  # one that uses t may be still for the moment only
            rounding = np.where(self.start, 1e-15 * self.jacobian @ self.state, 1e-100)
        return bool((np.abs(self.first_rates) <= rounding).all())

    def _rates(self, time: float, state: Pair) -> Pair:
        if self.uses_time:
            # The solver may look a little past the end, where a table of the weather could stop.
            try:
                dx, dy = self.model.rhs(min(time, self.span), state)
            except ValueError as error:
                raise _no_value(time, state, str(error)) from error
            return float(dx), float(dy)
        try:
            dx, dy = self.model.rhs(NO_TIME, state)  # type: ignore[arg-type]
            return float(dx), float(dy)
        except (TypeError, ValueError, AttributeError):
            self.uses_time = True  # any other cause will show itself again, with a real time
            raise _StartAgain from None

    def _flow(self, species: int, time: float, state: Pair) -> float:
        """The size of the rate that `species` would have if it were absent."""
        without = (TINY, state[1]) if species == 0 else (state[0], TINY)
        rate = abs(self.model.rhs(time, without)[species])
        return float(rate) if NEGLIGIBLE * max(*state, 1) < rate < HUGE else 0.0

    def _choose_steps(self) -> None:
        # A flow sets the size of its species: what it brings in the time that things take.
        pace = max(np.abs(np.linalg.eigvals(self.jacobian)).max(), 1 / self.span)
        duration = max(1 / pace, self.span / 1e4)
        self.sizes = np.array([flow * duration if flow else 1 for flow in self.flows])
        self.tolerance, self.longest_step = self.effort.tolerance, 0.0
        if self.uses_time:
            self.tolerance = max(self.tolerance, 1e-11)  # any finer, and no step could cross a jump
            self.longest_step = self.span / max(self.effort.fewest_steps, len(self.t))
        # A quota fades out by this far below zero, so that it leaves no debt for a release to pay.
        self.overdrafts = (1e3 * self.tolerance * self.sizes).tolist()

    def _integrate(self, first: Array, t: Array, t0: float, sizes: Array) -> Array:
        return integrate(
            self._slopes,
            first,
            t,
            t0=t0,
            tolerance=self.tolerance,
            sizes=sizes,
            longest_step=self.longest_step,
        )

    def _refine_where_rare(self, t: Array, solution: Array) -> None:
        """An error that is small beside a flow can be large beside what is left of a species."""
        few = 1e-3 * self.sizes
        rare = np.array(self.flows, dtype=bool) & (solution < few)
        rare &= np.maximum.accumulate(solution) >= few  # not while it has yet to arrive
        rare &= ~self._overdrawn(solution).any(axis=0)
        if rare.any():
            last = rare.any(axis=1).argmax() - 1  # the last row that can be trusted
            finer = np.where(rare.any(axis=0), 1e-100 * self.sizes, self.sizes)
            with contextlib.suppress(ValueError):  # no step so fine can cross a second release
                solution[last:] = self._integrate(solution[last], t[last:], t[last], finer)

    def _overdrawn(self, solution: Array) -> NDArray[np.bool_]:
        """Where a flow has taken a species below zero, by more than the solver's error."""
        return solution < -0.1 * np.array(self.overdrafts)

    def _slopes(self, followed: Array, time: float) -> Pair:
        self.effort.spent += 1
        if self.effort.spent % 5000 == 0:
            self._limit_work(time, followed)
        u, v = followed.tolist()
        x = max(u if self.flows[0] else math.exp(min(u, LOG_HUGE)), TINY)
        y = max(v if self.flows[1] else math.exp(min(v, LOG_HUGE)), TINY)
        dx, dy = self._rates(time, (x, y))
        if not x + y + abs(dx) + abs(dy) < HUGE:
            if math.isnan(dx + dy) and x + y < 1e50:
                raise _no_value(time, (x, y), "it gives nan")
            self.overflows += 1  # a few are only trial steps, which the solver takes back
            if self.overflows > 5000:
                raise ValueError(TOO_LARGE)
        return self._slope(0, u, dx, time, (x, y)), self._slope(1, v, dy, time, (x, y))

    def _slope(self, species: int, followed: float, rate: float, time: float, state: Pair) -> float:
        """How fast the number that is followed for one species changes."""
        if self.flows[species]:
            if followed > 0 or rate > NEGLIGIBLE:
                return rate
            if rate > -NEGLIGIBLE:  # with none left, none are born
                return 0.0
            return rate * (1 + followed / self.overdrafts[species])
        growth = rate / state[species]
        if not abs(growth) * self.span < 1e4:  # so steep that there may be a flow
            if flow := self._flow(species, time, state):
                self.flows[species] = flow
                raise _StartAgain
            growth = growth if abs(growth) < STEEPEST else math.copysign(STEEPEST, growth)
        return growth if self.start[species] else 0.0

    def _limit_work(self, time: float, followed: Array) -> None:
        here = np.append(time, followed)
        if (np.abs(here - self.last_seen) < [1e-7 * time, *(1e-3 * self.sizes)]).all():
            raise ValueError(
                f"The solver is stuck at t = {time:.4g}. This happens when an `if` switches a rate "
                "on above some population and off below it, again and again. Make the switch "
                "gradual, as in harvest = 10 * max(x - 50, 0)."
            )
        self.last_seen = here
        most = self.effort.most_evaluations + 3 * len(self.t) * self.uses_time
        spent, done = self.effort.spent / most, time / self.span
        if spent >= 1 or (spent >= 0.2 and done < spent / 10):  # or on course for ten times that
            raise ValueError(
                f"This simulation needs more than the limit of {most:,} evaluations of the model. "
                "Choose an earlier end time, smaller rates or a start nearer to the equilibrium."
            )

    def _prey_extinct_at(self, t: Array, solution: Array) -> float | None:
        prey = solution[:, 0]
        if not self.flows[0]:
            return None if self.start[0] else 0.0
        seen = np.maximum.accumulate(prey) > 0
        if not seen.any():
            return 0.0
        (without,) = np.nonzero(seen & self._overdrawn(solution)[:, 0])
        if not len(without):
            return None

        # Keep halving the gap between a time with prey, in `state`, and a time without.
        self.overdrafts[0] = math.inf  # only the sign matters now, and fading takes many steps
        last = np.flatnonzero(prey[: without[0]] > 0)[-1]
        alive, state, gone = t[last], solution[last], t[last + 1]
        while gone - alive > self.effort.tolerance * gone:
            middle = (alive + gone) / 2
            (then,) = self._integrate(state, np.array([middle]), alive, self.sizes)
            if then[0] > 0:
                alive, state = middle, then
            else:
                gone = middle
        return float(gone)
