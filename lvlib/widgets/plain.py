"""Plain HTML for `check_saved`, `progress` and `review`, which suits either theme."""

import html
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import quote

from lvlib.course import kernel
from lvlib.widgets.page import message_box
from lvlib.widgets.verdicts import Message

CELL_STYLE = "text-align: left; vertical-align: top; padding: 5px 10px"


def prose(text: str) -> str:
    """Text with `code` in it. Not Markdown, since it may quote a student's names and errors."""
    return re.sub(r"`([^`]*)`", r"<code>\1</code>", html.escape(text))


def notice(heading: str, text: str) -> Message:
    box = message_box("hint", heading, prose(text))
    return Message({"text/plain": f"{heading} {text}", "text/html": box})


def link(notebook: Path | None, text: str) -> str:
    """A link from the running notebook to another, or just the text if there is no other."""
    if notebook is None:
        return html.escape(text)
    route = Path(os.path.relpath(notebook, kernel.notebook_folder())).as_posix()
    return f'<a href="{quote(route)}">{html.escape(text)}</a>'


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Each cell is HTML already."""
    head = "".join(f'<th scope="col" style="{CELL_STYLE}">{text}</th>' for text in headings)
    body = ""
    for row in rows:
        cells = "".join(f'<td style="{CELL_STYLE}">{text}</td>' for text in row)
        body += f"<tr>{cells}</tr>"
    return (
        '<table style="margin: 8px 0; max-width: 900px; font-size: inherit; table-layout: auto">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )
