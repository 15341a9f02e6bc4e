import pytest

from lvlib.__main__ import main
from lvlib.course import start
from tests.lvteach.classroom import Classroom, Handin


def test_start_gets_its_arguments_untouched(monkeypatch):
    received = []
    monkeypatch.setattr(start, "main", lambda arguments: received.append(arguments) or 7)
    assert main(["start", "--help", "--", "--port=1"]) == 7
    assert received == [["--help", "--", "--port=1"]]


def test_assign_expands_a_pattern_and_carries_on_after_a_fault(tmp_path, capsys):
    Classroom(tmp_path)
    (tmp_path / "ps0.ipynb").write_text("{", encoding="utf-8")
    assert main(["assign", str(tmp_path / "ps*.ipynb"), "--out", str(tmp_path / "out")]) == 1
    assert "ps0.ipynb: the file is cut short" in capsys.readouterr().err
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["ps1.ipynb"]


@pytest.mark.parametrize(
    "solution, submissions, message",
    [
        ("missing.ipynb", "inbox", "missing.ipynb"),
        ("ps1.ipynb", "missing", "no file or folder"),
        ("ps1.ipynb", "broken.zip", "cut short or damaged"),
        ("ps1.ipynb", "empty", "nothing to mark"),
        ("inbox/blank.ipynb", "inbox", "students' version"),
    ],
)
def test_a_slip_gets_one_plain_line(tmp_path, monkeypatch, capsys, solution, submissions, message):
    monkeypatch.chdir(tmp_path)
    Classroom(tmp_path, files={"blank.ipynb": Handin(blank=True)})
    (tmp_path / "broken.zip").write_bytes(b"PK")
    (tmp_path / "empty").mkdir()
    assert main(["grade", solution, submissions, "--out", "marks"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line and not (tmp_path / "marks").exists()


@pytest.mark.parametrize("option", ["--timeout=0", "--timeout=nan", "--jobs=0", "--jobs=two"])
def test_bad_options_are_refused(option, capsys):
    with pytest.raises(SystemExit):
        main(["grade", "a", "b", "--out", "c", option])
    assert "give a" in capsys.readouterr().err
