"""Which cells to run for one student, and in what order."""

from lvteach.marking.matching import Work
from lvteach.marking.pieces import Piece
from lvteach.sets.code_names import defined
from lvteach.sets.problem_set import Exercise, ProblemSet

Step = int | Piece  # the index of one of the instructor's cells, or one of the student's cells


class Plan:
    def __init__(self, problems: ProblemSet, work: Work) -> None:
        self.problems, self.work = problems, work
        self.answers = {i: f for i, f in work.answers.items() if problems.cells[i].role == "answer"}
        self.placed = {piece for found in self.answers.values() for piece in found}
        # The cells that stand in for a blank. Any other is scratch work, or a helper.
        self.essential = {
            piece
            for index, found in self.answers.items()
            for piece in found
            if piece.index == index or problems.tested_names(index) & defined(piece.source)
        }
        self.steps = self._whole_notebook()

    def pieces_of(self, exercise: Exercise) -> list[Piece]:
        blanks = exercise.answers or [exercise.index]
        return [piece for index in blanks for piece in self.work.answers.get(index, [])]

    def steps_under(self, exercise: Exercise) -> list[Step]:
        """What a cell shows goes with the exercise whose answer is the nearest above it."""
        starts = {min((*e.answers, e.index)): e for e in reversed(self.problems.exercises)}
        homes = {piece: index for index, found in self.work.answers.items() for piece in found}
        steps = []
        for step in self.steps:
            if isinstance(step, Piece):  # one that is above every exercise goes with the first
                index = max(homes.get(step, step.after), min(starts))
            else:
                index = step
            above = [start for start in starts if start <= index]
            if above and starts[max(above)] is exercise:
                steps.append(step)
        return steps

    def _whole_notebook(self) -> list[Step]:
        """The instructor's order, with each added cell after the cell that it followed."""
        loose = [piece for piece in self.work.pieces if piece.code and piece not in self.placed]
        steps: list[Step] = [piece for piece in loose if piece.after == -1]
        for index, cell in enumerate(self.problems.cells):
            if cell.role in ("given", "test") or (cell.role == "answer" and self._in_use(index)):
                steps.append(index)
            steps += self.answers.get(index, [])
            steps += [piece for piece in loose if piece.after == index]
        return steps

    def _in_use(self, blank: int) -> bool:
        """An answer written in a new cell may rely on what the untouched blank defines."""
        found = self.answers[blank]
        if not self.essential.intersection(found):
            return True
        if any(piece.index == blank for piece in found):
            return False
        theirs = {name for piece in found for name in defined(piece.source)}
        return not defined(self.problems.cells[blank].blank) <= theirs
