"""Mark the instructor's own answers first: if they fail, so would the whole class."""

from lvteach.marking.matching import Work
from lvteach.marking.pieces import Piece
from lvteach.marking.plan import Plan, Step
from lvteach.marking.processes.runner import Runner
from lvteach.marking.running import Run
from lvteach.sets.problem_set import ProblemSet


def check_solution(problems: ProblemSet, runner: Runner) -> None:
    answers = {
        index: [Piece(cell.source, index=index, after=index)]
        for index, cell in enumerate(problems.cells)
        if cell.role == "answer"
    }
    work = Work([piece for (piece,) in answers.values()], answers=answers)
    run = Run(Plan(problems, work), {}, runner)
    run.with_hidden_tests()
    run.each_failure_alone()
    if not any(map(run.lost_points, problems.exercises)):
        return
    lines = [f"{problems.path} fails its own tests, so nobody has been marked."]
    for step in run.plan.steps:
        index = step if isinstance(step, int) else step.after
        if trouble := _trouble(run, step):
            name = problems.cells[index].grade_id or "code"
            lines.append(f"  cell {index + 1} ({name}): {trouble}")
    if run.stopped:
        lines.append("If it only needs longer, raise --timeout.")
    elif runner.stopped_from:
        lines.append("If it needs the network, or files elsewhere, see docs/confinement.md.")
    raise ValueError("\n".join(lines))


def _trouble(run: Run, step: Step) -> str:
    if step in run.stopped:
        return f"It {run.stopped[step]}."
    if error := run.tested[step].first_error:
        return error
    for exercise in run.problems.exercises:
        if exercise.index == step and run.lost_points(exercise):
            return f"It ends with a number, which gives {run.points(exercise):g} points."
    return ""
