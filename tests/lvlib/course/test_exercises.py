"""Every exercise, tried with a blank, its solution, and the answers in tests/answers/.

Each attempt runs only the set-up cells, the answer and its test, so each exercise stands alone.
"""

import ast
import functools
import json
import tomllib

import pytest

from lvlib.course.diagnosis import search
from lvlib.course.exercises import all_exercises
from lvteach.sets.assign import student_version
from tests.attempting import EXERCISES, attempt, cells_by_id, solution_cells
from tests.material import SOLUTIONS, names_used, text_of
from tools.refresh import ROOT, read

PROBLEM_SETS = [path for path in SOLUTIONS if path.stem != "00_python"]
BEGINNERS = [
    pytest.param(answer, id=f"{file.stem}-{number}-{answer['exercise']}")
    for file in sorted((ROOT / "tests" / "answers").glob("*.json"))
    for number, answer in enumerate(json.loads(file.read_text(encoding="utf-8")))
]


@functools.cache
def samples(path):
    file = ROOT / "tests" / "answers" / f"{path.stem}.toml"
    return tomllib.loads(file.read_text(encoding="utf-8"))


@functools.cache
def blank_cells(path):
    return cells_by_id(student_version(read(path)))


@pytest.fixture(autouse=True)
def in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def diagnose(monkeypatch):
    """A search that finds nothing takes all its time, so it is run only where it is needed."""

    def run(name, code, says):
        for seconds in (0, 20):
            monkeypatch.setattr(search, "SECONDS", seconds)
            verdict, points = attempt(name, code)
            if says in verdict.mistake:
                break
        return verdict, points

    return run


@pytest.mark.parametrize("answer", BEGINNERS)
def test_a_beginners_answer_is_judged_and_marked_alike(answer, diagnose):
    verdict, points = diagnose(answer["exercise"], answer["code"], answer.get("says", ""))
    assert (verdict.status == "right") == points == answer["right"], verdict.message
    assert answer.get("says", "") in verdict.mistake, f"{answer['what']}: {verdict.message}"


@pytest.mark.parametrize("name", EXERCISES)
def test_the_hidden_test_is_the_checks_own_judge(name):
    """It uses no other name, so a student who has rebound `list` or `sum` loses nothing."""
    test = ast.parse(solution_cells(EXERCISES[name])[name].source)
    _, answer = test.body[0].value.args
    names = {node.id for node in ast.walk(test) if isinstance(node, ast.Name)}
    assert names - {"numpy"} == {"lv", "assert_right", answer.id}
    assert ast.unparse(test.body[-1]).startswith(f"assert_right('{name}', {answer.id}, [(")


@pytest.mark.parametrize("name", EXERCISES)
def test_blank_is_not_attempted(name):
    verdict, points = attempt(name, blank_cells(EXERCISES[name])[f"{name}_answer"].source)
    assert verdict.status == "not attempted" and not points


@pytest.mark.parametrize("name", EXERCISES)
def test_right_answers_are_accepted(name):
    solution = solution_cells(EXERCISES[name])[f"{name}_answer"].source
    others = [answer["code"] for answer in samples(EXERCISES[name])[name]["right"]]
    assert others
    for code in [solution, *others]:
        verdict, points = attempt(name, code)
        assert verdict.status == "right" and points, f"{verdict.message}\n{code}"


@pytest.mark.parametrize("name", EXERCISES)
def test_wrong_answers_get_their_own_diagnosis(name, diagnose):
    diagnoses = set()
    for answer in samples(EXERCISES[name])[name]["wrong"]:
        verdict, points = diagnose(name, answer["code"], answer["says"])
        assert verdict.status in ("wrong", "crashed"), f"{verdict}\n{answer['code']}"
        assert not points, answer["code"]
        assert answer["says"] in verdict.mistake, f"{verdict}\n{answer['code']}"
        assert "$" not in verdict.message, "feedback pages cannot show TeX"
        diagnoses.add(verdict.mistake)
    assert len(diagnoses) >= 2


@pytest.mark.parametrize("name", EXERCISES)
def test_hints_are_graded(name):
    assert len(set(all_exercises()[name].hints)) >= 2


@pytest.mark.parametrize("path", PROBLEM_SETS, ids=lambda path: path.stem)
def test_set_has_four_exercises_and_a_written_question(path):
    assert len(names_used(path, "check")) >= 4
    written = [cell for cell in solution_cells(path).values() if cell.cell_type == "markdown"]
    assert any("BEGIN MARK SCHEME" in cell.source for cell in written)


@pytest.mark.parametrize("path", PROBLEM_SETS, ids=lambda path: path.stem)
def test_set_points_to_the_primer_and_checks_itself_as_saved(path):
    assert "../notebooks/00_python.ipynb" in text_of(path, "markdown")
    assert "lv.check_saved()" in text_of(path, "code")


def test_every_checker_is_used():
    assert set(all_exercises()) == set(EXERCISES)
    assert len(EXERCISES) >= 40
