"""A progress bar for work that turns out to be slow."""

import sys
from typing import Any

QUIET_SECONDS = 2


def progress_bar(label: str) -> Any:
    """A bar from 0 to 1, for a `with` block. It shows only after a wait, and is gone at the end."""
    from tqdm import tqdm

    return tqdm(
        total=1,
        file=sys.stdout,  # JupyterLab shows stderr in red, as if something had gone wrong
        delay=QUIET_SECONDS,
        leave=False,
        miniters=0,
        bar_format=label + " {percentage:3.0f}% |{bar:30}| {elapsed}",
    )
