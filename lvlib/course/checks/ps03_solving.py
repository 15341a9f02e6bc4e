"""Checks for problem set 3: stepping methods, solve_ivp and errors."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import odeint

from lvlib.course import figures
from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.checks import USUAL, Rates
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet, fitting
from lvlib.course.scenarios import classic_model
from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Array, Pair
from lvlib.simulate import simulate

Slopes = Callable[[float, Array], Array]
OTHER = (2, 0.5, 0.2, 3)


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
    # The prey fall, the predators, both (twice), neither, and last the prey stand still.
    cases=[
        (30, 60, USUAL),
        (4, 5, USUAL),
        (10, 40, USUAL),
        (5, 6, OTHER),
        (20, 3, OTHER),
        (20, 4, OTHER),
    ],
)
def longest_step(answer: Any, x: int, y: int, rates: Rates) -> None:
    a, b, c, d = rates
    given = f"With {x} prey, {y} predators and a, b, c, d = {show(rates)}"
    prey, predator = (-1 / growth if growth < 0 else math.inf for growth in (a - b * y, c * x - d))
    wanted = min(prey, predator)
    limits = [limit for limit in (prey, predator) if limit < math.inf] or [math.inf]
    both = "When both are falling, the step must suit both."
    mistakes = {
        "That keeps the prey from going negative. What about the predators?": prey,
        "That keeps the predators from going negative. What about the prey?": predator,
        f"That stops looking once the prey are falling. {both}": limits[0],
        f"That forgets the prey if the predators are falling. {both}": limits[-1],
    }
    result = call(answer, x, y, *rates, given=given)
    advice = "Take one Euler step of your length by hand. Where does each population land?"
    if (numbers(result, given=given) < 0).any():
        advice = "A step must be positive. Only a falling population sets a limit on it."
    elif wanted == math.inf:
        advice = "Neither population is falling here, so no step can be too long."
    expect(result, wanted, given=given, mistakes=mistakes, otherwise=advice, rtol=1e-3)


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
    cases=[((25, 5), 2, 4), ((20, 8, 1), 1.5, 10), ((12.5, 6.0, 0.5), 1, 5)],
)
def heun(answer: Any, start: tuple[float, ...], t_end: float, n: int) -> None:
    f: Slopes = _food_chain
    name = "three species whose slopes depend on the time"
    if len(start) == 2:
        f, name = LotkaVolterra().rhs, "the course's default model"
    given, h = f"With {name}, from {start} to t = {t_end} in {n} steps", t_end / n
    steps = functools.partial(_two_slope_steps, f, start, h)
    clock_falls_short = np.cumsum([h] * n)[-1] < t_end
    mistakes = {
        "That is Euler's method. The real step should use both slopes.": steps(n, share=0),
        "That follows the second slope alone. Use the average of the two.": steps(n, share=1),
        "That looks only half a step ahead. Heun's trial step is a whole one.": (
            steps(n, reach=0.5, share=1)
        ),
        "The second slope belongs to the end of the step, at time `t + h`.": steps(n, lead=0),
        "The time stays the same in every step. It must move on.": steps(n, clock=0),
        "Both slopes are found at time 0 in every step. The time must move on.": (
            steps(n, clock=0, lead=0)
        ),
        "That is one step too few.": steps(n - 1),
        "That is one step too many.": steps(n + 1),
        "That is one step too many: adding up `h` can fall just short of `t_end`, through "
        "rounding. Count the steps instead.": steps(n + clock_falls_short),
    }
    advice = "Try n = 1, print both slopes and the trial step, and compare them with your own sums."
    result = call(answer, f, start, t_end, n, given=given)
    expect(result, steps(n), given=given, mistakes=mistakes, otherwise=advice, rtol=1e-5)


def _food_chain(t: float, z: Array) -> Array:
    x, y, top = z
    return np.array([x * (1 + np.sin(t) - 0.1 * y), y * (0.07 * x - top), top * (y / 9 - 1)])


def _two_slope_steps(
    f: Slopes,
    start: Any,
    h: float,
    n: int,
    *,
    share: float = 0.5,  # of the weight, that goes to the second slope
    reach: float = 1,  # of the trial step
    lead: float = 1,  # of the second slope's time over the first's
    clock: float = 1,  # how fast the time moves from step to step
) -> Array:
    """Heun's method, or with other settings one of the ways to get it wrong."""
    z = np.array(start, dtype=float)
    for t in clock * h * np.arange(n):
        first = f(t, z)
        second = f(t + lead * reach * h, z + reach * h * first)
        z = z + h * ((1 - share) * first + share * second)
    return z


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
    cases=[(USUAL, (25, 5), [1, 4, 9]), ((0.4, 0.001, 0.003, 0.6), (600, 500), [3, 20, 31, 45])],
)
def census(answer: Any, rates: Rates, start: Pair, dates: list[float]) -> None:
    given = f"With rates {rates}, start {start} and dates {dates}"
    found = numbers(call(answer, rates, start, dates, given=given), given=given)
    run = simulate(classic_model(*rates), start, t=dates)
    wanted = np.column_stack([run.prey, run.predator])
    if found.shape != wanted.shape:
        shapes = {
            "Rows and columns have changed places. `.T` swaps them back.": (2, len(dates)),
            "That is one row too many. Give no row for time 0.": (len(dates) + 1, 2),
        }
        raise NotYet(
            f"{given}, your table has shape {found.shape}; it should be {wanted.shape}.",
            suspects=fitting({words: found.shape == shape for words, shape in shapes.items()}),
            advice="Give one row for each date, and a column for each species.",
        )
    too_late = "Your first count is the start itself, but the start holds at time 0."
    expect(
        found,
        wanted,
        given=given,
        what="your table has",
        clues={too_late: np.allclose(found[0], start)},
        otherwise="Compare your table with `lv.simulate` for this case, one date at a time.",
        rtol=1e-4,
    )


@functools.cache
def _seasonal(strength: float, t_end: float, frequency: float = 2 * math.pi) -> Array:
    """A row of times, a row of hares and a row of lynx."""

    def slopes(z: Array, now: float) -> tuple[float, float]:
        x, y = z
        return x * (1 + strength * math.sin(frequency * now) - 0.1 * y), y * (0.075 * x - 1.5)

    t = np.linspace(0, t_end, 4001)
    return np.vstack([t, odeint(slopes, (25, 5), t, rtol=1e-9, atol=1e-9).T])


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
    cases=[(0.8, 20), (0.3, 8)],
)
def plot_seasons(answer: Any, strength: float, t_end: float) -> None:
    given = f"With strength {strength} and t_end = {t_end}"
    ax = figures.drawing(answer, strength, t_end, given=given)
    t, hares, lynx = _seasonal(strength, t_end)
    curves = [curve for curve in figures.curves(ax) if curve.shape[1] > 2]
    # `np.arange` stops a step short of t_end, which nobody could see.
    curves = [xy for xy in curves if np.allclose(xy[0, [0, -1]], (0, t_end), atol=0.01 * t_end)]
    if not curves:
        raise figures.wrong_span(ax, t, given=given, across="the times")

    def error(curve: Array) -> float:
        drawn = (curve[0, 0] <= t) & (t <= curve[0, -1])
        return float(np.abs(np.interp(t, *curve) / hares - 1)[drawn].max())

    closest = min(curves, key=error)
    if error(closest) <= 0.01:
        figures.require_labels(ax)
        return

    def points_follow(wanted: Array) -> bool:
        return np.allclose(closest[1], np.interp(closest[0], t, wanted), rtol=0.007)

    curves_of_mistakes = {
        "Your points are right, but too far apart. Put more times in `t_eval`.": hares,
        "Those are the lynx. The hares are the first row of `solution.y`.": lynx,
        "Your hares have no seasons. The birth rate must follow `t`.": _seasonal(0, t_end)[1],
        "Your seasons are too slow: the sine needs its 2π.": _seasonal(strength, t_end, 1)[1],
    }
    raise NotYet(
        f"{given}, your line is up to {error(closest):.1%} from the true number of hares.",
        suspects=fitting({words: points_follow(y) for words, y in curves_of_mistakes.items()}),
        advice="With a strength of 0, does your curve match the one from `lv.simulate`?",
        near=error(closest) < 1,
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
    cases=[(1000, 1000, 2, 2), (50, -30, 1, 3), (8.125, 20, 1.5, 2), (0.731, 4, 2.718, 1.5)],
)
def extrapolate(answer: Any, truth: float, constant: float, order: float, shrink: float) -> None:
    coarse, medium, fine = (truth + constant * (0.4 / shrink**i) ** order for i in range(3))
    given = f"With answers {show((coarse, medium, fine))} and shrink = {shrink}"
    gain = shrink**order
    mistakes = {
        "The ratio of the differences is `shrink` to the power p. Take logarithms to find p "
        "itself.": (gain, truth),
        "Your order assumes that the step was halved. Use `shrink`.": (math.log2(gain), truth),
        "Even the fine run has an error. Take it away.": (order, fine),
        "Your correction goes the wrong way.": (order, 2 * fine - truth),
    }
    advice = "Write each answer as T plus its error, and subtract one from the next."
    result = call(answer, coarse, medium, fine, shrink, given=given)
    expect(result, (order, truth), given=given, mistakes=mistakes, otherwise=advice, rtol=1e-4)
