"""Predator-prey models, and the sliders, quizzes and checks of the course that teaches them."""

from lvlib.chance import gillespie
from lvlib.counts import Counts
from lvlib.course.scenarios import dataset, scenario
from lvlib.fitting.search import fit
from lvlib.model_base import Model
from lvlib.models import Harvested, Logistic, LotkaVolterra, RosenzweigMacArthur
from lvlib.own_model import model_from
from lvlib.plots import (
    plot_contours,
    plot_equilibria,
    plot_field,
    plot_nullclines,
    plot_phase,
    plot_time_series,
)
from lvlib.reading import read_counts
from lvlib.simulate import simulate
from lvlib.widgets.explorer import explore
from lvlib.widgets.progress import progress
from lvlib.widgets.quiz import quiz
from lvlib.widgets.review import review
from lvlib.widgets.saved import check_saved
from lvlib.widgets.sliders import explore_plot
from lvlib.widgets.verdicts import check, hint

__all__ = [
    "Counts",
    "Harvested",
    "Logistic",
    "LotkaVolterra",
    "Model",
    "RosenzweigMacArthur",
    "check",
    "check_saved",
    "dataset",
    "explore",
    "explore_plot",
    "fit",
    "gillespie",
    "hint",
    "model_from",
    "plot_contours",
    "plot_equilibria",
    "plot_field",
    "plot_nullclines",
    "plot_phase",
    "plot_time_series",
    "progress",
    "quiz",
    "read_counts",
    "review",
    "scenario",
    "simulate",
]
