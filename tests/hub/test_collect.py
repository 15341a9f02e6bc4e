import os
import shutil
import sys

import pytest

from hub.collect import collect, read_own_file
from tools.refresh import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="a hub runs on Linux")
SOLUTION = ROOT / "solutions/ps01_model.ipynb"


@pytest.fixture
def homes(tmp_path):
    for student in ("ada", "bo"):
        shutil.copytree(ROOT / "exercises", tmp_path / "home" / student / "my-course/exercises")
    (tmp_path / "home/no student").mkdir()
    return tmp_path / "home"


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_a_renamed_set_comes_with_its_data_and_no_other_set(homes, tmp_path):
    theirs = homes / "ada/my-course/exercises"
    (theirs / "ps01_model.ipynb").rename(theirs / "owls.ipynb")
    (theirs / "counts.csv").write_bytes(b"t,x,y")
    (homes / "bo/my-course/exercises/ps01_model.ipynb").unlink()
    lines = collect(SOLUTION, homes, tmp_path / "out")
    assert files_in(tmp_path / "out") == {"ada/owls.ipynb", "ada/counts.csv"}
    assert lines[0] == "bo has no notebook of this set." and lines[1].endswith("1 of 2.")


def test_links_and_pipes_are_left_out(homes, tmp_path):
    theirs = homes / "ada/my-course/exercises"
    (theirs / "borrowed.ipynb").symlink_to(homes / "bo/my-course/exercises/ps01_model.ipynb")
    (theirs / "folder").symlink_to(homes / "bo")
    os.mkfifo(theirs / "pipe")
    lines = collect(SOLUTION, homes, tmp_path / "out")
    assert files_in(tmp_path / "out") == {"ada/ps01_model.ipynb", "bo/ps01_model.ipynb"}
    assert ["it is a link" in lines[0], "not a plain file" in lines[1]] == [True, True]


def test_another_accounts_file_is_refused():
    with pytest.raises(ValueError, match="student's own"):
        read_own_file(SOLUTION, SOLUTION.stat().st_uid + 1)


def test_an_earlier_collection_is_not_overwritten(homes, tmp_path):
    collect(SOLUTION, homes, tmp_path / "out")
    with pytest.raises(ValueError, match="there already"):
        collect(SOLUTION, homes, tmp_path / "out")
