"""Marking a class with `lvlib grade`, beside `nbgrader autograde` on the same files.

Each is timed as a whole command, with its default settings. Memory is the largest sum of the
resident sizes of the command and all its descendants, sampled five times a second, so what forked
processes share is counted once for each. Where `lvlib grade` forks, it is also timed with every
process started afresh, as on Windows and macOS.
"""

import contextlib
import csv
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import nbformat
import psutil

from lvteach.marking.processes.runner import CAN_FORK

ROOT = Path(__file__).resolve().parents[1]
SOLUTION = ROOT / "solutions" / "ps01_model.ipynb"
ANSWERS = ROOT / "tests" / "answers" / "ps01_model.toml"
LVLIB, NBGRADER = ("-m", "lvlib"), ("-m", "nbgrader")
LVLIB_AFRESH = (
    "-c",
    "from lvteach.marking.processes import runner; runner.CAN_FORK = False; "
    "from lvlib.__main__ import main; raise SystemExit(main())",
)


def measure(*, small: int = 30, large: int = 300) -> list[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as temporary:
        course = Path(temporary)
        released = release(course)
        hand_in(released, course, small)
        theirs, _ = run(course, *NBGRADER, "autograde", "ps")
        lines = [(f"nbgrader autograde, {small} submissions", f"{theirs:.1f} s")]
        grade = ("grade", str(SOLUTION), "submitted", "--out")
        ways = {"forking": LVLIB, "afresh": LVLIB_AFRESH} if CAN_FORK else {"afresh": LVLIB}
        for way, command in ways.items():
            ours, memory = run(course, *command, *grade, way)
            require_same_marks(course, course / way)
            result = f"{ours:.1f} s, {theirs / ours:.1f} times as fast, {memory:.0f} MB"
            lines.append((f"lvlib grade, {way}, {small} submissions", result))
        hand_in(released, course, large)
        ours, memory = run(course, *LVLIB, *grade, "large")
    return [*lines, (f"lvlib grade, {large} submissions", f"{ours:.1f} s, {memory:.0f} MB")]


def release(course: Path) -> Path:
    (course / "source" / "ps").mkdir(parents=True)
    shutil.copy(SOLUTION, course / "source" / "ps")
    config = "c.ClearMarkScheme.enforce_metadata = False"
    (course / "nbgrader_config.py").write_text(config, encoding="utf-8")
    run(course, *NBGRADER, "generate_assignment", "ps")
    return course / "release" / "ps" / SOLUTION.name


def hand_in(released: Path, course: Path, students: int) -> None:
    """Of the answers, 70% are right, 20% wrong and 10% blank. One student in three adds a cell."""
    samples, chance = tomllib.loads(ANSWERS.read_text(encoding="utf-8")), random.Random(1)
    for number in range(students):
        notebook = nbformat.read(released, 4)
        for cell in notebook.cells:
            label = cell.metadata.get("nbgrader", {}).get("grade_id", "")
            (kind,) = chance.choices(["right", "wrong", "blank"], [7, 2, 1])
            if label.endswith("_answer") and kind != "blank":
                cell.source = chance.choice(samples[label.removesuffix("_answer")][kind])["code"]
        if number % 3 == 0:
            notebook.cells.append(nbformat.v4.new_code_cell('lv.hint("ps01_chain_rhs")'))
        folder = course / "submitted" / f"student{number:03}" / "ps"
        folder.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, folder / SOLUTION.name)


def run(folder: Path, *command: str) -> tuple[float, float]:
    """The seconds that `python COMMAND` takes, and its peak memory in megabytes."""
    peak, began = 0, time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = psutil.Popen([sys.executable, *command], cwd=folder, stdout=log, stderr=log)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                process.wait(0.2)
        seconds = time.perf_counter() - began
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"{command} failed:\n{log.read().decode(errors='replace')}")
    return seconds, peak / 2**20


def require_same_marks(course: Path, out: Path) -> None:
    """Speed counts for nothing unless both commands did the same job."""
    totals = """SELECT student_id, TOTAL(auto_score) FROM grade
        JOIN submitted_notebook ON submitted_notebook.id = grade.notebook_id
        JOIN submitted_assignment ON submitted_assignment.id = submitted_notebook.assignment_id
        GROUP BY student_id"""
    with contextlib.closing(sqlite3.connect(course / "gradebook.db")) as database:
        theirs = dict(database.execute(totals))
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        ours = {row["student"]: float(row["score"]) for row in csv.DictReader(file)}
    if ours != theirs:
        raise RuntimeError(f"The marks differ.\nlvlib: {ours}\nnbgrader: {theirs}")


if __name__ == "__main__":
    for label, result in measure():
        print(f"{label}: {result}")
