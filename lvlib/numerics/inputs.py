"""Checks on what people pass in, with errors that say what to change."""

import difflib
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Pair = tuple[float, float]

MAX_TIMES = 2_000_000


def number(name: str, value: Any) -> float:
    """`value` as a float, if it is a finite number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not is_number(value):
        raise TypeError(f"{name} must be a number, such as 0.5, but it is {value!r}.")
    try:
        result = float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float.") from None
    if not math.isfinite(result):
        raise ValueError(f"{name} must be a finite number, but it is {result}.")
    return result


def is_number(value: object) -> bool:
    """True and False do not count, although Python can add them up."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def amount(name: str, value: Any, *, positive: bool = False) -> float:
    """`value` as a float, if it is a finite number that is not negative."""
    result = number(name, value)
    if result < 0:
        raise ValueError(f"{name} cannot be negative, but it is {result:g}.")
    if positive and result == 0:
        raise ValueError(f"{name} must be greater than zero.")
    return result


def populations(start: Any) -> Pair:
    """`start` as (prey, predators)."""
    advice = f"start must be two numbers, prey then predators, such as (25, 5), not {start!r}."
    if isinstance(start, str | bytes | dict | set) or not np.iterable(start):
        raise TypeError(advice)
    values = list(start)
    if len(values) != 2:
        raise ValueError(advice)
    return amount("The prey in start", values[0]), amount("The predators in start", values[1])


def times(t: Any) -> Array:
    """`t` as an array of times that begin at 0 or later and never go backwards."""
    advice = "t must be a list of times, such as [0, 1, 2] or np.linspace(0, 50, 501)."
    try:
        given = np.asarray(t)
    except ValueError:
        raise ValueError(advice) from None
    if given.dtype.kind not in "iuf":
        raise TypeError(advice)
    if given.ndim != 1 or given.size == 0:
        raise ValueError(advice)
    if given.size > MAX_TIMES:
        raise ValueError(f"t holds {given.size:,} times; the limit is {MAX_TIMES:,}.")
    if not np.isfinite(given).all():
        raise ValueError("Every time in t must be a finite number.")
    if given.min() < 0:
        raise ValueError("Times in t cannot be negative: the start holds at time 0.")
    if (given[1:] < given[:-1]).any():
        raise ValueError("The times in t must be in increasing order.")
    return given.astype(float)


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """A sentence that offers the known name nearest to a mistyped one."""
    spellings = {option.lower(): option for option in known}
    nearest = difflib.get_close_matches(str(name).lower(), spellings, n=1, cutoff=0)
    offer = f' Did you mean "{spellings[nearest[0]]}"?' if nearest else ""
    return f'There is no {kind} called "{name}".{offer}'
