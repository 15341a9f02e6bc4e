"""The numbers and claims in lesson 9 and its questions."""

import math

import numpy as np
import pytest
from scipy.integrate import odeint
from scipy.optimize import least_squares
from scipy.signal import argrelmin

import lvlib as lv
from tools.refresh import ROOT, read

NUMERIC_KEYS = {"equilibrium_from_a_growth_line": lambda: np.roots([0.004, -0.6])[0]}

COUNTS = lv.dataset("hare and lynx")
OBSERVED = np.array([COUNTS.prey, COUNTS.predator])
OPTIMUM = np.array([0.54016, 0.027165, 0.023695, 0.79639, 34.602, 5.8445])


def residuals(unknowns, observed=OBSERVED):
    """A row for each species, without lvlib's solver."""
    a, b, c, d, *start = unknowns

    def slopes(logs, _):
        return a - b * math.exp(logs[1]), c * math.exp(logs[0]) - d

    return np.log(observed) - odeint(slopes, np.log(start), COUNTS.t, rtol=1e-11, atol=1e-11).T


def score(unknowns):
    return np.sum(residuals(unknowns) ** 2)


def period(unknowns):
    names = lv.LotkaVolterra().parameters
    return lv.LotkaVolterra(**dict(zip(names, unknowns[:4], strict=True))).period(unknowns[4:])


@pytest.fixture(scope="module")
def lesson():
    """The lesson's names, after the cells that do the fitting by hand."""
    names = {}
    for cell in read(ROOT / "notebooks" / "09_data.ipynb").cells:
        if cell.cell_type == "code":
            if "lv.fit(" in cell.source:
                return names
            if "lv.quiz" not in cell.source and "lv.explore" not in cell.source:
                exec(cell.source.replace("plt.show()", ""), names)


@pytest.fixture(scope="module", autouse=True)
def no_windows():
    import matplotlib

    matplotlib.use("agg")


def test_lynx_peak_a_year_or_two_after_the_hares():
    for cycle in (OBSERVED[:, :10], OBSERVED[:, 10:]):
        assert np.diff(cycle.argmax(axis=1))[0] in (1, 2)


def test_fitting_by_hand():
    from_means, better = (0.5, 0.025, 0.025, 0.85, 30, 4), (0.5, 0.025, 0.025, 0.85, 35, 6)
    assert round(score(from_means)) == 8 and score(better) < 3
    assert period(better) < period(from_means)
    lowest = [(np.log(OBSERVED) - residuals(p)).min(axis=1) for p in (from_means, better)]
    assert (lowest[1] > lowest[0]).all()

    faster = (0.6, *better[1:])
    harm = residuals(faster) ** 2 - residuals(better) ** 2
    assert period(faster) < period(better) and harm[:, 11:].sum() > 2 * harm[:, :11].sum()


def test_growth_lines_cross_zero_where_the_text_says(lesson):
    a, b, c, d = lesson["guess"][:4]
    assert (a / b, d / c) == pytest.approx((20, 33), abs=0.55)


def test_search_reaches_the_optimum_inside_the_published_posterior(lesson):
    # posteriordb's reference posterior for Carpenter's Stan case study.
    mean = np.array([0.5469, 0.02775, 0.02409, 0.8001, 34.04, 5.936])
    deviation = np.array([0.0631, 0.00416, 0.00353, 0.0894, 2.92, 0.531])
    np.testing.assert_allclose(lesson["best"], OPTIMUM, rtol=2e-4)
    assert score(lesson["best"]) == pytest.approx(2.01866, abs=1e-5)
    assert (abs(lesson["best"] - mean) < deviation).all()


def test_doubling_and_halving_times_in_months():
    assert np.round(12 * math.log(2) / OPTIMUM[[0, 3]]).tolist() == [15, 10]


def test_second_valley_has_an_extra_cycle(lesson):
    speeds = np.arange(0.8, 2.05, 0.05)
    scores = np.array([score(lesson["sped_up"](speed)) for speed in speeds])
    assert speeds[argrelmin(scores)] == pytest.approx([1, 1.7], abs=0.06)
    assert [round(20 / period(lesson["sped_up"](speed))) for speed in (1, 1.7)] == [2, 3]


@pytest.mark.parametrize(("speed", "bottom"), [(1.25, 2.02), (1.75, 16.15)])
def test_each_search_ends_in_the_same_valley_whatever_the_rounding(lesson, speed, bottom):
    for nudge in np.random.default_rng(0).normal(0, 0.01, (3, 6)):
        first = np.log(lesson["sped_up"](speed)) + nudge
        search = least_squares(lambda logs: residuals(np.exp(logs)).ravel(), first)
        assert round(2 * search.cost, 2) == bottom


def test_rates_are_uncertain_by_a_quarter_or_so():
    intervals = lv.fit(COUNTS).intervals
    for name, rate in zip(lv.LotkaVolterra().parameters, OPTIMUM[:4], strict=True):
        assert 0.2 < np.ptp(intervals[name]) / 2 / rate < 0.3


def test_logistic_model_loses_by_nearly_the_whole_charge_for_its_capacity():
    def slopes(z, _, a, b, c, d, capacity):
        return a * z[0] * (1 - z[0] / capacity) - b * z[0] * z[1], c * z[0] * z[1] - d * z[1]

    def misses(logs):
        *rates, x0, y0, capacity = np.exp(logs)
        run = odeint(slopes, (x0, y0), COUNTS.t, args=(*rates, capacity), rtol=1e-11, atol=1e-11)
        return np.log(OBSERVED / run.T).ravel()

    logistic = 2 * least_squares(misses, np.log([*OPTIMUM, 2000])).cost
    assert 42 * math.log(logistic / score(OPTIMUM)) + 2 == pytest.approx(1.74, abs=0.01)


def test_hare_residuals_come_in_waves():
    hares = residuals(OPTIMUM)[0]
    assert (hares[5:10] > 0).all() and hares[4] < 0 and hares[10] < 0
    assert (hares[-6:] < -0.1).sum() >= 4


def test_forecast_finds_the_peaks_but_not_the_depth_of_the_crash():
    search = least_squares(lambda logs: residuals(np.exp(logs))[:, :13].ravel(), np.log(OPTIMUM))
    misses = residuals(np.exp(search.x))
    forecast = OBSERVED / np.exp(misses)
    assert (abs(forecast[:, 10:].argmax(axis=1) - OBSERVED[:, 10:].argmax(axis=1)) <= 1).all()
    assert forecast[0, 13:].min() > 2 * OBSERVED[0, 13:].min()
    typical = [np.sqrt(np.mean(part**2)) for part in (misses[:, :13], misses[:, 13:])]
    assert typical == pytest.approx([0.19, 0.38], abs=0.005)


@pytest.mark.parametrize(
    ("counts", "unknowns"), [((1, 2), (1, 0.5, 1, 1, 1, 2)), ((10, 1), (1, 1, 0.1, 1, 10, 1))]
)
def test_share_trapped_changes_only_one_rate_and_one_start(counts, unknowns):
    rescaled = residuals(OPTIMUM * unknowns, OBSERVED * np.array(counts)[:, None])
    np.testing.assert_allclose(rescaled, residuals(OPTIMUM), atol=1e-7)


def test_numbers_in_the_questions():
    assert np.argmax(np.log([2 / 6, 90 / 60, 20 / 10, 1 / 2]) ** 2) == 0
    assert round(42 * math.log(2.02 / 1.95), 1) == 1.5


def test_example_file_never_replaces_the_students_own(tmp_path, monkeypatch):
    cells = read(ROOT / "notebooks" / "09_data.ipynb").cells
    (writer,) = (cell.source for cell in cells if "write_text" in cell.source)
    monkeypatch.chdir(tmp_path)
    exec(writer, {})
    (file,) = (tmp_path / "output").iterdir()
    file.write_text("my own counts", encoding="utf-8")
    exec(writer, {})
    assert file.read_text(encoding="utf-8") == "my own counts"
