"""An explorer's start, which its sliders, the pointer and the arrow keys all move."""

from collections.abc import Sequence
from typing import Any

from lvlib.numerics.inputs import Pair
from lvlib.widgets.sliders import nearest_position

MOST_STRETCH = 10


class Start:
    """Two sliders, which keep the start even if they are `unseen`, not being on the page.

    A `stretchy` slider has a range that we guessed, so it grows to reach a click beyond its end.
    """

    def __init__(self, sliders: list[Any], *, unseen: list[Any], stretchy: list[Any]) -> None:
        self.sliders = sliders
        self._first_values = {slider: slider.value for slider in unseen}
        self._furthest = {slider: MOST_STRETCH * slider.max for slider in stretchy}

    @property
    def value(self) -> Pair:
        return float(self.sliders[0].value), float(self.sliders[1].value)

    def move_to(self, place: Sequence[float]) -> None:
        """Go to the nearest steps, but never right onto an axis."""
        for slider, wanted in zip(self.sliders, place, strict=True):
            # With no predators the prey explode, and the plane would shrink to nothing.
            self._set(slider, max(wanted, getattr(slider, "step", 0)))

    def move_by(self, steps: Sequence[int]) -> None:
        for slider, count in zip(self.sliders, steps, strict=True):
            if hasattr(slider, "options"):
                slider.index = min(max(slider.index + count, 0), len(slider.options) - 1)
            elif count:
                self._set(slider, slider.value + count * slider.step)

    def has_moved_unseen(self) -> bool:
        """Whether it has moved with no slider on the page to show it."""
        return any(slider.value != first for slider, first in self._first_values.items())

    def reset_unseen(self) -> None:
        for slider, first in self._first_values.items():
            slider.value = first

    def _set(self, slider: Any, wanted: float) -> None:
        if slider in self._furthest and wanted > slider.max:
            slider.max = min(wanted + slider.step, self._furthest[slider])
        slider.value = nearest_position(slider, wanted)
