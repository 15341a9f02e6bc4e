"""The shipped hub on loopback, with made-up students in place of accounts on this computer."""

import contextlib
import json
import os
import secrets
import socket
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tools.lab import PATIENCE_MS, SETTINGS, Tab
from tools.refresh import ROOT

# Never for a real class: everyone has one password, and runs code as whoever started the hub.
FOR_THE_TRIAL = """
load_subconfig({shipped!r})
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = {password!r}
c.Authenticator.allow_all = True
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r} + "/{{username}}"
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}/class/"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.JupyterHub.services = [{{"name": "trial", "api_token": {password!r}}}]
c.JupyterHub.load_roles = [
    {{"name": "trial", "services": ["trial"], "scopes": ["servers", "read:users"]}}
]
c.Spawner.args += ["--LabApp.expose_app_in_browser=True", "--allow-root"]
c.Spawner.environment["JUPYTERLAB_SETTINGS_DIR"] = {settings!r}
"""


@dataclass
class Hub:
    address: str
    password: str
    homes: Path
    process: subprocess.Popen[bytes]

    def log_in(self, browser: Any, student: str) -> Any:
        """A browser profile of the student's own, in which they have logged in."""
        profile = browser.new_context(viewport={"width": 1280, "height": 900})
        profile.set_default_timeout(PATIENCE_MS)
        page = profile.new_page()
        page.goto(self.address)
        page.get_by_label("Username").fill(student)
        page.get_by_label("Password").fill(self.password)
        page.keyboard.press("Enter")
        page.wait_for_url(f"**/class/user/{student}/lab**", wait_until="commit")
        page.close()
        return profile

    def open(self, profile: Any, student: str, path: str) -> "HubTab":
        return HubTab(profile, f"{self.address}user/{student}/", path)

    def restart_server(self, student: str) -> None:
        self._ask("DELETE", f"users/{student}/server")
        self._wait_until(lambda: not self._ask("GET", f"users/{student}")["servers"])
        self._ask("POST", f"users/{student}/server")
        self._wait_until(lambda: self._ask("GET", f"users/{student}")["server"])

    def _ask(self, method: str, path: str) -> Any:
        headers = {"Authorization": f"token {self.password}"}
        request = urllib.request.Request(f"{self.address}hub/api/{path}", None, headers)
        request.method = method
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            return json.loads(reply.read() or "null")

    def _wait_until(self, condition: Any) -> None:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not condition():
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError((self.homes.parent / "log.txt").read_text("utf-8", "replace"))
            time.sleep(0.2)


class HubTab(Tab):
    """A tab in a profile that has logged in, and which stays logged in when the tab closes."""

    def __init__(self, profile: Any, server: str, path: str) -> None:
        self.page = profile.new_page()
        self.page.goto(f"{server}lab/workspaces/w{secrets.token_hex(4)}/tree/{path}")
        self._wait_until_open()

    def __exit__(self, *_: object) -> None:
        self.page.close()


@contextlib.contextmanager
def trial_hub(programs: Path, folder: Path) -> Iterator[Hub]:
    """Runs the `jupyterhub` that is in `programs`, with everything that it writes in `folder`."""
    for plugin, values in SETTINGS.items():
        file = folder / "settings/@jupyterlab" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values), encoding="utf-8")
    ports, password, log = _free_ports(3), secrets.token_hex(16), folder / "log.txt"
    config = FOR_THE_TRIAL.format(
        shipped=str(ROOT / "hub/jupyterhub_config.py"),
        password=password,
        homes=str(folder / "home"),
        ports=ports,
        settings=str(folder / "settings"),
    )
    (folder / "trial_config.py").write_text(config, encoding="utf-8")
    with log.open("wb") as output:
        process = subprocess.Popen(
            [programs / "jupyterhub", "--config=trial_config.py"],
            cwd=folder,
            env={key: value for key, value in os.environ.items() if key != "PYTHONPATH"},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    hub = Hub(f"http://127.0.0.1:{ports[0]}/class/", password, folder / "home", process)
    try:
        hub._wait_until(lambda: b"JupyterHub is now running" in log.read_bytes())
        yield hub
    finally:
        process.terminate()
        process.wait(120)


def _free_ports(count: int) -> list[int]:
    with contextlib.ExitStack() as held:
        sockets = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in sockets]
