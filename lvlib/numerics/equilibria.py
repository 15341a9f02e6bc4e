"""What `equilibria()` returns, and how each point gets its kind."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lvlib.numerics.inputs import Array, Pair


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


class Equilibria(list[Equilibrium]):
    """A list of the isolated equilibria. Any `lines` of them have rows of (x, y)."""

    def __init__(
        self, points: Iterable[Equilibrium], lines: Iterable[Array] = (), notes: Iterable[str] = ()
    ) -> None:
        super().__init__(points)
        self.lines, self.notes = list(lines), list(notes)

    def __repr__(self) -> str:
        points = "[" + ",\n ".join(map(repr, self)) + "]"
        return "\n".join([points, *self.notes])


def classify(point: Pair, jacobian: Array) -> Equilibrium:
    """Name an equilibrium by the eigenvalues of its Jacobian."""
    eigenvalues = np.sort(np.linalg.eigvals(jacobian).astype(np.complex128))[::-1]
    # Rounding leaves a trace where the mathematics has an exact zero.
    size = np.abs(eigenvalues).max()
    eigenvalues.real[np.abs(eigenvalues.real) <= 1e-9 * size] = 0
    eigenvalues.imag[np.abs(eigenvalues.imag) <= 3e-5 * size] = 0  # a square root magnifies it
    largest, smallest = eigenvalues.real
    stability = "stable" if largest < 0 else "unstable"
    if eigenvalues[0].imag:
        kind = f"{stability} spiral" if largest else "centre"
    elif largest == 0 or smallest == 0:
        kind = "degenerate"
    else:
        kind = "saddle" if smallest < 0 < largest else f"{stability} node"
    return Equilibrium(float(point[0]), float(point[1]), eigenvalues, kind)


def describe_line(line: Array, species: tuple[str, str]) -> str:
    """A sentence that says where a line of equilibria lies."""
    for name, values in zip(species, line.T, strict=True):
        if np.ptp(values) <= 1e-9 * values.max():
            where = f"along {name} = {values[0]:.4g}"
            break
    else:
        first, last = sorted([tuple(line[0]), tuple(line[-1])])
        where = f"from ({first[0]:.4g}, {first[1]:.4g}) to ({last[0]:.4g}, {last[1]:.4g})"
    return f"There is a whole line of equilibria, {where}. Its points are not listed."
