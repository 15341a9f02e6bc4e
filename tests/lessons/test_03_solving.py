"""What lesson 3 says about its solvers, held against the mathematics and the lesson's own code."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.signal import find_peaks

import lvlib as lv
from tools.refresh import ROOT, read

NUMERIC_KEYS = {
    "euler_second_step": lambda: 26.25 * (1 + 0.1 * (1 - 0.1 * 5.1875)),
    "steps_for_smaller_error": lambda: 50 * math.sqrt(1 / 0.01),
}
MODEL, START = lv.LotkaVolterra(), (25, 5)


@pytest.fixture(scope="module")
def lesson():
    """The names that the lesson defines."""
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    names = {}
    for cell in read(ROOT / "notebooks" / "03_solving.ipynb").cells:
        if cell.cell_type == "code":
            exec(cell.source.removesuffix("plt.show()"), names)
    return names


def exact(name, t):
    scenario = lv.scenario(name)
    run = lv.simulate(scenario.model, scenario.start, t=t)
    return np.array([run.prey, run.predator])


def test_first_step_by_hand(lesson):
    assert lesson["euler_step"](0, np.array(START), 0.1, MODEL.rates) == approx([26.25, 5.1875])


def test_euler_goes_negative_once_the_lynx_pass_110(lesson):
    t, (x, y) = lesson["march"](lesson["euler_step"], START, 30.6, 0.1, MODEL.rates)
    assert t[-1] == approx(30.6) and round(x[-1]) == -5
    assert x[:-1].min() > 0 and y.min() > 0
    for height in (x, -x):
        turns = height[find_peaks(height)[0]]
        assert len(turns) >= 4 and (np.diff(turns) > 0).all(), "bigger booms, deeper crashes"
    assert y[:-2].max() < (1 + 1 / 0.1) / 0.1 < y[-2] and round(y[-2]) == 115
    assert (np.diff(MODEL.invariant(x[:-1], y[:-1])) > 0).all(), "each step ends on a larger orbit"


@pytest.mark.parametrize(
    ("step", "years", "excess"),
    [(0.02, 15, 3.01), (0.01, 15, 1.42), (0.005, 15, 0.69), (0.002, 5, 0.02), (0.002, 15, 0.27)],
)
def test_step_slider(lesson, step, years, excess):
    readout = lesson["draw_euler"](Figure().subplots(), step, years)
    assert readout.startswith(f"{round(years / step)} steps") and f" {excess} too" in readout


def test_orders_of_convergence(lesson):
    assert lesson["reference"] == approx(exact("course default", [5])[:, 0], rel=1e-10)
    euler, rk4 = np.array(lesson["euler_errors"]), np.array(lesson["rk4_errors"])
    assert euler[:-1] / euler[1:] == approx(2, rel=0.02)
    assert rk4[:-1] / rk4[1:] == approx(16, rel=0.02)
    assert 4 / lesson["steps"][0] == approx(0.5 / lesson["steps"][-1]), "half as many calls"
    assert euler[-1] / rk4[0] == approx(10_000, rel=0.05)


def test_output_times_change_neither_work_nor_answer(lesson):
    draw = lesson["draw_outputs"]
    assert len({draw(Figure().subplots(), points) for points in (11, 30, 65, 200, 1000)}) == 1


def test_eleven_points_hide_the_ten_cycles(lesson):
    ax = Figure().subplots()
    lesson["draw_outputs"](ax, 11)
    assert MODEL.period(START) == approx(5.3, abs=0.005)
    assert np.ptp(ax.lines[0].get_ydata()) < 0.1 * np.ptp(lesson["true_orbit"].prey)


def test_default_run_is_a_fifth_wrong_where_the_predators_rise_late(lesson):
    t, default = lesson["times"], lesson["default"].y
    truth = exact("hundreds of animals", t)
    assert lesson["tight"].y == approx(truth, rel=1e-9)
    errors = default / truth - 1
    species, worst = np.unravel_index(np.abs(errors).argmax(), errors.shape)
    assert errors[species, worst] == approx(-0.2, abs=0.01)
    assert species == 1 and t[worst] > 45 and truth[1, worst + 1] > truth[1, worst]
    assert np.array_equal(default, lesson["solve_hundreds"](rtol=1e-3, atol=1e-6).y)


def test_tight_tolerances_can_stride_over_a_week_and_max_step_cannot():
    def hunted(t, z):
        return np.subtract(MODEL.rhs(t, z), [10 * z[0] * (3 < t < 3 + 1 / 52), 0])

    def prey(**options):
        return solve_ivp(hunted, (0, 3 + 1 / 4), (20, 10), rtol=1e-12, **options).y[0, -1]

    assert prey() == approx(20) and prey(max_step=0.01) < 18


def test_usual_recipe_gives_six_or_seven_digits_not_eight(lesson):
    result = lesson["solve_hundreds"](rtol=1e-8, atol=1e-10)
    assert 1e-7 < np.abs(result.y / exact("hundreds of animals", result.t) - 1).max() < 5e-7
    assert result.nfev < 2000


@pytest.mark.parametrize(("name", "t_end"), [("course default", 53), ("hundreds of animals", 50)])
def test_quiz_on_ways_to_more_accuracy(name, t_end):
    scenario = lv.scenario(name)

    def error(**changes):
        options = {"rtol": 1e-4, "atol": 1e-6, **changes}
        prey = solve_ivp(scenario.model.rhs, (0, t_end), scenario.start, **options).y[0, -1]
        return abs(prey - exact(name, [t_end])[0, 0])

    assert max(error(rtol=1e-7, atol=1e-9), error(max_step=0.01)) < error() / 100
    assert error(rtol=1e-2, atol=1e-4) > error()
    assert error(t_eval=np.linspace(0, t_end, 5000)) == approx(error())
    assert error(dense_output=True) == approx(error())


def test_peaks_in_the_written_question_fall_only_with_loose_tolerances():
    def fall(**tolerances):
        t = np.linspace(0, 200, 20_001)
        prey = solve_ivp(MODEL.rhs, (0, 200), START, t_eval=t, **tolerances).y[0]
        return 1 - prey[t > 194].max() / prey[t < 6].max()

    assert fall() > 0.02 and abs(fall(rtol=1e-8, atol=1e-10)) < 1e-4
