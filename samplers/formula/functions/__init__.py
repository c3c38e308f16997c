"""Every function that a formula may hold, gathered from the files that hold each kind."""

from samplers.formula.functions import bessel, elementary, incomplete, piecewise, special
from samplers.formula.functions.piecewise import FLOOR
from samplers.formula.functions.record import Domain, Function, Primitive

__all__ = ["FLOOR", "FUNCTIONS", "PRIMITIVES", "Domain", "Function", "Primitive"]

_KINDS = elementary, piecewise, special, incomplete, bessel
FUNCTIONS = {f.name: f for kind in _KINDS for f in kind.FUNCTIONS}

PRIMITIVES = {name: f.primitive for name, f in FUNCTIONS.items() if f.primitive}
"""By the `op` of a canonical tree's node."""
