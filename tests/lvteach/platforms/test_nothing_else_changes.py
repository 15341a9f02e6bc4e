"""For any class on any platform: each mark goes to its own student, and nothing else changes."""

import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from lvteach.platforms.sheet import Mark

FIRST, LAST = ["Ann", "Sam", "José", "伟"], ["Lee", "O'Neil", "de la Cruz"]
OURS = ["ps1", "Problem set 1", "PS 01"]
OTHERS = ["Midterm", "Grade", "Score", "PS 2", "Problem set 10", "PS1 resit", "PS 1.5", "Year"]
CELLS = ["", "", "2", "60", "7.50", "100.00", "EX", "-", "+44 20", "=1+1", "'007", 'a, "b"\nc']


def plain(n, first, last):
    return {"ID": f"s{n}", "Name": f"{first} {last}"}, ("file", f"{first} {last} {n}")


def canvas(n, first, last):
    return {"Student": f"{last}, {first}", "ID": str(n), "Section": "A"}, ("canvas", n)


def blackboard(n, first, last):
    about = {"Last Name": last, "First Name": first, "Username": str(n), "Student ID": str(n + 1)}
    return about, ("blackboard", n)


def brightspace(n, first, last):
    return {"OrgDefinedId": f"#{n + 1000}", "Last Name": last, "First Name": first}, (
        "brightspace",
        n,
    )


def moodle(n, first, last):
    return {"Identifier": f"Participant {n}", "Full name": f"{first} {last}"}, ("moodle", n)


HEADINGS = {
    plain: "{}",
    canvas: "{} (7)",
    blackboard: "{} [Total Pts: 10 Score] |7",
    brightspace: "{} Points Grade <Numeric MaxPoints:10>",
    moodle: "{}",
}
LAST_COLUMNS = {brightspace: {"End-of-Line Indicator": "#"}, moodle: {"Maximum Grade": "10.00"}}


@st.composite
def classes(draw):
    platform = draw(st.sampled_from(list(HEADINGS)))
    titles = draw(st.lists(st.sampled_from(OTHERS), min_size=2, max_size=4, unique=True))
    ours = draw(st.none() | st.sampled_from(OURS))
    if platform is moodle:
        ours, titles = "Grade", [*(title for title in titles if title != "Grade"), "Grade"]
    elif ours:
        titles.insert(draw(st.integers(0, len(titles))), ours)
    names = draw(st.lists(st.tuples(*map(st.sampled_from, (FIRST, LAST))), min_size=1, max_size=6))
    people, marks = [], []
    for n, (first, last) in enumerate(names, start=1):
        about, (kind, number) = platform(n, first, last)
        cells = {HEADINGS[platform].format(t): draw(st.sampled_from(CELLS)) for t in titles}
        people.append(about | cells | LAST_COLUMNS.get(platform, {}))
        score = n + 0.25 if draw(st.booleans()) else None  # no two are alike
        mark = Mark(f"{kind}:{number}", f"number {n}", f"{first} {last}", score=score)
        marks.append(mark if draw(st.booleans()) else None)
    return platform, people, marks, names, ours and HEADINGS[platform].format(ours)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(classes(), st.sampled_from(",;\t"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_nothing_else_changes(fill, drawn, delimiter, encoding):
    platform, people, marks, names, ours = drawn
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([people[0], *(p.values() for p in people)])
    (header, *rows), upload = fill(text.getvalue(), list(filter(None, marks)), encoding, delimiter)

    assert upload.platform.name == platform.__name__
    target = upload.column
    if ours:
        assert target == ours
    else:
        assert all(person.get(target, "") in ("", "-", "EX") for person in people)
    if platform not in (plain, moodle):
        assert not {HEADINGS[platform].format(title) for title in OTHERS} & set(header)
    else:
        assert set(people[0]) <= set(header)
    said = " ".join(upload.warnings + upload.not_on_roster)
    for before, row, mark, name in zip(people, rows, marks, names, strict=True):
        after = dict(zip(header, row, strict=True))
        entered, was = after.pop(target), before.get(target, "")
        assert after.items() <= before.items()
        in_doubt = platform in (plain, brightspace) and names.count(name) > 1
        if mark and mark.score and was != "EX" and not in_doubt:
            assert float(entered.replace(",", ".")) == mark.score
        else:
            assert entered == was
        if mark and in_doubt:
            assert mark.name in said
