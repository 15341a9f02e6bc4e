import pytest

from lvlib.course import start


@pytest.fixture
def source(tmp_path):
    for name in ("notebooks/01.ipynb", "exercises/ps01.ipynb", "solutions/ps01.ipynb"):
        path = tmp_path / "source" / name
        path.parent.mkdir(parents=True)
        path.write_bytes(b"first edition")
    return tmp_path / "source"


def test_untouched_files_are_updated_and_changed_ones_kept(source, tmp_path):
    mine = tmp_path / "Zoë's course"
    assert start.copy_course(source, mine) == []
    (mine / "exercises/ps01.ipynb").write_bytes(b"my answers")
    (mine / "solutions/ps01.ipynb").unlink()
    assert start.copy_course(source, mine) == []
    assert (mine / "solutions/ps01.ipynb").read_bytes() == b"first edition"

    for path in source.glob("*/*.ipynb"):
        path.write_bytes(b"second edition")
    for _ in range(2):
        assert start.copy_course(source, mine) == ["exercises/ps01.ipynb"]
    assert (mine / "exercises/ps01.ipynb").read_bytes() == b"my answers"
    assert (mine / "notebooks/01.ipynb").read_bytes() == b"second edition"


@pytest.mark.parametrize("record", [b"", b"{", b"[1]", b"\xff"])
def test_a_damaged_record_loses_no_work(source, tmp_path, record):
    mine = tmp_path / "mine"
    start.copy_course(source, mine)
    (mine / "notebooks/01.ipynb").write_bytes(b"my notes")
    (mine / start.RECORD).write_bytes(record)
    start.copy_course(source, mine)
    assert (mine / "notebooks/01.ipynb").read_bytes() == b"my notes"


def test_a_checkout_brings_the_solutions(tmp_path):
    assert start.main([str(tmp_path), "--copy-only"]) == 0
    assert (tmp_path / start.FIRST_PAGE).exists()
    assert (tmp_path / "solutions/ps01_model.ipynb").exists()


def test_a_folder_that_cannot_be_made_is_named(tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert start.main([str(tmp_path / "taken"), "--copy-only"]) == 1
    assert "Cannot copy the course to" in capsys.readouterr().err


def test_jupyterlab_stays_on_loopback_and_the_users_options_win(tmp_path):
    assert "--ServerApp.ip=127.0.0.1" in start.lab_options(tmp_path, [])
    options = start.lab_options(tmp_path, ["--ip", "localhost"])
    assert options[-2:] == ["--ip", "localhost"] and "--ServerApp.ip=127.0.0.1" not in options
