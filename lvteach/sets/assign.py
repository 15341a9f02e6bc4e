"""`lvlib assign`: the students' version of a notebook in nbgrader's format."""

import ast
import copy
import hashlib
import json
import math
import re
from collections.abc import Iterable, Mapping
from itertools import takewhile
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
from nbformat import NotebookNode

from lvteach.files import parse_notebook, write_whole
from lvteach.sets import regions
from lvteach.sets.regions import HIDDEN_TESTS, SOLUTION, Line

CODE_PROMPT = "# YOUR CODE HERE"
TEXT_PROMPT = "*Double-click this cell, and write your answer in place of this line.*"

# Only metadata that is known to be harmless is handed out: any other could quote a solution.
CELL_METADATA = ("tags", "editable", "deletable", "slideshow", "format", "raw_mimetype")
NBGRADER_METADATA = ("schema_version", "grade", "solution", "locked", "task", "grade_id", "points")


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
    write_whole(target, nbformat.writes(blank) + "\n")
    return target


def read_solution(path: Path) -> tuple[NotebookNode, NotebookNode]:
    """The instructor's notebook, and the students' version of it."""
    try:
        notebook = nbformat.from_dict(parse_notebook(path.read_bytes()))
        if notebook.metadata.get("lvlib") == {"fingerprint": _fingerprint(notebook.cells)}:
            raise ValueError("this is a students' version. Give the copy that has the solutions.")
        return notebook, student_version(notebook)
    except ValueError as error:
        raise ValueError(f"{path}: {str(error).rstrip('.')}.") from None


def student_version(notebook: NotebookNode) -> NotebookNode:
    """A new notebook with no solution, hidden test, mark scheme or output."""
    cells: list[dict[str, Any]] = []
    names: set[str] = set()
    for number, cell in enumerate(notebook.cells, start=1):
        role = cell.metadata.get("nbgrader", {})
        try:
            _check_role(role, names)
            blank = _student_cell(cell, role)
        except ValueError as error:
            name = role.get("grade_id") or cell.source.strip().split("\n")[0][:40]
            raise ValueError(f"cell {number} ({name}): {error}") from None
        taken = {earlier["id"] for earlier in cells}
        choices = (cell.get("id"), role.get("grade_id"), f"cell-{number}", f"cell-{number}-new")
        usable = (str(c) for c in choices if c and re.fullmatch(r"[\w-]{1,64}", str(c), re.ASCII))
        cells.append({**blank, "id": next(choice for choice in usable if choice not in taken)})
    metadata = {
        "language_info": {"name": notebook.metadata.get("language_info", {}).get("name", "python")},
        "lvlib": {"fingerprint": _fingerprint(cells)},
    }
    if "kernelspec" in notebook.metadata:
        metadata["kernelspec"] = _only(
            notebook.metadata.kernelspec, ("name", "display_name", "language")
        )
    return nbformat.from_dict(
        {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells}
    )


def _check_role(role: Mapping[str, Any], names: set[str]) -> None:
    if not any(role.get(key) for key in ("grade", "solution", "task")):
        return
    name, points = role.get("grade_id"), role.get("points")
    if not name or not isinstance(name, str):
        raise ValueError("It needs a grade_id in its nbgrader metadata.")
    if name in names:
        raise ValueError("An earlier cell has the same grade_id. Give each its own.")
    names.add(name)
    counted = isinstance(points, int | float) and 0 <= points < math.inf
    if (role.get("grade") or role.get("task")) and not counted:
        raise ValueError("It needs a number of points, zero or more, in its nbgrader metadata.")


def _student_cell(cell: NotebookNode, role: Mapping[str, Any]) -> dict[str, Any]:
    code = cell.cell_type == "code"
    lines = regions.split(cell.source, code=code)
    outermost = {line.inside[0] for line in lines if line.inside}
    if SOLUTION in outermost and not role.get("solution"):
        raise ValueError("It has a solution, but its nbgrader metadata does not make it an answer.")
    if HIDDEN_TESTS in outermost and not role.get("grade"):
        raise ValueError("It has hidden tests, but its nbgrader metadata does not make it a test.")
    if role.get("solution") and SOLUTION not in outermost:
        source = CODE_PROMPT if code else TEXT_PROMPT  # the whole cell is the solution
    else:
        source = _blank_code(lines) if code else _blank_text(lines)

    metadata = _only(cell.metadata, CELL_METADATA)
    if role:
        metadata["nbgrader"] = _only(role, NBGRADER_METADATA)
    if any(role.get(key) for key in ("grade", "solution", "locked")):
        metadata |= {"deletable": False, "editable": bool(role.get("solution"))}
    blank = {"cell_type": cell.cell_type, "source": source, "metadata": metadata}
    if code:
        return blank | {"outputs": [], "execution_count": None}
    shown = re.findall(r"""attachment:([^)"'>\n]+)""", unquote(source))
    attachments = _only(cell.get("attachments", {}), map(str.strip, shown))
    return blank | ({"attachments": attachments} if attachments else {})


def _blank_text(lines: list[Line]) -> str:
    kept = (line for line in lines if not line.inside or _opens_solution(line))
    return "\n".join(TEXT_PROMPT if line.inside else line.text for line in kept).rstrip()


def _blank_code(lines: list[Line]) -> str:
    # For the first line of each solution region, the lines of code in it.
    bodies = {
        index: [
            inner.text
            for inner in takewhile(lambda x: (x.marker, len(x.inside)) != ("END", 1), lines[index:])
            if inner.text.strip()[:1] not in ("", "#")
        ]
        for index, line in enumerate(lines)
        if _opens_solution(line)
    }
    kept: list[str] = []
    placeholders: set[int] = set()
    for index, line in enumerate(lines):
        if not line.inside:
            kept.append(line.text)
        # A region of nothing but comments explains the solution, and needs no prompt of its own.
        elif index in bodies and (bodies[index] or not any(bodies.values())):
            first = (bodies[index] or [line.text])[0]
            indent = first[: len(first) - len(first.lstrip())]
            kept.append(indent + CODE_PROMPT)
            if indent:
                placeholders.add(len(kept))
                kept.append(indent + "pass")
    source = "\n".join(kept)
    # Between brackets, `pass` would be a syntax error.
    bare = "\n".join(text for index, text in enumerate(kept) if index not in placeholders)
    return (bare if not _parses(source) and _parses(bare) else source).rstrip().lstrip("\n")


def _opens_solution(line: Line) -> bool:
    return line.marker == "BEGIN" and line.inside == (SOLUTION,)


def _parses(source: str) -> bool:
    try:
        ast.parse(source)
    except (SyntaxError, ValueError):
        return False
    return True


def _only(mapping: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    return {key: copy.deepcopy(mapping[key]) for key in keys if key in mapping}


def _fingerprint(cells: Iterable[Mapping[str, Any]]) -> str:
    """Running a notebook adds outputs, and perhaps an empty last cell. Neither changes this."""
    content = [(cell["cell_type"], cell["source"]) for cell in cells if cell["source"].strip()]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def _unedited(path: Path, blank: NotebookNode) -> bool:
    try:
        present = parse_notebook(path.read_bytes())
    except ValueError:
        return False
    stamp = {"fingerprint": _fingerprint(present["cells"])}
    return stamp in (present["metadata"].get("lvlib"), blank.metadata.lvlib)
