"""The process in which one run of a notebook happens, whether it was forked or started afresh.

It reads one request a line and writes one reply a line, both in JSON.
"""

import builtins
import contextlib
import gc
import importlib
import json
import numbers
import os
import random
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy.random
import psutil

from lvteach.marking.processes import rewriting
from lvteach.marking.processes.confinement import confine
from lvteach.marking.processes.faults import faults
from lvteach.marking.processes.shell import PICTURE_TYPES, Printed, Shell, make_shell, shown, skip


class Notebook:
    def __init__(self, shell: Any, folder: str, quiet: bool) -> None:
        self.shell, self.folder, self.quiet = shell, folder, quiet
        self.given: dict[str, Any] = {}  # what the instructor's cells have defined
        self.seeds_itself = False
        os.chdir(folder)
        sys.path.insert(0, folder)
        rewriting.install(folder)
        for kind in PICTURE_TYPES:  # drawing is slow, and nobody sees a quiet run
            shell.display_formatter.formatters[kind].enabled = not quiet

    def run(self, source: str, students: bool, protect: list[str]) -> dict[str, Any]:
        """Run a cell. Names in `protect` mean, for this cell, what the instructor meant."""
        self._prepare(source)
        self.shell.ast_transformers = [rewriting.Forgiver()] if students else []
        if students:
            source = rewriting.without_newer_prints(source)
        with self._protecting(protect):
            before = dict(self.shell.user_ns)
            result = self.shell.run_cell(source, store_history=True)
            if not students:
                after = self.shell.user_ns.items()
                self.given |= {n: v for n, v in after if n not in before or before[n] is not v}
        error = result.error_before_exec or result.error_in_exec
        if error is not None:
            faults.note(error)
        counts = isinstance(result.result, numbers.Real) and not isinstance(result.result, bool)
        return shown | {
            "finished": result.success,
            "error": _describe(error),
            "first_error": _describe(faults.first),
            "missing": sorted(faults.missing),
            "value": float(min(max(result.result, -1e9), 1e9)) if counts else None,
        }

    def _prepare(self, source: str) -> None:
        shown.update(text="", figures=[], verdicts=[])
        faults.forget()
        sys.stdout = sys.stderr = Printed()
        if not _is_in(self.folder):  # os.chdir("..") meant somewhere else on their computer
            os.chdir(self.folder)
        if "matplotlib" in source:  # another backend would lose figures, or open windows
            vars(importlib.import_module("matplotlib"))["use"] = skip
        if "matplotlib.pyplot" in sys.modules:  # or it draws each figure once more, for nobody
            sys.modules["matplotlib.pyplot"].uninstall_repl_displayhook()
        if verdicts := sys.modules.get("lvlib.widgets.verdicts"):
            # A cell may have replaced the check. It earns no points, so a quiet run does without.
            vars(sys.modules["lvlib"])["check"] = skip if self.quiet else verdicts.check
        self._load_dice(source)

    def _load_dice(self, source: str) -> None:
        """A cell draws the same random numbers in every run, so a retry is no second throw."""
        dice = random.Random(source)
        vars(numpy.random.bit_generator)["randbits"] = dice.getrandbits  # for default_rng()
        if not self.seeds_itself:
            random.seed(dice.getrandbits(32))
            numpy.random.seed(dice.getrandbits(32))  # noqa: NPY002
        self.seeds_itself = self.seeds_itself or "seed(" in source

    @contextlib.contextmanager
    def _protecting(self, names: list[str]) -> Iterator[None]:
        """For a while, undo a student's `np = 3` or `list = [1, 2]`."""
        space = self.shell.user_ns
        meant = vars(builtins) | self.given
        ours = {name: meant[name] for name in names if name in meant}
        theirs = {
            name: space[name] for name in ours if space.get(name, ours[name]) is not ours[name]
        }
        space.update(ours)
        yield
        space.update(theirs)


def _is_in(folder: str) -> bool:
    try:
        return Path.cwd().is_relative_to(folder)
    except OSError:
        return False


def _describe(error: BaseException | None) -> str:
    if error is None:
        return ""
    text = f"{error.msg}, on line {error.lineno}" if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {text.strip()}".removesuffix(": ")[:500]


def _end_with(marker: int) -> None:
    """If the marker itself is killed, nothing else would stop an endless loop."""
    while True:
        time.sleep(0.5)
        with contextlib.suppress(OSError):  # confinement refuses to tell of a living process
            if not psutil.pid_exists(marker):
                break
    with contextlib.suppress(OSError, psutil.Error):
        for child in psutil.Process().children(recursive=True):
            child.kill()
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


def serve(shell: Shell, marker: int, request_pipe: int, reply_pipe: int) -> None:
    requests, replies = os.fdopen(request_pipe, "rb"), os.fdopen(reply_pipe, "wb")
    loads, dumps = json.loads, json.dumps  # a cell may replace what is in a module

    def reply(content: dict[str, Any]) -> None:
        replies.write(dumps(content, default=str).encode() + b"\n")
        replies.flush()

    for descriptor in (0, 1, 2):  # nothing that a cell reads or prints may touch the marker
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    gc.enable()
    gc.set_threshold(50_000)  # its cells have imports of their own
    start = loads(requests.readline())
    os.environ.update(start["variables"])
    tempfile.tempdir = None
    stopped_from = confine(os.environ["HOME"], start["readable"]) if start["readable"] else []
    threading.Thread(target=_end_with, args=[marker], daemon=True).start()
    notebook = Notebook(shell, start["folder"], start["quiet"])
    reply({"stopped_from": stopped_from})
    for line in requests:
        reply(notebook.run(**loads(line)))


def main(marker: int) -> None:
    pipes = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDWR), 1)
    serve(make_shell(), marker, *pipes)
