"""The worksheets in moodle/ were written by Moodle 4.3, and so were the names in downloads.json."""

import json
from pathlib import Path

import pytest

from lvteach.platforms.moodle import Moodle
from tests.lvteach.classroom import Handin, zipped

FULL, PART = Handin(), Handin().delete("square_answer")
STORED = Path(__file__).parent / "moodle"
DOWNLOADS = json.loads((STORED / "downloads.json").read_text(encoding="utf-8"))
GERMAN = "ID,Vollständiger Name,Matrikelnummer,Status,Bewertung,Bestwertung,Änderbar\n"


def worksheet(kind):
    return (STORED / f"{kind}.csv").read_text(encoding="utf-8-sig")


@pytest.fixture
def marks_of(sort_out):
    """Each submission scores a half more than the number in its folder's name."""

    def run(names):
        marks = sort_out(dict.fromkeys(names, FULL)).marks
        for mark in marks:
            mark.score = float(mark.id if mark.id.isdecimal() else 0) + 0.5
        return marks

    return run


def column(rows, heading):
    return [row[rows[0].index(heading)] for row in rows[1:]]


@pytest.mark.parametrize("as_zip", [True, False])
def test_a_download(sort_out, as_zip):
    zoe = "Zoe\u0308 One_21_assignsubmission_file_"
    files = {
        f"{zoe}/ps1.ipynb": FULL,
        f"{zoe}/mine.py": b"",
        f"{zoe}/data/run_1_2_a.csv": b"",
        f"{zoe}/.ipynb_checkpoints/ps1-checkpoint.ipynb": FULL,
        "Bo Two_22_assignsubmission_file/a.ipynb": PART,
        "Bo Two_22_assignsubmission_file/b.ipynb": FULL,
        "Bo Two_22_assignsubmission_file/c.ipynb": b"{",
        "Bo Two_22_assignsubmission_onlinetext/onlinetext.html": b"",
        "Cy Three_23_assignsubmission_file_w.zip": zipped({"w.zip": zipped({"deep.ipynb": FULL})}),
        "__MACOSX/Di Four_24_assignsubmission_file/._ps1.ipynb": b"",
    }
    found = sort_out(files, as_zip=as_zip)
    assert found.marked == {"Zoë One": "ps1.ipynb", "Bo Two": "b.ipynb", "Cy Three": "deep.ipynb"}
    assert len(found.choices) == 3
    assert list(found.choices["Zoë One"].companions) == ["data/run_1_2_a.csv", "mine.py"]
    assert "onlinetext.html" in found.choices["Bo Two"].companions


@pytest.mark.parametrize("translated", [False, True])
@pytest.mark.parametrize(
    "kind, grades, absent",
    [
        ("plain", ["9.5", "10.5", "12.5", "11.5", "7.5", ""], ["No Show"]),
        ("team", ["2.5", "2.5", "3.5", "3.5", "1.5", "1.5"], []),
        ("blind", ["13.5", "16.5", "15.5", "14.5", "17.5", ""], ["Participant 18"]),
        ("scale", [""] * 6, ["No Show"]),
    ],
)
def test_moodles_own_files(fill, marks_of, kind, grades, absent, translated):
    top, _, rest = worksheet(kind).partition("\n")
    index = top.split(",").index("Grade")
    rows, upload = fill(
        f"{top.replace('a', 'ø') if translated else top}\n{rest}", marks_of(DOWNLOADS[kind])
    )
    assert upload.platform.name == "moodle" and [row[index] for row in rows[1:]] == grades
    assert (upload.no_submission, upload.not_on_roster) == (absent, [])
    assert ("scale" in upload.warnings[0]) == (kind == "scale")


@pytest.mark.parametrize(
    "download, kind", [("team", "plain"), ("plain", "team"), ("team", "blind")]
)
def test_an_id_alone_is_not_enough(fill, marks_of, download, kind):
    text = worksheet(kind).replace("Participant 9", "Participant 2").replace("nt 4", "nt 7")
    assert fill(text.replace("nt 13", "nt 1"), marks_of(DOWNLOADS[download]))[1].filled == 0


def test_groups_with_odd_names(fill, marks_of):
    text = worksheet("team").replace('"Team 2"', "Default group").replace("Voles", "Ann's_A&B")
    folders = ["Default group", "Anns Aamp;B_4", "Owls_8", "Owls_9"]
    rows, upload = fill(text, marks_of(f"{each}_assignsubmission_file/a.ipynb" for each in folders))
    assert column(rows, "Grade") == ["0.5", "0.5", "4.5", "4.5", "", ""]
    assert sum("another submission" in warning for warning in upload.warnings) == 2


def test_feedback_goes_to_each_member_under_their_own_id(fill, marks_of):
    marks = marks_of(DOWNLOADS["team"])
    assert Moodle().feedback_names(marks, None) == {}
    names = Moodle().feedback_names(marks, fill(worksheet("team"), marks)[1].sheet)
    ending = "_assignsubmission_file/feedback.html"
    assert {name.removesuffix(ending): mark.name for name, mark in names.items()} == {
        "Zoë OBrien-Ñúñez_4": "Team 2",
        "伟 李_3": "Team 2",
        "Sam Lee_6": "Voles",
        "Sam Lee_2": "Voles",
        "Anne Marie de la Cruz, Jr._5": "Owls",
        "No Show_1": "Owls",
    }


def test_individual_feedback_needs_no_worksheet(marks_of):
    names = Moodle().feedback_names(marks_of(DOWNLOADS["plain"]), None)
    assert sorted(names) == sorted(f"{n.split('/')[0]}/feedback.html" for n in DOWNLOADS["plain"])


def test_a_second_upload_from_a_worksheet_that_a_spreadsheet_has_saved(fill, marks_of):
    text = (
        "Identifier;Full name;Grade;Maximum Grade;Grade can be changed;Feedback comments\n"
        "Participant 1;A A;1,00;10,00;Yes;Old\nParticipant 2;B B;4,50;10,00;Yes;Kept\n"
        "Participant 3;C C;2;10,00;No;\n"
    )
    marks = marks_of(f"{name}_assignsubmission_file/a.ipynb" for name in ("A A_1", "C C_3"))
    marks[0].comment = "x < 2"
    rows, upload = fill(text, marks, delimiter=";")
    assert column(rows, "Grade") == ["1.5", "4.50", "2"]
    assert column(rows, "Feedback comments") == ["x &lt; 2", "Kept", ""]
    assert "locked" in upload.warnings[-1]


def test_another_language_keeps_its_decimal_comma(fill, marks_of):
    text = f'{GERMAN}Teilnehmer/in7,Zoë One,555,Abgegeben,,"100,00",Ja\n'
    rows, upload = fill(text, marks_of(["Zoë One_7_assignsubmission_file/a.ipynb"]), "utf-8-sig")
    assert rows[1] == ["Teilnehmer/in7", "Zoë One", "555", "Abgegeben", "7,5", "100,00", "Ja"]
    assert "out of 100" in upload.warnings[0]


def test_the_flag_overrules_either_way(fill):
    text = f"{GERMAN}Teilnehmer/in7,Zoë One,555,Abgegeben,3,100,Ja\n"
    for platform, ending in ((None, ["3", "100", "Ja", "8"]), ("moodle", ["8", "100", "Ja"])):
        assert fill(text, {"file:zoe one": 8}, platform=platform)[0][1][4:] == ending
    assert fill(worksheet("plain"), {}, platform="plain")[1].column == "Grade"
