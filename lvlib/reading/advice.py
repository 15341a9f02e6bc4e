"""Turning a doubt about a file into a call that has been tried, and that works.

A step that cannot go on raises a `Doubt`, with the options that might settle it. Each is tried
by reading the file again. That may raise the next doubt, and so on until the file is read.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lvlib.counts import Counts
from lvlib.reading.options import Options

Answer = Mapping[str, Any]  # options to change, with None for one to leave out
MOST_TRIES = 40
NARROWED_IN_STEPS = {"where", "missing", "rows"}


class Doubt(ValueError):
    """The file may be readable with one of `answers`. The student is shown `show` that work."""

    def __init__(self, text: str, answers: Sequence[Answer] = (), *, show: int = 1) -> None:
        super().__init__(text)
        self.answers, self.show = answers, show


class Unfamiliar(Doubt):
    """A doubt that this is a table of counts at all."""


class Reading(NamedTuple):
    options: Options
    counts: Counts
    doubts: list[str]  # those that were settled on the way


class Adviser:
    def __init__(self, read: Callable[[Options], Counts], given: Options) -> None:
        self.read, self.given = read, given
        self.tries = 0
        self.obstacles: list[str] = []

    def advise(self, doubt: Doubt, path: str) -> str:
        """Every doubt that the file raises, and the calls that settle them all."""
        readings = self._settle(doubt, self.given)
        if not readings:
            return _without_repeats([str(doubt), *self.obstacles[:1]])
        lines = [_without_repeats([text for reading in readings for text in reading.doubts])]
        if len(readings) == 1:
            lines.append("This call was tried. Use it if what it reads is what you want:")
        else:
            lines.append("These calls were tried. Use the one that reads what you want:")
        for options, counts, _ in readings:
            arguments = f"{path!r}, {options.as_typed()}".removesuffix(", ")
            lines += [f"    lv.read_counts({arguments})", f"        {_outline(counts)}"]
        return "\n".join(lines)

    def _settle(self, doubt: Doubt, options: Options) -> list[Reading]:
        settled: list[list[Reading]] = []
        for answer in doubt.answers:
            if len(settled) == doubt.show or self.tries == MOST_TRIES:
                break
            is_new = self._is_progress(answer, options)
            if is_new and (readings := self._try(replace(options, **answer))):
                settled.append(readings)
        found = [reading for readings in settled for reading in readings]
        return [reading._replace(doubts=[str(doubt), *reading.doubts]) for reading in found]

    def _try(self, options: Options) -> list[Reading]:
        self.tries += 1
        try:
            return [Reading(options, self.read(options), [])]
        except ValueError as error:
            readings = self._settle(error, options) if isinstance(error, Doubt) else []
            if not readings:
                tried = options.as_typed() or "no options"
                self.obstacles.append(f"Options alone cannot settle this. With {tried}:\n{error}")
            return readings

    def _is_progress(self, answer: Answer, options: Options) -> bool:
        """Advice may overrule the student, but to overrule itself would be to go in a circle."""
        for name, new in answer.items():
            old = getattr(options, name)
            was_advised = old is not None and old is not getattr(self.given, name)
            if was_advised and (new is None or name not in NARROWED_IN_STEPS):
                return False
        return replace(options, **answer).as_typed() != options.as_typed()


def _outline(counts: Counts) -> str:
    parts = [f'{role} "{name}" ({span})' for role, name, span in counts._summary()]
    return f"# {len(counts.t)} times: {', '.join(parts)}."


def _without_repeats(texts: list[str]) -> str:
    return "\n".join(dict.fromkeys(line for text in texts for line in text.split("\n")))
