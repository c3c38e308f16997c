"""A scene: a set-up, the page for its mode, and the worker that turns the one into a model."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import ClassVar, Generic

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from explorer.model.bookmarks import Axes, Bookmark
from explorer.model.clock import USUAL
from explorer.model.focus import Focus
from explorer.model.following import Arrival, adjusted
from explorer.model.formatting import shortened
from explorer.model.inputs import Adjustment, FieldError
from explorer.model.setups import S, changed, differences, mode_of, retyped
from explorer.scenes.examples import Examples
from explorer.scenes.explaining import Explaining
from explorer.scenes.layout import SceneLayout
from explorer.scenes.page import M, Page
from explorer.scenes.player import Player
from explorer.theme import theme
from explorer.widgets.controls import Choice
from explorer.widgets.worker import Worker, hand, hold_new_jobs
from samplers import InputError
from samplers.numbers import Array


class Scene(QObject, Generic[S, M]):
    """A subclass gives only its `name` and its `pages`, by mode: "" if it has no modes."""

    name: ClassVar[str]
    pages: Mapping[str, type[Page[S, M]]]
    failed, said = Signal(str), Signal(str)
    turned = Signal()
    refocused = Signal()
    displacing = Signal()
    """An example or a lesson's step is about to take the place of its set-up."""
    retargeted = Signal(str)
    """With a target that the user typed or chose here."""

    def __init__(self, setup: S) -> None:
        super().__init__()
        self.setup = self.good_setup = setup
        """As asked for, and as in the last good picture."""
        self.error: Exception | None = None
        self.focus = Focus()
        self.player, self.worker = Player(self), Worker(self)
        self.explaining: Explaining[S] = Explaining(self)
        self.explaining.setParent(self)
        self.answer: Callable[[Array], Array] | None = None
        self.examples = Examples(self.name, self.open_example)
        self.modes = Choice(
            {mode: page.title for mode, page in self.pages.items()}, "Change the mode"
        )
        self.layout = SceneLayout(
            [self.modes] * (len(self.pages) > 1), self.examples, self.player.transport
        )
        self.setParent(self.layout)
        self._made: dict[str, Page[S, M]] = {}
        self._arriving: tuple[Bookmark, int | None] | None = None
        """Where to go once its model is ready, and from where to glide. Nothing plays till then."""
        self._fit = self._was_thorough = self._was_discrete = True
        self._leads = self._adjusts = False
        self._adjustment: Adjustment | None = None
        self._last_target = ""
        """Its own, while it has one that came from another scene."""
        self._settle = QTimer(self, singleShot=True)
        self._settle.timeout.connect(self._request)
        self._patience = QTimer(self, singleShot=True, interval=400)
        self._patience.timeout.connect(self._ask_for_patience)
        self.modes.chosen.connect(self.set_mode)
        self.player.transport.seed.entered.connect(lambda seed: self.change(seed=int(seed)))
        self.player.transport.fit.clicked.connect(self.refit)
        self.player.moved.connect(lambda: self._try(self.page.show_frame))
        self.player.counted.connect(lambda: self._try(self.page.show_figures))
        self.player.failed.connect(self.failed)
        self.explaining.failed.connect(self.failed)
        self.explaining.said.connect(self.said)
        self.explaining.declined.connect(self.refocused)  # which lets its button up again
        self.page: Page[S, M] = self._page_for(setup)
        self.layout.reshaped.connect(self.apply_focus)
        self._turn_to(self.page)

    @property
    def is_changing(self) -> bool:
        return self.worker.busy or self._settle.isActive()

    @property
    def busy(self) -> bool:
        return self._settle.isActive() or Worker.any_busy_in(self.layout)

    def current_setup(self) -> S:
        """For whatever is copied, pinned or exported, which must never be of a stale picture."""
        if self.error:
            raise InputError("This is only the last good picture. Mend the set-up first, or undo.")
        return self.setup

    def bookmark(self) -> Bookmark:
        if self._arriving:
            return self._arriving[0]
        zoomable = [p for p in self.page.plots if p.zoomable and p.isVisibleTo(self.page)]
        axes = tuple(Axes(plot.accessibleName(), *plot.ranges) for plot in zoomable)
        return Bookmark(
            self.name,
            self.good_setup,
            *self.player.heading_for,
            self.player.clock.speed,
            axes,
            self.focus,
        )

    def visit(self, arrival: Arrival, glide: bool = False) -> None:
        place = arrival.place
        if theme.reduced_motion and place.playing:
            place = replace(place, position=place.position or 3000, playing=False)
        self.setup, self._fit = changed(self.setup, vars(place.setup)), True
        self._leads, self._adjusts, self._adjustment = False, False, arrival.adjustment
        self._last_target = getattr(arrival.before, "target", "")
        if arrival.before:
            self.good_setup = changed(self.setup, vars(arrival.before))
        run = self.player.run if self._page_for(self.setup) is self.page else None
        self._request()
        self._arriving = place, (run.position if run else 0) if glide else None

    def open_example(self, fields: Mapping[str, object]) -> None:
        self.displacing.emit()
        setup = type(self.setup)(**{"seed": self.setup.seed, **fields})
        focus = Focus(self.focus.details, self.focus.opened, working=self.focus.working)
        speed = self._speed_for(mode_of(setup))
        self.visit(Arrival(Bookmark(self.name, setup, playing=True, speed=speed, focus=focus)))
        self._leads = "target" in fields

    def set_mode(self, mode: str) -> None:
        self.player.set_speed(self._speed_for(mode))
        self.change(mode=mode)

    def _speed_for(self, mode: str) -> float:
        old, new, speed = self.page.speed, self.pages[mode].speed, self.player.clock.speed
        return speed if old == new else new or (USUAL if speed == old else speed)

    def enter(self, field: str, text: str) -> None:
        """New text, typed or picked. Entering the same text again only shows how it was read."""
        if text == getattr(self.setup, field) and not (self.error or self.is_changing):
            self.page.show_readings()
            return
        is_new = field == "target" and text not in (vars(self.setup)[field], self._last_target)
        self._adjusts, self._leads = (
            is_new or (self._adjusts and field == "target"),
            self._leads or is_new,
        )
        if self._adjustment and self._adjustment.field == field:
            self._adjustment = None
        self.setup, self._fit = retyped(self.setup, field, text), True
        self._request()

    def change(self, **fields: object) -> None:
        self._edit(fields, thorough=True)

    def slide(self, **fields: object) -> None:
        """A change in the middle of a drag: a quick model now, and the thorough one on a pause."""
        hand.moves()
        self._edit(fields, thorough=False)

    def _edit(self, fields: Mapping[str, object], thorough: bool) -> None:
        before, self.setup = self.setup, changed(self.setup, fields)
        slow = differences(before, self.setup) - {*self.page.quick}
        self._leads |= "target" in slow
        if slow or (self.error and before == self.setup):
            self._fit |= thorough and bool(slow - {"seed", *self.page.steady})
            self._request(thorough)
            return
        self.page.bind.show(self.setup)
        if self.page.made_from and not (self.error or self._arriving):
            self.good_setup = self.good_setup if self.worker.busy else self.setup
            if thorough:
                self._begin_motion()
            self._try(partial(self.page.draw, fit=False))
            self.explaining.follow()
            self.player.touch()

    def refit(self) -> None:
        if self.page.made_from and not self.error:
            self._begin_motion()
            self._try(partial(self.page.draw, fit=True))

    def focus_on(self, focus: Focus) -> None:
        self._begin_motion()
        self.focus = focus
        self.apply_focus()
        self.refocused.emit()

    def apply_focus(self) -> None:
        focus = self.explaining.applied(self.focus)
        self.page.focusing.apply(
            focus, self.layout.is_cramped, self.layout.is_tall, self.layout.is_short
        )
        self.player.touch()

    def _begin_motion(self) -> None:
        """A change moves, unless a hand is moving it already."""
        if not QApplication.mouseButtons().value:
            for plot in self.page.plots:
                plot.begin_motion()

    def fade_in(self) -> None:
        for plot in self.page.plots:
            plot.fade_in()

    def _page_for(self, setup: S) -> Page[S, M]:
        """Each is made when first needed."""
        if (mode := mode_of(setup)) not in self._made:
            page = self._made[mode] = self.pages[mode](self)
            for plot in page.plots:
                plot.failed.connect(partial(self._disown, page))
        return self._made[mode]

    def _turn_to(self, page: Page[S, M]) -> None:
        self.page.leave()
        self.page, self.player.count_in_words = page, page.count_in_words
        self.player.play(None, keep_place=False)
        self.player.clock.step_seconds = page.step_seconds
        self.player.transport.setVisible(page.plays)
        self.layout.turn_to(page.tools, page, page.side)
        self.layout.setFocus()  # or Qt would hand the keys to some button
        self.fade_in()
        self.turned.emit()

    def _request(self, thorough: bool = True) -> None:
        page, setup, last = self._page_for(self.setup), self.setup, self._adjustment
        adjusts, self._arriving = self._adjusts, None

        def job() -> Callable[[], None]:
            suited, adjustment = adjusted(self.name, setup, last) if adjusts else (setup, last)
            take_up = page.prepared(suited, thorough)
            edits = {name: getattr(suited, name) for name in differences(setup, suited)}
            return partial(self._arrived, page, take_up, edits, adjustment)

        page.bind.show(setup)
        self.modes.show_choice(mode_of(setup))
        self.player.transport.seed.display(str(setup.seed))
        self._was_discrete = thorough and self._was_thorough
        self._settle.stop() if thorough else self._settle.start(round(1e3 * hand.pause))
        interrupt, self._was_thorough = thorough or self._was_thorough, thorough
        self._patience.start()
        self.worker.submit(job, self._try, partial(self._refused, page), interrupt)

    def _try(self, show: Callable[[], None]) -> None:
        try:
            show()
        except (InputError, FieldError) as error:
            self._disown(self.page, error)

    def _disown(self, page: Page[S, M], error: Exception) -> None:
        """A model may find its fault only when it is asked for a mean, a height or a quantile."""
        if page is self.page and not self.error:
            page.made_from = None  # so what is on show is not called the last good picture
            self.refuse(error)

    def _ask_for_patience(self) -> None:
        if self.worker.busy:
            self.layout.say("Working…")

    def _arrived(
        self,
        page: Page[S, M],
        take_up: Callable[[], None],
        edits: Mapping[str, object],
        adjustment: Adjustment | None,
    ) -> None:
        take_up()
        self.setup, self._adjustment, self._adjusts = changed(self.setup, edits), adjustment, False
        self.good_setup = page.made_from or self.setup if self.worker.busy else self.setup
        fit, self._fit = self._fit or page is not self.page, False
        arriving = self._show(page, None)
        if fit:
            hold_new_jobs()
        page.bind.show(self.setup)
        if page.is_thorough and (fit or self._was_discrete):
            self._begin_motion()
        page.draw(fit)
        self.explaining.follow()
        page.show_readings()
        if adjustment and (box := page.bind.boxes.get(adjustment.field)):
            box.show_remark(adjustment.words, adjustment.old * (adjustment.old != adjustment.new))
        if self._last_target and (objection := page.objection()):
            objection.error.suggestions = (self._last_target,)
            page.show_fault(objection)
        else:
            self._last_target = ""
        if arriving:
            self._go_to(*arriving)
        self.player.touch()

    def _go_to(self, place: Bookmark, start: int | None) -> None:
        self.focus = place.focus
        self.apply_focus()
        self.refocused.emit()
        self.player.set_speed(place.speed)
        self.player.play_to(place.position, place.playing, start)
        plots = {plot.accessibleName(): plot for plot in self.page.plots}
        for axes in reversed(place.axes):  # of plots that share x, the first has the last word
            if axes.plot in plots:
                plots[axes.plot].restore(axes.x, axes.y)

    def _show(
        self, page: Page[S, M], error: Exception | None
    ) -> tuple[Bookmark, int | None] | None:
        """What a new model and a refusal have in common. Returns where it was heading."""
        arriving, self._arriving = self._arriving, None
        was_stale, self.error = self.error or page is not self.page, error
        if page is not self.page:
            self._turn_to(page)
        if was_stale or error:
            page.set_stale(error is not None)
        self.layout.say("")
        if self._leads and not self.is_changing:
            self._leads = False
            self.retargeted.emit(vars(self.setup)["target"])
        return arriving

    def refuse(self, error: Exception) -> None:
        """A fault that the page found by itself. Changing a field to what it is tries again."""
        self._refused(self.page, error)

    def _refused(self, page: Page[S, M], error: Exception) -> None:
        if arriving := self._show(page, error):
            self.player.clock.playing = arriving[0].playing
        self.explaining.follow()
        cause = f"This set-up could not be worked out ({type(error).__name__}: {error})."
        cause = str(error) if isinstance(error, FieldError | InputError) else cause
        if isinstance(error, FieldError):
            if error.field == "target" and self._last_target:
                error.error.suggestions = (self._last_target,)
            page.show_readings(but=error.field)
            cause = "" if page.show_fault(error) else cause
        words = "\n".join(filter(None, [self._last_good(), shortened(cause, 400)]))
        self.layout.say(words or "There is no picture of this. The message above says why.")

    def _last_good(self) -> str:
        if (setup := self.page.made_from) is None:
            return ""
        typed = (getattr(setup, field).split() for field in self.page.bind.boxes)
        texts = [shortened(" ".join(words), 40) for words in typed]
        return "The last good picture" + (f": {' with '.join(texts)}" if texts else "")

    def tick(self, seconds: float) -> None:
        self.page.advance(seconds)
        self.explaining.tick(seconds)
        if self.page.made_from and not (self._arriving or self.error):
            self.player.tick(seconds)

    def shut_down(self) -> None:
        self._settle.stop()
        for worker in self.layout.findChildren(Worker):
            worker.close()
