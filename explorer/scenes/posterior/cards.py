"""The posterior's own cards: advice on the prior, and the data as dots to add, drag and remove."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.model.posterior import PosteriorModel, is_possible
from explorer.pictures.frame import Point
from explorer.pictures.posterior.observations import Dots
from explorer.theme import theme
from explorer.widgets.cards import Card
from explorer.widgets.controls import Button, Controls, label, restyle
from explorer.widgets.plot import Drag, Plot
from samplers.bayes import Likelihood
from samplers.methods import HOPELESS
from samplers.numbers import Array


class AdviceCard(Card):
    def __init__(self, switch: Button) -> None:
        self.words, self.switch, self._row = label(wrap=True), switch, Controls(switch, None)
        super().__init__(self.words, self._row, name="the advice")
        self.must_read = self.words
        self.hide()

    def display(self, model: PosteriorModel) -> None:
        belief, rejects = model.belief, model.rejection is not None
        self.words.setText(
            belief.advice
            if rejects or belief.is_improper
            else f"These draws are auto's. {belief.advice}".strip()
        )
        self.switch.setText("Draw with auto" if rejects else "Draw from the prior")
        restyle(self.switch, "role", "primary" if rejects else "")
        self._row.setVisible(
            belief.verdict.holds and (belief.envelope.acceptance < HOPELESS or not rejects)
        )
        self.remedy = None if self._row.isHidden() else self.switch
        self.setVisible(bool(self.words.text()))


class DotsCard(Card):
    def __init__(self, edited: Callable[[Array], object]) -> None:
        self.plot, self._edited = Plot("The data", least_height=70), edited
        super().__init__((self.plot, 1), title="Data", name="the data")
        self.dots = Dots(np.empty(0), False, lambda value: False)
        self.plot.grip = self._grip
        self.plot.clicked.connect(self._add_or_remove)
        theme.changed.connect(self._resize)
        self._resize()

    def _resize(self) -> None:
        self.setMaximumHeight(theme.px(230))

    def display(self, likelihood: Likelihood, fit: bool, locked: bool) -> None:
        """A value that has other columns beside it is `locked`."""
        if fit or likelihood.values is not self.dots.values:
            self.dots = Dots(
                likelihood.values,
                likelihood.model.discrete,
                partial(is_possible, likelihood),
                locked,
            )
            self.plot.display(self.dots.picture(), fit)
        how = (
            "click to add or remove"
            if self.dots.editable and not locked
            else f"{len(self.dots.values):,} values"
        )
        self.title.setText(f"Data: {how}")

    def _grip(self, pixel: Point) -> Drag | None:
        index = self.dots.under(pixel, self.plot.frame, theme.scale)
        return None if index is None or self.dots.locked else partial(self._move, index)

    def _move(self, index: int, x: float, y: float) -> None:
        values, value = self.dots.values, self.dots.value_at(x, self.plot.frame)
        if value is not None and value != values[index]:
            self._edit(np.where(np.arange(len(values)) == index, value, values))

    def _add_or_remove(self, x: float, y: float) -> None:
        frame = self.plot.frame
        if self.dots.locked:
            return
        if (index := self.dots.under(frame.pixel(x, y), frame, theme.scale)) is not None:
            self._edit(np.delete(self.dots.values, index))
        elif (value := self.dots.value_at(x, frame)) is not None:
            self._edit(np.append(self.dots.values, value))

    def _edit(self, values: Array) -> None:
        self.dots = replace(self.dots, values=values)
        self.plot.display(self.dots.picture())
        self._edited(values)
