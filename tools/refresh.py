"""Re-run notebooks and save them clean, and regenerate the students' versions of the solutions.

python start.py refresh [NOTEBOOK ...]
"""

import os
import re
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from lvlib.widgets.page import WIDGET_VIEW
from lvteach.sets.assign import student_version

ROOT = Path(__file__).resolve().parents[1]
FOR_A_SAVED_WIDGET = re.compile(r'<(style|p) class="lv-still"[^<]*</\1>')


def generated_from(solution: Path) -> Path:
    """Where a solution's student version belongs: a lesson's name starts with its number."""
    return ROOT / ("notebooks" if solution.name[0].isdigit() else "exercises") / solution.name


def read(path: Path) -> NotebookNode:
    return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)


def write(notebook: NotebookNode, path: Path) -> None:
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def run(notebook: NotebookNode) -> NotebookNode:
    """Run every cell in a scratch folder, and keep only what reads well without a kernel."""
    environment = os.environ | {"LVLIB_UNATTENDED": "1"}  # this run is nobody's progress
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        NotebookClient(
            notebook,
            timeout=600,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            resources={"metadata": {"path": folder}},
        ).execute(env=environment)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            _keep_still_forms(cell)
            for output in cell.outputs:
                if output.get("name") == "stderr":
                    raise RuntimeError(f"This cell gave a warning:\n{cell.source}\n\n{output.text}")
    return notebook


def _keep_still_forms(cell: NotebookNode) -> None:
    """Drop the pointers to live widgets, and what a still form says and does about them."""
    for output in cell.outputs:
        forms = output.get("data", {})
        forms.pop(WIDGET_VIEW, None)
        if "text/html" in forms:
            forms["text/html"] = FOR_A_SAVED_WIDGET.sub("", forms["text/html"])
    cell.outputs = [output for output in cell.outputs if output.get("data") != {}]


def refresh(path: Path) -> None:
    began = time.monotonic()
    write(run(read(path)), path)
    print(f"{path.parent.name}/{path.name}: {time.monotonic() - began:.0f} s")
    if path.parent.name == "solutions":
        target, blank = generated_from(path), student_version(read(path))
        write(run(blank) if target.parent.name == "notebooks" else blank, target)


def main(names: list[str]) -> None:
    os.environ["TQDM_DISABLE"] = "1"  # no progress bar in a saved output
    solutions = sorted((ROOT / "solutions").glob("*.ipynb"))
    lessons = set((ROOT / "notebooks").glob("*.ipynb")) - set(map(generated_from, solutions))
    for path in [Path(name).resolve() for name in names] or sorted(lessons) + solutions:
        refresh(path)


if __name__ == "__main__":
    main(sys.argv[1:])
