"""The feedback page for each student, and the report on the class for the instructor."""

import re
import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

import jinja2

from lvteach.files import write_whole
from lvteach.marking.judging import Outcome
from lvteach.platforms.roster import Upload
from lvteach.results import prose
from lvteach.results.gradebook import Row
from lvteach.results.records import Records, digest
from lvteach.sets import regions
from lvteach.sets.problem_set import Exercise, ProblemSet
from lvteach.tables import plain


@dataclass
class Tally:
    """How the class did on one exercise."""

    points: list[float] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    mistakes: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    answers: list[tuple[Row, Outcome, bool]] = field(default_factory=list)  # and any pictures?

    def add(self, exercise: Exercise, row: Row, outcome: Outcome) -> None:
        points = row.points[exercise.name]
        if points is None:
            kind = "unread"
        else:
            self.points.append(points)
            blank = outcome.status == "not attempted" and not points
            kind = "blank" if blank else "full" if points >= exercise.points else "missed"
            if not exercise.points and not exercise.by_hand and outcome.status != "right":
                kind = "blank" if blank else "missed"
        self.counts[kind] += 1
        if kind == "missed" and outcome.mistake:
            self.mistakes[outcome.mistake].append(row)
        if outcome.status == "written":
            # A whole class's pictures would fill the memory, and the page.
            self.answers.append((row, replace(outcome, figures=[]), bool(outcome.figures)))


def write(
    out: Path,
    problems: ProblemSet,
    records: Records,
    marks: list[Row],
    upload: Upload | None,
    unclaimed: list[str],
) -> None:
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
    templates.globals.update(problems=problems)
    tallies = {exercise.name: Tally() for exercise in problems.exercises}
    for row in marks:
        outcomes = records.result(row.student.key).outcomes
        page = templates.get_template("feedback.html").render(row=row, outcomes=outcomes)
        write_whole(out / "feedback" / page_name(row.student.name), page)
        for exercise in problems.exercises:
            if exercise.name in outcomes:
                tallies[exercise.name].add(exercise, row, outcomes[exercise.name])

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
        questions=[(e, *_question(problems, e)) for e in problems.exercises if e.by_hand],
        upload=upload,
        unclaimed=unclaimed,
    )
    write_whole(out / "report.html", report)


def page_name(student: str) -> str:
    """A file name that all three systems allow, and that no other student has."""
    safe = re.sub(r"""[\x00-\x1f\\/:*?"<>|]""", "_", student).strip(". ")
    safe = safe.encode()[:120].decode(errors="ignore")
    if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", safe):
        safe = f"_{safe}"
    return f"{safe}.html" if safe == student else f"{safe}-{digest(student)[:6]}.html"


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
