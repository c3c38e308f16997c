"""What a class can read and see in the scene on show, and the ways an answer might be there."""

import html
import re
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QBuffer
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QAbstractButton, QLabel, QLineEdit, QWidget

from explorer.model.focus import UNKNOWN
from explorer.pictures.axes import draw_axes
from explorer.pictures.recording import Recording
from explorer.widgets.panels import Painted
from explorer.widgets.plot import Plot
from explorer.widgets.typeset import Typeset

_NUMBER = re.compile(r"(\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?)(%?)")


@dataclass
class Screen:
    words: list[str] = field(default_factory=list)
    axes: list[str] = field(default_factory=list)
    """Ticks, titles and legends."""
    strokes: list = field(default_factory=list)


def painted_words(widget):
    """The text that its painter is really given."""
    output, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(output)
    widget.render(generator)
    texts = re.findall(r"<text[^>]*>([^<]*)</text>", output.data().toStdString())
    return [html.unescape(text) for text in texts]


def _is_on_show(widget):
    """A closed card has no height. One that is scrolled out of sight counts."""
    parent = widget.parentWidget()
    return widget.isVisible() and widget.maximumHeight() and (not parent or _is_on_show(parent))


def on_screen(scene):
    screen = Screen()
    for widget in filter(_is_on_show, scene.layout.findChildren(QWidget)):
        if isinstance(widget, Plot):
            seen = Recording(widget.shown, widget.ranges[0], (widget.width(), widget.height()))
            screen.strokes += (strokes := seen.strokes)
            screen.words += [stroke.text for stroke in strokes]
            seen.strokes = []
            draw_axes(seen, widget.shown, widget.frame)
            screen.axes += [stroke.text for stroke in seen.strokes]
        elif isinstance(widget, Painted):
            spoken = widget.accessibleName(), widget.accessibleDescription()
            screen.words += [*painted_words(widget), *spoken]
        elif isinstance(widget, Typeset) and widget.accessibleName() != UNKNOWN:
            screen.words.append(widget.latex)
        elif isinstance(widget, QLabel | QLineEdit | QAbstractButton):
            screen.words.append(widget.text())
    return screen


# Each of these makes a function that lists the places where a screen shows that secret.


def _figures(texts, value, sign, tolerance):
    return [
        text
        for text in texts
        for digits, percent in _NUMBER.findall(text.replace("−", "-"))
        if percent == sign and abs(float(digits.replace(",", "")) / value - 1) < tolerance
    ]


def number(value, tolerance=0.01):
    return lambda screen: _figures(screen.words + screen.axes, value, "", tolerance)


def share(value):
    """As a percentage: exact, or as a run would measure it."""
    return lambda screen: _figures(screen.words + screen.axes, 100 * value, "%", 0.08)


def words(pattern):
    return lambda screen: [text for text in screen.words + screen.axes if re.search(pattern, text)]


def place(x):
    """Ringed or named. That the x axis has a tick there, among all the others, tells nothing."""

    def found(screen):
        lone = [s for s in screen.strokes if s.verb == "markers" and len(s.data[0]) == 1]
        marks = [s.element for s in lone if abs(s.data[0][0] - x) < 0.002 * s.frame.width]
        return marks + _figures(screen.words, x, "", 0.005)

    return found


def curve(function, low, high):
    """As a line or as bars, between these values of x."""

    def follows(x, y):
        inside = (low < x) & (x < high)
        return inside.sum() > 5 and np.allclose(y[inside], function(x[inside]), rtol=0.12)

    def found(screen):
        lines = [s for s in screen.strokes if s.verb == "line" and follows(*s.data)]
        boxes = [s for s in screen.strokes if s.verb == "boxes"]
        bars = [s for s in boxes if follows((s.data[0] + s.data[1]) / 2, s.data[3])]
        return [stroke.element for stroke in lines + bars]

    return found


def marks(verb, colour, least):
    """At least this many marks of one kind."""

    def found(screen):
        alike = [s for s in screen.strokes if (s.verb, s.colour) == (verb, colour)]
        return [stroke.element for stroke in alike if stroke.data[0].size >= least]

    return found
