"""When work is marked again, tell an answer that has changed from one that we read differently."""

import re

from lvteach.marking.prose_finding import is_only_a_name
from lvteach.marking.result import CUT_SHORT, Outcome, Result


def keep_fingerprints(before: Result, now: Result) -> None:
    """A typed mark is tied to a fingerprint, so an answer that is the same keeps its old one."""
    same_files = (before.inputs, before.file) == (now.inputs, now.file)
    for name, outcome in now.outcomes.items():
        old = before.outcomes.get(name)
        if old and (same_files or _same_answer(old, outcome)):
            outcome.known_as = old.fingerprint


def _same_answer(old: Outcome, new: Outcome) -> bool:
    if old.rest is not None:
        return (old.answer, old.rest) == (new.answer, new.rest)
    # Release 1.0 cut answers shorter, left pictures in their text, and took stray prose for them.
    was, now = _without_pictures(old.answer.removesuffix(CUT_SHORT)), _without_pictures(new.answer)
    if old.answer.endswith(CUT_SHORT):
        return (now or _without_pictures(new.elsewhere)).startswith(was)
    if now or new.status not in ("written", "not attempted"):
        return was == now
    stray = _without_pictures(new.elsewhere)
    return all(part in stray or is_only_a_name(part) for part in was.split("\n\n"))


def _without_pictures(text: str) -> str:
    return re.sub(r"(data:image/|attachment:pasted-)[^)\"'> \n]*", "", text)
