"""`simulate` beside the usual recipe, `odeint` and heyoka, on the course default."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import odeint, solve_ivp

import lvlib as lv
from benchmarks.timing import median_seconds
from lvlib.numerics.inputs import Array

START = (25.0, 5.0)
T = np.linspace(0, 53, 1061)


def rhs(t: float, z: Any) -> list[Any]:
    x, y = z
    return [1.0 * x - 0.1 * x * y, 0.075 * x * y - 1.5 * y]


def recipe(t: Array) -> Array:
    return solve_ivp(rhs, (0, t[-1]), START, t_eval=t, rtol=1e-8, atol=1e-10).y.T


def ours(t: Array) -> Array:
    run = lv.simulate(lv.LotkaVolterra(), START, t=t)
    return np.column_stack([run.prey, run.predator])


def compiled_heyoka() -> Callable[[Array], Array] | None:
    try:
        import heyoka
    except ImportError:
        return None
    variables = heyoka.make_vars("x", "y")
    solver = heyoka.taylor_adaptive(list(zip(variables, rhs(0, variables), strict=True)), START)

    def solve(t: Array) -> Array:
        solver.time, solver.state[:] = 0.0, START
        return solver.propagate_grid(t)[-1]

    return solve


def measure() -> list[tuple[str, str]]:
    solvers: dict[str, Callable[[Array], Array]] = {
        "solve_ivp, rtol 1e-8": recipe,
        "simulate": ours,
        "odeint, defaults": lambda t: odeint(rhs, START, t, tfirst=True),
    }
    if heyoka := compiled_heyoka():
        solvers["heyoka, compile time left out"] = heyoka
    exact = solve_ivp(rhs, (0, 53), START, "DOP853", T, rtol=3e-14, atol=1e-14).y.T
    seconds = median_seconds({name: partial(solve, T) for name, solve in solvers.items()}, 60)
    rows = [
        (
            name,
            f"{1e3 * seconds[name]:.2f} ms, {seconds['solve_ivp, rtol 1e-8'] / seconds[name]:.0f}"
            f" times as fast as solve_ivp, largest error {np.abs(solve(T) / exact - 1).max():.0e}",
        )
        for name, solve in solvers.items()
    ]
    spans = median_seconds({"short": partial(ours, T), "long": partial(ours, 100 * T)}, 200)
    return [
        *rows,
        ("simulate to t = 5300", f"{spans['long'] / spans['short']:.2f} of its time to 53"),
    ]
