"""Values and code, in a form that fits into a sentence."""

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np


def show(value: Any) -> str:
    """A value in a few words or figures."""
    with contextlib.suppress(TypeError, ValueError):
        values = np.asarray(value)
        if values.dtype.kind in "iuf":
            if values.ndim == 0:
                return f"{float(values) + 0:.6g}".replace("-", "−")
            return f"({', '.join(map(show, values))})" if values.size <= 6 else size(values)
    return quoted(repr(value), 60)


def as_typed(values: Sequence[float] | np.ndarray) -> str:
    """A list or an array as a student would type it, for when the difference matters."""
    return f"np.array({values.tolist()})" if isinstance(values, np.ndarray) else str(values)


def size(values: np.ndarray) -> str:
    if values.size == 1:
        return "one number"
    return f"{values.size} numbers" if values.ndim == 1 else f"an array of shape {values.shape}"


def quoted(code: str, longest: int = 120) -> str:
    """Code on one line, between backticks."""
    text = " ".join(code.replace("`", "'").split())
    return f"`{text if len(text) <= longest else text[: longest - 3] + '...'}`"


def listed(words: Sequence[str], joint: str = "and") -> str:
    """As in "a, b and c"."""
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {joint} {words[-1]}"
