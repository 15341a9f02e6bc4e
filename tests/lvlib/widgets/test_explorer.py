import gc
import io
import sys

import numpy as np
import pytest
from PIL import Image

import lvlib as lv
from lvlib.course.scenarios import SCENARIOS
from tests.driving import drive, move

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
    drive(explorer)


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
