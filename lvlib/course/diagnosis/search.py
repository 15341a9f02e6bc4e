"""Try small edits to a wrong answer, until one passes every case.

The method is that of Singh, Gulwani and Solar-Lezama (2013), "Automated feedback generation for
introductory programming assignments". The student is told the line and the kind of slip only.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lvlib.course.diagnosis.edits import Family, edits_of
from lvlib.course.diagnosis.edits.base import Edit
from lvlib.course.diagnosis.sandbox import Changes, Sandbox
from lvlib.course.limits import Stopped, run_for, unseen
from lvlib.course.objections import NotYet, without_reasons
from lvlib.course.wording import listed, quoted

SECONDS = 1.6

Judge = Callable[[Any, Any], NotYet | None]  # of an answer and a case


@dataclass(frozen=True)
class Slip:
    where: str
    question: str


def find_slip(
    answer: Any,
    cases: Sequence[Any],
    judge: Judge,
    *,
    families: list[Family],
    clock: Callable[[], float],
) -> Slip | None:
    """The likeliest edit that makes `answer` pass, if one is found in SECONDS by this clock.

    The answer is known to fail the first of the cases.
    """
    random_state = np.random.get_state()  # noqa: NPY002 - the student's, which edits may draw on
    try:
        search = Search(answer, cases, judge, clock)
        edit = search.cure(families)
        return _slip(edit, search.sandbox.code.text) if edit else None
    except Exception:  # the code cannot be copied, or has a form that the edits did not foresee
        return None
    finally:
        np.random.set_state(random_state)  # noqa: NPY002


class Search:
    def __init__(
        self, answer: Any, cases: Sequence[Any], judge: Judge, clock: Callable[[], float]
    ) -> None:
        deadline = clock() + SECONDS
        self.is_overdue = lambda: clock() > deadline
        self.sandbox, self.cases, self.judge = Sandbox(answer), cases, judge

    def cure(self, families: list[Family]) -> Edit | None:
        # If the copy passes as it stands, it is not a true copy, and any edit would seem to work.
        began = time.process_time()
        if self._passes({}, self.cases[:1], SECONDS) is not False:
            return None
        # Many edits make a loop endless, so each gets little time until all have had a turn.
        turn = 0.03 + 3 * (time.process_time() - began)
        unfinished: list[Edit] = []
        for edit in edits_of(self.sandbox.code, families):
            if self.is_overdue():
                return None
            outcome = self._passes(edit.changes, self.cases[:1], SECONDS / 3 if edit.slow else turn)
            if outcome and self._is_confirmed(edit, self.cases[1:]):
                found = self._smallest(edit)
                # A likelier edit may have lost its turn only to a pause of the computer.
                for likelier in unfinished:
                    in_time = self._passes(likelier.changes, self.cases[:1], 2 * turn)
                    if in_time and self._is_confirmed(likelier, self.cases[1:]):
                        return self._smallest(likelier)
                return found
            if outcome is None and not edit.slow:
                unfinished.append(edit)
        return next((edit for edit in unfinished if self._is_confirmed(edit, self.cases)), None)

    def _is_confirmed(self, edit: Edit, cases: Sequence[Any]) -> bool:
        if not self._passes(edit.changes, cases, SECONDS):
            return False
        return not edit.doubtful or self._passes(edit.nudged(), self.cases, SECONDS) is False

    def _smallest(self, edit: Edit) -> Edit:
        """Undo each change that the cure does not need, so that no innocent line is blamed."""
        if edit.kind is None or edit.lines:  # its changes are parts of one move
            return edit
        for node in list(edit.changes):
            fewer = {old: new for old, new in edit.changes.items() if old is not node}
            if fewer and self._passes(fewer, self.cases, SECONDS):
                edit = replace(edit, changes=fewer)
        return edit

    def _passes(self, changes: Changes, cases: Sequence[Any], seconds: float) -> bool | None:
        """Whether the edited answer passes these cases, or None if the time ran out."""

        def attempt() -> bool:
            edited = self.sandbox.edited(changes)
            return not any(self.judge(edited, case) for case in cases)

        if self.is_overdue():
            return None
        try:
            with unseen(), without_reasons():
                return run_for(seconds, attempt, overdue=self.is_overdue)
        except Stopped:
            return None
        except Exception:  # not every edit makes sense as Python
            return False


def _slip(edit: Edit, cell: str) -> Slip:
    numbers = sorted(set(edit.lines or [getattr(node, "lineno", 1) for node in edit.changes]))
    lines = [cell.splitlines()[number - 1].partition("  #")[0] for number in numbers]
    where = f"Look at {listed([quoted(line) for line in lines[:3]])}"
    if edit.may_only_compensate:
        where += ", and at the values used there: one small change passes every case"
    return Slip(f"{where}.", edit.question)
