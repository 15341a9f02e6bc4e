"""Lesson 8's thresholds and claims, with its own models set against independent calculations."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import lvlib as lv
from tests.lessons.thresholds import definitions, faulty_function, lesson_explorer, readout_at

A, B, C, D, K = 1, 0.1, 0.075, 1.5, 100

NUMERIC_KEYS = {
    "tipping_point_of_a_quota": lambda: brentq(lambda x: A * x * (1 - x / K) - 16, 0, K / 2)
}


def fished(effort):
    return definitions("08_harvesting")["fished"](effort)


def managed(**parameters):
    return definitions("08_harvesting")["Managed"](**parameters)


def stock(start, *, t_end=40, **parameters):
    return lv.simulate(managed(**parameters), (start, 0), t_end=t_end)


def quota_equations(t, z, h):
    x, y = z
    return np.array([A * x - B * x * y - h, C * x * y - D * y])


def quota_balance(h):
    """The state with both species at rest, and its Jacobian by complex steps."""
    x = brentq(lambda x: quota_equations(0, (x, 1), h)[1], 1, 100)
    z = np.array([x, brentq(lambda y: quota_equations(0, (x, y), h)[0], -100, 100)])
    columns = [quota_equations(0, z + 1e-20j * step, h).imag / 1e-20 for step in np.eye(2)]
    return z, np.column_stack(columns)


@pytest.mark.parametrize("effort", [0, 0.1, 0.3, 0.5, 0.9])
def test_volterras_principle(effort):
    wanted = (D + effort) / C, (A - effort) / B
    point = fished(effort).equilibria()[-1]
    assert (point.prey, point.predator) == approx(wanted)
    assert point.kind == "centre"
    period = lv.LotkaVolterra(prey_birth=A - effort, predator_death=D + effort).period((25, 9))
    run = lv.simulate(fished(effort), (25, 9), t=np.linspace(0, period, 2000, endpoint=False))
    assert (run.prey.mean(), run.predator.mean()) == approx(wanted)


def test_explorer_loses_the_centre_at_an_effort_of_one():
    explorer = lesson_explorer("08_harvesting", 0)
    before, at, after = (readout_at(explorer, effort=e) for e in (0.95, 1, 1.05))
    assert "(centre)" in before
    assert "grey band is an equilibrium" in at
    assert "0 prey fish and 0 sharks (stable node)" in after


def test_spray_first_lowers_the_pest_and_then_doubles_it():
    run = lv.simulate(fished(0.5), (20, 10), t_end=20)
    assert run.prey[1] < 20 and run.prey.max() > 40
    assert round(fished(0.5).equilibria()[-1].prey, 1) == 26.7


def test_quota_must_be_below_ad_over_c():
    def has_sharks(h):
        return 1 if lv.Harvested(quota=h).equilibria()[-1].predator > 0 else -1

    limit = A * D / C
    assert limit == approx(20)
    assert brentq(has_sharks, 1, 30) == approx(limit)
    assert brentq(lambda h: quota_balance(h)[0][1], 1, 30) == approx(limit)


@pytest.mark.parametrize("h", [0.01, 0.5, 2, 17, 19.5])
def test_every_quota_is_unstable(h):
    point, (state, matrix) = lv.Harvested(quota=h).equilibria()[-1], quota_balance(h)
    assert (point.prey, point.predator) == approx(tuple(state))
    assert state == approx([D / C, (A - h * C / D) / B])
    assert (np.trace(matrix), point.eigenvalues.sum()) == approx((h / 20, h / 20))
    assert point.kind.startswith("unstable")


def test_explorer_shows_each_kind_of_equilibrium_under_a_quota():
    wanted = {
        0: "(centre)",
        0.5: "(unstable spiral)",
        17: "(unstable spiral)",
        17.5: "(unstable node)",
        19.5: "(unstable node)",
        20: "no equilibrium with both",
    }
    explorer = lesson_explorer("08_harvesting", 1)
    for quota, words in wanted.items():
        assert words in readout_at(explorer, quota=quota)
    assert np.linalg.eigvals(quota_balance(17)[1]).imag.all()
    assert not np.linalg.eigvals(quota_balance(17.5)[1]).imag.any()


def test_half_the_quota_lasts_about_twice_as_long():
    def gone(t, z, h):
        return z[0]

    gone.terminal = True
    times, accuracy = [], {"rtol": 1e-10, "atol": 1e-14}
    for h in (4, 2, 1, 0.5, 0.25):
        exact = solve_ivp(
            quota_equations, (0, 200), (25, 5), "DOP853", events=gone, args=(h,), **accuracy
        ).t_events[0][0]
        run = lv.simulate(lv.Harvested(quota=h), (25, 5), t_end=200)
        assert run.prey_extinct_at == approx(exact)
        times.append(exact)
    assert round(times[1], 3) == 22.274
    assert np.divide(times[1:], times[:-1]) == approx(2, abs=0.15)


def test_two_rules_agree_in_a_calm_sea_and_differ_after_a_shock():
    assert stock(60, quota=24).prey == approx(60)
    assert stock(60, effort=0.4).prey == approx(60)
    assert stock(35, effort=0.4).prey[-1] == approx(60)
    exact = quad(lambda x: 1 / (24 - A * x * (1 - x / K)), 0, 35)[0]
    assert stock(35, quota=24).prey_extinct_at == approx(exact)


def test_tipping_point_of_a_quota_of_24():
    ends = [round(stock(start, quota=24).prey[-1]) for start in (39, 40, 41)]
    assert ends == [0, 40, 60]


@pytest.mark.parametrize("h", [9, 16, 24])
def test_both_branches_of_the_fold(h):
    for sign, returns in [(1, True), (-1, False)]:
        x = K / 2 * (1 + sign * math.sqrt(1 - 4 * h / (A * K)))
        model = managed(quota=h)
        assert model.rhs(0, (x, 0))[0] == approx(0, abs=1e-12)
        assert (model.jacobian((x, 0))[0, 0] < 0) == returns


def test_maximum_sustainable_yield_is_a_cliff_for_a_quota_only():
    at_the_limit = stock(80, quota=25)
    assert at_the_limit.prey == approx(50 + 1 / (1 / 30 + at_the_limit.t / 100))
    assert stock(80, quota=26).prey_extinct_at == approx(10 * (math.atan(3) + math.atan(5)))
    for effort, end in [(0.5, 50), (0.6, 40), (0.95, 5), (1.05, 0)]:
        assert stock(80, effort=effort, t_end=500).prey[-1] == approx(end, abs=1e-6)


def test_four_rules_for_another_stock():
    other = {"prey_birth": 0.5, "capacity": 400, "t_end": 200}
    assert stock(200, quota=40, **other).prey[-1] == approx(200 + math.sqrt(8000))
    assert stock(100, quota=40, **other).prey_extinct_at is not None
    assert stock(400, quota=60, **other).prey_extinct_at is not None
    assert stock(0.01, effort=0.3, **other).prey[-1] == approx(160)
    assert 0 < stock(400, effort=0.6, **other).prey[-1] < 1e-6


def test_catch_peaks_as_the_sharks_disappear():
    efforts = np.linspace(0, 1, 11)
    runs = [lv.simulate(managed(effort=e), (25, 5), t=[1000]) for e in efforts]
    prey, sharks = np.array([(run.prey[0], run.predator[0]) for run in runs]).T
    # At a threshold the approach is slow, so these are within plotting accuracy only.
    assert prey == approx(np.minimum(D / C, K * (1 - efforts / A)), abs=0.1)
    assert sharks == approx(np.maximum(A * (1 - D / C / K) - efforts, 0) / B, abs=0.01)
    catch = efforts * prey
    assert (efforts[catch.argmax()], catch.max()) == approx((0.8, 16), abs=0.02)


def test_problem_sets_quota_limit_of_4_separates_fading_swings_from_growing_ones():
    for quota, fades in [(3.5, True), (4.5, False)]:
        sharks = (A * (1 - 20 / K) - quota / 20) / B
        run = lv.simulate(managed(quota=quota), (20.5, sharks), t=np.linspace(100, 110, 201))
        assert (np.ptp(run.prey) < 1) == fades


def test_advisers_function_reports_a_collapse_at_time_zero():
    assert faulty_function("ps08_harvesting", "collapse_time")(80, 1, 100, 0.5) == 0
