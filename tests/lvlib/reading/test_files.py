import io
import subprocess
import sys
import zipfile
from datetime import date

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.chart import LineChart

from lvlib.reading import read_counts
from tests.lvlib.reading.samples import FOUND, PLAIN, RECORD, assert_record, notes, read, refusal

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


def open_document(rows, rows_repeated=1, cells_repeated=1):
    def cell(value):
        kind = "string" if isinstance(value, str) else "float"
        number = f'office:value="{value}"' if kind == "float" else ""
        return (
            f'<table:table-cell table:number-columns-repeated="{cells_repeated}" {number} '
            f'office:value-type="{kind}"><text:p>{value}</text:p></table:table-cell>'
        )

    start = f'<table:table-row table:number-rows-repeated="{rows_repeated}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    table = f'<table:table table:name="data">{body}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{table}</office:document-content>",
        }
    )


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


def test_the_only_sheet_of_counts_is_taken(tmp_path):
    weather = [["year", "rain", "snow"], [1900, 1, 2], [1901, 3, 4]]
    ranges = [["variable", "low", "high"], ["hare", 30, 70], ["lynx", 4, 9.5]]
    assert_record(read(tmp_path, workbook(weather=weather, ranges=ranges, data=ROWS)))


def test_a_sheet_with_a_slip_is_not_passed_over(tmp_path):
    book = workbook(north=[*ROWS, [1903, "#REF!", 2]], south=ROWS)
    assert "Several sheets hold counts" in refusal(tmp_path, book)
    assert 'Row 5 has "#REF!"' in refusal(tmp_path, book, sheet="north")


def test_a_sheet_with_a_chart_is_no_obstacle(tmp_path):
    book = load_workbook(io.BytesIO(workbook(data=ROWS)))
    book.create_chartsheet("figure").add_chart(LineChart())
    book.save(tmp_path / "counts.xlsx")
    assert_record(read_counts(tmp_path / "counts.xlsx"))


def test_old_excel_and_open_document(tmp_path):
    assert_record(read_counts(FOUND / "old_excel.xls"))
    assert_record(read(tmp_path, open_document(ROWS)))


def test_without_calamine_a_workbook_is_refused_in_words(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text("raise ModuleNotFoundError", encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "Run start.py again" in refusal(tmp_path, workbook(data=ROWS))


def with_a_far_cell(place):
    book = load_workbook(io.BytesIO(workbook(data=ROWS)))
    book["data"][place] = "stray"
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: with_a_far_cell("XFD1048576"),
        lambda: with_a_far_cell("ALL50000"),
        lambda: open_document(ROWS, rows_repeated=200_000, cells_repeated=30),
    ],
)
def test_a_small_file_cannot_claim_a_huge_sheet(tmp_path, make):
    assert len(data := make()) < 10_000
    assert "too large" in refusal(tmp_path, data)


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
    "has a password": lambda: b"\xd0\xcf\x11\xe0" + bytes(100),
    "neither text nor": lambda: b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR",
    "HTML": lambda: "<!DOCTYPE html><p>1,2,3",
    "damaged": lambda: workbook(data=ROWS)[:900],
    "not a workbook": lambda: zipped({"counts.csv": PLAIN}),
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
        ("counts.numbers", "save it as CSV"),
        ("", "folder"),
    ],
)
def test_paths_that_cannot_be_read(tmp_path, name, said):
    (tmp_path / "counts.csv").touch()
    (tmp_path / "counts.numbers").mkdir()
    with pytest.raises(ValueError, match=said):
        read_counts(tmp_path / name)


def test_a_path_is_needed():
    with pytest.raises(TypeError, match="file's name"):
        read_counts([[1, 2, 3]])


def test_importing_does_not_load_the_workbook_reader():
    code = "import sys, lvlib.reading; sys.exit('python_calamine' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
