"""A notebook as a page of the book, where there is no kernel to answer a question."""

import re
from string import ascii_uppercase as LETTERS

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from lvlib.course.question_bank import Question, find_question

QUIZ = re.compile(r'lv\.quiz\("([^"]+)"\)')
# These speak of the reader's own folder, which a book does not have.
PERSONAL = ("lv.progress()", "lv.review()")
ONLY_A_BOOK = (
    ":::{note}\nThis page is for reading. To run its cells, move its sliders and have your "
    "answers checked, [open the course on your computer](../index.md).\n:::"
)
INSTRUCTIONS = {
    "single": "Choose one.",
    "several": "Choose all that are right.",
    "number": "Work out the number.",
    "order": "Put these in order.",
    "match": "Match each numbered line to a letter.",
}


def for_reading(notebook: NotebookNode) -> NotebookNode:
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            # Jupyter keeps the capitals of a heading in a link to it, and Sphinx does not.
            cell.source = re.sub(r"(\]\(|\.ipynb)#[^)]+", lambda link: link[0].lower(), cell.source)
        elif quiz := QUIZ.fullmatch(cell.source.strip()):
            notebook.cells[place] = new_markdown_cell(question_text(find_question(quiz[1])))
        elif any(call in cell.source for call in PERSONAL):
            cell.outputs = []
    notebook.cells.insert(1, new_markdown_cell(ONLY_A_BOOK))
    return notebook


def question_text(question: Question) -> str:
    """The question, with its options in the lesson's order, and its answer folded away."""
    order = question.shuffled() if question.kind != "number" else []
    letter = {option: f"**{LETTERS[place]}**" for place, option in enumerate(order)}
    lines = [":::{admonition} Question\n:class: quiz", question.question]
    lines.append(f"*{INSTRUCTIONS[question.kind]}*")
    if question.kind == "match":
        lines += [f"**{n}**&ensp;{pair.text}" for n, pair in enumerate(question.options, start=1)]
    for n in order:
        option = question.options[n]
        lines.append(f"{letter[n]}&ensp;{option.match or option.text}")
    lines.append("<details><summary>Show the answer</summary>")
    lines.append(f"{answer_text(question, letter)}. {question.explanation}")
    if question.kind in ("single", "several"):
        wrong = [n for n in order if not question.options[n].right]
        lines += [f"Why not {letter[n]}? {question.options[n].why}" for n in wrong]
    return "\n\n".join([*lines, "</details>", ":::"])


def answer_text(question: Question, letter: dict[int, str]) -> str:
    if question.kind == "number":
        return f"**{question.answer:.4g}**"
    if question.kind == "match":
        return ", ".join(f"{n + 1} with {letter[n]}" for n in sorted(letter))
    if question.kind == "order":
        in_order = ", ".join(letter[n] for n in sorted(letter))
        return in_order + (", starting anywhere" if question.cyclic else "")
    return " and ".join(letter[n] for n in letter if question.options[n].right)
