"""Checks for problem set 4: drawing and reading the cycle.

The `inspect_` functions take their inputs as arguments, so that marking can use other ones.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lvlib.course import figures
from lvlib.course.checking import call, expect, numbers, show
from lvlib.course.exercises import NotYet, exercise
from lvlib.course.scenarios import classic_model
from lvlib.numerics.inputs import Array, Pair
from lvlib.simulate import simulate

Rates = tuple[float, float, float, float]


@exercise(
    "ps04_survey",
    hints=[
        "Work out the two arrays of percentages first. In an average year, each should be 100.",
        "Divide each array by its own mean, and multiply by 100. Give each curve a `label`.",
        'Start with `ax.plot(years, 100 * voles / voles.mean(), label="voles")`. Add '
        '`linestyle="--"` for the owls, then `ax.set(xlabel=..., ylabel=...)` and `ax.legend()`.',
    ],
    praise="On a shared scale, you can see the owls peak a year after the voles.",
)
def survey(answer: Any) -> None:
    inspect_survey(answer, [2001, 2002, 2003, 2004], [1000, 4000, 2200, 800], [4, 6, 14, 8])
    inspect_survey(answer, [1, 2, 3, 5, 6], [300, 700, 900, 200, 400], [2, 3, 5, 6, 4])


def inspect_survey(answer: Any, years: ArrayLike, voles: ArrayLike, owls: ArrayLike) -> None:
    t, prey, predator = (np.array(values) for values in (years, voles, owls))
    given = f"With voles {show(prey)} and owls {show(predator)}"
    ax = figures.drawing(answer, t, prey, predator, given=given)
    traces = figures.traces(ax)

    def showing(x: Array, y: Array) -> list[figures.Trace]:
        wanted = np.column_stack([x, y])
        slack = (0.4, 0.005 * y.max())  # bars stand a little to one side of their year
        alike = [trace for trace in traces if trace.points.shape == wanted.shape]
        return [trace for trace in alike if (np.abs(trace.points - wanted) <= slack).all()]

    series = {}
    for name, counts in (("voles", prey), ("owls", predator)):
        share = 100 * counts / counts.mean()
        series[name] = showing(t, share)
        if not series[name]:
            slips = {
                "Those are the raw counts. Divide each species by its own mean.": counts,
                "Those are fractions of the mean. Multiply by 100.": share / 100,
                "You divided by the largest count, not the mean.": 100 * counts / counts.max(),
                "Each species needs its own mean.": 100 * counts / prey.mean(),
            }
            cause = next(
                (text for text, y in slips.items() if showing(t, y)),
                "Put the years on the horizontal axis, and the percentages on the vertical one.",
            )
            raise NotYet(f"{given}, no curve shows the {name} at {show(share)}.", cause)
    figures.require_labels(ax)
    legend = [(text.lower(), style) for text, style in figures.legend_entries(ax)]
    words = " ".join(text for text, _ in legend)
    if "vole" not in words or "owl" not in words:
        raise NotYet(
            "The curves are right, but no legend names both voles and owls.",
            "Give each curve a `label`, and then call `ax.legend()`.",
        )
    vole_styles, owl_styles = ({trace.style for trace in series[name]} for name in series)
    if vole_styles == owl_styles:
        raise NotYet(
            "In black and white, your two series would look alike.",
            "Do not rely on colour alone: give one of them another line style or marker.",
        )
    for text, style in legend:
        named = ("vole" in text, "owl" in text)
        shown = (style in vole_styles, style in owl_styles)
        if {named, shown} == {(True, False), (False, True)}:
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
)
def lag(answer: Any) -> None:
    for first, period, peak, wait in ((0, 8, 2, 1.6), (10, 20, 14, 3), (1900, 10, 1909, 2.5)):
        t = np.linspace(first, first + period, 1001)
        prey = 30 + 20 * np.cos(2 * np.pi * (t - peak) / period)
        predator = 9 + 4 * np.cos(2 * np.pi * (t - peak - wait) / period)
        second = first + (peak + wait - first) % period
        given = (
            f"With times from {first} to {first + period}, the prey's peak at {peak} and the "
            f"predators' at {second:g}"
        )
        share = wait / period
        mistakes = {
            "That is the lag as a time. Divide it by the period.": wait,
            "That counts places in the array. Look the indices up in `t`.": 1000 * share,
            "You divided indices by a time. Look them up in `t` first.": 1000 * share / period,
            "The predators' next peak is one period after the one in the record.": share - 1,
            "That is the wait from the predators' peak to the prey's.": 1 - share,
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
)
def field(answer: Any) -> None:
    inspect_field(answer, (1, 0.1, 0.01, 1.5), [50, 120, 190, 260], [4, 8, 16])
    inspect_field(answer, (0.4, 0.001, 0.03, 0.6), [8, 16, 32], [150, 300, 450, 600])


def inspect_field(answer: Any, rates: Rates, prey: ArrayLike, predators: ArrayLike) -> None:
    model = classic_model(*rates)
    xs, ys = np.array(prey, dtype=float), np.array(predators, dtype=float)
    given = f"With a, b, c, d = {show(rates)}"
    ax = figures.drawing(answer, model.rhs, xs, ys, given=given)
    arrows, scale = figures.arrows(ax), figures.scale(ax)
    size = np.array([np.ptp(xs), np.ptp(ys)])

    def along(one: Array, other: Array) -> bool:
        turn = np.angle(complex(*one / size) * complex(*other / size).conjugate())
        return bool(one.any() and abs(turn) < np.radians(4))

    for point in ((x, y) for x in xs for y in ys):
        here = arrows[(np.abs(arrows[:, :2] - point) < 0.05 * size).all(axis=1), 2:]
        if not len(here):
            raise NotYet(
                f"{given}, there is no arrow at {show(point)}.",
                "Draw on `ax`, with an arrow at every pairing and the prey on the horizontal axis.",
            )
        flow = model.rhs(0, point)
        if not along(here[0], flow):
            cause = "Check which rate of change goes with which axis, and its sign."
            if along(here[0], flow[::-1]) or along(here[0], flow[::-1] / scale):
                cause = "The two rates of change have changed places. Which comes first?"
            elif along(here[0], flow / scale):
                cause = "Its tilt ignores the scales of the axes. `quiver` has an option for that."
            seen = f"the flow at {show(point)} is {show(flow)}, but your arrow points another way"
            raise NotYet(f"{given}, {seen}.", cause)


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
)
def orbit(answer: Any) -> None:
    inspect_orbit(answer, (70, 12), (0.6, 0.04, 0.02, 0.8))
    inspect_orbit(answer, (25, 6), (0.3, 0.025, 0.01, 0.3))


def inspect_orbit(answer: Any, start: Pair, rates: Rates) -> None:
    from scipy.spatial import KDTree

    given = f"With start = {show(start)} and a, b, c, d = {show(rates)}"
    ax, model = figures.drawing(answer, start, *rates, given=given), classic_model(*rates)
    run = simulate(model, start, t=np.linspace(0, model.period(start), 3000))
    loop = np.column_stack([run.prey, run.predator])
    size, centre = np.ptp(loop, axis=0), (rates[3] / rates[2], rates[0] / rates[1])
    curves = [trace.points for trace in figures.traces(ax) if len(trace.points) > 4]  # not marks
    drawn = np.vstack([np.empty((0, 2)), *curves])
    drawn = drawn[np.isfinite(drawn).all(axis=1)]
    on_nullcline = np.isclose(drawn, centre) | np.isclose(drawn, 0)
    drawn = drawn[~on_nullcline.any(axis=1)]
    if not len(drawn):
        raise NotYet(f"{given}, no curve appears.", "Is your level the value of V at the start?")

    def gaps(points: Array, targets: Array) -> Array:
        return np.asarray(KDTree(targets / size).query(points / size)[0])

    stray, missed = gaps(drawn, loop), gaps(loop, drawn)
    if stray.max() > 0.025:
        cause = "Check V, and that your level is its value at the start."
        if gaps(drawn[:, ::-1], loop).max() < 0.025:
            cause = "The axes have changed places. Elk go on the horizontal one."
        elif ax.collections and len(getattr(ax.collections[0], "levels", [])) > 1:
            cause = "You have drawn several contours. Give `levels` a list of one height."
        elif ax.lines and not ax.collections:
            cause = "If you used a solver, check its equations and tighten its tolerances."
        place = show(drawn[stray.argmax()].round(1))
        raise NotYet(f"{given}, your curve passes through {place}, which is off the orbit.", cause)
    for label in (text for group in ax.collections for text in getattr(group, "labelTexts", [])):
        missed[gaps(loop, np.array([label.get_position()])) < 0.3] = 0  # `clabel` cuts a gap
    if missed.max() > 0.08:
        raise NotYet(
            f"{given}, the orbit passes through {show(loop[missed.argmax()].round(1))}, "
            "but your curve has no point near there.",
            "Part of the loop is missing or jagged. Cover all of it, with plenty of points.",
        )
    figures.require_labels(ax)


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
)
def best_release(answer: Any) -> None:
    inspect_release(answer, (1, 0.1, 0.075, 1.5), (10, 5), 5)
    inspect_release(answer, (0.15, 0.03, 0.01, 0.1), (20, 3), 3)


def inspect_release(answer: Any, rates: Rates, start: Pair, number: float) -> None:
    model = classic_model(*rates)
    period = model.period(start)
    run = simulate(model, start, t=np.linspace(0, period, 4001))
    low = run.prey.argmin()  # V changes by cn - d ln(1 + n/x), which is least where x is
    new_start = (run.prey[low] + number, run.predator[low])
    peak = simulate(model, new_start, t_end=model.period(new_start)).prey.max()

    given = f"With a, b, c, d = {show(rates)}, start = {show(start)} and {number} deer"
    result = numbers(call(answer, model, start, number, given=given), given=given).ravel()
    if result.size != 2 or np.allclose(result[::-1], (run.t[low], peak), rtol=0.03):
        swapped = {"Return the time first, and then the peak.": (peak, run.t[low])}
        expect(result, (run.t[low], peak), given=given, mistakes=swapped, rtol=0.03)
    times = {
        "That is the deer's high point, the worst moment of all.": run.t[run.prey.argmax()],
        "The tigers' low point suits a release of tigers, not deer.": run.t[run.predator.argmin()],
        "That low point is in the second cycle. Search the first only.": run.t[low] + period,
    }
    otherwise = "Search one whole period, and return a time rather than an index."
    expect(
        result[0],
        run.t[low],
        given=given,
        what="your time is",
        mistakes=times,
        otherwise=otherwise,
        atol=0.02 * period,
    )
    peaks = {"That is the old peak. Look only at what follows the release.": run.prey.max()}
    otherwise = "Add the deer to the state at that time, and follow the new loop all the way round."
    expect(
        result[1],
        peak,
        given=given,
        what="your peak is",
        mistakes=peaks,
        otherwise=otherwise,
        rtol=0.01,
    )
