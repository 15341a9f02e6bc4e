"""Checks for problem set 8: effort, quotas and models of one's own."""

import dataclasses
import functools
from typing import Any

import numpy as np
from scipy.integrate import quad

from lvlib.course import figures
from lvlib.course.checking import call, expect, explaining_crashes, not_attempted, numbers, show
from lvlib.course.checks import USUAL, Rates
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet
from lvlib.model_base import Model


@exercise(
    "ps08_shark_share",
    hints=[
        "Collect terms, as in the lesson. Which effort joins $a$, and which joins $d$?",
        "The averages are $(d + e_2)/c$ prey and $(a - e_1)/b$ sharks. What is each one's catch?",
        "The share is `100 * e2 * sharks / (e1 * prey + e2 * sharks)`.",
    ],
    praise="The share depends on the nets as well as the sea, so records of it need care.",
    cases=[(USUAL, 0.4, 0.1), ((0.8, 0.02, 0.01, 0.5), 0.2, 0.3), ((3, 2, 0.05, 1), 2, 0.7)],
)
def shark_share(answer: Any, rates: Rates, e1: float, e2: float) -> None:
    a, b, c, d = rates
    given = f"With a, b, c, d, e1, e2 = {show((*rates, e1, e2))}"
    prey, sharks = (d + e2) / c, (a - e1) / b
    right = _percent(e2 * sharks, e1 * prey)
    mistakes = {
        "That is a fraction. The exercise asks for a percentage.": right / 100,
        "That is the sharks' share of the fish in the sea. The nets favour one species.": (
            _percent(sharks, prey)
        ),
        "Those are the averages with no fishing. The efforts change a and d.": (
            _percent(e2 * a / b, e1 * d / c)
        ),
        "The efforts have changed places: the prey's average depends on the sharks' rates.": (
            _percent(e2 * (a - e2) / b, e1 * (d + e1) / c)
        ),
        "That is the prey's share of the catch.": 100 - right,
        "That compares the sharks with the prey. The whole catch includes the sharks too.": (
            100 * e2 * sharks / (e1 * prey)
        ),
    }
    result = call(answer, *rates, e1, e2, given=given)
    expect(result, right, given=given, mistakes=mistakes, rtol=1e-3)


def _percent(part: float, rest: float) -> float:
    return 100 * part / (part + rest)


@exercise(
    "ps08_reserved",
    hints=[
        "Follow the class `Managed` in the lesson: first the parameters, and then `rhs`.",
        "Each parameter is a line such as `reserve: float`, and `rhs` reads it as `self.reserve`. "
        "Make sure that the catch is never negative.",
        "Use `catch = self.effort * max(x - self.reserve, 0)`, and take it from the prey's "
        "logistic growth, along with `b * x * y`.",
    ],
    praise="Your model is ready for `lv.simulate` and `lv.explore`.",
    # Above the reserve, below it, above it with other rates, and exactly at it.
    cases=[
        ([53, 4], USUAL, 100, 0.5, 30),
        (np.array([15.5, 4.0]), USUAL, 100, 0.5, 30),
        (np.array([91, 6]), (0.6, 0.03, 0.02, 0.4), 250, 0.2, 70),
        ([70.0, 6.0], (0.6, 0.03, 0.02, 0.4), 250, 0.2, 70),
    ],
)
def reserved(answer: Any, z: Any, rates: Rates, capacity: int, effort: float, reserve: int) -> None:
    _require_reserved_class(answer)
    (x, y), (a, b, c, d) = z, rates
    given = f"With {x} herring, {y} seals, a, b, c, d = {show(rates)}, "
    given += f"capacity {capacity}, effort {effort} and reserve {reserve}"
    usual = {"prey_birth": a, "predation": b, "predator_growth": c, "predator_death": d}
    with explaining_crashes(answer, given):
        model = answer(**usual, capacity=capacity, effort=effort, reserve=reserve)
    result = call(model.rhs, 0, z, given=given)
    unfished, seals = a * x * (1 - x / capacity) - b * x * y, c * x * y - d * y
    herring = unfished - effort * max(x - reserve, 0)
    in_excess = "The effort applies only to the fish in excess of the reserve."
    mistakes = {
        "Below the reserve your catch is negative, so the boats are adding fish.": (
            (unfished - effort * (x - reserve), seals)
        ),
        in_excess: (unfished - effort * x, seals),
        f"Your boats take from the whole stock. {in_excess}": (
            (unfished - effort * x * (x > reserve), seals)
        ),
        "The herring's growth should be logistic.": (herring + a * x * x / capacity, seals),
        "The seals should eat herring, at the rate bxy.": (herring + b * x * y, seals),
        "The seals are never caught.": (herring, seals - effort * y),
    }
    expect(
        result, (herring, seals), given=given, what="your `rhs` gives", mistakes=mistakes, rtol=1e-3
    )


def _require_reserved_class(answer: Any) -> None:
    if not (isinstance(answer, type) and issubclass(answer, Model)):
        raise NotYet(
            f"The check was handed {show(answer)}, which is not a class built on `lv.Model`.",
            "Keep the line `class Reserved(lv.Model):`, and pass `Reserved` with no brackets.",
        )
    if "__dataclass_fields__" not in vars(answer):
        raise NotYet("Your class is not a dataclass.", "Put the `@dataclass` line back above it.")
    present = {field.name for field in dataclasses.fields(answer)}
    missing = [name for name in ("capacity", "effort", "reserve") if name not in present]
    if answer.rhs is Model.rhs and len(missing) == 3:
        raise not_attempted()
    if missing:
        raise NotYet(
            f"Your class has no parameter called `{missing[0]}`.",
            "Each parameter needs a line with its exact name, a colon and a type, such as "
            "`effort: float`.",
        )
    if answer.rhs is Model.rhs:
        raise NotYet("Your class has no `rhs`.", "Indent `def rhs(self, t, z):` inside the class.")


@exercise(
    "ps08_collapse_time",
    hints=[
        "Would a stock that is being fished grow at the same rate as one that is left alone?",
        "Put the quota inside the equation, in a model of your own. Then remember that a "
        "position in an array is not a time, and that a stock may never collapse.",
        "Copy `Managed` from the lesson, and simulate it from `(stock, 0)` with `t_end=100`. "
        "Return `run.prey_extinct_at`, or `np.inf` if that is `None`.",
    ],
    praise="Even a quota below the maximum sustainable yield finishes off a stock that starts low.",
    # Three collapse. Then two never do, and one lasts until after year 100.
    cases=[
        (80, 1, 100, 26),
        (35, 1, 100, 24),
        (300, 0.3, 400, 41),
        (80, 1, 100, 10),
        (45, 1, 100, 24),
        (200, 0.4, 200, 20.1),
    ],
)
def collapse_time(answer: Any, stock: int, a: float, capacity: int, quota: float) -> None:
    given = f"With stock, a, K, h = {show((stock, a, capacity, quota))}"
    result = call(answer, stock, a, capacity, quota, given=given)

    def loss(x: Any) -> Any:
        return quota - a * x * (1 - x / capacity)

    # The stock falls all the way only if it is losing fish at every size. Each takes 1/loss to go.
    falls = loss(min(stock, capacity / 2)) > 0
    right = quad(lambda x: 1 / loss(x), 0, stock)[0] if falls else np.inf
    if right > 100:
        advice = "This stock still has fish in year 100. What does your function do then?"
        expect(result, np.inf, given=given, otherwise=advice)
        return
    t = np.linspace(0, 100, 10_001)
    unfished = capacity / (1 + (capacity / stock - 1) * np.exp(-a * t))
    # The adviser's times are 2 apart, so her result may be that much later.
    lateness = numbers(result, given=given) - t[np.argmax(unfished <= quota * t)]
    clues = {
        "That takes the catch away afterwards. Put the quota inside the equation: fish that are "
        "caught no longer breed.": (abs(lateness - 1) < 1.1).all(),
        "That is a whole number. Is it a position in an array? Return the time itself.": (
            isinstance(result, np.integer)
        ),
    }
    expect(
        result,
        right,
        given=given,
        mistakes={"That leaves out the growth of the stock.": stock / quota},
        clues=clues,
        otherwise="Plot your stock against time for this case. When does it reach zero?",
        rtol=0,
        atol=0.05,
    )


@exercise(
    "ps08_draw_spraying",
    hints=[
        "There are three cases: both species survive, only the aphids do, or neither does.",
        "Ladybirds need $(d + e)/c$ aphids. Alone, the aphids would settle at $K(1 - e/a)$, or "
        "at 0 if that is negative. The ladybirds survive only if the first is the smaller.",
        "For each `e`, the aphids `x` are the smaller of those two numbers, and the ladybirds "
        "are `max((a * (1 - x / K) - e) / b, 0)`. Collect both in lists, and plot each list.",
    ],
    praise="Spraying increases the pest until its enemy is gone, and only then starts to help.",
    cases=[([0, 0.3, 0.6, 0.9, 1.2], 100), ([0.1, 0.35, 0.7], 50)],
)
def draw_spraying(answer: Any, efforts: list[float], capacity: int) -> None:
    given = f"With efforts = {efforts} and K = {capacity}"
    ax = figures.drawing(answer, efforts, capacity, given=given)
    e = np.array(efforts)
    curves = [y for x, y in figures.curves(ax) if np.array_equal(x, e)]
    if not curves:
        raise figures.wrong_span(ax, e, given=given, across="`efforts`")
    if len(curves) < 2:
        seen = f"{given}, only one curve is drawn against those efforts."
        raise NotYet(seen, advice="There should be one for each species.")
    needed, alone = (1.5 + e) / 0.075, capacity * (1 - e)
    aphids = np.clip(alone, 0, needed)
    coexisting = (1 - needed / capacity - e) / 0.1
    ladybirds = np.maximum(coexisting, 0)
    negative = "cannot be negative. Where the formula is, that species is gone."
    aphid_mistakes = {
        "Once the ladybirds are gone, they no longer set the aphids' level.": needed,
        f"The aphids {negative}": np.minimum(alone, needed),
        "That curve is the ladybirds. Draw the aphids first.": ladybirds,
        "The spray kills ladybirds too, so they need more aphids.": np.clip(alone, 0, 20),
        "With the ladybirds gone, the spray still kills aphids.": (
            np.where(ladybirds > 0, needed, capacity)
        ),
    }
    ladybird_mistakes = {
        f"The ladybirds {negative}": coexisting,
        "That is the ladybirds' level when aphids have no carrying capacity.": (
            np.maximum(1 - e, 0) / 0.1
        ),
    }
    advice = "Put your two levels into both equations. At each effort, both should give zero."
    compare = functools.partial(expect, given=given, otherwise=advice, rtol=0, atol=0.1)
    compare(curves[0], aphids, what="the first curve is", mistakes=aphid_mistakes)
    compare(curves[1], ladybirds, what="the second curve is", mistakes=ladybird_mistakes)
    figures.require_labels(ax)
    if not figures.legend_entries(ax):
        raise NotYet(
            "The curves are right, but nothing says which is which.",
            "Give each a `label=...`, and then add a legend with `ax.legend()`.",
        )


@exercise(
    "ps08_quota_limit",
    hints=[
        "Find the equilibrium. It can be lost by turning unstable, or by running out of sharks.",
        "With $x^* = d/c$, the prey's equation gives $by^* = a(1 - x^*/K) - h/x^*$. Use that to "
        "simplify the trace of the Jacobian, $a(1 - 2x^*/K) - by^*$.",
        "The trace is zero at `h = a * x**2 / K`, and the sharks are gone at "
        "`h = a * x * (1 - x / K)`. Return whichever a rising quota reaches first.",
    ],
    praise="In a rich sea, a quota far below aK/4 is enough to set off growing swings.",
    cases=[(USUAL, 100), (USUAL, 30), ((0.6, 0.05, 0.02, 0.9), 250), ((1.3, 0.2, 0.07, 2), 45)],
    spare=["b"],
)
def quota_limit(answer: Any, rates: Rates, capacity: int) -> None:
    a, _, c, d = rates
    given = f"With a, b, c, d, K = {show((*rates, capacity))}"
    prey = d / c
    starving, unstable = a * prey * (1 - prey / capacity), a * prey**2 / capacity
    mistakes = {
        "The sharks run out there, but the equilibrium has already turned unstable.": starving,
        "The trace is zero there, but the sharks have already run out.": unstable,
        "That is the maximum sustainable yield of a sea with no sharks.": a * capacity / 4,
        "That is the limit ad/c for prey with no carrying capacity.": a * prey,
    }
    result = call(answer, *rates, capacity, given=given)
    expect(result, min(starving, unstable), given=given, mistakes=mistakes, rtol=1e-3)
