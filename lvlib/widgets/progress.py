"""`progress`: what a student has done, and where to go next."""

import html

from lvlib.course import kernel, outline, record, schedule
from lvlib.course.outline import Page
from lvlib.course.record import Entry
from lvlib.widgets.page import COLOURS
from lvlib.widgets.plain import link, notice, prose, table
from lvlib.widgets.verdicts import Message

# Shapes as well as colours tell them apart.
FIRST_TIME, LATER, NOT_YET, UNTRIED = "★", "✓", "✗", "○"
LEGEND = {
    FIRST_TIME: ("right first time", COLOURS["right"]),
    LATER: ("right after another try", COLOURS["right"]),
    NOT_YET: ("not right yet", COLOURS["wrong"]),
    UNTRIED: ("not tried", "#888888"),
}


def progress() -> Message:
    """Your questions and exercises in each lesson, and where to go next."""
    if kernel.is_unattended():  # so this is what the saved contents page shows
        return notice("Your progress.", "Run this cell to see it, and where to go next.")
    entries = record.read()
    marks = _marks(entries)
    pages = outline.pages(marks)
    lessons = [page for page in pages if page.is_lesson]
    rows = [_row(lesson, pages, marks) for lesson in lessons]
    advice = _advice(pages, entries, marks)
    legend = " &emsp; ".join(f"{_symbol(mark)} {words}" for mark, (words, _) in LEGEND.items())
    footing = _footing()
    page = (
        f"<p>{advice}</p>{table(['lesson', 'questions', 'exercises'], rows)}"
        f"<p>{legend}</p><p><em>{prose(footing)}</em></p>"
    )
    plain = [f"{page.title}: {_count(page.names, marks)}" for page in pages]
    return Message({"text/html": page, "text/plain": "\n".join([*plain, footing])})


def _marks(entries: list[Entry]) -> dict[str, str]:
    """A symbol for each question and exercise that has been tried. Once right, it stays so."""
    marks: dict[str, str] = {}
    for entry in entries:
        if entry.name not in marks:
            at_once = entry.attempt == 1
            marks[entry.name] = FIRST_TIME if entry.verdict == "right" and at_once else NOT_YET
        if marks[entry.name] == NOT_YET and entry.verdict == "right":
            marks[entry.name] = LATER
    return marks


def _done(names: list[str], marks: dict[str, str]) -> int:
    return sum(marks.get(name) in (FIRST_TIME, LATER) for name in names)


def _count(names: list[str], marks: dict[str, str]) -> str:
    first_time = sum(marks.get(name) == FIRST_TIME for name in names)
    right = f"{_done(names, marks)} of {len(names)}"
    return f"{right}, {first_time} first time" if first_time else right


def _row(lesson: Page, pages: list[Page], marks: dict[str, str]) -> list[str]:
    exercises = [_tally(lesson.exercises, marks)]
    for page in pages:
        if page.number == lesson.number and not page.is_lesson:
            where = link(page.path, f"set {page.number}")
            exercises.append(f"{_tally(page.exercises, marks)} in {where}")
    questions = _tally(lesson.questions, marks)
    return [link(lesson.path, lesson.title), questions, "<br>".join(filter(None, exercises))]


def _tally(names: list[str], marks: dict[str, str]) -> str:
    symbols = "".join(_symbol(marks.get(name, UNTRIED), name) for name in names)
    return f"{symbols}&ensp;{_done(names, marks)} of {len(names)}" if names else ""


def _symbol(mark: str, name: str = "") -> str:
    words, colour = LEGEND[mark]
    title = html.escape(f"{name}: {words}" if name else words)
    style = f"color: {colour}; display: inline-block; width: 1.15em; text-align: center"
    return f'<span role="img" aria-label="{title}" title="{title}" style="{style}">{mark}</span>'


def _advice(pages: list[Page], entries: list[Entry], marks: dict[str, str]) -> str:
    left = _unfinished(pages, entries, marks)
    if left:
        begun = any(name in marks for name in left[0].names)
        advice = f"{'carry on with' if begun else 'begin'} {link(left[0].path, _called(left[0]))}"
        onward = [page for page in left if page.is_lesson and page.number > left[0].number]
        if onward and (begun or not left[0].is_lesson):
            advice += f", or go on to {link(onward[0].path, _called(onward[0]))}"
        advice = f"<strong>Next:</strong> {advice}."
    else:
        advice = "<strong>You have finished the course.</strong> Well done."
    questions = [name for page in pages for name in page.questions]
    if due := schedule.number_due(questions, entries, record.now().date()):
        waiting = "1 question is" if due == 1 else f"{due} questions are"
        advice += prose(f" {waiting} ready for another go: run `lv.review()`.")
    return advice


def _unfinished(pages: list[Page], entries: list[Entry], marks: dict[str, str]) -> list[Page]:
    """From where the student last worked to the end, and then whatever they passed over."""
    places = {name: place for place, page in enumerate(pages) for name in page.names}
    visited = [places[e.name] for e in entries if e.kind != "review" and e.name in places]
    here = visited[-1] if visited else 0
    current = pages[here] if visited else None
    return [
        page
        for page in pages[here:] + pages[:here]
        if _done(page.names, marks) < len(page.names) and (page.number or page is current)
    ]


def _called(page: Page) -> str:
    if not page.is_lesson:
        return f"problem set {page.number}"
    return f"lesson {page.number}" if page.number else "the Python primer"


def _footing() -> str:
    if not record.is_being_saved():
        return (
            "Your answers are not being saved, because this notebook is not in a course folder "
            "that can be written to. They will be forgotten when the kernel stops."
        )
    return (
        f"As of {record.now():%H:%M on %d %B %Y}: run this cell again to bring it up to date. "
        f"To start afresh, rename or delete the folder `{record.FOLDER}`."
    )
