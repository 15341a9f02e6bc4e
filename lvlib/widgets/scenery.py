"""Tell when two figures have the same scenery: everything on them but the curves.

Scenery is the axes, ticks, labels, titles and legends. It alone decides a figure's layout, and it
takes most of the time to draw. Rather than list the settings that matter, the fingerprint holds
every attribute of every part, so a setting that nobody thought of still counts as a change.
"""

import hashlib
import io
import itertools
import pickle
import sys
from types import FunctionType
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import CallbackRegistry
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.transforms import TransformNode

# Code from anywhere else, such as a student's own tick formatter, might do anything when drawn.
PREDICTABLE = {"matplotlib", "numpy", "dateutil", *sys.stdlib_module_names}
# The attributes that lead to the curves, or that only link objects together.
LEFT_OUT = (
    *("_children", "containers", "dataLim", "_current_image", "_get_lines", "_mouseover_set"),
    *("canvas", "_parents", "_remove_method", "stale_callback"),
)


def scenery(figure: Any) -> list[Any]:
    """The parts of the figure that look the same whatever its curves do."""
    parts = []
    for ax in figure.axes:
        drawn = [*ax.lines, *ax.patches, *ax.collections, *ax.images]
        changing = {_roving_legend(ax), *(part for part in drawn if _needs_no_room(part, ax))}
        parts += [part for part in ax.get_children() if part not in changing]
    return parts


def fingerprint(figure: Any) -> bytes | None:
    """The same for figures with the same scenery, or None for one too unusual to be sure of."""
    if not _is_plain(figure):
        return None
    limits = [ax.viewLim.bounds for ax in figure.axes]  # asking settles the automatic ones
    stream = io.BytesIO()
    try:
        _Describer(stream).dump([limits, figure, scenery(figure)])
    except Exception:  # pickle has many ways to say that it cannot describe something
        return None
    return hashlib.sha256(stream.getvalue()).digest()


def legends_stay_inside(figure: Any) -> bool:
    """Whether each legend that dodges the curves has room to, and so cannot alter the layout."""
    for ax in figure.axes:
        if legend := _roving_legend(ax):
            fits = all(legend.get_window_extent().size < 0.7 * ax.bbox.size)
            if not (fits and legend.get_bbox_to_anchor() is ax.bbox and legend.borderaxespad >= 0):
                return False
    return True


def _needs_no_room(part: Any, ax: Any) -> bool:
    """Whether the layout ignores the part, or it is cut off at the edges of the Axes."""
    if not part.get_in_layout():
        return True
    box = part.get_clip_box()
    if box is None or not part.get_clip_on():
        return False
    return bool(np.abs(box.get_points() - ax.bbox.get_points()).max() < 1e-6)


def _roving_legend(ax: Any) -> Any:
    """The legend, if its place is "best" (code 0), which depends on the curves."""
    legend = ax.get_legend()
    return legend if getattr(legend, "_loc", 0) == 0 else None


def _is_plain(figure: Any) -> bool:
    """Whether the layout does no more than place ordinary Axes on an otherwise empty figure."""
    if type(figure.get_layout_engine()) is not ConstrainedLayoutEngine:
        return False
    if {*figure.get_children()} != {figure.patch, *figure.axes}:
        return False
    for ax in figure.axes:
        limits_follow_shape = ax.get_aspect() != "auto" and ax.get_adjustable() == "datalim"
        places_itself = ax.get_axes_locator() is not None  # as a colour bar does
        second_legend = any(isinstance(part, Legend) for part in ax.artists)
        if limits_follow_shape or places_itself or second_legend or ax.child_axes:
            return False
        if type(ax) is not Axes:  # polar, say
            return False
    return True


class _Describer(pickle.Pickler):
    """Writes out a figure's attributes. What it writes is only compared, and never loaded."""

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, Artist | TransformNode):
            attributes = vars(thing).copy()
            for name in LEFT_OUT:
                attributes.pop(name, None)
            return str, (type(thing),), attributes
        if isinstance(thing, CallbackRegistry | itertools.count):
            return str, ()
        if isinstance(thing, type | FunctionType):
            package = thing.__module__.partition(".")[0]
            if package not in PREDICTABLE:
                raise pickle.PicklingError(f"{thing} is not part of matplotlib")
        return NotImplemented
