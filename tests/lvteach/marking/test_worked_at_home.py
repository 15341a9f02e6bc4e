"""Code that worked on the student's computer, and does not quite work on the marker's."""

import os
import subprocess
import sys

import pytest
from nbformat.v4 import new_code_cell

from tests.lvteach.classroom import EXERCISES, Classroom, Handin, right, role, solution

SQUARE, ABSENT = right("square"), "a_package_we_lack"
LINES = {
    "import": f"import {ABSENT} as pd",
    "two imports": f"import {ABSENT}, cmath; cmath.pi",
    "from": f"from {ABSENT}.plots import draw, paint",
    "star": f"from {ABSENT} import *",
    "newer library": "from math import no_such_function",
    "part of a package": "import math.nothing",
    "styling": f"import {ABSENT} as sns; sns.set_theme()",
    "table": f"import {ABSENT} as pd; table = pd.DataFrame([1]); print(table)",
    "chdir": r"import os; os.chdir('C:\\Users\\ann\\course')",
    "saving": "open('/no/such/folder/out.txt', 'w').write('x')",
    "unread notes": "notes = open('C:/Users/ann/notes.txt').read()",
    "own folder is there": "import os; assert os.path.isdir('C:/Users/ann')",
    "colab": "from google.colab import drive; drive.mount('/content/drive')",
    "pip magic": f"%pip install {ABSENT}",
    "pip command": f"!pip install {ABSENT}",
    "conda": f"%conda install {ABSENT}",
}
TOP_LEVEL_LINES = {
    "variable from an earlier session": "print(trial)",
    "their own variable": "import os; me = os.environ['ONEDRIVE']",
    "extension": f"%load_ext {ABSENT}",
    "cd": "%cd /no/such/folder",
    "keyboard": "name = input('Your name?')",
    "newer Python": 'print(f"{dict(a=1)["a"]}")',
    "installs on failure": f"try:\n    import math, {ABSENT}\nexcept ImportError:\n"
    f"    !pip install {ABSENT}\n    import math, {ABSENT}\nmath.pi",
    "in a block": f"if __name__ == '__main__':\n    import {ABSENT}\n    {ABSENT}.go()",
}


def with_data():
    source = solution()
    source.cells[1].source += "\nopen('rate.txt').close()"
    source.cells[-1].source = source.cells[-1].source.replace(
        "### END",
        "assert RATE == int(open('rate.txt').read()) == int(open('key.txt').read())\n### END",
    )
    return source


SOURCE = with_data()


def square(source):
    return Handin(SOURCE).answer("square", source)


COST_NOTHING = {
    **{f"above, {n}": square(f"{line}\n{SQUARE}") for n, line in (LINES | TOP_LEVEL_LINES).items()},
    **{
        f"inside, {name}": square(f"def square(x):\n    {line}\n    return x * x")
        for name, line in LINES.items()
        if name != "star"
    },
    "above a helper": square("def square(x):\n    return times(x, x)").add(
        f"import {ABSENT}\ntimes = lambda p, q: p * q", after="setup"
    ),
    "timed": square(f"%%time\nimport {ABSENT}\n{SQUARE}"),
    "own fallback": square(
        f"try:\n    from {ABSENT} import power\nexcept ImportError:\n    power = pow\n"
        "def square(x):\n    return power(x, 2)"
    ),
    "keeps a log": square(
        "def square(x):\n    with open('D:/logs/x.txt', 'a') as log:\n        log.write('x')\n"
        "    return x * x"
    ),
    "builtins": square(f"{SQUARE}\nprint = len = 0"),
    "leaves the folder": square(f"{SQUARE}\nimport os; os.chdir('..')"),
}
NEED_IT = {
    "call": square(f"import {ABSENT} as sp\ndef square(x):\n    return sp.power(x, 2)"),
    "inner import": square(
        f"def square(x):\n    from {ABSENT} import power\n    return power(x, 2)"
    ),
    "value": square("def square(x):\n    return x ** TWO").add(
        f"import {ABSENT} as sp\nTWO = sp.power(2, 1)", after="setup"
    ),
    "decorator": square(f"from {ABSENT} import quick\n@quick\n{SQUARE}"),
    "star": square("def square(x):\n    return power(x, 2)").add(
        f"from {ABSENT} import *", after="setup"
    ),
}
INSTALLS = (
    "import subprocess, sys\n"
    "pip = [sys.executable, '-m', 'pip', '--version']\n"
    "print('pip said', subprocess.check_output(pip))\n"
    "said = !{sys.executable} -m pip --version\n"
    "print(said)\n"
    "!echo other commands run"
)


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    work = COST_NOTHING | {f"needs, {name}": notebook for name, notebook in NEED_IT.items()}
    work["wrong, with an unused import"] = square(f"import {ABSENT}\ndef square(x):\n    return x")
    work["fails anywhere"] = square(f"1 / 0\n{SQUARE}")
    work["installs"] = Handin(SOURCE).add(INSTALLS, after="square_answer")
    work["peeks"] = Handin(SOURCE).add("import os; print(os.listdir())", after="square_answer")
    files = {f"{name}.ipynb": notebook for name, notebook in work.items()}
    reads = "TWO = int(open('C:/Users/ann/two.txt').read())\ndef square(x):\n    return x ** TWO"
    files |= {
        "own path/ps1.ipynb": square(reads),
        "own path/two.txt": b"2",
        "module/ps1.ipynb": square("from mine import square"),
        "module/mine.py": f"import {ABSENT}\nfrom more import square".encode(),
        "run/ps1.ipynb": square("%run mine.py"),
        "run/mine.py": f"import {ABSENT}\n{SQUARE}".encode(),
        "module/more.py": SQUARE.encode(),
        "own version/ps1.ipynb": Handin(SOURCE),
        "own version/rate.txt": b"4\n",
        "same version/ps1.ipynb": Handin(SOURCE),
        "same version/rate.txt": b"3\r\n",
    }
    classroom = Classroom(tmp_path_factory.mktemp("home"), SOURCE, files)
    for name in ("rate.txt", "key.txt"):
        (classroom.folder / name).write_bytes(b"3\n")
    assert classroom.grade() == 0
    return classroom


@pytest.mark.parametrize("name", [*COST_NOTHING, "own path", "module", "run", "same version"])
def test_a_line_that_fails_only_here_costs_nothing(marked, name):
    row = marked.rows()[name]
    assert row["score"] == "10" and "missing" not in row["notes"] and "version" not in row["notes"]


@pytest.mark.parametrize("name", ["wrong, with an unused import", "fails anywhere"])
def test_a_real_fault_still_costs_its_exercise(marked, name):
    assert (marked.rows()[name]["score"], marked.rows()[name]["notes"]) == ("8", "")


def test_installers_are_skipped(marked):
    assert "pip said b&#39;&#39;\n[]\nother commands run" in marked.feedback("installs")


def test_both_are_told_whose_file_was_used(marked):
    row = marked.rows()["own version"]
    assert row["score"] == "10" and "own version of rate.txt; yours was used" in row["notes"]
    assert "run with your instructor&#39;s version" in marked.feedback("own version")


def test_a_file_for_a_hidden_test_is_hidden_too(marked):
    assert "[&#39;rate.txt&#39;]" in marked.feedback("peeks")


def test_those_who_need_a_package_are_marked_again_once_it_is_there(marked, monkeypatch, capsys):
    needy = [f"needs, {name}" for name in NEED_IT]
    for name in needy:
        row = marked.rows()[name]
        assert [row[exercise] for exercise in EXERCISES] == ["2", "0", "2", "2", "2"], name
        needs = "may need" if "star" in name else "needs"
        assert f"square {needs} {ABSENT}, which is missing" in row["notes"], name
    assert f"needs <code>{ABSENT}</code>, which is not" in marked.feedback("needs, call")
    assert marked.grade() == 0
    said = capsys.readouterr()
    assert f"{ABSENT}, for {'; '.join(sorted(needy))}\n" in said.out and "Marking" not in said.err
    assert said.out.count("Students' code is") == 1

    installed = marked.folder / "installed"
    installed.mkdir()
    (installed / f"{ABSENT}.py").write_text("power = pow\nquick = lambda f: f", encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(installed))
    assert marked.grade() == 0
    said = capsys.readouterr()
    assert ABSENT not in said.out and f"{len(needy)}/{len(needy)}" in said.err
    assert [marked.rows()[name]["score"] for name in needy] == ["10"] * len(needy)


def test_a_retry_gives_no_marks_away(tmp_path):
    def pair(name, answer, test):
        return [
            new_code_cell(answer, metadata=role(f"{name}_answer", solution=True)),
            new_code_cell(test, metadata=role(name, grade=True, locked=True, points=1)),
        ]

    def hidden(code):
        return f"### BEGIN SOLUTION\n{code}\n### END SOLUTION"

    source = solution()
    source.cells[2:] = [
        *pair("level", hidden("level = 1.5 / 0.075"), "assert level == 20"),
        new_code_cell("import cmath\nlevel = 20\nRIGHT = 20", metadata=role("later", locked=True)),
        *pair("period", hidden("period = 2 + 3"), "assert period == 5"),
        *pair("twice", f"period = 5\n{hidden('twice = 2 * period')}", "assert twice == 10"),
        *pair("coin", hidden("def coin():\n    return True"), "assert coin()"),
    ]

    def handin(level="levl = 3", period="period = 4"):
        work = Handin(source, blank=True).answer("level", level).answer("period", period)
        return work.answer("twice", "period = 5\ntwice = 10")

    work = {
        "misspelt": handin(),
        "uses the later value": handin("level = RIGHT"),
        "prints it": handin("levl = 3\nprint(level)"),
        "edits the later set-up": handin().write("later", "level = 20\nprint(level)"),
        "carries on from it": handin().add("level = 20", after="later"),
        "left blank": handin(period="# YOUR CODE HERE"),
        "an earlier draft": handin().add("period = 5", after="later"),
    }
    throws = ("random.random()", "np.random.rand()", "np.random.default_rng().random()") * 6
    for number, throw in enumerate(throws):
        code = (
            f"import random, numpy as np\n{throw}\ndef coin():\n    return {throw} < {number / 20}"
        )
        work[f"throw {number}"] = handin().answer("coin", code).add(throw, after="twice")
    work["later import"] = handin("level = 20 * cmath.cos(0).real")
    classroom = Classroom(tmp_path, source, {f"{n}.ipynb": each for n, each in work.items()})
    assert classroom.grade() == 0
    rows = classroom.rows()
    assert rows.pop("later import")["level"] == "1"
    found = {
        name: (r["level"], r["period"], r["twice"], "alone" in r["notes"])
        for name, r in rows.items()
    }
    assert found == dict.fromkeys(rows, ("0", "0", "1", False))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")
def test_an_accented_name_in_an_ascii_locale(tmp_path):
    source = solution(written=True)
    reads = Handin(source).answer(
        "square", "n = int(open('données.txt').read())\nsquare = lambda x: x**n"
    )
    files = {"Zoë/ps1.ipynb": reads, "Zoë/données.txt": b"2", "Zoë/résumé.pdf": b"%PDF"}
    classroom = Classroom(tmp_path, source, files | {"José Müller.ipynb": Handin(source)})
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "lvlib", *classroom.arguments()]
    subprocess.run(command, env=os.environ | ascii_only, check=True)
    assert {n: row["score"] for n, row in classroom.rows().items()} == {
        "José Müller": "10",
        "Zoë": "10",
    }
    assert "Feedback for Zoë" in classroom.feedback("Zoë")
    assert len(list(classroom.out.glob("documents/*/résumé.pdf"))) == 1
