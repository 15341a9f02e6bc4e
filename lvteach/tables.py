"""CSV files as spreadsheets save them, written back the way that they came."""

import csv
import io
import locale
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lvteach.files import decode, write_whole

# Excel's plain "CSV" is in the computer's own code page, and does not say which that is.
CODE_PAGES = (
    "cp1252 mac_roman cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp932 gbk cp949 cp950 cp850"
)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")


@dataclass
class Table:
    rows: list[list[str]] = field(default_factory=list)
    delimiter: str = ","
    encoding: str = "utf-8-sig"  # the mark at the start tells Excel that it is UTF-8
    decimal: str = "."

    def number(self, value: float | None) -> str:
        return "" if value is None else plain(value).replace(".", self.decimal)

    def write(self, path: Path) -> None:
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter).writerows(
            map(_as_text, row) for row in self.rows
        )
        write_whole(path, text.getvalue(), encoding=self.encoding)


def read(path: Path, *, names: Iterable[str]) -> Table:
    """`names` are expected in the file, and so can tell its code page."""
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{path} is a workbook. Save it from your spreadsheet as CSV.")
    text, encoding = decode(content)
    if not encoding.startswith("utf"):
        text, encoding = _best_code_page(content, [n for n in names if not n.isascii()], encoding)
    text = re.sub(r"\A\"?sep=.\"?\s*\n", "", text.replace("\0", ""))

    def split(delimiter: str) -> list[list[str]]:
        lines = io.StringIO(text, newline="")
        return list(csv.reader(lines, delimiter=delimiter))

    def width(delimiter: str) -> int:
        """Of the headings, which may have a title above them."""
        widths = [len(row) for row in split(delimiter)[:6] if any(row)]
        return min(widths[-2:] + [next((w for w in widths if w > 1), 1)])

    try:
        delimiter = max(",;\t|", key=width)
        rows = [[_from_text(cell) for cell in row] for row in split(delimiter)]
    except csv.Error as error:
        raise ValueError(f"{path} is not a CSV file that can be read: {error}.") from None
    cells = [cell.strip() for row in rows for cell in row]
    comma, point = (any(re.fullmatch(rf"\d+[{mark}]\d+", cell) for cell in cells) for mark in ",.")
    return Table(
        rows, delimiter, encoding, "," if comma or (delimiter == ";" and not point) else "."
    )


def parse_number(text: str) -> float | None:
    text = unicodedata.normalize("NFKC", text).strip().removeprefix("'")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def plain(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def _best_code_page(content: bytes, names: list[str], fallback: str) -> tuple[str, str]:
    readings = []
    for encoding in (locale.getencoding(), *CODE_PAGES.split(), fallback):
        try:
            readings.append((content.decode(encoding), encoding))
        except UnicodeDecodeError:
            continue
    return max(readings, key=lambda reading: sum(name in reading[0] for name in names))


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula. An apostrophe prevents that."""
    return f"'{cell}" if _like_formula(cell) else cell


def _from_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _like_formula(cell[1:]) else cell


def _like_formula(cell: str) -> bool:
    text = cell.strip()
    return text[:1] in tuple("=+-@") and text != "-" and not _NUMBER.fullmatch(text)
