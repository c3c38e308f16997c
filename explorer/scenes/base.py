"""What every scene does: turn a set-up into a model off the GUI thread, and show it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from PySide6.QtCore import QPoint, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QLabel, QMenu, QWidget

from explorer.model import words
from explorer.model.assets import gallery
from explorer.model.fields import decode
from explorer.model.inputs import FieldError, already_read
from explorer.model.places import Axes, Place
from explorer.model.playback import Run
from explorer.model.tables import Table, table_of_run
from explorer.model.tallies import Judge, Summary, as_recorded
from explorer.scenes.player import Player
from explorer.widgets.actions import Action
from explorer.widgets.controls import Button, Controls, Part, Slider, column, holding, label, row
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.panels import Painted
from explorer.widgets.plot import Plot
from explorer.widgets.side import Side
from explorer.widgets.task import Task
from explorer.widgets.theme import theme
from explorer.widgets.transport import Transport
from explorer.widgets.typeset import Typeset
from explorer.widgets.worker import Worker, hold_new_jobs
from samplers import InputError

_KEPT_WHILE_SLIDING = 2**20
_NARROWEST_WITH_SIDE = 860


class Scene(Player):
    """A subclass lays out its widgets, and fills in `prepare` and the `show_` methods."""

    name: ClassVar[str]
    slow_fields: ClassVar[tuple[str, ...]]
    """The fields of the set-up that the model depends on."""

    def __init__(self, setup: Any) -> None:
        super().__init__()
        self.setup = setup
        self.model: Any = None
        self.error: Exception | None = None
        self.boxes: dict[str, FormulaBox] = {}
        self.worker = Worker(self)
        self.examples = Button("Examples ▾", tip="Choose an example (E)")
        self.judge: Judge = as_recorded
        """Which attempts count as accepted, where a scene judges them again."""
        self._good = setup
        self._side_flipped = False
        self._fresh = self._was_thorough = True
        self._settle = QTimer(self, singleShot=True, interval=250)
        self._settle.timeout.connect(self._request)
        self.transport.seed.entered.connect(lambda seed: self.change(seed=int(seed)))
        self._working = label("Working…", "toast")
        self._patience = QTimer(self, singleShot=True, interval=400)
        self._patience.timeout.connect(self._show_working)
        self._fill_examples()

    def prepare(self, setup: Any, thorough: bool) -> Any:
        """Build the model. This runs on the worker's thread, so it touches no widget."""
        raise NotImplementedError

    def show_model(self, fresh: bool) -> None:
        """A new model has come; `fresh` unless a slider made it, when the axes hold still."""
        raise NotImplementedError

    def show_setup(self, before: Any) -> None:
        """Fields changed that need no new model."""
        raise NotImplementedError

    def refit(self) -> None:
        raise NotImplementedError

    def own_actions(self) -> list[Action]:
        return []

    def lay_out(self, middle: list[Part], side: list[Part]) -> None:
        centre = column(*middle, self.transport)
        centre.setContentsMargins(14, 10, 14, 10)
        self.side, self._middle = Side(side), holding(centre, "stage")
        self.setLayout(row((self._middle, 1), self.side, spacing=0))
        self._working.setParent(self)
        self._working.hide()
        theme.changed.connect(self._show_side)
        self.plots = list(self.findChildren(Plot))

    def controls(self, *parts: Part, spacing: int = 8) -> QWidget:
        return Controls(*parts, spacing=spacing)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_side()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_side()

    def _show_side(self) -> None:
        cramped = theme.bare and self.window().width() < theme.px(_NARROWEST_WITH_SIDE)
        self.side.setVisible(cramped == self._side_flipped)

    def fold_side(self) -> None:
        self._side_flipped = not self._side_flipped
        self._show_side()

    def figure_parts(self) -> list[QWidget]:
        """What an exported figure holds: the middle of the scene, without its controls."""
        parts: list[QWidget] = []
        queue = [self._middle]
        for widget in queue:
            if isinstance(widget, Plot | Painted | Typeset | QLabel):
                parts.append(widget)
            elif not isinstance(widget, Controls | FormulaBox | Transport | Task | Slider):
                children = (c for c in widget.children() if isinstance(c, QWidget))
                queue += [child for child in children if child.isVisible()]
        top = min((p.mapTo(self, QPoint()).y() for p in parts if isinstance(p, Plot)), default=0)
        return [p for p in parts if p.mapTo(self, QPoint(0, p.height())).y() > top - theme.px(12)]

    def exported(self, trace: bool) -> Table:
        if self.run is None:
            raise InputError("There are no draws here to export.")
        return table_of_run(self.run, trace, self.judge)

    def open_data(self, path: Path) -> None:
        raise NotImplementedError

    def formula_box(self, field: str, symbol: str, role: str) -> FormulaBox:
        box = self.boxes[field] = FormulaBox(symbol, role, field.capitalize())
        box.entered.connect(lambda text: self.enter(field, text))
        box.slid.connect(lambda text: self.slide(**{field: text}))
        return box

    def enter(self, field: str, text: str) -> None:
        if text != getattr(self.setup, field):
            self.change(**{field: text})
        elif self.error is None and self.model and not self.worker.busy:
            self.show_readings()
        else:
            self._request()

    def show_readings(self) -> None:
        """Tell each formula box how its text was read."""

    @property
    def is_changing(self) -> bool:
        return self.worker.busy or self._settle.isActive()

    @property
    def good_setup(self) -> Any:
        """The set-up of the last good picture."""
        if self.error is None and not self.worker.busy:
            self._good = self.setup
        return self._good

    def place(self) -> Place:
        if self._arriving:
            return self._arriving
        position = (self.run.position if self.run else 0) if self.stop_at is None else self.stop_at
        playing = self.clock.playing if self.stop_at is None else self._then_play
        shown = [plot for plot in self.plots if plot.zoomable and plot.isVisibleTo(self)]
        axes = tuple(Axes(plot.accessibleName(), plot.frame.x, plot.frame.y) for plot in shown)
        return Place(self.name, self.good_setup, position, playing, self.clock.speed, axes)

    def visit(self, place: Place, glide: bool = False) -> None:
        """With `glide`, the run gathers speed on its way to the position, for the room to see."""
        if theme.calm and place.playing:
            place = replace(place, position=place.position or 3000, playing=False)
        self.load(place.setup)
        self._arriving, self._glide = place, 0.0 if glide and not theme.calm else math.inf

    def load(self, setup: Any) -> None:
        self.setup, self._fresh, self._arriving = setup, True, None
        self._request()

    def change(self, **fields: Any) -> None:
        before, self.setup = self.setup, replace(self.setup, **fields)
        if any(getattr(before, name) != getattr(self.setup, name) for name in self.slow_fields):
            self._fresh = True
            self._request()
        elif self.model is not None and before != self.setup and not self._arriving:
            self._show_seed()
            self.show_setup(before)
            self._good = self.good_setup
            self.touch()

    def slide(self, settle: bool = True, **fields: Any) -> None:
        """A change in the middle of a drag: a quick model now, and the thorough one on a pause."""
        self.setup = replace(self.setup, **fields)
        self._request(thorough=False)
        if settle:
            self._settle.start()

    def _request(self, thorough: bool = True) -> None:
        self._settle.stop()
        for field, box in self.boxes.items():
            box.show_text(getattr(self.setup, field))
        interrupt = thorough or self._was_thorough
        self._was_thorough = thorough
        self._patience.start()
        self.worker.submit(
            partial(self.prepare, self.setup, thorough), self._arrived, self._refused, interrupt
        )

    def _show_working(self) -> None:
        self._working.adjustSize()
        self._working.move(self._middle.geometry().center() - self._working.rect().center())
        self._working.setVisible(self.worker.busy)

    def _arrived(self, model: Any) -> None:
        self._working.hide()
        self.model, self.error = model, None
        fresh, self._fresh = self._fresh, False
        self._show_seed()
        place, self._arriving = self._arriving, None
        if fresh:
            self.stop_at = None
            hold_new_jobs()
        self.show_model(fresh)
        self.show_readings()
        self._good = self.good_setup
        if place:
            self.play_to(place)
        self.touch()

    def _refused(self, error: Exception) -> None:
        self._working.hide()
        self.error, self._arriving = error, None
        if isinstance(error, FieldError) and error.field in self.boxes:
            for field, box in self.boxes.items():
                if field == error.field:
                    box.show_error(error.error, error.remedy)
                elif read := already_read(getattr(self.setup, field)):
                    box.show_reading(read)
        elif isinstance(error, FieldError | InputError):
            self.failed.emit(str(error))
        else:
            self.failed.emit(
                f"This set-up could not be worked out ({type(error).__name__}: {error})."
            )

    def start_run(self, run: Run, keep_place: bool) -> Run:
        """Play this run, from where the last one was if `keep_place`."""
        if run.seed != self.setup.seed:
            run = Run(run.sampler, self.setup.seed)
        run.position = min(self.run.position, _KEPT_WHILE_SLIDING) if keep_place and self.run else 0
        self.run = run
        return run

    @property
    def busy(self) -> bool:
        workers = self.findChildren(Worker)
        return self._settle.isActive() or any(worker.busy for worker in workers)

    def playback_actions(self) -> list[Action]:
        reseed = Action("Next seed", "N", lambda: self.change(seed=self.setup.seed + 1))
        return [*super().playback_actions(), reseed]

    def scene_actions(self) -> list[Action]:
        return [
            Action("Choose an example", "E", self._choose_example),
            *self.own_actions(),
            Action("Fit the axes", "A", self.refit),
            Action("Zoom in", "Ctrl+Up", partial(self.zoom, 1 / 1.5)),
            Action("Zoom out", "Ctrl+Down", partial(self.zoom, 1.5)),
            Action("Pan left", "Ctrl+Left", partial(self.zoom, 1, -0.2)),
            Action("Pan right", "Ctrl+Right", partial(self.zoom, 1, 0.2)),
            Action("Fold the details away", "D", self.fold_side),
        ]

    def zoom(self, factor: float, shift: float = 0.0) -> None:
        for plot in [plot for plot in self.plots if plot.zoomable and plot.isVisible()][:1]:
            plot.zoom(factor, shift)

    def _choose_example(self) -> None:
        if menu := self.examples.menu():
            anchor = self.examples if self.examples.isVisible() else self
            menu.popup(anchor.mapToGlobal(QPoint(0, self.examples.height())))

    def _show_seed(self) -> None:
        self.transport.seed.display(str(self.setup.seed))

    def _fill_examples(self) -> None:
        menu = QMenu(self.examples)
        for heading, group in gallery(self.name).items():
            menu.addAction(heading).setEnabled(False)
            for title, fields in group.items():
                menu.addAction(f"  {title}", partial(self.open_example, fields))
        self.examples.setMenu(menu)

    def open_example(self, fields: dict[str, Any]) -> None:
        setup = decode(type(self.setup), {"seed": self.setup.seed} | fields, self.name)
        self.visit(Place(self.name, setup, playing=True, speed=self.clock.speed))

    def shut_down(self) -> None:
        self._settle.stop()
        for worker in self.findChildren(Worker):
            worker.close()
        for plot in self.plots:
            plot.shut_down()


def summary_rows(summary: Summary) -> list[tuple[str, ...]]:
    """Mean, standard deviation and fit, beside the exact values."""
    mean, variance = summary.exact
    drawn = math.sqrt(summary.moments.variance)
    spread = math.sqrt(variance) if 0 < variance < math.inf else drawn
    exact = [words.located(mean, spread), words.figure(math.sqrt(variance))]
    exact = ["none" if text == words.NOTHING else text for text in exact]
    return [
        ("mean", words.located(summary.moments.mean, spread), exact[0]),
        ("sd", words.figure(drawn), exact[1]),
        ("χ² fit to f", words.fit_in_brief(summary.fit.p_value())),
    ]
