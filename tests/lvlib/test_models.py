import dataclasses
import math
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import solve_ivp

import lvlib as lv
from tests.strategies import classic_models, models, starts


@dataclass(frozen=True, kw_only=True)
class Refuge(lv.Model):
    """A student's own model: some prey can hide. `max` takes one number at a time."""

    refuge: float = 5

    def rhs(self, t, z):
        a, b, c, d = self.rates
        x, y = z
        exposed = max(x - self.refuge, 0)
        return [a * x - b * exposed * y, c * exposed * y - d * y]


def summary(model):
    return [(pytest.approx(e.prey), pytest.approx(e.predator), e.kind) for e in model.equilibria()]


def test_classic_model_by_hand():
    model = lv.LotkaVolterra()
    z = np.array([10.0, 4.0])
    np.testing.assert_allclose(model.rhs(0, z), [6, -3])
    assert z.tolist() == [10, 4]
    assert summary(model) == [(0, 0, "saddle"), (20, 10, "centre")]
    np.testing.assert_allclose(model.equilibria()[1].eigenvalues, [1.5**0.5 * 1j, -(1.5**0.5) * 1j])
    assert model.linear_period == pytest.approx(5.13020, abs=1e-5)
    assert model.invariant(1, 1) == pytest.approx(0.175)


def test_quota_makes_the_equilibrium_unstable_and_then_removes_it():
    assert summary(lv.Harvested(quota=2)) == [(2, 0, "saddle"), (20, 9, "unstable spiral")]
    assert lv.Harvested(quota=2).equilibria()[1].eigenvalues[0] == pytest.approx(
        0.05 + 1.161j, 1e-3
    )
    assert summary(lv.Harvested(quota=20)) == [(20, 0, "degenerate")]
    assert summary(lv.Harvested(quota=25)) == [(25, 0, "unstable node")]


@given(models)
def test_nothing_changes_at_an_equilibrium(model):
    for point in model.equilibria():
        np.testing.assert_allclose(model.rhs(0, (point.prey, point.predator)), 0, atol=1e-9)


@given(models, starts)
def test_jacobian_matches_a_complex_step(model, z):
    columns = [model.rhs(0, z + 1e-20j * axis).imag / 1e-20 for axis in np.eye(2)]
    np.testing.assert_allclose(model.jacobian(z), np.transpose(columns), rtol=1e-9, atol=1e-9)


@given(models)
def test_nullclines_are_where_a_rate_is_zero(model):
    for species, curves in enumerate(model.nullclines(prey_max=60, predator_max=30)):
        for x, y in np.vstack([np.empty((0, 2)), *curves]):
            around = [
                model.rhs(0, (max(x + dx, 0), max(y + dy, 0)))[species]
                for dx in (-0.75, 0, 0.75)
                for dy in (-0.375, 0, 0.375)
            ]
            assert min(around) <= 1e-9 and max(around) >= -1e-9


def test_a_sloping_nullcline_is_straight_right_up_to_the_axis():
    x, y = lv.Logistic(capacity=30).nullclines(prey_max=47, predator_max=10.05)[0][0].T
    np.testing.assert_allclose(y, 10 * (1 - x / 30), atol=1e-9)


def test_classic_nullclines_are_two_lines_and_the_axes():
    prey, predator = lv.LotkaVolterra().nullclines(prey_max=47, predator_max=23)
    np.testing.assert_allclose(prey[0][:, 1], 10)
    np.testing.assert_allclose(predator[0][:, 0], 20)
    assert prey[1].tolist() == [[0, 0], [0, 23]] and predator[1].tolist() == [[0, 0], [47, 0]]


@given(classic_models, starts)
def test_an_independent_solver_is_back_at_the_start_after_one_period(model, start):
    a, b, c, d = model.rates
    period = model.period(start)
    assert period >= model.linear_period * (1 - 1e-12)

    def slopes(t, logs):
        x, y = np.exp(np.minimum(logs, 50))
        return a - b * y, c * x - d

    end = solve_ivp(slopes, (0, period), np.log(start), "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    pace = np.abs(slopes(0, np.log(start))).max()
    np.testing.assert_allclose(end, np.log(start), rtol=0, atol=1e-9 * period * pace + 1e-11)


@pytest.mark.parametrize("offset", [0, 1e-15, 1e-9, 1e-5, 1e-3])
def test_period_next_to_the_equilibrium(offset):
    # Second-order theory: the period is longer than the linear one by E(a + d) / (12ad).
    model = lv.LotkaVolterra()
    energy = 1.5 * (offset - math.log1p(offset))
    expected = model.linear_period * (1 + energy * 2.5 / 18)
    assert model.period((20 * (1 + offset), 10)) == pytest.approx(expected, rel=1e-12)


def test_a_students_model_gets_everything_from_its_rhs():
    model = Refuge(refuge=5)
    assert summary(model) == [(0, 0, "saddle"), (25, 12.5, "stable spiral")]
    np.testing.assert_allclose(model.jacobian((25, 12.5)), [[-0.25, -2], [0.9375, 0]], atol=1e-8)
    run = lv.simulate(model, (40, 5), t=[200])
    assert (run.prey[0], run.predator[0]) == pytest.approx((25, 12.5))
    assert lv.plot_nullclines(model, ax=lv.plot_field(model)).has_data()
    explorer = lv.explore(model)
    explorer.sliders["refuge"].value = 10
    assert "30 prey and 15 predators" in explorer.readout.value


def test_a_subclass_with_new_equations_is_not_taken_for_the_classic_model():
    class Still(lv.LotkaVolterra):
        def rhs(self, t, z):
            return [-z[0], 0]

    assert lv.simulate(Still(), (1, 1), t=[1]).prey == pytest.approx(math.exp(-1))
    assert Still()._repr_latex_() is None


def test_a_forgotten_decorator_or_rhs_is_named():
    class Plain(lv.Model):
        refuge: float = 5

    with pytest.raises(TypeError, match="@dataclass"):
        Plain()
    with pytest.raises(TypeError, match="needs a method rhs"):
        lv.simulate(lv.Model(), (1, 1), t_end=1)


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, "1", None, True, 1j, [1], 10**400])
def test_bad_rates_are_named(bad):
    with pytest.raises((ValueError, TypeError), match="predation"):
        lv.LotkaVolterra(predation=bad)


def test_models_are_frozen_and_keyword_only():
    with pytest.raises(dataclasses.FrozenInstanceError):
        lv.LotkaVolterra().predation = 1
    with pytest.raises(TypeError):
        lv.LotkaVolterra(1, 0.1, 0.075, 1.5)
    with pytest.raises(ValueError, match="capacity must be greater than zero"):
        lv.Logistic(capacity=0)


def test_no_period_without_a_cycle():
    with pytest.raises(ValueError, match="both species"):
        lv.LotkaVolterra().period((0, 5))
    with pytest.raises(ValueError, match="predation = 0"):
        lv.LotkaVolterra(predation=0).period((25, 5))


def test_a_model_displays_as_its_equations():
    latex = lv.Logistic(capacity=100)._repr_latex_()
    assert r"\frac{x}{K}" in latex and "K = 100" in latex


@pytest.mark.parametrize(
    ("name", "equilibrium", "period"),
    [
        ("course default", (20, 10), 5.29784),
        ("deer and tigers", (20, 10), 5.47972),
        ("Rabbits_and_foxes", (10, 5), 72.9981),
        ("hundreds of animals", (200, 400), 15.3813),
    ],
)
def test_scenarios(name, equilibrium, period):
    scenario = lv.scenario(name)
    assert summary(scenario.model)[-1] == (*equilibrium, "centre")
    assert scenario.model.period(scenario.start) == pytest.approx(period, rel=2e-6)


def test_hare_and_lynx_record():
    record = lv.dataset("hare and lynx")
    assert record.t.tolist() == list(range(1900, 1921))
    assert (record.prey.sum(), record.predator.sum()) == pytest.approx((715.7, 423.5))
    with pytest.raises(ValueError, match='Did you mean "hare and lynx"'):
        lv.dataset("hares and lynx")
