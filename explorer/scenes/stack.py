"""All the scenes, one on show at a time, with undo across them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QFrame, QScrollArea

from explorer.model.catalogue import setup_type
from explorer.model.history import History
from explorer.model.places import Place
from explorer.scenes import catalogue
from explorer.scenes.base import Scene
from explorer.widgets.controls import holding, row
from explorer.widgets.theme import theme


class SceneStack(QScrollArea):
    """It scrolls only if everything has been scaled up past what the window holds."""

    switched = Signal()
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.scenes: dict[str, Scene] = {}
        self._waiting: dict[str, Place] = {}
        """Where scenes that are not on show will be when they next are."""
        self._current = ""
        self._history = History()
        self._row = row()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidgetResizable(True)
        self.setWidget(holding(self._row))

    @property
    def scene(self) -> Scene:
        return self.scenes[self._current]

    def open(self, name: str) -> Scene:
        if name in self._waiting:
            return self.visit(self._waiting[name])
        if name not in self.scenes:
            return self.visit(Place(name, setup_type(name)(), playing=True))
        self.remember()
        self._show(name)
        return self.scene

    def visit(self, place: Place, glide: bool = False) -> Scene:
        self.remember()
        return self._enter(place, glide)

    def _enter(self, place: Place, glide: bool = False) -> Scene:
        name = place.scene
        self._waiting.pop(name, None)
        if name not in self.scenes:
            scene = self.scenes[name] = catalogue.create(name)
            scene.failed.connect(self.failed)
            scene.hide()
            self._row.addWidget(scene)
        self._show(name)
        self.scene.visit(place, glide)
        return self.scene

    def _show(self, name: str) -> None:
        if name != self._current:
            if self._current:
                self.scene.hide()
            self._current = name
            theme.dress(self.scene)
            self.scene.show()
            self.switched.emit()
        self.scene.setFocus()
        self.scene.touch()

    def place_of(self, name: str) -> Place | None:
        return self._waiting.get(name) or (
            self.scenes[name].place() if name in self.scenes else None
        )

    def places(self) -> tuple[Place, ...]:
        names = dict.fromkeys([self._current, *self.scenes, *self._waiting])
        return tuple(place for name in names if (place := self.place_of(name)))

    def prepare(self, place: Place) -> None:
        """Have a scene that is not on show be at `place` when it is next opened."""
        self._waiting[place.scene] = place

    def restore(self, places: tuple[Place, ...]) -> None:
        fresh = {name: Place(name, setup_type(name)(), playing=True) for name in self.scenes}
        self._waiting = fresh | {place.scene: place for place in places}
        self.visit(places[0])

    def remember(self) -> None:
        """Make the set-up one to come back to, unless it is in the middle of a change."""
        scene = self.scenes.get(self._current)
        if scene and not (scene.is_changing or QApplication.mouseButtons().value):
            self._history.note(scene.name, scene.good_setup)

    def undo(self) -> None:
        scene = self.scene
        self.remember()
        known = self._history.known(scene.name)
        unsettled = known is not None and scene.setup != known
        self._return_to((scene.name, known) if unsettled else self._history.undo())

    def redo(self) -> None:
        self.remember()
        self._return_to(self._history.redo())

    def _return_to(self, entry: tuple[str, Any] | None) -> None:
        if entry and (place := self.place_of(entry[0])):
            position = min(place.position, 2**20)
            self._enter(replace(place, setup=entry[1], position=position, axes=()))

    def shut_down(self) -> None:
        for scene in self.scenes.values():
            scene.shut_down()
