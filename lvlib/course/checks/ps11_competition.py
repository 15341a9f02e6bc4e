"""Checks for problem set 11: two species on one food."""

from typing import Any

import numpy as np

from lvlib.course.checking import call, expect, show
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet, fitting
from lvlib.course.wording import as_typed

# By whether x can invade, and whether y can.
OUTCOMES = {
    (True, True): "both stay",
    (True, False): "x wins",
    (False, True): "y wins",
    (False, False): "the start decides",
}


@exercise(
    "ps11_measure_alpha",
    hints=[
        "Which parameter does the first jar measure? What is zero in the second jar?",
        r"The red beetles stop growing when $x + \alpha y = K_1$. You know all but $\alpha$.",
        "The rivals have taken the place of `alone - shared` red beetles. Share that among them.",
    ],
    praise="Alpha is the number of red beetles that each black one displaces.",
    cases=[(200, 140, 80), (350, 95, 110), (64, 51, 37)],
)
def measure_alpha(answer: Any, alone: int, shared: int, rivals: int) -> None:
    given = f"With alone = {alone}, shared = {shared} and rivals = {rivals}"
    displaced = alone - shared
    mistakes = {
        "That is black beetles for each red one displaced. Turn it over.": rivals / displaced,
        "That is the red beetles displaced by all the rivals. Alpha is for one.": displaced,
        "That is the share of the red beetles lost. How many rivals did it?": displaced / alone,
    }
    result = call(answer, alone, shared, rivals, given=given)
    expect(result, displaced / rivals, given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps11_meadow",
    hints=[
        "Start from the lesson's `compete`. Each equation needs one more term.",
        "Mowing is a loss, in proportion to the plant's own amount. It goes outside the bracket.",
        "`dxdt = r1 * x * (1 - (x + alpha * y) / K1) - m * x`, and likewise for the grass.",
    ],
    praise="The mower treats both alike, but they do not grow back alike.",
    cases=[
        ([30, 45], 2, 80, 0.8, 100, 1.2, 0.6, 0.3),
        (np.array([12.5, 70.0]), 1.3, 150, 0.45, 90, 0.7, 1.4, 0.15),
        (np.array([41, 7]), 3, 60, 2, 130, 0.9, 0.35, 0.55),
    ],
)
def meadow(answer: Any, z: Any, *parameters: float) -> None:
    r1, K1, r2, K2, alpha, beta, m = parameters
    given = f"With z = {as_typed(z)} and r1, K1, r2, K2, alpha, beta, m = {parameters}"
    # Each array holds the flower's value and then the grass's.
    own, r, K = np.array(z), np.array([r1, r2]), np.array([K1, K2])
    rival, weight = own[::-1], np.array([alpha, beta])
    growth = r * own * (1 - (own + weight * rival) / K)
    mistakes = {
        "That is the meadow with no mowing.": growth,
        "Mowing takes m times the plant's amount, and not a fixed m.": growth - m,
        "The mower cuts the grass too.": growth - m * own * [1, 0],
        "Your mowing is multiplied by r. It belongs outside the bracket.": growth - r * m * own,
        "Your mowing lowers r. It should remove plants even when they have no room to grow.": (
            growth * (r - m) / r
        ),
        "alpha and beta have changed places. alpha is the effect of y on x.": (
            r * own * (1 - (own + weight[::-1] * rival) / K) - m * own
        ),
    }
    result = call(answer, 0, z, *parameters, given=given)
    expect(result, growth - m * own, given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps11_outcome",
    hints=[
        "How many rivals does a newcomer meet? And can her function ever reach its third branch?",
        r"$x$ can invade if $\alpha K_2 < K_1$. Python runs only the first branch that fits.",
        "Use `alpha * K2 < K1` and `beta * K1 < K2`, and test for both before either alone.",
    ],
    praise="Tests in which two inputs are equal cannot show whether each is used rightly.",
    cases=[
        (100, 100, 0.6, 1.5),
        (100, 100, 1.5, 0.6),
        (100, 100, 0.6, 0.7),
        (200, 100, 0.8, 0.8),
        (200, 100, 1.5, 0.3),
        (60, 150, 0.7, 2),
        (60, 150, 0.7, 3),
        (202, 223, 0.95, 1.05),
    ],
)
def outcome(answer: Any, K1: int, K2: int, alpha: float, beta: float) -> None:
    given = f"With K1 = {K1}, K2 = {K2}, alpha = {alpha} and beta = {beta}"
    result = call(answer, K1, K2, alpha, beta, given=given)
    words = result.strip().lower() if isinstance(result, str) else None
    x_invades, y_invades = alpha * K2 < K1, beta * K1 < K2
    right = OUTCOMES[x_invades, y_invades]
    mistakes = {
        "Comparing alpha and beta with 1 works only if the capacities are equal.": (
            OUTCOMES[alpha < 1, beta < 1]
        ),
        "When both can invade, an earlier branch answers first. Test for both before either.": (
            OUTCOMES[x_invades, y_invades and not x_invades]
        ),
        "Both of her mistakes are still there. Look at the capacities, and the branches' order.": (
            OUTCOMES[alpha < 1, beta < 1 <= alpha]
        ),
        "The capacities have changed places. A newcomer meets the resident at the resident's K.": (
            OUTCOMES[alpha * K1 < K2, beta * K2 < K1]
        ),
    }
    suspects = fitting({cause: words == wrong for cause, wrong in mistakes.items()})
    if words == right:
        return
    seen = f"{given}, your function gives {show(result)}; it should be {show(right)}."
    if words not in OUTCOMES.values():
        raise NotYet(seen, advice="Return one of the four strings, spelt as in the task.")
    raise NotYet(seen, suspects=suspects, advice="Work out both tests for invasion on paper.")


@exercise(
    "ps11_mixture_score",
    hints=[
        r"At the equilibrium, $x + \alpha y = K_1$ and $y + \beta x = K_2$ are both true.",
        r"The second gives $y = K_2 - \beta x$. Put that into the first, and solve for $x$.",
        "`x = (K1 - alpha * K2) / (1 - alpha * beta)`. Then find `y`, and add the two shares.",
    ],
    praise="Crops that can live together always score above 1: each uses what the other leaves.",
    cases=[(120, 80, 0.5, 0.3), (100, 100, 0.5, 0.5), (70, 190, 0.15, 2), (9, 4, 1.4, 0.25)],
)
def mixture_score(answer: Any, K1: int, K2: int, alpha: float, beta: float) -> None:
    given = f"With K1 = {K1}, K2 = {K2}, alpha = {alpha} and beta = {beta}"
    x, y = np.linalg.solve([[1, alpha], [beta, 1]], [K1, K2])
    mistakes = {
        "That is the equilibrium. Now turn it into the score.": (x, y),
        "That is the total harvest. Divide each crop by its own capacity first.": x + y,
        "Each of your crops faces its rival at full capacity, but the rival is held back too.": (
            (K1 - alpha * K2) / K1 + (K2 - beta * K1) / K2
        ),
    }
    result = call(answer, K1, K2, alpha, beta, given=given)
    expect(result, x / K1 + y / K2, given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ps11_least_mowing",
    hints=[
        "First find where the mown grass settles alone. Then add a trace of the flower.",
        r"The grass settles at $y = K_2(1 - m/r_2)$. The rare flower's growth per head is "
        r"$r_1(1 - \alpha y/K_1) - m$. For which $m$ is that zero?",
        "Write that growth per head as a function `f(m)`, and return `brentq(f, 0, r2)`.",
    ],
    praise="Mowing costs a slow grower more. That is one way in which it keeps a meadow varied.",
    cases=[(2, 80, 0.8, 100, 1.2), (1.3, 45, 0.35, 160, 0.5), (5, 70, 3, 90, 2)],
)
def least_mowing(answer: Any, r1: float, K1: int, r2: float, K2: int, alpha: float) -> None:
    given = f"With r1 = {r1}, K1 = {K1}, r2 = {r2}, K2 = {K2} and alpha = {alpha}"
    full = alpha * K2 / K1  # how full the unmown meadow feels to the flower
    mistakes = {
        "Your grass stays at K2. Mowing lowers it, which is what makes room.": r1 * (1 - full),
        "That makes room for a flower that is never cut. It is mown too.": r2 * (1 - 1 / full),
        "That much mowing kills the grass. The flower can invade sooner.": r2,
    }
    result = call(answer, r1, K1, r2, K2, alpha, given=given)
    expect(result, (full - 1) / (full / r2 - 1 / r1), given=given, mistakes=mistakes, rtol=1e-3)
