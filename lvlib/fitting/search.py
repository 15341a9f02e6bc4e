"""The model that lies nearest to a record of counts."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from lvlib.counts import Counts
from lvlib.fitting.any_fit import fit_any
from lvlib.fitting.any_misfit import Problem
from lvlib.fitting.classic_fit import fit_classic
from lvlib.fitting.result import STARTS, Fit
from lvlib.model_base import AnyModel, Model, require_model
from lvlib.models import Logistic, LotkaVolterra
from lvlib.numerics.inputs import amount, number, unknown_name

MAX_ROWS = 10_000


def fit(
    counts: Counts,
    *,
    model: AnyModel | type[Model] = LotkaVolterra,
    fixed: Iterable[str] | Mapping[str, float] = (),
    start: Iterable[float | None] | None = None,
    start_time: float | None = None,
    scale: str = "log",
) -> Fit:
    """Fit a model's parameters, and its start, to `counts` by least squares.

    `model` is any model, whose own values are the first guess. `lv.LotkaVolterra` and
    `lv.Logistic`, with no brackets, need no guess.
    `fixed` names parameters to leave alone, as `["K"]` or `{"K": 100}`.
    `start` gives populations that are known, as `(762, 1)` or `(762, None)`.
    `start_time` is when the start holds, if that is before the first count.
    `scale` is "log" to compare logarithms, which leaves zeros out, or "linear" to compare counts.
    """
    _require_counts(counts)
    if scale not in ("log", "linear"):
        raise ValueError(f'scale must be "log" or "linear", not {scale!r}.')
    held = _held(fixed)
    if model is LotkaVolterra or model is Logistic:
        result = fit_classic(counts, model)
        if not held and start is None and start_time is None and scale == "log":
            return result
        model = result.model
    if isinstance(model, type):
        raise TypeError(
            f"To fit {model.__name__}, give a first guess at its parameters in brackets, as in "
            f"model={model.__name__}(...). Only lv.LotkaVolterra and lv.Logistic need none."
        )
    require_model(model, fit)

    for name in STARTS:
        if name in model.parameters:
            raise ValueError(f"fit uses the name {name} for the start. Rename that parameter.")
    for name in held:
        if name not in model.parameters:
            mistake = unknown_name("parameter", name, model.parameters)
            raise ValueError(f"{mistake} A known start goes in start=, and not in fixed=.")
    model = model.with_parameters(**{name: v for name, v in held.items() if v is not None})
    known = {name: model.parameters[name] for name in held} | _known_start(start)
    return fit_any(Problem(counts, model, known, _start_time(start_time, counts), scale))


def _require_counts(counts: Counts) -> None:
    if not isinstance(counts, Counts):
        raise TypeError(
            'fit needs counts, such as lv.read_counts("my_file.csv") or '
            f"lv.Counts(t=..., prey=..., predator=...), not a {type(counts).__name__}."
        )
    if (rows := len(counts.t)) > MAX_ROWS:
        raise ValueError(f"fit takes at most {MAX_ROWS:,} rows, and this record has {rows:,}.")
    for name, row in zip(counts.columns[1:], (counts.prey, counts.predator), strict=True):
        if np.any((row > 0) & (row < 1e-50) | (row > 1e50)):
            raise ValueError(f"The counts of {name} must be 0, or between 1e-50 and 1e50.")


def _held(fixed: Any) -> dict[str, float | None]:
    """The value at which to hold each parameter, or None for the one that the model has."""
    if isinstance(fixed, Mapping):
        return dict(fixed)
    if isinstance(fixed, str):
        return {fixed: None}
    if fixed is not None and not np.iterable(fixed):
        raise TypeError(f'fixed must name parameters, as ["K"] or {{"K": 100}}, not {fixed!r}.')
    return {} if fixed is None else dict.fromkeys(fixed)


def _known_start(start: Any) -> dict[str, float]:
    if start is None:
        return {}
    is_list = np.iterable(start) and not isinstance(start, str | dict | set)
    if not is_list or len(sizes := list(start)) != 2:
        raise TypeError(
            f"start must be two numbers, with None for one that is not known, not {start!r}."
        )
    pairs = zip(STARTS, sizes, strict=True)
    return {name: amount("Each part of start", size) for name, size in pairs if size is not None}


def _start_time(given: float | None, counts: Counts) -> float:
    first = float(counts.t[0])
    time = first if given is None else number("start_time", given)
    if time > first:
        raise ValueError(f"start_time cannot be later than the record's first time, {first:.10g}.")
    return time
