"""The widget that `explore` returns: what its sliders, buttons and phase plane do."""

from typing import Any

import ipywidgets as widgets
import numpy as np

from lvlib.counts import Counts
from lvlib.model_base import AnyModel
from lvlib.numerics.equilibria import Equilibria
from lvlib.simulate import Run, smooth_run
from lvlib.widgets.page import scripted_widgets
from lvlib.widgets.picture import Picture
from lvlib.widgets.ranges import STARTS
from lvlib.widgets.readout import Narrator, Pin, misfit, peak_times
from lvlib.widgets.sliders import SliderPanel
from lvlib.widgets.start import Start

MOST_POINTS = 8001
MOST_PINS = 5
SECONDS_A_CYCLE = 4  # for Play: slow enough to see which species peaks first
NO_ANYWIDGET = (
    "To drag the start and to use Play, the package anywidget is needed. "
    "Start the course once while online, and it will be installed."
)


class Explorer(SliderPanel):
    """What `explore` returns. `run` is the simulation on show."""

    def __init__(
        self,
        model: AnyModel,
        start: Start,
        t_end: float,
        sliders: dict[str, Any],
        narrator: Narrator,
        data: Counts | None,
    ) -> None:
        self._model, self._start, self._t_end = model, start, t_end
        self._narrator, self._data = narrator, data
        self._picture = Picture(t_end, narrator.species, data, narrator.time_unit)
        self._equilibria = _worth_marking(model)
        self._pins: dict[int, Pin] = {}
        self._dragging = False
        self.run: Run | None = None

        self.pin_button = widgets.Button(description="Pin", tooltip="Keep these curves in view")
        self.clear_button = widgets.Button(description="Clear", tooltip="Remove the kept curves")
        self.pin_button.on_click(lambda _: self._pin())
        self.clear_button.on_click(lambda _: self._clear())
        controls = [self.pin_button, self.clear_button]
        scripts = scripted_widgets()
        self._overlay = scripts.Overlay() if scripts else None
        if self._overlay:
            self._overlay.observe(self._pointed, "pointer")
            self._overlay.observe(self._pressed, "presses")
            controls.insert(0, self._overlay)
        label = "Time series and phase plane of " + " and ".join(narrator.species)
        super().__init__(sliders, self._picture.figure, label=label, controls=controls)

    def reset(self) -> None:
        self._start.reset_unseen()
        self._set_pins({})
        self._picture.forget_axes()
        self._dragging = False
        if self._overlay:
            self._overlay.send("rewind")
        super().reset()

    def draw(self) -> str:
        parameters = {name: value for name, value in self.values.items() if name not in STARTS}
        self.run = None
        try:
            self._use(self._model.with_parameters(**parameters))
            run = smooth_run(self._model, self._start.value, self._t_end, MOST_POINTS, quick=True)
        except ValueError as error:
            if not self.picture.value:  # the very first drawing, so the call itself is at fault
                raise
            self._picture.draw_background()
            return f"These settings cannot be drawn. {error}"
        self.run = run
        # Axes that grew during a drag would carry the start away from under the pointer.
        self._picture.draw(run, self._equilibria, hold_axes=self._dragging)
        return self._in_words(run)

    def _use(self, model: AnyModel) -> None:
        if model.parameters != self._model.parameters:  # a search for equilibria takes time
            self._model, self._equilibria = model, _worth_marking(model)

    def _show(self) -> None:
        super()._show()
        if self._overlay:
            self._overlay.frame = self._picture.geometry() | self._playback()

    def _playback(self) -> dict[str, Any]:
        """What the browser needs to play the run by itself."""
        known = {"start": self._start.value, "time_unit": self._narrator.time_unit or ""}
        if self.run is None:
            return known
        track = np.column_stack([self.run.prey, self.run.predator]).astype("<f8").tobytes()
        seconds = SECONDS_A_CYCLE * max(2, len(peak_times(self.run)))
        return known | {"track": track, "seconds": seconds}

    def _in_words(self, run: Run) -> str:
        say = self._narrator
        lines = [
            f"{say.equilibria(run, self._equilibria)} {say.cycle(run)}",
            misfit(run, self._data) if self._data else say.ranges(run),
        ]
        if self._start.has_moved_unseen():
            lines[-1] += f" Start: {say.pair(*self._start.value)}."
        lines += say.pins(self._pins, self._settings())
        return "\n".join(lines if self._overlay else [*lines, NO_ANYWIDGET])

    def _settings(self) -> dict[str, float]:
        sliders = [*self.sliders.values(), *self._start.sliders]
        return {slider.description: slider.value for slider in sliders}

    def _pointed(self, change: Any) -> None:
        with self.drawing_once():
            self._dragging = change.new["held"]
            self._start.move_to(change.new["place"])

    def _pressed(self, change: Any) -> None:
        with self.drawing_once():
            self._start.move_by(np.subtract(change.new, change.old).tolist())

    def _pin(self) -> None:
        now = self._settings()
        if self.run is None or any(pin.settings == now for pin in self._pins.values()):
            return
        pins = self._pins | {max(self._pins, default=0) + 1: Pin(self.run, now)}
        with self.drawing_once():
            self._set_pins(dict(list(pins.items())[-MOST_PINS:]))

    def _clear(self) -> None:
        with self.drawing_once():
            self._set_pins({})

    def _set_pins(self, pins: dict[int, Pin]) -> None:
        self._pins = pins
        self._picture.pin({number: pin.run for number, pin in pins.items()})


def _worth_marking(model: AnyModel) -> Equilibria:
    """The equilibria that have both species, or that attract."""
    if model.depends_on_time:
        return Equilibria([])
    found = model.equilibria()
    points = [p for p in found if (p.prey and p.predator) or p.kind.startswith("stable")]
    # A subclass with formulas of its own may return a plain list.
    return Equilibria(points, getattr(found, "lines", []), getattr(found, "notes", []))
