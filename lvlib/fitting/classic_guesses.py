"""Places to begin the classic search, read from the record. `classic_misfit` says what they hold.

A guess with the wrong period leads to a false minimum, so most of the care goes on the period.
"""

import math

import numpy as np
from scipy.integrate import cumulative_trapezoid

from lvlib.fitting.classic_misfit import Record
from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.period import exact_period

PHASES = 64


def first_guesses(record: Record, *, logistic: bool = False) -> list[Array]:
    """Several guesses: orbits with the record's likeliest periods, and one from its growth."""
    waves = [*_likely_cycles(record), (0.6, 1)]  # the last is for a record of under one cycle
    orbits = [_matching_orbit(record, cycles, share) for cycles, share in waves]
    if logistic:
        orbits = [np.append(guess, k) for guess in orbits for k in (0.01, 0.2)]
    # The equilibrium can always be followed, so the search has somewhere to stand.
    at_rest = np.array([0, 0, 0.01, 0.01, *np.nanmean(record.logs, axis=1), 0.01])
    return [*orbits, _from_growth(record, logistic), at_rest if logistic else at_rest[:6]]


def _likely_cycles(record: Record) -> list[Pair]:
    """The sine waves that match the record best: the cycles in each, and the share it explains."""
    cycles = np.arange(0.75, max(record.most_cycles, 1), 0.1)
    explained = np.zeros(len(cycles))
    for logs, used in zip(record.logs, record.used, strict=True):
        t, values = record.t[used], logs[used] - logs[used].mean()
        for i, count in enumerate(cycles):
            waves = np.array([np.cos(2 * np.pi * count * t), np.sin(2 * np.pi * count * t)])
            waves -= waves.mean(axis=1, keepdims=True)
            overlap = waves @ values
            # The small addition stops a wave that is nearly zero at every count from winning.
            sizes = np.linalg.solve(waves @ waves.T + 0.01 * len(t) * np.eye(2), overlap)
            explained[i] += sizes @ overlap / (values @ values)
    padded = np.pad(explained, 1)
    peaks = np.flatnonzero((explained >= padded[:-2]) & (explained >= padded[2:]))
    tallest = peaks[np.argsort(-explained[peaks])[:4]]
    return [(cycles[i], explained[i] / 2) for i in tallest if explained[i] >= 0.3 * explained.max()]


def _matching_orbit(record: Record, cycles: float, share: float) -> Array:
    """An orbit with the record's own spread, turned to the phase at which it matches best.

    Over whole cycles the mean populations are the equilibrium, the means of d u (e^u - 1) and
    a v (e^v - 1) are equal, and d (e^u - 1 - u) + a (e^v - 1 - v) never changes.
    """
    # Where the wave explains little, most of the spread is noise and the orbit is smaller.
    logs = record.logs * math.sqrt(min(1, 2 * share))
    logs -= np.log(np.nanmean(np.exp(logs), axis=1, keepdims=True))
    spread = np.maximum(np.nanmean(logs * np.expm1(logs), axis=1), 1e-12)
    a = math.sqrt(np.clip(spread[0] / spread[1], 1e-3, 1e3))
    d = 1 / a
    height = np.clip(-np.nanmean(logs, axis=1) @ [d, a] / d, 1e-12, 30)
    u = math.log1p(height + math.sqrt(2 * height))
    for _ in range(4):  # Newton's method finds the prey's peak, where e^u - 1 - u = height
        u -= (math.expm1(u) - u - height) / math.expm1(u)
    period = exact_period((a, a, d, d), (math.exp(u), 1))
    one_cycle = np.array([math.log(a * period), math.log(d * period), u, 0, 0, 0])
    phases = np.arange(PHASES) / PHASES
    curves = Record(phases, np.zeros((2, PHASES)), record.report).curves(one_cycle, phases, 1e-6)
    if curves is None:
        return one_cycle
    orbit = curves[..., 0]

    shifted = phases[:, None] + cycles * record.t
    gaps = record.logs[:, None] - [np.interp(shifted, phases, z, period=1) for z in orbit]
    squares_at_each_phase = np.nanvar(gaps, axis=2).T @ record.used.sum(axis=1)
    best = squares_at_each_phase.argmin()
    rates = one_cycle[:2] + math.log(cycles)
    return np.concatenate([rates, orbit[:, best], np.nanmean(gaps[:, best], axis=1)])


def _from_growth(record: Record, logistic: bool) -> Array:
    """Regress each logarithm on the area under the other population, which needs no cycle.

    ln x = ln x(0) + at - b ∫y - (a/K) ∫x, and ln y = ln y(0) - dt + c ∫x.
    """
    t, filled = record.t, record.filled()
    prey_area, predator_area = cumulative_trapezoid(np.exp(filled), t, initial=0)
    ones = np.ones_like(t)
    prey_terms = [ones, t, -predator_area]
    if logistic:
        prey_terms.append(-prey_area)
    first_prey, a, b, *a_over_k = np.linalg.lstsq(np.transpose(prey_terms), filled[0])[0]
    first_predator, d, c = np.linalg.lstsq(np.transpose([ones, -t, prey_area]), filled[1])[0]
    a, b, c, d = np.maximum([a, b, c, d], 0.05)  # noise can make a rate negative
    centre = np.log([d / c, a / b])
    crowding = np.maximum(np.array(a_over_k) / a * d / c, 0.01)
    first = [first_prey, first_predator] - centre
    return np.concatenate([np.log([a, d]), first, centre, crowding])
