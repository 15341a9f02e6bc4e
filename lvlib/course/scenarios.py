"""The course's worked examples and its real record, by name."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lvlib.counts import Counts
from lvlib.models import LotkaVolterra
from lvlib.numerics.inputs import Pair, unknown_name


@dataclass(frozen=True)
class Scenario:
    """A model with a start and an end time. The rates are invented, for teaching."""

    model: LotkaVolterra
    start: Pair
    t_end: float
    species: tuple[str, str] = ("prey", "predators")


def classic_model(a: float, b: float, c: float, d: float) -> LotkaVolterra:
    """The model with these rates, in the order that the lessons write them."""
    return LotkaVolterra(prey_birth=a, predation=b, predator_growth=c, predator_death=d)


SCENARIOS = {
    "course default": Scenario(LotkaVolterra(), (25, 5), 53),
    "deer and tigers": Scenario(LotkaVolterra(), (10, 5), 15, ("deer", "tigers")),
    "rabbits and foxes": Scenario(
        classic_model(0.15, 0.03, 0.01, 0.1), (50, 10), 360, ("rabbits", "foxes")
    ),
    "hundreds of animals": Scenario(classic_model(0.4, 0.001, 0.003, 0.6), (600, 500), 50),
}
DATA = Path(__file__).parent / "data"
DATASETS = {
    "hare and lynx": DATA / "hare_and_lynx.csv",
    "school influenza": DATA / "school_influenza.csv",
}


def scenario(name: str) -> Scenario:
    """One of "course default", "deer and tigers", "rabbits and foxes", "hundreds of animals"."""
    return SCENARIOS[_known("scenario", name, SCENARIOS)]


def dataset(name: str) -> Counts:
    """A real record. The first line of its file, in the folder `data`, says where it comes from.

    "hare and lynx" is in thousands, from 1900 to 1920. The lynx are pelts; the hares were pieced
    together by MacLulich (1937) from fur returns, literature and questionnaires.

    "school influenza" is the boys in bed on each day of an outbreak in 1978, as `.predator`.
    """
    path = DATASETS[_known("dataset", name, DATASETS)]
    _source, header, *rows = path.read_text(encoding="utf-8").splitlines()
    time_name, prey_name, predator_name = header.split(",")
    t, prey, predator = np.loadtxt(rows, delimiter=",", unpack=True)
    return Counts(t=t, prey=prey, predator=predator, columns=(time_name, prey_name, predator_name))


def _known(kind: str, name: str, names: Collection[str]) -> str:
    tidy = str(name).strip().lower().replace("_", " ")
    if tidy not in names:
        raise ValueError(unknown_name(kind, name, names))
    return tidy
