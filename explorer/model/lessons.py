"""Lessons: steps of a set-up and a few words, and where a class has got to in one."""

from __future__ import annotations

from dataclasses import dataclass, replace

from explorer.model.places import Place


@dataclass(frozen=True)
class Step:
    """Mathematics in the texts stands between dollar signs."""

    place: Place
    caption: str = ""
    question: str = ""
    answer: str = ""
    reveal: Place | None = None
    """What answers the question. Without it, `place` waits at its start, and runs as the answer."""

    def shown(self, revealed: bool) -> Place:
        if self.question and not revealed and self.reveal is None:
            return replace(self.place, position=0, playing=False)
        return self.reveal if revealed and self.reveal else self.place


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
