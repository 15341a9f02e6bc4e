"""The exact period of a classic orbit, without simulating it.

Measure each population by its logarithm relative to the equilibrium, u = ln(x/x*) and
v = ln(y/y*). The invariant then says that d F(u) + a F(v) is a constant E, with
F(u) = e^u - 1 - u. Stretch each axis so that F(u) = p²/2 and F(v) = q²/2, and the orbit becomes
an ellipse. The period is the linear period times the mean of (du/dp)(dv/dq) round that ellipse.
"""

import math

import numpy as np

from lvlib.numerics.inputs import Array, Pair

MAX_ANGLES = 2**17


def log_distance(rates: tuple[float, ...], start: Pair) -> Pair:
    """u and v: the logarithms of the populations, relative to the equilibrium."""
    a, b, c, d = (math.log(rate) for rate in rates)
    return math.log(start[0]) + c - d, math.log(start[1]) + b - a


def exact_period(rates: tuple[float, ...], start: Pair) -> float:
    """The time that one cycle through `start` takes."""
    a, _, _, d = rates
    u, v = log_distance(rates, start)
    too_far = ValueError(
        "The cycle through this start is too extreme to follow. Start nearer to the equilibrium, "
        "or make prey_birth and predator_death more alike."
    )
    if max(u, v) > 50:
        raise too_far
    energy = abs(d * (math.expm1(u) - u) + a * (math.expm1(v) - v))
    if not energy / min(a, d) < 1e20:
        raise too_far
    radii = np.sqrt([[2 * energy / d], [2 * energy / a]])
    count = 64
    while count <= MAX_ANGLES:
        angles = np.arange(count) * (2 * math.pi / count)
        stretch = _stretch(radii * np.array([np.cos(angles), np.sin(angles)]))
        slowness = stretch[0] * stretch[1]
        mean = slowness.mean()
        # On a closed curve, doubling the points squares the error: 1e-9 leaves only rounding.
        if abs(slowness[::2].mean() - mean) < 1e-9 * mean:
            return float(2 * math.pi / math.sqrt(a) / math.sqrt(d) * mean)
        count *= 2
    raise too_far


def _stretch(p: Array) -> Array:
    """du/dp, where e^u - 1 - u = p²/2 and u has the sign of p."""
    near_zero = np.abs(p) < 1e-3  # there the formula is 0/0, so its series is used
    series = 1 + p * (-1 / 3 + p * (1 / 12 - p * 2 / 135))
    p = np.where(near_zero, 1, p)
    target = p * p / 2
    if_above = np.log1p(np.abs(p) + target)
    if_below = np.maximum(p - target / 3, -1 - target)
    u = np.where(p > 0, if_above, if_below)
    for _ in range(5):  # Newton's method: from this first guess, five steps reach full precision
        slope = np.expm1(u)
        u -= (slope - u - target) / slope
    return np.where(near_zero, series, p / np.expm1(u))
