"""`check_saved`: try the notebook as a marker will get it."""

from __future__ import annotations

import time
from pathlib import Path
from typing import TYPE_CHECKING

from IPython.display import display

from lvlib.course import kernel
from lvlib.course.cells import read_cells
from lvlib.widgets.page import message_box
from lvlib.widgets.plain import notice, prose, table
from lvlib.widgets.verdicts import HEADINGS, Message

if TYPE_CHECKING:
    from lvlib.course.saved.report import Row

LABELS = HEADINGS | {"written": "Written.", "blank": "Still blank.", "unchecked": "Not checked."}
FINISHED = ("right", "written")


def check_saved(path: str | Path | None = None) -> None:
    """Run this notebook, or the one at `path`, as it is saved: from the top, in a new Python."""
    if kernel.is_on_trial() or (path is None and kernel.is_unattended()):
        return
    # Imported here, so that a lesson need not wait for the tools that start a kernel.
    from lvlib.course.saved import finding, report, running

    try:
        file = finding.this_notebook() if path is None else _given_file(path)
    except LookupError as doubt:
        display(notice("Nothing was checked.", str(doubt)))
        return
    cells, saved_at = read_cells(file), file.stat().st_mtime
    waiting = display(notice("Running…", f"`{file.name}`, from the top."), display_id=True)
    outcomes = running.run_afresh(cells, file.parent)

    notes = report.problems(cells, outcomes)
    is_this_one = path is None or file == kernel.notebook_at_start()
    if is_this_one and (unsaved := report.unsaved_functions(cells, kernel.cells_run())):
        names = ", ".join(f"`{name}`" for name in unsaved)
        notes.insert(0, f"The saved file does not have {names} as you last ran it here.")
    result = _result(file, saved_at, report.rows(cells, outcomes), notes)
    (waiting.update if waiting else display)(result)


def _given_file(path: str | Path) -> Path:
    if not isinstance(path, str | Path):
        raise TypeError('Give a notebook\'s name in quotes, as in check_saved("ps01_model.ipynb").')
    file = Path(path).expanduser().resolve()
    with_ending = file.parent / f"{file.name}.ipynb"
    return with_ending if with_ending.is_file() and not file.is_file() else file


def _result(file: Path, saved_at: float, rows: list[Row], notes: list[str]) -> Message:
    finished = sum(row.status in FINISHED for row in rows)
    heading = f"{finished} of {len(rows)} done." if rows else "No exercises found."
    opening = (
        f"This is `{file.name}` as it was saved {_when(saved_at)}. "
        "If you have changed it since, save it and run this cell again."
    )
    lines = [(row.name, LABELS[row.status], row.message) for row in rows]
    all_well = rows and finished == len(rows) and not notes
    page = message_box("right" if all_well else "wrong", heading, prose(opening))
    if rows:
        page += table(["exercise", "verdict", "details"], [[*map(prose, line)] for line in lines])
    page += "".join(f"<p>{prose(note)}</p>" for note in notes)
    plain = [f"{heading} {opening}", *("  ".join(line).strip() for line in lines), *notes]
    return Message({"text/plain": "\n".join(plain), "text/html": page})


def _when(moment: float) -> str:
    """A hub's clock may be in another time zone, so this also says how long ago it was."""
    clock = time.strftime("at %H:%M:%S on %d %B %Y", time.localtime(moment))
    age = max(0, time.time() - moment)
    for unit, seconds in (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1)):
        if age >= 2 * seconds:
            return f"{age // seconds:.0f} {unit} ago, {clock}"
    return f"just now, {clock}"
