"""Take up whatever the instructor has typed into grades.csv."""

import hashlib
import re
import unicodedata
from collections import Counter
from pathlib import Path

from lvteach import tables
from lvteach.marking.result import Result
from lvteach.results.records import Records, Student, digest
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table, parse_number, plain

OURS = ("student", "file", "status", "score", "max_score", "notes")
Cells = dict[str, str]  # one row, by its headings


def absorb(path: Path, problems: ProblemSet, records: Records) -> Table:
    """Add the file's typed marks to the records. Anything doubtful raises ValueError."""
    if not path.exists():
        return Table()
    table = tables.read(path, names=[student.name for student in records.students.values()])
    most = {exercise.name: exercise.points for exercise in problems.exercises}
    rows = _rows(path, table, [*OURS, *most])
    if faults := _take_rows(rows, records, most):
        heading = f"{path} has been left as it is. Mend this, and run the same command again:"
        raise ValueError("\n  ".join([heading, *faults]))
    content = path.read_bytes()
    backup = records.folder / "earlier" / f"grades-{hashlib.sha256(content).hexdigest()[:8]}.csv"
    backup.parent.mkdir(parents=True, exist_ok=True)
    backup.write_bytes(content)
    return table


def answer_digest(result: Result, column: str) -> str:
    """Changes when the work that a mark was given for does."""
    outcomes = [o for name, o in result.outcomes.items() if column in (name, "score")]
    return digest("".join(outcome.fingerprint for outcome in outcomes))


def _rows(path: Path, table: Table, known: list[str]) -> dict[int, Cells]:
    """Each student's cells, by the number that a spreadsheet gives the row."""
    rows = [[_tidy(cell) for cell in row] for row in table.rows]
    if not any(map(any, rows)):
        return {}
    start = next((n for n, row in enumerate(rows) if "student" in map(str.casefold, row)), None)
    if start is None:
        raise ValueError(
            f"{path} has no column headed 'student', so it has been left as it is. "
            "Put the heading back, or choose another --out folder."
        )
    width = max(map(len, rows))
    top, *body = [row + [""] * (width - len(row)) for row in rows[start:]]
    header = _headings(top, body, known)
    if twice := [name for name, count in Counter(header).items() if name and count > 1]:
        raise ValueError(f"{path} has two columns headed '{twice[0]}'. Rename one of them.")
    return {
        line: {name: cell for name, cell in zip(header, row, strict=True) if name}
        for line, row in enumerate(body, start=start + 2)
        if any(row) and row != top
    }


def _headings(top: list[str], body: list[list[str]], known: list[str]) -> list[str]:
    """Ours are known however they were retyped. A column in use is never left without one."""

    def loosely(heading: str) -> str:
        return re.sub(r"[ _-]", "", heading.casefold())

    spelling = {loosely(name): name for name in known}
    headings = []
    for n, cell in enumerate(top):
        if not cell and any(row[n] for row in body):
            headings.append(f"column {n + 1}")
        else:
            headings.append(cell if cell in known else spelling.get(loosely(cell), cell))
    return headings


def _take_rows(rows: dict[int, Cells], records: Records, most: dict[str, float]) -> list[str]:
    """Returns what is wrong with them."""
    named = {student.name: student for student in records.students.values()}
    in_the_file = {row["student"] for row in rows.values()}
    unnamed = [student for name, student in named.items() if name not in in_the_file]
    faults = []
    seen: dict[str, int] = {}
    for line, row in rows.items():
        name = row["student"]
        if not name:
            faults.append(f"row {line} has no student. Give it a name, or delete it.")
            continue
        student = named.get(name) or _whose(row, unnamed)
        if not student and "?" in name and unnamed:
            faults.append(f"row {line} is for '{name}'. Retype the name, and save as CSV UTF-8.")
            continue
        student = student or Student(f"row:{name}", name)
        if seen.setdefault(student.key, line) != line:
            faults.append(f"rows {seen[student.key]} and {line} are both {student.name}. Keep one.")
            continue
        student = records.students.setdefault(student.key, student)
        found = _take_marks(row, student, records.result(student.key), most)
        faults += [f"row {line} ({student.name}): {fault}" for fault in found]
        _take_words(row, student, most)
    return faults


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFC", tables.from_text(cell)).strip()


def _whose(row: Cells, students: list[Student]) -> Student | None:
    """A spreadsheet may have turned 007 into 7, or letters that its code page lacks into ?."""

    def fits(saved: str, ours: str) -> bool:
        return bool(re.fullmatch(_after_saving(ours), saved))

    name, file = row["student"], row.get("file", "")
    for is_theirs in (
        lambda s: file and s.file == file,
        lambda s: fits(name, s.name) and (fits(file, s.file) if file else "?" in name),
        lambda s: name.isdecimal() and s.name.lstrip("0") == name,
    ):
        if len(found := [student for student in students if is_theirs(student)]) == 1:
            return found[0]
    return None


def _after_saving(text: str) -> str:
    """A pattern for the text, in which any character beyond ASCII may have been replaced."""
    return "".join(re.escape(c) if c.isascii() else "." for c in text)


def _take_marks(row: Cells, student: Student, result: Result, most: dict[str, float]) -> list[str]:
    faults = []
    values = {column: parse_number(row[column]) for column in (*most, "score") if column in row}
    total = round(sum(value or 0 for column, value in values.items() if column != "score"), 6)
    for column, value in values.items():
        if column == "score":
            ours = _our_total(row, student, total)
        else:
            outcome = result.outcomes.get(column)
            ours = student.automatic.get(column, outcome.points if outcome else None)
        limit = most.get(column, sum(most.values()))
        if value is None and row[column]:
            faults.append(f"{column} is '{row[column]}', which is not a number.")
        elif value is None or (value == ours and value != student.typed.get(column)):
            student.typed.pop(column, None)
        elif not 0 <= value <= limit:
            faults.append(f"{column} is {row[column]}, but must be from 0 to {plain(limit)}.")
        elif value != student.typed.get(column):
            student.typed[column] = value
            student.typed_for[column] = answer_digest(result, column)
    return faults


def _our_total(row: Cells, student: Student, total: float) -> float | None:
    """What the score would be if nobody had typed it.

    A spreadsheet that was left open during a run saves an old total, which nobody typed.
    """
    score = parse_number(row["score"])
    entry = f"{row.get('status', '')} {score}"
    if "status" in row:
        is_old = entry in student.scores
    else:
        is_old = any(old.endswith(entry) for old in student.scores)
    if is_old and score != total and entry != student.scores[-1] and "marked" in entry:
        student.old_score = score
    records_were_deleted = not student.automatic and row.get("max_score")
    return score if is_old or records_were_deleted else total


def _take_words(row: Cells, student: Student, most: dict[str, float]) -> None:
    if "notes" in row:
        remarks = " ".join(row["notes"].split())
        for note in sorted(student.notes, key=len, reverse=True):
            remarks = re.sub(_after_saving(" ".join(note.split())), "", remarks)
        student.remarks = " ".join(remarks.split())
    student.extra = {name: text for name, text in row.items() if name not in (*OURS, *most)}
