import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest

import lvlib as lv
from lvlib.course.checking import call, expect
from lvlib.course.exercises import Exercise, all_exercises
from lvlib.widgets import verdicts


def checker(answer):
    given = "With 10 and 4"
    result = call(answer, np.array([10.0, 4.0]), given=given)
    expect(result, [20, 8], given=given, mistakes={"You halved.": [5, 2]})


@pytest.fixture
def shown(monkeypatch):
    messages = []
    monkeypatch.setitem(all_exercises(), "double", Exercise(checker, ("One.", "Two."), "Good."))
    monkeypatch.setattr(verdicts, "display", messages.append)
    return messages


def blank(z):
    """Twice z."""
    pass


def released_by_nbgrader(z):
    raise NotImplementedError()


def in_place(z):
    z *= 2
    return z


def no_return(z):
    z = z * 2


def with_a_figure(z):
    plt.figure()
    return 2 * z


@pytest.mark.parametrize(
    ("answer", "status", "words"),
    [
        (blank, "not attempted", "in place of `pass`"),
        (released_by_nbgrader, "not attempted", ""),
        (..., "not attempted", ""),
        (lambda z: z[2], "crashed", "IndexError"),
        (lambda: 1, "crashed", "TypeError"),
        (lambda z: sys.exit(), "crashed", "SystemExit"),
        (lambda z: z / 2, "wrong", "10 and 4, your function gives (5, 2); it should be (20, 8)."),
        (lambda z: z / 2, "wrong", "You halved."),
        (lambda z: print(2 * z), "wrong", "Use `return`"),
        (no_return, "wrong", "needs a `return`"),
        (in_place, "wrong", "changed its input"),
        (lambda z: 20, "wrong", "one number; it should be 2 numbers"),
        (lambda z: ["20", "8"], "wrong", "plain numbers"),
        (lambda z: [20, None], "wrong", "plain numbers"),
        (lambda z: [20, [8, 1]], "wrong", "plain numbers"),
        (lambda z: z * np.nan, "wrong", "nan"),
        (lambda z: z / 0, "wrong", "inf"),
        ([20, 8], "wrong", "no brackets"),
        (lambda z: 2 * z, "right", "Good."),
        (lambda z: (20, 8), "right", ""),
        (lambda z: (2 * n for n in z), "right", ""),
        (with_a_figure, "right", ""),
    ],
)
def test_verdicts(shown, answer, status, words):
    lv.check("double", answer)
    verdict = shown[0][verdicts.VERDICT_TYPE]
    assert verdict["status"] == status and words in verdict["message"]
    assert not plt.get_fignums()


def test_a_students_text_stays_text(shown):
    lv.check("double", lambda z: "<img src=x>")
    assert "&lt;img" in shown[0]["text/html"] and "<img" not in shown[0]["text/html"]


def test_a_mistyped_name_gets_the_nearest(shown):
    lv.check("duoble", blank)
    lv.hint("duoble")
    lv.check(blank, "double")
    assert ['Did you mean "double"?' in str(message) for message in shown[:2]] == [True, True]
    assert str(shown[2]).startswith("Nothing to check")


def test_hints_come_one_at_a_time(shown):
    for _ in range(3):
        lv.hint("double")
    assert [("One." in str(m), "Two." in str(m)) for m in shown] == [(1, 0), (1, 1), (1, 1)]
