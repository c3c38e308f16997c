"""A proposal such as exponential(a), whose one letter is left for the working to choose."""

from __future__ import annotations

from dataclasses import dataclass, replace

from explorer.model.exercises import worked
from explorer.model.inputs import FieldError, blaming, density
from samplers import Distribution
from samplers.distributions import Reading, reading_of
from samplers.teaching import free_letter_in

_last_best: dict[str, str] = {}
"""For the one proposal last worked: it serves while the target is being dragged."""


@dataclass(frozen=True)
class FreeLetter:
    text: str
    name: str
    value: str
    is_best: bool

    @property
    def member(self) -> str:
        return f"{self.text.rstrip(',; ')}, {self.name}={self.value}"

    def reading(self, member: Distribution) -> Reading:
        """It has no sliders, as they would write a value into the text."""
        note = f"{self.name} has no value, so it takes the best one."
        return replace(reading_of(member), knobs=(), notes=(note,) * self.is_best)


def free_letter(
    target: Distribution, text: str, value: float | None, thorough: bool
) -> FreeLetter | None:
    """None if every name has a value. With no `value` it takes the best, or 1 if none works."""
    try:
        density(text, "proposal")
        return None
    except FieldError as fault:
        if (name := free_letter_in(fault.error)) is None:
            raise
    if value is not None:
        return FreeLetter(text, name, repr(value), False)
    if not thorough and text in _last_best:
        return FreeLetter(text, name, _last_best[text], False)
    with blaming("proposal"):
        best = worked(target, text).results.get(name)
    _last_best.clear()
    _last_best[text] = best.numpy if best else "1"
    return FreeLetter(text, name, _last_best[text], best is not None)
