"""The feedback page for each student, and the report on the class for the instructor."""

import re
import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

import jinja2

from lvteach.files import on_disk, safe_name, write_whole
from lvteach.marking.result import Outcome, Result
from lvteach.platforms.roster import Upload
from lvteach.results import prose
from lvteach.results.gradebook import Row
from lvteach.results.records import Records
from lvteach.sets import regions
from lvteach.sets.problem_set import Exercise, ProblemSet
from lvteach.tables import plain

# A whole class's pictures could make the report too large to open. The rest are on their pages.
MOST_PICTURE_BYTES = 30_000_000


@dataclass
class Answer:
    """One student's written work, for the report."""

    row: Row
    outcome: Outcome
    documents: dict[str, str]
    pictures_left_out: bool = False


@dataclass
class Tally:
    """How the class did on one exercise."""

    room: int  # for pictures
    points: list[float] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    mistakes: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    answers: list[Answer] = field(default_factory=list)

    def add(self, exercise: Exercise, row: Row, result: Result) -> None:
        outcome, points = result.outcomes[exercise.name], row.points[exercise.name]
        kind = _kind(exercise, outcome, points)
        self.counts[kind] += 1
        if points is not None:
            self.points.append(points)
        if kind == "missed" and outcome.mistake:
            self.mistakes[outcome.mistake].append(row)
        if outcome.status == "written":
            self.answers.append(self._within_room(Answer(row, outcome, result.documents)))

    def _within_room(self, answer: Answer) -> Answer:
        outcome = answer.outcome
        size = sum(map(len, [*outcome.pictures.values(), *outcome.figures, *outcome.saved_figures]))
        if size <= self.room:
            self.room -= size
            return answer
        bare = replace(outcome, pictures={}, figures=[], saved_figures=[])
        return replace(answer, outcome=bare, pictures_left_out=True)


def _kind(exercise: Exercise, outcome: Outcome, points: float | None) -> str:
    if points is None:
        return "unread"
    if outcome.status == "not attempted" and not points:
        return "blank"
    if not exercise.points and not exercise.by_hand:  # its points cannot tell
        return "full" if outcome.status == "right" else "missed"
    return "full" if points >= exercise.points else "missed"


def write(
    out: Path,
    problems: ProblemSet,
    records: Records,
    marks: list[Row],
    upload: Upload | None,
    unclaimed: list[str],
) -> None:
    templates = _templates(problems)
    by_hand = [exercise for exercise in problems.exercises if exercise.by_hand]
    room = MOST_PICTURE_BYTES // max(len(by_hand), 1)
    tallies = {exercise.name: Tally(room) for exercise in problems.exercises}
    for row in marks:
        result = records.result(row.student.key)
        page = templates.get_template("feedback.html").render(row=row, result=result)
        write_whole(page_path(out, row.student.name), page)
        for exercise in problems.exercises:
            if exercise.name in result.outcomes:
                tallies[exercise.name].add(exercise, row, result)

    scores = [row.score for row in marks if row.score is not None]
    mistakes = [
        (exercise, mistake, rows)
        for exercise in problems.exercises
        for mistake, rows in tallies[exercise.name].mistakes.items()
    ]
    concerns = [row for row in marks if row.notes or row.score is None]
    struggling = [row for row in marks if _under_half(problems, row)]
    report = templates.get_template("report.html").render(
        marks=marks,
        tallies=tallies,
        scores=scores,
        median=statistics.median(scores) if scores else None,
        mistakes=sorted(mistakes, key=lambda mistake: -len(mistake[2]))[:12],
        concerns=sorted(concerns, key=lambda row: row.score is not None),
        struggling=sorted(struggling, key=lambda row: row.score or 0),
        questions=[(e, *_question(problems, e)) for e in by_hand],
        upload=upload,
        unclaimed=unclaimed,
    )
    write_whole(out / "report.html", report)


def page_path(out: Path, student: str) -> Path:
    return on_disk(out / "feedback" / page_name(student))


def page_name(student: str) -> str:
    return f"{safe_name(student)}.html"


def _templates(problems: ProblemSet) -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        number=plain, markdown=prose.markdown, sentence=prose.sentence, page=page_name
    )
    templates.globals.update(problems=problems, picture=prose.picture, not_placed=prose.not_placed)
    return templates


def _under_half(problems: ProblemSet, row: Row) -> bool:
    unread = sum(e.points for e in problems.exercises if row.points[e.name] is None)
    possible = problems.max_score - (unread if row.status == "to read" else 0)
    return row.score is not None and 2 * row.score < possible


def _question(problems: ProblemSet, exercise: Exercise) -> tuple[str, str, str]:
    """The question, the instructor's answer and the mark scheme."""
    cell = problems.cells[exercise.index]
    lines = [
        line for line in regions.split(cell.source, code=cell.role == "answer") if not line.marker
    ]
    scheme = "\n".join(line.text for line in lines if regions.MARK_SCHEME in line.inside)
    if not exercise.answers:
        return cell.blank, "", scheme
    answer = "\n".join(line.text for line in lines if regions.MARK_SCHEME not in line.inside)
    before = problems.cells[max(exercise.index - 1, 0)]
    question = re.sub(r"\A#+ .*", "", before.blank) if before.role == "text" else ""
    return question, answer, scheme
