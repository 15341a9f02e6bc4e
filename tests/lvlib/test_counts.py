import numpy as np
import pytest

import lvlib as lv

GOOD = {"t": [0, 1, 2], "prey": [30, 47.5, None], "predator": [4, 0, 10]}


def test_lists_become_float_arrays_with_nan_for_gaps():
    counts = lv.Counts(**GOOD, columns=["year", "hares", "lynx"])
    assert counts.t.dtype == counts.predator.dtype == np.float64
    np.testing.assert_array_equal(counts.prey, [30, 47.5, np.nan])
    assert counts.columns == ("year", "hares", "lynx")


def test_arrays_are_copied_and_masked_counts_are_missing():
    t = np.arange(3.0)
    counts = lv.Counts(t=t, prey=np.ma.masked_less([1, -999, 3], 0), predator=range(3))
    t[0] = 99
    assert counts.t[0] == 0
    np.testing.assert_array_equal(counts.prey, [1, np.nan, 3])


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"t": [0, 1]}, ValueError, "2, 3 and 3 values"),
        ({"t": []}, ValueError, "empty"),
        ({"t": [0, 2, 1]}, ValueError, "1 follows 2"),
        ({"t": [0, 1, 1]}, ValueError, "1 follows 1"),
        ({"t": [0, None, 2]}, ValueError, "only counts can be missing"),
        ({"t": np.arange(3).astype("m8[D]")}, TypeError, "list of numbers"),
        ({"prey": [1, -999, 3]}, ValueError, "prey holds -999"),
        ({"predator": [1, np.inf, 3]}, ValueError, "predator holds inf"),
        ({"prey": [1, "2", 3]}, TypeError, "holds '2'"),
        ({"prey": [[1], [2], [3]]}, TypeError, "list of numbers"),
        ({"prey": 3}, TypeError, "not int"),
        ({"columns": ("a", "b")}, ValueError, "three names"),
        ({"columns": "abc"}, TypeError, "strings"),
    ],
)
def test_bad_values_are_refused(change, error, message):
    with pytest.raises(error, match=message):
        lv.Counts(**GOOD | change)


def test_repr_names_the_columns_and_gives_the_notes():
    counts = lv.Counts(**GOOD, columns=("year", "hares", "lynx"), notes=("Sorted.",))
    assert repr(counts).splitlines() == [
        "Counts at 3 times",
        '  time:     "year", 0 to 2',
        '  prey:     "hares", 30 to 47.5, 1 missing',
        '  predator: "lynx", 0 to 10',
        "Sorted.",
    ]


def test_html_keeps_names_and_notes_as_text():
    page = lv.Counts(**GOOD, columns=("t", "<b>a", "b"), notes=("<script>",))._repr_html_()
    assert "&lt;b&gt;a" in page and "&lt;script&gt;" in page
    assert "<b>" not in page and "<script>" not in page


def test_a_species_that_was_never_counted_must_be_declared():
    counts = lv.Counts(t=[1, 2], prey=None, predator=[3, 8])
    np.testing.assert_array_equal(counts.prey, [np.nan, np.nan])
    assert '"prey", not counted' in repr(counts)
    assert [line.get_label() for line in counts.plot().lines] == ["predators"]
    with pytest.raises(TypeError, match="prey"):
        lv.Counts(t=[1, 2], predator=[3, 8])


def test_plot_marks_each_count_under_its_name():
    ax = lv.Counts(**GOOD, columns=("year", "hares", "lynx")).plot()
    hares, lynx = ax.lines
    assert hares.get_xydata().tolist() == [[0, 30], [1, 47.5]]
    assert lynx.get_xydata().tolist() == [[0, 4], [1, 0], [2, 10]]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["hares", "lynx"]
    assert (ax.get_xlabel(), ax.get_yscale()) == ("year", "linear")
    assert lv.Counts(**GOOD).plot(ax=ax) is ax


def test_plot_keeps_a_rare_species_and_its_zeros_in_view():
    ax = lv.Counts(**GOOD | {"prey": [900, 2400, 500]}, columns=("t", r"$\oops$", "b")).plot()
    ax.figure.canvas.draw()  # a name that was taken for mathematics would fail here
    low, high = ax.transData.transform([(0, 0), (0, 10)])[:, 1]
    assert high - low > 0.2 * ax.bbox.height and ax.get_ylim()[0] <= 0
