"""Run a student's work against the instructor's tests, in a new process each time.

The notebook runs twice. The first run is the student's own, with no hidden test in it, and is the
only source of feedback, so nothing hidden can leak. The second awards the points. An exercise that
fails is then tried alone, in case the fault was in some other cell.
"""

import time
from collections import Counter, defaultdict
from pathlib import Path

from lvteach.marking.pieces import Piece
from lvteach.marking.plan import Plan, Step
from lvteach.marking.processes.process import Process, Reply, Stopped
from lvteach.marking.processes.runner import Runner
from lvteach.marking.retry import steps_alone
from lvteach.sets import code_names
from lvteach.sets.problem_set import Exercise

# Once a student's scratch cells have used this many time limits between them, or been stopped this
# often, only their definitions are run.
PATIENCE = 4

Replies = dict[Step, Reply]  # with an empty reply for any step that was not run


class Run:
    def __init__(self, plan: Plan, files: dict[str, Path], runner: Runner) -> None:
        self.plan, self.problems, self.files, self.runner = plan, plan.problems, files, runner
        self.shown: Replies = defaultdict(Reply)  # safe for the student to see
        self.tested: Replies = defaultdict(Reply)  # not safe
        self.stopped: dict[Step, str] = {}
        self.passed_alone: list[str] = []
        self.missing: dict[str, list[str]] = {}  # the packages that each failed exercise lacked
        self._stops: Counter[Step] = Counter()
        self._scratch_seconds = 0.0

    def as_the_student_did(self) -> None:
        self.shown = self._run(self.plan.steps, hidden=False)

    def with_hidden_tests(self) -> None:
        if tests := [e.index for e in self.problems.exercises if not e.by_hand]:
            last = self.plan.steps.index(tests[-1])
            self.tested = self._run(self.plan.steps[: last + 1], hidden=True)

    def each_failure_alone(self) -> None:
        answered = filter(self.plan.pieces_of, self.problems.exercises)
        for exercise in filter(self.lost_points, answered):
            alone = self._alone(exercise)
            if _points(exercise, alone) > self.points(exercise):
                self.tested[exercise.index] = alone[exercise.index]
                self.passed_alone.append(exercise.name)
            if self.lost_points(exercise):
                replies = [*alone.values(), self.tested[exercise.index]]
                self.missing[exercise.name] = sorted({m for each in replies for m in each.missing})

    def points(self, exercise: Exercise) -> float:
        return _points(exercise, self.tested)

    def lost_points(self, exercise: Exercise) -> bool:
        return not exercise.by_hand and self.points(exercise) < exercise.points

    def _alone(self, exercise: Exercise) -> Replies:
        steps = steps_alone(self.plan, exercise)
        if steps == self.plan.steps[: len(steps)] and not self.stopped:
            return {step: self.tested[step] for step in steps}  # the hidden run began just so
        # A test that hung because of some other cell gets its second chance too.
        self._stops -= Counter([exercise.index])
        return self._run(steps, hidden=True)

    def _run(self, steps: list[Step], *, hidden: bool) -> Replies:
        """When a cell has to be stopped, begin again in a new process, without it."""
        ours = self.problems.files if hidden else self.problems.visible_files
        while True:
            replies: Replies = defaultdict(Reply)
            with self.runner.process(self.files | ours, quiet=hidden) as process:
                try:
                    for step in steps:
                        replies[step] = self._step(process, step, hidden=hidden)
                    return replies
                except Stopped as reason:
                    self.stopped.setdefault(step, str(reason))
                    self._stops[step] += 1

    def _step(self, process: Process, step: Step, *, hidden: bool) -> Reply:
        if isinstance(step, Piece) and step not in self.plan.essential:
            return self._scratch(process, step)
        if self._stops[step]:
            return Reply()
        if isinstance(step, Piece):
            return process.run(step.source, students=True)
        cell = self.problems.cells[step]
        if cell.role == "test":
            source = cell.source if hidden else cell.blank
            protect = sorted(code_names.used(source) - self.problems.answer_names)
            return process.run(source, protect=protect)
        # The first imports can be slow on a busy computer, through no fault of the student.
        opening = all(earlier.role != "answer" for earlier in self.problems.cells[: step + 1])
        return process.run(cell.blank, patient=opening)

    def _scratch(self, process: Process, piece: Piece) -> Reply:
        """A cell that hangs may still hold a helper that an answer needs."""
        if self._stops[piece] > 1:
            return Reply()
        stops = sum(isinstance(s, Piece) and s not in self.plan.essential for s in self.stopped)
        spent = stops >= PATIENCE or self._scratch_seconds > PATIENCE * self.runner.seconds
        whole = not spent and not self._stops[piece]
        began = time.monotonic()
        source = piece.source if whole else code_names.definitions(piece.source)
        reply = process.run(source, students=True)
        self._scratch_seconds += time.monotonic() - began
        reply.finished &= whole
        return reply


def _points(exercise: Exercise, replies: Replies) -> float:
    """As in nbgrader: none for an exception, and partial credit if the cell ends with a number."""
    reply = replies[exercise.index]
    if not reply.finished:
        return 0.0
    if reply.value is None:
        return exercise.points
    return round(min(reply.value, exercise.points), 6) if reply.value > 0 else 0.0
