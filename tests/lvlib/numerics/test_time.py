"""Models that change with time, against `solve_ivp` restarted at every change."""

import itertools
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lvlib as lv
from lvlib.own_model import model_from

SEASONS = [year + part for year in range(30) for part in (0.3, 0.55)]
# What is added to the classic rates; the start; the times of the changes; the end.
EVENTS = {
    "closed season": (lambda t, x, y: (-x / 2 * (0.3 < t % 1 < 0.55), 0), (20, 10), SEASONS, 30),
    "seasonal quota": (lambda t, x, y: (-3 * (0.3 < t % 1 < 0.55), 0), (20, 10), SEASONS, 30),
    "release": (lambda t, x, y: (0, 5 * (171 < t < 172.5)), (20, 10), [171, 172.5], 200),
    "briefest": (lambda t, x, y: (0, -9 * y * (171 < t < 171.021)), (20, 10), [171, 171.021], 200),
    "change": (lambda t, x, y: (0.3 * x if t > 12 else 0, 0), (20, 10), [12], 50),
    "one year": (lambda t, x, y: (0.3 * x * (int(t) == 17), 0), (20, 10), [17, 18], 50),
    "newcomers": (lambda t, x, y: (-x * x / 100, 171 < t < 172), (100, 0), [171, 172], 200),
    "empty at first": (lambda t, x, y: (5 < t < 6, 7 < t < 7.1), (0, 0), [5, 6, 7, 7.1], 15),
}


@pytest.mark.parametrize("unit", [0.01, 1e6])
@pytest.mark.parametrize("name", EVENTS)
def test_events_are_seen_even_from_rest(name, unit):
    extra, start, changes, end = EVENTS[name]

    def rates(t, z):
        x, y = z
        return np.add([x - 0.1 * x * y, 0.075 * x * y - 1.5 * y], extra(t, x, y))

    state = start
    for span in itertools.pairwise([0, *changes, end]):
        piece = solve_ivp(
            lambda _, z, middle: rates(middle, z),
            span,
            state,
            "DOP853",
            args=[np.mean(span)],
            rtol=1e-11,
            atol=1e-14,
        )
        state = piece.y[:, -1]
    model = model_from(lambda t, z: unit * rates(t, z / unit))
    run = lv.simulate(model, unit * np.array(start), t=[end])
    assert [run.prey[0] / unit, run.predator[0] / unit] == pytest.approx(state, rel=1e-6)


def test_finer_times_show_briefer_events():
    class Blink(lv.Model):
        def rhs(self, t, z):
            return 1000 * z[0] * (0.61 < t < 0.61005), 0

    run = lv.simulate(Blink(), (1, 1), t=np.linspace(0, 1, 25_000))
    assert run.prey[-1] == pytest.approx(math.exp(0.05), rel=1e-6)


def test_a_quota_leaves_no_debt_for_a_later_release_to_pay():
    model = model_from(lambda t, z: (-1 + 3 * (5 < t < 6), 0))
    run = lv.simulate(model, (1, 1), t=[0.5, 2, 6, 7, 9])
    assert run.prey == pytest.approx([0.5, 0, 2, 1, 0], abs=1e-6)
    assert run.prey_extinct_at == pytest.approx(1)


def test_a_model_that_ignores_time_takes_long_steps():
    calls = []

    def rhs(t, z):
        calls.append(t)
        return lv.Logistic(capacity=100).rhs(t, z)

    model = model_from(rhs)
    lv.simulate(model, (25, 5), t=[10])
    assert len(calls) < 2000
    assert not model.depends_on_time and model.at_time(3) is model


LATE = model_from(lambda t, z: (z[0] * ((2 if t > 171 else 1) - z[1]), z[1] * (z[0] - 1)))


def test_equilibria_and_nullclines_say_that_they_hold_for_a_moment():
    with pytest.warns(UserWarning, match="changes with time"):
        assert "t = 0 only" in repr(LATE.equilibria())
    with pytest.warns(UserWarning, match="changes with time"):
        LATE.nullclines(prey_max=3, predator_max=3)
    assert [LATE.at_time(t).equilibria()[-1].predator for t in (0, 200)] == pytest.approx([1, 2])


@pytest.mark.parametrize("plot", [lv.plot_field, lv.plot_nullclines, lv.plot_equilibria])
def test_figures_say_which_moment_they_show(plot):
    for model, words in [(LATE, "t = 0 only"), (LATE.at_time(200), "t = 200 only")]:
        (text,) = plot(model, ax=plot(model)).texts
        assert "changes with time" in text.get_text() and words in text.get_text()


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        (lambda x: 20 if x < 85 else -10, "stuck at t = 0.25.*gradual"),
        (lambda x: math.sqrt(90 - x) + 1, r"no value.*\(90"),
        (lambda x: np.sqrt(90 - x) + 1, r"no value.*\(90"),
        (lambda x: x * x, "too large"),
    ],
)
def test_a_run_that_cannot_go_on_says_why(rate, words):
    with pytest.raises(ValueError, match=words):
        lv.simulate(model_from(lambda t, z: (rate(z[0]), 0)), (80, 1), t_end=30)


def test_a_released_species_recovers_rightly_from_very_few():
    def rhs(t, z):
        return 0, (-1 if t < 40 else 1) * z[1] + 100 * (1 < t < 2)

    run = lv.simulate(model_from(rhs), (1, 0), t=[78])  # 38 of decline, then 38 of growth
    assert run.predator[0] == pytest.approx(100 * (1 - math.exp(-1)), rel=1e-6)


def test_stages_that_feed_each_other_dwindle_but_are_never_extinct():
    t = np.array([10, 50, 100])
    run = lv.simulate(model_from(lambda t, z: (z[1] - 2 * z[0], z[0] - 2 * z[1])), (10, 4), t=t)
    assert run.prey == pytest.approx(7 * np.exp(-t) + 3 * np.exp(-3 * t), rel=1e-8, abs=0)
    assert run.prey_extinct_at is None


def test_an_extinction_is_seen_though_a_release_undoes_it():
    run = lv.simulate(model_from(lambda t, z: (5 * (t > 3) - 1, 0)), (2, 2), t=[1, 5])
    assert (run.prey_extinct_at, run.prey[-1]) == pytest.approx((2, 8))
