"""The keys to numerical questions, found by other means than the formulas in the question files."""

import importlib
import inspect
import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, least_squares

from tests.material import names_used
from tools.refresh import ROOT

ASKING = sorted((ROOT / "notebooks").glob("*.ipynb"))


def lessons_key(name):
    lesson = next(path for path in ASKING if name in names_used(path, "quiz"))
    return importlib.import_module(f"tests.lessons.test_{lesson.stem}").NUMERIC_KEYS[name]


def worked_out(function, numbers):
    """A function takes whichever of the question's numbers it names."""
    wanted = inspect.signature(function).parameters
    return function(**{name: value for name, value in numbers.items() if name in wanted})


def slopes(x, y, a=1, b=0.1, c=0.075, d=1.5):
    return np.array([x * (a - b * y), y * (c * x - d)])


def eigenvalue(function, near):
    """At the equilibrium that lies near that point, by finite differences."""
    rest = least_squares(lambda z: function(*z), near).x
    columns = [function(*(rest + step)) - function(*(rest - step)) for step in 1e-5 * np.eye(2)]
    return np.linalg.eigvals(np.transpose(columns) / 2e-5)[0]


def euler(start, steps):
    z = np.array(start)
    for _ in range(steps):
        z = z + 0.1 * slopes(*z)
    return z


def foxes_over_a_cycle(a, b, c, d, low):
    """Evenly spaced in time, from one trough to the next."""

    def trough(_, z):
        return z[0] - d / c

    trough.direction = 1
    options = {"events": trough, "dense_output": True, "rtol": 1e-8}
    run = solve_ivp(lambda _, z: slopes(*z, a, b, c, d), (0, 30), (d / c + 1e-6, low), **options)
    return run.sol(np.linspace(0, run.t_events[0][0], 500, endpoint=False))[1]


def settled_lynx(K, a, d):
    def logistic(_, z):
        return slopes(*z, a=a, d=d) - (a * z[0] ** 2 / K, 0)

    return solve_ivp(logistic, (0, 150), (25, 5), "LSODA", rtol=1e-8).y[1, -1]


def doubling_time(h):
    growth = eigenvalue(lambda x, y: slopes(x, y) - (h, 0), (20, 10)).real
    return brentq(lambda t: math.exp(growth * t) - 2, 0, 100)


def period_error(step, peaks):
    times = 5.0 * np.arange(peaks)
    times[0], times[-1] = times[0] - step / 2, times[-1] + step / 2
    return np.diff(times).mean() - 5


# For any numbers. Those of lessons 0, 11 and 12 are with their lessons' tests.
KEYS = {
    "prey_change_among_many_predators": lambda x, y: slopes(x, y)[0],
    "time_for_hungry_foxes_to_halve": lambda d: brentq(lambda t: math.exp(-d * t) - 0.5, 0, 99),
    "what_one_more_hare_does": lambda x, y, c, d: (
        slopes(x + 1, y, c=c, d=d) - slopes(x, y, c=c, d=d)
    )[1],
    "period_of_small_meadow_cycles": lambda a, d: (
        math.tau / eigenvalue(lambda x, y: slopes(x, y, a, 0.03, 0.01, d), (100 * d, 30 * a)).imag
    ),
    "euler_second_step": lambda x0, y0: euler((x0, y0), 2)[0],
    "steps_for_smaller_error": lambda steps, k: brentq(lambda n: (steps / n) ** 2 - k**-2, 1, 1e5),
    "lag_from_two_indices": lambda step, deer, tigers: np.ptp(
        np.arange(0, 20, step)[[int(deer), int(tigers)]]
    ),
    "mean_foxes_in_big_cycles": lambda a, b, c, d, low: foxes_over_a_cycle(a, b, c, d, low).mean(),
    "spacing_needed_for_a_period": period_error,
    "doubling_time_under_a_quota": doubling_time,
    "lynx_on_a_poorer_island": settled_lynx,
    "tipping_point_of_a_quota": lambda K, quota: np.roots([-1 / K, 1, -quota]).min(),
    "equilibrium_from_a_growth_line": lambda c, d: np.roots([c, -d])[0],
    "chance_that_a_predator_dies_next": lambda x, y: (
        1.5 * y / sum([1 * x, 0.1 * x * y, 0.075 * x * y, 1.5 * y])
    ),
    "runs_for_a_narrower_margin": lambda runs, margin, wanted: brentq(
        lambda n: margin * math.sqrt(runs / n) - wanted, 1, 1e6
    ),
}
