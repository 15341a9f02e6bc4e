"""The models, written as a student would, on which fit_recovery tries `fit` with a first guess."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lvlib.numerics.inputs import Pair


@dataclass(frozen=True)
class Story:
    """A model, typical values for it, and how it is observed."""

    rhs: Callable[..., Pair]
    values: dict[str, float]
    start: Pair
    t_end: float
    second_only: bool = False  # only the second species is counted, from a known start


def competition(
    t: float, z: Any, r1: float, K1: float, a: float, r2: float, K2: float, b: float
) -> Pair:
    x, y = z
    return r1 * x * (1 - (x + a * y) / K1), r2 * y * (1 - (y + b * x) / K2)


def sir(t: float, z: Any, beta: float, gamma: float) -> Pair:
    well, ill = z
    return -beta * well * ill, beta * well * ill - gamma * ill


def type_two(t: float, z: Any, r: float, K: float, m: float, h: float, e: float, d: float) -> Pair:
    x, y = z
    eaten = m * x * y / (h + x)
    return r * x * (1 - x / K) - eaten, e * eaten - d * y


def chemostat(t: float, z: Any, supply: float, m: float, k: float, made: float) -> Pair:
    food, cells = z
    growth = m * food / (k + food) * cells
    return 0.1 * (supply - food) - growth / made, growth - 0.1 * cells


def seasons(t: float, z: Any, a: float, b: float, c: float, d: float, swing: float) -> Pair:
    x, y = z
    return a * (1 + swing * math.sin(2 * math.pi * t)) * x - b * x * y, c * x * y - d * y


STORIES = {
    "competition": Story(
        competition, {"r1": 1.2, "K1": 200, "a": 0.6, "r2": 0.4, "K2": 220, "b": 0.4}, (2, 2), 30
    ),
    "mutualism": Story(
        competition, {"r1": 1.2, "K1": 200, "a": -0.4, "r2": 0.3, "K2": 90, "b": -0.3}, (2, 2), 30
    ),
    "SIR, only the ill counted": Story(sir, {"beta": 0.0022, "gamma": 0.44}, (762, 1), 14, True),
    "type II predators": Story(
        type_two, {"r": 1, "K": 5e4, "m": 300, "h": 1e4, "e": 0.003, "d": 0.45}, (2e4, 15), 40
    ),
    "chemostat": Story(chemostat, {"supply": 5, "m": 0.6, "k": 0.5, "made": 2e6}, (1, 1e4), 40),
    "seasonal births": Story(
        seasons, {"a": 1.5, "b": 0.1, "c": 0.075, "d": 1.5, "swing": 0.8}, (35, 8), 10
    ),
}
