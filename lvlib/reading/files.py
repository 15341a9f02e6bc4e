"""Opening a file, and taking rows of cells from it if it is an .xlsx, .xls, .xlsb or .ods."""

import difflib
import io
import pickle
import re
import subprocess
import sys
import zipfile
from datetime import date, datetime
from pathlib import Path

from lvlib.reading.cells import MAX_CELLS, MAX_ROWS, SAVE_AS, TOO_LONG, Cell, Row, make_row

MAX_BYTES = 5_000_000
OTHER_FORMATS = {b"%PDF": "a PDF", b"{\\rtf": "rich text (.rtf)"}
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how such files begin, whatever their names
MAX_UNPACKED_BYTES = 20_000_000
DAMAGED = f"The file is damaged, has a password, or is not a workbook. {SAVE_AS}"
# In an .xlsx, a cell that has a formula and no result. A result of "" is marked t="str".
NEVER_CALCULATED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
)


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


def read_workbook(data: bytes) -> dict[str, list[Row]]:
    """The rows that are not empty, for each sheet."""
    from lvlib.reading import workbook_process

    if data.startswith(ZIP):
        data = _with_faults_as_text(data)
    # -P keeps this folder off the path, where our numbers.py would hide Python's own.
    command = [sys.executable, "-P", workbook_process.__file__, str(MAX_CELLS)]
    result = subprocess.run(command, input=data, capture_output=True)
    if b"ModuleNotFoundError" in result.stderr:
        raise ValueError(
            "Workbooks need the package python-calamine. Run start.py again while you are "
            "online, or save the table as CSV."
        )
    if result.returncode:
        ran_out = re.search(rb"(?i)memory|alloc|too large|exceed", result.stderr)
        too_large = ran_out or result.returncode == workbook_process.TOO_LARGE
        raise ValueError(TOO_LONG if too_large else DAMAGED)
    sheets = {}
    for name, lines in pickle.loads(result.stdout).items():
        if len(lines) > MAX_ROWS:
            raise ValueError(TOO_LONG)
        rows = [make_row(number, list(map(_cell, line))) for number, line in lines.items()]
        sheets[name] = [row for row in rows if row.filled]
    return sheets


def _with_faults_as_text(data: bytes) -> bytes:
    """calamine reads #REF! and formulas with no result as empty, so they would pass for gaps."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            is_small = sum(each.file_size for each in archive.infolist()) <= MAX_UNPACKED_BYTES
            members = {name: archive.read(name) for name in archive.namelist() if is_small}
    except Exception as error:  # a damaged zip file can fail in a great many ways
        raise ValueError(DAMAGED) from error
    if not is_small:
        raise ValueError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
            "Save just the sheet that you need, as CSV."
        )
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            if re.fullmatch(r"xl/worksheets/.*\.xml", name):
                content = NEVER_CALCULATED.sub(rb'<c \1 t="str"><v>=\2</v></c>', content)
                content = re.sub(rb'(<c [^<>]*)t="e"', rb'\1t="str"', content)
            archive.writestr(name, content)
    return copy.getvalue()


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, date):
        return datetime.fromisoformat(value.isoformat())
    return str(value)
