"""The numbers and claims in lesson 4, from a solver that does not fold time and from V."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import lvlib as lv

A, B, C, D = 1, 0.1, 0.075, 1.5

NUMERIC_KEYS = {"lag_from_two_indices": lambda: 0.02 * 190 - 0.02 * 130}


def rhs(t, z):
    x, y = z
    return [A * x - B * x * y, C * x * y - D * y]


def solve(start, t_end=15):
    """Its events are the turning points of the deer, and then those of the tigers."""
    turns = [lambda t, z: z[1] - A / B, lambda t, z: z[0] - D / C]
    return solve_ivp(
        rhs, (0, t_end), start, "DOP853", dense_output=True, events=turns, rtol=1e-11, atol=1e-12
    )


def height(x, y):
    return C * x - D * np.log(x) + B * y - A * np.log(y)


def deer_peak(x, y):
    return brentq(lambda peak: height(peak, A / B) - height(x, y), D / C, 500)


@pytest.fixture(scope="module")
def reserve():
    return solve((10, 5))


def test_the_scenario_is_the_one_described():
    chitwan = lv.scenario("deer and tigers")
    assert (chitwan.model.rates, chitwan.start, chitwan.t_end) == ((A, B, C, D), (10, 5), 15)
    assert chitwan.model.predator_growth / chitwan.model.predation == pytest.approx(0.75)


def test_turning_points_and_lag(reserve):
    deer, tigers = reserve.t_events
    period = deer[2] - deer[0]
    assert period == pytest.approx(5.47972, abs=5e-6)
    assert np.round([tigers[0], deer[0], tigers[1]], 1).tolist() == [1.1, 2.5, 3.4]
    assert tigers[2:4] == pytest.approx([6.582, 8.865], abs=5e-4)
    assert (tigers[1] - deer[0]) / period == pytest.approx(1 / 6, abs=0.005)
    assert reserve.sol(2.5)[1] == pytest.approx(10, abs=0.5)
    assert reserve.sol([1.1, 3.4])[0] == pytest.approx(20, abs=0.5)


def test_small_cycles_lag_by_a_quarter():
    deer, tigers = solve((19.99, 9.99)).t_events
    assert (tigers[1] - deer[0]) / (deer[2] - deer[0]) == pytest.approx(0.25, abs=1e-3)


def test_the_loop_is_anticlockwise_and_slowest_at_the_lower_left(reserve):
    x, y = reserve.sol(np.linspace(0, 5.48, 500))
    dx, dy = rhs(0, (x, y))
    assert ((x - 20) * dy - (y - 10) * dx > 0).all()
    speed = np.hypot(dx, dy)
    assert x[speed.argmin()] < 20 and y[speed.argmin()] < 10
    assert x[speed.argmax()] > 20 and y[speed.argmax()] > 10


def test_bigger_booms_come_nearer_to_zero():
    lows = [solve((x, 10)).y.min(axis=1) for x in (24, 30, 38, 48, 60)]
    assert (np.diff(lows, axis=0) < 0).all()
    assert height(10, 5) == pytest.approx(-3.81, abs=0.005)


@pytest.mark.parametrize(
    ("year", "number", "peak"), [(6.582, 0, 40.60), (6.582, 5, 23.53), (8.865, 5, 48.03)]
)
def test_a_release_moves_the_peaks_but_not_the_mean(reserve, year, number, peak):
    start = reserve.sol(year) + (0, number)
    assert deer_peak(*start) == pytest.approx(peak, abs=0.005)
    after = solve(start, 20)
    cycle = np.linspace(*after.t_events[0][[0, 2]], 1000, endpoint=False)
    assert after.sol(cycle)[0].mean() == pytest.approx(20, abs=1e-6)


def test_what_the_release_sliders_show(reserve):
    x, y = reserve.sol(np.arange(5.5, 11.05, 0.1))
    calmer = height(x, y + 5) < height(x, y)
    assert calmer[y < 7].all() and not calmer[y >= 10].any()
    x, y = reserve.sol(6.6)
    assert (round(x), round(y)) == (20, 3)
    peaks = [deer_peak(x, y + number) for number in range(16)]
    assert np.argmin(peaks) == 7 and peaks[15] > peaks[2]


def test_adding_and_removing_five_tigers_by_hand():
    assert (round(deer_peak(20, 3)), round(deer_peak(20, 8))) == (41, 24)
    x, y = solve((20, 3)).sol(np.linspace(0, 5.5, 2000))
    x, y = x[y > 6], y[y > 6]
    best = height(x, y - 5).argmin()
    assert x[best] == pytest.approx(20, abs=0.2) and 23 < y[best] < 24
    assert deer_peak(x[best], y[best] - 5) == pytest.approx(33, abs=1)


def test_when_to_move_deer_out_or_in(reserve):
    x, y = reserve.sol(np.linspace(0, 5.48, 2000))
    assert height(x - 5, y).argmin() == x.argmax()
    assert height(x + 5, y).argmin() == x.argmin()
    assert height(x - 5, y)[y.argmax()] > height(10, 5)


def test_the_arrow_in_the_quiz_points_right_and_down():
    other = lv.LotkaVolterra(predation=1 / 8, predator_growth=1.5 / 50)
    assert np.sign(other.rhs(0, (30, 5))).tolist() == [1, -1]
