"""The last step: from the chosen columns to the numbers of a `Counts`."""

import math
from typing import NamedTuple

import numpy as np

from lvlib.counts import Counts
from lvlib.reading.advice import Doubt
from lvlib.reading.cells import Entry, Row, quoted
from lvlib.reading.clocks import Clock, time_entry
from lvlib.reading.numbers import decimal_mark, is_missing, read_population
from lvlib.reading.options import Options, as_list
from lvlib.reading.records import require_one_record, require_same_record
from lvlib.reading.rows import data_rows
from lvlib.reading.shapes import Series
from lvlib.reading.table import Table
from lvlib.reading.times import is_date, read_dates, read_times, unpack_dates


class Observed(NamedTuple):
    """One species' rows, and the time and the count in each."""

    rows: list[Row]
    times: list[Entry]
    counts: list[Entry]


def make_counts(
    table: Table,
    species: dict[str, Series],
    clocks: dict[str, Clock],
    options: Options,
    notes: list[str],
) -> Counts:
    observed = {role: _observed(table, species, clocks, role, notes) for role in species}
    # Both species' times are read together, so that their dates start from the same day.
    written = list(dict.fromkeys(entry for each in observed.values() for entry in each.times))
    times = unpack_dates(written, notes)
    dated = is_date(times[0].cell)
    numbers = [entry for each in observed.values() for entry in each.counts]
    numbers = numbers if dated else times + numbers
    decimal = options.decimal or decimal_mark(numbers, table.data, table.separator, notes)
    values = read_dates(times, options.day_first, notes) if dated else read_times(times, decimal)
    time_of = dict(zip(written, values, strict=True))

    used = [i for role in species for i in (species[role].position, *clocks[role])]
    counted: dict[str, dict[float, float]] = {"prey": {}, "predator": {}}
    for role, (rows, entries, counts) in observed.items():
        t = [time_of[entry] for entry in entries]
        require_one_record(table, rows, entries, t, used, options, notes)
        if t != sorted(t):
            notes.append("The rows were put in order of time.")
        population = read_population(counts, decimal, as_list(options.missing), notes)
        if all(map(math.isnan, population)):
            answers = [{role: False}] if len(species) == 2 else []
            raise Doubt(f"The column {quoted(counts[0].column)} has no counts.", answers)
        counted[role] = dict(zip(t, population, strict=True))
    if len(observed) == 2 and options.where is None:
        require_same_record(table, observed["prey"].rows, observed["predator"].rows)

    t = sorted(set(values))
    names = {"prey": "prey", "predator": "predators"} | {x: species[x].name for x in species}
    return Counts(
        t=np.array(t),
        prey=np.array([counted["prey"].get(time, math.nan) for time in t]),
        predator=np.array([counted["predator"].get(time, math.nan) for time in t]),
        columns=(times[0].column, names["prey"], names["predator"]),
        notes=tuple(dict.fromkeys(notes)),
    )


def _observed(
    table: Table, species: dict[str, Series], clocks: dict[str, Clock], role: str, notes: list[str]
) -> Observed:
    series, clock = species[role], clocks[role]
    sharing = [species[other].position for other in species if clocks[other] == clock]
    rows = series.rows
    if len(sharing) < len(species):
        notes.append("Each species has its own column of times, and was kept at those times.")
    if len(table.times) > len(clock) or len(sharing) < len(species):
        # The columns of one species, or of one run, may end before the others do.
        rows = [row for row in rows if any(not is_missing(row.at(i)) for i in clock + sharing)]
    rows = data_rows(table, rows, clock[0], list(dict.fromkeys(sharing)), notes)
    times = [time_entry(table, clock, row) for row in rows]
    column = table.label(series.position)
    return Observed(rows, times, [Entry(x.number, column, x.at(series.position)) for x in rows])
