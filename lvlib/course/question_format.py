"""From one table of a question file to a Question. docs/questions.md describes the format."""

import contextlib
import itertools
import math
import random
import re
from collections.abc import Callable, Collection
from typing import Any

from lvlib.course.formulas import fill_in, work_out
from lvlib.course.question import Option, Question
from lvlib.numerics.inputs import unknown_name

NUMBER = (int, float)
TYPE_NAMES = {str: "text", bool: "true or false", list: "a list", NUMBER: "a number"}
COMMON = {"kind": str, "question": str, "explanation": str, "context": str}
CHOICE = {"text": str, "right": bool, "why": str}
# For each kind: its own keys, the key that holds its options, and the keys of one option.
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
FORMULA_KEYS = ("answer", "tolerance", "value")

# Chooses one from a list of the values that a number may take.
Pick = Callable[[list[Any]], Any]


def make_question(name: str, template: Any, pick: Pick = lambda values: values[0]) -> Question:
    """A ValueError says what is wrong with the table."""
    kind = template.get("kind") if isinstance(template, dict) else None
    if not isinstance(kind, str) or kind not in FORMATS:
        raise ValueError(f"it must be a table whose kind is one of {', '.join(FORMATS)}.")
    table = dict(template)
    numbers = _choose_numbers(table.pop("numbers", {}), pick)
    if numbers:
        table = _with_numbers(table, numbers)

    own_keys, list_key, option_keys = FORMATS[kind]
    _check_keys(table, {**COMMON, **own_keys, list_key: list}, ("context", "cyclic", "mistakes"))
    options = []
    for entry in table.pop(list_key, []):
        is_right = isinstance(entry, dict) and entry.get("right")
        _check_keys(entry, option_keys, optional=("right", "why") if is_right else ("right",))
        options.append(Option(**entry))
    question = Question(name, options=tuple(options), numbers=numbers, template=template, **table)
    _check_sense(question)
    return question


def with_fresh_numbers(question: Question, chance: random.Random) -> Question:
    """The question with other numbers and another key, or as it was if it allows no others."""
    for _ in range(200 if question.numbers else 0):
        with contextlib.suppress(ValueError):  # these numbers make no sense together
            fresh = make_question(question.name, question.template, chance.choice)
            if _key_differs(fresh, question) and _tells_mistakes_apart(fresh):
                return fresh
    return question


def _key_differs(fresh: Question, first: Question) -> bool:
    if fresh.kind == "number":
        return abs(fresh.answer - first.answer) > fresh.tolerance + first.tolerance
    if fresh.options == first.options:  # the numbers stand only in the question
        return fresh.numbers != first.numbers
    return not any(option.right and option in first.options for option in fresh.options)


def _tells_mistakes_apart(question: Question) -> bool:
    """If two slips gave nearly one number, the diagnosis of it would be a guess."""
    if question.kind != "number":
        return True
    values = sorted([question.answer, *(mistake.value for mistake in question.options)])
    return all(high - low > 2 * question.tolerance for low, high in itertools.pairwise(values))


def _choose_numbers(choices: Any, pick: Pick) -> dict[str, float]:
    if not isinstance(choices, dict) or [] in choices.values():
        raise ValueError("numbers must be a table like { x = [30, 20], half = 'x / 2' }.")
    numbers: dict[str, float] = {}
    for name, choice in choices.items():
        numbers[name] = work_out(pick(choice) if isinstance(choice, list) else choice, numbers)
    return numbers


def _with_numbers(part: Any, numbers: dict[str, float], key: str = "") -> Any:
    """A copy of a table, or of any part of one, with its formulas worked out."""
    if isinstance(part, dict):
        return {key: _with_numbers(inner, numbers, key) for key, inner in part.items()}
    if isinstance(part, list):
        return [_with_numbers(inner, numbers) for inner in part]
    if isinstance(part, str):
        return work_out(part, numbers) if key in FORMULA_KEYS else fill_in(part, numbers)
    return part


def _check_keys(table: Any, types: dict[str, Any], optional: Collection[str]) -> None:
    if not isinstance(table, dict):
        raise ValueError(f"{table!r} must be a table with the keys {', '.join(types)}.")
    for key, value in table.items():
        if key not in types:
            raise ValueError(unknown_name("key", key, types))
        if not isinstance(value, types[key]) or isinstance(value, bool) != (types[key] is bool):
            raise ValueError(f"{key} must be {TYPE_NAMES[types[key]]}, not {value!r}.")
        if isinstance(value, float) and not math.isfinite(value):
            raise ValueError(f"{key} must be a finite number.")
        if isinstance(value, str) and re.search(r"[\b\f\r\t]", value):
            raise ValueError(f"{key} has lost a backslash. Put LaTeX in 'single quotes'.")
    for key in types:
        if key not in optional and not str(table.get(key, "")).strip():
            where = f" in {table!r}" if "why" in types else ""  # an option has no name
            raise ValueError(f"{key} is missing{where}.")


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
