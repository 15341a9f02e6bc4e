"""Plain HTML for `check_saved`, `progress` and `review`, which suits either theme."""

import html
import re
from collections.abc import Iterable, Sequence

CELL_STYLE = "text-align: left; vertical-align: top; padding: 5px 10px"


def prose(text: str) -> str:
    """Text with `code` in it. Not Markdown, since it may quote a student's names and errors."""
    return re.sub(r"`([^`]*)`", r"<code>\1</code>", html.escape(text))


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
