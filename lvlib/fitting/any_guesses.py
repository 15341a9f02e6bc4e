"""Places for the search to begin, for any model. `any_misfit` says what a guess holds."""

import functools
from collections.abc import Iterator

import numpy as np
from scipy.integrate import cumulative_trapezoid

from lvlib.fitting.any_misfit import Misfit
from lvlib.fitting.downhill import HOPELESS
from lvlib.fitting.result import STARTS
from lvlib.numerics.inputs import Array


def first_guess(misfit: Misfit) -> Array:
    """The model's own values, starting from the first counts."""
    values = misfit.problem.model.parameters
    for name, row in zip(STARTS, misfit.counts, strict=True):
        values[name] = row[row > 0][0] if (row > 0).any() else misfit.largest

    for name, row in zip(STARTS, misfit.counts, strict=True):
        if name in misfit.names and not (row > 0).any():  # never seen, so try it at every size
            values[name] = _best_of(misfit, values, name, misfit.largest * np.logspace(-6, 6, 49))
    for name in misfit.names:
        if values[name] == 0:  # which gives no hint of its size
            misfit.units[name] = _small_change(misfit, values, name, np.logspace(-12, 6, 19)) or 1
            values[name] = misfit.units[name] / 10
    return misfit.guess_from(values)


def shrink_units(misfit: Misfit, values: dict[str, float]) -> float:
    """Give a finer unit to each parameter that needs one at `values`, and say how much finer.

    The units come from the first guess. If that was far too large, a nudge is no longer small.
    """
    before = dict(misfit.units)
    for name, unit in before.items():
        if name in values and abs(values[name]) < unit:
            change = _small_change(misfit, values, name, unit * np.logspace(-12, -1, 12))
            if change:
                misfit.units[name] = max(change, abs(values[name]) / 10)
    return max((unit / misfit.units[name] for name, unit in before.items()), default=1)


def _small_change(misfit: Misfit, values: dict[str, float], name: str, sizes: Array) -> float:
    """The first of `sizes` that moves the curves when it is added to a parameter, or else 0."""
    before = misfit.residuals(misfit.guess_from(values))
    for size in sizes:
        after = misfit.residuals(misfit.guess_from(values | {name: values[name] + size}))
        if np.abs(after - before).max() > 0.02:
            return float(size)
    return 0.0


def _best_of(misfit: Misfit, values: dict[str, float], name: str, options: Array) -> float:
    """The option for one unknown that fits best, while the others keep their `values`."""
    tried = [misfit.guess_from(values | {name: option}) for option in options]
    return float(options[np.argmin([misfit.sum_of_squares(guess) for guess in tried])])


def guesses(misfit: Misfit, first: Array) -> Iterator[Array]:
    """The first guess, better ones made from it, and then ones scattered ever further round it."""
    yield first
    both_seen = ((misfit.counts > 0).sum(axis=1) >= 3).all()
    if both_seen:
        matched = _matching_growth(misfit, first)
        yield matched
        yield _lengthening(misfit, matched)
    yield _lengthening(misfit, first)
    yield _resized(misfit, first)

    random = np.random.default_rng(0)  # the same each time, so that a fit can be repeated
    is_parameter = [name not in STARTS for name in misfit.names]
    for turn, spread in enumerate(np.linspace(0.5, 2, 12)):
        scattered = first + random.normal(0, spread, (15, len(first))) * is_parameter
        guess = min(np.maximum(scattered, misfit.lowest + 0.1), key=misfit.sum_of_squares)
        if turn % 3 == 0 and both_seen:
            guess = _matching_growth(misfit, guess)
        yield guess if turn % 3 == 1 else _lengthening(misfit, guess)


def _lengthening(misfit: Misfit, guess: Array) -> Array:
    """Fit the early counts first, before a wrong period has put the cycles out of step."""
    counted = np.cumsum(misfit.used.sum(axis=0))
    wanted = len(guess) + 4
    while wanted < 0.7 * counted[-1]:
        rows = int(np.searchsorted(counted, wanted)) + 1
        guess = misfit.descend(functools.partial(misfit.residuals, rows=rows), guess, steps=6)
        wanted *= 2
    return guess


def _resized(misfit: Misfit, guess: Array) -> Array:
    """Try each parameter in turn from a million times smaller to a million times larger."""
    values = misfit.values(guess)
    for name in misfit.names:
        if name not in STARTS:
            values[name] = _best_of(misfit, values, name, values[name] * np.logspace(-6, 6, 37))
    return misfit.guess_from(values)


def _matching_growth(misfit: Misfit, guess: Array) -> Array:
    """Make the growth that the model gives at the counts add up to the growth that was seen.

    Nothing is simulated, so the period does not matter.
    """
    chosen = np.flatnonzero((misfit.counts > 0).any(axis=0))
    t = misfit.t[chosen[:: 1 + len(chosen) // 300]]
    logs = np.array(
        [np.interp(t, misfit.t[row > 0], np.log(row[row > 0])) for row in misfit.counts]
    )
    states = np.exp(logs).T

    def residuals(guess: Array) -> Array:
        misfit.spent += len(t)
        try:
            model, _ = misfit.model_and_start(guess)
            rates = [model.rhs(time, tuple(state)) for time, state in zip(t, states, strict=True)]
        except (ValueError, ArithmeticError, TypeError):
            return np.full(logs.size, HOPELESS)
        gaps = logs - cumulative_trapezoid((rates / states).T, t, initial=0)
        gaps -= gaps.mean(axis=1, keepdims=True)
        return np.asarray(np.nan_to_num(gaps, nan=HOPELESS).clip(-HOPELESS, HOPELESS).ravel())

    return misfit.descend(residuals, guess, steps=30)
