"""`lv.check_saved(path)`, with real kernels. Each is slow to start, so a run has many faults."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import lvlib as lv
from lvlib.course.cells import read_cells
from lvlib.course.saved import report, running
from tests.material import SOLUTIONS, label
from tools.refresh import ROOT, generated_from, read

OWLS = "def owl_meals(x, y, b):\n    return b * x * y, each(b, x)"


def write(path, cells):
    path.parent.mkdir(exist_ok=True)
    cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells), path)
    return path


def test_a_set_with_every_kind_of_accident(tmp_path, capsys):
    folder, precious = tmp_path / "exercises", tmp_path / "thesis.txt"
    cells = {cell.id: cell for cell in read(ROOT / "exercises/ps01_model.ipynb").cells}
    cells["ps01_owl_meals_answer"].source = f"from helper import each\n{OWLS}"
    cells["ps01_reeds_rhs_answer"].source = "def reeds_rhs(*given):\n    return deleted_helper()"
    cells["ps01_field_rates_answer"].source = "def field_rates(:"
    del cells["ps01_chain_rhs"]
    accidents = [
        "assert open('../thesis.txt').read() == 'three years'",
        "open('notes.txt', 'w').close(); open('../thesis.txt', 'w').close()",
        f"open({str(precious)!r}, 'w')",
        f"import os; os.remove({str(precious)!r})",
        f"import shutil; shutil.rmtree({str(folder)!r})",
        f"lock = {str(tmp_path / 'lock')!r}; open(lock, 'w').close(); os.remove(lock)",
        "name = input('<b>Who?')",
        "exit()",
    ]
    again = "lv.check_saved(); lv.check_saved('mine.ipynb'); lv.check('ps01_owl_meals', print)"
    path = write(folder / "mine.ipynb", [*accidents, *cells.values(), again])
    (tmp_path / "notebooks").mkdir()
    precious.write_text("three years", encoding="utf-8")
    (folder / "notes.txt").write_text("mine", encoding="utf-8")
    (folder / "helper.py").write_text("def each(b, x):\n    return b * x", encoding="utf-8")
    before = {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")}

    lv.check_saved(path.with_suffix(""))

    said = capsys.readouterr().out
    rows = {line.split()[0]: line for line in said.splitlines()}
    assert "1 of 6 done. This is `mine.ipynb` as it was saved" in said
    assert "Right" in rows["ps01_owl_meals"]
    assert "Not attempted" in rows["ps01_plot_catch"]
    assert "deleted_helper" in rows["ps01_reeds_rhs"]
    assert "NameError" in rows["ps01_field_rates"]
    assert "`def field_rates(:` stopped with `" in said
    assert "Not checked" in rows["ps01_chain_rhs"]
    assert "Still blank" in rows["ps01_written"]
    assert "waits for `input()`" in said and "`exit()` stopped" in said
    assert said.count("may not change your file") == 3
    assert "AssertionError" not in said and "notes.txt" not in said
    assert before == {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")}


def test_the_run_outlives_an_endless_loop_and_a_crash(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "CELL_SECONDS", 3)
    sources = ["import os; os._exit(1)", "kept = 1\nwhile True: print(kept)", "kept / 0"]
    cells = read_cells(write(tmp_path / "loops.ipynb", sources))
    crash, loop, last = (outcome.problem for outcome in running.run_afresh(cells, tmp_path))
    assert "crash" in crash and "still running after 3 seconds" in loop
    assert "ZeroDivisionError" in last


def test_functions_that_were_run_but_not_saved_are_named(tmp_path):
    cells = read_cells(write(tmp_path / "a.ipynb", ["def old():\n    pass", OWLS + "\n"]))
    run = ["def owl_meals():\n    pass", OWLS, "def old():\n    return 1", "def each(b, x): ..."]
    assert report.unsaved_functions(cells, run) == ["old", "each"]


@pytest.mark.parametrize(
    ("variable", "path"), [("LVLIB_UNATTENDED", None), ("NBGRADER_EXECUTION", "absent.ipynb")]
)
def test_it_does_nothing_for_a_program(variable, path, monkeypatch, capsys):
    monkeypatch.setenv(variable, "1")
    lv.check_saved(path)
    assert capsys.readouterr().out == ""


def test_a_path_that_is_no_notebook_is_named(tmp_path):
    (tmp_path / "half.ipynb").write_text('{"cells": [', encoding="utf-8")
    with pytest.raises(ValueError, match="half.ipynb is not a Jupyter notebook"):
        lv.check_saved(tmp_path / "half.ipynb")
    with pytest.raises(ValueError, match="Cannot open .*absent"):
        lv.check_saved(tmp_path / "absent.ipynb")
    with pytest.raises(TypeError, match="in quotes"):
        lv.check_saved(lv)


@pytest.mark.parametrize("solution", SOLUTIONS, ids=label)
def test_written_answers_are_blank_until_they_are_written(solution):
    for path, impossible in ((generated_from(solution), "written"), (solution, "blank")):
        cells = read_cells(path)
        rows = report.rows(cells, [running.Outcome() for _ in cells])
        assert rows and impossible not in [row.status for row in rows]
