"""`lvlib assign` and `lvlib grade`. Each part is imported only when it is asked for."""

import argparse
import glob
import math
import sys
from pathlib import Path


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    try:
        return options.run(options)
    except (ValueError, OSError) as error:
        _complain(error)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="lvlib", description="The predator-prey course.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("start", help="copy the course to your folder, and open it in JupyterLab")

    about = "make the students' version of a problem set"
    assign = commands.add_parser("assign", help=about, description=about)
    assign.add_argument("solutions", nargs="+", metavar="SOLUTION.ipynb", help="your own copy")
    assign.add_argument("--out", required=True, type=Path, metavar="FOLDER", help="where it goes")
    assign.set_defaults(run=_assign)

    about = "mark a class's work"
    grade = commands.add_parser("grade", help=about, description=about)
    add = grade.add_argument
    add("solution", type=Path, metavar="SOLUTION.ipynb", help="your own copy, with its tests")
    add("submissions", type=Path, metavar="SUBMISSIONS", help="a notebook, a folder or a zip")
    add("--out", required=True, type=Path, metavar="FOLDER", help="for the marks and feedback")
    add("--timeout", type=_seconds, default=30, metavar="SECONDS", help="for each cell (30)")
    add("--jobs", type=_count, metavar="N", help="how many to mark at once (one a core, up to 8)")
    add("--roster", type=Path, metavar="FILE.csv", help="your platform's export, to fill in")
    grade.set_defaults(run=_grade)
    return parser


def _assign(options: argparse.Namespace) -> int:
    from lvteach.sets.assign import assign

    # Windows leaves it to us to expand solutions/*.ipynb.
    names = [
        name
        for given in options.solutions
        for name in ([] if Path(given).exists() else sorted(glob.glob(given))) or [given]  # noqa: PTH207
    ]
    sources = list(dict.fromkeys(map(Path, names)))
    if len({source.name.casefold() for source in sources}) < len(sources):
        raise ValueError("Two of those notebooks have one name. Give each its own --out folder.")
    failed = False
    for source in sources:
        try:
            print(f"Wrote {assign(source, options.out)}")
        except (ValueError, OSError) as error:
            _complain(error)
            failed = True
    return int(failed)


def _grade(options: argparse.Namespace) -> int:
    from lvteach.grade import grade

    return grade(
        options.solution,
        options.submissions,
        options.out,
        timeout=options.timeout,
        jobs=options.jobs,
        roster=options.roster,
    )


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give a number of seconds above zero, not '{text}'")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number, 1 or more, not '{text}'")
    return int(text)


def _complain(error: Exception) -> None:
    named = isinstance(error, OSError) and error.filename
    if isinstance(error, OSError) and named:
        print(f"Cannot use {error.filename2 or named}: {error.strerror}.", file=sys.stderr)
    else:
        print(error, file=sys.stderr)
