"""Lessons: steps of a set-up and a few words, and where a class has got to in one."""

from __future__ import annotations

from dataclasses import dataclass, replace

from explorer.model.bookmarks import Bookmark
from explorer.model.focus import ALL_FIGURES


@dataclass(frozen=True)
class Step:
    """Mathematics in the texts stands between dollar signs."""

    place: Bookmark
    caption: str = ""
    question: str = ""
    answer: str = ""
    reveal: Bookmark | None = None
    """What answers the question. Without it, `place` waits at its start, and runs as the answer."""

    def shown(self, revealed: bool) -> Bookmark:
        """A question that hides nothing by name hides all the figures."""
        if revealed or not self.question:
            return self.reveal if revealed and self.reveal else self.place
        focus = self.place.focus
        place = replace(self.place, focus=replace(focus, hidden=focus.hidden or (ALL_FIGURES,)))
        return place if self.reveal else replace(place, position=0, playing=False)


@dataclass(frozen=True)
class Lesson:
    title: str = "My lesson"
    steps: tuple[Step, ...] = ()

    def pages(self) -> list[tuple[int, bool]]:
        """What each press of a clicker shows: a step, and whether its answer is revealed."""
        return [
            (index, revealed)
            for index, step in enumerate(self.steps)
            for revealed in (False, True)[: 1 + bool(step.question)]
        ]
