"""The shape of a table: a column for each species, a row for each (wide), or names (long)."""

from collections.abc import Sequence
from dataclasses import dataclass

from lvlib.reading import names
from lvlib.reading.advice import Doubt, Unfamiliar
from lvlib.reading.cells import Cell, Row, as_text, in_quotes, is_value, quoted
from lvlib.reading.names import matches, role, roles, words
from lvlib.reading.options import Options
from lvlib.reading.table import Table, runs_one_way
from lvlib.reading.times import without_prefix


@dataclass(eq=False)
class Series:
    """The counts of one thing, which may be the prey or the predators."""

    name: str
    position: int  # of the column that holds the counts
    rows: list[Row]
    clock: Sequence[int] = ()  # the position of its time, or those of the parts of its date


def turned_if_wide(rows: list[Row], separator: str) -> Table | None:
    """A table that has its times along the top, turned so that they run down the side."""
    rows = [row for row in rows if not row.is_comment and len(row.filled) > 1]
    if len(rows) > 1 and role(str(rows[1].at(0))) == "time" and rows[1].values > 2:
        rows = rows[1:]  # R and pandas number the columns of a table that they have turned
    rows_of_times = (row for row in rows if sum(is_value(without_prefix(x)) for x in row.cells) > 1)
    if (top := next(rows_of_times, None)) is None:
        return None
    below = [row for row in rows if row.number > top.number and row.values]
    width = max((len(row.cells) for row in below), default=0)
    if _has_header(rows, top, width):
        return None
    heads = [without_prefix(cell) for cell in top.cells]
    if len(heads) == width - 1 and is_value(heads[0]):
        heads.insert(0, "")  # R gives the column of labels no name
    timed = [i for i, cell in enumerate(heads) if is_value(cell)]
    # The labels stand before the times, or else after them.
    sides = {i: str(heads[i]) for i in range(timed[0]) or range(timed[-1] + 1, len(heads))}
    corner = " ".join(sides.values()).strip()
    labels = [_label(row, sides) for row in below]
    if not _is_wide(corner if sides else None, [heads[i] for i in timed], labels):
        return None
    if ragged := [row.number for row in below if separator == " " and len(row.cells) < width]:
        raise ValueError(f"Row {ragged[0]} has too few cells. Write NA for a missing count.")
    lines = [Row(top.number, heads), *below]
    turned = [Row(i + 1, [line.at(i) for line in lines]) for i in range(width) if i not in sides]
    time = corner if role(corner) == "time" else "time"
    return Table([time, *labels], [row for row in turned if row.filled], separator)


def _has_header(rows: list[Row], top: Row, width: int) -> bool:
    """A row of names, above `top` or just below it, shows that a table is the usual way up."""
    for row in rows[: rows.index(top) + 2]:
        is_names = not row.values and len(row.filled) >= width - 1
        if is_names and (row.number < top.number or roles(row.cells) - {"time"}):
            return True
    return False


def _label(row: Row, sides: dict[int, str]) -> str:
    """What a row is called. A number is a part of that only if it tells runs or sites apart."""
    parts = []
    for i, heading in sides.items():
        if not is_value(without_prefix(row.at(i))):
            parts.append(str(row.at(i)))
        elif words(heading) & names.RECORD:
            parts.append(f"{heading} {as_text(row.at(i))}")
    return " ".join(filter(None, parts))


def _is_wide(corner: str | None, times: list[Cell], labels: list[str]) -> bool:
    if not labels or not runs_one_way(times):
        return False
    is_flat = len(times) > 2 * (len(labels) + 1)
    if corner is None or not all(labels):
        return is_flat and len(times) >= 8 and corner is None
    is_titled = role(corner) == "time" or words(corner) <= names.SPECIES
    return len(set(labels)) == len(labels) and (is_flat or is_titled or bool(roles(labels)))


def series_if_long(table: Table, options: Options, notes: list[str]) -> list[Series] | None:
    """A series for each species, if one column names the species that each row is about."""
    column = _species_column(table, options)
    if column is None:
        if options.count is not None:
            text = "count is for a table with a column of species' names, and this has none."
            raise Doubt(text, [{"count": None}])
        return None
    if not table.times and len(set(table.columns[column])) == len(table.data):
        raise Unfamiliar(
            "Each species has only one row. If the times run along the top, write them there "
            "as plain numbers, such as 1900, or as dates."
        )
    position = _count_column(table, column, options)
    series: dict[object, Series] = {}
    for row in [row for row in table.rows if row.values]:
        name = as_text(row.at(column))
        if name == "" and is_value(row.at(position)) and not row.is_summary:
            raise ValueError(f"Row {row.number} has a count but names no species. Fill it in.")
        key = words(name) or name  # "Hares" and "hare" are the same
        series.setdefault(key, Series(name, position, [])).rows.append(row)
    notes.append(
        f"The species are named in {quoted(table.label(column))}, and counted in "
        f"{quoted(table.label(position))}."
    )
    return [each for each in series.values() if each.name]


def _species_column(table: Table, options: Options) -> int | None:
    asked = [choice for choice in options.species.values() if choice is not None]
    numeric = {i: name for i, name in enumerate(table.names) if not table.holds_words(i)}
    if asked and all(not isinstance(choice, str) or matches(choice, numeric) for choice in asked):
        return None
    if not asked and any(role(name) in ("prey", "predator") for name in numeric.values()):
        return None
    times = [table.columns[i] for i in table.times or table.rising]
    times_repeat = any(len(set(cells)) < len(cells) for cells in times)
    one_count = sum(map(table.could_be_counts, numeric)) == 1

    def evidence(i: int) -> tuple[bool, int, bool, bool]:
        """The signs that column `i` names the species, with the surest first."""
        name, cells = words(table.names[i]), table.columns[i]
        if i in table.times or (i in numeric and name != {"species"}):
            return False, 0, False, False
        labels = dict(enumerate(map(as_text, set(cells))))
        holds_asked = bool(asked) and all(matches(str(choice), labels) for choice in asked)
        if len(labels) < 2 or len(cells) < len(table.data) / 2 or name & names.RECORD:
            return holds_asked, 0, False, False
        animals = {role(label) for label in labels.values()} - {None, "time"}
        is_titled = bool(name & names.SPECIES) and (times_repeat or "name" not in name)
        return holds_asked, len(animals), is_titled, one_count and times_repeat

    best = max(range(len(table.names)), key=evidence)
    return best if any(evidence(best)) else None


def _count_column(table: Table, species: int, options: Options) -> int:
    if options.count is not None:
        return table.find("count", options.count)
    free = [i for i in range(len(table.names)) if i != species and table.could_be_counts(i)]
    free = [i for i in free if options.time not in (i, table.names[i])]
    found = [i for i in free if words(table.names[i]) & names.COUNT] or free
    if len(found) == 1:
        return found[0]
    found.sort(key=lambda i: -len(table.columns[i]))  # one with gaps may lack a species
    likely = in_quotes(map(table.label, found)) or "none of them"
    kind = Doubt if table.times else Unfamiliar
    raise kind(
        f"The species are named in {quoted(table.label(species))}, but it is not clear which "
        f"column holds their counts. Likely: {likely}.\n{table.offer()}",
        [{"count": table.choice(i)} for i in found],
    )
