"""The lists of dependencies agree, and an installed copy is a working course."""

import ast
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.installing import copy_project, install, needs_network, run, uv
from tools.lab import Tab, jupyterlab
from tools.refresh import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PINS = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]
SYSTEMS = ["windows", "aarch64-apple-darwin", "x86_64-apple-darwin", "x86_64-manylinux_2_28"]


def versions(lines):
    return {canonicalize_name(r.name): r.specifier for r in map(Requirement, lines)}


def test_conda_environment_matches_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    assert listed.pop() == {"pip": ["-e ."]}
    wanted = [*PROJECT["dependencies"], "pip", f"python{PROJECT['requires-python']}"]
    assert versions(listed) == versions(wanted)


def pins_for(python, **machine):
    where = {"python_version": python, "python_full_version": f"{python}.0", **machine}
    return versions(
        line for line in PINS if not (marker := Requirement(line).marker) or marker.evaluate(where)
    )


@pytest.mark.parametrize("python", PYTHONS)
def test_every_dependency_is_pinned_within_its_range(python):
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    pins = pins_for(python, sys_platform="linux", platform_machine="x86_64")
    for name, allowed in versions(PROJECT["dependencies"] + extras).items():
        if name != "lvlib":
            (pin,) = pins[name]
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
@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("system", SYSTEMS)
def test_pins_resolve_to_wheels(system, python):
    command = "pip compile pyproject.toml --extra test --extra lint --constraint constraints.txt"
    options = "--only-binary :all: --no-header --no-annotate"
    target = ["--python-platform", system, "--python-version", python, "--python", sys.executable]
    resolved = uv(*command.split(), *options.split(), *target, cwd=ROOT).splitlines()
    assert len(resolved) > 100 and set(resolved) <= {line.split()[0] for line in PINS}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("repository"))
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", *identity, "commit", "-m", "Test", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", repository, cwd=folder)
    (built,) = folder.glob("lvlib-*.whl")
    return built


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "dist-info" not in name}


@needs_network
def test_the_wheel_holds_no_solution(wheel):
    for name, content in contents(wheel).items():
        assert "solutions" not in name
        assert not (name.endswith(".ipynb") and b"BEGIN SOLUTION" in content)


@needs_network
def test_installing_from_git_gives_what_the_wheel_does(repository, wheel, tmp_path):
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-compile", "--target", "."]
    run(*pip, f"git+{repository.as_uri()}", cwd=tmp_path)
    files = [path for path in tmp_path.glob("lv*/**/*") if path.is_file()]
    installed = {path.relative_to(tmp_path).as_posix(): path.read_bytes() for path in files}
    assert {n: c for n, c in installed.items() if "dist-info" not in n} == contents(wheel)


@needs_network
def test_an_installed_copy_is_a_working_course(wheel, tmp_path, browser, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    scripts = install(wheel, tmp_path / "env")
    assert "--roster" in run(scripts / "lvlib", "grade", "--help", cwd=tmp_path)
    with jupyterlab([str(scripts / "lvlib"), "start"], cwd=tmp_path) as address:
        assert address.startswith("http://127.0.0.1:") and not address.endswith("token=")
        with Tab(browser, address, None) as tab:
            assert "00_contents" in tab.page.url
        for lesson in ("01_model", "06_exercises"):  # between them: data, questions and checks
            with Tab(browser, address, f"notebooks/{lesson}.ipynb") as tab:
                tab.run_all()
                assert not tab.errors() and tab.page.locator(".lv-quiz").count() >= 5
    course = tmp_path / "my-course"
    lessons = {path.name for path in ROOT.glob("notebooks/*.ipynb")}
    assert {path.name for path in course.glob("notebooks/*.ipynb")} == lessons
    assert (course / "exercises/ps10_chance.ipynb").exists() and not (course / "solutions").exists()
