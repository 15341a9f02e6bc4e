"""The register of exercises, and the verdict on an answer to one."""

import contextlib
import functools
import importlib
import os
import pkgutil
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from lvlib.course import checks
from lvlib.course.diagnosis import crashes, reading
from lvlib.course.diagnosis.edits import BRACKETS, families_for
from lvlib.course.diagnosis.oddities import first_oddity
from lvlib.course.diagnosis.search import find_slip
from lvlib.course.limits import Stopped, run_for, unseen
from lvlib.course.objections import NotYet, Verdict, noting_what_is_ruled_out
from lvlib.course.wording import listed, quoted
from lvlib.numerics.inputs import unknown_name

Case = tuple[Any, ...]
Checker = TypeVar("Checker", bound=Callable[..., None])
SECONDS = 10  # for each case
WAY_TO_FIND_OUT = "Work that case out on paper, and compare each line of your function with it."


@dataclass(frozen=True)
class Exercise:
    checker: Callable[..., None]  # judges one case: checker(answer, *case)
    hints: tuple[str, ...]
    praise: str
    cases: tuple[Case, ...] = ((),)
    spare: tuple[str, ...] = ()  # arguments that a right answer need not use

    @property
    def lists_cases(self) -> bool:
        """If not, the checker chooses its own inputs, and its own advice is the last word."""
        return self.cases != ((),)

    def objection(self, answer: Any, case: Case) -> NotYet | None:
        try:
            self.checker(answer, *case)
        except NotYet as objection:
            return objection
        except (Exception, SystemExit) as error:  # so odd a result that the checker tripped on it
            seen = f"The check could not use your result ({type(error).__name__}: {error})."
            return NotYet(seen, advice="Compare what it is with what the exercise asks for.")
        return None


_register: dict[str, Exercise] = {}


def exercise(
    name: str,
    *,
    hints: Sequence[str],
    praise: str,
    cases: Sequence[Case] = ((),),
    spare: Sequence[str] = (),
) -> Callable[[Checker], Checker]:
    """Register a judge of one case, which returns for a right answer, or else raises NotYet."""

    def register(checker: Checker) -> Checker:
        if name in _register:
            raise ValueError(f"There are two exercises called {name}.")
        _register[name] = Exercise(checker, tuple(hints), praise, tuple(cases), tuple(spare))
        return checker

    return register


@functools.cache
def all_exercises() -> dict[str, Exercise]:
    for module in pkgutil.iter_modules(checks.__path__):
        importlib.import_module(f"{checks.__name__}.{module.name}")
    return _register


def being_marked() -> bool:
    """Whether `lvlib grade` or nbgrader is running this notebook."""
    return bool(os.environ.get("LVLIB_MARKING") or os.environ.get("NBGRADER_EXECUTION"))


def _search_clock() -> Callable[[], float]:
    """A student waits in real time. A marker's feedback must not depend on how busy it is."""
    return time.process_time if being_marked() else time.monotonic


def assert_right(name: str, answer: Any, hidden_cases: Sequence[Case]) -> None:
    """A hidden test: the answer must pass the check's own cases, and these as well."""
    found = all_exercises()[name]
    with unseen():
        for case in (*found.cases, *hidden_cases):
            if objection := found.objection(answer, case):
                raise AssertionError(objection.seen)


def judge(name: str, answer: Any, *, seconds: float = SECONDS) -> Verdict:
    """The verdict on an answer. Whatever the answer does, this does not raise."""
    if not isinstance(name, str) or name not in all_exercises():
        return Verdict("unknown", unknown_name("exercise", name, all_exercises()))
    found = all_exercises()[name]

    def attempt(case: Case) -> NotYet | None:
        if being_marked():  # the marker has a time limit of its own
            return found.objection(answer, case)
        return run_for(seconds, lambda: found.objection(answer, case))

    with unseen(), noting_what_is_ruled_out() as ruled_out:
        for place, case in enumerate(found.cases):
            try:
                objection = attempt(case)
            except Stopped as stop:
                return crashes.unfinished(name, answer, stop, seconds)
            if objection is None:
                continue
            if objection.suspects or objection.patterns:  # do they fit the other cases too?
                with contextlib.suppress(Stopped):
                    for other in found.cases[place + 1 :]:
                        attempt(other)
            return _diagnosed(found, answer, case, objection, frozenset(ruled_out))
    return Verdict("right", found.praise)


def _diagnosed(
    found: Exercise, answer: Any, failed: Case, objection: NotYet, ruled_out: frozenset[str]
) -> Verdict:
    """The objection, with the best cause that there is evidence for."""
    if objection.status == "not attempted":
        return objection.verdict
    cases = [failed, *(case for case in found.cases if case is not failed)]
    search = functools.partial(find_slip, answer, cases, found.objection, clock=_search_clock())
    odd_line, oddity = first_oddity(answer) or ("", "")
    remark = f"Look at {quoted(odd_line)}. {oddity}" if oddity else ""
    if objection.mistake:
        return objection.saying(objection.mistake, aside=remark)
    if suspects := [words for words in objection.suspects if words not in ruled_out]:
        if slip := search(families=BRACKETS):  # the student may know better, and have mistyped
            remark = f"{slip.where} {slip.question}"
        return objection.saying(suspects[0], aside=remark)
    if objection.advice and not found.lists_cases:
        return objection.saying(objection.advice)

    is_near = objection.near or failed is not found.cases[0]  # or it has passed an easier case
    if slip := search(families=families_for(near=is_near)):
        return objection.saying(slip.question, aside=slip.where)
    if oddity:
        return objection.saying(oddity, aside=f"Look at {quoted(odd_line)}.")
    if patterns := [words for words in objection.patterns if words not in ruled_out]:
        return objection.saying(patterns[0])
    unused = [f"`{name}`" for name in reading.unused_arguments(answer) if name not in found.spare]
    if unused and found.lists_cases and objection.status == "wrong":
        words = f"Your function never uses {listed(unused, 'or')}, which the right result needs."
        return objection.saying(words)
    if objection.advice or objection.status == "crashed":
        return objection.saying(objection.advice)
    return objection.saying("", aside=WAY_TO_FIND_OUT)
