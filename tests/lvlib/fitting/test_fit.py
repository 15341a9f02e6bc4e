"""`fit` against published values, and against records made by `solve_ivp` from known rates."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.optimize import curve_fit

from benchmarks.fit_recovery import DESIGNS, STANDARD, try_fits
from lvlib import Counts, Harvested, Logistic, LotkaVolterra, dataset
from lvlib.fitting.search import fit

PELTS = dataset("hare and lynx")
OPTIMUM = [0.54016, 0.027165, 0.023695, 0.79639, 34.602, 5.8445]


def solve(t, a=1, b=0.1, c=0.075, d=1.5, x=25, y=5, capacity=math.inf):
    def rhs(_, z):
        return [z[0] * (a * (1 - z[0] / capacity) - b * z[1]), z[1] * (c * z[0] - d)]

    return solve_ivp(rhs, (t[0], t[-1]), (x, y), "DOP853", t, rtol=1e-11, atol=0).y


def record(t, noise=0, **values):
    prey, predator = solve(t, **values) * np.random.default_rng(1).lognormal(0, noise, (2, len(t)))
    return Counts(t=t, prey=prey, predator=predator)


def estimates(result):
    return np.array([*result.model.rates, *result.start])


def test_hare_and_lynx_reach_the_optimum_and_the_published_posterior():
    result = fit(PELTS)
    assert estimates(result) == pytest.approx(OPTIMUM, rel=5e-5)
    assert result.sum_of_squares == pytest.approx(2.01866, abs=1e-5)
    assert result.aic == pytest.approx(42 * math.log(2.01866 / 42) + 12, abs=1e-3)
    mean = [0.5469, 0.02775, 0.02409, 0.8001, 34.04, 5.936]
    assert (abs(estimates(result) - mean) < [0.0631, 0.00416, 0.00353, 0.0894, 2.92, 0.531]).all()
    assert result.poor is False
    observed = np.array([PELTS.prey, PELTS.predator])
    assert result.residuals == pytest.approx(np.log(observed / solve(PELTS.t, *OPTIMUM)), abs=1e-3)


def test_intervals_are_those_of_curve_fit_on_logarithms():
    logs, covariance = curve_fit(
        lambda t, *logs: np.log(solve(PELTS.t, *np.exp(logs))).ravel(),
        np.arange(42),
        np.log([*PELTS.prey, *PELTS.predator]),
        np.log(OPTIMUM),
    )
    margins = np.outer(np.sqrt(np.diag(covariance)), stats.t.ppf([0.025, 0.975], 36))
    intervals = fit(PELTS).intervals
    assert list(intervals) == [*LotkaVolterra().parameters, "start_prey", "start_predator"]
    assert list(intervals.values()) == pytest.approx(np.exp(logs[:, None] + margins), rel=1e-3)


def test_synthetic_records_are_recovered_and_covered():
    outcomes = try_fits(STANDARD, 80, seed=100)
    assert np.mean([outcome.found for outcome in outcomes]) >= 0.95
    assert np.mean([max(outcome.errors) < 0.25 for outcome in outcomes]) >= 0.95
    # Four of the six intervals tend to miss together, so the sampling error is nearly 2%.
    assert 0.9 < np.mean([outcome.covered for outcome in outcomes]) < 0.99
    assert not any(outcome.poor for outcome in outcomes)


@pytest.mark.parametrize("name", list(DESIGNS)[1:])
def test_harder_records_end_in_no_false_minimum(name):
    assert all(outcome.found for outcome in try_fits(DESIGNS[name], 3, seed=101))


@pytest.mark.parametrize(("unit", "origin"), [(365.25, 0), (31_557_600, 1.7e9), (1e-3, -4)])
def test_units_and_calendar_make_no_difference(unit, origin):
    t = origin + (PELTS.t - 1900) * unit
    result = fit(Counts(t=t, prey=PELTS.prey * 1e9, predator=PELTS.predator * 1e-4))
    scales = [1 / unit, 1e4 / unit, 1e-9 / unit, 1 / unit, 1e9, 1e-4]
    assert estimates(result) / scales == pytest.approx(OPTIMUM, rel=5e-5)
    assert result.predict(t).prey / 1e9 == pytest.approx(solve(PELTS.t, *OPTIMUM)[0], rel=1e-3)


@pytest.mark.parametrize(("end", "points"), [(2, 8), (5, 5), (20, 40), (320, 400)])
def test_exact_counts_give_the_exact_rates(end, points):
    result = fit(record(np.linspace(0, end, points)))
    assert estimates(result) == pytest.approx([1, 0.1, 0.075, 1.5, 25, 5], rel=1e-5)
    assert result.notes == ()


@pytest.mark.parametrize("first_predator", [5, np.nan])
def test_gaps_and_zeros_are_left_out_and_reported(first_predator):
    counts = record(np.linspace(1900, 1920, 40))
    counts.prey[[0, 7]], counts.predator[0], counts.predator[12] = np.nan, first_predator, 0
    result = fit(counts)
    assert estimates(result) == pytest.approx([1, 0.1, 0.075, 1.5, 25, 5], rel=1e-5)
    assert np.array_equal(np.isfinite(result.residuals), [counts.prey > 0, counts.predator > 0])
    assert result.notes[0].startswith("Missing counts were left out: 2 of prey")
    assert result.notes[1].endswith("zero has no logarithm: 1 of predators.")


@pytest.mark.parametrize("capacity", [15, 22, 40, 500])
def test_the_capacity_is_found_even_without_cycles(capacity):
    result = fit(record(np.linspace(0, 20, 40), capacity=capacity), model=Logistic)
    assert result.model.capacity == pytest.approx(capacity, rel=1e-3)
    assert estimates(result) == pytest.approx([1, 0.1, 0.075, 1.5, 25, 5], rel=1e-3)
    assert not result.unlimited


def test_aic_prefers_the_logistic_model_for_damped_cycles():
    counts = record(np.linspace(0, 30, 60), noise=0.05, capacity=100)
    classic, logistic = fit(counts), fit(counts, model=Logistic)
    assert logistic.aic < classic.aic - 10
    assert classic.poor
    assert not logistic.poor


@pytest.mark.parametrize("capacity", [math.inf, -400], ids=["steady cycles", "growing cycles"])
def test_an_infinite_capacity_is_called_infinite(capacity):
    counts = record(np.linspace(0, 20, 40), capacity=capacity)
    classic, logistic = fit(counts), fit(counts, model=Logistic)
    assert logistic.unlimited is True
    assert logistic.intervals["capacity"][1] == math.inf
    assert any("capacity is infinite" in note for note in logistic.notes)
    assert "capacity          infinity" in repr(logistic)
    assert logistic.predict(counts.t).prey == pytest.approx(classic.predict(counts.t).prey, 1e-4)


def test_noise_is_called_a_bad_fit():
    prey, predator = np.random.default_rng(2).lognormal(3, 0.5, (2, 40))
    result = fit(Counts(t=np.arange(40), prey=prey, predator=predator))
    assert result.poor is True
    assert "describes this record badly" in result.notes[0]
    assert "swapped" not in repr(result)


@pytest.mark.parametrize("counts", [PELTS, record(np.linspace(0, 4.5, 20), noise=0.05)])
def test_swapped_columns_are_noticed(counts):
    assert "swapped" in repr(fit(replace(counts, prey=counts.predator, predator=counts.prey)))
    assert "swapped" not in repr(fit(counts))


def test_a_record_too_short_to_fix_the_rates_says_so():
    assert "does not fix" in repr(fit(record(np.linspace(0, 0.3, 10), noise=0.05)))


def test_a_forecast_is_in_the_records_calendar():
    t = np.arange(1900, 1931)
    result = fit(record(t[:15]))
    forecast = result.predict(t[15:])
    assert np.array_equal(forecast.t, t[15:])
    assert [forecast.prey, forecast.predator] == pytest.approx(solve(t)[:, 15:], rel=1e-5)
    assert result.predict(1900).prey == pytest.approx([25])
    with pytest.raises(ValueError, match="begins at 1900"):
        result.predict([0, 1])
    with pytest.raises(TypeError, match="list of times"):
        result.predict("1930")


def test_the_table_has_three_digits_and_keeps_names_as_text():
    assert "\nprey_birth           0.540   " in repr(fit(PELTS))
    prey = np.append(PELTS.prey[:-1], np.nan)
    page = fit(replace(PELTS, prey=prey, columns=("t", "<b>hares</b>", "lynx")))._repr_html_()
    assert "&lt;b&gt;hares" in page
    assert "<b>" not in page
    assert page.count("<tr>") == 7


@pytest.mark.parametrize(("unit", "scale"), [(1, "linear"), (1000, "log")])
def test_the_figure_shows_counts_curves_and_residuals(unit, scale):
    result = fit(replace(PELTS, prey=PELTS.prey * unit, columns=("year", r"$\hares$", "lynx")))
    top, bottom = result.plot()
    top.figure.canvas.draw()
    points, curve = top.lines[:2]
    assert np.array_equal(points.get_ydata(), PELTS.prey * unit)
    assert curve.get_xydata()[0] == pytest.approx([1900, 34.602 * unit], rel=1e-4)
    assert np.array_equal([line.get_ydata() for line in bottom.lines[:2]], result.residuals)
    assert (top.get_yscale(), bottom.get_xlabel()) == (scale, "year")


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        (record(np.arange(4)), "Too few points"),
        (replace(PELTS, predator=np.zeros(21)), "lynx has 0"),
        (replace(PELTS, prey=np.full(21, 20)), "count of hares is 20"),
        (replace(PELTS, prey=PELTS.prey * 1e200), "between"),
        (record(np.linspace(0, 1, 10_001)), "at most 10,000 rows"),
    ],
)
def test_records_that_cannot_be_fitted_are_explained(counts, words):
    with pytest.raises(ValueError, match=words):
        fit(counts)


def test_wrong_kinds_of_argument_are_explained():
    with pytest.raises(TypeError, match="read_counts"):
        fit("pelts.csv")
    with pytest.raises(TypeError, match=r"first guess.*Harvested\(...\)"):
        fit(PELTS, model=Harvested)
    with pytest.raises(TypeError, match="needs a model"):
        fit(PELTS, model="logistic")
