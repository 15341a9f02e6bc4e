"""The numbers and claims in lesson 11, its questions and its problem set."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import odeint
from scipy.optimize import brentq

import lvlib as lv
from tests.lessons.thresholds import definitions, faulty_function
from tests.material import text_of
from tools.refresh import ROOT

GAUSE = {"r1": 0.96, "K1": 202, "r2": 0.71, "K2": 223, "alpha": 1.15, "beta": 1.24}
POND = {"r1": 1, "K1": 100, "r2": 1, "K2": 100}


def per_head(z, r1, K1, r2, K2, alpha, beta, m=0):
    crowding = np.array([[1, alpha], [beta, 1]]) @ z
    return np.array([r1, r2]) * (1 - crowding / [K1, K2]) - m


def run(start, t, **parameters):
    """A row for each of the times, without lvlib's solver."""

    def slopes(logs, _):
        return per_head(np.exp(logs), **parameters)

    return np.exp(odeint(slopes, np.log(start), [0, *t], rtol=1e-10, mxstep=10_000)[1:])


def survivors(start, **parameters):
    alive = run(start, [3000], **parameters)[0] > 1e-3
    return "x" * alive[0].item() + "y" * alive[1].item()


def fates(**parameters):
    """Who is left when y begins rare, and when x does."""
    return [survivors(start, **parameters) for start in [(100, 0.01), (0.01, 100)]]


NUMERIC_KEYS = {
    "growth_of_a_rare_invader": lambda r1, K1, K2, alpha, **_: per_head(
        [0, K2], r1, K1, 1, K2, alpha, 1
    )[0],
    "level_of_two_partners": lambda K, help, **_: run(
        (1, 2), [200], r1=1, K1=K, r2=1, K2=K, alpha=-help, beta=-help
    )[0, 0],
}


def test_lesson_uses_these_equations_and_values():
    code = text_of(ROOT / "notebooks" / "11_competition.ipynb", "code")
    assert ", ".join(f"{name}={value}" for name, value in GAUSE.items()) in code
    gause = lv.model_from(definitions("11_competition")["compete"], **GAUSE)
    found = lv.simulate(gause, (0.8, 2.6), t=[24])
    assert [found.prey[0], found.predator[0]] == approx(run((0.8, 2.6), [24], **GAUSE)[0], rel=1e-5)


def test_caudatum_peaks_on_day_nine_and_dwindles():
    t = np.arange(1, 2401) / 100
    x, y = run((0.8, 2.6), t, **GAUSE).T
    assert (x.max(), t[x.argmax()]) == approx((84.9, 9.13), abs=0.02)
    assert (x[-1], y[-1]) == approx((28.90, 176.81), abs=0.005)


@pytest.mark.parametrize(
    ("K1", "alpha", "beta", "wanted"),
    [
        (100, 0.6, 1.5, ["x", "x"]),
        (100, 1.5, 0.6, ["y", "y"]),
        (100, 0.6, 0.6, ["xy", "xy"]),
        (100, 1.5, 1.5, ["x", "y"]),
        (200, 0.8, 0.8, ["x", "x"]),
        (200, 1.5, 0.3, ["xy", "xy"]),
        (200, 2.5, 0.3, ["y", "y"]),
        (200, 2.5, 0.8, ["x", "y"]),
    ],
)
@pytest.mark.parametrize("r1", [1, 2])
def test_four_outcomes_in_the_figure_and_the_quiz_ignore_growth_rates(r1, K1, alpha, beta, wanted):
    assert fates(**POND | {"r1": r1, "K1": K1}, alpha=alpha, beta=beta) == wanted


def test_pond_sliders():
    assert [survivors((10, 20), **POND, alpha=a, beta=0.5) for a in (0.95, 1.05)] == ["xy", "y"]
    slow, fast = (
        run((10, 20), [1, 60], **POND | {"r1": r1}, alpha=1.3, beta=0.5)[:, 0] for r1 in (1, 3)
    )
    assert fast[0] > 1.5 * slow[0] and fast[1] < 0.01


@pytest.mark.parametrize(("alpha", "level"), [(0.5, 66.7), (-0.5, 200), (-0.99, 10_000)])
def test_levels_of_rivals_and_partners(alpha, level):
    assert run((10, 40), [99], **POND, alpha=alpha, beta=alpha)[0] == approx(level, rel=1e-3)


def test_saddle_and_its_eigenvalues():
    saddle = np.linalg.solve([[1, 1.15], [1.24, 1]], [202, 223])
    nudged = saddle + 1e-20j * np.eye(2)
    jacobian = np.column_stack([(z * per_head(z, **GAUSE)).imag / 1e-20 for z in nudged])
    assert saddle == approx([127.82, 64.51], abs=0.005)
    assert sorted(np.linalg.eigvals(jacobian)) == approx([-0.8737, 0.0608], abs=5e-5)
    for x in (1.7, 1.8):
        assert run((x, 2.6), [16, 24], **GAUSE) == approx(np.array([saddle, saddle]), abs=5)


def test_the_start_decides_in_gauses_tube():
    def lead(x):
        return np.subtract(*run((x, 2.6), [300], **GAUSE)[0])

    assert brentq(lead, 0.8, 3, xtol=1e-5) == approx(1.728, abs=5e-4)
    assert [survivors(start, **GAUSE) for start in [(60, 40), (60, 30)]] == ["y", "x"]


def test_two_standard_errors_leave_two_outcomes_open():
    assert (round(202 / 223, 3), round(223 / 202, 3)) == (0.906, 1.104)
    assert round((1.15 - 202 / 223) / 0.06) == 4 and (1.24 - 223 / 202) / 0.10 < 2
    for alpha in (1.03, 1.27):
        assert fates(**GAUSE | {"alpha": alpha, "beta": 1.04}) == ["y", "y"]
        assert fates(**GAUSE | {"alpha": alpha, "beta": 1.44}) == ["x", "y"]
    assert survivors((3, 2.6), **GAUSE | {"beta": 1.1}) == "y"


def test_mowing_saves_the_flower_of_the_problem_set():
    meadow = {"r1": 2, "K1": 80, "r2": 0.8, "K2": 100, "alpha": 1.2, "beta": 0.6}
    least = (1.5 - 1) / (1.5 / 0.8 - 1 / 2)  # as its check works it out
    left = [survivors((30, 30), **meadow, m=m) for m in (0, 0.97 * least, 1.03 * least)]
    assert ["x" in each for each in left] == [False, False, True]


def test_quoted_function_has_both_of_its_bugs():
    outcome = faulty_function("ps11_competition", "outcome")
    assert (outcome(100, 100, 0.6, 1.5), outcome(100, 100, 1.5, 0.6)) == ("x wins", "y wins")
    assert outcome(100, 100, 0.6, 0.6) == "x wins" and outcome(200, 100, 1.5, 0.8) == "y wins"
