"""Checks for problem set 8: effort, quotas and models of one's own."""

import dataclasses
from typing import Any

import numpy as np
from scipy.integrate import quad

from lvlib.course import figures
from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.exercises import NotYet, exercise
from lvlib.model_base import Model


@exercise(
    "ps08_shark_share",
    hints=[
        "Collect terms, as in the lesson. Which effort joins $a$, and which joins $d$?",
        "The averages are $(d + e_2)/c$ prey and $(a - e_1)/b$ sharks. What is each one's catch?",
        "The share is `100 * e2 * sharks / (e1 * prey + e2 * sharks)`.",
    ],
    praise="The share depends on the nets as well as the sea, so records of it need care.",
)
def shark_share(answer: Any) -> None:
    for rates in [(1, 0.1, 0.075, 1.5, 0.4, 0.1), (0.8, 0.02, 0.01, 0.5, 0.2, 0.3)]:
        a, b, c, d, e1, e2 = rates
        given = f"With a, b, c, d, e1, e2 = {show(rates)}"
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
        }
        expect(call(answer, *rates, given=given), right, given=given, mistakes=mistakes, rtol=1e-3)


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
)
def reserved(answer: Any) -> None:
    _require_reserved_class(answer)
    names = [field.name for field in dataclasses.fields(Model)] + ["capacity", "effort", "reserve"]
    for x, y, values in [
        (50, 4, (1, 0.1, 0.075, 1.5, 100, 0.5, 30)),
        (15, 4, (1, 0.1, 0.075, 1.5, 100, 0.5, 30)),
        (90, 6, (0.6, 0.03, 0.02, 0.4, 250, 0.2, 70)),
    ]:
        a, b, c, d, capacity, effort, reserve = values
        settings = dict(zip(names, values, strict=True))
        given = f"With {x} herring, {y} seals, a, b, c, d = {show(values[:4])}, "
        given += f"capacity {capacity}, effort {effort} and reserve {reserve}"
        result = call(answer(**settings).rhs, 0, np.array([x, y], dtype=float), given=given)
        unfished, seals = a * x * (1 - x / capacity) - b * x * y, c * x * y - d * y
        herring = unfished - effort * max(x - reserve, 0)
        mistakes = {
            "Below the reserve your catch is negative, so the boats are adding fish.": (
                (unfished - effort * (x - reserve), seals)
            ),
            "The effort applies only to the fish in excess of the reserve.": (
                (unfished - effort * x, seals)
            ),
            "The herring's growth should be logistic.": (herring + a * x * x / capacity, seals),
            "The seals should eat herring, at the rate bxy.": (herring + b * x * y, seals),
            "The seals are never caught.": (herring, seals - effort * y),
        }
        advice = "Check each term, and take every parameter from `self`."
        expect(
            result,
            (herring, seals),
            given=given,
            what="your `rhs` gives",
            mistakes=mistakes,
            otherwise=advice,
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
        advice = "Write your answer in place of `pass`, run that cell, and then run this one again."
        raise NotYet(advice, status="not attempted")
    if missing:
        raise NotYet(
            f"Your class has no parameter called `{missing[0]}`.",
            "Each parameter needs a line with a colon and a type, such as `effort: float`.",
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
)
def collapse_time(answer: Any) -> None:
    for case in [(80, 1, 100, 26), (35, 1, 100, 24), (300, 0.3, 400, 41)]:
        stock, a, capacity, quota = case
        given = f"With stock, a, K, h = {show(case)}"
        result = numbers(call(answer, *case, given=given), given=given)
        # Each fish takes 1 / (catch - growth) to lose.
        right = quad(lambda x, a, k, h: 1 / (h - a * x * (1 - x / k)), 0, stock, case[1:])[0]
        advice = "Put the quota inside the equation: fish that are caught no longer breed."
        if result.size == 1 and abs(result.item() - right) < 2:
            advice = "That is not far off. Use closer times, or a more accurate solver."
        elif result.size == 1 and result.item() % 1 == 0:
            advice = "A whole number suggests a position in an array. Return the time itself."
        mistakes = {"That leaves out the growth of the stock.": stock / quota}
        expect(result, right, given=given, mistakes=mistakes, otherwise=advice, rtol=0, atol=0.05)
    for case in [(80, 1, 100, 10), (45, 1, 100, 24)]:
        given = f"With stock, a, K, h = {show(case)}"
        advice = "This stock never collapses, so the answer is `np.inf`."
        expect(call(answer, *case, given=given), np.inf, given=given, otherwise=advice)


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
)
def draw_spraying(answer: Any) -> None:
    for efforts, capacity in [([0, 0.3, 0.6, 0.9, 1.2], 100), ([0.1, 0.35, 0.7], 50)]:
        given = f"With efforts = {efforts} and K = {capacity}"
        ax = figures.drawing(answer, efforts, capacity, given=given)
        curves = [y for x, y in figures.curves(ax) if np.array_equal(x, efforts)]
        if len(curves) < 2:
            raise NotYet(
                f"{given}, the check cannot find two curves drawn against those efforts.",
                "Call `ax.plot(efforts, ...)` once for each species, after your loop.",
            )
        e = np.array(efforts)
        needed, alone = (1.5 + e) / 0.075, capacity * (1 - e)
        aphids = np.clip(alone, 0, needed)
        coexisting = (1 - needed / capacity - e) / 0.1
        ladybirds = np.maximum(coexisting, 0)
        negative = "A population cannot be negative. Where the formula is, that species is gone."
        aphid_mistakes = {
            "Once the ladybirds are gone, they no longer set the aphids' level.": needed,
            negative: np.minimum(alone, needed),
            "That curve is the ladybirds. Draw the aphids first.": ladybirds,
            "The spray kills ladybirds too, so they need more aphids.": np.clip(alone, 0, 20),
        }
        ladybird_mistakes = {
            negative: coexisting,
            "That is the ladybirds' level when aphids have no carrying capacity.": (
                np.maximum(1 - e, 0) / 0.1
            ),
        }
        for curve, wanted, mistakes, what in [
            (curves[0], aphids, aphid_mistakes, "the first curve is"),
            (curves[1], ladybirds, ladybird_mistakes, "the second curve is"),
        ]:
            expect(
                curve,
                wanted,
                given=given,
                what=what,
                mistakes=mistakes,
                otherwise="Both rates of change should be zero there. If you simulate, run longer.",
                rtol=0,
                atol=0.1,
            )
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
)
def quota_limit(answer: Any) -> None:
    for case in [(1, 0.1, 0.075, 1.5, 100), (1, 0.1, 0.075, 1.5, 30), (0.6, 0.05, 0.02, 0.9, 250)]:
        a, _, c, d, capacity = case
        given = f"With a, b, c, d, K = {show(case)}"
        prey = d / c
        starving, unstable = a * prey * (1 - prey / capacity), a * prey**2 / capacity
        mistakes = {
            "The sharks run out there, but the equilibrium has already turned unstable.": starving,
            "The trace is zero there, but the sharks have already run out.": unstable,
            "That is the maximum sustainable yield of a sea with no sharks.": a * capacity / 4,
            "That is the limit ad/c for prey with no carrying capacity.": a * prey,
        }
        result = call(answer, *case, given=given)
        expect(result, min(starving, unstable), given=given, mistakes=mistakes, rtol=1e-3)
