"""Small files to read. Most hold the same record, written in different ways."""

from pathlib import Path

import numpy as np
import pytest

from lvlib.reading import read_counts

FOUND = Path(__file__).parent / "found"  # made-up counts, laid out as real files are
PLAIN = "year,hare,lynx\n1900,30,4\n1901,47.5,6\n1902,70,9.5\n"
RECORD = ([1900, 1901, 1902], [30, 47.5, 70], [4, 6, 9.5])


def read(folder, content, **options):
    path = folder / "counts.csv"
    path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
    return read_counts(path, **options)


def refusal(folder, content, **options):
    with pytest.raises(ValueError, match=r"^counts\.csv: ") as caught:
        read(folder, content, **options)
    return str(caught.value)


def assert_record(counts, record=RECORD):
    np.testing.assert_array_equal([counts.t, counts.prey, counts.predator], record)


def notes(counts):
    return " ".join(counts.notes)
