"""`lvlib grade`: mark a class's work, and write the marks, the feedback and the class page."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from lvteach.batch import default_jobs, mark_all
from lvteach.marking.judging import check_solution
from lvteach.marking.process import Limits
from lvteach.platforms.archives import gather
from lvteach.platforms.roster import Mark, Roster, Upload
from lvteach.platforms.submissions import by_student
from lvteach.results import gradebook, pages
from lvteach.results.gradebook import Row
from lvteach.results.records import Records
from lvteach.results.typed_marks import absorb
from lvteach.sets import code_names, problem_set
from lvteach.sets.problem_set import ProblemSet


def grade(
    solution: Path,
    submissions: Path,
    out: Path,
    *,
    timeout: float = 30,
    jobs: int | None = None,
    roster: Path | None = None,
) -> int:
    """Returns the command's exit status: 0, or 130 after Ctrl-C."""
    code_names.silence_warnings()
    problems, records, limits = problem_set.load(solution), Records(out), Limits(timeout)
    _require_same_set(problems, records, out)
    with tempfile.TemporaryDirectory(prefix="lvlib-", ignore_cleanup_errors=True) as scratch:
        skip = [solution, out, *([roster] if roster else [])]
        if submissions.is_dir() and out.is_dir() and out.samefile(submissions):
            raise ValueError("Choose an --out folder that is not the folder of submissions.")
        work, ignored = by_student(problems, gather(submissions, Path(scratch), skip=skip))
        if not work:
            raise ValueError(f"There is nothing to mark in {submissions}.")
        records.enrol(work)
        # Any fault in the instructor's own files should show before the long wait, not after it.
        platform = Roster(roster, problems, [each.name for each in work]) if roster else None
        if any(student.automatic for student in records.students.values()):
            absorb(out / "grades.csv", problems, records)
        if records.solution_passed != (trial := f"{problems.digest} {timeout:g}"):
            check_solution(problems, limits)
            records.solution_passed = trial
        records.exercises = [exercise.name for exercise in problems.exercises]
        records.save()
        finished = mark_all(problems, work, records, limits, jobs or default_jobs())

    # Read it again: the instructor may have been typing while the class was marked.
    like = absorb(out / "grades.csv", problems, records)
    marks = gradebook.rows(problems, records)
    try:
        gradebook.write(out / "grades.csv", problems, marks, like)
        records.save()
        scores = [Mark(row.student.key, row.student.name, row.score) for row in marks]
        upload = platform.fill(scores, out / "upload.csv") if platform else None
    except PermissionError as error:
        raise ValueError(
            f"Cannot write {error.filename2 or error.filename}. If it is open in a spreadsheet, "
            "save and close it. Then run the same command again: the marking has been kept."
        ) from None
    unclaimed = [file.name for file in ignored]
    pages.write(out, problems, records, marks, upload, unclaimed)
    print("\n".join(_summary(out, marks, upload, unclaimed)))
    if not finished:
        print("Stopped early. Run the same command again to carry on.", file=sys.stderr)
    return 0 if finished else 130


def _require_same_set(problems: ProblemSet, records: Records, out: Path) -> None:
    kept = {exercise.name for exercise in problems.exercises}.intersection(records.exercises)
    if 2 * len(kept) < len(records.exercises):
        raise ValueError(f"{out} holds the marks of another set. Choose another --out folder.")


def _summary(out: Path, marks: list[Row], upload: Upload | None, unclaimed: list[str]) -> list[str]:
    count = Counter(row.status for row in marks)
    scored = sum(row.score is not None for row in marks)
    lines = [f"Students with a score: {scored} of {len(marks)}."]
    for row in marks:
        if row.score is None and row.notes:
            lines.append(f"  {row.student.name}: {' '.join(row.notes)}")
    if unclaimed:
        lines.append(f"Not taken for anyone's work: {', '.join(unclaimed[:10])}")
    if count["to read"]:
        lines.append(
            f"Students with written answers still to mark: {count['to read']}. Their scores are "
            "incomplete\nuntil you type those marks into grades.csv and run this command again."
        )
    lines += [
        "",
        f"Read this first:  {out / 'report.html'}",
        f"Marks:            {out / 'grades.csv'}",
        f"For students:     {out / 'feedback'}",
    ]
    if upload:
        lines.append(
            f"To upload:        {out / 'upload.csv'} ({upload.filled} in '{upload.column}')"
        )
        for heading, listed in (
            ("Not found on the roster", upload.not_on_roster),
            ("On the roster, with no submission", upload.no_submission),
        ):
            lines += [f"  {heading}: {'; '.join(listed)}"] if listed else []
        lines += [f"  {warning}" for warning in upload.warnings]
    elif (out / "upload.csv").exists():
        lines.append(
            "upload.csv is from an earlier run. Give --roster again to bring it up to date."
        )
    # A file's name could hold codes that a terminal would obey.
    return ["".join(c if c.isprintable() or c == "\n" else "?" for c in line) for line in lines]
