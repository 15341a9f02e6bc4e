"""Start the course. This needs nothing but Python 3.11 or later.

python start.py [FOLDER] [JupyterLab options]   copy the course to your folder, and open it
python start.py assign ...                      make students' versions of problem sets
python start.py grade ...                       mark a class's work
python start.py test [pytest options]           run every test and every notebook
python start.py lint                            run ruff and mypy
python start.py refresh [NOTEBOOK ...]          re-run notebooks and save them clean
python start.py site                            build the course as a book, in site/
python start.py benchmark [JOB ...]             time each job beside its baseline
"""

from __future__ import annotations  # so that an older Python gets as far as saying it is too old

import ast
import hashlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RECORDS = ENVIRONMENT / "lvlib-setup"
OURS = "made-by-start"  # an environment that someone else made is never deleted
OLDEST_PYTHON, NEWEST_PINNED_PYTHON = (3, 11), (3, 15)

# For each developer's command: the extra packages that it needs, and the module that it runs.
TOOLS = {
    "test": ("test", ["pytest", "--numprocesses=logical"]),
    "lint": ("lint", ["tools.lint"]),
    "refresh": ("", ["tools.refresh"]),
    "site": ("site", ["tools.book.build"]),
    "benchmark": ("benchmark", ["benchmarks.run"]),
}

PIP = [str(PYTHON), "-I", "-m", "pip", "--disable-pip-version-check", "--no-input", "--retries=2"]
UV = PYTHON.with_name("uv.exe" if os.name == "nt" else "uv")
PINNED = ["--only-binary=:all:", "--constraint", "constraints.txt"]
CHECK_CONNECTION = "Check your internet connection, then run the same command again."

# uv does not read pip's settings, so each is handed to it in the variables that it does read.
UV_VARIABLES = {
    "index-url": ["UV_DEFAULT_INDEX"],
    "extra-index-url": ["UV_EXTRA_INDEX_URL"],
    "find-links": ["UV_FIND_LINKS"],
    "trusted-host": ["UV_INSECURE_HOST"],
    "proxy": ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"],
    "cert": ["SSL_CERT_FILE"],
    "client-cert": ["SSL_CLIENT_CERT"],
    "timeout": ["UV_HTTP_TIMEOUT"],
    "default-timeout": ["UV_HTTP_TIMEOUT"],
    "no-cache-dir": ["UV_NO_CACHE"],
}
# These change nothing about what is installed, or where it comes from.
HARMLESS_SETTINGS = {
    "break-system-packages",
    "cache-dir",
    "disable-pip-version-check",
    "no-input",
    "progress-bar",
    "require-virtualenv",
    "retries",
    "root-user-action",
}


class SetupError(Exception):
    """Something that the person at the keyboard has to put right."""


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        print(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
        return 1
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    extra, command = plan(arguments)
    try:
        prepare(extra)
    except (SetupError, OSError) as error:
        print(f"\n{error}\nThere is more help in docs/troubleshooting.md.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to finish setting up.", file=sys.stderr)
        return 130
    if command[0] == "pytest":
        os.chdir(ROOT)
    return hand_over([str(PYTHON), "-m", *command])


def plan(arguments: list[str]) -> tuple[str, list[str]]:
    """The extra packages to install, and the module to run with its arguments."""
    first = arguments[0] if arguments else ""
    if first in TOOLS:
        extra, module = TOOLS[first]
        return extra, [*module, *arguments[1:]]
    named = first in ("start", "assign", "grade")
    return "", ["lvlib", *([] if named else ["start"]), *arguments]


def prepare(extra: str) -> None:
    """Bring the private environment up to date. When it is, this touches no network."""
    finished = RECORDS / "course.done"
    if not (finished.exists() and environment_runs()):
        create_environment()
    for part in dict.fromkeys(["course", extra or "course"]):
        done = RECORDS / f"{part}.done"
        if done.exists() and done.read_text(encoding="utf-8") == fingerprint():
            continue
        try:
            install(part)
        except SetupError:
            if extra or not finished.exists():
                raise
            print("Could not update the packages, so the course starts with those it has.")
        else:
            done.write_text(fingerprint(), encoding="utf-8")
            if not extra:
                warm_up()


def warm_up() -> None:
    """A first import compiles its library and lists the fonts. Do that while JupyterLab opens."""
    imports = "import jupyterlab.labapp, ipykernel.kernelapp, matplotlib.pyplot"
    nowhere = subprocess.DEVNULL
    subprocess.Popen([PYTHON, "-I", "-c", imports], stdin=nowhere, stdout=nowhere, stderr=nowhere)


def fingerprint() -> str:
    """Changes when the pinned versions do, or when this folder moves."""
    content = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    return hashlib.sha256(b"".join([*content, os.fsencode(ROOT)])).hexdigest()


def environment_runs() -> bool:
    """It stops running when the Python that it was made from is upgraded or removed."""
    try:
        return (
            subprocess.run([PYTHON, "-I", "-c", "import pip"], capture_output=True).returncode == 0
        )
    except OSError:
        return False


def create_environment() -> None:
    print("The first start downloads the course's packages, and takes a minute or so.")
    ours = RECORDS / OURS
    if ours.exists():
        shutil.rmtree(ENVIRONMENT)
    is_new = not ENVIRONMENT.exists()
    shutil.rmtree(RECORDS, ignore_errors=True)
    RECORDS.mkdir(parents=True)
    if is_new:
        ours.touch()
    work(
        "Making a private environment in .venv",
        [sys.executable, "-m", "venv", str(ENVIRONMENT)],
        "On Debian or Ubuntu, first run: sudo apt install python3-venv",
    )


def install(part: str) -> None:
    title = f"Installing the {part} packages"
    packages = ["--editable", "." if part == "course" else f".[{part}]"]
    unfinished = RECORDS / "installing"
    afresh = unfinished.exists()  # it was stopped part-way, so a package may be only half there
    unfinished.touch()
    if not install_with_uv(title, packages, afresh):
        install_with_pip(title, packages, afresh)
    unfinished.unlink()
    if (RECORDS / OURS).exists():
        hide_nbgrader()


def install_with_uv(title: str, packages: list[str], afresh: bool) -> bool:
    """uv is much the quicker. False if it cannot be used here, and pip should do the work."""
    if os.environ.get("LVLIB_USE_PIP"):
        return False
    try:
        options, variables = settings_for_uv(pip_settings())
        fetch = [*PIP, "install", *PINNED, "uv", *(["--ignore-installed"] if afresh else [])]
        work("Fetching the installer, uv", fetch)
        options += ["--python", str(PYTHON), *(["--reinstall"] if afresh else [])]
        work(title, [str(UV), "pip", "install", *options, *PINNED, *packages], variables=variables)
    except (SetupError, OSError):
        print("uv cannot be used here, so pip takes over. That is slower.")
        return False
    return True


def install_with_pip(title: str, packages: list[str], afresh: bool) -> None:
    command = [*PIP, "install", "--prefer-binary", *packages]
    if afresh:
        command.append("--ignore-installed")
    try:
        work(title, [*command, *PINNED])
    except SetupError:
        if sys.version_info[:2] <= NEWEST_PINNED_PYTHON:
            raise
        work("This Python is newer than the pinned versions: trying the latest", command)


def pip_settings() -> dict[str, str]:
    """What the user has told `pip install`, in its files and in PIP_ variables."""
    command = [str(PYTHON), "-I", "-X", "utf8", "-m", "pip", "config", "list"]
    listed = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if listed.returncode:
        raise SetupError("pip could not read its settings.")
    settings = {}
    for section in ("global.", "install.", ":env:."):  # a later one overrules an earlier
        for line in listed.stdout.splitlines():
            if line.startswith(section):
                name, _, value = line[len(section) :].partition("=")
                settings[name] = ast.literal_eval(value)
    return {name: value for name, value in settings.items() if value}


def settings_for_uv(settings: dict[str, str]) -> tuple[list[str], dict[str, str]]:
    """pip's settings as uv's options and variables. Passwords stay off the command line."""
    options = ["--index-strategy=unsafe-best-match"]  # as pip does, look in every index
    variables = {"UV_SYSTEM_CERTS": "1"}  # trust what this computer trusts
    if os.name == "nt":
        options.append("--link-mode=copy")  # OneDrive's folders refuse hard links
    for bundle in ("CURL_CA_BUNDLE", "REQUESTS_CA_BUNDLE"):
        if os.environ.get(bundle):
            variables["SSL_CERT_FILE"] = os.environ[bundle]
    for name, value in settings.items():
        if name == "constraint":
            options += [f"--constraint={file}" for file in value.split()]
        elif name in UV_VARIABLES:
            if name in ("extra-index-url", "find-links", "trusted-host"):
                value = ("," if name == "find-links" else " ").join(value.split())
            variables.update(dict.fromkeys(UV_VARIABLES[name], value))
        elif name not in HARMLESS_SETTINGS:
            raise SetupError(f"Only pip can honour the setting {name}.")
    return options, variables


def hide_nbgrader() -> None:
    """The tests need nbgrader, but its menus and buttons would only puzzle a student."""
    settings = ENVIRONMENT / "etc" / "jupyter"
    server_part = settings / "jupyter_server_config.d" / "nbgrader.json"
    if server_part.exists():
        (settings / "labconfig").mkdir(exist_ok=True)
        (settings / "labconfig" / "page_config.json").write_text(
            '{"disabledExtensions": {"@jupyter/nbgrader": true}}', encoding="utf-8"
        )
        server_part.unlink()


def work(
    title: str,
    command: list[str],
    advice: str = CHECK_CONNECTION,
    variables: dict[str, str] | None = None,
) -> None:
    """Run one step with its output in a log, and show that it is still going."""
    log = RECORDS / "log.txt"
    print(f"{title} ", end="", flush=True)
    began, env = time.monotonic(), {**os.environ, **(variables or {})}
    with log.open("wb") as output:
        step = subprocess.Popen(command, cwd=ROOT, env=env, stdout=output, stderr=subprocess.STDOUT)
        try:
            while step.poll() is None:
                try:
                    step.wait(3)
                except subprocess.TimeoutExpired:
                    print(".", end="", flush=True)
        finally:
            step.kill()
            step.wait()
    if step.returncode:
        print(" failed", flush=True)
        last_lines = log.read_text(encoding="utf-8", errors="replace").splitlines()[-12:]
        raise SetupError("\n".join([*last_lines, "", advice]))
    print(f" done in {time.monotonic() - began:.0f} s", flush=True)


def hand_over(command: list[str]) -> int:
    """Run the command as if the environment had been activated."""
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    # This also spares Windows a fault with editable installs in folders with accented names.
    os.environ["PYTHONPATH"] = str(ROOT)
    sys.stdout.flush()
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the command to answer
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
