"""Tools for checking a random answer by the distribution of many runs.

Any exact method passes, in whatever order it draws its numbers.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lvlib.course.checking import call, explaining_crashes, numbers, show
from lvlib.course.limits import unseen
from lvlib.course.objections import NotYet, fitting
from lvlib.course.wording import quoted
from lvlib.numerics.inputs import Array

RUNS = 1500
# By the Dvoretzky-Kiefer-Wolfowitz inequality, the cumulative shares of an exact method stray this
# far from the true ones less than once in 1e9 comparisons.
LARGEST_GAP = math.sqrt(math.log(2 / 1e-9) / (2 * RUNS))
# The exact chances are worked out for populations below this, which the cases almost never reach.
SIZE = 50


def many_runs(
    answer: Any, arguments: list[Any], size: int, given: str, count: int = RUNS, seed: int = 10
) -> Array:
    """A row of `size` populations for each run."""
    rng = np.random.default_rng(seed)
    results = [call(answer, *arguments, rng, given=given)]
    with explaining_crashes(answer, given), unseen():  # the rest need less care, and go faster
        results += [answer(*arguments, rng) for _ in range(count - 1)]
    # Most results come up many times, and each need be read only once.
    distinct = {repr(result): result for result in results}
    read = {text: _populations(result, size, given) for text, result in distinct.items()}
    return np.array([read[repr(result)] for result in results])


def _populations(result: Any, size: int, given: str) -> Array:
    end = np.empty(0) if result is None else numbers(result, given=given).ravel()
    if end.size != size or (end % 1).any() or (end < 0).any():
        wanted = "one whole number" if size == 1 else "two whole numbers"
        advice = f"Every run must return {wanted}, 0 or more."
        raise NotYet(f"{given}, a run gave {show(result)}.", advice=advice)
    return end


def require_seeded(answer: Any, arguments: list[Any], size: int) -> None:
    """The same seed must give the same runs, and the answer must draw on it."""
    given = f"Called with {quoted(', '.join(map(str, arguments)) + ', rng')} for a seeded `rng`"
    first, again = (many_runs(answer, arguments, size, given, 50, 1) for _ in range(2))
    advice = "Draw every random number from the `rng` that you are handed, and make no other."
    if not np.array_equal(first, again):
        raise NotYet(f"{given}, the same seed gave different results.", advice)
    rng = np.random.default_rng(2)
    unused = rng.bit_generator.state
    call(answer, *arguments, rng, given=given)
    if rng.bit_generator.state == unused:
        makes_its_own = "default_rng" in getattr(getattr(answer, "__code__", None), "co_names", ())
        seen = f"{given}, your function drew nothing from it."
        raise NotYet(seen, advice if makes_its_own else "", advice="Is your loop ever entered?")


def compare(
    ends: Array, exact: Array, animals: str, given: str, advice: str, mistakes: Mapping[str, Array]
) -> None:
    """Object unless the runs could have come from the `exact` chances of 0, 1, 2, ... animals."""
    shares = (ends[:, None] <= np.arange(SIZE)).mean(axis=0)

    def fits(chances: Array) -> bool:
        return bool(np.abs(shares - chances.cumsum()).max() <= LARGEST_GAP)

    suspects = fitting({words: fits(chances) for words, chances in mistakes.items()})
    if fits(exact):
        return
    most = int(np.abs(shares - exact.cumsum()).argmax())
    amount = f"at most {most} of the" if most else "no"
    raise NotYet(
        f"{given}, {shares[most]:.0%} of your {RUNS:,} runs ended with {amount} {animals}; "
        f"about {exact.cumsum()[most]:.0%} should.",
        suspects=suspects,
        advice=advice,
    )


def certain(x: int, y: int) -> Array:
    """The chance of each state, when there are known to be `x` prey and `y` predators."""
    chances = np.zeros((SIZE, SIZE))
    chances[x, y] = 1
    return chances


def later(chances: Array, rates: Sequence[float], time: float) -> Array:
    """The chance of each state [x, y] after `time`. Each event carries chance to a neighbour."""
    from scipy.integrate import solve_ivp

    a, b, c, d = rates
    x, y = np.indices(chances.shape)

    def flow(_: float, flat: Array) -> Array:
        p = flat.reshape(chances.shape)
        born, eaten, bred, dead = a * x * p, b * x * y * p, c * x * y * p, d * y * p
        change = -(born + eaten + bred + dead)
        change[1:] += born[:-1]
        change[:-1] += eaten[1:]
        change[:, 1:] += bred[:, :-1]
        change[:, :-1] += dead[:, 1:]
        return change.ravel()

    solution = solve_ivp(flow, (0, time), chances.ravel(), t_eval=[time], rtol=1e-7, atol=1e-10)
    return np.maximum(solution.y.reshape(chances.shape), 0)
