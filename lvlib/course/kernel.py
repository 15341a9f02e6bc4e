"""What this Python knows about the notebook that it is running."""

import os
from pathlib import Path

from IPython import get_ipython

from lvlib.course.exercises import being_marked


def is_on_trial() -> bool:
    """Whether a marker or `check_saved` is running the notebook."""
    return being_marked() or bool(os.environ.get("LVLIB_CHECKING_SAVED"))


def is_unattended() -> bool:
    """Whether a program is running the notebook, with no student at the keyboard."""
    return is_on_trial() or os.environ.get("LVLIB_UNATTENDED", "") not in ("", "0")


def notebook_folder() -> Path:
    """Jupyter starts a kernel in its notebook's folder. The student may have left it since."""
    started_in = Path(getattr(get_ipython(), "starting_dir", "."))
    return started_in.resolve() if started_in.is_dir() else Path.cwd()


def notebook_at_start() -> Path | None:
    """The notebook's path when its kernel started. It may have been renamed since."""
    variables = getattr(get_ipython(), "user_ns", {})
    name = variables.get("__vsc_ipynb_file__") or os.environ.get("JPY_SESSION_NAME", "")
    if not name.endswith(".ipynb"):
        return None
    path = Path(name)
    return (path.parent.resolve() if path.is_absolute() else notebook_folder()) / path.name


def cells_run() -> list[str]:
    """The source of each cell that has been run, at the index that was shown beside it."""
    history = getattr(get_ipython(), "history_manager", None)
    return [source.strip() for source in history.input_hist_raw] if history else []


def running_source() -> str:
    history = cells_run()
    return history[-1] if history else ""


def running_id() -> str:
    """The id of the cell that is running, or "" if the browser has not sent it."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    return request.get("metadata", {}).get("cellId", "")
