"""Real JupyterLab on loopback, driven by headless Chromium, for the tests and the benchmark."""

import contextlib
import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

NO_NEWS = {"apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False}}
SETTINGS: dict[str, Any] = {
    **NO_NEWS,
    "docmanager-extension/plugin": {"autosave": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
}
KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
ERRORS = (
    ".jp-OutputArea [data-mime-type='application/vnd.jupyter.stderr'],"
    ".jp-OutputArea [data-mime-type='application/vnd.jupyter.error'],"
    ".jupyter-widgets-error-widget, mjx-merror,"
    ".jp-OutputArea-output:has-text('Error displaying widget')"
)
PATIENCE_MS = 180_000


def find_chromium() -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright: Any) -> Any:
    return playwright.chromium.launch(
        executable_path=find_chromium(),
        args=[
            "--disable-gpu",
            "--disable-quic",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ],
    )


@contextlib.contextmanager
def jupyterlab(
    command: list[str], *, cwd: Path, settings: dict[str, Any] = SETTINGS
) -> Iterator[str]:
    """Run a command that starts JupyterLab, with throw-away settings. Yields its address."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        for plugin, values in settings.items():
            file = scratch / "JUPYTERLAB_SETTINGS_DIR/@jupyterlab" / f"{plugin}.jupyterlab-settings"
            file.parent.mkdir(parents=True)
            file.write_text(json.dumps(values), encoding="utf-8")
        folders = ["JUPYTERLAB_SETTINGS", "JUPYTERLAB_WORKSPACES", "JUPYTER_CONFIG"]
        folders += ["JUPYTER_DATA", "JUPYTER_RUNTIME"]
        env = os.environ | {f"{key}_DIR": str(scratch / f"{key}_DIR") for key in folders}
        options = ["--no-browser", "--LabApp.expose_app_in_browser=True"]
        options.append(f"--port={20000 + secrets.randbelow(10000)}")
        log = scratch / "log.txt"
        with log.open("wb") as output:
            server = subprocess.Popen(
                [*command, *options],
                cwd=cwd,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        try:
            yield _address(server, scratch / "JUPYTER_RUNTIME_DIR", log)
        finally:
            server.terminate()
            server.wait(60)


def serve(
    folder: Path, *, settings: dict[str, Any] = SETTINGS
) -> contextlib.AbstractContextManager[str]:
    """Plain `jupyter lab` in a folder."""
    command = [sys.executable, "-m", "jupyterlab", "--allow-root", "--ip=127.0.0.1"]
    return jupyterlab(
        [*command, "--LabApp.extension_manager=readonly"], cwd=folder, settings=settings
    )


def _address(server: subprocess.Popen[bytes], runtime: Path, log: Path) -> str:
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while server.poll() is None and time.monotonic() < deadline:
        # The server may say that it is running before it has finished writing this file.
        with contextlib.suppress(StopIteration, json.JSONDecodeError):
            info = json.loads(next(runtime.glob("jpserver-*.json")).read_text(encoding="utf-8"))
            if b"is running at" in log.read_bytes():
                return f"{info['url']}?token={info['token']}"
        time.sleep(0.2)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text('utf-8', 'replace')}")


class Tab:
    """A notebook, open in a browser tab of its own. `page` is Playwright's page."""

    def __init__(self, browser: Any, address: str, path: str | None) -> None:
        self.page = browser.new_page(viewport={"width": 1280, "height": 900})
        self.page.set_default_timeout(PATIENCE_MS)
        self.outside_requests: list[str] = []
        self.page.on("request", self._note_request)
        root, token = address.split("?")
        place = f"lab/workspaces/w{secrets.token_hex(4)}/tree/{quote(path)}" if path else ""
        self.page.goto(f"{root}{place}?{token}")
        self._wait_until_open()

    def __enter__(self) -> "Tab":
        return self

    def __exit__(self, *_: object) -> None:
        self.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        self.page.context.close()

    def command(self, name: str, **arguments: Any) -> None:
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(script, [name, arguments])

    def wait_until_idle(self) -> None:
        self.page.wait_for_function(f"{KERNEL}?.status === 'idle'", polling=100)

    def wait_for_kernel(self) -> None:
        """Until it has dealt with everything sent so far."""
        self.page.evaluate(
            f"async () => {{ await {KERNEL}.requestExecute({{code: '', silent: true}}).done }}"
        )

    def run_all(self) -> None:
        self.command("notebook:run-all-cells")
        self.wait_until_idle()
        self.page.wait_for_function(
            "!document.querySelector('.jp-Notebook').textContent.includes('Loading widget...')",
            polling=100,
        )

    def open(self, path: str, *, kernel: bool = True) -> None:
        """Close the notebook unsaved, and open another. A new tab would load JupyterLab again."""
        self.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        self.page.evaluate("jupyterapp.shell.currentWidget.dispose()")
        preference = {"shouldStart": kernel, "canStart": kernel}
        self.command("docmanager:open", path=path, kernelPreference=preference)
        opened = "path => jupyterapp.shell.currentWidget?.context?.path === path"
        self.page.wait_for_function(opened, arg=path, polling=100)
        self.page.evaluate("jupyterapp.shell.currentWidget.revealed")
        if kernel:
            self.wait_until_idle()

    def reload(self) -> None:
        """Load the page again, which leaves the kernel running."""
        self.page.reload()
        self._wait_until_open()

    def errors(self) -> list[str]:
        """Tracebacks, warnings, broken widgets and broken maths, where a reader can see them."""
        return self.page.locator(ERRORS).locator("visible=true").all_text_contents()

    def use_theme(self, theme: str) -> None:
        """Switch to the Light or the Dark theme."""
        self.command("apputils:change-theme", theme=f"JupyterLab {theme}")
        self.page.wait_for_selector(f"[data-jp-theme-name='JupyterLab {theme}']", state="attached")
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def _wait_until_open(self) -> None:
        self.wait_until_idle()
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def _note_request(self, request: Any) -> None:
        url = urlsplit(request.url)
        if url.scheme not in ("blob", "data") and url.hostname not in ("127.0.0.1", "localhost"):
            self.outside_requests.append(request.url)
