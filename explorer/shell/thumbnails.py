"""Small pictures of places, made a few milliseconds at a time on a stage that no one sees."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QObject, QPoint, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QSizePolicy

from explorer.model.bookmarks import Bookmark
from explorer.scenes.stack import AnyScene, SceneStack
from explorer.theme import theme
from explorer.widgets.panels import Painted

_STAGE, _WIDTH = (900, 720), 720
_KEPT, _WAITING = 32, 24
_WATCHED, _USUAL, _MOST = 10, 1500, 50_000
"""A place that plays is shown after these seconds or attempts, and none after more than these."""
_PATIENCE = 10
_IDLE_MS = 30_000
"""After this long the stage is taken down, for it holds a second copy of each scene it showed."""


class Thumbnails(QObject):
    made = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._stack: SceneStack | None = None
        self._known: deque[tuple[Bookmark, bool, QPixmap]] = deque(maxlen=_KEPT)
        """Not a dict, which would hash a million observations at each painting."""
        self._wanted: deque[Bookmark] = deque(maxlen=_WAITING)
        self._work: Iterator[None] = iter(())
        self._timer = QTimer(self, interval=8)
        self._timer.timeout.connect(lambda: next(self._work, None))
        self._idle = QTimer(self, singleShot=True, interval=_IDLE_MS)
        self._idle.timeout.connect(lambda: None if self.busy else self.close())

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def of(self, place: Bookmark) -> QPixmap | None:
        """None until it is `made`, and a null pixmap if its set-up is refused."""
        if (picture := self._find(place)) is None and place not in self._wanted:
            self._wanted.append(place)
            if not self.busy:
                self._work = self._make_all()
                self._timer.start()
        return picture

    def _find(self, place: Bookmark) -> QPixmap | None:
        return next((made for *key, made in self._known if key == [place, theme.dark]), None)

    def _make_all(self) -> Iterator[None]:
        try:
            while self._wanted:
                if self._find(place := self._wanted.popleft()) is None:
                    scene = self._stage().visit(_at_rest(place))
                    yield from _completing(scene)
                    self._known.appendleft((place, theme.dark, _picture_of(scene)))
                    self.made.emit()
                    yield
        finally:
            self._timer.stop()
            self._idle.start()

    def _stage(self) -> SceneStack:
        if self._stack is None:
            self._stack = SceneStack()
            self._stack.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
            self._stack.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
            self._stack.show()
        self._stack.setPalette(theme.palette())
        self._stack.resize(*map(theme.px, _STAGE))
        return self._stack

    def close(self) -> None:
        self._wanted.clear()
        self._work = iter(())
        if self._stack:
            self._stack.shut_down()
            self._stack.deleteLater()
        self._stack = None


def _at_rest(place: Bookmark) -> Bookmark:
    """The computed working is left out, for it would set the algebra going."""
    watched = min(round(_WATCHED * place.speed), _USUAL) * place.playing
    focus = replace(place.focus, working=place.focus.working and bool(place.focus.lines))
    position = min(max(place.position, watched), _MOST)
    return replace(place, position=position, playing=False, focus=focus)


def _completing(scene: AnyScene) -> Iterator[None]:
    deadline = time.monotonic() + _PATIENCE
    yield
    theme.dress(scene.layout)
    for is_painted in (False, True):
        scene.player.touch()
        while time.monotonic() < deadline:
            yield
            scene.tick(0.0)
            if not (scene.busy or (scene.player.is_catching_up and not scene.error)):
                break
        yield
        if not is_painted:
            scene.page.grab()  # which tells the run what to count


def _picture_of(scene: AnyScene) -> QPixmap:
    page, layout, box = scene.page, scene.layout, QRect()
    if scene.error or not page.made_from:
        return QPixmap()
    for plot in page.plots:
        if plot.isVisible() and page.isAncestorOf(plot):
            box |= QRect(plot.mapTo(layout, QPoint()), plot.size())
    whole = layout.grab(box if box.isValid() else layout.rect())  # the page has no paper of its own
    width = min(round(_WIDTH * whole.devicePixelRatio()), whole.width())
    return whole.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)


def paint_thumbnail(
    painter: QPainter, box: QRectF, picture: QPixmap | None, meanwhile: str = "…"
) -> None:
    painter.setPen(theme.colour("rule"))
    painter.setBrush(theme.colour("paper"))
    painter.drawRect(box)
    if picture:
        ratio = painter.device().devicePixelRatioF()
        room = (box.adjusted(2, 2, -2, -2).size() * ratio).toSize()
        how = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        small = picture.scaled(room, *how)
        small.setDevicePixelRatio(ratio)
        place = QRectF(box.topLeft(), small.deviceIndependentSize())
        place.moveCenter(box.center())
        painter.drawPixmap(place.topLeft(), small)
    else:
        painter.setPen(theme.colour("muted"))
        words = meanwhile if picture is None else "This set-up has a fault."
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, words)


class Thumbnail(Painted):
    """One of them, as large as there is room for."""

    def __init__(self, thumbnails: Thumbnails, name: str, if_none: str = "") -> None:
        super().__init__()
        self._thumbnails, self._if_none = thumbnails, if_none
        self.place: Bookmark | None = None
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        thumbnails.made.connect(self.update)

    def display(self, place: Bookmark | None) -> None:
        if place != self.place:
            self.place = place
            self.update()

    def paint(self, painter: QPainter) -> None:
        box = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        box.setHeight(min(box.height(), 0.66 * box.width()))
        if self.place:
            paint_thumbnail(painter, box, self._thumbnails.of(self.place))
        elif self._if_none:
            paint_thumbnail(painter, box, None, self._if_none)
