import copy
import dataclasses
import functools
import math

import numpy as np
import pytest

import lvlib as lv
from lvlib.own_model import model_from


def logistic(t, z, r, K):
    hares, lynx = z
    return [r * hares * (1 - hares / K) - 0.1 * hares * lynx, 0.075 * hares * lynx - 1.5 * lynx]


def sir(t, z, beta, gamma=0.443):
    S, I = z  # noqa: E741
    return -beta * S * I, beta * S * I - gamma * I


MODEL = model_from(logistic, K=100, r=1.0)


def test_a_function_behaves_as_the_built_in_model_with_its_equations():
    built_in = lv.Logistic(capacity=100)
    assert isinstance(MODEL, lv.Model)
    assert list(MODEL.parameters.items()) == [("r", 1.0), ("K", 100)]
    assert repr(MODEL) == "model_from(logistic, r=1, K=100)"
    assert repr(MODEL.equilibria()) == repr(built_in.equilibria())
    ours, theirs = (lv.simulate(model, (25, 5), t_end=20) for model in (MODEL, built_in))
    assert ours.prey == pytest.approx(theirs.prey, rel=1e-9)


def test_a_copy_can_have_other_values_even_negative_ones():
    for changed in (MODEL.with_parameters(r=-2), dataclasses.replace(MODEL, r=-2)):
        assert (changed.r, changed.K, changed.species) == (-2, 100, ("hares", "lynx"))
    assert MODEL.r == 1
    assert {copy.deepcopy(MODEL)} == {MODEL}
    with pytest.raises(TypeError, match='Did you mean "K"'):
        MODEL.with_parameters(k=1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        MODEL.r = 2
    assert not hasattr(MODEL, "predation")


def test_parameters_may_have_any_name():
    def awkward(t, z, species, rates, start, rhs, self, parameters, capacity=-1, on=True):
        return [species + rates + start, rhs + self + parameters + capacity * on]

    given = {"species": 1, "rates": 2, "start": 3, "rhs": 4, "self": 5, "parameters": 6}
    model = model_from(awkward, **given)
    assert model.parameters == {**given, "capacity": -1}
    run = lv.simulate(model.with_parameters(self=6, species=2), (1, 1), t=[1])
    assert (run.prey[0], run.predator[0]) == pytest.approx((8, 16))


def test_species_are_named_by_the_function_or_by_request():
    assert model_from(sir, beta=1).species == ("S", "I")
    assert model_from(functools.partial(sir, beta=1)).species == ("prey", "predators")
    model = model_from(sir, beta=0.002, species=["well", "ill"])
    run = lv.simulate(model, (762, 1), t_end=14)
    assert lv.plot_time_series(run).get_legend_handles_labels()[1] == ["well", "ill"]
    for ax in (lv.plot_phase(run), lv.plot_field(model)):
        assert (ax.get_xlabel(), ax.get_ylabel()) == ("well", "ill")


def in_place(t, z):
    z[0], z[1] = z[0] * (1 - z[1]), z[1] * (z[0] - 2)
    return z


def with_a_sum(t, z):
    return z * np.array([1 + z[0] - z.sum(), z.sum() - z[1] - 2])


def with_math(t, z):
    x, y = z
    return x * (1 - math.exp(math.log(y))), max(x, 0) * y - 2 * y if y > 0 else 0


@pytest.mark.parametrize("rhs", [in_place, with_a_sum, with_math])
def test_any_style_of_function_gives_the_same_answers(rhs):
    model = model_from(rhs)
    classic = lv.LotkaVolterra(prey_birth=1, predation=1, predator_growth=1, predator_death=2)
    assert repr(model.equilibria()) == repr(classic.equilibria())
    assert not model.depends_on_time
    run = lv.simulate(model, (3, 1), t=[classic.period((3, 1))])
    assert (run.prey[0], run.predator[0]) == pytest.approx((3, 1))
    prey, predator = model.nullclines(prey_max=5, predator_max=3)
    assert (prey[0][:, 1], predator[0][:, 0]) == (pytest.approx(1), pytest.approx(2))


def swapped(z, t, r):
    x, y = z
    return r * x, -y


def three_populations(t, z):
    susceptible, ill, recovered = z
    return -susceptible, ill, recovered


@pytest.mark.parametrize(
    ("rhs", "given", "words"),
    [
        (swapped, {"r": 1}, r"takes \(z, t\)"),
        (lambda z, t: -z, {}, r"takes \(z, t\)"),
        (lambda u, s: [u[0], -u[1]], {}, r"takes \(z, t\)"),
        (lambda z, r: r * z, {"r": 1}, r"does not begin \(t, z\)"),
        (lambda t, x, y, r: [x, y], {"r": 1}, "missing for y.*as one pair"),
        (logistic, {"r": 1}, "missing for K"),
        (logistic, {"r": 1, "k": 5}, "no parameter called k"),
        (logistic, {"r": "1", "K": 5}, "r must be a number"),
        (logistic, {"r": math.nan, "K": 5}, "r must be a finite number"),
        (logistic, {"r": 1, "K": 5, "species": "hares"}, "species must be two names"),
        (lambda t, z: [1, 2, 3], {}, "two numbers.*3 values"),
        (lambda t, z: z[0], {}, "two numbers"),
        (lambda t, z: [z, z], {}, "two numbers"),
        (lambda t, z: None, {}, "`return` missing"),
        (three_populations, {}, "exactly two"),
        (lambda t, z: [rate, 0], {}, "NameError.*'rate'"),  # noqa: F821
        ([1, 2], {}, "no brackets"),
    ],
)
def test_a_mistake_is_named_at_once(rhs, given, words):
    with pytest.raises((TypeError, ValueError), match=words):
        model_from(rhs, **given)


def test_a_function_in_place_of_a_model_and_a_division_by_zero_are_named():
    with pytest.raises(TypeError, match=r"lv.model_from\(logistic"):
        lv.simulate(logistic, (1, 1), t_end=1)
    model = model_from(lambda t, z, tau: -z * (1 / tau), tau=1)
    with pytest.raises(ValueError, match="divides by zero"):
        lv.simulate(model.with_parameters(tau=0), (1, 1), t_end=1)


@pytest.mark.parametrize(
    ("rhs", "words"),
    [
        (lambda t, z: z * np.random.default_rng().normal(), "two different answers"),
        (lambda t, z: (z[0] ^ 2, 1), "A power is written"),
        (lambda t, z: (z[0](1 - z[0]), 1), "missing before a bracket"),
        (lambda t, z: z[0], "it gave one"),
        (lambda x, y: (x, -y), "does not begin"),
    ],
)
def test_slips_in_an_equation_are_named(rhs, words):
    with pytest.raises((TypeError, ValueError), match=words):
        model_from(rhs)


def test_values_need_their_names():
    with pytest.raises(TypeError, match="with its name"):
        model_from(logistic, 1.0, 100)


def test_an_event_at_an_instant_gets_a_warning():
    for now in (lambda t: t == 10, lambda t: t % 1 == 0, lambda t: t in [5, 10]):
        with pytest.warns(UserWarning, match="An instant has no length"):
            model_from(lambda t, z, now=now: (0, 50 * now(t)))
    assert model_from(lambda t, z: (1 if t == 0 else 1 / t, int(t) == 5)).depends_on_time


def test_mistakes_in_a_subclass_are_named():
    class Three(lv.Model):
        def rhs(self, t, z):
            return z[0], z[1], 0

    with pytest.raises(TypeError, match="3 values"):
        Three().equilibria()
    with pytest.raises(TypeError, match="3 values"):
        Three().nullclines(prey_max=1, predator_max=1)
    with pytest.raises(TypeError, match="time comes first"):
        type("Swapped", (lv.Model,), {"rhs": lambda self, z, t: z})


def test_a_subclass_has_the_classic_formulas_only_with_the_classic_equations():
    class Same(lv.LotkaVolterra):
        def rhs(self, t, z):
            return super().rhs(t, z)

    class Fished(lv.LotkaVolterra):
        def rhs(self, t, z):
            return super().rhs(t, z) - 0.3 * np.array(z)

    assert Same().linear_period == pytest.approx(2 * math.pi / math.sqrt(1.5))
    with pytest.raises(TypeError, match="equations of its own"):
        Fished().period((20, 5))
    with pytest.raises(TypeError, match="equations of its own"):
        Fished().invariant(20, 5)


def test_species_far_apart_get_a_log_axis():
    model = model_from(lambda t, z: -0.1 * z)
    for start, scale in [((9000, 3), "log"), ((90, 3), "linear"), ((9000, 0), "linear")]:
        ax = lv.plot_time_series(lv.simulate(model, start, t_end=1))
        assert ax.get_yscale() == scale
        assert ax.get_ylim()[0] <= 0.9 * start[1] and ax.get_ylim()[1] > start[0]
