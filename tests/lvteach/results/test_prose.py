"""Students' Markdown and TeX, as they appear on a page."""

import html
import re

import pytest

from lvteach.results.prose import markdown


def visible(page):
    return html.unescape(re.sub(r"<[^>]*>|\s", "", page))


@pytest.mark.parametrize(
    "text, shown, element",
    [
        (r"$\frac{a}{c} \le \alpha$", "ac≤α", "<mfrac>"),
        (r"$x^*$ and $y^*$, $a_1 b_1$", "x*andy*,a1b1", "<msup>"),
        (r"$ x \gg K \Rightarrow y $", "x≫K⇒y", "<math"),
        (r"so \(\sqrt{ad}\), and \\(b\\)", "soad,andb", "<msqrt>"),
        ("so $$a\n=\nb$$ and \\[c\\]", "soa=bandc", 'display="block"'),
        ("so:\n\\begin{align}\na &= b \\\\\nc &= d \\nonumber\n\\end{align}", "so:a=bc=d", "<mtr>"),
        (r"$$\begin{aligned} a &= b \\ c &= d \end{aligned}$$", "a=bc=d", "<mtr>"),
        (r"\begin{equation}a=b\label{one}\end{equation}", "a=b", "<math"),
        (r"\begin{eqnarray}a&=&b\end{eqnarray}", "a=b", "<mtr>"),
        (r"$\begin{pmatrix}a&b\\c&d\end{pmatrix}$", "(abcd)", "<mtable"),
        ("| a | b |\n|---|---|\n| $|x|$ | 2 |", "ab|x|2", "<td>"),
        (r"It costs $5 or $6, \$7, `$x$`", "Itcosts$5or$6,$7,$x$", "<code>"),
        (r"A slip: $x^$", "Aslip:x^", "<code>"),
    ],
)
def test_maths_is_typeset(text, shown, element):
    page = markdown(text)
    assert visible(page).replace("∗", "*") == shown and element in page


@pytest.mark.parametrize(
    "text",
    [
        r"$\text{<script>alert(1)</script>}$",
        r"$\text{&lt;script&gt;} \href{javascript:alert(1)}{x}$",
        r'$\style{background:url(x)}{x} \color{" onclick="alert(1)}{y} \hspace{" onclick="1}$',
        '~~~ $x$" onclick="alert(1)\nx\n~~~',
        '![x](" onerror="alert(1)) <img src=x onerror=alert(1)> [a](javascript:alert(1))',
        "$a ![x](y) b$ \ue0000\ue000 \ue00099\ue000",
    ],
)
def test_text_stays_text(text):
    tags = " ".join(re.findall(r"<[^>]*>", markdown(text)))
    assert not re.search(r'<script|<img|<a |href=|style="b| on\w+="', tags)
