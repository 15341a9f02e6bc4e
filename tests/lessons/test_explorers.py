"""nbval moves no slider, so this does."""

import re

import pytest
from nbformat.v4 import new_code_cell

from tests.material import LESSONS, SOLUTIONS, label, text_of
from tools.refresh import ROOT, read, run


def explorers_in(path):
    return len(re.findall(r"lv\.explore(?:_plot)?\(", text_of(path, "code")))


@pytest.mark.parametrize("path", [p for p in LESSONS + SOLUTIONS if explorers_in(p)], ids=label)
def test_every_explorer_survives_its_extremes(path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = read(path)
    notebook.cells.append(new_code_cell("from tests.driving import drive_all\ndrive_all()"))
    driven = int(run(notebook).cells[-1].outputs[0].text)
    assert driven >= explorers_in(path)
