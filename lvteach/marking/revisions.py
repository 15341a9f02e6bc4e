"""Students may hold a copy from before the set was reworded. Its old words are not their own."""

import hashlib
import re
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from lvteach.sets.problem_set import ProblemSet

# A paragraph is an old wording of one that has at least so many words, is so alike, and is not
# shorter by so many.
FEWEST_WORDS, LIKENESS, MOST_ADDED = 12, 0.6, 12
# A digest of each paragraph in the released sets, by which to know one that was cut or rewritten.
RELEASED = set(Path(__file__).with_name("released_paragraphs.txt").read_text("utf-8").split())


def in_todays_words(problems: ProblemSet, notebook: dict[str, Any]) -> list[dict[str, Any]]:
    """The notebook's cells, with any paragraph that has been reworded brought up to date."""
    if notebook["metadata"].get("lvlib") == {"fingerprint": problems.fingerprint}:
        return notebook["cells"]  # handed out from this very set, so every change is theirs
    texts = [cell.blank for cell in problems.cells if cell.role == "text"]
    ours = {paragraph: _words(paragraph) for text in texts for paragraph in text.split("\n\n")}
    blanks = {cell.id for cell in problems.cells if cell.role == "written"}
    cells = []
    for cell in notebook["cells"]:
        is_answer = str(cell.get("id")) in blanks or "nbgrader" in cell["metadata"]
        if cell["cell_type"] == "markdown" and not is_answer:
            paragraphs = [_updated(paragraph, ours) for paragraph in cell["source"].split("\n\n")]
            cell = cell | {"source": "\n\n".join(filter(None, paragraphs))}
        cells.append(cell)
    return cells


def paragraph_digest(paragraph: str) -> str:
    return hashlib.sha256(paragraph.strip().encode()).hexdigest()[:8]


def _updated(paragraph: str, ours: dict[str, list[str]]) -> str:
    if paragraph in ours or re.search(r"!\[|<img", paragraph):
        return paragraph
    theirs = _words(paragraph)
    for todays, words in ours.items():
        if len(words) < FEWEST_WORDS or len(theirs) > len(words) + MOST_ADDED:
            continue
        comparison = SequenceMatcher(None, words, theirs, autojunk=False)
        if comparison.quick_ratio() < LIKENESS or comparison.ratio() < LIKENESS:
            continue
        # A student who answers in the question adds to it, and takes nothing away.
        changes = {change for change, *_ in comparison.get_opcodes()}
        if changes != {"equal", "insert"}:
            return todays
    return "" if paragraph_digest(paragraph) in RELEASED else paragraph


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
