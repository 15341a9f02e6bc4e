"""What one run of `lvlib grade` leaves for the next, in a hidden folder beside the marks."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from lvteach.files import write_whole
from lvteach.marking.judging import Outcome, Result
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
        for submission in new:
            name, (platform, _, number) = submission.name, submission.key.partition(":")
            if waiting := self.students.pop(f"row:{name}", None):  # a row that was typed in
                waiting.key = submission.key
                self.students[submission.key] = waiting
                continue
            taken = {student.name.casefold() for student in self.students.values()}
            namesakes = sum(other.name.casefold() == name.casefold() for other in new)
            if platform != "file" and (namesakes > 1 or name.casefold() in taken):
                name = f"{name} ({number})"
            options = (name if n == 1 else f"{name} ({n})" for n in range(1, len(taken) + 2))
            unique = next(option for option in options if option.casefold() not in taken)
            self.students[submission.key] = Student(submission.key, unique)

    def result(self, key: str) -> Result:
        """Results are read one at a time, so that a large class needs no more memory."""
        try:
            result = Result(**json.loads(self._path(key).read_text(encoding="utf-8")))
            result.outcomes = {
                name: Outcome(**each) for name, each in vars(result)["outcomes"].items()
            }
        except (FileNotFoundError, ValueError, TypeError):
            return Result("no file")
        return result

    def keep(self, key: str, result: Result) -> None:
        write_whole(self._path(key), json.dumps(asdict(result)))

    def _path(self, key: str) -> Path:
        return self.folder / "results" / f"{digest(key)}.json"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
