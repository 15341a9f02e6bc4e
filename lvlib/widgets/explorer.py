"""`explore`: sliders for a model, with its time series, its phase plane and a readout."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lvlib.counts import Counts
from lvlib.model_base import SYMBOLS, Model, require_model
from lvlib.models import LotkaVolterra
from lvlib.numerics.equilibria import Equilibrium
from lvlib.numerics.inputs import Pair, amount, populations, unknown_name
from lvlib.plots import SPECIES
from lvlib.simulate import Run, simulate, smooth_run
from lvlib.widgets.picture import Picture
from lvlib.widgets.sliders import SliderPanel, make_slider, round_down

STARTS = ("start_prey", "start_predator")
MOST_POINTS = 8001


def explore(
    model: Model,
    start: ArrayLike = (25, 5),
    *,
    t_end: float | None = None,
    sliders: Sequence[str] | Mapping[str, Any] | None = None,
    species: tuple[str, str] | None = None,
    data: Counts | None = None,
) -> "Explorer":
    """Sliders for the model's parameters and for "start_prey" and "start_predator".

    `sliders` picks a few: a list of names, or a dict from name to (low, high, step).
    `data` shows a record behind the curves, with `start` holding at its first time.
    """
    require_model(model, explore)
    if data is not None and not isinstance(data, Counts):
        raise TypeError("data must come from lv.dataset or lv.read_counts.")
    if t_end is None:
        t_end = float(data.t[-1] - data.t[0]) if data else 53
    species = species or (data.columns[1:] if data else SPECIES)
    state = populations(start)
    settings = {**model.parameters, **dict(zip(STARTS, state, strict=True))}
    if sliders is None:
        sliders = list(settings)
    if not isinstance(sliders, Mapping):
        sliders = dict.fromkeys([sliders] if isinstance(sliders, str) else sliders)
    made = {}
    for name, choices in sliders.items():
        if name not in settings:
            raise ValueError(unknown_name("slider", name, settings))
        choices = choices or _usual_range(name, settings[name], model)
        made[name] = make_slider(_description(name, species), settings[name], choices)
    return Explorer(model, state, amount("t_end", t_end, positive=True), made, species, data)


class Explorer(SliderPanel):
    """What `explore` returns. `run` is the simulation on show."""

    def __init__(
        self,
        model: Model,
        start: Pair,
        t_end: float,
        sliders: dict[str, Any],
        species: tuple[str, str],
        data: Counts | None,
    ) -> None:
        self._model, self._start, self._t_end = model, start, t_end
        self._species, self._data = species, data
        self._picture = Picture(t_end, species, data)
        self.run: Run | None = None
        label = f"Time series and phase plane of {species[0]} and {species[1]}"
        super().__init__(sliders, self._picture.figure, label=label)

    def reset(self) -> None:
        self._picture.forget_axes()
        super().reset()

    def draw(self) -> str:
        values = self.values
        start = values.pop(STARTS[0], self._start[0]), values.pop(STARTS[1], self._start[1])
        try:
            model = dataclasses.replace(self._model, **values)
            self.run = run = smooth_run(model, start, self._t_end, MOST_POINTS)
        except ValueError as error:
            if self._picture.background is None:
                raise
            self.run = None
            self._picture.draw_nothing()
            return f"These settings cannot be drawn. {error}"
        equilibrium = _main_equilibrium(model)
        self._picture.draw(run, equilibrium)
        summary = self._misfit(run, self._data) if self._data else self._ranges(run)
        return f"{self._describe(equilibrium)} {self._cycle(run)}\n{summary}"

    def _describe(self, point: Equilibrium | None) -> str:
        if point is None:
            return "There is no equilibrium with both species alive."
        prey, predator = self._species
        return (
            f"Equilibrium: {_figure(point.prey)} {prey} and {_figure(point.predator)} {predator} "
            f"({point.kind})."
        )

    def _cycle(self, run: Run) -> str:
        if run.prey_extinct_at is not None:
            return f"The {self._species[0]} are gone at time {_figure(run.prey_extinct_at)}."
        model, start = run.model, (run.prey[0], run.predator[0])
        if type(model) is LotkaVolterra and all(model.rates) and all(start):
            period = f"{model.period(start):.4g} (very small cycles: {model.linear_period:.4g})"
            still = np.ptp(run.prey) < 1e-9 * start[0] and np.ptp(run.predator) < 1e-9 * start[1]
            return "Nothing changes, so there is no period." if still else f"Period: {period}."
        before, here, after = run.prey[:-2], run.prey[1:-1], run.prey[2:]
        # A peak must stand clear of rounding, or a flat line would seem to have a period.
        peaks = run.t[1:-1][(here > before * (1 + 1e-9)) & (here >= after)]
        if len(peaks) < 2:
            return "No full cycle in this time."
        return f"Period, from the last two peaks: about {peaks[-1] - peaks[-2]:.2g}."

    def _ranges(self, run: Run) -> str:
        prey, predator = (
            f"{name} from {_figure(z.min())} to {_figure(z.max())}"
            for name, z in zip(self._species, (run.prey, run.predator), strict=True)
        )
        return f"Range: {prey}, {predator}."

    def _misfit(self, run: Run, data: Counts) -> str:
        fitted = simulate(run.model, (run.prey[0], run.predator[0]), t=data.t - data.t[0])
        seen, expected = np.r_[data.prey, data.predator], np.r_[fitted.prey, fitted.predator]
        usable = seen > 0
        with np.errstate(divide="ignore"):
            misfit = np.sum((np.log(seen[usable]) - np.log(expected[usable])) ** 2)
        return f"Sum of squared residuals on logs: {misfit:.2f} (smaller is better)."


def _main_equilibrium(model: Model) -> Equilibrium | None:
    """The one with both species alive, or else one that attracts."""
    points = model.equilibria()
    chosen = [p for p in points if (p.prey and p.predator) or p.kind.startswith("stable")]
    return chosen[-1] if chosen else None


def _usual_range(name: str, value: float, model: Model) -> tuple[float, float, float]:
    """From about a quarter of the value, or zero where that means something, to three times."""
    a, b, c, d = model.rates
    typical_prey, typical_predator = d / c if c else 0, a / b if b else 0
    if name in STARTS:
        size = max(value, typical_prey if name == STARTS[0] else typical_predator) or 10
        return 0, 3 * size, round_down(size / 20)
    if name == "quota" and a * typical_prey:
        size = max(value, a * typical_prey / 4)
        return 0, 3 * size, round_down(size / 40)
    size = value or 1
    low = 0 if name == "handling_time" or not value else size / (10 if name == "capacity" else 4)
    return low, 3 * size, round_down(size / 15)


def _description(name: str, species: tuple[str, str]) -> str:
    if name in STARTS:
        return f"{species[STARTS.index(name)]} at start"
    words = name.replace("_", " ")
    return f"{words} ({SYMBOLS[name]})" if name in SYMBOLS else words


def _figure(value: float) -> str:
    """Three significant figures, without a power of ten for everyday sizes."""
    return f"{value:,.0f}" if 100 <= value < 1e7 else f"{value:.3g}"
