"""Checks for problem set 1: the model's terms, its rates and new right-hand sides."""

import math
from typing import Any

import numpy as np

from lvlib.course import figures
from lvlib.course.checking import call, expect
from lvlib.course.exercises import exercise
from lvlib.course.wording import as_typed
from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Pair
from lvlib.simulate import simulate

Links = list[float]  # one rate for each link of a food chain


@exercise(
    "ps01_owl_meals",
    hints=[
        "Which of the four terms counts the prey that are eaten?",
        "All the owls together eat $bxy$ voles a month. Share that among the $y$ owls.",
        "Work out `total = b * x * y`, and return it together with `total / y`.",
    ],
    praise="One owl eats bx: twice the voles, twice the meals, without any limit.",
    cases=[(200, 4, 0.15), (93, 7, 0.0217), (35, 3, 2)],
)
def owl_meals(answer: Any, x: int, y: int, b: float) -> None:
    given = f"With {x} voles, {y} owls and b = {b}"
    total = b * x * y
    mistakes = {
        "The second number is one vole's risk. Share the total among the owls.": (total, b * y),
        "The second number is b itself. What one owl eats depends on the voles too.": (total, b),
        "The minus sign belongs to dx/dt. A number eaten is positive.": (-total, -b * x),
        "Meetings need both species, so the total has both x and y in it.": (b * x, b * x / y),
    }
    result = call(answer, x, y, b, given=given)
    expect(result, (total, b * x), given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps01_plot_catch",
    hints=[
        "The height of the curve is the total from exercise 1, at every time in the run.",
        "Multiply `b` by the two arrays of populations. The lesson's first figure shows how to "
        "draw a curve and label the axes.",
        "`ax.plot(run.t, b * run.prey * run.predator)`, then `ax.set(xlabel=..., ylabel=...)`.",
    ],
    praise="The catch needs both species: plenty of voles, and plenty of owls to find them.",
    cases=[(0.25, (15, 6)), (0.1, (30, 4))],
)
def plot_catch(answer: Any, b: float, start: Pair) -> None:
    given = f"For a run from {start[0]} voles and {start[1]} owls, with b = {b}"
    run = simulate(LotkaVolterra(predation=b), start, t_end=12)
    t, x, y = run.t.copy(), run.prey.copy(), run.predator.copy()
    mistakes = {
        "That is what one owl eats. The curve should show all the owls together.": b * x,
        "That is the product xy. Multiply by b to turn it into voles eaten.": x * y,
        "The minus sign belongs to dx/dt. A number eaten is positive.": -b * x * y,
        "That is dx/dt, which includes births. Draw only the voles eaten.": x - b * x * y,
        "That is the number of voles. Draw the rate at which they are eaten.": x,
    }
    ax = figures.drawing(answer, run, b, given=given)
    figures.expect_curve(ax, t, b * x * y, given=given, across="`run.t`", mistakes=mistakes)


@exercise(
    "ps01_reeds_rhs",
    hints=[
        "What is in the caller's `z` afterwards? And what would the pike live on if every minnow "
        "were hidden?",
        "Both terms that stand for meetings must use the exposed minnows. The answers belong in a "
        "new list.",
        "`dydt = c * exposed * y - d * y`. Work out `dxdt` too, and `return [dxdt, dydt]`.",
    ],
    praise="A meeting appears in both equations, so a change to one term needs its partner too.",
    cases=[
        ([41, 6], 1.2, 0.1, 0.075, 1.5, 0.25),
        (np.array([120.5, 9.0]), 0.8, 0.04, 0.013, 0.6, 0.7),
        (np.array([17, 3]), 2, 0.31, 0.11, 1, 0.15),
    ],
)
def reeds_rhs(answer: Any, z: Any, a: float, b: float, c: float, d: float, hidden: float) -> None:
    x, y = z
    given = f"With z = {as_typed(z)}, a, b, c, d = {a}, {b}, {c}, {d} and hidden = {hidden}"
    exposed, safe = (1 - hidden) * x, hidden * x
    dxdt, dydt = a * x - b * exposed * y, c * exposed * y - d * y
    mistakes = {
        "Your pike are still growing on minnows that they cannot reach.": (dxdt, (c * x - d) * y),
        "Hidden minnows breed too, so the births need all of x.": (dxdt - a * safe, dydt),
        "The pike meet the minnows that are not hidden: a fraction 1 - hidden.": (
            (a * x - b * safe * y, c * safe * y - d * y)
        ),
        "c and d have changed places. Which of the two needs prey?": (dxdt, (d * exposed - c) * y),
    }
    result = call(answer, 0, z, a, b, c, d, hidden, given=given)
    expect(result, (dxdt, dydt), given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps01_field_rates",
    hints=[
        "The first two observations are about one species alone. The third is about one predator.",
        r"The doubling time is $(\ln 2)/a$, and halving works in the same way. One ladybird eats "
        "$bx$ a day. The ratio $c/b$ is the ladybirds made from one aphid.",
        "`a = np.log(2) / doubling`, and likewise `d`. Then `b = eaten / aphids`, `c = b / cost`.",
    ],
    praise="Four small experiments give the whole model, without waiting for a single cycle.",
    cases=[(3, 10, 400, 30, 50), (5, 6, 170, 24, 80), (1.5, 13, 90, 7.5, 35)],
)
def field_rates(
    answer: Any, doubling: float, halving: float, aphids: int, eaten: float, cost: int
) -> None:
    given = (
        f"With doubling = {doubling}, halving = {halving}, aphids = {aphids}, "
        f"eaten = {eaten} and cost = {cost}"
    )
    a, b, d = math.log(2) / doubling, eaten / aphids, math.log(2) / halving
    c = b / cost
    exponential = (
        "Growth is exponential: e^(at) is 2 after one doubling time. So a and d need ln 2."
    )
    per_aphid = "One ladybird eats bx a day, not b. Allow for the number of aphids."
    mistakes = {
        "c and d have changed places. The death rate comes last.": (a, b, d, c),
        exponential: (1 / doubling, b, c, 1 / halving),
        f"{exponential} A plain 2 will not do.": (2 / doubling, b, c, 0.5 / halving),
        "The equation already has a minus sign before d, so d is positive.": (a, b, c, -d),
        per_aphid: (a, eaten, eaten / cost, d),
        "1/cost is the ladybirds made per aphid eaten. That is c/b, not c.": (a, b, 1 / cost, d),
        "The more aphids a ladybird costs, the smaller c must be.": (a, b, b * cost, d),
    }
    advice = "Find the first rate that differs, and put it back into its observation."
    result = call(answer, doubling, halving, aphids, eaten, cost, given=given)
    expect(result, (a, b, c, d), given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ps01_chain_rhs",
    hints=[
        "A species in the middle has three terms: it gains by eating, it dies, and it is eaten.",
        "Start with a list of zeros, and put in the births of species 0. Then loop over the links. "
        "Each takes something from species `i`, and changes species `i + 1` too.",
        "For `i in range(len(z) - 1)`: take `b[i] * z[i] * z[i + 1]` from `rates[i]`, and add "
        "`c[i] * z[i] * z[i + 1] - d[i] * z[i + 1]` to `rates[i + 1]`.",
    ],
    praise="Models of whole food webs are built in this way, one link at a time.",
    cases=[
        ([80.0, 15.0, 6.5], 2, [0.1, 0.3], [0.04, 0.05], [1.5, 0.4]),
        ([33, 7], 1.2, [0.13], [0.04], [0.9]),
        (np.array([81, 15, 6, 2]), 0.9, [0.1, 0.3, 0.2], [0.04, 0.05, 0.15], [1.5, 0.4, 0.25]),
        (np.array([60.5, 21, 9, 4, 3]), 1.4, [0.2, 0.1, 0.4, 0.3], [0.03] * 4, [1, 0.7, 0.5, 0.2]),
    ],
)
def chain_rhs(answer: Any, state: Any, a: float, b: Links, c: Links, d: Links) -> None:
    z = np.array(state)
    given = f"With z = {as_typed(state)}, a = {a}, b = {b}, c = {c} and d = {d}"
    meetings, bottom = z[:-1] * z[1:], np.arange(len(z)) == 0
    gains = np.r_[a * z[0], c * meetings]
    eaten, deaths = np.r_[b * meetings, 0], np.r_[0, d * z[1:]]
    right = gains - eaten - deaths
    mistakes = {
        "A species in the middle is also eaten by the one above it.": (
            gains - eaten * bottom - deaths
        ),
        "A species in the middle has lost its own meals and deaths. Add each link's effect "
        "to its rate, and do not replace what is there.": np.r_[right[0], -eaten[1:-1], right[-1]],
        "Every species above the bottom also dies, at its own rate in d.": gains - eaten,
        "Only the bottom species breeds without eating.": right + a * z * ~bottom,
        "The bottom species has lost its births.": right - a * z * bottom,
    }
    advice = "Find the first species that differs, and list its gains and losses on paper."
    result = call(answer, 0, state, a, b, c, d, given=given)
    expect(result, right, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)
