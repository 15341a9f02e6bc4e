"""Reading numbers, whichever marks they use for decimals and thousands."""

import math
import re
from collections.abc import Iterable

from lvlib.reading.advice import Doubt
from lvlib.reading.cells import Cell, Entry, Row, as_text, in_quotes, quoted

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "n.d."}
MISSING |= {"missing", "no data", "?", ".", "-", "--", "–", "—"}
MOST_MARKS = 100  # more than this are too many for advice to list


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of three, or of two and then three, as in India.
    grouped = (
        rf"[1-9]\d{{0,2}}([{thousands} '’]\d{{3}})+|[1-9]\d?({thousands}\d\d)+{thousands}\d{{3}}"
    )
    return re.compile(rf"[-+]?(?=[{decimal}]?\d)({grouped}|\d*)([{decimal}]\d*)?([eE][-+]?\d+)?")


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", r"\.")}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in MISSING


def to_number(cell: Cell, decimal: str) -> float | None:
    """The cell's value with this decimal mark, or None if it has none."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    text = cell.replace("−", "-")
    if not PATTERNS[decimal].fullmatch(text):
        return None
    number = float(re.sub(rf"[^\deE+\-{decimal}]", "", text).replace(",", "."))
    return number if math.isfinite(number) else None


def decimal_mark(entries: list[Entry], rows: list[Row], separator: str, notes: list[str]) -> str:
    """The decimal mark of these entries. The other cells of `rows` can help to settle it."""
    proofs = _proofs((entry.row, entry.cell) for entry in entries)
    if len(proofs) == 2:
        raise ValueError(
            f"The numbers are written in two ways: {proofs['.']} needs a decimal point, but "
            f"{proofs[',']} needs a decimal comma. Use one of them throughout."
        )
    doubtful = next((entry for entry in entries if _doubtful(entry.cell)), None)
    if doubtful is None:
        return next(iter(proofs), ".")
    if "." in proofs and not any("," in str(entry.cell) for entry in entries):
        return "."  # decimal points, just as they look
    proofs = proofs or _proofs((row.number, cell) for row in rows for cell in row.cells)
    readings = {mark: to_number(doubtful.cell, mark) for mark in ".,"}
    if len(proofs) == 1:
        [(mark, proof)] = proofs.items()
        reason = f"to agree with {proof}"
    elif not proofs and separator == ",":
        mark, reason = ".", 'as is usual with commas between cells. If not, pass decimal=","'
    else:
        raise Doubt(
            f"{doubtful}, which could be {readings['.']:g} or {readings[',']:g}.",
            [{"decimal": "."}, {"decimal": ","}],
            show=2,
        )
    notes.append(f"Read {quoted(doubtful.cell)} as {readings[mark]:g}, {reason}.")
    return mark


def _doubtful(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", cell))


def _proofs(cells: Iterable[tuple[int, Cell]]) -> dict[str, str]:
    """For each decimal mark, the first cell that can only be read with it."""
    proofs: dict[str, str] = {}
    for number, cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = [mark for mark, pattern in PATTERNS.items() if pattern.fullmatch(cell)]
            if len(marks) == 1 and marks[0] not in proofs:
                proofs[marks[0]] = f"{quoted(cell)} in row {number}"
    return proofs


def read_population(
    entries: list[Entry], decimal: str, missing: list[str | float], notes: list[str]
) -> list[float]:
    """A column of counts, with NaN where one is missing."""
    codes = {str(code).casefold() for code in missing}
    code_values = {to_number(code, ".") for code in codes} - {None}
    values, gap_marks = [], set()
    faults: dict[str | float, Entry] = {}
    for entry in entries:
        value = to_number(entry.cell, decimal)
        if is_missing(entry.cell) or str(entry.cell).casefold() in codes or value in code_values:
            gap_marks.add(entry.cell)
            values.append(math.nan)
        elif value is None:
            _require_text(entry, decimal)
            faults.setdefault(str(entry.cell), entry)
        elif value < 0:
            faults.setdefault(int(value) if value.is_integer() else value, entry)
        else:
            values.append(value)
    if faults:
        raise _not_counts(faults, missing, len(entries))
    _note_odd_marks(quoted(entries[0].column), values, gap_marks, notes)
    return values


def _require_text(entry: Entry, decimal: str) -> None:
    """Refuse a cell that was meant as a count, and so cannot be a mark for a gap."""
    if not isinstance(entry.cell, str):
        raise ValueError(
            f"{entry}, which is a date, not a count. The spreadsheet may have changed it: "
            "type it again."
        )
    if entry.cell.startswith("="):
        raise ValueError(
            f"{entry}, a formula with no saved result. Open the file in a spreadsheet and save "
            "it again."
        )
    if any(to_number(entry.cell, mark) is not None for mark in PATTERNS):
        text = f'{entry}, which is not a number if the decimal mark is "{decimal}".'
        raise Doubt(text, [{"decimal": None}])


def _not_counts(faults: dict[str | float, Entry], missing: list[str | float], rows: int) -> Doubt:
    mark, first = next(iter(faults.items()))
    why = "which is not a number" if isinstance(mark, str) else "but a count cannot be negative"
    if len(faults) > min(MOST_MARKS, rows / 2):
        return Doubt(f"{first}, {why}. Correct it and the cells like it, or choose another column.")
    marks = [*missing, *faults]
    return Doubt(
        f"{first}, {why}. Correct such cells, unless they mark missing counts.",
        [{"missing": marks if len(marks) > 1 else mark}],
    )


def _note_odd_marks(name: str, values: list[float], gaps: set[Cell], notes: list[str]) -> None:
    if dashes := {"-", "--", "–", "—", "none", "None"} & gaps:
        notes.append(f"In {name}, {in_quotes(sorted(dashes))} was read as missing, not zero.")
    seen = sorted({value for value in values if not math.isnan(value)})
    if len(seen) > 1 and seen[-1] > 3 * seen[-2] and re.fullmatch(r"9{3,}", as_text(seen[-1])):
        nines = as_text(seen[-1])
        notes.append(
            f"{nines} in {name} was kept as a count. If it marks a missing one, "
            f"pass missing={nines}."
        )
