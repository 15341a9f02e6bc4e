"""Students' Markdown as HTML, for pages that have no scripts and no network."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

import mistune
from markupsafe import Markup, escape

from lvteach.results.maths import typeset

# As in Jupyter, formulas are taken out first, or Markdown would read their * and _ and \\.
_FORMULA = re.compile(
    r"(?P<code>^```.*?^```|`[^`\n]+`|\\\$)"
    r"|\$\$(?P<display>.{1,5000}?)\$\$"
    r"|\\\\?\[(?P<bracketed>.{1,5000}?)\\\\?\]"
    r"|(?P<environment>\\begin\{(?P<name>[a-zA-Z]+\*?)\}.{1,5000}?\\end\{(?P=name)\})"
    r"|\\\\?\((?P<rounded>.{1,5000}?)\\\\?\)"
    r"|\$(?P<inline>(?:[^$\n]|\n(?!\n))+)\$(?!\d)",
    re.DOTALL | re.MULTILINE,
)
_PICTURE = re.compile(
    r"""!\[[^\]\n]*\]\(<?(?P<address>(?:[^()\n]|\([^()\n]*\))+?)>?(?: +"[^"\n]*")?\)"""
    r"""|<img\b[^>]*?\bsrc=["']?(?P<source>[^"'>]+)[^>]*>"""
)
_HELD = "\ue000"  # a private-use character, on each side of the number of what was taken out


class _Renderer(mistune.HTMLRenderer):
    """What a student wrote must not fetch anything, or take over the page's headings."""

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return "[picture]"

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text if text == url else f"{text} ({escape(url)})"

    def heading(self, text: str, level: int, **attrs: object) -> str:
        return f"<p><strong>{text}</strong></p>\n"

    def block_code(self, code: str, info: str | None = None) -> str:
        return super().block_code(code)  # so that none of their text is in an attribute


_markdown = mistune.create_markdown(renderer=_Renderer(escape=True), plugins=["table"])


def markdown(text: str, pictures: Mapping[str, str] | None = None) -> Markup:
    """With each of the pictures that it refers to in its place."""
    held: list[str] = []

    def hold(html: str) -> str:
        held.append(html)
        return f"{_HELD}{len(held) - 1}{_HELD}"

    def hold_picture(found: re.Match[str]) -> str:
        name = _picture_name(found)
        return hold(picture(name, (pictures or {}).get(name, "")))

    def hold_formula(found: re.Match[str]) -> str:
        if found["code"]:
            return found[0]
        inline = found["inline"] or found["rounded"]
        tex = inline or found["display"] or found["bracketed"] or found["environment"]
        return hold(typeset(tex.replace(_HELD, ""), display=not inline))

    plain = _PICTURE.sub(hold_picture, text.replace(_HELD, ""))
    try:
        html = str(_markdown(_FORMULA.sub(hold_formula, plain)))
    except RecursionError:
        return Markup("<pre>{}</pre>").format(text)
    numbered = {str(number): each for number, each in enumerate(held)}
    return Markup(re.sub(rf"{_HELD}(\d+){_HELD}", lambda m: numbered.get(m[1], ""), html))


def not_placed(pictures: Mapping[str, str], *texts: str) -> dict[str, str]:
    """The pictures that none of the texts refers to."""
    placed = {_picture_name(found) for text in texts for found in _PICTURE.finditer(text)}
    return {name: address for name, address in pictures.items() if name not in placed}


def picture(name: str, address: str) -> Markup:
    if not address:
        return Markup('<span class="faint">[picture, not shown here: {}]</span>').format(name[:200])
    return Markup('<img src="{}" alt="The picture {}">').format(address, name)


def sentence(text: str) -> Markup:
    """Plain text, with `code` between backticks."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(text))))


def _picture_name(found: re.Match[str]) -> str:
    address = unquote(found["address"] or found["source"]).strip()
    return address.removeprefix("attachment:").removeprefix("./")
