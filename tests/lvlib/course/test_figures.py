"""Reading what is on a student's Axes."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from lvlib.course import figures
from lvlib.course.exercises import NotYet


def drawn(function):
    return figures.drawing(function, given="With nothing")


def test_annotate_arrows_alone_are_a_drawing():
    def draw(ax):
        ax.annotate("", xytext=(1, 2), xy=(4, 6), arrowprops={"arrowstyle": "->"})

    assert figures.arrows(drawn(draw)).tolist() == [[1, 2, 3, 4]]


@pytest.mark.parametrize(
    "draw", [lambda ax: ax.set(xlabel="hares"), lambda ax: ax.annotate("hares", (1, 2))]
)
def test_words_alone_are_not_a_drawing(draw):
    with pytest.raises(NotYet, match="nothing was drawn"):
        drawn(draw)


@pytest.mark.parametrize("method", ["plot", "scatter", "bar"])
def test_traces_hold_the_data_and_match_their_legend_entries(method):
    def draw(ax):
        getattr(ax, method)([1, 2], [5, 7], label="hares")
        ax.axhline(3)
        ax.legend()

    ax = drawn(draw)
    (trace,) = figures.traces(ax)
    np.testing.assert_allclose(trace.points, [[1, 5], [2, 7]])
    assert figures.legend_entries(ax) == [("hares", trace.style)]


def test_a_lone_point_shows_only_with_a_marker():
    (trace,) = figures.traces(drawn(lambda ax: (ax.plot(1, 2), ax.plot(3, 4, "o"))))
    assert trace.points.tolist() == [[3, 4]]


@pytest.mark.parametrize(
    ("method", "options", "alike"),
    [
        ("plot", {"color": "red"}, True),
        ("plot", {"linestyle": "--"}, False),
        ("plot", {"markerfacecolor": "white"}, False),
        ("plot", {"fillstyle": "none"}, False),
        ("scatter", {"color": "red"}, True),
        ("scatter", {"facecolors": "none", "edgecolors": "black"}, False),
    ],
)
def test_style_is_what_survives_in_black_and_white(method, options, alike):
    def draw(ax):
        getattr(ax, method)([1, 2], [5, 7], marker="o")
        getattr(ax, method)([1, 2], [6, 8], marker="o", **options)

    first, second = figures.traces(drawn(draw))
    assert (first.style == second.style) == alike


def test_pyplot_draws_on_the_given_axes_and_spares_the_students_figure():
    theirs = plt.subplots()[1]

    def draw(ax):
        plt.plot([1, 2], [5, 7])
        plt.xlabel("years")
        plt.show()

    ax = drawn(draw)
    assert ax.get_xlabel() == "years" and figures.traces(ax)[0].points.tolist() == [[1, 5], [2, 7]]
    assert plt.gca() is theirs and not theirs.has_data() and len(plt.get_fignums()) == 1
