"""A student's two sittings in real JupyterLab: the record, progress, review and `check_saved`."""

import nbformat
import pytest
from playwright.sync_api import expect

from tools.refresh import read, write

expect.set_options(timeout=120_000)


@pytest.fixture(scope="module", autouse=True)
def a_student_is_there():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("LVLIB_UNATTENDED")
        yield


def test_the_course_remembers_after_the_kernel_has_gone(open_notebook, course):
    worked = read(course / "exercises/ps01_model.ipynb")
    cells = {cell.id: cell for cell in worked.cells}
    question = nbformat.v4.new_code_cell('lv.quiz("prey_change_among_many_predators")')
    last = nbformat.v4.new_code_cell("import os\nos.chdir(os.sep)\nlv.check_saved()")
    worked.cells = [cells[i] for i in ("setup", "ps01_owl_meals_answer", "ps01_owl_meals")]
    worked.cells += [cells["ps01_written"], question, last]
    write(worked, course / "exercises/first name.ipynb")

    with open_notebook("exercises/first name.ipynb") as tab:
        page = tab.page
        page.evaluate("jupyterapp.shell.currentWidget.context.rename('Zoë.ipynb')")
        page.locator(".jp-Cell").nth(1).locator(".cm-content").click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text("def owl_meals(x, y, b): return b * x * y, b * x")
        tab.run_all()
        report = page.locator(".jp-Cell").nth(5).locator(".jp-OutputArea")
        for words in ("Zoë.ipynb", "Not attempted", "Still blank", "does not have owl_meals"):
            expect(report).to_contain_text(words)

        page.get_by_label("Answer").fill("18")
        page.get_by_role("button", name="Check", exact=True).click()
        expect(page.locator(".lv-quiz")).to_contain_text("Not yet")
        tab.command("docmanager:save")
        page.locator(".jp-Cell").nth(5).locator(".cm-content").click()
        page.keyboard.press("ControlOrMeta+Enter")
        expect(report).to_contain_text("1 of 2 done")
        assert "does not have" not in report.inner_text() and not tab.errors()

    with open_notebook("notebooks/00_contents.ipynb") as tab:
        page = tab.page
        tab.run_all()
        row = page.locator(".jp-OutputArea tr", has_text="set 1").first
        expect(row.get_by_title("ps01_owl_meals: right first time")).to_be_visible()
        expect(row.get_by_title("many_predators: not right yet")).to_be_visible()
        expect(page.locator(".lv-quiz")).to_have_count(5)
        expect(page.locator(".lv-quiz").first).to_contain_text("with our usual rates")
        assert "30 prey and 16" not in page.locator(".lv-quiz").first.inner_text()
        assert not tab.errors() and not tab.outside_requests
        row.get_by_role("link", name="set 1").click()
        expect(page.get_by_role("tab", name="ps01_model.ipynb")).to_be_visible()
        tab.wait_until_idle()
