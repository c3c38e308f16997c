"""A density in x and y."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from samplers.distributions.base import Reading, displayed
from samplers.distributions.curves import repeats
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula.tree import Node
from samplers.numbers import Array, log_sum, quiet, show
from samplers.plane import cubature, rectangles
from samplers.plane.marginal import Marginal
from samplers.plane.rectangles import Region
from samplers.plane.trees import Heights, Limits

_UNRESOLVED = (
    "The density has too many steps, spikes or waves to add up, so its volume is not known. "
    "Give narrower ranges."
)


class Surface:
    """A distribution on the plane, typed as a formula in x and y.

    Attributes
    ----------
    log_mass : float
        The log of the volume under the formula as written.
    """

    discrete = False

    def __init__(
        self, gate: Node, body: Node, region: Region, reading: Reading, cells: int
    ) -> None:
        """log f is `body` where the condition `gate` holds, which is nowhere outside `region`."""
        self._gate, self._body, self._region, self._reading = gate, body, region, reading
        self._tree = al.where(gate, body, al.VOID)
        self._heights, self._limits = Heights(self._tree), (Limits(gate), Limits(body))
        rows = rectangles.tiling(region, self._tree, cubature.REACH, (-1e3, -4, 4, 1e3))
        self._cells = cubature.integrate(self._log_height, self._ceiling, rows, cells)
        self.log_mass = float(log_sum(self._cells.log_mass))
        self._refuse_if_unsettled()
        self._unresolved = repeats(self._tree) and self._cells.unseen() > 3

    def __repr__(self) -> str:
        return f"<density in x and y {self._reading.text!r}>"

    def _repr_latex_(self) -> str:
        return displayed(self._reading.shown)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading the text, and any limit on accuracy, as sentences."""
        error = self._cells.error()
        rough = f"Its volume and marginals are good only to about {show(error, 1)}."
        limits = (_UNRESOLVED,) if self._unresolved else (rough,) * (error > 1e-3)
        return self._reading.doubts + self._reading.notes + limits

    def support(self) -> Region:
        """Ranges of x and of y that hold all the mass."""
        return self._region

    @quiet
    def pdf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """The normalised density at (x, y)."""
        if self._unresolved:
            raise InputError(_UNRESOLVED)
        logs = self._log_height(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        return np.exp(logs - self.log_mass)[()]

    def _log_height(self, x: Array, y: Array) -> Array:
        return np.fmax(self._heights(x, y), -np.inf)

    def _ceiling(self, rows: Array) -> tuple[Array, Array]:
        sides, everywhere = rectangles.interiors(rows), np.zeros(len(rows))
        (always, ever), (_, high) = (limits(*sides) for limits in self._limits)
        return np.where(ever + everywhere > 0, high, -np.inf), always + everywhere < ever

    @cached_property
    def _marginals(self) -> tuple[Marginal, Marginal]:
        x, y = (Marginal(self._cells, axis, self._reading.text) for axis in (0, 1))
        return x, y

    @cached_property
    @quiet
    def _correlation(self) -> float:
        (x, y), (across, up) = cubature.nodes(self._cells.rows), self._marginals
        products = (x - across.mean()) * (y - up.mean()) * np.exp(self._cells.logs - self.log_mass)
        spread = math.sqrt(across.var() * up.var())
        return float(products.sum()) / spread if 0 < spread < math.inf else math.nan

    @quiet
    def _refuse_if_unsettled(self) -> None:
        if self.log_mass == -math.inf:
            raise InputError("The density is zero wherever it was examined. Check the ranges.")
        cells = self._cells
        masses, sizes = np.exp(cells.logs - self.log_mass), np.abs(cells.rows)
        for name, places in zip("xy", cubature.nodes(cells.rows), strict=True):
            if np.sum(masses * (np.abs(places) > 1e20)) > 1e-3:
                raise InputError(
                    f"The density is not integrable: its volume is infinite as |{name}| grows. "
                    f"Check for a missing minus sign, or give a range such as ', 0<{name}<5'."
                )
        sides = cells.rows[:, 1::2] - cells.rows[:, ::2]
        tiny = (sides < np.maximum(1e-12 * sizes[:, ::2], 1e-18)).any(axis=1)
        if masses[tiny].sum() > 1e-3 or cells.error() > 0.05:
            x, _, y, _ = cells.rows[np.argmax(cells.log_errors.max(axis=1))].round(12)
            raise InputError(
                f"The density is not integrable near ({show(x, 4)}, {show(y, 4)}), or is too sharp "
                "there to follow. Give ranges that stop short of there, or rescale."
            )
