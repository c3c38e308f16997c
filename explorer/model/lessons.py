"""Lessons: steps of a set-up and a few words, and what each press of a clicker shows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from explorer.model.bookmarks import Bookmark
from explorer.model.fields import from_fields
from explorer.model.focus import ALL_FIGURES, EXACT_VALUES, HEIGHTS, VERDICT

HELD_BACK = (
    *(ALL_FIGURES, EXACT_VALUES, VERDICT, HEIGHTS, "c", "r"),
    *("touch", "missed area", "what the draws follow", "geometric law"),
    *("sweep", "optimum", "present value", "crude", "exponential"),
    *("x", "area", "search", "Newton's steps", "error", "largest gap"),
    *("top layer", "what is left − v", "posterior", "maximum", "exact", "measured"),
    *("acceptance", "chance of ruin", "mean", "interval", "median", "acceptance rate"),
    *("inverse formula", "shortcut formula", "acceptance formula", "best rate"),
    *("why", "equal areas", "how often it is needed", "the advice", "the finding"),
)
"""All that states a result, in any scene. A question hides it, unless it is `given`."""
_AS_BEFORE = "as before"


@dataclass(frozen=True)
class Step:
    """Mathematics in the texts stands between dollar signs."""

    place: Bookmark
    caption: str = ""
    question: str = ""
    answer: str = ""
    reveal: Bookmark | None = None
    """What answers the question. Without it, `place` waits at its start, and runs as the answer."""
    given: tuple[str, ...] = ()
    """What the question leaves on show, of all that is `HELD_BACK`."""

    def shown(self, revealed: bool) -> Bookmark:
        if not revealed:
            return self._asking() if self.question else self.place
        return self.reveal or replace(
            self.place, playing=self.place.playing or not self.place.position
        )

    def _asking(self) -> Bookmark:
        """Of the working it keeps only lines that were counted out for it, ahead of a `reveal`."""
        focus, held = self.place.focus, (name for name in HELD_BACK if name not in self.given)
        focus = replace(focus, hidden=tuple(dict.fromkeys([*focus.hidden, *held])))
        if self.reveal is None or focus.revealed is None:
            focus = replace(focus, revealed=0, selected=0)
        place = replace(self.place, focus=focus)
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

    @classmethod
    def from_json(cls, value: dict[str, Any], where: str) -> Lesson:
        """A proof is written out once: later places may give its lines as "as before"."""
        lines: object = []
        for focus in _inside(_inside(_inside([value], "steps"), "place", "reveal"), "focus"):
            if focus.get("lines") == _AS_BEFORE:
                focus["lines"] = lines
            lines = focus.get("lines", lines)
        lesson: Lesson = from_fields(cls, value, where)
        return lesson


def _inside(records: list[dict[str, Any]], *keys: str) -> list[dict[str, Any]]:
    """The objects under these keys, alone or in lists. Damage is left for the reader to name."""
    values = (record.get(key) for record in records for key in keys)
    items = (item for value in values for item in (value if isinstance(value, list) else [value]))
    return [item for item in items if isinstance(item, dict)]
