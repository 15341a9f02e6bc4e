"""Questions with fresh numbers: their keys, their diagnoses, and the formulas behind them."""

import math
import random
import re

import numpy as np
import pytest

from lvlib.course.formulas import fill_in, work_out
from lvlib.course.question_bank import course_questions, load_questions
from lvlib.course.question_format import with_fresh_numbers
from tests.numeric_keys import (
    KEYS,
    euler,
    foxes_over_a_cycle,
    lessons_key,
    settled_lynx,
    slopes,
    worked_out,
)

QUESTIONS = course_questions()
NUMERICAL = [name for name, question in QUESTIONS.items() if question.kind == "number"]


def draws(name, count=12):
    chance = random.Random(1)
    return [with_fresh_numbers(QUESTIONS[name], chance) for _ in range(count)]


@pytest.mark.parametrize("name", NUMERICAL)
def test_fresh_keys_agree_with_the_mathematics(name):
    key, questions = KEYS.get(name) or lessons_key(name), draws(name)
    assert len({question.question for question in questions}) >= 3
    for question in questions:
        exact = worked_out(key, question.numbers)
        assert abs(question.answer - exact) <= question.tolerance / 10 + 1e-9, question.numbers
        assert question.objection(QUESTIONS[name].answer), "the lesson's answer is no use"
        for mistake in question.options:
            assert question.objection(mistake.value) == mistake.why
        assert "<<" not in question.question + question.explanation + question.nudge


@pytest.mark.parametrize(
    ("name", "slip", "diagnosis"),
    [
        ("prey_change_among_many_predators", lambda x, y: slopes(x, y)[1], "That is $dy/dt$"),
        ("prey_change_among_many_predators", lambda x, y: slopes(x, y, b=-0.1)[0], "have added"),
        ("time_for_hungry_foxes_to_halve", lambda d: math.log10(0.5) / -d, "base 10"),
        ("what_one_more_hare_does", lambda x, y, c, d: slopes(x, y, c=c, d=d)[1], "$g$ itself"),
        ("period_of_small_meadow_cycles", lambda a, d: math.tau / a / d, "square root"),
        ("euler_second_step", lambda x0, y0: x0 + 0.2 * slopes(x0, y0)[0], "old rate"),
        ("euler_second_step", lambda x0, y0: slopes(*euler((x0, y0), 1))[0], "rate of change"),
        ("lag_from_two_indices", lambda deer, tigers: tigers - deer, "counts places"),
        ("lynx_on_a_poorer_island", lambda K, a, d: settled_lynx(2 * K, a, d), "before the fire"),
        ("tipping_point_of_a_quota", lambda K, quota: max(np.roots([1, -K, K * quota])), "stable"),
    ],
)
def test_a_slip_made_with_fresh_numbers_is_named(name, slip, diagnosis):
    for question in draws(name, 4):
        assert diagnosis in question.objection(worked_out(slip, question.numbers))


def test_what_the_questions_state_is_true_of_their_numbers():
    for question in draws("mean_foxes_in_big_cycles"):
        highest = worked_out(foxes_over_a_cycle, question.numbers).max()
        assert highest == pytest.approx(question.numbers["high"], rel=0.04)
    for question in draws("runs_for_a_narrower_margin"):
        risk, runs, wanted = (question.numbers[name] for name in ("risk", "runs", "wanted"))
        margin = 2 * math.sqrt(risk * (1 - risk) / runs)
        assert margin == pytest.approx(question.numbers["margin"], abs=0.006)
        assert not question.objection(4 * risk * (1 - risk) / wanted**2)


def test_options_that_are_numbers_are_fresh_too():
    for question in draws("level_of_the_prey_at_equilibrium"):
        rates = map(float, re.findall(r"= ([\d.]+)\$", question.question))
        (hares,) = (float(option.text) for option in question.options if option.right)
        assert slopes(hares, 1, *rates)[1] == pytest.approx(0, abs=1e-9) and hares != 20


def test_formulas_are_arithmetic():
    assert work_out("-x**2 / 4 + sqrt(max(x, 9)) * ln(exp(2))", {"x": 6}) == -3
    assert fill_in(r"\frac{<<0.1 + 0.2>>}{<<x**9>>} < <<1e-5>>", {"x": 10}) == (
        r"\frac{0.3}{1000000000} < 0.00001"
    )


@pytest.mark.parametrize(
    "formula",
    ["open('made', 'w')", "x.real", "[x][0]", "lambda: 1", "'a' * 3", "x ^ 2", "y", "1 / 0"]
    + [
        "9**9**9",
        "(-1)**0.5",
        "1e999",
        "sqrt(*x)",
        "1 +",
        pytest.param("-" * 9999 + "1", id="deep"),
    ],
)
def test_nothing_else_is_worked_out(formula):
    with pytest.raises(ValueError, match="cannot work out|not a finite"):
        work_out(formula, {"x": 1})


def test_a_file_without_numbers_keeps_its_angle_brackets(tmp_path):
    text = (
        "[q]\nkind = 'number'\nquestion = '<<x>>'\nexplanation = 'e'\nnudge = 'n'\ntolerance = 0\n"
    )
    path = tmp_path / "mine.toml"
    path.write_text(text + "answer = 1", encoding="utf-8")
    question = load_questions(path)["q"]
    assert with_fresh_numbers(question, random.Random(1)).question == "<<x>>"
    path.write_text(text + "answer = 'z'\nnumbers = { x = [1, 2] }", encoding="utf-8")
    with pytest.raises(ValueError, match="mine.toml, question \"q\": cannot work out 'z'"):
        load_questions(path)
