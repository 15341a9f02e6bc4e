"""`fit` from a first guess, against published values and records made by `solve_ivp`."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.optimize import curve_fit

import lvlib as lv
from benchmarks.fit_recovery import try_own_fits
from benchmarks.other_models import STORIES, competition, sir
from lvlib.fitting import any_misfit
from lvlib.fitting.downhill import downhill
from lvlib.numerics import progress
from lvlib.own_model import model_from

PELTS = lv.dataset("hare and lynx")
IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]
SCHOOL = lv.Counts(t=range(1, 15), prey=None, predator=IN_BED)
EPIDEMIC = model_from(sir, beta=0.001, gamma=0.2)
FROM_DAY_0 = {"start": (762, 1), "start_time": 0, "scale": "linear"}
RIVALS = STORIES["competition"].values


def record(rhs, start, t, noise=0, **values):
    options = {"rtol": 1e-11, "atol": 1e-11, "max_step": 0.02 if "t_on" in values else np.inf}
    run = solve_ivp(lambda t, z: rhs(t, z, **values), (0, t[-1]), start, "DOP853", t, **options)
    prey, predator = run.y * np.random.default_rng(3).lognormal(0, noise, run.y.shape)
    return lv.Counts(t=t, prey=prey, predator=predator)


@pytest.mark.parametrize(("beta", "gamma"), [(0.001, 0.2), (1, 1), (1e-5, 0.5), (0, 0)])
def test_the_school_gives_the_published_rates_from_any_guess(beta, gamma):
    result = lv.fit(SCHOOL, model=model_from(sir, beta=beta, gamma=gamma), **FROM_DAY_0)
    assert result.model.parameters == pytest.approx({"beta": 0.0021877, "gamma": 0.44345}, 2e-5)
    assert result.settled and result.start == (762, 1)


def test_the_schools_intervals_residuals_table_and_figure():
    def in_bed(t, *logs):
        return record(sir, (762, 1), t, beta=math.exp(logs[0]), gamma=math.exp(logs[1])).predator

    logs, covariance = curve_fit(in_bed, SCHOOL.t, IN_BED, np.log([0.002, 0.4]))
    margins = np.outer(np.sqrt(np.diag(covariance)), stats.t.ppf([0.025, 0.975], 12))
    result = lv.fit(SCHOOL, model=EPIDEMIC, **FROM_DAY_0)
    assert list(result.intervals.values()) == pytest.approx(np.exp(logs[:, None] + margins), 1e-3)
    assert result.residuals[1] == pytest.approx(IN_BED - in_bed(SCHOOL.t, *logs), abs=0.01)
    assert result.predict(SCHOOL.t).predator == pytest.approx(in_bed(SCHOOL.t, *logs), 1e-4)
    assert "well at start          762   given, not fitted" in repr(result)
    top, bottom = result.plot()
    assert top.get_legend_handles_labels()[1] == ["well (not counted)", "ill"]
    assert top.lines[1].get_xydata()[0].tolist() == [0, 762]
    assert bottom.get_ylabel() == "count − fit"


def test_an_instance_with_the_wrong_period_reaches_the_classic_fit():
    ours, classic = lv.fit(PELTS, model=lv.LotkaVolterra()), lv.fit(PELTS)
    assert type(ours.model) is lv.LotkaVolterra
    assert ours.sum_of_squares == pytest.approx(2.01866, abs=1e-5)
    for name, interval in classic.intervals.items():
        assert ours.intervals[name] == pytest.approx(interval, rel=1e-3)


def test_other_models_are_recovered_and_covered():
    outcomes = [outcome for story in STORIES.values() for outcome in try_own_fits(story, 2, 102)]
    assert all(outcome.found and outcome.settled and not outcome.poor for outcome in outcomes)
    assert np.mean(np.concatenate([outcome.covered for outcome in outcomes])) > 0.85


@pytest.mark.parametrize("fixed", [["K1", "K2"], {"K1": 200, "K2": 220}])
def test_fixed_values_stay_and_others_may_change_sign(fixed):
    truth = RIVALS | {"a": -0.3}
    guess = truth | {"a": 0.5, "b": 0, "r1": 2} | ({"K1": 1} if isinstance(fixed, dict) else {})
    counts = record(competition, (2, 3), np.linspace(0, 30, 20), **truth)
    result = lv.fit(counts, model=model_from(competition, **guess), fixed=fixed, start=(2, None))
    assert result.model.parameters == pytest.approx(truth, rel=1e-5)
    assert result.start == (2, pytest.approx(3, rel=1e-5))
    assert list(result.intervals) == ["r1", "a", "r2", "b", "start_predator"]
    assert result.notes == ("The fit changed the sign of a. Check that this makes sense.",)


def test_a_brief_event_is_fitted():
    def release(t, z, t_on, size):
        return z[0] * (1 - z[0] / 10), -0.2 * z[1] + (size if t_on < t < t_on + 0.04 else 0)

    counts = record(release, (1, 5), np.arange(16), t_on=7.3, size=200)
    model = model_from(release, t_on=7.3, size=50)
    result = lv.fit(counts, model=model, fixed="t_on", start=(1, 5))
    assert result.model.size == pytest.approx(200, rel=1e-4) and result.settled


@pytest.mark.parametrize("noise", [0, 0.1])
def test_parameters_that_act_only_together_or_not_at_all_are_named(noise):
    def rhs(t, z, contacts, risk, gamma, spare):
        return sir(t, z, contacts * risk, gamma)

    counts = record(sir, (762, 1), np.arange(15), noise, beta=0.002, gamma=0.4)
    result = lv.fit(counts, model=model_from(rhs, contacts=0.1, risk=0.03, gamma=0.3, spare=1))
    assert "cannot tell contacts and risk apart" in result.notes[0]
    assert "change in spare makes no difference" in result.notes[1]
    assert result.intervals["risk"] == (-math.inf, math.inf)
    assert result.intervals["gamma"] == pytest.approx((0.4, 0.4), rel=0.15)


def test_a_capacity_that_may_be_infinite_and_a_quota_that_may_be_zero():
    low, high = lv.fit(PELTS, model=lv.Logistic(capacity=100)).intervals["capacity"]
    assert (low, high) == pytest.approx(
        lv.fit(PELTS, model=lv.Logistic).intervals["capacity"], 0.02
    )
    assert high == math.inf
    assert lv.fit(PELTS, model=lv.Harvested(quota=1)).intervals["quota"][0] == 0


def test_zeros_count_on_the_linear_scale_only():
    counts = lv.Counts(t=range(1, 17), prey=None, predator=[*IN_BED, 0, 0])
    linear = lv.fit(counts, model=EPIDEMIC, **FROM_DAY_0)
    logs = lv.fit(counts, model=EPIDEMIC, **FROM_DAY_0 | {"scale": "log"})
    assert [np.isfinite(result.residuals).sum() for result in (linear, logs)] == [16, 14]
    assert logs.notes[-1].endswith("no logarithm: 2 of ill.")


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(any_misfit.Misfit, "descend", lambda self, _, guess, **limits: guess)
    result = lv.fit(SCHOOL, model=EPIDEMIC, **FROM_DAY_0)
    assert not result.settled and "did not settle" in repr(result)


@pytest.mark.parametrize(
    ("seconds", "disable", "shown"), [(1000, "", False), (0, "", True), (0, "1", False)]
)
def test_only_a_slow_fit_shows_a_bar_and_never_in_a_saved_output(
    monkeypatch, capsys, seconds, disable, shown
):
    monkeypatch.setattr(progress, "QUIET_SECONDS", seconds)
    monkeypatch.setenv("TQDM_DISABLE", disable)
    for counts, options in [(SCHOOL, {"model": EPIDEMIC} | FROM_DAY_0), (PELTS, {})]:
        lv.fit(counts, **options)
        printed = capsys.readouterr().out
        assert "Fitting" in printed if shown else printed == ""


def test_intervals_are_right_from_a_guess_that_was_far_too_large():
    def rhs(t, z, r, crowding):
        return z[0] * (r - crowding * z[0]), 0

    def logs_by_formula(t, *logs):
        r, crowding, first = np.exp(logs)
        return -np.log(crowding / r + (1 / first - crowding / r) * np.exp(-r * t))

    counts = record(rhs, (5e4, 0), np.arange(20), 0.1, r=0.6, crowding=1e-7)
    logs, covariance = curve_fit(
        logs_by_formula, counts.t, np.log(counts.prey), np.log([0.6, 1e-7, 5e4])
    )
    margins = np.outer(np.sqrt(np.diag(covariance)), stats.t.ppf([0.025, 0.975], 17))
    result = lv.fit(counts, model=model_from(rhs, r=1, crowding=0.01), start=(None, 0))
    expected = np.exp(logs[:, None] + margins)
    assert list(result.intervals.values()) == pytest.approx(expected, rel=1e-3)


def test_errors_of_two_sizes_a_calendar_and_a_given_value_are_reported():
    def rhs(t, z, r, opened):
        return r * z[0] * (t + 1990 < opened), -r * z[1]

    counts = record(rhs, (1e4, 10), np.arange(12), 0.05, r=0.1, opened=2005)
    counts = lv.Counts(t=counts.t + 1990, prey=counts.prey, predator=counts.predator)
    model = model_from(rhs, r=0.2, opened=2005)
    table = repr(lv.fit(counts, model=model, fixed="opened", scale="linear"))
    assert "residuals of prey are far larger" in table and 'Try scale="log"' in table
    assert "2,005   given" in table and "use t + 1990" in table
    assert "far larger" not in repr(lv.fit(counts, model=model, fixed="opened"))


def test_the_way_downhill_ends_where_the_work_runs_out():
    asked = []

    def slopes(guess):
        asked.append(guess)
        return np.eye(1)

    limits = {"lowest": -np.inf, "steps": 50, "gain": 1e-9, "out_of_work": lambda: len(asked) == 2}
    (reached,) = downhill(lambda guess: guess - 1000, slopes, np.zeros(1), **limits)
    assert len(asked) == 2 and asked[-1] < reached < 1000


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fixed": ["Beta"]}, 'Did you mean "beta"'),
        ({"fixed": 3}, "fixed must name"),
        ({"fixed": ["beta", "gamma"], "start": (762, 1)}, "nothing is left"),
        ({"start": 762}, "two numbers"),
        ({"start": (762, -1)}, "cannot be negative"),
        ({"start_time": 2}, "cannot be later"),
        ({"scale": "counts"}, '"log" or "linear"'),
        ({"model": sir}, "lv.model_from"),
        ({"model": lv.LotkaVolterra}, "one species alone, give a first guess"),
        ({"model": model_from(lambda t, z, r: [r * math.nan, 0], r=1)}, "could not get going"),
    ],
)
def test_bad_options_are_explained(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        lv.fit(SCHOOL, **{"model": EPIDEMIC} | options)
