"""What a right-hand side tells us before anything is simulated: equilibria and nullclines."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import contourpy
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import root

from lvlib.numerics.inputs import Array, Pair

RightHandSide = Callable[[float, Any], Any]

# Stands in for a population of zero where a formula might divide by it.
TINY = 1e-150


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A state where neither population changes, and what happens near it."""

    prey: float
    predator: float
    eigenvalues: NDArray[np.complex128]
    kind: str

    def __repr__(self) -> str:
        first, second = self.eigenvalues
        if first.imag:
            eigenvalues = f"{first.real:.4g} ± {abs(first.imag):.4g}i"
        else:
            eigenvalues = f"{first.real:.4g} and {second.real:.4g}"
        return f"{self.kind} at ({self.prey:.4g}, {self.predator:.4g}), eigenvalues {eigenvalues}"


def classify(point: Pair, jacobian: Array) -> Equilibrium:
    """Name an equilibrium by the eigenvalues of its Jacobian."""
    eigenvalues = np.sort(np.linalg.eigvals(jacobian).astype(np.complex128))[::-1]
    # Rounding leaves a trace where the mathematics has an exact zero.
    eigenvalues.real[np.abs(eigenvalues.real) <= 1e-9 * np.abs(eigenvalues).max()] = 0
    largest, smallest = eigenvalues.real
    stability = "stable" if largest < 0 else "unstable"
    if eigenvalues[0].imag:
        kind = f"{stability} spiral" if largest else "centre"
    elif largest == 0 or smallest == 0:
        kind = "degenerate"
    else:
        kind = "saddle" if smallest < 0 < largest else f"{stability} node"
    return Equilibrium(float(point[0]), float(point[1]), eigenvalues, kind)


def numerical_jacobian(rhs: RightHandSide, z: Array) -> Array:
    """Nudge each population both ways, and see how the rates change."""
    columns = []
    for nudge in np.diag(np.where(z > 0, 1e-5 * z, 1e-9)):
        above, below = np.maximum(z + nudge, TINY), np.maximum(z - nudge, TINY)
        columns.append(np.subtract(rhs(0, above), rhs(0, below)) / (above - below).sum())
    return np.column_stack(columns)


def search_fixed_points(rhs: RightHandSide, typical: Pair) -> list[Pair]:
    """Look for equilibria from a spread of first guesses around a typical state."""
    found: list[Array] = []
    scale = np.array(typical, dtype=float)

    def rates(relative: Array) -> Array:
        return np.asarray(rhs(0, np.maximum(np.abs(relative) * scale, TINY))) / scale

    with np.errstate(all="ignore"):  # a poor guess may wander anywhere
        negligible = 1e-10 * np.abs(rates(np.array([2.0, 0.5]))).max()
        for guess in itertools.product([0, 0.3, 1, 4, 100], repeat=2):
            point = np.abs(root(rates, guess, tol=1e-13).x)
            point[point < 1e-9] = 0
            is_new = not any(np.allclose(point, other, rtol=1e-4) for other in found)
            if is_new and np.abs(rates(point)).max() <= negligible:
                found.append(point)
    return [(x, y) for x, y in np.reshape(found, (-1, 2)) * scale]


def rates_on_grid(rhs: RightHandSide, prey: Array, predator: Array) -> Array:
    """dx/dt and dy/dt at every point of a grid."""
    prey, predator = np.maximum(prey, TINY), np.maximum(predator, TINY)
    try:
        return np.array(np.broadcast_arrays(*rhs(0, (prey, predator))))
    except (TypeError, ValueError):  # this rhs uses `if` or `max`, which take one number at a time
        return np.array(np.vectorize(lambda x, y: tuple(rhs(0, (x, y))), "dd")(prey, predator))


def nullclines(rhs: RightHandSide, prey_max: float, predator_max: float) -> tuple[list[Array], ...]:
    """The zero contours of dx/dt and of dy/dt, inside the given window."""
    steps = np.linspace(0, 1, 81)
    steps[:2] = 0, 1e-6  # a row just off each axis, as a rate may be zero all along the axis
    prey, predator = np.meshgrid(steps * prey_max, steps * predator_max)
    result = []
    for rate in rates_on_grid(rhs, prey, predator):
        curves, inside = [], rate[1:, 1:]
        # An axis is a nullcline when x or y is a factor. Without it, the rest traces more exactly.
        if np.abs(rate[:, 0]).max() < 1e-100:
            curves.append(np.array([[0, 0], [0, predator_max]]))
            inside = inside / prey[1:, 1:]
        if np.abs(rate[0]).max() < 1e-100:
            curves.append(np.array([[0, 0], [prey_max, 0]]))
            inside = inside / predator[1:, 1:]
        contours = contourpy.contour_generator(prey[1:, 1:], predator[1:, 1:], inside)
        result.append([np.asarray(curve, dtype=float) for curve in contours.lines(0)] + curves)
    return tuple(result)
