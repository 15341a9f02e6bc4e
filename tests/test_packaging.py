"""The lists of dependencies agree, and an installed copy is a working course."""

import ast
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.material import LESSONS
from tools.lab import Tab, jupyterlab
from tools.refresh import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PINS = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()

needs_network = pytest.mark.skipif(
    not os.environ.get("LVLIB_NETWORK_TESTS"),
    reason="downloads packages: set LVLIB_NETWORK_TESTS=1 to run it",
)


def versions(lines):
    return {canonicalize_name(r.name): r.specifier for r in map(Requirement, lines)}


def run(*command, cwd):
    env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_conda_environment_matches_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    assert listed.pop() == {"pip": ["-e ."]}
    wanted = [*PROJECT["dependencies"], "pip", f"python{PROJECT['requires-python']}"]
    assert versions(listed) == versions(wanted)


def test_every_dependency_is_pinned_within_its_range():
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for name, allowed in versions(PROJECT["dependencies"] + extras).items():
        (pin,) = versions(PINS)[name]
        assert pin.operator == "==" and pin.version in allowed


def test_every_import_is_declared():
    imported = set()
    for path in ROOT.glob("lv*/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    providers = packages_distributions()
    outside = imported - sys.stdlib_module_names - {"lvlib", "lvteach"}
    needed = {canonicalize_name(providers[module][0]) for module in outside}
    assert needed <= set(versions(PROJECT["dependencies"]))


@needs_network
@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
@pytest.mark.parametrize("system", ["windows", "aarch64-apple-darwin", "x86_64-apple-darwin"])
def test_pins_resolve_to_wheels_on_other_systems(system, python):
    command = "-m uv pip compile pyproject.toml --extra test --constraint constraints.txt"
    options = "--only-binary :all: --no-header --no-annotate"
    target = ["--python-platform", system, "--python-version", python, "--python", sys.executable]
    resolved = run(sys.executable, *command.split(), *options.split(), *target, cwd=ROOT)
    assert versions(resolved.splitlines()).items() <= versions(PINS).items()


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The project as it stands, committed to a new repository."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", *identity, "commit", "-m", "Test", cwd=folder)
    return folder


@needs_network
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_is_a_working_course(route, repository, tmp_path, browser, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = [scripts / "python", "-m", "pip"]
    package = f"git+{repository.as_uri()}"
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", repository, cwd=tmp_path)
        (package,) = tmp_path.glob("lvlib-*.whl")
        with zipfile.ZipFile(package) as wheel:
            for name in wheel.namelist():
                assert "solutions" not in name
                assert not (name.endswith(".ipynb") and b"BEGIN SOLUTION" in wheel.read(name))
    run(*pip, "install", "--no-compile", "-c", ROOT / "constraints.txt", package, cwd=tmp_path)

    with jupyterlab([str(scripts / "lvlib"), "start"], cwd=tmp_path) as address:
        assert address.startswith("http://127.0.0.1:") and not address.endswith("token=")
        with Tab(browser, address, None) as tab:
            assert "00_contents" in tab.page.url
        for lesson in ("01_model", "06_exercises"):  # between them: data, questions and checks
            with Tab(browser, address, f"notebooks/{lesson}.ipynb") as tab:
                tab.run_all()
                assert not tab.errors() and tab.page.locator(".lv-quiz").count() >= 5
    course = tmp_path / "my-course"
    assert len(list(course.glob("notebooks/*.ipynb"))) == len(LESSONS) + 1
    assert (course / "exercises/ps10_chance.ipynb").exists() and not (course / "solutions").exists()
