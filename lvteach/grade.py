"""`lvlib grade`: the stages that take a class's work to marks, feedback and files to upload."""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from lvteach import batch
from lvteach.platforms import archives, roster
from lvteach.platforms.known import PLATFORMS
from lvteach.platforms.roster import Upload
from lvteach.platforms.sheet import Mark
from lvteach.platforms.submissions import Download, by_student
from lvteach.results import carry_over, gradebook, pages, returning, summary
from lvteach.results.gradebook import Row
from lvteach.results.records import Records
from lvteach.results.typed_marks import absorb
from lvteach.sets import code_names, problem_set
from lvteach.tables import Table


@dataclass
class Options:
    solution: Path
    submissions: Path
    out: Path
    roster: Path | None = None
    platform: str | None = None
    column: str | None = None
    timeout: float = 30
    jobs: int | None = None
    confine: bool = True


def grade(options: Options) -> int:
    """Returns the command's exit status: 0, or 130 after Ctrl-C."""
    code_names.silence_warnings()
    grading = Grading(options)
    with tempfile.TemporaryDirectory(prefix="lvlib-", ignore_cleanup_errors=True) as scratch:
        download = grading.sort_the_download(Path(scratch))
        # Any fault in the instructor's own files should show before the long wait, not after it.
        grading.try_the_roster(download)
        grading.carry_on_from_earlier_runs(download)
        finished = grading.mark(download, Path(scratch))
    rows = grading.write_grades()
    grading.hand_back(download, rows)
    if not finished:
        print("Stopped early. Run the same command again to carry on.", file=sys.stderr)
    return 0 if finished else 130


class Grading:
    """One run of the command. Each public method is a stage."""

    def __init__(self, options: Options) -> None:
        self.options, self.out, self.grades = options, options.out, options.out / "grades.csv"
        self.problems = problem_set.load(options.solution)
        self.records = Records(self.out)
        self.own_files = [options.solution, self.out, *filter(None, [options.roster])]
        names = {exercise.name for exercise in self.problems.exercises}
        if 2 * len(names.intersection(self.records.exercises)) < len(self.records.exercises):
            raise ValueError(
                f"{self.out} holds the marks of another set. Choose another --out folder."
            )

    def sort_the_download(self, scratch: Path) -> Download:
        source = self.options.submissions
        if source.is_dir() and self.out.is_dir() and self.out.samefile(source):
            raise ValueError("Choose an --out folder that is not the folder of submissions.")
        files = archives.gather(source, scratch, skip=self.own_files)
        download = by_student(self.problems, files, self.options.platform)
        if not download.submissions:
            raise ValueError(f"There is nothing to mark in {source}.")
        return download

    def try_the_roster(self, download: Download) -> None:
        unmarked = [Mark(s.key, s.name, s.name, s.files[0].exact) for s in download.submissions]
        upload, chosen = self._fill_roster(unmarked), self.options.platform
        seen = {mark.platform for mark in unmarked} | {upload.platform.key if upload else None}
        if chosen and PLATFORMS[chosen].key not in seen:
            raise ValueError(f"Nothing here is in the form that {chosen} uses. Check --platform.")
        summary.say(summary.found(download, upload))

    def carry_on_from_earlier_runs(self, download: Download) -> None:
        problems, records = self.problems, self.records
        if any(student.automatic for student in records.students.values()):
            as_last_saved = absorb(self.grades, problems, records)
            if moves := carry_over.find_moves(problems, download, records, self.options.platform):
                carry_over.make_moves(moves, problems, records)
                self._save(as_last_saved)
        records.enrol(download.submissions)

    def mark(self, download: Download, scratch: Path) -> bool:
        return batch.mark_class(
            self.problems,
            download.submissions,
            self.records,
            private=[self.options.submissions, scratch, *self.own_files],
            timeout=self.options.timeout,
            jobs=self.options.jobs,
            confine=self.options.confine,
        )

    def write_grades(self) -> list[Row]:
        # Read it again: the instructor may have been typing while the class was marked.
        return self._save(absorb(self.grades, self.problems, self.records))

    def hand_back(self, download: Download, rows: list[Row]) -> None:
        out, problems, records = self.out, self.problems, self.records
        marks = returning.marks_of(rows, download)
        if upload := self._fill_roster(marks):
            upload.write(out / "upload.csv")
        unclaimed = [file.name for file in download.unclaimed]
        pages.write(out, problems, records, rows, upload, unclaimed)
        feedback = returning.zip_feedback(out, problems, records, rows, marks, upload)
        summary.say(
            summary.scores(rows, unclaimed)
            + batch.missing_packages(records)
            + summary.matches(upload)
            + summary.files(out, upload, feedback)
        )

    def _save(self, as_last_saved: Table) -> list[Row]:
        rows = gradebook.rows(self.problems, self.records)
        gradebook.write(self.grades, self.problems, rows, as_last_saved)
        self.records.save()
        return rows

    def _fill_roster(self, marks: list[Mark]) -> Upload | None:
        path, platform, column = self.options.roster, self.options.platform, self.options.column
        if path is None:
            return None
        return roster.fill(path, self.problems, marks, platform=platform, column=column)
