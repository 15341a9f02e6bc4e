"""Zips that are odd, damaged or too large."""

import pytest

from lvteach.platforms import archives
from tests.lvteach.classroom import Handin, zipped

FULL = Handin()


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_names_in_a_zip_that_does_not_state_their_encoding(sort_out, encoding):
    name = "Zoë".encode(encoding)
    stand_in = "Q" * len(name)
    archive = zipped({f"{stand_in}.ipynb": FULL}).replace(stand_in.encode(), name)
    assert list(sort_out(archive).choices) == ["Zoë"]


def test_a_zip_cannot_write_outside_its_folder(sort_out, tmp_path):
    students = sort_out(
        {"../up.ipynb": FULL, "..\\back.ipynb": FULL, f"{tmp_path}/root.ipynb": FULL}
    )
    assert sorted(students.marked) == ["back", "root", "up"]
    assert [path.name for path in tmp_path.rglob("*.ipynb")] == ["ps1.ipynb"]


def test_a_bad_zip_costs_only_its_owner(sort_out, monkeypatch):
    monkeypatch.setattr(archives, "LARGEST_FILE", 100_000)
    monkeypatch.setattr(archives, "STUDENT_ALLOWANCE", (150_000, 5))
    deep = FULL
    for _ in range(4):
        deep = zipped({"inner.zip": deep})
    students = sort_out(
        {
            "fine_1_1_a.ipynb": FULL,
            "large_2_2_a.ipynb": bytes(100_001),
            "swollen_3_3_a.zip": zipped({"a": bytes(90_000), "b": bytes(90_000)}),
            "many_4_4_a.zip": zipped(dict.fromkeys("abcdef", b"")),
            "deep_5_5_a.zip": deep,
            "cut_6_6_a.zip": zipped({"a.ipynb": FULL})[:200],
        }
    )
    assert list(students.marked) == ["fine"]
    causes = {"large": "larger", "swollen": "too much", "many": "too much", "deep": "many zips"}
    for name, cause in (causes | {"cut": "cut short"}).items():
        assert cause in students.choices[name].notes[0]
