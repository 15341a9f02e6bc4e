"""An endless answer is stopped, and a slow one is not called wrong."""

import time

import pytest

from lvlib.course import limits
from lvlib.course.exercises import judge
from tests.attempting import run_cell


def owl_meals(body):
    return run_cell(f"def owl_meals(x, y, b):\n{body}", {"time": time})["owl_meals"]


@pytest.fixture(autouse=True)
def a_student_is_waiting(monkeypatch):
    for variable in ("LVLIB_MARKING", "NBGRADER_EXECUTION"):
        monkeypatch.delenv(variable, raising=False)


@pytest.mark.parametrize(
    "turn",
    [
        "x += 1",
        "try: x = abs(x)\n        except Exception: pass",
        "try: x += 1\n        except: pass",
    ],
)
def test_an_endless_loop_is_stopped_and_shown(turn):
    verdict = judge("ps01_owl_meals", owl_meals(f"    while y > 0:\n        {turn}"), seconds=0.3)
    assert verdict.status == "stopped"
    assert "`while y > 0:`" in verdict.message and "`y` is 4" in verdict.message
    assert judge("ps01_owl_meals", lambda x, y, b: (b * x * y, b * x), seconds=60).status == "right"


def test_a_loop_that_fills_the_memory_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "MOST_MEMORY", 20_000_000)
    hoarder = owl_meals("    kept = []\n    while len(kept) < 10**7: kept.append(len(kept) / 3)")
    assert judge("ps01_owl_meals", hoarder, seconds=600).status == "stopped"


SLOW = """    began = time.process_time()
    while time.process_time() < began + 0.3: pass
    return b * x * y, b * x"""


def test_a_slow_right_answer_is_told_how_to_get_longer():
    verdict = judge("ps01_owl_meals", owl_meals(SLOW), seconds=0.02)
    assert verdict.status == "stopped" and "owl_meals, seconds=0.2)" in verdict.message
    assert judge("ps01_owl_meals", owl_meals(SLOW), seconds=60).status == "right"


@pytest.mark.parametrize("variable", ["LVLIB_MARKING", "NBGRADER_EXECUTION"])
def test_under_marking_only_the_markers_limit_counts(variable, monkeypatch):
    monkeypatch.setenv(variable, "1")
    assert judge("ps01_owl_meals", owl_meals(SLOW), seconds=0.02).status == "right"


def test_a_stop_never_arrives_after_its_task():
    """Tasks that end just as the time runs out may or may not be stopped, but nothing later is."""
    for hundredths in range(20):
        end = time.monotonic() + 0.009 + hundredths / 10_000

        def task(end=end):
            while time.monotonic() < end:
                pass
            return "done"

        try:
            with limits.unseen():
                outcome = limits.run_for(60, task, overdue=lambda: True)
        except limits.Stopped:
            outcome = "stopped"
        time.sleep(0.02)
        assert outcome in ("done", "stopped")
