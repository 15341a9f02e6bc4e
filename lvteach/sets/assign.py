"""`lvlib assign`: write the students' version of a notebook in nbgrader's format."""

from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from lvteach.files import parse_notebook, write_whole
from lvteach.sets.blanking import blanked, fingerprint, read_solution


def assign(source: Path, out: Path) -> Path:
    """Write the students' version of `source` into the folder `out`, and return its path."""
    target = out / source.name
    if target.exists() and target.samefile(source):
        raise ValueError(f"That would overwrite {source} itself. Choose another --out folder.")
    _, blank = read_solution(source)
    if target.exists() and not _unedited(target, blank):
        raise ValueError(
            f"{target} has been edited, so it was left alone. "
            "Move or delete it, or choose another --out folder."
        )
    write_whole(target, nbformat.writes(nbformat.from_dict(blank)) + "\n")
    return target


def student_version(notebook: NotebookNode) -> NotebookNode:
    return nbformat.from_dict(blanked(notebook))


def _unedited(path: Path, blank: dict[str, Any]) -> bool:
    try:
        present = parse_notebook(path.read_bytes())
    except ValueError:
        return False
    stamp = {"fingerprint": fingerprint(present["cells"])}
    return stamp in (present["metadata"].get("lvlib"), blank["metadata"]["lvlib"])
