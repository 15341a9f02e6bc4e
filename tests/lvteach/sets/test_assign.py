import copy
import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from lvteach.sets.assign import assign, student_version
from lvteach.sets.blanking import TEXT_PROMPT
from tests.lvteach.classroom import SECRETS, role, solution


def blank_of(source, metadata=None):
    cell = new_code_cell(source, metadata=metadata or role("q", solution=True))
    return student_version(new_notebook(cells=[cell])).cells[0].source


def test_nothing_hidden_survives_in_cells_or_metadata():
    notebook = solution(written=True)
    notebook.metadata.update(widgets={"state": "SECRET"}, language_info={"name": "python"})
    for cell in notebook.cells:
        cell.metadata["editor"] = {"last_run": "SECRET"}
        cell.metadata.get("nbgrader", {}).update(checksum="SECRET")
        if cell.cell_type == "code":
            cell.outputs = [new_output("stream", text="SECRET")]
    notebook.cells[0].source += "\n![map](attachment:a%20map.png)"
    notebook.cells[-1].source += "\n![answer](attachment:answer.png)"
    for cell in (notebook.cells[0], notebook.cells[-1]):
        cell.attachments = {
            "a map.png": {"image/png": "MAP"},
            "answer.png": {"image/png": "SECRET"},
        }
    before = copy.deepcopy(notebook)

    blank = student_version(notebook)

    assert not [secret for secret in SECRETS if secret in json.dumps(blank.cells)]
    assert set(blank.metadata) == {"kernelspec", "language_info", "lvlib"}
    assert list(blank.cells[0].attachments) == ["a map.png"]
    assert blank.cells[-1].source == TEXT_PROMPT
    assert [cell.id for cell in blank.cells] == [cell.id for cell in notebook.cells]
    assert notebook == before and blank == student_version(notebook)
    nbformat.validate(blank)


@pytest.mark.parametrize(
    "source, blank",
    [
        ("x = 1", "# YOUR CODE HERE"),
        ("a = 1\n### BEGIN SOLUTION\nx = 1\n### END SOLUTION", "a = 1\n# YOUR CODE HERE"),
        (
            "def f():\n### BEGIN SOLUTION\n  return 1\n### END SOLUTION\n"
            "# BEGIN SOLUTION\n# why\n# END SOLUTION",
            "def f():\n  # YOUR CODE HERE\n  pass",
        ),
        ("x = [\n  # BEGIN SOLUTION\n  1,\n  # END SOLUTION\n]", "x = [\n  # YOUR CODE HERE\n]"),
    ],
)
def test_blanks_are_valid_python(source, blank):
    assert blank_of(source) == blank
    compile(blank, "blank", "exec")


@pytest.mark.parametrize(
    "begin, end",
    [
        ("BEGIN HIDDEN TEST", "END HIDDEN TESTS"),
        ("BEGIN HIDDEN TEST", "END HIDDEN TEST"),
        ("begin hidden tests", "end hidden tests"),
        ("BEGIN_HIDDEN_TESTS", "END_HIDDEN_TESTS"),
        ("BEGIN  HIDDEN TESTS", "END  HIDDEN TESTS"),
        ("BEGIN HIDDEN", "END HIDDEN"),
        ("HIDDEN TESTS BEGIN", "HIDDEN TESTS END"),
        ("BEGIN SOLUTOIN", "END SOLUTOIN"),
        ("START SOLUTION", "STOP SOLUTION"),
        ("BEGIN MARKING SCHEME", "END MARKING SCHEME"),
        ("BEGIN HIDDEN TESTS", ""),
        ("", "END HIDDEN TESTS"),
        ("BEGIN HIDDEN TESTS", "BEGIN HIDDEN TESTS"),
        ("BEGIN HIDDEN TESTS", "END SOLUTION"),
        ("BEGIN SOLUTION", "END SOLUTION"),  # in a cell that is not an answer
        ("AUTOTEST f(1)", ""),
    ],
)
def test_a_bad_marker_is_refused_with_its_cell_named(begin, end):
    with pytest.raises(ValueError, match=r"cell 1 \(q7\)"):
        blank_of(f"### {begin}\nassert f(1)\n### {end}", role("q7", grade=True, points=1))


def test_ordinary_words_are_not_markers():
    code = "end_solution = solution[end]  # the solution\n# hidden tests follow\n# and solution"
    notebook = new_notebook(cells=[new_code_cell(code), new_markdown_cell("## Solution\nThe end")])
    assert [c.source for c in student_version(notebook).cells] == [c.source for c in notebook.cells]


@pytest.mark.parametrize("change", [{"grade_id": "double"}, {"grade_id": ""}, {"points": None}])
def test_bad_metadata_is_refused(change):
    notebook = solution()
    notebook.cells[-1].metadata.nbgrader.update(change)
    with pytest.raises(ValueError, match="cell 17"):
        student_version(notebook)


def test_a_notebook_without_ids_gets_the_same_ones_each_time():
    notebook = solution()
    for cell in notebook.cells:
        del cell["id"]
    ids = [cell.id for cell in student_version(notebook).cells]
    assert ids[:4] == ["cell-1", "setup", "cell-3", "double_answer"] and len(set(ids)) == 17


def test_a_copy_is_replaced_until_it_is_edited(tmp_path):
    source, out = tmp_path / "ps1.ipynb", tmp_path / "out"
    nbformat.write(solution(), source)
    handed_out = nbformat.read(target := assign(source, out), 4)
    handed_out.cells[1].outputs = [new_output("stream", text="it was run")]
    handed_out.cells.append(new_code_cell())
    nbformat.write(handed_out, target)

    nbformat.write(solution(written=True), source)
    edited = nbformat.read(assign(source, out), 4)
    assert edited.cells[-1].source == TEXT_PROMPT

    edited.cells[-1].source = "My answer"
    for content in (nbformat.writes(edited), "not a notebook"):
        target.write_text(content, encoding="utf-8")
        with pytest.raises(ValueError, match="left alone"):
            assign(source, out)
        assert target.read_text(encoding="utf-8") == content


def test_the_source_is_never_overwritten_or_mistaken(tmp_path):
    nbformat.write(solution(), source := tmp_path / "ps1.ipynb")
    with pytest.raises(ValueError, match="itself"):
        assign(source, tmp_path)
    with pytest.raises(ValueError, match="students' version"):
        assign(assign(source, tmp_path / "out"), tmp_path)
    assert nbformat.read(source, 4) == solution()
