"""Checks for problem set 5: measuring a simulation, and writing tests."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import odeint

from lvlib.course import figures
from lvlib.course.checking import call, expect, show
from lvlib.course.exercises import NotYet, exercise
from lvlib.numerics.inputs import Array

Solver = Callable[[Any, Any, Any], Array]


@exercise(
    "ps05_time_average",
    hints=[
        "Work through the example by hand. Three counts make two intervals, and each interval "
        "has a level and a length.",
        "`np.diff(t)` gives the lengths. `counts[:-1]` holds the count at the start of each "
        "interval, and `counts[1:]` the count at its end.",
        "The levels are `(counts[:-1] + counts[1:]) / 2`. Multiply by the lengths, add up, and "
        "divide by `t[-1] - t[0]`.",
    ],
    praise="This also works on the unevenly spaced steps that solve_ivp takes.",
)
def time_average(answer: Any) -> None:
    surveys = [([0, 1, 2, 9], [12, 50, 44, 6]), ([2001, 2004, 2004.5, 2008], [5, 31, 60, 9])]
    for t, counts in np.array(surveys):
        given = f"With times {show(t)} and counts {show(counts)}"
        area, length = np.trapezoid(counts, t), t[-1] - t[0]
        one_end = "Each interval's level should be the average of the counts at"
        expect(
            call(answer, t, counts, given=given),
            area / length,
            given=given,
            mistakes={
                "That is the plain mean, which gives too much weight to the boom.": counts.mean(),
                "That is the total. Divide it by the length of the whole survey.": area,
                "The survey does not begin at time 0. How long did it last?": area / t[-1],
                f"{one_end} both ends, not the earlier one.": counts[:-1] @ np.diff(t) / length,
                f"{one_end} both ends, not the later one.": counts[1:] @ np.diff(t) / length,
            },
            otherwise="Try your function on the example in the question, one line at a time.",
        )


@exercise(
    "ps05_turnover",
    hints=[
        "If the prey end a cycle where they began, how does the number eaten compare with the "
        "number born?",
        "The average of $dx/dt = ax - bxy$ over a cycle is zero, so the average of $bxy$ is $a$ "
        "times the average of $x$. Treat the predators' equation in the same way.",
        "Volterra's averages are $d/c$ for the prey and $a/b$ for the predators. Multiply the "
        "first by $a$ and the second by $d$.",
    ],
    praise="Neither depends on the start, so a test can use any loop that it likes.",
)
def turnover(answer: Any) -> None:
    for a, b, c, d in [(0.4, 0.001, 0.003, 0.6), (1.2, 0.1, 0.075, 1.5)]:
        given = f"With a, b, c, d = {a}, {b}, {c}, {d}"
        prey, predators = d / c, a / b
        expect(
            call(answer, a, b, c, d, given=given),
            (a * prey, d * predators),
            given=given,
            rtol=1e-3,
            mistakes={
                "Those are the average populations. How many are born or die in a unit of time?": (
                    prey,
                    predators,
                ),
                "Return the prey eaten first, then the predators born.": (d * predators, a * prey),
                "The two averages have changed places: the prey's is d/c.": (
                    a * predators,
                    d * prey,
                ),
                "The net changes do average zero, but we want one term of each equation.": (0, 0),
            },
            otherwise="Over a whole cycle, each species' births balance its deaths.",
        )


@exercise(
    "ps05_agrees",
    hints=[
        "Try the team's function on a forecast of no seals at all, on one that holds `np.nan`, "
        "and on one that stops early.",
        "Compare the lengths first. Then take the size of each error, without its sign, and ask "
        "whether all of them are small. Asking whether any is large lets `np.nan` through.",
        "After `if len(found) != len(expected): return False`, use "
        "`np.all(np.abs(found / expected - 1) < limit)`.",
    ],
    praise="A test that has never failed may be one that cannot. Try each on a wrong answer.",
)
def agrees(answer: Any) -> None:
    expected = np.array([2000, 40, 0.001])
    relative = "The limit is relative: divide each difference by the value expected."
    cases = [
        ([2000, 40, 0.001], 0.01, True, "These are equal, so they agree."),
        ([2010, 39.9, 0.001], 0.01, True, relative),
        ([2140, 37.5, 0.001], 0.1, True, "Use the `limit` that you are given."),
        ([2000, 40.6, 0.001], 0.01, False, "One value beyond the limit is enough to disagree."),
        ([1000, 40, 0.001], 0.01, False, "A value can also be too low. Use the error's size."),
        ([2000, 40, 0.002], 0.01, False, relative),
        ([2000, np.nan, 0.001], 0.01, False, "Both `<` and `>` give False for `nan`."),
        ([2000, 40], 0.01, False, "This forecast stopped early. Compare the lengths first."),
        ([2000, 40, 0.001, 7], 0.01, False, "This forecast is too long. Compare the lengths."),
    ]
    for found, limit, wanted, mistake in cases:
        given = f"With found = {show(found)}, expected = {show(expected)} and limit = {limit}"
        result = call(answer, np.array(found), expected, limit, given=given)
        if not isinstance(result, int | np.bool_):
            raise NotYet(
                f"{given}, your function gives {show(result)}.",
                "Return a single `True` or `False`. `np.all` turns an array of them into one.",
            )
        if bool(result) != wanted:
            raise NotYet(f"{given}, your function gives {result}; it should be {wanted}.", mistake)


@exercise(
    "ps05_plot_cycle_lengths",
    hints=[
        "Begin as the lesson's `measure_period` does, but keep every gap.",
        "`t[peaks]` gives the times of the peaks, and `np.diff` the gaps. There is one gap fewer "
        "than there are peaks: which peak must you leave out?",
        "With `times = t[peaks]`, draw `ax.plot(times[1:], np.diff(times), 'o-')`. Then label the "
        "axes with `ax.set`.",
    ],
    praise="For a good solver these points lie level. A slope gives away the drift.",
)
def plot_cycle_lengths(answer: Any) -> None:
    inspect_cycle_lengths(answer, np.linspace(0, 25, 501), np.array([1, 6, 12, 20]))
    uneven = np.append(np.arange(0, 10, 0.02), np.linspace(10, 40, 601))
    inspect_cycle_lengths(answer, uneven, np.array([3, 9, 16, 25, 36]))


def inspect_cycle_lengths(answer: Any, t: Array, peaks: Array) -> None:
    """Judge the figure for prey that peak at these times. Marking uses other times."""
    given = f"With prey that peak at times {show(peaks)}"
    cycles = np.interp(t, [0, *peaks, t[-1]], [-0.3, *range(len(peaks)), len(peaks) - 0.3])
    ax = figures.drawing(answer, t, 20 + 8 * np.cos(2 * np.pi * cycles), given=given)
    drawn = [trace.points for trace in figures.traces(ax)]
    if not drawn:
        raise NotYet(
            f"{given}, no points can be seen.",
            'Use `ax.plot` or `ax.scatter`. A point drawn alone needs a marker, such as `"o"`.',
        )
    # The points may be one line among others, or have been drawn one at a time.
    drawn += [np.vstack([points for points in drawn if len(points) == 1] or drawn)]
    wanted = np.column_stack([peaks[1:], np.diff(peaks)])
    if not any(p.shape == wanted.shape and np.allclose(p, wanted, atol=0.05) for p in drawn):
        points = next((p for p in drawn if p.shape == wanted.shape), drawn[-1])
        if points.shape != wanted.shape:
            raise NotYet(
                f"{given}, you drew {len(points)} points; there should be {len(wanted)}.",
                "Draw one point for each gap between neighbouring peaks.",
            )
        _explain_points(points, t, peaks, given)
    figures.require_labels(ax)


def _explain_points(points: Array, t: Array, peaks: Array, given: str) -> None:
    places = np.abs(t - peaks[:, np.newaxis]).argmin(axis=1)
    indices = "Those come from the peaks' indices. `t[peaks]` gives their times."
    expect(
        points[:, 1],
        np.diff(peaks),
        given=given,
        what="your cycle lengths are",
        atol=0.05,
        mistakes={indices: np.diff(places), "Your two axes have changed places.": peaks[1:]},
        otherwise="Take the gaps between the peaks' times, which may be unevenly spaced.",
    )
    expect(
        points[:, 0],
        peaks[1:],
        given=given,
        what="your points are at times",
        atol=0.05,
        mistakes={indices: places[1:], "Those are the earlier peaks of each pair.": peaks[:-1]},
        otherwise="Put each point at the time of the later peak.",
    )


def _solve(rates: Any, start: Any, t: Any) -> Array:
    """Follows log(population / start), which also suits a start of zero and negative rates."""
    a, b, c, d = rates
    x, y = start

    def slopes(logs: Array, _: float) -> tuple[float, float]:
        return a - b * y * np.exp(logs[1]), c * x * np.exp(logs[0]) - d

    logs = odeint(slopes, (0, 0), np.append(0, t), rtol=1e-12, atol=1e-12, mxstep=100_000)
    return (np.exp(logs[1:]) * (x, y)).T


def _slightly_off(rates: Any, start: Any, t: Any) -> Array:
    return _solve(rates, start, t) * (1 + 9e-7 * np.sin(7 * np.asarray(t)))


# What each broken solver does, how it might be caught, and the solver itself.
BROKEN: list[tuple[str, str, Solver]] = [
    (
        "never moves",
        "Standing still keeps V constant and the populations positive. Check that they move.",
        lambda r, s, t: _solve(r, s, np.zeros(len(t))),
    ),
    (
        "runs backwards",
        "Its loop, period and averages are all right. Check where it is at a known time.",
        lambda r, s, t: _solve(np.negative(r), s, t),
    ),
    (
        "swaps c and d",
        "Include a problem in which c and d differ.",
        lambda r, s, t: _solve((r[0], r[1], r[3], r[2]), s, t),
    ),
    (
        "swaps a and b",
        "Include a problem in which a and b differ.",
        lambda r, s, t: _solve((r[1], r[0], r[2], r[3]), s, t),
    ),
    (
        "runs 1% fast",
        "It stays on the right loop, so V cannot see it. Check the timing, with a tight limit.",
        lambda r, s, t: _solve(r, s, 1.01 * np.asarray(t)),
    ),
    (
        "drifts by 0.01% in each unit of time",
        "A slow drift needs a tighter limit, or a longer run.",
        lambda r, s, t: _solve(r, s, t) * (1 + 1e-4 * np.asarray(t)),
    ),
    (
        "ignores the rates",
        "Include a problem whose rates are not the course's defaults.",
        lambda r, s, t: _solve((1, 0.1, 0.075, 1.5), s, t),
    ),
    (
        "ignores the start",
        "Check a result that depends on the start, from somewhere other than (25, 5).",
        lambda r, s, t: _solve(r, (25, 5), t),
    ),
]


@exercise(
    "ps05_test_solver",
    hints=[
        "Go down the list of faults, and name a check from the lesson that would catch each. "
        "Which faults would the published answer miss?",
        "The published problem has $a = b$ and $c = d$, so add a second problem with four "
        "different rates. Every limit must be well above one part in a million.",
        "Compare with the published answer using `np.testing.assert_allclose(..., rtol=1e-4)`. "
        "Then solve with rates such as 0.9, 0.4, 0.3, 0.7, and assert that $V$ drifts by less "
        "than `1e-4`.",
    ],
    praise="Your test passed both right solvers and caught all eight broken ones.",
)
def test_solver(answer: Any) -> None:
    for kind, solver, mistake in [
        (
            "a very accurate solver",
            _solve,
            "That is a false alarm. Check your expected values, and allow for small errors.",
        ),
        (
            "a solver that is right to 1 part in a million",
            _slightly_off,
            "Your limit is too tight. Leave a safety margin above the error that is allowed.",
        ),
    ]:
        try:
            result = call(answer, solver, given=f"With {kind}", returns=False)
        except NotYet as objection:
            if isinstance(objection.__context__, AssertionError):
                raise NotYet(f"Your test fails {kind}.", mistake) from None
            raise
    for fault, mistake, broken in BROKEN:
        try:
            call(answer, broken, given=f"With a solver that {fault}", returns=False)
        except NotYet:
            continue  # as in pytest, any error counts as a failed test
        if isinstance(result, bool | np.bool_):
            mistake = "Returning `False` does not fail a test. Use `assert`."
        raise NotYet(f"Your test passes a solver that {fault}.", mistake)
