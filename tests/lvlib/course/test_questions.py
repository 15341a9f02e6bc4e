"""Every option of every question in the course."""

import itertools
import re
from collections import Counter

import pytest

import lvlib as lv
from lvlib.course.question_bank import FOLDER, course_questions, load_questions
from lvlib.widgets.page import inline
from tests.answering import answer
from tests.material import names_used
from tests.numeric_keys import ASKING, lessons_key, worked_out

QUESTIONS = course_questions()


def named(*kinds):
    return [name for name, question in QUESTIONS.items() if question.kind in kinds]


def visible_length(text):
    return len(re.sub(r"\\[a-z]+|[${}^_`*]", "", text))


@pytest.mark.parametrize("name", named("single", "several"))
def test_every_choice_is_marked_and_explained(name):
    quiz, options = lv.quiz(name), QUESTIONS[name].options
    right = {i for i, option in enumerate(options) if option.right}
    most = 1 if quiz.question.kind == "single" else len(options)
    for size in range(1, most + 1):
        for picked in itertools.combinations(range(len(options)), size):
            assert answer(quiz, picked) == ("right" if set(picked) == right else "wrong")
            if size == 1 and picked[0] not in right:
                assert inline(options[picked[0]].why) in quiz.feedback.value
    reasons = [option.why for option in options if not option.right]
    assert len(set(reasons)) == len(reasons)


@pytest.mark.parametrize("name", named("order", "match"))
def test_every_arrangement_is_marked(name):
    quiz, size = lv.quiz(name), len(QUESTIONS[name].options)
    turns = range(size if quiz.question.cyclic else 1)
    right = {tuple((i + turn) % size for i in range(size)) for turn in turns}
    for arrangement in itertools.permutations(range(size)):
        assert answer(quiz, arrangement) == ("right" if arrangement in right else "wrong")


@pytest.mark.parametrize("name", named("number"))
def test_numeric_key_agrees_with_the_mathematics(name):
    quiz, question = lv.quiz(name), QUESTIONS[name]
    exact = worked_out(lessons_key(name), question.numbers)
    assert abs(question.answer - exact) <= question.tolerance / 2 + 1e-12
    assert answer(quiz, str(float(exact))) == "right"
    for mistake in question.options:
        assert answer(quiz, str(mistake.value)) == "wrong"
        assert inline(mistake.why) in quiz.feedback.value


@pytest.mark.parametrize("name", named("single"))
def test_right_option_does_not_stand_out_by_length(name):
    lengths = {option: visible_length(option.text) for option in QUESTIONS[name].options}
    wrong = [length for option, length in lengths.items() if not option.right]
    (right,) = (length for option, length in lengths.items() if option.right)
    assert 0.7 * min(wrong) - 5 <= right <= 1.15 * max(wrong) + 3


def test_no_guessing_strategy_pays():
    wins = Counter()
    for question in map(QUESTIONS.get, named("single")):
        shown = [question.options[i] for i in question.shuffled()]
        place = next(i for i, option in enumerate(shown) if option.right)
        others = [visible_length(option.text) for option in shown if not option.right]
        wins[f"place {place}"] += 1
        wins["longest"] += visible_length(shown[place].text) > max(others)
        wins["shortest"] += visible_length(shown[place].text) < min(others)
    assert max(wins.values()) <= 0.4 * len(named("single")), wins


def test_every_question_is_asked_once():
    written = [name for path in FOLDER.glob("*.toml") for name in load_questions(path)]
    asked = [name for path in ASKING for name in names_used(path, "quiz")]
    assert sorted(written) == sorted(asked) == sorted(set(asked))
    assert len(asked) >= 50
