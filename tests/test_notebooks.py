"""What every committed notebook must be like."""

import re
from urllib.parse import unquote

import nbformat
import pytest

from lvteach.sets.assign import student_version
from tests.material import LESSONS, NOTEBOOKS, SOLUTIONS, label, names_used, text_of
from tools.refresh import ROOT, WIDGET_VIEW, generated_from, read


@pytest.mark.parametrize("path", NOTEBOOKS, ids=label)
def test_saved_outputs_read_well_without_a_kernel(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    assert "sys.path" not in text_of(path, "code")
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if path.parent.name != "exercises":
        assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        data = output.get("data", {})
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert WIDGET_VIEW not in data
        text = output.get("text", "") + data.get("text/plain", "")
        assert not re.search(r"(?<![\w.])/(root|home|work|tmp|Users)/|[A-Z]:\\| at 0x", text)


@pytest.mark.parametrize("solution", SOLUTIONS, ids=label)
def test_generated_notebook_is_not_stale(solution):
    def content(notebook):
        return [(cell.id, cell.cell_type, cell.source, cell.metadata) for cell in notebook.cells]

    committed, fresh = read(generated_from(solution)), student_version(read(solution))
    assert content(committed) == content(fresh), "run: python start.py refresh"


def test_every_problem_set_has_a_source():
    assert set((ROOT / "exercises").glob("*.ipynb")) <= set(map(generated_from, SOLUTIONS))


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_lesson_has_its_parts(path):
    prose = text_of(path, "markdown")
    assert prose.startswith(f"# {int(path.name[:2])}. ")
    assert "minutes" in read(path).cells[0].source and "## Summary" in prose
    assert len(set(names_used(path, "quiz"))) >= 5
    assert "lv.explore" in text_of(path, "code")


DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("path", NOTEBOOKS + DOCS, ids=label)
def test_links_lead_somewhere(path):
    prose = path.read_text(encoding="utf-8") if path in DOCS else text_of(path, "markdown")
    prose = re.sub(r"```.*?```|`[^`]*`|\$[^$]*\$", "", prose, flags=re.DOTALL)
    for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
        target = (path.parent / unquote(link)).resolve()
        assert target.exists(), link
        if path not in DOCS and path.parent.name != "solutions":
            assert target.parent.name in ("notebooks", "exercises"), "an installed course lacks it"
