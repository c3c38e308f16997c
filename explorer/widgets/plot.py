"""The one plot widget: it draws any picture, keeps what holds still, and zooms and pans."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.canvases.qt import QtCanvas
from explorer.model.focus import Focus
from explorer.model.formatting import figure
from explorer.pictures.axes import draw_axes, draw_each, draw_framed, inner_box
from explorer.pictures.emphasis import between, focused
from explorer.pictures.frame import Box, Frame, Point, Range
from explorer.pictures.picture import NOTHING_YET, Element, Picture
from explorer.theme import STALE, theme
from samplers import InputError

Drag = Callable[[float, float], object]
"""What a drag does with each point that it passes, in data."""
MOTION_SECONDS, _FADE_SECONDS = 0.55, 0.3
_SETTLING = 0.97
"""While a run plays, an axis that was raised for a tall bar comes down no faster than this."""


@dataclass
class _Layer:
    """Neighbouring elements that are all live, or all still and then kept as a pixmap."""

    elements: tuple[Element, ...]
    pixmap: QPixmap | None = None
    written: list[str] = field(default_factory=list)
    taken: list[Box] = field(default_factory=list)
    streak: int = 0
    """How many paintings in a row have found it new. In a drag, a pixmap would be used once."""
    is_new: bool = True
    spare: QPixmap | None = None
    """An old one to paint over: the system takes longer to supply fresh memory than that does."""

    def anew(self, elements: tuple[Element, ...]) -> _Layer:
        return _Layer(elements, streak=self.streak, spare=self.pixmap or self.spare)


@dataclass
class _Motion:
    """What a change began from, and how long ago."""

    picture: Picture
    frame: Frame
    seconds: float = 0.0

    def is_idle(self, picture: Picture, frame: Frame) -> bool:
        return picture is self.picture and frame == self.frame


class Plot(QWidget):
    zoomed = Signal()
    clicked = Signal(float, float)
    failed = Signal(InputError)
    """Its picture could not be painted, and has been dropped."""

    def __init__(self, name: str, zoomable: bool = False, least_height: float = 0) -> None:
        """Saved files know a zoomable plot by its `name`, so that never changes."""
        super().__init__()
        self.picture = self.shown = NOTHING_YET
        """As it was given, and without whatever is hidden."""
        self.zoomable, self._focus = zoomable, Focus()
        self._motion: _Motion | None = None
        self._veil = 0.0
        self.is_footed = False
        """Whether it leaves the ticks of x to a plot beneath. It counts from the next focus."""
        self.ranges: tuple[Range, Range] = (0, 1), (0, 1)
        """As fitted or zoomed. The frame may be wider."""
        self.pointer: Point | None = None
        self.grip: Callable[[Point], Drag | None] = lambda pixel: None
        """What dragging from a pixel would do, if anything."""
        self.amend: Callable[[Picture], Picture] | None = None
        """What the line of working in hand adds. It counts from the next focus."""
        self._least_height = least_height
        self._layers: list[_Layer] = []
        self._frame: Frame | None = None
        self._drag: Drag | None = None
        self._pressed = QPointF()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        theme.changed.connect(self._restyle)
        self._restyle()

    def display(self, picture: Picture, fit: bool = False) -> None:
        """The axes hold still, unless told to `fit`, or they now measure something else."""
        old, self.picture = self.picture, picture
        if fit or old is NOTHING_YET or old.x.full_title != picture.x.full_title:
            self.ranges = picture.fitted()
        elif old.y.title != picture.y.title:
            self.ranges = picture.fitted(self.ranges[0])
        self._show_focused()

    def focus_on(self, focus: Focus) -> None:
        self._focus = focus
        self._show_focused()

    def _show_focused(self) -> None:
        amended = self.amend(self.picture) if self.amend else self.picture
        old, self.shown = self.shown, focused(self._trimmed(amended), self._focus)
        groups = [tuple(group) for _, group in groupby(self.shown.elements, lambda e: e.is_live)]
        layers = [*self._layers, *(_Layer(()) for _ in groups)]
        self._layers = [
            layer if layer.elements == group else layer.anew(group)
            for layer, group in zip(layers, groups, strict=False)
        ]
        if _surround(old) != _surround(self.shown):
            self._forget_frame()
        self.next_frame()

    def _trimmed(self, picture: Picture) -> Picture:
        return replace(picture, x=replace(picture.x, shown=False)) if self.is_footed else picture

    def begin_motion(self) -> None:
        """Whatever changes next is moved to, from what is seen now. A motion under way ends."""
        if self.isVisible() and self.picture is not NOTHING_YET and not theme.reduced_motion:
            self._motion = _Motion(self.shown, self.frame)

    def fade_in(self) -> None:
        """From blank paper, once it has a picture."""
        self._veil = float(not theme.reduced_motion)

    def advance(self, seconds: float) -> None:
        """Move on by this long. With no time at all, go straight to the end."""
        if self._veil and (self.picture is not NOTHING_YET or not seconds):
            self._veil = max(self._veil - (seconds or math.inf) / _FADE_SECONDS, 0)
            self.update()
        if motion := self._motion:
            motion.seconds += seconds or math.inf
            if motion.seconds >= MOTION_SECONDS or motion.is_idle(self.shown, self.frame):
                self._motion = None
            self.update()

    def look_at(self, x: Range | None = None, y: Range | None = None) -> None:
        self.ranges = x or self.ranges[0], y or self.ranges[1]
        self.next_frame()

    def fit(self, x: Range | None = None) -> None:
        self.look_at(*self.picture.fitted(x))

    def restore(self, x: Range, y: Range) -> None:
        """Saved axes, unless they are empty or their heights are in other units than now."""
        low, high = self.ranges[1]
        if x[1] - x[0] > 64 * math.ulp(max(map(abs, x))) and (x[0] > 0 or not self.frame.log_x):
            self.look_at(x, y if 1e-2 < (y[1] - y[0]) / (high - low) < 1e2 else None)
            self.zoomed.emit()

    def zoom(self, factor: float, shift: float = 0.0, about: float = 0.5) -> None:
        """Widen x by `factor` `about` a share of its width, and move it by `shift` of that."""
        frame, left = replace(self.frame, x=self.ranges[0]), shift + about * (1 - factor)
        start, stop = frame.x_at([left, left + factor]).tolist()
        is_in_reach = max(-start, stop) < 1e300 and (start > 1e-300 or not frame.log_x)
        if is_in_reach and 2e3 * math.ulp(start) < stop - start:
            self.look_at((start, stop))
            self.zoomed.emit()

    def always_drags(self, drag: Drag) -> None:
        """Pressing anywhere on it does this."""
        self.grip = lambda pixel: drag
        self.clicked.connect(drag)

    @property
    def frame(self) -> Frame:
        """It leaves room for the whole legend, so that hiding an element moves nothing."""
        if self._frame is None:
            box = inner_box(self._surface(QPainter()), self._trimmed(self.picture))
            self._frame = self.shown.framed(box, *self.ranges, wait=False)
        return self._frame

    def next_frame(self, playing: bool = False) -> None:
        """Paint the live elements again; and everything, if the axes must move."""
        if not self.isVisible():
            self._forget_frame()
            return
        old = self.frame
        new = self.shown.framed(old.box, *self.ranges, wait=False)
        if playing and (new.x, new.y[0]) == (old.x, old.y[0]):
            new = replace(new, y=(new.y[0], max(new.y[1], _SETTLING * old.y[1])))
        if new != old:
            self._forget_frame()
            self._frame = new
        self.update(QRectF(*new.box).toRect())

    def _forget_frame(self) -> None:
        self._frame = None
        self._layers = [layer.anew(layer.elements) for layer in self._layers]
        self.update()

    def _restyle(self) -> None:
        self.setMinimumHeight(theme.px(self._least_height))
        self._forget_frame()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._forget_frame()

    def _surface(self, painter: QPainter, on_screen: bool = True) -> QtCanvas:
        return QtCanvas(painter, Frame.of_pixels(Box(0, 0, self.width(), self.height())), on_screen)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            try:
                if self._motion:
                    self._paint_motion(painter, self._motion)
                else:
                    self._paint(painter, event.rect())
            except InputError as error:
                painter.fillRect(event.rect(), theme.colour("paper"))
                QTimer.singleShot(0, self, partial(self._give_up, error))
            if self._veil:
                painter.fillRect(event.rect(), theme.colour("paper", round(self._veil, 2)))
            if not self.isEnabled():
                painter.fillRect(event.rect(), theme.colour("paper", 1 - STALE))

    def _give_up(self, error: InputError) -> None:
        self._motion = None
        self.display(NOTHING_YET)
        self.failed.emit(error)

    def _paint_motion(self, painter: QPainter, motion: _Motion) -> None:
        share = motion.seconds / MOTION_SECONDS
        eased = share * share * (3 - 2 * share)
        painter.fillRect(self.rect(), theme.colour("paper"))
        draw_framed(
            self._surface(painter),
            *between(motion.picture, motion.frame, self.shown, self.frame, eased),
        )

    def _paint(self, painter: QPainter, exposed: QRect) -> None:
        """Most frames leave the axes alone."""
        frame, canvas = self.frame, self._surface(painter)
        canvas.pointer, is_whole = self.pointer, not QRectF(*frame.box).contains(QRectF(exposed))
        if is_whole or not (self._layers and self._layers[0].pixmap):
            painter.fillRect(exposed, theme.colour("paper"))
        if is_whole:
            draw_axes(canvas, self.shown, frame)
        with canvas.within(frame):
            for layer in self._layers:
                layer.streak, layer.is_new = (layer.streak + 1) * layer.is_new, False
                if layer.pixmap and layer.pixmap.devicePixelRatio() != self.devicePixelRatioF():
                    layer.pixmap = None  # it was made for another screen
                if layer.pixmap is None and layer.streak <= 3 and not layer.elements[0].is_live:
                    layer.pixmap = self._kept(layer, canvas.taken)
                if layer.pixmap:
                    painter.drawPixmap(QPointF(*frame.box[:2]), layer.pixmap)
                    canvas.taken = [*layer.taken]
                else:
                    _draw(layer, canvas)

    def _kept(self, layer: _Layer, taken: list[Box]) -> QPixmap:
        box, ratio = self.frame.box, self.devicePixelRatioF()
        size, pixmap = QSize(round(box.width * ratio), round(box.height * ratio)), layer.spare
        pixmap, layer.spare = pixmap if pixmap and pixmap.size() == size else QPixmap(size), None
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(theme.colour("paper", float(layer is self._layers[0])))
        with QPainter(pixmap) as painter:
            painter.translate(-box.left, -box.top)
            canvas = QtCanvas(painter, self.frame, on_screen=True)
            canvas.taken = [*taken]
            _draw(layer, canvas)
        return pixmap

    def frame_on_paper(self) -> Frame:
        return self.shown.framed(self.frame.box, *self.ranges)

    def paint_onto(self, painter: QPainter, fine: bool = False) -> None:
        """As on screen, but afresh and all in shapes, so that it scales."""
        canvas = self._surface(painter, on_screen=False)
        canvas.is_fine = fine
        draw_framed(canvas, self.shown.on_paper(), self.frame_on_paper())

    def describe(self, state: str) -> None:
        """Put the picture into words for a screen reader: its axes, its marks and `state`."""
        spans = [
            f"{axis.full_title} from {figure(low, 3)} to {figure(high, 3)}"
            for axis, (low, high) in zip((self.picture.x, self.picture.y), self.ranges, strict=True)
            if axis.shown and axis.words is None
        ]
        marks = [key.words for key in self.shown.keys]
        marks += [
            " ".join(text.strip("↔↕").split()) for layer in self._layers for text in layer.written
        ]
        sentences = [self.accessibleName(), ", ".join(spans), "; ".join(marks[:14]), state]
        self.setAccessibleDescription(". ".join(filter(None, sentences)))

    def _zoom_about(self, pixel: QPointF, factor: float) -> None:
        box = self.frame.box
        self.zoom(factor, about=min(max((pixel.x() - box.left) / box.width, 0), 1))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Fingers never move quite straight, so a turn either pans or zooms. Only a pan coasts."""
        event.setAccepted(self.zoomable)
        if not self.zoomable:
            return
        turn, phase = event.angleDelta(), event.phase()
        if abs(turn.x()) > abs(turn.y()):
            pixels = 0 if phase == Qt.ScrollPhase.NoScrollPhase else event.pixelDelta().x()
            self.zoom(1, -(pixels / self.frame.box.width or turn.x() / 1200))
        elif turn.y() and phase != Qt.ScrollPhase.ScrollMomentum:
            self._zoom_about(event.position(), 0.998 ** turn.y())

    def event(self, event: QEvent) -> bool:
        """A pinch, which has no handler of its own. Its `position` may be in the window."""
        if not (isinstance(event, QNativeGestureEvent) and self.zoomable):
            return super().event(event)
        if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            spot = self.mapFromGlobal(event.globalPosition())
            self._zoom_about(spot, 1 / max(1 + event.value(), 0.1))
        event.accept()
        return True

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._motion = event.position(), None
        if event.button() == Qt.MouseButton.LeftButton:
            self._drag = self.grip(_pixel(event)) or self._panning(_pixel(event))

    def _panning(self, pixel: Point) -> Drag | None:
        def pan(x: float, y: float) -> None:
            self.zoom(1, float(self.frame.across(held) - self.frame.across(x)))

        held = self.frame.data(pixel)[0]
        return pan if self.zoomable else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = None if self._drag else _pixel(event)
        if self._drag:
            self._drag(*self.frame.data(_pixel(event)))
            return
        shapes = Qt.CursorShape
        self.setCursor(shapes.OpenHandCursor if self.grip(_pixel(event)) else shapes.ArrowCursor)
        self.update(QRectF(*self.frame.box).toRect())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None
        if (event.position() - self._pressed).manhattanLength() < 4 and self.frame.box.holds(
            _pixel(event)
        ):
            self.clicked.emit(*self.frame.data(_pixel(event)))

    def hideEvent(self, event: QEvent) -> None:
        self.clearFocus()  # or Qt would hand the keys to some slider
        self._layers = [_Layer(layer.elements) for layer in self._layers]  # pixmaps take megabytes

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.update()


def share_x(*plots: Plot) -> None:
    """Zooming or panning any of them moves them all."""
    for plot in plots:
        for other in plots:
            if other is not plot:
                plot.zoomed.connect(lambda plot=plot, other=other: other.look_at(plot.ranges[0]))


def _pixel(event: QMouseEvent) -> Point:
    return event.position().x(), event.position().y()


def _surround(picture: Picture) -> Sequence[object]:
    """All that the axes and the legend depend on, but for the ranges."""
    return [picture.keys, *(replace(axis, span=(0, 1)) for axis in (picture.x, picture.y))]


def _draw(layer: _Layer, canvas: QtCanvas) -> None:
    canvas.written = layer.written = []
    draw_each(canvas, layer.elements)
    layer.taken = [*canvas.taken]
