"""The process in which one student's cells run. `process.py` starts it, as a script.

It is IPython without a Jupyter kernel round it, which starts sooner and can drop a flood of output
where it begins. It reads one request a line and writes one reply a line, both in JSON.
"""

import base64
import builtins
import gc
import getpass
import io
import json
import numbers
import os
import signal
import sys
import threading
import time
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

VERDICT_TYPE = "application/vnd.lvlib.verdict+json"
MOST_TEXT, MOST_FIGURES, LARGEST_FIGURE = 3000, 6, 1_500_000

shown: dict[str, Any] = {"text": "", "figures": [], "verdicts": []}  # by the cell that is running


class Printed(io.TextIOBase):
    encoding = "utf-8"

    def write(self, text: str) -> int:
        room = MOST_TEXT + 1 - len(shown["text"])
        if room > 0:
            shown["text"] += text[:room]
        return len(text)

    def close(self) -> None:
        """The next cell still needs it."""


def keep(data: dict[str, Any]) -> None:
    picture = data.get("image/png") or data.get("image/jpeg")
    if VERDICT_TYPE in data:
        shown["verdicts"] = [*shown["verdicts"][:9], data[VERDICT_TYPE]]
    if picture:
        if len(picture) <= LARGEST_FIGURE and len(shown["figures"]) < MOST_FIGURES:
            as_text = picture if isinstance(picture, str) else base64.b64encode(picture).decode()
            shown["figures"].append(as_text)
    elif "text/plain" in data and not any("/vnd." in kind for kind in data):
        Printed().write(f"{data['text/plain']}\n")


class Publisher(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        keep(data)

    def clear_output(self, wait: bool = False) -> None:
        pass


class LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict[str, Any], md_dict: Any = None) -> None:
        keep(format_dict)


class Shell(InteractiveShell):
    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def enable_matplotlib(self, gui: str | None = None) -> Any:
        """No window may open, whichever kind `%matplotlib` asks for."""
        return super().enable_matplotlib("inline")

    def showtraceback(self, *_: Any, **__: Any) -> None:
        pass

    def showsyntaxerror(self, *_: Any, **__: Any) -> None:
        pass

    def ask_exit(self) -> None:
        raise SystemExit


class Modules:
    """Notices a change to a library, such as `np.exp = 2`, which a restart would not undo."""

    def __init__(self) -> None:
        self.first_seen: dict[ModuleType, dict[str, Any]] = {}

    def note_new(self) -> None:
        for name, module in sys.modules.copy().items():
            # A subclass may be a lazy import, and `__main__` holds the notebook's own variables.
            if type(module) is ModuleType and name != "__main__" and module not in self.first_seen:
                self.first_seen[module] = vars(module).copy()

    def altered(self) -> bool:
        """Libraries keep state of their own, so only public functions, classes and floats count."""
        return any(
            not name.startswith("_") and (callable(was) or isinstance(was, float))
            for module, contents in self.first_seen.items()
            for name, was in contents.items()
            if vars(module).get(name) is not was
            and name != "draw_if_interactive"  # pyplot replaces this itself, when it first draws
        )


class Notebook:
    """One run through a notebook's cells."""

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self.empty = dict(shell.user_ns)
        self.given: dict[str, Any] = {}  # what the instructor's cells have defined
        self.quiet = False
        self.modules = Modules()
        self.modules.note_new()

    def restart(self, folder: str, quiet: bool) -> dict[str, Any]:
        os.chdir(folder)
        sys.path[0] = folder
        self.shell.user_ns.clear()
        self.shell.user_ns.update(self.empty)
        self.given, self.quiet = {}, quiet
        for kind in ("image/png", "image/jpeg"):  # drawing is slow, and nobody will see it
            self.shell.display_formatter.formatters[kind].enabled = not quiet
        _switch_checks(on=True)  # or our own stand-in would count as an alteration
        return {"altered": self.modules.altered()}

    def run(self, source: str, instructors: bool, protect: list[str]) -> dict[str, Any]:
        """Run a cell. Names in `protect` mean, for this cell, what the instructor made them."""
        space = self.shell.user_ns
        shown.update(text="", figures=[], verdicts=[])
        sys.stdout = sys.stderr = Printed()
        # A check earns no points, so the run that awards them can do without it.
        _switch_checks(on=not self.quiet)
        ours = {name: self.given[name] for name in protect if name in self.given}
        theirs = {n: space[n] for n in ours if n in space and space[n] is not ours[n]}
        space.update(ours)
        before = dict(space)
        result = self.shell.run_cell(source, store_history=True)
        self.modules.note_new()
        if instructors:
            self.given.update({n: v for n, v in space.items() if before.get(n, space) is not v})
        space.update(theirs)
        error = result.error_before_exec or result.error_in_exec
        counts = isinstance(result.result, numbers.Real) and not isinstance(result.result, bool)
        return shown | {
            "error": "" if result.success else _describe(error),
            "value": float(min(max(result.result, -1e9), 1e9)) if counts else None,
        }


def _describe(error: BaseException) -> str:
    text = str(error)
    if isinstance(error, SyntaxError):
        text = f"{error.msg}, on line {error.lineno}"
    return f"{type(error).__name__}: {text.strip()}".removesuffix(": ")[:500]


def _switch_checks(*, on: bool) -> None:
    if checks := sys.modules.get("lvlib.widgets.verdicts"):
        vars(sys.modules["lvlib"])["check"] = checks.check if on else _skip


def _skip(*_: Any, **__: Any) -> None:
    pass


def _no_keyboard(*_: Any, **__: Any) -> str:
    raise EOFError("input() waits for typing, and nobody is there to type during marking")


def _end_with(marker: int) -> None:
    """If the marker itself is killed, nothing else would stop an endless loop."""
    while psutil.pid_exists(marker):
        time.sleep(0.5)
    for child in psutil.Process().children(recursive=True):
        child.kill()
    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


def main() -> None:
    # Take the pipes for ourselves, so that nothing a cell prints or reads can touch them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    threading.Thread(target=_end_with, args=[int(sys.argv[1])], daemon=True).start()
    gc.set_threshold(50_000)  # imports make many objects and little garbage
    sys.path[:] = ["", *sys.path, str(Path(__file__).parents[2])]
    builtins.input = getpass.getpass = _no_keyboard
    config = Config({"HistoryManager": {"enabled": False}})
    shell = Shell.instance(config=config, display_pub_class=Publisher, displayhook_class=LastValue)
    notebook, loads, dumps = Notebook(shell), json.loads, json.dumps
    for line in requests:
        request = loads(line)
        reply = notebook.run(**request) if "source" in request else notebook.restart(**request)
        replies.write(dumps(reply, default=str).encode() + b"\n")
        replies.flush()


if __name__ == "__main__":
    main()
