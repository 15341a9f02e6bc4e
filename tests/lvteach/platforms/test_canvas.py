import pytest

from lvteach.platforms.canvas import Canvas
from tests.lvteach.classroom import Handin, zipped

FULL, PART, BLANK = Handin(), Handin().delete("square_answer"), Handin(blank=True)
GRADEBOOK = (
    "Student,ID,SIS Login ID,Section,Notes,Problem set 10 (71),Problem Set 1 (72),Current Score\n"
    ",,,,,,Manual Posting,\n"
    "    Points Possible,,,,,5.00,10.00,(read only)\n"
    '"Same, Sam",11,s1,A,shy,4.00,,80\n"Same, Sam",12,s2,A,,,3.00,\n'
    '"Away, Al",13,s3,A,,,,\n=Sum,14,s4,A,,,,\n"Ill, Ida",15,s5,A,,,EX,\n'
)


def test_a_download(sort_out):
    found = sort_out(
        {
            "oneann_11_900_ps1.ipynb": FULL,
            "oneann_11_1000_ps1-1.ipynb": PART,  # another file, and not a later try
            "oneann_11_1001_ps1-2.ipynb": BLANK,
            "twobo_LATE_12_901_my_work_2_3.ipynb": FULL,
            "twobo_LATE_12_902_ps1.pdf": b"%PDF",
            "same_13_903_ps1.zip": zipped({"ps1/ps1.ipynb": FULL}),
            "same_14_904_ps1.ipynb.json": FULL,
            "photo_15_905_page.jpg": b"",
            "typist_16_text.html": b"<p>My answer</p>",
        }
    )
    assert found.marked == {
        "oneann": "oneann_11_900_ps1.ipynb",
        "twobo": "twobo_LATE_12_901_my_work_2_3.ipynb",
        "same (13)": "ps1.ipynb",
        "same (14)": "same_14_904_ps1.ipynb.json",
    }
    assert "ps1-2.ipynb" in found.choices["oneann"].notes[0]
    assert found.choices["twobo"].notes == ["Canvas marks it as late."]
    assert ".jpg" in found.choices["photo"].notes[0] and ".html" in found.choices["typist"].notes[0]
    assert list(Canvas().feedback_names(found.marks, None)) == [
        "oneann_11_900_ps1.ipynb",
        "same_13_903_ps1.zip",
        "same_14_904_ps1.ipynb.json",
        "twobo_LATE_12_901_my_work_2_3.ipynb",
    ]


@pytest.mark.parametrize(
    "name, key",
    [
        ("lee2ann_101_9001_ps1.ipynb", "canvas:101"),
        ("group_300_101_9001_ps1.ipynb", "canvas:101"),
        ("20231234_101_9001_ps1.ipynb", "canvas:101"),
        ("team_2_101_9001_ps1.ipynb", "canvas:101"),
        ("team_2_LATE_101_9001_ps1.ipynb", "canvas:101"),
        ("leeann_101_9001_06_exercises.ipynb", "canvas:101"),
        ("leeann_101_9001_1_ps.ipynb", "canvas:101"),
        ("leeann_11_9001_123456_ps.ipynb", "canvas:11"),
        ("李伟_101_9001_作业.ipynb", "canvas:101"),
        ("anon_aB3xZ_9001_ps1.ipynb", "canvas:anon_aB3xZ"),
        ("LATE_anon_00101_9001_2_ps1.ipynb", "canvas:anon_00101"),
    ],
)
def test_digits_in_names(sort_out, name, key):
    found = sort_out({name: FULL, "other_999_9000_ps1.ipynb": FULL})
    assert {mark.key for mark in found.marks} == {key, "canvas:999"}


def test_a_title_above_the_gradebook_is_left_out(fill):
    assert (
        fill(f"Biology 201\n\n{GRADEBOOK}", {"canvas:11": 1})[0]
        == fill(GRADEBOOK, {"canvas:11": 1})[0]
    )


def test_two_downloads_are_two_attempts(sort_out):
    found = sort_out({"b/ann_11_900_ps1.ipynb": FULL, "a/ann_11_950_ps1-1.ipynb": PART})
    assert found.marked == {"ann": "ann_11_950_ps1-1.ipynb"}


def test_files_handed_in_again_get_their_names_back(sort_out):
    names = ["helper-1.py", "data-1.csv", "fig-1.png", "fig-2.png"]
    files = {f"ann_11_{901 + n}_{name}": b"" for n, name in enumerate(names)}
    files["ann_11_900_ps1-1.ipynb"] = Handin().add("open('data-1.csv')", after="setup")
    assert list(sort_out(files).choices["ann"].companions) == ["helper.py", *names[1:]]


def test_the_upload_is_matched_on_id_and_carries_only_this_set(fill):
    scores = {"canvas:12": 7.5, "canvas:11": 0, "canvas:14": None, "canvas:15": 2, "canvas:99": 10}
    rows, upload = fill(GRADEBOOK, scores)
    assert rows == [
        ["Student", "ID", "SIS Login ID", "Section", "Problem Set 1 (72)"],
        ["", "", "", "", "Manual Posting"],
        ["    Points Possible", "", "", "", "10.00"],
        ["Same, Sam", "11", "s1", "A", "0"],
        ["Same, Sam", "12", "s2", "A", "7.5"],
        ["Away, Al", "13", "s3", "A", ""],
        ["'=Sum", "14", "s4", "A", ""],
        ["Ill, Ida", "15", "s5", "A", "EX"],
    ]
    assert (upload.filled, upload.not_on_roster, upload.no_submission) == (2, ["99"], ["Away, Al"])
    assert upload.warnings == [
        "14 has no score: not filled in.",
        "Same, Sam had 3.00, and now has 7.5.",
        "Ill, Ida is excused, so EX has been kept.",
    ]


@pytest.mark.parametrize(
    "heading, present, used",
    [
        ("Week 3 (7)", "", "Week 3 (7)"),
        ("Week 3 (7)", "5", "ps1"),
        ("PS 2 (7)", "", "ps1"),
        ("PS1 quiz (7)", "5", "ps1"),
        ("PS1 resit (7)", "", "ps1"),
        ("PS 1: foxes (7)", "", "PS 1: foxes (7)"),
        ("PS 1: foxes (7)", "5", "ps1"),
        ("PS 1.5 (7)", "5", "ps1"),
        ("Problem set 01: Arithmetic (7)", "5", "Problem set 01: Arithmetic (7)"),
    ],
)
def test_another_assignment_is_never_overwritten(fill, heading, present, used):
    rows, _ = fill(f"Student,ID,Section,{heading}\nAl,1,A,{present}\n", {"canvas:1": 8})
    assert rows == [["Student", "ID", "Section", used], ["Al", "1", "A", "8"]]


def test_the_instructor_can_name_the_column(fill):
    rows, _ = fill(GRADEBOOK, {"canvas:11": 1}, column="problem set 10")
    assert (rows[0][-1], rows[2][-1]) == ("Problem set 10 (71)", "1")
    with pytest.raises(ValueError, match=r"one of these: Problem set 10 \(71\); Problem Set 1"):
        fill(GRADEBOOK, {}, column="Week 3")


@pytest.mark.parametrize("heading, scores", [("Notes", ["", "7", ""]), ("Group", ["7", "7", ""])])
def test_a_group(fill, sort_out, heading, scores):
    marks = sort_out({"team2_12_900_ps1.ipynb": FULL}).scoring({"team2": 7})
    text = f"Student,ID,Section,ps1 (7),{heading}\nA,11,A,,Team 2\nB,12,A,,Team 2\nC,2,A,,Team 3\n"
    rows, upload = fill(text, marks)
    assert [row[3:] for row in rows[1:]] == [[score] for score in scores]
    assert any("group" in warning for warning in upload.warnings) == (heading == "Notes")


def test_anonymous_marks_are_not_imported(fill, sort_out):
    marks = sort_out({"anon_11_900_ps1.ipynb": FULL}).scoring({"anon_11": 7})
    _, upload = fill(GRADEBOOK, marks)
    assert (upload.filled, upload.no_submission) == (0, []) and "unposted" in upload.warnings[0]


def test_one_students_name_with_anothers_id_is_in_doubt(fill, sort_out):
    marks = sort_out({"cy_7_question_3_900_ps1.ipynb": FULL}).scoring({"cy_7_question": 7})
    _, upload = fill("Student,ID,Section,ps1 (7)\nCy,7,A,\nEd,3,A,\n", marks)
    assert upload.filled == 0 and "another student's name" in upload.warnings[0]
