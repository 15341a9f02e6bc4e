"""Take the solutions, hidden tests, mark schemes and outputs out of a notebook.

Notebooks are plain dictionaries here: importing nbformat would add a second to every marking.
"""

import ast
import copy
import hashlib
import json
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lvteach.files import parse_notebook
from lvteach.sets import regions
from lvteach.sets.regions import HIDDEN_TESTS, SOLUTION, Line

CODE_PROMPT = "# YOUR CODE HERE"
TEXT_PROMPT = "*Double-click this cell, and write your answer in place of this line.*"

# Only metadata that is known to be harmless is handed out: any other could quote a solution.
CELL_METADATA = ("tags", "editable", "deletable", "slideshow", "format", "raw_mimetype")
NBGRADER_METADATA = ("schema_version", "grade", "solution", "locked", "task", "grade_id", "points")


def read_solution(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The instructor's notebook, and the students' version of it."""
    try:
        notebook = parse_notebook(path.read_bytes())
        if notebook["metadata"].get("lvlib") == {"fingerprint": fingerprint(notebook["cells"])}:
            raise ValueError("this is a students' version. Give the copy that has the solutions.")
        return notebook, blanked(notebook)
    except ValueError as error:
        raise ValueError(f"{path}: {str(error).rstrip('.')}.") from None


def blanked(notebook: Mapping[str, Any]) -> dict[str, Any]:
    """The students' version, as a new notebook."""
    cells: list[dict[str, Any]] = []
    names: set[str] = set()
    for number, cell in enumerate(notebook["cells"], start=1):
        role = cell["metadata"].get("nbgrader", {})
        try:
            _check_role(role, names)
            blank = _student_cell(cell, role)
        except ValueError as error:
            name = role.get("grade_id") or cell["source"].strip().split("\n")[0][:40]
            raise ValueError(f"cell {number} ({name}): {error}") from None
        choices = (cell.get("id"), role.get("grade_id"), f"cell-{number}", f"cell-{number}-new")
        cells.append({**blank, "id": _first_usable_id(choices, cells)})
    about = notebook["metadata"]
    metadata = {
        "language_info": {"name": about.get("language_info", {}).get("name", "python")},
        "lvlib": {"fingerprint": fingerprint(cells)},
    }
    if "kernelspec" in about:
        metadata["kernelspec"] = _only(about["kernelspec"], ("name", "display_name", "language"))
    return {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells}


def _first_usable_id(choices: Iterable[object], earlier: list[dict[str, Any]]) -> str:
    taken = {cell["id"] for cell in earlier}
    given = [str(choice) for choice in choices if choice]
    return next(c for c in given if re.fullmatch(r"[\w-]{1,64}", c, re.ASCII) and c not in taken)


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


def _student_cell(cell: Mapping[str, Any], role: Mapping[str, Any]) -> dict[str, Any]:
    code = cell["cell_type"] == "code"
    lines = regions.split(cell["source"], code=code)
    outermost = {line.inside[0] for line in lines if line.inside}
    if SOLUTION in outermost and not role.get("solution"):
        raise ValueError("It has a solution, but its nbgrader metadata does not make it an answer.")
    if HIDDEN_TESTS in outermost and not role.get("grade"):
        raise ValueError("It has hidden tests, but its nbgrader metadata does not make it a test.")
    if role.get("solution") and SOLUTION not in outermost:
        source = CODE_PROMPT if code else TEXT_PROMPT  # the whole cell is the solution
    else:
        source = _blank_code(lines) if code else _blank_text(lines)

    metadata = _only(cell["metadata"], CELL_METADATA)
    if role:
        metadata["nbgrader"] = _only(role, NBGRADER_METADATA)
    if any(role.get(key) for key in ("grade", "solution", "locked")):
        metadata |= {"deletable": False, "editable": bool(role.get("solution"))}
    blank = {"cell_type": cell["cell_type"], "source": source, "metadata": metadata}
    if code:
        return blank | {"outputs": [], "execution_count": None}
    shown = re.findall(r"""attachment:([^)"'>\n]+)""", unquote(source))
    attachments = _only(cell.get("attachments", {}), map(str.strip, shown))
    return blank | ({"attachments": attachments} if attachments else {})


def _blank_text(lines: list[Line]) -> str:
    kept = (line for line in lines if not line.inside or _opens_solution(line))
    return "\n".join(TEXT_PROMPT if line.inside else line.text for line in kept).rstrip()


def _blank_code(lines: list[Line]) -> str:
    bodies = {
        i: _code_in_region(lines[i:]) for i, line in enumerate(lines) if _opens_solution(line)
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
    if not _parses(source) and _parses(bare):
        source = bare
    return source.rstrip().lstrip("\n")


def _code_in_region(lines: list[Line]) -> list[str]:
    """The lines of code, without comments, in the region that the first line opens."""
    code = []
    for line in lines:
        if line.marker == "END" and len(line.inside) == 1:
            break
        if line.text.strip()[:1] not in ("", "#"):
            code.append(line.text)
    return code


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


def fingerprint(cells: Iterable[Mapping[str, Any]]) -> str:
    """Running a notebook adds outputs, and perhaps an empty last cell. Neither changes this."""
    content = [(cell["cell_type"], cell["source"]) for cell in cells if cell["source"].strip()]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]
