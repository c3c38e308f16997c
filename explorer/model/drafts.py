"""A lesson being written, with its history of edits."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, replace

from explorer.model.bookmarks import Bookmark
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

    @property
    def step(self) -> Step | None:
        return self.lesson.steps[self.selected] if self.selected >= 0 else None

    def select(self, index: int) -> None:
        self.selected, self._typing_in = index, ""

    def start_from(self, lesson: Lesson) -> None:
        self._edit(lesson, 0)

    def retitle(self, title: str) -> None:
        self._edit(replace(self.lesson, title=title), self.selected, typing_in="title")

    def reword(self, part: str, text: str) -> None:
        """`part` is the caption, the question or the answer of the selected step."""
        self._revise(part, text, typing_in=part)

    def repicture(self, place: Bookmark) -> None:
        self._revise("place", place)

    def answer_with(self, place: Bookmark | None) -> None:
        self._revise("reveal", place)

    def add(self, step: Step) -> None:
        self._arrange([*self.lesson.steps, step], len(self.lesson.steps))

    def duplicate(self) -> None:
        steps = list(self.lesson.steps)
        steps.insert(self.selected + 1, replace(steps[self.selected]))
        self._arrange(steps, self.selected + 1)

    def move(self, by: int, dragging: bool = False) -> None:
        """No further than either end. All of one drag is one edit."""
        steps = list(self.lesson.steps)
        goal = min(max(self.selected + by, 0), len(steps) - 1)
        steps.insert(goal, steps.pop(self.selected))
        self._arrange(steps, goal, "the order" * dragging)

    def remove(self) -> None:
        steps = list(self.lesson.steps)
        del steps[self.selected]
        self._arrange(steps, min(self.selected, len(steps) - 1))

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def _revise(self, field: str, value: object, typing_in: str = "") -> None:
        steps = list(self.lesson.steps)
        steps[self.selected] = replace(steps[self.selected], **{field: value})  # type: ignore[arg-type]
        self._arrange(steps, self.selected, typing_in)

    def _arrange(self, steps: list[Step], selected: int, typing_in: str = "") -> None:
        self._edit(replace(self.lesson, steps=tuple(steps)), selected, typing_in)

    def _edit(self, lesson: Lesson, selected: int, typing_in: str = "") -> None:
        """A run of typing in one box is one edit, but deleting there begins another."""
        if lesson == self.lesson:
            self.selected = selected  # a step may have changed places with its duplicate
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


def unasked(stage: Bookmark, step: Step) -> Bookmark:
    """The stage while `step` is on show, without what its question alone hides or holds still."""
    own, asking, focus = step.place, step.shown(revealed=False), stage.focus
    held_back = set(asking.focus.hidden) - set(own.focus.hidden)
    focus = replace(focus, hidden=tuple(name for name in focus.hidden if name not in held_back))
    if (focus.revealed, focus.selected) == (asking.focus.revealed, asking.focus.selected):
        focus = replace(focus, revealed=own.focus.revealed, selected=own.focus.selected)
    if (stage.position, stage.playing) == (asking.position, asking.playing):
        stage = replace(stage, position=own.position, playing=own.playing)
    return replace(stage, focus=focus)


def page_after_edit(before: Lesson, page: int, after: Lesson) -> int:
    """The page of the same step, wherever that has gone. It gives away no other step's answer."""
    index, revealed = before.pages()[page]
    moved = [i for i, step in enumerate(after.steps) if step is before.steps[index]]
    index = moved[0] if moved else min(index, len(after.steps) - 1)
    is_answered = revealed and bool(moved) and bool(after.steps[index].question)
    return after.pages().index((index, is_answered))


def _letters(lesson: Lesson) -> int:
    return len(lesson.title) + sum(len(s.caption + s.question + s.answer) for s in lesson.steps)
