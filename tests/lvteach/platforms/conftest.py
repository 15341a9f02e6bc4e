"""Sort a download, or fill in a roster, without running any notebook."""

import csv
import io
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from lvteach.platforms import archives, roster
from lvteach.platforms.sheet import Mark
from lvteach.platforms.submissions import by_student, choose
from lvteach.results.records import Records
from lvteach.sets import problem_set
from tests.lvteach.classroom import Classroom, zipped


@pytest.fixture(scope="session")
def problems(tmp_path_factory):
    """ps1.ipynb, which is called Arithmetic, and is out of 10."""
    return problem_set.load(Classroom(tmp_path_factory.mktemp("set")).solution)


@dataclass
class Sorted:
    choices: dict
    marks: list
    unclaimed: list

    @property
    def marked(self):
        return {name: choice.file.parts[-1] for name, choice in self.choices.items() if choice.work}

    def scoring(self, scores):
        for mark in self.marks:
            mark.score = scores[mark.name]
        return self.marks


@pytest.fixture
def sort_out(tmp_path, problems):
    def run(files, *, as_zip=True, platform=None):
        folder = Path(tempfile.mkdtemp(dir=tmp_path))
        classroom = Classroom(folder, files=None if as_zip else files)
        source = folder / "download.zip" if as_zip else classroom.inbox
        if as_zip:
            source.write_bytes(files if isinstance(files, bytes) else zipped(files))
        (scratch := folder / "scratch").mkdir()
        download = by_student(problems, archives.gather(source, scratch, skip=[]), platform)
        records = Records(classroom.out)
        records.enrol(download.submissions)
        found = Sorted({}, [], [file.name for file in download.unclaimed])
        for each in download.submissions:
            name, choice = records.students[each.key].name, choose(problems, each)
            found.choices[name] = choice
            found.marks.append(Mark(each.key, name, each.name, choice.file.exact))
        return found

    return run


@pytest.fixture(scope="session")
def fill(tmp_path_factory, problems):
    """The upload's rows, and what was said about it. Marks may be given as {key: score}."""
    folder = tmp_path_factory.mktemp("roster")

    def run(text, marks, encoding="utf-8", delimiter=",", **options):
        if isinstance(marks, dict):
            marks = [Mark(key, *[key.partition(":")[2]] * 2, score=marks[key]) for key in marks]
        (folder / "roster.csv").write_bytes(text.encode(encoding))
        upload = roster.fill(folder / "roster.csv", problems, marks, **options)
        upload.write(folder / "upload.csv")
        written = io.StringIO((folder / "upload.csv").read_bytes().decode(encoding), newline="")
        return list(csv.reader(written, delimiter=delimiter)), upload

    return run
