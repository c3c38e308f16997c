"""The cards beside a picture. Each is told what to follow, and keeps itself up to date."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QFrame

from explorer.model.attempts import Algorithm
from explorer.model.colours import Colour
from explorer.model.playback import AnyRun, Rows, Run, snapshot
from explorer.model.tallies import Figure, Summary
from explorer.widgets.controls import Button, Controls, Part, column, label
from explorer.widgets.panels import AlgorithmPanel, Badge, Figures
from explorer.widgets.plot import Plot
from explorer.widgets.worker import Worker
from samplers import Distribution
from samplers.envelopes import Status, Verdict

_BADGES: dict[Status, tuple[str, Colour]] = {
    Status.PROVED: ("✓ Proved", "accepted"),
    Status.CHECKED: ("✓ Checked, not proved", "envelope"),
    Status.VIOLATED: ("✕ Violated", "fault"),
    Status.UNBOUNDED: ("✕ Unbounded", "fault"),
    Status.UNCOVERED: ("✕ Uncovered", "fault"),
}
_IN_A_DRAG = "A numerical search found no crossing. The proof follows when you let go."


class Card(QFrame):
    def __init__(self, *parts: Part, title: str = "") -> None:
        super().__init__()
        self.setObjectName("card")
        self.title = label(title, "heading")
        layout = column(self.title, *parts, spacing=4)
        layout.setContentsMargins(10, 7, 10, 7)
        self.setLayout(layout)
        self.title.setVisible(bool(title))
        self.refresh: Callable[[], object] = lambda: None
        """Called a few times a second while the run moves, and in every frame of slow motion."""


class TextCard(Card):
    def __init__(self, text: str = "", title: str = "") -> None:
        self.words = label(text, wrap=True)
        super().__init__(self.words, title=title)


class PlotCard(Card):
    def __init__(self, name: str) -> None:
        self.plot = Plot(name, least_height=110)
        super().__init__((self.plot, 1))
        self.refresh = self.plot.next_frame


class AttemptCard(Card):
    """The algorithm, with the numbers of the attempt on show."""

    def __init__(self) -> None:
        self.panel = AlgorithmPanel()
        super().__init__(self.panel)

    def follow(self, run: Run[Rows], algorithm: Algorithm[Rows]) -> None:
        def refresh() -> None:
            moment = run.moment()
            self.panel.display(algorithm.lines, *(algorithm.told(moment) if moment else ((), None)))

        self.refresh = refresh
        refresh()


class FiguresCard(Card):
    def __init__(
        self,
        name: str = "Figures",
        headings: Sequence[str] = ("observed", "exact"),
        split: float = 0.38,
        title: str = "",
        below: Sequence[Part] = (),
    ) -> None:
        self.figures = Figures(name, headings, split)
        super().__init__(self.figures, *below, title=title)
        self._worker = Worker(self)
        self._blank: tuple[Distribution, Summary] | None = None

    def follow(self, rows: Callable[[], Sequence[Figure]]) -> None:
        self.refresh = lambda: self.figures.display(rows())

    def summarise(
        self, run: AnyRun, target: Distribution, rows: Callable[[Summary], Sequence[Figure]]
    ) -> None:
        """Figures read from the run's summary. A new target's is made on another thread first."""

        def use(blank: Summary) -> None:
            self._blank = target, blank
            self.follow(lambda: rows(run.tally("summary", snapshot, blank)))

        def arrived(blank: Summary) -> None:
            use(blank)
            self.refresh()

        self._worker.cancel()
        if self._blank and self._blank[0] is target:
            use(self._blank[1])
        else:
            self.refresh = lambda: None
            self._worker.submit(partial(_blank_summary, target), arrived, self._give_up)

    def _give_up(self, error: Exception) -> None:
        self.figures.display([("figures", "not to be had for this target")])


_blank_summary = lru_cache(maxsize=4)(Summary)


class VerdictCard(Card):
    """A badge and one plain sentence. While its picture is stale it gives no verdict."""

    def __init__(self, fix: Button | None = None, *others: Button) -> None:
        self.badge, self.sentence, self.fix = Badge(), label(wrap=True), fix
        buttons = [Controls(*others, fix, None)] if fix else []
        super().__init__(self.badge, self.sentence, *buttons)
        self.verdict: Verdict | None = None
        self._aside = self._words = ""

    def display(
        self,
        verdict: Verdict,
        thorough: bool = True,
        aside: str = "",
        more: str = "",
        fixable: bool = False,
    ) -> None:
        words = verdict.explanation if thorough or not verdict.holds else _IN_A_DRAG
        self.verdict, self._aside, self._words = verdict, aside, f"{words} {more}".strip()
        if self.fix:
            self.fix.setVisible(fixable)
        self._show()

    def _show(self) -> None:
        if self.verdict and self.isEnabled():
            self.badge.display(*badge_of(self.verdict), self._aside)
            self.sentence.setText(self._words)
        else:
            self.badge.display("No verdict", "muted")
            self.sentence.setText("The set-up has a fault. Mend it, or undo.")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.EnabledChange:
            self._show()
        super().changeEvent(event)


def badge_of(verdict: Verdict) -> tuple[str, Colour]:
    return ("! Valid, but useless", "envelope") if verdict.useless else _BADGES[verdict.status]
