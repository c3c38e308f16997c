"""A distribution as the text that the app reads, which is all that can go to another process."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from explorer.model import curves
from samplers import Distribution, InputError
from samplers.distributions import Tabulated, build, log_height, points_in, reading_of, variable_of
from samplers.plane import Surface


def text_of(density: Distribution | Surface) -> str:
    """Its own text may leave out a range or a scale, so each candidate is read back to compare."""
    if isinstance(density, Surface) or density.log_mass == math.inf:
        return reading_of(density).text  # type: ignore[arg-type]
    if isinstance(density, Tabulated):
        return curves.keep("tabulated", points_in(density))
    for text in _candidates(density):
        with suppress(InputError):
            if _are_alike(build(text), density):
                return text
    raise InputError(
        "The app reads text, and this distribution has none that says all of it. "
        "Give it as a formula, or draw it with explorer.plot."
    )


def _candidates(density: Distribution) -> Iterator[str]:
    text, letter, (low, high) = reading_of(density).text, variable_of(density), density.support()
    cut = f", {letter} >= {low!r}" * math.isfinite(low) + f", {letter} <= {high!r}" * math.isfinite(
        high
    )
    body, comma, rest = text.partition(", ")
    for each in (text, f"exp({text})", f"exp({body}){comma}{rest}"):
        yield from (each, each + cut, f"{each}{cut}, {letter} integer")


def _are_alike(one: Distribution, other: Distribution) -> bool:
    if (one.discrete, one.support()) != (other.discrete, other.support()):
        return False
    x = other.ppf(np.linspace(0.001, 0.999, 101))
    return np.allclose(log_height(one, x), log_height(other, x), rtol=1e-9, atol=1e-9)
