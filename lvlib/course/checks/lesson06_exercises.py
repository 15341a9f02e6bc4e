"""The practice exercise and the four investigations of lesson 6."""

import functools
from typing import Any

import numpy as np

from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.checks import USUAL, Rates
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet, fitting
from lvlib.course.scenarios import classic_model
from lvlib.course.wording import size
from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Array, Pair
from lvlib.simulate import simulate

OTHER = (0.5, 0.02, 0.01, 0.7)
OWN_RATES = "Use the rates that your function is given, not the lesson's usual ones."


@exercise(
    "ex06_practice",
    hints=[
        "Write down $dx/dt$. Which of its terms adds hares, and which removes them?",
        "Both terms of $ax - bxy$ contain $x$, so dividing by $x$ leaves $a - by$.",
        "The whole body is `return a - b * lynx`.",
    ],
    praise="That is the fourth verdict. All that remains is to explain your result.",
    cases=[(15, 1, 0.1), (4, 0.5, 0.02), (7, 1.3, 0.0417)],
)
def practice(answer: Any, lynx: int, a: float, b: float) -> None:
    given = f"With {lynx} lynx, a = {a} and b = {b}"
    mistakes = {
        "A sign is wrong: lynx should make things worse for a hare.": a + b * lynx,
        "The sign is reversed: births count as a gain.": b * lynx - a,
        "The risk to a hare should depend on the number of lynx.": a - b,
    }
    result = call(answer, lynx, a, b, given=given)
    expect(result, a - b * lynx, given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ex06_equilibrium",
    hints=[
        "How many hares let the lynx break even? How many lynx hold the hares steady?",
        "Start from $(d/c, a/b)$. Pass the rates to `solve_ivp` with `args`, and the times with "
        "`t_eval`.",
        "`solution = solve_ivp(rhs, (0, t[-1]), (d / c, a / b), args=(a, b, c, d), t_eval=t, "
        "rtol=1e-8, atol=1e-10)`, and then return the two rows of `solution.y`.",
    ],
    praise="Run the next cell to see your result in both pictures.",
    cases=[(21, *USUAL), (16, *OTHER)],
)
def equilibrium(answer: Any, times: int, a: float, b: float, c: float, d: float) -> None:
    t = np.linspace(0, 10, times)
    given = f"With a, b, c, d = {show((a, b, c, d))} and {times} times"
    result = numbers(call(answer, t, a, b, c, d, given=given), given=given)
    if result.shape != (2, times):
        mistakes = {
            "That is a row for each time. `.T` swaps rows and columns.": result.shape == (times, 2),
            "Both species are there, but not at the times in `t`. `solve_ivp` chooses its own, "
            "unless you give it `t_eval=t`.": result.ndim == 2 and len(result) == 2,
        }
        raise NotYet(
            f"{given}, your function gives {size(result)}, not two arrays of {times}.",
            suspects=fitting(mistakes),
            advice="Return the hares and then the lynx, at every time in `t`.",
        )
    starts = {
        "The two levels have changed places. Whose rates set the hares' level?": (a / b, d / c),
        "The ratios are upside down. Solve cx = d for x, and by = a for y.": (c / d, b / a),
        "That is the empty reserve. Find the equilibrium with both species alive.": (0, 0),
        OWN_RATES: (20, 10),
    }
    point = (d / c, a / b)
    expect(result[:, 0], point, given=given, what="you start at", mistakes=starts, rtol=1e-3)
    furthest = np.abs(result.T / point - 1).max(axis=1).argmax()
    what = f"you start at the equilibrium, but by t = {t[furthest]:.3g} you are at"
    advice = (
        "Print the rates that reach `rhs`, and what it returns at your start: both should be 0."
    )
    expect(result[:, furthest], point, given=given, what=what, otherwise=advice, rtol=1e-3)


@exercise(
    "ex06_period",
    hints=[
        "Simulate for long enough to see several hare peaks, even when the period is 15.",
        "Ask for output every 0.001 years, with tight tolerances. Turn the indices of the peaks "
        "into times, and average the gaps between them.",
        "With `t = np.linspace(0, 60, 60001)`, solve with `t_eval=t, rtol=1e-9, atol=1e-11`. Then "
        "`peak_times = t[find_peaks(solution.y[0])[0]]`, and return `np.diff(peak_times).mean()`.",
    ],
    praise="Run the next cell to compare the three reserves.",
    # The last starts just after a peak, so that too short a run holds only one.
    cases=[((40, 2), USUAL), ((21, 10.5), USUAL), ((170, 28), OTHER)],
)
def period(answer: Any, start: Pair, rates: Rates) -> None:
    model = classic_model(*rates)
    given = f"With start = {show(start)} and a, b, c, d = {show(rates)}"
    result = numbers(call(answer, start, *rates, given=given), given=given)
    exact = model.period(start)
    mistakes = {
        "That is the linear period. Measure this orbit's own.": model.linear_period,
        "That is half a cycle. Measure from a peak to the next peak.": exact / 2,
        OWN_RATES: LotkaVolterra().period(start),
    }
    clues: dict[str, object] = {
        "That is many times too long. Is it a gap between indices, and not between times?": (
            (result > 8 * exact).all()
        )
    }
    advice = "Plot your hares, and print the times of the peaks that you find."
    if np.isnan(result).any():
        clues["The mean of no gaps at all is `nan`. How many peaks does your run hold?"] = True
    expect(result, exact, given=given, mistakes=mistakes, clues=clues, otherwise=advice, atol=0.001)


@exercise(
    "ex06_quota_equilibrium",
    hints=[
        "The quota does not appear in the lynx's equation. What does that equation say about $x$?",
        "Put $x = d/c$ into $ax - bxy - h = 0$, and solve for $y$. When is the result positive?",
        "Set `x = d / c` and `y = (a - h / x) / b`. If `y <= 0`, return two NaNs.",
    ],
    praise="Run the next cell to see who pays for the quota.",
    # The last quota is exactly ad/c, which leaves no lynx.
    cases=[
        (*USUAL, 2),
        (*OTHER, 28),
        (0.9, 0.07, 0.03, 1.1, 5),
        (*USUAL, 21),
        (*OTHER, 36),
        (2, 0.5, 0.25, 3, 24),
    ],
)
def quota_equilibrium(answer: Any, a: float, b: float, c: float, d: float, h: float) -> None:
    given = f"With a, b, c, d = {show((a, b, c, d))} and h = {h}"
    result = call(answer, a, b, c, d, h, given=given)
    x, y = d / c, (a - h * c / d) / b
    limit = "Work out the largest quota that these rates allow, and compare it with your test."
    if y <= 0:
        mistakes = {"This quota leaves nothing for the lynx. Is their level above zero?": (x, y)}
        expect(result, (np.nan, np.nan), given=given, mistakes=mistakes, otherwise=limit, rtol=1e-3)
        return
    mistakes = {
        "That is the equilibrium with no hunting. Where does h come in?": (x, a / b),
        "When you divide the hares' equation by x, divide h by x too.": (x, (a - h) / b),
        "The quota has the wrong sign: it removes hares.": (x, (a + h / x) / b),
        "The lynx's equation has not changed, and it sets the hares' level.": (x - h, a / b),
    }
    advice = "Put your point into both equations: each should give zero."
    if np.isnan(numbers(result, given=given)).all():
        advice = f"Both species can live with this quota. {limit}"
    expect(result, (x, y), given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ex06_quota_rhs",
    hints=[
        "Begin with the `rhs` of the set-up cell. Only one of its two rates of change differs.",
        "The hunters take $h$ hares a year whatever $x$ is, so subtract $h$ by itself.",
        "After `x, y = z`, return `[a * x - b * x * y - h, c * x * y - d * y]`.",
    ],
    praise="Now run the next two cells, and see whether the hares survive it.",
    cases=[
        ([11, 4], USUAL, 2),
        (np.array([80.5, 31.0]), OTHER, 5),
        (np.array([7, 13]), (2, 0.3, 0.11, 1), 0.5),
    ],
)
def quota_rhs(answer: Any, z: Any, rates: Rates, h: float) -> None:
    (x, y), (a, b, c, d) = z, rates
    given = f"With {x} hares, {y} lynx, a, b, c, d = {show(rates)} and h = {h}"
    dx, dy = a * x - b * x * y, c * x * y - d * y
    mistakes = {
        "A quota is a fixed number of hares, so h is not multiplied by x.": (dx - h * x, dy),
        "The quota has the wrong sign: it removes hares.": (dx + h, dy),
        "The quota is a rate, so it comes off dx/dt, and not off x.": (
            (dx - h * (a - b * y), dy - h * c * y)
        ),
        "The quota is missing.": (dx, dy),
        "The hunters leave the lynx alone.": (dx - h, dy - h),
        "The hunters take hares, and not lynx.": (dx, dy - h),
        "The rates c and d have changed places.": (dx - h, d * x * y - c * y),
    }
    result = call(answer, 0, z, *rates, h, given=given)
    expect(result, (dx - h, dy), given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ex06_largest_error",
    hints=[
        "You need two solutions at the same times: the rough one, and the truth.",
        "`lv.simulate(model, start, t=t)` gives the truth. Stack its `prey` and `predator` as two "
        "rows, to match `solution.y`, and compare all the values at once.",
        "With `truth = np.array([run.prey, run.predator])`, return "
        "`np.max(np.abs(solution.y - truth) / truth)`.",
    ],
    praise="Run the next cell to see errors that were too small for your eye.",
    cases=[((25, 5), 1e-4), ((40, 2), 1e-5), ((15, 8), 1e-6)],
)
def largest_error(answer: Any, start: Pair, rtol: float) -> None:
    given = f"With start = {show(start)} and rtol = {rtol:g}"
    result = call(answer, start, rtol, given=given)
    rough, truth = _rough_and_true(start, rtol, rtol / 100)
    signed = rough / truth - 1
    errors = np.abs(signed)
    with_usual_atol = _rough_and_true(start, rtol, 1e-6)[0]
    mistakes = {
        "That is an error in animals. Divide by the true values.": np.abs(rough - truth).max(),
        "That is a percentage. Return a fraction.": 100 * errors.max(),
        "That is the mean error, not the largest.": errors.mean(),
        "That is the error at the end. Look at every time.": errors[:, -1].max(),
        "Values that are too low count too. Use `np.abs`.": signed.max(),
        "That is the hares' error. Look at both species.": errors[0].max(),
        "That is the lynx's error. Look at both species.": errors[1].max(),
        "That is the error with SciPy's own `atol`. Set it to `rtol / 100`.": (
            np.abs(with_usual_atol / truth - 1).max()
        ),
    }
    advice = "Plot your two solutions together, and then their relative difference, for this case."
    expect(result, errors.max(), given=given, mistakes=mistakes, otherwise=advice, rtol=0.02)


@functools.cache
def _rough_and_true(start: Pair, rtol: float, atol: float) -> tuple[Array, Array]:
    from scipy.integrate import solve_ivp

    model, t = LotkaVolterra(), np.linspace(0, 53, 1061)
    run = simulate(model, start, t=t)
    rough = solve_ivp(model.rhs, (0, 53), start, t_eval=t, rtol=rtol, atol=atol)
    return rough.y, np.array([run.prey, run.predator])
