"""The explorer's two panels, drawn quickly.

Ticks and labels take most of matplotlib's time. So they are drawn once and kept as a background,
and each new frame paints only the curves on top of it.
"""

import math
from typing import Any

import numpy as np

from lvlib import plots
from lvlib.counts import Counts
from lvlib.numerics.equilibria import Equilibrium
from lvlib.simulate import Run
from lvlib.widgets.canvas import new_figure

ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


class Picture:
    """A time series beside a phase plane."""

    def __init__(self, t_end: float, species: tuple[str, str], data: Counts | None) -> None:
        self.figure: Any = new_figure((9, 3.4))
        self.series: Any = self.figure.add_axes((0.075, 0.145, 0.5, 0.755))
        self.phase: Any = self.figure.add_axes((0.66, 0.145, 0.32, 0.755))
        self.t0 = float(data.t[0]) if data else 0.0
        self.series.set(xlim=(self.t0, self.t0 + t_end), ylabel="population")
        self.series.set_xlabel(data.columns[0] if data else "time", parse_math=False)
        self.series.locator_params(axis="x", steps=[1, 2, 5, 10])
        self.phase.set(xlabel=species[0], ylabel=species[1])
        self.data_reach = np.zeros(2)
        if data:
            self.series.plot(data.t, data.prey, "o", color=plots.PREY["color"], ms=4)
            self.series.plot(data.t, data.predator, "^", color=plots.PREDATOR["color"], ms=4)
            self.phase.plot(data.prey, data.predator, ".", color="0.5")
            self.data_reach = np.array([np.nanmax(data.prey), np.nanmax(data.predator)])

        def line(ax: Any, **style: Any) -> Any:
            return ax.plot([], [], animated=True, **style)[0]

        self.curves = [
            line(self.series, label=species[0], **plots.PREY),
            line(self.series, label=species[1], **plots.PREDATOR),
        ]
        self.nullclines = [
            line(self.phase, label="dx/dt = 0", linewidth=1, alpha=0.7, **plots.PREY),
            line(self.phase, label="dy/dt = 0", linewidth=1, alpha=0.7, **plots.PREDATOR),
        ]
        self.orbit = line(self.phase, color=plots.ORBIT_COLOUR, linewidth=1.3)
        self.start = line(self.phase, color=plots.ORBIT_COLOUR, marker="o", ms=5, clip_on=False)
        self.arrow = line(self.phase, color=plots.ORBIT_COLOUR, ms=10)
        self.equilibrium = line(self.phase)
        for ax in (self.series, self.phase):
            legend: Any = ax.legend(
                loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, frameon=False
            )
            if data and ax is self.series:
                for handle, marker in zip(legend.legend_handles, "o^", strict=True):
                    handle.set(marker=marker, markersize=4)
        self.forget_axes()

    def forget_axes(self) -> None:
        """Make the next frame choose its axes afresh."""
        self.limits = (0.0, 0.0)
        self.background = None

    def draw(self, run: Run, equilibrium: Equilibrium | None) -> None:
        """Paint one frame."""
        reach = np.maximum([run.prey.max(), run.predator.max()], self.data_reach)
        if equilibrium:
            reach = np.maximum(reach, [equilibrium.prey, equilibrium.predator])
        self._fit_axes(*reach)
        width, height = self.limits

        self.curves[0].set_data(self.t0 + run.t, run.prey)
        self.curves[1].set_data(self.t0 + run.t, run.predator)
        self.orbit.set_data(run.prey, run.predator)
        self.start.set_data(run.prey[:1], run.predator[:1])
        with np.errstate(all="ignore"):  # x times y can overflow in the corner of vast axes
            nullclines = run.model.nullclines(prey_max=width, predator_max=height)
        for line, curves in zip(self.nullclines, nullclines, strict=True):
            line.set_data(*plots.joined(curves).T)
        for line in (*self.curves, *self.nullclines, self.orbit, self.start):
            self.figure.draw_artist(line)

        for mark in (self.arrow, self.equilibrium):
            mark.set_data([], [])
        for tail, head in plots.arrows(run):
            dx, dy = np.diff(self.phase.transData.transform([tail, head]), axis=0)[0]
            cos, sin = math.cos(math.atan2(dy, dx)), math.sin(math.atan2(dy, dx))
            dart = np.array([(1, 0), (-1, 0.7), (-1, -0.7), (1, 0)]) @ [[cos, sin], [-sin, cos]]
            self.arrow.set(data=([head[0]], [head[1]]), marker=dart)
            self.figure.draw_artist(self.arrow)
        if equilibrium:
            place = [equilibrium.prey], [equilibrium.predator]
            self.equilibrium.set(data=place, **plots.equilibrium_style(equilibrium.kind))
            self.figure.draw_artist(self.equilibrium)

    def draw_nothing(self) -> None:
        """Paint the bare axes."""
        self.figure.canvas.restore_region(self.background)

    def _fit_axes(self, prey: float, predator: float) -> None:
        limits = steady_limit(self.limits[0], prey), steady_limit(self.limits[1], predator)
        if limits == self.limits:
            self.figure.canvas.restore_region(self.background)
            return
        self.limits = limits
        self.series.set_ylim(0, max(limits))
        self.phase.set(xlim=(0, limits[0]), ylim=(0, limits[1]))
        self.figure.canvas.draw()
        self.background = self.figure.canvas.copy_from_bbox(self.figure.bbox)


def steady_limit(limit: float, reach: float) -> float:
    """Keep an axis as it is, so that a change shows, unless the curve leaves it or is tiny."""
    if reach < 1e-200:  # a species that is absent gives its axis no scale
        return limit or 1.0
    if limit / 5 < reach <= limit:
        return limit
    wanted = 1.25 * reach
    power = 10.0 ** math.floor(math.log10(wanted))
    return min((m * power for m in ROUND_NUMBERS if m * power >= wanted), default=wanted)
