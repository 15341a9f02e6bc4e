"""Which file is the running notebook? Jupyter tells a kernel once, and not again on a rename."""

from pathlib import Path

import psutil

from lvlib.course import kernel
from lvlib.course.cells import Cell, cells_or_none

ADVICE = (
    "Save it, and run this cell again. If that does not help, give its name, "
    'as in `lv.check_saved("my answers.ipynb")`.'
)


def this_notebook() -> Path:
    """Raises LookupError, with advice, unless the evidence points to one file."""
    named = kernel.notebook_at_start()
    folder = named.parent if named else kernel.notebook_folder()
    notebooks = {path: cells_or_none(path) for path in sorted(folder.glob("[!.]*.ipynb"))}
    holders = [path for path, cells in notebooks.items() if any(map(_is_running, cells))]
    if not holders:  # the running cell is new, and has not been saved
        if named and named.is_file():
            return named
        raise LookupError(f"Python cannot tell which file this notebook is in. {ADVICE}")

    # Copies of a notebook hold the same cells, but only this one is saved with our cell numbers.
    latest = {path: _latest_run(path, notebooks[path]) for path in holders}
    likeliest = [path for path in holders if latest[path] == max(latest.values())]
    if named in likeliest:
        return named
    if named in holders:
        likeliest.insert(0, named)
    if len(likeliest) > 1:
        names = " or ".join(f"`{path.name}`" for path in likeliest)
        raise LookupError(f"Python cannot tell whether this notebook is {names}. {ADVICE}")
    return likeliest[0]


def _is_running(cell: Cell) -> bool:
    if kernel.running_id():
        return cell.id == kernel.running_id()
    return "check_saved" in cell.source and cell.source.strip() == kernel.running_source()


def _latest_run(path: Path, cells: list[Cell]) -> int:
    """The highest number that a saved cell can have got from this kernel, or 0."""
    if path.stat().st_mtime < psutil.Process().create_time():
        return 0
    saved = [(cell.count, cell.source.strip()) for cell in cells]
    return max((run[0] for run in enumerate(kernel.cells_run()) if run in saved), default=0)
