"""`distribution`: any description of a distribution, as a `Distribution`."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Mapping
from typing import Any, SupportsFloat, TypeAlias

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.reading import python_functions, scipy_objects, tables
from samplers.distributions.reading.examine import examined, refuse_if_unresolved
from samplers.distributions.reading.ranges import EVERYWHERE
from samplers.distributions.reading.text import from_text
from samplers.distributions.reading.variable import TAKERS, TwoDimensions
from samplers.distributions.table import Table
from samplers.distributions.tabulated import Tabulated
from samplers.errors import InputError, warn_of

__all__ = ["Source", "build", "distribution", "refuse_if_unresolved", "warned"]

Source: TypeAlias = Any
"""Text, a `Distribution`, a SciPy distribution or a Python function."""
Support: TypeAlias = Iterable[float | None] | None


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
    ReadingWarning
        If the text has two readings, as ``1/2x`` has. The warning says which was taken.

    Examples
    --------
    >>> import samplers
    >>> f = samplers.distribution("normal(0, 1), x > 40")
    >>> print(f"{f.mean():.6f} {f.log_mass:.4f}")
    40.024969 -804.6084
    """
    result = build(source, support, discrete, log)
    if result is not source and (support is not None or discrete or log):
        options = {
            "support": support is not None and result.support(),
            "discrete": discrete,
            "log": log,
        }
        result._options = "".join(f", {name}={value}" for name, value in options.items() if value)
    return warned(result, source)


def warned(result: Distribution, source: Source) -> Distribution:
    """Pass on its doubts to the caller of the public function, if it was read from text."""
    if isinstance(source, str):
        warn_of(result._reading.doubts)
    return result


def build(
    source: Source, support: Support = None, discrete: bool = False, log: bool = False
) -> Distribution:
    """The same without warnings, for callers that show `notes` themselves."""
    if isinstance(source, Table | Mapping) or (isinstance(source, str) and tables.is_table(source)):
        return _table(source, support, log)
    limits = _limits(support, discrete or getattr(source, "discrete", False))
    if isinstance(source, str):
        return from_text(source, limits, discrete, log)
    if isinstance(source, Distribution) or scipy_objects.is_scipy(source):
        own = isinstance(source, Distribution)
        result = _truncated(source, limits) if own else scipy_objects.from_scipy(source, limits)
        if log or (discrete and not result.discrete):
            raise InputError("log= and discrete= apply only to formulas and functions.")
        return result if result is source else examined(result)
    if hasattr(source, "_marginals"):
        raise TwoDimensions(f"This is a density in x and y, and {TAKERS}.")
    if callable(source):
        return examined(python_functions.from_function(source, limits, discrete, log))
    raise InputError(
        "A distribution is text, a SciPy distribution or a function of one number, "
        f"not {type(source).__name__}."
    )


def _table(
    source: Table | Mapping[object, SupportsFloat] | str, support: Support, log: bool
) -> Table:
    if log:
        raise InputError("log= applies only to formulas and functions.")
    if isinstance(source, str):
        source = tables.from_text(source)
    table = source if isinstance(source, Table) else tables.from_mapping(source)
    return table if support is None else table._within(*_ends(support))


def _ends(support: Iterable[float | None]) -> tuple[float, float]:
    try:
        ends = zip(support, EVERYWHERE, strict=True)
        low, high = (float(default if end is None else end) for end, default in ends)
    except (TypeError, ValueError):
        raise InputError(f"support must be two numbers, (low, high), not {support!r}.") from None
    return low, high


def _limits(support: Support, discrete: bool) -> tuple[float, float]:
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
    if isinstance(source, Tabulated):
        return source._within(*limits)
    curve = copy.copy(source._curve)
    curve.support = _limits((max(low, limits[0]), min(high, limits[1])), source.discrete)
    return Distribution(curve, source._reading)
