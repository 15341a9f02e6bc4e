"""Every exercise, tried with a blank, its solution, and the answers in tests/answers/.

Each attempt runs only the set-up cells, the answer and its test, so each exercise stands alone.
"""

import functools
import tomllib

import pytest

import lvlib
from lvlib.course.exercises import all_exercises, judge
from lvteach.sets.assign import student_version
from tests.material import SOLUTIONS, names_used
from tools.refresh import ROOT, read

EXERCISES = {name: path for path in SOLUTIONS for name in names_used(path, "check")}


def cells_by_id(notebook):
    return {c.metadata.nbgrader.grade_id: c for c in notebook.cells if "nbgrader" in c.metadata}


@functools.cache
def answers(path):
    file = ROOT / "tests" / "answers" / f"{path.stem}.toml"
    return tomllib.loads(file.read_text(encoding="utf-8"))


@pytest.fixture
def attempt(monkeypatch, tmp_path):
    """Gives the verdict on an answer, and whether the hidden test awards its points."""
    monkeypatch.chdir(tmp_path)
    verdicts = []
    monkeypatch.setattr(lvlib, "check", lambda name, answer: verdicts.append(judge(name, answer)))

    def run(name, answer):
        cells, namespace = cells_by_id(read(EXERCISES[name])), {"__name__": "__main__"}
        for cell in cells.values():
            role = cell.metadata.nbgrader
            if cell.cell_type == "code" and role.locked and not role.grade:
                exec(cell.source, namespace)
        exec(answer, namespace)
        try:
            exec(cells[name].source, namespace)
        except (Exception, pytest.fail.Exception) as error:
            return verdicts.pop(), f"no points: {error!r}"
        return verdicts.pop(), "points"

    return run


@pytest.mark.parametrize("name", EXERCISES)
def test_blank_is_not_attempted(name, attempt):
    blank = cells_by_id(student_version(read(EXERCISES[name])))[f"{name}_answer"]
    verdict, mark = attempt(name, blank.source)
    assert verdict.status == "not attempted" and mark != "points"


@pytest.mark.parametrize("name", EXERCISES)
def test_right_answers_are_accepted(name, attempt):
    solution = cells_by_id(read(EXERCISES[name]))[f"{name}_answer"].source
    others = [answer["code"] for answer in answers(EXERCISES[name])[name]["right"]]
    assert others
    for code in [solution, *others]:
        verdict, mark = attempt(name, code)
        assert (verdict.status, mark) == ("right", "points"), f"{verdict.message}\n{code}"


@pytest.mark.parametrize("name", EXERCISES)
def test_wrong_answers_get_their_own_diagnosis(name, attempt):
    diagnoses = set()
    for answer in answers(EXERCISES[name])[name]["wrong"]:
        verdict, mark = attempt(name, answer["code"])
        assert verdict.status == "wrong", f"{verdict}\n{answer['code']}"
        assert mark != "points", answer["code"]
        assert answer["says"] in verdict.mistake, f"{verdict}\n{answer['code']}"
        assert "$" not in verdict.message, "feedback pages cannot show TeX"
        diagnoses.add(verdict.mistake)
    assert len(diagnoses) >= 2


@pytest.mark.parametrize("name", EXERCISES)
def test_hints_are_graded(name):
    assert len(set(all_exercises()[name].hints)) >= 2


@pytest.mark.parametrize("path", SOLUTIONS, ids=lambda path: path.stem)
def test_set_has_four_exercises_and_a_written_question(path):
    assert len(names_used(path, "check")) >= 4
    written = [c for c in cells_by_id(read(path)).values() if c.cell_type == "markdown"]
    assert any("BEGIN MARK SCHEME" in cell.source for cell in written)


def test_every_checker_is_used():
    assert set(all_exercises()) == set(EXERCISES)
    assert len(EXERCISES) >= 40
