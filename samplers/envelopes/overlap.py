"""What rejection really draws when c·g dips below f: min(f, c·g), normalised."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from samplers.distributions.base import Distribution
from samplers.numbers import Array, log_sum, quiet
from samplers.numerics import boxes, quadrature


class Overlap:
    """f and g on one set of quadrature nodes, so that each new c costs one pass over them."""

    @quiet
    def __init__(self, target: Distribution, proposal: Distribution) -> None:
        discrete = target.discrete
        cuts = np.concatenate([d._cumulative.edges for d in (target, proposal)])
        left, right = boxes.tile(*target._curve.span(), cuts, discrete)
        x, self._weights = quadrature.nodes(left, right, discrete)
        self._f = target._curve.inside(x)
        inside = (x >= proposal.support()[0]) & (x <= proposal.support()[1])
        self._g = np.where(inside, proposal._curve.inside(x), -np.inf)
        self._log_mass = target.log_mass

    @quiet
    def log_area(self, log_c: float) -> float:
        return float(log_sum(np.minimum(self._f, self._g + log_c) + self._weights))

    @quiet
    def distance(self, log_c: float) -> float:
        """Total variation from f: the most that any event's probability is out by."""
        area = self.log_area(log_c)
        if area == -math.inf:
            return 1.0
        drawn = np.minimum(self._f, self._g + log_c) - area + self._weights
        wanted = self._f - self._log_mass + self._weights
        return float(np.sum(np.maximum(np.exp(drawn) - np.exp(wanted), 0.0)))


@quiet
def area_under_both(
    target: Distribution, log_roof: Callable[[Array], Array], breaks: Sequence[float]
) -> float:
    """The log of the area under min(f, h), for an h that is smooth between `breaks`."""
    cuts = np.append(target._cumulative.edges, breaks)
    x, weights = quadrature.nodes(*boxes.tile(*target._curve.span(), cuts, False), False)
    return float(log_sum(np.minimum(target._curve.inside(x), log_roof(x)) + weights))
