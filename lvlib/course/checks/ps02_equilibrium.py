"""Checks for problem set 2: equilibria, Jacobians, eigenvalues and the conserved quantity."""

import cmath
import math
from typing import Any

import numpy as np

from lvlib.course import figures
from lvlib.course.checking import call, expect, show
from lvlib.course.checks import Rates
from lvlib.course.exercises import exercise
from lvlib.model_base import Model
from lvlib.models import LotkaVolterra, RosenzweigMacArthur


@exercise(
    "ps02_hidden_rates",
    hints=[
        "The lesson has three formulas: for $x^*$, for $y^*$ and for the period. Run them "
        "backwards.",
        r"$y^* = a/b$ gives $b$. Square $T = 2\pi/\sqrt{ad}$ to get $d$. Then use $x^* = d/c$.",
        "`b = a / wolves`, `d = (2 * np.pi / period) ** 2 / a`, and then `c = d / moose`.",
    ],
    praise="Counting the animals and timing their cycle has told you rates that nobody measured.",
    cases=[(900, 25, 30, 0.2), (400, 16, 12, 0.7), (55, 7, 4.5, 3)],
)
def hidden_rates(answer: Any, moose: int, wolves: int, period: float, a: float) -> None:
    given = f"With {moose} moose, {wolves} wolves, a period of {period} and a = {a}"
    omega = 2 * math.pi / period
    b, d = a / wolves, omega**2 / a
    mistakes = {
        "c and d have changed places. The death rate comes last.": (b, d, d / moose),
        "The two levels have changed places: a/b is the wolves, and d/c the moose.": (
            (a / moose, d / wolves, d)
        ),
        "The period has a square root in it. Square both sides to free d.": (
            (b, omega / a / moose, omega / a)
        ),
        "The 2π has gone missing from the period.": (
            (b, 1 / (period**2 * a * moose), 1 / (period**2 * a))
        ),
    }
    advice = "Put your rates back into d/c, a/b and 2π/√(ad). Which of them comes out wrong?"
    result = call(answer, moose, wolves, period, a, given=given)
    expect(result, (b, d / moose, d), given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ps02_plot_release",
    hints=[
        "Set both equations to zero. Start with the one that has not changed.",
        "The aphids stand still when $y = a/b$. Put that into $cxy - dy + m = 0$, and solve for "
        "$x$.",
        "`aphids = d / c - releases * b / (a * c)`. Plot it against `releases`, and add labels.",
    ],
    praise="Buying ladybirds leaves their own level at a/b. It is the aphids' level that falls.",
    cases=[
        (np.linspace(0, 10, 6), (0.8, 0.04, 0.002, 0.6)),
        (np.arange(1, 6), (1.5, 0.1, 0.013, 0.9)),
    ],
)
def plot_release(answer: Any, releases: Any, rates: Rates) -> None:
    m, (a, b, c, d) = np.array(releases), rates
    given = f"With releases = {show(m)} and a, b, c, d = {show(rates)}"
    drop, flat = m * b / (a * c), np.ones(len(m))
    mistakes = {
        "A sign has been lost: more ladybirds should mean fewer aphids.": d / c + drop,
        "That is the level with no releases. The new term changes it.": flat * d / c,
        "That is the ladybirds' level. The curve should show the aphids.": flat * a / b,
        "m is not multiplied by y, so dividing the equation by y leaves m/y.": (d - m) / c,
        "That divides m by b/a, but the ladybirds' level is a/b.": (d - m * a / b) / c,
    }
    ax = figures.drawing(answer, m, *rates, given=given)
    figures.expect_curve(ax, m, d / c - drop, given=given, across="`releases`", mistakes=mistakes)


@exercise(
    "ps02_nudge_jacobian",
    hints=[
        "A partial derivative changes one thing at a time. Does hers? And what belongs in the top "
        "right of a Jacobian?",
        "When she nudges `y`, her `x` is still nudged. Also, the first row should hold both slopes "
        "of $f$.",
        "Use `rhs(0, [x + step, y])` and `rhs(0, [x, y + step])`. The first row is "
        "`[(f_more_x - f) / step, (f_more_y - f) / step]`.",
    ],
    praise="You can now find the Jacobian of any model for which you can write a right-hand side.",
    cases=[([30.0, 4.0], None), ([50.5, 7.0], 150), ([25, 5], None)],
)
def nudge_jacobian(answer: Any, z: list[float], capacity: float | None) -> None:
    model: Model = LotkaVolterra()
    if capacity:
        model = RosenzweigMacArthur(capacity=capacity, handling_time=0.2)
    name = "a messier model" if capacity else "the lesson's model"
    given = f"For {name} at z = {z}"
    right = model.jacobian(z)
    both_nudged = right.cumsum(axis=1)
    mistakes = {
        "The layout is right, but x is still nudged when you nudge y.": both_nudged,
        "The slopes are right, but rows and columns have changed places. A row belongs to "
        "one equation.": right.T,
        "Both faults are still there. Look at what is nudged in the last call of `rhs`, and "
        "at where each slope goes.": both_nudged.T,
    }
    advice = (
        "Each entry is the change in one rate, divided by one small nudge. Print those changes."
    )
    result = call(answer, model.rhs, z, given=given)
    expect(result, right, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


@exercise(
    "ps02_forecast",
    hints=[
        "The real part says how a nudge grows, and the imaginary part how fast it swings.",
        "A mixture of $e^{-3t}$ and $e^{-0.5t}$ is soon almost all the second. For eigenvalues "
        r"$\sigma \pm i\omega$, the period is $2\pi/\omega$.",
        "`growth = max(eigenvalues.real)` and `omega = abs(eigenvalues[0].imag)`. Deal with "
        "`omega == 0` before you divide.",
    ],
    praise="Two numbers from the Jacobian say whether a bay recovers, and whether it swings.",
    cases=[
        ([-0.4, -2.0], [0.2, 0.0]),
        ([0.6, -3.0], [0.75, 0.6]),
        ([-3.5, -1.5], [1.0, 0.0]),
        ([0.2, -1.0], [0.0, -3.0]),
        ([-1, -3], [2, 0]),
    ],
)
def forecast(answer: Any, top: list[float], bottom: list[float]) -> None:
    given, matrix = f"With J = {[top, bottom]}", np.array([top, bottom])
    middle = (top[0] + bottom[1]) / 2
    spread = cmath.sqrt(middle**2 - top[0] * bottom[1] + top[1] * bottom[0])
    greater, lesser, omega = middle + spread.real, middle - spread.real, spread.imag
    period = 2 * math.pi / omega if omega else math.inf
    first, second = np.linalg.eigvals(matrix).real
    any_order = "The eigenvalues come in no particular order. Which one's share lasts longer?"
    mistakes = {
        "That is the lesser real part, whose share of a nudge fades first. The greater, counting "
        "its sign, is what remains.": (lesser, period),
        "Keep the sign of the real part: it tells fading from growing.": (abs(greater), period),
        "The eigenvalue of the greatest size may be the one that fades first. Count its sign.": (
            (max(greater, lesser, key=abs), period)
        ),
        f"That always takes the first eigenvalue. {any_order}": (first, period),
        f"That always takes the second eigenvalue. {any_order}": (second, period),
    }
    if omega:
        mistakes["A period is positive. Take the size of the imaginary part."] = greater, -period
        mistakes["The imaginary part is ω. The period is 2π/ω."] = greater, omega
        mistakes["A whole swing takes 2π/ω, not 1/ω."] = greater, 1 / omega
    else:
        mistakes["With no swings, the period should be `np.inf`."] = greater, 0
    advice = "Print the eigenvalues of this J, and read off their two parts by hand."
    result = call(answer, matrix, given=given)
    expect(result, (greater, period), given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


def _prey_at_height(height: float, y: float, rates: Rates) -> tuple[float, float]:
    """The two values of x at which V(x, y) = height, the smaller first."""
    from scipy.special import lambertw

    a, b, c, d = rates
    # With s = cx/d the equation is s - ln s = k, which Lambert's W function solves.
    k = (height - b * y + a * math.log(y)) / d + math.log(d / c)
    low, high = (-d / c * lambertw(-math.exp(-k), branch).real for branch in (0, -1))
    return low, high


@exercise(
    "ps02_worst_plague",
    hints=[
        "At a peak, $dx/dt = 0$. Which line of the phase plane is that? Look at the lesson's slice "
        "through the bowl.",
        "Solve $V(x, a/b) = V(x_0, y_0)$. There are two solutions, and you want the one above "
        "$d/c$, where $V$ only rises with $x$.",
        "Start with `low = d / c`, and double `high` until `V(high, a / b)` exceeds today's V. "
        "Then, 50 times: if V at the middle is below today's, move `low` there; else move `high`.",
    ],
    praise="One count today fixes V, and V fixes the whole orbit, peak and all.",
    # The fourth starts at its peak. The last peaks at over a hundred times its equilibrium.
    cases=[
        (25, 5, (1, 0.1, 0.075, 1.5)),
        (60, 30, (0.8, 0.04, 0.002, 0.6)),
        (90, 30, (0.05, 0.004, 0.001, 0.04)),
        (700, 6, (3, 0.5, 0.02, 0.5)),
        (40, 300, (2, 0.2, 0.01, 0.3)),
    ],
)
def worst_plague(answer: Any, x0: int, y0: int, rates: Rates) -> None:
    a, b, c, d = rates
    given = f"From {x0} mice and {y0} owls, with a, b, c, d = {show(rates)}"
    today = c * x0 - d * math.log(x0) + b * y0 - a * math.log(y0)
    trough, peak = _prey_at_height(today, a / b, rates)
    mistakes = {
        "That is the lowest number of mice. Search above d/c for the other solution.": trough,
        "That is the equilibrium, which the mice swing around.": d / c,
        "By the peak the owls have changed too. How many are there when dx/dt = 0?": (
            _prey_at_height(today, y0, rates)[1]
        ),
    }
    advice = "Print V today, V at your answer with a/b owls, and each guess that your search makes."
    result = call(answer, x0, y0, *rates, given=given)
    expect(result, peak, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)
