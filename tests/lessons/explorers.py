"""A pytest plugin. nbval moves no slider, so this adds a last cell that does, to each notebook
with an explorer. It uses the kernel in which nbval has just run the notebook."""

import re

import pytest
from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell, IPyNbFile

DRIVE = """
import sys
sys.path.insert(0, {root!r})
from tests.driving import drive_all
drive_all(at_least={explorers})
"""


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed:
        code = "\n".join(item.cell.source for item in report.result)
        if explorers := len(re.findall(r"lv\.explore(?:_plot)?\(", code)):
            source = DRIVE.format(root=str(collector.config.rootpath), explorers=explorers)
            item = IPyNbCell.from_parent(
                collector,
                name="explorers at their extremes",
                cell_num=len(report.result),
                cell=new_code_cell(source),
                options={"check": False, "check_exception": False, "skip": False},
            )
            report.result.append(item)
    return report
