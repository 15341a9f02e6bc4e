"""Draw one figure after another, without working out the same scenery twice.

The first time that some scenery is drawn, the painter notes where the layout put each Axes, and
the strokes that each part made on the canvas. For a later figure with the same scenery it repeats
those strokes, each in its turn among the new curves, so every pixel comes out as it would afresh.
"""

import copy
import functools
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.path import Path
from matplotlib.transforms import TransformedPath, TransformNode

from lvlib.widgets.scenery import fingerprint, legends_stay_inside, scenery

MOST_RECORDINGS = 12

Stroke = tuple[str, list[Any]]  # the name of a method of matplotlib's pen, and its arguments


@dataclass
class Recording:
    positions: list[Any]  # for each Axes
    strokes: list[list[Stroke]]  # for each part of the scenery


class Painter:
    def __init__(self) -> None:
        self._recordings: dict[bytes, Recording] = {}  # the most recently used comes last
        self._canvas: Any = None
        self._style = ""

    @staticmethod
    def style() -> str:
        """Changes whenever one of matplotlib's settings does."""
        return repr(dict.items(matplotlib.rcParams))

    def paint(self, figure: Any) -> None:
        """Do what `figure.canvas.draw()` does."""
        style = self.style()
        if style != self._style:
            self._style, self._canvas, self._recordings = style, figure.canvas, {}
        # One canvas serves every figure, as it remembers the sizes of the words drawn on it.
        self._canvas.figure = figure
        figure.set_canvas(self._canvas)

        key = fingerprint(figure)
        if key is None or not _has_pen(figure.canvas.get_renderer()):
            figure.canvas.draw()
        elif key in self._recordings:
            self._recordings[key] = self._recordings.pop(key)
            _replay(figure, self._recordings[key])
        else:
            roomy_at_first = legends_stay_inside(figure)
            recording = _record(figure)
            if roomy_at_first and legends_stay_inside(figure):
                self._recordings[key] = recording
            if len(self._recordings) > MOST_RECORDINGS:
                del self._recordings[next(iter(self._recordings))]


def _record(figure: Any) -> Recording:
    parts = scenery(figure)
    strokes: list[list[Stroke]] = [[] for _ in parts]
    with ExitStack() as afterwards:
        for part, noted in zip(parts, strokes, strict=True):
            _draw_by(part, functools.partial(_draw_and_note, part.draw, noted), afterwards)
        figure.canvas.draw()
    return Recording([ax.get_position(original=True) for ax in figure.axes], strokes)


def _replay(figure: Any, recording: Recording) -> None:
    with ExitStack() as afterwards:
        for part, strokes in zip(scenery(figure), recording.strokes, strict=True):
            _draw_by(part, functools.partial(_repeat, strokes), afterwards)
        for ax, position in zip(figure.axes, recording.positions, strict=True):
            afterwards.callback(ax.set_in_layout, ax.get_in_layout())
            ax.set_position(position)
            # To place a title, matplotlib would make all the ticks after all.
            afterwards.callback(ax.title.set_text, ax.get_title())
            ax.title.set_text("")
        afterwards.callback(figure.set_layout_engine, figure.get_layout_engine())
        figure.set_layout_engine("none")
        figure.canvas.draw()


def _draw_by(part: Any, draw: Callable[[Any], None], afterwards: ExitStack) -> None:
    """Have `draw` stand in for the part's own method, for one drawing."""
    part.draw = draw
    afterwards.callback(delattr, part, "draw")


def _has_pen(renderer: Any) -> bool:
    """The pen is private to matplotlib. A version without it is only slower."""
    return hasattr(renderer, "_renderer") and hasattr(renderer, "_update_methods")


def _draw_and_note(draw: Callable[[Any], None], strokes: list[Stroke], renderer: Any) -> None:
    pen = renderer._renderer
    renderer._renderer = _NotingPen(pen, strokes)
    renderer._update_methods()
    try:
        draw(renderer)
    finally:
        renderer._renderer = pen
        renderer._update_methods()


def _repeat(strokes: list[Stroke], renderer: Any) -> None:
    for name, arguments in strokes:
        getattr(renderer._renderer, name)(*arguments)


class _NotingPen:
    """Passes each stroke on to the real pen, and keeps a copy."""

    def __init__(self, pen: Any, strokes: list[Stroke]) -> None:
        self._pen, self._strokes = pen, strokes

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def stroke(*arguments: Any) -> Any:
            self._strokes.append((name, [_frozen(argument) for argument in arguments]))
            return getattr(self._pen, name)(*arguments)

        return stroke


def _frozen(argument: Any) -> Any:
    """A copy that later changes to the figure cannot reach."""
    if isinstance(argument, TransformNode):
        return argument.frozen()
    if isinstance(argument, np.ndarray | Path):
        return copy.deepcopy(argument)
    if isinstance(argument, GraphicsContextBase):
        style = copy.copy(argument)
        style.set_clip_rectangle(_frozen(argument.get_clip_rectangle()))
        path, transform = argument.get_clip_path()
        if path is not None:
            style.set_clip_path(TransformedPath(_frozen(path), _frozen(transform)))
        return style
    return argument
