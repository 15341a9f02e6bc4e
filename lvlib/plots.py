"""Figures. Each function draws on the Axes `ax`, or on a new one, and returns it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lvlib.model_base import SPECIES, AnyModel, Snapshot, require_model
from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.rates import rates_on_grid
from lvlib.numerics.window import natural_window
from lvlib.own_model import OwnModel
from lvlib.simulate import Run

if TYPE_CHECKING:  # matplotlib is slow to import, so that waits until something is drawn
    from matplotlib.axes import Axes

# Solid against dashed, so that the species differ in print and to every kind of colour vision.
PREY: dict[str, Any] = {"color": "#0072B2", "linestyle": "-"}
PREDATOR: dict[str, Any] = {"color": "#D55E00", "linestyle": "--"}
ORBIT_COLOUR = "#3B2F63"
LINE_OF_EQUILIBRIA: dict[str, Any] = {"color": "black", "alpha": 0.45, "linewidth": 8, "zorder": 1}


def plot_time_series(
    run: Run, *, ax: Axes | None = None, species: tuple[str, str] | None = None
) -> Axes:
    """Both populations against time."""
    _require_runs([run], "plot_time_series")
    species = species or run.model.species
    lower, higher = sorted([run.prey.max(), run.predator.max()])
    # The course's own models keep a plain axis, on which its lessons show runaway growth.
    far_apart = ax is None and isinstance(run.model, OwnModel) and 0 < 100 * lower < higher
    ax = axes(ax, (7, 3.4))
    ax.plot(run.t, run.prey, label=species[0], **PREY)
    ax.plot(run.t, run.predator, label=species[1], **PREDATOR)
    ax.set(xlabel="time", ylabel="population", xmargin=0)
    floor = 0
    if far_apart:  # one species would lie flat along the axis
        least = min(run.prey.min(), run.predator.min())
        floor = max(least / 2, lower / 1000)
        ax.set(yscale="log", ylabel="population (log scale)")
        ax.set_ylim(floor, higher * (higher / floor) ** 0.2)
    if run.prey_extinct_at:  # not for prey that were absent from the start
        label = f"{species[0]} gone"
        ax.plot(run.prey_extinct_at, floor, "kx", clip_on=False, in_layout=False, label=label)
    _start_at_zero(ax, "y")
    legend_on_top(ax)
    return ax


def plot_phase(
    *runs: Run,
    ax: Axes | None = None,
    species: tuple[str, str] | None = None,
    labels: Sequence[str] | None = None,
) -> Axes:
    """Predators against prey, for one run or a family. A dot marks each start."""
    from matplotlib import colormaps

    _require_runs(runs, "plot_phase")
    if labels is not None and len(labels) != len(runs):
        raise ValueError(f"There are {len(runs)} runs but {len(labels)} labels.")
    if labels is None and len(runs) > 1:
        labels = [f"from ({run.prey[0]:.4g}, {run.predator[0]:.4g})" for run in runs]
    species = species or runs[0].model.species
    ax = axes(ax, (6.2, 4.3))
    colours = colormaps["viridis"](np.linspace(0, 0.8, len(runs)))
    for i, run in enumerate(runs):
        colour = ORBIT_COLOUR if len(runs) == 1 else colours[i]
        label = labels[i] if labels else None
        ax.plot(run.prey, run.predator, color=colour, label=label, linewidth=1.4)
        ax.plot(run.prey[0], run.predator[0], "o", color=colour, markersize=5, clip_on=False)
        for tail, head in arrows(run):
            style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
            ax.annotate("", xy=head, xytext=tail, arrowprops={**style, "mutation_scale": 15})
    ax.set(xlabel=species[0], ylabel=species[1])
    _start_at_zero(ax, "xy")
    _legend_beside(ax)
    return ax


def plot_field(model: AnyModel, *, ax: Axes | None = None) -> Axes:
    """Arrows of equal length, showing which way the populations move from each state."""
    require_model(model, plot_field)
    model = model.at_time(0)
    ax, width, height = _phase_plane(model, ax)
    steps = (np.arange(15) + 0.5) / 15
    prey, predator = np.meshgrid(steps * width, steps * height)
    dx, dy = rates_on_grid(model.rhs, prey, predator)
    speed = np.hypot(dx / width, dy / height)
    length = np.divide(0.045, speed, out=np.zeros_like(speed), where=speed > 0)
    style: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "pivot": "mid"}
    ax.quiver(prey, predator, dx * length, dy * length, color="0.6", width=0.004, **style)
    return ax


def plot_nullclines(model: AnyModel, *, ax: Axes | None = None) -> Axes:
    """The curves along which the prey, or the predators, are for the moment not changing."""
    require_model(model, plot_nullclines)
    model = model.at_time(0)
    ax, width, height = _phase_plane(model, ax)
    nullclines = model.nullclines(prey_max=width, predator_max=height)
    names = "xy" if model.species == SPECIES else model.species
    for curves, style, name in zip(nullclines, (PREY, PREDATOR), names, strict=True):
        label = f"d{name}/dt = 0" if len(name) <= 2 else f"no change in {name}"
        ax.plot(*joined(curves).T, label=label, linewidth=2, **style)
    # A sliver of margin, so that the frame does not hide a nullcline that runs along an axis.
    ax.set_xlim(left=ax.get_xlim()[0] or -0.02 * width)
    ax.set_ylim(bottom=ax.get_ylim()[0] or -0.02 * height)
    _legend_beside(ax)
    return ax


def plot_equilibria(model: AnyModel, *, ax: Axes | None = None) -> Axes:
    """A mark at each equilibrium that is in view, with its kind in the legend."""
    require_model(model, plot_equilibria)
    model = model.at_time(0)
    ax = _phase_plane(model, ax)[0]
    equilibria = model.equilibria()
    if lines := getattr(equilibria, "lines", None):  # a subclass may return a plain list
        ax.plot(*joined(lines).T, label="line of equilibria", **LINE_OF_EQUILIBRIA)
    for point in equilibria:
        if ax.viewLim.contains(point.prey, point.predator):
            label = None if point.kind in ax.get_legend_handles_labels()[1] else point.kind
            ax.plot(point.prey, point.predator, label=label, **equilibrium_style(point.kind))
    _legend_beside(ax)
    return ax


def plot_contours(model: LotkaVolterra, *, ax: Axes | None = None) -> Axes:
    """Contours of the invariant V. Each is an orbit of the classic model."""
    if not isinstance(model, LotkaVolterra) or not all(model.rates):
        raise TypeError("Contours of V need an lv.LotkaVolterra model with all four rates above 0.")
    ax, width, height = _phase_plane(model, ax)
    steps = np.linspace(0.002, 1, 300)
    prey, predator = np.meshgrid(steps * width, steps * height)
    heights = model.invariant(prey, predator)
    levels = np.quantile(heights, np.linspace(0.15, 0.92, 7) ** 2)
    contours = ax.contour(prey, predator, heights, levels, colors="0.35", linewidths=0.9)
    contours.set_linestyle("solid")  # matplotlib would dash the negative ones
    ax.clabel(contours, fmt="%.2f", fontsize=8)
    return ax


def axes(ax: Axes | None, size: Pair) -> Axes:
    """`ax`, or the Axes of a new figure."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=size, layout="constrained")[1]
    return ax


def legend_on_top(ax: Axes) -> None:
    """A legend in one row, with headroom so that it hides no curve."""
    ax.set_ymargin(0.2)
    ax.legend(loc="upper right", ncols=4, frameon=False)


def arrows(run: Run) -> list[tuple[Pair, Pair]]:
    """The tail and head of short arrows along the early part of an orbit."""
    points = np.column_stack([run.prey, run.predator])
    spread = np.ptp(points, axis=0)
    moving = spread > 1e-6 * points.max(axis=0)
    if not moving.any():
        return []
    steps = np.diff(points[:, moving], axis=0) / spread[moving]
    distance = np.cumsum(np.linalg.norm(steps, axis=1))
    # One lap is about three times the orbit's width.
    places = np.searchsorted(distance, min(distance[-1], 3) * np.array([0.2, 0.7]))
    return [(tuple(points[i]), tuple(points[i + 1])) for i in places]


def joined(curves: list[Array]) -> Array:
    """Several curves as one, with a gap of NaN after each."""
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(part for curve in curves for part in (curve, gap))])


def equilibrium_style(kind: str) -> dict[str, Any]:
    """Hollow where it repels, else filled; a cross for a saddle, and a plus for a centre."""
    marker = {"saddle": "X", "centre": "P", "degenerate": "D"}.get(kind)
    return {
        "marker": marker or ("s" if kind.endswith("node") else "o"),
        "markerfacecolor": "white" if kind.startswith(("unstable", "saddle")) else "black",
        "markeredgecolor": "black",
        "markersize": 8,
        "linestyle": "none",
        "clip_on": False,
        "zorder": 4,
    }


def _phase_plane(model: AnyModel, ax: Axes | None) -> tuple[Axes, float, float]:
    """Axes with a fixed window: the one they have, or if empty, one round the equilibria."""
    ax = axes(ax, (6.2, 4.3))
    if not ax.has_data():
        width, height = natural_window(model)
        if ax.get_autoscalex_on():
            ax.set_xlim(0, width)
        if ax.get_autoscaley_on():
            ax.set_ylim(0, height)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    ax.set(xlabel=ax.get_xlabel() or model.species[0], ylabel=ax.get_ylabel() or model.species[1])
    if isinstance(model, Snapshot):
        _say_once(ax, f"The model changes with time. This shows t = {model.t:g} only.")
    return ax, ax.get_xlim()[1], ax.get_ylim()[1]


def _say_once(ax: Axes, note: str) -> None:
    if note not in [text.get_text() for text in ax.texts]:
        box = {"facecolor": "white", "edgecolor": "0.8"}
        ax.text(0.98, 0.97, note, transform=ax.transAxes, ha="right", va="top", size=8, bbox=box)


def _start_at_zero(ax: Axes, directions: str) -> None:
    """Show zero, without freezing the limits: a later, larger curve must still fit."""
    if "log" not in (ax.get_xscale(), ax.get_yscale()):
        ax.update_datalim([(0, 0)], updatex="x" in directions)
        ax.lines[-1].sticky_edges.y.append(0)
        ax.lines[-1].sticky_edges.x.append(0)
        ax.autoscale_view()


def _legend_beside(ax: Axes) -> None:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, borderaxespad=0)


def _require_runs(runs: Sequence[object], function: str) -> None:
    if not runs or not all(isinstance(run, Run) for run in runs):
        raise TypeError(
            f"{function} needs a result of lv.simulate, as in lv.{function}(run). "
            "For a list of runs, write lv.plot_phase(*runs)."
        )
