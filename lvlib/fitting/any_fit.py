"""Fitting any model: search from several guesses, finish the best, and say how far to trust it."""

import functools

import numpy as np

from lvlib.fitting import notes
from lvlib.fitting.any_guesses import first_guess, guesses, shrink_units
from lvlib.fitting.any_misfit import FINE, Misfit, Problem
from lvlib.fitting.downhill import HOPELESS, in_rows
from lvlib.fitting.intervals import Spread
from lvlib.fitting.result import Fit, label
from lvlib.numerics.any_solver import Effort
from lvlib.numerics.inputs import Array
from lvlib.numerics.progress import work_bar

WORK = 1_200_000  # evaluations of the model, after which no further guess is tried

Values = dict[str, float]  # of the unknowns, by name


def fit_any(problem: Problem) -> Fit:
    """The fit that begins from the values in `problem.model`."""
    with work_bar("Fitting", usual=WORK / 2) as report, np.errstate(all="ignore"):
        misfit = Misfit(problem, report)
        _require_enough(misfit)
        best, *rivals = _search(misfit, first_guess(misfit))
        guess, residuals = _finish(misfit, misfit.guess_from(best))
        spread = Spread(misfit, guess, residuals)
        cautions = _cautions(misfit, spread, rivals)

    model, start = misfit.model_and_start(guess)
    rows = in_rows(residuals, misfit.observed)
    columns = notes.names_in(problem.counts, model)
    return Fit(
        model=model,
        start=start,
        start_time=problem.start_time,
        intervals=spread.intervals(),
        residuals=rows if problem.scale == "log" else rows * misfit.largest,
        scale=problem.scale,
        explained=notes.explained(misfit.observed, rows),
        poor=notes.is_poor(misfit.observed, rows),
        settled=spread.is_settled(),
        notes=(
            *notes.on_residuals(columns, misfit.observed, rows),
            *notes.on_noise(columns, rows, problem.scale),
            *cautions,
            *notes.on_counts(columns, misfit.counts, problem.scale),
        ),
        counts=problem.counts,
    )


def _require_enough(misfit: Misfit) -> None:
    usable, unknowns = misfit.used.sum(), len(misfit.names)
    if not unknowns:
        raise ValueError(
            "Every parameter is fixed and the start is known, so nothing is left to fit."
        )
    if usable < unknowns + 2:
        kind = "counts above zero" if misfit.problem.scale == "log" else "counts"
        raise ValueError(
            f"Too few points: to fit {unknowns} values needs at least {unknowns + 2} {kind}, and "
            f"the record has {usable}. Hold some parameters with fixed=, or give a known start=."
        )


def _search(misfit: Misfit, first: Array) -> list[Values]:
    """Where the searches ended, the best first. They go on until enough of them agree."""
    ends: list[tuple[float, Array]] = []
    for guess in guesses(misfit, first):
        end = misfit.descend(misfit.residuals, guess, steps=30)
        ends.append((misfit.sum_of_squares(end), end))
        ends.sort(key=lambda pair: pair[0])
        least, best = ends[0]
        agreeing = sum(squares <= 1.01 * least + 1e-9 for squares, _ in ends)
        if agreeing >= _agreement_needed(misfit, best) or misfit.spent > WORK:
            break
    if least >= HOPELESS**2:
        _explain_failure(misfit, first)
    found = [misfit.values(end) for _, end in ends]
    if shrink_units(misfit, found[0]) > 100:  # that search was too coarse, so go on from its best
        return _search(misfit, misfit.guess_from(found[0])) + found
    return found


def _agreement_needed(misfit: Misfit, best: Array) -> int:
    """It takes more searches to convince when the best has the marks of a false minimum."""
    rows = in_rows(misfit.residuals(best), misfit.observed)
    if notes.is_poor(misfit.observed, rows):
        return 8
    return 5 if notes.has_pattern(rows) or misfit.changed_sign(best) else 2


def _explain_failure(misfit: Misfit, guess: Array) -> None:
    try:
        misfit.solve(guess)
        reason = "It is nowhere near the counts."
    except ValueError as error:
        reason = str(error)
    raise ValueError(
        f"The search could not get going from this model. {reason} "
        "Find a better first guess with lv.explore(model, start, data=counts)."
    )


def _finish(misfit: Misfit, guess: Array) -> tuple[Array, Array]:
    """The best guess made precise, and its residuals."""
    precisely = functools.partial(misfit.residuals, tolerance=FINE)
    guess = misfit.descend(precisely, guess, steps=25, gain=1e-8)
    guess[guess < misfit.lowest + 1e-6] = 0  # the search can only creep towards a bound
    residuals = precisely(guess)
    if misfit.problem.model.depends_on_time:
        # The search took longer steps than `simulate` does, and may have passed over a brief event.
        quick, misfit.fewest_steps = misfit.fewest_steps, Effort().fewest_steps
        if np.allclose(precisely(guess), residuals, rtol=0, atol=1e-6):
            misfit.fewest_steps = quick
        else:
            guess = misfit.descend(precisely, guess, steps=15, gain=1e-7)
            residuals = precisely(guess)
    if (residuals == HOPELESS).all():
        _explain_failure(misfit, guess)
    return guess, residuals


def _cautions(misfit: Misfit, spread: Spread, rivals: list[Values]) -> list[str]:
    """What the search, and the shape of the valley that it ended in, give cause to say."""
    problem, said = misfit.problem, []
    labels = [label(name, problem.model) for name in misfit.names]
    if not spread.is_settled():
        said.append(
            "The search did not settle, so these may not be the best values. "
            "Fit again from result.model, or from a better first guess."
        )
    tangled = spread.tangled()
    if tangled:
        said.append(
            f"The record cannot tell {notes.listed(labels[i] for i in tangled)} apart: a change "
            "in one can be made up for by the rest. Give any that you know with fixed= or start=."
        )
    idle = np.flatnonzero(spread.effects == 0).tolist()
    if idle:
        said.append(
            f"A small change in {notes.listed((labels[i] for i in idle), 'or')} makes no "
            "difference to the fit, so the estimate means little. It may be too large or too small "
            "to matter, or the model may not use it at these times and populations."
        )
    said += notes.on_vague([labels[i] for i in spread.vague() if i not in tangled + idle])

    as_good = spread.residuals @ spread.residuals + spread.reach**2
    for rival in rivals:
        guess = misfit.guess_from(rival)
        far = np.flatnonzero(np.abs(guess - spread.best) > 2 * spread.margins + 0.1)
        if len(far) and not tangled and misfit.sum_of_squares(guess) < as_good:
            value = rival[misfit.names[far[0]]]
            said.append(
                f"Other values, with {labels[far[0]]} = {value:.3g}, fit about as well. "
                "The intervals do not allow for them."
            )
            break

    if turned := misfit.changed_sign(spread.best):
        said.append(
            f"The fit changed the sign of {notes.listed(turned)}. Check that this makes sense."
        )
    if problem.start_time and problem.model.depends_on_time:
        said.append(
            f"The model's t is 0 at the start, which is {problem.start_time:.10g} in the record. "
            f"Where your equations mean a time in the record, use t + {problem.start_time:.10g}."
        )
    return said
