"""A quiz question, and the marking of an answer to it."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Option:
    """An option, an item to order, a pair to match or a typical wrong number."""

    why: str = ""
    text: str = ""
    right: bool = False
    match: str = ""
    value: float = 0


@dataclass(frozen=True)
class Question:
    """One question. Answers to it name options by their place in the file."""

    name: str
    kind: str
    question: str
    explanation: str
    options: tuple[Option, ...]
    cyclic: bool = False
    answer: float = 0
    tolerance: float = 0
    nudge: str = ""
    context: str = ""  # what a reader needs to know, away from the lesson
    numbers: dict[str, float] = field(default_factory=dict, compare=False)  # those filled in
    template: dict[str, Any] = field(default_factory=dict, compare=False)  # as in the file

    def shuffled(self, chance: random.Random | None = None) -> list[int]:
        """An order for the options: never the solution, and without `chance` always the same."""
        chance = chance or random.Random(self.name)
        order = list(range(len(self.options)))
        while True:
            order.sort(key=lambda _: chance.random())
            if self.kind not in ("order", "match") or self.objection(order):
                return order

    def objection(self, answer: Any) -> str:
        """Why an answer is wrong, or "" if it is right.

        An answer is a number; the options picked; the items in order; or each pair's match.
        """
        if self.kind == "number":
            return self._number_objection(answer)
        if self.kind in ("single", "several"):
            return self._choice_objection(answer)
        expected = list(range(len(self.options)))
        if self.cyclic:
            expected = expected[answer[0] :] + expected[: answer[0]]
        for given, wanted in zip(answer, expected, strict=True):
            if given != wanted:
                # A pair explains itself; in an order, the item that came too early does.
                option = self.options[wanted if self.kind == "match" else given]
                return f"Look again at “{option.text}”. {option.why}"
        return ""

    def in_words(self, answer: Any) -> str:
        """An answer as it goes into the student's record."""
        if self.kind == "number":
            return f"{answer:g}"
        return " | ".join(self.options[i].match or self.options[i].text for i in answer)

    def _number_objection(self, number: float) -> str:
        def near(value: float) -> bool:
            return abs(number - value) <= self.tolerance + 1e-12 * abs(value)

        if near(self.answer):
            return ""
        return next((option.why for option in self.options if near(option.value)), self.nudge)

    def _choice_objection(self, picked: Sequence[int]) -> str:
        wrong = [self.options[i] for i in picked if not self.options[i].right]
        if wrong and self.kind == "single":
            return wrong[0].why
        if wrong:
            return f"Look again at “{wrong[0].text}”. {wrong[0].why}"
        if len(picked) < sum(option.right for option in self.options):
            return "What you have ticked is right, but there is more to find."
        return ""
