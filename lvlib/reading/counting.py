"""The last step: from the chosen columns to the numbers of a `Counts`."""

import math
from itertools import chain

import numpy as np

from lvlib.counts import Counts
from lvlib.reading.advice import Doubt
from lvlib.reading.cells import Entry, Row, quoted
from lvlib.reading.clocks import time_entries
from lvlib.reading.numbers import decimal_mark, is_missing, read_population
from lvlib.reading.options import Options, as_list
from lvlib.reading.records import require_one_record, require_same_record
from lvlib.reading.rows import data_rows
from lvlib.reading.shapes import Series
from lvlib.reading.table import Table
from lvlib.reading.times import is_date, read_dates, read_times, unpack_dates


def make_counts(
    table: Table, species: dict[str, Series], options: Options, notes: list[str]
) -> Counts:
    both = list(species.values())
    for series in both:
        series.rows = _observations(table, series, both, notes)
    time_cells = {series: time_entries(table, series) for series in both}
    count_cells = {series: _count_entries(table, series) for series in both}
    # Both species' times are read together, so that their dates start from the same day.
    written = list(dict.fromkeys(chain(*time_cells.values())))
    times = unpack_dates(written, notes)
    dated = is_date(times[0].cell)
    numbers = list(chain([] if dated else times, *count_cells.values()))
    decimal = options.decimal or decimal_mark(numbers, table.data, table.separator, notes)
    values = read_dates(times, options.day_first, notes) if dated else read_times(times, decimal)
    time_of = dict(zip(written, values, strict=True))

    used = [i for series in both for i in (series.position, *series.clock)]
    counted: dict[str, dict[float, float]] = {"prey": {}, "predator": {}}
    for role, series in species.items():
        t = [time_of[entry] for entry in time_cells[series]]
        require_one_record(table, series, t, used, options, notes)
        if t != sorted(t):
            notes.append("The rows were put in order of time.")
        population = read_population(count_cells[series], decimal, as_list(options.missing), notes)
        if all(map(math.isnan, population)):
            answers = [{role: False}] if len(both) == 2 else []
            raise Doubt(
                f"The column {quoted(table.label(series.position))} has no counts.", answers
            )
        counted[role] = dict(zip(t, population, strict=True))
    if options.where is None:
        require_same_record(table, both[0].rows, both[-1].rows)

    t = sorted(set(values))
    names = {"prey": "prey", "predator": "predators"} | {x: species[x].name for x in species}
    return Counts(
        t=np.array(t),
        prey=np.array([counted["prey"].get(time, math.nan) for time in t]),
        predator=np.array([counted["predator"].get(time, math.nan) for time in t]),
        columns=(times[0].column, names["prey"], names["predator"]),
        notes=tuple(dict.fromkeys(notes)),
    )


def _observations(table: Table, series: Series, both: list[Series], notes: list[str]) -> list[Row]:
    sharing = [other.position for other in both if other.clock == series.clock]
    rows = series.rows
    if len(sharing) < len(both):
        notes.append("Each species has its own column of times, and was kept at those times.")
    if len(table.times) > len(series.clock) or len(sharing) < len(both):
        # The columns of one species, or of one run, may end before the others do.
        own = [*series.clock, *sharing]
        rows = [row for row in rows if any(not is_missing(row.at(i)) for i in own)]
    return data_rows(table, rows, series.clock[0], list(dict.fromkeys(sharing)), notes)


def _count_entries(table: Table, series: Series) -> list[Entry]:
    column = table.label(series.position)
    return [Entry(row.number, column, row.at(series.position)) for row in series.rows]
