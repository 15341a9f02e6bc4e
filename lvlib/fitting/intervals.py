"""How well a record fixes each unknown, from how the residuals change near the best guess."""

import math

import numpy as np
from scipy.special import stdtrit

from lvlib.fitting.any_misfit import FINE, Misfit
from lvlib.fitting.downhill import HOPELESS
from lvlib.fitting.result import STARTS
from lvlib.numerics.inputs import Array, Pair

NUDGE = 2e-4
FLAT = 3e-5  # a smaller slope than this cannot be told from the solver's own error


class Spread:
    """The doubt in a fit. Residuals are taken to change linearly, as in ordinary regression."""

    def __init__(self, misfit: Misfit, best: Array, residuals: Array) -> None:
        self.misfit, self.best, self.residuals = misfit, best, residuals
        spare = len(residuals) - len(best)
        self.noise = max(math.sqrt(residuals @ residuals / spare), 1e-7)  # no finer than the solver
        self.reach = stdtrit(spare, 0.975) * self.noise
        columns = [self._slope_and_bend(step) for step in NUDGE * np.eye(len(best))]
        self.slopes, self.bends = np.transpose(columns, (1, 2, 0))

        # Each column is made one unit long, so that only its likeness to the others counts.
        self.effects = np.linalg.norm(self.slopes, axis=0)
        self.effects[self.effects < FLAT] = 0
        lengths = np.where(self.effects > 0, self.effects, np.inf)
        _, steepness, directions = np.linalg.svd(self.slopes / lengths, full_matrices=False)
        is_flat = steepness < FLAT
        self.swings = directions.T / np.maximum(steepness, FLAT)

        # How many times wider each interval is than it would be if all else were known.
        self.widening = np.linalg.norm(self.swings[:, ~is_flat], axis=1)
        self.widening[np.linalg.norm(directions[is_flat], axis=0) > 1e-3] = np.inf
        self.margins = self.reach * self.widening / np.maximum(self.effects, 1e-300)

    def _slope_and_bend(self, step: Array) -> tuple[Array, Array]:
        """The first and second derivatives of the residuals."""
        above = self.misfit.residuals(self.best + step, tolerance=FINE)
        below = self.misfit.residuals(self.best - step, tolerance=FINE)
        if (below == HOPELESS).all():  # at the edge of what the model allows
            below = 2 * self.residuals - above
        elif (above == HOPELESS).all():
            above = 2 * self.residuals - below
        return (above - below) / (2 * NUDGE), (above - 2 * self.residuals + below) / NUDGE**2

    def is_settled(self) -> bool:
        """Whether a further step would gain less than the noise in one count."""
        free = self.best > self.misfit.lowest + 0.01
        slopes = self.slopes[:, free]
        downhill = slopes.T @ self.residuals
        steepness = slopes.T @ slopes + max(self.noise, FLAT) ** 2 * np.eye(free.sum())
        return bool(downhill @ np.linalg.lstsq(steepness, downhill)[0] < max(self.noise, 1e-5) ** 2)

    def intervals(self) -> dict[str, Pair]:
        """The 95% interval of each unknown."""
        values = self.misfit.values(self.best).items()
        return {name: self._interval(i, name, value) for i, (name, value) in enumerate(values)}

    def _interval(self, i: int, name: str, value: float) -> Pair:
        margin = float(self.margins[i])
        if name in STARTS:
            return by_factor(value, margin)
        lowest = float(self.misfit.lowest[i])
        if margin == math.inf:
            return lowest, math.inf
        rate = self.misfit.units[name] * math.cosh(self.best[i])  # of the value, by its entry
        share = margin * rate / max(abs(value), 1e-300)
        if share < 0.5:
            return by_factor(value, share)

        # A wide interval depends on its scale. Use the power of the value that acts most linearly:
        # a rate acts by itself, and might be zero; a capacity acts by 1/K, and might be infinite.
        bend = self.bends[:, i] @ self.slopes[:, i] / self.effects[i] ** 2
        power = 1 + (bend - math.tanh(self.best[i])) * value / rate
        if power > 0.5:
            return max(value - margin * rate, lowest), value + margin * rate
        if power > -0.5:
            return by_factor(value, share)
        ends = value / (1 + share), value / (1 - share) if share < 1 else value * math.inf
        return min(ends), max(ends)

    def vague(self) -> list[int]:
        """The unknowns that might well be ten times larger, or smaller."""
        return np.flatnonzero(self.margins > math.log(10) / 2).tolist()

    def tangled(self) -> list[int]:
        """The unknowns that are in doubt mainly because others can make up for them."""
        in_doubt = (self.effects > 0) & (self.margins > 0.7) & (self.widening > 10)
        found = np.flatnonzero(in_doubt).tolist()
        if len(found) == 1:
            likeness = np.abs(self.swings @ self.swings[found[0]])
            likeness /= np.linalg.norm(self.swings, axis=1)
            likeness[found] = -1
            found.append(int(likeness.argmax()))
        return sorted(found)


def by_factor(value: float, margin: float) -> Pair:
    """The interval for a margin on the logarithm. One too wide to mean anything has no end."""
    factor = math.exp(margin) if margin < math.log(1e6) else math.inf
    ends = value / factor, value * factor
    return min(ends), max(ends)
