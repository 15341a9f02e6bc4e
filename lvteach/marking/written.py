"""Gather all that the instructor should see of an exercise that is marked by hand.

It gets 0 unread only when there is no answer, no stray prose, no picture and no document.
"""

import hashlib
import re
from typing import Any

from lvteach.marking import pictures
from lvteach.marking.companions import Companions
from lvteach.marking.pieces import Piece
from lvteach.marking.plan import Plan
from lvteach.marking.prose_finding import is_only_a_name, own_text, prose_in
from lvteach.marking.result import Outcome, shortened
from lvteach.marking.running import Run
from lvteach.sets.problem_set import Exercise

MOST_TEXT, MOST_OUTPUT = 100_000, 10_000


def gather(run: Run, exercise: Exercise, companions: Companions) -> Outcome:
    problems, pieces = run.problems, run.plan.pieces_of(exercise)
    # Beside prose, code is kept apart, or it would be typeset as Markdown.
    in_code = problems.cells[exercise.index].role == "answer"
    answer = [piece for piece in pieces if in_code or not piece.code]
    cells = [step for step in run.plan.steps_under(exercise) if isinstance(step, Piece)]
    working = [piece for piece in dict.fromkeys(pieces + cells) if piece not in answer]

    outcome = Outcome(None, "written", answer=shortened(own_text(problems, answer), MOST_TEXT))
    stray = _stray_prose(run.plan)
    if not outcome.answer:  # then it may be in the comments
        stray = {p: prose_in(problems, p) for p in pieces if p.code} | stray
    outcome.elsewhere = shortened("\n\n".join(filter(None, stray.values())), MOST_TEXT)
    outcome.working = shortened(own_text(problems, working), MOST_TEXT)
    _add_pictures(outcome, [*pieces, *stray], companions)
    for piece in stray:
        if piece not in cells and _shows_photo(piece):
            outcome.saved_figures += _saved(piece)[1]

    in_notebook = own_text(problems, pieces) or outcome.elsewhere or outcome.saved_figures
    if exercise.answers and not (in_notebook or outcome.pictures or companions.documents):
        return Outcome(0.0, "not attempted", rest="")
    _add_outputs(outcome, run, exercise)
    beyond = [outcome.working, "" if outcome.answer else outcome.elsewhere, companions.digest()]
    outcome.rest = hashlib.sha256(repr((beyond, outcome.pictures)).encode()).hexdigest()
    return outcome


def _stray_prose(plan: Plan) -> dict[Piece, str]:
    """The student's words in any cell that is not part of some written answer."""
    problems = plan.problems
    claimed = [p for each in problems.exercises if each.by_hand for p in plan.pieces_of(each)]
    first_blank = min(plan.work.answers, default=0)
    stray = {}
    for piece in plan.work.pieces:
        if piece in claimed:
            continue
        text = prose_in(problems, piece)
        if piece.after < first_blank and is_only_a_name(text):
            text = ""
        if text or piece.attachments or _shows_photo(piece):
            stray[piece] = text
    return stray


def _shows_photo(piece: Piece) -> bool:
    return piece.code and bool(re.search(r"\b(Image|Image.open|imread)\(", piece.source))


def _add_pictures(outcome: Outcome, pieces: list[Piece], companions: Companions) -> None:
    """One that cannot be shown keeps its name, so that the page can say so."""
    for piece in pieces:
        for name, bundle in piece.attachments.items():
            room = len(outcome.pictures) < pictures.MOST_PICTURES
            picture = pictures.in_bundle(bundle) if room else ""
            name = shortened(name, 200)
            while outcome.pictures.setdefault(name, picture) != picture:
                name = f"another {name}"  # JupyterLab calls every pasted picture image.png
    for name, picture in companions.pictures.items():
        if picture not in outcome.pictures.values():
            outcome.pictures[f"./{name}" if name in outcome.pictures else name] = picture


def _add_outputs(outcome: Outcome, run: Run, exercise: Exercise) -> None:
    """What the cells show here or, where they cannot, what they showed when they were saved."""
    printed, drawn, saved_text = [], [], []
    for step in run.plan.steps_under(exercise):
        reply = run.shown[step]
        if not isinstance(step, Piece):
            drawn += reply.figures
            continue
        printed.append(reply.text)
        # No test reports on this code, so its faults go with its output.
        if step in run.stopped:
            printed.append(f"[A cell did not finish. It {run.stopped[step]}]\n")
        elif reply.first_error:
            printed.append(f"[A cell did not finish. {reply.first_error}]\n")
        failed = reply.first_error or not reply.finished
        text, figures = _saved(step)
        if failed:
            saved_text.append(text)
        if figures and (failed or len(figures) > len(reply.figures)):
            outcome.saved_figures += figures
        else:
            drawn += reply.figures
    outcome.output = shortened("".join(printed).strip("\n"), MOST_OUTPUT)
    outcome.saved_output = shortened("".join(saved_text).strip("\n"), MOST_OUTPUT)
    outcome.figures = pictures.figures(drawn)
    outcome.saved_figures = outcome.saved_figures[: pictures.MOST_PICTURES]


def _saved(piece: Piece) -> tuple[str, list[str]]:
    """The text and the figures among a cell's saved outputs."""
    text = ""
    figures: list[str] = []
    outputs: list[Any] = piece.outputs if isinstance(piece.outputs, list) else []
    for output in (each for each in outputs if isinstance(each, dict)):
        data = output["data"] if isinstance(output.get("data"), dict) else {}
        if len(figures) < pictures.MOST_PICTURES and (figure := pictures.in_bundle(data)):
            figures.append(figure)
        elif words := output.get("text") or data.get("text/markdown") or data.get("text/plain"):
            lines = words if isinstance(words, list) else [words]
            text += "".join(map(str, lines)).rstrip("\n") + "\n"
    return text, figures
