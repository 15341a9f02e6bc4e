"""A cause is named only on evidence, and finding it harms nothing."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from lvlib.course import exercises
from lvlib.course.checking import call, expect
from lvlib.course.diagnosis import search
from lvlib.course.exercises import Exercise, all_exercises, assert_right
from tests.attempting import attempt, judge, run_cell

UNBRACKETED = "    return 1 - hidden * x\n"


def exposed(answer, x, hidden):
    mistakes = {"You counted the hidden ones.": hidden * x}
    result = call(answer, x, hidden, given="Here")
    expect(result, (1 - hidden) * x, given="Here", mistakes=mistakes)


@pytest.fixture(autouse=True)
def an_exercise(monkeypatch, tmp_path):
    cases = ((40, 0.25), (9, 0.7), (13, 0.1))
    monkeypatch.setitem(all_exercises(), "exposed", Exercise(exposed, (), "Good.", cases))
    monkeypatch.setattr(search, "SECONDS", 60)  # on any computer, the search is complete
    monkeypatch.chdir(tmp_path)


def verdict_on(body, *, above="", **variables):
    notebook = run_cell(above, {"np": np, "plt": plt, **variables})
    return judge("exposed", run_cell(f"def f(x, hidden):\n{body}", notebook)["f"]), notebook


def test_a_slip_is_pointed_to_and_not_corrected():
    verdict, _ = verdict_on("    seen = 1 - hidden * x\n    return seen")
    assert verdict.status == "wrong" and "Look at `seen = 1 - hidden * x`" in verdict.message
    assert "brackets" in verdict.mistake and "(1 - hidden)" not in verdict.message
    assert "hidden" not in verdict.mistake, "a report groups students by these words"


def test_a_mistake_must_fit_every_case():
    assert verdict_on("    return hidden * x")[0].mistake == "You counted the hidden ones."
    by_coincidence, _ = verdict_on("    return 10 + 0 * x * hidden")  # 0.25 * 40 is 10
    assert by_coincidence.mistake == "" and "on paper" in by_coincidence.message


def test_an_edit_must_pass_every_case():
    """`x - 10` would pass the first."""
    verdict, _ = verdict_on("    return x + 10 + 0 * hidden")
    assert "Look at" not in verdict.message


def test_an_edit_that_the_cases_do_not_pin_down_is_not_described():
    """Nearly any factor makes this limit large enough, but no factor is missing."""
    verdict, _ = attempt(
        "ex06_quota_equilibrium",
        "def quota_equilibrium(a, b, c, d, h):\n"
        "    if h >= 20:\n"
        "        return np.nan, np.nan\n"
        "    return d / c, (a - h * c / d) / b",
    )
    assert "Look at `if h >= 20:`" in verdict.message and "condition" in verdict.mistake


def test_a_helper_from_another_cell_is_used_and_never_blamed():
    above = "def share(part):\n    return 1 - part"
    verdict, _ = verdict_on("    return share(x) * hidden", above=above)
    assert "Look at `return share(x) * hidden`" in verdict.message


def test_the_search_leaves_variables_and_figures_alone(capfd):
    theirs, state = plt.figure(), np.random.get_state()[1].copy()  # noqa: NPY002
    body = "    global total\n    total += 1\n    calls.append(x)\n    print(x)\n"
    body += "    plt.plot([x])\n    plt.show()\n" + UNBRACKETED
    verdict, notebook = verdict_on(body, calls=[], total=0)
    assert "brackets" in verdict.mistake
    assert (notebook["calls"], notebook["total"]) == ([40], 1)
    assert plt.get_fignums() == [theirs.number] and not theirs.axes
    assert capfd.readouterr() == ("", "")
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002


@pytest.mark.parametrize(
    ("above", "line"),
    [
        ("", "with open('log', 'a') as file: file.write('x')"),
        ("", "np.savetxt('log', [x])"),
        ("", "np.array([x]).tofile('log')"),
        ("from numpy import save as keep", "keep('log', x)"),
        ("", "plt.savefig('log.png', dpi=5)"),
        ("import os", "os.getcwd()"),
        ("", "import os"),
        ("", "from pathlib import Path"),
        ("from pathlib import Path\nlog = Path('log')", "log.touch()"),
        ("def note():\n    open('log', 'w').close()", "note()"),
        ("def note():\n    open('log', 'w').close()\nsteps = [note]", "steps[0]()"),
        ("", "eval('1')"),
        ("ax = plt.subplots()[1]", "ax.plot([x])"),
    ],
)
def test_code_that_reaches_outside_is_not_edited(above, line):
    verdict, _ = verdict_on(f"    {line}\n{UNBRACKETED}", above=above)
    assert verdict.status == "wrong" and "Look at" not in verdict.message


def test_a_named_mistake_that_brackets_would_cure_gets_its_line_too():
    code = "def field_rates(doubling, halving, aphids, eaten, cost):\n"
    code += "    c = eaten / aphids * cost\n"
    code += "    return np.log(2) / doubling, eaten / aphids, c, np.log(2) / halving"
    verdict, _ = attempt("ps01_field_rates", code)
    assert "Look at `c = eaten / aphids * cost`" in verdict.message and "costs" in verdict.mistake


def test_assigning_to_a_pyplot_function_is_named_and_undone():
    real = plt.xlabel
    code = "def plot_catch(ax, run, b):\n    plt.plot(run.t, b * run.prey * run.predator)\n"
    verdict, _ = attempt("ps01_plot_catch", code + "    plt.xlabel = 'time'")
    assert "Look at `plt.xlabel = 'time'`" in verdict.message and plt.xlabel is real


def test_the_hidden_test_does_not_search(monkeypatch):
    monkeypatch.setattr(exercises, "find_slip", None)
    with pytest.raises(AssertionError, match="it should be 30"):
        assert_right("exposed", lambda x, hidden: 1 - hidden * x, [(5, 0.5)])


def test_an_answer_fitted_to_the_checks_inputs_earns_no_mark():
    def fitted(x, hidden):
        return {40: 30, 9: 2.7, 13: 11.7}.get(x, 0)

    assert judge("exposed", fitted).status == "right"
    with pytest.raises(AssertionError, match="it should be 2.5"):
        assert_right("exposed", fitted, [(5, 0.5)])


def test_a_checker_without_cases_keeps_its_own_advice(monkeypatch):
    def checker(answer):
        expect(call(answer, 3, given="Here"), 6, given="Here", otherwise="Double it.")

    monkeypatch.setitem(all_exercises(), "double", Exercise(checker, (), "Good."))
    assert judge("double", lambda x: x + 2).mistake == "Double it."


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("return np.ln(x)", "Did you mean `log`?"),
        ("return (1 - hiden) * x", "Did you mean `hidden`?"),
        ("return sqrt(x)", "NumPy has `np.sqrt`."),
        ("z = np.ones(3); return z + np.ones(2)", "different sizes"),
        ("z = [x]\n    return z[3]", "`z` is a list with length 1"),
        ("max = 2\n    return max(x, hidden)", "`max` hides Python's own"),
    ],
)
def test_a_crash_is_explained_from_its_evidence(body, words, monkeypatch):
    monkeypatch.setattr(search, "SECONDS", 0)
    verdict, _ = verdict_on(f"    {body}")
    assert verdict.status == "crashed" and words in verdict.message
    assert f"`{body.splitlines()[-1].strip()}`" in verdict.message


def test_a_pause_of_the_computer_does_not_change_the_slip_that_is_found(monkeypatch):
    """Brackets cure this, and so does `x` for the 1. The likelier wins, though its turn is cut."""
    passes, cut = search.Search._passes, []

    def pausing(self, changes, cases, seconds):
        outcome = passes(self, changes, cases, seconds)
        if outcome and not cut:
            cut.append(changes)
            return None
        return outcome

    monkeypatch.setattr(search.Search, "_passes", pausing)
    verdict, _ = verdict_on(UNBRACKETED)
    assert cut and "multiplies and divides before it adds" in verdict.mistake
