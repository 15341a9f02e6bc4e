import pytest

from lvteach.platforms.brightspace import Brightspace
from tests.lvteach.classroom import Handin

FULL, PART = Handin(), Handin().delete("square_answer")
GRADEBOOK = (
    "OrgDefinedId,Username,Last Name,First Name,Quiz Points Grade <Numeric MaxPoints:5>,"
    "Problem set 1 Points Grade <Numeric MaxPoints:10 Weight:5>,End-of-Line Indicator\n"
    "#12,#zo,O'Neil,Zoë,4,,#\n#11,#jm,de la Cruz,José,3,,#\n"
    "#903,#sl1,Lee,Sam,2,,#\n#904,#sl2,Lee,Sam,1,,#\n"
)


@pytest.mark.parametrize(
    "earlier, later",
    [
        ("Oct 2, 2026 900 AM", "Oct 2, 2026 1015 AM"),
        ("Oct 2, 2026 1159 AM", "Oct 2, 2026 100 PM"),
        ("Oct 2, 2026 1205 AM", "Oct 2, 2026 105 AM"),
        ("Sep 30, 2026 900 PM", "Oct 2, 2026 900\u202fAM"),
        ("Dec 9, 2026 900 PM", "Jan 10, 2027 900 AM"),
        ("9 October, 2026 9_00 p.m.", "10 October, 2026 9_00 a.m."),
        ("30 juin 2026 21h00", "2 juil. 2026 09h00"),
        ("2026-10-02 900", "2026-10-02 2100"),
        ("30-09-2026 0900", "02-10-2026 0900"),
        ("9-30-2026 900 AM", "10-2-2026 900 AM"),
    ],
)
def test_the_latest_attempt_is_marked(sort_out, earlier, later):
    first, second = (f"11-77 - Ann Lee - {date}" for date in (earlier, later))
    found = sort_out({f"{first}/a.ipynb": FULL, f"{second}/b.ipynb": PART, "index.html": b""})
    assert found.marked == {"Ann Lee": "b.ipynb"} and len(found.choices) == 1
    assert not found.unclaimed
    assert list(Brightspace().feedback_names(found.marks, None)) == [f"{second}/feedback.html"]


def test_dates_that_can_be_read_in_two_ways_are_not_guessed(sort_out):
    found = sort_out({f"11-77 - A - {d}-2026 0900/a.ipynb": FULL for d in ("02-10", "10-02")})
    assert "please check" in found.choices["A"].notes[0]


def test_a_download_without_folders(sort_out):
    start = "11-77 - Ann Lee - Oct 2, 2026 900 AM - "
    found = sort_out({f"{start}ps1 - final.ipynb": FULL, f"{start}helper.py": b""})
    assert list(found.choices["Ann Lee"].companions) == ["helper.py"]
    assert list(Brightspace().feedback_names(found.marks, None)) == [f"{start}feedback.html"]


def test_the_upload_is_matched_on_names_and_not_on_the_folders_ids(sort_out, fill):
    names = {11: "Zoe ONeil", 12: "de la Cruz, José", 13: "Sam Lee", 14: "sl2 Sam Lee"}
    found = sort_out({f"{n}-77 - {names[n]} - Oct 2, 2026 900 AM/a.ipynb": FULL for n in names})
    rows, upload = fill(GRADEBOOK, found.scoring({name: n - 10 for n, name in names.items()}))
    assert rows[0][4:] == GRADEBOOK.split("\n")[0].split(",")[5:]
    assert [[row[0], *row[4:]] for row in rows[1:]] == [
        ["#12", "1", "#"],
        ["#11", "2", "#"],
        ["#903", "", "#"],
        ["#904", "4", "#"],
    ]
    assert upload.warnings == ["Sam Lee fits more than one row: not filled in."]
