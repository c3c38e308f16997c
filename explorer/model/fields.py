"""Set-ups to and from JSON, checked against the annotations of their fields.

A set-up is a frozen dataclass of str, bool, int, float, Literal, None, tuples and other such
dataclasses. `Annotated[int, Between(2, 400)]` gives a number its limits.
"""

from __future__ import annotations

import dataclasses
import math
import types
import typing
from functools import cache
from typing import Annotated, Any, Literal, TypeAlias

from samplers import InputError
from samplers.numbers import Between as Between


class ChosenFor:
    """A field so annotated goes back to its default when one of these is typed anew."""

    def __init__(self, *fields: str) -> None:
        self.fields = fields


Seed: TypeAlias = Annotated[int, Between(0, 2**53 + 2**20)]


def encode(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {f.name: encode(getattr(value, f.name)) for f in dataclasses.fields(value)}
    return [encode(item) for item in value] if isinstance(value, tuple) else value


def decode(kind: Any, value: Any, place: str) -> Any:
    """`value` as a `kind`, or an error that names the `place` where it is not one."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is Annotated:
        decoded, limits = decode(arguments[0], value, place), arguments[1]
        return _within(limits, decoded, place) if isinstance(limits, Between) else decoded
    if origin in (typing.Union, types.UnionType):
        optional = value is None and type(None) in arguments
        return None if optional else decode(arguments[0], value, place)
    if origin is Literal:
        if value not in arguments:
            raise _wrong(place, f"one of {', '.join(map(str, arguments))}", value)
        return arguments[arguments.index(value)]
    if origin is tuple:
        return _items(arguments, value, place)
    if dataclasses.is_dataclass(kind):
        return _record(kind, value, place)
    return _plain(kind, value, place)


def _wrong(place: str, wanted: str, value: Any) -> InputError:
    return InputError(f"{place} must be {wanted}, not {value!r:.40}.")


def _within(limits: Between, number: Any, place: str) -> Any:
    if not limits.least <= number <= limits.most:
        raise _wrong(place, f"from {limits.least:g} to {limits.most:g}", number)
    return number


def _items(kinds: tuple[Any, ...], value: Any, place: str) -> tuple[Any, ...]:
    any_length = kinds[-1] is Ellipsis
    if not isinstance(value, list | tuple) or not (any_length or len(value) == len(kinds)):
        raise _wrong(place, "a list" if any_length else f"a list of {len(kinds)}", value)
    if kinds == (float, ...) and all(type(v) is float and math.isfinite(v) for v in value):
        return tuple(value)  # a million observations, quickly
    return tuple(
        decode(kinds[0 if any_length else i], item, f"{place}[{i}]") for i, item in enumerate(value)
    )


def _record(kind: Any, value: Any, place: str) -> Any:
    if not isinstance(value, dict):
        raise _wrong(place, "an object", value)
    if hasattr(kind, "from_json"):
        return kind.from_json(value, place)
    return from_fields(kind, value, place)


@cache
def _hints_of(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind, include_extras=True)


def from_fields(kind: Any, value: dict[str, Any], place: str) -> Any:
    hints = _hints_of(kind)
    if unknown := value.keys() - hints.keys():
        raise InputError(f"{place} has a setting that is not known: {min(unknown)!r:.40}.")
    for field in dataclasses.fields(kind):
        if field.name not in value and field.default is dataclasses.MISSING:
            raise InputError(f"{place} lacks its {field.name!r}.")
    return kind(**{name: decode(hints[name], value[name], f"{place}.{name}") for name in value})


def _plain(kind: Any, value: Any, place: str) -> Any:
    if getattr(kind, "_is_protocol", False):  # whoever holds it knows its type, and reads it later
        return value
    if type(value) is kind and kind is not float:
        return value
    if kind is float and type(value) in (int, float) and abs(value) <= 1.7976931348623157e308:
        return float(value)
    if kind is int and type(value) is float and value.is_integer():
        return int(value)  # JSON has one kind of number, and other tools write 50 as 50.0
    if kind in (int, float, bool) and type(value) is str:
        raise InputError(f"{place} is the text {value!r:.40}, where no quotation marks belong.")
    names = {str: "text", bool: "true or false", int: "a whole number", float: "a finite number"}
    raise _wrong(place, names[kind], value)
