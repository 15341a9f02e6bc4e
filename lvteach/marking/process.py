"""Run cells in a process and a folder of their own, within limits. This is not a sandbox."""

import contextlib
import functools
import json
import os
import queue
import shutil
import signal
import site
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

MEGABYTE = 2**20
MOST_MEMORY, MOST_DISK, MOST_PROCESSES = 2048 * MEGABYTE, 512 * MEGABYTE, 64
LONGEST_REPLY = 16 * MEGABYTE
START_UP_SECONDS = 120
# What Python and its libraries need in order to start. Any other variable might be a secret.
PASSED_ON = (
    "PATH PATHEXT SYSTEMROOT SYSTEMDRIVE WINDIR COMSPEC PROCESSOR_ARCHITECTURE LANG LC_ALL "
    "LC_CTYPE LD_LIBRARY_PATH DYLD_LIBRARY_PATH CONDA_PREFIX PYTHONHOME PYTHONPYCACHEPREFIX"
)


class Stopped(Exception):
    """A cell broke a limit or ended its process. The message completes "The code ..."."""


class Cancelled(Exception):
    """The instructor pressed Ctrl-C."""


@dataclass(frozen=True)
class Limits:
    seconds: float  # for each cell
    cancel: threading.Event = field(default_factory=threading.Event)


class Process:
    """Use in a `with` block, which leaves no process and no file behind."""

    def __init__(self, files: dict[str, Path], limits: Limits) -> None:
        self.files, self.limits = files, limits
        self.temporary = tempfile.TemporaryDirectory(prefix="lvlib-", ignore_cleanup_errors=True)
        self.home = Path(self.temporary.name).resolve()
        self.replies: queue.Queue[bytes] = queue.Queue(maxsize=4)
        self.popen = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("worker.py")), str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=self.home,
            env=_environment(self.home),
            # Out of reach of Ctrl-C, which would look like a fault in the student's code.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.worker = psutil.Process(self.popen.pid)
        self.born = self.worker.create_time()
        self.family = {self.worker}
        self.used = False
        self.next_census = 0.0
        self.disk_allowed = MOST_DISK
        threading.Thread(target=self._listen, daemon=True).start()

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *_: object) -> None:
        self._count_family()
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        for process in self.family | self._strays():
            with contextlib.suppress(psutil.Error):
                process.kill()
        self.popen.wait()
        if sys.platform == "win32":  # a folder cannot be deleted while a process is in it
            psutil.wait_procs(self.family, timeout=3)
        assert self.popen.stdin
        with contextlib.suppress(OSError):
            self.popen.stdin.close()
        self.temporary.cleanup()

    def restart(self, *, quiet: bool) -> None:
        """Forget every variable, and move to a new folder. A quiet run draws no figures."""
        folder = Path(tempfile.mkdtemp(dir=self.home))
        for name, path in self.files.items():
            if path.is_dir():
                shutil.copytree(path, folder / name, ignore=shutil.ignore_patterns("*.ipynb"))
            else:
                shutil.copyfile(path, folder / name)
        self.disk_allowed += _size(folder)
        if self._ask({"folder": str(folder), "quiet": quiet}, START_UP_SECONDS).get("altered"):
            raise Stopped("altered a library")

    def run(
        self,
        source: str,
        *,
        instructors: bool = False,
        protect: Sequence[str] = (),
        patient: bool = False,
    ) -> dict[str, Any]:
        self.used = True
        seconds = max(self.limits.seconds, START_UP_SECONDS if patient else 0)
        return self._ask(
            {"source": source, "instructors": instructors, "protect": protect}, seconds
        )

    def _ask(self, request: dict[str, Any], seconds: float) -> dict[str, Any]:
        assert self.popen.stdin
        with contextlib.suppress(OSError):  # if it has died, that is noticed below
            self.popen.stdin.write(json.dumps(request).encode() + b"\n")
            self.popen.stdin.flush()
        # Counted in ticks, so that a laptop that falls asleep costs nobody a mark.
        waited = 0.0
        while not self.limits.cancel.is_set():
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

    def _listen(self) -> None:
        assert self.popen.stdout
        with self.popen.stdout as pipe, contextlib.suppress(queue.Full):
            while line := pipe.readline(LONGEST_REPLY):
                self.replies.put_nowait(line)
            self.replies.put_nowait(b"")

    def _enforce_limits(self) -> None:
        if self.popen.poll() is not None and self.replies.empty():
            raise Stopped("made Python itself stop")
        if time.monotonic() > self.next_census:
            self.next_census = time.monotonic() + 0.5
            self._count_family()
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


def _environment(home: Path) -> dict[str, str]:
    for cache in _font_caches():  # without one, matplotlib searches the computer for fonts
        shutil.copyfile(cache, home / cache.name)
    folders = "HOME USERPROFILE APPDATA LOCALAPPDATA TMPDIR TEMP TMP IPYTHONDIR MPLCONFIGDIR"
    threads = "OMP_NUM_THREADS OPENBLAS_NUM_THREADS MKL_NUM_THREADS VECLIB_MAXIMUM_THREADS"
    paths = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return {
        **{name: os.environ[name] for name in PASSED_ON.split() if name in os.environ},
        **dict.fromkeys(folders.split(), str(home)),
        **dict.fromkeys(threads.split(), "1"),
        "PYTHONPATH": os.pathsep.join(str(Path(path).resolve()) for path in paths),
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "USER": "student",
        "USERNAME": "student",
    }


@functools.cache
def _font_caches() -> list[Path]:
    import matplotlib.font_manager  # importing it builds the cache, if there is none

    return list(Path(matplotlib.get_cachedir()).glob("fontlist-*.json"))


def _size(folder: Path) -> int:
    total = 0
    for parent, _, files in os.walk(folder):
        for name in files:
            with contextlib.suppress(OSError):
                total += Path(parent, name).lstat().st_size
    return total
