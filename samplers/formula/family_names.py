"""All that the parser knows of the families: how their names are spelled."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Generic, TypeVar

Meaning_co = TypeVar("Meaning_co", covariant=True)


class FamilyNames(Generic[Meaning_co]):
    """Case is free, and words may be parted by a space, a hyphen or an underscore."""

    def __init__(self, spellings: Mapping[str, Meaning_co]) -> None:
        self.spellings = spellings
        self._joined = {_joined(name): meaning for name, meaning in spellings.items()}

    def __contains__(self, name: object) -> bool:
        return str(name).lower() in self.spellings

    def find(self, name: str) -> Meaning_co | None:
        return self._joined.get(_joined(name))

    def spelled(self, name: str) -> str | None:
        """The listed spelling of a name such as 'Chi-Square'."""
        return next((k for k in self.spellings if _joined(k) == _joined(name)), None)


def _joined(name: str) -> str:
    return "".join(name.lower().replace("-", " ").replace("_", " ").split())


NO_FAMILIES: FamilyNames[object] = FamilyNames({})
