"""Choosing the columns that tell the time: one for both species, one each, or year and month."""

import re
from collections.abc import Sequence

from lvlib.reading import names
from lvlib.reading.advice import Answer, Doubt, Unfamiliar
from lvlib.reading.cells import Cell, Entry, Row, as_whole, in_quotes, listed
from lvlib.reading.names import is_only, words
from lvlib.reading.options import Options
from lvlib.reading.shapes import Series
from lvlib.reading.table import Table, as_numbers, whose
from lvlib.reading.times import is_date

Clock = list[int]  # the position of a time, or those of its parts, such as year and month
CALENDAR = [
    (names.YEAR, r"[12]\d{3}"),
    (names.MONTH, r"0?[1-9]|1[0-2]|[^\W\d]{3,}\.?"),
    (names.DAY, r"0?[1-9]|[12]\d|3[01]"),
]


def choose_clocks(table: Table, counts: list[int], options: Options) -> list[Clock]:
    """A clock for each of the columns `counts`."""
    asked = table.find_times(options)
    if len(asked) == 2:  # the prey's and the predators'
        both = dict(zip(("prey", "predator"), asked, strict=True))
        return [[both[role]] for role in options.species]
    named = [i for i in table.times if i not in counts]
    named = [i for i in named if not table.holds_words(i)] or named
    if twins := _twins(table, named, asked):
        return [[_own_time(table, twins, position)] for position in counts]
    calendar = _calendar(table) or _date_and_hour(table, named)
    if asked:
        _require_whole_date(table, asked[0], calendar)
        if _has_second_time(table, asked[0], named, sorted(counts)):
            raise _cannot_tell(table, named, counts)
        return [asked for _ in counts]
    rivals = [i for i in named if i not in calendar and i in table.rising] if calendar else []
    # The only column that is named as a time needs no month, if it tells all the rows apart.
    is_enough = [len(set(table.columns[i])) for i in table.times] == [len(table.data)]
    if calendar and not rivals and not is_enough:
        return [calendar for _ in counts]
    if len({tuple(table.columns[i]) for i in named}) == 1:
        return [named[:1] for _ in counts]
    # The likeliest time is the one that tells the most rows apart.
    named.sort(key=lambda i: (i not in rivals, -len(set(table.columns[i]))))
    raise _cannot_tell(table, named, counts)


def time_entries(table: Table, series: Series) -> list[Entry]:
    name = listed([table.label(i) for i in series.clock])
    return [Entry(row.number, name, _joined(row, series.clock)) for row in series.rows]


def _joined(row: Row, clock: Sequence[int]) -> Cell:
    if len(clock) == 1:
        return row.at(clock[0])
    first, second, *rest = (as_whole(row.at(i)) or "?" for i in clock)
    if ":" in second:  # a date, and a time of day
        return f"{first.removesuffix(' 00:00:00')} {second}"
    return "-".join([first, second, *(rest or ["1"])])


def _calendar(table: Table) -> Clock:
    """The columns of year, month and day, if the table has at least the first two."""
    clock: Clock = []
    for unit, form in CALENDAR:
        found = [i for i, name in enumerate(table.names) if is_only(name, unit)]
        if len(found) != 1 or words(table.names[found[0]]) & {"study", "elapsed", "julian"}:
            break
        texts = [as_whole(row.at(found[0])) for row in table.data]
        # A few slips are refused later, each with its row.
        if sum(bool(re.fullmatch(form, text)) for text in texts if text) < 0.8 * len(texts):
            break
        clock += found
    return clock if len(clock) > 1 else []


def _date_and_hour(table: Table, named: list[int]) -> Clock:
    firsts = {i: table.columns[i][0] for i in named if table.columns[i]}
    dates = [i for i, cell in firsts.items() if is_date(cell)]
    hours = [i for i, cell in firsts.items() if re.match(r"\d\d?:\d\d", str(cell))]
    return dates + hours if len(dates) == len(hours) == 1 else []


def _require_whole_date(table: Table, asked: int, calendar: Clock) -> None:
    dates = {tuple(row.at(i) for i in calendar) for row in table.data}
    if asked in calendar and len(set(table.columns[asked])) < len(dates):
        parts = in_quotes(map(table.label, calendar))
        raise Doubt(f"The time is in {parts} together, so leave time out.", [{"time": None}])


def _twins(table: Table, named: list[int], asked: list[int]) -> list[int]:
    """Times with like names, if different columns of counts have different ones."""
    if len(named) < 2 or (asked and asked[0] not in named):
        return []
    twins = [i for i in named if _are_twins(table.names[i], table.names[(asked or named)[0]])]
    counts = [i for i in range(len(table.names)) if i not in named and not table.holds_words(i)]
    owned = {_own_time(table, twins, i) for i in counts if table.columns[i]}
    return twins if len(owned) > 1 and (asked or twins == named) else []


def _are_twins(name: str, other: str) -> bool:
    """Whether two times have the same name and unit, apart from whose they are."""
    is_alike = words(name) - whose(name) == words(other) - whose(other)
    return name == other or (is_alike and whose(name) != whose(other))


def _has_second_time(table: Table, time: int, named: list[int], counts: list[int]) -> bool:
    """Whether the columns go: a time, its counts, another time, and its counts."""
    before = [position - 1 for position in counts]
    if len(counts) < 2 or time not in before or not set(before) <= set(named):
        return False
    if not all(i in table.rising for i in before):
        return False
    first, second = (as_numbers(table.columns[i]) for i in before)
    if not first or not second or first == second:
        return False
    # Numbers over five times as large are the same moments in other units, as hours are to days.
    smaller, larger = sorted([max(first), max(second)])
    return len(first) != len(second) or larger < 5 * smaller


def _own_time(table: Table, times: list[int], position: int) -> int:
    """Of several times, the one that goes with the column at `position`."""
    for i in times:
        if (owner := whose(table.names[i])) and owner <= words(table.names[position]):
            return i
    before, after = [i for i in times if i < position], [i for i in times if i > position]
    if not before:
        return after[0]
    # A time usually comes before its counts, but one that ends the table has none after it.
    is_last = after == [position + 1] and not any(table.names[position + 2 :])
    is_twin = is_last and table.names[after[0]] == table.names[before[-1]] != ""
    return after[0] if is_twin else before[-1]


def _cannot_tell(table: Table, named: list[int], counts: list[int]) -> Doubt:
    found = named or [i for i in table.rising if i not in counts]
    own = [_own_time(table, sorted(found), position) for position in counts if found]
    answers: list[Answer] = [{"time": table.choice(i)} for i in found]
    if len(set(own)) == 2:
        first, second = map(table.choice, own)
        answers = [{"time": (first, second)}, {"time": (first, first)}, *answers]
    if named:
        rivals = in_quotes(map(table.label, named))
        return Doubt(f"More than one column could be the time: {rivals}.\n{table.offer()}", answers)
    if table.holds_row_numbers(0):
        answers.append({"time": 0})
    problem = table.does_not_say("column holds the time")
    advice = "Pass its name or position, or add one if there is none."
    return Unfamiliar(f"{problem} {advice}\n{table.offer()}", answers)
