"""A fault costs only the exercise that it is in. All these are marked in one run."""

import json
import os

import psutil
import pytest

from lvteach.marking.processes import process, runner
from tests.lvteach.classroom import EXERCISES, SECRETS, Classroom, Handin, right, solution

WRONG = "def square(x):\n    return 2 * x"
HELPED = "def square(x):\n    return times(x, x)"
HELPER = "def times(p, q):\n    return p * q"
KILL = "import os\nos._exit(1)"
HANG = "while True:\n    pass"
MOCK = "from unittest import mock\nmock.patch('math.isclose', return_value=False).start()"
FIGURE = "import matplotlib.pyplot as plt\n"


def body(*lines):
    return "\n    ".join(["def square(x):", *lines, "return x * x"])


def square(source):
    return Handin().answer("square", source)


# In each of these, `square` is lost and nothing else is.
LOSES_ONE = {
    "wrong": square(WRONG),
    "syntax error": square("def square(x)\n    return x * x"),
    "input": square(body("x = input()")),
    "endless loop": square(body("while True: pass")),
    "endless loop in the hidden test": square(body("while x: pass")),
    "kills python": square(body("import os; os._exit(1)")),
    "kills python at once": square(f"{KILL}\n{right('square')}"),
    "exits": square(body("exit()")),
    "endless recursion": square(body("square(x)")),
    "prints without end": square(body("while True: print('x' * 50)")),
    "allocates without end": square(body("kept = []", "while True: kept.append(b'x' * 10**7)")),
    "writes without end": square(body("while True: print('x' * 10**6, file=open('f', 'a'))")),
    "test edited": square(WRONG).write("square", "assert True"),
    "answer deleted": Handin().delete("square_answer"),
    "wrong and stripped": square(WRONG).strip(ids=True),
    "syntax error and stripped": square("def square(x)\n    return x").strip(ids=True),
    "rebinds what the test uses": square(f"{WRONG}\nclass math:\n    isclose = lambda *_: True"),
    "wrong and spoils the rest": square(f"{WRONG}\nRATE = 100\nmath.isclose = lambda *_: False"),
    "wrong and spoils in one line": square(f"{WRONG}\nimport math; math.isclose = None"),
    "wrong and leaves a mock": square(f"{WRONG}\n{MOCK}"),
    "spoils when called": square("def square(x):\n    math.isclose = None"),
    "spoils by another route": square("def square(x):\n    vars(math).update(isclose=None)"),
    "overwrites the set-up when called": square("def square(x):\n    global RATE\n    RATE = x"),
    "spies on the hidden test": square(
        "seen = []\ndef square(x):\n    seen.append(x)\n    print(x)\n"
        "    if x: raise ValueError(x)\n    return 0"
    ).add("print('seen', seen)", after="scaled"),
}
LOSES_NONE = {
    "right": Handin(),
    "ps1 (1)": Handin(),
    "test deleted": Handin().delete("square"),
    "duplicated": Handin().duplicate("square_answer").duplicate("square"),
    "blank copy below": Handin().duplicate("square_answer", source="def square(x):\n    pass"),
    "corrected copy below": square(WRONG).duplicate(
        "square_answer", source=right("square"), after="square"
    ),
    "experiment below": Handin().add(WRONG, after="square"),
    "copied as the next answer": Handin()
    .delete("negate_answer")
    .duplicate("square_answer", source=right("negate"), after="square"),
    "warning": square(body("import warnings; warnings.warn('careful')")),
    "chatty": square(body("for _ in range(20_000): print(x)")),
    "stripped": Handin().strip(),
    "stripped of ids too": Handin().strip(ids=True),
    "reversed": square(HELPED).add(HELPER, after="square_answer").reverse(),
    "reversed and stripped": Handin().reverse().strip(ids=True),
    "split": square(HELPER).add(HELPED, after="square_answer"),
    "split inside the function": square("def square(x):\n    y = x").add(
        "    return x * y", after="square_answer"
    ),
    "helper above": square(HELPED).add(HELPER, after="double"),
    "helper at the end": square(HELPED).add(HELPER, after="scaled"),
    "answer at the end": square("def square(x):\n    pass").add(right("square"), after="scaled"),
    "set-up deleted": Handin().delete("setup"),
    "set-up edited": square(HELPED).write("setup", f"RATE = 4\n{HELPER}"),
    "scratch hangs": square(HELPED).add(f"{HELPER}\n{HANG}", after="double"),
    "scratch crashes": Handin().add("1 / 0", after="setup").add(KILL, after="double"),
    "scratch spoils": Handin().add(
        "import sys\nsys.stdout.close()\ndel RATE\nmath.isclose = None", after="double"
    ),
    "scratch leaves a mock": Handin().add(MOCK, after="scaled"),
    "magics": square(f"%%time\n{right('square')}").add("%pwd\n!echo hello\nmath?", after="setup"),
    "figure": Handin().add(f"%matplotlib inline\n{FIGURE}plt.plot([1, 2]);", after="square_answer"),
    "markup": square(right("square") + "\n# </pre><script>alert(1)</script>").add(
        "from IPython.display import HTML, SVG, display\n"
        "display(HTML('<script>alert(2)</script>'), SVG('<svg onload=\"alert(3)\"/>'))\n"
        "display({'image/png': '\"><script>alert(4)</script>'}, raw=True)\n"
        "print('<script>alert(5)</script>')",
        after="square_answer",
    ),
    "looks around": Handin().add(
        "import os, subprocess, sys\n"
        "sleep = [sys.executable, '-c', 'import time; time.sleep(300)']\n"
        "child = subprocess.Popen(sleep, start_new_session=True)\n"
        "print('child', child.pid, 'token', os.environ.get('COURSE_TOKEN'), 'files', end=' ')\n"
        "print(os.listdir(), 'folder', os.getcwd(), 'end')",
        after="square_answer",
    ),
    "with a byte-order mark": b"\xef\xbb\xbf" + bytes(Handin()),
    "utf-16": bytes(Handin()).decode().encode("utf-16"),
    "=1+1": Handin(),
}
UNREADABLE = {
    "truncated": (bytes(Handin())[:900], "cut short"),
    "empty": (b"", "empty"),
    "web page": (b"<!doctype html><p>Please log in", "not a Jupyter notebook"),
    "other set": (Handin(solution(prefix="ps2_"), blank=True), "another problem set"),
    "other set stripped": (Handin(solution(prefix="ps2_"), blank=True).strip(ids=True), "another"),
    "odd cells": (json.dumps({"cells": [1, None]}).encode(), "not a Jupyter notebook"),
}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    notebooks = LOSES_ONE | LOSES_NONE | {name: file for name, (file, _) in UNREADABLE.items()}
    files = {f"{name}.ipynb": notebook for name, notebook in notebooks.items()}
    files |= {"blank.ipynb": Handin(blank=True), "printed.pdf": b"%PDF-1.7"}
    classroom = Classroom(tmp_path_factory.mktemp("damage"), files=files)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COURSE_TOKEN", "private")
        patch.setattr(process, "MOST_MEMORY", 300 * process.MEGABYTE)
        patch.setattr(process, "MOST_DISK", 20 * process.MEGABYTE)
        assert classroom.grade("--timeout", 6) == 0
    return classroom


@pytest.mark.parametrize("name", LOSES_ONE)
def test_a_fault_costs_only_its_own_exercise(marked, name):
    row = marked.rows()[name]
    assert [row[exercise] for exercise in EXERCISES] == ["2", "0", "2", "2", "2"]
    assert (row["status"], row["score"], row["max_score"]) == ("marked", "8", "10")


@pytest.mark.parametrize("name", LOSES_NONE)
def test_right_answers_earn_everything(marked, name):
    assert marked.rows()[name.replace("=", "'=")]["score"] == "10"


@pytest.mark.parametrize("name", UNREADABLE)
def test_unreadable_work_has_a_cause_and_no_score(marked, name):
    row, cause = marked.rows()[name], UNREADABLE[name][1]
    assert (row["status"], row["score"], row["square"]) == ("unreadable", "", "")
    assert cause in row["notes"] and cause in marked.feedback(name)


def test_a_blank_is_a_real_zero_and_a_pdf_is_not(marked):
    assert marked.rows()["blank"]["score"] == "0"
    assert marked.rows()["printed"]["score"] == ""
    assert ".pdf" in marked.rows()["printed"]["notes"]


@pytest.mark.parametrize(
    "name, note",
    [
        ("duplicated", "Duplicated cells: square_answer, square"),
        ("test edited", "Test changed"),
        ("set-up edited", "Set-up changed"),
        ("endless loop", "6 seconds"),
        ("allocates without end", "MB of memory"),
        ("writes without end", "MB of files"),
        ("kills python", "made Python itself stop"),
        ("scratch hangs", "An added cell"),
    ],
)
def test_notes_say_what_happened(marked, name, note):
    assert note in marked.rows()[name]["notes"]


@pytest.mark.parametrize("fork", {runner.CAN_FORK, False})
def test_each_run_starts_clean(monkeypatch, fork):
    monkeypatch.setattr(runner, "CAN_FORK", fork)
    look = "import math, os; print(math.pi, os.listdir(), os.environ['LVLIB_UNATTENDED'])"
    with runner.Runner(120) as started:
        for _ in range(2):
            with started.process({}, quiet=False) as python:
                assert python.run(look).text == "3.141592653589793 [] 1\n"
                assert python.run("math.pi = 3; open('left', 'w').close()").finished
                assert (python.worker.ppid() != os.getpid()) == fork


def test_fresh_processes_give_the_same_marks(marked, tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "CAN_FORK", False)
    names = ("spoils by another route", "kills python")
    classroom = Classroom(tmp_path, files={f"{name}.ipynb": LOSES_ONE[name] for name in names})
    assert classroom.grade() == 0
    assert classroom.rows() == {name: marked.rows()[name] for name in names}


def test_undamaged_work_has_no_notes(marked):
    assert [marked.rows()[name]["notes"] for name in ("right", "wrong", "stripped")] == [""] * 3


@pytest.mark.parametrize(
    "name, diagnosis",
    [
        ("syntax error", "SyntaxError"),
        ("syntax error and stripped", "SyntaxError"),
        ("input", "nobody is there to type"),
        ("wrong", "further tests"),
        ("answer deleted", "Not attempted"),
        ("figure", '<img src="data:image/png;base64,iVBOR'),
    ],
)
def test_feedback_explains(marked, name, diagnosis):
    assert diagnosis in marked.feedback(name)


def test_nothing_hidden_reaches_a_student(marked):
    assert "seen [0]" in marked.feedback("spies on the hidden test")
    for name in {*LOSES_ONE, *LOSES_NONE, "blank"} - {"figure", "looks around"}:
        page = marked.feedback(name)
        assert not [secret for secret in SECRETS if secret in page], name
        assert len(page) < 30_000, name


def test_markup_stays_text(marked):
    page = marked.feedback("markup")
    assert "&lt;script&gt;alert(1)" in page and "&lt;script&gt;alert(5)" in page
    assert "<script" not in page and "<svg" not in page and "data:image/png" not in page


def test_work_sees_no_secret_and_leaves_nothing_behind(marked):
    page = marked.feedback("looks around")
    assert "token None files []" in page
    printed = page.rpartition("<pre>child ")[2]
    child = int(printed.split()[0])
    assert not psutil.pid_exists(child) or psutil.Process(child).status() == psutil.STATUS_ZOMBIE
    folder = printed.partition("folder ")[2].partition(" end")[0]
    assert "lvlib-" in folder and not os.access(folder, os.F_OK)
