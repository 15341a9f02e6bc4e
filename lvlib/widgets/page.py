"""What all our widgets share: their look, their text, and their form in a saved notebook."""

import functools
import importlib
import secrets
from pathlib import Path
from types import ModuleType
from typing import Any

import ipywidgets as widgets
import mistune
from IPython.display import display

# escape=True: HTML in a question or in a student's answer is shown as text.
_markdown = mistune.create_markdown(escape=True, plugins=["math"])

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
AFTER_A_RESTART = (
    '<p class="lv-still" style="font-style: italic">If you have come back to this notebook, '
    "the cells above must run first: choose Run All Cells from the Run menu.</p>"
)
COLOURS = {"right": "#2e9e4f", "wrong": "#e08a00", "crashed": "#d9443c"}


class Panel(widgets.VBox):
    """A group of widgets, with a still form in plain HTML for when there is no kernel.

    A saved notebook keeps only a pointer to a widget, which leads nowhere once its kernel has
    gone. So a panel is shown as two outputs, the still form and then the widget, and still.css
    lets the first stand in whenever the second is not alive.
    """

    def __init__(self, children: list[widgets.Widget], *, label: str) -> None:
        self.label = label
        self._still_id = secrets.token_hex(4)
        # still.css knows only JupyterLab's page. In other editors, the widget hides its still form.
        elsewhere = f"#lv-{self._still_id}:not(.jp-OutputArea *) ~ * {{ display: none; }}"
        unseen = [widgets.HTML(f"<style>{read_asset('style.css')}{elsewhere}</style>")]
        if scripts := scripted_widgets():
            unseen.append(scripts.Labels(label=label))
        for widget in unseen:
            widget.layout.display = "none"
        super().__init__([*children, *unseen])
        self.add_class("lv-panel")

    def static_html(self) -> str:
        """The still form: what there is to see, and how to bring it to life."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{self.label}>"

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        return {**super()._repr_mimebundle_(**kwargs), "text/html": self.static_html()}

    def _ipython_display_(self) -> None:
        forms = self._repr_mimebundle_()
        live = {WIDGET_VIEW: forms.pop(WIDGET_VIEW)}
        style = (
            f'<style class="lv-still" id="lv-{self._still_id}">{read_asset("still.css")}</style>'
        )
        display(forms | {"text/html": style + forms["text/html"] + AFTER_A_RESTART}, raw=True)
        display(live, raw=True)


def scripted_widgets() -> ModuleType | None:
    """Our widgets that need anywidget, or None where that is not yet installed."""
    try:
        return importlib.import_module("lvlib.widgets.scripted")
    except ImportError:
        return None


def paragraphs(text: str) -> str:
    """Markdown, with maths between dollar signs, as HTML."""
    return str(_markdown(text)).strip()


def inline(text: str) -> str:
    """As `paragraphs`, for a phrase."""
    # The zero-width space keeps a phrase such as "1. " or "- x" from becoming a list.
    return paragraphs("\u200b" + text).removeprefix("<p>\u200b").removesuffix("</p>")


def message_box(status: str, heading: str, body_html: str) -> str:
    """A verdict or a hint. The role makes a screen reader say it as soon as it appears."""
    colour = COLOURS.get(status, "#888888")
    return (
        f'<div role="alert" class="lv-message" style="border-left: 5px solid {colour}; '
        f'background-color: {colour}1f; padding: 8px 12px; max-width: 760px; line-height: 1.5">'
        f"<strong>{heading}</strong> {body_html}</div>"
    )


@functools.cache
def read_asset(name: str) -> str:
    """A style sheet or a script from this folder."""
    return (Path(__file__).parent / name).read_text(encoding="utf-8")
