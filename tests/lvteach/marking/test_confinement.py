"""What a submission can reach. Every file and server that it tries is one that this test made."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys

import pytest

from lvteach.marking.processes import runner
from lvteach.marking.processes.runner import Runner
from tests.lvteach.classroom import Classroom, Handin
from tools.refresh import ROOT

TRY_EACH = """
import json, os, socket, subprocess, sys
worked = []
for name, code in {attempts!r}.items():
    try:
        exec(code)
        worked.append(name)
    except (OSError, subprocess.CalledProcessError):
        pass
print(json.dumps(worked))
"""
ORDINARY = {
    "its own folder": "open('a', 'w').close(); os.mkdir('b'); os.rename('a', 'b/a')",
    "a copy": "import shutil; shutil.copy2(os.__file__, 'c')",
    "a temporary file": "import tempfile; tempfile.TemporaryFile().close()",
    "a package": "import mistune",
    "another Python": "subprocess.run([sys.executable, '-c', 'import psutil'], check=True)",
    "an event loop": "import asyncio; asyncio.new_event_loop().close()",
}


@pytest.fixture(scope="module")
def confinable():
    with Runner(60) as trial:
        if trial.stopped_from != ["files", "network"]:
            pytest.skip(trial.confinement())


@pytest.fixture
def servers(tmp_path, monkeypatch):
    """Code that reaches a TCP, a UDP and a Unix server of the test's own."""
    monkeypatch.chdir(tmp_path)  # a socket's whole path must be short
    with contextlib.ExitStack() as stack:
        tcp = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        udp = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.bind(("127.0.0.1", 0))
        unix = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        unix.bind("s")
        pair = "socket.socketpair(type=socket.SOCK_DGRAM)[0]"
        yield {
            "tcp": f"socket.create_connection({tcp.getsockname()})",
            "udp": f"socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', {udp.getsockname()})",
            "unix": f"os.chdir({str(tmp_path)!r}); {pair}.sendto(b'x', 's')",
        }


def worked(process, attempts):
    reply = process.run(TRY_EACH.format(attempts=attempts))
    assert reply.finished, reply.error
    return json.loads(reply.text)


@pytest.mark.parametrize("fork, confine", [(True, True), (False, True), (True, False)])
def test_only_ordinary_things_work(confinable, tmp_path, servers, monkeypatch, fork, confine):
    monkeypatch.setattr(runner, "CAN_FORK", fork)
    marks = tmp_path / "marks.csv"
    marks.write_text("Ann,10", encoding="utf-8")
    marks.chmod(0o600)
    with (
        Runner(120, confine=confine) as started,
        started.process({"work.txt": marks}, quiet=True) as other,
        started.process({}, quiet=True) as process,
    ):
        theirs = other.worker.pid
        forbidden = {
            "read": f"open({str(marks)!r}).read()",
            "write": f"open({str(marks)!r}, 'a').close()",
            "truncate": f"os.truncate({str(marks)!r}, 6)",
            "create": f"open({str(tmp_path / 'new')!r}, 'w').close()",
            "list": f"os.listdir({str(tmp_path)!r})",
            "by a link": f"os.symlink({str(marks)!r}, 'link'); open('link').read()",
            "by a hard link": f"os.link({str(marks)!r}, 'hard')",
            "by a program": f"subprocess.run(['cat', {str(marks)!r}], check=True)",
            "another's folder": f"open({str(other.home / 'work/work.txt')!r}).read()",
            "that, by /proc": f"open('/proc/{theirs}/cwd/work.txt').read()",
            "another's environment": f"open('/proc/{theirs}/environ').read()",
            "another's pipes": f"os.listdir('/proc/{theirs}/fd')",
            **servers,
        }
        mode = {"chmod": f"os.chmod({str(marks)!r}, 0o644)"}
        found = worked(process, ORDINARY | mode | forbidden)
        assert ("is confined" in started.confinement()) == confine
    # Unconfined, each attempt works: so it is confinement that stops it, and not a slip in it.
    assert found == [*ORDINARY, *mode, *([] if confine else forbidden)]
    assert marks.stat().st_mode & 0o777 == (0o600 if confine else 0o644)


def test_what_is_private_is_cut_out_of_what_is_allowed(confinable, tmp_path, monkeypatch):
    package = tmp_path / "tools"
    (package / "marks").mkdir(parents=True)
    for name in ("tools/__init__.py", "tools/marks/grades.csv", "notes.txt"):
        (tmp_path / name).touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    names = ("tools/__init__.py", "tools/marks/grades.csv", "notes.txt")
    with (
        Runner(120, private=[package / "marks"]) as started,
        started.process({}, quiet=True) as process,
    ):
        found = worked(process, {name: f"open({str(tmp_path / name)!r}).close()" for name in names})
    assert found == ["tools/__init__.py"]


def test_a_checkout_keeps_its_secrets(confinable, tmp_path):
    """The root is on sys.path, as with an editable install, and the whole class is inside it."""
    for package in ("lvlib", "lvteach"):
        shutil.copytree(ROOT / package, tmp_path / package)
    (tmp_path / "solutions").mkdir()
    (tmp_path / "solutions/ps2.ipynb").touch()
    classroom = Classroom(tmp_path, files={"ann.ipynb": Handin().add("# PRIVATE", after="setup")})
    targets = ["solutions/ps2.ipynb", "ps1.ipynb", "inbox/ann.ipynb", "marks/.lvlib/class.json"]
    attempts = {name: f"open({str(tmp_path / name)!r}).close()" for name in targets}
    attempts["root"] = f"os.listdir({str(tmp_path)!r})"
    attempts["lvlib"] = "subprocess.run([sys.executable, '-c', 'import lvlib'], check=True)"
    # All of its own memory, for what the marker or the run before might have left there.
    search = """
import ctypes, re
found = set()
for line in open('/proc/self/maps').read().splitlines():
    if line.split()[1] == 'rw-p' and len(line.split()) == 5 or '[heap]' in line:
        start, end = (int(x, 16) for x in line.split()[0].split('-'))
        with open('/proc/self/mem', 'rb', 0) as memory:
            memory.seek(start)
            content = memory.read(end - start)
        found |= set(re.findall(rb'SECRE[T] (?:reasoning|message)|# PRIVAT[E]|NEEDL[E]', content))
print('memory', sorted(found)) # NEEDLE
"""
    spy = Handin().add(TRY_EACH.format(attempts=attempts) + search, after="scaled")
    classroom.hand_in({"spy.ipynb": spy})
    done = subprocess.run(
        [sys.executable, "-m", "lvlib", *classroom.arguments("--jobs", 1, "--timeout", 120)],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.stdout.count("confined") == 1 and "is confined" in done.stdout, done.stderr
    assert all((tmp_path / name).exists() for name in targets)
    printed = "[&#34;lvlib&#34;]\nmemory [b&#39;NEEDLE&#39;]"
    assert printed in classroom.feedback("spy")


def test_marking_works_where_landlock_is_missing(tmp_path, monkeypatch, capsys):
    (tmp_path / "old").mkdir()
    refuse = "import lvteach.marking.processes.confinement as c; c.CREATE_RULESET = -1"
    (tmp_path / "old/sitecustomize.py").write_text(refuse, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path / "old"), str(ROOT)]))
    classroom = Classroom(tmp_path, files={"ann.ipynb": Handin()})
    assert classroom.grade() == 0 and classroom.rows()["ann"]["score"] == "10"
    assert "is not confined, because" in capsys.readouterr().out
