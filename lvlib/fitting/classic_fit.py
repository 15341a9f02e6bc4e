"""Fitting the classic model or the logistic one, with no first guess needed."""

import math

import numpy as np
from scipy.special import stdtrit

from lvlib.counts import Counts
from lvlib.fitting import notes
from lvlib.fitting.classic_guesses import first_guesses
from lvlib.fitting.classic_misfit import Record, Trial
from lvlib.fitting.downhill import in_rows
from lvlib.fitting.intervals import by_factor
from lvlib.fitting.result import STARTS, Fit
from lvlib.model_base import Model
from lvlib.models import Logistic, LotkaVolterra
from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.progress import work_bar

FEWEST_COUNTS = 5
NO_LIMIT = 1e12  # a capacity of this many times the usual count of prey stands for infinity

# The logarithm of each of these is a sum of the parts of a guess, with these signs.
ESTIMATES = {
    "prey_birth": [1, 0, 0, 0, 0, 0],
    "predation": [1, 0, 0, 0, 0, -1],
    "predator_growth": [0, 1, 0, 0, -1, 0],
    "predator_death": [0, 1, 0, 0, 0, 0],
    "start_prey": [0, 0, 1, 0, 1, 0],
    "start_predator": [0, 0, 0, 1, 0, 1],
}


def fit_classic(counts: Counts, model: type[Model]) -> Fit:
    """Fit the four rates, the start and any capacity. Gaps and zeros are left out."""
    t, observed = _checked(counts)
    logs = np.log(np.where(observed > 0, observed, np.nan))
    span, usual = t[-1] - t[0], np.nanmean(logs, axis=1)
    with work_bar("Fitting", usual=500_000) as report:
        record = Record((t - t[0]) / span, logs - usual[:, None], report)
        best = _search(record, model)
        seems_swapped = _better_swapped(record, model, best)

    values, intervals = _estimates(best, span, usual)
    start = values.pop("start_prey"), values.pop("start_predator")
    residuals = in_rows(best.residuals, logs)
    unlimited = model is Logistic and not best.guess[6]
    said = notes.on_residuals(counts.columns[1:], logs, residuals)
    said += notes.on_noise(counts.columns[1:], residuals, "log")
    vague = [name for name in ESTIMATES if intervals[name][1] > 10 * intervals[name][0]]
    said += notes.on_vague(vague)
    if seems_swapped:
        said.append(
            "The prey and predator columns may be swapped: the model fits much better with "
            f'"{counts.columns[2]}" being eaten by "{counts.columns[1]}".'
        )
    if unlimited:
        said.append(
            "The best capacity is infinite: the classic model fits as well. "
            f"The fitted model holds {values['capacity']:.0e} in its place."
        )
    return Fit(
        model=model(**values),
        start=start,
        start_time=float(t[0]),
        intervals=intervals,
        residuals=residuals,
        explained=notes.explained(logs, residuals),
        poor=notes.is_poor(logs, residuals),
        notes=(*said, *notes.on_counts(counts.columns[1:], observed, "log")),
        counts=counts,
        unlimited=unlimited,
    )


def _search(record: Record, model: type[Model]) -> Trial:
    classic = record.best_from(first_guesses(record))
    if model is LotkaVolterra:
        return classic
    guesses = [np.append(classic.guess, 1e-4), *first_guesses(record, logistic=True)]
    crowded = record.best_from(guesses)
    # The search can only creep towards a crowding of exactly 0, which is the classic model.
    without = [record.trial(np.append(trial.guess[:6], 0), 1e-10) for trial in (classic, crowded)]
    uncrowded = min(without, key=lambda trial: trial.sum_of_squares)
    helps = crowded.sum_of_squares < uncrowded.sum_of_squares * (1 - 1e-6) - 1e-12
    return crowded if helps else uncrowded


def _better_swapped(record: Record, model: type[Model], best: Trial) -> bool:
    """Predators follow their prey, so a record should go anticlockwise round the phase plane."""
    u, v = record.filled()
    if u[:-1] @ v[1:] > u[1:] @ v[:-1]:
        return False
    swapped = Record(record.t, record.logs[::-1], record.report)
    rival = _search(swapped, model)
    # With few counts, chance alone could halve the sum of squares.
    needed = max(2, math.exp(12 / (len(best.residuals) - len(best.guess))))
    is_better = rival.sum_of_squares * needed < best.sum_of_squares - 1e-9
    return is_better and not notes.is_poor(swapped.logs, in_rows(rival.residuals, swapped.logs))


def _estimates(best: Trial, span: float, usual: Array) -> tuple[dict[str, float], dict[str, Pair]]:
    """Each value in the record's own units, and its 95% interval.

    Near the best guess the residuals are taken to change linearly, as in ordinary regression.
    """
    spare = len(best.residuals) - len(best.guess)
    noise = max(math.sqrt(best.sum_of_squares / spare), 1e-9)  # no finer than the solver
    _, steepness, directions = np.linalg.svd(best.jacobian, full_matrices=False)
    reach = directions.T * (stdtrit(spare, 0.975) * noise / np.maximum(steepness, 1e-15))

    guess = best.guess[:6] + [-math.log(span), -math.log(span), 0, 0, *usual]
    values, intervals = {}, {}
    for name, signs in ESTIMATES.items():
        value = values[name] = math.exp(guess @ signs)
        margin = float(np.linalg.norm(signs @ reach[:6]))
        intervals[name] = by_factor(value, margin)
    if len(best.guess) > 6:
        # The interval is found for 1/K, which can reach 0 where K itself would be infinite.
        k, prey_level = float(best.guess[6]), math.exp(guess[4])
        margin = float(np.linalg.norm(reach[6] - k * reach[4]))
        values["capacity"] = prey_level / k if k else NO_LIMIT * math.exp(usual[0])
        high = prey_level / (k - margin) if k > margin else math.inf
        intervals["capacity"] = prey_level / (k + margin), high
    for name in STARTS:  # these come last, after any capacity
        intervals[name] = intervals.pop(name)
    return values, intervals


def _checked(counts: Counts) -> tuple[Array, Array]:
    """The times, and a row of counts for each species, if they can be fitted."""
    t, observed = counts.t, np.array([counts.prey, counts.predator])
    for name, row in zip(counts.columns[1:], observed, strict=True):
        usable = row[row > 0]
        if len(usable) < FEWEST_COUNTS:
            raise ValueError(
                f"Too few points: fit needs at least {FEWEST_COUNTS} counts above zero for each "
                f"species, and {name} has {len(usable)}. To fit one species alone, give a first "
                "guess, as in model=lv.LotkaVolterra(prey_birth=0.5)."
            )
        if np.ptp(np.log(usable)) < 1e-9:
            raise ValueError(
                f"Every usable count of {name} is {usable[0]:g}. A population that never "
                "changes says nothing about how fast it can change, so the rates cannot be fitted."
            )
    return t, observed
