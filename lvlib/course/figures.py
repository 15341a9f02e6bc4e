"""Tools for checking a figure by what is on it, whichever method drew it.

Every `lv.check` loads this file, so matplotlib is imported only where it is needed.
"""

from __future__ import annotations

import functools
import pickle
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from lvlib.course.checking import call_here, expect
from lvlib.course.limits import own_figures
from lvlib.course.objections import NotYet, fitting
from lvlib.course.wording import show
from lvlib.numerics.inputs import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Trace:
    """Something drawn: its rows of (x, y), and how it looks without colour."""

    points: Array
    style: str


def drawing(function: Any, *arguments: Any, given: str) -> Axes:
    """The Axes that `function(ax, *arguments)` has drawn on, by its methods or through pyplot."""
    import matplotlib.pyplot as plt
    from matplotlib._pylab_helpers import Gcf
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    figure = pickle.loads(_blank_figure())
    with own_figures() as shown:
        # As plt.figure() does, but with a canvas that opens no window and shows in no cell.
        Gcf._set_new_active_manager(FigureCanvasAgg.new_manager(figure, 1))
        ax = plt.gca()
        call_here(function, ax, *arguments, given=given, returns=False)
        was_shown = ax.figure in shown
    others = [other for each in shown for other in each.axes if other is not ax]
    strays = [other for other in others if other.figure is not ax.figure]
    if not _has_marks(ax):
        seen = f"{given}, nothing was drawn on the Axes that your function was handed."
        if any(map(_has_marks, others)):
            raise NotYet(
                seen,
                "It drew on a new figure or Axes. Leave out `plt.figure` and `plt.subplots`: "
                "`ax` is ready to draw on.",
            )
        raise NotYet(seen, advice="Is a line such as `ax.plot(...)` reached, with data to draw?")
    lone_points = [line for line in ax.lines if np.size(line.get_xdata()) == 1]
    if len(lone_points) > 1 and not (ax.patches or traces(ax)):
        raise NotYet(
            f"{given}, nothing can be seen: each call of `plot` drew one point, with no marker.",
            'Collect the points in lists and plot them together, or give a marker such as `"o"`.',
        )
    if was_shown and any(_has_marks(other) or other.get_xlabel() for other in strays):
        raise NotYet(
            f"{given}, part of your picture went onto a second figure.",
            "`plt.show()` finishes a figure, so it must come last, if at all.",
        )
    return ax


@functools.cache
def _blank_figure() -> bytes:
    """A copy is several times quicker than a new one, and the search for a slip needs many."""
    from matplotlib.figure import Figure

    return pickle.dumps(Figure().subplots().figure)


def traces(ax: Axes) -> list[Trace]:
    """Every line, contour, outline and set of markers or bars that is placed by its data."""
    from matplotlib.collections import PathCollection
    from matplotlib.container import BarContainer
    from matplotlib.patches import Polygon

    found: list[tuple[Any, Any]] = []
    for line in ax.lines:
        # One point with no marker shows nothing; axhline and axvline have another transform.
        shows = np.size(line.get_xdata()) > 1 or line.get_marker() not in ("None", "none", "", " ")
        if shows and line.get_transform() == ax.transData:
            found.append((line, line.get_xydata()))
    for group in ax.collections:
        if isinstance(group, PathCollection):
            found.append((group, group.get_offsets()))
        elif group.get_paths() and group.get_transform() == ax.transData:
            found.append((group, np.vstack([np.asarray(p.vertices) for p in group.get_paths()])))
    found += [(patch, patch.get_xy()) for patch in ax.patches if isinstance(patch, Polygon)]
    for bars in ax.containers:
        if isinstance(bars, BarContainer) and len(bars):
            found.append((bars[0], [(bar.get_center()[0], bar.get_height()) for bar in bars]))
    return [Trace(np.asarray(points, dtype=float), _style(artist)) for artist, points in found]


def curves(ax: Axes) -> list[Array]:
    """Each trace as a row of x, in order, and a row of y. Lone dots together make one more."""
    drawn = [trace.points for trace in traces(ax)]
    dots = [points for points in drawn if len(points) == 1]
    if dots:
        drawn.append(np.vstack(dots))
    return [xy[xy[:, 0].argsort(kind="stable")].T for xy in drawn if len(xy) > 1]


def heights(ax: Axes, x: Array) -> list[Array]:
    """The heights at `x`, which increases, of each curve that begins and ends where `x` does."""
    return [np.interp(x, *xy) for xy in curves(ax) if np.allclose(xy[0, [0, -1]], x[[0, -1]])]


def has_points(shapes: list[Array], x: Array, y: Array) -> bool:
    """Whether every point (x, y) is a row of one of the shapes."""
    points = np.vstack([np.empty((0, 2)), *shapes])
    return all(np.isclose(points, dot).all(axis=1).any() for dot in zip(x, y, strict=True))


def legend_entries(ax: Axes) -> list[tuple[str, str]]:
    """The words of each entry in a legend, and the style of the sample beside them."""
    legends = [legend for legend in (ax.get_legend(), *ax.figure.legends) if legend]
    return [
        (text.get_text(), _style(sample))
        for legend in legends
        for text, sample in zip(legend.get_texts(), legend.legend_handles, strict=False)
    ]


def arrows(ax: Axes) -> Array:
    """A row (x, y, dx, dy) for each arrow, with its direction as it looks on these axes."""
    from matplotlib.patches import FancyArrow
    from matplotlib.quiver import Quiver

    rows: list[Any] = []
    for group in ax.collections:
        if isinstance(group, Quiver):
            u, v = np.broadcast_arrays(group.U, group.V)
            if not isinstance(group.angles, str):
                turn = np.radians(np.ravel(group.angles))
                u, v = np.cos(turn), np.sin(turn)
            if not isinstance(group.angles, str) or group.angles == "uv":  # a tilt on the page
                u, v = u / scale(ax)[0], v / scale(ax)[1]
            rows += zip(np.ravel(group.X), np.ravel(group.Y), u, v, strict=True)
    for patch in ax.patches:
        if isinstance(patch, FancyArrow):
            corners = np.asarray(patch.get_xy())
            tail = corners[3:5].mean(axis=0)
            rows.append((*tail, *(corners[0] - tail)))
    return np.array(rows + _annotation_arrows(ax), dtype=float).reshape(-1, 4)


def scale(ax: Axes) -> Array:
    """The pixels that one unit takes up, along each axis."""
    ax.apply_aspect()
    return np.array(ax.bbox.size) / ax.viewLim.size


def require_labels(ax: Axes) -> None:
    """Object unless both axes are labelled. Call it once the data are known to be right."""
    labels = {
        "horizontal": ax.get_xlabel() + ax.figure.get_supxlabel(),
        "vertical": ax.get_ylabel() + ax.figure.get_supylabel(),
    }
    if bare := [side for side, label in labels.items() if not label.strip()]:
        which = "neither axis has a label" if bare[1:] else f"the {bare[0]} axis has no label"
        raise NotYet(
            f"The data are right, but {which}.",
            'Label both axes, as in `ax.set(xlabel="...", ylabel="...")`.',
        )


def expect_curve(
    ax: Axes, x: Array, y: Array, *, given: str, across: str, mistakes: Mapping[str, Array]
) -> None:
    """Object unless `ax` has labels and shows `y` against `x`, which is called `across`."""
    found = heights(ax, x)
    if not found:
        raise wrong_span(ax, x, given=given, across=across)
    closest = min(found, key=lambda height: np.nan_to_num(np.abs(height - y).max(), nan=np.inf))
    what = "your curve has the height"
    expect(closest, y, given=given, what=what, mistakes=mistakes, rtol=1e-3)
    require_labels(ax)


def wrong_span(ax: Axes, x: Array, *, given: str, across: str) -> NotYet:
    """The objection to a picture in which no curve runs from the first `x` to the last."""
    drawn, ends = curves(ax), x[[0, -1]]
    if not drawn:
        advice = "A curve needs many points in one call. A point drawn alone needs a marker."
        return NotYet(f"{given}, no curve can be seen.", advice=advice)
    along, up = drawn[0]
    mistakes = {
        "Your two axes have changed places.": np.allclose((up.min(), up.max()), ends),
        f"Those are positions in an array. Give `plot` {across} first, and then the heights.": (
            np.array_equal(along, np.arange(len(along)))
        ),
    }
    return NotYet(
        f"{given}, your curve runs from {show(along[0])} to {show(along[-1])} along the bottom; "
        f"it should run from {show(ends[0])} to {show(ends[1])}.",
        suspects=fitting(mistakes),
        advice=f"The horizontal axis should show {across}.",
    )


def _has_marks(ax: Axes) -> bool:
    return ax.has_data() or bool(_annotation_arrows(ax))  # to matplotlib, those are text


def _annotation_arrows(ax: Axes) -> list[tuple[float, ...]]:
    from matplotlib.text import Annotation

    notes = [note for note in ax.texts if isinstance(note, Annotation) and note.arrow_patch]
    return [(*note.xyann, *np.subtract(note.xy, note.xyann)) for note in notes]


def _style(artist: Any) -> str:
    """What would tell this artist from another in black and white."""
    from matplotlib.collections import PathCollection
    from matplotlib.lines import Line2D
    from matplotlib.patches import Rectangle

    if isinstance(artist, Line2D):
        marker = artist.get_marker()
        hollow = marker != "None" and _is_hollow(artist.get_markerfacecolor())
        return repr((artist.get_linestyle(), marker, hollow))
    if isinstance(artist, PathCollection):
        shapes = [path.vertices for path in artist.get_paths()]
        return repr((shapes, _is_hollow(artist.get_facecolor())))
    if isinstance(artist, Rectangle):
        return repr((artist.get_hatch(), _is_hollow(artist.get_facecolor())))
    return repr(artist.get_linestyle() if artist else None)


def _is_hollow(fill: Any) -> bool:
    from matplotlib.colors import to_rgba_array

    return all(alpha == 0 or min(rgb) == 1 for *rgb, alpha in to_rgba_array(fill))
