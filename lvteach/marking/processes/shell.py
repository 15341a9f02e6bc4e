"""IPython without a Jupyter kernel round it, which keeps what a cell shows and drops a flood."""

import base64
import builtins
import contextlib
import getpass
import io
import re
import subprocess
from pathlib import Path
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.text import SList
from traitlets.config import Config

from lvteach.marking.processes.rewriting import compile_file

VERDICT_TYPE = "application/vnd.lvlib.verdict+json"
PICTURE_TYPES = ("image/png", "image/jpeg", "image/svg+xml")
MOST_TEXT, MOST_FIGURES, MOST_FIGURE_BYTES = 10_000, 24, 12_000_000
INSTALLERS = "pip|pip3|conda|mamba|micromamba|uv|apt|apt-get|brew"
# As a command, and not as part of a longer word or of a folder's name.
_INSTALLS = re.compile(rf"(^|[\s/\\;&|(\"'])({INSTALLERS})(\.\d+|\.exe)?[\"']?(\s|$)")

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
    """Keep one output, in the best of the forms that it comes in."""
    picture = next((kind for kind in PICTURE_TYPES if data.get(kind)), None)
    words = data.get("text/markdown") or data.get("text/latex") or data.get("text/plain")
    if VERDICT_TYPE in data:
        shown["verdicts"] = [*shown["verdicts"][:9], data[VERDICT_TYPE]]
    if picture:
        content = data[picture]
        if isinstance(content, bytes):
            content = base64.b64encode(content).decode()
        size = len(content) + sum(map(len, shown["figures"]))
        if size <= MOST_FIGURE_BYTES and len(shown["figures"]) < MOST_FIGURES:
            shown["figures"].append(content)
    elif words and not any("/vnd." in kind for kind in data):
        Printed().write(f"{words}\n")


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

    def _format_exception_for_storage(self, *_: Any, **__: Any) -> dict[str, Any]:
        """IPython 9 colours a traceback for its history, which takes longer than most runs."""
        return {}

    def safe_execfile(self, fname: str, *where: dict[str, Any], **_: Any) -> None:
        """`%run helpers.py`, forgiven as an import of it would be."""
        with contextlib.suppress(SystemExit):
            exec(compile_file(Path(fname).read_bytes(), fname), *where)

    def ask_exit(self) -> None:
        raise SystemExit

    def system(self, cmd: str) -> None:
        """`!command`. IPython's own needs a terminal, which a confined process cannot open."""
        print(self._command(cmd), end="")

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> SList | str:
        output = self._command(cmd)
        return SList(output.splitlines()) if split else output

    def _command(self, command: str) -> str:
        if _INSTALLS.search(command):
            return ""
        done = subprocess.run(
            self.var_expand(command, depth=2),
            shell=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self.user_ns["_exit_code"] = done.returncode
        return done.stdout.decode(errors="replace")


def make_shell() -> Shell:
    builtins.input = getpass.getpass = _no_keyboard
    config = Config({"HistoryManager": {"enabled": False}})
    shell = Shell.instance(config=config, display_pub_class=Publisher, displayhook_class=LastValue)
    # Installing would change the marker's Python, and so other students' marks.
    for name in INSTALLERS.split("|"):
        shell.register_magic_function(skip, magic_name=name)
    return shell


def skip(*_: Any, **__: Any) -> None:
    pass


def _no_keyboard(*_: Any, **__: Any) -> str:
    raise EOFError("input() waits for typing, and nobody is there to type during marking")
