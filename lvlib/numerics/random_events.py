"""The numerical work behind `gillespie`. Nothing here is an approximation.

While both species live, many runs take a block of events side by side, and the bookkeeping is done
once for the block. Once a species is gone, the other needs no events: its future has a formula.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lvlib.numerics.inputs import Array

MAX_EVENTS = 1_000_000_000
MAX_EVENTS_IN_A_RUN = 20_000_000
RUNS_AT_ONCE = 2000
FEW_RUNS = 24  # with fewer than this, a plain loop is quicker than NumPy

Rates = tuple[float, float, float, float]
Indices = NDArray[np.intp]


def events_together(rates: Rates, state: Array, chances: Array, waits: Array) -> Array:
    """The prey, the predators and the clock before and after each event, as [event, 3, run].

    Each event of each run has a chance, which is uniform between 0 and 1, and a wait, which is
    exponential with a mean of 1.
    """
    a, b, c, d = rates
    # From xy, x and y to the running totals of the rates ax, bxy, cxy and dy.
    to_totals = np.array([[0, a, 0], [b, a, 0], [b + c, a, 0], [b + c, a, d]])
    # The event is the first whose running total is above the draw. Every later total is above it
    # too, so each column holds its own event's change to x and y, less the next event's.
    to_change = np.array([[2.0, -1, 0, 0], [0, -1, 2, -1]])
    path = np.empty((len(chances) + 1, 4, state.shape[1]))  # the rows are xy, x, y and the clock
    path[0, 1:] = state
    with np.errstate(divide="ignore"):  # where nothing can happen, the wait is infinite
        for now, after, chance, wait in zip(path[:-1], path[1:], chances, waits, strict=True):
            np.multiply(now[1], now[2], out=now[0])
            totals = to_totals.dot(now[:3])
            total = totals[3]
            above = totals > chance * total
            to_change.dot(above.astype(float), out=after[1:3])
            np.divide(wait, total, out=after[3])
            after[1:] += now[1:]
    return path[:, 1:]


def events_singly(rates: Rates, state: Array, chances: Array, waits: Array) -> Array:
    """The same as `events_together`, one run at a time."""
    a, b, c, d = rates
    path = np.empty((len(chances) + 1, *state.shape))
    for run, (x, y, clock) in enumerate(state.T.tolist()):
        rows = [x, y, clock]
        for chance, wait in zip(chances[:, run].tolist(), waits[:, run].tolist(), strict=True):
            prey_events = x * (a + b * y)
            total = prey_events + y * (c * x + d)
            draw = chance * total
            if draw < prey_events:
                x += 1.0 if draw < a * x else -1.0
            elif total:
                y += 1.0 if draw < prey_events + y * (c * x) else -1.0
            clock += wait / total if total else math.inf
            rows += x, y, clock
        path[:, :, run] = np.reshape(rows, (-1, 3))
    return path


class Herds:
    """Many runs under way, and all that has been recorded of them. Species 0 is the prey."""

    def __init__(
        self,
        rates: Rates,
        start: tuple[int, int],
        t: Array,
        runs: int,
        limit: int,
        random: np.random.Generator,
    ) -> None:
        self.rates, self.t, self.limit, self.random = rates, t, limit, random
        self.state = np.outer(start, np.ones(runs))
        self.clock = np.zeros(runs)  # each run has been recorded at every time before its clock
        self.counts = np.empty((2, runs, len(t)))
        self.extinct_at = np.where(self.state == 0, 0.0, np.nan)
        self.stopped_at = np.full(runs, np.nan)

    def simulate(self) -> Iterator[float]:
        """Take every run to the end, yielding now and then the share of the work that is done."""
        runs, end = len(self.clock), self.t[-1]
        events, share_done = 0, 0.0
        for first in range(0, runs, RUNS_AT_ONCE):
            batch = np.arange(first, min(first + RUNS_AT_ONCE, runs))
            events_in_a_run = 0
            active = batch[self._both_going(batch)]
            while len(active):
                if events >= MAX_EVENTS or events_in_a_run >= MAX_EVENTS_IN_A_RUN:
                    raise ValueError(
                        f"This needs more than the limit of {MAX_EVENTS_IN_A_RUN:,} births and "
                        f"deaths in one run, or {MAX_EVENTS:,} in all. Choose fewer runs, fewer "
                        "animals or an earlier end time. For large populations, use lv.simulate."
                    )
                to_do = (1 - self.clock[active] / end).sum() if end else 0
                share_done = float(batch[-1] + 1 - to_do) / runs
                yield share_done
                # Long blocks save on bookkeeping, but waste the events after a run's end.
                steps = max(32, min(events_in_a_run // 8, 32_000 // len(active)))
                self._advance(active, steps)
                events += steps * len(active)
                events_in_a_run += steps
                active = active[self._both_going(active)]
            for species in (0, 1):
                for _ in self._finish_alone(batch, species):
                    yield share_done
            share_done = float(batch[-1] + 1) / runs
            yield share_done
        self._forget_overruns()

    def _forget_overruns(self) -> None:
        """A block of events may have taken a run past its stop, or past the last time."""
        self.stopped_at[self.stopped_at > self.t[-1]] = np.nan
        self.extinct_at[self.extinct_at > np.fmin(self.stopped_at, self.t[-1])] = np.nan
        unknown = np.where(np.isnan(self.extinct_at), np.nan, 0)  # the extinct stay extinct
        np.copyto(self.counts, unknown[..., None], where=self.t >= self.stopped_at[:, None])

    def _unfinished(self, runs: Indices) -> NDArray[np.bool_]:
        return (self.clock[runs] <= self.t[-1]) & np.isnan(self.stopped_at[runs])

    def _both_going(self, runs: Indices) -> NDArray[np.bool_]:
        return self._unfinished(runs) & self.state.take(runs, axis=1).all(axis=0)

    def _advance(self, runs: Indices, steps: int) -> None:
        """Let `steps` events happen in each of `runs`."""
        events = events_together if len(runs) >= FEW_RUNS else events_singly
        block = events(
            self.rates,
            np.vstack([self.state[:, runs], self.clock[runs]]),
            self.random.random((steps, len(runs))),
            self.random.standard_exponential((steps, len(runs))),
        )
        path, clock = block[:, :2], block[:, 2]
        self._record(runs, clock, path)

        species, gone = np.nonzero((path[-1] == 0) & (path[0] > 0))
        last_death = (path[:, species, gone] == 0).argmax(axis=0)
        self.extinct_at[species, runs[gone]] = clock[last_death, gone]
        if path[0].max() + steps >= self.limit:
            full = path.max(axis=1) >= self.limit
            stopped = np.flatnonzero(full.any(axis=0))
            self.stopped_at[runs[stopped]] = clock[full[:, stopped].argmax(axis=0), stopped]
        self.state[:, runs], self.clock[runs] = path[-1], clock[-1]

    def _record(self, runs: Indices, clock: Array, path: Array) -> None:
        """Note the populations at each of the times `t` that this block of events has passed."""
        # List every pair of a run's `column` in the block and the `index` of a time that it passed.
        first = self.t.searchsorted(clock[0])
        passed = self.t.searchsorted(clock[-1]) - first
        column = np.arange(len(runs)).repeat(passed)
        listed_before = passed.cumsum() - passed
        index = np.arange(len(column)) + (first - listed_before).repeat(passed)
        # Find the last event before each of those times, by halving the search for all at once.
        time, event, width = self.t[index], np.zeros_like(index), len(clock) - 1
        flat = clock.ravel()
        while width > 1:
            half = width // 2
            event += half * (flat.take((event + half) * len(runs) + column) <= time)
            width -= half
        for species in (0, 1):
            self.counts[species][runs[column], index] = path[:, species][event, column]

    def _finish_alone(self, runs: Indices, species: int) -> Iterator[None]:
        """Finish the runs in which the other species is gone, yielding as it goes.

        Prey alone climb to the limit and predators alone fall to zero, so the number of events to
        come is known. If the last is after a wait T, then exp(-|growth| T) has a beta distribution.
        The rest fall independently before it, with a density proportional to exp(growth × time),
        so the number of them between one time and the next is binomial.
        """
        runs = runs[self._unfinished(runs) & (self.state[1 - species, runs] == 0)]
        if not len(runs):
            return
        animals, clock = self.state[species, runs], self.clock[runs]
        self.clock[runs] = np.inf
        ahead = self.t >= clock[:, None]
        self.counts[1 - species, runs] = np.where(ahead, 0, self.counts[1 - species, runs])
        growth = (self.rates[0], -self.rates[3])[species]
        counts = np.where(ahead, animals[:, None], self.counts[species, runs])
        self.counts[species, runs] = counts
        if not growth:
            return

        alive = animals > 0
        runs, animals, clock, counts = runs[alive], animals[alive], clock[alive], counts[alive]
        if species == 0:
            goal, ended_at = self.limit, self.stopped_at
        else:
            goal, ended_at = 0, self.extinct_at[1]
        to_come = np.abs(goal - animals).astype(np.int64)
        draw = self.random.beta(animals if species == 0 else 1, to_come)
        last = clock - np.log(draw) / abs(growth)
        ended_at[runs] = last
        counts[self.t >= last[:, None]] = goal
        earliest, latest = clock.min(initial=np.inf), last.max(initial=0)
        for index in range(self.t.searchsorted(earliest), self.t.searchsorted(latest)):
            time = self.t[index]
            (going,) = np.nonzero((clock <= time) & (time < last))
            since = clock[going]
            share = np.expm1(growth * (time - since)) / np.expm1(growth * (last[going] - since))
            to_come[going] -= self.random.binomial(to_come[going] - 1, share)
            counts[going, index] = np.abs(goal - to_come[going])
            clock[going] = time
            yield
        self.counts[species, runs] = counts
