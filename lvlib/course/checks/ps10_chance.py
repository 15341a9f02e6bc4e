"""Checks for problem set 10: events, their chances, and exact random runs."""

import functools
import itertools
import math
from typing import Any

import numpy as np

from lvlib.course import distributions, figures
from lvlib.course.checking import call, expect, show
from lvlib.course.checks import Rates
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet, fitting
from lvlib.numerics.inputs import Array

# The three bugs in the colleague's `colony`.
LATE_EVENT = "An event that falls after `t_end` is counted."
RATE_FOR_WAIT = "`rng.exponential` wants the mean wait, and is given the rate."
STALE_TOTAL = "As the colony changes, so must the total rate."


@exercise(
    "ps10_event_chances",
    hints=[
        "Multiply out $ax(1 - x/K)$. A term with a minus sign is a way to lose an animal.",
        "The five rates are $ax$, $ax^2/K$, $bxy$, $cxy$ and $dy$. None is negative. An event's "
        "chance is its share of their total.",
        "Put the five rates in a NumPy array called `rates`, and return `rates / rates.sum()`.",
    ],
    praise="At the capacity, births and deaths balance but do not stop, so the numbers wander.",
    cases=[
        (20, 4, (1.2, 0.1, 0.05, 1.5), 50),
        (90, 3, (2, 0.2, 0.1, 1), 60),
        (7, 2, (3, 1, 2, 5), 11),
    ],
)
def event_chances(answer: Any, x: int, y: int, rates: Rates, capacity: int) -> None:
    a, b, c, d = rates
    given = f"With x = {x}, y = {y}, rates {show(rates)} and K = {capacity}"
    result = call(answer, x, y, *rates, capacity, given=given)
    born, crowded, others = a * x, a * x * x / capacity, [b * x * y, c * x * y, d * y]
    events = np.array([born, crowded, *others])
    slips = {
        "Crowding is counted twice. Births come at the full rate ax.": (
            [born - crowded, crowded, *others]
        ),
        "A rate is never negative, even for a death.": [born, -crowded, *others],
        "Multiply out ax(1 − x/K) again: x appears twice.": [born, born / capacity, *others],
        "Multiply out ax(1 − x/K) again: both terms contain a.": [born, crowded / a, *others],
        "The rates c and d have changed places.": [*events[:3], d * x * y, c * y],
    }
    mistakes = {text: np.divide(values, sum(values)) for text, values in slips.items()}
    mistakes["Give chances from 0 to 1, not percentages."] = 100 * events / events.sum()
    mistakes["Those are the rates. Chances must add up to 1."] = events
    expect(result, events / events.sum(), given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps10_wait_until_clear",
    hints=[
        "Begin with one stoat: what is the chance that it is dead by time $t$? The stoats die "
        "independently, so their chances multiply.",
        r"All $n$ are dead with probability $(1 - e^{-dt})^n$. Set that equal to `chance`, take "
        "the $n$th root of both sides, and solve for $t$.",
        "`1 - chance ** (1 / n)` is $e^{-dt}$. Take its logarithm, and divide by `-d`.",
    ],
    praise="Ten times as many stoats add only about ln(10)/d to the wait.",
    cases=[(40, 0.5, 0.95), (1, 2, 0.8), (600, 1.2, 0.5)],
)
def wait_until_clear(answer: Any, n: int, d: float, chance: float) -> None:
    given = f"With n = {n}, d = {d} and chance = {chance}"
    wanted = -math.log(1 - chance ** (1 / n)) / d
    mistakes = {
        "That is when the smooth curve falls to one stoat. It takes no account of chance.": (
            math.log(n) / d
        ),
        "That is the wait for one stoat. All of them must be dead.": -math.log(1 - chance) / d,
        "e^(−dt) is the chance that a stoat is alive, not dead.": -math.log(chance) / n / d,
        "That is the wait for the first death, not the last.": -math.log(1 - chance) / n / d,
        "A sign is lost: the logarithm of a chance is negative.": -wanted,
    }
    result = call(answer, n, d, chance, given=given)
    advice = "At your time, find the chance that one stoat is dead, and then that all n are."
    expect(result, wanted, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ps10_plot_persistence",
    hints=[
        "First make an array of True and False, with a row for each run and a column for each "
        "time, that says whether both species are alive.",
        "`(prey > 0) & (predator > 0)` is that array. Its mean down each column, with `axis=0`, "
        "is $p$. The number of runs is `len(prey)`.",
        "With `error = np.sqrt(p * (1 - p) / len(prey))`, call `ax.plot(t, p)` and "
        "`ax.fill_between(t, p - 2 * error, p + 2 * error, alpha=0.3)`. Then label the axes.",
    ],
    praise="The band shows a reader how much of the curve's shape could be luck.",
    # For each run, the numbers of columns for which the prey and the predators last.
    cases=[
        ([0.0, 5, 10, 20], [(4, 4), (4, 2), (1, 3), (4, 3), (2, 4), (4, 4)] * 8),
        ([0, 1, 2], [(3, 1), (2, 3), (3, 3), (3, 3)] * 25),
    ],
)
def plot_persistence(answer: Any, times: list[float], lasts: list[tuple[int, int]]) -> None:
    t, runs = np.array(times), len(lasts)
    prey_alive, predators_alive = np.arange(len(t)) < np.array(lasts).T[:, :, np.newaxis]
    given = f"With {runs} runs at the times {show(t)}"
    # 4 & 3 is 0, so these counts expose a `prey & predator` that is written for `> 0`.
    ax = figures.drawing(answer, t, 4 * prey_alive, 3 * predators_alive, given=given)
    shapes = [trace.points for trace in figures.traces(ax)]

    def shows(*heights: Array) -> bool:
        return all(figures.has_points(shapes, t, height) for height in heights)

    p = (prey_alive & predators_alive).mean(axis=0)
    if not shows(p):
        others = (prey_alive, predators_alive, prey_alive | predators_alive)
        mistakes = {
            "A run counts only if both species are alive.": (
                any(shows(alive.mean(axis=0)) for alive in others)
            ),
            "That multiplies two shares, as if the species died out independently. Count the "
            "runs that have both.": shows(prey_alive.mean(axis=0) * predators_alive.mean(axis=0)),
            "Plot a share, from 0 to 1.": shows(runs * p) or shows(100 * p),
            "That is the share of runs that have lost a species.": shows(1 - p),
        }
        seen = f"{given}, no curve has the right heights, which are {show(p)}."
        raise NotYet(seen, suspects=fitting(mistakes), advice="Print your p, and compare.")

    def has_band(reach: Array) -> bool:
        return shows(p - reach, p + reach)

    variance = p * (1 - p)
    error = np.sqrt(variance / runs)
    if not has_band(2 * error):
        mistakes = {
            "Your band reaches one standard error each way, and should reach two.": has_band(error),
            "n is the number of runs, which are the rows, and not the number of times.": (
                has_band(2 * np.sqrt(variance / len(t)))
            ),
            "The standard error needs its square root.": has_band(2 * error**2),
            "There is no band at all: `ax.fill_between` draws one.": len(shapes) == 1,
        }
        raise NotYet(
            f"{given}, the curve is right, but the band should run from {show(p - 2 * error)} to "
            f"{show(p + 2 * error)}.",
            suspects=fitting(mistakes),
            advice="Print the two edges of your band, and compare.",
        )
    figures.require_labels(ax)


@exercise(
    "ps10_colony",
    hints=[
        "Try cases whose answer you know. What should happen if `t_end` is tiny? With no births, "
        "how many birds should be left on average?",
        "Ask three questions. Does `rng.exponential` want the rate or the mean wait? Is the total "
        "rate still right after `n` changes? What if the clock passes `t_end` during a wait?",
        "Inside the loop, work out `total`, add `rng.exponential(1 / total)` to `t`, and `break` "
        "if `t > t_end`, all before you change `n`.",
    ],
    praise="Random code can be tested: one run proves nothing, but many must match the odds.",
    cases=[(1, 0.5, 0.5, 0.001), (1, 0, 4, 0.25), (10, 0, 1, 1.2), (3, 1, 0.5, 1.5)],
)
def colony(answer: Any, n: int, birth: float, death: float, t_end: float) -> None:
    distributions.require_seeded(answer, [2, 0.2, 0.3, 2], 1)
    given = f"With n = {n}, birth = {birth}, death = {death} and t_end = {t_end}"
    ends = distributions.many_runs(answer, [n, birth, death, t_end], 1, given)
    mistakes = {
        " ".join(bugs): _colony_with_bugs(n, birth, death, t_end, bugs)
        for count in (1, 2, 3)
        for bugs in itertools.combinations((LATE_EVENT, RATE_FOR_WAIT, STALE_TOTAL), count)
    }
    mistakes["Births and deaths have changed places."] = _colony_chances(n, death, birth, t_end)
    advice = "Print the time, the total rate and the birds after each event of one run."
    exact = _colony_chances(n, birth, death, t_end)
    distributions.compare(ends[:, 0], exact, "birds", given, advice, mistakes)


@functools.cache
def _colony_chances(n: int, birth: float, death: float, t_end: float) -> Array:
    """Birds are the predators of a model with one prey that is never born or eaten."""
    return distributions.later(distributions.certain(1, n), (0, 0, birth, death), t_end).sum(axis=0)


@functools.cache
def _colony_with_bugs(
    n: int, birth: float, death: float, end: float, bugs: tuple[str, ...]
) -> Array:
    """The share of many runs that end with 0, 1, 2, ... birds, when these bugs are left in."""
    rng, runs = np.random.default_rng(0), 3000
    birds, t = np.full(runs, n), np.zeros(runs)
    while (going := np.flatnonzero((birds > 0) & (t < end))).size:
        total = (birth + death) * (n if STALE_TOTAL in bugs else birds[going])
        t[going] += rng.exponential(total if RATE_FOR_WAIT in bugs else 1 / total, len(going))
        counted = going if LATE_EVENT in bugs else going[t[going] < end]
        birds[counted] += np.where(rng.random(len(counted)) < birth / (birth + death), 1, -1)
    return np.bincount(birds, minlength=distributions.SIZE)[: distributions.SIZE] / runs


@exercise(
    "ps10_greenhouse",
    hints=[
        "The release changes the rates, so a wait that was drawn before it cannot run on past it. "
        "Think of the time as two stretches, with the release between them.",
        "Write a helper that runs the lesson's loop for a given length of time and returns the "
        "two populations. It should stop early only when the total rate is zero.",
        "`x, y = advance(x, y, release_time)`, and then "
        "`return advance(x, y + released, t_end - release_time)`.",
    ],
    praise="Throwing away an unfinished wait is exact, because the animals have no memory.",
    # The first two release nobody, and so late that they test only the loop itself.
    cases=[
        ((0, 5), (1, 0.1, 0.1, 0.6), 0.999, 0, 1),
        ((4, 2), (0.6, 0.3, 0.1, 0.8), 0.999, 0, 1),
        ((0, 2), (1, 0.1, 0.1, 1.2), 0.5, 3, 1),
        ((0, 0), (1, 0.1, 0.1, 1), 1, 4, 1.5),
        ((3, 0), (1, 0.1, 0.05, 0.5), 0.8, 2, 1),
        ((4, 0), (0.05, 0.3, 0.01, 0.02), 1, 3, 2),
    ],
)
def greenhouse(
    answer: Any, start: tuple[int, int], rates: Rates, release: float, released: int, t_end: float
) -> None:
    distributions.require_seeded(answer, [(3, 1), (0.2, 0.1, 0.1, 0.3), 0.5, 1, 1], 2)
    newcomers = f"{released} released at time {release}" if released else "nobody released"
    given = f"With start = {start}, rates = {show(rates)}, {newcomers} and t_end = {t_end}"
    ends = distributions.many_runs(answer, [start, rates, release, released, t_end], 2, given)
    exact = _greenhouse_chances(start, rates, release, released, t_end)
    advice = "Nobody is released here. Check the four rates, the wait, and how an event is chosen."
    if released:
        advice = (
            "Runs that release nobody come out right. Print each event of one run: the release "
        )
        advice += "must come once, exactly at `release_time`, even if nothing else is happening."
    mistakes = {}
    if start[0] == 0:  # with no aphids, ladybirds only die, and each mistake has simple chances
        old, alive = start[1], functools.partial(_survivors, rates[3])
        stops = "Nothing happens while a species is absent, but your loop must carry on."
        joins = "The new ladybirds join those that are already there."
        mistakes = {
            stops: alive((old + released, 0)),
            f"{stops} The release is lost too.": alive((old, 0)),
            "The new ladybirds never arrive.": alive((old, t_end)),
            joins if released else f"Your release wipes them out. {joins}": (
                alive((released, t_end - release))
            ),
            "The new ladybirds are there from time 0.": alive((old + released, t_end)),
            "The new ladybirds arrive only at the very end.": alive((old, t_end), (released, 0)),
            "After the release, the run goes on for the whole of `t_end`, not just the rest.": (
                alive((old, release + t_end), (released, t_end))
            ),
        }
    distributions.compare(ends[:, 0], exact.sum(axis=1), "aphids", given, advice, {})
    distributions.compare(ends[:, 1], exact.sum(axis=0), "ladybirds", given, advice, mistakes)


@functools.cache
def _greenhouse_chances(
    start: tuple[int, int], rates: Rates, release: float, released: int, t_end: float
) -> Array:
    before = distributions.later(distributions.certain(*start), rates, release)
    after = np.pad(before, ((0, 0), (released, 0)))[:, : distributions.SIZE]
    return distributions.later(after, rates, t_end - release)


def _survivors(death: float, *groups: tuple[int, float]) -> Array:
    """The chance of 0, 1, 2, ... survivors, from groups of so many that starve for so long."""
    chances = np.eye(distributions.SIZE)[0]
    for count, time in groups:
        lives = math.exp(-death * time)
        for _ in range(count):
            chances = (1 - lives) * chances + lives * np.roll(chances, 1)
    return chances
