"""`review`: a few questions from earlier, each in a new guise."""

import dataclasses
import random

from IPython.display import display

from lvlib.course import kernel, outline, record, schedule
from lvlib.course.outline import Page
from lvlib.course.question_bank import course_questions
from lvlib.course.question_format import with_fresh_numbers
from lvlib.widgets.plain import link, notice
from lvlib.widgets.quiz import KINDS, Quiz
from lvlib.widgets.verdicts import Message

HOW_MANY = 5


@dataclasses.dataclass
class Review:
    """Shows each quiz under a caption that says where it is from, and why it is asked."""

    captions: list[Message]
    quizzes: list[Quiz]

    def _ipython_display_(self) -> None:
        if kernel.is_unattended():  # so this is what the saved contents page shows
            display(notice("Your review.", "Run this cell for your questions."))
        elif not self.quizzes:
            display(notice("Nothing to review yet.", "Answer some of a lesson's questions first."))
        for caption, quiz in zip(self.captions, self.quizzes, strict=True):
            display(caption, quiz)

    def __repr__(self) -> str:
        return "\n".join(map(str, self.captions)) or "Nothing to review yet."


def review() -> Review:
    """About five questions from the lessons that you have met, beginning with any you missed."""
    entries = record.read()
    lessons = _lessons_met({entry.name for entry in entries})
    source = {name: lesson for lesson in lessons for name in lesson.questions}
    waiting = schedule.queue([page.questions for page in lessons], entries, record.now().date())
    chosen = waiting[:HOW_MANY]

    captions, quizzes, chance = [], [], random.Random()
    for place, (name, reason) in enumerate(chosen, start=1):
        captions.append(_caption(f"{place} of {len(chosen)}", source[name], reason))
        question = with_fresh_numbers(course_questions()[name], chance)
        question = dataclasses.replace(question, question=f"{question.context} {question.question}")
        quizzes.append(KINDS[question.kind](question, recorded_as="review", chance=chance))
    return Review(captions, quizzes)


def _lessons_met(answered: set[str]) -> list[Page]:
    """Those with an answer in them or in their problem set, and the one that is open."""
    pages = outline.pages(answered)
    this_one = None if kernel.is_unattended() else kernel.notebook_at_start()
    met = {page.number for page in pages if answered.intersection(page.names)}
    met |= {page.number for page in pages if this_one and page.path == this_one}
    return [page for page in pages if page.is_lesson and page.number in met]


def _caption(place: str, lesson: Page, reason: str) -> Message:
    source = f"from {link(lesson.path, lesson.title)} ({reason})"
    return Message(
        {
            "text/plain": f"{place}, from {lesson.title} ({reason})",
            "text/html": f'<p style="margin-top: 1.5em"><strong>{place}</strong>, {source}</p>',
        }
    )
