"""Functions with kinks and jumps."""

from __future__ import annotations

import numpy as np

from samplers.formula import algebra as al
from samplers.formula.arithmetic import Routine, by_flint
from samplers.formula.functions.record import Function, Primitive, rising

FLOOR = Function(
    "floor",
    latex=r"\lfloor #1\rfloor",
    sympy="floor",
    primitive=Primitive(
        Routine(np.floor, by_flint("floor"), is_exact=True),
        rising,
        slope=None,
        numpy="np.floor({0})",
        r="floor({0})",
        exact=lambda value: value // 1,
    ),
)
FUNCTIONS = [
    FLOOR,
    Function("abs", "", "fabs absolute", latex=r"\left|#1\right|", sympy="Abs", tree=al.absolute),
    Function("max", "", "pmax maximum fmax", arguments="a b", sympy="Max", tree=al.maximum),
    Function("min", "-max(-a, -b)", "pmin minimum fmin", arguments="a b", sympy="Min"),
    Function("indicator", "1 if a else 0", "ind boole", symbol="I"),
    Function("sign", "1 if a > 0 else (-1 if a < 0 else 0)", "sgn", sympy="sign"),
    Function("heaviside", "indicator(a >= 0)", "unitstep heavisidetheta"),
    Function("heaviside_with", "b if a == 0 else indicator(a > 0)", arguments="a b"),
    Function("ceil", "-floor(-a)", "ceiling", sympy="ceiling"),
    Function("mod", "a - b * floor(a/b)", arguments="a b", sympy="Mod"),
    Function("where", "b if a else c", "ifelse if_else", arguments="a b c", symbol="If"),
    Function("clip", "min(max(a, b), c)", arguments="a b c"),
    Function("logical_and", "a and b", arguments="a b"),
    Function("logical_or", "a or b", arguments="a b"),
]
