"""A small program: the bytes of a workbook go in, and the rows of its sheets come out.

calamine sets memory aside for every cell between a sheet's corners. A tiny file with one cell
far away can ask for gigabytes, which would end a notebook's kernel. Here it ends only this.
"""

import contextlib
import io
import os
import pickle
import sys
import threading
import time
from typing import Any

import psutil

MAX_MEMORY = 400_000_000
TOO_LARGE = 3  # an exit code


def watch_memory() -> None:
    # Marking hides this figure from students' code, and sets a limit of its own.
    with contextlib.suppress(psutil.Error):
        while psutil.Process().memory_info().rss < MAX_MEMORY:
            time.sleep(0.005)
        os._exit(TOO_LARGE)


def main(cells_left: int) -> None:
    from python_calamine import CalamineWorkbook

    threading.Thread(target=watch_memory, daemon=True).start()
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets: dict[str, dict[int, list[Any]]] = {}
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        sheets[name] = {n: row for n, row in enumerate(rows, 1) if row.count("") < len(row)}
        cells_left -= sum(map(len, sheets[name].values()))
        if cells_left < 0:
            sys.exit(TOO_LARGE)
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(int(sys.argv[1]))
