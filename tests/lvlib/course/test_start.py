from lvlib.course import start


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


def test_a_folder_that_cannot_be_updated_still_opens(tmp_path, monkeypatch, capsys):
    def read_only(*_):
        raise PermissionError("Read-only file system")

    start.main([str(tmp_path), "--copy-only"])
    monkeypatch.setattr(start, "copy_course", read_only)
    assert start.main([str(tmp_path), "--copy-only"]) == 0
    assert "Read-only file system" in capsys.readouterr().err
