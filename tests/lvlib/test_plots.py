import matplotlib.pyplot as plt
import numpy as np
import pytest

import lvlib as lv

MODEL = lv.LotkaVolterra()
RUN = lv.simulate(MODEL, (25, 5), t_end=12)
LAYERS = [lv.plot_field, lv.plot_nullclines, lv.plot_equilibria, lv.plot_contours]


@pytest.mark.parametrize(
    ("plot", "subject"),
    [(lv.plot_time_series, RUN), (lv.plot_phase, RUN), *((layer, MODEL) for layer in LAYERS)],
)
def test_plots_take_and_return_labelled_axes_and_leave_settings_alone(plot, subject):
    ax = plt.subplots()[1]
    before = dict(plt.rcParams)
    assert plot(subject, ax=ax) is ax
    assert ax.has_data() and ax.get_xlabel() and ax.get_ylabel()
    plot(subject).figure.canvas.draw()
    assert dict(plt.rcParams) == before
    with pytest.raises(TypeError, match="need"):
        plot([1, 2, 3])


def test_species_differ_without_colour():
    prey, predator = lv.plot_time_series(RUN, species=("deer", "tigers")).lines
    assert prey.get_linestyle() != predator.get_linestyle()
    assert (prey.get_label(), predator.get_label()) == ("deer", "tigers")
    np.testing.assert_array_equal(predator.get_ydata(), RUN.predator)


def test_arrows_follow_the_flow():
    arrows = lv.plot_phase(RUN).texts
    assert arrows
    for arrow in arrows:
        assert np.dot(np.subtract(arrow.xy, arrow.xyann), MODEL.rhs(0, arrow.xy)) > 0
    field = lv.plot_field(MODEL).collections[0]
    rates = MODEL.rhs(0, (field.X, field.Y))
    np.testing.assert_allclose(np.arctan2(field.V, field.U), np.arctan2(rates[1], rates[0]))


def test_a_run_at_rest_has_no_arrows():
    assert not lv.plot_phase(lv.simulate(MODEL, (20, 10), t_end=10)).texts


def test_a_later_and_larger_orbit_still_fits():
    large = lv.simulate(MODEL, (40, 2), t_end=10)
    ax = lv.plot_phase(large, ax=lv.plot_phase(RUN))
    assert ax.get_xlim()[0] == 0 and ax.get_xlim()[1] > large.prey.max()


def test_a_family_has_a_colour_and_a_label_for_each_orbit():
    ax = lv.plot_phase(*(lv.simulate(MODEL, (20, y), t_end=8) for y in (2, 4, 6)))
    handles, labels = ax.get_legend_handles_labels()
    assert labels == ["from (20, 2)", "from (20, 4)", "from (20, 6)"]
    assert len({tuple(handle.get_color()) for handle in handles}) == 3


def test_contours_are_level_sets_of_the_invariant():
    contours = lv.plot_contours(MODEL).collections[0]
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        np.testing.assert_allclose(MODEL.invariant(*path.vertices.T), level, atol=0.01)
