"""Typed marks are never lost. The class is marked once, and each test gets a copy of the result."""

import shutil
from pathlib import Path

import pytest

from lvteach import batch
from tests.lvteach.classroom import Classroom, Handin, solution

SET = solution(written=True)


def essay(text):
    return Handin(SET).write("explain", text)


FILES = {
    "Zoë.ipynb": essay("Two minus signs <b>cancel</b>, so $x^2 \\ge 0$."),
    "Иван.ipynb": Handin(SET).add("In a cell of my own.", after="explain", text=True),
    "007.ipynb": essay("Stripped of its labels.").strip(ids=True),
    "silent.ipynb": Handin(SET),
    "paper.pdf": b"%PDF",
}


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    classroom = Classroom(tmp_path_factory.mktemp("gradebook"), SET, FILES)
    assert classroom.grade() == 0
    return classroom


@pytest.fixture
def classroom(first_run, tmp_path):
    shutil.copytree(first_run.folder, tmp_path, dirs_exist_ok=True)
    return Classroom(tmp_path, SET)


def enter(classroom, student, /, **values):
    rows = classroom.rows()
    rows[student] = rows.get(student, {"student": student}) | values
    classroom.save(rows)


def summary(row):
    return row["status"], row["score"], row["explain"]


def test_written_answers_wait_for_the_instructor(classroom):
    rows, report = classroom.rows(), classroom.report()
    assert list(rows["Zoë"])[:5] == ["student", "file", "status", "score", "max_score"]
    assert {summary(rows[name]) for name in ("Zoë", "Иван", "007")} == {("to read", "10", "")}
    assert summary(rows["silent"]) == ("marked", "10", "0")
    for text in (
        "&lt;b&gt;cancel",
        "<msup><mi>x</mi><mn>2</mn></msup>",
        "of my own",
        "its labels",
        "SECRET scheme",
    ):
        assert text in report
    assert "SECRET" not in classroom.feedback("Zoë")


def test_an_unchanged_class_is_not_run_again(classroom, monkeypatch):
    before = classroom.grades.read_bytes()
    monkeypatch.delattr(batch, "mark")
    assert classroom.grade() == 0 and classroom.grades.read_bytes() == before


@pytest.mark.parametrize(
    "encoding, delimiter, mark",
    [
        ("utf-8-sig", ",", "1.5"),
        ("cp1252", ";", "1,5"),
        ("cp1251", ";", "1,5"),
        ("mac_roman", ",", "1,5"),
        ("utf-16", "\t", "1.5"),
    ],
)
def test_marks_survive_a_spreadsheet(classroom, encoding, delimiter, mark):
    rows = dict(reversed(classroom.rows().items()))
    for name in ("Zoë", "Иван", "007"):
        rows[name] = {"Comment": "Clear; well put"} | rows[name] | {"explain": mark}
    rows["007"]["student"] = "7"
    classroom.save(rows, encoding=encoding, delimiter=delimiter)
    for _ in range(2):
        assert classroom.grade() == 0
        rows = classroom.rows(delimiter)
        assert len(rows) == 5
        for name in ("Zoë", "Иван", "007"):
            assert summary(rows[name]) == ("marked", f"1{mark}", mark)
            assert (rows[name]["Comment"], rows[name]["notes"]) == ("Clear; well put", "")
    assert "11.5 out of 13" in classroom.feedback("Zoë")
    assert "Clear; well put" in classroom.feedback("Zoë")


@pytest.mark.parametrize("mark, cause", [("4", "0 to 3"), ("-1", "0 to 3"), ("01-May", "a number")])
def test_an_impossible_mark_stops_the_run(classroom, capsys, mark, cause):
    enter(classroom, "Zoë", explain=mark)
    before = classroom.grades.read_bytes()
    assert classroom.grade() == 1 and classroom.grades.read_bytes() == before
    message = capsys.readouterr().err
    assert "row 5 (Zoë): explain" in message and cause in message


def test_a_name_mangled_past_knowing_is_not_guessed(classroom, capsys):
    enter(classroom, "Иван", student="???", file="", explain="1")
    assert classroom.grade() == 1 and "Retype the name" in capsys.readouterr().err


def test_any_mark_can_be_overruled_and_given_back(classroom):
    enter(classroom, "silent", square="0.5", notes="Copied?")
    enter(classroom, "paper", score="6")
    enter(classroom, "In person", score="9")
    for _ in range(2):
        assert classroom.grade() == 0
        rows = classroom.rows()
        assert [rows[name]["score"] for name in ("silent", "paper", "In person")] == [
            "8.5",
            "6",
            "9",
        ]
        assert rows["silent"]["notes"] == "square: 0.5 was typed in place of 2. Copied?"
    enter(classroom, "silent", square="")
    assert classroom.grade() == 0
    assert [classroom.rows()["silent"][column] for column in ("score", "notes")] == [
        "10",
        "Copied?",
    ]


def test_an_old_total_is_not_a_typed_one(classroom):
    left_open = classroom.rows()
    for mark, score in (("1", "11"), ("2", "12")):
        left_open["Zoë"]["explain"] = mark
        classroom.save(left_open)
        assert classroom.grade() == 0 and classroom.rows()["Zoë"]["score"] == score
    enter(classroom, "Zoë", score="10")  # a penalty, which happens to equal an earlier total
    assert classroom.grade() == 0 and classroom.rows()["Zoë"]["score"] == "10"


@pytest.mark.parametrize(
    "lose", [lambda c: c.grades.unlink(), lambda c: shutil.rmtree(c.out / ".lvlib")]
)
def test_marks_outlive_either_file(classroom, lose):
    enter(classroom, "Zoë", explain="2")
    assert classroom.grade() == 0
    lose(classroom)
    assert classroom.grade() == 0
    assert summary(classroom.rows()["Zoë"]) == ("marked", "12", "2")


def test_a_changed_submission_is_marked_again(classroom):
    enter(classroom, "Zoë", explain="2")
    enter(classroom, "007", explain="1")
    shutil.rmtree(classroom.inbox)
    classroom.hand_in(
        {"Zoë.ipynb": essay("New.").delete("halve_answer"), "silent.ipynb": essay("Now.")}
    )
    assert classroom.grade() == 0
    rows = classroom.rows()
    assert summary(rows["Zoë"]) == ("marked", "10", "2") and "has changed" in rows["Zoë"]["notes"]
    assert summary(rows["silent"]) == ("to read", "10", "")
    assert summary(rows["007"]) == ("marked", "11", "1")


def test_a_changed_set_is_marked_again(classroom):
    enter(classroom, "Zoë", explain="2")
    changed = solution(written=True)
    changed.cells[4].metadata.nbgrader.points = 5
    classroom.set_solution(changed)
    (classroom.inbox / "007.ipynb").unlink()
    assert classroom.grade() == 0
    rows = classroom.rows()
    assert [rows["Zoë"][column] for column in ("score", "max_score", "notes")] == ["15", "16", ""]
    assert "earlier version" in rows["007"]["notes"]


def test_another_set_needs_another_folder(classroom, capsys):
    classroom.set_solution(solution(prefix="ps2_"))
    assert classroom.grade() == 1 and "another set" in capsys.readouterr().err


def test_a_file_that_windows_has_locked(classroom, capsys):
    replace = Path.replace

    def locked(path, target):
        if target.name == "grades.csv":
            raise PermissionError(13, "Access is denied", str(path), None, str(target))
        return replace(path, target)

    enter(classroom, "Zoë", explain="3")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        assert classroom.grade() == 1
    assert "grades.csv. If it is open in a spreadsheet" in capsys.readouterr().err
    assert classroom.grade() == 0 and classroom.rows()["Zoë"]["score"] == "13"
