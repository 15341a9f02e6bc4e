"""Lesson 7's thresholds and claims, each from lvlib and from a calculation that does without it."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import lvlib as lv
from tests.lessons.thresholds import faulty_function, lesson_explorer, readout_at

A, B, C, D, TAU = 1, 0.1, 0.075, 1.5, 0.2
NODE_TO_SPIRAL = (120 + math.sqrt(120**2 + 4 * 6 * 400)) / 12
PUBLISHED = {"a": 0.5, "b": 5, "c": 2.5, "tau": 3}

NUMERIC_KEYS = {"lynx_on_a_poorer_island": lambda: A / B * (1 - D / (C * 50))}


def equations(capacity, *, a=A, b=B, c=C, d=D, tau=TAU):
    def rhs(t, z):
        x, y = z
        catch = b * x / (1 + b * tau * x)
        return np.array([a * x * (1 - x / capacity) - catch * y, (c / b * catch - d) * y])

    return rhs


def balance(capacity, **rates):
    """The state with both species at rest, by searching the equations."""
    rhs = equations(capacity, **rates)
    x = brentq(lambda x: rhs(0, (x, 1))[1], 1e-9, 1e4, xtol=1e-15)
    return np.array([x, brentq(lambda y: rhs(0, (x, y))[0], -1e4, 1e4, xtol=1e-15)])


def jacobian(capacity, **rates):
    """By complex steps, which are exact to rounding."""
    rhs, z = equations(capacity, **rates), balance(capacity, **rates)
    return np.column_stack([rhs(0, z + 1e-20j * step).imag / 1e-20 for step in np.eye(2)])


def solve(rhs, start, t_end, **options):
    return solve_ivp(rhs, (0, t_end), start, "DOP853", rtol=1e-10, atol=1e-14, **options)


def enriched(capacity, tau=TAU):
    return lv.RosenzweigMacArthur(capacity=capacity, handling_time=tau)


def published(d):
    rates = {"prey_birth": 0.5, "predation": 5, "predator_growth": 2.5, "predator_death": d}
    return lv.RosenzweigMacArthur(**rates, capacity=0.1, handling_time=3)


def last(model):
    return model.equilibria()[-1]


def switch(is_past, low, high):
    """Where a yes-or-no property changes."""
    return brentq(lambda value: 1 if is_past(value) else -1, low, high, xtol=1e-10)


def hares(capacity, since, start=(25, 5)):
    return lv.simulate(enriched(capacity), start, t=np.linspace(since, since + 30, 3001)).prey


def test_hares_alone_follow_the_logistic_curve_and_climb_fastest_at_half_the_capacity():
    for start in (150, 40, 2):
        run = lv.simulate(lv.Logistic(capacity=100), (start, 0), t_end=10)
        assert run.prey == approx(100 / (1 + (100 / start - 1) * np.exp(-run.t)))
        assert run.prey[-1] == approx(100, abs=0.5)
    assert run.prey[np.argmax(np.gradient(run.prey))] == approx(50, abs=0.3)


@pytest.mark.parametrize("capacity", [21, 50, 100, 500])
def test_logistic_equilibrium_trace_and_determinant(capacity):
    point, matrix = last(lv.Logistic(capacity=capacity)), jacobian(capacity, tau=0)
    wanted = 20, 10 * (1 - 20 / capacity)
    assert (point.prey, point.predator) == approx(wanted)
    assert balance(capacity, tau=0) == approx(wanted)
    wanted = -20 / capacity, 1.5 * (1 - 20 / capacity)
    assert (point.eigenvalues.sum(), point.eigenvalues.prod()) == approx(wanted)
    assert (np.trace(matrix), np.linalg.det(matrix)) == approx(wanted)


def test_lynx_need_a_capacity_of_20():
    assert switch(lambda k: last(lv.Logistic(capacity=k)).predator > 0, 10, 30) == approx(20)
    assert brentq(lambda k: balance(k, tau=0)[1], 10, 30) == approx(20)
    for capacity, end in [(12, (12, 0)), (16, (16, 0)), (19, (19, 0)), (21, (20, 10 / 21))]:
        run = lv.simulate(lv.Logistic(capacity=capacity), (25, 5), t=[400])
        assert (run.prey[0], run.predator[0]) == approx(end, abs=1e-6)
        assert solve(equations(capacity, tau=0), (25, 5), 400).y[:, -1] == approx(end, abs=1e-6)


def test_oscillation_begins_at_22_91():
    def discriminant(capacity):
        matrix = jacobian(capacity, tau=0)
        return np.trace(matrix) ** 2 - 4 * np.linalg.det(matrix)

    assert round(NODE_TO_SPIRAL, 2) == 22.91
    assert brentq(discriminant, 21, 30) == approx(NODE_TO_SPIRAL)
    found = switch(lambda k: last(lv.Logistic(capacity=k)).kind == "stable spiral", 21, 30)
    assert found == approx(NODE_TO_SPIRAL)


def test_full_lynx_need_33_33_hares():
    for capacity in (40, 100, 200):
        assert last(enriched(capacity)).prey == approx(100 / 3)
        assert balance(capacity)[0] == approx(100 / 3)
    assert switch(lambda k: last(enriched(k)).predator > 0, 20, 50) == approx(100 / 3)


def test_hopf_point_is_at_116_67_where_the_hump_tops_the_equilibrium():
    assert brentq(lambda k: np.trace(jacobian(k)), 100, 150) == approx(350 / 3)
    assert switch(lambda k: last(enriched(k)).kind != "stable spiral", 100, 150) == approx(350 / 3)
    hump = enriched(350 / 3).nullclines(prey_max=80, predator_max=20)[0][0]
    assert hump[np.argmax(hump[:, 1]), 0] == approx(100 / 3, abs=1)


def test_logistic_explorer_can_reach_each_side_of_each_threshold():
    explorer = lesson_explorer("07_limits", 0)
    assert "1.3 lynx (stable spiral)" in readout_at(explorer, capacity=23)
    assert "1.27 lynx (stable node)" in readout_at(explorer, capacity=22.9)
    assert "20 hares and 0.0498 lynx (stable node)" in readout_at(explorer, capacity=20.1)
    assert "no equilibrium with both" in readout_at(explorer, capacity=20)
    assert "16 hares and 0 lynx (stable node)" in readout_at(explorer, capacity=16)


def test_starts_inside_and_outside_end_on_one_loop():
    explorer = lesson_explorer("07_limits", 1)

    def last_peak(hares, lynx):
        readout_at(explorer, start_prey=hares, start_predator=lynx)
        return explorer.run.prey[explorer.run.t > 105].max()

    for start in [(36, 12), (120, 40), (1, 1), (150, 60)]:
        assert last_peak(*start) == pytest.approx(105, abs=1)
    assert last_peak(33, 13) < 100


def test_enrichment_explorer_can_reach_each_side_of_each_threshold():
    explorer = lesson_explorer("07_limits", 2)
    assert "33 hares and 0 lynx" in readout_at(explorer, capacity=33)
    assert "33.3 hares and 0.327 lynx" in readout_at(explorer, capacity=34)
    assert "(stable spiral)" in readout_at(explorer, capacity=116)
    assert "(unstable spiral)" in readout_at(explorer, capacity=117)
    assert "(stable spiral)" in readout_at(explorer, capacity=200, handling_time=0)


def test_thresholds_for_a_handling_time_of_0_3():
    assert (balance(100, tau=0.3)[0], last(enriched(100, tau=0.3)).prey) == approx((50, 50))
    assert brentq(lambda k: np.trace(jacobian(k, tau=0.3)), 100, 150) == approx(400 / 3)
    assert switch(lambda k: "un" in last(enriched(k, tau=0.3)).kind, 100, 150) == approx(400 / 3)


def test_limit_cycle_forgets_its_start():
    exact = solve(equations(150), (25, 5), 330, t_eval=np.linspace(300, 330, 3001)).y[0]
    for start in [(36, 12), (120, 4)]:
        late = hares(150, 300, start)
        assert (late.min(), late.max()) == approx((exact.min(), exact.max()), rel=1e-3)
        assert np.ptp(hares(100, 300, start)) < 0.01


def test_troughs_deepen_with_enrichment():
    assert (np.diff([hares(capacity, 500).min() for capacity in (120, 150, 175, 200)]) < 0).all()
    run = lv.simulate(enriched(200), (25, 5), t_end=150)
    assert (round(run.prey.min()), round(run.predator.min(), 1)) == (1, 0.1)


def test_bar_at_115_is_a_transient():
    assert round(np.trace(jacobian(115)) / 2, 3) == -0.003
    assert np.ptp(hares(115, 500)) > 3
    assert np.ptp(hares(115, 3000)) < 0.01


def test_published_hopf_point():
    by_hand = brentq(lambda d: np.trace(jacobian(0.1, d=d, **PUBLISHED)), 0.02, 0.05)
    by_lvlib = brentq(lambda d: last(published(d)).eigenvalues[0].real, 0.02, 0.05)
    assert (by_hand, by_lvlib) == approx((1 / 30, 1 / 30))
    assert round(by_lvlib, 3) == 0.033


def test_published_period():
    death, start = 0.0251562, (0.02, 0.1)
    level = balance(0.1, d=death, **PUBLISHED)[0]
    rhs = equations(0.1, d=death, **PUBLISHED)
    crossings = solve(rhs, start, 4000, events=lambda t, z: z[0] - level).t_events[0]
    by_hand = crossings[-1] - crossings[-3]

    run = lv.simulate(published(death), start, t=np.arange(3800, 4000, 0.01))
    rising = np.flatnonzero((run.prey[:-1] < level) & (run.prey[1:] >= level))
    times = [np.interp(level, run.prey[i : i + 2], run.t[i : i + 2]) for i in rising]
    assert times[1] - times[0] == approx(by_hand, rel=1e-7)
    # Rounding d to the published digits moves the period by up to 0.00009, and its own by 0.00005.
    assert by_hand == approx(70.1548, abs=1.4e-4)


def test_refuge_for_23_hares_removes_the_hopf_point():
    def trace(refuge, capacity=1e9):
        def prey_rate(x, y):
            return A * x * (1 - x / capacity) - B * (x - refuge) * y / (1 + B * TAU * (x - refuge))

        x = refuge + 100 / 3
        y = brentq(lambda y: prey_rate(x, y), 0, 100)
        return prey_rate(x + 1e-20j, y).imag / 1e-20

    assert trace(23) < 0 < trace(22)


def test_classmates_urchins_die_out_with_no_otters():
    rhs = faulty_function("ps07_limits", "otter_rhs")
    assert solve(rhs, (25, 0), 200, args=(A, B, C, D, 100, TAU)).y[0, -1] < 1e-6
