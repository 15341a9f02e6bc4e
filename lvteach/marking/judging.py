"""One student's result: the points, and what to tell them about each exercise."""

import base64
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lvteach.files import printable
from lvteach.marking.matching import Piece, Work, own_text
from lvteach.marking.plan import Plan, Step
from lvteach.marking.process import Limits
from lvteach.marking.result import Outcome, Result
from lvteach.marking.running import Run
from lvteach.sets.problem_set import Exercise, ProblemSet

MOST_TEXT, MOST_OUTPUT, MOST_FIGURES, LARGEST_FIGURE = 10_000, 3000, 6, 4_000_000


def check_solution(problems: ProblemSet, limits: Limits) -> None:
    """If the instructor's own answers fail, so would the whole class."""
    pieces = {
        index: Piece(cell.source, True, None, index, index, index, True)
        for index, cell in enumerate(problems.cells)
        if cell.role == "answer"
    }
    work = Work(list(pieces.values()), {index: [piece] for index, piece in pieces.items()})
    run = Run(Plan(problems, work), problems.files, limits)
    run.complete()
    failed = [e for e in problems.exercises if not e.by_hand and run.points(e) < e.points]
    if not failed:
        return
    lines = [f"{problems.path} fails its own tests, so nobody has been marked."]
    for step in run.plan.whole_notebook():
        index = step if isinstance(step, int) else step.after
        short = [e for e in failed if e.index == step]
        trouble = f"It {run.stopped[step]}." if step in run.stopped else _error(run.tested, step)
        if short and not trouble:
            trouble = f"It ends with a number, which gives {run.points(short[0]):g} points."
        if trouble:
            lines.append(
                f"  cell {index + 1} ({problems.cells[index].grade_id or 'code'}): {trouble}"
            )
    if run.stopped:
        lines.append("If it only needs longer, raise --timeout.")
    raise ValueError("\n".join(lines))


def mark(problems: ProblemSet, work: Work, files: dict[str, Path], limits: Limits) -> Result:
    run = Run(Plan(problems, work), files | problems.files, limits)
    run.complete()
    result = Result(
        "marked", notes=list(work.notes), timeout=limits.seconds if run.stopped else None
    )
    displays = _steps_by_exercise(run)
    for exercise in problems.exercises:
        pieces = [p for i in exercise.answers or [exercise.index] for p in work.answers.get(i, [])]
        steps = [step for step in displays[exercise.name] if step in run.shown]
        added = [step for step in displays[exercise.name] if isinstance(step, Piece)]
        if exercise.by_hand:
            outcome = _by_hand(problems, exercise, pieces, added)
        else:
            outcome = _tested(run, exercise, pieces)
            outcome.answer = _text("\n\n".join(piece.source for piece in pieces), MOST_TEXT)
        printed = (_printed(run, piece, faults=exercise.by_hand) for piece in added)
        outcome.output = _text("".join(printed).strip("\n"), MOST_OUTPUT)
        outcome.figures += _pictures(f for s in steps for f in run.shown[s].get("figures", []))
        result.outcomes[exercise.name] = outcome
        if outcome.status == "stopped":
            result.notes.append(f"{exercise.name}: the code {_stop(run, exercise, pieces)}.")
    if any(isinstance(s, Piece) and s not in run.plan.essential for s in run.stopped):
        result.notes.append("An added cell had to be stopped.")
    if run.passed_alone:
        result.notes.append(f"Passed only when run alone: {', '.join(run.passed_alone)}.")
    if not work.pieces:
        result.notes.append("Nothing has been filled in: perhaps it was not saved.")
    return result


def _by_hand(
    problems: ProblemSet, exercise: Exercise, pieces: list[Piece], added: list[Piece]
) -> Outcome:
    if not own_text(problems, pieces) and exercise.answers:
        return Outcome(0.0, "not attempted")
    # Beside prose, code is kept apart, or it would be typeset as Markdown.
    in_code = problems.cells[exercise.index].role == "answer"
    answer = [piece for piece in pieces if in_code or not piece.code]
    working = [piece for piece in dict.fromkeys(pieces + added) if piece not in answer]
    bundles = [b for p in pieces if isinstance(p.attachments, dict) for b in p.attachments.values()]
    pictures = (data for bundle in bundles if isinstance(bundle, dict) for data in bundle.values())
    return Outcome(
        None,
        "written",
        answer=_text(own_text(problems, answer), MOST_TEXT),
        working=_text(own_text(problems, working), MOST_TEXT),
        figures=_pictures(pictures),
    )


def _printed(run: Run, piece: Piece, *, faults: bool) -> str:
    """No test reports on code that is marked by hand, so its faults go with its output."""
    text = str(run.shown.get(piece, {}).get("text", ""))
    fault = f"It {run.stopped[piece]}" if piece in run.stopped else _error(run.shown, piece)
    return f"{text}[A cell did not finish. {fault}]\n" if faults and fault else text


def _tested(run: Run, exercise: Exercise, pieces: list[Piece]) -> Outcome:
    """The points come from the hidden run, and every word from the visible one."""
    points = run.points(exercise)
    verdicts = [
        v for v in run.shown.get(exercise.index, {}).get("verdicts", []) if isinstance(v, dict)
    ]
    objection = next((v for v in verdicts if v.get("status") != "right"), None)
    passed = run.tested.get(exercise.index, {}).get("error") == ""
    if passed and points == exercise.points:
        praise = verdicts[0].get("message", "") if verdicts and not objection else ""
        return Outcome(points, "right", _text(praise, 1000))
    if points:
        return Outcome(points, "wrong", "Your answer passed some of the tests.", "Partly right.")
    if exercise.answers and not pieces:
        return Outcome(0.0, "not attempted", "No answer was found in your notebook.")
    if reason := _stop(run, exercise, pieces):
        return Outcome(0.0, "stopped", f"Your code {reason}.", f"The code {reason}.")
    # An error in the answer's own cell explains whatever the check went on to say.
    error = next(
        filter(None, (_error(run.shown, p) for p in pieces if p in run.plan.essential)), ""
    )
    if objection and (not error or objection.get("status") == "wrong"):
        status = next(
            (s for s in ("crashed", "not attempted") if s == objection.get("status")), "wrong"
        )
        mistake = _text(objection.get("mistake", ""), 300)
        other = "The code stopped with an error." if status == "crashed" else "A wrong result."
        return Outcome(0.0, status, _text(objection.get("message", ""), 1000), mistake or other)
    if error := error or _error(run.shown, exercise.index):
        kind, quoted = error.partition(":")[0], error.replace("`", "'")
        if kind == "AssertionError":
            return Outcome(0.0, "wrong", f"A test failed with `{quoted}`.", "Fails a visible test.")
        return Outcome(
            0.0, "crashed", f"Your code stopped with `{quoted}`.", f"Stops with `{kind}`."
        )
    advice = (
        "Your answer passes what you can see in the notebook, but not the further tests, which "
        "use other inputs. Check that it uses its arguments, and works for any values of them."
    )
    return Outcome(0.0, "wrong", advice, "Passes the visible check, but fails a hidden test.")


def _stop(run: Run, exercise: Exercise, pieces: list[Piece]) -> str:
    steps: list[Step] = [*(p for p in pieces if p in run.plan.essential), exercise.index]
    return next((run.stopped[step] for step in steps if step in run.stopped), "")


def _steps_by_exercise(run: Run) -> dict[str, list[Step]]:
    """What a cell shows goes with the exercise whose answer is the nearest above it."""
    starts = {min((*e.answers, e.index)): e.name for e in reversed(run.problems.exercises)}
    homes = {piece: index for index, found in run.plan.answers.items() for piece in found}
    steps: dict[str, list[Step]] = {exercise.name: [] for exercise in run.problems.exercises}
    for step in run.plan.whole_notebook():
        index = step if isinstance(step, int) else homes.get(step, step.after)
        if above := [start for start in starts if start <= index]:
            steps[starts[max(above)]].append(step)
        elif isinstance(step, Piece):
            steps[starts[min(starts)]].append(step)
    return steps


def _error(replies: dict[Step, dict[str, Any]], step: Step) -> str:
    return _text(replies.get(step, {}).get("error", ""), 500)


def _text(value: object, longest: int) -> str:
    text = printable(str(value))
    return text if len(text) <= longest else f"{text[:longest]} … (cut short)"


def _pictures(encoded: Iterable[object]) -> list[str]:
    """Only what really is a PNG or a JPEG, since other kinds of picture can hold scripts."""
    pictures = []
    for item in encoded:
        try:
            data = base64.b64decode("".join(item) if isinstance(item, list) else str(item))
        except (ValueError, TypeError):
            continue
        kind = {b"\x89PN": "png", b"\xff\xd8\xff": "jpeg"}.get(data[:3])
        if kind and len(data) <= LARGEST_FIGURE:
            pictures.append(f"data:image/{kind};base64,{base64.b64encode(data).decode()}")
    return list(dict.fromkeys(pictures))[:MOST_FIGURES]
