"""The cells of a notebook file, read without running anything."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Cell:
    kind: str  # "code", "markdown" or "raw"
    source: str
    id: str
    count: int | None  # the number beside it, if it had been run when it was saved
    role: dict[str, Any]  # what nbgrader's format says it is: an answer, a test, or nothing
    attachments: dict[str, Any]  # pictures pasted into it

    def names_given_to(self, function: str) -> list[str]:
        """The questions that it hands to "quiz", or the exercises that it hands to "check"."""
        call = rf"""^[^#\n]*\b(?:lv|lvlib)\.{function}\(\s*["']([^"']+)["']"""
        return re.findall(call, self.source, re.MULTILINE) if self.kind == "code" else []


def read_cells(path: Path) -> list[Cell]:
    """Raises ValueError if the file cannot be read, or is no notebook."""
    try:
        notebook = json.loads(path.read_bytes())
        return [_cell(saved) for saved in notebook["cells"]]
    except OSError as error:
        raise ValueError(f"Cannot open {path}: {error.strerror}.") from None
    except (ValueError, TypeError, KeyError, AttributeError):
        raise ValueError(f"{path.name} is not a Jupyter notebook, or it is damaged.") from None


def cells_or_none(path: Path) -> list[Cell]:
    """As `read_cells`, but a file that cannot be read has no cells."""
    try:
        return read_cells(path)
    except ValueError:
        return []


def _cell(saved: dict[str, Any]) -> Cell:
    return Cell(
        kind=saved["cell_type"],
        source="".join(saved["source"]),
        id=saved.get("id", ""),
        count=saved.get("execution_count"),
        role=dict(saved.get("metadata", {}).get("nbgrader", {})),
        attachments=saved.get("attachments") or {},
    )
