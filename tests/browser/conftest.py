import shutil

import nbformat
import pytest

from tools.lab import Tab, serve
from tools.refresh import ROOT


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """A scratch copy of the course, so that running a lesson changes nothing in the checkout."""
    folder = tmp_path_factory.mktemp("course")
    for part in ("notebooks", "exercises"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "tests/released/stored/questions.toml", folder)
    return folder


@pytest.fixture(scope="module")
def open_notebook(browser, course):
    """Opens a notebook of the course, or a new one made of the given cells."""
    with serve(course) as address:

        def open_tab(path, cells=None):
            if cells:
                notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
                notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
                nbformat.write(notebook, course / path)
            return Tab(browser, address, path)

        yield open_tab
