"""Start a clean process for each run: by forking where that is safe, and otherwise afresh."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from lvteach.files import on_disk
from lvteach.marking.processes import environment, reach
from lvteach.marking.processes.process import START_UP_SECONDS, Process, Stopped

# Windows has no fork, and macOS's own libraries do not survive one.
CAN_FORK = sys.platform == "linux"
ERRORS = "start-up errors.txt"
# It takes this very copy of lvteach, whether another is installed or none is. Imports make many
# objects and little garbage, so collecting waits for the cells.
START = """
import gc, sys
gc.disable()
sys.path.insert(0, {root!a})
import lvteach
sys.path.append(sys.path.pop(0))
from {module} import main
main(int(sys.argv[1]), *sys.argv[2:])
"""


class Runner:
    """Use in a `with` block, which leaves no process and no file behind."""

    def __init__(
        self,
        seconds: float,
        *,
        imports: Iterable[str] = (),
        private: Iterable[Path] = (),
        confine: bool = True,
        has_work: bool = True,
    ) -> None:
        self.seconds = seconds  # for each cell
        self.cancel = threading.Event()
        self._imports, self._private, self._confine = list(imports), list(private), confine
        self._has_work = has_work  # without any, it is wanted only for `confinement`
        self._readable: list[str] | None = None
        self.stopped_from: list[str] = []  # "files" and "network", if confinement stops them
        self._server: socket.socket | None = None
        self._one_fork_at_a_time = threading.Lock()

    def __enter__(self) -> "Runner":
        with contextlib.ExitStack() as stack:
            self._root = stack.enter_context(_temporary_folder())
            self._library = environment.make_library(self._root)
            if self._confine and sys.platform == "linux":
                self._readable = reach.readable(self._library, [self._root, *self._private])
                self.stopped_from = self._try_confining(self._readable)
            if CAN_FORK and self._has_work:
                self._server = stack.enter_context(self._fork_server())
            self._clean_up = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._clean_up.close()

    def confinement(self) -> str:
        """One line for the instructor, from what the trial process managed."""
        if self.stopped_from == ["files", "network"]:
            return "Students' code is confined: it cannot reach your files or the network."
        if self.stopped_from:
            return "Students' code is only partly confined: install libseccomp to stop the network."
        if not self._confine:
            why = "as you asked"
        elif sys.platform == "linux":
            why = "because Landlock is not available here"
        else:
            why = "because that needs Linux"
        return f"Students' code is not confined, {why}: it can reach your files and the network."

    @contextlib.contextmanager
    def process(self, files: dict[str, Path], *, quiet: bool) -> Iterator[Process]:
        """A new process, in a new folder with copies of the files. A quiet one draws nothing."""
        with _temporary_folder(self._root) as home, contextlib.ExitStack() as stack:
            folder = home / "work"
            self._copy(files, folder)
            variables = environment.variables(home, self._library)
            process = self._forked(home) or stack.enter_context(self._fresh(home, variables))
            stack.enter_context(process)
            try:
                process.begin(folder, variables, self._readable, quiet=quiet)
            except Stopped:
                raise _failure_to_start(home) from None
            if not set(process.stopped_from) >= set(self.stopped_from):
                raise OSError("A process could not be confined, so nothing was run in it.")
            yield process

    def _try_confining(self, readable: list[str]) -> list[str]:
        with _temporary_folder(self._root) as home:
            variables = environment.variables(home, self._library)
            trial = _python("confinement", readable, home, variables, stdout=subprocess.PIPE)
            said, _ = trial.communicate()
            if trial.returncode:
                raise _failure_to_start(home)
        return said.decode().split()

    def _copy(self, files: dict[str, Path], folder: Path) -> None:
        private = {path.resolve() for path in self._private}

        def left_out(parent: str, names: list[str]) -> list[str]:
            return [
                n for n in names if n.endswith(".ipynb") or Path(parent, n).resolve() in private
            ]

        folder.mkdir()
        for name, path in files.items():
            copy = on_disk(folder / name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if path.is_file():
                shutil.copyfile(path, copy)
            elif path.resolve() not in private:
                shutil.copytree(path, copy, ignore=left_out, dirs_exist_ok=True)

    @contextlib.contextmanager
    def _fork_server(self) -> Iterator[socket.socket]:
        """It is a new Python, so it holds nothing of the solution, the marks or anyone's work."""
        home = self._root / "server"
        home.mkdir()
        variables = environment.variables(home, self._library)
        ours, theirs = socket.socketpair()
        with theirs:
            server = _python("fork_server", self._imports, home, variables, stdin=theirs)
        ours.settimeout(START_UP_SECONDS)
        with ours, server:
            try:
                yield ours
            finally:
                server.kill()

    def _forked(self, home: Path) -> Process | None:
        """None if there is no fork server, or it has failed."""
        with self._one_fork_at_a_time:
            if sys.platform == "win32" or self._server is None:
                return None
            (their_requests, requests), (replies, their_replies) = os.pipe(), os.pipe()
            try:
                socket.send_fds(self._server, [b"!"], [their_requests, their_replies])
                pid = int(self._server.recv(32))
            except (OSError, ValueError):
                self._server = None
                os.close(requests)
                os.close(replies)
                return None
            finally:
                os.close(their_requests)
                os.close(their_replies)
        pipes = os.fdopen(requests, "wb"), os.fdopen(replies, "rb")
        return Process(pid, *pipes, home, self.seconds, self.cancel)

    @contextlib.contextmanager
    def _fresh(self, home: Path, variables: dict[str, str]) -> Iterator[Process]:
        pipe = subprocess.PIPE
        worker = _python("worker", [], home, variables, stdin=pipe, stdout=pipe)
        assert worker.stdin and worker.stdout
        try:
            yield Process(worker.pid, worker.stdin, worker.stdout, home, self.seconds, self.cancel)
        finally:
            worker.kill()
            worker.wait()


def _python(
    module: str, arguments: list[str], home: Path, variables: dict[str, str], **pipes: Any
) -> subprocess.Popen[bytes]:
    """Run one of the modules in this folder."""
    start = START.format(root=str(reach.OUR_ROOT), module=f"{__package__}.{module}")
    with (home / ERRORS).open("wb") as errors:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", start, str(os.getpid()), *arguments],
            **{"stdout": subprocess.DEVNULL, "stderr": errors, **pipes},
            cwd=home,
            env=variables,
            # Out of reach of Ctrl-C, which would look like a fault in the student's code.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


def _failure_to_start(home: Path) -> OSError:
    errors = (home / ERRORS).read_bytes() if (home / ERRORS).exists() else b""
    last = errors.decode(errors="replace").strip().rpartition("\n")[2]
    return OSError(f"Python could not be started to run the notebook. {last}".strip())


@contextlib.contextmanager
def _temporary_folder(parent: Path | None = None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory("", "lvlib-", parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder).resolve()
