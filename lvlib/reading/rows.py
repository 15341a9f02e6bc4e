"""Telling a table's observations from its totals, footnotes and broken rows."""

import math
import re
from bisect import bisect
from statistics import mode

from lvlib.reading.advice import Doubt
from lvlib.reading.cells import Row, is_value, listed, note_left_out
from lvlib.reading.header import UNIT
from lvlib.reading.numbers import is_missing
from lvlib.reading.table import Table

FOOTNOTE = re.compile(r"[*†]+ ?[^\W\d]|[^\d:]+:|\D+ \D+$|\d[.)]? [^\W\d]")


def data_rows(
    table: Table, rows: list[Row], time: int, counts: list[int], notes: list[str]
) -> list[Row]:
    """Those of `rows` that hold observations, given the positions of the time and the counts."""
    end = max((row.number for row in rows if row.values and not row.is_summary), default=math.inf)
    kept: list[Row] = []
    skipped: list[Row] = []
    for row in rows:
        seen = sum(is_value(row.at(i)) for i in counts)
        if is_value(row.at(time)):
            # Years can be averaged too. Higher up, "Max" is more likely to be an observer.
            keep = not (row.number > end and row.is_summary)
        else:
            # A row that may be data with a faulty time is kept, and refused later.
            is_footnote = row.number >= end and seen < 2 and FOOTNOTE.match(str(row.filled[0]))
            may_be_data = seen or re.match(r"\d", str(row.at(time)))
            keep = bool(may_be_data and not row.is_summary and not is_footnote)
        (kept if keep else skipped).append(row)
    if not kept:
        raise ValueError("The chosen columns hold no numbers. Choose others.")
    positions = [time, *counts]
    above_end = [row for row in skipped if row.number < kept[-1].number]
    if headers := [row.number for row in above_end if _is_header(row, positions)]:
        raise _several_tables(table, headers)
    note_left_out(skipped, notes)
    _check_lengths(table, kept, max(positions), notes)
    return kept


def _is_header(row: Row, positions: list[int]) -> bool:
    cells = [str(row.at(i)) for i in positions]
    are_names = not any(is_value(cell) or is_missing(cell) for cell in cells)
    return are_names and not UNIT.fullmatch(cells[1])


def _several_tables(table: Table, headers: list[int]) -> Doubt:
    # A table ends at its last numbers, so that any title goes with the one below.
    numbers = [row.number for row in table.data]
    lasts = {numbers[max(bisect(numbers, header) - 1, 0)] for header in headers}
    ends = sorted(lasts | {numbers[-1]})
    starts = [1] + [end + 1 for end in ends[:-1]]
    problem = f"Row {headers[0]} looks like the header of a second table."
    return choose_rows(problem, list(zip(starts, ends, strict=True)))


def choose_rows(problem: str, spans: list[tuple[int, int]]) -> Doubt:
    offer = listed([f"{first} to {last}" for first, last in spans], most=30)
    return Doubt(f"{problem} Choose among rows {offer}.", [{"rows": span} for span in spans])


def _check_lengths(table: Table, rows: list[Row], last_needed: int, notes: list[str]) -> None:
    """Refuse a row whose cells may have slipped into the wrong columns."""
    width, usual = len(table.names), mode(len(row.cells) for row in rows)
    # A separator at the end of the header makes no new column.
    named = max((i + 1 for i, name in enumerate(table.names) if name), default=width)
    short = []
    for row in rows:
        length = len(row.cells)
        counted = f"Row {row.number} has {length} cells, but the table has {width} columns."
        # An empty cell too many is harmless, unless a spare column could hide a split number.
        may_hide = length > max(width, usual) and is_value(row.at(width - 1)) and width > 3
        if may_hide or any(row.cells[width:]):
            raise ValueError(
                f"{counted} Give every column a name, and put quotation marks round any cell "
                'that has the separator inside it, such as "1,234".'
            )
        if length < named and not (length == 1 and is_value(row.cells[0])):
            if length <= last_needed or table.separator == " ":
                raise ValueError(
                    f"{counted} Write NA for a missing count, use the same separator in every "
                    "row, and put quotation marks round a name that has the separator inside it."
                )
            short.append(str(row.number))
    if short:
        notes.append(f"Rows that stop early were taken to lack their last cells: {listed(short)}.")
