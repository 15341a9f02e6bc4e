"""`quiz`: a question that marks itself.

Buttons and menus cannot show maths or wrap, so each holds only a letter or a number, and the
option's text stands beside it.
"""

import random
from pathlib import Path
from string import ascii_uppercase as LETTERS
from typing import Any

import ipywidgets as widgets

from lvlib.course import record
from lvlib.course.question import Question
from lvlib.course.question_bank import find_question, read_number
from lvlib.widgets.page import Panel, inline, message_box, paragraphs

# Not None, which ipywidgets answers by blanking the menu, undoing a quick next choice.
UNCHOSEN = -1


def quiz(name: str, *, file: str | Path | None = None) -> "Quiz":
    """Show the course's question of that name, or one from your own TOML `file`."""
    question = find_question(name, file)
    # A name in another file could be that of a course question, so its answers are not recorded.
    return KINDS[question.kind](question, recorded_as="quiz" if file is None else None)


class Quiz(Panel):
    """A question, the controls that answer it, and the verdict."""

    instruction = ""

    def __init__(
        self, question: Question, *, recorded_as: str | None, chance: random.Random | None = None
    ) -> None:
        self.question, self.order = question, question.shuffled(chance)
        self.recorded_as = recorded_as
        self.answers: list[Any] = []
        self.status: str | None = None
        self.feedback = widgets.HTMLMath()
        self.controls: list[Any] = []
        self.check_button = widgets.Button(description="Check", layout={"width": "80px"})
        self.check_button.on_click(lambda _: self.submit())
        heading = widgets.HTMLMath(self._heading())
        super().__init__([heading, *self.build(), self.feedback], label="Quiz question")
        self.add_class("lv-quiz")

    def build(self) -> list[widgets.Widget]:
        """Fill `controls`, and return the widgets that go under the question."""
        raise NotImplementedError

    def read(self) -> Any:
        """The answer in the controls. A ValueError says what is still missing."""
        raise NotImplementedError

    def texts(self) -> list[str]:
        """The text beside each control."""
        return [self.question.options[i].text for i in self.order]

    def rows(self) -> list[widgets.Widget]:
        return [
            widgets.HBox([control, widgets.HTMLMath(inline(text))]).add_class("lv-row")
            for control, text in zip(self.controls, self.texts(), strict=True)
        ]

    def submit(self) -> None:
        try:
            answer = self.read()
        except ValueError as error:
            self._say("not attempted", "Not marked.", str(error))
            return
        if objection := self.question.objection(answer):
            self._say("wrong", "Not yet.", objection)
        else:
            self._say("right", "✓ Right.", self.question.explanation)
        self._remember(answer, "wrong" if objection else "right")

    def _remember(self, answer: Any, verdict: str) -> None:
        # Leaving a box by clicking Check sends its number twice. And once a question is
        # solved, trying the other options to read their reasons is no miss.
        is_solved = any(not self.question.objection(earlier) for earlier in self.answers)
        if self.recorded_as is None or is_solved or answer in self.answers[-1:]:
            return
        self.answers.append(answer)
        name, words = self.question.name, self.question.in_words(answer)
        record.note_answer(self.recorded_as, name, verdict, attempt=len(self.answers), answer=words)

    def clear_verdict(self, _: object) -> None:
        """A verdict must not stand beside an answer that has since changed."""
        self.status, self.feedback.value = None, ""

    def static_html(self) -> str:
        return (
            '<div style="border: 1px solid #999; border-radius: 6px; padding: 10px 14px; '
            f'max-width: 790px">{self._heading()}{self.static_options()}'
            "<p><em>Run this cell to answer.</em></p></div>"
        )

    def static_options(self) -> str:
        items = "".join(f"<li>{inline(text)}</li>" for text in self.texts())
        return f"<ul>{items}</ul>" if items else ""

    def _heading(self) -> str:
        text = paragraphs(f"**Question.** {self.question.question}")
        return f"{text}<p><em>{self.instruction}</em></p>"

    def _say(self, status: str, heading: str, text: str) -> None:
        self.status = status
        self.feedback.value = message_box(status, heading, inline(text))


class SingleChoice(Quiz):
    instruction = "Choose one."

    def build(self) -> list[widgets.Widget]:
        for letter in LETTERS[: len(self.order)]:
            button = widgets.Button(description=letter, layout={"width": "40px"})
            button.on_click(self._choose)
            self.controls.append(button)
        return self.rows()

    def _choose(self, chosen: widgets.Button) -> None:
        for button in self.controls:
            (button.add_class if button is chosen else button.remove_class)("lv-chosen")
        self._chosen = self.order[self.controls.index(chosen)]
        self.submit()

    def read(self) -> list[int]:
        return [self._chosen]


class SeveralChoices(Quiz):
    instruction = "Tick all that are right."

    def build(self) -> list[widgets.Widget]:
        for letter in LETTERS[: len(self.order)]:
            box = widgets.Checkbox(description=letter, indent=False, layout={"width": "48px"})
            box.observe(self.clear_verdict, "value")
            self.controls.append(box)
        return [*self.rows(), self.check_button]

    def read(self) -> list[int]:
        picked = [i for i, box in zip(self.order, self.controls, strict=True) if box.value]
        if not picked:
            raise ValueError("Tick at least one box.")
        return picked


class Numeric(Quiz):
    instruction = "Type a number."

    def build(self) -> list[widgets.Widget]:
        # Without continuous updates, the value arrives on Enter or on leaving the box.
        box = widgets.Text(description="Answer", continuous_update=False)
        box.style.description_width = "initial"
        box.observe(lambda _: self.submit(), "value")
        self.controls = [box]
        return [widgets.HBox([box, self.check_button])]

    def texts(self) -> list[str]:
        return []

    def read(self) -> float:
        return read_number(self.controls[0].value)


class Ordering(Quiz):
    instruction = "Give each line its place, with 1 for the first."
    menu_label = "place"

    def choices(self) -> list[tuple[str, int]]:
        return [(str(place + 1), place) for place in range(len(self.order))]

    def build(self) -> list[widgets.Widget]:
        for _ in self.order:
            menu = widgets.Dropdown(
                options=[("?", UNCHOSEN), *self.choices()],
                description=self.menu_label,
                style={"description_width": "initial"},
                layout={"width": "110px"},
            )
            menu.observe(self.clear_verdict, "value")
            self.controls.append(menu)
        return [*self.rows(), self.check_button]

    def menu_values(self) -> list[int]:
        values = [menu.value for menu in self.controls]
        if UNCHOSEN in values or len(set(values)) < len(values):
            raise ValueError("Make a choice on every line, and use each choice once.")
        return values

    def read(self) -> list[int]:
        return [item for _, item in sorted(zip(self.menu_values(), self.order, strict=True))]


class Matching(Ordering):
    instruction = "For each line, choose the matching letter."
    menu_label = "letter"

    def choices(self) -> list[tuple[str, int]]:
        return list(zip(LETTERS, self.order, strict=False))

    def texts(self) -> list[str]:
        return [option.text for option in self.question.options]

    def build(self) -> list[widgets.Widget]:
        return [widgets.HTMLMath(self._lettered()), *super().build()]

    def read(self) -> list[int]:
        return self.menu_values()

    def static_options(self) -> str:
        return self._lettered() + super().static_options()

    def _lettered(self) -> str:
        lines = (
            f"<b>{a}</b>&ensp;{inline(self.question.options[i].match)}" for a, i in self.choices()
        )
        return f"<p>{'<br>'.join(lines)}</p>"


KINDS: dict[str, type[Quiz]] = {
    "single": SingleChoice,
    "several": SeveralChoices,
    "number": Numeric,
    "order": Ordering,
    "match": Matching,
}
