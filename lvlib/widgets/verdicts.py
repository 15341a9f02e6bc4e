"""`check` and `hint`: what a student sees while working on an exercise."""

import html
import re
from collections import Counter
from typing import Any

from IPython.display import display

from lvlib.course import record
from lvlib.course.exercises import SECONDS, Verdict, all_exercises, judge
from lvlib.numerics.inputs import amount
from lvlib.widgets.page import inline, message_box

# `lvlib grade` reads this part of a check's output.
VERDICT_TYPE = "application/vnd.lvlib.verdict+json"
HEADINGS = {
    "right": "✓ Right.",
    "wrong": "Not yet.",
    "crashed": "Your code stopped with an error.",
    "stopped": "Not finished.",
    "not attempted": "Not attempted yet.",
    "unknown": "Nothing to check.",
}

_hints_asked: Counter[str] = Counter()


class Message(dict[str, Any]):
    """One message in several forms. A notebook shows the HTML, and a terminal the text."""

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return dict(self)

    def __repr__(self) -> str:
        return self["text/plain"]

    __str__ = __repr__


def check(name: str, answer: Any = None, *, seconds: float = SECONDS) -> None:
    """Try your answer to an exercise, and say how it did. Each case may take `seconds`."""
    verdict = judge(name, answer, seconds=amount("seconds", seconds, positive=True))
    _show_verdict(name, verdict)
    record.note_check(name, verdict.status)


def hint(name: str, *, level: int | None = None) -> None:
    """A nudge. Run it again for more help, or ask for the first two hints with `level=2`."""
    if not isinstance(name, str) or name not in all_exercises():
        _show_verdict(name, judge(name, None))
        return
    hints = all_exercises()[name].hints
    _hints_asked[name] += 1
    count = max(1, min(level if isinstance(level, int) else _hints_asked[name], len(hints)))
    shown = [(f"Hint {i + 1} of {len(hints)}.", hints[i]) for i in range(count)]
    more = "Run this cell again for another hint." if count < len(hints) and not level else ""
    boxes = "".join(message_box("hint", heading, inline(text)) for heading, text in shown)
    plain = "\n".join([*(" ".join(pair) for pair in shown), more]).strip()
    display(Message({"text/plain": plain, "text/html": f"{boxes}<p><em>{more}</em></p>"}))


def _show_verdict(name: object, verdict: Verdict) -> None:
    heading, text = HEADINGS[verdict.status], verdict.message
    if verdict.status in ("wrong", "crashed"):
        text += f' For help, run `lv.hint("{name}")` in a new cell.'
    # Not Markdown: the message quotes the student's own code and errors.
    body = re.sub(r"`([^`]*)`", r"<code>\1</code>", html.escape(text))
    forms: dict[str, Any] = {
        "text/plain": f"{heading} {text}",
        "text/html": message_box(verdict.status, heading, body),
    }
    if verdict.status != "unknown":
        forms[VERDICT_TYPE] = {"exercise": name, **vars(verdict)}
    display(Message(forms))
