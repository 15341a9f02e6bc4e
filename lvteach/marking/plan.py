"""Which cells to run for one student, and in what order."""

import re

from lvteach.marking.matching import Piece, Work
from lvteach.sets import code_names
from lvteach.sets.problem_set import Exercise, ProblemSet

Step = int | Piece  # the index of one of the instructor's cells, or one of the student's cells

_MEDDLING = re.compile(
    r"^\s*(?!self\.)\w+\.[\w.]+(\[.*\])?\s*=[^=]"  # such as np.exp = ...
    r"|\b(del|patch|setattr|seterr|sys|os|builtins|warnings|threading|rcParams|style)\b",
    re.MULTILINE,
)


class Plan:
    def __init__(self, problems: ProblemSet, work: Work) -> None:
        self.problems = problems
        self.answers = {i: f for i, f in work.answers.items() if problems.cells[i].role == "answer"}
        self.placed = {piece for found in self.answers.values() for piece in found}
        self.code = [piece for piece in work.pieces if piece.code or piece in self.placed]
        self.defines = {piece: code_names.defined(piece.source) for piece in self.code}
        # The cells that stand in for a blank. Any other is scratch work, or a helper.
        self.essential = {
            piece
            for index, found in self.answers.items()
            for piece in found
            if piece.index == index or problems.tested_names(index) & self.defines[piece]
        }

    def whole_notebook(self) -> list[Step]:
        """The instructor's order, with each added cell after the cell that it followed."""
        loose = [piece for piece in self.code if piece not in self.placed]
        steps: list[Step] = [piece for piece in loose if piece.after == -1]
        for index, cell in enumerate(self.problems.cells):
            found = self.answers.get(index, [])
            replaced = self.essential.intersection(found) and self._covers_blank(index, found)
            if cell.role in ("given", "test") or (cell.role == "answer" and not replaced):
                steps.append(index)
            steps += found + [piece for piece in loose if piece.after == index]
        return steps

    def alone(self, exercise: Exercise) -> list[Step]:
        """The instructor's set-up, the cells that this exercise needs, and its test."""
        given = [index for index, cell in enumerate(self.problems.cells) if cell.role == "given"]
        return [*given, *self._needed_by(exercise), exercise.index]

    def attempted(self, exercise: Exercise) -> bool:
        return any(self.answers.get(index) for index in exercise.answers)

    def may_alter_modules(self) -> bool:
        """Whether the code seems to change a class or a setting, which the worker cannot see."""
        return any(_MEDDLING.search(piece.source) for piece in self.code)

    def _covers_blank(self, index: int, found: list[Piece]) -> bool:
        """An answer written in a new cell may rely on what the untouched blank defines."""
        defined = {name for piece in found for name in self.defines[piece]}
        in_place = any(piece.index == index for piece in found)
        return in_place or code_names.defined(self.problems.cells[index].blank) <= defined

    def _needed_by(self, exercise: Exercise) -> list[Piece]:
        """Its answer, any later version of that, and the cells that define what these use."""
        tested = {name for i in exercise.answers for name in self.problems.tested_names(i)}
        own = [piece for index in exercise.answers for piece in self.answers[index]]
        needed = [piece for piece in own if piece in self.essential] or own
        needed += [p for p in self.code if p not in self.placed and tested & self.defines[p]]
        known = self.problems.given_names.union(*(self.defines[piece] for piece in needed))
        while missing := {name for p in needed for name in code_names.used(p.source)} - known:
            needed = [
                p for p in self.code if p not in needed and missing & self.defines[p]
            ] + needed
            known |= missing
        return needed
