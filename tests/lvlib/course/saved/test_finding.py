"""Which file is the running notebook? tests/browser/test_memory.py renames a real one."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from lvlib.course import kernel
from lvlib.course.saved.finding import this_notebook

RUN = ["", "import lvlib as lv", "answer = 42", "lv.check_saved()"]
BLANK, BEGUN, FINISHED = (None, None), (1, None), (1, 2)


@pytest.fixture
def find(tmp_path, monkeypatch):
    """The kernel began in a.ipynb. A file is its cells' numbers, or None if unrelated."""
    monkeypatch.setenv("JPY_SESSION_NAME", str(tmp_path / "a.ipynb"))
    monkeypatch.setattr(kernel, "cells_run", lambda: RUN)
    monkeypatch.setattr(kernel, "running_id", lambda: "last")

    def among(files):
        (tmp_path / "damaged.ipynb").write_bytes(b"\xff")
        for name, counts in files.items():
            pairs = zip(RUN[1:3], counts or FINISHED, strict=True)
            cells = [new_code_cell(source, execution_count=count) for source, count in pairs]
            cells.append(new_code_cell(RUN[3], id="last" if counts else "other"))
            nbformat.write(new_notebook(cells=cells), tmp_path / f"{name}.ipynb")
        return this_notebook().stem

    return among


@pytest.mark.parametrize(
    ("files", "found"),
    [
        pytest.param({"a": BLANK, "copy": BLANK, "other": None}, "a", id="not renamed"),
        pytest.param({"a": None}, "a", id="the cell is not saved yet"),
        pytest.param({"b": BLANK, "other": None}, "b", id="renamed"),
        pytest.param({"a": None, "b": BLANK}, "b", id="another notebook took its name"),
        pytest.param({"b": FINISHED, "backup": BEGUN}, "b", id="renamed beside a backup"),
    ],
)
def test_the_evidence_points_to_one_file(find, files, found):
    assert find(files) == found


@pytest.mark.parametrize(
    ("files", "doubt"),
    [
        ({"other": None}, "which file"),
        ({"b": FINISHED, "c": FINISHED}, "`b.ipynb` or `c.ipynb`"),
        ({"a": BLANK, "b": FINISHED}, "`a.ipynb` or `b.ipynb`"),
    ],
)
def test_it_does_not_guess(find, files, doubt):
    with pytest.raises(LookupError, match=f"cannot tell.*{doubt}"):
        find(files)
