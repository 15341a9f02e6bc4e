"""Checks for problem set 7: carrying capacity, handling time and bifurcations."""

import functools
from typing import Any

import numpy as np
from scipy.integrate import odeint

from lvlib.course import figures
from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.checks import USUAL, Rates
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet, fitting
from lvlib.numerics.inputs import Array


@exercise(
    "ps07_capacity_needed",
    hints=[
        "The lesson gives the predators' equilibrium in terms of $K$. You need it the other way.",
        "Solve $y^* = (a/b)(1 - d/(cK))$ for $K$. What does $y^*$ approach as $K$ grows?",
        "Return `np.inf` if `owls >= a / b`. Otherwise divide `d / c` by `1 - b * owls / a`.",
    ],
    praise="Each extra owl costs more food than the last, and no meadow supports a/b of them.",
    # The last target is exactly a/b.
    cases=[
        (6, USUAL),
        (5, (0.8, 0.04, 0.01, 0.6)),
        (2, (3, 0.7, 0.9, 1)),
        (12, (2, 0.25, 0.075, 1.5)),
        (8, (2, 0.25, 0.075, 1.5)),
    ],
)
def capacity_needed(answer: Any, owls: int, rates: Rates) -> None:
    a, b, c, d = rates
    given = f"For {owls} owls, with a, b, c, d = {show(rates)}"
    result = call(answer, owls, *rates, given=given)
    spare = 1 - b * owls / a
    if spare <= 0:
        advice = "The owls stay below a/b however large K is, so this target is out of reach."
        expect(result, np.inf, given=given, otherwise=advice)
        return
    mistakes = {
        "That is the number of voles. They need spare food, or none would be left for owls.": d / c,
        "The voles settle at d/c, and you have c/d: c and d have changed places.": c / d / spare,
        "K is underneath in d/(cK), so you need to divide by the bracket.": d / c * spare,
    }
    advice = "Put your K into the formula for the owls' equilibrium. Do you get the target back?"
    expect(result, d / c / spare, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ps07_feeding_rates",
    hints=[
        "Turn the formula upside down, and split it into two fractions.",
        r"Each trial gives $1/\text{catch} = 1/(bx) + \tau$. Subtract one from the other.",
        "`b = (1/x1 - 1/x2) / (1/catch1 - 1/catch2)`. Put that back into either trial for `tau`.",
    ],
    praise="Two trials fix both numbers. With real, noisy counts you would want many more.",
    cases=[(5, 2, 60, 7), (200, 3.2, 30, 1.5), (12, 0.45, 85, 1.9)],
)
def feeding_rates(answer: Any, x1: int, catch1: float, x2: int, catch2: float) -> None:
    given = f"With catches of {catch1} from {x1} tadpoles and {catch2} from {x2}"
    search, tau = np.polyfit([1 / x1, 1 / x2], [1 / catch1, 1 / catch2], 1)
    b = 1 / search
    result = numbers(call(answer, x1, catch1, x2, catch2, given=given), given=given).ravel()
    mistakes = {"The slope of 1/catch against 1/x is 1/b, so turn it upside down.": (1 / b, tau)}
    clues = {
        "The larva both searches and handles in each trial, so neither trial gives b or tau "
        "by itself. Use the two together.": np.isclose(result[0], (catch1 / x1, catch2 / x2)).any()
    }
    advice = "Put your b and tau back into the formula. Does it give both catches?"
    expect(
        result, (b, tau), given=given, mistakes=mistakes, clues=clues, otherwise=advice, rtol=1e-3
    )


@exercise(
    "ps07_otter_rhs",
    hints=[
        "Try special cases. What should happen with no otters? And with exactly $K$ urchins?",
        "Look at the bracket in `growth`, at how many otters are eating, and at what they gain.",
        "Growth is `a * x * (1 - x / K)`. With `meetings = x * y / (1 + b * tau * x)`, the "
        "urchins lose `b * meetings` and the otters gain `c * meetings`.",
    ],
    praise="All three are mended. Trying a model with one species absent exposes many such bugs.",
    cases=[
        ([31, 4], (1.1, 0.1, 0.075, 1.5), 120, 0.2),
        (np.array([8.5, 5.0]), (0.6, 0.5, 0.3, 1), 10, 0.75),
        (np.array([52, 3]), (2, 0.2, 0.13, 3), 40, 0.1),
    ],
)
def otter_rhs(answer: Any, z: Any, rates: Rates, capacity: float, tau: float) -> None:
    (x, y), (a, b, c, d) = z, rates
    given = f"With {x} urchins, {y} otters and a, b, c, d, K, tau = {show((*rates, capacity, tau))}"
    searching = 1 / (1 + b * tau * x)
    growth, misplaced = a * x * (1 - x / capacity), a * x * (1 - x) / capacity
    catch = b * x * searching
    right = growth - catch * y, c * x * y * searching - d * y
    bracket = "The urchins' growth should stop at K. Check the bracket."
    one_otter = "The urchins are losing the catch of one otter. How many otters are there?"
    never_full = "The otters gain only from what they catch, so their xy term is divided too."
    mistakes = {
        bracket: (misplaced - catch * y, right[1]),
        one_otter: (growth - catch, right[1]),
        never_full: (right[0], c * x * y - d * y),
        f"Two mistakes remain. {bracket}": (misplaced - catch, right[1]),
        f"Two mistakes remain. {one_otter}": (growth - catch, c * x * y - d * y),
        f"Two mistakes remain. {never_full}": (misplaced - catch * y, c * x * y - d * y),
        "All three mistakes are still there.": (misplaced - catch, c * x * y - d * y),
        "The otters' term needs no extra b: c already counts the young born per meeting.": (
            (right[0], b * c * x * y * searching - d * y)
        ),
    }
    result = call(answer, 0, z, *rates, capacity, tau, given=given)
    advice = "Compare each term with the equations in the lesson."
    expect(result, right, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ps07_draw_diagram",
    hints=[
        "Follow the lesson's recipe, but make a new model for each death rate.",
        "Ask `lv.simulate` for `t=np.linspace(200, 250, 2001)`, so that the transient is left out.",
        "In the loop, append `run.prey.min()` and `run.prey.max()` to two lists. After it, call "
        "`ax.plot(deaths, ...)` for each list, and `ax.set(xlabel=..., ylabel=...)`.",
    ],
    praise="A disease of the lynx can calm the cycle, until it removes the lynx altogether.",
    cases=[([1.4, 2.3, 3.1], 150), ([1.2, 2], 110)],
)
def draw_diagram(answer: Any, deaths: list[float], capacity: float) -> None:
    given = f"With deaths = {deaths} and K = {capacity}"
    ax = figures.drawing(answer, deaths, capacity, given=given)
    points = np.vstack([np.empty((0, 2)), *(trace.points for trace in figures.traces(ax))])
    for death in deaths:
        drawn = points[np.isclose(points[:, 0], death), 1]
        if not drawn.size:
            mistakes = {
                "Your two axes have changed places.": np.isin(deaths, points[:, 1]).all(),
                "Only the last death rate is drawn. Is the drawing inside your loop?": (
                    set(points[:, 0]) == {deaths[-1]}
                ),
            }
            raise NotYet(
                f"{given}, nothing is drawn above {death}.",
                suspects=fitting(mistakes),
                advice="Print what you hand to `plot`: each death rate should be there, first.",
            )
        _expect_range(drawn, death, capacity, given)
    figures.require_labels(ax)


def _expect_range(drawn: Array, death: float, capacity: float, given: str) -> None:
    run = _hares_and_lynx(death, capacity)
    late = run[len(run) * 4 // 5 :]
    lowest, highest = _ends(late)
    mistakes = {
        "That includes the transient. Keep only the years from 200 to 250.": _ends(run),
        "Those are the lynx. The diagram should show the hares.": _ends(late[:, ::-1]),
        "That is only the highest number. Draw the lowest too.": (highest, highest),
        "That is only the lowest number. Draw the highest too.": (lowest, lowest),
    }
    expect(
        (drawn.min(), drawn.max()),
        (lowest, highest),
        given=given,
        what=f"the range drawn at d = {death} is",
        mistakes=mistakes,
        otherwise="Print your model for that death rate, and plot its hares from year 200 to 250.",
        rtol=0.01,
    )


@functools.cache
def _hares_and_lynx(death: float, capacity: float) -> Array:
    """Rows of (hares, lynx) from time 0 to 250."""

    def per_animal(logs: Array, _: float) -> tuple[float, float]:
        x, y = np.exp(logs)
        searching = 1 / (1 + 0.1 * 0.2 * x)
        return 1 - x / capacity - 0.1 * y * searching, 0.075 * x * searching - death

    return np.exp(odeint(per_animal, np.log([25, 5]), np.linspace(0, 250, 12501)))


def _ends(rows: Array) -> tuple[float, float]:
    return rows[:, 0].min(), rows[:, 0].max()


@exercise(
    "ps07_hopf_capacity",
    hints=[
        "Find the equilibrium first. The lynx's equation fixes $u$, and then $x = u + R$.",
        "At a Hopf point the Jacobian's trace is zero. Its bottom right entry is zero already, so "
        "differentiate $dx/dt$ with respect to $x$, and put in the $y$ that makes $dx/dt = 0$.",
        r"With $q = x/(u(1 + b\tau u))$, the trace is $a[(1 - q) - (2 - q)x/K]$. Solve for the "
        "$K$ that makes it zero. For which $q$ is there no such $K$ above $x$?",
    ],
    praise="A small refuge postpones the paradox of enrichment, and a large one abolishes it.",
    cases=[
        (0, USUAL, 0.2),
        (10, USUAL, 0.2),
        (15, (0.7, 0.05, 0.03, 0.4), 0.9),
        (30, USUAL, 0.2),
        (40, (0.7, 0.05, 0.03, 0.4), 0.9),
    ],
    spare=["a"],
)
def hopf_capacity(answer: Any, refuge: int, rates: Rates, tau: float) -> None:
    _, b, c, d = rates
    given = f"With R = {refuge} and a, b, c, d, tau = {show((*rates, tau))}"
    result = call(answer, refuge, *rates, tau, given=given)
    exposed = d / (c - b * tau * d)
    prey, plain = exposed + refuge, 2 * exposed + 1 / (b * tau)
    q = prey / (exposed * (1 + b * tau * exposed))
    if q >= 1:
        advice = "With so large a refuge, does the trace reach zero for any K above x?"
        expect(result, np.inf, given=given, otherwise=advice)
        return
    reshaped = "The refuge changes the shape of the hump, so the lesson's formula fails."
    mistakes = {
        "That is where the lynx can first survive. The Hopf point comes later.": prey,
        "That is the Hopf point with no refuge. Where does R come in?": plain,
        f"{reshaped} Work from the trace.": plain + 2 * refuge,
        f"{reshaped} Adding R is not enough.": plain + refuge,
    }
    advice = (
        "At the right K, print your equilibrium's rates of change and its trace: all should be 0."
    )
    wanted = prey * (2 - q) / (1 - q)
    expect(result, wanted, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)
