"""The lecturer's own screen: what the room sees, the controls, the answer and the next step."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QCloseEvent, QResizeEvent
from PySide6.QtWidgets import QLayout, QLineEdit, QMainWindow, QMenu, QPlainTextEdit, QWidget

from explorer.model.bookmarks import Bookmark
from explorer.scenes.stack import SceneStack
from explorer.shell.blank import Blank
from explorer.shell.ink import Ink, Tool
from explorer.shell.lesson_bar import LessonBar, no_lesson
from explorer.shell.mirror import Mirror
from explorer.shell.remote import Remote
from explorer.shell.thumbnails import Thumbnail, Thumbnails
from explorer.theme import theme
from explorer.widgets.actions import Action
from explorer.widgets.controls import Button, column, holding, label, row
from explorer.widgets.prose import Passage, Prose
from explorer.widgets.sketch_pad import SketchPad
from explorer.widgets.worker import Worker

_DESIGN_SIZE = (1366, 768)


class _Ahead(QWidget):
    """A page of the lesson that the room has yet to see."""

    def __init__(self, thumbnails: Thumbnails, name: str) -> None:
        super().__init__()
        self.heading, self.prose = label(name, "heading"), Prose(name)
        self.picture = Thumbnail(thumbnails, f"{name}: its picture")
        self.setLayout(column(self.heading, self.prose, (self.picture, 1), spacing=4))

    def display(self, words: Passage, place: Bookmark | None) -> None:
        self.prose.display(words)
        self.picture.display(place)


class Desk(QMainWindow):
    closing = Signal()

    def __init__(
        self,
        window: QMainWindow,
        stack: SceneStack,
        lessons: LessonBar,
        thumbnails: Thumbnails,
        ink: Ink,
        blank: Blank,
        actions: Mapping[str, Action],
    ) -> None:
        """`actions` get a button each, under these words."""
        super().__init__()
        self._window, self._stack, self._lessons = window, stack, lessons
        self._ink, self._blank = ink, blank
        self.setWindowTitle("Sampling Explorer: your desk")
        self.mirror, self.remote = Mirror(window, ink), Remote()
        self.mirror.clicked.connect(self._follow_typing)
        self.answer, self.coming = _Ahead(thumbnails, "Answer"), _Ahead(thumbnails, "Next step")
        self.buttons = {text: Button(text, each.run, each.tip) for text, each in actions.items()}
        self._lay_out()
        self.menuBar().setNativeMenuBar(False)
        self.menuBar().addActions(window.menuBar().actions())
        for menu in window.menuBar().findChildren(QMenu):
            menu.triggered.connect(self._follow_typing)
        lessons.turned.connect(self._show_lesson)
        theme.changed.connect(self._restyle)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self.follow)
        self._show_lesson()

    def _lay_out(self) -> None:
        self.back = Button("Back", partial(self._lessons.turn, -1))
        self.forward = Button("Next", partial(self._lessons.turn, 1), role="primary")
        turning = row((self.back, 1), (self.forward, 2))
        ahead = column((self.answer, 1), (self.coming, 1), turning, spacing=10)
        room = column((self.mirror, 1), row(*self.buttons.values(), spacing=4))
        layout = column((row((room, 7), (ahead, 3), spacing=16), 1), self.remote, spacing=12)
        layout.setContentsMargins(14, 10, 14, 12)
        self.setCentralWidget(holding(layout, "stage"))
        if whole := self.layout():
            whole.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)

    def _show_lesson(self) -> None:
        bar = self._lessons
        index, revealed = bar.lesson.pages()[bar.page] if bar.showing else (0, True)
        steps = bar.lesson.steps[index:] if bar.showing else ()
        is_asking = not revealed and bool(steps[0].question)
        if is_asking:
            self.answer.display([(steps[0].answer, "ink")], steps[0].shown(True))
        self.answer.setVisible(is_asking)
        self.forward.setText("Answer" if is_asking else "Next")
        for button in (self.back, self.forward):
            button.setEnabled(bool(steps))
        if len(steps) > 1:
            words: Passage = [(steps[1].caption, "ink"), (steps[1].question, "target")]
            self.coming.display(words, steps[1].shown(False))
        else:
            why = "This is the last step." if steps else no_lesson()
            self.coming.display([(why, "muted")], None)

    def follow(self) -> None:
        if self._stack.scenes:
            self.remote.follow(self._stack.scene)
        for text, tool in (("Pointer", Tool.POINTER), ("Pen", Tool.PEN)):
            self.buttons[text].setCheckable(True)
            self.buttons[text].setChecked(self._ink.tool is tool)
        self.mirror.say("The screen is blank. Any key brings it back." * self._blank.isVisible())
        if self.focusWidget() is None:
            self.mirror.setFocus()

    def _follow_typing(self) -> None:
        """A box that was given the keys has them here; or if it has no stand-in, over there."""
        if not isinstance(box := self._window.focusWidget(), QLineEdit | QPlainTextEdit):
            return
        self.follow()
        if isinstance(stand_in := self.remote.stand_in(box), QLineEdit):
            self._stack.scene.layout.setFocus()
            self._stack.scene.page.show_readings()  # which puts the projector's own box away
            self.activateWindow()
            stand_in.setFocus()
            stand_in.selectAll()
        else:
            self._window.activateWindow()

    def _restyle(self) -> None:
        fit = min(self.width() / _DESIGN_SIZE[0], self.height() / _DESIGN_SIZE[1])
        for part in (self, self._window.menuBar()):
            part.setProperty("scale", min(max(round(fit, 1), 0.8), 2.0))
            theme.dress(part)
        self.setPalette(theme.palette())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._restyle()
        self._timer.start()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closing.emit()

    def put_away(self) -> None:
        for pad in self.findChildren(SketchPad):  # a drawing under way is kept nowhere else
            if pad.isVisible():
                pad.setParent(self._window, pad.windowFlags())
                pad.open()
        self.hide()
        self._timer.stop()
        self._window.menuBar().setProperty("scale", None)
        theme.dress(self._window.menuBar())
        self._lessons.turned.disconnect(self._show_lesson)
        theme.changed.disconnect(self._restyle)
        for worker in self.findChildren(Worker):
            worker.close()
        self.deleteLater()
