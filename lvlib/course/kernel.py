"""What this Python knows about the notebook that it is running."""

import os
from pathlib import Path

from IPython import get_ipython


def is_marking() -> bool:
    """Real nbgrader says so in this way, and so do `lvlib grade` and `check_saved`."""
    return bool(os.environ.get("NBGRADER_EXECUTION"))


def is_unattended() -> bool:
    """Whether a program is running the notebook, with no student at the keyboard."""
    return is_marking() or os.environ.get("LVLIB_UNATTENDED", "") not in ("", "0")


def notebook_folder() -> Path:
    """Jupyter starts a kernel in its notebook's folder. The student may have left it since."""
    started_in = getattr(get_ipython(), "starting_dir", "")
    return Path(started_in) if started_in and Path(started_in).is_dir() else Path.cwd()


def notebook_at_start() -> Path | None:
    """The notebook's path when its kernel started. It may have been renamed since."""
    variables = getattr(get_ipython(), "user_ns", {})
    name = variables.get("__vsc_ipynb_file__") or os.environ.get("JPY_SESSION_NAME", "")
    if not name.endswith(".ipynb"):
        return None
    return Path(name) if Path(name).is_absolute() else notebook_folder() / Path(name).name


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
