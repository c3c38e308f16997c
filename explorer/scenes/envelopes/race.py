"""Up to four proposals for one target."""

from __future__ import annotations

from PySide6.QtWidgets import QGridLayout

from explorer.model import envelopes
from explorer.model.envelopes import MOST_LANES
from explorer.model.inputs import FieldError
from explorer.pictures.envelopes.lanes import common_scale, lane
from explorer.scenes.envelopes.lanes import LanesPage, Legend
from explorer.scenes.page import Parts
from explorer.widgets.controls import Toggle, row
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.plot import share_x
from samplers.distributions import reading_of
from samplers.envelopes import verdict_of
from samplers.teaching import family_written


class RacePage(LanesPage):
    title = "Race"
    prepare = staticmethod(envelopes.race)

    def build(self) -> Parts:
        bind, ready = self.bind, self.with_model
        target = bind.target(lambda: {"proposals": tuple(self._texts())} if self.made_from else {})
        self.box = FormulaBox("g", "envelope", "Proposal")
        self.box.entered.connect(self._enter)
        self.box.turned.connect(self._enter)
        bind.action("Type the proposal", "G", self.box.start_typing)
        tip = bind.action("Fit proposals to the target", "T", self._choose_for_me)
        self.automatic = Toggle("Choose for me", self._choose_for_me, tip)
        self.more = bind.button("Add", "Add a proposal", "S", ready(self._add))
        self.fewer = bind.button("Remove", "Remove the proposal", "Del Backspace", self._remove)
        fix = bind.button("Fix it", "Use a proposal that works", "X", ready(self._fix), "primary")
        cards = self.build_lanes([f"Proposal {n + 1} of the race" for n in range(MOST_LANES)], fix)
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(22)
        for number, each in enumerate(self.lanes):
            self._grid.addWidget(each, number // 2, number % 2)
        share_x(*(each.stage for each in self.lanes))
        self._fitted_to: list[str] = []
        """The proposals at the last thorough picture; none in a drag."""
        tools = row(self.automatic, self.more, self.fewer, spacing=2)
        return Parts(
            [None, tools],
            [row((target, 1), (self.box, 1), spacing=22), Legend(), (self._grid, 1)],
            cards,
        )

    def names(self) -> list[tuple[str, str]]:
        families = [family_written(each.envelope.proposal) for each in self.model.lanes]
        return [
            (
                f"{n}   {text}",
                name.replace("_", " ") if name and families.count(name) == 1 else f"no. {n}",
            )
            for n, (text, name) in enumerate(zip(self.model.texts, families, strict=True), 1)
        ]

    def draw(self, fit: bool) -> None:
        super().draw(fit)
        model, count = self.model, len(self.model.lanes)
        # A typed proposal gets new heights, but a sliding one does not.
        fit |= self.is_thorough and self._fitted_to not in ([], model.texts)
        self._fitted_to = model.texts * self.is_thorough
        if fit:
            self._scale = common_scale([each.envelope for each in model.lanes], model.span)
        for shown, run, sampler in zip(self.lanes, model.run.lanes, model.lanes, strict=False):
            picture = lane(run, sampler.envelope, model.span, self._scale, named=False)
            shown.stage.display(picture, fit or shown.isHidden())
        for number, shown in enumerate(self.lanes):
            shown.setVisible(number < count)
        for index in range(2):
            self._grid.setColumnStretch(index, int(count > index))
            self._grid.setRowStretch(index, int(count > 2 * index))
        self.box.show_text(self._texts()[self._in_box()])
        self.box.show_reading(reading_of(model.lanes[self.chosen].envelope.proposal))
        self.automatic.setChecked(not self.setup.proposals)
        self.more.setEnabled(count < MOST_LANES)
        self.fewer.setEnabled(count > 1)

    def show_fault(self, fault: FieldError) -> bool:
        if fault.field != "proposal":
            return super().show_fault(fault)
        self.box.show_text(self._texts()[self._in_box()])
        self.box.show_error(fault.error)
        return True

    def _texts(self) -> list[str]:
        """As last asked for."""
        return [*self.setup.proposals[:MOST_LANES]] or (
            self.model.texts if self.made_from else [""]
        )

    def _in_box(self) -> int:
        return min(self.setup.lane, len(self._texts()) - 1)

    def _enter(self, text: str, sliding: bool = False) -> None:
        texts = self._texts()
        texts[self._in_box()] = text
        (self.scene.slide if sliding else self.scene.change)(proposals=tuple(texts))

    def _choose_for_me(self) -> None:
        self.scene.change(proposals=())

    def _fix(self) -> None:
        if suggestion := verdict_of(self.model.lanes[self.chosen].envelope).suggestion:
            self._enter(suggestion)

    def _add(self) -> None:
        """A copy of the chosen one, to edit."""
        if len(texts := self._texts()) < MOST_LANES:
            self.scene.change(proposals=(*texts, texts[self._in_box()]), lane=len(texts))

    def _remove(self) -> None:
        if len(texts := self._texts()) > 1:
            del texts[self._in_box()]
            self.scene.change(proposals=tuple(texts), lane=min(self.setup.lane, len(texts) - 1))
