"""What a student can say about a file. `read_counts` describes each option."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

Choice = str | int  # a name, or a position from 0


@dataclass(frozen=True)
class Options:
    sheet: Choice | None = None
    rows: tuple[int, int] | None = None
    time: Choice | Sequence[Choice] | None = None
    prey: Choice | None = None  # or False, which Python counts as an int
    predator: Choice | None = None
    count: Choice | None = None
    where: Mapping[Choice, str | float] | None = None
    decimal: str | None = None
    day_first: bool | None = None
    missing: str | float | Sequence[str | float] = ()
    encoding: str | None = None

    @property
    def species(self) -> dict[str, Choice | None]:
        """What was asked for each species that was counted."""
        both = {"prey": self.prey, "predator": self.predator}
        return {role: choice for role, choice in both.items() if choice is not False}

    def as_typed(self) -> str:
        given = [(each.name, getattr(self, each.name), each.default) for each in fields(self)]
        return ", ".join(f"{name}={value!r}" for name, value, usual in given if value != usual)

    def check(self) -> None:
        choices: dict[str, object] = {"sheet": self.sheet, "count": self.count, **self.species}
        if not _is_pair(self.time, str | Integral):
            choices["time"] = self.time
        for name, choice in choices.items():
            if isinstance(choice, bool) or not isinstance(choice, str | Integral | None):
                raise TypeError(f"{name} must be a name, or a position from 0, not {choice!r}.")
        if not self.species:
            raise ValueError("prey and predator cannot both be False: nothing would be read.")
        if self.rows is not None and not _is_pair(self.rows, Integral):
            raise TypeError(f"rows must be a first and a last, such as (2, 30), not {self.rows!r}.")
        if self.where is not None and not _is_selection(self.where):
            raise TypeError(
                "where must give one value for each column that it names, such as "
                f'{{"site": "north"}}, not {self.where!r}.'
            )
        if self.decimal not in (None, ".", ","):
            raise ValueError(f'decimal must be "." or ",", not {self.decimal!r}.')
        if not isinstance(self.day_first, bool | None):
            raise TypeError(f"day_first must be True or False, not {self.day_first!r}.")
        if not all(isinstance(mark, str | Real) for mark in as_list(self.missing)):
            raise TypeError("missing must be a number or a string, such as -999, or a list.")
        if not isinstance(self.encoding, str | None):
            raise TypeError(f'encoding must be a name, such as "cp1252", not {self.encoding!r}.')


def _is_pair(value: object, kind: Any) -> bool:
    is_two = isinstance(value, list | tuple) and len(value) == 2
    return is_two and all(isinstance(each, kind) for each in as_list(value))


def _is_selection(where: object) -> bool:
    return isinstance(where, Mapping) and all(
        isinstance(column, str | Integral) and isinstance(value, str | Real)
        for column, value in where.items()
    )


def as_list(value: object) -> list[Any]:
    """An option that can be one thing or several, as a list."""
    return list(value) if isinstance(value, list | tuple | set) else [value]
