"""How often `fit` finds the truth behind made-up records, and how often its intervals cover it.

Run with `python -m benchmarks.fit_recovery`. The records come from SciPy's `solve_ivp` and the
equations as written here, so they share no code with what they test.
"""

import argparse
import math
import time
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from lvlib.counts import Counts
from lvlib.fitting.search import fit
from lvlib.models import Logistic, LotkaVolterra
from lvlib.numerics.inputs import Array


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
    errors: list[float]  # relative, for each value
    covered: list[bool]
    poor: bool
    seconds: float


def make_record(design: Design, rng: np.random.Generator) -> Record:
    """A record with random rates, amplitude, phase, scales, unit of time and calendar."""

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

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
        seconds = time.process_time() - began
        values = result.model.parameters
        values["start_prey"], values["start_predator"] = result.start
        truth, intervals = record.truth.items(), result.intervals
        outcomes.append(
            Outcome(
                found=result.sum_of_squares <= record.sum_of_squares,
                errors=[abs(values[name] / true - 1) for name, true in truth],
                covered=[intervals[name][0] <= true <= intervals[name][1] for name, true in truth],
                poor=result.poor,
                seconds=seconds,
            )
        )
    return outcomes


def summary(outcomes: list[Outcome]) -> str:
    """One line on a set of fits."""
    coverage = np.mean([outcome.covered for outcome in outcomes], axis=0)
    rate_errors = np.array([outcome.errors[:4] for outcome in outcomes])
    seconds = [outcome.seconds for outcome in outcomes]
    return (
        f"found {sum(outcome.found for outcome in outcomes)} of {len(outcomes)}; "
        f"all four rates within 25% in {(rate_errors < 0.25).all(axis=1).mean():.1%}; "
        f"median error {np.median(rate_errors):.1%}; "
        f"coverage {coverage.mean():.1%} ({coverage.min():.1%} to {coverage.max():.1%}); "
        f"{sum(outcome.poor for outcome in outcomes)} called poor; "
        f"median {np.median(seconds):.2f} s, longest {max(seconds):.2f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Fit made-up records whose truth is known.")
    parser.add_argument(
        "--records", type=int, default=500, help="of the first kind; the others get a fifth as many"
    )
    records = parser.parse_args().records
    for seed, (label, design) in enumerate(DESIGNS.items()):
        count = max(1, records if design is STANDARD else records // 5)
        print(f"{label}: {summary(try_fits(design, count, seed))}", flush=True)


if __name__ == "__main__":
    main()
