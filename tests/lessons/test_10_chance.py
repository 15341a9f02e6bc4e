"""The numbers and claims in lesson 10, its questions and its problem set."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.stats import binom, nbinom

import lvlib as lv
from lvlib.course import distributions
from lvlib.course.exercises import all_exercises
from tools.refresh import ROOT, read

NUMERIC_KEYS = {
    "chance_that_a_predator_dies_next": lambda: 1.5 * 4 / (10 + (0.1 + 0.075) * 10 * 4 + 1.5 * 4),
    "runs_for_a_narrower_margin": lambda: 200 * (0.06 / 0.02) ** 2,
}


@pytest.fixture(scope="module")
def one_run():
    cells = read(ROOT / "notebooks" / "10_chance.ipynb").cells
    names = {"np": np}
    exec(next(cell.source for cell in cells if "def one_run" in cell.source), names)
    return names["one_run"]


def reserve(area):
    larger = lv.LotkaVolterra(predation=0.1 / area, predator_growth=0.075 / area)
    return larger, (25 * area, 5 * area)


def risk(area, years, runs):
    result = lv.gillespie(*reserve(area), t=[years], runs=runs, seed=2)
    return np.mean((result.prey_extinct_at <= years) | (result.predator_extinct_at <= years))


def test_first_event():
    assert round(25 / 54.375, 2) == 0.46 and round(365 / 54.375) == 7


def test_lessons_loop_matches_an_exact_race(one_run):
    # With no births, both prey must be eaten before the one predator dies.
    model = lv.LotkaVolterra(prey_birth=0, predation=1, predator_growth=0, predator_death=1)
    rng = np.random.default_rng(0)
    ends = np.array([one_run(model, (2, 1), 100, rng)[:, -1] for _ in range(3000)])
    assert np.mean(ends[:, 1] == 0) == pytest.approx(2 / 3 * 1 / 2, abs=0.035)
    assert ends[:, 0].mean() == pytest.approx(1 / 3 + 2 / 3 * 1 / 2, abs=0.045)


def test_the_two_runs_in_the_figure(one_run):
    left, right = (
        one_run(lv.LotkaVolterra(), (25, 5), 12, np.random.default_rng(seed))[:, -1]
        for seed in (5, 8)
    )
    assert round(left[0]) == 11 and left[1] > 0 and left[2] == 0
    assert right[0] < 3 and right[1] == 0 and right[2] > 0


@pytest.mark.parametrize(
    ("area", "years", "runs", "low", "high"),
    [
        (1, 5, 10_000, 1 / 3, 0.4),
        (1, 20, 1000, 0.95, 1),
        (2, 20, 1000, 0.7, 0.9),
        (4, 20, 1000, 0.35, 0.45),
        (10, 20, 600, 0.025, 0.075),
    ],
)
def test_risks_in_the_text_hold_for_another_seed(area, years, runs, low, high):
    assert low < risk(area, years, runs) <= high


@pytest.mark.parametrize(("deaths", "wanted"), [(0, 0.37), (1, 1 / 2), (2, 3 / 5)])
def test_risk_rises_with_deaths_that_the_equations_cannot_see(deaths, wanted):
    rng, runs, lost = np.random.default_rng(0), 10_000, 0
    t, x, y = np.zeros(runs), np.full(runs, 25), np.full(runs, 5)
    while t.size:
        rates = [(1 + deaths) * x, deaths * x + 0.1 * x * y, 0.075 * x * y, 1.5 * y]
        ladder = np.cumsum(rates, axis=0)
        t = t + rng.exponential(1 / ladder[-1])
        event = (rng.uniform(0, ladder[-1]) > ladder).sum(axis=0)
        x, y = x + np.array([1, -1, 0, 0])[event], y + np.array([0, 0, 1, -1])[event]
        both_alive = (x > 0) & (y > 0)
        lost += np.sum(~both_alive & (t <= 5))
        t, x, y = (values[both_alive & (t <= 5)] for values in (t, x, y))
    assert lost / runs == pytest.approx(wanted, abs=0.02)


def test_four_runs_in_five_lose_their_predators():
    runs = lv.gillespie(*reserve(1), t=[12], runs=4000, seed=2)
    assert np.mean(runs.predator == 0) == pytest.approx(0.8, abs=0.04)


def test_smooth_solution_scales_with_the_area():
    small, large = (lv.simulate(*reserve(area), t=[3, 12]) for area in (1, 10))
    np.testing.assert_allclose(large.predator, 10 * small.predator)


def test_a_hundred_times_the_animals_have_ten_times_the_scatter():
    small, large = (
        lv.gillespie(*reserve(area), t=[1.9], runs=300, seed=2).predator.std() for area in (1, 100)
    )
    assert large / small == pytest.approx(10, rel=0.25)


def test_what_the_seed_slider_shows():
    t = np.linspace(0, 12, 400)
    first, second = abs(t - 1.9) < 1, abs(t - 7.2) < 1
    all_last = closer_at_first = 0
    for seed in range(1, 21):
        all_last += lv.gillespie(*reserve(1), t=t, runs=5, seed=seed).predator[:, -1].all()
        spread = lv.gillespie(*reserve(20), t=t, runs=5, seed=seed).predator.std(axis=0)
        closer_at_first += spread[first].mean() < spread[second].mean()
    assert all_last <= 1 and closer_at_first >= 15


def test_checks_exact_chances_match_the_formulas():
    chances = distributions.later(distributions.certain(2, 9), (0.5, 0, 0, 1.5), 1)
    n = np.arange(distributions.SIZE)
    np.testing.assert_allclose(chances.sum(axis=0), binom.pmf(n, 9, np.exp(-1.5)), atol=1e-6)
    np.testing.assert_allclose(chances.sum(axis=1), nbinom.pmf(n - 2, 2, np.exp(-0.5)), atol=1e-6)
    eaten = distributions.later(distributions.certain(6, 2), (0, 0.3, 0, 0), 1)[:, 2]
    np.testing.assert_allclose(eaten, binom.pmf(n, 6, np.exp(-0.6)), atol=1e-6)
    bred = distributions.later(distributions.certain(3, 1), (0, 0, 0.2, 0), 1)[3]
    np.testing.assert_allclose(bred, nbinom.pmf(n - 1, 1, np.exp(-0.6)), atol=1e-6)


@pytest.mark.parametrize("name", ["ps10_colony", "ps10_greenhouse"])
def test_checks_lose_no_chance_off_the_edge_of_their_grid(name, monkeypatch):
    totals = []
    monkeypatch.setattr(distributions, "require_seeded", lambda *_: None)
    monkeypatch.setattr(distributions, "many_runs", lambda *_: np.zeros((1, 2)))
    monkeypatch.setattr(distributions, "compare", lambda _, exact, *__: totals.append(exact.sum()))
    exercise = all_exercises()[name]
    for case in exercise.cases:
        exercise.checker(None, *case)
    assert totals and min(totals) > 0.9995


def test_written_answers():
    assert [round(np.sqrt(p * (1 - p) / 25), 2) for p in (15 / 25, 18 / 25)] == [0.10, 0.09]

    @dataclass(frozen=True, kw_only=True)
    class Refuge(lv.Model):
        def rhs(self, t, z):
            (a, b, c, d), (x, y) = self.rates, z
            return a * x - b * max(x - 5, 0) * y, c * max(x - 5, 0) * y - d * y

    run = lv.simulate(Refuge(), (25, 5), t=[200])
    prey = 5 + 1.5 / 0.075
    assert (run.prey[0], run.predator[0]) == pytest.approx((prey, prey * 0.075 / (0.1 * 1.5)))
    runs = lv.gillespie(*reserve(1), t=[10], runs=1000, seed=2)
    prey_first = runs.prey_extinct_at < np.nan_to_num(runs.predator_extinct_at, nan=np.inf)
    assert np.mean(np.isfinite(runs.predator_extinct_at) & ~prey_first) > 0.5
