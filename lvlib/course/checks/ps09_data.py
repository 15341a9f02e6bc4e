"""Checks for problem set 9: residuals on logs, first guesses and least squares."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

import numpy as np

from lvlib.course import figures
from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet, fitting
from lvlib.course.scenarios import classic_model, scenario
from lvlib.numerics.inputs import Array, Pair
from lvlib.simulate import Run, simulate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@exercise(
    "ps09_typical_factor",
    hints=[
        "Work in four steps: the residuals on logs, their squares, the mean, and the way back.",
        "`observed > 0` is an array of True and False, and it is False for `nan` as well as for "
        "zero. Put it in square brackets to keep only the usable entries of an array.",
        "With `usable = observed > 0`, the residuals are "
        "`r = np.log(observed[usable] / predicted[usable])`. Return `np.exp` of "
        "`np.sqrt(np.mean(r**2))`.",
    ],
    praise="A factor means the same for ten voles as for ten thousand, so records can be compared.",
    cases=[
        ([20, 5, 40], [10, 20, 40]),
        ([7.0, 52, 19, 3], [9.5, 30, 21, 2.5]),
        ([12.0, np.nan, 90, 33], [15.0, 40, 60, 30]),
        ([0, 1, 150, 0, 21], [2.0, 4, 100, 3, 30]),
    ],
)
def typical_factor(answer: Any, counts: list[float], predictions: list[float]) -> None:
    observed, predicted = np.array(counts), np.array(predictions)
    given = f"With observed = {show(observed)} and predicted = {show(predicted)}"
    result = call(answer, observed, predicted, given=given)
    usable = observed > 0
    r = np.log(observed[usable] / predicted[usable])
    size, squares = np.sqrt(np.mean(r**2)), np.sum(r**2)
    mistakes = {
        "That is the typical residual, still on logs. Turn it into a factor.": size,
        "You have added the squares up. Take their mean.": np.exp(np.sqrt(squares)),
        "The square root is missing.": np.exp(size**2),
        "That is the mean size of the residuals. Square them first.": np.exp(abs(r).mean()),
        "Without squares, misses above and below cancel each other.": np.exp(r.mean()),
        "The mean should be over the usable counts only.": np.exp(np.sqrt(squares / len(usable))),
    }
    advice = "Print your residuals, and how many there are, and work out the rest by hand."
    if not usable.all() and not np.isfinite(numbers(result, given=given)).all():
        advice = "A zero has no logarithm, and has spoilt the sum. Leave that survey out."
        if np.isnan(observed).any():
            advice = "The missing count has spoilt the sum. No comparison with `nan` is True, "
            advice += "except `!=`, which always is."
    expect(result, np.exp(size), given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ps09_decline",
    hints=[
        r"Take logs of $y = y_0 e^{-d(t - t_0)}$. What shape is $\ln y$ against $t - t_0$?",
        r"It is a straight line with slope $-d$ and intercept $\ln y_0$. "
        "`np.polyfit(across, up, 1)` gives the slope and then the intercept.",
        "`slope, intercept = np.polyfit(t - t[0], np.log(counts), 1)`. Change the sign of one, "
        "and undo the logarithm of the other.",
    ],
    praise="Where logs make a model straight, there is one valley and no need for a first guess.",
    cases=[
        ([0, 1, 2, 4], [90, 48, 35, 9]),
        ([2016.0, 2017, 2019, 2020, 2023], [210.0, 190, 101, 95, 41]),
        ([3, 3.5, 5, 8], [31, 30, 12, 5]),
    ],
)
def decline(answer: Any, times: list[float], counts: list[float]) -> None:
    from scipy.optimize import least_squares

    t, y = np.array(times), np.array(counts)
    given = f"With t = {show(t)} and counts = {show(y)}"
    slope, intercept = np.polyfit(t - t[0], np.log(y), 1)
    by_row = np.polyfit(np.arange(len(t)), np.log(y), 1)
    d, first = -slope, np.exp(intercept)
    mistakes = {
        "The slope is −d, and d itself is positive for a decline.": (slope, first),
        "The intercept is the logarithm of the number of stoats.": (d, intercept),
        "The first count has its own error. Read the start from the fitted line.": (d, y[0]),
        "The surveys are not evenly spaced. Use their times.": (-by_row[0], np.exp(by_row[1])),
        "The intercept belongs to time 0. Measure time from the first survey.": (
            (d, np.exp(intercept + d * t[0]))
        ),
        "That uses only the first and last counts. Fit one line to them all.": (
            (np.log(y[0] / y[-1]) / (t[-1] - t[0]), y[0])
        ),
    }
    on_counts = least_squares(lambda p: p[1] * np.exp(-p[0] * (t - t[0])) - y, (d, first)).x
    mistakes["That fits the counts themselves. The residuals should be on logs."] = on_counts
    advice = "Plot the logarithms of the counts against time, and draw your line over them."
    result = call(answer, t, y, given=given)
    expect(result, (d, first), given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ps09_first_guess",
    hints=[
        "Check the units of `prey_growth`. Then write down the straight line that each species' "
        "growth should follow, and compare it with the code.",
        "Growth per head is the change in the logarithm *per unit of time*. The prey's is "
        "$a - by$, and the predators' is $-d + cx$: look at the signs, and at which species "
        "each depends on.",
        "Divide both growth rates by `np.diff(t)`. Fit `predator_growth` against `prey_middle`. "
        "The intercept of that line is $-d$.",
    ],
    praise="A record made from known rates is the surest test of any code that estimates them.",
    cases=[("course default", (0.2, 0.3, 0.1)), ("rabbits and foxes", (2, 4, 3, 1))],
)
def first_guess(answer: Any, name: str, gaps: tuple[float, ...]) -> None:
    case, t = scenario(name), np.cumsum([0, *gaps * 10])
    run = simulate(case.model, case.start, t=t)
    given = f"With {len(t)} uneven surveys made from the rates {show(case.model.rates)}"
    result = numbers(call(answer, t, run.prey, run.predator, given=given), given=given).ravel()
    counts, steps = np.array([run.prey, run.predator]), np.diff(t)
    middles = (counts[:, :-1] + counts[:, 1:]) / 2
    wanted = _regression(counts, middles, steps)
    if result.shape != wanted.shape:
        expect(result, wanted, given=given)
    on_logs = np.sqrt(counts[:, :-1] * counts[:, 1:])  # as sound a middle as the plain mean
    if np.allclose(result, _regression(counts, on_logs, steps), rtol=1e-3):
        return

    def gives(rates: slice, middles: Array, steps: Any) -> bool:
        """Whether these rates are the size that this method makes them, whatever their signs."""
        return np.allclose(
            abs(result[rates]), abs(_regression(counts, middles, steps)[rates]), 1e-3
        )

    prey, predators = slice(0, 2), slice(2, 4)
    clues = {
        "Your growth is per survey, and a rate is per unit time.": gives(prey, middles, 1),
        "Each gap between surveys has its own length.": (
            gives(prey, middles, steps[0]) or gives(prey, middles, steps.mean())
        ),
        "The predators' growth should be per unit time too.": gives(predators, middles, 1),
        "You fit the predators' growth against their own number. Which species does it depend "
        "on?": any(gives(predators, middles[[1, 1]], gap) for gap in (steps, 1)),
        "You fit the prey's growth against their own number. Which species does it depend on?": (
            gives(prey, middles[[0, 0]], steps)
        ),
        "Only d is wrong now. What is the intercept of the line cx − d?": (
            np.allclose(result, wanted * (1, 1, 1, -1), rtol=1e-3)
        ),
    }
    advice = "Plot each growth rate against the other species. The points should lie on your line."
    expect(result, wanted, given=given, clues=clues, otherwise=advice, rtol=1e-3)


def _regression(counts: Array, middles: Array, steps: Any) -> Array:
    """The rates from two straight lines: each species' growth, against the other's middles."""
    prey_growth, predator_growth = np.diff(np.log(counts)) / steps
    minus_b, a = np.polyfit(middles[1], prey_growth, 1)
    c, minus_d = np.polyfit(middles[0], predator_growth, 1)
    return np.array([a, -minus_b, c, -minus_d])


@exercise(
    "ps09_plot_agreement",
    hints=[
        "You need two things on the Axes: the dots, and a line whose x and y values are the same.",
        "The line needs only two points, at the smallest and the largest of the predictions. "
        "`ax.set` can choose the scales as well as the labels.",
        '`ax.plot(predicted, observed, "o")`, then `ends = [predicted.min(), predicted.max()]` '
        'and `ax.plot(ends, ends)`. Finish with `ax.set(xscale="log", yscale="log", ...)`.',
    ],
    praise="On these axes, a dot's height above the line is its residual on logs.",
    cases=[
        ([12, 150, 31, 4, 70], [15, 110, 40, 5, 52]),
        ([900.0, 210, 4000], [700.5, 300, 5200]),
    ],
)
def plot_agreement(answer: Any, counts: list[float], predictions: list[float]) -> None:
    observed, predicted = np.array(counts), np.array(predictions)
    given = f"With observed = {show(observed)} and predicted = {show(predicted)}"
    ax = figures.drawing(answer, observed, predicted, given=given)
    dots = [np.asarray(line.get_xydata()) for line in ax.lines if line.get_linestyle() == "None"]
    dots += [np.asarray(group.get_offsets()) for group in ax.collections]
    if not figures.has_points(dots, predicted, observed):
        lines = [np.asarray(line.get_xydata()) for line in ax.lines]
        mistakes = {
            "The prediction goes across, and the count goes up.": (
                figures.has_points(dots + lines, observed, predicted)
            ),
            "Your points are joined by a line. Draw them as separate dots.": (
                figures.has_points(lines, predicted, observed)
            ),
            "Draw the numbers as they are, and let the axes' scales take the logarithms.": any(
                figures.has_points(dots, log(predicted), log(observed))
                for log in (np.log, np.log10)
            ),
        }
        raise NotYet(
            f"{given}, there should be a dot at {show([predicted[0], observed[0]])}, and one for "
            "each other survey.",
            suspects=fitting(mistakes),
            advice="Draw your figure for these numbers, and see where the dots are.",
        )
    if (ax.get_xscale(), ax.get_yscale()) != ("log", "log"):
        raise NotYet(
            f"{given}, your scales are {ax.get_xscale()} across and {ax.get_yscale()} up.",
            "Both axes should be logarithmic.",
        )
    low, high = predicted.min(), predicted.max()
    if not _has_diagonal(ax, low, high):
        lines = [np.asarray(line.get_xydata()).T for line in ax.lines]
        is_fitted = any(_is_best_fit(x, y, predicted, observed) for x, y in lines)
        raise NotYet(
            f"{given}, no line runs from {show([low, low])} to {show([high, high])}.",
            suspects=fitting({"That line is fitted to the dots. Draw y = x instead.": is_fitted}),
            advice="On the line of perfect agreement, x and y are the same. It must reach from "
            "the smallest prediction to the largest.",
        )
    figures.require_labels(ax)


def _is_best_fit(x: Array, y: Array, across: Array, up: Array) -> bool:
    """Whether (x, y) lies along a straight line fitted to the dots, or to their logarithms."""
    on_logs = np.polyval(np.polyfit(np.log(across), np.log(up), 1), np.log(x))
    return np.allclose(y, np.polyval(np.polyfit(across, up, 1), x)) or np.allclose(
        np.log(y), on_logs
    )


def _has_diagonal(ax: Axes, low: float, high: float) -> bool:
    from matplotlib.lines import AxLine

    for line in ax.lines:
        x, y = np.asarray(line.get_xydata()).T
        if isinstance(line, AxLine):  # it has no ends, so see where it crosses the window
            x, y = (line.get_transform() - ax.transData).transform([(0, 0), (1, 1)]).T
        spans = len(x) > 1 and x.min() <= 1.001 * low and x.max() >= 0.999 * high
        if spans and line.get_linestyle() != "None" and np.allclose(x, y):
            return True
    return False


@exercise(
    "ps09_unseen_predators",
    hints=[
        "The model still has two species. Only the residuals change: there are none for the "
        "predators. Begin with a function that turns the five unknowns into a run.",
        "Define your functions inside `unseen_predators`, where they can use `t`, `prey` and `b`. "
        "Let `least_squares` search over the logs of the five unknowns, and then simulate once "
        "more with the values that it finds.",
        "With `run_for(logs)` calling `lv.simulate(..., t=t - t[0])`, the residuals are "
        "`np.log(prey / run_for(logs).prey)`. Then `best = least_squares(residuals, "
        "np.log(guess))`, and the answer is `run_for(best.x).predator`.",
    ],
    praise="You have counted animals that nobody saw, though only as far as the model is true.",
    # Exact counts suit any score, so only the noisy ones show which was made smallest.
    cases=[
        (0.4, (10, 1.25), 0, (1.1, 0.07, 1.4, 11, 1.5), 0),
        (0.4, (10, 1.25), 2001, (1.1, 0.07, 1.4, 11, 1.5), 0),
        (0.1, (40, 5), 0, (0.95, 0.08, 1.6, 38, 4.5), 0.2),
    ],
    spare=["guess"],
)
def unseen_predators(
    answer: Any, b: float, start: Pair, first_time: int, guess: tuple[float, ...], noise: float
) -> None:
    kind = "noisy" if noise else "exact"
    given = f"With b = {b} and 25 {kind} counts of prey from t = {first_time} onwards"
    truth = (1, 0.075, 1.5, *start)
    run = _run_for(b, truth)
    prey = run.prey * np.exp(noise * _harmless_errors(b, truth))
    result = call(answer, first_time + run.t, prey, b, np.array(guess), given=given)
    got = numbers(result, given=given)
    mistakes = {
        "Those are the prey. Return the fitted predators.": run.prey,
        "That is the run for the first guess. Use the values that the search found.": (
            _run_for(b, guess).predator
        ),
    }
    clues, advice = {}, "Plot your fitted prey over the counts, and print the five values found."
    if noise:
        advice = "Exact counts come out right. What exactly does your search make smallest? It "
        advice += "should be given the residuals on logs, unsquared, and all five unknowns."
    elif first_time:
        advice = "The same counts come out right when they start at 0. Measure time from t[0]."
    elif got.shape == run.t.shape:
        clues["The shape is right but the scale is not. Is b held at the value given?"] = (
            np.allclose(got / got[0], run.predator / run.predator[0], rtol=0.02)
        )
    expect(
        got, run.predator, given=given, mistakes=mistakes, clues=clues, otherwise=advice, rtol=0.02
    )


@functools.cache
def _run_for(b: float, unknowns: tuple[float, ...]) -> Run:
    a, c, d, *start = unknowns
    return simulate(classic_model(a, b, c, d), start, t=np.linspace(0, 12, 25))


def _harmless_errors(b: float, truth: tuple[float, ...]) -> Array:
    """Errors at right angles to the effect of each unknown, which leave the best fit the truth."""
    effects = []
    for nudge in 1e-3 * np.diag(truth):
        above, below = (_run_for(b, tuple(truth + side * nudge)) for side in (1, -1))
        effects.append(np.log(above.prey / below.prey))
    columns, errors = np.transpose(effects), np.cos(np.arange(25))
    return errors - columns @ np.linalg.lstsq(columns, errors, rcond=None)[0]
