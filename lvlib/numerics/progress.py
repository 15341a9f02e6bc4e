"""A progress bar for work that turns out to be slow."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any

QUIET_SECONDS = 2

Report = Callable[[int], None]


def progress_bar(label: str) -> Any:
    """A bar from 0 to 1, for a `with` block. It shows only after a wait, and is gone at the end."""
    from tqdm import tqdm

    return tqdm(
        total=1,
        file=sys.stdout,  # JupyterLab shows stderr in red, as if something had gone wrong
        disable=bool(os.environ.get("TQDM_DISABLE")),  # set where outputs are saved or compared
        delay=QUIET_SECONDS,
        leave=False,
        miniters=0,
        bar_format=label + " {percentage:3.0f}% |{bar:30}| {elapsed}",
    )


@contextlib.contextmanager
def work_bar(label: str, *, usual: float) -> Iterator[Report]:
    """A bar for work of unknown length, half full at the `usual` amount. Report each piece."""
    done = 0

    def report(work: int) -> None:
        nonlocal done
        done += work
        bar.update(done / (done + usual) - bar.n)

    with progress_bar(label) as bar:
        yield report
