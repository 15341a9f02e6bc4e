"""Populations through time, for any model."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lvlib.model_base import AnyModel, require_model
from lvlib.models import LotkaVolterra
from lvlib.numerics.any_solver import Effort, solve_any
from lvlib.numerics.classic_solver import solve_classic
from lvlib.numerics.inputs import Array, Pair, amount, populations, times

USUAL_POINTS = 1061
MOST_POINTS = 100_001


@dataclass(frozen=True, eq=False)
class Run:
    """The result of `simulate`: the populations at each of the times `t`."""

    t: Array
    prey: Array
    predator: Array
    prey_extinct_at: float | None
    model: AnyModel

    def __repr__(self) -> str:
        ending = ""
        if self.prey_extinct_at is not None:
            ending = f"; the prey die out at t = {self.prey_extinct_at:.5g}"
        return f"<run of {len(self.t)} times from {self.t[0]:g} to {self.t[-1]:g}{ending}>"


def simulate(
    model: AnyModel, start: ArrayLike, *, t_end: float | None = None, t: ArrayLike | None = None
) -> Run:
    """Follow `model` from `start` = (prey, predators), which holds at time 0.

    Give either `t_end`, for enough evenly spaced times to draw a smooth curve, or your own `t`.
    """
    require_model(model, simulate)
    state = populations(start)
    if (t is None) == (t_end is None):
        raise TypeError("Give one of t_end or t, such as t_end=50 or t=[0, 1, 2].")
    if t is not None:
        return _run(model, state, times(t))
    return smooth_run(model, state, amount("t_end", t_end, positive=True), MOST_POINTS)


def smooth_run(
    model: AnyModel, start: Pair, t_end: float, most_points: int, *, quick: bool = False
) -> Run:
    """A run with more points where the usual number would draw a jagged curve.

    A `quick` run is for a slider: it is only as accurate as a picture needs.
    """
    # A model with the classic rates has roughly the classic period, 2π/√(ad).
    a, d = (model.parameters.get(name, 0) for name in ("prey_birth", "predator_death"))
    rough_cycles = t_end * math.sqrt(abs(a * d)) / (2 * math.pi)
    points = int(min(max(USUAL_POINTS, 50 * rough_cycles), most_points))
    while True:
        effort = Effort(1e-8, fewest_steps=2000, most_evaluations=200_000) if quick else None
        run = _run(model, start, np.linspace(0, t_end, points), effort)
        largest_jump = max(_largest_jump(run.prey), _largest_jump(run.predator))
        if largest_jump < 0.12 or points == most_points:
            return run
        points = min(most_points, (points - 1) * math.ceil(largest_jump / 0.06) + 1)


def _largest_jump(population: Array) -> float:
    """The largest change from one time to the next, as a share of the peak."""
    peak = population.max()
    return float(np.abs(np.diff(population)).max() / peak) if peak else 0.0


def _run(model: AnyModel, start: Pair, t: Array, effort: Effort | None = None) -> Run:
    # `type`, not `isinstance`: a model built on the classic one may have changed its equations.
    if type(model) is LotkaVolterra and all(model.rates) and all(start):
        states, prey_extinct_at = solve_classic(model, start, t), None
    else:
        states, prey_extinct_at = solve_any(model, start, t, effort)
    states[t == 0] = start  # exactly, without the rounding of exp(log(start))
    return Run(t, states[:, 0], states[:, 1], prey_extinct_at, model)
