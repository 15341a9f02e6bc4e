"""The search for the equilibria of a model that has no formulas for them.

A grid with the same number of steps for each power of ten shows where the nullclines run, at any
scale. The search walks along each nullcline and each axis, and watches the rate that is not yet
zero there. Where that changes sign or dips towards zero, a root finder closes in. Where it stays
at zero, there is a line of equilibria.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import contourpy
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, leastsq

from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.rates import NEGLIGIBLE, RightHandSide, rates_at, rates_on_grid

SIZES = 0.987 * np.logspace(-6, 12, 91)  # just off the round numbers where models have corners
SIZES_ON_AN_AXIS = np.geomspace(SIZES[0], SIZES[-1], 541)
STILL = 1e-11  # a rate that is this share of its size nearby is zero, but for rounding


@dataclass
class Found:
    """Isolated equilibria, lines of them, and anything else that needs saying."""

    points: list[Pair]
    lines: list[Array] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Walk:
    """Points in order along a curve, and the rate that is watched at each."""

    points: Array
    rate: Array
    share: Array  # the size of the rate, as a share of its size just off the curve


def search_equilibria(rhs: RightHandSide) -> Found:
    """Every equilibrium that the walks come upon."""
    with np.errstate(all="ignore"):  # far from a model's own scale, anything may overflow
        grid = rates_on_grid(rhs, *np.meshgrid(SIZES, SIZES))
        walks = [*_along_axes(rhs), *_along_nullclines(rhs, grid)]
        lines: list[Array] = []
        for walk in walks:
            for line in _lines_on(walk):
                if not any(_is_on(line[len(line) // 2], other) for other in lines):
                    lines.append(line)

        points = [np.zeros(2)] if _origin_is_still(rhs) else []
        for walk in walks:
            for guess in _guesses_on(walk):
                point = _close_in(rhs, guess)
                is_new = not any((np.abs(point - other) <= 1e-6 * other).all() for other in points)
                if is_new and _is_equilibrium(rhs, point):
                    points.append(point)

    points = [point for point in points if not any(_is_on(point, line) for line in lines)]
    isolated = [(float(x), float(y)) for x, y in points]
    notes = []
    if (grid == 0).all(axis=0).sum() > len(SIZES):
        notes.append("Equilibria fill a whole region. Its points are not listed.")
    if (0, 0) in isolated and not _is_smooth_at_origin(rhs):
        notes.append("The rates have no one slope at (0, 0), so its kind holds only on the axes.")
    return Found(isolated, lines, notes)


def _along_axes(rhs: RightHandSide) -> Iterator[Walk]:
    """A walk for each species alone."""
    for species in (0, 1):
        points = np.outer(SIZES_ON_AN_AXIS, np.eye(2)[species])
        rates = rates_on_grid(rhs, points[:, 0], points[:, 1])
        moving = ~(np.abs(rates) < NEGLIGIBLE)
        watched = rates[species] if moving[species].any() else rates[1 - species]
        yield Walk(points, watched / SIZES_ON_AN_AXIS, moving.any(axis=0).astype(float))


def _along_nullclines(rhs: RightHandSide, grid: Array) -> Iterator[Walk]:
    """A walk for each curve on which one rate is zero, with both species alive."""
    for species, other in [(0, 1), (1, 0)]:
        signs = np.where(np.isfinite(grid[species]), grid[species] > 0, np.nan)
        for contour in contourpy.contour_generator(z=signs, corner_mask=False).lines(0.5):
            # Each point of the contour lies half-way between two neighbours on the grid.
            halves = np.round(2 * np.asarray(contour, dtype=float)).astype(int)
            below, above = halves // 2, (halves + 1) // 2
            edges = zip(SIZES[below].tolist(), SIZES[above].tolist(), strict=True)
            points = np.array([_crossing(rhs, species, *edge) for edge in edges])
            rates = rates_on_grid(rhs, points[:, 0], points[:, 1])
            nearby = sum(np.abs(grid[:, ends[:, 1], ends[:, 0]]) for ends in (below, above))
            shares = np.abs(rates) / (nearby + NEGLIGIBLE)
            # A rate can also change sign by a jump, which is no nullcline.
            share = np.where(shares[species] < 1e-6, shares[other], 1.0)
            yield Walk(points, rates[other] / points[:, other], share)


def _crossing(rhs: RightHandSide, species: int, first: list[float], second: list[float]) -> Pair:
    """The point between two others at which the rate of `species` is zero."""

    def between(share: float) -> Pair:
        return first[0] + share * (second[0] - first[0]), first[1] + share * (second[1] - first[1])

    def growth(share: float) -> float:
        point = between(share)
        return rates_at(rhs, *point)[species] / point[species]

    try:
        return between(brentq(growth, 0, 1, xtol=1e-14, disp=False))
    except ValueError:  # the formula has no value somewhere on the way
        return between(0.5)


def _lines_on(walk: Walk) -> Iterator[Array]:
    """The stretches of a walk on which nothing changes."""
    nearly_still = np.flatnonzero(walk.share < 1e4 * STILL)
    for stretch in np.split(nearly_still, np.flatnonzero(np.diff(nearly_still) > 1) + 1):
        # Nullclines that only meet on an axis fade into each other, through shares above STILL.
        if len(stretch) >= 3 and (walk.share[stretch] >= STILL).sum() <= 2:
            line = walk.points[stretch]
            line[0], line[-1] = _to_axis(line[0], line[2]), _to_axis(line[-1], line[-3])
            yield line


def _to_axis(end: Array, before: Array) -> Array:
    """The end of a line, carried on to the axis if a population is dwindling off the grid."""
    dwindling = end < 0.95 * before
    if not (dwindling & (end <= SIZES[0])).any():
        return end
    further = (end[dwindling] / (before - end)[dwindling]).min()
    return np.where(dwindling, 0, end + further * (end - before))


def _is_on(point: Array, line: Array) -> bool:
    """Whether a point is within a step of the grid from a line."""
    step = SIZES[1] / SIZES[0]
    return bool(((line <= point * step) & (point <= line * step)).all(axis=1).any())


def _guesses_on(walk: Walk) -> Iterator[Array]:
    """Points round each change of sign and each dip. A dip may hide two equilibria."""
    moving = (walk.share >= STILL) & np.isfinite(walk.rate)
    points, rate = walk.points[moving], walk.rate[moving]
    if len(points) < 2:
        return
    suspects = _dips(np.abs(rate))
    suspects[:-1] |= (rate[:-1] > 0) != (rate[1:] > 0)
    places = {i + shift for i in np.flatnonzero(suspects) for shift in (-1, 0, 0.5, 1, 2)}
    for place in sorted(places):
        yield np.array([np.interp(place, range(len(points)), column) for column in points.T])


def _dips(sizes: Array) -> NDArray[np.bool_]:
    """Where a value is the least of five in a row, and under half of the greatest."""
    fives = np.lib.stride_tricks.sliding_window_view(np.pad(sizes, 2, mode="edge"), 5)
    dips = (sizes == fives.min(axis=1)) & (sizes < 0.5 * fives.max(axis=1))
    dips[[0, -1]] = False
    return np.asarray(dips)


def _close_in(rhs: RightHandSide, guess: Array) -> Array:
    """The point near `guess` at which the rates are least. A species that is absent stays so."""
    x, y = guess.tolist()
    x_size, y_size = (_rates_nearby(rhs, guess) + NEGLIGIBLE).tolist()

    def growth(factors: Array) -> Pair:
        x_factor, y_factor = np.abs(factors).tolist()
        dx, dy = rates_at(rhs, x * x_factor, y * y_factor)
        # For each animal, or else the rates would shrink with the populations, and lead to zero.
        return dx / x_size / (x_factor or 1), dy / y_size / (y_factor or 1)

    factors = leastsq(growth, [1.0, 1.0], xtol=1e-14, factor=0.3, maxfev=120, full_output=True)[0]
    return np.asarray(guess * np.abs(factors))


def _rates_nearby(rhs: RightHandSide, point: Array) -> Array:
    """How large each rate gets when a population changes by a thousandth."""
    x, y = point.tolist()
    around = [(x * 1.001, y), (x * 0.999, y), (x, y * 1.001), (x, y * 0.999)]
    return np.asarray(np.fmax.reduce(np.abs([rates_at(rhs, *state) for state in around])))


def _is_equilibrium(rhs: RightHandSide, point: Array) -> bool:
    on_grid = (point == 0) | ((SIZES[0] <= point) & (point <= SIZES[-1]))
    rates = np.abs(rates_at(rhs, *point))
    still = np.isfinite(rates) & (rates <= 1e-7 * _rates_nearby(rhs, point) + NEGLIGIBLE)
    return bool(point.any() and on_grid.all() and still.all())


def _origin_is_still(rhs: RightHandSide) -> bool:
    """From every side, since a formula with y/x in it may have no one value there."""
    sides = [(0, 0), (1e-70, 0), (0, 1e-70)]
    return bool(np.abs([rates_at(rhs, *side) for side in sides]).max() < NEGLIGIBLE)


def _is_smooth_at_origin(rhs: RightHandSide) -> bool:
    """Whether a few of each species together act as they do apart. With a ratio, they do not."""
    few = 1e-40
    apart = np.array([rates_at(rhs, few, 0), rates_at(rhs, 0, few)])
    gap = rates_at(rhs, few, few) - apart.sum(axis=0)
    return bool(np.abs(gap).max() <= 1e-6 * np.abs(apart).max() + 1e-15 * few)
