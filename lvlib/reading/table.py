"""A table that has been found, and what kind of thing each of its columns holds."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from lvlib.reading import names
from lvlib.reading.advice import Doubt, Unfamiliar
from lvlib.reading.cells import Cell, Row, as_whole, listed, quoted
from lvlib.reading.names import STEP, is_only, matches, role, roles, time_words, words
from lvlib.reading.numbers import is_missing, to_number
from lvlib.reading.options import Options, as_list
from lvlib.reading.times import is_date, is_season

ROW_NUMBER_NAMES = {"", "X", "...1", "Unnamed: 0", "rownames", "index"}


@dataclass
class Table:
    names: list[str]  # "" for a column that has none
    rows: list[Row]
    separator: str  # "" for a workbook

    @cached_property
    def data(self) -> list[Row]:
        """The rows with numbers in them, apart from totals at the foot."""
        rows = [row for row in self.rows if row.values]
        while rows and rows[-1].is_summary:
            rows.pop()
        return rows or self.rows

    @cached_property
    def columns(self) -> list[list[Cell]]:
        """What each column holds, without its gaps."""
        whole = ([row.at(i) for row in self.data] for i in range(len(self.names)))
        return [[cell for cell in column if not is_missing(cell)] for column in whole]

    def label(self, i: int) -> str:
        return self.names[i] or f"column {i}"

    def choice(self, i: int) -> str | int:
        """What a student can pass to mean column `i`."""
        name = self.names[i]
        return name if name and self.names.count(name) == 1 else i

    def find(self, option: str, choice: str | int) -> int:
        """The position of the column that a student has asked for."""
        if isinstance(choice, str):
            found = matches(choice, dict(enumerate(self.names)))
        else:
            found = [int(choice)] if 0 <= choice < len(self.names) else []
        # A time that is written beside each species has one name, however often it comes.
        is_repeated = len({self.names[i] for i in found}) == 1 and found[0] + 1 not in found
        if len(found) == 1 or (option == "time" and is_repeated):
            return found[0]
        if found:
            answers = [{option: self.choice(i)} for i in found if option != "where"]
            raise Doubt(f"More than one column is called {choice!r}.\n{self.offer()}", answers)
        asked = quoted(choice) if isinstance(choice, str) else f"at position {choice}"
        text = f"There is no column {asked} for {option}.\n{self.offer()}"
        raise Unfamiliar(text, [{option: None}])

    def find_times(self, options: Options) -> list[int]:
        return [self.find("time", choice) for choice in as_list(options.time) if choice is not None]

    def offer(self) -> str:
        first = self.rows[0]
        columns = [
            f"{i} {quoted(name)}" if name else f"{i} (starting {quoted(first.at(i))})"
            for i, name in enumerate(self.names)
            if name or first.at(i) != ""
        ]
        return f"Counting from 0, the columns are {listed(columns, most=40)}."

    def does_not_say(self, what: str) -> str:
        cause = "The names do not say" if any(self.names) else "There is no header row to say"
        return f"{cause} which {what}."

    def holds_words(self, i: int) -> bool:
        """Whether column `i` holds words and nothing else, as a column of species' names does."""
        cells = self.columns[i]
        return bool(cells) and all(re.match(r"[^\W\d]", str(cell)) for cell in cells)

    def holds_row_numbers(self, i: int) -> bool:
        if i > 0 or not any(self.names) or self.names[0] not in ROW_NUMBER_NAMES:
            return False
        texts = [as_whole(cell) for cell in self.columns[0]]
        if not texts or not all(text.isdecimal() for text in texts):
            return False
        # A column with no name may be what is left of the numbers, after rows were taken out.
        starts_well = texts[0] in ("0", "1") or self.names[0] == ""
        return starts_well and all(int(a) < int(b) for a, b in pairwise(texts))

    def holds_settings(self, i: int) -> bool:
        """NetLogo's BehaviorSpace puts a run's settings between its number and the step."""
        return "[run number]" in self.names[: i + 1] and "[step]" in self.names[i + 1 :]

    def could_be_counts(self, i: int) -> bool:
        """Whether advice may put column `i` forward, though its name is of no animal."""
        other_things = names.NOT_A_COUNT | names.RECORD | names.BACKGROUND
        if words(self.names[i]) & other_things or i in (self.times or self.rising[:1]):
            return False
        if self.holds_words(i) or self.holds_row_numbers(i) or self.holds_settings(i):
            return False
        cells = self.columns[i]
        return len(set(cells)) > 1 and not is_date(cells[0])

    @cached_property
    def times(self) -> list[int]:
        """The columns named as times, or else those of dates. "time_hare" needs a "hare"."""
        numeric = [name for i, name in enumerate(self.names) if not self.holds_words(i)]
        others = [name for name in numeric if not time_words(name)]

        def is_time(i: int, name: str) -> bool:
            owner = {word for word in whose(name) if not word.isdigit()}
            has_owner = role(name) in roles(others) or any(owner <= words(x) for x in others)
            return role(name) == "time" or bool(time_words(name) and has_owner and i in self.rising)

        named = [i for i, name in enumerate(self.names) if is_time(i, name)]
        steps = [i for i, name in enumerate(self.names) if is_only(name, STEP)]
        dates = (i for i, cells in enumerate(self.columns) if _are_dates(cells))
        return [i for i in named if not self.holds_settings(i)] or steps or list(dates)

    @cached_property
    def rising(self) -> list[int]:
        """The columns that look like times, whatever their names."""
        free = [i for i, name in enumerate(self.names) if not words(name) & names.RECORD]
        return [i for i in free if runs_one_way(self.columns[i]) and not self.holds_row_numbers(i)]


def whose(name: str) -> frozenset[str]:
    """The words of a time's name that say whose time it is: "hare" in "time of hare"."""
    return words(name) - names.TIME - names.BESIDE_TIME


def as_numbers(cells: list[Cell]) -> list[float]:
    """The cells that are numbers with either decimal mark, which is not yet known."""
    readings = [to_number(cell, ".") or to_number(cell, ",") for cell in cells]
    return [number for number in readings if number is not None]


def _are_dates(cells: list[Cell]) -> bool:
    return len(set(cells)) > 1 and all(is_date(cell) or is_season(cell) for cell in cells[:3])


def runs_one_way(cells: list[Cell]) -> bool:
    """Whether these are dates, or numbers that only fall, or that rise but for fresh starts."""
    if _are_dates(cells):
        return True
    numbers = as_numbers(cells)
    steps = [(a, b) for a, b in pairwise(numbers) if a != b]
    falls = [b for a, b in steps if b < a]
    slips = [b for b in falls if b != numbers[0]]  # a new run starts from the same time
    return bool(steps) and (len(slips) <= len(steps) / 6 or len(falls) == len(steps))
