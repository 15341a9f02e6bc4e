"""The points for an exercise that has a test, and what to tell the student about it.

The points come from the hidden run, and every word from the visible one.
"""

from lvteach.marking import pictures
from lvteach.marking.pieces import Piece
from lvteach.marking.plan import Step
from lvteach.marking.result import Outcome, shortened
from lvteach.marking.running import Run
from lvteach.sets.problem_set import Exercise

MOST_CODE, MOST_OUTPUT = 10_000, 3000
FAILS_HIDDEN_TEST = (
    "Your answer passes what you can see in the notebook, but not the further tests, which "
    "use other inputs. Check that it uses its arguments, and works for any values of them."
)


def judge(run: Run, exercise: Exercise) -> Outcome:
    outcome = _verdict(run, exercise)
    pieces, steps = run.plan.pieces_of(exercise), run.plan.steps_under(exercise)
    outcome.answer = shortened("\n\n".join(piece.source for piece in pieces), MOST_CODE)
    outcome.rest = ""
    printed = "".join(run.shown[step].text for step in steps if isinstance(step, Piece))
    outcome.output = shortened(printed.strip("\n"), MOST_OUTPUT)
    outcome.figures = pictures.figures(f for step in steps for f in run.shown[step].figures)
    return outcome


def why_stopped(run: Run, exercise: Exercise) -> str:
    steps: list[Step] = [*_answer_cells(run, exercise), exercise.index]
    return next((run.stopped[step] for step in steps if step in run.stopped), "")


def _verdict(run: Run, exercise: Exercise) -> Outcome:
    points = run.points(exercise)
    if run.tested[exercise.index].finished and points == exercise.points:
        return Outcome(points, "right", _praise(run, exercise))
    if points:
        return Outcome(points, "wrong", "Your answer passed some of the tests.", "Partly right.")
    if exercise.answers and not run.plan.pieces_of(exercise):
        return Outcome(0.0, "not attempted", "No answer was found in your notebook.")
    if reason := why_stopped(run, exercise):
        return Outcome(0.0, "stopped", f"Your code {reason}.", f"The code {reason}.")
    if run.missing.get(exercise.name) and run.tested[exercise.index].missing:
        return _lacks_package(run, exercise)
    return (
        _objection(run, exercise)
        or _error(run, exercise)
        or Outcome(
            0.0, "wrong", FAILS_HIDDEN_TEST, "Passes the visible check, but fails a hidden test."
        )
    )


def _praise(run: Run, exercise: Exercise) -> str:
    verdicts = run.shown[exercise.index].verdicts
    if verdicts and all(verdict.get("status") == "right" for verdict in verdicts):
        return shortened(verdicts[0].get("message", ""), 1000)
    return ""


def _lacks_package(run: Run, exercise: Exercise) -> Outcome:
    names = ", ".join(f"`{name}`" for name in run.shown[exercise.index].missing)
    message = (
        f"Your answer needs {names or 'a package'}, which is not installed on the computer that "
        "marked it. Your instructor has been told."
    )
    return Outcome(0.0, "crashed", message, "Needs a package that is not installed here.")


def _objection(run: Run, exercise: Exercise) -> Outcome | None:
    """What `lv.check` had to say, unless it never saw the answer because its cell failed."""
    verdicts = run.shown[exercise.index].verdicts
    objection = next((verdict for verdict in verdicts if verdict.get("status") != "right"), None)
    if objection is None:
        return None
    status, mistake = "wrong", "A wrong result."
    if objection.get("status") == "crashed":
        status, mistake = "crashed", "The code stopped with an error."
    elif objection.get("status") == "not attempted":
        if _answers_error(run, exercise):
            return None
        status = "not attempted"
    message = shortened(objection.get("message", ""), 1000)
    return Outcome(0.0, status, message, shortened(objection.get("mistake") or mistake, 300))


def _error(run: Run, exercise: Exercise) -> Outcome | None:
    test = run.shown[exercise.index]
    error = test.error
    # An error in the answer's own cell explains why the test could not find the answer.
    if error.startswith("NameError") or not (error or test.verdicts):
        error = _answers_error(run, exercise) or error
    if not error:
        return None
    kind, quoted = error.partition(":")[0], error.replace("`", "'")
    if kind == "AssertionError":
        return Outcome(0.0, "wrong", f"A test failed with `{quoted}`.", "Fails a visible test.")
    return Outcome(0.0, "crashed", f"Your code stopped with `{quoted}`.", f"Stops with `{kind}`.")


def _answers_error(run: Run, exercise: Exercise) -> str:
    """A line that was passed over is blamed only if it left something undefined."""
    undefined = run.shown[exercise.index].error.startswith("NameError")
    replies = [run.shown[piece] for piece in _answer_cells(run, exercise)]
    errors = [reply.error for reply in replies]
    errors += [reply.first_error for reply in replies if undefined]
    return next(filter(None, errors), "")


def _answer_cells(run: Run, exercise: Exercise) -> list[Piece]:
    return [piece for piece in run.plan.pieces_of(exercise) if piece in run.plan.essential]
