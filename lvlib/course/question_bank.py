"""Reading questions from TOML files, and reading the number that a student types."""

import functools
import math
import re
import tomllib
from pathlib import Path

from lvlib.course.question import Question
from lvlib.course.question_format import make_question
from lvlib.numerics.inputs import unknown_name

FOLDER = Path(__file__).parent / "questions"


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
            questions[name] = make_question(name, table)
        except ValueError as error:
            raise ValueError(f'{path.name}, question "{name}": {error}') from None
    return questions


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
