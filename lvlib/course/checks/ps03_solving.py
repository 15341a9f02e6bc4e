"""Checks for problem set 3: stepping methods, solve_ivp and errors."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import odeint

from lvlib.course import figures
from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.exercises import NotYet, exercise
from lvlib.course.scenarios import scenario
from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Array
from lvlib.simulate import simulate

Slopes = Callable[[float, Array], Array]


@exercise(
    "ps03_longest_step",
    hints=[
        "Write one Euler step for each species as the old population times a bracket.",
        "The brackets are $1 + h(a - by)$ and $1 + h(cx - d)$. When can each of them reach zero, "
        "and at what $h$?",
        "Start with `longest = np.inf`. For each of `a - b * y` and `c * x - d` that is negative, "
        "replace `longest` by the smaller of itself and $-1$ over that number.",
    ],
    praise="Such a step is only safe from negative animals. An accurate one is much shorter.",
)
def longest_step(answer: Any) -> None:
    usual, other = (1, 0.1, 0.075, 1.5), (2, 0.5, 0.2, 3)
    cases = [(30, 60, usual), (4, 5, usual), (10, 40, usual), (5, 6, other), (20, 3, other)]
    for x, y, (a, b, c, d) in [*cases, (20, 4, other)]:
        given = f"With {x} prey, {y} predators and a, b, c, d = {a}, {b}, {c}, {d}"
        growths = a - b * y, c * x - d
        prey, predator = (-1 / growth if growth < 0 else math.inf for growth in growths)
        expect(
            call(answer, x, y, a, b, c, d, given=given),
            min(prey, predator),
            given=given,
            rtol=1e-3,
            mistakes={
                "A step must be positive. Check your signs.": -min(prey, predator),
                "That keeps the prey from going negative. What about the predators?": prey,
                "That keeps the predators from going negative. What about the prey?": predator,
            },
            otherwise="Only a falling population sets a limit, and the step must suit both.",
        )


def _two_slope_steps(
    f: Slopes, start: Any, h: float, n: int, *, reach: float = 1, clock: float = 1, share: float
) -> Array:
    """Steps that give `share` of the weight to a second slope, found `reach` of a step ahead."""
    z = np.array(start, dtype=float)
    for t in h * np.arange(n):
        first = f(t, z)
        second = f(t + clock * reach * h, z + reach * h * first)
        z = z + h * ((1 - share) * first + share * second)
    return z


@exercise(
    "ps03_heun",
    hints=[
        "Start from the lesson's `march` and `rk4_step`. You need two slopes in place of four, "
        "and no list of states.",
        "The step is `h = t_end / n`. Make `start` an array of floats. In step number `i`, "
        "counting from 0, the time is `i * h`.",
        "In the loop: `first = f(t, z)`, then `second = f(t + h, z + h * first)`. Add `h` times "
        "their average to `z`.",
    ],
    praise="Heun's method has order 2: double `n`, and its error falls to about a quarter.",
)
def heun(answer: Any) -> None:
    def food_chain(t: float, z: Array) -> Array:
        x, y, top = z
        return np.array([x * (1 + np.sin(t) - 0.1 * y), y * (0.07 * x - top), top * (y / 9 - 1)])

    cases: list[tuple[str, Slopes, tuple[int, ...], float, int]] = [
        ("the course's default model", LotkaVolterra().rhs, (25, 5), 2, 4),
        ("three species whose slopes depend on the time", food_chain, (20, 8, 1), 1.5, 10),
    ]
    for name, f, start, t_end, n in cases:
        given, h = f"With {name}, from {start} to t = {t_end} in {n} steps", t_end / n
        expect(
            call(answer, f, start, t_end, n, given=given),
            _two_slope_steps(f, start, h, n, share=0.5),
            given=given,
            mistakes={
                "That is Euler's method. The real step should use both slopes.": (
                    _two_slope_steps(f, start, h, n, share=0)
                ),
                "That follows the second slope alone. Use the average of the two.": (
                    _two_slope_steps(f, start, h, n, share=1)
                ),
                "That looks only half a step ahead. Heun's trial step is a whole one.": (
                    _two_slope_steps(f, start, h, n, reach=0.5, share=1)
                ),
                "The second slope belongs to the end of the step, at time `t + h`.": (
                    _two_slope_steps(f, start, h, n, clock=0, share=0.5)
                ),
                "That is one step too few.": _two_slope_steps(f, start, h, n - 1, share=0.5),
                "That is one step too many.": _two_slope_steps(f, start, h, n + 1, share=0.5),
            },
            otherwise="Check that each real step sets off from the old populations, along the "
            "average of the two slopes, and that the time moves on.",
        )


@exercise(
    "ps03_census",
    hints=[
        "The lesson's table of differences between `odeint` and `solve_ivp` shows two of the "
        "faults. For the others, read the words in bold and the accuracy that is asked for.",
        "In what order does `solve_ivp` pass the time and the state? At what time does it take "
        "`start` to hold? How tight are its defaults? Which way round is `solution.y`?",
        "Use the set-up cell's `rhs`, the span `(0, dates[-1])` and `rtol=1e-8, atol=1e-10`. "
        "Then transpose the result.",
    ],
    praise="Three of the four faults gave believable numbers, and those are the dangerous kind.",
)
def census(answer: Any) -> None:
    for name, dates in [("course default", [1, 4, 9]), ("hundreds of animals", [3, 20, 31, 45])]:
        model, start = scenario(name).model, scenario(name).start
        given = f"With rates {model.rates}, start {start} and dates {dates}"
        found = numbers(call(answer, model.rates, start, dates, given=given), given=given)
        run = simulate(model, start, t=dates)
        wanted = np.column_stack([run.prey, run.predator])
        if found.shape != wanted.shape:
            raise NotYet(
                f"{given}, your table has shape {found.shape}; it should be {wanted.shape}.",
                "Rows and columns have changed places. `.T` swaps them back."
                if found.shape == wanted.T.shape
                else "Give one row for each date, with no row for time 0.",
            )
        if np.allclose(found[0], start):
            otherwise = "Your first count is the start itself, but the start holds at time 0."
        elif np.allclose(found, wanted, rtol=0.3):
            otherwise = "That is close, but not close enough. Tighten `rtol` and `atol`."
        else:
            otherwise = "Check the equations, and that you use the rates and start you are given."
        expect(found, wanted, given=given, what="your table has", rtol=1e-4, otherwise=otherwise)


def _seasonal(strength: float, t: Array, frequency: float = 2 * math.pi) -> Array:
    """A row of hares and a row of lynx, at times that begin with 0."""

    def slopes(z: Array, now: float) -> tuple[float, float]:
        x, y = z
        return x * (1 + strength * math.sin(frequency * now) - 0.1 * y), y * (0.075 * x - 1.5)

    return odeint(slopes, (25, 5), t, rtol=1e-9, atol=1e-9).T


@exercise(
    "ps03_plot_seasons",
    hints=[
        "Write a new right-hand side inside your function, where it can see `strength`.",
        "Work out the birth rate from `t` inside that right-hand side. A curve that is both "
        "smooth and right needs `t_eval` and tight tolerances.",
        "Solve with `t_eval=np.linspace(0, t_end, 2001), rtol=1e-8, atol=1e-10`. Then use "
        "`ax.plot(solution.t, solution.y[0])` and `ax.set(xlabel=..., ylabel=...)`.",
    ],
    praise="A yearly ripple rides on the slower cycle that the lynx drive.",
)
def plot_seasons(answer: Any) -> None:
    for strength, t_end in [(0.8, 20), (0.3, 8)]:
        given = f"With strength {strength} and t_end = {t_end}"
        ax = figures.drawing(answer, strength, t_end, given=given)
        curves = [curve for curve in figures.curves(ax) if curve.shape[1] > 2]
        if not curves:
            raise NotYet(
                f"{given}, there is no curve on the Axes.",
                "Use `ax.plot`, with all the times and a whole row of the solution.",
            )
        _require_hares(curves, strength, t_end, given)
        figures.require_labels(ax)


def _require_hares(curves: list[Array], strength: float, t_end: float, given: str) -> None:
    t = np.linspace(0, t_end, 4001)
    hares, lynx = _seasonal(strength, t)

    def error(curve: Array, wanted: Array) -> float:
        return float(np.abs(np.interp(t, *curve) / wanted - 1).max())

    def error_at_points(curve: Array, wanted: Array) -> float:
        return float(np.abs(curve[1] / np.interp(curve[0], t, wanted) - 1).max())

    curve = min(curves, key=lambda curve: error(curve, hares))
    if error(curve, hares) <= 0.01:
        return
    if not np.allclose(curve[0, [0, -1]], (0, t_end), atol=0.02 * t_end):
        raise NotYet(
            f"{given}, your curve runs from {show(curve[0, 0])} to {show(curve[0, -1])}.",
            "The horizontal axis should be the time, from 0 to `t_end`.",
        )
    suspects = [
        (hares, 0.005, "Your points are right, but too far apart. Put more times in `t_eval`."),
        (lynx, 0.01, "Those are the lynx. The hares are the first row of `solution.y`."),
        (_seasonal(0, t)[0], 0.01, "Your hares have no seasons. The birth rate must follow `t`."),
        (_seasonal(strength, t, 1)[0], 0.01, "Your seasons are too slow: the sine needs its 2π."),
    ]
    raise NotYet(
        f"{given}, your line is up to {error(curve, hares):.1%} from the true number of hares.",
        next(
            (why for wanted, limit, why in suspects if error_at_points(curve, wanted) < limit),
            "Tighten `rtol` and `atol`. If that changes nothing, check the equations and start.",
        ),
    )


@exercise(
    "ps03_extrapolate",
    hints=[
        "Subtract one answer from the next, and $T$ drops out. For the seals, how do the two "
        "differences compare?",
        "Call the fine run's error $e$, and write $g$ for `shrink` to the power $p$. The answers "
        "are $T + g^2 e$, $T + ge$ and $T + e$. Find $g$ from the differences, and then $e$.",
        "`g = (coarse - medium) / (medium - fine)`. The order is `np.log(g) / np.log(shrink)`, "
        "and the fine run's error is `(medium - fine) / (g - 1)`.",
    ],
    praise="This is Richardson extrapolation. It measures an error without knowing the answer.",
)
def extrapolate(answer: Any) -> None:
    for truth, constant, order, shrink in [(1000, 1000, 2, 2), (50, -30, 1, 3), (8, 20, 1.5, 2)]:
        coarse, medium, fine = (truth + constant * (0.4 / shrink**i) ** order for i in range(3))
        given = f"With answers {show((coarse, medium, fine))} and shrink = {shrink}"
        gain = shrink**order
        expect(
            call(answer, coarse, medium, fine, shrink, given=given),
            (order, truth),
            given=given,
            rtol=1e-4,
            mistakes={
                "Return the order first, and then the true value.": (truth, order),
                "The ratio of the differences is `shrink` to the power p. Take logarithms to "
                "find p itself.": (gain, truth),
                "Your order assumes that the step was halved. Use `shrink`.": (
                    math.log2(gain),
                    truth,
                ),
                "The order is right, but even the fine run has an error. Take it away.": (
                    order,
                    fine,
                ),
                "The order is right, but your correction goes the wrong way.": (
                    order,
                    2 * fine - truth,
                ),
                "Do not round the order: it need not be a whole number.": (round(order), truth),
            },
            otherwise="Write each answer as T plus its error, and subtract one from the next.",
        )
