"""Run a student's work against the instructor's tests.

The notebook runs twice. The first run is the student's own, with no hidden test in it, and is the
only source of feedback, so nothing hidden can leak. The second awards the points. An exercise that
fails is then tried alone, in case the fault was in some other cell.
"""

import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lvteach.marking.matching import Piece
from lvteach.marking.plan import Plan, Step
from lvteach.marking.process import Limits, Process, Stopped
from lvteach.sets import code_names
from lvteach.sets.problem_set import Exercise

# Once a student's scratch cells have used this many time limits between them, or been stopped this
# often, only their definitions are run.
PATIENCE = 4

Replies = dict[Step, dict[str, Any]]


class Run:
    def __init__(self, plan: Plan, files: dict[str, Path], limits: Limits) -> None:
        self.plan, self.problems, self.files, self.limits = plan, plan.problems, files, limits
        self.shown: Replies = {}  # safe for the student to see
        self.tested: Replies = {}  # not safe
        self.stopped: dict[Step, str] = {}
        self.passed_alone: list[str] = []
        self._stops: Counter[Step] = Counter()
        self._scratch_seconds = 0.0

    def complete(self) -> None:
        """When a cell has to be stopped, begin that run again in a new process, without it."""
        runs = self._runs()
        run = next(runs, None)
        while run:
            with Process(self.files, self.limits) as process:
                while run and self._finishes(process, *run):
                    run = next(runs, None)
                    # Forgetting its variables is much quicker, and enough for most notebooks.
                    if run and run[1] is not self.tested and self.plan.may_alter_modules():
                        break

    def points(self, exercise: Exercise) -> float:
        return _points(exercise, self.tested)

    def _deserves_retry(self, exercise: Exercise) -> bool:
        lost_points = not exercise.by_hand and self.points(exercise) < exercise.points
        return lost_points and self.plan.attempted(exercise)

    def _runs(self) -> Iterator[tuple[list[Step], Replies]]:
        """The steps of each run, and where its replies go."""
        steps = self.plan.whole_notebook()
        yield steps, self.shown
        yield steps, self.tested
        for exercise in filter(self._deserves_retry, self.problems.exercises):
            alone: Replies = {}
            # A test that hung because of some other cell gets its second chance too.
            self._stops -= Counter([exercise.index])
            yield self.plan.alone(exercise), alone
            if _points(exercise, alone) > self.points(exercise):
                self.tested[exercise.index] = alone[exercise.index]
                self.passed_alone.append(exercise.name)

    def _finishes(self, process: Process, steps: list[Step], replies: Replies) -> bool:
        hidden = replies is not self.shown
        try:
            process.restart(quiet=hidden)
        except Stopped:
            if process.used:  # by a student's code, which may have broken it
                return False
            raise OSError("Python could not be started to run the notebook.") from None
        replies.clear()
        for step in steps:
            try:
                if reply := self._step(process, step, hidden=hidden):
                    replies[step] = reply
            except Stopped as reason:
                self.stopped.setdefault(step, str(reason))
                self._stops[step] += 1
                return False
        return True

    def _step(self, process: Process, step: Step, *, hidden: bool) -> dict[str, Any] | None:
        if isinstance(step, Piece) and step not in self.plan.essential:
            return self._scratch(process, step)
        if self._stops[step]:
            return None
        if isinstance(step, Piece):
            return process.run(step.source)
        cell = self.problems.cells[step]
        if cell.role == "test":
            source = cell.source if hidden else cell.blank
            protect = sorted(code_names.used(source) - self.problems.answer_names)
            return process.run(source, instructors=True, protect=protect)
        # The first imports can be slow on a busy computer, through no fault of the student.
        opening = all(earlier.role != "answer" for earlier in self.problems.cells[: step + 1])
        return process.run(cell.blank, instructors=cell.role == "given", patient=opening)

    def _scratch(self, process: Process, piece: Piece) -> dict[str, Any] | None:
        """A cell that hangs may still hold a helper that an answer needs."""
        if self._stops[piece] > 1:
            return None
        stops = sum(isinstance(s, Piece) and s not in self.plan.essential for s in self.stopped)
        spent = stops >= PATIENCE or self._scratch_seconds > PATIENCE * self.limits.seconds
        began = time.monotonic()
        reply = process.run(
            code_names.definitions(piece.source) if spent or self._stops[piece] else piece.source
        )
        self._scratch_seconds += time.monotonic() - began
        return reply


def _points(exercise: Exercise, replies: Replies) -> float:
    """As in nbgrader: none for an exception, and partial credit if the cell ends with a number."""
    reply = replies.get(exercise.index, {})
    if reply.get("error") != "":
        return 0.0
    value = reply.get("value")
    if not isinstance(value, float):
        return exercise.points
    return round(min(value, exercise.points), 6) if value > 0 else 0.0
