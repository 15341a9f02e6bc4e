"""The marker's end of one process: send it cells, hold it to the limits, and end it."""

import contextlib
import json
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import psutil

from lvteach.files import printable

MEGABYTE = 2**20
MOST_MEMORY, MOST_DISK, MOST_PROCESSES = 2048 * MEGABYTE, 512 * MEGABYTE, 64
LONGEST_REPLY = 16 * MEGABYTE
START_UP_SECONDS = 120


class Stopped(Exception):
    """A cell broke a limit or ended its process. The message completes "The code ..."."""


class Cancelled(Exception):
    """The instructor pressed Ctrl-C."""


@dataclass
class Reply:
    """What one cell did. The default stands for a cell that was not run."""

    finished: bool = False
    error: str = ""  # that ended the cell
    first_error: str = ""  # that, or an earlier one which was passed over
    missing: list[str] = field(default_factory=list)  # packages that it used, and we lack
    value: float | None = None  # the number that it ended with
    text: str = ""
    figures: list[str] = field(default_factory=list)
    verdicts: list[dict[str, Any]] = field(default_factory=list)


class Process:
    """Use in a `with` block, which ends it and all that it has started."""

    def __init__(
        self,
        pid: int,
        requests: IO[bytes],
        replies: IO[bytes],
        home: Path,
        seconds: float,
        cancel: threading.Event,
    ) -> None:
        self.requests, self.home, self.seconds, self.cancel = requests, home, seconds, cancel
        self.replies: queue.Queue[bytes] = queue.Queue(maxsize=4)
        self.worker = psutil.Process(pid)
        self.born = self.worker.create_time()
        self.family = {self.worker}
        self.stopped_from: list[str] = []
        self.next_census = time.monotonic() + 0.5
        self.disk_allowed = MOST_DISK + _size(home)
        threading.Thread(target=self._listen, args=[replies], daemon=True).start()

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *_: object) -> None:
        if "network" not in self.stopped_from:  # otherwise none can have left its process group
            self._count_family()
            self.family |= self._strays()
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self.worker.pid, signal.SIGKILL)
        for process in self.family:
            with contextlib.suppress(psutil.Error):
                process.kill()
        if sys.platform == "win32":  # a folder cannot be deleted while a process is in it
            psutil.wait_procs(self.family, timeout=3)
        with contextlib.suppress(OSError):
            self.requests.close()

    def begin(
        self, folder: Path, variables: dict[str, str], readable: list[str] | None, *, quiet: bool
    ) -> None:
        """Move it to its folder, and confine it if there is a list of what it may read."""
        start = {"folder": str(folder), "variables": variables, "readable": readable}
        self.stopped_from = self._ask(start | {"quiet": quiet}, START_UP_SECONDS)["stopped_from"]

    def run(
        self,
        source: str,
        *,
        students: bool = False,
        protect: Sequence[str] = (),
        patient: bool = False,
    ) -> Reply:
        seconds = max(self.seconds, START_UP_SECONDS if patient else 0)
        sent = self._ask({"source": source, "students": students, "protect": protect}, seconds)
        try:  # the student's code could have written any of this
            return Reply(
                finished=sent["finished"] is True,
                error=printable(sent["error"])[:500],
                first_error=printable(sent["first_error"])[:500],
                missing=[name[:60] for name in sent["missing"][:10] if name.isidentifier()],
                value=None if sent["value"] is None else float(sent["value"]),
                text=printable(sent["text"]),
                figures=[str(figure) for figure in sent["figures"]],
                verdicts=[verdict for verdict in sent["verdicts"] if isinstance(verdict, dict)],
            )
        except (KeyError, TypeError, ValueError, AttributeError):
            raise Stopped("made Python itself stop") from None

    def _ask(self, request: dict[str, Any], seconds: float) -> dict[str, Any]:
        with contextlib.suppress(OSError):  # if it has died, that is noticed below
            self.requests.write(json.dumps(request).encode() + b"\n")
            self.requests.flush()
        # Counted in ticks, so that a laptop that falls asleep costs nobody a mark.
        waited = 0.0
        while not self.cancel.is_set():
            began = time.monotonic()
            try:
                return dict(json.loads(self.replies.get(timeout=0.05)))
            except (ValueError, TypeError):
                raise Stopped("made Python itself stop") from None
            except queue.Empty:
                self._enforce_limits()
            waited += min(time.monotonic() - began, 1)
            if waited > seconds:
                raise Stopped(f"was still running after {seconds:g} seconds")
        raise Cancelled

    def _listen(self, pipe: IO[bytes]) -> None:
        with pipe, contextlib.suppress(queue.Full):
            while line := pipe.readline(LONGEST_REPLY):
                self.replies.put_nowait(line)
            self.replies.put_nowait(b"")

    def _enforce_limits(self) -> None:
        if time.monotonic() > self.next_census:
            self.next_census = time.monotonic() + 0.5
            self._count_family()
            if self.worker not in self.family and self.replies.empty():
                raise Stopped("made Python itself stop")
            if len(self.family) > MOST_PROCESSES:
                raise Stopped(f"started more than {MOST_PROCESSES} processes")
            if _size(self.home) > self.disk_allowed:
                raise Stopped(f"wrote more than {MOST_DISK // MEGABYTE} MB of files")
        memory = 0
        for process in self.family:
            with contextlib.suppress(psutil.Error):
                memory += process.memory_info().rss
        if memory > MOST_MEMORY:
            raise Stopped(f"used more than {MOST_MEMORY // MEGABYTE} MB of memory")

    def _count_family(self) -> None:
        with contextlib.suppress(psutil.Error):
            self.family |= set(self.worker.children(recursive=True))
        self.family = {process for process in self.family if process.is_running()}

    def _strays(self) -> set[psutil.Process]:
        """Processes that have lost their parent, known by the folder that they started in."""
        strays = set()
        for pid in psutil.pids():
            with contextlib.suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                young = process.create_time() >= self.born
                if young and Path(process.cwd()).resolve().is_relative_to(self.home):
                    strays.add(process)
        return strays


def _size(folder: Path) -> int:
    total = 0
    for parent, _, files in os.walk(folder):
        for name in files:
            with contextlib.suppress(OSError):
                total += Path(parent, name).lstat().st_size
    return total
