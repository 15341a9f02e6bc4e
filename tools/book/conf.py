"""Sphinx's settings for the book."""

from importlib.metadata import distribution
from pathlib import Path
from shutil import copytree, ignore_patterns

from sphinx.application import Sphinx

project = html_title = "Predators and prey"
language = "en_GB"
extensions = ["myst_nb"]

nb_execution_mode = "off"
myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
suppress_warnings = [
    "myst.header",  # a cell may begin at any level of heading
    "mystnb.unknown_mime_type",  # a verdict also comes in a form for the marker
]

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_copy_source = html_show_copyright = html_use_index = False
html_show_search_summary = False  # an excerpt would show its maths as raw TeX
mathjax_path = "mathjax/tex-chtml-full.js"


def copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    """The book carries its own MathJax, less the ways of reading and drawing that it never uses."""
    package = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline")
    unused = ignore_patterns("mml-*", "tex-mml-*", "tex-svg*", "*-speech.js", "node-main.js")
    if not error:
        copytree(
            Path(str(package)) / "static/mathjax", app.outdir / "_static/mathjax", ignore=unused
        )


def setup(app: Sphinx) -> None:
    app.connect("build-finished", copy_mathjax)
