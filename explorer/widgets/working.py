"""The panel beside the picture: numbered lines of working, or a question to answer."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QByteArray, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QFrame, QLabel, QLineEdit, QScrollArea, QSizePolicy, QWidget

from explorer.model.colours import Colour
from explorer.model.exercises import Question
from explorer.model.focus import Focus, Line
from explorer.model.markup import unbroken
from explorer.model.solutions import WorkedLine
from explorer.theme import theme
from explorer.widgets.actions import Action
from explorer.widgets.controls import Button, Controls, Toggle, column, holding, label, restyle, row
from explorer.widgets.panels import Painted, patch, write
from explorer.widgets.prose import Prose
from explorer.widgets.typeset import INK, SIZE, svg_of
from explorer.widgets.worker import Worker
from samplers.cancel import checkpoint
from samplers.working import Math

_GUTTER, _MATHS, _LOOK_AHEAD = 32, 18, 70


def _typeset(lines: Sequence[WorkedLine]) -> dict[str, str]:
    pictures = {}
    for latex in (maths.latex for line in lines for maths in line.rows):
        checkpoint()
        try:
            pictures[latex] = svg_of(latex)
        except Exception:  # ziamath has no error of its own; the plain text is shown instead
            continue
    return pictures


class _Display(Painted):
    """A row of mathematics, shrunk if it must be to fit."""

    def __init__(self, maths: Math, svg: str) -> None:
        super().__init__()
        self._text, self._svg, self._renderer = maths.text, svg, QSvgRenderer(self)
        self.setAccessibleName(maths.text)
        theme.changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        if self._svg:
            self._renderer.load(QByteArray(self._svg.replace(INK, theme.colours["ink"]).encode()))

    def _box(self) -> QRectF:
        if not self._svg:
            return QRectF(0, 0, self.width(), theme.px(22))
        size = self._renderer.viewBoxF().size()
        zoom = min(theme.scale * _MATHS / SIZE, self.width() / size.width())
        return QRectF(0, 0, zoom * size.width(), zoom * size.height())

    def sizeHint(self) -> QSize:
        return QSize(100, round(self._box().height()) + theme.px(7))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.updateGeometry()

    def paint(self, painter: QPainter) -> None:
        box = self._box().translated(0, theme.px(4))
        if self._svg:
            self._renderer.render(painter, box)
        else:
            write(painter, box, self._text, "ink", 15)


class LineRow(QWidget):
    pressed = Signal()

    def __init__(self, number: int, parts: Sequence[QWidget]) -> None:
        super().__init__()
        self.number, self.lit = number, False
        self.setLayout(column(*parts, spacing=2))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        theme.changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        self.setContentsMargins(*map(theme.px, (_GUTTER, 5, 6, 5)))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.lit:
                patch(painter, QRectF(self.rect()), "envelope", 1, 7)
                patch(painter, QRectF(self.rect()).adjusted(theme.px(4), 1, -1, -1), "paper", 1, 6)
            box = QRectF(0, theme.px(4), theme.px(_GUTTER - 7), theme.px(18))
            colour: Colour = "envelope" if self.lit else "muted"
            write(painter, box, str(self.number), colour, 12, bold=True, right=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed.emit()


class _Sheet(QScrollArea):
    """Once it has been clicked, the arrows move through its lines."""

    stepped = Signal(int)
    claimed = Qt.Key.Key_Up, Qt.Key.Key_Down

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setObjectName("sheet")
        self.setAccessibleName("The lines of the working")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Its room is kept, so that no line is wrapped anew when another is revealed.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        bar = self.verticalScrollBar()
        bar.setEnabled(False)
        bar.rangeChanged.connect(lambda low, high: bar.setEnabled(high > low))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in self.claimed:
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Down else -1)
        else:
            event.ignore()


class _AnswerBox(QLineEdit):
    claimed = (Qt.Key.Key_Escape,)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.clearFocus()
        else:
            super().keyPressEvent(event)


class WorkingPanel(QFrame):
    chosen, stepped, answered = Signal(int), Signal(int), Signal(str)

    def __init__(self, actions: Mapping[str, Action]) -> None:
        super().__init__()
        self.setObjectName("working")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.worker, self.sheet = Worker(self), _Sheet()
        self.rows: list[LineRow] = []
        self._lines: Sequence[WorkedLine | Line] = ()
        self._focus, self._note = Focus(), ""
        self._question: Question | None = None
        self.note, self.mark, self.feedback = _words("muted"), _words(), _words()
        self.prompt, self._label, self.answer = _words(), label(role="target"), _AnswerBox()
        self.answer.setAccessibleName("Your answer")
        self.answer.setProperty("role", "formula")
        self.answer.returnPressed.connect(self._submit)
        self.gradual = _button(Toggle, "Line by line", actions["gradual"])
        self.ask = _button(Toggle, "Check my answer", actions["ask"])
        self.copy = _button(Button, "Copy LaTeX", actions["copy"])
        self.more = _button(Button, f"Next line ({actions['next'].key})", actions["next"])
        self._more = Controls(None, self.more, None)
        check = Button("Check", self._submit, role="primary")
        give_up = _button(Button, "Show the working", actions["ask"])
        entry = row(self._label, (self.answer, 1), check)
        self._asking = holding(column(self.prompt, entry, spacing=10))
        self._give_up = Controls(give_up, None)
        self._rows = column(spacing=1)
        self.sheet.setWidget(holding(column(self._rows, self._more, None)))
        self.sheet.stepped.connect(self.stepped)
        self.sheet.verticalScrollBar().rangeChanged.connect(self._scroll)
        close = _button(Button, "✕", actions["flip"])
        close.setAccessibleName("Close the working")
        header = Controls(self.gradual, self.ask, self.copy, None, close, spacing=4)
        above = header, self._asking, self.mark, self.feedback, self._give_up, self.note
        self.setLayout(column(*above, (self.sheet, 1), spacing=8))
        self.show_feedback()
        self.setContentsMargins(8, 8, 6, 8)

    def _submit(self) -> None:
        self.answered.emit(self.answer.text())

    def show_lines(self, lines: Sequence[WorkedLine | Line], note: str = "") -> None:
        """The old lines go at once, and the new ones come when they are all typeset."""
        self._note = note
        if lines != self._lines:
            self._lines = lines
            self.worker.cancel()
            self._fill((), {})
            if lines:
                job = partial(_typeset, [line for line in lines if isinstance(line, WorkedLine)])
                fill = partial(self._fill, lines)
                self.worker.submit(job, fill, lambda error: fill({}))

    def _fill(self, lines: Sequence[WorkedLine | Line], pictures: Mapping[str, str]) -> None:
        for old in self.rows:
            for worker in old.findChildren(Worker):
                worker.close()
            old.hide()
            old.deleteLater()
        self.rows = [LineRow(n, _parts(line, pictures)) for n, line in enumerate(lines, 1)]
        for each in self.rows:
            each.pressed.connect(partial(self.chosen.emit, each.number))
            self._rows.addWidget(each)
        self.show_state(self._focus, self._question)

    def show_state(self, focus: Focus, question: Question | None) -> None:
        is_asking, count = focus.asking and question is not None, len(self.rows)
        revealed = 0 if is_asking else count if focus.revealed is None else focus.revealed
        has_moved = (focus.selected, focus.revealed) != (self._focus.selected, self._focus.revealed)
        self._focus, self._question = focus, question
        for each in self.rows:
            each.lit = each.number == focus.selected
            each.setVisible(each.number <= revealed)
            each.update()
        self.note.setText("Working it out…" if self._lines and not count else self._note)
        self.note.setVisible(bool(self.note.text()) and not is_asking)
        self._more.setVisible(revealed < count and not is_asking)
        for part in (self._asking, self._give_up):
            part.setVisible(is_asking)
        if question:
            self.prompt.setText(question.words)
            self._label.setText(question.label)
        self.gradual.setChecked(focus.revealed is not None)
        self.ask.setChecked(is_asking)
        self.ask.setEnabled(question is not None)
        for button in (self.gradual, self.copy):
            button.setEnabled(bool(self._lines) and not is_asking)
        if has_moved:
            QTimer.singleShot(0, self, self._scroll)

    def show_feedback(self, mark: str = "", role: str = "", words: str = "") -> None:
        for part, text in ((self.mark, mark), (self.feedback, words)):
            part.setText(text)
            part.setVisible(bool(text))
        restyle(self.mark, "role", role)

    def _scroll(self) -> None:
        """To the line in hand, or else to the newest, with a little of what follows it."""
        number = self._focus.selected or self._focus.revealed or 0
        for each in self.rows[number - 1 : number] if number else ():
            bar, room = self.sheet.verticalScrollBar(), self.sheet.viewport().height()
            lowest = each.geometry().bottom() + theme.px(_LOOK_AHEAD) - room
            bar.setValue(min(max(bar.value(), lowest), each.y()))


def _words(role: str = "") -> QLabel:
    words = label(role=role, wrap=True)
    words.setProperty("large", True)
    return words


def _button(kind: Callable[..., Button], text: str, action: Action) -> Button:
    return kind(text, action.run, action.tip)


def _parts(line: WorkedLine | Line, pictures: Mapping[str, str]) -> list[QWidget]:
    if isinstance(line, Line):
        prose = Prose("A line of the working")
        prose.display([(line.text, "ink")])
        return [prose]
    rows = (_Display(maths, pictures.get(maths.latex, "")) for maths in line.rows)
    return [label(unbroken(line.words), wrap=True), *rows]
