"""What the pages of the recipes scene share: controls bound to the set-up, and a typeset recipe."""

from __future__ import annotations

import typing
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QWidget

from explorer.model.playback import Clock, Run
from explorer.model.recipes import RecipesSetup
from explorer.scenes.base import Scene
from explorer.widgets.controls import NumberBox, Slider, column, label
from explorer.widgets.plot import Plot
from explorer.widgets.typeset import Typeset
from samplers import InputError
from samplers.formula import value_of
from samplers.numbers import show, whole_number

_FIELDS = typing.get_type_hints(RecipesSetup, include_extras=True)


@dataclass(frozen=True)
class Moment:
    """The attempt on show. While it is acted out, line `lit` is `progress` of the way through."""

    row: Any
    reached: int
    """How many lines of the algorithm it came to."""
    lit: int | None = None
    progress: float = 1.0

    def shows(self, line: int) -> bool:
        return line < self.reached and (self.lit is None or line <= self.lit)

    @classmethod
    def of(cls, row: Any, reached: int, clock: Clock) -> Moment:
        if not clock.acting:
            return cls(row, reached)
        along = clock.phase * (reached + 0.6)  # the last line lingers, to be read
        lit = min(int(along), reached - 1)
        return cls(row, reached, lit, min(along - lit, 1.0))


@dataclass(frozen=True)
class Number:
    """A number in the set-up: a field, or one item of it."""

    name: str
    field: str
    index: int | None = None

    @property
    def _kind(self) -> tuple[Any, ...]:
        kind = _FIELDS[self.field]
        return typing.get_args(kind if self.index is None else typing.get_args(kind)[0])

    def of(self, setup: RecipesSetup) -> Any:
        value = getattr(setup, self.field)
        return value if self.index is None else value[self.index]

    def set_to(self, value: float, setup: RecipesSetup) -> dict[str, Any]:
        """The change to the set-up, kept within the field's limits."""
        kind, limits = self._kind
        value = min(max(value, limits.least), limits.most)
        value = round(value) if kind is int else float(f"{value:.12g}")
        if self.index is None:
            return {self.field: value}
        items = getattr(setup, self.field)
        return {self.field: (*items[: self.index], value, *items[self.index + 1 :])}

    def read(self, text: str) -> float:
        (kind, limits), value = self._kind, value_of(text)
        if kind is int:
            return whole_number(value, self.name, limits.least, limits.most)
        if not limits.least <= value <= limits.most:
            span = f"from {show(limits.least)} to {show(limits.most)}"
            raise InputError(f"{self.name} must be {span}, not {show(value)}.")
        return value


class Page(QWidget):
    """One kind of picture, with its controls."""

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self.scene = scene
        self.message = label(role="fault", wrap=True)
        self.message.hide()
        self.sliders: dict[Number, Slider] = {}
        self.boxes: dict[Number, NumberBox] = {}

    def slider(self, number: Number, span: tuple[float, float], **options: Any) -> Slider:
        slider = self.sliders[number] = Slider(number.name, span, letters=4, **options)
        slider.box.read = number.read
        slider.typed.connect(self._setter(number, self.scene.change))
        slider.slid.connect(self._setter(number, self.slide))
        return slider

    def box(self, number: Number, letters: float) -> NumberBox:
        box = self.boxes[number] = NumberBox(number.name, letters, number.read)
        box.entered.connect(self._setter(number, self.scene.change))
        return box

    def _setter(self, number: Number, apply: Callable[..., None]) -> Callable[[float], None]:
        return lambda value: apply(**number.set_to(value, self.scene.setup))

    def slide(self, **fields: Any) -> None:
        self.scene.slide(settle=False, **fields)

    def show_picture(self, shown: bool) -> None:
        """What is left of another set-up's picture is blanked, and keeps its room."""
        parts: list[QWidget] = [*self.findChildren(Plot), *self.findChildren(Written)]
        for part in parts:
            policy = part.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            part.setSizePolicy(policy)
            part.setVisible(shown)

    def say(self, fault: str) -> None:
        self.message.setText(fault)
        self.message.setVisible(bool(fault))

    def show_controls(self, setup: RecipesSetup) -> None:
        for number, slider in self.sliders.items():
            if number.index is None or number.index < len(getattr(setup, number.field)):
                slider.display(number.of(setup))
        for number, box in self.boxes.items():
            box.display(show(number.of(setup), 10))

    def show_story(self, story: Any, run: Run, fresh: bool) -> None:
        raise NotImplementedError

    def show_moment(self, moment: Moment | None) -> None:
        """The attempt whose numbers are on show has changed."""

    def next_frame(self) -> None:
        """The run has moved on."""

    def nudge(self, direction: int) -> None:
        """Raise or lower the page's main number a little."""

    def scale(self, factor: float) -> None:
        """Double or halve it."""

    def next_choice(self) -> None:
        """Go on to the next recipe or strategy, if the page has some."""

    def add_part(self, change: int) -> None:
        """Add a category or take one away, if the page has some."""

    def start(self) -> None:
        """Set off whatever the page has that runs on its own."""

    def stop(self) -> None:
        """End that, because the page is being left."""


class Written(QWidget):
    """A recipe, typeset on one line or two."""

    def __init__(self, lines: Sequence[float] = (2.7, 2.3)) -> None:
        super().__init__()
        self.lines = [Typeset(height) for height in lines]
        self.setLayout(column(*self.lines, spacing=0))

    def display(self, latex: Sequence[str], plain: Sequence[str]) -> None:
        for index, line in enumerate(self.lines):
            line.setVisible(index < len(latex))
            if index < len(latex):
                line.display(
                    latex[index].replace(r"\sim", r"\; \sim \;"), "" if index else "; ".join(plain)
                )
