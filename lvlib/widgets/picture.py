"""The explorer's two panels, drawn quickly.

Ticks and labels take most of matplotlib's time. So they are drawn once and kept as a background,
and each new frame paints only the curves on top of it.
"""

import math
from typing import Any

import numpy as np

from lvlib import plots
from lvlib.counts import Counts
from lvlib.model_base import SPECIES
from lvlib.numerics.equilibria import Equilibria
from lvlib.numerics.inputs import Array
from lvlib.simulate import Run
from lvlib.widgets.canvas import new_figure

ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
DART = np.array([(1, 0), (-1, 0.7), (-1, -0.7), (1, 0)])  # an arrowhead that points right
FAINT: dict[str, Any] = {"alpha": 0.35, "linewidth": 1.2}


class Picture:
    """A time series beside a phase plane."""

    def __init__(
        self, t_end: float, species: tuple[str, str], data: Counts | None, time_unit: str | None
    ) -> None:
        self.figure: Any = new_figure((9, 3.4))
        self.series: Any = self.figure.add_axes((0.075, 0.145, 0.5, 0.755))
        self.phase: Any = self.figure.add_axes((0.655, 0.145, 0.32, 0.755))
        self.t0 = float(data.t[0]) if data else 0.0
        self.series.set(xlim=(self.t0, self.t0 + t_end), ylabel="population")
        time = _with_unit(data.columns[0] if data else "time", time_unit)
        self.series.set_xlabel(time, parse_math=False)
        self.series.locator_params(axis="x", steps=[1, 2, 5, 10])
        self.phase.set(xlabel=species[0], ylabel=species[1])
        # Long numbers would push the names of the axes out of the picture.
        self.series.ticklabel_format(axis="y", scilimits=(-2, 4))
        self.phase.ticklabel_format(scilimits=(-2, 4))
        self._add_moving_lines(species)
        self._add_legends(with_markers=data is not None)
        self.data_reach = self._add_data(data) if data else np.zeros(2)
        self.pinned: list[Run] = []
        self._pin_artists: list[Any] = []
        self.forget_axes()

    def forget_axes(self) -> None:
        """Make the next frame choose its axes afresh."""
        self.limits = (0.0, 0.0)
        self.background = None

    def pin(self, runs: dict[int, Run]) -> None:
        """Keep these runs in the background, each with its number, in place of any others."""
        for artist in self._pin_artists:
            artist.remove()
        self.pinned, self._pin_artists, self.background = list(runs.values()), [], None
        for number, run in runs.items():
            t = self.t0 + run.t
            share = 0.08 + 0.19 * ((number - 1) % 5)  # so that the numbers do not cover each other
            moment = int(share * len(t))
            for ax, x, y, style, place in [
                (self.series, t, run.prey, plots.PREY, moment),
                (self.series, t, run.predator, plots.PREDATOR, moment + len(t) // 20),
                (self.phase, run.prey, run.predator, {"color": "0.3"}, _along_orbit(run, share)),
            ]:
                self._pin_artists += ax.plot(x, y, **style, **FAINT)
                self._pin_artists.append(_badge(ax, x[place], y[place], number, style["color"]))

    def draw(self, run: Run, equilibria: Equilibria, *, hold_axes: bool = False) -> None:
        """Paint one frame."""
        if not hold_axes:
            self._fit_axes(*self._reach(run, equilibria))
        self.draw_background()
        width, height = self.limits

        self.curves[0].set_data(self.t0 + run.t, run.prey)
        self.curves[1].set_data(self.t0 + run.t, run.predator)
        self.orbit.set_data(run.prey, run.predator)
        self.start.set_data(run.prey[:1], run.predator[:1])
        self.resting.set_data(*plots.joined(equilibria.lines).T)
        with np.errstate(all="ignore"):  # x times y can overflow in the corner of vast axes
            nullclines = run.model.at_time(0).nullclines(prey_max=width, predator_max=height)
        for line, curves in zip(self.nullclines, nullclines, strict=True):
            line.set_data(*plots.joined(curves).T)
        for line in (*self.curves, self.resting, *self.nullclines, self.orbit, self.start):
            self.figure.draw_artist(line)

        for mark in (self.arrow, self.equilibrium):
            mark.set_data([], [])
        for tail, head in plots.arrows(run):
            dx, dy = np.diff(self.phase.transData.transform([tail, head]), axis=0)[0]
            angle = math.atan2(dy, dx)
            turn = [[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]
            self.arrow.set(data=([head[0]], [head[1]]), marker=DART @ turn)
            self.figure.draw_artist(self.arrow)
        for point in equilibria:
            if point.prey <= width and point.predator <= height:
                place = [point.prey], [point.predator]
                self.equilibrium.set(data=place, **plots.equilibrium_style(point.kind))
                self.figure.draw_artist(self.equilibrium)

    def draw_background(self) -> None:
        """Paint the axes, the record and the pinned runs."""
        if self.background is None:
            self.figure.canvas.draw()
            self.background = self.figure.canvas.copy_from_bbox(self.figure.bbox)
        else:
            self.figure.canvas.restore_region(self.background)

    def geometry(self) -> dict[str, Any]:
        """Where things are, in pixels from the top left, for the overlay in the browser."""
        size = self.figure.canvas.get_width_height()
        found = {"size": size, "first_time": self.t0}
        for name, ax in [("series", self.series), ("phase", self.phase)]:
            box, view = ax.bbox, ax.viewLim
            place = {"left": box.x0, "top": size[1] - box.y1, "width": box.width}
            found[name] = place | {"height": box.height, "x_span": view.width, "y_span": view.y1}
        return found

    def _add_moving_lines(self, species: tuple[str, str]) -> None:
        def line(ax: Any, **style: Any) -> Any:
            return ax.plot([], [], animated=True, **style)[0]

        self.curves = [
            line(self.series, label=species[0], **plots.PREY),
            line(self.series, label=species[1], **plots.PREDATOR),
        ]
        # Names such as S and I are the symbols too. Longer ones would not fit in the legend.
        x, y = species if species != SPECIES and max(map(len, species)) <= 2 else ("x", "y")
        self.nullclines = [
            line(self.phase, label=f"d{x}/dt = 0", linewidth=1, alpha=0.7, **plots.PREY),
            line(self.phase, label=f"d{y}/dt = 0", linewidth=1, alpha=0.7, **plots.PREDATOR),
        ]
        self.resting = line(self.phase, gid="line of equilibria", **plots.LINE_OF_EQUILIBRIA)
        self.orbit = line(self.phase, color=plots.ORBIT_COLOUR, linewidth=1.3)
        self.start = line(self.phase, color=plots.ORBIT_COLOUR, marker="o", ms=5, clip_on=False)
        self.arrow = line(self.phase, color=plots.ORBIT_COLOUR, ms=10)
        self.equilibrium = line(self.phase)

    def _add_legends(self, *, with_markers: bool) -> None:
        for ax in (self.series, self.phase):
            ax.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, frameon=False)
        if with_markers:
            for handle, marker in zip(self.series.get_legend().legend_handles, "o^", strict=True):
                handle.set(marker=marker, markersize=4)

    def _add_data(self, data: Counts) -> Array:
        """Plot the record, and return the largest count of each species."""
        self.series.plot(data.t, data.prey, "o", color=plots.PREY["color"], ms=4)
        self.series.plot(data.t, data.predator, "^", color=plots.PREDATOR["color"], ms=4)
        self.phase.plot(data.prey, data.predator, ".", color="0.5")
        return np.nan_to_num([data.prey, data.predator]).max(axis=1)

    def _reach(self, run: Run, equilibria: Equilibria) -> Array:
        """The largest prey and predators that must be in view."""
        peaks = [(each.prey.max(), each.predator.max()) for each in [run, *self.pinned]]
        reach = np.maximum(np.max(peaks, axis=0), self.data_reach)
        points = [(point.prey, point.predator) for point in equilibria]
        near = [point for point in points if max(point) < 100 * reach.max()]  # or curves lie flat
        return np.max([reach, *near], axis=0)

    def _fit_axes(self, prey: float, predator: float) -> None:
        limits = steady_limit(self.limits[0], prey), steady_limit(self.limits[1], predator)
        if limits != self.limits:
            self.limits, self.background = limits, None
            self.series.set_ylim(0, max(limits))
            self.phase.set(xlim=(0, limits[0]), ylim=(0, limits[1]))


def _with_unit(name: str, unit: str | None) -> str:
    """A record's column may give the unit already, as "year" and "time (days)" do."""
    if not unit or f"({unit})" in name or unit in (name.lower(), name.lower() + "s"):
        return name
    return f"{name} ({unit})"


def _along_orbit(run: Run, share: float) -> int:
    """The index of the point that is this share of the way round the first lap."""
    points = np.column_stack([run.prey, run.predator])
    steps = np.diff(points, axis=0) / np.maximum(np.ptp(points, axis=0), 1e-300)
    distance = np.cumsum(np.linalg.norm(steps, axis=1))
    return int(np.searchsorted(distance, share * min(distance[-1], 3)))


def _badge(ax: Any, x: float, y: float, number: int, colour: str) -> Any:
    ring = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": colour}
    return ax.text(x, y, str(number), ha="center", va="center", size=8, bbox=ring)


def steady_limit(limit: float, reach: float) -> float:
    """Keep an axis as it is, so that a change shows, unless the curve leaves it or is tiny."""
    if reach < 1e-200:  # a species that is absent gives its axis no scale
        return limit or 1.0
    if limit / 5 < reach <= limit:
        return limit
    wanted = 1.25 * reach
    power = 10.0 ** math.floor(math.log10(wanted))
    return min((m * power for m in ROUND_NUMBERS if m * power >= wanted), default=wanted)
