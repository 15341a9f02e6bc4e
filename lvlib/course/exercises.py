"""The register of exercises, and the verdict on an answer to one."""

import contextlib
import functools
import importlib
import io
import pkgutil
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from lvlib.course import checks
from lvlib.numerics.inputs import unknown_name

Checker = Callable[[Any], None]


@dataclass(frozen=True)
class Exercise:
    checker: Checker
    hints: tuple[str, ...]
    praise: str


@dataclass(frozen=True)
class Verdict:
    status: str  # "right", "wrong", "crashed", "not attempted", or "unknown" for a mistyped name
    message: str
    # The likely mistake, in words that are the same for everyone who makes it.
    mistake: str = ""


class NotYet(Exception):
    """Raised by a checker: what was seen, and then the likely mistake."""

    def __init__(self, seen: str, mistake: str = "", *, status: str = "wrong") -> None:
        super().__init__(seen)
        self.verdict = Verdict(status, f"{seen} {mistake}".strip(), mistake)


_register: dict[str, Exercise] = {}


def exercise(name: str, *, hints: Sequence[str], praise: str) -> Callable[[Checker], Checker]:
    """Register a checker, which returns for a right answer and raises NotYet for any other."""

    def register(checker: Checker) -> Checker:
        if name in _register:
            raise ValueError(f"There are two exercises called {name}.")
        _register[name] = Exercise(checker, tuple(hints), praise)
        return checker

    return register


@functools.cache
def all_exercises() -> dict[str, Exercise]:
    for module in pkgutil.iter_modules(checks.__path__):
        importlib.import_module(f"{checks.__name__}.{module.name}")
    return _register


def judge(name: str, answer: Any) -> Verdict:
    """The verdict on an answer. Whatever the answer does, this does not raise."""
    if not isinstance(name, str) or name not in all_exercises():
        return Verdict("unknown", unknown_name("exercise", name, all_exercises()))
    found = all_exercises()[name]
    try:
        with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
            warnings.simplefilter("ignore")
            found.checker(answer)
    except NotYet as objection:
        return objection.verdict
    except (
        Exception,
        SystemExit,
    ) as error:  # a result so unexpected that the checker tripped on it
        mistake = "Compare what your answer returns with what the exercise asks for."
        seen = f"The check could not use your result ({type(error).__name__}: {error})."
        return NotYet(seen, mistake).verdict
    return Verdict("right", found.praise)
