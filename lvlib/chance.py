"""Whole animals that are born and die at random: Gillespie's method."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lvlib.model_base import Model, require_model
from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Array, amount, populations, times
from lvlib.numerics.progress import progress_bar
from lvlib.numerics.random_events import Herds
from lvlib.simulate import USUAL_POINTS

MAX_VALUES = 20_000_000
MAX_LIMIT = 10**12


@dataclass(frozen=True, eq=False, kw_only=True)
class Runs:
    """The result of `gillespie`. `prey` and `predator` have a row for each run.

    The three arrays of times have an entry for each run, which is NaN if that never happened.
    From `stopped_at` onwards a run's counts are NaN too, except the 0 of an extinct species.
    """

    t: Array
    prey: Array
    predator: Array
    prey_extinct_at: Array
    predator_extinct_at: Array
    stopped_at: Array
    limit: int
    model: Model

    @property
    def stopped(self) -> NDArray[np.bool_]:
        """True for each run in which a population reached the limit."""
        return ~np.isnan(self.stopped_at)

    def __repr__(self) -> str:
        runs = len(self.prey)
        text = (
            f"{runs:,} run{'s' * (runs != 1)} to t = {self.t[-1]:g}; "
            f"the prey died out in {np.isfinite(self.prey_extinct_at).sum():,}, "
            f"the predators in {np.isfinite(self.predator_extinct_at).sum():,}"
        )
        if self.stopped.any():
            text += (
                f"; {self.stopped.sum():,} stopped at the limit of {self.limit:,} animals "
                "(later counts are NaN)"
            )
        return f"<{text}>"


def gillespie(
    model: Model,
    start: ArrayLike,
    *,
    t_end: float | None = None,
    t: ArrayLike | None = None,
    runs: int = 1,
    seed: int | np.random.Generator | None = None,
    limit: int = 1_000_000,
) -> Runs:
    """Follow whole animals from `start` = (prey, predators), which holds at time 0.

    Prey are born at rate ax and eaten at rate bxy; predators are born at rate cxy and die at rate
    dy. Give either `t_end` or your own times `t`. The same `seed` gives the same runs again.
    A run stops if either population reaches `limit`, as prey with no predators soon do.
    """
    require_model(model, gillespie)
    # `type`, not `isinstance`: a model built on the classic one may have changed its equations.
    if type(model) is not LotkaVolterra:
        raise TypeError(
            f"gillespie knows the four events of lv.LotkaVolterra only, not {type(model).__name__}."
        )
    prey, predator = populations(start)
    first = _whole("The prey in start", prey), _whole("The predators in start", predator)
    if (t is None) == (t_end is None):
        raise TypeError("Give one of t_end or t, such as t_end=50 or t=[0, 1, 2].")
    if t is None:
        t = np.linspace(0, amount("t_end", t_end, positive=True), USUAL_POINTS)
    t = times(t)
    runs = _whole("runs", runs, positive=True)
    limit = _whole("limit", limit, positive=True)
    _require_room(model, max(first), limit, runs * len(t))

    herds = Herds(model.rates, first, t, runs, limit, _generator(seed))
    with progress_bar("Simulating") as bar:
        for share_done in herds.simulate():
            bar.update(share_done - bar.n)
    return Runs(
        t=t,
        prey=herds.counts[0],
        predator=herds.counts[1],
        prey_extinct_at=herds.extinct_at[0],
        predator_extinct_at=herds.extinct_at[1],
        stopped_at=herds.stopped_at,
        limit=limit,
        model=model,
    )


def _whole(name: str, value: Any, *, positive: bool = False) -> int:
    number = amount(name, value, positive=positive)
    # An equilibrium worked out as d / c may miss its whole number by a rounding error.
    if abs(number - round(number)) > 1e-14 * number:
        raise ValueError(f"{name} must be a whole number, but it is {number}. Try round().")
    return round(number)


def _require_room(model: Model, largest_start: int, limit: int, values: int) -> None:
    if limit > MAX_LIMIT:
        raise ValueError(f"limit can be at most {MAX_LIMIT:,}.")
    if largest_start >= limit:
        raise ValueError(
            f"A run stops when a population reaches the limit of {limit:,}, and this start is "
            "there already. Start with fewer animals, or pass a larger limit=."
        )
    if values > MAX_VALUES:
        raise ValueError(
            f"That would keep {values:,} counts of each species; the limit is {MAX_VALUES:,}. "
            "Ask for fewer runs, or for fewer times, such as t=[0, 10, 20]."
        )
    for name, rate in model.parameters.items():
        if rate and not 1e-100 < rate < 1e100:
            raise ValueError(f"{name} must be 0 or between 1e-100 and 1e100, not {rate:g}.")


def _generator(seed: Any) -> np.random.Generator:
    if seed is not None and not isinstance(seed, np.random.Generator):
        if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
            raise TypeError(f"seed must be a whole number, such as 1, but it is {seed!r}.")
        amount("seed", seed)
    return np.random.default_rng(seed)
