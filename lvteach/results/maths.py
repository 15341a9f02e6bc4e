"""TeX as MathML, which a browser typesets with no script and no network."""

import html
import re
from xml.etree.ElementTree import Element

# latex2mathml passes on whatever is in \text, \href or \style, so we write its tree out ourselves.
LAYOUT = (
    "accent accentunder columnalign depth display displaystyle fence form height largeop linebreak "
    "linethickness lspace mathvariant maxsize minsize movablelimits notation rspace scriptlevel "
    "stretchy width"
)
_SEVERAL_LINES = "align|aligned|alignat|eqnarray|flalign|gather|gathered|multline|split"


def typeset(tex: str, *, display: bool) -> str:
    """HTML for a formula. One that cannot be understood stays as it was written."""
    try:
        from latex2mathml.converter import convert_to_element  # an old environment may lack it

        return _written_out(
            convert_to_element(_simplified(tex), display="block" if display else "inline")
        )
    except Exception:  # the library has an exception of its own for each kind of slip
        return f"<code>{html.escape(tex)}</code>"


def _simplified(tex: str) -> str:
    """Without numbering, and with several lines in the one environment that the library aligns."""
    tex = re.sub(r"\\(label\{[^}]*\}|nonumber|notag|(begin|end)\{equation\*?\})", "", tex)
    tex = re.sub(rf"\\(begin|end)\{{({_SEVERAL_LINES})\*?\}}", r"\\\1{align*}", tex)
    if "\\\\" in tex and "\\begin" not in tex:
        return rf"\begin{{align*}}{tex}\end{{align*}}"
    return tex


def _written_out(element: Element) -> str:
    layout = {name: value for name, value in element.items() if name in LAYOUT.split()}
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in layout.items())
    text = html.escape(html.unescape(element.text or ""))
    if element.tag == "mi" and len(text) > 1 and text.isalpha():
        attributes += ' class="function"'  # or d\ln y would read "dlny"
    inside = "".join(map(_written_out, element))
    return f"<{element.tag}{attributes}>{text}{inside}</{element.tag}>"
