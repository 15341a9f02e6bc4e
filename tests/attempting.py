"""Try an answer to an exercise as its notebook would: the set-up, the answer, and its test."""

import functools
import itertools
import linecache
import time
from unittest import mock

import lvlib
from lvlib.course import exercises
from tests.material import SOLUTIONS, names_used
from tools.refresh import read

EXERCISES = {name: path for path in SOLUTIONS for name in names_used(path, "check")}
_cell_numbers = itertools.count()


def cells_by_id(notebook):
    return {c.metadata.nbgrader.grade_id: c for c in notebook.cells if "nbgrader" in c.metadata}


@functools.cache
def solution_cells(path):
    return cells_by_id(read(path))


def run_cell(source, namespace):
    """As IPython does, keep the source where tracebacks and the search for a slip will find it."""
    file = f"<cell {next(_cell_numbers)}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    exec(compile(source, file, "exec"), namespace)
    return namespace


def judge(name, answer):
    """The verdict, which does not depend on how busy the computer is."""
    with mock.patch.object(exercises, "_search_clock", lambda: time.process_time):
        return exercises.judge(name, answer, seconds=60)


def attempt(name, answer):
    """The check's verdict, and whether the hidden test awards the points."""
    cells, namespace, verdicts = solution_cells(EXERCISES[name]), {"__name__": "__main__"}, []
    for cell in cells.values():
        role = cell.metadata.nbgrader
        if cell.cell_type == "code" and role.locked and not role.grade:
            run_cell(cell.source, namespace)
    run_cell(answer, namespace)
    with mock.patch.object(lvlib, "check", lambda *arguments: verdicts.append(judge(*arguments))):
        try:
            run_cell(cells[name].source, namespace)
        except AssertionError:
            return verdicts.pop(), False
    return verdicts.pop(), True
