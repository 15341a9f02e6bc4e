"""Keep an answer from harming the notebook that checks it: its time, memory and figures."""

import contextlib
import ctypes
import io
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

Result = TypeVar("Result")
MOST_MEMORY = 1_500_000_000  # bytes that an answer may add, as a loop that appends for ever will
# We stand in for `show`. A slip such as `plt.xlabel = "time"` would break the rest until a restart.
EASILY_OVERWRITTEN = ("show", "xlabel", "ylabel", "title", "legend", "xscale", "yscale")


class Stopped(BaseException):
    """Not an Exception, so that an answer's own `except Exception` lets it through."""


def run_for(
    seconds: float, task: Callable[[], Result], *, overdue: Callable[[], bool] = lambda: False
) -> Result:
    """The result of `task()`. If it takes too long, or is `overdue`, `Stopped` is raised inside it.

    A second thread keeps the time, because Windows has no alarm signal. Like the stop button, it
    acts between steps of Python, and so must wait for a long NumPy call to end.
    """
    raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
    this_thread = ctypes.c_ulong(threading.get_ident())
    has_had_enough = _allowance(seconds)
    lock, running = threading.Lock(), True

    def watch() -> None:
        while running:
            time.sleep(0.01)
            if has_had_enough() or overdue():
                with lock:
                    if running:
                        raise_in_thread(this_thread, ctypes.py_object(Stopped))
                time.sleep(0.05)  # and then again, in case a bare `except:` has caught it

    try:
        threading.Thread(target=watch, daemon=True).start()
        return task()
    finally:
        running = False
        with lock:
            _let_a_late_stop_arrive()


def _let_a_late_stop_arrive() -> None:
    """Python delivers it on entering any function. Withdrawing it can hang a debugger in 3.11."""


def _allowance(seconds: float) -> Callable[[], bool]:
    """A test for whether the time is up. Time lost to other programs hardly counts."""
    memory, clock, processor = _memory_used(), time.monotonic(), time.process_time()

    def has_had_enough() -> bool:
        waited = time.monotonic() - clock
        worked = min(waited, time.process_time() - processor)
        grown = _memory_used() - memory
        return worked > seconds or waited > 3 * seconds + 3 or grown > MOST_MEMORY

    return has_had_enough


def _memory_used() -> int:
    import psutil

    try:
        return int(psutil.Process().memory_info().rss)
    except (psutil.Error, OSError):  # a confined process may not be told
        return 0


@contextlib.contextmanager
def unseen() -> Iterator[None]:
    """Nothing that is printed, warned of or drawn inside this reaches the notebook."""
    # A stop can land in the garbage collector, which would report it. The next one gets through.
    report, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            contextlib.redirect_stdout(_Nowhere()),
            contextlib.redirect_stderr(_Nowhere()),
            own_figures(),
        ):
            yield
    finally:
        sys.unraisablehook = report


class _Nowhere(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextlib.contextmanager
def own_figures() -> Iterator[list[Any]]:
    """Set pyplot's open figures aside. Yields a list, which gains each figure that is shown."""
    shown: list[Any] = []
    if "matplotlib.pyplot" not in sys.modules:
        try:
            yield shown
        finally:
            if pyplot := sys.modules.get("matplotlib.pyplot"):  # the answer imported it
                pyplot.close("all")
        return

    from matplotlib._pylab_helpers import Gcf

    def show(*_: Any, **__: Any) -> None:
        """As in a notebook, showing a figure finishes it, and pyplot then starts another."""
        shown.extend(manager.canvas.figure for manager in Gcf.get_all_fig_managers())
        Gcf.destroy_all()

    pyplot_names = vars(sys.modules["matplotlib.pyplot"])
    theirs, functions = Gcf.figs, {name: pyplot_names[name] for name in EASILY_OVERWRITTEN}
    Gcf.figs, pyplot_names["show"] = type(theirs)(), show
    try:
        yield shown
    finally:
        show()
        Gcf.figs = theirs
        pyplot_names.update(functions)
