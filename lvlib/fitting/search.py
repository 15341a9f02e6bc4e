"""The model that lies nearest to a record of counts, with no first guess needed."""

import math

import numpy as np
from scipy.special import stdtrit

from lvlib.counts import Counts
from lvlib.fitting.first_guess import first_guesses
from lvlib.fitting.notes import explained, is_poor, notes_on_counts, notes_on_fit
from lvlib.fitting.residuals import Misfit, Trial
from lvlib.fitting.result import Fit
from lvlib.model_base import Model
from lvlib.models import Logistic, LotkaVolterra
from lvlib.numerics.inputs import Array, Pair

FEWEST_COUNTS = 5
MAX_ROWS = 10_000
NO_LIMIT = 1e12  # a capacity of this many times the usual count of prey stands for infinity

# The logarithm of each of these is a sum of the parts of a guess (see `misfit`), with these signs.
ESTIMATES = {
    "prey_birth": [1, 0, 0, 0, 0, 0],
    "predation": [1, 0, 0, 0, 0, -1],
    "predator_growth": [0, 1, 0, 0, -1, 0],
    "predator_death": [0, 1, 0, 0, 0, 0],
    "start_prey": [0, 0, 1, 0, 1, 0],
    "start_predator": [0, 0, 0, 1, 0, 1],
}


def fit(counts: Counts, *, model: type[Model] = LotkaVolterra) -> Fit:
    """Fit the four rates and the start to `counts`, by least squares on logarithms.

    With `model=lv.Logistic` the capacity is fitted too. Gaps and zeros are left out.
    """
    if model is not LotkaVolterra and model is not Logistic:
        raise TypeError(
            "fit takes model=lv.LotkaVolterra or model=lv.Logistic, with no brackets after the "
            f"name, but it was given {model!r}."
        )
    t, observed = _checked(counts)
    logs = np.log(np.where(observed > 0, observed, np.nan))
    span, usual = t[-1] - t[0], np.nanmean(logs, axis=1)
    record = Misfit((t - t[0]) / span, logs - usual[:, None])
    best = _search(record, model)

    values, intervals = _estimates(best, span, usual)
    start = values.pop("start_prey"), values.pop("start_predator")
    residuals = record.in_rows(best.residuals)
    unlimited = model is Logistic and not best.guess[6]
    notes = notes_on_fit(counts.columns, logs, residuals, intervals)
    if _better_swapped(record, model, best):
        notes.append(
            "The prey and predator columns may be swapped: the model fits much better with "
            f'"{counts.columns[2]}" being eaten by "{counts.columns[1]}".'
        )
    if unlimited:
        notes.append(
            "The best capacity is infinite: the classic model fits as well. "
            f"The fitted model holds {values['capacity']:.0e} in its place."
        )
    return Fit(
        model=model(**values),
        start=start,
        intervals=intervals,
        residuals=residuals,
        explained=explained(logs, residuals),
        poor=is_poor(logs, residuals),
        notes=(*notes, *notes_on_counts(counts.columns, observed)),
        counts=counts,
        unlimited=unlimited,
    )


def _search(record: Misfit, model: type[Model]) -> Trial:
    classic = record.best_from(first_guesses(record))
    if model is LotkaVolterra:
        return classic
    guesses = [np.append(classic.guess, 1e-4), *first_guesses(record, logistic=True)]
    crowded = record.best_from(guesses)
    # The search can only creep towards a crowding of exactly 0, which is the classic model.
    uncrowded = min(
        (record.trial(np.append(trial.guess[:6], 0), 1e-10) for trial in (classic, crowded)),
        key=lambda trial: trial.sum_of_squares,
    )
    helps = crowded.sum_of_squares < uncrowded.sum_of_squares * (1 - 1e-6) - 1e-12
    return crowded if helps else uncrowded


def _better_swapped(record: Misfit, model: type[Model], best: Trial) -> bool:
    """Predators follow their prey, so a record should go anticlockwise round the phase plane."""
    u, v = record.filled()
    if u[:-1] @ v[1:] > u[1:] @ v[:-1]:
        return False
    swapped = Misfit(record.t, record.logs[::-1])
    rival = _search(swapped, model)
    # With few counts, chance alone could halve the sum of squares.
    needed = max(2, math.exp(12 / (len(best.residuals) - len(best.guess))))
    return rival.sum_of_squares * needed < best.sum_of_squares - 1e-9 and not is_poor(
        swapped.logs, swapped.in_rows(rival.residuals)
    )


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
        factor = math.exp(margin) if margin < math.log(1e6) else math.inf
        intervals[name] = value / factor, value * factor
    if len(best.guess) > 6:
        # The interval is found for 1/K, which can reach 0 where K itself would be infinite.
        k, prey_level = float(best.guess[6]), math.exp(guess[4])
        margin = float(np.linalg.norm(reach[6] - k * reach[4]))
        values["capacity"] = prey_level / k if k else NO_LIMIT * math.exp(usual[0])
        high = prey_level / (k - margin) if k > margin else math.inf
        intervals["capacity"] = prey_level / (k + margin), high
    return values, dict(sorted(intervals.items(), key=lambda item: item[0].startswith("start")))


def _checked(counts: Counts) -> tuple[Array, Array]:
    """The times, and a row of counts for each species, if they can be fitted."""
    if not isinstance(counts, Counts):
        raise TypeError(
            'fit needs counts, such as lv.read_counts("my_file.csv") or '
            f"lv.Counts(t=..., prey=..., predator=...), not a {type(counts).__name__}."
        )
    t, observed = counts.t, np.array([counts.prey, counts.predator])
    if len(t) > MAX_ROWS:
        raise ValueError(f"fit takes at most {MAX_ROWS:,} rows, and this record has {len(t):,}.")
    for name, row in zip(counts.columns[1:], observed, strict=True):
        usable = row[row > 0]
        if len(usable) < FEWEST_COUNTS:
            raise ValueError(
                f"Too few points: fit needs at least {FEWEST_COUNTS} counts above zero for each "
                f"species, and {name} has {len(usable)}."
            )
        if usable.min() < 1e-50 or usable.max() > 1e50:
            raise ValueError(f"The counts of {name} must be 0, or between 1e-50 and 1e50.")
        if np.ptp(np.log(usable)) < 1e-9:
            raise ValueError(
                f"Every usable count of {name} is {usable[0]:g}. A population that never "
                "changes says nothing about how fast it can change, so the rates cannot be fitted."
            )
    return t, observed
