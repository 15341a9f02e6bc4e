"""`explore`: sliders for a model, with its time series, its phase plane and a readout."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lvlib.counts import Counts
from lvlib.model_base import SPECIES, AnyModel, require_model
from lvlib.numerics.inputs import Pair, amount, populations, unknown_name
from lvlib.widgets.model_explorer import Explorer
from lvlib.widgets.ranges import STARTS, description, has_four_rates, usual_ranges
from lvlib.widgets.readout import Narrator
from lvlib.widgets.sliders import make_slider
from lvlib.widgets.start import Start


def explore(
    model: AnyModel,
    start: ArrayLike = (25, 5),
    *,
    t_end: float | None = None,
    sliders: Sequence[str] | Mapping[str, Any] | None = None,
    species: tuple[str, str] | None = None,
    data: Counts | None = None,
    time_unit: str | None = None,
) -> Explorer:
    """Sliders for the model's parameters and for "start_prey" and "start_predator".

    Click or drag in the phase plane to move the start. Pin keeps the curves, for comparing.
    `sliders` picks a few: a list of names, or a dict from name to (low, high, step).
    `data` shows a record behind the curves, with `start` holding at its first time.
    `time_unit`, such as "years", goes on the time axis.
    """
    require_model(model, explore)
    if data is not None and not isinstance(data, Counts):
        raise TypeError("data must come from lv.dataset or lv.read_counts.")
    if time_unit is not None and not isinstance(time_unit, str):
        raise TypeError(f'time_unit must be a word, such as "years", not {time_unit!r}.')
    if t_end is None:
        t_end = float(data.t[-1] - data.t[0]) if data else 53
    t_end = amount("t_end", t_end, positive=True)
    state = populations(start)
    species = species or _species(model, state, data)
    settings = {**model.parameters, **dict(zip(STARTS, state, strict=True))}
    chosen, usual = _chosen_ranges(sliders, settings, species), usual_ranges(model, state)

    def slider(name: str) -> Any:
        choices = chosen.get(name) or usual[name]
        return make_slider(description(name, model, species), settings[name], choices)

    shown = {name: slider(name) for name in chosen}
    starts = [shown.get(name) or slider(name) for name in STARTS]
    unseen = [each for each in starts if each not in shown.values()]
    stretchy = [each for name, each in zip(STARTS, starts, strict=True) if not chosen.get(name)]
    movable = Start(starts, unseen=unseen, stretchy=stretchy)
    return Explorer(model, movable, t_end, shown, Narrator(species, time_unit), data)


def _species(model: AnyModel, start: Pair, data: Counts | None) -> tuple[str, str]:
    """The record's names, where it has names of its own, and otherwise the model's."""
    names = model.species
    if names == SPECIES and not has_four_rates(model) and _rules_out_predation(model, start):
        names = "x", "y"
    recorded = data.columns[1:] if data else SPECIES
    first, second = (
        name if name not in SPECIES else own for name, own in zip(recorded, names, strict=True)
    )
    return first, second


def _rules_out_predation(model: AnyModel, start: Pair) -> bool:
    """Whether, at the start, the second species helps the first, or the first harms the second."""
    with np.errstate(all="ignore"):
        effects = model.jacobian([size or 1e-6 for size in start])
    return bool(effects[0, 1] > 0 or effects[1, 0] < 0)


def _chosen_ranges(
    sliders: Any, settings: dict[str, float], species: tuple[str, str]
) -> dict[str, Any]:
    """Each slider that was asked for, with its range, or with None for the usual range."""
    if sliders is None:
        sliders = list(settings)
    if not isinstance(sliders, Mapping):
        sliders = dict.fromkeys([sliders] if isinstance(sliders, str) else sliders)
    other_names = {f"start_{name}": start for name, start in zip(species, STARTS, strict=True)}
    chosen = {}
    for name, choices in sliders.items():
        if name not in settings and name not in other_names:
            raise ValueError(unknown_name("slider", name, settings))
        chosen[name if name in settings else other_names[name]] = choices
    return chosen
