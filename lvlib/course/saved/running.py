"""Run a notebook's cells from the top, in a new kernel and a copy of its folder."""

import contextlib
import os
import queue
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from lvlib.course.cells import Cell
from lvlib.course.saved.scratch import copy_surroundings

CELL_SECONDS = 30  # what `lvlib grade` allows, unless it is told otherwise
START_SECONDS = 120
STOP_SECONDS = 5
VERDICT_TYPE = "application/vnd.lvlib.verdict+json"  # the part of a check's output that is data

# IPython's own `exit` acts a moment later, when the next cell would be blamed.
PREPARATION = """
from sys import exit, exit as quit
from lvlib.course.saved.scratch import protect_files_outside
protect_files_outside({scratch!r})
del protect_files_outside
"""


@dataclass
class Outcome:
    """What running one cell did."""

    verdicts: list[dict[str, Any]] = field(default_factory=list)
    problem: str = ""  # ends a sentence that begins "The cell"


class KernelLost(Exception):
    """A cell ended the kernel, or could not be interrupted."""


def run_afresh(cells: list[Cell], folder: Path) -> list[Outcome]:
    """An outcome for each cell. One that fails, or never ends, does not stop those after it."""
    fatal: dict[int, Outcome] = {}
    while True:
        outcomes = []
        with _new_kernel(folder) as (manager, client):
            try:
                for place, cell in enumerate(cells):
                    if place in fatal or cell.kind != "code":
                        outcomes.append(fatal.get(place, Outcome()))
                    else:
                        outcomes.append(_run_cell(cell.source, manager, client))
                return outcomes
            except KernelLost as loss:  # begin again, without that cell
                fatal[place] = Outcome(problem=str(loss))


@contextlib.contextmanager
def _new_kernel(folder: Path) -> Iterator[tuple[KernelManager, BlockingKernelClient]]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # With no folders to search, the only kernel to be found is this very Python.
        manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        settings = {"LVLIB_UNATTENDED": "1", "LVLIB_CHECKING_SAVED": "1", "TMPDIR": scratch}
        manager.start_kernel(
            cwd=str(copy_surroundings(folder, Path(scratch))),
            env=os.environ | settings,
            extra_arguments=["--HistoryManager.enabled=False"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        client = manager.blocking_client()
        try:
            client.start_channels()
            client.wait_for_ready(START_SECONDS)
            _prepare(client, scratch)
            yield manager, client
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)


def _prepare(client: BlockingKernelClient, scratch: str) -> None:
    """This also loads lvlib, which is slow enough not to be counted against a cell."""
    code = PREPARATION.format(scratch=scratch)
    reply = client.execute(code, silent=True, reply=True, timeout=START_SECONDS)["content"]
    if reply["status"] != "ok":
        raise RuntimeError(f"A new Python could not load lvlib: {reply['evalue']}")


def _run_cell(source: str, manager: KernelManager, client: BlockingKernelClient) -> Outcome:
    outcome = Outcome()
    request = client.execute(source, allow_stdin=False, stop_on_error=False)
    if not _follow(request, outcome, CELL_SECONDS, manager, client):
        too_long = f"was still running after {CELL_SECONDS} seconds, and was stopped."
        manager.interrupt_kernel()
        if not _follow(request, outcome, STOP_SECONDS, manager, client):
            raise KernelLost(too_long)
        outcome.problem = too_long
    return outcome


def _follow(
    request: str,
    outcome: Outcome,
    seconds: float,
    manager: KernelManager,
    client: BlockingKernelClient,
) -> bool:
    """Add what the kernel reports to `outcome`. Returns whether the cell finished in time."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            message = client.get_iopub_msg(timeout=0.2)
        except queue.Empty:
            if not manager.is_alive():
                raise KernelLost("made Python quit or crash.") from None
            continue
        if message["parent_header"].get("msg_id") != request:
            continue
        kind, content = message["msg_type"], message["content"]
        if kind == "display_data" and VERDICT_TYPE in content["data"]:
            outcome.verdicts.append(content["data"][VERDICT_TYPE])
        elif kind == "error":
            outcome.problem = _describe(content["ename"], content["evalue"])
        elif kind == "status" and content["execution_state"] == "idle":
            return True
    return False


def _describe(error: str, details: str) -> str:
    if error == "StdinNotImplementedError":
        return "waits for `input()`, and nobody will be there to type."
    return f"stopped with `{error}: {details[:200].replace('`', '')}`."
