import json
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import solve_ivp

import lvlib as lv
from tests.strategies import classic_models, models, starts

CASES = json.loads((Path(__file__).parents[1] / "data/reference.json").read_text(encoding="utf-8"))
CLASSIC = lv.LotkaVolterra()
QUOTA = lv.Harvested(quota=2)
ENRICHED = lv.RosenzweigMacArthur(capacity=150, handling_time=0.2)


def states(run):
    return np.column_stack([run.prey, run.predator])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference(case):
    model, start = getattr(lv, case["model"])(**case["parameters"]), case["start"]
    np.testing.assert_allclose(states(lv.simulate(model, start, t=case["t"])), case["states"], 1e-8)
    if "period" in case:
        assert model.period(start) == pytest.approx(case["period"], rel=1e-9)
        late = states(lv.simulate(model, start, t=[10_000]))[0]
        np.testing.assert_allclose(late, case["state_at_t_10000"], rtol=1e-6)
    extinct_at = lv.simulate(model, start, t_end=53).prey_extinct_at
    expected = case.get("prey_extinct_at")
    assert extinct_at == (pytest.approx(expected, rel=1e-9) if expected else None)


@given(models, starts)
def test_agrees_with_another_solver(model, start):
    run = lv.simulate(model, start, t_end=10)
    assert (states(run) >= 0).all()
    end = 10 if run.prey_extinct_at is None else 0.9 * run.prey_extinct_at

    def slopes(t, logs):
        z = np.exp(np.clip(logs, -300, 50))
        return model.rhs(t, z) / z

    logs = solve_ivp(slopes, (0, end), np.log(start), "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    ours = states(lv.simulate(model, start, t=[end]))[0]
    np.testing.assert_allclose(ours, np.exp(logs), rtol=1e-8, atol=1e-300)


@given(classic_models, starts)
def test_invariant_holds_along_a_run(model, start):
    run = lv.simulate(model, start, t_end=20)
    alive = (run.prey > 1e-300) & (run.predator > 1e-300)
    values = model.invariant(run.prey[alive], run.predator[alive])
    np.testing.assert_allclose(values, model.invariant(*start), rtol=1e-8, atol=1e-8)


def test_one_species_alone():
    t = np.array([0, 1, 10, 400])
    prey_only = lv.simulate(CLASSIC, (50, 0), t=t)
    np.testing.assert_allclose(states(prey_only), np.c_[50 * np.exp(t), 0 * t], rtol=1e-9)
    predators_only = lv.simulate(ENRICHED, (0, 5), t=t)
    np.testing.assert_allclose(
        states(predators_only), np.c_[0 * t, 5 * np.exp(-1.5 * t)], rtol=1e-9
    )
    assert (prey_only.prey_extinct_at, predators_only.prey_extinct_at) == (None, 0)
    logistic = lv.simulate(lv.Logistic(capacity=100), (1, 0), t=t)
    np.testing.assert_allclose(logistic.prey, 100 / (1 + 99 * np.exp(-t)), rtol=1e-9)
    assert not states(lv.simulate(QUOTA, (0, 0), t=t)).any()


@pytest.mark.parametrize("model", [CLASSIC, QUOTA, ENRICHED, lv.Logistic(capacity=100)])
def test_an_equilibrium_stays_put_even_if_unstable(model):
    for point in model.equilibria():
        start = point.prey, point.predator
        np.testing.assert_allclose(states(lv.simulate(model, start, t=[1e4]))[0], start, 1e-12)


def test_next_to_the_equilibrium_the_cycle_is_a_cosine():
    t = np.linspace(0, 50, 11)
    run = lv.simulate(CLASSIC, (20 + 1e-5, 10), t=t)
    np.testing.assert_allclose(run.prey - 20, 1e-5 * np.cos(1.5**0.5 * t), atol=1e-9)


@pytest.mark.parametrize("t", [[30], [22, 23, 30], np.linspace(0, 30, 301)])
def test_under_a_quota_prey_stop_at_zero_and_predators_starve(t):
    def gone(t, z):
        return z[0]

    gone.terminal = True
    other = solve_ivp(QUOTA.rhs, (0, 30), (25, 5), "DOP853", events=gone, rtol=1e-13, atol=1e-13)
    run = lv.simulate(QUOTA, (25, 5), t=t)
    assert run.prey_extinct_at == pytest.approx(other.t[-1], rel=1e-9)
    after = run.t > other.t[-1]
    assert not run.prey[after].any()
    starving = other.y[1, -1] * np.exp(-1.5 * (run.t[after] - other.t[-1]))
    np.testing.assert_allclose(run.predator[after], starving, rtol=1e-8)


def test_quota_without_predators():
    assert lv.simulate(QUOTA, (1, 0), t_end=5).prey_extinct_at == pytest.approx(math.log(2))


def test_students_models_with_immigration_or_seasons():
    @dataclass(frozen=True, kw_only=True)
    class Arrivals(lv.Model):
        def rhs(self, t, z):
            return 3 - z[0], math.sin(t) * z[1]

    run = lv.simulate(Arrivals(), (0, 1), t=[2])
    assert states(run)[0] == pytest.approx([3 - 3 * math.exp(-2), math.exp(1 - math.cos(2))])
    assert run.prey_extinct_at is None
    assert lv.simulate(Arrivals(), (3, 1), t=[math.pi]).predator == pytest.approx(math.exp(2))


def test_start_holds_at_time_zero_and_times_may_repeat():
    for model in (CLASSIC, QUOTA):
        run = lv.simulate(model, (25, 5), t=[0, 0, 1e-200, 1, 1])
        assert states(run)[:2].tolist() == [[25, 5], [25, 5]] and run.prey[3] == run.prey[4]
        assert states(lv.simulate(model, (25, 5), t=[0])).tolist() == [[25, 5]]


def test_long_or_spiky_runs_get_enough_points_to_look_smooth():
    assert len(lv.simulate(CLASSIC, (25, 5), t_end=53).t) == 1061
    for start, t_end in [((25, 5), 1000), ((1000, 1), 100)]:
        prey = lv.simulate(CLASSIC, start, t_end=t_end).prey
        assert np.abs(np.diff(prey)).max() < 0.15 * prey.max()


@pytest.mark.parametrize(
    ("model", "start", "times", "message"),
    [
        (lv.LotkaVolterra, (25, 5), {"t_end": 1}, "needs a model"),
        (CLASSIC, (25, -5), {"t_end": 1}, "predators in start cannot be negative"),
        (CLASSIC, (math.nan, 5), {"t_end": 1}, "finite"),
        (CLASSIC, 25, {"t_end": 1}, "two numbers"),
        (CLASSIC, (1, 2, 3), {"t_end": 1}, "two numbers"),
        (CLASSIC, (25, 5), {}, "one of t_end or t"),
        (CLASSIC, (25, 5), {"t_end": 1, "t": [1]}, "one of t_end or t"),
        (CLASSIC, (25, 5), {"t_end": 0}, "greater than zero"),
        (CLASSIC, (25, 5), {"t_end": [0, 53]}, "must be a number"),
        (CLASSIC, (25, 5), {"t": 53}, "list of times"),
        (CLASSIC, (25, 5), {"t": []}, "list of times"),
        (CLASSIC, (25, 5), {"t": ["1"]}, "list of times"),
        (CLASSIC, (25, 5), {"t": [2, 1]}, "increasing"),
        (CLASSIC, (25, 5), {"t": [-1, 1]}, "negative"),
        (CLASSIC, (25, 5), {"t": [math.inf]}, "finite"),
        (CLASSIC, (25, 0), {"t_end": 1000}, "too large for a float"),
        (QUOTA, (25, 0), {"t_end": 1000}, "too large for a float"),
        (lv.LotkaVolterra(predation=0), (25, 5), {"t_end": 50}, "too large for a float"),
        (CLASSIC, (25, 5), {"t_end": 1e12}, "limit of 1,000,000 cycles"),
        (ENRICHED, (25, 5), {"t_end": 1e9}, "limit of 1,500,000 evaluations"),
        (lv.LotkaVolterra(prey_birth=1e300), (25, 5), {"t_end": 1}, "too extreme"),
    ],
)
def test_bad_input_gets_a_plain_error(model, start, times, message):
    with pytest.raises((ValueError, TypeError), match=message):
        lv.simulate(model, start, **times)
