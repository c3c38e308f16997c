"""The button that opens a scene's gallery of examples."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu

from explorer.model.assets import gallery
from explorer.model.catalogue import setup_type
from explorer.model.fields import decode
from explorer.widgets.controls import Button
from explorer.widgets.lectern import pop_up


class Examples(Button):
    def __init__(self, scene: str, chosen: Callable[[Mapping[str, object]], None]) -> None:
        super().__init__("Examples ▾", tip="Choose an example")
        self._scene, self._chosen = scene, chosen
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill)
        self.setMenu(self._menu)

    def _fill(self) -> None:
        self._menu.clear()
        for heading, group in gallery(self._scene).items():
            self._menu.addAction(heading).setEnabled(False)
            for title, fields in group.items():
                self._menu.addAction(f"  {title}", partial(self.choose, fields))

    def choose(self, fields: Mapping[str, object]) -> None:
        """The fields as JSON holds them."""
        setup = decode(setup_type(self._scene), fields, self._scene)
        self._chosen({name: getattr(setup, name) for name in fields})

    def pop_up(self) -> None:
        pop_up(self._menu, self, QPoint(0, self.height()))
