"""Real nbgrader releases one of our sets, and gives the same marks as we do."""

import contextlib
import shutil
import sqlite3
import subprocess
import sys

from tests.lvteach.classroom import Classroom
from tests.lvteach.real_class import ANSWERS, SOLUTION, handin
from tools.refresh import read

STUDENTS = {
    "mixed": ("right", "wrong", "right", "blank", "wrong"),
    "opposite": ("wrong", "right", "blank", "right", "right"),
}
MARKS = """SELECT student_id, base_cell.name, auto_score FROM grade
    JOIN base_cell ON base_cell.id = cell_id
    JOIN submitted_notebook ON submitted_notebook.id = grade.notebook_id
    JOIN submitted_assignment ON submitted_assignment.id = submitted_notebook.assignment_id"""


def test_nbgrader_gives_the_same_marks(tmp_path):
    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments, "ps"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    (tmp_path / "source/ps").mkdir(parents=True)
    shutil.copy(SOLUTION, tmp_path / "source/ps")
    # The one setting that docs/own-sets.md asks for.
    config = "c.ClearMarkScheme.enforce_metadata = False"
    (tmp_path / "nbgrader_config.py").write_text(config, encoding="utf-8")
    nbgrader("generate_assignment")
    released = tmp_path / "release/ps" / SOLUTION.name
    assert "MARK SCHEME" not in released.read_text(encoding="utf-8")

    classroom = Classroom(tmp_path, read(SOLUTION))
    classroom.inbox = tmp_path / "submitted"
    work = {name: handin(*kinds, released=released) for name, kinds in STUDENTS.items()}
    classroom.hand_in({f"{name}/ps/{SOLUTION.name}": work[name] for name in work})
    nbgrader("autograde")
    assert classroom.grade() == 0

    with contextlib.closing(sqlite3.connect(tmp_path / "gradebook.db")) as database:
        theirs = {(student, cell): score for student, cell, score in database.execute(MARKS)}
    rows = classroom.rows()
    for student, kinds in STUDENTS.items():
        assert [theirs[student, n] for n in ANSWERS] == [float(rows[student][n]) for n in ANSWERS]
        assert [theirs[student, name] > 0 for name in ANSWERS] == [k == "right" for k in kinds]
