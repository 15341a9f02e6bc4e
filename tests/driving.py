"""Move an explorer's sliders as a student might, and check every picture."""

import gc
import io
import itertools
import warnings

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from lvlib.widgets.model_explorer import Explorer
from lvlib.widgets.picture import Picture
from lvlib.widgets.sliders import SliderPanel


def ends(slider):
    if hasattr(slider, "options"):
        return slider.options[0], slider.options[-1]
    return slider.min, slider.max


def assert_sound(panel):
    assert panel.problem is None, (panel.values, panel.problem)
    assert "cannot be drawn" not in panel.readout.value, panel.values
    for ax in panel.figure.axes:
        assert ax.get_xlabel() and ax.get_ylabel(), f"an axis of {panel} has no label"
        for line in ax.lines:
            if line.get_transform() != ax.transData or not len(line.get_xydata()):
                continue
            if line.get_gid() == "line of equilibria":  # which has no end
                continue
            place = (ax.transData - ax.transAxes).transform(line.get_xydata())
            outside = np.abs(place - 0.5) > 0.501
            assert not outside.any(), f"a curve leaves the axes of {panel} at {panel.values}"


def pixels(panel):
    """What the browser is given."""
    return np.asarray(Image.open(io.BytesIO(panel.picture.value)))


def fresh_pixels(panel):
    """The same settings, on a new figure that has nothing kept from an earlier one."""
    if isinstance(panel, Explorer):
        words = panel._narrator
        picture = Picture(panel._t_end, words.species, panel._data, words.time_unit)
        picture.limits = panel._picture.limits  # its axes hold still on purpose
        for new, old in zip(picture.figure.axes, panel.figure.axes, strict=True):
            new.set(xlim=old.get_xlim(), ylim=old.get_ylim())
        picture.pin({number: pin.run for number, pin in panel._pins.items()})
        picture.draw(panel.run, panel._equilibria, hold_axes=True)
        return np.asarray(picture.figure.canvas.buffer_rgba())
    figure = Figure((7.2 if panel.panels == 1 else 9, 3.6), dpi=100, layout="constrained")
    canvas = FigureCanvasAgg(figure)
    panel.function(*figure.subplots(1, panel.panels, squeeze=False)[0], **panel.values)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def assert_fresh(panel):
    assert panel.problem is None, (panel.values, panel.problem)
    same = np.array_equal(pixels(panel), fresh_pixels(panel))
    assert same, f"{panel} differs from a fresh drawing at {panel.values}"


def move(panel, values):
    with panel.drawing_once():
        for name, value in values.items():
            panel.sliders[name].value = value


def drive(panel, *, compare=True):
    """`compare` also holds the picture to a fresh drawing, at each end of each slider."""
    first_picture, first_values = bytes(panel.picture.value), panel.values
    assert_sound(panel)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for name, slider in panel.sliders.items():
            pictures = set()
            for end in ends(slider):
                move(panel, first_values | {name: end})
                assert_sound(panel)
                if compare:
                    assert_fresh(panel)
                pictures.add(bytes(panel.picture.value))
            assert len(pictures) == 2, f"the slider {name} of {panel} changes nothing"
        corners = itertools.product(*map(ends, panel.sliders.values()))
        for corner in corners if len(panel.sliders) > 1 else []:
            move(panel, dict(zip(panel.sliders, corner, strict=True)))
            assert_sound(panel)
        panel.reset_button.click()
    assert panel.values == first_values
    # This fails if a later cell has changed a variable that the drawing function reads.
    assert bytes(panel.picture.value) == first_picture, (
        f"{panel} does not reset to its first picture"
    )
    if isinstance(panel, Explorer):
        assert panel.run is not None


def drive_all(at_least):
    """Run inside a notebook's kernel, after its last cell."""
    panels = [thing for thing in gc.get_objects() if issubclass(type(thing), SliderPanel)]
    assert len(panels) >= at_least
    for panel in panels:
        drive(panel)
