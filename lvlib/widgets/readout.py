"""The sentences under an explorer's picture, which are also all that a screen reader has."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lvlib.counts import Counts
from lvlib.models import LotkaVolterra
from lvlib.numerics.equilibria import Equilibria
from lvlib.numerics.inputs import Array
from lvlib.simulate import Run, simulate
from lvlib.widgets.ranges import has_four_rates


class Pin(NamedTuple):
    """A run that is kept in view."""

    run: Run
    settings: dict[str, float]  # by the words beside each slider


@dataclass(frozen=True)
class Narrator:
    """Puts a run into words, with the explorer's names for the species and for time."""

    species: tuple[str, str]
    time_unit: str | None

    def pair(self, prey: float, predator: float) -> str:
        return f"{rounded(prey)} {self.species[0]} and {rounded(predator)} {self.species[1]}"

    def equilibria(self, run: Run, points: Equilibria) -> str:
        if run.model.depends_on_time:
            return (
                "This model changes with time, so no equilibrium is marked, "
                "and the nullclines are those at its start."
            )
        listed = "; ".join(f"{self.pair(p.prey, p.predator)} ({p.kind})" for p in points)
        heading = "Equilibria" if len(points) > 1 else "Equilibrium"
        sentences = [f"{heading}: {listed}."] if points else []
        if points.lines:
            sentences.append("Every point on the grey band is an equilibrium.")
        return " ".join(sentences or points.notes) or self._no_equilibrium(run)

    def cycle(self, run: Run) -> str:
        unit = f" {self.time_unit}" if self.time_unit else ""
        if run.prey_extinct_at is not None:
            return f"The {self.species[0]} are gone at time {rounded(run.prey_extinct_at)}{unit}."
        model, start = run.model, (run.prey[0], run.predator[0])
        if type(model) is LotkaVolterra and all(model.rates) and all(start):
            if np.ptp(run.prey) < 1e-9 * start[0] and np.ptp(run.predator) < 1e-9 * start[1]:
                return "Nothing changes, so there is no period."
            period, shortest = model.period(start), model.linear_period
            return f"Period: {period:.4g}{unit} (very small cycles: {shortest:.4g})."
        peaks = peak_times(run)
        if len(peaks) >= 2:
            gap = rounded(peaks[-1] - peaks[-2], 2)
            return f"Period, from the last two peaks: about {gap}{unit}."
        if has_four_rates(model):
            return "No full cycle in this time."
        prey, predator = (level(z[-1], z) for z in (run.prey, run.predator))
        return f"At the end: {prey} {self.species[0]} and {predator} {self.species[1]}."

    def ranges(self, run: Run) -> str:
        def lowest(z: Array) -> str:
            # How low a cycle dips is worth knowing. How far a loser has faded is not.
            return level(z.min(), z) if z.min() == z[-1] else rounded(z.min())

        prey, predator = (
            f"{name} from {lowest(z)} to {rounded(z.max())}"
            for name, z in zip(self.species, (run.prey, run.predator), strict=True)
        )
        return f"Range: {prey}, {predator}."

    def pins(self, pins: dict[int, Pin], now: dict[str, float]) -> list[str]:
        """A line for each pin, with the settings that tell the runs apart."""
        varied = [
            name for name in now if any(pin.settings[name] != now[name] for pin in pins.values())
        ]
        lines = []
        for number, (run, settings) in pins.items():
            label = ", ".join(f"{name} = {settings[name]:.6g}" for name in varied)
            peaks = self.pair(run.prey.max(), run.predator.max())
            lines.append(f"Pin {number}: {label or 'the settings now'}. At most {peaks}.")
        return lines

    def _no_equilibrium(self, run: Run) -> str:
        if has_four_rates(run.model):
            return "There is no equilibrium with both species alive."
        return f"No equilibrium with both {self.species[0]} and {self.species[1]} was found."


def misfit(run: Run, data: Counts) -> str:
    fitted = simulate(run.model, (run.prey[0], run.predator[0]), t=data.t - data.t[0])
    seen, expected = np.r_[data.prey, data.predator], np.r_[fitted.prey, fitted.predator]
    usable = seen > 0
    if not expected[usable].all():
        return "This run has none of a species at a time when some were counted, so it cannot fit."
    total = np.sum((np.log(seen[usable]) - np.log(expected[usable])) ** 2)
    return f"Sum of squared residuals on logs: {total:.2f} (smaller is better)."


def peak_times(run: Run) -> Array:
    """When the prey peak."""
    before, here, after = run.prey[:-2], run.prey[1:-1], run.prey[2:]
    peaks = 1 + np.flatnonzero((here > before) & (here >= after))
    troughs = np.minimum.reduceat(run.prey, [0, *peaks])[:-1]  # the lowest point before each
    # A peak must stand clear of the solver's error, or a flat line would seem to have a period.
    return run.t[peaks[run.prey[peaks] > troughs * (1 + 1e-5)]]


def level(value: float, population: Array) -> str:
    return "almost 0" if 0 < value < min(1e-4, 1e-5 * population.max()) else rounded(value)


def rounded(value: float, figures: int = 3) -> str:
    """To a few significant figures, without a power of ten for everyday sizes."""
    return f"{value:,.0f}" if 10 ** (figures - 1) <= value < 1e7 else f"{value:.{figures}g}"
