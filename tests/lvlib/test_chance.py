"""`gillespie` against exact distributions, and against the equations for large populations."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import sparse, stats
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import expm_multiply

from lvlib.chance import gillespie
from lvlib.models import Logistic, LotkaVolterra
from lvlib.numerics import progress, random_events

MODEL = LotkaVolterra()


def assert_drawn_from(sample, probabilities):
    """A chi-squared test of whole numbers, with the rare values pooled."""
    observed = np.bincount(sample.astype(int), minlength=len(probabilities))
    expected = len(sample) * np.pad(probabilities, (0, len(observed) - len(probabilities)))
    common = expected > 10
    observed, expected = observed[common], expected[common]
    rest = len(sample) - observed.sum(), len(sample) - expected.sum()
    statistic = ((observed - expected) ** 2 / expected).sum()
    statistic += (rest[0] - rest[1]) ** 2 / max(rest[1], 1)
    assert stats.chi2.sf(statistic, common.sum()) > 1e-4


def master_equation(model, start, time, limit):
    """The exact chance of each (x, y), when a run stays where it is on reaching the limit."""
    a, b, c, d = model.rates
    size = limit + 1
    flow = sparse.lil_array((size**2, size**2))
    for x, y in np.ndindex(limit, limit):
        for rate, dx, dy in [(a * x, 1, 0), (b * x * y, -1, 0), (c * x * y, 0, 1), (d * y, 0, -1)]:
            if rate:
                flow[(x + dx) * size + y + dy, x * size + y] += rate
                flow[x * size + y, x * size + y] -= rate
    first = np.zeros((size, size))
    first[start] = 1
    return expm_multiply(flow.tocsc() * time, first.ravel()).reshape(size, size)


@pytest.mark.parametrize("few_runs", [0, 10**9], ids=["together", "singly"])
@pytest.mark.parametrize(
    ("model", "start", "limit"),
    [
        (MODEL, (25, 5), 60),
        (LotkaVolterra(predation=0.3, predator_growth=0.2, predator_death=0.4), (6, 3), 14),
    ],
)
def test_runs_follow_the_master_equation(monkeypatch, few_runs, model, start, limit):
    monkeypatch.setattr(random_events, "FEW_RUNS", few_runs)
    t = [0.3, 1.5, 4]
    runs = gillespie(model, start, t=t, runs=8000, seed=1, limit=limit)
    for i, time in enumerate(t):
        exact = master_equation(model, start, time, limit)
        going = exact[:limit, :limit]
        stopped = runs.stopped_at <= time
        for counts, chances in [(runs.prey, going.sum(axis=1)), (runs.predator, going.sum(axis=0))]:
            sample = np.where(stopped, limit, counts[:, i])
            assert_drawn_from(sample, np.append(chances, 1 - going.sum()))
        for times, share in [
            (runs.prey_extinct_at, exact[0].sum()),
            (runs.predator_extinct_at, exact[:, 0].sum()),
        ]:
            assert_drawn_from(times <= time, [1 - share, share])


def test_prey_alone_have_the_exact_moments():
    t = np.array([0.1, 1, 2.5])
    prey = gillespie(LotkaVolterra(prey_birth=0.8), (10, 0), t=t, runs=40_000, seed=2).prey
    growth = np.exp(0.8 * t)
    variance = 10 * growth * (growth - 1)
    assert (abs(prey.mean(axis=0) - 10 * growth) < 4 * np.sqrt(variance / 40_000)).all()
    assert prey.var(axis=0) == pytest.approx(variance, rel=0.04)
    assert_drawn_from(prey[:, 1] - 10, stats.nbinom.pmf(np.arange(200), 10, 1 / growth[1]))
    # A run remembers where it was: later counts grow from earlier ones.
    covariance = np.cov(prey[:, 1], prey[:, 2])[0, 1]
    assert covariance == pytest.approx(variance[1] * growth[2] / growth[1], rel=0.04)


def test_predators_alone_are_binomial_and_die_out_on_time():
    t = [0.2, 1, 2, 100]
    runs = gillespie(MODEL, (0, 30), t=t, runs=20_000, seed=3)
    for i, time in enumerate(t[:3]):
        assert_drawn_from(runs.predator[:, i], stats.binom.pmf(range(31), 30, np.exp(-1.5 * time)))
    last_death = stats.kstest(runs.predator_extinct_at, lambda s: (1 - np.exp(-1.5 * s)) ** 30)
    assert last_death.pvalue > 1e-4
    assert (runs.prey_extinct_at == 0).all()
    assert (runs.prey == 0).all()


def test_an_explosion_stops_on_time_however_far_off_the_end_is():
    runs = gillespie(MODEL, (5, 0), t=[0, 1e6], runs=5000, seed=4)
    waits = 1 / np.arange(5, 1_000_000)  # the mean wait for each birth
    error = math.sqrt((waits**2).sum() / 5000)
    assert runs.stopped_at.mean() == pytest.approx(waits.sum(), abs=4 * error)


def test_large_populations_follow_the_equations():
    model = LotkaVolterra(predation=0.1 / 400, predator_growth=0.075 / 400)
    t = np.linspace(0, 3, 13)
    runs = gillespie(model, (10_000, 2000), t=t, runs=30, seed=5)
    exact = solve_ivp(model.rhs, (0, 3), (10_000, 2000), t_eval=t, rtol=1e-9).y
    assert runs.prey.mean(axis=0) == pytest.approx(exact[0], rel=0.02)
    assert runs.predator.mean(axis=0) == pytest.approx(exact[1], rel=0.02)


def test_both_ways_of_taking_events_agree():
    rng = np.random.default_rng(6)
    state = np.array([[25.0, 1, 0, 3, 0], [5, 9, 2, 0, 0], [0, 1, 2, 3, 4]])
    draws = rng.random((300, 5)), rng.standard_exponential((300, 5))
    together = random_events.events_together(MODEL.rates, state, *draws)
    assert together == pytest.approx(
        random_events.events_singly(MODEL.rates, state, *draws), rel=1e-12
    )


@pytest.mark.parametrize("limit", [40, 1_000_000])
@pytest.mark.parametrize("count", [3, 2100])
def test_counts_agree_with_the_recorded_endings(limit, count):
    runs = gillespie(MODEL, (25, 5), t=np.linspace(0, 25, 201), runs=count, seed=7, limit=limit)
    stopped = runs.t >= runs.stopped_at[:, None]
    for counts, extinct_at, first in [
        (runs.prey, runs.prey_extinct_at, 25),
        (runs.predator, runs.predator_extinct_at, 5),
    ]:
        gone = runs.t >= extinct_at[:, None]
        assert counts.shape == (count, 201)
        assert (counts[:, 0] == first).all()
        assert np.array_equal(counts == 0, gone)
        assert np.array_equal(np.isnan(counts), stopped & ~gone)
        assert np.array_equal(np.isfinite(extinct_at), gone[:, -1])
        known = counts[np.isfinite(counts)]
        assert np.array_equal(known, known.round().clip(0, limit - 1))
    assert np.array_equal(runs.stopped, stopped[:, -1])


def test_the_repr_tells_of_stopped_runs():
    assert repr(gillespie(MODEL, (5, 0), t_end=50, runs=3, seed=1)) == (
        "<3 runs to t = 50; the prey died out in 0, the predators in 3; "
        "3 stopped at the limit of 1,000,000 animals (later counts are NaN)>"
    )
    assert "stopped" not in repr(gillespie(MODEL, (0, 5), t_end=50, seed=1))


def test_a_seed_repeats_its_runs():
    def prey(seed):
        return gillespie(MODEL, (25, 5), t_end=2, runs=40, seed=seed).prey

    assert np.array_equal(prey(1), prey(1))
    assert np.array_equal(prey(1), prey(np.random.default_rng(1)))
    assert not np.array_equal(prey(1), prey(2))
    assert not np.array_equal(prey(None), prey(None))


@pytest.mark.parametrize("count", [1, 50])
@pytest.mark.parametrize("start", [(4, 3), (4, 0), (0, 3), (0, 0)])
def test_with_no_rates_or_no_time_nothing_changes(start, count):
    still = LotkaVolterra(prey_birth=0, predation=0, predator_growth=0, predator_death=0)
    for model, t in [(still, [0, 1, 1, 9]), (MODEL, [0])]:
        runs = gillespie(model, start, t=t, runs=count, seed=1)
        assert (runs.prey == start[0]).all()
        assert (runs.predator == start[1]).all()


def test_only_long_work_shows_progress_and_never_on_stderr(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 1000)
    gillespie(MODEL, (25, 5), t_end=5, seed=1)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    gillespie(MODEL, (25, 5), t_end=5, seed=1)
    out, err = capsys.readouterr()
    assert "Simulating" in out
    assert err == ""


@pytest.mark.parametrize("name", ["MAX_EVENTS", "MAX_EVENTS_IN_A_RUN"])
def test_too_much_work_is_refused(monkeypatch, name):
    monkeypatch.setattr(random_events, name, 1234)
    with pytest.raises(ValueError, match="1,234"):
        gillespie(
            LotkaVolterra(predation=1e-3, predator_growth=1e-3), (1500, 1000), t_end=9, seed=1
        )


@dataclass(frozen=True, kw_only=True)
class Changed(LotkaVolterra):
    def rhs(self, t, z):
        return -np.asarray(z)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"model": Changed()}, TypeError, "not Changed"),
        ({"model": Logistic(capacity=50)}, TypeError, "not Logistic"),
        ({"model": LotkaVolterra}, TypeError, "needs a model"),
        ({"model": LotkaVolterra(predation=1e308)}, ValueError, "predation"),
        ({"start": (25.5, 5)}, ValueError, "prey in start must be a whole number"),
        ({"start": (25, -5)}, ValueError, "negative"),
        ({"start": (1e6, 5)}, ValueError, "larger limit"),
        ({"t": [1]}, TypeError, "one of t_end or t"),
        ({"t_end": None, "t": [2, 1]}, ValueError, "increasing"),
        ({"runs": 0}, ValueError, "runs"),
        ({"runs": 2.5}, ValueError, "runs"),
        ({"runs": 10**6}, ValueError, "fewer runs"),
        ({"seed": -1}, ValueError, "seed"),
        ({"seed": "one"}, TypeError, "seed"),
        ({"limit": 1e13}, ValueError, "at most"),
    ],
)
def test_bad_input_is_explained(change, error, words):
    with pytest.raises(error, match=words):
        gillespie(**{"model": MODEL, "start": (25, 5), "t_end": 1, **change})
