"""The cards beside a picture. Each is told what to follow, and keeps itself up to date."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

from PySide6.QtCore import QEvent, Signal
from PySide6.QtWidgets import QFrame, QLabel

from explorer.model.attempts import Algorithm
from explorer.model.colours import Colour
from explorer.model.focus import UNKNOWN, VERDICT, Focus
from explorer.model.playback import AnyRun, Rows, Run, snapshot
from explorer.model.tallies import Figure, Summary
from explorer.widgets.controls import Button, Controls, Part, column, label
from explorer.widgets.panels import AlgorithmPanel, Badge, Figures
from explorer.widgets.plot import Plot
from explorer.widgets.worker import Worker, hand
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
    """Its `name` is for the menu and for lessons."""

    def __init__(self, *parts: Part, title: str = "", name: str = "") -> None:
        super().__init__()
        name = name or title or "notes"
        self.name = name[0].lower() + name[1:]
        self.setObjectName("card")
        self.title = label(title, "heading")
        layout = self.rows = column(self.title, *parts, spacing=4)
        layout.setContentsMargins(10, 7, 10, 7)
        self.setLayout(layout)
        self.title.setVisible(bool(title))
        self.refresh: Callable[[], object] = lambda: None
        """Called a few times a second while the run moves, and in every frame of slow motion."""
        self.must_read: QLabel | None = None
        """Words that stand among the key figures while the card is closed."""
        self.remedy: Button | None = None
        """The button that goes with them."""


class TextCard(Card):
    def __init__(self, text: str = "", title: str = "", name: str = "") -> None:
        self.words = label(text, wrap=True)
        super().__init__(self.words, title=title, name=name)


class PlotCard(Card):
    def __init__(self, description: str, name: str = "") -> None:
        self.plot = Plot(description, least_height=110)
        super().__init__((self.plot, 1), name=name or description)
        self.refresh = self.plot.next_frame


class AttemptCard(Card):
    """The algorithm, with the numbers of the attempt on show."""

    def __init__(self) -> None:
        self.panel = AlgorithmPanel()
        super().__init__(self.panel, name="the algorithm")

    def follow(self, run: Run[Rows], algorithm: Algorithm[Rows]) -> None:
        def refresh() -> None:
            moment = run.moment()
            self.panel.display(algorithm.lines, *(algorithm.told(moment) if moment else ((), None)))

        self.refresh = refresh
        refresh()


class FiguresCard(Card):
    arrived = Signal()
    """The first figures of a new target, which may come after its run has stopped."""

    def __init__(
        self,
        name: str = "Figures",
        headings: Sequence[str] = ("observed", "exact"),
        split: float = 0.38,
        title: str = "",
        below: Sequence[Part] = (),
    ) -> None:
        self.figures = Figures(name, headings, split)
        super().__init__(self.figures, *below, title=title, name=name)
        self._worker = Worker(self, patient=True)
        self._blank: tuple[Distribution, Summary] | None = None

    def follow(self, rows: Callable[[], Sequence[Figure]]) -> None:
        self.refresh = lambda: self.figures.display(rows())

    def summarise(
        self, run: AnyRun, target: Distribution, rows: Callable[[Summary], Sequence[Figure]]
    ) -> None:
        """Figures read from the run's summary. A new target's is made on another thread first.

        While the target is dragged, they do without its moments and the test of fit.
        """

        def use(blank: Summary) -> None:
            self.follow(lambda: rows(run.tally("summary", snapshot, blank)))

        def arrived(blank: Summary) -> None:
            self._blank = target, blank
            use(blank)
            self.refresh()
            self.arrived.emit()

        self._worker.cancel()
        if self._blank and self._blank[0] is target:
            use(self._blank[1])
        else:
            self.refresh = lambda: None
            if hand.is_moving:
                use(Summary(None))
            self._worker.submit(partial(_blank_summary, target), arrived, self._give_up)

    def _give_up(self, error: Exception) -> None:
        self.figures.display([("figures", "not to be had for this target")])
        self.arrived.emit()


_blank_summary = lru_cache(maxsize=4)(Summary)


class VerdictCard(Card):
    """A badge and one plain sentence. While its picture is stale it gives no verdict."""

    def __init__(self, fix: Button | None = None, *others: Button) -> None:
        self.badge, self.sentence, self.fix = Badge(), label(wrap=True), fix
        buttons = [Controls(*others, fix, None)] if fix else []
        super().__init__(self.badge, self.sentence, *buttons, name="the verdict in full")
        self.verdict: Verdict | None = None
        self._c = self._exact = self._words = ""
        self._fixable, self._focus = False, Focus()

    def display(
        self,
        verdict: Verdict,
        thorough: bool = True,
        c: str = "",
        more: str = "",
        fixable: bool = False,
    ) -> None:
        words = verdict.explanation if thorough or not verdict.holds else _IN_A_DRAG
        self.verdict, self._c, self._words = verdict, c, f"{words} {more}".strip()
        self.set_fixable(fixable)

    def show_exact(self, c: str) -> None:
        """It stands for the decimal c, unless it is empty."""
        if c != self._exact:
            self._exact = c
            self._show()

    def set_fixable(self, fixable: bool) -> None:
        self._fixable = fixable
        self._show()

    def focus_on(self, focus: Focus) -> None:
        self._focus = focus
        self._show()

    @property
    def _told(self) -> Verdict | None:
        return self.verdict if self.isEnabled() and VERDICT not in self._focus.hidden else None

    @property
    def shown_badge(self) -> tuple[str, Colour]:
        if self._told:
            return badge_of(self._told)
        return f"Verdict: {UNKNOWN}" if self.verdict and self.isEnabled() else "No verdict", "muted"

    @property
    def aside(self) -> Figure | None:
        """The value of c, as a figure."""
        value = UNKNOWN if self._focus.hides_value("c") else self._exact or self._c
        return ("c", value) if self._c and self.isEnabled() else None

    @property
    def warning(self) -> str:
        """The sentence, if it is one that must be read."""
        told = self._told
        return self.sentence.text() if told and (told.useless or not told.holds) else ""

    @property
    def is_fixable(self) -> bool:
        return self._fixable and self._told is not None

    def _show(self) -> None:
        """The sentence may state the c that is needed, so it is hidden along with c."""
        self.badge.display(*self.shown_badge, " = ".join(self.aside or ()))
        words = self._words if self._told and not self._focus.hides_value("c") else ""
        self.sentence.setText(
            words if self.isEnabled() else "The set-up has a fault. Mend it, or undo."
        )
        if self.fix:
            self.fix.setVisible(self.is_fixable)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.EnabledChange:
            self._show()
        super().changeEvent(event)


def badge_of(verdict: Verdict) -> tuple[str, Colour]:
    return ("! Valid, but useless", "envelope") if verdict.useless else _BADGES[verdict.status]
