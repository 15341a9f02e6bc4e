"""CSV files as spreadsheets save them, written back the way that they came."""

import csv
import io
import locale
import re
import unicodedata
from collections import Counter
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

    def filled_rows(self) -> list[list[str]]:
        return [row for row in self.rows if any(cell.strip() for cell in row)]

    def number(self, value: float | None) -> str:
        return "" if value is None else plain(value).replace(".", self.decimal)

    def write(self, path: Path) -> None:
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter).writerows(self.rows)
        write_whole(path, text.getvalue(), encoding=self.encoding)


def read(path: Path, *, names: Iterable[str]) -> Table:
    """`names` are expected in the file, and so can tell its code page."""
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{path} is a workbook. Save it from your spreadsheet as CSV.")
    text, encoding = decode(content)
    if not encoding.startswith("utf"):
        text, encoding = _best_code_page(content, names, encoding)
    text = re.sub(r"\A\"?sep=.\"?\s*\n", "", text.replace("\0", ""))
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # a cell may hold an essay
    try:
        # Names and numbers often hold commas, so a comma is the last choice among equals.
        readings = [Table(_split(text, delimiter), delimiter, encoding) for delimiter in "\t;,|"]
    except csv.Error as error:
        raise ValueError(f"{path} is not a CSV file that can be read: {error}.") from None
    table = max(readings, key=_regularity)
    table.decimal = decimal_mark([cell for row in table.rows for cell in row], table.delimiter)
    return table


def decimal_mark(cells: list[str], delimiter: str) -> str:
    commas = sum(bool(re.fullmatch(r"\d+,\d+", cell.strip())) for cell in cells)
    points = sum(bool(re.fullmatch(r"\d+\.\d+", cell.strip())) for cell in cells)
    return "," if commas > points or (delimiter == ";" and commas == points) else "."


def parse_number(text: str) -> float | None:
    text = unicodedata.normalize("NFKC", text).strip().removeprefix("'")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def plain(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula. An apostrophe prevents that."""
    return f"'{cell}" if _like_formula(cell) else cell


def from_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _like_formula(cell[1:]) else cell


def _like_formula(cell: str) -> bool:
    text = cell.strip()
    return text.startswith(("=", "+", "-", "@")) and text != "-" and not _NUMBER.fullmatch(text)


def _split(text: str, delimiter: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


def _regularity(table: Table) -> tuple[int, int, bool]:
    """The right delimiter gives many rows one width, even if a title stands above them."""
    widths = Counter(len(row) for row in table.rows if len(row) > 1)
    count, width = max(((count, width) for width, count in widths.items()), default=(0, 1))
    return count, width, width == 1 and table.delimiter == ","


def _best_code_page(content: bytes, names: Iterable[str], fallback: str) -> tuple[str, str]:
    accented = {word for name in names for word in re.split(r"[\s_,]", name) if not word.isascii()}
    readings = []
    for encoding in (locale.getencoding(), *CODE_PAGES.split(), fallback):
        try:
            readings.append((content.decode(encoding), encoding))
        except UnicodeDecodeError:
            continue

    def names_found(reading: tuple[str, str]) -> int:
        text = reading[0].casefold()
        return sum(word.casefold() in text for word in accented)

    return max(readings, key=names_found)
