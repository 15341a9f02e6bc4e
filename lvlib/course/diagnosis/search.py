"""Try small edits to a wrong answer, until one passes every case.

The method is that of Singh, Gulwani and Solar-Lezama (2013), "Automated feedback generation for
introductory programming assignments". The student is told the line and the kind of slip only.
"""

import contextlib
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lvlib.course.diagnosis.edits import edits_of
from lvlib.course.diagnosis.edits.base import Edit
from lvlib.course.diagnosis.sandbox import CannotCopy, Sandbox
from lvlib.course.limits import Stopped, run_for, unseen
from lvlib.course.objections import NotYet
from lvlib.course.wording import quoted

# Processor time, so that what is found does not depend on what else the computer is doing.
SECONDS = 1.6


@dataclass(frozen=True)
class Slip:
    lines: list[str]
    question: str


def find_slip(
    answer: Any, cases: Sequence[Any], objection: Callable[[Any, Any], NotYet | None], *, near: bool
) -> Slip | None:
    """The likeliest edit that makes `answer` pass. It is known to fail the first of the cases."""
    deadline = time.thread_time() + SECONDS
    try:
        sandbox = Sandbox(answer)
    except (CannotCopy, SyntaxError, ValueError):
        return None

    def passes(edit: Edit, some_cases: Sequence[Any], seconds: float) -> bool:
        def attempt() -> bool:
            edited = sandbox.edited(edit.changes)
            return not any(objection(edited, case) for case in some_cases)

        with unseen(), contextlib.suppress(Stopped, Exception):
            return run_for(min(seconds, deadline - time.thread_time()), attempt)
        return False

    # If the copy passes as it stands, it is not a true copy, and any edit would seem to cure it.
    began = time.thread_time()
    if passes(Edit("", {}), cases[:1], SECONDS):
        return None
    usual = 0.03 + 3 * (time.thread_time() - began)

    random_state = np.random.get_state()  # noqa: NPY002 - the student's, which edits may draw from
    try:
        unfinished = []
        for edit in edits_of(sandbox.tree, sandbox.text, near=near):
            began = time.thread_time()
            if began > deadline:
                return None
            # Many edits make a loop endless, so each gets little time until all have had a turn.
            if passes(edit, cases[:1], SECONDS / 3 if edit.slow else usual):
                if passes(edit, cases[1:], SECONDS):
                    return _slip(edit, sandbox.text)
            elif time.thread_time() - began > 0.8 * usual and not edit.slow:
                unfinished.append(edit)
        for edit in unfinished:
            if time.thread_time() < deadline and passes(edit, cases, SECONDS / 2):
                return _slip(edit, sandbox.text)
        return None
    finally:
        np.random.set_state(random_state)  # noqa: NPY002


def _slip(edit: Edit, cell: str) -> Slip:
    numbers = sorted(set(edit.lines or [getattr(node, "lineno", 1) for node in edit.changes]))
    lines = [cell.splitlines()[number - 1].partition("  #")[0] for number in numbers]
    return Slip([quoted(line) for line in lines[:3]], edit.question)
