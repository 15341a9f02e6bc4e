"""Imports point one way. docs/development.md has the same map in words."""

import ast
import subprocess
import sys

import pytest

from tools.refresh import ROOT

SCIENCE = {"lvlib.top", "lvlib.numerics", "lvlib.fitting", "lvlib.reading"}
LIBRARY = SCIENCE | {"lvlib.course", "lvlib.widgets"}
SHARED = LIBRARY | {"lvteach.top"}  # of lvteach's top, only files.py and tables.py
MAY_IMPORT = {
    "lvlib.top": SCIENCE,
    "lvlib.numerics": SCIENCE,
    "lvlib.fitting": SCIENCE,
    "lvlib.reading": SCIENCE,
    "lvlib.course": SCIENCE,
    "lvlib.widgets": LIBRARY,
    "lvteach.top": SHARED,
    "lvteach.sets": SHARED,
    "lvteach.marking": SHARED | {"lvteach.sets"},
    "lvteach.platforms": SHARED | {"lvteach.sets", "lvteach.marking"},
    "lvteach.results": SHARED | {"lvteach.sets", "lvteach.marking", "lvteach.platforms"},
}
# These only put the parts together, and no part imports them.
WAYS_IN = {
    "lvlib.__init__",
    "lvlib.__main__",
    "lvlib.classroom.__init__",
    "lvlib.classroom.cli",
    "lvteach.batch",
    "lvteach.cli",
    "lvteach.grade",
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for path in sorted(ROOT.glob("lv*/**/*.py"))
}


def folder(module):
    package, inner, *rest = module.split(".")
    return f"{package}.{inner}" if rest else f"{package}.top"


def imported_by(module):
    """Our own modules that it imports, at its top or inside a function."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "relative imports would slip past this test"
            found |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    inner_packages = {f"{name}.__init__" for name in found if "." in name}
    return (found | inner_packages) & set(MODULES)


@pytest.mark.parametrize("module", sorted(set(MODULES) - WAYS_IN))
def test_imports_point_one_way(module):
    allowed = MAY_IMPORT[folder(module)] | {folder(module)}
    against = [n for n in imported_by(module) if n in WAYS_IN or folder(n) not in allowed]
    assert against == []


def test_the_top_of_lvlib_stays_small():
    assert len(list(ROOT.glob("lvlib/*.py"))) <= 9


def test_a_lesson_loads_nothing_of_the_instructors():
    code = "import sys, lvlib; lvlib.hint('ps01'); print(*sys.modules)"
    assert "lvteach" not in subprocess.check_output([sys.executable, "-c", code], text=True)
