"""A small problem set of five exercises, each worth 2, and ways to hand it in."""

import copy
import csv
import io
import json
import zipfile

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lvlib.__main__ import main
from lvteach.sets.assign import student_version

# For each exercise: its right answer's expression, a hidden input, and the value for that input.
EXERCISES = {
    "double": ("2 * x", 7001, 14002),
    "square": ("x * x", 7002, 49028004),
    "negate": ("-x", 7003, -7003),
    "halve": ("x / 2", 7004, 3502),
    "scaled": ("RATE * x", 7005, 21015),
}
SECRETS = ("7001", "7002", "7003", "7004", "7005", "SECRET")


def role(name, *, grade=False, solution=False, locked=False, **more):
    marks = {"schema_version": 3, "grade_id": name, "grade": grade, "solution": solution}
    return {"nbgrader": marks | {"locked": locked} | more}


def solution(*, written=False, prefix=""):
    cells = [
        new_markdown_cell(f"# Arithmetic {prefix}\n\nFill in each function."),
        new_code_cell("import math\n\nRATE = 3", metadata=role("setup", locked=True)),
    ]
    for name, (expression, given, wanted) in EXERCISES.items():
        name = prefix + name
        cells += [
            new_markdown_cell(f"## Write {name}"),
            new_code_cell(
                f"def {name}(x):\n    ### BEGIN SOLUTION\n    # SECRET reasoning\n"
                f"    return {expression}\n    ### END SOLUTION",
                metadata=role(f"{name}_answer", solution=True),
            ),
            new_code_cell(
                f"assert {name}(0) == 0\n### BEGIN HIDDEN TESTS\nprint('SECRET output')\n"
                f"assert math.isclose({name}({given}), {wanted}), 'SECRET message'\n"
                "### END HIDDEN TESTS",
                metadata=role(name, grade=True, locked=True, points=2),
            ),
        ]
    if written:
        cells += [
            new_markdown_cell("## Explain\n\nWhy is $x^2$ never negative?"),
            new_markdown_cell(
                "SECRET answer\n\nBEGIN MARK SCHEME\nSECRET scheme\nEND MARK SCHEME",
                metadata=role("explain", grade=True, solution=True, points=3),
            ),
        ]
    for number, cell in enumerate(cells):
        cell.id = f"{prefix}c{number}"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def right(name):
    return f"def {name}(x):\n    return {EXERCISES[name][0]}"


class Handin:
    """A student's notebook. Each method changes it, and returns it for the next."""

    def __init__(self, source=None, *, blank=False):
        self.notebook = student_version(source or solution())
        self.cells = self.notebook.cells
        for name in () if blank else EXERCISES:
            self.answer(name, right(name))

    def at(self, name):
        ids = [cell.metadata.get("nbgrader", {}).get("grade_id") for cell in self.cells]
        return ids.index(name)

    def write(self, name, source):
        self.cells[self.at(name)].source = source
        return self

    def answer(self, name, source):
        return self.write(f"{name}_answer", source)

    def add(self, source, *, after, text=False):
        self.cells.insert(
            self.at(after) + 1, (new_markdown_cell if text else new_code_cell)(source)
        )
        return self

    def delete(self, name):
        del self.cells[self.at(name)]
        return self

    def duplicate(self, name, *, source=None, after=None):
        twin = copy.deepcopy(self.cells[self.at(name)])
        twin.source = source or twin.source
        self.cells.insert(self.at(after or name) + 1, twin)
        return self

    def strip(self, *, ids=False):
        for cell in self.cells:
            cell.metadata = {}
            if ids:
                del cell["id"]
        return self

    def reverse(self):
        self.cells.reverse()
        return self

    def __bytes__(self):
        return json.dumps(self.notebook, ensure_ascii=False).encode()


def zipped(files):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writing:
        for name, content in files.items():
            writing.writestr(name, bytes(content))
    return archive.getvalue()


class Classroom:
    """A folder with the instructor's copy, the submissions and the marks."""

    def __init__(self, folder, source=None, files=None):
        self.folder, self.inbox, self.out = folder, folder / "inbox", folder / "marks"
        self.solution, self.grades = folder / "ps1.ipynb", self.out / "grades.csv"
        self.set_solution(source or solution())
        self.hand_in(files or {})

    def set_solution(self, source):
        self.solution.write_text(json.dumps(source), encoding="utf-8")

    def hand_in(self, files):
        for name, content in files.items():
            (self.inbox / name).parent.mkdir(parents=True, exist_ok=True)
            (self.inbox / name).write_bytes(bytes(content))

    def arguments(self, *options):
        return list(map(str, ["grade", self.solution, self.inbox, "--out", self.out, *options]))

    def grade(self, *options):
        return main(self.arguments(*options))

    def rows(self, delimiter=","):
        with self.grades.open(encoding="utf-8-sig", newline="") as file:
            return {row["student"]: row for row in csv.DictReader(file, delimiter=delimiter)}

    def save(self, rows, *, encoding="utf-8", delimiter=","):
        """As a spreadsheet would."""
        rows = list(rows.values())
        columns = list(dict.fromkeys(column for row in rows for column in row))
        with self.grades.open("w", encoding=encoding, errors="replace", newline="") as file:
            writer = csv.DictWriter(file, columns, delimiter=delimiter)
            writer.writeheader()
            writer.writerows(rows)

    def feedback(self, student):
        return (self.out / "feedback" / f"{student}.html").read_text(encoding="utf-8")

    def report(self):
        return (self.out / "report.html").read_text(encoding="utf-8")
