"""The whole class's feedback as one zip, under the names that the platform asks for."""

import io
import json
import re
import textwrap
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from lvteach.files import replacing
from lvteach.marking.result import Outcome, Result
from lvteach.results.gradebook import Row
from lvteach.results.pages import page_path
from lvteach.results.records import Records
from lvteach.sets.problem_set import Exercise, ProblemSet
from lvteach.tables import plain

_VERDICTS = {
    "right": "Right.",
    "wrong": "Not right yet.",
    "crashed": "It did not finish.",
    "stopped": "It did not finish.",
    "not attempted": "No answer to this was found in your notebook.",
}


def write(path: Path, rows: dict[str, Row], problems: ProblemSet, records: Records) -> None:
    """Each name's ending says what it holds: the student's page, a notebook, or one in a zip."""
    with replacing(path) as partial, zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, row in rows.items():
            if name.endswith(".html"):
                content = page_path(path.parent, row.student.name).read_bytes()
            else:
                content = _notebook(problems, row, records.result(row.student.key))
            archive.writestr(name, _zipped(content) if name.lower().endswith(".zip") else content)


def _zipped(notebook: bytes) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("feedback.ipynb", notebook)
    return content.getvalue()


def _notebook(problems: ProblemSet, row: Row, result: Result) -> bytes:
    """Only Markdown: there is nothing in it to run."""
    cells = [_cell(_opening(problems, row, result))]
    for exercise in problems.exercises:
        outcome = result.outcomes.get(exercise.name)
        if outcome or row.points[exercise.name] is not None:
            cells.append(_cell(_verdict(exercise, row, outcome)))
            cells += _pictures(outcome) if outcome else []
    for number, cell in enumerate(cells):
        cell["id"] = f"feedback-{number}"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {
        "cells": cells,
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode(errors="replace")


def _cell(paragraphs: Iterable[str]) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": "\n\n".join(paragraphs)}


def _opening(problems: ProblemSet, row: Row, result: Result) -> Iterator[str]:
    yield f"# Feedback for {_text(row.student.name)}"
    yield problems.title
    if row.score is None:
        yield "**No score yet.** Please ask your instructor about handing it in again."
        yield from map(_text, row.notes[:1])
    else:
        unread = ", with written work still to be marked" if row.status == "to read" else ""
        yield f"**{plain(row.score)} out of {plain(problems.max_score)}**{unread}"
    yield "This file has your notebook's name, so do not save it over your own work."
    yield from map(_text, result.notices)
    if row.comment:
        yield f"**From your instructor.** {_text(row.comment)}"


def _verdict(exercise: Exercise, row: Row, outcome: Outcome | None) -> Iterator[str]:
    points = row.points[exercise.name]
    yield f"## {exercise.title}"
    if points is None:
        yield "Your instructor has not marked this yet."
    else:
        typed = ", marked by your instructor" if exercise.name in row.student.typed else ""
        yield f"**{plain(points)} / {plain(exercise.points)}**{typed}"
    if outcome is None:
        return
    yield f"{_VERDICTS.get(outcome.status, '')} {_text(outcome.message)}".strip()
    answer = (_prose(outcome.answer), "text") if exercise.by_hand else (outcome.answer, "python")
    for heading, text, language in (
        ("Your answer", *answer),
        ("Elsewhere in your notebook", _prose(outcome.elsewhere), "text"),
        ("Your code", outcome.working, "python"),
        ("What your cells printed", outcome.output, "text"),
        ("What they printed on your computer", outcome.saved_output, "text"),
    ):
        if text:
            longest = max(map(len, re.findall("`+", text)), default=0)
            fence = "`" * max(3, longest + 1)
            yield f"{heading}:\n\n{fence}{language}\n{text}\n{fence}"


def _pictures(outcome: Outcome) -> Iterator[dict[str, Any]]:
    for caption, addresses in (
        ("Your picture", outcome.pictures.values()),
        ("Your figure", outcome.figures),
        ("Your figure, as saved in your notebook", outcome.saved_figures),
    ):
        for address in addresses:
            kind, _, content = address.removeprefix("data:").partition(";base64,")
            cell = _cell([f"{caption}:", f"![{caption}](attachment:picture)"])
            yield cell | {"attachments": {"picture": {kind: content}}}


def _prose(text: str) -> str:
    """For a block of code, which neither wraps long lines nor shows pictures."""
    lines = re.sub(r"!\[[^\]]*\]\(attachment:[^)]*\)", "", text).strip().splitlines()
    return "\n".join(textwrap.fill(line, 90) for line in lines)


def _text(sentence: str) -> str:
    """Keep `code` as code, and let nothing else be taken for Markdown, maths or HTML."""
    pieces = re.split(r"((?<!`)`[^`]+`(?!`))", " ".join(sentence.split()))
    for n in range(0, len(pieces), 2):
        pieces[n] = re.sub(r"[\\`*_\[\]<>&$~#]", lambda sign: f"&#{ord(sign[0])};", pieces[n])
    return "".join(pieces)
