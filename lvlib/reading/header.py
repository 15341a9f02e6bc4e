"""Finding the header and the data among a file's titles, settings, comments and units."""

import re
from itertools import pairwise, takewhile
from statistics import mode

from lvlib.reading.advice import Doubt, Unfamiliar
from lvlib.reading.cells import Row, is_value, note_left_out
from lvlib.reading.names import STEP, is_only, role, roles
from lvlib.reading.numbers import is_missing
from lvlib.reading.table import Table
from lvlib.reading.times import is_date

UNIT = re.compile(
    r"[(\[].*[)\]]|[-=: ]+|(in |per |[x×] ?)?(10.*|(thousand|million|hundred|individual|animal"
    r"|count|number|pelt|cell|unit|year|yr|day|week|hour)s?( of .*| per .*|/.*)?)",
    re.I,
)


def find_table(rows: list[Row], separator: str, notes: list[str]) -> Table:
    rows = [*map(_with_numbers_as_names, rows[:1]), *rows[1:]]
    plain = [row for row in rows if not row.is_comment]
    first = _first_data_row(plain)
    if first is None:
        raise Unfamiliar(
            "No rows of numbers were found. Each row needs a time and its counts, in separate "
            "cells, or with commas, semicolons, tabs or spaces between them."
            if rows
            else "The file is empty."
        )
    width = mode(len(row.cells) for row in plain if row.number >= first.number and row.values)
    above = [row for row in rows if row.number < first.number]
    header = _header(above, width) or _spaced_header(above, width)
    names = _names(header, above) if header else [""] * width
    if len(above) > 1 and (paired := _paired_names(*above[-2:])):
        header, names = above[-1], paired
    if header:
        body = [row for row in rows if row.number > header.number and row.cells != header.cells]
        skipped = [row for row in above if row.number < header.number and row.values >= 2]
    else:
        body = [row for row in rows if row.number >= first.number or is_value(row.at(0))]
        skipped = [row for row in above if not row.is_comment and not is_value(row.at(0))]
    # Words between the names and the numbers are units. Comments below there may be data.
    start = next(row.number for row in body if row.values or str(row.at(0))[:1].isdigit())
    skipped += [row for row in body if row.is_comment or row.number < start]
    body = [row for row in body if not row.is_comment and row.number >= start]
    note_left_out(skipped, notes)
    if width == len(names) + 1 and _has_row_names(names, body):
        names.insert(0, "")
        notes.append("The first column has no name, and was taken to be R's row numbers or names.")
    return Table(names, body, separator)


def only_rows(rows: list[Row], first: int, last: int) -> list[Row]:
    """The rows from `first` to `last`, and the header above them if they have none."""
    inside = [row for row in rows if first <= row.number <= last]
    if not inside:
        raise Doubt(f"There is nothing in rows {first} to {last}.", [{"rows": None}])
    if any(len(row.filled) > 1 for row in takewhile(lambda row: not row.values, inside)):
        return inside
    return [row for row in rows if row.number < first and not row.values] + inside


def without_settings(rows: list[Row], notes: list[str]) -> list[Row]:
    """The rows without the small tables of settings that a program writes above its results."""
    blocks: list[tuple[Row, list[Row]]] = []  # each row of words, with the numbers below it
    for row in rows:
        if not row.values and not row.is_comment:
            blocks.append((row, []))
        elif blocks and row.values and not row.is_summary:
            blocks[-1][1].append(row)
    timed = [(header, data) for header, data in blocks if data and _names_a_time(header)]
    if not timed:
        return rows
    longest = max(timed, key=lambda block: len(block[1]))[0]
    # Settings fill a single row, and their names are not laid out like those of the results.
    header = next(
        header
        for header, data in timed
        if len(data) > 1 or len(header.filled) == len(longest.filled)
    )
    above = [row for row in rows if row.number < header.number and row.values >= 2]
    # Numbers in rows that follow one another may be a table, or an earlier page of this one.
    is_table = any(lower.number == upper.number + 1 for upper, lower in pairwise(above))
    is_page = any(row.cells == header.cells for row, _ in blocks if row.number < header.number)
    if not above or is_page or (is_table and "NetLogo" not in str(rows[0].at(0))):
        return rows
    notes.append(f"The table starts at row {header.number}. What is above it was left out.")
    return [row for row in rows if row.number > above[-1].number]


def _names_a_time(header: Row) -> bool:
    names = [str(cell) for cell in header.filled]
    has_time = any(role(name) == "time" or is_only(name, STEP) for name in names)
    return len(names) > 1 and (has_time or _is_plot(names) or names[0] == "[all run data]")


def _is_plot(names: list[str]) -> bool:
    return [name.lower() for name in names[:2]] == ["x", "y"]


def _first_data_row(rows: list[Row]) -> Row | None:
    numeric = [row for row in rows if row.values >= 2]
    # Titles can hold numbers too, as "Period, 1900, 1920" does, so look below familiar names.
    for row in rows[:50]:
        if is_value(row.filled[0]) and len(row.filled) >= 3:
            break
        if not row.values and len(row.filled) >= 3 and len(roles(row.cells)) >= 2:
            numeric = [below for below in numeric if below.number > row.number] or numeric
            break
    return numeric[0] if numeric else None


def _header(above: list[Row], width: int) -> Row | None:
    """Of the rows above the data, the one that is most like a row of names."""

    def likeness(row: Row) -> tuple[int, ...]:
        units = sum(bool(UNIT.fullmatch(str(cell))) for cell in row.filled)
        fits = width - 1 <= len(row.cells) <= width or len(row.filled) == width
        # A comment may only describe the columns, so a full row of plain names comes first.
        is_full = not row.is_comment and len(row.filled) >= max(3, width - 1)
        return 2 * units <= len(row.filled), fits, is_full, len(roles(row.cells)), row.number

    candidates = [
        row
        for row in above
        if sum(not is_missing(cell) and not is_value(cell) for cell in row.cells) >= 2
        and row.values < 2
        and len(row.cells) >= min(3, width)
        and (not row.is_comment or len(row.filled) == width or len(row.cells) == width)
    ]
    return max(candidates, key=likeness, default=None)


def _spaced_header(above: list[Row], width: int) -> Row | None:
    """A line such as "# year hare lynx", above data that have some other separator."""
    split = (Row(row.number, [*str(row.filled[0]).split()]) for row in reversed(above))
    return next(
        (row for row in split if len(row.cells) == width and len(roles(row.cells)) >= 3), None
    )


def _names(header: Row, above: list[Row]) -> list[str]:
    """In a header of two rows, a column with no name in the lower has the one above it."""
    upper = next((row for row in above if row.number == header.number - 1), header)
    if upper.is_comment or len(upper.filled) < 2 or len(upper.cells) != len(header.cells):
        upper = header
    return [str(cell or upper.at(i)) for i, cell in enumerate(header.cells)]


def _paired_names(upper: Row, lower: Row) -> list[str] | None:
    """The columns' names, if each species is named above a time and a count, or an x and a y."""
    names = [str(cell) for cell in lower.cells]
    starts = [i for i, cell in enumerate(upper.cells) if cell != ""]
    if lower.values or (len(starts) < 2 and "pen down?" not in names):
        return None
    for i in starts:
        is_time = role(str(lower.at(i))) == "time"
        has_count = i + 1 not in starts and lower.at(i + 1) != "" and not role(names[i + 1])
        if not has_count or not (is_time or _is_plot(names[i:])):
            return None
        names[i : i + 2] = names[i] if is_time else "time", str(upper.at(i)).strip('"')
    return names


def _with_numbers_as_names(row: Row) -> Row:
    """R's solvers write the header "time, 1, 2". Its data frames would say "time, X1, X2"."""
    if role(str(row.filled[0])) != "time" or row.filled[1:3] != ["1", "2"]:
        return row
    return Row(row.number, [f"X{cell}" if is_value(cell) else cell for cell in row.cells])


def _has_row_names(names: list[str], body: list[Row]) -> bool:
    """Whether rows begin 1, 2, 3, ... or with dates, and the time rises once names skip those."""
    data = [row for row in body if row.values >= 2]
    time = next((i for i, name in enumerate(names) if role(name) == "time"), 0)
    is_numbered = all(row.at(0) == str(i) for i, row in enumerate(data, start=1))
    is_dated = time > 0 and all(is_date(row.at(0)) for row in data)
    texts = [str(row.at(time + 1)).split(".")[0] for row in data]
    times = [(len(text), text) for text in texts]
    # In a long table, the times start again for each species.
    rises = all(later >= earlier or later == times[0] for earlier, later in pairwise(times))
    return (is_numbered or is_dated) and rises
