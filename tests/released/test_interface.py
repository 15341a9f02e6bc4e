"""The first promise: what was written against a release keeps working."""

import contextlib
import functools
import json
import pkgutil
from pathlib import Path

import pytest

import lvlib as lv
from lvlib.__main__ import main
from lvlib.course.exercises import all_exercises
from lvlib.course.question_bank import find_question
from tests.released.interface import arguments, breaks, members

RELEASED = json.loads((Path(__file__).parent / "stored/interface.json").read_text(encoding="utf-8"))
MODEL = lv.LotkaVolterra()
RESULTS = {
    "simulate": functools.partial(lv.simulate, MODEL, (25, 5), t_end=1),
    "equilibrium": lambda: MODEL.equilibria()[0],
    "scenario": functools.partial(lv.scenario, "course default"),
    "gillespie": functools.partial(lv.gillespie, MODEL, (25, 5), t_end=1, seed=1),
    "fit": lambda: lv.fit(lv.dataset("hare and lynx")),
}


def assert_members_kept(old, kind):
    new = members(kind)
    assert set(old) <= set(new)
    for name, old_arguments in old.items():
        if old_arguments is not None:
            assert not breaks(old_arguments, new[name]), name


@pytest.mark.parametrize("name", RELEASED["calls"])
def test_calls_keep_their_arguments(name):
    assert not breaks(RELEASED["calls"][name], arguments(pkgutil.resolve_name(name)))


@pytest.mark.parametrize("name", RELEASED["classes"])
def test_classes_keep_their_members(name):
    assert_members_kept(RELEASED["classes"][name], getattr(lv, name))


@pytest.mark.parametrize("name", RELEASED["results"])
def test_results_keep_their_members(name):
    assert_members_kept(RELEASED["results"][name], type(RESULTS[name]()))


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_commands_keep_their_flags(command, capsys):
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
    usage = capsys.readouterr().out
    assert [flag for flag in RELEASED["flags"][command] if flag not in usage] == []


def test_questions_and_exercises_keep_their_names():
    assert [find_question(name).name for name in RELEASED["questions"]] == RELEASED["questions"]
    assert set(RELEASED["exercises"]) <= set(all_exercises())


def test_the_released_console_script_still_finds_the_command():
    """`pip install -e .` wrote this path into the `lvlib` script, and `git pull` leaves it."""
    assert pkgutil.resolve_name("lvlib.classroom.cli:main") is main


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        (lambda a: 0, "b has gone"),
        (lambda b=1, a=0: 0, "a has moved"),
        (lambda a, *, b=1: 0, "b has moved"),
        (lambda a, b: 0, "b has lost its default"),
        (lambda a, b=1, *, c: 0, "c is new, and required"),
    ],
)
def test_a_break_is_noticed(new, fault):
    assert fault in breaks(arguments(lambda a, b=1: 0), arguments(new))
