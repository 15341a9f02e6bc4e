"""Import the libraries once, and fork a worker for each run. `runner.py` starts it.

It never runs or even reads a cell, so every worker starts from the same clean state.
"""

import contextlib
import gc
import importlib
import os
import pkgutil
import signal
import socket
import sys

import psutil

from lvteach.marking.processes.shell import Shell, make_shell
from lvteach.marking.processes.worker import serve

# Known to leave no thread or open file behind when imported. Any other is imported after the fork.
SAFE_TO_FORK = ("numpy", "scipy", "matplotlib", "lvlib", "ipywidgets", "pytest")
FIRST_FIGURE = """
import matplotlib.pyplot as plt
plt.subplots(figsize=(2, 1), layout="constrained")[1].plot([1, 2])
"""


def main(marker: int, *imports: str) -> None:
    if sys.platform != "linux":
        return
    shell = make_shell()
    _warm_up(shell, [name for name in imports if name.partition(".")[0] in SAFE_TO_FORK])
    if psutil.Process().num_threads() > 1:
        return  # a fork could deadlock, so the runner must start each process afresh
    gc.freeze()  # or each worker's collector would touch, and so copy, all of our memory
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody need wait for a worker
    runner = socket.socket(fileno=0)
    while pipes := socket.recv_fds(runner, 1, 2)[1]:
        if (pid := os.fork()) == 0:
            try:
                runner.detach()
                os.setsid()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                serve(shell, marker, *pipes)
            finally:
                os._exit(0)
        for pipe in pipes:
            os.close(pipe)
        runner.sendall(str(pid).encode())


def _warm_up(shell: Shell, imports: list[str]) -> None:
    """Do now the slow things that every run would do for itself."""
    if any(name.startswith("lvlib") for name in imports):
        from lvlib import course

        imports += [m.name for m in pkgutil.walk_packages(course.__path__, "lvlib.course.")]
    for name in imports:
        with contextlib.suppress(Exception):  # the cell that needs it will report the fault
            importlib.import_module(name)
    if "matplotlib" in sys.modules:
        shell.run_cell(f"exec({FIRST_FIGURE!r}, {{}})")
