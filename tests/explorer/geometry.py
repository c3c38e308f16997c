"""What is clipped, overlapping or too small in a window, found from its widgets' geometry."""

import itertools
from unittest import mock

from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QLabel, QPushButton, QWidget

from explorer.theme import theme
from explorer.widgets import panels
from explorer.widgets.plot import Plot


def name_of(widget):
    text = widget.text() if isinstance(widget, QLabel | QPushButton) else ""
    return f"{type(widget).__name__} {text[:30] or widget.accessibleName()!r}"


def laid_out(parent):
    """Each visible widget with its visible children, down to the leaves."""
    if isinstance(parent, QAbstractScrollArea):
        if hasattr(parent, "widget") and parent.widget():
            yield from laid_out(parent.widget())
        return
    children = [
        child
        for child in parent.children()
        if isinstance(child, QWidget)
        and child.isVisible()
        and child.height()
        and not child.isWindow()
    ]
    yield parent, children
    for child in children:
        yield from laid_out(child)


def cut_short(widget):
    """The lines that a panel has to end with an ellipsis."""
    lines = []

    class Metrics(QFontMetricsF):
        def elidedText(self, text, *arguments):
            if (short := super().elidedText(text, *arguments)) != text:
                lines.append(text)
            return short

    with mock.patch.object(panels, "QFontMetricsF", Metrics):
        widget.grab()
    return lines


def faults_of(widget, window):
    if isinstance(widget, QLabel) and widget.wordWrap():
        if widget.text() and widget.heightForWidth(widget.width()) > widget.height():
            yield "loses lines"
    elif isinstance(widget, QLabel | QPushButton):
        wanted = widget.sizeHint()
        if wanted.width() > widget.width() or wanted.height() > widget.height():
            yield "is squeezed"
    elif isinstance(widget, Plot):
        if min(widget.frame.box[2:]) < theme.px(30):
            yield "is a sliver"
    elif isinstance(widget, panels.Painted):
        if widget.sizeHint().height() > widget.height():
            yield "is squeezed"
        yield from (f"cuts short {line!r}" for line in cut_short(widget))
    if theme.bare and 0 < widget.font().pixelSize() < 0.025 * window.height():
        yield "has type too small for the back row"


def lay_out():
    for _ in range(4):  # each level of layouts takes a pass of the event loop
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)


def main_place(page):
    """Where the main plot's data are in the window."""
    lay_out()
    plot = next(plot for plot in page.plots if plot.isVisible())
    corner, box = plot.mapTo(page.window(), QPoint()), plot.frame.box
    return corner.x() + box.left, corner.y() + box.top, box.width, box.height


def faults(window):
    QApplication.processEvents()
    lay_out()
    found = []
    if window.stack.horizontalScrollBar().maximum() or window.stack.verticalScrollBar().maximum():
        found.append(
            f"the scene needs {window.stack.widget().size()}, and has {window.stack.size()}"
        )
    side = window.scene.page.side
    if side.isVisible() and side.widget().width() > side.viewport().width():
        found.append("the side cards are too wide")
    for parent, children in laid_out(window.centralWidget()):
        for child in children:
            found += [f"{name_of(child)} {fault}" for fault in faults_of(child, window)]
            if not parent.rect().contains(child.geometry()):
                found.append(f"{name_of(child)} is clipped")
        for one, other in itertools.combinations(children, 2):
            if one.geometry().intersects(other.geometry()):
                found.append(f"{name_of(one)} overlaps {name_of(other)}")
    return found
