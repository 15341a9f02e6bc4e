from pathlib import Path

import pytest

import lvlib as lv
from lvlib.course.question_bank import read_number
from tests.answering import answer

FILE = Path(__file__).parents[2] / "released" / "stored" / "questions.toml"


@pytest.mark.parametrize(
    ("name", "wrong", "why", "right"),
    [
        ("single", [1], "level of the predators", [0]),
        ("several", [0], "more to find", [0, 1]),
        ("several", [0, 1, 2], "breed by themselves", [0, 1]),
        ("number", "2", "That is", "0,5"),
        ("number", "0.52", "Divide", "1/2"),
        ("order", [0, 2, 1, 3], "It follows summer", [2, 3, 0, 1]),
        ("match", [0, 2, 1], "It removes prey", [0, 1, 2]),
    ],
)
def test_wrong_then_right(name, wrong, why, right):
    quiz = lv.quiz(name, file=FILE)
    static = quiz._repr_mimebundle_()["text/html"]
    assert why not in static and quiz.question.explanation[:10] not in static
    assert answer(quiz, wrong) == "wrong" and why in quiz.feedback.value
    assert answer(quiz, right) == "right"


@pytest.mark.parametrize("name", ["several", "number", "order", "match"])
def test_an_empty_answer_is_not_marked(name):
    quiz = lv.quiz(name, file=FILE)
    quiz.check_button.click()
    assert quiz.status == "not attempted"


def test_changing_an_answer_clears_its_verdict():
    quiz = lv.quiz("several", file=FILE)
    answer(quiz, [0, 1])
    quiz.controls[0].value = not quiz.controls[0].value
    assert quiz.feedback.value == ""


@pytest.mark.parametrize(
    ("text", "number"),
    [(" 0,5 ", 0.5), ("1 / 2", 0.5), ("−3", -3), ("5e-1", 0.5), (".5", 0.5), ("0,075", 0.075)],
)
def test_numbers_as_people_type_them(text, number):
    assert read_number(text) == number


@pytest.mark.parametrize("text", ["", "ten", "1/0", "nan", "inf", "1/2/3", "1,000", "1 2", "2**3"])
def test_other_text_is_not_guessed_at(text):
    with pytest.raises(ValueError):
        read_number(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('kind = "single"', 'kind = "one"', "kind is one of"),
        ("explanation = 'Both", "explanaton = 'Both", 'Did you mean "explanation"'),
        (", why = 'Prey breed by themselves.'", "", "why is missing"),
        ("why = 'That is the level of the predators.'", "right = true", "exactly one"),
        ("tolerance = 0.01", "tolerance = 'small'", "must be a number"),
        ("tolerance = 0.01", "tolerance = 5", "within the tolerance"),
        (r"'$\frac{d}{c}$'", r'"$\frac{d}{c}$"', "lost a backslash"),
        ("'summer'", "'spring'", "same text"),
        ("[order]", "[order", "not valid TOML"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(tmp_path, old, new, message):
    path = tmp_path / "mine.toml"
    path.write_text(FILE.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(ValueError, match=f"mine.toml.*{message}"):
        lv.quiz("match", file=path)


def test_html_in_a_file_saved_on_windows_stays_text(tmp_path):
    text = FILE.read_text(encoding="utf-8").replace("spring", "<script>é $<i>$")
    path = tmp_path / "mine.toml"
    path.write_text(text, encoding="utf-8-sig", newline="\r\n")
    page = lv.quiz("order", file=path).static_html()
    assert "&lt;script&gt;é" in page and "<i>" not in page


def test_a_mistyped_name_gets_the_nearest():
    with pytest.raises(ValueError, match='Did you mean "several"'):
        lv.quiz("sevral", file=FILE)
