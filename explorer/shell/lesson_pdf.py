"""A lesson as a PDF: a page for each step, and a page for each answer after its question's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QBuffer, QPointF, QRectF, QSizeF
from PySide6.QtGui import QPageSize, QPainter

from explorer.model.lessons import Lesson
from explorer.shell.figure import Figure, moved, pdf_writer
from explorer.shell.sheets import Sheet
from explorer.theme import theme
from explorer.widgets.panels import patch, write
from explorer.widgets.prose import Paragraph, Passage

_A4 = QSizeF(297, 210)
_WIDTH, _MARGIN, _GAP, _GUTTER = 1000, 36, 14, 26
"""Of a page, before the theme's scale."""
_SHARE_FOR_WORDS = 0.45


def as_pdf(lesson: Lesson, sheets: Iterable[Sheet]) -> bytes:
    buffer = QBuffer()
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    writer = pdf_writer(buffer, QPageSize(_A4, QPageSize.Unit.Millimeter, "", exactly))
    writer.setTitle(lesson.title)
    with QPainter(writer) as painter:
        for index, sheet in enumerate(sheets):
            if index:
                writer.newPage()
            page = QRectF(QPointF(), _A4 * (theme.px(_WIDTH) / _A4.width()))
            with moved(painter, 0, 0, writer.width() / page.width()):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                margin = theme.px(_MARGIN)
                _paint_page(painter, page.adjusted(margin, margin, -margin, -margin), lesson, sheet)
    return bytes(buffer.data().data())


def _paint_page(painter: QPainter, room: QRectF, lesson: Lesson, sheet: Sheet) -> None:
    step, gap, top = sheet.step, theme.px(_GAP), QRectF(room)
    top.setHeight(theme.px(22))
    count = "Answer to " * sheet.is_answer + f"{sheet.number} / {len(lesson.steps)}"
    write(painter, top.adjusted(0, 0, -theme.px(150), 0), lesson.title, "muted", bold=True)
    write(painter, top, count, "muted", bold=True, right=True)
    room.setTop(top.bottom() + gap / 2)
    words = QRectF(room.topLeft(), QSizeF(room.width(), _SHARE_FOR_WORDS * room.height()))
    passage: Passage = [(step.caption, "ink"), (step.question, "target")]
    if sheet.is_answer:
        passage = [(step.question, "muted"), (step.answer, "ink")]
    (paragraph,), zoom = _fitted([passage], words, 0, 0)
    with moved(painter, room.left(), room.top(), zoom):
        paragraph.paint(painter)
    room.setTop(room.top() + max(zoom * paragraph.height, theme.px(66)) + gap)
    _paint_picture(painter, room, sheet)


def _paint_picture(painter: QPainter, room: QRectF, sheet: Sheet) -> None:
    """With the working or the cards to the right of it."""
    figure, cards, gap = Figure.of(sheet.scene), sheet.scene.layout.card_parts(), theme.px(_GAP)
    left = QRectF(room)
    if sheet.working or cards:
        left.setWidth(room.width() * (0.58 if sheet.working else 0.72))
    _paint_within(painter, left, figure)
    room.setLeft(left.right() + gap)
    if sheet.working:
        _paint_working(painter, room, sheet.working)
    elif cards:
        _paint_within(painter, room, Figure(cards))


def _paint_within(painter: QPainter, room: QRectF, figure: Figure) -> None:
    zoom = min(room.width() / figure.size.width(), room.height() / figure.size.height(), 1.1)
    with moved(painter, room.center().x() - zoom * figure.size.width() / 2, room.top(), zoom):
        figure.paint(painter)


def _paint_working(painter: QPainter, room: QRectF, lines: Sequence[tuple[str, bool]]) -> None:
    gutter, pad = theme.px(_GUTTER), theme.px(4)
    paragraphs, zoom = _fitted([[(text, "ink")] for text, _ in lines], room, gutter + pad, 2 * pad)
    with moved(painter, room.left(), room.top(), zoom):
        for number, (paragraph, (_, is_lit)) in enumerate(zip(paragraphs, lines, strict=True), 1):
            box = QRectF(0, 0, room.width() / zoom, paragraph.height + 2 * pad)
            if is_lit:
                patch(painter, box, "envelope", 0.16)
            corner = QRectF(0, pad, gutter - 2 * pad, theme.px(24))
            write(painter, corner, str(number), "muted", 12, bold=True, right=True)
            with moved(painter, gutter, pad):
                paragraph.paint(painter)
            painter.translate(0, box.height())


def _fitted(
    passages: Sequence[Passage], room: QRectF, indent: float, apart: float
) -> tuple[list[Paragraph], float]:
    """The paragraphs, and the zoom at which they all fit, one under another."""
    zoom = 1.0
    while True:
        paragraphs = [Paragraph(passage, room.width() / zoom - indent) for passage in passages]
        if zoom * sum(each.height + apart for each in paragraphs) <= room.height():
            return paragraphs, zoom
        zoom *= 0.92
