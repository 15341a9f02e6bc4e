"""The widgets that run JavaScript of ours. Import this late: an old `.venv` lacks anywidget."""

import anywidget
import traitlets

from lvlib.widgets.page import read_asset


class Labels(anywidget.AnyWidget):
    """Names the controls of the panel that it stands in, for screen readers."""

    _esm = read_asset("labels.js")
    label = traitlets.Unicode().tag(sync=True)


class Overlay(anywidget.AnyWidget):
    """Lies over an explorer's picture, to take clicks and to play the run. See overlay.js.

    The browser reports through state and not through messages, because ipywidgets holds back all
    but the newest state while the kernel is busy. So a fast drag leaves no queue.
    """

    _esm = read_asset("overlay.js")
    # From Python: where the two Axes are, what they span, and the run on show.
    frame = traitlets.Dict().tag(sync=True)
    # From the browser: the populations under the pointer, and whether it is still held down.
    pointer = traitlets.Dict().tag(sync=True)
    # From the browser: the net number of presses of the arrow keys so far, rightwards and upwards.
    presses = traitlets.List(traitlets.Int(), default_value=[0, 0]).tag(sync=True)
