"""From a download to the files to upload, through the command."""

import io
import zipfile

import nbformat
import pytest

from tests.lvteach.classroom import SECRETS, Classroom, Handin, zipped

PDF = b"%PDF"  # unreadable work has a page too, and costs no run


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_canvas_gets_notebooks_under_the_names_that_it_gave(tmp_path, capsys):
    wrong = Handin().answer("square", "def square(x):\n    return '''\n```\n<b>'''")
    files = {
        "ann_LATE_11_900_my  work.ipynb": wrong,
        "ann_LATE_11_901_notes.py": b"",
        "bo_12_902_all.zip": zipped({"ps1.ipynb": b"{"}),
        "cy_13_903_ps1.pdf": PDF,
    }
    classroom = Classroom(tmp_path, files=files)
    (tmp_path / "export.csv").write_text("Student,ID,Section,ps1 (7)\nAnn,11,A,\n", "utf-8")
    assert classroom.grade("--roster", tmp_path / "export.csv") == 0
    returned = unzipped((classroom.out / "feedback.zip").read_bytes())
    assert list(returned) == ["ann_LATE_11_900_my  work.ipynb", "bo_12_902_all.zip"]
    anns = returned["ann_LATE_11_900_my  work.ipynb"]
    bos = unzipped(returned["bo_12_902_all.zip"])["feedback.ipynb"]
    for content, words in ((anns, ["8 out of 10", "````python\ndef square"]), (bos, ["damaged"])):
        notebook = nbformat.reads(content.decode(), as_version=4)
        nbformat.validate(notebook)
        text = "\n".join(cell.source for cell in notebook.cells)
        assert all(word in text for word in words) and not any(s in text for s in SECRETS)
    said = capsys.readouterr().out.splitlines()
    assert "a Canvas download" in said[0] and "a Canvas gradebook" in said[0]
    assert "upload.csv" in said[-5] and "Import" in said[-4]
    assert "feedback.zip" in said[-3] and said[-2].endswith(": cy") and "Re-upload" in said[-1]


@pytest.mark.parametrize(
    "folder", ["Zoë One_21_assignsubmission_file", "21-77 - Zoë One - Oct 2, 2026 900\u202fAM"]
)
def test_moodle_and_brightspace_get_pages(tmp_path, folder):
    classroom = Classroom(tmp_path, files={f"{folder}/ps1.pdf": PDF})
    assert classroom.grade() == 0
    returned = unzipped((classroom.out / "feedback.zip").read_bytes())
    assert returned == {
        f"{folder}/feedback.html": (classroom.out / "feedback/Zoë One.html").read_bytes()
    }


def test_a_platform_that_nothing_fits_is_refused(tmp_path, capsys):
    classroom = Classroom(tmp_path, files={"ann.ipynb": Handin()})
    assert classroom.grade("--platform", "Moodle") == 1 and not classroom.out.exists()
    assert "Check --platform" in capsys.readouterr().err
