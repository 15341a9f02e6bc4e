import numpy as np
import pytest

from tests.lvlib.reading.samples import notes, read, refusal


def with_prey(*cells, separator=";"):
    rows = [["t", "prey", "predator"]] + [[str(i), f'"{x}"', "1"] for i, x in enumerate(cells)]
    return "\n".join(separator.join(row) for row in rows)


def with_times(*cells):
    return "time;prey;predator\n" + "".join(f"{cell};{i};1\n" for i, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["30e3", "4.5E+2", ".5", "+2"], [30000, 450, 0.5, 2]),
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1.234", "0.250"], [1.234, 0.25]),
        (["1,234", "1,234,567", "12,34,567"], [1234, 1234567, 1234567]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1 234,5", "2\u00a0000", "3\u202f000", "4'000"], [1234.5, 2000, 3000, 4000]),
        (["7", "NA", "", "n/a", "#N/A", "-"], [7] + [np.nan] * 5),
    ],
)
def test_numbers(tmp_path, cells, values):
    np.testing.assert_array_equal(read(tmp_path, with_prey(*cells)).prey, values)


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)]
)
def test_a_doubtful_mark_must_be_named(tmp_path, cell, point, comma):
    text = with_prey("980", cell)
    assert f'Row 3 has "{cell}"' in refusal(tmp_path, text)
    assert read(tmp_path, text, decimal=".").prey[1] == point
    assert read(tmp_path, text, decimal=",").prey[1] == comma


def test_commas_between_cells_suggest_a_decimal_point(tmp_path):
    counts = read(tmp_path, with_prey("1,234", separator=","))
    assert counts.prey[0] == 1234
    assert 'Read "1,234" as 1234' in notes(counts)


def test_an_unused_column_can_settle_the_mark(tmp_path):
    counts = read(tmp_path, "t;prey;predator;rain\n0;1.234;7;2,5\n")
    assert counts.prey[0] == 1234
    assert '"2,5" in row 2' in notes(counts)


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        ("2,5", "written in two ways"),
        ("-999", "missing=-999"),
        ("−3", "cannot be negative"),
        ("<5", "missing='<5'"),
        *((x, "not a number") for x in ("12%", "inf", "1e999", "1_000", "1,23,4", "3 4", "5-7")),
    ],
)
def test_bad_counts_name_their_row(tmp_path, cell, said):
    message = refusal(tmp_path, with_prey("1.5", cell))
    assert said in message and "row 3" in message.lower()


def test_own_marks_for_missing(tmp_path):
    counts = read(tmp_path, with_prey("5", "-999,0", "Lost"), missing=[-999, "lost"])
    np.testing.assert_array_equal(counts.prey, [5, np.nan, np.nan])
    assert "missing=9999" in notes(read(tmp_path, with_prey("5", "9999")))
    assert "not zero" in notes(read(tmp_path, with_prey("5", "-")))


@pytest.mark.parametrize(
    "cells",
    [
        ("2024-01-31", "2024-03-01"),
        ("2024/1/31", "2024/3/1"),
        ("31/01/2024", "01/03/2024"),
        ("1/31/2024", "3/1/2024"),
        ("31.01.2024", "01.03.2024"),
        ("31-Jan-24", "1-Mar-24"),
        ("January 31, 2024", "March 1st, 2024"),
        ("20240131", "20240301"),
        ("2024-01-31T01:00+01:00", "2024-03-01T00:00Z"),
    ],
)
def test_dates_become_days(tmp_path, cells):
    counts = read(tmp_path, with_times(*cells))
    assert list(counts.t) == [0, 30]  # the 29 days of February, and one more
    assert "t = 0 is 31 January 2024" in notes(counts)


@pytest.mark.parametrize(
    ("cells", "t"),
    [
        (("1900", "1900,5"), [1900, 1900.5]),
        (("1900.1", "1900.25"), [1900.1, 1900.25]),
        (("-2", "0"), [-2, 0]),
        (("1899-00", "1900/01"), [1899, 1900]),
        (("2023-12", "2024-01"), [0, 31]),
        (("Dec 2023", "Jan 2024"), [0, 31]),
        (("12.2023", "01.2024"), [0, 31]),
        (("2024.09", "2024.1", "2024.11"), [0, 30, 61]),
        (("1/13/2024 12:00 AM", "1/13/2024 6:00 PM"), [0, 0.75]),
    ],
)
def test_other_times(tmp_path, cells, t):
    assert list(read(tmp_path, with_times(*cells)).t) == t


@pytest.mark.parametrize("year", ["2024", "24"])
def test_day_or_month_first_must_be_named(tmp_path, year):
    text = with_times(f"01/02/{year}", f"01/03/{year}")
    assert "day_first=True" in refusal(tmp_path, text)
    assert list(read(tmp_path, text, day_first=True).t) == [0, 29]
    assert list(read(tmp_path, text, day_first=False).t) == [0, 1]


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (("13/01/2024", "01/14/2024"), "not a date with the day first"),
        (("2023-02-28", "2023-02-29"), "not a date"),
        (("2023-02-28", "2024"), "not a date"),
        (("2022", "2023-02-28"), "cannot be read as a time"),
        (("1-Jan-68", "1-Jan-69"), "century"),
        (("Jan-24", "Feb-24"), "cannot be read as a time"),
    ],
)
def test_bad_times(tmp_path, cells, said):
    assert said in refusal(tmp_path, with_times(*cells))
