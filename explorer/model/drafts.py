"""A lesson being written, with its history of edits."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, replace

from explorer.model.lessons import Lesson, Step

_UNDO_DEPTH = 500


@dataclass(frozen=True)
class _Version:
    lesson: Lesson
    selected: int


class Draft:
    """A lesson being written, and the step in hand. Every edit can be undone and redone."""

    def __init__(self, lesson: Lesson) -> None:
        self.lesson, self.selected = lesson, len(lesson.steps) - 1
        self._past: deque[_Version] = deque(maxlen=_UNDO_DEPTH)
        self._future: deque[_Version] = deque()
        self._typing_in = ""

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def select(self, index: int) -> None:
        self.selected, self._typing_in = index, ""

    def retitle(self, title: str) -> None:
        self._edit(replace(self.lesson, title=title), self.selected, typing_in="title")

    def reword(self, part: str, text: str) -> None:
        """`part` is the caption, the question or the answer of the selected step."""
        steps = list(self.lesson.steps)
        steps[self.selected] = replace(steps[self.selected], **{part: text})  # type: ignore[arg-type]
        self._edit(replace(self.lesson, steps=tuple(steps)), self.selected, typing_in=part)

    def add(self, step: Step) -> None:
        self._arrange([*self.lesson.steps, step], len(self.lesson.steps))

    def move(self, by: int) -> None:
        steps = list(self.lesson.steps)
        steps.insert(self.selected + by, steps.pop(self.selected))
        self._arrange(steps, self.selected + by)

    def remove(self) -> None:
        steps = list(self.lesson.steps)
        del steps[self.selected]
        self._arrange(steps, min(self.selected, len(steps) - 1))

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def _arrange(self, steps: list[Step], selected: int) -> None:
        self._edit(replace(self.lesson, steps=tuple(steps)), selected)

    def _edit(self, lesson: Lesson, selected: int, typing_in: str = "") -> None:
        """A run of typing in one box is one edit, but deleting there begins another."""
        if lesson == self.lesson:
            return
        if typing_in and _letters(lesson) < _letters(self.lesson):
            typing_in = f"deleting in {typing_in}"
        if not typing_in or typing_in != self._typing_in:
            self._past.append(_Version(self.lesson, self.selected))
        self._future.clear()
        self.lesson, self.selected, self._typing_in = lesson, selected, typing_in

    def _travel(self, source: deque[_Version], other: deque[_Version]) -> None:
        if source:
            other.append(_Version(self.lesson, self.selected))
            version = source.pop()
            self.lesson = version.lesson
            self.select(version.selected)


def _letters(lesson: Lesson) -> int:
    return len(lesson.title) + sum(len(s.caption + s.question + s.answer) for s in lesson.steps)
