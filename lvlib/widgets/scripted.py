"""The widgets that run JavaScript of ours. Import this late: an old `.venv` lacks anywidget."""

import anywidget
import traitlets

from lvlib.widgets.page import read_asset


class Labels(anywidget.AnyWidget):
    """Names the controls of the panel that it stands in, for screen readers."""

    _esm = read_asset("labels.js")
    label = traitlets.Unicode().tag(sync=True)
