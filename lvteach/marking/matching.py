"""Find the answers in a student's notebook, whatever has happened to its cells."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from lvteach.sets import code_names
from lvteach.sets.problem_set import Exercise, ProblemSet

MOST_CELLS, MOST_CHARACTERS = 1000, 2_000_000
# What nbgrader puts in place of a solution, for a set that was handed out with it.
_NBGRADER_PROMPTS = ("raise NotImplementedError()", "YOUR ANSWER HERE")


@dataclass(eq=False)
class Piece:
    """One of the student's cells."""

    source: str
    code: bool
    attachments: Any
    index: int | None  # the instructor's cell that it is a copy of, if any
    after: int  # the nearest such cell at or above it, or -1
    stretch: int  # shared by neighbours that are after the same cell
    own: bool  # whether the student has written anything in it


@dataclass
class Work:
    pieces: list[Piece]  # only the cells that the student wrote or changed, in their order
    answers: dict[int, list[Piece]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def match(problems: ProblemSet, notebook: dict[str, Any]) -> Work:
    """The student's work. A notebook that is not this problem set raises ValueError."""
    cells = [cell for cell in notebook["cells"] if cell["source"].strip()]
    if len(cells) > MOST_CELLS or sum(len(cell["source"]) for cell in cells) > MOST_CHARACTERS:
        raise ValueError("the notebook has too many cells, or too much text in them")
    cells = _rejoined(cells)
    pieces = _identify(problems, cells)
    _require_this_set(problems, cells, pieces)
    work = Work([piece for piece in pieces if piece.own])
    present = Counter(piece.index for piece in pieces)
    for index, cell in enumerate(problems.cells):
        if cell.role == "answer":
            work.answers[index] = _code_answer(problems, index, work, present)
    for exercise in problems.exercises:
        if exercise.by_hand and exercise.index not in work.answers:
            work.answers[exercise.index] = _written_answer(problems, exercise, work, present)

    for role, note in (("test", "Test changed"), ("given", "Set-up changed")):
        changed = {p.index for p in work.pieces if p.index is not None}
        cells_changed = [problems.cells[i] for i in sorted(changed)]
        if listed := [c.grade_id for c in cells_changed if c.role == role and c.grade_id]:
            work.notes.append(f"{note}, so the original was used: {', '.join(listed)}.")
    twice = [c.grade_id for i, c in enumerate(problems.cells) if present[i] > 1 and c.grade_id]
    twice += [
        problems.cells[index].grade_id
        for index, found in work.answers.items()
        for name in problems.tested_names(index)
        if sum(name in code_names.functions(piece.source) for piece in found) > 1
    ]
    if twice:
        work.notes.append(f"Duplicated cells: {', '.join(dict.fromkeys(twice))}.")
    if any("BEGIN SOLUTION" in piece.source for piece in work.pieces):
        work.notes.append("Contains a BEGIN SOLUTION marker, as the worked solutions do.")
    return work


def own_text(problems: ProblemSet, pieces: list[Piece]) -> str:
    """What the student wrote in these cells, without the lines that were handed out."""
    handed_out = {line.strip() for cell in problems.cells for line in cell.blank.split("\n")}
    prompts = [cell.blank for cell in problems.cells if cell.role == "written"]
    texts = []
    for piece in pieces:
        lines = piece.source.split("\n")
        if not piece.code:  # short lines, such as $$, are anyone's
            lines = [line for line in lines if len(line) < 8 or line.strip() not in handed_out]
        text = "\n".join(lines)
        for prompt in (*prompts, _NBGRADER_PROMPTS[1]):
            text = text.replace(prompt, "")
        texts.append(text.strip())
    return "\n\n".join(dict.fromkeys(filter(None, texts)))


def _rejoined(cells: list[dict[str, Any]]) -> list[dict[str, Any]]:
    whole = cells[:1]
    for cell in cells[1:]:
        last = whole[-1]
        both_code = last["cell_type"] == cell["cell_type"] == "code"
        if both_code and code_names.continues(last["source"], cell["source"]):
            whole[-1] = last | {"source": f"{last['source']}\n{cell['source']}"}
        else:
            whole.append(cell)
    return whole


def _identify(problems: ProblemSet, cells: list[dict[str, Any]]) -> list[Piece]:
    """Recognise each cell by its nbgrader id, or else by its content, or else by its own id."""
    by_grade_id = {c.grade_id: i for i, c in enumerate(problems.cells) if c.grade_id}
    by_id = {c.id: i for i, c in enumerate(problems.cells)}
    blanks = [_essence(c.blank) for c in problems.cells]
    pieces: list[Piece] = []
    after, stretch = -1, 0
    for cell in cells:
        essence = _essence(cell["source"])
        alike = [i for i, blank in enumerate(blanks) if blank == essence]
        index = by_grade_id.get(_grade_id(cell))
        if index is None and alike and essence:
            index = next((i for i in alike if i > after), alike[0])
        if index is None:
            index = by_id.get(str(cell.get("id")))
        if index is not None and index != after:
            after, stretch = index, stretch + 1
        # A short answer may happen to be the same as some other cell that was handed out.
        answer = index is not None and problems.cells[index].role == "answer"
        own = essence != "" and not (index in alike if answer else alike)
        code = cell["cell_type"] == "code"
        pictures = cell.get("attachments")
        pieces.append(Piece(cell["source"], code, pictures, index, after, stretch, own))
    return pieces


def _require_this_set(
    problems: ProblemSet, cells: list[dict[str, Any]], pieces: list[Piece]
) -> None:
    def labels(sources: list[str]) -> set[str]:
        return set(re.findall(r"""\.check\(\s*["'](\w+)""", "\n".join(sources)))

    ours = labels([c.blank for c in problems.cells])
    ours |= {c.grade_id for c in problems.cells if c.role in ("answer", "test", "written")}
    theirs = labels([cell["source"] for cell in cells])
    theirs |= {_grade_id(cell) for cell in cells if _is_marked(cell)}
    if len(theirs - ours) > len(theirs & ours):
        raise ValueError(f"it is another problem set, with {min(theirs - ours)[:40]} in it")

    fixed = {_essence(c.blank) for c in problems.cells if c.role not in ("answer", "written")}
    familiar = len(fixed & {_essence(piece.source) for piece in pieces})
    wanted = {i: found for i in range(len(problems.cells)) if (found := problems.tested_names(i))}
    defined = [(piece.index, code_names.defined(piece.source)) for piece in pieces]
    answered = [i for i in wanted if any(wanted[i] & found for _, found in defined)]
    labelled = theirs & ours and any(wanted.get(i, set()) & f for i, f in defined if i is not None)
    if not (labelled or 2 * familiar > len(fixed) or 2 * len(answered) >= max(len(wanted), 1)):
        raise ValueError("it is another notebook, not this problem set")


def _code_answer(problems: ProblemSet, index: int, work: Work, present: Counter) -> list[Piece]:
    wanted = problems.tested_names(index)
    copies = [piece for piece in work.pieces if piece.index == index]
    # Of several copies, those that come after its test are experiments, or other answers.
    fitting = [p for p in copies if wanted & code_names.defined(p.source)]
    if fitting:
        together = [piece for piece in work.pieces if piece.stretch == fitting[0].stretch]
        return [piece for piece in together if piece.code or piece in fitting]
    nearby = [piece for piece in _near(index, work, present) if piece.code]
    taken = [piece for found in work.answers.values() for piece in found]
    elsewhere = [p for p in work.pieces if p.code and wanted & code_names.defined(p.source)]
    if any(piece in elsewhere for piece in nearby):
        return [piece for piece in nearby if piece in elsewhere or piece not in taken]
    # A name that several answers share cannot say which of them a cell is.
    shared = any(
        wanted & problems.tested_names(i) for i in range(len(problems.cells)) if i != index
    )
    if elsewhere and not shared:
        return copies + [piece for piece in elsewhere if piece not in copies]
    return copies or [piece for piece in nearby if piece not in taken]


def _written_answer(
    problems: ProblemSet, exercise: Exercise, work: Work, present: Counter
) -> list[Piece]:
    index = exercise.index
    nearby = _near(index, work, present)
    found = [p for p in work.pieces if p.index == index or (p in nearby and not p.code)]
    if not exercise.answers:  # a task: its work is whatever follows it
        return nearby
    if own_text(problems, found):
        return found
    # Rather than give 0 for an answer in an odd place, show the instructor what there is.
    others = {e.index for e in problems.exercises if e.by_hand and e is not exercise}
    stray = [p for p in work.pieces if not p.code and p.after not in others]
    return [piece for piece in work.pieces if piece.after == index] + stray


def _near(index: int, work: Work, present: Counter) -> list[Piece]:
    """The new cells that stand where the instructor's cell does, or just above or below it."""
    above = max((i for i in range(index) if present[i]), default=-1)
    return [p for p in work.pieces if p.index in (None, index) and p.after in (above, index)]


def _essence(source: str) -> str:
    """The same for two cells that differ only in spacing, or in the prompt for an answer."""
    prompts = ("", "pass", "# YOUR CODE HERE", *_NBGRADER_PROMPTS)
    return "\n".join(line.rstrip() for line in source.split("\n") if line.strip() not in prompts)


def _grade_id(cell: dict[str, Any]) -> str:
    role = cell["metadata"].get("nbgrader")
    return str(role.get("grade_id", "")) if isinstance(role, dict) else ""


def _is_marked(cell: dict[str, Any]) -> bool:
    return bool(_grade_id(cell)) and any(
        map(cell["metadata"]["nbgrader"].get, ("grade", "solution"))
    )
