"""A term on a real JupyterHub, in order: two students work, a lesson is corrected, a set marked."""

import csv
import json
import os
import shutil
import sys

import pytest
from playwright.sync_api import expect
from traitlets.config.loader import PyFileConfigLoader

from tests.hub.trial import trial_hub
from tests.installing import copy_project, install, needs_network, run
from tools.refresh import ROOT, read, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="a hub runs on Linux")
expect.set_options(timeout=60_000)

LESSON, SET = "notebooks/01_model.ipynb", "exercises/ps01_model.ipynb"
SOLUTION = ROOT / "solutions/ps01_model.ipynb"
# With 30 prey and 16 predators, dx/dt = 30 - 0.1 * 30 * 16 = -18.
QUESTION, ANSWERS = "prey_change_among_many_predators", {"ada": "-18", "bo": "7"}


def test_the_shipped_configuration_is_safe_to_copy():
    config = PyFileConfigLoader("jupyterhub_config.py", path=str(ROOT / "hub")).load_config()
    hub = config.JupyterHub
    assert (hub.authenticator_class, hub.spawner_class) == ("pam", "localprocess")
    assert config.PAMAuthenticator.allowed_groups == {"lv-students"}
    assert hub.bind_url.startswith("http://127.0.0.1:")
    assert not any(word in json.dumps(config, default=list) for word in ("allow_all", "password"))


def cell_with(tab, text):
    return tab.page.locator(".jp-CodeCell").filter(has_text=text).first


def answer_and_slide(tab, answer):
    quiz = cell_with(tab, QUESTION)
    quiz.get_by_role("textbox", name="Answer").fill(answer)
    tab.page.keyboard.press("Enter")
    expect(quiz.get_by_role("alert")).to_contain_text("Right" if answer == "-18" else "Not yet")
    explorer = cell_with(tab, "lv.explore(")
    picture = explorer.locator("img:visible").first
    before = picture.get_attribute("src")
    explorer.get_by_role("slider").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before)
    assert not tab.errors()


def type_into(tab, cell_id, notebook, source):
    place = [cell.id for cell in read(notebook).cells].index(cell_id)
    tab.page.evaluate(
        """([place, source]) => jupyterapp.shell.currentWidget.content.model.cells
               .get(place).sharedModel.setSource(source)""",
        [place, source],
    )


def progress_of(folder):
    lines = [
        line for file in folder.glob("my-progress/*") for line in file.read_bytes().splitlines()
    ]
    return [(entry["name"], entry["verdict"]) for entry in map(json.loads, lines)]


@needs_network
def test_a_class_on_the_hub(browser, tmp_path):
    if not shutil.which("configurable-http-proxy"):
        reason = "no proxy for the hub: npm install -g configurable-http-proxy"
        (pytest.fail if os.environ.get("LVLIB_REQUIRE_BROWSER") else pytest.skip)(reason)
    checkout = copy_project(tmp_path / "checkout")
    programs = install(f"{checkout}[hub]", tmp_path / "env")
    worked = next(cell for cell in read(SOLUTION).cells if cell.id == "ps01_owl_meals_answer")
    last_cell = read(ROOT / LESSON).cells[-1].id

    with trial_hub(programs, tmp_path) as hub:
        folders = {student: hub.homes / student / "my-course" for student in ANSWERS}
        profiles = {student: hub.log_in(browser, student) for student in ANSWERS}
        for student, profile in profiles.items():
            with hub.open(profile, student, LESSON) as tab:
                tab.run_all()
                answer_and_slide(tab, ANSWERS[student])
                if student == "ada":  # Bo only runs the lesson
                    type_into(tab, last_cell, ROOT / LESSON, "Ada's own notes")
                tab.command("docmanager:save")
            assert not (folders[student] / "solutions").exists()
        with hub.open(profiles["ada"], "ada", SET) as tab:
            type_into(tab, worked.id, ROOT / SET, "def owl_meals(x, y, b):\n    return b*x*y, b*x")
            tab.command("docmanager:save")
        adas = f"{hub.address}user/ada/api/contents/{SET}"
        assert profiles["bo"].request.get(adas).status in (403, 404)

        lesson = read(checkout / LESSON)
        lesson.cells[0].source += "\n\nA correction."
        write(lesson, checkout / LESSON)
        install(checkout, tmp_path / "env", "--no-deps", "--reinstall")
        for student in ANSWERS:
            hub.restart_server(student)

        with hub.open(profiles["bo"], "bo", LESSON) as tab:
            expect(tab.page.get_by_text("A correction.").last).to_be_visible()
        assert read(folders["ada"] / LESSON).cells[-1].source == "Ada's own notes"
        newer = read(folders["ada"] / "notebooks/01_model (newer).ipynb")
        assert newer.cells[0].source.endswith("A correction.")
        assert progress_of(folders["ada"]) == [(QUESTION, "right")]
        assert progress_of(folders["bo"]) == [(QUESTION, "wrong")]
        for profile in profiles.values():
            profile.close()

    collect = [programs / "python", ROOT / "hub/collect.py", SOLUTION, "--homes", hub.homes]
    assert "2 of 2" in run(*collect, "--out", "handed-in", cwd=tmp_path)
    run(programs / "lvlib", "grade", SOLUTION, "handed-in", "--out", "marks", cwd=tmp_path)
    with (tmp_path / "marks/grades.csv").open(encoding="utf-8-sig", newline="") as file:
        scores = {row["student"]: row["score"] for row in csv.DictReader(file)}
    assert scores == {"ada": "2", "bo": "0"}
