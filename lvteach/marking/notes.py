"""Tell the instructor of anything unusual in one student's work."""

from lvteach.files import listed
from lvteach.marking.companions import Companions
from lvteach.marking.judging import why_stopped
from lvteach.marking.matching import Work
from lvteach.marking.pieces import Piece
from lvteach.marking.result import Result
from lvteach.marking.running import Run
from lvteach.sets import code_names
from lvteach.sets.problem_set import ProblemSet


def add_notes(result: Result, run: Run, companions: Companions) -> None:
    _on_cells(result, run.problems, run.plan.work)
    _on_run(result, run)
    _on_packages(result, run)
    _on_files(result, companions)


def _on_cells(result: Result, problems: ProblemSet, work: Work) -> None:
    indices = {piece.index for piece in work.pieces}
    changed = [cell for index, cell in enumerate(problems.cells) if index in indices]
    for role, note in (("test", "Test changed"), ("given", "Set-up changed")):
        if ids := [cell.grade_id for cell in changed if cell.role == role and cell.grade_id]:
            result.notes.append(f"{note}, so the original was used: {', '.join(ids)}.")
    twice = [
        cell.grade_id
        for index, cell in enumerate(problems.cells)
        if cell.grade_id and (work.present[index] > 1 or _defined_twice(problems, work, index))
    ]
    if twice:
        result.notes.append(f"Duplicated cells: {', '.join(twice)}.")
    if any("BEGIN SOLUTION" in piece.source for piece in work.pieces):
        result.notes.append("Contains a BEGIN SOLUTION marker, as the worked solutions do.")
    if not work.pieces:
        result.notes.append("Nothing has been filled in: perhaps it was not saved.")


def _defined_twice(problems: ProblemSet, work: Work, index: int) -> bool:
    functions = [f for p in work.answers.get(index, []) for f in code_names.functions(p.source)]
    return any(functions.count(name) > 1 for name in problems.tested_names(index))


def _on_run(result: Result, run: Run) -> None:
    for exercise in run.problems.exercises:
        if result.outcomes[exercise.name].status == "stopped":
            result.notes.append(f"{exercise.name}: the code {why_stopped(run, exercise)}.")
    if any(isinstance(step, Piece) and step not in run.plan.essential for step in run.stopped):
        result.notes.append("An added cell had to be stopped.")
    if run.passed_alone:
        result.notes.append(f"Passed only when run alone: {', '.join(run.passed_alone)}.")


def _on_packages(result: Result, run: Run) -> None:
    for exercise in run.problems.exercises:
        missing = run.missing.get(exercise.name, [])
        surely = run.tested[exercise.index].missing  # the test itself came up against these
        if result.outcomes[exercise.name].status == "written":
            steps = run.plan.steps_under(exercise)
            missing = surely = sorted({name for step in steps for name in run.shown[step].missing})
        for name in missing:
            needs = "needs" if name in surely else "may need"
            result.notes.append(
                f"{exercise.name} {needs} {name}, which is missing on this computer."
            )
        result.missing = sorted({*result.missing, *missing})


def _on_files(result: Result, companions: Companions) -> None:
    if names := listed(companions.overruled, 5):
        result.notes.append(f"Handed in their own version of {names}; yours was used.")
        result.notices.append(
            f"You handed in your own version of {names}. "
            "Your work was run with your instructor's version, and not with yours."
        )
    if names := listed([*companions.documents, *companions.pictures], 5):
        result.notes.append(f"Handed in beside the notebook: {names}.")
