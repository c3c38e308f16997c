"""One mode of a scene: its controls, plots and cards, typed by its set-up and its model."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar, Generic, TypeVar

from PySide6.QtWidgets import QWidget

from explorer.model.clock import Clock
from explorer.model.exercises import Exercise
from explorer.model.inputs import FieldError, already_read
from explorer.model.playback import AnyRun
from explorer.model.setups import S
from explorer.model.tables import Table, table_of_run
from explorer.scenes.bindings import Bindings, Host
from explorer.scenes.focusing import Focusing
from explorer.widgets.controls import Part, column, holding, row
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.panels import Painted
from explorer.widgets.plot import Plot
from explorer.widgets.side import Side
from explorer.widgets.typeset import Typeset
from samplers import InputError
from samplers.distributions import Reading, reading_of

M = TypeVar("M", covariant=True)


@dataclass(frozen=True)
class Parts:
    tools: Sequence[Part]
    """In the top row, between the modes and the examples."""
    body: Sequence[Part]
    """From top to bottom."""
    cards: Sequence[Part]
    details: Mapping[str, QWidget] = field(default_factory=dict)
    """Parts of the body that come and go with the cards, by the names that lessons know."""
    optional: Mapping[str, QWidget] = field(default_factory=dict)
    """Parts of the main picture, such as the histogram at its foot, that can be hidden."""
    foot: Plot | None = None
    """A detail that stands under the main plot, and has its x."""


class Page(QWidget, Generic[S, M]):
    """A subclass says how to `prepare` its model, `build` its widgets, and `draw` the model."""

    title: ClassVar[str] = ""
    quick: ClassVar[tuple[str, ...]] = ()
    """Fields whose change needs no new model."""
    probes: ClassVar[tuple[str, ...]] = ()
    """Those of them that only point at the picture, and so outlast the press that answers."""
    steady: ClassVar[tuple[str, ...]] = ()
    """Fields whose change, like the seed's, keeps the axes and the position in the run."""
    key_figures: ClassVar[tuple[str, ...]] = ()
    """Rows of its cards, or "c". The first three that it has are on show under the picture."""
    heads_its_plots: ClassVar[bool] = False
    """Whether each plot has its figures over it, which then do for a cramped window."""
    plays: ClassVar[bool] = True
    step_seconds: ClassVar[float] = Clock.step_seconds
    speed: ClassVar[float | None] = None
    """Attempts a second, if the usual pace would hide the point of it."""

    def __init__(self, scene: Host[S]) -> None:
        super().__init__()
        self.scene, self.bind = scene, Bindings(scene)
        self.made_from: S | None = None
        """The set-up that the model was prepared from. None before the first one."""
        self.is_thorough = True
        """False for a quick model, made in the middle of a drag."""
        self._model: M
        parts = self.build()
        self.setLayout(body := column(*parts.body))
        self.tools, self.side = holding(row(*parts.tools, spacing=12)), Side(parts.cards)
        self.focusing = Focusing(self, self.side, parts.details, parts.optional, self.key_figures)
        self.plots, self.focusing.has_headings = self.focusing.plots, self.heads_its_plots
        self.focusing.foot = parts.foot
        body.addWidget(self.focusing.key_figures)

    def prepare(self, setup: S, thorough: bool) -> M:
        """This runs on another thread, so it touches no widget."""
        raise NotImplementedError

    def build(self) -> Parts:
        raise NotImplementedError

    def draw(self, fit: bool) -> None:
        """Hand the model's run to `play`, its pictures to the plots and its figures to the cards.

        It is called for each new model and each quick change. Unless `fit`, axes hold still.
        """
        raise NotImplementedError

    def exercise(self) -> Exercise | None:
        """What the working is to explain about the model on show."""
        return None

    def show_inverse(self, latex: str) -> None:
        """After each drawing: the closed form that its exercise `is_awaited` for, or else ""."""

    def leave(self) -> None:
        """Stop any work that only this page needs."""

    def reading(self, field: str) -> Reading | None:
        """How the text in a formula box was read, if it was."""
        read = already_read(getattr(self.scene.setup, field))
        return reading_of(read) if read else None

    def show_fault(self, fault: FieldError) -> bool:
        """Put it beside the control at fault; or say that there is none on show."""
        if box := self.bind.boxes.get(fault.field):
            box.show_error(fault.error)
        return box is not None

    def objection(self) -> FieldError | None:
        """If the model only shows why its target is of no use here, a few words to say so."""
        return None

    def count_in_words(self, position: int) -> str:
        return f"{position:,} attempt{'s' * (position != 1)}"

    def exported(self, trace: bool) -> Table:
        if (run := self.scene.player.run) is None:
            raise InputError("There are no draws here to export.")
        return table_of_run(run, trace)

    def open_data(self, path: Path) -> None:
        raise InputError("This scene takes no data.")

    @property
    def model(self) -> M:
        return self._model

    @property
    def setup(self) -> S:
        """As last asked for, so it may be ahead of the model."""
        return self.scene.setup

    def play(self, run: AnyRun | None, fit: bool) -> None:
        self.scene.player.play(run, keep_place=not fit)

    def report(self, fault: Exception | str) -> None:
        """One that is not the set-up's, and so leaves the picture as it is."""
        self.scene.player.failed.emit(str(fault))

    def with_model(self, action: Callable[..., object]) -> Callable[..., object]:
        """The action, made to do nothing while there is no model."""
        return lambda *arguments: self.made_from and action(*arguments)

    def prepared(self, setup: S, thorough: bool) -> Callable[[], None]:
        """Prepare a model on this thread, and return the way to take it up on the GUI's."""
        model = self.prepare(setup, thorough)

        def take_up() -> None:
            self._model, self.made_from, self.is_thorough = model, setup, thorough

        return take_up

    def show_readings(self, but: str = "") -> None:
        for name, box in self.bind.boxes.items():
            if name != but and (reading := self.reading(name)):
                box.show_reading(reading)

    def advance(self, seconds: float) -> None:
        """Move on whatever moves apart from the run. With no time at all, go to its end."""
        for plot in self.plots:
            plot.advance(seconds)

    def show_frame(self) -> None:
        for plot in self.plots:
            if self.isAncestorOf(plot):
                plot.next_frame(self.scene.player.clock.playing)

    def show_figures(self) -> None:
        for card in self.focusing.cards:
            if not card.isHidden():
                card.refresh()
        self.focusing.show_key_figures()
        for plot in self.plots:
            if plot.isVisible():
                plot.describe(self.scene.player.transport.counter.text)

    def set_stale(self, stale: bool) -> None:
        """Grey all that tells of the last good set-up, and leave the controls to mend this one."""
        boxes = list(self.findChildren(FormulaBox))
        self.side.setEnabled(not stale)
        for kind in (Plot, Painted, Typeset):
            for part in self.findChildren(kind):
                part.setEnabled(not stale or any(box.isAncestorOf(part) for box in boxes))
        self.focusing.show_key_figures()
