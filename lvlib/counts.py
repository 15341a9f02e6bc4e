"""A record of two populations through time."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from lvlib.numerics.inputs import Array
from lvlib.plots import PREDATOR, PREY, axes, legend_on_top

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROLES = ("time", "prey", "predator")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Counts:
    """Observed populations at the times `t`, with NaN where a count is missing.

    `read_counts` makes one from a file. You can also type one in, with None for a gap:
    `Counts(t=[0, 1, 2], prey=[30, 47, None], predator=[4, 6, 10])`.
    If one of the two was never counted, say so with `prey=None` or `predator=None`.
    """

    t: Array
    prey: Array
    predator: Array
    # What the time, the prey and the predators are called, for labels.
    columns: tuple[str, str, str] = ("time", "prey", "predators")
    # What was done to the file to get these numbers, a sentence for each thing.
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # A frozen dataclass can only be tidied through object.__setattr__.
        object.__setattr__(self, "t", _array("t", self.t))
        for name in ("prey", "predator"):
            given = getattr(self, name)
            counts = np.full(len(self.t), np.nan) if given is None else _array(name, given)
            object.__setattr__(self, name, counts)
        for name in ("columns", "notes"):
            object.__setattr__(self, name, _texts(name, getattr(self, name)))
        if len(self.columns) != 3:
            raise ValueError('columns must be three names, such as ("year", "hares", "lynx").')
        if not len(self.t) == len(self.prey) == len(self.predator):
            raise ValueError(
                f"t, prey and predator must be equally long, but they hold {len(self.t)}, "
                f"{len(self.prey)} and {len(self.predator)} values. Put None for a missing count."
            )
        if not np.isfinite(self.t).all():
            raise ValueError("Every time in t must be a finite number: only counts can be missing.")
        if (steps_back := np.flatnonzero(np.diff(self.t) <= 0)).size:
            before, after = self.t[steps_back[0] :][:2]
            raise ValueError(f"The times in t must increase, but {after:g} follows {before:g}.")
        for name, values in (("prey", self.prey), ("predator", self.predator)):
            if (wrong := values[(values < 0) | np.isinf(values)]).size:
                raise ValueError(
                    f"{name} holds {wrong[0]:g}, but a count cannot be negative or infinite. "
                    "Put None for a missing count."
                )

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """A mark for every count, against time. Look at it before you fit a model."""
        ax = axes(ax, (7, 3.4))
        time, *names = (name.replace("$", r"\$") for name in self.columns)  # not mathematics
        species = zip(names, (self.prey, self.predator), (PREY, PREDATOR), "os", strict=True)
        peaks = []
        for name, values, style, marker in species:
            seen = ~np.isnan(values)
            if seen.any():
                marks: dict[str, Any] = {"marker": marker, "markersize": 4, "linewidth": 1}
                [line] = ax.plot(self.t[seen], values[seen], label=name, **marks, **style)
                line.sticky_edges.y.append(0)  # no margin below zero
                peaks.append(values[seen].max())
        ax.set(xlabel=time, ylabel="count")
        ax.locator_params(axis="x", integer=True)
        if peaks and 0 < 20 * min(peaks) < max(peaks):
            # The rarer species would lie flat along the axis. Unlike "log", "symlog" shows zeros.
            both = np.concatenate([self.prey, self.predator])
            ax.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(both[both > 0].min())))
            ax.set_ylabel("count (log scale)")
        if peaks:
            legend_on_top(ax)
        return ax

    def _summary(self) -> list[tuple[str, str, str]]:
        """For each role: the role, its column's name, and the range of its values."""
        lines = []
        arrays = (self.t, self.prey, self.predator)
        for role, name, values in zip(ROLES, self.columns, arrays, strict=True):
            seen = values[~np.isnan(values)]
            span = f"{seen.min():.10g} to {seen.max():.10g}" if seen.size else "not counted"
            if 0 < seen.size < values.size:
                span += f", {values.size - seen.size} missing"
            lines.append((role, name, span))
        return lines

    def _title(self) -> str:
        return f"Counts at {len(self.t)} time{'s' if len(self.t) > 1 else ''}"

    def __repr__(self) -> str:
        lines = [f'  {role + ":":9} "{name}", {span}' for role, name, span in self._summary()]
        return "\n".join([self._title(), *lines, *self.notes])

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        head = "".join(f'<th scope="col" {left}>{x}</th>' for x in ("role", "column", "values"))
        rows = "".join(
            "<tr>" + "".join(f"<td {left}>{escape(cell)}</td>" for cell in line) + "</tr>"
            for line in self._summary()
        )
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        # These classes stop Jupyter from reading a $ in a column's name as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><table><caption {left}>{self._title()}'
            f"</caption><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
            + (f"<ul>{notes}</ul></div>" if notes else "</div>")
        )


def _array(name: str, values: Any) -> Array:
    advice = f"{name} must be a list of numbers, such as [1, 2, 3]"
    if isinstance(values, str | bytes | dict | set) or not np.iterable(values):
        raise TypeError(f"{advice}, not {type(values).__name__}.")
    items = [np.nan if value is None or value is np.ma.masked else value for value in values]
    if not items:
        raise ValueError(f"{advice}, but it is empty.")
    for item in items:
        if isinstance(item, bool | np.timedelta64) or not isinstance(item, numbers.Real):
            raise TypeError(f"{advice}, but it holds {item!r}.")
    return np.array(items, dtype=float)


def _texts(name: str, values: Any) -> tuple[str, ...]:
    if not isinstance(values, list | tuple) or not all(isinstance(x, str) for x in values):
        raise TypeError(f"{name} must be a list or tuple of strings, not {values!r}.")
    return tuple(values)
