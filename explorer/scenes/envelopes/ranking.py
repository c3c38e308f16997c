"""All the families, by the acceptance of their best member."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QSizePolicy

from explorer.model.envelopes import points_of
from explorer.model.formatting import chance
from explorer.scenes.envelopes.bars import Bar, Bars
from explorer.widgets.task import Task
from samplers import Distribution
from samplers.envelopes import BestOfFamily, families_for, rank, verdict_of
from samplers.teaching import why_no_c


def _ranked(target: Distribution) -> Iterator[tuple[float, list[BestOfFamily]]]:
    for entries in rank(points_of(target)):
        yield len(entries) / len(families_for(target)), entries


def _bar(entry: BestOfFamily) -> Bar:
    name, verdict = entry.family.replace("_", " "), verdict_of(entry.envelope)
    if not entry.works:
        return Bar(name, f"✕ {why_no_c(entry.envelope)}", None, "fault")
    if verdict.useless:
        return Bar(name, f"! useless: accepts {chance(verdict.log_acceptance)}", None, "envelope")
    return Bar(name, chance(verdict.log_acceptance), entry.envelope.acceptance)


class Ranking(Bars):
    def __init__(self) -> None:
        super().__init__("Families, by the acceptance of their best member", 0.32, "ranking")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.entries: list[BestOfFamily] = []
        self.task = Task()
        self.task.cancelled.connect(lambda: self._show(self.entries, "not tried: cancelled"))
        self._target: Distribution | None = None
        self._family = self._rest = ""

    def rank(self, target: Distribution, family: str, thorough: bool) -> None:
        """It waits for the end of a drag."""
        self._family = family
        if target is not self._target and thorough:
            self._target, self.room_for = target, len(families_for(target))
            self._show([])
            self.task.start("Ranking", partial(_ranked, target), self._show, self._fail)
        self._show(self.entries, self._rest)

    def stop(self) -> None:
        """If it is unfinished, it starts afresh when it is next asked for."""
        self.task.cancel()
        if self._rest:
            self._target = None

    def _fail(self, error: Exception) -> None:
        self._show(self.entries, f"not tried: {error}")

    def _show(self, entries: list[BestOfFamily], rest: str = "") -> None:
        self.entries, self._rest = entries, rest
        lit = next((i for i, entry in enumerate(entries) if entry.family == self._family), None)
        self.display(
            [*map(_bar, entries), *[Bar("the rest", rest, None, "muted")] * bool(rest)], lit
        )
