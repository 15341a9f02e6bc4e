"""The marked regions of a cell in nbgrader's format: solutions, hidden tests and mark schemes."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher

SOLUTION, HIDDEN_TESTS, MARK_SCHEME = KINDS = ("SOLUTION", "HIDDEN TESTS", "MARK SCHEME")
# As in nbgrader, a marker counts wherever it stands on its line.
_MARKER = re.compile(f"(BEGIN|END) ({'|'.join(KINDS)})")
_VERBS = ("BEGIN", "START", "END", "STOP")


@dataclass(frozen=True)
class Line:
    text: str
    inside: tuple[str, ...]  # the regions that hold this line, outermost first
    marker: str = ""  # "BEGIN" or "END", if this line is one of their markers


def split(source: str, *, code: bool) -> list[Line]:
    """Each line with its regions. A misspelt or unbalanced marker raises ValueError."""
    lines: list[Line] = []
    inside: tuple[str, ...] = ()
    for text in source.split("\n"):
        markers = _MARKER.findall(text)
        if not markers:
            _refuse_near_marker(text, code=code)
            lines.append(Line(text, inside))
            continue
        if len(markers) > 1:
            raise ValueError(f"'{text.strip()}' has two markers. Give each a line of its own.")
        verb, kind = markers[0]
        if verb == "BEGIN":
            if kind in inside:
                raise ValueError(f"BEGIN {kind} comes twice with no END {kind} between.")
            inside += (kind,)
        elif kind not in inside:
            raise ValueError(f"END {kind} has no BEGIN {kind} before it.")
        elif kind != inside[-1]:
            raise ValueError(f"END {inside[-1]} must come before END {kind}.")
        lines.append(Line(text, inside, verb))
        if verb == "END":
            inside = inside[:-1]
    if inside:
        raise ValueError(f"BEGIN {inside[-1]} has no END {inside[-1]} after it.")
    return lines


def _refuse_near_marker(text: str, *, code: bool) -> None:
    """A pair of misspelt markers balances, and would hand out what lies between them."""
    if code and re.match(r"\s*#+ *(HASHED )?AUTOTEST\b", text):
        raise ValueError("nbgrader's AUTOTEST lines are not supported. Write the tests out.")
    written = "".join(re.findall(r"[A-Za-z]+", text.partition("#")[2] if code else text))
    if len(written) <= 24 and (kind := _marker_meant(written)):
        raise ValueError(
            f"'{text.strip()}' looks like a misspelt marker. Write BEGIN {kind} or "
            f"END {kind} exactly, or reword the line if it is not a marker."
        )


def _marker_meant(written: str) -> str:
    """The kind of marker that these letters resemble, as a verb and a noun in either order."""
    letters = written.upper()
    halves = [(letters[:cut], letters[cut:]) for cut in range(2, len(letters) - 1)]
    halves += [(tail, head) for head, tail in halves]
    nouns = [noun for verb, noun in halves if any(_alike(verb, known, 0.85) for known in _VERBS)]
    for noun in nouns:
        for kind in KINDS:
            shortened = written.isupper() and any(_alike(noun, word, 0.8) for word in kind.split())
            if shortened or _alike(noun, kind.replace(" ", ""), 0.85):
                return kind
    return ""


def _alike(word: str, known: str, ratio: float) -> bool:
    return sorted(word) == sorted(known) or SequenceMatcher(None, word, known).ratio() >= ratio
