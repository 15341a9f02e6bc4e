"""What lesson 2 and its problem set say, where no cell prints it."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.signal import find_peaks

import lvlib as lv
from lvlib.numerics.equilibria import classify
from tests.material import LESSONS
from tools.refresh import read

USUAL = 1, 0.1, 0.075, 1.5
MEADOW = 0.15, 0.03, 0.01, 0.1


def rhs(t, z, a, b, c, d):
    x, y = z
    return np.array([a * x - b * x * y, c * x * y - d * y])


def solve(start, rates=USUAL, t_end=30):
    t = np.linspace(0, t_end, 30001)
    return t, *solve_ivp(rhs, (0, t_end), start, t_eval=t, args=rates, rtol=1e-10, atol=1e-12).y


def period(start, rates=USUAL, t_end=30):
    t, x, _ = solve(start, rates, t_end)
    return np.diff(t[find_peaks(x)[0]]).mean()


NUMERIC_KEYS = {
    # The predators' rate is a straight line in x, so a whole step gives its slope exactly.
    "what_one_more_hare_does": lambda: (rhs(0, (41, 8), *USUAL) - rhs(0, (40, 8), *USUAL))[1],
    "period_of_small_meadow_cycles": lambda: period((10.01, 5), MEADOW, 300),
}


@pytest.mark.parametrize(
    ("change", "level"),
    [
        ({}, (20, 10)),
        ({"prey_birth": 2}, (20, 20)),
        ({"predation": 0.2}, (20, 5)),
        ({"predator_growth": 0.15}, (10, 10)),
        ({"predator_death": 3}, (40, 10)),
    ],
)
def test_each_species_level_is_set_by_the_others_rates(change, level):
    model = lv.LotkaVolterra(**change)
    point = model.equilibria()[-1]
    assert rhs(0, level, *model.rates) == pytest.approx([0, 0])
    assert (point.prey, point.predator) == pytest.approx(level)


def test_fed_hares_swing_more_widely():
    usual, fed = solve((25, 5))[1], solve((25, 5), (2, *USUAL[1:]))[1]
    assert fed.min() < usual.min() < 20 < usual.max() < fed.max()


def test_largest_cycle_spends_years_near_the_saddle():
    t, x, y = solve((20, 80), t_end=9)
    assert np.ptp(t[(x < 5) & (y < 5)]) > 2


def test_periods_grow_with_the_cycle():
    linear = 2 * math.pi / math.sqrt(1.5)
    assert linear == pytest.approx(5.13020, abs=5e-6)
    assert period((21, 10)) == pytest.approx(linear, abs=0.002)
    assert period((25, 5)) == pytest.approx(5.29784, abs=0.001)
    assert period((20, 80)) > period((25, 5))
    assert round(period((50, 10), MEADOW, 360)) == 73


@pytest.mark.parametrize("rates", [USUAL, MEADOW])
def test_both_steps_of_the_derivation_give_the_same_rate(rates):
    a, b, c, d = rates
    x, y = np.random.default_rng(2).uniform(1, 100, (2, 20))
    dxdt, dydt = rhs(0, (x, y), *rates)
    assert c * dxdt + b * dydt == pytest.approx(a * c * x - b * d * y)
    assert d * dxdt / x + a * dydt / y == pytest.approx(a * c * x - b * d * y)


def test_slice_meets_the_orbits_height_at_the_hares_extremes():
    model, hares = lv.LotkaVolterra(), solve((25, 5))[1]
    heights = model.invariant([hares.min(), hares.max()], [10, 10])
    assert heights == pytest.approx(model.invariant(25, 5), abs=1e-6)


def test_swings_after_a_hard_winter_neither_fade_nor_grow():
    hares = solve((15, 10), t_end=60)[1]
    assert hares[find_peaks(-hares)[0]] == pytest.approx([15] * 11, abs=1e-3)


@pytest.mark.parametrize(
    ("jacobian", "kind"),
    [
        ([[-0.3, -2], [2, -0.3]], "stable spiral"),
        ([[0.3, -2], [2, 0.3]], "unstable spiral"),
        ([[-0.3, 0], [0, -2]], "stable node"),
        ([[0.3, 0], [0, 2]], "unstable node"),
        ([[0.3, 0], [0, -2]], "saddle"),
        ([[0, -2], [0.75, 0]], "centre"),
    ],
)
def test_table_uses_the_librarys_names_and_the_quadratic_holds(jacobian, kind):
    (p, q), (r, s) = jacobian
    point = classify((1, 1), np.array(jacobian))
    assert point.kind == kind
    assert (point.eigenvalues - p) * (point.eigenvalues - s) == pytest.approx([q * r] * 2)


def test_nested_loops_get_quicker_towards_the_centre():
    periods = []
    for hares in (45, 32, 26, 23):
        t, x, _ = solve((hares, 10))
        periods.append(np.diff(t[find_peaks(x)[0]]).mean())
    assert round(periods[0], 1) == 5.6 and (np.diff(periods) < 0).all()
    assert periods[-1] == pytest.approx(5.13, abs=0.015)


def test_nudge_sliders_do_what_the_answers_say():
    lesson = read(next(path for path in LESSONS if path.stem == "02_equilibrium"))
    source = next(cell.source for cell in lesson.cells if "def draw_nudge" in cell.source)
    namespace = {"np": np, "lv": lv}
    exec(source, namespace)

    def path(real_part, imaginary_part):
        from matplotlib.figure import Figure

        left, right = Figure().subplots(1, 2)
        namespace["draw_nudge"](left, right, real_part, imaginary_part)
        u, v = right.lines[0].get_data()
        return np.hypot(u, v), np.unwrap(np.arctan2(v, u))

    assert (np.diff(path(-0.1, 1.2)[0]) < 0).all() and (np.diff(path(0.1, 1.2)[0]) > 0).all()
    size, angle = path(0, 2.4)
    assert size == pytest.approx(1) and angle == pytest.approx(2 * path(0, 1.2)[1])
    size, angle = path(-0.3, 0)
    assert size[-1] == pytest.approx(math.exp(-3)) and not angle.any()


@pytest.mark.parametrize(
    ("start", "rates", "peak"), [((10, 5), USUAL, 40.60), ((50, 10), MEADOW, 55.68)]
)
def test_peaks_in_the_problem_sets_hidden_tests(start, rates, peak):
    assert solve(start, rates, 80)[1].max() == pytest.approx(peak, abs=0.005)
