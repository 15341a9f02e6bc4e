import json
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from lvlib.course.copying import copy_course
from lvlib.course.folders import COPIED
from tools.refresh import ROOT, read, write

LESSON, NEWER = "notebooks/01.ipynb", "notebooks/01 (newer).ipynb"


@pytest.fixture
def publish(tmp_path):
    """Publishes an edition of the course, and starts it in the student's folder."""

    def edition(title):
        (tmp_path / "source/notebooks").mkdir(parents=True, exist_ok=True)
        cells = [new_markdown_cell(title, id="title"), new_code_cell("1 + 1", id="sum")]
        write(new_notebook(cells=cells), tmp_path / "source" / LESSON)
        return copy_course(tmp_path / "source", tmp_path / "Zoë's course")

    return edition


@pytest.fixture
def mine(tmp_path, publish):
    assert publish("first") == []
    return tmp_path / "Zoë's course"


def run_and_save(path, change=lambda cells: None):
    notebook = read(path)
    notebook.metadata.language_info = {"name": "python", "version": "3.13.1"}
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.execution_count, cell.outputs = 7, [new_output("stream", text="2")]
        cell.metadata.scrolled = True
    notebook.cells.append(new_code_cell())  # Shift+Enter adds this, in the last cell
    change(notebook.cells)
    path.write_text(nbformat.writes(notebook), encoding="utf-8", newline="\r\n")
    return path.read_bytes()


def type_a_note(cells):
    cells[-1].source = "# my note"


def title(path):
    return read(path).cells[0].source


def test_a_lesson_that_was_only_run_keeps_its_outputs_until_it_is_corrected(mine, publish):
    saved = run_and_save(mine / LESSON)
    assert publish("first") == [] and (mine / LESSON).read_bytes() == saved
    for edition in ("second", "third"):
        assert publish(edition) == [] and title(mine / LESSON) == edition
        run_and_save(mine / LESSON)
    (mine / LESSON).unlink()
    assert publish("third") == [] and title(mine / LESSON) == "third"


@pytest.mark.parametrize(
    "change",
    [
        type_a_note,
        lambda cells: cells[1].update(source="1 + 1 "),
        lambda cells: cells.pop(0),
        lambda cells: cells.reverse(),
        lambda cells: cells[0].update(cell_type="raw"),
        lambda cells: cells[0].update(attachments={"sketch.png": {"image/png": "AAAA"}}),
    ],
)
def test_any_change_to_the_cells_is_kept_and_the_correction_put_beside_it(mine, publish, change):
    saved = run_and_save(mine / LESSON, change)
    assert publish("first") == [] and not (mine / NEWER).exists()
    for edition in ("second", "second", "third"):
        assert publish(edition) == [LESSON] and title(mine / NEWER) == edition
    assert (mine / LESSON).read_bytes() == saved


def test_the_copy_beside_it_is_the_students_too(mine, publish):
    run_and_save(mine / LESSON, type_a_note)
    publish("second")
    (mine / NEWER).unlink()
    assert publish("second") == [] and not (mine / NEWER).exists()
    publish("third")
    saved = run_and_save(mine / NEWER, type_a_note)
    assert publish("fourth") == [LESSON] and (mine / NEWER).read_bytes() == saved
    assert title(mine / "notebooks/01 (newer) (newer).ipynb") == "fourth"


@pytest.mark.parametrize("note", [b"", b"{", b"[1]", b"\xff", b'{"texts": 1, "%s": []}' % b"x"])
def test_damage_loses_no_work(mine, publish, note):
    (mine / LESSON).write_bytes(b'{"cells": ["half of my notes')
    (mine / COPIED).write_bytes(note)
    publish("second")
    assert (mine / LESSON).read_bytes() == b'{"cells": ["half of my notes'


def test_a_folder_made_by_the_release_gets_corrections(tmp_path):
    with zipfile.ZipFile(ROOT / "tests/released/stored/student_folder.zip") as archive:
        archive.extractall(tmp_path / "mine")
    begun, only_run = "exercises/ps01_model.ipynb", "exercises/ps02_equilibrium.ipynb"
    (tmp_path / "source/exercises").mkdir(parents=True)
    for name in (begun, only_run):
        write(new_notebook(cells=[new_markdown_cell("corrected")]), tmp_path / "source" / name)
    saved = run_and_save(tmp_path / "mine" / begun)
    run_and_save(tmp_path / "mine" / only_run)
    noted = json.loads((tmp_path / "mine" / COPIED).read_bytes())

    assert copy_course(tmp_path / "source", tmp_path / "mine") == [begun]
    assert title(tmp_path / "mine" / only_run) == "corrected"
    assert (tmp_path / "mine" / begun).read_bytes() == saved
    assert json.loads((tmp_path / "mine" / COPIED).read_bytes())[begun] == noted[begun]
