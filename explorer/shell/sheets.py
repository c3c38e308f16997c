"""A lesson's pictures, set up one after another in a window that no one sees."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from explorer.model.bookmarks import Bookmark
from explorer.model.focus import Line
from explorer.model.lessons import Lesson, Step
from explorer.model.markup import unbroken
from explorer.model.solutions import WorkedLine
from explorer.scenes.stack import AnyScene
from samplers import InputError

Pose = Callable[[Bookmark], AnyScene]
"""Goes to a place, and returns once its picture is complete."""


@dataclass(frozen=True)
class Sheet:
    """One press of the clicker. Its scene stands so only until the next sheet is asked for."""

    number: int
    step: Step
    is_answer: bool
    scene: AnyScene

    @property
    def working(self) -> list[tuple[str, bool]]:
        """The lines on show, as words with mathematics, and whether each is the one in hand."""
        focus = self.scene.focus
        lines = (
            self.scene.explaining.lines[: focus.revealed]
            if focus.working and not focus.asking
            else ()
        )
        return [(_text_of(line), n == focus.selected) for n, line in enumerate(lines, 1)]


def _text_of(line: Line | WorkedLine) -> str:
    if isinstance(line, Line):
        return line.text
    return unbroken(line.words) + "".join(f" $${row.latex}$$" for row in line.rows)


def sheets_of(lesson: Lesson, pose: Pose) -> Iterator[Sheet]:
    for index, is_answer in lesson.pages():
        step = lesson.steps[index]
        try:
            scene = pose(step.shown(is_answer))
        except InputError as error:
            raise InputError(f"Step {index + 1} cannot be shown. {error}") from None
        yield Sheet(index + 1, step, is_answer, scene)
