"""What a judge says of an answer, and the evidence that lets it name a mistake."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Verdict:
    # "right", "wrong", "crashed", "stopped", "not attempted", or "unknown" for a mistyped name
    status: str
    message: str
    # The mistake, in words that are the same for everyone who makes it.
    mistake: str = ""


class NotYet(Exception):
    """Raised by a judge: what was seen, and what is known of its cause.

    `mistake` is certain. Failing that, `suspects` are the exercise's own mistakes that fit this
    case, and `patterns` are general ones, such as a lost sign; both come from `fitting`. `advice`
    claims nothing: it is a way to find out. `near` marks a miss that rough working might explain.
    """

    def __init__(
        self,
        seen: str,
        mistake: str = "",
        *,
        status: str = "wrong",
        suspects: Sequence[str] = (),
        patterns: Sequence[str] = (),
        advice: str = "",
        near: bool = False,
    ) -> None:
        super().__init__(seen)
        self.seen, self.mistake, self.status = seen, mistake, status
        self.suspects, self.patterns, self.advice, self.near = suspects, patterns, advice, near
        self.verdict = self.saying(mistake or [*suspects, advice][0])

    def saying(self, mistake: str, *, aside: str = "") -> Verdict:
        """The verdict that names this mistake. `aside` holds words that suit only this answer."""
        sentences = [words for words in (self.seen, aside, mistake) if words]
        return Verdict(self.status, " ".join(sentences), mistake)


_ruled_out: ContextVar[set[str]] = ContextVar("ruled_out")

_wants_reasons = ContextVar("wants_reasons", default=True)


def fitting(mistakes: Mapping[str, object]) -> list[str]:
    """The mistakes whose tests are true in this case. The rest are ruled out for every case."""
    _ruled_out.get(set()).update(words for words, fits in mistakes.items() if not fits)
    return [words for words, fits in mistakes.items() if fits]


@contextlib.contextmanager
def noting_what_is_ruled_out() -> Iterator[set[str]]:
    token = _ruled_out.set(set())
    try:
        yield _ruled_out.get()
    finally:
        _ruled_out.reset(token)


def wants_reasons() -> bool:
    return _wants_reasons.get()


@contextlib.contextmanager
def without_reasons() -> Iterator[None]:
    """While edits are tried, only pass or fail matters, and that is much quicker to find."""
    token = _wants_reasons.set(False)
    try:
        yield
    finally:
        _wants_reasons.reset(token)
