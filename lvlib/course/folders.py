"""Where the course's own notebooks are, and where a student's copy of them is."""

from pathlib import Path

from lvlib.course import kernel

_HERE = Path(__file__).resolve().parent
INSTALLED = (_HERE / "notebooks").is_dir()  # from a wheel, and not a checkout
ORIGINALS = _HERE if INSTALLED else _HERE.parents[1]

FIRST_PAGE = "notebooks/00_contents.ipynb"
COPIED = ".lvlib-copied.json"


def course_folder() -> Path | None:
    """The copy of the course that the running notebook is in, however it was made."""
    here = kernel.notebook_folder()
    for folder in (here, *here.parents):
        if any((folder / sign).exists() for sign in (COPIED, FIRST_PAGE)):
            return folder
    return None
