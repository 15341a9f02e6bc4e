"""The work behind `simulate` for the classic model, which is followed by its logarithms."""

import math

import numpy as np

from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.integrate import STEEPEST, from_logs, integrate
from lvlib.numerics.period import log_distance

MAX_CYCLES = 1_000_000


def solve_classic(model: LotkaVolterra, start: Pair, t: Array) -> Array:
    """Rows of (prey, predators). Every cycle is the same, so only one is integrated."""
    a, _, _, d = model.rates
    period = model.period(start)
    if t[-1] > MAX_CYCLES * period:
        raise ValueError(f"That is more than the limit of {MAX_CYCLES:,} cycles. End it earlier.")

    def slopes(logs: Array, _: float) -> Pair:
        u, v = logs.tolist()
        if u > 100 or v > 100:  # the solver tried far too long a step; this makes it try again
            return -STEEPEST, STEEPEST
        return -a * math.expm1(v), d * math.expm1(u)

    first = log_distance(model.rates, start)
    time_in_cycle = t % period
    order = np.argsort(time_in_cycle)
    logs = np.empty((len(t), 2))
    logs[order] = integrate(slopes, first, time_in_cycle[order])
    return from_logs(logs + (np.log(start) - first))
