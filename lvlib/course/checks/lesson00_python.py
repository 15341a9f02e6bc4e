"""Checks for the Python primer."""

from typing import Any

import numpy as np

from lvlib.course import figures
from lvlib.course.checking import call, expect, show
from lvlib.course.exercises import exercise

Whole = list[int]


@exercise(
    "ex00_percent_change",
    hints=[
        "From 40 to 50, the change is 10. What do you do with 10 and 40 to get 25?",
        "Subtract first, in brackets. Then divide by `before`, and multiply by 100.",
        "Work out `change = after - before`, and then `return 100 * change / before`.",
    ],
    praise="That is a function of your own, and it works for any two counts.",
    cases=[(40, 50), (50, 40), (30, 77), (12, 12)],
)
def percent_change(answer: Any, before: int, after: int) -> None:
    given = f"With before = {before} and after = {after}"
    change = after - before
    mistakes = {
        "That is a percentage of `after`. Divide by the earlier count.": 100 * change / after,
        "That is the new count as a percentage. Find the change first.": 100 * after / before,
        "That is a fraction. Multiply by 100 to make it a percentage.": change / before,
    }
    result = call(answer, before, after, given=given)
    expect(result, 100 * change / before, given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ex00_permits",
    hints=[
        "There are three cases, as in `report`. Take them from the fewest hares to the most.",
        "Begin with `if hares < 50:`, and put `return 0` on an indented line below it.",
        "Then `elif hares < 200:` returns 3, and `else:` returns 10.",
    ],
    praise="It is right on both boundaries too, which is where most slips hide.",
    cases=[(hares,) for hares in (10, 100, 350, 49, 50, 51, 199, 200, 201, 0)],
)
def permits(answer: Any, hares: int) -> None:
    given = f"With {hares} hares"
    right = 0 if hares < 50 else 3 if hares < 200 else 10
    mistakes = {
        "Exactly 50 is not fewer than 50. Compare `<` with `<=`.": 0 if hares == 50 else right,
        "Exactly 200 counts as 200 or more. Compare `>` with `>=`.": 3 if hares == 200 else right,
        "No number of hares gets 10. Python runs only the first branch that fits.": min(right, 3),
    }
    expect(call(answer, hares, given=given), right, given=given, mistakes=mistakes)


@exercise(
    "ex00_hares_after",
    hints=[
        "Write the line for one year first. It should give `hares` a new value.",
        "Put that line inside `for year in range(years):`, and return after the loop.",
        "The line is `hares = hares * growth - eaten`. Line `return hares` up with `for`.",
    ],
    praise="A rule for one step, repeated in a loop: lesson 3 solves equations in just this way.",
    cases=[(40, 1.5, 10, 2), (33, 1.27, 6, 5), (25, 2, 21, 3), (60, 1.2, 5, 1)],
)
def hares_after(answer: Any, hares: int, growth: float, eaten: int, years: int) -> None:
    given = f"With hares = {hares}, growth = {growth}, eaten = {eaten} and years = {years}"
    uneaten = hares * growth**years
    lost = sum(eaten * growth**year for year in range(years))  # with the young they never had
    mistakes = {
        "That is the number after one year. Every year must build on the one before, and "
        "`return` must wait until the loop is over.": hares * growth - eaten,
        "Your lynx eat before the hares breed. Multiply first.": uneaten - growth * lost,
        "Your lynx eat only once. They should eat in every year of the loop.": uneaten - eaten,
    }
    result = call(answer, hares, growth, eaten, years, given=given)
    expect(result, uneaten - lost, given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ex00_years_until_scarce",
    hints=[
        "Start from the `while` loop above. When should yours keep going?",
        "Set `years = 0`. While there are 20 hares or more, shrink them and count a year.",
        "Under `while hares >= 20:` put `hares = hares * survival` and `years += 1`.",
    ],
    praise="A `while` loop answers the question: how long until?",
    cases=[(100, 0.6), (500, 0.83), (80, 0.5), (20, 0.9), (12, 0.5)],
)
def years_until_scarce(answer: Any, hares: int, survival: float) -> None:
    given = f"With hares = {hares} and survival = {survival}"
    history = hares * survival ** np.arange(200)
    years, years_above = int(np.sum(history >= 20)), int(np.sum(history > 20))
    mistakes = {
        "Exactly 20 hares are not yet fewer than 20, so the loop must go on.": years_above,
        "That is the number of hares at the end. Return the number of years.": history[years],
    }
    expect(call(answer, hares, survival, given=given), years, given=given, mistakes=mistakes)


@exercise(
    "ex00_peak_year",
    hints=[
        "It takes two steps: find where the largest count is, and then look up that year.",
        "`counts.argmax()` is an index. You can use it in square brackets on another array.",
        "Work out `place = counts.argmax()`, and then `return years[place]`.",
    ],
    praise="An index is not a time. You will use this look-up whenever you time a peak.",
    cases=[
        ([2020, 2021, 2022, 2023], [30, 48, 72, 36]),
        ([1990, 1995, 1996, 2004, 2010], [14, 9, 21, 55, 40]),
        ([1900, 1903, 1905], [61, 20, 33]),
        ([1950, 1951, 1952, 1953, 1954], [10, 20, 90, 70, 80]),
        ([1960, 1962, 1964, 1966], [25, 80, 30, 60]),
        ([2001, 2002, 2003], [5, 8, 13]),
    ],
)
def peak_year(answer: Any, years: Whole, counts: Whole) -> None:
    given = f"With years {show(years)} and counts {show(counts)}"
    place = counts.index(max(counts))
    mistakes = {
        "That is the index of the peak. Look it up in `years`.": place,
        "That is the largest count. Return the year in which it was made.": max(counts),
        "That is the last year that beats the first count. Update the best count as you go.": (
            max(year for year, count in zip(years, counts, strict=True) if count >= counts[0])
        ),
        "That is the last year. Look for the largest of the counts.": years[-1],
    }
    result = call(answer, np.array(years), np.array(counts), given=given)
    expect(result, years[place], given=given, mistakes=mistakes)


@exercise(
    "ex00_lean_years",
    hints=[
        "Which array decides whether a year is lean? Which array do you want the mean of?",
        "Make a mask from `hares`, and put it in square brackets after `lynx`.",
        "Work out `lean = hares < level`, and then `return lynx[lean].mean()`.",
    ],
    praise="One array chose the years, and the other supplied the numbers.",
    cases=[
        ([30, 48, 72, 36, 18, 12], [5, 6, 9, 18, 12, 3], 35),
        ([10, 20, 50, 15], [8, 30, 4, 11], 20),
        ([64, 7, 90], [3, 14, 6], 40),
    ],
)
def lean_years(answer: Any, hare_counts: Whole, lynx_counts: Whole, level: int) -> None:
    hares, lynx = np.array(hare_counts), np.array(lynx_counts)
    given = f"With hares {show(hares)}, lynx {show(lynx)} and level = {level}"
    lean = hares < level
    mistakes = {
        "That is the mean of the hares. Use the mask on `lynx`.": hares[lean].mean(),
        "A year with exactly `level` hares is not lean.": lynx[hares <= level].mean(),
        "Those are the lynx in the lean years. Now take their mean.": lynx[lean],
        "That is the mean over all the years, lean or not.": lynx.mean(),
    }
    result = call(answer, hares, lynx, level, given=given)
    expect(result, lynx[lean].mean(), given=given, mistakes=mistakes, rtol=1e-3)


@exercise(
    "ex00_draw_ratio",
    hints=[
        "You need two lines of the figure above: one that draws, and one that labels.",
        "Dividing one array by another works year by year. `ax.plot` takes the years first.",
        '`ax.plot(years, hares / lynx)`, and then `ax.set(xlabel="year", ylabel=...)`.',
    ],
    praise="With both axes labelled, anyone can read it.",
    cases=[
        ([2020, 2021, 2022, 2023], [30, 48, 72, 36], [4, 7, 9, 17]),
        ([1990, 1992, 1997], [55, 13, 26], [6, 11, 3]),
    ],
)
def draw_ratio(answer: Any, *record: Whole) -> None:
    years, hares, lynx = map(np.array, record)
    given = f"With hares {show(hares)} and lynx {show(lynx)}"
    mistakes = {
        "That is the lynx for each hare. Divide the other way round.": lynx / hares,
        "That is the number of hares. Divide it by the number of lynx.": hares,
    }
    ax = figures.drawing(answer, years, hares, lynx, given=given)
    figures.expect_curve(ax, years, hares / lynx, given=given, across="`years`", mistakes=mistakes)
