"""Written work gets 0 unread only when there is surely nothing there."""

import base64
import io
import random
import re
import zipfile
from urllib.parse import unquote

import pytest
from PIL import Image

from lvteach.files import parse_notebook
from lvteach.marking import pictures
from lvteach.marking.matching import match
from lvteach.marking.prose_finding import own_text
from lvteach.marking.result import CUT_SHORT, Outcome, Result
from lvteach.marking.unchanged import keep_fingerprints
from lvteach.sets import problem_set
from lvteach.sets.blanking import TEXT_PROMPT, blanked
from tests.lvteach.classroom import Classroom, Handin, right, solution
from tools.refresh import ROOT

WORKED_SETS = ROOT / "tests/released/stored/worked_sets.zip"
with zipfile.ZipFile(WORKED_SETS) as archive:
    RELEASED_SETS = archive.namelist()
RULES = "Return numbers without rounding them, and hand in the notebook itself by noon on Friday."
SOURCE = solution(written=True)
SOURCE.cells[0].source += f"\n\n{RULES}"
PROSE = "ZEBRA: a negative times a negative is positive, and so the square is never below zero."
FEW_WORDS = "Two signs cancel."
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{}<circle r="4"/></svg>'


def encoded(picture, kind="PNG", **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def opened(address):
    return Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))


SMALL = encoded(Image.new("RGB", (8, 8), "red"))
SMALL_TEXT = base64.b64encode(SMALL).decode()
NOISE = Image.frombytes("L", (2000, 1200), random.Random(1).randbytes(2_400_000))
LARGE_TEXT = base64.b64encode(encoded(NOISE)).decode()


def handin():
    return Handin(SOURCE)


def changed(work, position, **parts):
    work.cells[position].update(parts)
    return work


def appended(position, text):
    return changed(handin(), position, source=handin().cells[position].source + text)


def inserted(position, source, *, text=False):
    work = handin().add(source, after="setup", text=text)
    work.cells.insert(position, work.cells.pop(2))
    return work


def earlier_copy(rules):
    """Handed out before the set's last revision."""
    work = changed(handin(), 0, source=SOURCE.cells[0].source.replace(RULES, rules))
    work.notebook.metadata.lvlib.fingerprint = "earlier"
    return work


def project(code, **saved):
    outputs = [{"output_type": "display_data", "data": saved, "metadata": {}}] if saved else []
    return changed(handin().add(code, after="explain"), -1, outputs=outputs)


WITH_PROSE = {
    "in the blank": handin().write("explain", PROSE),
    "after the prompt": handin().write("explain", f"{TEXT_PROMPT} {PROSE}"),
    "in the question": appended(-2, f"\n\n{PROSE}"),
    "added to an earlier copy": earlier_copy(f"{RULES} {PROSE}"),
    "see above": inserted(4, PROSE, text=True).write("explain", "See above."),
    "at the top": inserted(0, f"Ann Lee\n\n{PROSE}", text=True),
    "in a raw cell": changed(inserted(-1, PROSE, text=True), -2, cell_type="raw"),
    "comments above": inserted(-1, f"# {PROSE}"),
    "comments above the question": inserted(-2, f"# {PROSE}"),
    "comments under the last test": appended(-3, f"\n# {PROSE}"),
    "a short comment there": appended(-3, f"\n# {FEW_WORDS}"),
    "comments under an answer": handin().answer("scaled", f"{right('scaled')}\n    # {PROSE}"),
    "a string": inserted(5, f'answer = """{PROSE}"""'),
    "printed": inserted(5, f'print("{PROSE}")'),
    "typed as code": inserted(5, PROSE),
    "blank made code": changed(handin(), -1, cell_type="code", source=f"# {PROSE}"),
    "blank deleted": handin().add(PROSE, after="explain", text=True).delete("explain"),
    "stripped": handin().write("explain", PROSE).strip(ids=True),
    "long": handin().write("explain", "word " * 4000 + PROSE),
    "below a screenshot": handin().write(
        "explain", f"![image.png](data:image/png;base64,{LARGE_TEXT})\n{PROSE}"
    ),
}
ATTACHED = {"a b.png": {"image/png": SMALL_TEXT}}
WITH_PICTURE = {
    "attached": changed(handin(), -1, source="![](attachment:a%20b.png)", attachments=ATTACHED),
    "attached and not shown": changed(handin(), -1, source="", attachments=ATTACHED),
    "inline": handin().write("explain", f'<img width=9 src="data:image/png;base64,{SMALL_TEXT}">'),
    "by reference": handin().write(
        "explain", f"![][1]\n\n[1]: <data:image/png;base64,{SMALL_TEXT}>"
    ),
    "elsewhere": inserted(0, f"![](data:image/png;base64,{SMALL_TEXT})", text=True),
    "saved photo": changed(
        inserted(2, "from IPython.display import Image\nImage('IMG_1.png')"),
        2,
        outputs=[{"output_type": "execute_result", "data": {"image/png": SMALL_TEXT}}],
    ),
    "saved": project("import a_package_we_lack as pd\npd.plot()", **{"image/png": SMALL_TEXT}),
}
WITH_NOTHING = {
    "untouched": handin(),
    "an earlier wording": earlier_copy(RULES.replace("noon on Friday", "the end of the week")),
    "a name": inserted(0, "Ann Lee", text=True),
    "a heading": inserted(1, "**Name:** Ann de Lee\n\nStudent ID: 2026001, a@b.org", text=True),
    "a name in the title": appended(0, "\n\nSubmitted by José Müller, 2 October"),
    "a name in a comment": inserted(0, "# Name: Ann Mary Lee\nNAME = 'Ann Lee'"),
    "notes on code": handin().answer(
        "square", "def square(x):\n    # times itself\n    return x*x"
    ),
    "old code": inserted(5, "# def double(x):\n#     return add(x, x)\n# print(double(2))"),
    "a hint": handin().add("lv.hint('scaled')", after="explain"),
}
DOCUMENTS = ("essay.pdf", "my essay.docx", "answer.txt", "IMG_1.HEIC", "text.html", "run.bat")


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    work = WITH_PROSE | WITH_PICTURE | WITH_NOTHING
    hostile = SVG.format("<script>alert(1)</script>")
    work["svg"] = project(f"from IPython.display import SVG\nSVG({hostile!r})")
    files = {f"{name}.ipynb": notebook for name, notebook in work.items()}
    beside = {"photo": "photo.png", "data": "counts.csv"}
    beside |= {f"with {name[-3:]}": name for name in DOCUMENTS}
    files["two copies/ps1.ipynb"] = handin()
    files["two copies/ps1 (1).ipynb"] = Handin(SOURCE, blank=True).write("explain", PROSE)
    for student, name in beside.items():
        content = SMALL if student == "photo" else b"<script>words</script>"
        files |= {f"{student}/ps1.ipynb": handin(), f"{student}/{name}": content}
    classroom = Classroom(tmp_path_factory.mktemp("written"), SOURCE, files)
    assert classroom.grade() == 0
    return classroom


def pages(marked, name):
    """The student's own, and their part of the report."""
    assert (marked.rows()[name]["status"], marked.rows()[name]["score"]) == ("to read", "10")
    cards = marked.report().partition('id="everyone"')[0].split('<div class="card')[1:]
    return marked.feedback(name), next(card for card in cards if f">{name}</a>" in card)


@pytest.mark.parametrize("name", WITH_PROSE)
def test_prose_is_shown_wherever_it_was_put(marked, name):
    for page in pages(marked, name):
        assert f"{FEW_WORDS if 'short' in name else PROSE}</p>" in page


@pytest.mark.parametrize("name", [*WITH_PICTURE, "photo"])
def test_pictures_are_shown_once(marked, name):
    for page in pages(marked, name):
        assert page.count(f'<img src="data:image/png;base64,{SMALL_TEXT}"') == 1
        assert ("As saved in the notebook" in page) == name.startswith("saved")


@pytest.mark.parametrize("name", [*WITH_NOTHING, "data"])
def test_nothing_is_a_real_zero(marked, name):
    assert (marked.rows()[name]["status"], marked.rows()[name]["explain"]) == ("marked", "0")


@pytest.mark.parametrize("name", RELEASED_SETS)
def test_the_words_of_a_released_set_are_not_the_students(name):
    with zipfile.ZipFile(WORKED_SETS) as archive:
        as_released = blanked(parse_notebook(archive.read(name)))
    problems = problem_set.load(ROOT / "solutions" / name)
    prose = [piece for piece in match(problems, as_released).pieces if not piece.code]
    assert own_text(problems, prose) == ""


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_document_is_named_and_linked(marked, name):
    feedback, card = pages(marked, f"with {name[-3:]}")
    assert name in feedback and "href" not in feedback
    copy = marked.out / unquote(re.search(f'href="([^"]+)">{name}<', card)[1])
    assert copy.read_bytes().endswith(b"<script>words</script>") and copy.suffix != ".bat"
    assert (b"default-src 'none'" in copy.read_bytes()) == (copy.suffix == ".html")


def test_a_written_answer_in_the_copy_that_was_not_marked_is_linked(marked):
    assert ">ps1 (1).ipynb</a>" in pages(marked, "two copies")[1]


def test_an_svg_figure_is_shown_without_its_script(marked):
    drawing = base64.b64decode(re.search(r'svg\+xml;base64,([^"]+)', marked.feedback("svg"))[1])
    assert b"<circle" in drawing and b"alert" not in drawing


@pytest.mark.parametrize(
    "part",
    [
        '<a href="javascript:alert(1)"><rect onclick="alert(1)"/></a>',
        '<image href="https://alert.example/x.png"/>',
        '<foreignObject><p xmlns="http://www.w3.org/1999/xhtml">alert</p></foreignObject>',
        '<set attributeName="href" to="javascript:alert(1)"/>',
    ],
)
def test_an_svg_only_draws(part):
    drawing = base64.b64decode(pictures.from_text(SVG.format(part)).partition(",")[2])
    assert b"<circle" in drawing and b"alert" not in drawing


def test_a_phones_photo_is_scaled_down_and_stood_up():
    on_its_side = Image.Exif()
    on_its_side[0x0112] = 6
    address = pictures.from_bytes(encoded(NOISE.resize((4032, 3024)), "JPEG", exif=on_its_side))
    assert opened(address).size == (1200, 1600) and len(address) < 1_500_000


@pytest.mark.parametrize(
    "was, now, same",
    [
        ("Because.", Outcome(None, "written", answer="Because."), True),
        ("Because.", Outcome(None, "written", answer="Because. And so."), False),
        ("Ann Lee", Outcome(0, "not attempted"), True),
        (PROSE, Outcome(0, "not attempted"), False),
        (f"Ann Lee\n\n{PROSE}", Outcome(None, "written", elsewhere=PROSE), True),
        (
            f"See ![](data:image/png;base64,iVBO{CUT_SHORT}",
            Outcome(None, "written", answer="See ![](attachment:pasted-1) and more"),
            True,
        ),
    ],
)
def test_what_the_release_read_differently_has_not_changed(was, now, same):
    before = Result("marked", outcomes={"q": Outcome(None, "written", answer=was)}, inputs="1")
    keep_fingerprints(before, Result("marked", outcomes={"q": now}, inputs="2"))
    assert (now.fingerprint == was) == same


def test_a_new_document_is_a_change_and_new_code_is_not(tmp_path):
    files = {"ann/ps1.ipynb": handin(), "ann/essay.pdf": b"%PDF 1"}
    classroom = Classroom(tmp_path, SOURCE, files)
    assert classroom.grade() == 0
    classroom.save({"ann": classroom.rows()["ann"] | {"explain": "2"}})
    for change, noted in (
        ({"ann/ps1.ipynb": handin().answer("square", "square = lambda x: x**2")}, False),
        ({"ann/essay.pdf": b"%PDF 2"}, True),
    ):
        classroom.hand_in(change)
        assert classroom.grade() == 0
        assert ("has changed" in classroom.rows()["ann"]["notes"]) == noted
