"""Mark every submission that is new or has changed, several at once."""

from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path

import psutil
from tqdm import tqdm

from lvteach.marking.judging import check_solution, mark
from lvteach.marking.process import Cancelled, Limits
from lvteach.marking.result import Result
from lvteach.platforms.submissions import Submission, choose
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
    """Mark what is new or has changed. False if the instructor pressed Ctrl-C."""
    limits = Limits(timeout)
    if records.solution_passed != (trial := f"{problems.digest} {timeout:g}"):
        check_solution(problems, limits)
        records.solution_passed = trial
    records.exercises = [exercise.name for exercise in problems.exercises]
    records.save()
    return mark_all(problems, work, records, limits, jobs or default_jobs())


def missing_packages(records: Records) -> list[str]:
    """Lines for the instructor: which packages are needed, and by whom."""
    needed_by: dict[str, list[str]] = {}
    for student in records.students.values():
        for package in records.result(student.key).missing:
            needed_by.setdefault(package, []).append(student.name)
    return [f"{package} is needed by {'; '.join(names)}." for package, names in needed_by.items()]


def default_jobs() -> int:
    """One for each core, if there is a gigabyte of memory for each."""
    process = psutil.Process()
    cores = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else psutil.cpu_count()
    return max(1, min(cores or 1, 8, psutil.virtual_memory().total // 2**30 - 1))


def mark_all(
    problems: ProblemSet, work: list[Submission], records: Records, limits: Limits, jobs: int
) -> bool:
    """Mark what is new or has changed. False if the instructor pressed Ctrl-C."""
    waiting = []
    for submission in work:
        last, inputs = records.result(submission.key), submission.digest()
        unchanged = (last.inputs, last.version) == (inputs, problems.digest)
        if not (unchanged and last.timeout in (None, limits.seconds)):
            records.keep(submission.key, Result("not marked yet", submission.files[0].name))
            waiting.append(submission)
    # Threads are enough: each only waits for the process that runs a student's cells.
    with (
        ThreadPoolExecutor(jobs) as pool,
        tqdm(desc="Marking", total=len(waiting), unit="student", disable=not waiting) as progress,
    ):
        try:
            pending = {pool.submit(_mark_one, problems, each, records, limits) for each in waiting}
            while pending:
                # Windows notices Ctrl-C only between waits.
                done, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
                for future in done:
                    future.result()
                    progress.update()
        except KeyboardInterrupt:
            return False
        finally:
            limits.cancel.set()
            pool.shutdown(cancel_futures=True)
    return True


def _mark_one(
    problems: ProblemSet, submission: Submission, records: Records, limits: Limits
) -> None:
    try:
        choice = choose(problems, submission)
        result = Result("unreadable")
        if choice.work:
            result = mark(problems, choice.work, choice.companions, limits)
        result.file, result.notes = choice.file.name, choice.notes + result.notes
        result.inputs, result.version = submission.digest(), problems.digest
    except Cancelled:
        return
    except Exception as error:  # whatever one submission does, the rest are still marked
        note = f"Marking failed, and the next run will try again ({type(error).__name__}: {error})."
        result = Result("not marked yet", submission.files[0].name, [note])
    records.keep(submission.key, result)
