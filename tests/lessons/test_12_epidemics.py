"""The numbers and claims in lesson 12, its questions and its problem set."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.integrate import odeint
from scipy.optimize import brentq, least_squares
from scipy.signal import find_peaks
from scipy.special import lambertw

import lvlib as lv
from tests.lessons.thresholds import definitions, faulty_function

BETA, GAMMA = 0.00219, 0.443
IN_BED = np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])

NUMERIC_KEYS = {
    "cases_from_the_first_case": lambda S, beta, days, **_: S / (1 / days / beta),
    "share_to_vaccinate": lambda R0, **_: brentq(lambda p: (1 - p / 100) * R0 - 1, 0, 100),
}


def run(start, t, beta=BETA, gamma=GAMMA, births=0):
    """Rows of S and I from `start` at t[0], without lvlib's solver."""

    def slopes(z, _):
        return births - beta * z[0] * z[1], z[1] * (beta * z[0] - gamma)

    return odeint(slopes, start, t, rtol=1e-10, atol=1e-12).T


def never_infected(S0):
    threshold = GAMMA / BETA
    return -threshold * lambertw(-S0 / threshold * np.exp(-(S0 + 1) / threshold)).real


def test_the_record():
    flu = lv.dataset("school influenza")
    assert flu.t.tolist() == list(range(1, 15)) and flu.predator.tolist() == IN_BED.tolist()
    assert np.isnan(flu.prey).all() and flu.columns == ("day", "susceptible", "in bed")


def test_peak_threshold_and_overshoot():
    t = np.arange(2000) / 100
    susceptible, infectious = run((762, 1), t)
    peak = infectious.argmax()
    assert (infectious[peak], t[peak], susceptible[peak]) == approx((292.4, 6.34, 202.3), abs=0.05)
    R0, escaped = BETA * 762 / GAMMA, never_infected(762)
    assert (round(R0, 2), round(100 * (1 - 1 / R0), 1), round(escaped, 1)) == (3.77, 73.5, 19.3)
    assert (round(GAMMA / BETA - escaped), round(763 - escaped)) == (183, 512 + 232)


def test_sick_bay_lowers_and_delays_the_peak():
    t = np.arange(200) / 10
    infectious = run((762, 1), t, gamma=0.893)[1]
    assert infectious.max() == approx(100, abs=2) and t[infectious.argmax()] > 7


def test_doubling_both_rates_plays_the_same_epidemic_twice_as_fast():
    t = np.arange(30)
    assert run((762, 1), t / 2, 2 * BETA, 2 * GAMMA) == approx(run((762, 1), t))


def test_no_outbreak_from_202_susceptible():
    assert [run((S0, 1), [0, 0.1])[1, -1] > 1 for S0 in (202, 222)] == [False, True]


@pytest.mark.parametrize(
    ("percent", "boys", "caught", "share"),
    [(0, 762, 743, 97), (50, 381, 291, 76), (74, 198, 16, 8)],
)
def test_vaccination_slider(percent, boys, caught, share):
    S0 = 762 * (1 - percent / 100)
    exact = S0 - never_infected(S0)
    assert (round(S0), round(exact), round(100 * exact / S0)) == (boys, caught, share)
    names = definitions("12_epidemics")
    school = lv.model_from(names["sir"], beta=BETA, gamma=GAMMA)
    names.update(beta=BETA, gamma=GAMMA, school=school, run=lv.simulate(school, (762, 1), t=[1]))
    readout = names["vaccinate"](Figure().subplots(), percent)
    assert f"Of {boys} unvaccinated boys, {caught} catch it" in readout


def test_fits_on_counts_and_on_logs_disagree():
    def fitted(scale):
        def misses(logs):
            return scale(run((762, 1), range(15), *np.exp(logs))[1, 1:]) - scale(IN_BED)

        return np.exp(least_squares(misses, np.log([0.002, 0.5])).x)

    on_counts, on_logs = fitted(np.asarray), fitted(np.log)
    assert on_counts == approx([0.0021877, 0.44345], rel=1e-4)
    assert [round(762 * beta / gamma, 1) for beta, gamma in (on_counts, on_logs)] == [3.8, 2.9]
    assert round(run((762, 1), [0, 14], *on_counts)[1, -1]) == 25


@pytest.mark.parametrize(("births", "infectious"), [(2000, 77), (1000, 77 / 2)])
def test_births_set_the_infectious_and_not_the_susceptible(births, infectious):
    settled = run((6000, 20), np.arange(120), 0.005, 26, births)[:, -1]
    assert settled == approx([5200, infectious], abs=0.1)


def test_small_waves_come_every_two_years():
    t = np.arange(2000) / 100
    peaks, _ = find_peaks(run((5200, 80), t, 0.005, 26, 2000)[1])
    assert np.diff(t[peaks]).mean() == approx(2.0, abs=0.02)


@pytest.mark.parametrize(("drop", "years_apart"), [(0.05, 1), (0.3, 2)])
def test_holidays_keep_the_waves_going(drop, years_apart):
    state, peaks = (6000, 20), []
    for _ in range(30):
        term = run(state, np.linspace(0, 0.85, 86), 0.005, 26, 2000)
        state = run(term[:, -1], [0.85, 1], 0.005 * (1 - drop), 26, 2000)[:, -1]
        peaks.append(term[1].max())
    late = np.array(peaks[-4:])
    assert np.sum(late > 0.9 * late.max()) == 4 / years_apart
    assert late[:2] == approx(late[2:], rel=0.01)
    rhs = definitions("12_epidemics")["with_holidays"]
    town = lv.model_from(rhs, births=2000, beta=0.005, gamma=26, drop=drop)
    assert lv.simulate(town, (6000, 20), t=[30]).predator[0] == approx(state[1], rel=1e-4)


def test_a_closure_saves_most_near_the_peak_and_hardly_any_at_once():
    def escapers(day):
        before = run((762, 1), [0, day])[:, -1]
        return run(run(before, [0, 5], beta=BETA / 4)[:, -1], [0, 95 - day])[0, -1]

    saved = np.array([escapers(day) for day in range(13)])
    assert saved.argmax() == 6 and round(saved[0]) == 19 and 4 * saved[0] < saved[6] < 100


def test_advisers_function_puts_nearly_the_whole_town_in_bed():
    most_infectious = faulty_function("ps12_epidemics", "most_infectious")
    for beta, gamma in [(BETA, GAMMA), (0.0001, 0.5)]:
        assert most_infectious(beta, gamma, 762, 1) == approx(763, abs=1)
