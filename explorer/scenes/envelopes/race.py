"""Up to four proposals for one target."""

from __future__ import annotations

import re
from typing import Any

from PySide6.QtWidgets import QGridLayout

from explorer.model.envelopes import MOST_LANES
from explorer.model.inputs import FieldError
from explorer.scenes.base import Scene
from explorer.scenes.envelopes.lanes import LanesPage, fit_together
from explorer.scenes.envelopes.side import EnvelopesSide
from explorer.widgets.controls import Button, Toggle, column, row
from explorer.widgets.formula_box import FormulaBox
from samplers.distributions import SPELLINGS


class RacePage(LanesPage):
    def __init__(self, scene: Scene, cards: EnvelopesSide) -> None:
        super().__init__(scene, cards, [f"Proposal {n + 1} of the race" for n in range(MOST_LANES)])
        self.box = FormulaBox("g", "envelope", "Proposal")
        self.box.entered.connect(lambda text: scene.change(proposals=self._with(text)))
        self.box.slid.connect(lambda text: scene.slide(proposals=self._with(text)))
        self.beside.setLayout(column(self.box))
        self.chosen = Toggle("Choose for me", self.choose_best, "Fit proposals to the target (T)")
        self.more = Button("Add", self.add, "Add a proposal (S)")
        self.fewer = Button("Remove", self.remove, "Remove the chosen proposal (Delete)")
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(22)
        for number, lane in enumerate(self.lanes):
            self._grid.addWidget(lane, number // 2, number % 2)
        self.tools.setLayout(row(self.chosen, self.more, self.fewer, spacing=2))
        self.setLayout(column((self._grid, 1)))
        self.link(*(lane.stage for lane in self.lanes))

    def titles(self) -> list[str]:
        return [f"{n}   {text}" for n, text in enumerate(self.model.texts, 1)]

    def short_titles(self) -> list[str]:
        def family(text: str) -> str:
            call = re.match(r"\s*(\w+)\((?!.*\)\s*[-+*(\w])", text)
            spelling = call and SPELLINGS.spellings.get(call[1].lower())
            return spelling.family.name if spelling and not re.match(r"exp\(.*x", text) else ""

        names = [family(text) for text in self.model.texts]
        return [
            name.replace("_", " ") if name and names.count(name) == 1 else f"no. {number}"
            for number, name in enumerate(names, 1)
        ]

    def _with(self, text: str) -> tuple[str, ...]:
        texts, lane = self._texts()
        return (*texts[:lane], text, *texts[lane + 1 :])

    def _texts(self) -> tuple[list[str], int]:
        """The proposals, and the index of the one in the box."""
        setup = self.scene.setup
        texts = list(setup.proposals[:MOST_LANES]) or (self.model.texts if self.model else [""])
        return texts, min(setup.lane, len(texts) - 1)

    def show_error(self, error: FieldError) -> None:
        texts, lane = self._texts()
        self.box.show_text(texts[lane])
        self.box.show_error(error.error, error.remedy)

    def show_state(self, fresh: bool) -> None:
        super().show_state(fresh)
        count = len(self.model.lanes)
        if self.model.setup == self.scene.setup:
            self.box.show_text(self.model.texts[self.model.lane])
        self.box.show_reading(self.envelope.proposal)
        self.chosen.setChecked(not self.model.setup.proposals)
        self.more.setEnabled(count < MOST_LANES)
        self.fewer.setEnabled(count > 1)
        for number, lane in enumerate(self.lanes):
            lane.setVisible(number < count)
        for index in range(2):
            self._grid.setColumnStretch(index, int(count > index))
            self._grid.setRowStretch(index, int(count > 2 * index))

    def show_model(self, model: Any, fresh: bool) -> None:
        """A typed proposal gets new heights, but a sliding one does not."""
        typed = self.model and self.model.thorough and model.thorough
        refit = typed and self.model.texts != model.texts
        super().show_model(model, fresh or refit)

    def fit_heights(self) -> None:
        envelopes = [lane.envelope for lane in self.model.lanes]
        fit_together([lane.stage for lane in self.lanes], envelopes, self.model.span)

    def held(self) -> dict[str, Any]:
        return {"proposals": tuple(self._texts()[0])}

    def type_proposal(self) -> None:
        self.box.start_typing()

    def choose_best(self) -> None:
        self.scene.change(proposals=())

    def fix(self) -> None:
        if self.envelope._suggestion:
            self.scene.change(proposals=self._with(self.envelope._suggestion))

    def add(self) -> None:
        """A copy of the chosen one, to edit."""
        if len(texts := self.model.texts) < MOST_LANES:
            self.scene.change(proposals=(*texts, texts[self.model.lane]), lane=len(texts))

    def remove(self) -> None:
        if len(texts := self.model.texts) > 1:
            del texts[self.model.lane]
            self.scene.change(proposals=tuple(texts), lane=min(self.model.lane, len(texts) - 1))
