"""Markdown and simple TeX as HTML, for pages that have no scripts and no network."""

import re
import unicodedata

import mistune
from markupsafe import Markup, escape

# Greek letters are looked up by name. These are the other commands that the course uses.
_SIGNS = "times× cdot· approx≈ le≤ leq≤ ge≥ geq≥ ne≠ neq≠ pm± to→ infty∞ partial∂ int∫ sum∑ dots…"
_WORDS = "ln log exp max min sin cos"
_SYMBOLS = (
    {sign[:-1]: sign[-1] for sign in _SIGNS.split()}
    | {word: f" {word}" for word in _WORDS.split()}  # or d\ln x would read "dln x"
    | dict.fromkeys(("left", "right", "mathrm", "text", "quad"), "")
)


class _Renderer(mistune.HTMLRenderer):
    """What a student wrote must not fetch anything, or take over the page's headings."""

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return "[picture]"

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text if text == url else f"{text} ({escape(url)})"

    def heading(self, text: str, level: int, **attrs: object) -> str:
        return f"<p><strong>{text}</strong></p>\n"

    def inline_math(self, text: str) -> str:
        return f'<span class="maths">{_maths(text)}</span>'

    def block_math(self, text: str) -> str:
        return f'<p class="maths">{_maths(text)}</p>\n'


_markdown = mistune.create_markdown(renderer=_Renderer(escape=True), plugins=["math", "table"])


def markdown(text: str) -> Markup:
    try:
        return Markup(_markdown(text))
    except RecursionError:
        return Markup("<pre>{}</pre>").format(text)


def sentence(text: str) -> Markup:
    """Plain text, with `code` between backticks."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(text))))


def _maths(tex: str) -> str:
    """Whatever is not understood stays as it was written."""

    def bracketed(part: str) -> str:
        return part if re.fullmatch(r"\w+", part) else f"({part})"

    def symbol(command: re.Match[str]) -> str:
        name = command[1]
        case = "CAPITAL" if name[0].isupper() else "SMALL"
        try:
            return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('MBD', 'MD')}")
        except KeyError:
            return _SYMBOLS.get(name, command[0])

    text = re.sub(r"\\([A-Za-z]+)", symbol, re.sub(r"\\[,;! ]", " ", tex))
    text = re.sub(r"(?:^|(?<=[ ({])) ", "", text)
    text = str(escape(text.replace("-", "−")))
    text = re.sub(r"\\(?:bar|overline) ?(?:\{(\w)\}|(\w))", "\\1\\2\N{COMBINING MACRON}", text)
    group = r"\{([^{}]*)\}"
    for _ in range(3):  # from the innermost braces outwards
        for mark, tag in (("^", "sup"), ("_", "sub")):
            text = re.sub(rf"\{mark}(?:{group}|([\w*]))", rf"<{tag}>\1\2</{tag}>", text)
        text = re.sub(rf"\\sqrt{group}", lambda m: f"√{bracketed(m[1])}", text)
        text = re.sub(
            rf"\\[dt]?frac{group}{group}", lambda m: "/".join(map(bracketed, m.groups())), text
        )
    return text if "\\" in text else re.sub(group, r"\1", text)
