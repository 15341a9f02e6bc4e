"""Copy one set from every student's folder on a hub, ready for `lvlib grade`.

This runs as root among files that students control. So it takes only a student's own plain
files: a link could point to a classmate's work, or to the solutions.
"""

import argparse
import os
import stat
import sys
from pathlib import Path

from lvteach.sets import problem_set

LARGEST_FILE = 50_000_000
COURSE = "my-course"


def collect(solution: Path, homes: Path, out: Path) -> list[str]:
    """Make a folder in `out` for each student. Returns the lines to tell the instructor."""
    names = [exercise.name.encode() for exercise in problem_set.load(solution).exercises]
    if out.exists():
        raise ValueError(f"{out} is there already. Choose a new folder, so that nothing is lost.")
    students = [home for home in sorted(homes.iterdir()) if (home / COURSE).is_dir()]
    if not students:
        raise ValueError(f"No folder in {homes} holds a {COURSE}. Give the right one with --homes.")
    out.mkdir(parents=True, mode=0o700)
    notes: list[str] = []
    for home in students:
        work = work_of(home, names, notes)
        if not work:
            notes.append(f"{home.name} has no notebook of this set.")
        for name, content in work.items():
            target = out / home.name / name
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
    return [*notes, f"Students collected in {out}: {len(list(out.iterdir()))} of {len(students)}."]


def work_of(home: Path, names: list[bytes], notes: list[str]) -> dict[Path, bytes]:
    """The notebooks that name one of the set's exercises, and the other files beside them."""
    course, owner = home / COURSE, home.stat().st_uid
    visible = [
        path.relative_to(course)
        for path in sorted(course.rglob("*"))
        if not path.is_dir() and not any(part[0] in "._" for part in path.relative_to(course).parts)
    ]

    def read(name: Path) -> bytes:
        try:
            return read_own_file(course / name, owner)
        except (OSError, ValueError) as error:
            notes.append(f"{home.name}: left out {str(name)!r}: {error}")
            return b""

    notebooks = {name: read(name) for name in visible if name.suffix == ".ipynb"}
    work = {name: text for name, text in notebooks.items() if any(each in text for each in names)}
    folders = {name.parent for name in work}
    for name in visible:
        is_beside = name not in notebooks and folders.intersection(name.parents)
        if is_beside and (content := read(name)):
            work[name] = content
    shared = os.path.commonpath(folders or ["."])
    return {name.relative_to(shared): content for name, content in work.items()}


def read_own_file(path: Path, owner: int) -> bytes:
    if path.is_symlink():
        raise ValueError("it is a link")
    # Judge the file once it is open, so that it cannot be swapped between the two steps.
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
        facts = os.fstat(file.fileno())
        if not stat.S_ISREG(facts.st_mode) or facts.st_uid != owner:
            raise ValueError("it is not a plain file of the student's own")
        if facts.st_size > LARGEST_FILE:
            raise ValueError(f"it is larger than {LARGEST_FILE // 10**6} MB")
        return file.read(LARGEST_FILE)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("solution", type=Path, help="your own copy of the set")
    parser.add_argument("--out", type=Path, required=True, help="a new folder for the work")
    parser.add_argument("--homes", type=Path, default=Path("/home"), help="by default /home")
    options = parser.parse_args()
    try:
        print("\n".join(collect(options.solution, options.homes, options.out)))
    except (ValueError, OSError) as error:
        sys.exit(str(error))
