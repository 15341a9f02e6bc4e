"""How often `fit` finds the truth behind made-up records, and how often its intervals cover it.

Run with `python -m benchmarks.fit_recovery`. The records come from SciPy's `solve_ivp` and the
equations as written here, so they share no code with what they test.
"""

import argparse
import functools
import math
import time
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.other_models import STORIES, Story
from lvlib.counts import Counts
from lvlib.fitting.result import STARTS, Fit
from lvlib.fitting.search import fit
from lvlib.models import Logistic, LotkaVolterra
from lvlib.numerics.inputs import Array
from lvlib.own_model import model_from


@dataclass(frozen=True, kw_only=True)
class Design:
    """A kind of record. Each pair is a range from which a record's own value is drawn."""

    cycles: tuple[float, float] = (3, 4)
    peak: tuple[float, float] = (1.5, 4)  # of the species that swings more, over its equilibrium
    points: int = 40
    noise: float = 0.15
    uneven: bool = False
    missing: float = 0
    logistic: bool = False


STANDARD = Design()
DESIGNS = {
    "3 to 4 cycles, 40 points, 15% noise": STANDARD,
    "random times, 15% of counts missing": Design(uneven=True, missing=0.15),
    "violent cycles, peaks 4 to 10 times the mean": Design(peak=(4, 10)),
    "30% noise": Design(noise=0.3),
    "0.6 to 1 cycle, 20 points": Design(cycles=(0.6, 1), points=20),
    "20 to 30 cycles, 200 points": Design(cycles=(20, 30), points=200),
    "logistic prey": Design(logistic=True, peak=(2, 4)),
}


@dataclass(frozen=True)
class Record:
    """Noisy counts, the values behind them, and the sum of squares of those true values."""

    counts: Counts
    truth: dict[str, float]
    sum_of_squares: float


@dataclass(frozen=True)
class Outcome:
    """How one fit did."""

    found: bool  # it fits at least as well as the truth, so it is in no false minimum
    errors: list[float]  # relative, for each rate
    covered: list[bool]
    poor: bool
    settled: bool
    seconds: float


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def make_record(design: Design, rng: np.random.Generator) -> Record:
    """A record with random rates, amplitude, phase, scales, unit of time and calendar."""
    between = functools.partial(log_uniform, rng)
    pace, lopsided = between(1e-3, 1e2), between(0.5, 2)
    a, d = pace * lopsided, pace / lopsided
    level = np.array([between(20, 1e5), between(20, 1e5)])
    b, c = a / level[1], d / level[0]
    capacity = level[0] * between(5, 30) if design.logistic else math.inf

    def solve(start: Array, t: Array, capacity: float) -> tuple[Array, Array]:
        """The populations, and the times of the prey's peaks."""

        def rhs(_: float, z: Array) -> list[float]:
            x, y = z
            return [a * x * (1 - x / capacity) - b * x * y, c * x * y - d * y]

        def past_peak(_: float, z: Array) -> float:
            return float(z[1] - level[1])

        past_peak.direction = 1  # type: ignore[attr-defined]
        run = solve_ivp(rhs, (0, t[-1]), start, "DOP853", t, events=past_peak, rtol=1e-8, atol=0)
        return run.y, run.t_events[0]

    peak = between(*design.peak)
    top = level * ([peak, 1] if a > d else [1, peak])
    peaks = solve(top, np.array([(14 + 3 * peak) / pace]), math.inf)[1]
    period = peaks[-1] - peaks[-2]
    start = solve(top, np.array([rng.uniform() * period]), math.inf)[0][:, 0]
    span = rng.uniform(*design.cycles) * period
    t = np.linspace(0, span, design.points)
    if design.uneven:
        t[1:-1] = np.sort(rng.uniform(0, span, design.points - 2))
    noise = rng.normal(0, design.noise, (2, design.points))
    noise[rng.random(noise.shape) < design.missing] = np.nan
    prey, predator = solve(start, t, capacity)[0] * np.exp(noise)

    truth = {"prey_birth": a, "predation": b, "predator_growth": c, "predator_death": d}
    truth |= {"capacity": capacity} if design.logistic else {}
    truth |= {"start_prey": start[0], "start_predator": start[1]}
    counts = Counts(t=t + rng.choice([0, 1900]), prey=prey, predator=predator)
    return Record(counts, truth, float(np.nansum(noise**2)))


def try_fits(design: Design, records: int, seed: int) -> list[Outcome]:
    """Make and fit `records` records."""
    rng = np.random.default_rng(seed)
    outcomes = []
    for _ in range(records):
        record = make_record(design, rng)
        began = time.process_time()
        result = fit(record.counts, model=Logistic if design.logistic else LotkaVolterra)
        outcomes.append(judge(result, record, time.process_time() - began))
    return outcomes


def try_own_fits(story: Story, records: int, seed: int) -> list[Outcome]:
    """Make records of another model, and fit each from a guess that is up to twofold wrong."""
    rng = np.random.default_rng(seed)
    outcomes = []
    for _ in range(records):
        truth = {name: v * log_uniform(rng, 0.8, 1.25) for name, v in story.values.items()}
        t = np.linspace(0, story.t_end, 40)
        values = tuple(truth.values())
        run = solve_ivp(
            story.rhs, (0, t[-1]), story.start, "DOP853", t, args=values, rtol=1e-9, atol=0
        )
        noise = rng.normal(0, 0.1, run.y.shape)
        if story.second_only:
            noise[0] = noise[1, 0] = np.nan  # the start is given, not counted
        prey, predator = run.y * np.exp(noise)
        counts = Counts(t=t, prey=prey, predator=predator)
        guess = {name: value * log_uniform(rng, 0.5, 2) for name, value in truth.items()}
        known = story.start if story.second_only else None
        if known is None:
            truth |= dict(zip(STARTS, story.start, strict=True))

        began = time.process_time()
        result = fit(counts, model=model_from(story.rhs, **guess), start=known)
        record = Record(counts, truth, float(np.nansum(noise**2)))
        outcomes.append(judge(result, record, time.process_time() - began))
    return outcomes


def judge(result: Fit, record: Record, seconds: float) -> Outcome:
    """Compare a fit with the truth."""
    truth, intervals = record.truth, result.intervals
    rates = {name: value for name, value in result.model.parameters.items() if name != "capacity"}
    return Outcome(
        found=result.sum_of_squares <= record.sum_of_squares,
        errors=[abs(value / truth[name] - 1) for name, value in rates.items()],
        covered=[low <= truth[name] <= high for name, (low, high) in intervals.items()],
        poor=result.poor,
        settled=result.settled,
        seconds=seconds,
    )


def summary(outcomes: list[Outcome]) -> str:
    """One line on a set of fits."""
    coverage = np.mean([outcome.covered for outcome in outcomes], axis=0)
    errors = np.array([outcome.errors for outcome in outcomes])
    seconds = [outcome.seconds for outcome in outcomes]
    return (
        f"found {sum(outcome.found for outcome in outcomes)} of {len(outcomes)}; "
        f"all rates within 25% in {(errors < 0.25).all(axis=1).mean():.1%}; "
        f"median error {np.median(errors):.1%}; "
        f"coverage {coverage.mean():.1%} ({coverage.min():.1%} to {coverage.max():.1%}); "
        f"{sum(outcome.poor for outcome in outcomes)} called poor; "
        f"{sum(not outcome.settled for outcome in outcomes)} not settled; "
        f"median {np.median(seconds):.2f} s, longest {max(seconds):.2f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Fit made-up records whose truth is known.")
    parser.add_argument(
        "--records", type=int, default=500, help="of the first kind; the others get a fifth as many"
    )
    parser.add_argument("--own", action="store_true", help="only the models that need a guess")
    arguments = parser.parse_args()
    records = arguments.records
    for seed, (label, design) in enumerate([] if arguments.own else DESIGNS.items()):
        count = max(1, records if design is STANDARD else records // 5)
        print(f"{label}: {summary(try_fits(design, count, seed))}", flush=True)
    for seed, (label, story) in enumerate(STORIES.items()):
        print(f"{label}: {summary(try_own_fits(story, max(1, records // 5), seed))}", flush=True)


if __name__ == "__main__":
    main()
