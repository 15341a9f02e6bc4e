"""The instructor's notebook, as the marker sees it."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from nbformat import NotebookNode

from lvteach.sets import code_names
from lvteach.sets.assign import read_solution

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

    @property
    def max_score(self) -> float:
        return sum(exercise.points for exercise in self.exercises)

    def tested_names(self, index: int) -> set[str]:
        """What an answer cell defines, and its tests call for."""
        return self._tested.get(index, set())

    @cached_property
    def given_names(self) -> set[str]:
        return {
            name for c in self.cells if c.role == "given" for name in code_names.defined(c.source)
        }

    @cached_property
    def answer_names(self) -> set[str]:
        return {
            name for c in self.cells if c.role == "answer" for name in code_names.defined(c.source)
        }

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
    language = blank.metadata.get("kernelspec", {}).get("language", "python")
    if language.lower() != "python":
        raise ValueError(f"{path} is in {language}, and only Python notebooks can be marked.")
    cells = [_cell(ours, theirs) for ours, theirs in zip(notebook.cells, blank.cells, strict=True)]
    exercises = []
    for index, cell in enumerate(blank.cells):
        role = cell.metadata.get("nbgrader", {})
        if role.get("grade") or role.get("task"):
            exercises.append(_exercise(cells, index, float(role["points"])))
    if not exercises:
        raise ValueError(f"{path} has no cell with points in its nbgrader metadata to mark.")
    beside = {file.name: file for file in path.resolve().parent.iterdir()}
    files = mentioned(beside, "\n".join(c.source for c in cells if c.role != "text"))
    digest = hashlib.sha256(repr((cells, exercises)).encode())
    for root in (*files.values(), *sorted(Path(__file__).parents[1].rglob("*.py"))):
        for file in [root] if root.is_file() else sorted(root.rglob("*")):
            digest.update(file.read_bytes() if file.is_file() else b"")
    titles = (title for cell in cells for title in _headings(cell))
    return ProblemSet(path, next(titles, path.stem), cells, exercises, files, digest.hexdigest())


def mentioned(files: dict[str, Path], code: str) -> dict[str, Path]:
    """The files and folders that the code names in quotes or imports. Never a notebook."""

    def is_named(name: str) -> bool:
        quoted = rf"""["'](\./)?{re.escape(name)}["'/]"""
        imported = rf"^\s*(from|import) +{re.escape(name.removesuffix('.py'))}\b"
        return bool(re.search(f"{quoted}|{imported}", code, re.MULTILINE))

    return {
        name: path
        for name, path in sorted(files.items())
        if re.fullmatch(r'[^.\\/:*?"<>|][^\\/:*?"<>|]*', name) and not name.endswith(".ipynb")
        if is_named(name)
    }


def _cell(ours: NotebookNode, theirs: NotebookNode) -> Cell:
    marks = theirs.metadata.get("nbgrader", {})
    if ours.cell_type != "code":
        role = "written" if marks.get("solution") else "text"
    else:
        role = "answer" if marks.get("solution") else "test" if marks.get("grade") else "given"
    return Cell(theirs.id, str(marks.get("grade_id", "")), role, ours.source, theirs.source)


def _exercise(cells: list[Cell], index: int, points: float) -> Exercise:
    cell = cells[index]
    answers = [index] if cell.role in ("answer", "written") else []
    if cell.role == "test":
        earlier = [i for i in range(index) if cells[i].role == "answer"]
        # A test belongs to the answers since the last test that has an answer after it.
        tests = [i for i in range(max(earlier, default=0)) if cells[i].role == "test"]
        named = [i for i in earlier if cells[i].grade_id == f"{cell.grade_id}_answer"]
        answers = named or [i for i in earlier if i > max(tests, default=-1)]
    name = cell.grade_id
    if name.casefold() in RESERVED_COLUMNS:
        name += "_points"
    headings = [title for before in cells[: index + 1] for title in _headings(before)]
    title = headings[-1] if len(headings) > 1 else name
    return Exercise(name, title, points, index, tuple(answers), cell.role != "test")


def _headings(cell: Cell) -> list[str]:
    text = re.sub(r"```.*?```", "", cell.blank, flags=re.DOTALL) if cell.role == "text" else ""
    return re.findall(r"^#{1,4} +(.*\S)", text, re.MULTILINE)
