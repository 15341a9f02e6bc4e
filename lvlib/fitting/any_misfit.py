"""How far any model lies from a record, and the way downhill from a guess.

A *guess* is an array with an entry for each unknown, on a scale where a step of 1 is large but not
absurd. For a start, that is its logarithm. A parameter is `unit * sinh(entry)`, which is like a
logarithm far from zero, but can pass through zero to change sign.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from lvlib.counts import Counts
from lvlib.fitting.downhill import HOPELESS, OfGuess, downhill
from lvlib.fitting.result import STARTS
from lvlib.model_base import AnyModel
from lvlib.numerics.any_solver import Effort, solve_any
from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.progress import Report

ROUGH, FINE = 1e-8, 1e-12  # the solver's tolerances, for searching and for finishing


@dataclass(frozen=True)
class Problem:
    """What `fit` was asked to do. `known` holds the fixed parameters and any known start."""

    counts: Counts
    model: AnyModel
    known: dict[str, float]
    start_time: float
    scale: str


def _steps_to_see_events(model: AnyModel, size: float, end: float) -> int:
    """As many steps as `simulate` takes would be slow, so see how brief the model's events are."""
    usual, most = 200, Effort().fewest_steps
    if not model.depends_on_time:
        return usual
    from scipy.signal import find_peaks  # slow to import

    try:
        rates = np.array([model.rhs(t, (size, size)) for t in np.linspace(0, end, most).tolist()])
    except (ValueError, ArithmeticError, TypeError):
        return most
    briefest = most
    for rate in (*rates.T, *-rates.T):
        widths = find_peaks(rate, width=0, prominence=1e-9 * np.abs(rate).max())[1]["widths"]
        briefest = widths.min(initial=briefest)
    return int(np.clip(1.5 * most / briefest, usual, most))


class Misfit:
    """A problem, as residuals that depend on a guess. `spent` counts the work done on it."""

    def __init__(self, problem: Problem, report: Report) -> None:
        self.problem, self.report = problem, report
        model, counts = problem.model, problem.counts
        self.t = counts.t - problem.start_time
        self.counts = np.array([counts.prey, counts.predator])
        self.used = self.counts > 0 if problem.scale == "log" else self.counts >= 0
        self.largest = float(self.counts[self.used].max(initial=0)) or 1.0
        self.observed = np.where(self.used, self._on_scale(self.counts), np.nan)

        self.names = [name for name in (*model.parameters, *STARTS) if name not in problem.known]
        self.units = {name: abs(value) / 10 or 1.0 for name, value in model.parameters.items()}
        bounded = [name not in STARTS and not model.allows_negative for name in self.names]
        self.lowest = np.where(bounded, 0, -np.inf)
        self.fewest_steps = _steps_to_see_events(model, self.largest, self.t[-1])
        self.spent = 0

    def _on_scale(self, populations: Array) -> Array:
        if self.problem.scale == "log":
            return np.log(np.maximum(populations, 1e-300))
        return populations / self.largest

    def guess_from(self, values: dict[str, float]) -> Array:
        """The guess that stands for these parameters and starts."""
        entries = [
            math.log(values[name])
            if name in STARTS
            else math.asinh(values[name] / self.units[name])
            for name in self.names
        ]
        return np.array(entries)

    def values(self, guess: Array) -> dict[str, float]:
        """The parameters and starts that a guess stands for."""
        return {
            name: math.exp(entry) if name in STARTS else self.units[name] * math.sinh(entry)
            for name, entry in zip(self.names, guess.tolist(), strict=True)
        }

    def model_and_start(self, guess: Array) -> tuple[AnyModel, Pair]:
        values = self.problem.known | self.values(guess)
        start = values.pop(STARTS[0]), values.pop(STARTS[1])
        return self.problem.model.with_parameters(**values), start

    def solve(self, guess: Array, rows: int | None = None, tolerance: float = ROUGH) -> Array:
        """The residuals of the first `rows` of the record. Raises ValueError if there are none."""
        allowed = (20_000 + 100 * len(self.t)) * (1 if tolerance == ROUGH else 20)
        effort = Effort(tolerance, self.fewest_steps, allowed + 3 * self.fewest_steps)
        try:
            states, _ = solve_any(*self.model_and_start(guess), self.t[:rows], effort)
        finally:
            work = effort.spent + 100  # setting out costs something too
            self.spent += work
            self.report(work)
        return (self.observed[:, :rows] - self._on_scale(states.T))[self.used[:, :rows]]

    def residuals(self, guess: Array, rows: int | None = None, tolerance: float = ROUGH) -> Array:
        """As `solve`, but a guess that cannot be followed is simply a very bad one."""
        try:
            return np.clip(self.solve(guess, rows, tolerance), -HOPELESS, HOPELESS)
        except (ValueError, ArithmeticError, TypeError):  # a negative number's root is a TypeError
            return np.full(self.used[:, :rows].sum(), HOPELESS)

    def changed_sign(self, guess: Array) -> list[str]:
        """The parameters whose sign is not that of the model that was given."""
        given, found = self.problem.model.parameters, self.values(guess)
        return [name for name in given if given[name] * found.get(name, 0) < 0]

    def sum_of_squares(self, guess: Array) -> float:
        return float(np.sum(self.residuals(guess) ** 2))

    def descend(self, residuals: OfGuess, guess: Array, *, steps: int, gain: float = 1e-4) -> Array:
        """Go `downhill`, finding the slopes by a nudge to each entry in turn."""
        nudge = 1e-4 if gain > 1e-6 else 1e-6

        @functools.lru_cache(maxsize=1)  # the slopes are wanted where the search has just been
        def at(*entries: float) -> Array:
            return residuals(np.array(entries))

        def slopes(guess: Array) -> Array:
            nudged = np.array([residuals(guess + step) for step in nudge * np.eye(len(guess))])
            return np.where(nudged == HOPELESS, 0, (nudged - at(*guess)) / nudge).T

        # A guess with very fast cycles is slow to follow. So is a brief event, with better reason.
        most_spent = self.spent + max(600_000, 300 * self.fewest_steps)
        return downhill(
            lambda guess: at(*guess),
            slopes,
            np.maximum(guess, self.lowest + 1e-6),
            lowest=self.lowest,
            steps=steps,
            gain=gain,
            out_of_work=lambda: self.spent > most_spent,
        )
