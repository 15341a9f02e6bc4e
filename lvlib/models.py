"""The four models of the course. In each, x is the prey and y the predators.

Each has formulas for its equilibria. A rate of zero can make a whole line of them, so the formulas
then give way to the search that any other model uses.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lvlib.model_base import Model
from lvlib.numerics.inputs import Array, Pair, populations
from lvlib.numerics.period import exact_period


@dataclass(frozen=True, kw_only=True)
class LotkaVolterra(Model):
    """The classic model: prey that breed without limit, and predators that are never full."""

    equations = ("ax - bxy", "cxy - dy")

    def rhs(self, t: float, z: Any) -> Array:
        a, b, c, d = self.rates
        x, y = z
        return np.array([a * x - b * x * y, c * x * y - d * y])

    def jacobian(self, z: Any) -> Array:
        a, b, c, d = self.rates
        x, y = z
        return np.array([[a - b * y, -b * x], [c * y, c * x - d]])

    def _fixed_points(self) -> list[Pair] | None:
        if not all(self.rates):
            return None
        a, b, c, d = self.rates
        return [(0, 0), (d / c, a / b)]

    @property
    def linear_period(self) -> float:
        """The period of very small cycles, 2π/√(ad)."""
        self._require_cycles()
        return 2 * math.pi / math.sqrt(self.prey_birth) / math.sqrt(self.predator_death)

    def period(self, start: ArrayLike) -> float:
        """The exact period of the cycle through `start`; at the equilibrium, the linear period."""
        self._require_cycles()
        x, y = populations(start)
        if x == 0 or y == 0:
            raise ValueError("There is no cycle, and so no period, unless both species are alive.")
        return exact_period(self.rates, (x, y))

    def invariant(self, prey: ArrayLike, predator: ArrayLike) -> Any:
        """V = cx - d ln x + by - a ln y, which stays the same all the way round an orbit."""
        self._require_classic()
        a, b, c, d = self.rates
        x, y = np.asarray(prey, dtype=float), np.asarray(predator, dtype=float)
        if not ((x > 0).all() and (y > 0).all()):
            raise ValueError("V takes logarithms, so every population must be greater than zero.")
        return c * x - d * np.log(x) + b * y - a * np.log(y)

    def _require_classic(self) -> None:
        """A subclass may have changed the equations that these formulas are for."""
        if type(self) is LotkaVolterra:
            return
        states = itertools.product([0.0123, 12.3, 1.23e6], repeat=2)
        if self.depends_on_time or not all(
            np.allclose(self.rhs(0, z), LotkaVolterra.rhs(self, 0, z), 1e-9, 0) for z in states
        ):
            raise TypeError(
                f"{type(self).__name__} has equations of its own, and this formula holds only for "
                "the classic ones. Use lv.simulate to see what it does."
            )

    def _require_cycles(self) -> None:
        self._require_classic()
        for name, value in self.parameters.items():
            if value == 0:
                raise ValueError(f"With {name} = 0 the populations do not cycle: no period exists.")


@dataclass(frozen=True, kw_only=True)
class Logistic(Model):
    """Prey whose food supports at most `capacity` of them."""

    capacity: float

    equations = (r"ax\left(1 - \frac{x}{K}\right) - bxy", "cxy - dy")

    def rhs(self, t: float, z: Any) -> Array:
        a, b, c, d = self.rates
        x, y = z
        return np.array([a * x * (1 - x / self.capacity) - b * x * y, c * x * y - d * y])

    def jacobian(self, z: Any) -> Array:
        a, b, c, d = self.rates
        x, y = z
        return np.array([[a * (1 - 2 * x / self.capacity) - b * y, -b * x], [c * y, c * x - d]])

    def _fixed_points(self) -> list[Pair] | None:
        if not all(self.rates):
            return None
        a, b, c, d = self.rates
        points: list[Pair] = [(0, 0), (self.capacity, 0)]
        if _below(d / c, self.capacity):
            points.append((d / c, a / b * (1 - d / c / self.capacity)))
        return points


@dataclass(frozen=True, kw_only=True)
class Harvested(Model):
    """The classic model, with `quota` prey taken in each unit of time.

    `rhs` is the bare equation, which carries on below zero. `simulate` stops the prey there.
    """

    quota: float

    equations = ("ax - bxy - h", "cxy - dy")

    def rhs(self, t: float, z: Any) -> Array:
        a, b, c, d = self.rates
        x, y = z
        return np.array([a * x - b * x * y - self.quota, c * x * y - d * y])

    def jacobian(self, z: Any) -> Array:
        a, b, c, d = self.rates
        x, y = z
        return np.array([[a - b * y, -b * x], [c * y, c * x - d]])

    def _fixed_points(self) -> list[Pair] | None:
        if not all(self.rates):
            return None
        a, b, c, d = self.rates
        points: list[Pair] = [(self.quota / a, 0)]
        if _below(self.quota, a * d / c):
            points.append((d / c, (a - self.quota * c / d) / b))
        return points


@dataclass(frozen=True, kw_only=True)
class RosenzweigMacArthur(Model):
    """Logistic prey, and predators that spend `handling_time` on each catch."""

    capacity: float
    handling_time: float

    equations = (
        r"ax\left(1 - \frac{x}{K}\right) - \frac{bxy}{1 + b\tau x}",
        r"\frac{cxy}{1 + b\tau x} - dy",
    )

    def rhs(self, t: float, z: Any) -> Array:
        a, b, c, d = self.rates
        x, y = z
        meetings = x * y / (1 + b * self.handling_time * x)
        return np.array([a * x * (1 - x / self.capacity) - b * meetings, c * meetings - d * y])

    def jacobian(self, z: Any) -> Array:
        a, b, c, d = self.rates
        x, y = z
        hunting = 1 / (1 + b * self.handling_time * x)  # the share of a predator's time
        return np.array(
            [
                [a * (1 - 2 * x / self.capacity) - b * y * hunting**2, -b * x * hunting],
                [c * y * hunting**2, c * x * hunting - d],
            ]
        )

    def _fixed_points(self) -> list[Pair] | None:
        if not all(self.rates):
            return None
        a, b, c, d = self.rates
        points: list[Pair] = [(0, 0), (self.capacity, 0)]
        if _below(b * self.handling_time * d, c):
            x = d / (c - b * self.handling_time * d)
            if _below(x, self.capacity):
                points.append(
                    (x, a / b * (1 - x / self.capacity) * (1 + b * self.handling_time * x))
                )
        return points


def _below(value: float, threshold: float) -> bool:
    """Below by more than rounding, so that two equilibria that meet are counted once."""
    return value < threshold * (1 - 1e-12)
