"""`read_counts`: find the table, then its shape, then the columns, then the numbers."""

import os
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from lvlib.counts import Counts
from lvlib.reading.advice import Adviser, Doubt, Unfamiliar
from lvlib.reading.cells import Row, in_quotes, listed, quoted
from lvlib.reading.clocks import choose_clocks
from lvlib.reading.counting import make_counts
from lvlib.reading.files import OLD_EXCEL, ZIP, read_bytes, read_workbook
from lvlib.reading.header import find_table, only_rows, without_settings
from lvlib.reading.options import Options
from lvlib.reading.records import keep_where
from lvlib.reading.shapes import series_if_long, turned_if_wide
from lvlib.reading.species import Menu, choose_species
from lvlib.reading.table import Table
from lvlib.reading.text import decode, split_text


def read_counts(
    path: str | os.PathLike[str],
    *,
    time: str | int | Sequence[str | int] | None = None,
    prey: str | int | None = None,
    predator: str | int | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    missing: str | float | Sequence[str | float] = (),
    encoding: str | None = None,
    sheet: str | int | None = None,
    where: Mapping[str | int, str | float] | None = None,
    count: str | int | None = None,
    rows: tuple[int, int] | None = None,
) -> Counts:
    """Read times and two populations from a CSV, text or spreadsheet file of up to 5 MB.

    Display the result, and its `.plot()`, to see what was read. Numbers in the time column
    stay as they are; dates become days since the earliest.

    Most files need only `path`. If yours needs more, the error shows a call that works.

    time: a column's name, or its position from 0; or a pair, if each species has its own.
    prey, predator: a column, or a name in a column of species; False if it was not counted.
    decimal: "." if 1,234 is over a thousand, or "," if it is a little over one.
    day_first: True if 01/02/2024 is in February, or False if it is in January.
    missing: your own mark for a missing count, such as -999, or a list of them.
    encoding: the encoding of a text file, such as "cp1250".
    sheet: a sheet's name, or its position from 0.
    where: one run or site of several, such as {"site": "north"}.
    count: the column of counts, in a table that has a column of species.
    rows: the first and last row of one table among several, counting from 1.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(
            f'path must be a file\'s name, such as "counts.csv", not {type(path).__name__}. '
            "For numbers that are already in Python, use Counts(t=..., prey=..., predator=...)."
        )
    options = Options(
        sheet, rows, time, prey, predator, count, where, decimal, day_first, missing, encoding
    )
    options.check()
    try:
        file = File(read_bytes(Path(os.path.expanduser(path))))  # noqa: PTH111
        return file.read(options)
    except Doubt as doubt:
        message = Adviser(file.read, options).advise(doubt, os.fspath(path))
    except ValueError as error:
        message = str(error)
    raise ValueError(f"{Path(path).name or path}: {message}")


class File:
    """A file that can be read again and again, as advice is tried, but is split up only once."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.sheets = read_workbook(data) if data.startswith((ZIP, OLD_EXCEL)) else None
        self.split = cache(split_text)

    def read(self, options: Options) -> Counts:
        notes: list[str] = []
        if self.sheets is not None:
            name = _choose_sheet(self.sheets, options)
            if len(self.sheets) > 1:
                notes.append(f"Read the sheet {quoted(name)}.")
            return _read_rows(self.sheets[name], "", options, notes)
        if options.sheet is not None:
            raise Doubt("This is a text file, which has no sheets.", [{"sheet": None}])
        rows, separator = self.split(decode(self.data, options.encoding, notes))
        return _read_rows(rows, separator, options, notes)


def _choose_sheet(sheets: dict[str, list[Row]], options: Options) -> str:
    names = list(sheets)
    numeric = [name for name in names if sum(row.values >= 2 for row in sheets[name]) >= 2]
    if (asked := options.sheet) is not None:
        found = [x for i, x in enumerate(names) if asked == i or str(asked).lower() == x.lower()]
        problem = f"There is no sheet {asked!r}."
    elif len(names) == 1 or len(numeric) == 1:
        found, problem = numeric or names, ""
    else:
        found = [name for name in numeric if _holds_counts(sheets[name], options)]
        problem = "Several sheets hold counts." if found else "No sheet is clearly one of counts."
    if len(found) == 1:
        return found[0]
    offer = listed([f"{i} {quoted(name)}" for i, name in enumerate(names)], most=20)
    answers = [{"sheet": name} for name in found or numeric]
    raise Doubt(f"{problem} Counting from 0, the sheets are {offer}.", answers, show=2)


def _holds_counts(rows: list[Row], options: Options) -> bool:
    try:
        _read_rows(rows, "", options, [])
    except ValueError as error:
        # A sheet with a faulty cell still counts, or its neighbour would be read in its place.
        return not isinstance(error, Unfamiliar)
    return True


def _read_rows(rows: list[Row], separator: str, options: Options, notes: list[str]) -> Counts:
    if options.rows:
        rows = only_rows(rows, *options.rows)
        notes.append("Read only rows {} to {}.".format(*options.rows))
    rows = without_settings(rows, notes)
    if not (wide := turned_if_wide(rows, separator)):
        return _read_table(find_table(rows, separator, notes), options, notes)
    turned = "The times run along the top, so the table was turned: its columns became rows."
    try:
        return _read_table(wide, options, [*notes, turned])
    except ValueError as error:
        error.args = (f"{turned}\n{error}",)
        raise


def _read_table(table: Table, options: Options, notes: list[str]) -> Counts:
    table = keep_where(table, options.where or {}, notes)
    long = series_if_long(table, options, notes)
    species = choose_species(Menu(table, long, options), options, notes)
    used = [series.position for series in species.values()]
    for series, clock in zip(species.values(), choose_clocks(table, used, options), strict=True):
        series.clock = clock
        used += clock
    unused = [name for i, name in enumerate(table.names) if name and i not in used]
    if unused and not long:
        notes.append(f"Columns not used: {in_quotes(dict.fromkeys(unused))}.")
    return make_counts(table, species, options, notes)
