"""What marking one student's work gives. It is stored as JSON, so new fields need defaults."""

from dataclasses import dataclass, field

from lvteach.files import printable

CUT_SHORT = " … (cut short)"


@dataclass
class Outcome:
    """One exercise. Every picture is a `data:` address, of a PNG, a JPEG or a harmless SVG."""

    points: float | None  # None until the instructor has read it
    status: str  # "right", "wrong", "crashed", "stopped", "not attempted" or "written"
    message: str = ""  # plain text, with `code`
    mistake: str = ""  # the same words for everyone who makes it
    answer: str = ""
    working: str = ""  # the code that goes with a written answer
    elsewhere: str = ""  # prose from other parts of the notebook, which may be the answer
    pictures: dict[str, str] = field(default_factory=dict)  # that came with it, by their names
    output: str = ""
    figures: list[str] = field(default_factory=list)  # drawn during marking
    saved_output: str = ""  # from the student's own run, of cells that fail here
    saved_figures: list[str] = field(default_factory=list)
    rest: str | None = None  # a digest of the work beyond `answer`; release 1.0 stored none
    known_as: str | None = None  # its fingerprint when it was first marked, if unchanged since

    @property
    def fingerprint(self) -> str:
        """Changes when the student changes their answer, and not when we read it differently."""
        return self.answer + (self.rest or "") if self.known_as is None else self.known_as


@dataclass
class Result:
    status: str  # "marked", "unreadable", "not marked yet" or "no file"
    file: str = ""
    notes: list[str] = field(default_factory=list)  # for the instructor
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    inputs: str = ""  # a digest of what was handed in
    version: str = ""  # the digest of the problem set
    timeout: float | None = None  # the time limit, if any cell had to be stopped
    notices: list[str] = field(default_factory=list)  # for the student
    missing: list[str] = field(default_factory=list)  # packages that it needs, and we lack
    documents: dict[str, str] = field(default_factory=dict)  # each name, and the link to our copy
    confined: bool = False


def shortened(value: object, longest: int) -> str:
    text = printable(str(value))
    return text if len(text) <= longest else text[:longest] + CUT_SHORT
