import pytest

from tests.lvteach.classroom import Handin

FULL, PART = Handin(), Handin().delete("square_answer")
EARLY, LATE = "attempt_2026-10-02-09-00-00", "attempt_2026-10-02-21-00-00"
GRADEBOOK = (
    "Last Name\tFirst Name\tUsername\tStudent ID\tTotal [Total Pts: up to 20 Score] |1\t"
    "Week_3_1 [Total Pts: 10 Score] |2\tQuiz [Total Pts: 10 Score] |3\n"
    "Lee\tAnn\ta_lee\t4711\t9\tNeeds Grading\t9\n"
    "Lee\tBo\tlee\t2\t\t\t\n"
    "Müller\tJosé\t4711\t3\t8\t1.00\t7\n"
)


def receipt(username, more=""):
    return f"Name: Some One ({username})\r\nAssignment: Week_3_1\r\n{more}".encode()


def test_one_row_a_student_and_the_latest_attempt(sort_out):
    renamed = f"Week_3_1_a_lee_{LATE}_my20data.csv"
    found = sort_out(
        {
            f"Week_3_1_a_lee_{EARLY}.txt": receipt("a_lee"),
            f"Week_3_1_a_lee_{EARLY}_ps1.ipynb": FULL,
            f"Week_3_1_a_lee_{EARLY}_old.py": b"",
            f"Week_3_1_a_lee_{LATE}.txt": receipt(
                "a_lee", f"\tOriginal filename: my data.csv\r\n\tFilename: {renamed}\r\n"
            ),
            f"Week_3_1_a_lee_{LATE}_ps1.ipynb": PART,
            renamed: b"",
            f"Week_3_1_4711_{EARLY}_ps1.ipynb": FULL,
            f"Week_3_1_4711_{LATE}_answers.pdf": b"%PDF",
            f"Week_3_1_lee_{LATE}.txt": receipt("lee"),
        }
    )
    assert found.marked == {
        "a_lee": f"Week_3_1_a_lee_{LATE}_ps1.ipynb",
        "4711": f"Week_3_1_4711_{EARLY}_ps1.ipynb",
    }
    companions = {name: list(choice.companions) for name, choice in found.choices.items()}
    assert companions == {"a_lee": ["my data.csv"], "4711": ["answers.pdf"], "lee": []}
    assert "an earlier one" in found.choices["4711"].notes[0] and not found.unclaimed
    assert "no file" in found.choices["lee"].notes[0]


def test_the_download_names_the_column_and_usernames_match_only_usernames(sort_out, fill):
    found = sort_out({f"Week_3_1_{name}_{LATE}_ps1.ipynb": FULL for name in ("a_lee", "4711")})
    rows, upload = fill(GRADEBOOK, found.scoring({"a_lee": 7.5, "4711": 4}), "utf-16", "\t")
    assert [row[2:] for row in rows] == [
        ["Username", "Student ID", "Week_3_1 [Total Pts: 10 Score] |2"],
        ["a_lee", "4711", "7.5"],
        ["lee", "2", ""],
        ["4711", "3", "4"],
    ]
    assert upload.warnings == ["José Müller had 1.00, and now has 4."]


@pytest.mark.parametrize("others, filled", [("lee", 0), ("bo", 1)])
def test_a_lone_file_does_not_show_where_its_username_begins(sort_out, fill, others, filled):
    marks = sort_out({f"Week_3_1_a_lee_{LATE}_ps1.ipynb": FULL}).scoring({"lee": 7})
    rows, upload = fill(GRADEBOOK.replace("\tlee", f"\t{others}"), marks, "utf-16", "\t")
    assert upload.filled == filled and rows[2][-1] == ""


def test_points_are_not_typed_into_a_percentage(fill):
    text = GRADEBOOK.replace("Quiz [Total Pts: 10 Score", "ps1 [Total Pts: 10 Percentage")
    _, upload = fill(text, {"file:a_lee": 7}, "utf-16", "\t")
    assert upload.filled == 0 and "not shown as a score" in upload.warnings[0]


def test_written_work_in_a_receipt_or_an_attempt_of_its_own_is_kept(sort_out):
    def typed(username, text):
        return receipt(username, f"\r\nSubmission Field:\r\n{text}\r\n\r\nComments:\r\n")

    nothing = "There is no student submission text data for this assignment."
    found = sort_out(
        {
            f"Week_3_1_ann_{LATE}.txt": typed("ann", "Food runs out."),
            f"Week_3_1_ann_{LATE}_ps1.ipynb": FULL,
            f"Week_3_1_bo_{EARLY}_essay.pdf": b"%PDF",
            f"Week_3_1_bo_{LATE}.txt": typed("bo", nothing),
            f"Week_3_1_bo_{LATE}_ps1.ipynb": FULL,
        }
    )
    companions = {name: list(choice.companions) for name, choice in found.choices.items()}
    assert companions == {"ann": ["text entry.txt"], "bo": ["essay.pdf"]}
