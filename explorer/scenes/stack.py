"""All the scenes, one on show at a time, with one target and one undo across them."""

from __future__ import annotations

import importlib
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QFrame, QScrollArea

from explorer.model.bookmarks import Bookmark
from explorer.model.following import FOLLOWERS, Arrival, following
from explorer.model.history import Change, History
from explorer.model.setups import mode_of
from explorer.scenes.scene import Scene
from explorer.theme import theme
from explorer.widgets.controls import holding, row
from explorer.widgets.worker import Worker

AnyScene: TypeAlias = Scene[Any, object]
"""Found by its name when it is first opened, so its set-up's type is not known here."""


class SceneStack(QScrollArea):
    """It scrolls only if everything has been scaled up past what the window holds."""

    switched = Signal()
    """To another scene, or another page of it."""
    displacing = Signal()
    refocused = Signal()
    failed, said = Signal(str), Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.scenes: dict[str, AnyScene] = {}
        self._waiting: dict[str, Arrival] = {}
        """Where scenes that are not on show will be when they next are."""
        self._current = ""
        self._history, self._follower = History(), Worker(self)
        self._row = row()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidgetResizable(True)
        self.setWidget(holding(self._row))

    @property
    def scene(self) -> AnyScene:
        return self.scenes[self._current]

    def open(self, name: str) -> AnyScene:
        """As it was left, but for a target that has followed the user there."""
        self.remember()
        if name in self._waiting or name not in self.scenes:
            return self._enter(self._waiting.get(name) or Arrival(Bookmark.opening(name)))
        self._show(name)
        return self.scene

    def visit(self, place: Bookmark, glide: bool = False) -> AnyScene:
        """Exactly this place."""
        self._follower.cancel()
        self.remember()
        if place.scene in self.scenes:
            self._show(place.scene)
            self.displacing.emit()
        return self._enter(Arrival(place), glide)

    def _enter(self, arrival: Arrival, glide: bool = False) -> AnyScene:
        name = arrival.place.scene
        self._waiting.pop(name, None)
        if name not in self.scenes:
            module = importlib.import_module(f"explorer.scenes.{name}.scene")
            scene = getattr(module, f"{name.capitalize()}Scene")(arrival.place.setup)
            scene.failed.connect(self.failed)
            scene.said.connect(self.said)
            scene.displacing.connect(self.displacing)
            scene.refocused.connect(self.refocused)
            scene.turned.connect(self.switched)
            scene.retargeted.connect(partial(self._follow, name))
            scene.layout.hide()
            self._row.addWidget(scene.layout)
            self.scenes[name] = scene
        self._show(name)
        self.scene.visit(arrival, glide)
        return self.scene

    def _show(self, name: str) -> None:
        if name != self._current:
            if self._current:
                self.scene.layout.hide()
                self.scene.player.rest()
            self._current = name
            theme.dress(self.scene.layout)
            self.scene.layout.show()
            self.scene.fade_in()
            self.switched.emit()
        self.scene.layout.setFocus()
        self.scene.player.touch()

    def _follow(self, leader: str, text: str) -> None:
        """A text that cannot be read stays where it was typed."""
        if leader in FOLLOWERS:
            now = {name: Arrival(scene.bookmark()) for name, scene in self.scenes.items()}
            job = partial(following, text, leader, now | self._waiting)
            self._follower.submit(job, self._await, lambda error: None)

    def _await(self, arrivals: list[Arrival]) -> None:
        self._waiting |= {arrival.place.scene: arrival for arrival in arrivals}
        if self._current in self._waiting:
            self._enter(self._waiting[self._current])

    def bookmark_of(self, name: str) -> Bookmark | None:
        if name in self._waiting:
            return self._waiting[name].place
        return self.scenes[name].bookmark() if name in self.scenes else None

    def bookmarks(self) -> tuple[Bookmark, ...]:
        names = dict.fromkeys([self._current, *self.scenes, *self._waiting])
        return tuple(place for name in names if (place := self.bookmark_of(name)))

    def prepare(self, place: Bookmark) -> None:
        """Have a scene be at `place` when it is next seen."""
        self._await([Arrival(place)])

    def restore(self, places: tuple[Bookmark, ...]) -> None:
        self._follower.cancel()
        self.remember()
        every = (*map(Bookmark.opening, {*self.scenes, *self._waiting}), *places)
        self._waiting = {place.scene: Arrival(place) for place in every}
        self._enter(Arrival(places[0]))

    def remember(self) -> None:
        """Make the set-ups ones to come back to, unless they are in the middle of a change."""
        changing = self._follower.busy or any(scene.is_changing for scene in self.scenes.values())
        if not (changing or QApplication.mouseButtons().value):
            good = {name: scene.setup for name, scene in self.scenes.items() if not scene.error}
            waiting = {name: arrival.place.setup for name, arrival in self._waiting.items()}
            self._history.note(self._current, good | waiting)

    def undo(self) -> None:
        """A change that is under way, or was refused, is the first thing to go."""
        self.remember()
        self._follower.cancel()
        name, known = self._current, self._history.known(self._current)
        unsettled = known is not None and self.scene.setup != known
        self._return_to(Change(name, {name: known}) if unsettled else self._history.undo())

    def redo(self) -> None:
        self.remember()
        self._return_to(self._history.redo())

    def _return_to(self, change: Change | None) -> None:
        if change is None:
            return
        for name, setup in change.setups.items():
            now = self.bookmark_of(name) or Bookmark.opening(name)
            setup = setup or Bookmark.opening(name).setup
            position = min(now.position, 2**20) if mode_of(setup) == mode_of(now.setup) else 0
            self._waiting[name] = Arrival(replace(now, setup=setup, position=position, axes=()))
        if change.scene in change.setups:
            self._enter(self._waiting[change.scene])
        self._await([])

    def shut_down(self) -> None:
        for scene in self.scenes.values():
            scene.shut_down()
