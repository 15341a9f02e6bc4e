"""What one run of `lvlib grade` leaves for the next, in a hidden folder beside the marks."""

import hashlib
import json
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path

from lvteach.files import write_whole
from lvteach.marking.result import Outcome, Result
from lvteach.platforms.known import PLAIN, platform_of
from lvteach.platforms.submissions import Submission


@dataclass
class Student:
    key: str
    name: str  # as in grades.csv, where no two are alike
    file: str = ""
    # As last written to grades.csv: a value there that differs has been typed since.
    automatic: dict[str, float | None] = field(default_factory=dict)
    scores: list[str] = field(default_factory=list)  # every status and total, the latest last
    notes: list[str] = field(default_factory=list)  # every note that we have written
    # What the instructor has typed.
    typed: dict[str, float] = field(default_factory=dict)
    typed_for: dict[str, str] = field(default_factory=dict)  # a digest of the answer at that time
    remarks: str = ""
    old_score: float | None = None  # found in the file, and not taken as typed
    extra: dict[str, str] = field(default_factory=dict)
    given_name: str = ""  # as in the latest download

    @property
    def has_typing(self) -> bool:
        return bool(self.typed or self.remarks or any(self.extra.values()))


class Records:
    def __init__(self, out: Path) -> None:
        self.folder = out / ".lvlib"
        try:
            saved = json.loads((self.folder / "class.json").read_text(encoding="utf-8"))
            self.students = {each["key"]: Student(**each) for each in saved["students"]}
            self.exercises: list[str] = saved["exercises"]
            self.solution_passed: str = saved["solution_passed"]
        except (FileNotFoundError, ValueError, TypeError, KeyError):
            self.students, self.exercises, self.solution_passed = {}, [], ""

    def save(self) -> None:
        saved = {
            "format": 1,
            "exercises": self.exercises,
            "solution_passed": self.solution_passed,
            "students": [asdict(student) for student in self.students.values()],
        }
        write_whole(self.folder / "class.json", json.dumps(saved, indent=1))

    def enrol(self, submissions: list[Submission]) -> None:
        """A student keeps the name first given. Namesakes are told apart by the platform's id."""
        new = [submission for submission in submissions if submission.key not in self.students]
        namesakes = Counter(submission.name.casefold() for submission in new)
        for submission in new:
            key, name = submission.key, submission.name
            student = self.students.pop(f"row:{name}", None)  # a row that was typed in
            student = student or Student(key, self._unique(submission, namesakes[name.casefold()]))
            student.key = key
            self.students[key] = student
        for submission in submissions:
            self.students[submission.key].given_name = submission.name

    def result(self, key: str) -> Result:
        """Results are read one at a time, so that a large class needs no more memory."""
        try:
            saved = json.loads(self._path(key).read_text(encoding="utf-8"))
            outcomes = {name: Outcome(**each) for name, each in saved.pop("outcomes").items()}
            return Result(**saved, outcomes=outcomes)
        except (FileNotFoundError, ValueError, TypeError, KeyError):
            return Result("no file")

    def keep(self, key: str, result: Result) -> None:
        write_whole(self._path(key), json.dumps(asdict(result)))

    def _unique(self, submission: Submission, namesakes: int) -> str:
        taken = {student.name.casefold() for student in self.students.values()}
        name = submission.name
        if platform_of(submission.key) is not PLAIN and (namesakes > 1 or name.casefold() in taken):
            name = f"{name} ({submission.key.partition(':')[2]})"
        unique, count = name, 1
        while unique.casefold() in taken:
            count += 1
            unique = f"{name} ({count})"
        return unique

    def _path(self, key: str) -> Path:
        return self.folder / "results" / f"{digest(key)}.json"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
