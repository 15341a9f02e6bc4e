"""Turning a file's bytes into text, and splitting that into rows of cells."""

import codecs
import contextlib
import csv
import re
from dataclasses import replace

from lvlib.reading.advice import Answer, Doubt
from lvlib.reading.cells import COMMENT_MARK, MAX_CELLS, MAX_ROWS, SAVE_AS, TOO_LONG, Row, make_row

# UTF-32 comes first, because its mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
# Commas and spaces come last, because they also turn up inside numbers.
SEPARATORS = "\t;|, "
# Between spaces, a cell is a quotation, or a word with any (unit) or time of day after it.
SPACED_CELL = re.compile(
    r'"([^"]*)"|([^ \t]+(?: +[(\[][^()\[\]]{0,60}[)\]]| \d\d?:\d\d[^ \t]*(?: [AP]M)?)?)'
)


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    marked = (name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = encoding or next(marked, None) or _unmarked_encoding(data, notes)
    answers: list[Answer] = [{"encoding": None}, {"encoding": "cp1252"}]
    try:
        text = data.decode(encoding)
    except LookupError:
        raise Doubt(f'There is no encoding "{encoding}".', answers) from None
    except UnicodeError:
        raise Doubt(f"The file is not {encoding} text.", answers) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if re.search(r"[\x00-\x08]", text):
        raise ValueError(f"The file is neither text nor a workbook. {SAVE_AS}")
    if re.match(r'\s*(<[!?a-zA-Z]|\{\s*"|\[\s*[\[{])', text):
        raise ValueError("The file is HTML, XML or JSON, not a plain table. Get its data as CSV.")
    return text


def _unmarked_encoding(data: bytes, notes: list[str]) -> str:
    # In UTF-16, every digit has a zero byte beside it.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    with contextlib.suppress(UnicodeError):
        data.decode("utf-8")
        return "utf-8"
    encoding = "cp1252"
    # A few accents are too little to detect a code page from, but whole words are enough.
    if re.search(rb"[\x80-\xff]{3}", data) or "\ufffd" in data.decode(encoding, "replace"):
        from charset_normalizer import from_bytes

        words = b" ".join(line for line in data.splitlines() if not line.isascii())
        best = from_bytes(words[:10_000], cp_isolation=CODE_PAGES).best()
        encoding = best.encoding if best else "latin-1"
    notes.append(
        f"The file is not UTF-8, so it was read as {encoding}. If names look wrong, pass "
        'its encoding, such as encoding="cp1250".'
    )
    return encoding


def split_text(text: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the separator between their cells."""
    lines = re.split(r"\r{0,2}\n|\r", text)
    while lines and not lines[-1].strip(SEPARATORS):
        lines.pop()
    used = [line for line in lines if line.strip(SEPARATORS)]
    if len(lines) > MAX_ROWS or max(map("".join(used).count, SEPARATORS[:-1])) > MAX_CELLS:
        raise ValueError(TOO_LONG)
    if used and re.match(r'"?sep=.', used[0]):  # a hint to Excel
        lines[lines.index(used[0])] = ""
    separator = _separator(used[:: len(used) // 200 + 1])
    if separator == " ":
        return _split_at_spaces(lines), separator
    rows = _split_at(separator, lines)
    if separator == "\t" and len({len(row.filled) for row in rows} - {1}) == 1:
        # No row has a gap, so any extra tabs are there to line the columns up.
        rows = [replace(row, cells=row.filled) if len(row.filled) > 1 else row for row in rows]
    return rows, separator


def _separator(lines: list[str]) -> str:
    """The first separator that makes rows of numbers out of many of the lines."""
    scores = {
        separator: sum(
            make_row(0, [cell.strip(' "') for cell in line.split(separator, 200)]).values >= 2
            for line in (x.replace("\t", " ") if separator == " " else x for x in lines)
        )
        for separator in SEPARATORS
    }
    return next(each for each, score in scores.items() if score >= max(scores.values()) * 0.6)


def _without_remark(line: str) -> str:
    if COMMENT_MARK.match(line):
        return line.replace('"', "")  # a stray quotation mark would swallow the rows below
    return line.partition(" # ")[0] if re.fullmatch(r'\s*\d[^"]*', line) else line


def _split_at(separator: str, lines: list[str]) -> list[Row]:
    ended = (_without_remark(line) + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n *\d[\d./ :-]*{re.escape(separator)} *\d")
    rows, number = [], 1
    try:
        for cells in reader:
            if reader.line_num > number and any(map(swallowed_row.search, cells)):
                raise csv.Error
            rows.append(make_row(number, list(cells)))
            number = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f'Row {number} has a quotation mark (") that is not closed, or a cell that is far '
            "too long. Correct it in a text editor."
        ) from None
    return [row for row in rows if row.filled]


def _split_at_spaces(lines: list[str]) -> list[Row]:
    rows = []
    for number, line in enumerate(map(_without_remark, lines), start=1):
        line = COMMENT_MARK.sub("#", line, count=1) if COMMENT_MARK.match(line) else line
        row = make_row(number, [inside or word for inside, word in SPACED_CELL.findall(line)])
        # Names can have spaces inside them, if wider gaps keep them apart.
        names = re.split(r"\t+| {2,}", line.strip())
        rows.append((row, make_row(number, [name.strip('"') for name in names])))
    width = next((len(row.cells) for row, _ in rows if row.values >= 3), None)
    return [
        wide if not row.values and len(wide.cells) == width != len(row.cells) else row
        for row, wide in rows
        if row.filled
    ]
