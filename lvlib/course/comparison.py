"""A result beside the right one: whether they agree, and if not, how they differ."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lvlib.course.wording import show, size
from lvlib.numerics.inputs import Array


@dataclass(frozen=True)
class Comparison:
    got: Array
    right: Array
    rtol: float
    atol: float

    def matches(self, values: ArrayLike, *, slack: float = 0) -> bool:
        """Whether the result is close to these values. `slack` is a wider relative tolerance."""
        rtol, atol = (slack, 10 * self.atol) if slack else (self.rtol, self.atol)
        values = np.squeeze(values)
        return self.got.shape == values.shape and np.allclose(self.got, values, rtol, atol, True)

    def in_words(self) -> str:
        got, right = self.got, self.right
        if got.shape != right.shape:
            values = f", {show(right)}" if right.size <= 4 else ""
            return f"{size(got)}; it should be {size(right)}{values}"
        if right.size <= 6:
            return f"{show(got)}; it should be {show(right)}"
        place = np.argwhere(~self._agree(got, right))[0].tolist()
        index = place[0] if right.ndim == 1 else place
        return f"{show(got[*place])} at index {index}; it should be {show(right[*place])}"

    def layouts(self) -> dict[str, bool]:
        """Ways to have the right numbers in the wrong places."""
        got, right = self.got, self.right
        is_a_few = got.shape == right.shape and (right.ndim == 2 or right.size <= 6)
        return {
            "Rows and columns have changed places. `.T` swaps them back.": self.matches(right.T),
            "Those are the right numbers in the wrong order.": (
                is_a_few and bool(self._agree(np.sort(got, None), np.sort(right, None)).all())
            ),
        }

    def patterns(self) -> dict[str, bool]:
        """What can be said of the difference, when its cause is not known."""
        got, right = self.got, self.right
        rounded = [np.trunc(right), np.ceil(right), *(right.round(places) for places in range(6))]
        is_whole = got.size == right.size == 1 and bool(got and got % 1 == 0 and right % 1 > 0)
        return {
            "The size is right, but a sign is wrong.": (
                got.shape == right.shape and self.matches(np.copysign(right, got))
            ),
            "That is 100 times too large.": self.matches(right * 100),
            "That is 100 times too small.": bool(got.any()) and self.matches(right / 100),
            "That is twice what it should be.": self.matches(right * 2),
            "That is half what it should be.": self.matches(right / 2),
            "That is the right result, but to fewer digits than the exercise needs.": (
                bool(got.any()) and any(np.array_equal(got, rough) for rough in rounded)
            ),
            "That is a whole number, and the right result is not. Is it an index, or are your "
            "steps too long?": is_whole,
            "That is close, but not as close as the exercise asks.": self.matches(
                right, slack=0.03
            ),
        }

    def in_part(self, mistakes: Mapping[str, ArrayLike]) -> dict[str, bool]:
        """With two faults no mistake gives the whole result, but one may give all it alters."""
        tests = {}
        for words, result in mistakes.items():
            values = np.squeeze(result)
            if self.got.shape == values.shape == self.right.shape and 1 < values.size <= 6:
                altered = ~self._agree(values, self.right)
                if altered.any():
                    fits = self._agree(self.got, values)[altered].all() and not self.matches(values)
                    tests[f"{words} Something else is wrong as well."] = bool(fits)
        return tests

    def _agree(self, one: Array, other: Array) -> NDArray[np.bool_]:
        return np.isclose(one, other, self.rtol, self.atol, equal_nan=True)
