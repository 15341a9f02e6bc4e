import gc
import io
import re
import sys

import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

import lvlib as lv
from lvlib.course.scenarios import SCENARIOS
from tests.driving import assert_fresh, assert_sound, drive, ends, move

MODEL = lv.LotkaVolterra()


@pytest.mark.parametrize(
    ("model", "start", "t_end"),
    [
        *((s.model, s.start, s.t_end) for s in SCENARIOS.values()),
        (lv.Logistic(capacity=100), (25, 5), 53),
        (lv.Harvested(quota=2), (25, 5), 53),
        (lv.RosenzweigMacArthur(capacity=150, handling_time=0.2), (25, 5), 53),
    ],
    ids=lambda value: type(value).__name__ if isinstance(value, lv.Model) else "",
)
def test_every_corner_of_the_usual_sliders(model, start, t_end):
    explorer = lv.explore(model, start, t_end=t_end)
    assert list(explorer.sliders) == [*model.parameters, "start_prey", "start_predator"]
    drive(explorer, compare=False)  # the lessons' explorers are compared


def test_sliders_start_on_a_step_so_that_the_browser_does_not_move_them():
    model = lv.LotkaVolterra(prey_birth=0.54016, predation=2.7165e-5)
    for slider in lv.explore(model, (34602, 5844.5)).sliders.values():
        steps = (slider.value - slider.min) / slider.step
        assert steps == pytest.approx(round(steps), abs=1e-6)


def test_readout_follows_the_sliders():
    explorer = lv.explore(MODEL, sliders=["predator_death", "start_predator"])
    assert "20 prey and 10 predators (centre). Period: 5.298" in explorer.readout.value
    explorer.sliders["predator_death"].value = 3
    assert "40 prey and 10 predators" in explorer.readout.value
    assert "gone at time 22.3" in lv.explore(lv.Harvested(quota=2)).readout.value
    assert "no period" in lv.explore(MODEL, (20, 10)).readout.value


def test_readout_shows_a_threshold_being_crossed():
    explorer = lv.explore(lv.Logistic(capacity=30), sliders={"capacity": (10, 40, 1)})
    for capacity, words in [(19, "0 predators (stable node)"), (22, "node"), (23, "stable spiral")]:
        explorer.sliders["capacity"].value = capacity
        assert words in explorer.readout.value


def test_axes_hold_still_for_a_small_move():
    explorer = lv.explore(MODEL)
    before = explorer.figure.axes[1].viewLim.bounds
    explorer.sliders["start_prey"].value = 27
    assert explorer.figure.axes[1].viewLim.bounds == before


def test_the_picture_is_a_png_of_the_figure():
    explorer = lv.explore(MODEL)
    decoded = np.asarray(Image.open(io.BytesIO(explorer.picture.value)).convert("RGB"))
    np.testing.assert_array_equal(
        decoded, np.asarray(explorer.figure.canvas.buffer_rgba())[..., :3]
    )


def test_data_give_the_sum_of_squares_at_the_known_optimum():
    best = lv.LotkaVolterra(
        prey_birth=0.54016, predation=0.027165, predator_growth=0.023695, predator_death=0.79639
    )
    explorer = lv.explore(best, (34.602, 5.8445), data=lv.dataset("hare and lynx"))
    assert "logs: 2.02 " in explorer.readout.value
    no_lynx = lv.explore(best, (34.602, 0), data=lv.dataset("hare and lynx"))
    assert "cannot fit" in no_lynx.readout.value


def test_an_overflow_is_explained_and_the_next_move_recovers():
    explorer = lv.explore(MODEL, t_end=800)
    explorer.sliders["start_predator"].value = 0
    assert "too large for a float" in explorer.readout.value
    explorer.sliders["start_predator"].value = 5
    assert "Period: 5.298" in explorer.readout.value


def test_a_thousand_moves_keep_nothing():
    explorer = lv.explore(MODEL)

    def blocks_after(moves):
        for i in range(moves):
            move(explorer, {"start_prey": 20 + i % 10, "start_predator": 5 if i % 100 else 0.5})
        gc.collect()
        return sys.getallocatedblocks()

    warm = blocks_after(200)
    assert blocks_after(1000) - warm < 1000  # even one object kept for each move would fail


def test_static_form_has_the_picture_and_names_stay_text():
    bundle = lv.explore(MODEL, species=("<b>mice", "owls"))._repr_mimebundle_()
    assert "data:image/png;base64," in bundle["text/html"] and "<b>mice" not in bundle["text/html"]


def test_mistakes_in_the_call_are_named():
    with pytest.raises(ValueError, match='Did you mean "predation"'):
        lv.explore(MODEL, sliders=["predaton"])
    with pytest.raises(ValueError, match="outside its range"):
        lv.explore(MODEL, sliders={"predation": (1, 2)})


def test_explore_plot_draws_a_students_function():
    def draw(left, right, power=2, points=10):
        """Powers."""
        for ax in (left, right):
            ax.plot(np.arange(points) ** power)
            ax.set(xlabel="n", ylabel="power of n")
        return f"{1 / (power - 3):.1f} <"

    panel = lv.explore_plot(draw, power=(1, 4, 1), points=[10, 20])
    assert (repr(panel), panel.readout.value) == ("<Powers>", "-1.0 &lt;")
    panel.sliders["power"].value = 3
    assert "ZeroDivisionError" in panel.readout.value
    panel.reset_button.click()
    drive(panel)
    with pytest.raises(TypeError, match="no argument called size"):
        lv.explore_plot(draw, size=(1, 2))


def click(explorer, prey, predator):
    """As the browser reports it: the button goes down, and comes up."""
    for held in (True, False):
        explorer._overlay.pointer = {"place": [prey, predator], "held": held}
    assert explorer.problem is None
    return explorer.run.prey[0], explorer.run.predator[0]


def test_a_click_snaps_to_the_sliders_and_stretches_only_a_guessed_range():
    explorer = lv.explore(MODEL, sliders={"start_prey": None, "start_predator": (2, 12, 0.1)})
    assert click(explorer, 30.4, 7.33) == (30, 7.3) == tuple(explorer.values.values())
    assert click(explorer, 120.2, 50) == (120, 12)
    assert click(explorer, 0, 0) == (1, 2)
    listed = lv.explore(MODEL, sliders={"start_prey": [10, 25, 40], "start_predator": (1, 9, 1)})
    assert click(listed, 36, 2.2) == (40, 2)
    listed._overlay.presses = [-1, 3]
    assert listed.values == {"start_prey": 25, "start_predator": 5}


def test_a_start_with_no_sliders_moves_too_and_the_readout_says_where():
    explorer = lv.explore(MODEL, sliders=["predation"])
    assert click(explorer, 40, 2) == (40, 2)
    assert "Period: 6.069" in explorer.readout.value
    assert "Start: 40 prey and 2 predators" in explorer.readout.value
    explorer.reset_button.click()
    assert explorer.run.prey[0] == 25 and "Start" not in explorer.readout.value


def test_pins_stay_in_view_with_their_settings_until_they_are_cleared():
    explorer = lv.explore(MODEL, (70, 2))
    first = explorer.picture.value
    explorer.pin_button.click()
    explorer.pin_button.click()  # the same run is pinned once
    move(explorer, {"start_prey": 22, "start_predator": 10})
    assert_sound(explorer)
    assert_fresh(explorer)
    assert "Pin 1: prey at start = 70, predators at start = 2." in explorer.readout.value
    assert [text.get_text() for text in explorer.figure.axes[1].texts] == ["1"]
    for prey in range(24, 36, 2):
        explorer.pin_button.click()
        explorer.sliders["start_prey"].value = prey
    assert [text.get_text() for text in explorer.figure.axes[1].texts] == list("34567")
    explorer.clear_button.click()
    assert "Pin" not in explorer.readout.value and explorer.values["start_prey"] == 34
    explorer.pin_button.click()
    explorer.reset_button.click()
    assert explorer.picture.value == first


def test_the_time_unit_is_on_the_axis_and_in_the_readout():
    explorer = lv.explore(MODEL, time_unit="months")
    assert explorer.figure.axes[0].get_xlabel() == "time (months)"
    assert "Period: 5.298 months" in explorer.readout.value


def competition(t, z, r=1.0, alpha=1.5, beta=1.5):
    reds, greys = z
    return r * reds * (1 - (reds + alpha * greys) / 100), greys * (1 - (greys + beta * reds) / 100)


def epidemic(t, z, beta=0.00219, gamma=0.443):
    well, ill = z
    return -beta * well * ill, beta * well * ill - gamma * ill


def seasons(t, z, growth=-0.5, swing=0.0):
    voles, owls = z
    return voles * (1 + swing * np.sin(t) - 0.1 * owls - 0.01 * voles), owls * (growth + voles / 50)


@pytest.mark.parametrize(
    ("rhs", "start", "words"),
    [
        (competition, (5, 3), "100 reds and 0 greys (stable node); 40 reds and 40 greys (saddle)"),
        (epidemic, (762, 1), "grey band is an equilibrium. At the end: 19.3 well"),
        (seasons, (25, 5), "changes with time"),
    ],
)
def test_a_students_function_has_its_own_sliders_and_names(rhs, start, words):
    model = lv.model_from(rhs)
    explorer = lv.explore(model, start, t_end=40)
    assert list(explorer.sliders) == [*model.parameters, "start_prey", "start_predator"]
    assert words in explorer.readout.value
    shown = [explorer.static_html().split('">')[1], explorer.label]
    shown += [text.get_text() for text in explorer.figure.findobj(Text)]
    assert not re.search("prey|predator", " ".join(shown))
    for name, value in model.parameters.items():
        slider = explorer.sliders[name]
        assert slider.min < value < slider.max and slider.step <= (abs(value) or 1) / 10
        for end in ends(slider):
            move(explorer, model.parameters | {name: end})
            assert_sound(explorer)


@pytest.mark.parametrize(
    ("b", "c", "names"), [(-1, 1, "prey and predators"), (-1, -1, "x and y"), (1, 1, "x and y")]
)
def test_unnamed_species_are_prey_and_predators_only_if_they_might_be(b, c, names):
    def rhs(t, z):
        return z[0] * (1 - 2 * z[0] + b * z[1]), z[1] * (1 - 2 * z[1] + c * z[0])

    assert lv.explore(lv.model_from(rhs), (1, 0)).label.endswith(f"of {names}")


def test_a_record_of_one_species_takes_the_models_name_for_the_other():
    counts = lv.Counts(t=[0, 3, 6], prey=None, predator=[1, 26, 298])
    explorer = lv.explore(lv.model_from(epidemic), (762, 1), data=counts, sliders=["start_ill"])
    assert explorer.label.endswith("well and ill") and list(explorer.values) == ["start_predator"]
    assert_sound(explorer)


def test_without_anywidget_the_sliders_and_pin_work_and_a_sentence_says_what_to_do(monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    monkeypatch.delitem(sys.modules, "lvlib.widgets.scripted", raising=False)
    explorer = lv.explore(MODEL)
    explorer.pin_button.click()
    explorer.sliders["predator_death"].value = 3
    assert all(words in explorer.readout.value for words in ("40 prey", "Pin 1", "while online"))


def test_a_run_that_dies_out_before_the_last_count_says_so():
    counts = lv.Counts(t=[0, 30], prey=[25, 20], predator=[5, 5])
    explorer = lv.explore(lv.Harvested(quota=2), t_end=30, data=counts)  # gone at t = 22.274
    assert "none of a species at a time when some were counted" in explorer.readout.value
