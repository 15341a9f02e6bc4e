"""Reading times: numbers stay as they are, and dates become days since the earliest."""

import re
from datetime import UTC, datetime, timedelta

from lvlib.reading.advice import Doubt
from lvlib.reading.cells import Cell, Entry, quoted
from lvlib.reading.numbers import is_missing, to_number

MONTHS = """january february march april may june july august september october november
    december""".split()  # noqa: SIM905
CLOCK = re.compile(r",? (\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?$")
YEAR_LAST = re.compile(r"(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)\b")
# What may stand before a time: "Day 3", or the X that R puts before a number in a header.
TIME_PREFIX = re.compile(r"^([xtydw]|time|year|yr|month|week|wk|day|hour)[ ._=]*(?=\d)", re.I)
# Forms that are also numbers. They count as dates only if the whole column has the same one.
YEAR, MONTH = r"(?:18|19|20)\d\d", r"(?:0[1-9]|1[0-2])"
PACKED = [rf"({YEAR})({MONTH})([0-3]\d)", rf"({YEAR})\.?({MONTH})", rf"({MONTH})\.({YEAR})"]


def read_times(entries: list[Entry], decimal: str) -> list[float]:
    """Times that are written as numbers."""
    times = []
    for entry in entries:
        if is_missing(entry.cell):
            raise ValueError(
                f'Row {entry.row} has counts but no time in the column "{entry.column}". '
                "Fill it in, or remove the row if it is a total."
            )
        if (value := to_number(entry.cell, decimal)) is None:
            raise ValueError(
                f"{entry}, which cannot be read as a time. Times must be all numbers, such as "
                "1900, or all dates, such as 2024-01-31."
            )
        times.append(value)
    return times


def unpack_dates(entries: list[Entry], notes: list[str]) -> list[Entry]:
    """With 20240131 written as 2024-01-31, the season 1900-01 as 1900, Day 3 as 3."""
    texts = [str(entry.cell).removesuffix(".0") for entry in entries]
    if any(re.fullmatch(rf"{YEAR}\.{MONTH}", text) for text in texts):
        # A spreadsheet shortens October, 2024.10, to 2024.1.
        texts = [re.sub(r"\.1$", ".10", text) for text in texts]
    packed = [form for form in PACKED if all(re.fullmatch(form, text) for text in texts)]
    if packed:
        texts = ["-".join(re.findall(packed[0], text)[0]) for text in texts]
    elif all(map(is_season, texts)):
        notes.append(f"Each season became its first year: {quoted(texts[0])} is {texts[0][:4]}.")
        texts = [text[:4] for text in texts]
    elif len({text.rstrip("0123456789.") for text in texts}) == 1 and TIME_PREFIX.match(texts[0]):
        texts = [str(without_prefix(text)) for text in texts]
    else:
        return entries
    return [entry._replace(cell=text) for entry, text in zip(entries, texts, strict=True)]


def without_prefix(cell: Cell) -> Cell:
    return TIME_PREFIX.sub("", cell) if isinstance(cell, str) else cell


def is_season(cell: Cell) -> bool:
    match = re.fullmatch(r"(\d{4})[-–/](\d\d|\d{4})", str(cell))
    return match is not None and str(int(match[1]) + 1).endswith(match[2])


def is_date(cell: Cell) -> bool:
    return any(_to_date(cell, day_first) for day_first in (True, False))


def read_dates(entries: list[Entry], day_first: bool | None, notes: list[str]) -> list[float]:
    """Dates, as days since the earliest."""
    if day_first is None:
        day_first = _is_day_first(entries)
    dates = []
    for entry in entries:
        if (date := _to_date(entry.cell, day_first)) is None:
            order = f" with the {'day' if day_first else 'month'} first"
            raise Doubt(
                f"{entry}, which is not a date{order if is_date(entry.cell) else ''}. "
                "Every date must be written in the same way, such as 2024-01-31.",
                [{"day_first": None}],
            )
        dates.append(date)
    start, end = min(dates), max(dates)
    last = entries[dates.index(end)]
    if end.year - start.year > 60 and not re.search(r"\d{4}", str(last.cell)):
        raise ValueError(f"{last}, whose century is unclear. Write years in full.")
    notes.append(
        f"Dates became days since the earliest: t = 0 is {_spelt(start)}, and "
        f"t = {(end - start) / timedelta(days=1):g} is {_spelt(end)}."
    )
    return [(date - start) / timedelta(days=1) for date in dates]


def _spelt(date: datetime) -> str:
    clock = f" at {date:%H:%M}" if date.hour or date.minute else ""
    return f"{date.day} {MONTHS[date.month - 1].title()} {date.year}{clock}"


def _is_day_first(entries: list[Entry]) -> bool:
    found = {entry: match for entry in entries if (match := YEAR_LAST.match(str(entry.cell)))}
    answers = [{"day_first": True}, {"day_first": False}]
    for entry, match in found.items():
        if len(match[4]) == 2:
            text = f"{entry}, where any part could be the year. It is last in the calls below."
            raise Doubt(text, answers, show=2)
    for match in found.values():
        if int(match[1]) > 12 or int(match[3]) > 12:
            return int(match[1]) > 12
    for entry, match in found.items():
        if int(match[1]) != int(match[3]):
            raise Doubt(f"{entry}, where day or month could be first.", answers, show=2)
    return True


def _to_date(cell: Cell, day_first: bool) -> datetime | None:
    if not isinstance(cell, str):
        return cell if isinstance(cell, datetime) else None
    try:
        if re.match(r"\d{4}-\d\d-\d\d(T|$| \d\d:[\d:.]+ ?[-+Z])", cell):
            date = datetime.fromisoformat(cell.replace(" ", "T", 1).replace(" ", ""))
            return date.astimezone(UTC).replace(tzinfo=None) if date.tzinfo else date
        text, hour, minute, second = cell.lower(), 0, 0, 0
        if clock := CLOCK.search(text):
            text = text[: clock.start()]
            hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
            hour = hour % 12 + 12 * (clock[4] == "pm") if clock[4] else hour
        return datetime(*_year_month_day(text, day_first), hour, minute, second)
    except (ValueError, OverflowError):
        return None


def _year_month_day(text: str, day_first: bool) -> tuple[int, int, int]:
    parts = re.split(r"[ .,/-]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    shape = "".join("M" if p.isalpha() else "Y" if len(p) == 4 else "n" for p in parts)
    orders = {"Ynn": "ymd", "YMn": "ymd", "nMY": "dmy", "nMn": "dmy", "MnY": "mdy"}
    orders |= dict.fromkeys(("nnY", "nnn"), "dmy" if day_first else "mdy")
    orders |= {"Yn": "ym", "YM": "ym", "nY": "my", "MY": "my"}
    if shape not in orders or re.fullmatch(r"[\d ]*[.,]?[\d ]*", text):  # 1900.5 is a number
        raise ValueError(text)
    part = dict(zip(orders[shape], parts, strict=True))
    named = [i for i, name in enumerate(MONTHS, 1) if part["m"][2:] and name.startswith(part["m"])]
    year = int(part["y"])
    if len(part["y"]) == 2:
        year += 2000 if year < 69 else 1900
    return year, named[0] if named else int(part["m"]), int(part.get("d", 1))
