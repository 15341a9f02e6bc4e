"""What lesson 1 and its problem set say, where no cell prints it."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.signal import find_peaks

import lvlib as lv

USUAL = 1, 0.1, 0.075, 1.5
MEADOW = 0.15, 0.03, 0.01, 0.1


def rhs(t, z, a, b, c, d):
    x, y = z
    return a * x - b * x * y, c * x * y - d * y


def solve(start, rates=USUAL, t_end=30):
    t = np.linspace(0, t_end, 6001)
    return t, *solve_ivp(rhs, (0, t_end), start, t_eval=t, args=rates, rtol=1e-9, atol=1e-12).y


def peak_times(t, values):
    return t[find_peaks(values)[0]]


NUMERIC_KEYS = {
    "prey_change_among_many_predators": lambda: rhs(0, (30, 16), *USUAL)[0],
    "time_for_hungry_foxes_to_halve": lambda: brentq(lambda t: math.exp(-0.1 * t) - 0.5, 0, 50),
}


def test_scenarios_are_as_the_text_describes():
    default, meadow = lv.scenario("course default"), lv.scenario("rabbits and foxes")
    assert (default.model.rates, default.start) == (USUAL, (25, 5))
    assert (meadow.model.rates, meadow.start) == (MEADOW, (50, 10))


def test_lynx_peak_after_hares():
    record = lv.dataset("hare and lynx")
    assert list(record.t[find_peaks(record.prey, prominence=10)[0]]) == [1903, 1913]
    assert list(record.t[find_peaks(record.predator, prominence=10)[0]]) == [1904, 1915]


def test_gains_and_losses_at_the_start():
    # With the other rates at zero, one term of each equation is left.
    assert lv.LotkaVolterra(predation=0, predator_death=0).rhs(0, (25, 5)) == pytest.approx(
        [25, 9.375]
    )
    assert lv.LotkaVolterra(prey_birth=0, predator_growth=0).rhs(0, (25, 5)) == pytest.approx(
        [-12.5, -7.5]
    )


def test_four_phases_come_in_the_order_of_the_quiz():
    t, x, y = solve((25, 5), t_end=5.2)
    signs = np.sign(rhs(t, (x, y), *USUAL)).T
    phases = signs[np.r_[True, np.diff(signs, axis=0).any(axis=1)]]
    assert phases[:4].tolist() == [[1, 1], [-1, 1], [-1, -1], [1, -1]]


@pytest.mark.parametrize(("death", "period"), [(1.5, 5.3), (3, 3.8)])
def test_shorter_lived_predators_speed_the_cycle(death, period):
    t, x, _ = solve((25, 5), (*USUAL[:3], death))
    assert np.diff(peak_times(t, x)).mean() == pytest.approx(period, abs=0.05)


@pytest.mark.parametrize(("predators", "peak"), [(5, 33.3), (30, 51.5)])
def test_more_predators_at_the_start_raise_the_preys_peaks(predators, peak):
    assert round(solve((25, predators))[1].max(), 1) == peak


def test_the_predators_peak_about_a_year_after_the_prey():
    t, x, y = solve((25, 5), t_end=5.2)
    assert t[y.argmax()] - t[x.argmax()] == pytest.approx(1, abs=0.05)


def test_sliders_reach_the_flat_state():
    explorer = lv.explore(lv.LotkaVolterra(), start=(25, 5), t_end=30)
    assert explorer.sliders["start_predator"].max >= 30
    assert explorer.sliders["predator_death"].max >= 3
    explorer.sliders["start_prey"].value, explorer.sliders["start_predator"].value = 20, 10
    assert "Nothing changes" in explorer.readout.value


def test_rabbits_double_until_they_outweigh_the_earth():
    t, x, _ = solve((50, 0), MEADOW, 360)
    assert np.interp(100, x, t) == pytest.approx(4.6, abs=0.05)
    rabbit_kg, earth_kg = 1, 5.97e24
    assert x[-1] * rabbit_kg > 1e25 > earth_kg


def test_meadow_recovers_from_a_fifth_of_a_rabbit():
    t, x, y = solve((50, 10), MEADOW, 360)
    assert x.min() == pytest.approx(0.2, abs=0.02) and y.min() < 0.5
    assert np.diff(peak_times(t, x)).mean() == pytest.approx(72.9981, abs=0.03)


def test_catch_peaks_between_the_prey_and_the_predators():
    t, x, y = solve((25, 5))
    assert peak_times(t, x)[0] < peak_times(t, x * y)[0] < peak_times(t, y)[0]
