"""Work out whose each file is, and which of a student's files to mark."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from lvteach.files import listed, parse_notebook
from lvteach.marking.matching import Work, match
from lvteach.platforms.archives import File
from lvteach.platforms.interface import Label
from lvteach.platforms.known import candidates
from lvteach.sets.problem_set import ProblemSet


@dataclass
class Submission:
    key: str  # the platform's name, a colon, and its id for the student or group
    name: str
    labels: list[Label] = field(default_factory=list)

    @property
    def files(self) -> list[File]:
        return [label.file for label in self.labels]

    def digest(self) -> str:
        digest = hashlib.sha256()
        for file in self.files:
            digest.update(repr((file.name, file.problem)).encode())
            digest.update(file.path.read_bytes() if file.path else b"")
        return digest.hexdigest()


@dataclass
class Download:
    submissions: list[Submission]
    unclaimed: list[File]  # seem to be nobody's
    passed_over: list[File]  # the platform's own


@dataclass
class Choice:
    file: File
    work: Work | None  # None if no file could be read
    notes: list[str]
    # Every other file of the marked attempt, by its path from the notebook.
    companions: dict[str, Path] = field(default_factory=dict)


def by_student(problems: ProblemSet, files: list[File], platform: str | None = None) -> Download:
    """Each platform in turn takes the files that it knows for its own."""
    students: dict[str, Submission] = {}
    passed_over = []
    for each in candidates(platform):
        labels = each.labels(files, problems, insist=bool(platform))
        for label in sorted(labels, key=lambda label: label.file.parts):
            if label.id:
                key = f"{each.key}:{label.id}"
                students.setdefault(key, Submission(key, label.name)).labels.append(label)
            else:
                passed_over.append(label.file)
        taken = {label.file for label in labels}
        files = [file for file in files if file not in taken]
    return Download(list(students.values()), files, passed_over)


def choose(problems: ProblemSet, submission: Submission) -> Choice:
    """The latest attempt with a notebook that can be read; within an attempt, the fullest."""
    handed_in = {label.file: label for label in submission.labels if label.own}
    if not handed_in:
        return Choice(submission.files[-1], None, ["Could not be marked: no file was handed in."])
    readable: dict[File, Work] = {}
    trouble: dict[File, str] = {}
    for file in handed_in:
        try:
            readable[file] = _read(problems, file)
        except ValueError as error:
            trouble[file] = str(error)
    if not readable:
        worst = [file for file in trouble if file.is_notebook] or list(trouble)
        reasons = "; ".join(dict.fromkeys(trouble[file] for file in worst))
        latest = max(reversed(worst), key=lambda file: handed_in[file].attempt)
        return Choice(latest, None, [f"Could not be marked: {reasons}."])

    def rank(file: File) -> tuple[float, ...]:
        label = handed_in[file]
        answered = sum(map(bool, readable[file].answers.values()))
        stem = re.sub(r"( ?\(\d+\)|-\d+)$", "", PurePosixPath(label.own[-1]).stem)
        likeliest = stem == problems.path.stem, -len(label.own), file.saved, len(file.name)
        return label.attempt, answered, *likeliest

    best = handed_in[max(readable, key=rank)]
    others = [label for label in handed_in.values() if label is not best]
    work = readable[best.file]
    written = _written(problems, work)
    more_written = {file for file in readable if _written(problems, readable[file]) - written}
    # An essay or a forgotten file may come as an attempt of its own, before or after.
    replaced = {each.attempt for each in others if each.file.is_notebook}
    current = [e for e in others if e.attempt >= best.attempt or e.attempt not in replaced]
    beside = [each for each in current if each.file in trouble or each.file in more_written]
    return Choice(best.file, work, _notes(best, others, trouble), _companions(best, beside, work))


def _written(problems: ProblemSet, work: Work) -> set[str]:
    """The exercises marked by hand that it answers."""
    return {e.name for e in problems.exercises if e.by_hand and work.answers.get(e.index)}


def _read(problems: ProblemSet, file: File) -> Work:
    if file.path and not file.is_notebook:
        kind = PurePosixPath(file.name).suffix or "different kind of"
        raise ValueError(f"it is a {kind} file, not a notebook")
    return match(problems, parse_notebook(file.read()))


def _notes(best: Label, others: list[Label], trouble: dict[File, str]) -> list[str]:
    notes = [best.note] if best.note else []
    if any(label.attempt > best.attempt for label in others):
        notes.append("The latest attempt has no notebook to mark, so an earlier one was marked.")
    elif earlier := {label.attempt for label in others if label.attempt < best.attempt}:
        notes.append(f"The latest of {len(earlier) + 1} attempts was marked.")
    unmarked = [
        label.own[-1] + (f" ({trouble[label.file]})" if label.file in trouble else "")
        for label in others
        if label.attempt >= best.attempt and (label.file.is_notebook or label.file.problem)
    ]
    if unmarked:
        notes.append(f"Also handed in, and not marked: {listed(unmarked, 3)}.")
    return notes


def _companions(notebook: Label, labels: list[Label], work: Work) -> dict[str, Path]:
    home = notebook.own[:-1]
    text = "\n".join(piece.source for piece in work.pieces)
    names = Counter(name for label in labels for name in {label.own[-1], label.original})
    found = {}
    for label in sorted(labels, key=lambda label: label.attempt):
        *folders, name = label.own
        folders = folders[len(home) :] if label.own[: len(home)] == home else []
        # data-1.csv may be the student's own name for it.
        if label.original and name not in text and names[label.original] == 1:
            name = label.original
        if label.file.path:
            folders = [folder for folder in folders if not folder.lower().endswith(".zip")]
            found["/".join([*folders, name])] = label.file.path
    return found
