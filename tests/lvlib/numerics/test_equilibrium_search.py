"""The search for equilibria, against formulas."""

from dataclasses import dataclass

import numpy as np
import pytest

import lvlib as lv
from tests.lvlib.numerics.families import FAMILIES, draw, scaled


def rows(equilibria):
    return np.array([(point.prey, point.predator) for point in equilibria]).reshape(-1, 2)


@pytest.mark.parametrize("family", FAMILIES)
def test_textbook_models_at_random_scales(family):
    rng = np.random.default_rng(12)
    for _ in range(12):
        model, expected = draw(family, rng)
        found = model.equilibria()
        assert len(found) == len(expected) and not found.lines
        for point in expected:
            assert np.isclose(rows(found), point, rtol=1e-7, atol=0).all(axis=1).any()


@pytest.mark.parametrize("sizes", [(1e6, 0.01), (0.01, 1e6)])
def test_eigenvalues_do_not_depend_on_the_units(sizes):
    model = scaled(lambda x, y: (x * (1 - (x + 2 * y)), y * (1 - (y + 2 * x))), sizes, 1)
    expected = [[1, 1], [-1, -1], [-1, -1], [1 / 3, -1]]
    found = model.equilibria()
    assert np.array([p.eigenvalues for p in found]) == pytest.approx(np.array(expected), rel=1e-6)
    assert [p.kind for p in found] == ["unstable node", "stable node", "stable node", "saddle"]


def test_a_subclass_is_searched_far_from_the_rates_that_it_inherits():
    @dataclass(frozen=True, kw_only=True)
    class Huge(lv.LotkaVolterra):
        def rhs(self, t, z):
            x, y = z
            return x * (1 - y / 0.02), y * (x / 3e6 - 1)

    assert rows(Huge().equilibria()) == pytest.approx(np.array([(0, 0), (3e6, 0.02)]))
    assert Huge().equilibria()[-1].eigenvalues == pytest.approx([1j, -1j])
    ax = lv.plot_equilibria(Huge())
    assert ax.get_xlim()[1] < 1e7 and ax.get_ylim()[1] < 0.1
    assert "centre" in ax.get_legend_handles_labels()[1]


LINES = {
    "SIR": (lambda x, y: (-3 * x * y, 3 * x * y - y), [], [lambda x, y: y]),
    "SIS": (lambda x, y: (y - x * y, x * y - y), [], [lambda x, y: y, lambda x, y: x - 1]),
    "equal competitors": (
        lambda x, y: (x * (1 - x - y), 0.3 * y * (1 - y - x)),
        [(0, 0)],
        [lambda x, y: x + y - 1],
    ),
    "two patches": (lambda x, y: (y - x, x - y), [], [lambda x, y: (x - y) / (1 + x)]),
}


@pytest.mark.parametrize("sizes", [(1, 1), (763, 0.02), (0.05, 4e6)])
@pytest.mark.parametrize("name", LINES)
def test_a_line_is_reported_as_a_line(name, sizes):
    rates, isolated, gaps = LINES[name]
    found = scaled(rates, sizes, 0.4).equilibria()
    assert [(point.prey, point.predator) for point in found] == isolated
    assert repr(found).count("line of equilibria") == len(gaps)
    for line, gap in zip(found.lines, gaps, strict=True):
        assert gap(*(line / sizes).T) == pytest.approx(0, abs=1e-9)


def test_a_built_in_model_with_a_rate_of_zero_has_its_line_drawn():
    epidemic = lv.LotkaVolterra(prey_birth=0)
    assert "along predators = 0" in repr(epidemic.equilibria())
    assert lv.plot_equilibria(epidemic).get_legend_handles_labels()[1] == ["line of equilibria"]


@pytest.mark.parametrize("sizes", [(1, 1), (1e7, 1e7), (0.01, 1e7)])
def test_nullclines_that_meet_only_on_an_axis_make_no_line_and_no_extra_point(sizes):
    found = scaled(lambda x, y: (x * (1 - x - y), y * (x - 1)), sizes, 1).equilibria()
    assert [point.kind for point in found] == ["saddle", "degenerate"]
    assert not found.notes


def test_a_jump_in_a_rate_is_no_equilibrium():
    model = scaled(lambda x, y: (x * (1 - x) - (0.3 if x > 0.5 else 0), 1 - y), (100, 1), 1)
    assert rows(model.equilibria()) == pytest.approx(np.array([(0, 1)]))


def test_a_region_and_an_origin_with_no_slope_are_mentioned():
    assert "whole region" in repr(scaled(lambda x, y: (0, 0), (1, 1), 1).equilibria())
    ratio = scaled(lambda x, y: (x - 2 * x * y / (x + y), x * y / (x + y) - y), (1, 1), 1)
    assert "no one slope at (0, 0)" in repr(ratio.equilibria())
