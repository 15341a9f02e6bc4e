"""The instructor's notebook, as the marker sees it."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from lvteach.files import printable
from lvteach.sets import code_names
from lvteach.sets.blanking import read_solution

RESERVED_COLUMNS = ("student", "file", "status", "score", "max_score", "notes", "comment")


@dataclass(frozen=True)
class Cell:
    id: str
    grade_id: str
    role: str  # "answer", "test", "given" (other code), "written" (an answer in words) or "text"
    source: str  # with its solution or hidden test
    blank: str  # as it was handed out


@dataclass(frozen=True)
class Exercise:
    name: str
    title: str
    points: float
    index: int  # of its test, its written answer or its task
    answers: tuple[int, ...]  # the cells in which the student answers it
    by_hand: bool


@dataclass(frozen=True)
class ProblemSet:
    path: Path
    title: str
    cells: list[Cell]
    exercises: list[Exercise]
    files: dict[str, Path]  # data and modules beside the notebook, which it mentions
    digest: str  # changes with anything that could change a mark or a diagnosis
    fingerprint: str  # as in the metadata of the students' version

    @property
    def max_score(self) -> float:
        return sum(exercise.points for exercise in self.exercises)

    def tested_names(self, index: int) -> set[str]:
        """What an answer cell defines, and its tests call for."""
        return self._tested.get(index, set())

    @cached_property
    def given_names(self) -> set[str]:
        return self._defined_by("given")

    @cached_property
    def answer_names(self) -> set[str]:
        return self._defined_by("answer")

    @cached_property
    def handed_out(self) -> set[str]:
        """Every statement of code in the students' version."""
        code = [cell.blank for cell in self.cells if cell.role in ("given", "answer", "test")]
        return {statement for source in code for statement in code_names.statements(source)}

    @cached_property
    def imports(self) -> list[str]:
        return sorted({name for cell in self.cells for name in code_names.imported(cell.source)})

    @cached_property
    def visible_files(self) -> dict[str, Path]:
        """Without those that only a hidden test names, which may hold its expected values."""
        seen = [cell.blank if cell.role == "test" else cell.source for cell in self.cells]
        return {n: path for n, path in self.files.items() if Path(n).stem in "\n".join(seen)}

    def _defined_by(self, role: str) -> set[str]:
        cells = [cell for cell in self.cells if cell.role == role]
        return {name for cell in cells for name in code_names.defined(cell.source)}

    @cached_property
    def _tested(self) -> dict[int, set[str]]:
        tested: dict[int, set[str]] = {}
        for exercise in self.exercises:
            wanted = code_names.used(self.cells[exercise.index].source) - self.given_names
            for index in () if exercise.by_hand else exercise.answers:
                found = code_names.defined(self.cells[index].source) & wanted
                tested[index] = tested.get(index, set()) | found
        return tested


def load(path: Path) -> ProblemSet:
    notebook, blank = read_solution(path)
    language = blank["metadata"].get("kernelspec", {}).get("language", "python")
    if language.lower() != "python":
        raise ValueError(f"{path} is in {language}, and only Python notebooks can be marked.")
    cells = list(map(_cell, notebook["cells"], blank["cells"]))
    exercises = []
    for index, cell in enumerate(blank["cells"]):
        role = cell["metadata"].get("nbgrader", {})
        if role.get("grade") or role.get("task"):
            exercises.append(_exercise(cells, index, float(role["points"])))
    if not exercises:
        raise ValueError(f"{path} has no cell with points in its nbgrader metadata to mark.")
    beside = {printable(file.name): file for file in path.resolve().parent.iterdir()}
    files = mentioned(beside, "\n".join(c.source for c in cells if c.role != "text"))
    titles = [title for cell in cells for title in _headings(cell)]
    title = titles[0] if titles else printable(path.stem)
    digest = _digest(cells, exercises, files)
    fingerprint = blank["metadata"]["lvlib"]["fingerprint"]
    return ProblemSet(path, title, cells, exercises, files, digest, fingerprint)


def _digest(cells: list[Cell], exercises: list[Exercise], files: dict[str, Path]) -> str:
    """Of the set, its files, and the code that marks it: the tests call the course's checks."""
    root = Path(__file__).parents[2]
    paths = sorted([*root.glob("lvteach/**/*.py"), *root.glob("lvlib/course/**/*.py")])
    for path in files.values():
        paths += sorted(path.rglob("*")) if path.is_dir() else [path]
    digest = hashlib.sha256(repr((cells, exercises)).encode())
    for path in filter(Path.is_file, paths):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def mentioned(files: dict[str, Path], code: str) -> dict[str, Path]:
    """The files and folders that the code names in quotes or imports. Never a notebook."""
    return {
        name: path
        for name, path in sorted(files.items())
        if re.fullmatch(r'[^.\\/:*?"<>|][^\\/:*?"<>|]*', name) and not name.endswith(".ipynb")
        if code_names.names_file(code, name)
    }


def _cell(ours: dict[str, Any], theirs: dict[str, Any]) -> Cell:
    marks = theirs["metadata"].get("nbgrader", {})
    if ours["cell_type"] != "code":
        role = "written" if marks.get("solution") else "text"
    elif marks.get("solution"):
        role = "answer"
    else:
        role = "test" if marks.get("grade") else "given"
    grade_id = str(marks.get("grade_id", ""))
    return Cell(theirs["id"], grade_id, role, ours["source"], theirs["source"])


def _exercise(cells: list[Cell], index: int, points: float) -> Exercise:
    cell = cells[index]
    answers = [index] if cell.role in ("answer", "written") else []
    if cell.role == "test":
        answers = _answers_tested_by(cells, index)
    name = cell.grade_id
    if name.casefold() in RESERVED_COLUMNS:
        name += "_points"
    headings = [title for before in cells[: index + 1] for title in _headings(before)]
    title = headings[-1] if len(headings) > 1 else name
    return Exercise(name, title, points, index, tuple(answers), cell.role != "test")


def _answers_tested_by(cells: list[Cell], test: int) -> list[int]:
    """The one named after it, or else those since the last test that has an answer after it."""
    earlier = [i for i in range(test) if cells[i].role == "answer"]
    named = [i for i in earlier if cells[i].grade_id == f"{cells[test].grade_id}_answer"]
    last_answer = max(earlier, default=0)
    last_test = max((i for i in range(last_answer) if cells[i].role == "test"), default=-1)
    return named or [i for i in earlier if i > last_test]


def _headings(cell: Cell) -> list[str]:
    text = re.sub(r"```.*?```", "", cell.blank, flags=re.DOTALL) if cell.role == "text" else ""
    return re.findall(r"^#{1,4} +(.*\S)", text, re.MULTILINE)
