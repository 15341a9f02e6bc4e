"""What the primer and its questions say that Python does, tried in Python."""

import re

import numpy as np
import pytest

from tests.attempting import solution_cells
from tests.material import text_of
from tools.refresh import ROOT, read

PRIMER = ROOT / "solutions" / "00_python.ipynb"


def after_the_loop(first, n, **_):
    hares = first
    for year in range(int(n)):
        hares += year
    return hares


NUMERIC_KEYS = {
    "python_power_and_division": lambda hares, n, **_: hares * n * n / 2,
    "python_loop_total": after_the_loop,
}


@pytest.mark.parametrize(
    ("exercise", "example", "wanted"),
    [
        ("percent_change", "percent_change(40, 50), percent_change(50, 40)", (25, -20)),
        ("hares_after", "hares_after(40, 1.5, 10, 1), hares_after(40, 1.5, 10, 2)", (50, 65)),
        ("peak_year", "peak_year(range(2020, 2026), np.array([30, 48, 72, 36, 18, 12]))", 2022),
    ],
)
def test_examples_in_the_tasks(exercise, example, wanted):
    names = {"np": np}
    exec(solution_cells(PRIMER)[f"ex00_{exercise}_answer"].source, names)
    assert eval(example, names) == wanted


def test_the_error_made_on_purpose_and_its_repair():
    (cell,) = (cell.source for cell in read(PRIMER).cells if "def last_count" in cell.source)
    broken, names = cell.replace("# last_count", "last = last_count"), {}
    with pytest.raises(IndexError, match=r"^list index out of range$"):
        exec(broken, names)
    exec(broken.replace("len(counts)", "-1"), names)
    assert names["last"] == 72


def test_links_to_the_primer_name_its_headings():
    headings = re.findall(r"^## (.*)", text_of(PRIMER, "markdown"), re.MULTILINE)
    anchors = re.findall(r"\]\(#([^)]+)\)", text_of(PRIMER, "markdown"))
    for path in (ROOT / "exercises").glob("*.ipynb"):
        anchors += re.findall(r"00_python\.ipynb#([^)]+)\)", text_of(path, "markdown"))
    assert anchors and set(anchors) <= {heading.replace(" ", "-") for heading in headings}
