"""Sliders above a picture, and `explore_plot`, which puts them on a figure of your own."""

from __future__ import annotations

import base64
import contextlib
import html
import inspect
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from lvlib.widgets.canvas import new_figure, png
from lvlib.widgets.page import Panel

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SliderPanel(Panel):
    """Sliders, a picture, a readout and buttons. `draw` says what they show."""

    def __init__(
        self, sliders: dict[str, Any], figure: Figure, *, label: str, controls: Sequence[Any] = ()
    ) -> None:
        self.sliders, self.figure = sliders, figure
        self.picture = widgets.Image(format="png").add_class("lv-picture")
        self.readout = widgets.HTML().add_class("lv-readout")
        self.reset_button = widgets.Button(description="Reset", tooltip="Go back to the beginning")
        self.problem: str | None = None
        self._first_values = self.values
        self._waiting = False
        stage = widgets.Box([self.picture, self.readout, *controls, self.reset_button])
        rack = widgets.Box(list(sliders.values()))
        super().__init__([rack.add_class("lv-sliders"), stage.add_class("lv-stage")], label=label)
        self._show()
        for slider in sliders.values():
            slider.observe(self._moved, "value")
        self.reset_button.on_click(lambda _: self.reset())

    @property
    def values(self) -> dict[str, Any]:
        """Where each slider stands now."""
        return {name: slider.value for name, slider in self.sliders.items()}

    def draw(self) -> str:
        """Bring the figure's pixels up to date, and return the text of the readout."""
        raise NotImplementedError

    @contextlib.contextmanager
    def drawing_once(self) -> Iterator[None]:
        """Change any number of things inside this block, and draw once at its end."""
        self._waiting = True
        try:
            yield
        finally:
            self._waiting = False
        self._moved(None)

    def reset(self) -> None:
        """Put every slider back."""
        with self.drawing_once():
            for name, value in self._first_values.items():
                self.sliders[name].value = value

    def static_html(self) -> str:
        names = ", ".join(slider.description for slider in self.sliders.values())
        picture = base64.b64encode(png(self.figure, compression=6)).decode()
        return (
            f'<img alt="{html.escape(self.label)}" src="data:image/png;base64,{picture}">'
            f"<p>{self.readout.value}</p>"
            f"<p><em>Run this cell to get the {'sliders: ' if names else 'controls'}"
            f"{html.escape(names)}.</em></p>"
        )

    def _show(self) -> None:
        text = self.draw()
        self.picture.value = png(self.figure)
        self.readout.value = html.escape(text).replace("\n", "<br>")

    def _moved(self, _: object) -> None:
        if self._waiting:
            return
        self.problem = None
        try:
            self._show()
        except Exception as error:  # JupyterLab would hide a traceback from here in its log
            self.problem = f"{type(error).__name__}: {error}"
            self.readout.value = f"<b>No picture here.</b> {html.escape(self.problem)}"


class PlotExplorer(SliderPanel):
    """Calls a drawing function, on a new figure, whenever a slider moves."""

    def __init__(self, function: Callable[..., Any], sliders: dict[str, Any], panels: int) -> None:
        from lvlib.widgets.painter import Painter  # here, as it loads matplotlib

        self.function, self.panels = function, panels
        self._size = (7.2 if panels == 1 else 9, 3.6)
        self._painter = Painter()
        self._ready: dict[str, Figure] = {}  # the next figure, by the style that it was made in
        summary = (inspect.getdoc(function) or "A figure with sliders").splitlines()[0]
        super().__init__(sliders, new_figure(self._size), label=summary.rstrip("."))

    def draw(self) -> str:
        style = self._painter.style()
        self.figure = self._ready.pop(style) if style in self._ready else self._blank()
        text = self.function(*self.figure.axes, **self.values)
        self._painter.paint(self.figure)
        return text if isinstance(text, str) else ""

    def _show(self) -> None:
        super()._show()
        # Empty Axes take half of a move's time, so make the next while the browser shows these.
        sys.stdout.flush()  # in a kernel, this waits until the picture is on its way
        self._ready = {self._painter.style(): self._blank()}

    def _blank(self) -> Figure:
        figure = new_figure(self._size, layout="constrained")
        figure.subplots(1, self.panels)
        return figure


def explore_plot(draw: Callable[..., Any], /, **sliders: Sequence[Any]) -> PlotExplorer:
    """Put sliders on your own figure.

    `draw(ax, step=0.1)` draws on one Axes, or on as many as it has arguments with no default, and
    may return a sentence to show. Each slider is a tuple (low, high, step) or a list of values,
    and starts at that argument's default.
    """
    if not callable(draw):
        raise TypeError("explore_plot needs the drawing function itself, without brackets.")
    arguments = inspect.signature(draw).parameters
    panels = sum(p.default is p.empty and name not in sliders for name, p in arguments.items())
    if not panels or not sliders:
        raise TypeError("Write draw(ax, size=1), then lv.explore_plot(draw, size=(0, 5, 0.1)).")
    made = {}
    for name, choices in sliders.items():
        if name not in arguments:
            raise TypeError(f"The drawing function has no argument called {name}.")
        default = arguments[name].default
        first = choices[0] if default is inspect.Parameter.empty else default
        made[name] = make_slider(name.replace("_", " "), first, choices)
    return PlotExplorer(draw, made, panels)


def make_slider(description: str, value: Any, choices: Sequence[Any]) -> Any:
    """A slider over a list of values, or over a tuple (low, high) or (low, high, step)."""
    common = {"description": description, "style": {"description_width": "150px"}}
    if isinstance(choices, list):
        if value not in choices:
            raise ValueError(f"{description} starts at {value}, which is not in {choices}.")
        return widgets.SelectionSlider(options=choices, value=value, **common)
    if not isinstance(choices, tuple) or len(choices) not in (2, 3):
        raise TypeError(f"The slider for {description} must be (low, high, step) or a list.")
    low, high = choices[:2]
    if not (low <= value <= high and low < high):
        raise ValueError(f"{description} starts at {value:g}, outside its range {low} to {high}.")
    step = choices[2] if len(choices) == 3 else round_down((high - low) / 50)
    if not step > 0:
        raise ValueError(f"The step of the slider for {description} must be greater than zero.")
    # The browser snaps a slider to whole steps from its low end, so the start must be on one.
    low = max(low, value - step * math.floor((value - low) / step + 1e-9))
    if all(isinstance(number, int) for number in (low, high, step, value)):
        return widgets.IntSlider(value, low, high, step, **common)
    places = 0  # just enough decimal places to show every position
    while any(abs(round(number, places) - number) >= step / 50 for number in (low, step)):
        places += 1
    return widgets.FloatSlider(
        value, min=low, max=high, step=step, readout_format=f".{places}f", **common
    )


def nearest_position(slider: Any, wanted: float) -> Any:
    """The value nearest to `wanted` that lies on one of the slider's steps."""
    if isinstance(slider, widgets.SelectionSlider):
        return min(slider.options, key=lambda option: abs(option - wanted))
    most_steps = math.floor((slider.max - slider.min) / slider.step + 1e-9)
    steps = min(max(round((wanted - slider.min) / slider.step), 0), most_steps)
    position = slider.min + steps * slider.step
    return position if isinstance(position, int) else float(f"{position:.12g}")  # no 0.30...04


def round_down(size: float) -> float:
    """The largest of ..., 0.5, 1, 2, 5, 10, 20, ... that is no more than `size`."""
    power = 10.0 ** math.floor(math.log10(size) + 1e-9)
    return max(m * power for m in (1, 2, 5) if m * power <= size * (1 + 1e-6))
