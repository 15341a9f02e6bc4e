"""Checks for problem set 5: measuring a simulation, and writing tests."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import odeint

from lvlib.course import figures
from lvlib.course.checking import call, expect, show
from lvlib.course.checks import USUAL
from lvlib.course.diagnosis import crashes
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet, fitting
from lvlib.course.wording import quoted
from lvlib.numerics.inputs import Array

Solver = Callable[[Any, Any, Any], Array]
SEALS = [2000, 40, 0.001]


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
    cases=[
        ([0, 1, 2, 9], [12, 51, 44, 7]),
        ([2001, 2004, 2004.5, 2008], [5.0, 31, 60, 9]),
        ([3, 4, 6, 7, 12], [0.5, 2.25, 1.5, 0.75, 0.25]),
    ],
)
def time_average(answer: Any, times: list[float], numbers: list[float]) -> None:
    t, counts = np.array(times), np.array(numbers)
    given = f"With times {show(t)} and counts {show(counts)}"
    area, length = np.trapezoid(counts, t), t[-1] - t[0]
    one_end = "Each interval's level should be the average of the counts at both ends, not the"
    mistakes = {
        "That is the plain mean, which gives too much weight to the boom.": counts.mean(),
        "That is the total. Divide it by the length of the whole survey.": area,
        "The survey does not begin at time 0. How long did it last?": area / t[-1],
        "That divides by the number of counts. Use the length of the survey.": area / len(t),
        "That divides by the number of intervals. Use their total length.": area / (len(t) - 1),
        "That gives every interval the same weight.": np.trapezoid(counts) / (len(t) - 1),
        f"{one_end} earlier one.": counts[:-1] @ np.diff(t) / length,
        f"{one_end} later one.": counts[1:] @ np.diff(t) / length,
    }
    advice = "Try your function on the example in the question, one line at a time."
    result = call(answer, t, counts, given=given)
    expect(result, area / length, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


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
    cases=[(0.4, 0.001, 0.003, 0.6), (1.2, 0.1, 0.075, 1.5), (2, 3, 7, 5)],
)
def turnover(answer: Any, a: float, b: float, c: float, d: float) -> None:
    given = f"With a, b, c, d = {a}, {b}, {c}, {d}"
    prey, predators = d / c, a / b
    mistakes = {
        "Those are the average populations. How many are born or die in a unit of time?": (
            (prey, predators)
        ),
        "The two averages have changed places: the prey's is d/c.": (a * predators, d * prey),
        "One prey eaten does not make one predator. Use the predators' own equation.": (
            (a * prey, a * prey)
        ),
        "The net changes do average zero, but we want one term of each equation.": (0, 0),
    }
    advice = "Over a whole cycle, each species' births balance its deaths. Do yours?"
    result, wanted = call(answer, a, b, c, d, given=given), (a * prey, d * predators)
    expect(result, wanted, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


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
    cases=[
        ([2000, 40, 0.001], SEALS, 0.01),
        ([2000, 40.6, 0.001], SEALS, 0.01),
        ([2010, 39.9, 0.001], SEALS, 0.01),
        ([2140, 37.5, 0.001], SEALS, 0.1),
        ([1000, 40, 0.001], SEALS, 0.01),
        ([2000, 40, 0.002], SEALS, 0.01),
        ([2000, np.nan, 0.001], SEALS, 0.01),
        ([2000, 40], SEALS, 0.01),
        ([2000, 40, 0.001, 7], SEALS, 0.01),
        ([103, 58, 20], [100, 60, 20], 0.05),
        ([100, 60, 31], [100, 60, 20], 0.5),
    ],
)
def agrees(answer: Any, forecast: list[float], truth: list[float], limit: float) -> None:
    found, expected = np.array(forecast), np.array(truth)
    given = f"With found = {show(found)}, expected = {show(expected)} and limit = {limit}"
    result = call(answer, found, expected, limit, given=given)
    if not isinstance(result, int | np.bool_):
        advice = "Return a single `True` or `False`. `np.all` turns an array of them into one."
        raise NotYet(f"{given}, your function gives {show(result)}.", advice=advice)
    if len(found) != len(expected):
        if result:
            seen = f"{given}, your function gives True; it should be False."
            raise NotYet(
                seen, advice="These two have different lengths. Where do you compare them?"
            )
        return
    errors = found / expected - 1
    wanted, tests = bool((abs(errors) < limit).all()), {}
    advice = f"The relative errors are {show(errors)}. Print what you compare with the limit."
    if np.isnan(errors).any():
        advice = "This forecast holds `nan`, for which `<`, `>` and even `==` all give False."
    else:
        tests = {
            "A value can also be too low. Use the error's size.": (errors < limit).all(),
            "The limit is relative: divide each difference by the value expected.": (
                (abs(found - expected) < limit).all()
            ),
            "That divides by the value found. Divide by the one expected.": (
                (abs(expected / found - 1) < limit).all()
            ),
            "Only the first value is being tested. Every one must agree.": abs(errors[0]) < limit,
            "Only the last value is being tested. Every one must agree.": abs(errors[-1]) < limit,
            "That tests the mean error. One value beyond the limit is enough to disagree.": (
                abs(errors).mean() < limit
            ),
        }
    suspects = fitting({words: outcome == bool(result) for words, outcome in tests.items()})
    if bool(result) != wanted:
        seen = f"{given}, your function gives {result}; it should be {wanted}."
        raise NotYet(seen, suspects=suspects, advice=advice)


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
    cases=[
        (np.linspace(0, 25, 501), [1, 6, 12, 20]),
        (np.append(np.arange(0, 10, 0.02), np.linspace(10, 40, 601)), [3, 9, 16, 25.5, 36]),
    ],
)
def inspect_cycle_lengths(answer: Any, t: Array, peaks: Array) -> None:
    """Judge the figure for prey that peak at these times. Instructors' sets may call this."""
    t, peaks = np.array(t), np.array(peaks)
    given = f"With prey that peak at times {show(peaks)}"
    cycles = np.interp(t, [0, *peaks, t[-1]], [-0.3, *range(len(peaks)), len(peaks) - 0.3])
    ax = figures.drawing(answer, t, 20 + 8 * np.cos(2 * np.pi * cycles), given=given)
    drawn = [trace.points for trace in figures.traces(ax)]
    if not drawn:
        advice = 'Print what you plot. A point drawn alone needs a marker, such as `"o"`.'
        raise NotYet(f"{given}, no points can be seen.", advice=advice)
    # The points may be one line among others, or have been drawn one at a time.
    drawn += [np.vstack([points for points in drawn if len(points) == 1] or drawn)]
    wanted = np.column_stack([peaks[1:], np.diff(peaks)])
    alike = [points for points in drawn if points.shape == wanted.shape]
    if not alike:
        seen = f"{given}, you drew {len(drawn[-1])} points; there should be {len(wanted)}."
        raise NotYet(seen, advice="Draw one point for each gap between neighbouring peaks.")
    across, up = min(alike, key=lambda points: np.abs(points - wanted).max()).T

    places = np.abs(t - peaks[:, np.newaxis]).argmin(axis=1)
    indices = "come from the peaks' indices. `t[peaks]` gives their times."
    lengths = {
        f"Those gaps {indices}": np.diff(places),
        "That takes the times to be evenly spaced, and they need not be.": (
            np.diff(places) * (t[1] - t[0])
        ),
        "Your two axes have changed places.": peaks[1:],
    }
    what = "your cycle lengths are"
    expect(up, np.diff(peaks), given=given, what=what, atol=0.05, mistakes=lengths)
    times = {
        f"Those {indices}": places[1:],
        "Those are the earlier peaks of each pair.": peaks[:-1],
        "Those count the points. Give `plot` the times as well.": np.arange(len(across)),
    }
    expect(
        across, peaks[1:], given=given, what="your points are at times", atol=0.05, mistakes=times
    )
    figures.require_labels(ax)


def _solve(rates: Any, start: Any, t: Any) -> Array:
    """Follows log(population / start), which also suits a start of zero and negative rates."""
    a, b, c, d = rates
    x, y = start

    def slopes(logs: Array, _: float) -> tuple[float, float]:
        return a - b * y * np.exp(logs[1]), c * x * np.exp(logs[0]) - d

    logs = odeint(slopes, (0, 0), np.append(0, t), rtol=1e-12, atol=1e-12, mxstep=100_000)
    return (np.exp(logs[1:]) * (x, y)).T


def _broken_solvers(fast: float, drift: float) -> dict[str, tuple[Solver, str]]:
    """For each fault, a solver that has it, and a question to ask of a test that misses it."""
    return {
        "never moves": (
            lambda r, s, t: _solve(r, s, np.zeros(len(t))),
            "Standing still keeps V constant and the populations positive. What would catch it?",
        ),
        "runs backwards": (
            lambda r, s, t: _solve(np.negative(r), s, t),
            "Its loop, period and averages are all right. Where is it at a known time?",
        ),
        "swaps c and d": (
            lambda r, s, t: _solve((r[0], r[1], r[3], r[2]), s, t),
            "Which of your assertions would give a different result with those two swapped?",
        ),
        "swaps a and b": (
            lambda r, s, t: _solve((r[1], r[0], r[2], r[3]), s, t),
            "Which of your assertions would give a different result with those two swapped?",
        ),
        f"runs {fast:.2g}% fast": (
            lambda r, s, t: _solve(r, s, (1 + fast / 100) * np.asarray(t)),
            "It stays on the right loop, so V cannot see it. Would your limits notice its timing?",
        ),
        f"drifts by {drift}% in each unit of time": (
            lambda r, s, t: _solve(r, s, t) * (1 + drift / 100 * np.asarray(t)),
            "Work out how far it drifts by the end of your run, and compare that with your limit.",
        ),
        "ignores the rates": (
            lambda r, s, t: _solve(USUAL, s, t),
            "Which of your assertions would give a different result with the usual rates?",
        ),
        "ignores the start": (
            lambda r, s, t: _solve(r, (25, 5), t),
            "Which of your assertions would give a different result from (25, 5)?",
        ),
    }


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
    cases=[(9e-7, 1, 0.01)],
)
def test_solver(answer: Any, error: float, fast: float, drift: float) -> None:
    problems = []  # the rates and the start of each problem that the test sets

    def accurate(rates: Any, start: Any, t: Any) -> Array:
        problems.append((*rates, *start))
        return _solve(rates, start, t)

    def slightly_off(rates: Any, start: Any, t: Any) -> Array:
        return _solve(rates, start, t) * (1 + error * np.sin(7 * np.asarray(t)))

    if failure := _failure(answer, accurate, "a very accurate solver"):
        advice = "That is a false alarm. Print your expected values: are they right, and as "
        raise NotYet(failure, advice=f"{advice}accurate as your limit demands?", near=True)
    if failure := _failure(answer, slightly_off, "a solver that is right to 1 part in a million"):
        raise NotYet(failure, "Your limit is too tight. Leave a margin above the error allowed.")
    for fault, (broken, question) in _broken_solvers(fast, drift).items():
        try:
            result = call(answer, broken, given=f"With a solver that {fault}", returns=False)
        except NotYet:
            continue  # as in pytest, any error counts as a failed test
        cause = _why_missed(fault, result, np.array(problems).reshape(-1, 6))
        raise NotYet(f"Your test passes a solver that {fault}.", cause or question)


def _failure(answer: Any, solver: Solver, kind: str) -> str:
    """Where the test fails this solver, or "" if it passes."""
    try:
        call(answer, solver, given=f"With {kind}", returns=False)
    except NotYet as objection:
        error = objection.__context__
        if error is None or type(error).__name__ not in ("AssertionError", "Failed"):
            raise
        frame, line = crashes.last_line(answer, error)
        where = f", at {quoted(line)}" if line else ""
        return f"Your test fails {kind}{where}. {crashes.values_on(line, frame)}".strip()
    return ""


def _why_missed(fault: str, result: Any, problems: Array) -> str:
    if not len(problems):
        return "Your test never calls `solver`, so it cannot tell one from another."
    if isinstance(result, bool | np.bool_):
        return "Returning `False` does not fail a test. Use `assert`."
    a, b, c, d = problems.T[:4]
    blind_spots = {
        "swaps c and d": (c == d, "c = d. Include a problem in which c and d differ."),
        "swaps a and b": (a == b, "a = b. Include a problem in which a and b differ."),
        "ignores the rates": (problems[:, :4] == USUAL, "the usual rates. Include others."),
        "ignores the start": (problems[:, 4:] == (25, 5), "the start (25, 5). Include another."),
    }
    alike, words = blind_spots.get(fault, (False, ""))
    return f"Every problem that you set has {words}" if np.all(alike) else ""
