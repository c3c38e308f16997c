"""Bringing a page into focus: what is on show, what is hidden, and its key figures."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QBoxLayout, QMenu, QWidget

from explorer.model.focus import ALL_FIGURES, EXACT_VALUES, HEIGHTS, KEY_FIGURES, VERDICT, Focus
from explorer.widgets.cards import Card, FiguresCard, VerdictCard
from explorer.widgets.controls import Button, NumberBox
from explorer.widgets.hiding import Hideable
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
        self._hideables = [
            each
            for each in (*body.findChildren(QWidget), *side.findChildren(QWidget))
            if isinstance(each, Hideable)
        ]
        self.focus, self._names = Focus(), names
        self._is_short = self.has_headings = False
        self.foot: Plot | None = None
        self._absent: set[QWidget] = set()
        self._stretches: dict[str, int] = {}
        self.key_figures = KeyFigures()
        for card in side.findChildren(FiguresCard):
            card.arrived.connect(self.show_key_figures)

    def apply(self, focus: Focus, cramped: bool, tall: bool, short: bool) -> None:
        """If `cramped`, the key figures stand in for the cards, but for those opened by name.

        If `tall`, there is room for both. If `short`, the other plots too open only by name.
        """
        self.focus, beside = focus, replace(focus, details=focus.details and not cramped)
        self._is_short = short
        self._show_parts()
        self._share_ticks(cramped)
        self._side.show_only({card for card in self.cards if beside.shows_detail(card.name)})
        self._side.setVisible(bool(self._side.wanted))
        are_elsewhere = (beside.details and not tall) or (cramped and self.has_headings)
        self.key_figures.setVisible(not (are_elsewhere or KEY_FIGURES in focus.hidden))
        parts: list[Plot | Hideable | VerdictCard | None] = [
            *self.plots,
            *self._hideables,
            self._verdict,
        ]
        for each in filter(None, parts):
            each.focus_on(focus)
        for box in self._body.findChildren(NumberBox):
            box.veil(box.accessibleName() in focus.hidden)

    def set_present(self, part: QWidget, present: bool) -> None:
        """A detail or an optional part that has nothing to show stays away, whatever the focus."""
        (self._absent.discard if present else self._absent.add)(part)
        self._show_parts()

    def _share_ticks(self, cramped: bool) -> None:
        """A plot of the same x at the main plot's foot then has the ticks for both."""
        main = self.plots[0]
        feet = [p for p in self._optional.values() if isinstance(p, Plot) and p is not main]
        feet = [self.foot] if self.foot else feet * main.zoomable
        main.is_footed = cramped and any(
            foot.parent() is main.parent() and not foot.isHidden() for foot in feet
        )

    def _show_parts(self) -> None:
        focus = replace(self.focus, details=self.focus.details and not self._is_short)
        for name, part in self._details.items():
            part.setVisible(focus.shows_detail(name) and part not in self._absent)
        for name, part in self._optional.items():
            part.setVisible(name not in self.focus.hidden and part not in self._absent)
            if isinstance(layout := self._body.layout(), QBoxLayout):
                usual = self._stretches.setdefault(name, layout.stretch(layout.indexOf(part)))
                tallest = max(map(layout.stretch, range(layout.count())))
                layout.setStretchFactor(part, tallest if name in self.focus.opened else usual)

    def show_key_figures(self) -> None:
        """The first three that there are: rows of cards, or the value beside the verdict."""
        card = self._verdict if self._verdict and not self._verdict.isHidden() else None
        rows = {row[0]: row for each in self._figures[::-1] for row in each.key_rows()}
        if card and card.aside:
            rows[card.aside[0]] = card.aside
        figures = [rows[name] for name in self._names if name in rows][:3]
        words, remedy = self._must_read()
        if card and card.warning and not words:
            words, figures = card.warning, []
        if self._verdict and not card:
            figures = []
        self.key_figures.offer(card.fix if card and card.is_fixable else remedy)
        self.key_figures.display(
            card.shown_badge if card else None, figures, words, self.focus.spotlit
        )

    def _must_read(self) -> tuple[str, Button | None]:
        for card in self.cards:
            is_meant = card.isEnabled() and not (card.isHidden() or card.name in self.focus.hidden)
            if is_meant and card.must_read and (words := card.must_read.text()):
                return words, card.remedy
        return "", None

    @property
    def _detail_names(self) -> list[str]:
        return [*self._details, *(card.name for card in self.cards)]

    def names(self, spotlight: bool) -> dict[str, list[str]]:
        """All that can be hidden, or else spotlit, under its heading."""
        elements = [element.name for plot in self.plots for element in plot.picture.elements]
        asides = [aside.name for plot in self.plots for aside in plot.picture.asides]
        elements += asides if spotlight else [HEIGHTS]
        figures = [name for each in self._hideables for name in each.names()]
        figures += [self._verdict.aside[0]] if self._verdict and self._verdict.aside else []
        groups = {"In the picture": elements, "Figures": figures}
        if not spotlight:
            groups["Figures"] = [
                KEY_FIGURES,
                ALL_FIGURES,
                EXACT_VALUES,
                *[VERDICT] * bool(self._verdict),
                *figures,
            ]
            groups["Plots and cards"] = [*self._optional, *self._detail_names]
        return groups

    def fill_menu(
        self, menu: QMenu, focus: Focus, use: Callable[[Focus], object], spotlight: bool
    ) -> None:
        """A tick for each thing that is shown; or, for the other menu, that is spotlit."""
        menu.clear()
        for heading, names in self.names(spotlight).items():
            menu.addAction(heading).setEnabled(False)
            for name in dict.fromkeys(filter(None, names)):
                is_detail = heading == "Plots and cards" and name in self._detail_names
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
