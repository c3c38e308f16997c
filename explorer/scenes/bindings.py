"""Controls and keys that are bound to the fields of a set-up, and so always show it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Generic, Protocol, TypeVar

from explorer.model.focus import Focus
from explorer.model.setups import Number, S
from explorer.scenes.player import Player
from explorer.widgets.actions import Action
from explorer.widgets.controls import Button, Choice, NumberBox, Slider, Toggle
from explorer.widgets.formula_box import FormulaBox
from samplers.numbers import Array, show

_Setup = TypeVar("_Setup", covariant=True)
_Held = Callable[[], Mapping[str, object]]


class Host(Protocol[_Setup]):
    """What a page may ask of its scene."""

    @property
    def setup(self) -> _Setup: ...

    @property
    def player(self) -> Player: ...

    def focus_on(self, focus: Focus) -> None: ...

    @property
    def answer(self) -> Callable[[Array], Array] | None:
        """A student's formula, which the picture is to run in place of the right one."""

    def change(self, **fields: object) -> None: ...

    def slide(self, **fields: object) -> None: ...

    def enter(self, field: str, text: str) -> None: ...

    def refuse(self, error: Exception) -> None: ...


def cycled(options: Sequence[str], now: str, step: int = 1) -> str:
    return options[(options.index(now) + step) % len(options)]


class Bindings(Generic[S]):
    """Each maker returns a control, and with `keys`, adds the action that does the same."""

    def __init__(self, host: Host[S]) -> None:
        self._host = host
        self.actions: list[Action] = []
        self.boxes: dict[str, FormulaBox] = {}
        self._shows: list[Callable[[S], object]] = []

    def show(self, setup: S) -> None:
        for show_one in self._shows:
            show_one(setup)

    def on_show(self, show_one: Callable[[S], object]) -> None:
        """For a control that is bound by hand."""
        self._shows.append(show_one)

    def action(self, title: str, keys: str, run: Callable[[], object]) -> str:
        """Returns the words for a tip."""
        if not keys:
            return title
        self.actions.append(Action(title, keys, run))
        return self.actions[-1].tip

    def pair(self, titles: tuple[str, str], keys: str, run: Callable[[int], object]) -> None:
        """Two keys, such as "Up Down", that `run` with 1 and with −1."""
        for title, key, way in zip(titles, keys.split(), (1, -1), strict=True):
            self.action(title, key, partial(run, way))

    def button(
        self, text: str, title: str, keys: str, run: Callable[[], object], role: str = ""
    ) -> Button:
        return Button(text, run, self.action(title, keys, run), role)

    def toggle(self, field: str, text: str, title: str, keys: str = "") -> Toggle:
        def flip() -> None:
            self._host.change(**{field: not getattr(self._host.setup, field)})

        toggle = Toggle(text, flip, self.action(title, keys, flip))
        self.on_show(lambda setup: toggle.setChecked(getattr(setup, field)))
        return toggle

    def choice(self, field: str, texts: Mapping[str, str], title: str, keys: str = "") -> Choice:
        def choose(value: str) -> None:
            self._host.change(**{field: value})

        tip = self.action(
            title, keys, lambda: choose(cycled([*texts], getattr(self._host.setup, field)))
        )
        choice = Choice(texts, tip)
        choice.chosen.connect(choose)
        self.on_show(lambda setup: choice.show_choice(getattr(setup, field)))
        return choice

    def set(self, number: Number, value: float, sliding: bool = False) -> None:
        """Within its limits."""
        host = self._host
        (host.slide if sliding else host.change)(**number.set_to(value, host.setup))

    def box(self, number: Number, letters: float = 5) -> NumberBox:
        box = NumberBox(number.name, letters, lambda text: number.read(self._host.setup, text))
        box.entered.connect(partial(self.set, number))
        self._show_number(number, lambda value: box.display(show(value, 10)))
        return box

    def slider(
        self,
        number: Number,
        span: tuple[float, float] | None = None,
        logarithmic: bool = False,
        letters: float = 4,
        role: str = "",
    ) -> Slider:
        """By default it spans the field's limits. Its box takes anything within those."""
        whole, limits = number.limits(self._host.setup)
        slider = Slider(
            number.name, span or (limits.least, limits.most), logarithmic, whole, letters, role
        )
        slider.box.read = lambda text: number.read(self._host.setup, text)
        slider.typed.connect(partial(self.set, number))
        slider.slid.connect(partial(self.set, number, sliding=True))
        self._show_number(number, slider.display)
        return slider

    def count(self, field: str, keys: str = "] [", factor: float = 1.5) -> Slider:
        """A number of things, such as bins, on a log scale."""
        number = Number(field, field)

        def scale(way: int) -> None:
            self.set(number, getattr(self._host.setup, field) * factor**way, sliding=True)

        if keys:
            self.pair((f"More {field}", f"Fewer {field}"), keys, scale)
        return self.slider(number, logarithmic=True, letters=3)

    def _show_number(self, number: Number, display: Callable[[float], object]) -> None:
        self.on_show(lambda setup: (value := number.of(setup)) is None or display(value))

    def formula(self, field: str, box: FormulaBox, keys: str, held: _Held = dict) -> FormulaBox:
        """`held` writes out what was chosen for the text, so that it stays while that slides."""

        def turn(text: str, sliding: bool) -> None:
            host.slide(**held(), **{field: text}) if sliding else host.change(**{field: text})

        host, self.boxes[field] = self._host, box
        self.action(f"Type the {field}", keys, box.start_typing)
        if box.curves and keys == "F":
            self.action(f"Draw the {field}", "Shift+F", box.curves.draw)
        box.entered.connect(partial(host.enter, field))
        box.turned.connect(turn)
        self.on_show(lambda setup: box.show_text(getattr(setup, field)))
        return box

    def target(self, held: _Held = dict) -> FormulaBox:
        return self.formula("target", FormulaBox("f", "target", "Target"), "F", held)

    def proposal(self) -> FormulaBox:
        return self.formula("proposal", FormulaBox("g", "envelope", "Proposal"), "G")
