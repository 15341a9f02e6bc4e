"""The curves along which one population is, for the moment, not changing."""

import contourpy
import numpy as np

from lvlib.numerics.inputs import Array
from lvlib.numerics.rates import NEGLIGIBLE, RightHandSide, rates_on_grid


def trace_nullclines(
    rhs: RightHandSide, prey_max: float, predator_max: float
) -> tuple[list[Array], ...]:
    """The zero contours of dx/dt and of dy/dt, inside the given window."""
    # Rows crowd towards each axis: a rate may be zero all along it, or bend sharply beside it.
    steps = np.append([0, 1e-6, 1e-4, 1e-3, 3e-3, 8e-3], np.linspace(0.016, 1, 75))
    prey, predator = np.meshgrid(steps * prey_max, steps * predator_max)
    result = []
    for rate in rates_on_grid(rhs, prey, predator):
        on_axes, inside = [], rate[1:, 1:]
        # An axis is a nullcline when x or y is a factor. Without it, the rest traces more exactly.
        if np.abs(rate[:, 0]).max() < NEGLIGIBLE:
            on_axes.append(np.array([[0, 0], [0, predator_max]]))
            inside = inside / prey[1:, 1:]
        if np.abs(rate[0]).max() < NEGLIGIBLE:
            on_axes.append(np.array([[0, 0], [prey_max, 0]]))
            inside = inside / predator[1:, 1:]
        contours = contourpy.contour_generator(prey[1:, 1:], predator[1:, 1:], inside)
        result.append([np.asarray(curve, dtype=float) for curve in contours.lines(0)] + on_axes)
    return tuple(result)
