import io
import subprocess
import sys
import zipfile
from datetime import date

import pytest
from openpyxl import Workbook

from lvlib.reading import read_counts
from tests.lvlib.reading.samples import PLAIN, RECORD, assert_record, notes, read, refusal

ROWS = [["year", "hare", "lynx"], *map(list, zip(*RECORD, strict=True))]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    counts = read(tmp_path, PLAIN.replace("hare", "lièvres").encode(encoding))
    assert_record(counts)
    assert counts.columns[1] == "lièvres"
    assert ("cp1252" in notes(counts)) == (encoding == "cp1252")


def test_other_code_pages(tmp_path):
    data = PLAIN.replace("year,hare,lynx", "Год,Численность зайцев,Численность рысей").encode(
        "cp1251"
    )
    assert read(tmp_path, data, prey=1, predator=2).columns[1] == "Численность зайцев"
    data = PLAIN.replace("hare", "zając").encode("cp1250")
    assert_record(read(tmp_path, data, prey="zając", encoding="cp1250"))
    assert "not utf-8 text" in refusal(tmp_path, data, encoding="utf-8")
    assert "no encoding" in refusal(tmp_path, data, encoding="morse")


def test_workbook_with_a_title_a_margin_and_a_total(tmp_path):
    rows = [["Made-up counts"], [], *([None, *row] for row in ROWS), [None, "Total", "=SUM(C4:C6)"]]
    assert_record(read(tmp_path, workbook(data=rows)))


def test_workbook_dates_and_numbers_need_no_options(tmp_path):
    rows = [["Date", "Voles", "Owls"], [date(2024, 2, 1), 1.234, 5], [date(2024, 3, 1), 2, "6"]]
    assert_record(read(tmp_path, workbook(data=rows)), ([0, 29], [1.234, 2], [5, 6]))


def test_sheets(tmp_path):
    assert "north" in notes(read(tmp_path, workbook(about=[["Made up"]], north=ROWS)))
    book = workbook(north=ROWS[:3], south=ROWS)
    assert '0 "north" and 1 "south"' in refusal(tmp_path, book)
    assert_record(read(tmp_path, book, sheet="South"))
    assert_record(read(tmp_path, book, sheet=1))
    assert "no sheet 2" in refusal(tmp_path, book, sheet=2)
    assert "has no sheets" in refusal(tmp_path, PLAIN, sheet=0)


def test_formulas_need_a_saved_result(tmp_path):
    book = workbook(data=[*ROWS[:3], [1902, "=35*2", 9.5]])
    assert "formula with no saved result" in refusal(tmp_path, book)
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    for empty in (b"<v />", b"<v/>", b"<v></v>"):
        members[name] = members[name].replace(empty, b"<v>70</v>")
    assert_record(read(tmp_path, zipped(members)))


REFUSED = {
    "old Excel": lambda: b"\xd0\xcf\x11\xe0" + bytes(100),
    "neither text nor": lambda: b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR",
    "HTML": lambda: "<!DOCTYPE html><p>1,2,3",
    "damaged": lambda: workbook(data=ROWS)[:900],
    "not an .xlsx": lambda: zipped({"counts.csv": PLAIN}),
    "unpacks to more than the limit of 20 MB": lambda: zipped({"sheet.xml": bytes(20_000_001)}),
    "limit of 5 MB": lambda: bytes(5_000_001),
    "100,000 rows": lambda: "1,2,3\n" * 100_001,
    "a date, not a count": lambda: workbook(data=[*ROWS, [1903, date(2024, 5, 1), 2]]),
}


@pytest.mark.parametrize("said", REFUSED)
def test_files_that_cannot_be_read(tmp_path, said):
    assert said in refusal(tmp_path, REFUSED[said]())


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("count.csv", 'Did you mean "counts.csv"'),
        ("absent/counts.csv", "no such file"),
        ("data\new.csv", "Windows path"),
        ("counts.ods", "save it as CSV"),
        ("counts.numbers", "save it as CSV"),
        ("", "folder"),
    ],
)
def test_paths_that_cannot_be_read(tmp_path, name, said):
    (tmp_path / "counts.csv").touch()
    (tmp_path / "counts.ods").touch()
    (tmp_path / "counts.numbers").mkdir()
    with pytest.raises(ValueError, match=said):
        read_counts(tmp_path / name)


def test_a_path_is_needed():
    with pytest.raises(TypeError, match="file's name"):
        read_counts([[1, 2, 3]])


def test_importing_does_not_load_the_workbook_reader():
    code = "import sys, lvlib.reading; sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
