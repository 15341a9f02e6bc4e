"""Tell a student's own words from what was handed out, from their name, and from their code."""

import ast
import re

from lvteach.marking.pieces import NBGRADER_TEXT, Piece
from lvteach.sets import code_names
from lvteach.sets.problem_set import ProblemSet

# How many words make a comment more than a note on the code: in a cell with no code of their own,
# among their statements, and in the middle of a function.
WORDS_ALONE, WORDS_AMONG_CODE, WORDS_IN_FUNCTION = 3, 12, 30
_LABELS = (
    "name names student students id number no date course class group by my is and problem set "
    "homework assignment submitted collaborators none email partner de van von der"
)
_ONLY_ASKS = re.compile(r"(lv|lvlib)\.(hint|check|check_saved|progress|review)\([^()]*\)")


def own_text(problems: ProblemSet, pieces: list[Piece]) -> str:
    """What the student wrote in these cells, without the lines that were handed out."""
    handed_out = _handed_out_lines(problems)
    prompts = [cell.blank for cell in problems.cells if cell.role == "written"]
    texts = []
    for piece in pieces:
        lines = piece.source.split("\n")
        if piece.code:
            if _ONLY_ASKS.fullmatch(piece.source.strip()):
                continue
        elif all(line.strip() in handed_out for line in lines) and piece.index is not None:
            is_blank = problems.cells[piece.index].role == "written"
            lines = [line for line in lines if is_blank and len(line) < 8]
        else:  # short lines, such as $$, are anyone's
            lines = [line for line in lines if len(line) < 8 or line.strip() not in handed_out]
        text = "\n".join(lines)
        for prompt in (*prompts, NBGRADER_TEXT):
            text = text.replace(prompt, "")
        texts.append(text.strip())
    return "\n\n".join(dict.fromkeys(filter(None, texts)))


def prose_in(problems: ProblemSet, piece: Piece) -> str:
    """The words in a cell of any kind."""
    if not piece.code:
        return own_text(problems, [piece])
    handed_out = _handed_out_lines(problems)
    source = re.sub(r"\A%%(markdown|latex|html)\b", "", piece.source)
    own = [
        line for line in source.split("\n") if line.strip() not in handed_out or not line.strip()
    ]
    tree = code_names.parse(source)
    if tree is None and not code_names.defined(source):  # prose, typed into a cell for code
        paragraphs = ["\n".join(own).strip()]
    else:
        strings = [
            text for text in _strings(tree) if text.split("\n")[0] not in "".join(handed_out)
        ]
        paragraphs = _comments(own) + strings
    code = [ast.unparse(s) for s in (tree.body if tree else []) if not _is_string(s)]
    # A test or a set-up cell is not the student's code, so a comment there is no note on it.
    in_blank = piece.index is not None and problems.cells[piece.index].role == "answer"
    has_own_code = any(in_blank or statement not in problems.handed_out for statement in code)
    enough = WORDS_AMONG_CODE if has_own_code else WORDS_ALONE
    return "\n\n".join(text for text in paragraphs if _words(text) >= enough)


def is_only_a_name(text: str) -> bool:
    """Whether it is such a heading as "Name: Ann Lee, 20261234", with no sentence in it."""
    if re.search(r"!\[|<img|[$=。]", text):
        return False
    for line in text.split("\n"):
        # Chinese and Japanese have no spaces, so a few characters count as a word.
        words = re.findall(r"[\u3040-\u9fff]{1,3}|[^\W\d_][\w'@.-]*", line)
        ordinary = [w for w in words if not (w[0].isupper() or "@" in w or w in _LABELS.split())]
        if len(ordinary) > 2 or len(words) > 12:
            return False
    return _words(text) <= 30


def _handed_out_lines(problems: ProblemSet) -> set[str]:
    return {line.strip() for cell in problems.cells for line in cell.blank.split("\n")}


def _comments(lines: list[str]) -> list[str]:
    """Each run of comments as a paragraph, without any code that was commented out."""
    text = "\n".join(lines).rstrip()
    paragraphs = []
    for run in re.finditer(r"(?m)(?:^[ \t]*#.*\n*)+|(?<=\S) +# .*", text):
        said = [line.strip().lstrip("#").strip() for line in run[0].split("\n")]
        paragraph = "\n".join(line for line in said if not _is_code(line)).strip()
        in_function = run[0][0] != "#" and run.end() < len(text)
        if not in_function or _words(paragraph) >= WORDS_IN_FUNCTION:
            paragraphs.append(paragraph)
    return paragraphs


def _is_code(line: str) -> bool:
    looks_it = re.search(r"[(=\[]|^(import|from|return|[%!]\w+) ", line)
    return bool(looks_it and (code_names.parse(line) or code_names.parse(f"{line} pass")))


def _strings(tree: ast.Module | None) -> list[str]:
    """Those outside functions: alone, printed or given a name."""
    found = []
    for statement in tree.body if tree else []:
        if isinstance(statement, ast.Expr | ast.Assign):
            constants = [node for node in ast.walk(statement) if isinstance(node, ast.Constant)]
            found += [node.value.strip() for node in constants if isinstance(node.value, str)]
    return found


def _is_string(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _words(text: str) -> int:
    return len(re.findall(r"[\u3040-\u9fff]{1,3}|[^\W\d_]{2,}", text))
