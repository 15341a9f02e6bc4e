"""Checks for problem set 12: outbreaks, vaccines and closures."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from lvlib.course.checking import call, expect
from lvlib.course.exercises import exercise
from lvlib.course.wording import as_typed
from lvlib.own_model import model_from
from lvlib.simulate import simulate


@exercise(
    "ps12_early_R0",
    hints=[
        "Lesson 1 turned a growth rate into a doubling time. Go the other way.",
        r"$\beta S_0 - \gamma$ is $\ln 2$ over the doubling time, and $\gamma$ is one over the "
        r"days infectious. You want $\beta S_0/\gamma$.",
        "Find `growth = np.log(2) / doubling` and `gamma`. Add them, and divide by `gamma`.",
    ],
    praise="Two things that a doctor can see give R0, long before anyone could fit a whole curve.",
    cases=[(3, 5), (7, 4), (0.8, 2.3)],
)
def early_R0(answer: Any, doubling: float, days: float) -> None:
    given = f"With doubling = {doubling} and days_infectious = {days}"
    growth = math.log(2) / doubling
    mistakes = {
        "Cases grow by infections less recoveries. Add the recoveries back.": growth * days,
        "Gamma is a rate: one over the days infectious.": 1 + growth / days,
        "Growth is exponential, so its rate is ln 2 over the doubling time.": 1 + days / doubling,
        "That is the number infected in one day. R0 is for the whole illness.": growth + 1 / days,
    }
    result = call(answer, doubling, days, given=given)
    expect(result, 1 + growth * days, given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps12_fading",
    hints=[
        "Draw three boxes, S, I and R, with an arrow for each way of moving. Which arrow is new?",
        "The recovered are everyone who is not in `S` or `I`. Each day, `w` times them join `S`.",
        "Start from the lesson's `sir`, and add `w * (N - S - I)` to the first rate.",
    ],
    praise="Fading immunity does what births did: it supplies new prey, and the disease stays.",
    cases=[
        ([500, 40], 0.001, 0.25, 0.02, 800),
        (np.array([120.5, 33.0]), 0.0034, 0.6, 0.07, 410),
        (np.array([61, 7]), 0.011, 0.2, 0.13, 95),
    ],
)
def fading(answer: Any, z: Any, beta: float, gamma: float, w: float, N: int) -> None:
    S, I = z  # noqa: E741 (the model's own letter)
    given = f"With z = {as_typed(z)}, beta = {beta}, gamma = {gamma}, w = {w} and N = {N}"
    infections, returning = beta * S * I, w * (N - S - I)
    dIdt = infections - gamma * I
    mistakes = {
        "Nobody in your village loses their immunity.": (-infections, dIdt),
        "N - S counts the infectious too. They have not yet recovered.": (
            (w * (N - S) - infections, dIdt)
        ),
        "It is the recovered who lose immunity, and not the infectious.": (
            w * I - infections,
            dIdt,
        ),
        "Those who lose immunity come from R, so I does not lose them.": (
            (returning - infections, dIdt - returning)
        ),
        "Return only dS/dt and dI/dt. The recovered follow from those.": (
            (returning - infections, dIdt, gamma * I - returning)
        ),
    }
    result = call(answer, 0, z, beta, gamma, w, N, given=given)
    expect(result, (returning - infections, dIdt), given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps12_share_needed",
    hints=[
        "What share must be immune? If you vaccinate a share $p$, what share becomes immune?",
        "Set $p$ times the efficacy equal to $1 - 1/R_0$. Then deal with the two special cases.",
        "Work out `p = (1 - 1 / R0) / efficacy`. Return 0 if it is negative, and 1 if above 1.",
    ],
    praise="A very catching disease needs a very good vaccine, and nearly everyone must have it.",
    cases=[(3, 0.9), (1.8, 0.65), (7, 1), (1, 0.8), (0.7, 0.9), (12, 0.85)],
)
def share_needed(answer: Any, R0: float, efficacy: float) -> None:
    given = f"With R0 = {R0} and efficacy = {efficacy}"
    immune = 1 - 1 / R0
    share = immune / efficacy
    mistakes = {
        "That is the share who must be immune. Some of the vaccinated are not.": max(immune, 0),
        "A worse vaccine must go to more people, and not to fewer.": max(immune * efficacy, 0),
        "With R0 below 1 there is no outbreak to prevent, so return 0.": min(share, 1),
        "You cannot vaccinate more than everyone, so return 1.": max(share, 0),
        "The formula is right, but a share must be kept between 0 and 1.": share,
    }
    result = call(answer, R0, efficacy, given=given)
    expect(result, np.clip(share, 0, 1), given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps12_most_infectious",
    hints=[
        "Compare each line with the lesson. Then ask whether $S$ can ever rise to the threshold.",
        r"The threshold is $\gamma/\beta$, and $\ln$ is `np.log`. Below the threshold, $I$ only "
        "falls.",
        "Mend the two slips, and put `if threshold >= S0: return I0` before the formula.",
    ],
    praise="Below the threshold, the formula finds a peak that lies in the past.",
    cases=[(0.00219, 0.443, 762, 1), (0.0004, 0.3, 2000, 60), (0.001, 0.5, 300, 20), (1, 4, 4, 3)],
)
def most_infectious(answer: Any, beta: float, gamma: float, S0: int, I0: int) -> None:
    given = f"With beta = {beta}, gamma = {gamma}, S0 = {S0} and I0 = {I0}"

    def peak(threshold: float, log: Callable[[float], float] = math.log) -> float:
        return I0 + S0 - threshold + threshold * log(threshold / S0)

    threshold = gamma / beta
    grows = threshold < S0
    mistakes = {
        "This town is below the threshold. S only falls, so it never reaches that peak.": (
            peak(threshold)
        ),
        "The threshold is upside down. Solve beta S - gamma = 0 for S.": peak(1 / threshold),
        "The conserved quantity has a natural logarithm. Does your function?": (
            peak(threshold, math.log10)
        ),
        "The outbreak cannot grow, but those who are infectious today still count.": (
            peak(threshold) if grows else 0
        ),
    }
    right = peak(threshold) if grows else I0
    result = call(answer, beta, gamma, S0, I0, given=given)
    expect(result, right, given=given, mistakes=mistakes, rtol=1e-3)


@functools.cache
def susceptible_after(beta: float, gamma: float, S0: int, *stages: tuple[float, float]) -> float:
    """S at the end of `stages`, each of which is (its days, the share of beta that is left)."""

    def sir(_t: float, z: Any, beta: float) -> tuple[float, float]:
        infections = beta * z[0] * z[1]
        return -infections, infections - gamma * z[1]

    state = (S0, 1)
    for days, share in stages:
        if days > 0:
            run = simulate(model_from(sir, beta=share * beta), state, t=[days])
            state = (run.prey[0], run.predator[0])
    return state[0]


@exercise(
    "ps12_escapers",
    hints=[
        "The lesson's `with_holidays` changed beta at certain times. Yours changes it only once.",
        "Define `rhs(t, z)` inside `escapers`, where it can see the arguments. Use `beta / 4` if "
        "`first_day <= t < first_day + 5`, in both equations.",
        "`run = lv.simulate(lv.model_from(rhs), start=(S0, 1), t_end=100)`, and then "
        "`return run.prey[-1]`.",
    ],
    praise="The same five days can save a few boys or a great many. It is all in the timing.",
    cases=[(0.00219, 0.443, 762, 5), (0.004, 0.6, 400, 6.5), (0.0012, 0.3, 900, 0)],
)
def escapers(answer: Any, beta: float, gamma: float, S0: int, first_day: float) -> None:
    given = f"With beta = {beta}, gamma = {gamma}, S0 = {S0} and first_day = {first_day}"
    result = call(answer, beta, gamma, S0, first_day, given=given)

    def left(*, closed: float, afterwards: float) -> float:
        stages = (first_day, 1), (5, closed), (95 - first_day, afterwards)
        return susceptible_after(beta, gamma, S0, *stages)

    right = left(closed=1 / 4, afterwards=1)
    mistakes = {
        "That is the result with no closure at all.": left(closed=1, afterwards=1),
        "Your school never reopens.": left(closed=1 / 4, afterwards=1 / 4),
        "Beta is cut to a quarter, and not by a quarter.": left(closed=3 / 4, afterwards=1),
        "That is the number who caught it. Return the number who did not.": S0 - right,
    }
    advice = "Plot your run, and look for the closure. Does tightening the solver change it?"
    expect(result, right, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-2)
