"""Bringing a page into focus: what is on show, what is hidden, and its key figures."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from explorer.model.focus import ALL_FIGURES, EXACT_VALUES, VERDICT, Focus
from explorer.widgets.cards import Card, VerdictCard
from explorer.widgets.controls import NumberBox
from explorer.widgets.key_figures import KeyFigures
from explorer.widgets.panels import Figures
from explorer.widgets.plot import Plot
from explorer.widgets.side import Side


class Focusing:
    """`details` and `optional` are parts of the body by name: off at first, and on at first.

    `names` are those of the key figures.
    """

    def __init__(
        self,
        body: QWidget,
        side: Side,
        details: Mapping[str, QWidget],
        optional: Mapping[str, QWidget],
        names: Sequence[str],
    ) -> None:
        self._body, self._side, self._details, self._optional = body, side, details, optional
        self.plots = [*body.findChildren(Plot), *side.findChildren(Plot)]
        self.cards = list(side.findChildren(Card))
        self._figures = list(side.findChildren(Figures))
        self._verdict = side.findChild(VerdictCard)
        self.focus, self._names = Focus(), names
        self._is_wanted = bool(names or self._verdict)
        self.key_figures = KeyFigures()
        if self._verdict and self._verdict.fix:
            self.key_figures.fix.clicked.connect(self._verdict.fix.click)

    def apply(self, focus: Focus, cramped: bool) -> None:
        """If `cramped`, the key figures stand in for the cards, but for those opened by name."""
        self.focus, beside = focus, replace(focus, details=focus.details and not cramped)
        for name, part in self._details.items():
            part.setVisible(focus.shows_detail(name))
        for name, part in self._optional.items():
            part.setVisible(name not in focus.hidden)
        self._side.show_only({card for card in self.cards if beside.shows_detail(card.name)})
        self._side.setVisible(bool(self._side.wanted))
        self.key_figures.setVisible(self._is_wanted and not beside.details)
        parts: list[Plot | Figures | VerdictCard | None] = [
            *self.plots,
            *self._figures,
            self._verdict,
        ]
        for each in filter(None, parts):
            each.focus_on(focus)
        for box in self._body.findChildren(NumberBox):
            box.veil(box.accessibleName() in focus.hidden)

    def show_key_figures(self) -> None:
        """Each is a row of the first card that has it, or the value beside its verdict."""
        card, rows = (
            self._verdict,
            {row[0]: row for each in self._figures[::-1] for row in each.shown_rows()},
        )
        if card and card.aside:
            rows[card.aside[0]] = card.aside
        self.key_figures.fix.setVisible(bool(card and card.is_fixable))
        badge, warning = (card.shown_badge, card.warning) if card else (None, "")
        figures = [rows[name] for name in self._names if name in rows]
        self.key_figures.display(badge, figures, warning, self.focus.spotlit)

    def fill_menu(self, menu: QMenu, use: Callable[[Focus], object], spotlight: bool) -> None:
        """A tick for each thing that is shown; or, for the other menu, that is spotlit."""
        focus, details = self.focus, [*self._details, *(card.name for card in self.cards)]
        elements = [element.name for plot in self.plots for element in plot.picture.elements]
        figures = [row[0] for each in self._figures for row in each.rows if row[0]]
        figures += [self._verdict.aside[0]] if self._verdict and self._verdict.aside else []
        groups = {"In the picture": elements, "Figures": figures}
        if not spotlight:
            groups["Figures"] = [
                ALL_FIGURES,
                EXACT_VALUES,
                *[VERDICT] * bool(self._verdict),
                *figures,
            ]
            groups["Plots and cards"] = [*self._optional, *details]
        menu.clear()
        for heading, names in groups.items():
            menu.addAction(heading).setEnabled(False)
            for name in dict.fromkeys(filter(None, names)):
                is_detail = heading == "Plots and cards" and name in details
                shown = focus.shows_detail(name) if is_detail else name not in focus.hidden
                is_on = name in focus.spotlit if spotlight else shown
                flipped = (
                    focus.with_spotlit(name, not is_on)
                    if spotlight
                    else focus.with_shown(name, not is_on, is_detail)
                )
                item = menu.addAction(name.replace("&", "&&"), partial(use, flipped))
                item.setCheckable(True)
                item.setChecked(is_on)
