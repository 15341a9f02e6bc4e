import pytest

from tests.lvteach.classroom import Handin

FULL = Handin()
SCORES = {"file:Ann Lee": 1, "file:José Müller": 2, "file:Zoë O'Neil": 3}
PEOPLE = [("Bob", "Absent"), ("Ann", "Lee"), ("José", "Müller"), ("Zoë", "O'Neil")]


def files(paths):
    return {path: FULL if path.endswith("ipynb") else b"" for path in paths}


@pytest.mark.parametrize(
    "paths, names",
    [
        (["ann.ipynb", "ann.pdf", "bo.py", "notes.txt"], ["ann", "bo"]),
        (["all/ps1.ipynb", "all/ps1 (1).ipynb"], ["ps1", "ps1 (1)"]),
        (["all/ps1.ipynb", "all/ann.ipynb", "all/bo.ipynb"], ["ann", "bo", "ps1"]),
        (["ann/ps1.ipynb", "ann/ps1 (1).ipynb", "bo/exercises/ps1.ipynb"], ["ann", "bo"]),
        (["ann/week3.ipynb", "bo/week3.ipynb"], ["ann", "bo"]),
        (["mon/ann.ipynb", "mon/ps1.ipynb", "tue/bo.ipynb"], ["ann", "bo", "ps1"]),
        (
            ["a/sam.ipynb", "a/bo.ipynb", "b/sam.ipynb", "b/cy.ipynb"],
            ["bo", "cy", "sam (a)", "sam (b)"],
        ),
        (["ps_2026_10_ann.ipynb", "ps_2026_10_bo.ipynb"], ["ps_2026_10_ann", "ps_2026_10_bo"]),
        (["a_26_1_ps.ipynb", "b_26_2_ps.ipynb"], ["a_26_1_ps", "b_26_2_ps"]),
        (["ann_2026_10_ps.ipynb"], ["ann_2026_10_ps"]),
        (["ann.ipynb", "run_1_2_a.csv"], ["ann"]),
        (["Ann.ipynb", "ann.ipynb"], ["Ann", "ann (2)"]),
    ],
)
def test_names_come_from_files_or_folders(sort_out, paths, names):
    assert sorted(sort_out(files(paths)).choices) == names


@pytest.mark.parametrize("usernames", [["ann"], ["exercises"], ["007", "a.lee@uni", "s_1_2_x"]])
@pytest.mark.parametrize("spare", ["ps1-Copy1.ipynb", "backup_1_2_a.ipynb", "old/ps1.ipynb"])
def test_a_hub_gives_one_row_for_each_username(sort_out, usernames, spare):
    beside = ["data/run_1_2_a.csv", "helper.py", "report.pdf"]
    paths = [f"{user}/{name}" for user in usernames for name in ("ps1.ipynb", spare, *beside)]
    found = sort_out(files(paths), as_zip=False)
    assert found.marked == dict.fromkeys(usernames, "ps1.ipynb")
    assert [list(choice.companions) for choice in found.choices.values()] == [beside] * len(
        usernames
    )


def test_loose_files_go_with_the_notebook_that_names_them_or_that_they_are_named_after(sort_out):
    handed_in = files(["ann.pdf", "Ann_fig1.png", "ann_lee.pdf", "mine.py", "a.csv", "stray.jpg"])
    handed_in["ann.ipynb"] = Handin().add("import mine", after="setup")
    handed_in["bo.ipynb"] = Handin().add("import mine\nopen('a.csv')", after="setup")
    found = sort_out(handed_in)
    assert {name: list(choice.companions) for name, choice in found.choices.items()} == {
        "ann": ["Ann_fig1.png", "ann.pdf", "mine.py"],
        "ann_lee": [],
        "bo": ["a.csv", "mine.py"],
    }
    assert found.unclaimed == ["stray.jpg"]


def test_one_students_files_need_no_name(sort_out):
    found = sort_out(files(["ps1.ipynb", "IMG_0042.jpg", "written answers.pdf"]))
    assert [list(c.companions) for c in found.choices.values()] == [
        ["IMG_0042.jpg", "written answers.pdf"]
    ]


def test_the_flag_overrules_a_name_that_looks_like_a_platforms(sort_out):
    assert list(sort_out(files(["a_11_12_b.ipynb"]), platform="plain").choices) == ["a_11_12_b"]
    assert list(sort_out(files(["a_2026_10_b.ipynb"]), platform="canvas").choices) == ["a"]


@pytest.mark.parametrize(
    "top, row, heading",
    [
        (
            "No,ID,Programme,Surname,First name,Email\n",
            "{n},0012{n},Bio,{last},{first},{n}@x",
            "ps1",
        ),
        ("", "{first} {last},0012{n},{n}@x,", None),
        ("", "{first} {last}", None),
        ("ID,Name,Midterm,Year\n", "s0012{n},{first} {last},6{n},2", "ps1"),
        ("ID,Name,Grade,Out of,Passed\n", "Student 1{n},{first} {last},6{n},100.00,Yes", "ps1"),
        (
            "ID,Name,Grade,Out of,Passed,Date\n",
            "Student 1{n},{first} {last},6{n},100.00,Yes,2026-10-02 09:00",
            "ps1",
        ),
        ("Identifier,Name,Grade,Maximum Grade\n", "Student 1{n},{first} {last},6{n},100", "ps1"),
        ("Name,Sits beside\n", "{first} {last},Ann Lee", "ps1"),
        ("Name,Contact name\n", "{first} {last},Ann Lee", "ps1"),
        ("Student,ID,Midterm (40)\n", "{first} {last},{n},3{n}", "ps1"),
        (
            "Course:,BIO 201,,\nTerm:,Autumn,,\n,,,\nName,ID,Email,Grade\n",
            "{first} {last},{n},,",
            "Grade",
        ),
        ("Nom,Matricule\n", '"{last}, {first}",1234{n}', "ps1"),
        ("First name,Middle name,Surname,Tutor\n", "{first},Jo,{last},Ann Lee", "ps1"),
    ],
)
def test_lists_of_many_shapes(fill, top, row, heading):
    lines = [row.format(n=n, first=first, last=last) for n, (first, last) in enumerate(PEOPLE)]
    rows, upload = fill(top + "\n".join(lines), SCORES)
    assert upload.platform.name == "plain"
    assert [row[-1] for row in rows[-4:]] == ["", "1", "2", "3"]
    assert upload.column == heading if heading else len(rows) == 4
    (absent,) = upload.no_submission
    assert "Bob" in absent and "Absent" in absent


def test_half_of_a_name_may_have_an_unknown_heading(fill):
    rows, _ = fill("First,Surname\nAnn,Lee\nBo,Lee\n", {"file:Bo Lee": 7})
    assert [row[2] for row in rows] == ["ps1", "", "7"]


def test_a_name_must_fit_just_one_row(fill):
    rows, upload = fill(
        "Name;Email\nOne, Zoë;z@example.org\nTwo, Bo;bt2@example.org\nSam;a\nSam;b\nCy;c3\n",
        {"file:ps1_zoe_one": 7.5, "file:BT2": 4, "file:sam": 1, "file:cy": 2, "file:c3": 3},
        "cp1252",
        ";",
    )
    assert [row[2] for row in rows] == ["ps1", "7,5", "4", "", "", ""]
    assert [warning.split()[0] for warning in upload.warnings] == ["sam", "cy", "c3"]


def test_a_group_column_gives_every_member_the_mark(fill):
    rows, _ = fill("Name,Group\nAnn,Owls\nBo,Voles\nCy,Owls\n", {"file:owls": 7})
    assert [row[2] for row in rows] == ["ps1", "7", "", "7"]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "headings"),
        ("Course:,BIO 201", "headings"),
        ("Name,ID\n", "headings"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_roster_that_is_not_one(fill, text, cause):
    with pytest.raises(ValueError, match=cause):
        fill(text, {})
