"""The record, and what `progress` and `review` make of it."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from datetime import datetime, timedelta
from urllib.parse import unquote

import pytest

import lvlib as lv
from lvlib.course import kernel, outline, record, schedule
from lvlib.course.copying import copy_course
from lvlib.course.exercises import all_exercises
from lvlib.course.question_bank import course_questions
from lvlib.widgets.progress import progress
from lvlib.widgets.review import review
from tests.answering import answer
from tests.material import names_used
from tools.refresh import ROOT, read, write

ONE, TWO = (
    names_used(ROOT / f"notebooks/{n}.ipynb", "quiz") for n in ("01_model", "02_equilibrium")
)
SET_ONE = names_used(ROOT / "exercises/ps01_model.ipynb", "check")
BOOK = "rates_from_another_book"


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    """A student, at the keyboard, in their own folder."""
    copy_course(ROOT, tmp_path)
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.delenv("LVLIB_UNATTENDED")
    monkeypatch.delenv("JPY_SESSION_NAME", raising=False)
    monkeypatch.setattr(kernel, "get_ipython", lambda: None)  # another test may have made a shell
    monkeypatch.setattr(record, "_unsaved", defaultdict(list))
    return tmp_path


@pytest.fixture
def wait(monkeypatch):
    clock = [datetime(2026, 3, 2, 12).astimezone()]

    def now():
        clock.append(clock[-1] + timedelta(seconds=1))
        return clock[-1]

    monkeypatch.setattr(record, "now", now)
    return lambda days: clock.append(clock[-1] + timedelta(days))


def note(names, verdict="right", kind="quiz", attempt=1):
    for name in names:
        record.note_answer(kind, name, verdict, attempt=attempt, answer="")


def reviewed():
    return [quiz.question.name for quiz in review().quizzes]


def page_text():
    return re.sub("<[^>]*>", "", progress()["text/html"])


def test_answers_and_verdicts_are_written_as_plain_lines(course):
    quiz = lv.quiz("prey_change_among_many_predators")
    for typed in ("many", "18", "-18", "78"):
        answer(quiz, typed)
    for attempt in (None, lambda x, y, b: (b * x * y, b * x)):
        lv.check("ps01_owl_meals", attempt)
    (file,) = (course / "my-progress").iterdir()
    lines = [json.loads(line) for line in file.read_text(encoding="utf-8").splitlines()]
    assert [(n["version"], n["kind"], n["verdict"], n["attempt"], n["answer"]) for n in lines] == [
        (1, "quiz", "wrong", 1, "18"),
        (1, "quiz", "right", 2, "-18"),
        (1, "check", "right", 1, ""),
    ]


def test_two_kernels_write_at_once():
    code = (
        "from lvlib.course import record\nfor i in range(200): record.note_check(str(i), 'right')"
    )
    kernels = [subprocess.Popen([sys.executable, "-c", code]) for _ in range(2)]
    assert [process.wait() for process in kernels] == [0, 0]
    assert sorted(int(entry.name) for entry in record.read()) == sorted([*range(200)] * 2)


def test_damage_costs_only_its_own_lines(course):
    note(["before"])
    (file,) = (course / "my-progress").iterdir()
    good = file.read_bytes()
    later_version = good.replace(b'"version": 1', b'"version": 2')
    no_time = re.sub(rb'"time": "[^"]*"', b'"time": 5', good)
    file.write_bytes(good + b"\xff\x00\n[]\n7\n{}\n" + later_version + no_time + good[:30])
    note(["after"])
    assert [entry.name for entry in record.read()] == ["before", "after"]


def test_a_folder_that_cannot_be_written_to_costs_no_lesson(course):
    (course / "my-progress").touch()  # unlike a permission, this stops an administrator too
    assert answer(lv.quiz(BOOK), [1]) == "wrong"
    assert reviewed()[0] == BOOK and "not being saved" in page_text()


@pytest.mark.parametrize("variable", ["LVLIB_UNATTENDED", "NBGRADER_EXECUTION"])
def test_a_program_adds_nothing(course, monkeypatch, variable):
    monkeypatch.setenv(variable, "1")
    answer(lv.quiz(BOOK), [0])
    record.note_check(SET_ONE[0], "right")
    assert not (course / "my-progress").exists()


def test_the_courses_own_answers_add_nothing(course, monkeypatch):
    lesson = [cell.source for cell in read(ROOT / "notebooks/06_exercises.ipynb").cells]
    solution = [cell.source for cell in read(ROOT / "solutions/ps01_model.ipynb").cells]
    with monkeypatch.context() as patch:
        for cells in (lesson, solution):
            first_check = next(source for source in cells if 'lv.check("' in source)
            patch.setattr(kernel, "cells_run", lambda source=first_check: [source.strip()])
            record.note_check("ex06_practice", "wrong")
    monkeypatch.chdir(course / "solutions")
    answer(lv.quiz(BOOK), [0])
    assert record.read() == []


def test_the_outline_has_every_question_and_exercise():
    names = [name for page in outline.pages([]) for name in page.names]
    assert sorted(names) == sorted([*course_questions(), *all_exercises()])


def test_progress_tells_first_time_from_later_and_from_not_yet():
    note(ONE[:2])
    note(ONE[1:4], "wrong")
    note(ONE[2:3], attempt=2)
    for verdict in ("crashed", "right", "wrong"):
        record.note_check(SET_ONE[0], verdict)
    assert re.search("★★✓✗○+&ensp;3 of \\d✓○+&ensp;1 of \\d in set 1", page_text())
    assert "3 questions are ready" in page_text()


def test_progress_says_where_to_go_next():
    assert "Next: begin lesson 1." in page_text()
    note(ONE[:1])
    assert "Next: carry on with lesson 1, or go on to lesson 2." in page_text()
    note(ONE)
    assert "Next: begin problem set 1, or go on to lesson 2." in page_text()
    note(TWO)
    assert "Next: begin problem set 2" in page_text()
    note([*course_questions(), *all_exercises()])
    assert "You have finished" in page_text()


@pytest.mark.parametrize("folder", [".", "notebooks", "exercises", "exercises/my own"])
def test_links_work_from_anywhere_in_the_course(course, monkeypatch, folder):
    (course / "notebooks/03_solving.ipynb").unlink()
    (course / folder).mkdir(exist_ok=True)
    monkeypatch.chdir(course / folder)
    links = re.findall('href="([^"]*)"', progress()["text/html"])
    assert len(links) >= 18 and all((course / folder / unquote(link)).is_file() for link in links)


def test_an_older_lesson_is_finished_without_the_questions_that_it_lacks(course):
    older = read(course / "notebooks/01_model.ipynb")
    for cell in older.cells:
        cell.source = cell.source.replace(ONE[0], "a_question_since_withdrawn")
    write(older, course / "notebooks/01_model.ipynb")
    note([*ONE[1:], "a_question_since_withdrawn"])
    assert "Next: begin problem set 1" in page_text() and set(reviewed()) == set(ONE[1:])


def test_review_asks_missed_then_due_and_only_from_lessons_met(wait):
    assert reviewed() == []
    note(ONE)
    wait(1)
    note(TWO[:2])
    note(TWO[2:3], "wrong")
    note(TWO[2:3], attempt=2)
    assert reviewed() == [TWO[2], *ONE[:4]]
    note(reviewed(), kind="review")
    assert reviewed() == [*ONE[4:], *TWO[:2], TWO[2], *ONE][:5]


def test_the_waits_grow_until_a_miss(wait):
    asked = []
    for day in range(32):
        if not asked or schedule.number_due([BOOK], record.read(), record.now().date()):
            asked.append(day)
            note([BOOK], "wrong" if day == 25 else "right", "review")
        elif day < 25:
            note([BOOK])  # running the lesson again, too soon, neither helps nor harms
        wait(1)
    assert asked == [0, 1, 4, 11, 25, 26, 27, 30]


def test_review_shuffles_anew_and_records_its_answers():
    note([BOOK], "wrong")
    quizzes = [review().quizzes[0] for _ in range(12)]
    assert len({tuple(quiz.order) for quiz in quizzes}) > 1
    assert len({quiz.question.question for quiz in quizzes}) > 1
    assert answer(quizzes[0], [0]) == "right"
    assert record.read()[-1].kind == "review" and reviewed()[0] != BOOK
