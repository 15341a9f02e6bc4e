"""Checks and hints for problem set 9."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from lvlib.course import figures
from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.exercises import NotYet, exercise
from lvlib.course.scenarios import classic_model, scenario
from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Array
from lvlib.simulate import simulate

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
)
def typical_factor(answer: Any) -> None:
    for observed, predicted in [
        ([20.0, 5, 40], [10.0, 20, 40]),
        ([12.0, np.nan, 90, 33], [15.0, 40, 60, 30]),
        ([0.0, 1, 150, 0, 21], [2.0, 4, 100, 3, 30]),
    ]:
        seen, expected = np.array(observed), np.array(predicted)
        given = f"With observed = {show(seen)} and predicted = {show(expected)}"
        result = call(answer, seen, expected, given=given)
        r = np.log(seen[seen > 0] / expected[seen > 0])
        size, squares = np.sqrt(np.mean(r**2)), np.sum(r**2)
        mistakes = {
            "That is the typical residual, still on logs. Turn it into a factor.": size,
            "You have added the squares up. Take their mean.": np.exp(np.sqrt(squares)),
            "Use natural logarithms, with `np.log`.": np.exp(size / np.log(10)),
            "The square root is missing.": np.exp(size**2),
            "That is the mean size of the residuals. Square them first.": np.exp(abs(r).mean()),
            "Without squares, misses above and below cancel each other.": np.exp(r.mean()),
            "The mean should be over the usable counts only.": np.exp(np.sqrt(squares / len(seen))),
        }
        spoilt = not np.isfinite(numbers(result, given=given)).all()
        otherwise = "A missing count or a zero has spoilt the sum. Leave out both kinds."
        expect(result, np.exp(size), given=given, mistakes=mistakes, otherwise=otherwise * spoilt)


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
)
def decline(answer: Any) -> None:
    for times, counts in [
        ([0.0, 1, 2, 4], [90.0, 48, 35, 9]),
        ([2016.0, 2017, 2019, 2020, 2023], [210.0, 190, 101, 95, 41]),
    ]:
        t, y = np.array(times), np.array(counts)
        given = f"With t = {show(t)} and counts = {show(y)}"
        slope, intercept = np.polyfit(t - t[0], np.log(y), 1)
        by_row = np.polyfit(np.arange(len(t)), np.log(y), 1)
        d, first = -slope, np.exp(intercept)
        mistakes = {
            "The slope is −d, and d itself is positive for a decline.": (slope, first),
            "The intercept is the logarithm of the number of stoats.": (d, intercept),
            "The first count has its own error. Read the start from the fitted line.": (d, y[0]),
            "Return d first, and then the number of stoats.": (first, d),
            "The surveys are not evenly spaced. Use their times.": (-by_row[0], np.exp(by_row[1])),
        }
        otherwise = (
            "The intercept belongs to time 0. Measure time from the first survey."
            if t[0]
            else "Fit one straight line to the logarithms of all the counts."
        )
        result = call(answer, t, y, given=given)
        expect(result, (d, first), given=given, mistakes=mistakes, otherwise=otherwise, rtol=1e-3)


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
)
def first_guess(answer: Any) -> None:
    for name, gaps in [("course default", [0.2, 0.3, 0.1]), ("rabbits and foxes", [2.0, 4, 3, 1])]:
        case = scenario(name)
        t = np.cumsum([0, *gaps * 10])
        run = simulate(case.model, case.start, t=t)
        given = f"With {len(t)} uneven surveys made from the rates {show(case.model.rates)}"
        result = call(answer, t, run.prey, run.predator, given=given)
        wanted = _regression(np.diff(t), run.prey, run.predator)
        mistakes = {"Return the rates in the order a, b, c, d.": wanted[[0, 1, 3, 2]]}
        got, otherwise = numbers(result, given=given), ""
        if got.shape == (4,):
            on_logs = _regression(np.diff(t), run.prey, run.predator, geometric=True)
            if np.allclose(got, on_logs, rtol=1e-3):
                continue
            if not np.allclose(got[:2], wanted[:2], rtol=1e-3):
                otherwise = (
                    "Look at the prey first. Is their growth per survey, or per unit time? "
                    "Each gap between surveys has its own length."
                )
            elif not np.isclose(got[2], wanted[2], rtol=1e-3):
                otherwise = (
                    "Your a and b are right. The predators' growth should be per unit time too. "
                    "Which species does it depend on?"
                )
            else:
                otherwise = "Only d is wrong now. What is the intercept of the line cx − d?"
        expect(result, wanted, given=given, mistakes=mistakes, otherwise=otherwise, rtol=1e-3)


def _regression(gaps: Array, x: Array, y: Array, *, geometric: bool = False) -> Array:
    """The rates from two straight lines. Either kind of mean is a sound middle for a gap."""
    mid_x, mid_y = (np.sqrt(z[:-1] * z[1:]) if geometric else (z[:-1] + z[1:]) / 2 for z in (x, y))
    minus_b, a = np.polyfit(mid_y, np.diff(np.log(x)) / gaps, 1)
    c, minus_d = np.polyfit(mid_x, np.diff(np.log(y)) / gaps, 1)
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
)
def plot_agreement(answer: Any) -> None:
    for observed, predicted in [
        ([12.0, 150, 31, 4, 70], [15.0, 110, 40, 5, 52]),
        ([900.0, 210, 4000], [700.0, 300, 5200]),
    ]:
        seen, expected = np.array(observed), np.array(predicted)
        given = f"With observed = {show(seen)} and predicted = {show(expected)}"
        ax = figures.drawing(answer, seen, expected, given=given)
        if not _has_dots(ax, expected, seen):
            raise NotYet(
                f"{given}, there should be a dot at {show([expected[0], seen[0]])}, and one for "
                "each other survey.",
                "The prediction goes across, and the count goes up."
                if _has_dots(ax, seen, expected)
                else "Draw the numbers as they are, as separate dots that no line joins, and "
                "with `ax` rather than `plt`.",
            )
        if (ax.get_xscale(), ax.get_yscale()) != ("log", "log"):
            raise NotYet(
                f"{given}, your scales are {ax.get_xscale()} across and {ax.get_yscale()} up.",
                "Both axes should be logarithmic.",
            )
        if not _has_diagonal(ax, expected.min(), expected.max()):
            raise NotYet(
                f"{given}, no line runs from {show([expected.min()] * 2)} to "
                f"{show([expected.max()] * 2)}.",
                "Add the line of perfect agreement, whose x and y values are the same. It must "
                "reach from the smallest prediction to the largest.",
            )
        figures.require_labels(ax)


def _has_dots(ax: Axes, across: Array, up: Array) -> bool:
    drawn = [np.asarray(line.get_xydata()) for line in ax.lines if line.get_linestyle() == "None"]
    drawn += [np.asarray(dots.get_offsets()) for dots in ax.collections]
    return figures.has_points(drawn, across, up)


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
)
def unseen_predators(answer: Any) -> None:
    for b, start, first_time, guess in [
        (0.1, (25, 5), 0, [0.9, 0.08, 1.6, 24, 4]),
        (0.4, (10, 1.25), 2001, [1.1, 0.07, 1.4, 11, 1.5]),
    ]:
        elapsed = np.linspace(0, 12, 25)
        run = simulate(LotkaVolterra(predation=b), start, t=elapsed)
        given = f"With b = {b} and 25 exact counts of prey from t = {first_time} onwards"
        result = call(answer, first_time + elapsed, run.prey, b, np.array(guess), given=given)
        a, c, d = guess[:3]
        guessed = classic_model(a, b, c, d)
        unfitted = simulate(guessed, guess[3:], t=elapsed).predator
        mistakes = {
            "Those are the prey. Return the fitted predators.": run.prey,
            "That is the run for the first guess. Use the values that the search found.": unfitted,
        }
        got = numbers(result, given=given)
        if got.shape == elapsed.shape and np.allclose(
            got * run.predator[0], got[0] * run.predator, rtol=0.02
        ):
            otherwise = "The shape is right but the scale is not. Hold b at the value given."
        elif first_time:
            otherwise = (
                "A record that starts at 0 comes out right. Measure time from t[0]. If you use "
                "`solve_ivp`, tighten its tolerances."
            )
        else:
            otherwise = "Check that the unknowns are in the order a, c, d, prey, predators."
        expect(result, run.predator, given=given, mistakes=mistakes, otherwise=otherwise, rtol=0.02)
    _fit_to_noisy_counts(answer)


def _fit_to_noisy_counts(answer: Any) -> None:
    """Exact counts suit any score, so only noisy ones show which was made smallest."""
    t, b, truth = np.linspace(0, 12, 25), 0.1, np.array([1, 0.075, 1.5, 40, 5])

    def log_prey(unknowns: Array) -> Array:
        a, c, d, *start = unknowns
        model = classic_model(a, b, c, d)
        return np.log(simulate(model, start, t=t).prey)

    # Errors at right angles to the effect of each unknown leave the best fit at the truth.
    nudges = 1e-3 * np.diag(truth)
    effects = np.transpose([log_prey(truth + h) - log_prey(truth - h) for h in nudges])
    errors = 0.2 * np.cos(np.arange(len(t)))
    errors -= effects @ np.linalg.lstsq(effects, errors, rcond=None)[0]
    prey, guess = np.exp(log_prey(truth) + errors), np.array([0.95, 0.08, 1.6, 38, 4.5])
    given = f"With b = {b} and 25 noisy counts of prey"
    advice = (
        "Exact counts come out right, so check what you make smallest. Give `least_squares` the "
        "residuals on logs, unsquared, and let it fit all five unknowns."
    )
    wanted = simulate(LotkaVolterra(predation=b), truth[3:], t=t).predator
    result = call(answer, t, prey, b, guess, given=given)
    expect(result, wanted, given=given, otherwise=advice, rtol=0.02)
