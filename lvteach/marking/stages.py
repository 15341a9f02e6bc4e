"""The way that one submission takes through marking. Each stage is in a file of its own.

Before these, `matching.match` has found the answers in the notebook. It comes first because it is
also how the right notebook is chosen, from a student who handed in several.
"""

from pathlib import Path

from lvteach.marking import judging, written
from lvteach.marking.companions import sort_files
from lvteach.marking.matching import Work
from lvteach.marking.notes import add_notes
from lvteach.marking.plan import Plan
from lvteach.marking.processes.runner import Runner
from lvteach.marking.result import Result
from lvteach.marking.running import Run
from lvteach.sets.problem_set import ProblemSet


def mark(problems: ProblemSet, work: Work, beside: dict[str, Path], runner: Runner) -> Result:
    # 1. Sort their other files into data and modules, pictures and documents.
    companions = sort_files(problems, work, beside)

    # 2. Put their cells and the instructor's in order.
    plan = Plan(problems, work)

    # 3. Run them: for the feedback, for the points, and for a second chance.
    run = Run(plan, companions.for_code, runner)
    run.as_the_student_did()
    run.with_hidden_tests()
    run.each_failure_alone()

    # 4. Judge each exercise that has a test.
    outcomes = {e.name: judging.judge(run, e) for e in problems.exercises if not e.by_hand}

    # 5. Gather the written work for the instructor to read.
    outcomes |= {
        e.name: written.gather(run, e, companions) for e in problems.exercises if e.by_hand
    }

    # 6. Note anything unusual.
    result = Result(
        "marked",
        outcomes={exercise.name: outcomes[exercise.name] for exercise in problems.exercises},
        timeout=runner.seconds if run.stopped else None,
        documents=dict.fromkeys(companions.documents, ""),
    )
    add_notes(result, run, companions)
    return result
