"""start.py's decisions, with the slow steps recorded instead of run."""

import http.server
import io
import os
import subprocess
import sys
import threading
import zipfile
from pathlib import Path

import pytest

import start


class Steps(list):
    failure = None
    failing = "install"  # a word of the commands that fail


@pytest.fixture
def steps(monkeypatch, tmp_path):
    done = Steps()

    def work(title, command, advice="", variables=None):
        done.append(command)
        if done.failure and done.failing in command:
            raise done.failure

    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).touch()
    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(start, "ENVIRONMENT", tmp_path / ".venv")
    monkeypatch.setattr(start, "RECORDS", tmp_path / ".venv" / "records")
    monkeypatch.setattr(start, "work", work)
    monkeypatch.setattr(start, "environment_runs", lambda: True)
    monkeypatch.setattr(start, "pip_settings", dict)
    monkeypatch.setattr(start, "warm_up", lambda: None)
    monkeypatch.delenv("LVLIB_USE_PIP", raising=False)
    return done


def test_the_second_start_installs_nothing(steps):
    start.prepare("")
    make, fetch, install = steps
    assert "venv" in make and "uv" in fetch and install[0] == str(start.UV)
    assert "constraints.txt" in fetch and "constraints.txt" in install
    start.prepare("")
    assert len(steps) == 3


@pytest.mark.parametrize("failing", ["uv", str(start.UV)], ids=["fetching", "running"])
def test_pip_takes_over_when_uv_fails(steps, failing):
    steps.failure, steps.failing = start.SetupError("no wheel"), failing
    start.prepare("")
    assert steps[-1][: len(start.PIP)] == start.PIP and "--editable" in steps[-1]


@pytest.mark.parametrize("setting", ["no-index", "require-hashes", "keyring-provider"])
def test_a_setting_that_uv_would_ignore_leaves_the_work_to_pip(steps, monkeypatch, setting):
    monkeypatch.setattr(start, "pip_settings", lambda: {setting: "1"})
    start.prepare("")
    assert len(steps) == 2 and steps[1][: len(start.PIP)] == start.PIP


def test_an_interrupted_update_installs_everything_again(steps):
    start.prepare("")
    steps.failure, steps.failing = KeyboardInterrupt(), str(start.UV)
    assert start.main(["test"]) == 130
    steps.failure = None
    start.prepare("test")
    assert "--reinstall" in steps[-1]


def test_an_interrupted_first_start_begins_again(steps):
    steps.failure = KeyboardInterrupt()
    assert start.main([]) == 130
    (start.ENVIRONMENT / "half a package").touch()
    steps.failure = None
    start.prepare("")
    assert len(steps) == 5 and not (start.ENVIRONMENT / "half a package").exists()


def test_an_environment_that_someone_else_made_is_not_deleted(steps):
    start.ENVIRONMENT.mkdir()
    (start.ENVIRONMENT / "theirs").touch()
    steps.failure = KeyboardInterrupt()
    assert start.main([]) == 130
    steps.failure = None
    start.prepare("")
    assert (start.ENVIRONMENT / "theirs").exists()


def test_running_the_tests_adds_no_menus_to_the_course(steps):
    start.prepare("")
    settings = start.ENVIRONMENT / "etc/jupyter"
    (settings / "jupyter_server_config.d").mkdir(parents=True)
    (settings / "jupyter_server_config.d/nbgrader.json").touch()
    start.prepare("test")
    assert [path.name for path in settings.glob("*/*")] == ["page_config.json"]


def test_offline_after_an_update_the_course_still_starts(steps, capsys):
    start.prepare("")
    (start.ROOT / "constraints.txt").write_bytes(b"newer pins")
    steps.failure = start.SetupError("no network")
    start.prepare("")
    assert "starts with those it has" in capsys.readouterr().out
    with pytest.raises(start.SetupError):
        start.prepare("test")


@pytest.mark.parametrize(
    ("arguments", "extra", "command"),
    [
        ([], "", ["lvlib", "start"]),
        (["my work", "--port=9000"], "", ["lvlib", "start", "my work", "--port=9000"]),
        (["grade", "a.ipynb"], "", ["lvlib", "grade", "a.ipynb"]),
        (["test", "-q"], "test", ["pytest", "--numprocesses=logical", "-q"]),
    ],
)
def test_options_are_passed_on(arguments, extra, command):
    assert start.plan(arguments) == (extra, command)


def test_certificates_reach_uv(monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "campus.pem")
    assert start.settings_for_uv({})[1]["SSL_CERT_FILE"] == "campus.pem"
    variables = start.settings_for_uv({"cert": "my ca.pem", "client-cert": "me.pem"})[1]
    assert (variables["SSL_CERT_FILE"], variables["SSL_CLIENT_CERT"]) == ("my ca.pem", "me.pem")


class Index(http.server.BaseHTTPRequestHandler):
    """An index of one package. It answers as a proxy too, since it ignores the host."""

    wheel = "campus-1.0-py3-none-any.whl"

    def do_GET(self):
        self.server.asked.append(self.path)
        content = f'<a href="/{self.wheel}">{self.wheel}</a>'.encode()
        if self.path.endswith(".whl"):
            with zipfile.ZipFile(packed := io.BytesIO(), "w") as wheel:
                about = "Metadata-Version: 2.1\nName: campus\nVersion: 1.0\n"
                wheel.writestr("campus-1.0.dist-info/METADATA", about)
            content = packed.getvalue()
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(content)

    do_HEAD = do_GET

    def log_message(self, *_):
        pass


@pytest.mark.parametrize("by_proxy", [False, True])
def test_real_uv_goes_where_pips_settings_say(tmp_path, monkeypatch, by_proxy):
    for name in list(os.environ):
        if name.startswith(("PIP_", "UV_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    with http.server.HTTPServer(("127.0.0.1", 0), Index) as server:
        server.asked, address = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        lines = ["[global]", f"index-url = {address}/overruled", "[install]"]
        lines += [f"index-url = {address}/ours", f"proxy = {address}" if by_proxy else ""]
        (tmp_path / "pip.conf").write_text("\n".join(lines), encoding="utf-8")
        monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
        monkeypatch.setattr(start, "PYTHON", Path(sys.executable))
        ours = {k: v for k, v in start.pip_settings().items() if k in ("index-url", "proxy")}
        options, variables = start.settings_for_uv(ours)
        command = [sys.executable, "-m", "uv", "pip", "compile", "--no-cache", *options, "-"]
        found = subprocess.check_output(
            command, input="campus", cwd=tmp_path, env=os.environ | variables, encoding="utf-8"
        )
        server.shutdown()
    assert "campus==1.0" in found
    assert server.asked[0] == f"{address if by_proxy else ''}/ours/campus/"
