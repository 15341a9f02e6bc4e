"""The result of `fit`: its numbers, its table and its figure."""

from __future__ import annotations

import html
import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from lvlib.counts import Counts
from lvlib.fitting.notes import names_in
from lvlib.model_base import SPECIES, AnyModel
from lvlib.numerics.inputs import Array, Pair
from lvlib.own_model import OwnModel
from lvlib.plots import PREDATOR, PREY, legend_on_top
from lvlib.simulate import Run, simulate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STARTS = ("start_prey", "start_predator")
HEADINGS = ("parameter", "estimate", "95% interval")


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """A model fitted to `counts`. Read its `notes` before you trust it."""

    model: AnyModel
    start: Pair
    start_time: float  # when `start` holds, in the record's calendar
    intervals: dict[str, Pair]  # for the values that were fitted, and not for those given
    # ln(count / fit), or count - fit: a row for each species, with NaN for a count left out
    residuals: Array
    scale: str = "log"  # or "linear"
    explained: Pair  # the share of each species' variation, on that scale
    poor: bool  # whether the model describes the record badly
    settled: bool = True  # whether the search came to rest
    unlimited: bool = False  # whether lv.Logistic's capacity came out infinite
    notes: tuple[str, ...]
    counts: Counts

    @property
    def sum_of_squares(self) -> float:
        """The sum of the squared residuals, which the fit makes as small as it can."""
        return float(np.nansum(self.residuals**2))

    @property
    def aic(self) -> float:
        """Akaike's criterion, n ln(S/n) + 2p. Of two fits to one record, the lower is the better.

        S is the sum of squares of n counts, and p is the number of values fitted.
        """
        n = self._counts_used
        return n * math.log(max(self.sum_of_squares / n, 1e-18)) + 2 * len(self.intervals)

    @property
    def _counts_used(self) -> int:
        return int(np.isfinite(self.residuals).sum())

    def predict(self, t: ArrayLike) -> Run:
        """The fitted populations at the times `t`, in the record's own calendar."""
        given, first = np.atleast_1d(t), self.start_time
        if given.dtype.kind not in "iuf":
            raise TypeError(f"t must be a time or a list of times, such as [{self.counts.t[-1]}].")
        if (given < first).any():
            raise ValueError(
                f"The record begins at {first:.10g}, so predict cannot go back to "
                f"{np.nanmin(given):.10g}. Give times as the record does."
            )
        return replace(simulate(self.model, self.start, t=given - first), t=given.astype(float))

    def plot(self) -> tuple[Axes, Axes]:
        """The counts with the fitted curves, above the residuals. Returns both Axes."""
        import matplotlib.pyplot as plt

        counts = self.counts
        labels = (counts.columns[0], *names_in(counts, self.model))
        time, *names = (name.replace("$", r"\$") for name in labels)  # not as TeX
        run = simulate(self.model, self.start, t_end=counts.t[-1] - self.start_time)
        top, bottom = plt.subplots(
            2, sharex=True, figsize=(7, 5), height_ratios=(2, 1), layout="constrained"
        )[1]
        peaks = []
        size = 5 if len(counts.t) < 100 else 2.5
        for name, style, marker, observed, fitted, residuals in zip(
            names,
            (PREY, PREDATOR),
            "o^",
            (counts.prey, counts.predator),
            (run.prey, run.predator),
            self.residuals,
            strict=True,
        ):
            counted = not np.isnan(observed).all()
            peaks.append(np.nanmax(observed) if counted else fitted.max())
            dots = {**style, "marker": marker if counted else "", "markersize": size}
            top.plot(counts.t, observed, **{**dots, "linestyle": "none"})
            top.plot(self.start_time + run.t, fitted, **style)
            top.plot([], [], label=name if counted else f"{name} (not counted)", **dots)
            bottom.plot(counts.t, residuals, linewidth=0.6, **dots)
        # In very different units, one species would lie flat along the axis.
        if self.scale == "log" and 0 < 10 * min(peaks) <= max(peaks):
            top.set_yscale("log")
        legend_on_top(top)
        if top.get_yscale() == "linear":
            top.set_ylim(bottom=0)
        top.set_ylabel("counts (points) and fit (curves)")
        bottom.axhline(0, color="0.4", linewidth=0.8, zorder=0)
        bottom.set(xlabel=time, ylabel="ln(count / fit)" if self.scale == "log" else "count − fit")
        bottom.ticklabel_format(axis="x", useOffset=False)
        bottom.locator_params(axis="x", steps=[1, 2, 5, 10])  # no half years
        return top, bottom

    def _heading(self) -> str:
        logs = "" if self.scale == "log" else " (not their logarithms)"
        return (
            f"{_name(self.model)} fitted to {self._counts_used:,} counts{logs}: "
            f"sum of squares {_figure(self.sum_of_squares)}, AIC {self.aic:.1f}"
        )

    def _rows(self) -> list[tuple[str, str, str]]:
        values = self.model.parameters | dict(zip(STARTS, self.start, strict=True))
        if self.unlimited:
            values["capacity"] = math.inf
        rows = []
        for name, value in values.items():
            if name in self.intervals:
                low, high = self.intervals[name]
                cells = _figure(value), f"{_figure(low)} to {_figure(high)}"
            else:
                is_round = value == float(f"{value:.3g}")
                cells = _figure(value) if is_round else f"{value:,.7g}", "given, not fitted"
            rows.append((label(name, self.model), *cells))
        return rows

    def __repr__(self) -> str:
        rows = [HEADINGS, *self._rows()]
        width = max(16, *(len(name) for name, _, _ in rows))
        lines = [f"{name:{width}}{value:>10}   {span}" for name, value, span in rows]
        return "\n".join([self._heading(), *lines, *self.notes])

    def _repr_html_(self) -> str:
        headings = "".join(f'<th scope="col">{heading}</th>' for heading in HEADINGS)
        rows = "".join(
            f'<tr><th scope="row">{html.escape(name)}</th><td>{value}</td><td>{span}</td></tr>'
            for name, value, span in self._rows()
        )
        # Notes quote the columns' names, in which a dollar sign must not begin a formula.
        notes = "".join(
            f'<p class="tex2jax_ignore mathjax_ignore">{html.escape(note)}</p>'
            for note in self.notes
        )
        return (
            f"<p>{html.escape(self._heading())}</p>"
            f"<table><thead><tr>{headings}</tr></thead><tbody>{rows}</tbody></table>{notes}"
        )


def label(name: str, model: AnyModel) -> str:
    """What to call a parameter or a start. Not every model is of prey and predators."""
    if name in STARTS and model.species != SPECIES:
        return f"{model.species[STARTS.index(name)]} at start"
    return name


def _name(model: AnyModel) -> str:
    return "Your model" if isinstance(model, OwnModel) else type(model).__name__


def _figure(value: float) -> str:
    """Three significant digits, written out in full unless that would be long."""
    if value < 0:
        return "-" + _figure(-value)
    if value in (0, math.inf):
        return "infinity" if value else "0"
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if 100 <= rounded < 1e7 else f"{rounded:#.3g}"
