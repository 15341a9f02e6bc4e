"""Mark every submission that is new or has changed, several at once."""

import importlib.util
from collections import defaultdict
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from importlib.machinery import PathFinder
from pathlib import Path

import psutil
from tqdm import tqdm

from lvteach.marking.processes.environment import python_path
from lvteach.marking.processes.process import Cancelled
from lvteach.marking.processes.runner import Runner
from lvteach.marking.result import Result
from lvteach.marking.solution_check import check_solution
from lvteach.marking.stages import mark
from lvteach.marking.unchanged import keep_fingerprints
from lvteach.platforms.submissions import Submission, choose
from lvteach.results import documents
from lvteach.results.records import Records
from lvteach.sets.problem_set import ProblemSet


def mark_class(
    problems: ProblemSet,
    work: list[Submission],
    records: Records,
    *,
    private: list[Path],
    timeout: float = 30,
    jobs: int | None = None,
    confine: bool = True,
) -> bool:
    """Mark what is new or has changed. False if the instructor pressed Ctrl-C.

    Where students' code can be confined, it cannot read the solution or anything in `private`.
    """
    records.exercises = [exercise.name for exercise in problems.exercises]
    waiting = [each for each in work if _is_due(each, records, problems, timeout, confine)]
    private = [problems.path, problems.path.parent, *private]
    with Runner(
        timeout, imports=problems.imports, private=private, confine=confine, has_work=bool(waiting)
    ) as runner:
        print(runner.confinement(), flush=True)
        if not waiting:
            return True
        if records.solution_passed != (trial := f"{problems.digest} {timeout:g} {confine}"):
            check_solution(problems, runner)
            records.solution_passed = trial
        records.save()
        for submission in waiting:
            _set_aside(submission, records)
        return _mark_each(problems, waiting, records, runner, jobs or _default_jobs())


def missing_packages(records: Records) -> list[str]:
    """Lines for the instructor: which packages are needed, and by whom."""
    needed_by = defaultdict(list)
    for student in records.students.values():
        for package in records.result(student.key).missing:
            needed_by[package].append(student.name)
    if not needed_by:
        return []
    return [
        "Some work needs a package that is missing on this computer:",
        *(f"  {package}, for {'; '.join(names)}" for package, names in sorted(needed_by.items())),
        "Install any that you trust, and the same command will mark those students again.",
        "A name that you do not know may be a student's own file, which was not handed in.",
    ]


def _is_due(
    submission: Submission, records: Records, problems: ProblemSet, timeout: float, confine: bool
) -> bool:
    last = records.result(submission.key)
    return (
        (last.inputs, last.version) != (submission.digest(), problems.digest)
        or last.timeout not in (None, timeout)
        or (last.confined and not confine)  # it may have failed only for that
        or any(map(_is_installed, last.missing))
    )


def _is_installed(package: str) -> bool:
    importlib.invalidate_caches()
    return bool(PathFinder.find_spec(package, python_path()) or importlib.util.find_spec(package))


def _set_aside(submission: Submission, records: Records) -> None:
    """A stale mark must not show if marking is cut short, but its answers are still wanted."""
    last = records.result(submission.key)
    if last.outcomes:
        records.keep(f"before:{submission.key}", last)
    records.keep(submission.key, Result("not marked yet", submission.files[0].name))


def _default_jobs() -> int:
    """One for each core, if there is a gigabyte of memory for each."""
    process = psutil.Process()
    cores = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else psutil.cpu_count()
    return max(1, min(cores or 1, 8, psutil.virtual_memory().total // 2**30 - 1))


def _mark_each(
    problems: ProblemSet, waiting: list[Submission], records: Records, runner: Runner, jobs: int
) -> bool:
    # Threads are enough: each only waits for the process that runs a student's cells.
    with (
        ThreadPoolExecutor(jobs) as pool,
        tqdm(desc="Marking", total=len(waiting), unit="student") as progress,
    ):
        try:
            pending = {pool.submit(_mark_one, problems, each, records, runner) for each in waiting}
            while pending:
                # Windows notices Ctrl-C only between waits.
                done, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
                for future in done:
                    future.result()
                    progress.update()
        except KeyboardInterrupt:
            return False
        finally:
            runner.cancel.set()
            pool.shutdown(cancel_futures=True)
    return True


def _mark_one(
    problems: ProblemSet, submission: Submission, records: Records, runner: Runner
) -> None:
    try:
        choice = choose(problems, submission)
        result = Result("unreadable")
        if choice.work:
            result = mark(problems, choice.work, choice.companions, runner)
        to_read = {name: choice.companions[name] for name in result.documents}
        result.documents = documents.keep(records.folder.parent, to_read)
        result.file, result.notes = choice.file.name, choice.notes + result.notes
        result.inputs, result.version = submission.digest(), problems.digest
        result.confined = bool(runner.stopped_from)
        keep_fingerprints(records.result(f"before:{submission.key}"), result)
    except Cancelled:
        return
    except Exception as error:  # whatever one submission does, the rest are still marked
        note = f"Marking failed, and the next run will try again ({type(error).__name__}: {error})."
        result = Result("not marked yet", submission.files[0].name, [note])
    records.keep(submission.key, result)
