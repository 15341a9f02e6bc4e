"""Move a row's typed marks to its owner, when the same file turns out to be under another key.

That happens when an earlier version took a platform's download for plain files, when the
instructor names the platform, and when a platform changes an id.
"""

from dataclasses import dataclass, replace

from lvteach.marking.result import Result
from lvteach.platforms.archives import File
from lvteach.platforms.interface import Label
from lvteach.platforms.known import PLAIN, platform_of
from lvteach.platforms.submissions import Download, Submission, by_student, choose
from lvteach.results.pages import page_path
from lvteach.results.records import Records, Student
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import plain


@dataclass
class Move:
    student: Student
    owner: Submission | None  # None if the file is the platform's own
    attempt: int = 0


def find_moves(
    problems: ProblemSet, download: Download, records: Records, platform: str | None
) -> list[Move]:
    keys = {submission.key for submission in download.submissions}
    present = _by_file(download)
    # A row whose file is not in this download still has the file's name to go by.
    missing = {s.file for s in records.students.values() if s.file and s.key not in keys}
    stand_ins = [File(tuple(name.split("/")), None) for name in sorted(missing - set(present))]
    files = [label.file for _, label in present.values()]
    with_stand_ins = by_student(problems, files + stand_ins, platform) if stand_ins else download
    by_name_alone = _by_file(with_stand_ins)
    nobodys = {file.name for file in download.passed_over + with_stand_ins.passed_over}

    moves = []
    for student in records.students.values():
        if student.file in nobodys:
            moves.append(Move(student, None))
        elif student.file in present:
            owner, label = present[student.file]
            moves.append(Move(student, owner, label.attempt))
        elif student.file in by_name_alone:
            owner, label = by_name_alone[student.file]
            if platform_of(owner.key) is not PLAIN:
                moves.append(Move(student, _renumbered(owner, label, download), label.attempt))
    return [move for move in moves if not move.owner or move.owner.key != move.student.key]


def make_moves(moves: list[Move], problems: ProblemSet, records: Records) -> None:
    """Where rows merge, the latest notebook's marks count, and the others' go in the notes."""
    results = {move.student.key: records.result(move.student.key) for move in moves}
    moves = [move for move in moves if move.owner or not move.student.has_typing]
    for move in moves:
        del records.students[move.student.key]
        page_path(records.folder.parent, move.student.name).unlink(missing_ok=True)
    records.enrol(list({move.owner.key: move.owner for move in moves if move.owner}.values()))

    def standing(move: Move) -> tuple[bool, int, bool]:
        return bool(results[move.student.key].outcomes), move.attempt, move.student.has_typing

    for move in sorted(moves, key=standing, reverse=True):
        if move.owner:
            old, new = move.student, records.students[move.owner.key]
            first = not new.file
            if first:
                new.file, new.automatic, new.scores = old.file, old.automatic, old.scores
                records.keep(new.key, _as_the_owners(results[old.key], move.owner, problems))
            _take_typing(old, new, with_total=first)


def _by_file(download: Download) -> dict[str, tuple[Submission, Label]]:
    return {label.file.name: (s, label) for s in download.submissions for label in s.labels}


def _renumbered(owner: Submission, old: Label, download: Download) -> Submission:
    platform = platform_of(owner.key)
    for submission in download.submissions:
        same_platform = platform_of(submission.key) is platform
        if same_platform and any(platform.renumbered(old, new) for new in submission.labels):
            return submission
    return owner


def _as_the_owners(result: Result, owner: Submission, problems: ProblemSet) -> Result:
    """The owner may have more files than the old row had. That is no change to an answer."""
    if not any(file.name == result.file and file.path for file in owner.files):
        return result
    marked = choose(problems, owner).file
    alone = [label for label in owner.labels if label.file == marked]
    its_attempt = [label for label in owner.labels if label.attempt == alone[0].attempt]
    digests = {replace(owner, labels=labels).digest() for labels in (alone, its_attempt)}
    same = marked.name == result.file and result.inputs in digests
    return replace(result, inputs=owner.digest() if same else "", version="")


def _take_typing(old: Student, new: Student, *, with_total: bool) -> None:
    left_over = []
    for column, mark in old.typed.items():
        # A total on a second row may be a 0 that was meant to cancel that row.
        if column not in new.typed and (with_total or column != "score"):
            new.typed[column], new.typed_for[column] = mark, old.typed_for[column]
        elif new.typed.get(column) != mark:
            left_over.append(f"{column} {plain(mark)}")
    for column, text in old.extra.items():
        if not new.extra.get(column):
            new.extra[column] = text
        elif text and text != new.extra[column]:
            left_over.append(f"{column} '{text}'")
    remarks = [new.remarks, old.remarks]
    if left_over:
        remarks.append(f"Typed for {old.name}, now part of this row: {', '.join(left_over)}.")
    new.remarks = " ".join(dict.fromkeys(filter(None, remarks)))
    new.notes = list(dict.fromkeys(new.notes + old.notes))
