"""What to tell someone about a fit. Each array has a row for each species, with NaN for gaps."""

import math
from collections.abc import Iterable

import numpy as np

from lvlib.counts import Counts
from lvlib.model_base import SPECIES, AnyModel
from lvlib.numerics.inputs import Array, Pair

Names = tuple[str, str]


def names_in(counts: Counts, model: AnyModel) -> Names:
    """What the record calls the species, or if it gave them no names, what the model does."""
    return model.species if counts.columns[1:] == SPECIES else counts.columns[1:]


def explained(observed: Array, residuals: Array) -> Pair:
    """The share of each species' variation that the model accounts for, or NaN if it has none."""
    shares = []
    for values, errors in zip(observed, residuals, strict=True):
        seen = ~np.isnan(values)
        varies = seen.any() and np.ptp(values[seen]) > 0
        shares.append(1 - np.mean(errors[seen] ** 2) / np.var(values[seen]) if varies else math.nan)
    return float(shares[0]), float(shares[1])


def is_poor(observed: Array, residuals: Array) -> bool:
    """For either species: under half explained, or under three quarters with a pattern left."""
    return any(
        share < (0.75 if _patterned(row) else 0.5)
        for share, row in zip(explained(observed, residuals), residuals, strict=True)
    )


def has_pattern(residuals: Array) -> bool:
    """Whether the residuals of either species run in stretches."""
    return any(_patterned(row) for row in residuals)


def on_residuals(names: Names, observed: Array, residuals: Array) -> list[str]:
    """A note if the model describes the record badly, or is missing something."""
    if is_poor(observed, residuals):
        shares = zip(explained(observed, residuals), names, strict=True)
        parts = [f"{max(share, 0):.0%} in {name}" for share, name in shares if not np.isnan(share)]
        parts[0] = parts[0].replace("% in", "% of the variation in", 1)
        return [
            f"The model describes this record badly: it explains {listed(parts)}. "
            "Do not rely on these rates or their intervals."
        ]
    if has_pattern(residuals):
        return [
            "The residuals stay on one side of zero for long stretches. The model is missing "
            "something, and the intervals are probably too narrow."
        ]
    return []


def on_noise(names: Names, residuals: Array, scale: str) -> list[str]:
    """A note if one species is much further from its curve than the other."""
    if np.isfinite(residuals).sum(axis=1).min() < 8:  # too few to judge by
        return []
    sizes = np.sqrt(np.nanmean(residuals**2, axis=1))
    if sizes.max() < max(4 * sizes.min(), 1e-4):
        return []
    advice = ' Try scale="log".' if scale == "linear" else ""
    return [
        f"The residuals of {names[sizes.argmax()]} are far larger than those of "
        f"{names[sizes.argmin()]}. The fit takes them to be of one size, so its intervals may be "
        f"wrong.{advice}"
    ]


def on_vague(labels: list[str]) -> list[str]:
    """A note if any unknowns have very wide intervals."""
    if not labels:
        return []
    return [
        f"The record does not fix {listed(labels)} to within a factor of ten. "
        "A longer record, or one with less noise, might help."
    ]


def on_counts(names: Names, counts: Array, scale: str) -> list[str]:
    """What became of the gaps and the zeros."""
    gaps, zeros, notes = [], [], []
    for name, row in zip(names, counts, strict=True):
        if np.isnan(row).all():
            notes.append(
                f"There are no counts of {name}, so that curve comes from the model alone."
            )
        elif np.isnan(row).any():
            gaps.append(f"{np.isnan(row).sum()} of {name}")
        if scale == "log" and (row == 0).any():
            zeros.append(f"{(row == 0).sum()} of {name}")
    if gaps:
        notes.append(f"Missing counts were left out: {listed(gaps)}.")
    if zeros:
        notes.append(f"Zeros were left out, because zero has no logarithm: {listed(zeros)}.")
    return notes


def listed(words: Iterable[str], joint: str = "and") -> str:
    """Such as "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} {joint} {last}" if others else last


def _patterned(residuals: Array) -> bool:
    """Whether each residual is more like the one before it than chance would allow."""
    values = residuals[~np.isnan(residuals)]
    if np.abs(values).max(initial=0) < 1e-5:  # only the solver's error is left
        return False
    likeness = values[1:] @ values[:-1] / (values @ values)
    return bool(likeness > max(0.3, 2.5 / math.sqrt(len(values))))
