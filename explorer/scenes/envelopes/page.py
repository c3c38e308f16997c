"""What the modes of the envelopes scene share."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.model.envelopes import Model
from explorer.model.tallies import Range
from explorer.scenes.base import Scene
from explorer.scenes.envelopes.side import EnvelopesSide
from explorer.widgets.plot import Plot

BINS = 50


class Page(QWidget):
    """One mode's pictures. It draws a model, and asks its scene for changes to the set-up."""

    def __init__(self, scene: Scene, cards: EnvelopesSide) -> None:
        super().__init__()
        self.scene, self.cards = scene, cards
        self.model: Any = None
        self.beside = QWidget()
        """What stands beside the target's box."""
        self.beside.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.tools = QWidget()
        """Its buttons, in the top row."""
        self._linked: Sequence[Plot] = ()
        self._moving = False

    def set_shown(self, shown: bool) -> None:
        for widget in (self, self.beside, self.tools):
            widget.setVisible(shown)

    def link(self, *plots: Plot) -> None:
        """These share their x axis, and count their points again when it or their size changes."""
        self._linked = plots
        for plot in plots:
            plot.moved.connect(partial(self._follow, plot))

    def _follow(self, plot: Plot) -> None:
        if self.model and self.model is self.scene.model and not self._moving:
            self.look_at(plot.frame.x, keep=True)

    def look_at(self, span: Range, keep: bool = False) -> None:
        """Unless `keep`, the heights are fitted too."""
        self._moving = True
        for plot in self._linked:
            plot.look_at(span)
        if not keep:
            self.fit_heights()
        self.count(keep)
        if not keep:
            self.fit_histogram()
        self._moving = False
        self.scene.touch()

    def show_model(self, model: Model, fresh: bool) -> None:
        self.model = model
        self.show_state(fresh)
        if fresh:
            self.refit()
        else:
            self.count(keep=False)

    def refit(self) -> None:
        self.look_at(self.model.span)

    def show_state(self, fresh: bool) -> None:
        """Bring the controls and the cards into line with the model."""
        raise NotImplementedError

    def fit_heights(self) -> None:
        raise NotImplementedError

    def fit_histogram(self) -> None:
        """This comes after `count`, which makes its bins."""

    def count(self, keep: bool) -> None:
        """Set the plots to follow the run. With `keep`, old points stand in meanwhile."""
        raise NotImplementedError

    def show_frame(self) -> None:
        for plot in self._linked:
            plot.next_frame()

    def show_figures(self) -> None:
        raise NotImplementedError

    def leave(self) -> None:
        """Stop any work that only this page needs."""

    def held(self) -> dict[str, Any]:
        """The fields that were chosen for the target, written out."""
        return {}

    # What the keys do. A mode that has no use for one leaves it alone.

    def type_proposal(self) -> None: ...

    def next_part(self) -> None: ...

    def choose_best(self) -> None: ...

    def nudge(self, direction: int) -> None: ...

    def shift(self, direction: int) -> None: ...

    def add(self) -> None: ...

    def remove(self) -> None: ...

    def toggle_squeeze(self) -> None: ...

    def fix(self) -> None:
        self.choose_best()
