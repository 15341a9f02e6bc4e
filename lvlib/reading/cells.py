"""Rows of cells, what a cell looks like, and how messages speak of both."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

MAX_ROWS = 100_000
MAX_CELLS = 2_000_000
TOO_LONG = (
    f"The table is too large: the limit is {MAX_ROWS:,} rows and {MAX_CELLS:,} cells. "
    "Save just the part that you need."
)
SAVE_AS = "Open it in a spreadsheet and save it as CSV or .xlsx."

# Every cell of a text file is a str. A workbook also has real numbers and dates.
Cell = str | float | datetime

# Loose on purpose: this finds where the data are, and the strict reading comes later.
NUMERIC = re.compile(
    r"(?!\d{4} |.*\d \d\d?(?![\d:])|.*,$)"  # but not several numbers, or one and its separator
    r"[-+−]?[.,]?\d[\d.,'’ /:T+Z–-]*([eE][-+]?\d+)?( ?[AaPp][Mm])?"
)
MONTH_AND_NUMBERS = re.compile(
    r"(\d+\w{0,2}[ /-])?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ .,/-]+\d.*", re.I
)
COMMENT_MARK = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|//)+\s*")
SUMMARY = re.compile(
    r"\[?(grand )?(total|subtotal|sum|summe|gesamt|mean|average|avg|median|min|minimum|max|maximum"
    r"|sd|std|stdev|count|final(?=\]))s?\b",
    re.I,
)


@dataclass
class Row:
    number: int  # as an editor or a spreadsheet shows it, from 1
    cells: list[Cell]
    is_comment: bool = False

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @cached_property
    def values(self) -> int:
        """How many cells look like numbers or dates."""
        return 0 if self.is_comment else sum(map(is_value, self.cells))

    @property
    def is_summary(self) -> bool:
        return bool(SUMMARY.match(str(self.filled[0])))


class Entry(NamedTuple):
    """A cell that knows its place, so that a message can point to it."""

    row: int
    column: str
    cell: Cell

    def __str__(self) -> str:
        return f"Row {self.row} has {quoted(self.cell)} in the column {quoted(self.column)}"


def note_left_out(rows: list[Row], notes: list[str]) -> None:
    if rows:
        shown = [f"row {row.number} ({quoted(' '.join(map(str, row.filled)))})" for row in rows]
        notes.append(f"Left out {listed(shown)}.")


def make_row(number: int, cells: list[Cell]) -> Row:
    """A row with its spaces tidied, and without the mark that makes it a comment."""
    cells = [_tidy(cell) if isinstance(cell, str) else cell for cell in cells]
    if cells and isinstance(first := cells[0], str) and (mark := COMMENT_MARK.match(first)):
        return Row(number, [first[mark.end() :], *cells[1:]], is_comment=True)
    return Row(number, cells)


def _tidy(text: str) -> str:
    return " ".join(text.replace("\ufeff", "").replace("\u200b", "").split())


def is_value(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return len(cell) < 60 and bool(NUMERIC.fullmatch(cell) or MONTH_AND_NUMBERS.fullmatch(cell))


def as_text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else str(cell)


def as_whole(cell: Cell) -> str:
    """The text of a cell, with 1900.0 written as 1900."""
    return as_text(cell).removesuffix(".0")


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(items: Sequence[str], *, most: int = 6) -> str:
    """The items as a sentence lists them: "a, b and c"."""
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join([", ".join(items[:-1]), items[-1]] if len(items) > 1 else items)


def in_quotes(cells: Iterable[Cell], *, most: int = 6) -> str:
    return listed([quoted(cell) for cell in cells], most=most)
