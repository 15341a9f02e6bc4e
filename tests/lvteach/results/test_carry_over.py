"""Marks that were typed for a file stay with it, when its owner comes to be known differently.

The stored folders were marked by release db8f9b8, typed into and marked again. It gave a row to
each attempt, to a helper module and to index.html.
"""

import shutil
import zipfile
from pathlib import Path

import pytest

from tests.lvteach.classroom import Classroom, Handin, solution

SET = solution(written=True)
NAMES = {
    "blackboard": ("a_lee", "4711"),
    "brightspace": ("Ann Lee", "Bo Chen"),
    "canvas": ("lee2ann", "team_2"),
    "moodle": ("Owls", "Default group"),
}


def released(platform, folder):
    with zipfile.ZipFile(Path(__file__).parent / "stored/marked_by_db8f9b8.zip") as archive:
        archive.extractall(folder)
    return Classroom(folder / platform, SET)


def typing(classroom):
    columns = ("score", "square", "explain", "comment", "seminar")
    return {name: [row[column] for column in columns] for name, row in classroom.rows().items()}


def typed_for(ann, bo):
    return {
        ann: ["9.5", "1", "2.5", "Clear; well put", ""],
        bo: ["9", "2", "", "", "Friday"],
        "In person": ["7", "", "", "", ""],
    }


@pytest.mark.parametrize("platform", NAMES)
def test_a_released_folder_is_carried_on(tmp_path, platform):
    classroom = released(platform, tmp_path)
    for _ in range(2):
        assert classroom.grade() == 0
        assert typing(classroom) == typed_for(*NAMES[platform])
        assert not any("has changed" in row["notes"] for row in classroom.rows().values())
        notes = classroom.rows()[NAMES[platform][0]]["notes"]
        assert notes.count("Seen in office hours.") == 1
        if platform in ("blackboard", "brightspace"):
            assert notes.count("explain 1, score 0, comment 'Old try'") == 1


def test_rows_are_moved_even_if_their_files_are_no_longer_there(tmp_path):
    classroom = released("brightspace", tmp_path)
    shutil.rmtree(classroom.inbox)
    classroom.hand_in({"12-77 - Bo Chen - Oct 9, 2026 900 AM/ps1.pdf": b"%PDF"})
    assert classroom.grade() == 0
    expected = typed_for("Ann Lee", "Bo Chen") | {"Bo Chen": ["9", "", "", "", "Friday"]}
    assert typing(classroom) == expected


def test_marks_typed_while_canvas_was_anonymous_find_their_student(tmp_path):
    work = Handin(SET).write("explain", "Because.")
    classroom = Classroom(tmp_path, SET, {"anon_aB3xZ_900_ps1.ipynb": work})
    assert classroom.grade() == 0
    classroom.save({name: row | {"explain": "2"} for name, row in classroom.rows().items()})
    (classroom.inbox / "anon_aB3xZ_900_ps1.ipynb").rename(classroom.inbox / "ann_11_900_ps1.ipynb")
    assert classroom.grade() == 0
    assert {name: row["score"] for name, row in classroom.rows().items()} == {"ann": "12"}
