"""What an exported picture must say of itself, having no controls: f, g, c, n and the like."""

from __future__ import annotations

from typing import NamedTuple

from PySide6.QtWidgets import QLabel, QWidget

from explorer.model.colours import Colour
from explorer.model.focus import ALL_FIGURES, UNKNOWN
from explorer.model.formatting import counted, shortened
from explorer.scenes.stack import AnyScene
from explorer.widgets.cards import VerdictCard
from explorer.widgets.controls import Controls, NumberBox
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.typeset import Typeset

_FORMULAS: dict[str, tuple[str, Colour]] = {
    "target": ("f", "target"),
    "proposal": ("g", "envelope"),
    "prior": ("prior", "envelope"),
    "likelihood": ("likelihood", "extra"),
}
_LONGEST_LATEX, _MOST_DATA = 600, 12


class Fact(NamedTuple):
    name: str
    text: str
    latex: str = ""
    """Typeset in the place of the text, if it can be."""
    colour: Colour = "ink"


def facts_of(scene: AnyScene) -> list[Fact]:
    facts = [*_formulas(scene), *_numbers(scene)]
    if (likelihood := getattr(scene.page.model, "likelihood", None)) and len(
        data := likelihood.values
    ):
        few = ", ".join(map(counted, data[:_MOST_DATA].tolist()))
        facts.append(Fact("data:", few if len(data) <= _MOST_DATA else f"{len(data):,} values"))
    if scene.page.plays and (run := scene.player.run) and run.position:
        count = scene.page.count_in_words(run.position)
        is_free = count[:1].isdigit() and all(fact.name != "n =" for fact in facts)
        facts.append(Fact("n =" * is_free, f"{count}, seed {scene.setup.seed}"))
    return facts + [fact for part in scene.layout.words_above() if (fact := _remark(part))]


def _remark(part: Typeset | QLabel) -> Fact | None:
    if isinstance(part, QLabel):
        return Fact("", part.text()) if part.text() else None
    return (
        Fact("", part.accessibleName(), part.latex) if part.latex and not part.is_veiled else None
    )


def _formulas(scene: AnyScene) -> list[Fact]:
    facts = []
    for field, box in scene.page.bind.boxes.items():
        name, colour = _FORMULAS.get(field, (field, "ink"))
        latex = box.typeset.latex * (len(box.typeset.latex) <= _LONGEST_LATEX)
        if box.isVisibleTo(scene.page) and not box.typeset.is_veiled:
            facts.append(Fact(f"{name}:", shortened(box.edit.text(), 90), latex, colour))
    return facts


def _numbers(scene: AnyScene) -> list[Fact]:
    """An audience sees no number boxes, so a question may count on their being away."""
    page, values = scene.page, {}
    if ALL_FIGURES not in scene.focus.hidden:
        boxes = (box for box in page.findChildren(NumberBox) if _is_a_setting(box, page))
        values = {box.accessibleName(): box.text() for box in boxes if box.text()}
    if (card := page.side.findChild(VerdictCard)) and card.aside:
        values[card.aside[0]] = card.aside[1]
    if page.heads_its_plots or "envelope" in scene.focus.hidden:
        values.pop("c", None)
    told = ((name, value) for name, value in values.items() if value != UNKNOWN)
    return [Fact(f"{name.removeprefix('The ')} =", value) for name, value in told]


def _is_a_setting(part: QWidget, page: QWidget) -> bool:
    """On show at the desk, and not one of a formula's own parameters."""
    while part is not page and (parent := part.parentWidget()):
        if isinstance(part, FormulaBox) or (part.isHidden() and not isinstance(parent, Controls)):
            return False
        part = parent
    return True
