"""An instructor's own notebooks, and a run that is interrupted."""

import signal
import subprocess
import sys
import time

import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.lvteach.classroom import Classroom, Handin, role, solution


def test_an_instructors_own_notebook(tmp_path):
    def pair(name, answer, test):
        return [
            new_code_cell(answer, metadata=role(f"{name}-code", solution=True)),
            new_code_cell(test, metadata=role(name, grade=True, locked=True, points=4)),
        ]

    cells = [
        new_code_cell("counts = open('counts.txt').read().split()"),
        *pair("part", "answer = len(counts)", "answer * 4 / 3"),
        *pair("notes", "answer = max(counts)", "assert answer == '9'"),
        new_markdown_cell("Draw it.", metadata=role("task", locked=True, task=True, points=1)),
        new_code_cell("plot()", metadata=role("style", grade=True, solution=True, points=2)),
    ]
    source = new_notebook(cells=cells)
    work = Handin(source, blank=True).write("part-code", "answer = 1.5")
    work.write("notes-code", "answer = counts[1]").write("style", "print('mine')")
    classroom = Classroom(
        tmp_path, source, {"a.ipynb": work, "b.ipynb": Handin(source, blank=True)}
    )
    (tmp_path / "counts.txt").write_text("4 9 2", encoding="utf-8")
    assert classroom.grade() == 0
    columns = ("part", "notes_points", "task", "style", "score", "max_score")
    assert [classroom.rows()["a"][column] for column in columns] == ["2", "4", "", "", "6", "11"]
    assert [classroom.rows()["b"][column] for column in columns] == ["0", "0", "", "0", "0", "11"]


def test_the_marker_sees_the_code_beside_a_written_answer(tmp_path):
    source, code = solution(written=True), "# a trial\nprint(2 * 3 * 7)"
    both = Handin(source).write("explain", "Two signs *cancel*.")
    both.add("1 / 0", after="explain").add(code, after="explain")
    files = {"both.ipynb": both, "only code.ipynb": Handin(source).add(code, after="explain")}
    classroom = Classroom(tmp_path, source, files)
    assert classroom.grade() == 0
    assert [row["status"] for row in classroom.rows().values()] == ["to read", "to read"]
    assert classroom.report().count(f"<pre>{code}") == 2
    for page in (classroom.report(), classroom.feedback("both")):
        assert "<em>cancel</em>" in page and f"<pre>{code}\n\n1 / 0</pre>" in page
        assert "42\n[A cell did not finish. ZeroDivisionError" in page


def test_a_set_that_fails_its_own_tests_marks_nobody(tmp_path, capsys):
    source = solution()
    source.cells[3].source = source.cells[3].source.replace("2 * x", "3 * x")
    classroom = Classroom(tmp_path, source, {"a.ipynb": Handin()})
    assert classroom.grade() == 1 and not classroom.grades.exists()
    assert "cell 5 (double): AssertionError" in capsys.readouterr().err


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_nothing_running_and_carries_on(tmp_path, monkeypatch, how):
    log, release = tmp_path / "log", tmp_path / "release"
    log.touch()

    def signing(name, then=""):
        code = f"import os\nwith open({str(log)!r}, 'a') as log: log.write({name!r})\n{then}"
        return Handin().add(code, after="setup")

    waits = f"while not os.path.exists({str(release)!r}): pass"
    classroom = Classroom(tmp_path, files={"a.ipynb": signing("a"), "b.ipynb": signing("b", waits)})
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    # A test run in the background may have been told to ignore Ctrl-C.
    command = "import signal; signal.signal(2, signal.default_int_handler); import runpy; "
    command += "runpy.run_module('lvlib', run_name='__main__')"
    # Unconfined, so that the work can write to the log.
    arguments = classroom.arguments("--jobs", 1, "--timeout", 600, "--unconfined")
    with subprocess.Popen([sys.executable, "-c", command, *arguments]) as marker:
        try:
            wait_until(lambda: "b" in log.read_text(encoding="utf-8"))
            started = psutil.Process(marker.pid).children(recursive=True)
            marker.send_signal(getattr(signal, how))
            marker.wait(120)
            wait_until(lambda: started and all(map(has_ended, started)))
        finally:
            release.touch()
    if how == "SIGINT":
        assert marker.returncode == 130 and not list(tmp_path.glob("lvlib-*"))
        found = [(row["status"], row["score"]) for row in classroom.rows().values()]
        assert found == [("marked", "10"), ("not marked yet", "")]
    log.write_text("", encoding="utf-8")
    assert classroom.grade("--unconfined") == 0
    assert set(log.read_text(encoding="utf-8")) == {"b"}
    assert [row["score"] for row in classroom.rows().values()] == ["10", "10"]
