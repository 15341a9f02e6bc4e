import pytest

from lvteach.platforms.roster import Mark, Roster
from lvteach.sets import problem_set
from tests.lvteach.classroom import Classroom


@pytest.fixture
def fill(tmp_path):
    def run(text, scores, encoding="utf-8"):
        (tmp_path / "roster.csv").write_bytes(text.encode(encoding))
        marks = [Mark(key, key.partition(":")[2], scores[key]) for key in scores]
        problems = problem_set.load(Classroom(tmp_path).solution)
        roster = Roster(tmp_path / "roster.csv", problems, [mark.name for mark in marks])
        upload = roster.fill(marks, tmp_path / "upload.csv")
        return (tmp_path / "upload.csv").read_bytes().decode(encoding).splitlines(), upload

    return run


def test_canvas_matches_on_id_and_fills_only_this_set(fill):
    lines, upload = fill(
        "Student,ID,SIS Login ID,Section,Problem set 10 (71),Problem Set 1 (72),Current Score\n"
        ",,,,,Manual Posting,\n"
        "    Points Possible,,,,5.00,10.00,(read only)\n"
        '"Same, Sam",11,s1,A,4.00,,80\n"Same, Sam",12,s2,A,,3.00,\n'
        '"Away, Al",13,s3,A,,,\n=Sum,14,s4,A,,,\n',
        {"canvas:12": 7.5, "canvas:11": 0, "canvas:14": None, "canvas:99": 10},
    )
    assert lines[3:] == [
        '"Same, Sam",11,s1,A,4.00,0,80',
        '"Same, Sam",12,s2,A,,7.5,',
        '"Away, Al",13,s3,A,,,',
        "'=Sum,14,s4,A,,,",
    ]
    assert (upload.filled, upload.not_on_roster, upload.no_submission) == (2, ["99"], ["Away, Al"])
    assert upload.warnings == ["12 had 3.00, and now has 7.5.", "14 has no score: not filled in."]


@pytest.mark.parametrize(
    "heading, present, filled",
    [
        ("Week 3 (7)", "", "Al,1,A,8"),
        ("Week 3 (7)", "5", "Al,1,A,5,8"),
        ("PS 2 (7)", "", "Al,1,A,,8"),
    ],
)
def test_another_assignment_is_never_overwritten(fill, heading, present, filled):
    lines, _ = fill(f"Student,ID,Section,{heading}\nAl,1,A,{present}\n", {"canvas:1": 8})
    assert lines[1] == filled


@pytest.mark.parametrize(
    "text, filled",
    [
        (
            "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed\n"
            "Participant 21,Zoë One,one@example.org,Submitted,,100.00,Yes\n",
            "Participant 21,Zoë One,one@example.org,Submitted,7.5,100.00,Yes",
        ),
        (
            "ID,Vollständiger Name,Matrikelnummer,Status,Bewertung,Bestwertung,Änderbar\n"
            'Teilnehmer/in21,Zoë One,555,Abgegeben,,"100,00",Ja\n',
            'Teilnehmer/in21,Zoë One,555,Abgegeben,"7,5","100,00",Ja',
        ),
    ],
)
def test_moodle_in_any_language(fill, text, filled):
    lines, upload = fill(text, {"moodle:21": 7.5}, "utf-8-sig")
    assert lines == [text.splitlines()[0], filled]
    assert "out of 100" in upload.warnings[0]


def test_a_plain_list_matches_on_names_only_when_they_are_unique(fill):
    lines, upload = fill(
        "Name;Email\nOne, Zoë;z@example.org\nTwo, Bo;bt2@example.org\nSam;a\nSam;b\nCy;c3\n",
        {"file:zoe_one": 7.5, "file:BT2": 4, "file:sam": 1, "file:cy": 2, "file:c3": 3},
        "cp1252",
    )
    assert [line.split(";")[2] for line in lines] == ["ps1", "7,5", "4", "", "", ""]
    assert upload.not_on_roster == ["sam"] and len(upload.warnings) == 2


@pytest.mark.parametrize("text, cause", [("", "headings"), ("PK\x03\x04", "workbook")])
def test_a_roster_that_is_not_one(fill, text, cause):
    with pytest.raises(ValueError, match=cause):
        fill(text, {})
