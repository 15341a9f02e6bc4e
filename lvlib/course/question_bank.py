"""Quiz questions: reading them from TOML (see docs/authoring.md), and marking an answer."""

import functools
import math
import random
import re
import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lvlib.numerics.inputs import unknown_name

FOLDER = Path(__file__).parent / "questions"

# For each kind: its own keys, the key that holds its options, and the keys of one option.
NUMBER = (int, float)
COMMON = {"kind": str, "question": str, "explanation": str}
CHOICE = {"text": str, "right": bool, "why": str}
FORMATS: dict[str, tuple[dict[str, Any], str, dict[str, Any]]] = {
    "single": ({}, "options", CHOICE),
    "several": ({}, "options", CHOICE),
    "order": ({"cyclic": bool}, "items", {"text": str, "why": str}),
    "match": ({}, "pairs", {"text": str, "match": str, "why": str}),
    "number": (
        {"answer": NUMBER, "tolerance": NUMBER, "nudge": str},
        "mistakes",
        {"value": NUMBER, "why": str},
    ),
}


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

    def shuffled(self) -> list[int]:
        """An order to show the options in: the same every time, and never the solution."""
        chance = random.Random(self.name)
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


def read_number(text: str) -> float:
    """A number as people type it: 0.5, 0,5, 1/2, 5e-1 or −3."""
    parts = re.sub(r"\s*([-+/])\s*", r"\1", text.strip().replace("−", "-")).removesuffix("%")
    if re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)", parts):
        raise ValueError("That comma could mark thousands or decimals. Leave it out, or use a dot.")
    try:
        top, *bottom = (float(part.replace(",", ".")) for part in parts.split("/", 1))
        number = top / bottom[0] if bottom else top
    except (ValueError, ZeroDivisionError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError("Type one number, such as 0.5, 0,5 or 1/2.")
    return number


def find_question(name: str, file: str | Path | None = None) -> Question:
    """A question of the course, or one from an instructor's file."""
    questions = course_questions() if file is None else load_questions(Path(file))
    if not isinstance(name, str) or name not in questions:
        raise ValueError(unknown_name("question", name, questions))
    return questions[name]


@functools.cache
def course_questions() -> dict[str, Question]:
    return {
        name: question
        for path in sorted(FOLDER.glob("*.toml"))
        for name, question in load_questions(path).items()
    }


def load_questions(path: Path) -> dict[str, Question]:
    """Every question in a file, checked."""
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise ValueError(f"Cannot open the question file {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise ValueError(f"{path.name} must be saved as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f"{path.name} is not valid TOML: {error}. Text with backslashes needs 'single quotes'."
        ) from None
    questions = {}
    for name, table in tables.items():
        try:
            questions[name] = _question(name, table)
        except ValueError as error:
            raise ValueError(f'{path.name}, question "{name}": {error}') from None
    return questions


def _question(name: str, table: Any) -> Question:
    kind = table.get("kind") if isinstance(table, dict) else None
    if not isinstance(kind, str) or kind not in FORMATS:
        raise ValueError(f"it must be a table whose kind is one of {', '.join(FORMATS)}.")
    own_keys, list_key, option_keys = FORMATS[kind]
    _check_keys(table, {**COMMON, **own_keys, list_key: list}, optional=("cyclic", "mistakes"))
    entries = table.pop(list_key, [])
    for entry in entries:
        is_right = isinstance(entry, dict) and entry.get("right")
        _check_keys(entry, option_keys, optional=("right", "why") if is_right else ("right",))
    question = Question(name=name, options=tuple(Option(**entry) for entry in entries), **table)
    _check_sense(question)
    return question


def _check_keys(table: Any, types: dict[str, Any], optional: Collection[str]) -> None:
    if not isinstance(table, dict):
        raise ValueError(f"{table!r} must be a table with the keys {', '.join(types)}.")
    for key, value in table.items():
        if key not in types:
            raise ValueError(unknown_name("key", key, types))
        if not isinstance(value, types[key]) or isinstance(value, bool) != (types[key] is bool):
            wanted = {str: "text", bool: "true or false", list: "a list"}.get(
                types[key], "a number"
            )
            raise ValueError(f"{key} must be {wanted}, not {value!r}.")
        if isinstance(value, float) and not math.isfinite(value):
            raise ValueError(f"{key} must be a finite number.")
        if isinstance(value, str) and re.search(r"[\b\f\r\t]", value):
            raise ValueError(f"{key} has lost a backslash. Put LaTeX in 'single quotes'.")
    for key in types:
        if key not in optional and not str(table.get(key, "")).strip():
            raise ValueError(f"{key} is missing{' in ' + repr(table) if 'why' in types else ''}.")


def _check_sense(question: Question) -> None:
    options = question.options
    if question.kind == "number":
        if question.tolerance < 0:
            raise ValueError("tolerance cannot be negative.")
        if any(not question.objection(option.value) for option in options):
            raise ValueError("one of the mistakes is within the tolerance of the answer.")
        return
    fewest = 3 if question.cyclic else 2
    if not fewest <= len(options) <= 26:
        raise ValueError(f"it needs from {fewest} to 26 {FORMATS[question.kind][1]}.")
    matches = [option.match for option in options if option.match]
    if len({option.text for option in options}) < len(options) or len(set(matches)) < len(matches):
        raise ValueError("two of its entries have the same text.")
    right = sum(option.right for option in options)
    if question.kind == "single" and right != 1:
        raise ValueError(f"exactly one option needs right = true, but {right} have it.")
    if question.kind == "several" and not right:
        raise ValueError("at least one option needs right = true.")
