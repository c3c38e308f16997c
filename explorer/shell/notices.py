"""How the window speaks: a fault stays until dismissed, and good news fades by itself."""

from __future__ import annotations

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QWidget

from explorer.model.inputs import FieldError
from explorer.theme import theme
from explorer.widgets.controls import Button, label, row
from explorer.widgets.keys import Key, tip
from samplers import InputError

_LONGEST = 500


class Notices(QFrame):
    """Both float over the window, and move nothing."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setObjectName("notice")
        self.fault = label(role="fault", wrap=True)
        layout = row((self.fault, 1), Button("Dismiss", self.hide, tip("Dismiss", Key.CANCEL)))
        layout.setContentsMargins(14, 6, 14, 6)
        self.setLayout(layout)
        self.hide()
        self.toast = label(role="toast")
        self.toast.setParent(window)
        self.toast.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.toast.hide()
        self._fade = QTimer(self, singleShot=True, interval=3500)
        self._fade.timeout.connect(self.toast.hide)

    def report(self, fault: str | BaseException) -> None:
        expected = isinstance(fault, str | InputError | FieldError)
        text = str(fault) if expected else f"Something went wrong: {fault!r}"
        self.fault.setText(text if len(text) < _LONGEST else f"{text[:_LONGEST]}…")
        self.show()
        self.place()

    def place(self) -> None:
        room = self.window().size()
        width = min(room.width() - theme.px(40), theme.px(760))
        self.resize(width, self.heightForWidth(width))
        self.move((room.width() - width) // 2, room.height() - theme.px(110) - self.height())
        self.raise_()

    def say(self, text: str) -> None:
        toast, room = self.toast, self.window().size()
        toast.ensurePolished()
        elide = Qt.TextElideMode.ElideMiddle
        toast.setText(toast.fontMetrics().elidedText(text, elide, room.width() - theme.px(80)))
        toast.adjustSize()
        toast.move((room.width() - toast.width()) // 2, room.height() - theme.px(100))
        toast.show()
        toast.raise_()
        self._fade.start()
