"""However a figure is drawn, `explore_plot` must show the same pixels as a fresh drawing."""

import matplotlib
import numpy as np
import pytest
from matplotlib import patheffects, ticker
from matplotlib.axis import Axis

import lvlib as lv
from tests.driving import assert_fresh, pixels

X = np.linspace(1, 9, 30)
DAYS = np.arange("2001-01-01", "2001-03-01", dtype="datetime64[D]")
suffix = ""


def with_suffix(value, _):
    return f"{value:g}{suffix}"


def own_formatter(ax, n):
    global suffix
    suffix = "%" * n
    ax.yaxis.set_major_formatter(with_suffix)


def legend_with_nowhere_to_go(ax, n):
    ax.lines[0].set_label("wide " * 18)
    ax.legend()


def two_legends(ax, n):
    ax.add_artist(ax.legend())
    ax.legend(loc="center")


def new_axes(ax, n):
    figure = ax.figure
    ax.remove()
    figure.add_subplot(projection="polar").plot(X, X**n)


# Each is done to Axes with fixed limits, and a curve that changes with n.
SAME_SCENERY = {
    "nothing more": lambda ax, n: None,
    "title and labels": lambda ax, n: ax.set(title="Two\nlines", xlabel=r"$\frac{a}{b}$"),
    "grid over a band": lambda ax, n: (ax.grid(), ax.axvspan(0, 3 * n, color="0.8")),
    "grid on top": lambda ax, n: (ax.grid(), ax.set_axisbelow(False)),
    "legend over the curve": lambda ax, n: ax.legend(loc="center", shadow=True),
    "legend that dodges": lambda ax, n: (ax.plot([0, 10], [19 * (n % 2) + 0.5] * 2), ax.legend()),
    "legend outside": lambda ax, n: ax.legend(loc="upper left", bbox_to_anchor=(1, 1)),
    "more and more curves": lambda ax, n: ax.plot(X, np.outer(X, range(n))),
    "log scale": lambda ax, n: ax.set(ylim=(1, 20), yscale="log"),
    "equal aspect": lambda ax, n: ax.set_aspect("equal"),
    "twin": lambda ax, n: ax.twinx().set_ylim(0, 5),
    "arrow": lambda ax, n: ax.annotate("here", (2, 2), (5, 15), arrowprops={"arrowstyle": "->"}),
    "hatched bars": lambda ax, n: ax.bar([2, 4], [n, 2 * n], hatch="//"),
    "scatter and field": lambda ax, n: (ax.scatter(X, X + n, c=X), ax.quiver(X, X, X, n * X)),
    "image": lambda ax, n: ax.imshow(np.eye(n + 1), aspect="auto"),
    "outlined words": lambda ax, n: ax.text(1, 9, "hi", path_effects=[patheffects.withStroke()]),
    "mark on the frame": lambda ax, n: ax.plot(n, 0, "kx", clip_on=False, in_layout=False),
    "placed by hand": lambda ax, n: ax.set_position((0.3, 0.3, 0.5, 0.5)),
}
NEW_SCENERY = {
    "automatic limits": lambda ax, n: ax.autoscale(),
    "title": lambda ax, n: ax.set_title("n\n" * n, loc="left"),
    "words outside": lambda ax, n: ax.text(10 + n, 5, "far"),
    "marker outside": lambda ax, n: ax.plot(10 + n, 5, "o", clip_on=False),
    "tick size": lambda ax, n: ax.tick_params(labelsize=6 * n),
    "one tick's colour": lambda ax, n: ax.get_xticklabels()[n].set_color("red"),
    "tick labels": lambda ax, n: ax.set_xticks([1, 2], ["a" * n, "b"]),
    "locator": lambda ax, n: ax.xaxis.set_major_locator(ticker.MultipleLocator(n)),
    "lambda formatter": lambda ax, n: ax.xaxis.set_major_formatter(lambda x, _: f"{x * n}"),
    "formatter that reads a global": own_formatter,
    "spine": lambda ax, n: ax.spines["left"].set_position(("data", n)),
    "axis off": lambda ax, n: ax.axis("off" if n == 2 else "on"),
    "inverted": lambda ax, n: ax.yaxis.set_inverted(n == 2),
    "colours": lambda ax, n: (ax.set_facecolor(f"0.{n}"), ax.figure.set_facecolor(f"0.{n + 5}")),
    "once only": lambda ax, n: n == 2 and ax.figure.set(facecolor="red", size_inches=(4, 2)),
    "legend's words": lambda ax, n: ax.legend([f"n = {n}"], loc="upper left"),
    "legend's colour": lambda ax, n: (ax.lines[0].set_color(f"C{n}"), ax.legend(loc="center")),
    "legend with nowhere to go": legend_with_nowhere_to_go,
    "two legends": two_legends,
    "categories": lambda ax, n: ax.bar(["a", "b" * (n + 1)], [1, 2]),
    "dates": lambda ax, n: (ax.clear(), ax.plot(DAYS[n : n + len(X)], X)),
    "aspect by limits": lambda ax, n: (ax.autoscale(), ax.set_aspect(1, adjustable="datalim")),
    "colour bar": lambda ax, n: ax.figure.colorbar(ax.scatter(X, X, c=X * n)),
    "inset": lambda ax, n: ax.inset_axes((0.5, 0.5, 0.3, 0.3)).plot([0, n]),
    "figure's title": lambda ax, n: ax.figure.suptitle("above"),
    "other layout": lambda ax, n: ax.figure.set_layout_engine("tight"),
    "other axes": new_axes,
}


def explorer_for(extra):
    def draw(ax, n=1):
        ax.plot(X, n * X / 2 + np.sin(X), label="curve")
        ax.set(xlim=(0, 10), ylim=(0, 20))
        extra(ax, n)

    return lv.explore_plot(draw, n=(1, 3, 1))


@pytest.mark.parametrize("name", SAME_SCENERY)
def test_scenery_is_drawn_once_and_the_picture_is_as_if_fresh(name, monkeypatch):
    panel = explorer_for(SAME_SCENERY[name])
    with monkeypatch.context() as patch:
        patch.setattr(Axis, "draw", lambda *_: pytest.fail("the ticks were drawn again"))
        panel.sliders["n"].value = 2
    assert_fresh(panel)


@pytest.mark.parametrize("name", NEW_SCENERY)
def test_a_change_of_scenery_shows_and_then_goes(name):
    panel = explorer_for(NEW_SCENERY[name])
    first = pixels(panel)
    panel.sliders["n"].value = 2
    assert_fresh(panel)
    panel.sliders["n"].value = 1
    assert np.array_equal(pixels(panel), first)


def test_a_change_of_style_shows():
    panel = explorer_for(SAME_SCENERY["nothing more"])
    with matplotlib.rc_context({"axes.unicode_minus": False, "text.hinting": "no_hinting"}):
        panel.sliders["n"].value = 2
        assert_fresh(panel)


def test_the_figure_can_be_saved_at_another_size(tmp_path):
    panel = explorer_for(SAME_SCENERY["title and labels"])
    panel.figure.set_size_inches(3, 3)
    panel.figure.savefig(tmp_path / "first.png", dpi=50)
    panel.sliders["n"].value = 2
    assert_fresh(panel)
    panel.figure.savefig(tmp_path / "second.svg")
    assert "lines" in (tmp_path / "second.svg").read_text(encoding="utf-8")
