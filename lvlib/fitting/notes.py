"""What to tell someone about a fit. Each array has a row for each species, with NaN for gaps."""

import math

import numpy as np

from lvlib.numerics.inputs import Array, Pair

Columns = tuple[str, str, str]


def explained(logs: Array, residuals: Array) -> Pair:
    """The share of the variation in each species' logarithms that the model accounts for."""
    prey, predator = 1 - np.nanmean(residuals**2, axis=1) / np.nanvar(logs, axis=1)
    return float(prey), float(predator)


def is_poor(logs: Array, residuals: Array) -> bool:
    """For either species: under half explained, or under three quarters with a pattern left."""
    return any(
        share < (0.75 if _patterned(row) else 0.5)
        for share, row in zip(explained(logs, residuals), residuals, strict=True)
    )


def notes_on_fit(
    columns: Columns, logs: Array, residuals: Array, intervals: dict[str, Pair]
) -> list[str]:
    """Reasons for caution, the gravest first."""
    notes = []
    if is_poor(logs, residuals):
        prey, predator = (max(share, 0) for share in explained(logs, residuals))
        notes.append(
            f"The model describes this record badly: it explains {prey:.0%} of the variation in "
            f"{columns[1]} and {predator:.0%} in {columns[2]}. "
            "Do not rely on these rates or their intervals."
        )
    elif any(_patterned(row) for row in residuals):
        notes.append(
            "The residuals stay on one side of zero for long stretches. The model is missing "
            "something, and the intervals are probably too narrow."
        )
    vague = [
        name for name, (low, high) in intervals.items() if name != "capacity" and high > 10 * low
    ]
    if vague:
        notes.append(
            f"The record does not fix {', '.join(vague)} to within a factor of ten. "
            "Counts over more cycles, or with less noise, would help."
        )
    return notes


def notes_on_counts(columns: Columns, observed: Array) -> list[str]:
    """What became of the gaps and the zeros."""
    notes = []
    for left_out, sentence in [
        (np.isnan(observed), "Missing counts were left out: {}."),
        (observed == 0, "Zeros were left out, because zero has no logarithm: {}."),
    ]:
        tallies = zip(left_out.sum(axis=1), columns[1:], strict=True)
        if left_out.any():
            notes.append(
                sentence.format(" and ".join(f"{n} of {name}" for n, name in tallies if n))
            )
    return notes


def _patterned(residuals: Array) -> bool:
    """Whether each residual is more like the one before it than chance would allow."""
    values = residuals[~np.isnan(residuals)]
    if np.abs(values).max() < 1e-5:  # only the solver's error is left
        return False
    likeness = values[1:] @ values[:-1] / (values @ values)
    return bool(likeness > max(0.3, 2.5 / math.sqrt(len(values))))
