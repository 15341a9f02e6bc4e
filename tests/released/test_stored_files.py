"""The second promise: what users stored with a release opens whole."""

import csv
import json
import zipfile
from pathlib import Path

import pytest

import lvlib as lv
from lvlib.__main__ import main
from tests.answering import answer
from tools.refresh import ROOT

STORED = Path(__file__).parent / "stored"
with zipfile.ZipFile(STORED / "worked_sets.zip") as archive:
    SETS = archive.namelist()


def grade(solution, submissions, out):
    assert main(["grade", str(solution), str(submissions), "--out", str(out)]) == 0
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("name", SETS)
def test_an_instructors_copy_of_a_set_still_marks(name, unpack):
    folder = unpack("worked_sets.zip")
    (folder / "Ada.ipynb").write_bytes((folder / name).read_bytes())
    cells = json.loads((folder / name).read_text(encoding="utf-8"))["cells"]
    roles = [cell["metadata"].get("nbgrader", {}) for cell in cells]
    tests = [role for role in roles if role.get("grade") and not role.get("solution")]
    row = grade(folder / name, folder / "Ada.ipynb", folder / "marks")["Ada"]
    assert len(tests) >= 4
    assert [float(row[test["grade_id"]]) for test in tests] == [test["points"] for test in tests]


@pytest.mark.parametrize("marked_afresh", [False, True])
def test_a_marks_folder_is_carried_on(unpack, marked_afresh):
    folder = unpack("marked_class.zip")
    if marked_afresh:
        for notebook in [folder / "inbox/Zoë.ipynb", *folder.glob("inbox/leeann*")]:
            notebook.write_bytes(notebook.read_bytes() + b"\n")
    for _ in range(2):
        rows = grade(folder / "ps1.ipynb", folder / "inbox", folder / "marks")
        columns = ("score", "square", "explain", "comment", "seminar")
        assert {name: [row[column] for column in columns] for name, row in rows.items()} == {
            "Bo Chen": ["11", "2", "1", "", "Friday"],
            "In person": ["9", "", "", "", ""],
            "leeann": ["12", "1", "3", "", ""],
            "paper": ["6", "", "", "", ""],
            "Zoë": ["12.5", "2", "2.5", "Clear; well put", "Tuesday"],
        }
        assert {row["status"] for row in rows.values()} == {"marked"}
        assert rows["leeann"]["notes"].count("Seen in office hours.") == 1
        assert not any("has changed" in row["notes"] for row in rows.values())


def test_a_students_folder_is_carried_on(unpack):
    folder = unpack("student_folder.zip")
    theirs = ["exercises/ps01_model.ipynb", "my notes.txt"]
    before = [(folder / name).read_bytes() for name in theirs]
    assert main(["start", str(folder), "--copy-only"]) == 0
    assert [(folder / name).read_bytes() for name in theirs] == before
    for untouched in ("exercises/ps02_equilibrium.ipynb", "notebooks/00_contents.ipynb"):
        assert (folder / untouched).read_bytes() == (ROOT / untouched).read_bytes()


@pytest.mark.parametrize(
    ("name", "wrong", "right"),
    [
        ("single", [1], [0]),
        ("several", [0], [0, 1]),
        ("number", "2", "0.5"),
        ("order", [0, 2, 1, 3], [2, 3, 0, 1]),
        ("match", [0, 2, 1], [0, 1, 2]),
    ],
)
def test_a_question_file_still_asks(name, wrong, right):
    quiz = lv.quiz(name, file=STORED / "questions.toml")
    assert [answer(quiz, wrong), answer(quiz, right)] == ["wrong", "right"]
