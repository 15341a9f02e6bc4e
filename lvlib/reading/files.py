"""Opening a file, and turning its bytes into text."""

import codecs
import difflib
import re
from pathlib import Path

from lvlib.reading.advice import Answer, Doubt

MAX_BYTES = 5_000_000
SAVE_AS = "Open it in a spreadsheet and save it as CSV or .xlsx."
OTHER_FORMATS = {b"%PDF": "a PDF", b"{\\rtf": "rich text (.rtf)"}
# UTF-32 comes first, because its mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]


def read_bytes(path: Path) -> bytes:
    try:
        if path.suffix.lower() == ".numbers" and path.exists():
            raise ValueError(f"{path.suffix} files cannot be read. {SAVE_AS}")
        if path.is_dir():
            raise ValueError("This is a folder. Give the name of a file inside it.")
        if not path.is_file():
            raise ValueError(_not_found(path))
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(
            f"The file cannot be opened ({error.strerror}). Check its name, and close it in any "
            "other program."
        ) from None
    if len(data) > MAX_BYTES:
        raise ValueError(
            f"The file is over the limit of {MAX_BYTES // 10**6} MB. "
            "Save just the rows and columns that you need."
        )
    for start, kind in OTHER_FORMATS.items():
        if data.startswith(start):
            raise ValueError(f"This is {kind}, which cannot be read. {SAVE_AS}")
    return data


def _not_found(path: Path) -> str:
    if re.match(r"https?:", str(path)):
        return "This is a web address. Download the file, and give its name."
    if re.search(r"[\x00-\x1f]", str(path)):
        return r'There is no such file. Put an r before a Windows path: r"C:\data\counts.csv".'
    nearby = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
    nearest = difflib.get_close_matches(path.name, nearby, n=1)
    advice = f'Did you mean "{nearest[0]}"?' if nearest else "Check its name and its folder."
    return f"There is no such file in {path.parent.absolute()}. {advice}"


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
    if _decodes(data, "utf-8"):
        return "utf-8"
    encoding = "cp1252"
    # A few accents are too little to detect a code page from, but whole words are enough.
    if re.search(rb"[\x80-\xff]{3}", data) or not _decodes(data, encoding):
        from charset_normalizer import from_bytes

        words = b" ".join(line for line in data.splitlines() if not line.isascii())
        best = from_bytes(words[:10_000], cp_isolation=CODE_PAGES).best()
        encoding = best.encoding if best else "latin-1"
    notes.append(
        f"The file is not UTF-8, so it was read as {encoding}. If names look wrong, pass "
        'its encoding, such as encoding="cp1250".'
    )
    return encoding


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
