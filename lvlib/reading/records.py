"""Several runs or sites in one table: noticing them, and keeping the one that is asked for."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from lvlib.reading import names
from lvlib.reading.advice import Answer, Doubt
from lvlib.reading.cells import Cell, Row, as_text, as_whole, in_quotes, quoted
from lvlib.reading.clocks import time_entries
from lvlib.reading.names import STEP, is_only, role, words
from lvlib.reading.options import Choice, Options
from lvlib.reading.rows import choose_rows
from lvlib.reading.shapes import Series
from lvlib.reading.table import Table

ALL_ROWS: Answer = {"where": {}}


def keep_where(table: Table, where: Mapping[Choice, str | float], notes: list[str]) -> Table:
    for column, value in where.items():
        i = table.find("where", column)
        rows = [row for row in table.rows if _key(row.at(i)) == _key(as_text(value))]
        name = quoted(table.label(i))
        if not rows:
            text = f"No row has {value!r} in {name}, which holds {_labels(table, i)}."
            raise Doubt(text, [{"where": None}])
        notes.append(f"Kept the {len(rows)} of {len(table.rows)} rows where {name} is {value!r}.")
        table = replace(table, rows=rows)
    return table


def require_one_record(
    table: Table,
    series: Series,
    t: list[float],
    used: list[int],
    options: Options,
    notes: list[str],
) -> None:
    """Refuse a species' times `t` if they repeat, or if they come from several runs or sites."""
    rows = series.rows
    if table.names[0] == "[run number]" and len(set(table.columns[0])) == len(rows) > 1:
        raise ValueError(
            "The table has only the end of each run. In BehaviorSpace, choose to measure at "
            "every step, and run the experiment again."
        )
    free = [i for i in range(len(table.names)) if i not in used]
    sites = [i for i in free if words(table.names[i]) & names.RECORD]
    years = [i for i in free if is_only(table.names[i], names.YEAR)]
    if repeats := len(t) - len(set(t)):
        for i in dict.fromkeys(sites + years + free):
            if _separates(table, i, _groups(rows, t, i), repeats, is_titled=i in sites + years):
                raise _several(table, i, options)
        raise _repeated(table, series, t)
    if options.where == {}:
        return  # the student says that all the rows are one record
    for i in sites:
        if not options.where and _overlap(_groups(rows, t, i)):
            doubt = _several(table, i, options)
            if t != sorted(t) or len(rows) < len(table.data):
                raise Doubt(str(doubt), [doubt.answers[0], ALL_ROWS], show=2)
            # A single series in order of time may have visited its plots in turn.
            notes.append(
                f"The rows were read as one record, though {quoted(table.label(i))} holds "
                f"{_labels(table, i)}. To choose one, pass where={{{table.choice(i)!r}: ...}}."
            )
    for i in years:
        if _goes_back(rows, t, i):
            raise _several(table, i, options, "The times start again each year.")


def require_same_record(table: Table, first: list[Row], second: list[Row]) -> None:
    """Refuse two species that a long table never has at the same site, or in the same run."""
    for i, name in enumerate(table.names):
        labels = {_key(row.at(i)) for row in first}
        if words(name) & names.RECORD and not any(_key(row.at(i)) in labels for row in second):
            raise Doubt(f"These two species never share a {quoted(name)}.", [ALL_ROWS])


def _goes_back(rows: list[Row], t: list[float], year: int) -> bool:
    """Whether putting the rows in order of time would take them out of order of year."""
    in_order = sorted(zip(t, (_key(row.at(year)) for row in rows), strict=True))
    years = [int(text) for _, text in in_order if text.isdecimal()]
    return years != sorted(years)


def _key(cell: Cell) -> str:
    return as_whole(cell).casefold()


def _groups(rows: list[Row], t: list[float], i: int) -> list[list[float]]:
    """The times, in a list for each value that column `i` takes."""
    groups = defaultdict(list)
    for row, time in zip(rows, t, strict=True):
        groups[_key(row.at(i))].append(time)
    return list(groups.values())


def _overlap(groups: list[list[float]]) -> bool:
    spans = sorted((min(times), max(times)) for times in groups if len(times) >= 3)
    return any(start < end for (_, end), (start, _) in pairwise(spans))


def _separates(
    table: Table, i: int, groups: list[list[float]], repeats: int, *, is_titled: bool
) -> bool:
    """Whether column `i` accounts for repeated times, by more than chance would."""
    rows = sum(map(len, groups))
    left = sum(len(times) - len(set(times)) for times in groups)
    if is_titled:
        return left < repeats and median_low(map(len, groups)) >= 2
    if role(table.names[i]) and not table.holds_words(i):
        return False
    if min(map(len, groups)) < 2 or repeats - left < max(2, rows / 4):
        return False
    # Numbers must do more to show that they label runs: all but the same times in each.
    is_regular = left == 0 and rows - repeats <= 2 * max(map(len, groups))
    return is_regular or table.holds_words(i)


def _labels(table: Table, i: int) -> str:
    return in_quotes(dict.fromkeys(row.at(i) for row in table.data), most=40)


def _several(
    table: Table, i: int, options: Options, problem: str = "The table holds several records."
) -> Doubt:
    longest = Counter(as_text(row.at(i)) for row in table.data).most_common(10)
    earlier = options.where or {}
    return Doubt(
        f"{problem} Choose one by {quoted(table.label(i))}, among {_labels(table, i)}.",
        [{"where": {**earlier, table.choice(i): label}} for label, _ in longest],
    )


def _repeated(table: Table, series: Series, t: list[float]) -> Doubt:
    entries = time_entries(table, series)
    first_row: dict[float, int] = {}
    for entry, time in zip(entries, t, strict=True):
        if first_row.setdefault(time, entry.row) != entry.row:
            break
    problem = f"{entry}, the same time as row {first_row[time]}."
    starts = [0, *(i for i in range(1, len(t)) if t[i] <= t[i - 1]), len(t)]
    are_runs = len(t) - len(set(t)) > 1 and all(b - a >= 3 for a, b in pairwise(starts))
    if are_runs and len(entries) >= len(table.data):  # a long table cannot be cut by rows
        spans = [(entries[a].row, entries[b - 1].row) for a, b in pairwise(starts)]
        return choose_rows(f"{problem} The times start again, as in a new run.", spans)
    return Doubt(
        f"{problem} Correct the time if it is a slip, or add a column such as "
        '"site" if the two rows are from different records.',
        [{"time": table.choice(i)} for i, name in enumerate(table.names) if is_only(name, STEP)],
    )
