"""How far the classic model lies from a record, on logarithms, and the way downhill.

The search works without units. Time runs from 0 to 1 over the record, and each population is
measured by its logarithm relative to the classic equilibrium, u = ln(cx/d) and v = ln(by/a):

    du/dt = a (1 - k e^u - e^v)        dv/dt = d (e^u - 1)

Here k = d/(cK) is the crowding, which is 0 in the classic model. A *guess* is an array of
ln a, ln d, the first u, the first v, ln(d/c), ln(a/b) and, for the logistic model, k.
"""

import functools
import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from lvlib.fitting.downhill import HOPELESS, downhill
from lvlib.numerics.inputs import Array
from lvlib.numerics.progress import Report

MAX_CYCLES = 300
MAX_EVALUATIONS_AT_ONCE = 150_000


@dataclass(frozen=True, eq=False)
class Trial:
    """A guess, with its residuals and their derivatives by each part of the guess."""

    guess: Array
    residuals: Array
    jacobian: Array

    @property
    def sum_of_squares(self) -> float:
        return float(self.residuals @ self.residuals)


class Record:
    """Times from 0 to 1, and a row of logarithms for each species, with NaN for gaps."""

    def __init__(self, t: Array, logs: Array, report: Report) -> None:
        self.t, self.logs, self.used, self.report = t, logs, ~np.isnan(logs), report
        spacing = np.median(np.diff(t[self.used.any(axis=0)]))
        # With under two counts in each cycle, a false fast cycle can pass through every one.
        self.most_cycles = min(0.5 / spacing, MAX_CYCLES)
        self.evaluations = 0

    def filled(self) -> Array:
        """The logarithms, with a straight line across each gap."""
        rows = zip(self.logs, self.used, strict=True)
        return np.array([np.interp(self.t, self.t[used], logs[used]) for logs, used in rows])

    def curves(self, guess: Array, t: Array, tolerance: float) -> Array | None:
        """The logarithms that `guess` predicts, as [species, time, column], or None.

        Column 0 is the prediction. The others are its derivatives by each part of the guess,
        which obey equations of their own and are solved alongside it.
        """
        k = float(guess[6]) if len(guess) > 6 else 0.0
        if np.abs(guess[:6]).max() > 100:
            return None
        a, d = math.exp(guess[0]), math.exp(guess[1])
        too_stiff = max(a, d) > 200 * self.most_cycles
        cycles_too_fast = a * d * (1 - k) > (3 * math.pi * self.most_cycles) ** 2
        if too_stiff or cycles_too_fast:
            return None
        most_evaluations = self.evaluations + MAX_EVALUATIONS_AT_ONCE

        def slopes(state: Array, _: float) -> list[float]:
            self.evaluations += 1
            if self.evaluations > most_evaluations:
                raise OverflowError
            u, v, u_a, v_a, u_d, v_d, u_u, v_u, u_v, v_v, u_k, v_k = state.tolist()
            x, y = math.exp(u if u < 50 else 50), math.exp(v if v < 50 else 50)
            du, dv = a * (1 - k * x - y), d * (x - 1)
            p, q, r = -a * k * x, -a * y, d * x  # the Jacobian is [[p, q], [r, 0]]
            return [
                du, dv,
                p * u_a + q * v_a + du, r * u_a,
                p * u_d + q * v_d, r * u_d + dv,
                p * u_u + q * v_u, r * u_u,
                p * u_v + q * v_v, r * u_v,
                p * u_k + q * v_k - a * x, r * u_k,
            ]  # fmt: skip

        first = [guess[2], guess[3], 0, 0, 0, 0, 1, 0, 0, 1, 0, 0]
        atol = tolerance * np.array([1, 1] + [1000] * 10)
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            try:
                rows = odeint(
                    slopes, first, np.append(0, t), rtol=tolerance, atol=atol, mxstep=100_000
                )
            except (ODEintWarning, OverflowError):
                return None
        if not np.abs(rows).max() < 1e12:  # also true of nan
            return None
        # The two levels need no equations: each only lifts its own species' curve.
        solved = rows[1:].reshape(len(t), 6, 2).transpose(2, 0, 1)
        curves = np.zeros((2, len(t), 8))
        curves[..., [0, 1, 2, 3, 4, 7]] = solved
        curves[..., 0] += guess[4:6, None]
        curves[0, :, 5] = curves[1, :, 6] = 1
        return curves[..., : len(guess) + 1]

    def trial(self, guess: Array, tolerance: float = 1e-6) -> Trial:
        """How well `guess` does."""
        before = self.evaluations
        curves = self.curves(guess, self.t, tolerance)
        self.report(self.evaluations - before)
        if curves is None:
            count = self.used.sum()
            return Trial(guess, np.full(count, HOPELESS), np.zeros((count, len(guess))))
        return Trial(guess, self.logs[self.used] - curves[self.used, 0], -curves[self.used, 1:])

    def improve(self, guess: Array, *, steps: int, tolerance: float, work: int) -> Trial:
        """Go downhill from `guess`, for at most `steps` or about `work` evaluations of slopes."""
        most_evaluations = self.evaluations + work

        @functools.lru_cache(maxsize=1)  # one solution gives both the residuals and their slopes
        def at(*entries: float) -> Trial:
            return self.trial(np.array(entries), tolerance)

        best = downhill(
            lambda guess: at(*guess).residuals,
            lambda guess: at(*guess).jacobian,
            guess,
            lowest=np.array([-np.inf] * 6 + [0])[: len(guess)],  # k is not negative
            steps=steps,
            gain=tolerance,
            out_of_work=lambda: self.evaluations > most_evaluations,
        )
        return at(*best)

    def best_from(self, guesses: list[Array]) -> Trial:
        """Try each guess for a few steps, the likeliest first, and follow the best two down."""
        trials = sorted(map(self.trial, guesses), key=lambda trial: trial.sum_of_squares)
        most_evaluations = self.evaluations + 400_000
        heats = [
            self.improve(trial.guess, steps=12, tolerance=1e-5, work=150_000)
            for trial in trials
            if self.evaluations < most_evaluations
        ]
        first, *others = sorted(heats, key=lambda trial: trial.sum_of_squares)
        # A second guess that has reached the same place as the first has nothing to add.
        rivals = [
            trial
            for trial in others
            if np.abs(trial.guess - first.guess).max() > 0.05
            and trial.sum_of_squares < 2 * first.sum_of_squares
        ]
        finals = [
            self.improve(trial.guess, steps=80, tolerance=1e-10, work=400_000)
            for trial in [first, *rivals[:1]]
        ]
        return min(finals, key=lambda trial: trial.sum_of_squares)
