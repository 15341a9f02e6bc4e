"""`lvlib assign` and `lvlib grade`."""

import argparse
import glob
import math
import sys
from pathlib import Path

from lvteach.platforms.known import PLATFORMS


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
    add("--column", metavar="TITLE", help="the roster's column, if it is not named after the set")
    add("--platform", type=str.lower, choices=PLATFORMS, help="overrule what is recognised")
    about = "let students' code reach your files and the network"
    add("--unconfined", dest="confine", action="store_false", help=about)
    grade.set_defaults(run=_grade)
    return parser


def _assign(options: argparse.Namespace) -> int:
    from lvteach.sets.assign import assign

    sources = list(dict.fromkeys(path for given in options.solutions for path in _expand(given)))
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


def _expand(given: str) -> list[Path]:
    """Windows leaves it to us to expand solutions/*.ipynb."""
    found = [] if Path(given).exists() else sorted(glob.glob(given))  # noqa: PTH207
    return [Path(name) for name in found or [given]]


def _grade(options: argparse.Namespace) -> int:
    from lvteach.grade import Options, grade

    return grade(Options(**{name: value for name, value in vars(options).items() if name != "run"}))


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
    message = str(error)
    if isinstance(error, PermissionError) and error.filename2:  # a file could not be replaced
        message = (
            f"Cannot write {error.filename2}. If it is open in a spreadsheet, save and close it. "
            "Then run the same command again: the marking has been kept."
        )
    elif isinstance(error, OSError) and error.filename:
        message = f"Cannot use {error.filename2 or error.filename}: {error.strerror}."
    print(message, file=sys.stderr)
