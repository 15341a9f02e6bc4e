"""Checks for problem set 4: drawing and reading the cycle.

Instructors' copies of the set may call the `inspect_` functions, so their names are fixed.
"""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lvlib.course import figures
from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.checks import Rates
from lvlib.course.exercises import exercise
from lvlib.course.objections import NotYet, fitting
from lvlib.course.scenarios import classic_model
from lvlib.numerics.inputs import Array, Pair
from lvlib.simulate import Run, simulate


@exercise(
    "ps04_survey",
    hints=[
        "Work out the two arrays of percentages first. In an average year, each should be 100.",
        "Divide each array by its own mean, and multiply by 100. Give each curve a `label`.",
        'Start with `ax.plot(years, 100 * voles / voles.mean(), label="voles")`. Add '
        '`linestyle="--"` for the owls, then `ax.set(xlabel=..., ylabel=...)` and `ax.legend()`.',
    ],
    praise="On a shared scale, you can see the owls peak a year after the voles.",
    cases=[
        ([2001, 2002, 2003, 2004], [1000, 4000, 2200, 800], [4, 6, 14, 8]),
        ([1, 2, 3, 5, 6], [300, 700, 900, 200, 400], [2, 3, 5, 6, 4]),
    ],
)
def inspect_survey(answer: Any, years: ArrayLike, voles: ArrayLike, owls: ArrayLike) -> None:
    t, prey, predator = (np.array(values) for values in (years, voles, owls))
    given = f"With voles {show(prey)} and owls {show(predator)}"
    ax = figures.drawing(answer, t, prey, predator, given=given)
    traces = figures.traces(ax)

    def styles_showing(heights: Array) -> set[str]:
        wanted = np.column_stack([t, heights])
        slack = (0.4, 0.005 * heights.max())  # bars stand a little to one side of their year
        alike = [trace for trace in traces if trace.points.shape == wanted.shape]
        return {trace.style for trace in alike if (np.abs(trace.points - wanted) <= slack).all()}

    styles = []
    for name, counts, others in (("voles", prey, predator), ("owls", predator, prey)):
        share = 100 * counts / counts.mean()
        styles.append(styles_showing(share))
        if not styles[-1]:
            mistakes = {
                "Those are the raw counts. Divide each species by its own mean.": counts,
                "Those are fractions of the mean. Multiply by 100.": share / 100,
                "You divided by the largest count, not the mean.": 100 * counts / counts.max(),
                "You divided by the total, not the mean.": 100 * counts / counts.sum(),
                "That is the change from the mean. An average year should be 100.": share - 100,
                "Each species needs its own mean.": 100 * counts / others.mean(),
            }
            raise NotYet(
                f"{given}, no curve shows the {name} at {show(share)}, against the years.",
                suspects=fitting({words: styles_showing(y) for words, y in mistakes.items()}),
                advice="Print the two arrays that you plot for that species, and compare them.",
            )
    figures.require_labels(ax)
    _require_telling_apart(figures.legend_entries(ax), *styles)


def _require_telling_apart(legend: list[tuple[str, str]], voles: set[str], owls: set[str]) -> None:
    """`voles` and `owls` are the styles in which each was drawn."""
    words = " ".join(text for text, _ in legend).lower()
    if "vole" not in words or "owl" not in words:
        raise NotYet(
            "The curves are right, but no legend names both voles and owls.",
            "Give each curve a `label`, and then call `ax.legend()`.",
        )
    if voles == owls:
        raise NotYet(
            "In black and white, your two series would look alike.",
            "Do not rely on colour alone: give one of them another line style or marker.",
        )
    for text, style in legend:
        named = ("vole" in text.lower(), "owl" in text.lower())
        if {named, (style in voles, style in owls)} == {(True, False), (False, True)}:
            raise NotYet("Your legend mixes up the species.", "The labels have changed places.")


@exercise(
    "ps04_lag",
    hints=[
        "You need three things: the time of each peak, and the period.",
        "`t[np.argmax(prey)]` is the time of the prey's peak. If the predators' peak is earlier "
        "in the record, when is their next one?",
        "Set `period = t[-1] - t[0]` and subtract the two peak times. If that is negative, add "
        "`period`. Then divide by `period`.",
    ],
    praise="A fraction of a cycle has no units, so it compares ladybirds with lynx.",
    # In the last, the record begins between the two peaks.
    cases=[(0, 8, 2, 1.6), (10, 20, 14, 3), (1900, 10, 1909, 2.5)],
)
def lag(answer: Any, first: float, period: float, peak: float, wait: float) -> None:
    t = np.linspace(first, first + period, 1001)
    prey = 30 + 20 * np.cos(2 * np.pi * (t - peak) / period)
    predator = 9 + 4 * np.cos(2 * np.pi * (t - peak - wait) / period)
    second = first + (peak + wait - first) % period
    given = (
        f"With times from {first} to {first + period}, the prey's peak at {peak} and the "
        f"predators' at {second:g}"
    )
    share, in_the_record = wait / period, (second - peak) / period
    comes_first = "If the predators' peak comes first in the record, their next is a period later."
    mistakes = {
        comes_first: in_the_record,
        f"{comes_first} Dropping the sign will not find it.": abs(in_the_record),
        "That is the wait from the predators' peak to the prey's.": 1 - share,
    }
    if second > peak:  # these show most plainly when nothing else can go wrong
        mistakes |= {
            "That is the lag as a time. Divide it by the period.": wait,
            "That counts places in the array. Look the indices up in `t`.": 1000 * share,
            "You divided indices by a time. Look them up in `t` first.": 1000 * share / period,
            "Subtract the prey's time from the predators'.": -share,
            "The record need not begin at 0, so `t[-1]` is not the period.": wait / t[-1],
        }
    result = call(answer, t, prey, predator, given=given)
    expect(result, share, given=given, mistakes=mistakes, atol=0.01)


@exercise(
    "ps04_field",
    hints=[
        "Work out one arrow by hand. With many prey and few predators, which way should it point?",
        "In what order does `rhs` return its two rates? And how does `quiver` learn that the two "
        "axes have different scales?",
        'Unpack as `dX, dY`, and add `angles="xy"` to the call of `ax.quiver`.',
    ],
    praise="Every arrow now lies along its orbit, whatever the scales of the axes.",
    cases=[
        ((1, 0.1, 0.01, 1.5), [50, 120, 190, 260], [4, 8, 16]),
        ((0.4, 0.001, 0.03, 0.6), [8, 16, 32], [150, 300, 450, 600]),
    ],
)
def inspect_field(answer: Any, rates: Rates, prey: ArrayLike, predators: ArrayLike) -> None:
    model = classic_model(*rates)
    xs, ys = np.array(prey, dtype=float), np.array(predators, dtype=float)
    given = f"With a, b, c, d = {show(rates)}"
    ax = figures.drawing(answer, model.rhs, xs, ys, given=given)
    arrows, scale = figures.arrows(ax), figures.scale(ax)
    size = np.array([np.ptp(xs), np.ptp(ys)])
    points, drawn = [(x, y) for x in xs for y in ys], []
    for point in points:
        here = arrows[(np.abs(arrows[:, :2] - point) < 0.05 * size).all(axis=1), 2:]
        if not len(here):
            advice = "Draw an arrow at every pairing, with the prey on the horizontal axis."
            raise NotYet(f"{given}, there is no arrow at {show(point)}.", advice=advice)
        drawn.append(here[0])

    def along(directions: Array) -> Array:
        """For each arrow, whether it is within 4 degrees of its direction, as the eye sees it."""
        mine, wanted = ((np.array(rows) / size) @ [1, 1j] for rows in (drawn, directions))
        return (mine != 0) & (abs(np.angle(mine * wanted.conj(), deg=True)) < 4)

    flow = np.array([model.rhs(0, point) for point in points])
    if along(flow).all():
        return
    swapped = "The two rates of change have changed places. Which comes first?"
    tilted = "The arrows' tilt ignores the scales of the axes. `quiver` has an option for that."
    mistakes = {
        swapped: flow[:, ::-1],
        tilted: flow / scale,
        f"{swapped} {tilted}": flow[:, ::-1] / scale,
        "Every arrow points backwards.": -flow,
    }
    bad = along(flow).argmin()
    raise NotYet(
        f"{given}, the flow at {show(points[bad])} is {show(flow[bad])}, but your arrow there "
        "points another way.",
        suspects=fitting({words: along(rows).all() for words, rows in mistakes.items()}),
        advice="Print what you hand to `quiver` for that point, and compare it with the flow.",
    )


@exercise(
    "ps04_orbit",
    hints=[
        "Every point of the orbit has the same $V$. Which point do you already know?",
        "Work out $V$ on a `meshgrid` that avoids zero, and once more at `start`. Ask "
        "`ax.contour` for that level only.",
        "Use `X, Y = np.meshgrid(np.linspace(1, 100, 200), np.linspace(0.5, 50, 200))`, then "
        "`ax.contour(X, Y, V, levels=[V_at_start])`, and label the axes.",
    ],
    praise="One count fixes V, and V fixes the whole loop.",
    cases=[((70, 12), (0.6, 0.04, 0.02, 0.8)), ((25, 6), (0.3, 0.025, 0.01, 0.3))],
)
def inspect_orbit(answer: Any, start: Pair, rates: Rates) -> None:
    from scipy.spatial import KDTree

    given = f"With start = {show(start)} and a, b, c, d = {show(rates)}"
    ax, run = figures.drawing(answer, start, *rates, given=given), _one_cycle(*rates, *start)
    loop = np.column_stack([run.prey, run.predator])
    size, centre = np.ptp(loop, axis=0), (rates[3] / rates[2], rates[0] / rates[1])
    curves = [trace.points for trace in figures.traces(ax) if len(trace.points) > 4]  # not marks
    drawn = np.vstack([np.empty((0, 2)), *curves])
    drawn = drawn[np.isfinite(drawn).all(axis=1)]
    on_nullcline = np.isclose(drawn, centre) | np.isclose(drawn, 0)
    drawn = drawn[~on_nullcline.any(axis=1)]
    if not len(drawn):
        advice = "Print the level that you ask for, and the least and greatest V on your grid."
        raise NotYet(f"{given}, no curve appears.", advice=advice)

    def gaps(points: Array, targets: Array) -> Array:
        return np.asarray(KDTree(targets / size).query(points / size)[0])

    stray, missed = gaps(drawn, loop), gaps(loop, drawn)
    if stray.max() > 0.025:
        mistakes = {
            "The axes have changed places. Elk go on the horizontal one.": (
                gaps(drawn[:, ::-1], loop).max() < 0.025
            ),
            "Your axes count the rows and columns of the grid. Give `contour` X and Y too.": (
                ax.dataLim.xmin == 0 and ax.dataLim.xmax == ax.dataLim.ymax
            ),
            "You have drawn several contours. Give `levels` a list of one height.": (
                any(len(getattr(group, "levels", [])) > 1 for group in ax.collections)
            ),
        }
        place = show(drawn[stray.argmax()].round(1))
        raise NotYet(
            f"{given}, your curve passes through {place}, which is off the orbit.",
            suspects=fitting(mistakes),
            advice="Draw your figure for this case. Does the loop go through the start?",
            near=stray.max() < 0.2,
        )
    for label in (text for group in ax.collections for text in getattr(group, "labelTexts", [])):
        missed[gaps(loop, np.array([label.get_position()])) < 0.3] = 0  # `clabel` cuts a gap
    if missed.max() > 0.08:
        raise NotYet(
            f"{given}, the orbit passes through {show(loop[missed.argmax()].round(1))}, "
            "but your curve has no point near there.",
            advice="Part of the loop is missing or jagged. Cover all of it, with plenty of points.",
            near=True,
        )
    figures.require_labels(ax)


@functools.cache
def _one_cycle(a: float, b: float, c: float, d: float, *start: float) -> Run:
    model = classic_model(a, b, c, d)
    return simulate(model, start, t=np.linspace(0, model.period(start), 4001))


@exercise(
    "ps04_best_release",
    hints=[
        "Extra deer are a jump to the right. From where on the loop does that lead inwards?",
        "Simulate one period, and find the deer's low point. Start a second run from there, with "
        "the extra deer, and let it go all the way round.",
        "With `low = np.argmin(run.prey)`, the time is `run.t[low]` and the new start is "
        "`(run.prey[low] + number, run.predator[low])`. Simulate for `model.period(new_start)`, "
        "and take the largest number of prey.",
    ],
    praise="Deer added at their low point keep more tigers alive to meet the next boom.",
    cases=[((1, 0.1, 0.075, 1.5), (10, 5), 5), ((0.15, 0.03, 0.01, 0.1), (20, 3), 3)],
)
def inspect_release(answer: Any, rates: Rates, start: Pair, number: float) -> None:
    run = _one_cycle(*rates, *start)
    low = run.prey.argmin()  # V changes by cn - d ln(1 + n/x), which is least where x is
    x, y, period = run.prey[low], run.predator[low], run.t[-1]
    best_time, peak = run.t[low], _one_cycle(*rates, x + number, y).prey.max()

    given = f"With a, b, c, d = {show(rates)}, start = {show(start)} and {number} deer"
    result = call(answer, classic_model(*rates), start, number, given=given)
    found = numbers(result, given=given).ravel()
    if found.size != 2 or np.allclose(found[::-1], (best_time, peak), rtol=0.03):
        expect(found, (best_time, peak), given=given, rtol=0.03)
    times = {
        "That is the deer's high point, the worst moment of all.": run.t[run.prey.argmax()],
        "The tigers' low point suits a release of tigers, not deer.": run.t[run.predator.argmin()],
    }
    cycles_late = (found[0] - best_time) / period
    clues = {
        "That low point is in a later cycle. Search the first only.": (
            0.5 < cycles_late < 50 and abs(cycles_late - round(cycles_late)) < 0.02
        ),
        "That is a whole number, and beyond the first cycle. Is it an index, and not a time?": (
            found[0] > period and found[0] % 1 == 0
        ),
    }
    expect(
        found[0],
        best_time,
        given=given,
        what="your time is",
        mistakes=times,
        clues=clues,
        otherwise="Plot the later peak against the time of release, over one whole period.",
        atol=0.02 * period,
    )
    peaks = {
        "That is the old peak. Look only at what follows the release.": run.prey.max(),
        "That is the number of deer just after the release, and not their next peak.": x + number,
        "That peak follows a release of tigers. These are deer.": (
            _one_cycle(*rates, x, y + number).prey.max()
        ),
    }
    expect(
        found[1],
        peak,
        given=given,
        what="your time is right, but your peak is",
        mistakes=peaks,
        otherwise="Plot the deer after your release. Where do they start, and do they peak?",
        rtol=0.01,
    )
