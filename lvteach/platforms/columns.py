"""Which of a roster's columns a title shows to be this set's."""

import re
from dataclasses import dataclass

from lvteach.platforms.names import letters, words
from lvteach.sets.problem_set import ProblemSet


@dataclass
class Column:
    index: int
    title: str
    maximum: float | None = None


def named_after(problems: ProblemSet, columns: list[Column], titles: list[str]) -> list[Column]:
    """Those that bear one of `titles`, or else the set's file name, or else its title or number."""
    for names in (titles, [problems.path.stem]):
        if found := [column for column in columns if words(column.title) in map(words, names)]:
            return found
    return [column for column in columns if _is_its_title(problems, column.title)]


def perhaps_for(problems: ProblemSet, columns: list[Column]) -> list[Column]:
    """The only assignment, or "PS 1: foxes". Good enough only where there are no marks to lose."""
    if len(columns) == 1 and not _set_number(columns[0].title):
        return columns if columns[0].maximum in (None, problems.max_score) else []
    without_subtitle = [re.split(r":| [-\u2013\u2014] ", column.title)[0] for column in columns]
    pairs = zip(columns, without_subtitle, strict=True)
    return [column for column, title in pairs if _is_its_title(problems, title)]


def words_of(problems: ProblemSet) -> set[str]:
    return {*words(problems.path.stem), *words(problems.title)}


def _is_its_title(problems: ProblemSet, title: str) -> bool:
    """Set 1 has "PS 1" and "Problem set 1: the model", but not "PS1 quiz" or "PS 1.5"."""
    if letters(title) and letters(title) in (letters(problems.path.stem), letters(problems.title)):
        return True
    number = _set_number(title)
    if not number or number != _set_number(problems.path.stem):
        return False
    after_number = words(re.sub(r"^\D*\d+", "", title))
    return all(word in words_of(problems) and word.isalpha() for word in after_number)


def _set_number(title: str) -> str | None:
    found = re.match(r"(?:ps|pset|problem ?set) ?0*(\d+)\b", " ".join(words(title)))
    return found[1] if found else None
