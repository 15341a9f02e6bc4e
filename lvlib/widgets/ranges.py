"""The sliders that `explore` offers for a model: their names, and how far each goes."""

from typing import Any

from lvlib.model_base import SYMBOLS, AnyModel
from lvlib.numerics.inputs import Pair
from lvlib.numerics.window import natural_window
from lvlib.widgets.sliders import round_down

STARTS = ("start_prey", "start_predator")

Range = tuple[float, float, float]  # low, high and step


def description(name: str, model: AnyModel, species: tuple[str, str]) -> str:
    """The words beside a slider."""
    if name in STARTS:
        return f"{species[STARTS.index(name)]} at start"
    words = name.replace("_", " ")
    return f"{words} ({SYMBOLS[name]})" if name in SYMBOLS and has_four_rates(model) else words


def usual_ranges(model: AnyModel, start: Pair) -> dict[str, Range]:
    """A range for every parameter, and for the two starts."""
    typical = _typical_sizes(model)
    ranges = {name: _parameter_range(name, model, typical) for name in model.parameters}
    for name, value, usual in zip(STARTS, start, typical, strict=True):
        size = max(value, usual) or 10
        # A small start, such as one case in a school, needs small steps.
        step = min(size / 20, max(value, size / 200)) if value else size / 20
        ranges[name] = 0, 3 * size, round_down(step)
    return ranges


def has_four_rates(model: AnyModel) -> bool:
    """Whether it is one of the course's models or is built on one, and so not from `model_from`."""
    return hasattr(type(model), "rates")


def _typical_sizes(model: Any) -> Pair:
    if has_four_rates(model):
        a, b, c, d = model.rates
        return d / c if c else 0, a / b if b else 0
    width, height = natural_window(model.at_time(0))
    return width / 2, height / 2


def _parameter_range(name: str, model: AnyModel, typical: Pair) -> Range:
    """From about a quarter of the value, or zero where that means something, to three times."""
    value = model.parameters[name]
    size = abs(value) or 1
    step = round_down(size / 15)
    if value <= 0 and model.allows_negative:
        return 3 * value or -size, size, step  # through zero, where its effect changes sign
    if not has_four_rates(model):
        return size / 4 if value else 0, 3 * size, step
    births = model.parameters["prey_birth"] * typical[0]
    if name == "quota" and births:
        size = max(value, births / 4)
        return 0, 3 * size, round_down(size / 40)
    if name == "handling_time" or not value:
        return 0, 3 * size, step
    return size / (10 if name == "capacity" else 4), 3 * size, step
