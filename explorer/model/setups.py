"""Reading and changing any scene's set-up, by the names and annotations of its fields."""

from __future__ import annotations

import dataclasses
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, ClassVar, Protocol, TypeVar

from explorer.model.fields import Between, ChosenFor
from samplers import InputError
from samplers.formula import value_of
from samplers.numbers import show, whole_number


class Setup(Protocol):
    """A frozen dataclass that holds all that a scene's picture depends on."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[typing.Any]]]

    @property
    def seed(self) -> int: ...


S = TypeVar("S", bound=Setup)


@cache
def _annotations(kind: type) -> dict[str, object]:
    return typing.get_type_hints(kind, include_extras=True)


def changed(setup: S, fields: Mapping[str, object]) -> S:
    return type(setup)(**vars(setup) | dict(fields))


def differences(before: Setup, after: Setup) -> set[str]:
    """The names of the fields that differ."""
    return {name for name, old in vars(before).items() if (old,) != (getattr(after, name),)}


def retyped(setup: S, field: str, text: str) -> S:
    """With new text in a field, and without whatever was chosen for its old text."""
    if getattr(setup, field) == text:
        return setup
    defaults = {
        name: setup.__dataclass_fields__[name].default
        for name, kind in _annotations(setup.__class__).items()
        for mark in getattr(kind, "__metadata__", ())
        if isinstance(mark, ChosenFor) and field in mark.fields
    }
    return changed(setup, defaults | {field: text})


def mode_of(setup: Setup) -> str:
    return getattr(setup, "mode", "")


@dataclass(frozen=True)
class Number:
    """A number in a set-up whose annotation gives its limits: a field, or one item of it."""

    name: str
    field: str
    index: int | None = None
    note: str = ""
    """Why it may not be smaller, for whoever types that."""

    def limits(self, setup: Setup) -> tuple[bool, Between]:
        """Whether it is whole, and its ends."""
        kind = _annotations(setup.__class__)[self.field]
        while typing.get_origin(kind) is not Annotated or not isinstance(
            typing.get_args(kind)[1], Between
        ):
            kind = typing.get_args(kind)[0]
        return typing.get_args(kind)[0] is int, typing.get_args(kind)[1]

    def of(self, setup: Setup) -> float | None:
        """None if the set-up has no such number just now."""
        value = getattr(setup, self.field)
        return value if self.index is None else next(iter(value[self.index :]), None)

    def set_to(self, value: float, setup: Setup) -> dict[str, object]:
        """The change to the set-up, kept within the limits."""
        whole, limits = self.limits(setup)
        value = min(max(value, limits.least), limits.most)
        value = round(value) if whole else float(f"{value:.12g}")
        if self.index is None:
            return {self.field: value}
        items = getattr(setup, self.field)
        return {self.field: (*items[: self.index], value, *items[self.index + 1 :])}

    def read(self, setup: Setup, text: str) -> float:
        (whole, limits), value = self.limits(setup), value_of(text)
        if whole:
            return whole_number(value, self.name, int(limits.least), limits.most)
        if not limits.least <= value <= limits.most:
            span = f"from {show(limits.least)} to {show(limits.most)}"
            why = self.note * (value < limits.least)
            raise InputError(f"{self.name} must be {span}, not {show(value)}. {why}".strip())
        return value
