"""A made-up class for one of the course's own sets, from the sample answers in tests/answers/."""

import tomllib

from tests.lvteach.classroom import Handin
from tools.refresh import ROOT, read

SOLUTION = ROOT / "solutions" / "ps01_model.ipynb"
ANSWERS = tomllib.loads((ROOT / "tests/answers/ps01_model.toml").read_text(encoding="utf-8"))


def handin(*kinds, released=None):
    """For each exercise in turn, "right", "wrong" or "blank"."""
    work = Handin(read(SOLUTION), blank=True)
    if released:
        work.notebook = read(released)
        work.cells = work.notebook.cells
    for name, kind in zip(ANSWERS, kinds, strict=True):
        if kind != "blank":
            work.answer(name, ANSWERS[name][kind][0]["code"])
    return work
