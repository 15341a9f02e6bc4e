"""Whose work each file is. Nothing is run here."""

import pytest

from lvteach.platforms import archives
from lvteach.platforms.submissions import by_student, choose
from lvteach.results.records import Records
from lvteach.sets import problem_set
from tests.lvteach.classroom import Classroom, Handin, zipped

FULL, PART, BLANK = Handin(), Handin().delete("square_answer"), Handin(blank=True)


@pytest.fixture
def sort_out(tmp_path):
    """Each student's name, and the choice among their files."""

    def run(files, *, as_zip=True):
        classroom = Classroom(tmp_path, files=None if as_zip else files)
        source = tmp_path / "download.zip" if as_zip else classroom.inbox
        if as_zip:
            source.write_bytes(files if isinstance(files, bytes) else zipped(files))
        (scratch := tmp_path / "scratch").mkdir()
        problems, records = problem_set.load(classroom.solution), Records(classroom.out)
        work, _ = by_student(problems, archives.gather(source, scratch, skip=[]))
        records.enrol(work)
        return {records.students[each.key].name: choose(problems, each) for each in work}

    return run


def files_of(students):
    return {name: choice.file.parts[-1] for name, choice in students.items() if choice.work}


def test_canvas(sort_out):
    students = sort_out(
        {
            "oneann_11_900_ps1.ipynb": FULL,
            "oneann_11_1000_ps1-1.ipynb": PART,
            "oneann_11_1001_ps1-2.ipynb": BLANK,
            "twobo_LATE_12_901_my_work_2_3.ipynb": FULL,
            "twobo_LATE_12_902_ps1.pdf": b"%PDF",
            "same_13_903_ps1.zip": zipped({"ps1/ps1.ipynb": FULL}),
            "same_14_904_ps1.ipynb.json": FULL,
            "photo_15_905_page.jpg": b"",
        }
    )
    assert files_of(students) == {
        "oneann": "oneann_11_1000_ps1-1.ipynb",
        "twobo": "twobo_LATE_12_901_my_work_2_3.ipynb",
        "same (13)": "ps1.ipynb",
        "same (14)": "same_14_904_ps1.ipynb.json",
    }
    assert "ps1-2.ipynb" in students["oneann"].notes[0]
    assert students["twobo"].notes == ["Canvas marks it as late."]
    assert ".jpg" in students["photo"].notes[0]


@pytest.mark.parametrize("as_zip", [True, False])
def test_moodle(sort_out, as_zip):
    files = {
        "Zoe\u0308 One_21_assignsubmission_file_/ps1.ipynb": Handin().add(
            "import mine", after="setup"
        ),
        "Zoe\u0308 One_21_assignsubmission_file_/mine.py": b"",
        "Zoe\u0308 One_21_assignsubmission_file_/.ipynb_checkpoints/ps1-checkpoint.ipynb": FULL,
        "Bo Two_22_assignsubmission_file/a.ipynb": PART,
        "Bo Two_22_assignsubmission_file/b.ipynb": FULL,
        "Bo Two_22_assignsubmission_file/c.ipynb": b"{",
        "Bo Two_22_assignsubmission_onlinetext/onlinetext.html": b"",
        "Cy Three_23_assignsubmission_file_w.zip": zipped({"w.zip": zipped({"deep.ipynb": FULL})}),
        "__MACOSX/Di Four_24_assignsubmission_file/._ps1.ipynb": b"",
    }
    students = sort_out(files, as_zip=as_zip)
    assert files_of(students) == {
        "Zoë One": "ps1.ipynb",
        "Bo Two": "b.ipynb",
        "Cy Three": "deep.ipynb",
    }
    assert len(students) == 3 and list(students["Zoë One"].companions) == ["mine.py"]


@pytest.mark.parametrize(
    "paths, names",
    [
        (["ann.ipynb", "ann.pdf", "bo.py", "notes.txt"], ["ann", "bo"]),
        (["all/ps1.ipynb", "all/ps1 (1).ipynb"], ["ps1", "ps1 (1)"]),
        (["ann/ps1.ipynb", "ann/ps1 (1).ipynb", "bo/exercises/ps1.ipynb"], ["ann", "bo"]),
        (["ann/week3.ipynb", "bo/week3.ipynb"], ["ann", "bo"]),
        (["mon/ann.ipynb", "mon/ps1.ipynb", "tue/bo.ipynb"], ["ann", "bo", "ps1"]),
        (
            ["a/sam.ipynb", "a/bo.ipynb", "b/sam.ipynb", "b/cy.ipynb"],
            ["bo", "cy", "sam (a)", "sam (b)"],
        ),
        (["ps_2026_10_ann.ipynb", "ps_2026_10_bo.ipynb"], ["ps_2026_10_ann", "ps_2026_10_bo"]),
        (["a_26_1_ps.ipynb", "b_26_2_ps.ipynb"], ["a_26_1_ps", "b_26_2_ps"]),
        (["Ann.ipynb", "ann.ipynb"], ["Ann", "ann (2)"]),
    ],
)
def test_names_come_from_files_or_folders(sort_out, paths, names):
    assert sorted(sort_out({p: FULL if p.endswith("ipynb") else b"" for p in paths})) == names


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_names_in_a_zip_that_does_not_state_their_encoding(sort_out, encoding):
    name = "Zoë".encode(encoding)
    stand_in = "Q" * len(name)
    assert list(sort_out(zipped({f"{stand_in}.ipynb": FULL}).replace(stand_in.encode(), name))) == [
        "Zoë"
    ]


def test_a_zip_cannot_write_outside_its_folder(sort_out, tmp_path):
    students = sort_out(
        {"../up.ipynb": FULL, "..\\back.ipynb": FULL, f"{tmp_path}/root.ipynb": FULL}
    )
    assert sorted(files_of(students)) == ["back", "root", "up"]
    assert [path.name for path in tmp_path.rglob("*.ipynb")] == ["ps1.ipynb"]


def test_a_bad_zip_costs_only_its_owner(sort_out, monkeypatch):
    monkeypatch.setattr(archives, "LARGEST_FILE", 100_000)
    monkeypatch.setattr(archives, "STUDENT_ALLOWANCE", (150_000, 5))
    deep = FULL
    for _ in range(4):
        deep = zipped({"inner.zip": deep})
    students = sort_out(
        {
            "fine_1_1_a.ipynb": FULL,
            "large_2_2_a.ipynb": bytes(100_001),
            "swollen_3_3_a.zip": zipped({"a": bytes(90_000), "b": bytes(90_000)}),
            "many_4_4_a.zip": zipped(dict.fromkeys("abcdef", b"")),
            "deep_5_5_a.zip": deep,
            "cut_6_6_a.zip": zipped({"a.ipynb": FULL})[:200],
        }
    )
    assert list(files_of(students)) == ["fine"]
    causes = {"large": "larger", "swollen": "too much", "many": "too much", "deep": "many zips"}
    for name, cause in (causes | {"cut": "cut short"}).items():
        assert cause in students[name].notes[0]
