"""A distribution as the text that the app reads, which is all that can go to another process."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from explorer.model import curves
from samplers import Distribution, InputError, ReadingWarning
from samplers.data import from_sequences
from samplers.diagnostics import plot_points
from samplers.distributions import (
    Table,
    Tabulated,
    build,
    labels_of,
    log_height,
    points_in,
    reading_of,
    scipy_call,
    through,
    variable_of,
)
from samplers.numbers import Array, quiet, show
from samplers.plane import Surface
from samplers.teaching import atoms_in

_LEFT_OUT, _WORST_ERROR, _MOST_ENTRIES = 1e-7, 1e-3, 500
_LEVELS = np.linspace(0.0005, 0.9995, 1000)
_REMEDY = "Give it as a formula, or draw it with explorer.plot."


def text_of(density: Distribution | Surface, exactly: bool = False) -> str:
    """Unless it must be had `exactly`, what has no text goes as a table, with a warning."""
    if isinstance(density, Surface) or density.log_mass == math.inf:
        return reading_of(density).text  # type: ignore[arg-type]
    if isinstance(density, Tabulated):
        return curves.keep("tabulated", points_in(density))
    for text in _candidates(density):
        with suppress(InputError):
            if _are_alike(build(text), density):
                return text
    if not exactly:
        with suppress(InputError):
            return _as_a_table(density)
    raise InputError(
        f"The app reads text, and {reading_of(density).text} has none, and no table of points "
        f"can stand in for it here. {_REMEDY}"
    )


def _candidates(density: Distribution) -> Iterator[str]:
    """Its own text may leave out a range, or that it is a logarithm."""
    text, letter = scipy_call(density) or reading_of(density).text, variable_of(density)
    ends = zip((">=", "<="), density.support(), strict=True)
    cut = "".join(f", {letter} {sign} {show(end, 17)}" for sign, end in ends if math.isfinite(end))
    body, comma, rest = text.partition(", ")
    for each in (text, f"exp({text})", f"exp({body}){comma}{rest}"):
        yield from (each, each + cut, f"{each}{cut}, {letter} integer")
    if isinstance(density, Table):
        yield _listed(density, atoms_in(density, (-math.inf, math.inf)))


def _are_alike(one: Distribution, other: Distribution) -> bool:
    if (one.discrete, one.support()) != (other.discrete, other.support()):
        return False
    x = other.ppf(_LEVELS[::9])
    return np.allclose(log_height(one, x), log_height(other, x), rtol=1e-9, atol=1e-9)


def _listed(density: Distribution, values: Array) -> str:
    labels, weights = labels_of(density), np.exp(log_height(density, values)).tolist()
    names = [show(value, 17) for value in values] if labels is None else [f'"{x}"' for x in labels]
    return "{" + ", ".join(f"{n}: {w:.13g}" for n, w in zip(names, weights, strict=True)) + "}"


def _as_a_table(density: Distribution) -> str:
    span = float(density.ppf(_LEFT_OUT)), float(density.isf(_LEFT_OUT))
    if density.discrete:
        x = atoms_in(density, span, _MOST_ENTRIES)
        table = build(text := _listed(density, x))
    else:
        rare = np.geomspace(_LEFT_OUT, 0.01, 200)
        parts = (
            plot_points(span, density),
            density.ppf(_LEVELS),
            density.ppf(rare),
            density.isf(rare),
        )
        x = np.unique(np.concatenate(parts))
        y = quiet(np.exp)(log_height(density, x))
        points = from_sequences(x := x[np.isfinite(y)], y[np.isfinite(y)])
        table, text = through(points), curves.keep("table of points", points)
    if not (error := np.abs(table.cdf(x) - density.cdf(x)).max()) < _WORST_ERROR:
        raise InputError("The table is too rough.")
    words = (
        f"{reading_of(density).text} has no text for the app to read, so it is shown as a table of "
        f"{len(x):,} points from {show(span[0], 4)} to {show(span[1], 4)}. At those points, the "
        f"table's CDF is off by up to {show(error, 1)}."
    )
    warnings.warn(words, ReadingWarning, stacklevel=2)
    return text
