"""`distribution`: any description of a distribution, as a `Distribution`."""

from __future__ import annotations

import copy
import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.distributions.reading import python_functions, scipy_objects, tables
from samplers.distributions.reading.text import (
    EVERYWHERE,
    TAKERS,
    TwoDimensions,
    explained_by,
    from_text,
)
from samplers.distributions.table import Table
from samplers.errors import InputError, ReadingWarning
from samplers.numbers import show

Source: TypeAlias = Any
"""Text, a `Distribution`, a SciPy distribution or a Python function."""


def distribution(
    source: Source,
    *,
    support: tuple[float, float] | None = None,
    discrete: bool = False,
    log: bool = False,
) -> Distribution:
    """Make a distribution from text, a SciPy distribution or a Python function.

    Parameters
    ----------
    source : str, Distribution, SciPy distribution, callable or dict
        A family such as ``"beta(2.7, 6.3)"``, a density known only up to a constant, or a table
        of values and weights such as ``"{red: 2, blue: 1}"``.
    support : (float, float), optional
        Cut the distribution down to this range. Both ends belong to it.
    discrete : bool
        Whether a formula or function gives the weights of integers.
    log : bool
        Whether a formula or function gives the logarithm of the density.

    Raises
    ------
    InputError
        If the text cannot be read, or is negative, undefined or not integrable.

    Warns
    -----
    UserWarning
        If the text has two readings, as ``1/2x`` has. The warning says which was taken.

    Examples
    --------
    >>> import samplers
    >>> f = samplers.distribution("normal(0, 1), x > 40")
    >>> print(f"{f.mean():.6f} {f.log_mass:.4f}")
    40.024969 -804.6084
    """
    result = build(source, support, discrete, log)
    if isinstance(source, str):
        for doubt in result._reading.doubts:
            warnings.warn(doubt, ReadingWarning, stacklevel=2)
    return result


def build(
    source: Source, support: Any = None, discrete: bool = False, log: bool = False
) -> Distribution:
    """The same without warnings, for callers that show `notes` themselves."""
    if isinstance(source, Table | Mapping) or (isinstance(source, str) and tables.is_table(source)):
        return _table(source, support, log)
    limits = _limits(support, discrete or getattr(source, "discrete", False))
    if isinstance(source, str):
        result = from_text(source, limits, discrete, log)
        with explained_by(result._reading.doubts):
            return _examined(result)
    if isinstance(source, Distribution) or scipy_objects.is_scipy(source):
        own = isinstance(source, Distribution)
        result = _truncated(source, limits) if own else scipy_objects.from_scipy(source, limits)
        if log or (discrete and not result.discrete):
            raise InputError("log= and discrete= apply only to formulas and functions.")
        return result if result is source else _examined(result)
    if hasattr(source, "_marginals"):
        raise TwoDimensions(f"This is a density in x and y, and {TAKERS}.")
    if callable(source):
        return _examined(python_functions.from_function(source, limits, discrete, log))
    raise InputError(
        "A distribution is text, a SciPy distribution or a function of one number, "
        f"not {type(source).__name__}."
    )


def _table(source: Table | Mapping[Any, Any] | str, support: Any, log: bool) -> Table:
    if log:
        raise InputError("log= applies only to formulas and functions.")
    if isinstance(source, str):
        source = tables.from_text(source)
    table = source if isinstance(source, Table) else tables.from_mapping(source)
    return table if support is None else table._within(*_ends(support))


def _ends(support: Any) -> tuple[float, float]:
    try:
        ends = zip(support, EVERYWHERE, strict=True)
        low, high = (float(default if end is None else end) for end, default in ends)
    except (TypeError, ValueError):
        raise InputError(f"support must be two numbers, (low, high), not {support!r}.") from None
    return low, high


def _limits(support: Any, discrete: bool) -> tuple[float, float]:
    if support is None:
        return EVERYWHERE
    low, high = _ends(support)
    if discrete:
        low, high = float(np.ceil(low)), float(np.floor(high))
    if not (low < high or (discrete and low == high and math.isfinite(low))):
        raise InputError(f"The range is empty: support runs from {low:g} to {high:g}.")
    return low, high


def _truncated(source: Distribution, limits: tuple[float, float]) -> Distribution:
    low, high = source.support()
    if limits[0] <= low and high <= limits[1]:
        return source
    curve = copy.copy(source._curve)
    curve.support = _limits((max(low, limits[0]), min(high, limits[1])), source.discrete)
    return Distribution(curve, source._reading)


def _examined(result: Distribution) -> Distribution:
    """Find the area now, so that a bad density fails here and not in the middle of a draw."""
    if isinstance(result, Named | scipy_objects.FromScipy):
        return result
    if not math.isfinite(result.log_mass):
        raise InputError("The density is zero everywhere in its range, as far as float64 can tell.")
    refuse_if_unresolved(result)
    if (error := result._cumulative.error) > 1e-9:
        note = (
            "The density varies too fast to integrate fully: "
            f"its area is good to about {error:.0e}."
        )
        result._reading = replace(result._reading, notes=(*result._reading.notes, note))
    return result


def refuse_if_unresolved(source: Distribution) -> None:
    """Raise unless float64 has enough numbers, and enough digits, where the mass is."""
    steps, name = source._survey.steps, source._curve.name
    if not source.discrete:
        grain = steps.low + np.log(np.spacing(np.abs(steps.left)))
        if grain.max() - steps.log_floor() > math.log(1e-3):
            raise InputError(
                f"The density is too narrow for float64 near {name} = "
                f"{show(steps.left[np.argmax(grain)])}: neighbouring numbers there are too far "
                "apart to resolve it. Shift it toward zero, or widen it."
            )
    if source._survey.noise() > 1e-3:
        raise InputError(
            "float64 cannot evaluate this density accurately: its terms are huge and nearly "
            "cancel. Rescale the variable, or simplify the formula."
        )
