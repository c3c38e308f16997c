"""Bounds of log f, in both number systems, enclose the values that mpmath gives."""

import mpmath as mp
import numpy as np
import pytest

from samplers.formula import logs
from samplers.formula.arithmetic import FLOATS, balls
from samplers.formula.intervals import Bounds
from samplers.formula.lowering import Lowering
from samplers.formula.statement import read

# text, the same function in mpmath, and the range from which boxes are drawn
FORMULAS = [
    ("x^2000 (1-x)^3000", lambda x: x**2000 * (1 - x) ** 3000, (0, 1)),
    ("exp(-x^2/2)/(1 + x^2)", lambda x: mp.exp(-x * x / 2) / (1 + x * x), (-60, 60)),
    ("x^5 - 3x^3 + x - 1/3", lambda x: x**5 - 3 * x**3 + x - mp.mpf(1) / 3, (-3, 3)),
    ("exp(-x) + 2exp(-3(x-1)^2)", lambda x: mp.exp(-x) + 2 * mp.exp(-3 * (x - 1) ** 2), (-9, 9)),
    ("x^3/(exp(x) - 1)", lambda x: x**3 / mp.expm1(x), (0, 900)),
    ("2 + sin(7x) cos(x^2)", lambda x: 2 + mp.sin(7 * x) * mp.cos(x * x), (-9, 9)),
    ("1 - cos(x)", lambda x: 1 - mp.cos(x), (-20, 20)),
    ("tan(x)", mp.tan, (-5, 5)),
    ("gamma(x) 3^-x", lambda x: mp.gamma(x) * 3**-x, (0, 4)),
    ("x^x", lambda x: x**x, (0, 3)),
    ("erfc(x)", mp.erfc, (-40, 40)),
    ("erf(x) tanh(x) + atan(x)", lambda x: mp.erf(x) * mp.tanh(x) + mp.atan(x), (-4, 4)),
    ("asin(x) sqrt(1 - x^2)", lambda x: mp.asin(x) * mp.sqrt(1 - x * x), (-1, 1)),
    ("exp(1/(x^3 - 2))", lambda x: mp.exp(1 / (x**3 - 2)), (-3, 3)),
    ("|log(x)|^(-1/2)", lambda x: 1 / mp.sqrt(abs(mp.log(x))), (0, 3)),
    ("max(sin(x), x/4)", lambda x: max(mp.sin(x), x / 4), (-6, 6)),
    ("x - floor(x)", lambda x: x - mp.floor(x), (-3, 3)),
    ("x if x < 1 else 5/x", lambda x: x if x < 1 else 5 / x, (0, 3)),
    ("exp(-(x/1e170)^2)", lambda x: mp.exp(-((x / 10**170) ** 2)), (-3e170, 3e170)),
]


def random_boxes(low, high, rng):
    """From the whole range down to a billionth of it."""
    width = (high - low) * np.geomspace(0.9, 1e-9, 40)
    left = rng.uniform(low, high - width)
    return left, left + width


@pytest.mark.parametrize("system", ["floats", "balls"])
@pytest.mark.parametrize(("text", "exact", "span"), FORMULAS, ids=[row[0] for row in FORMULAS])
def test_bounds_enclose_the_exact_values(text, exact, span, system):
    tree = logs.log_abs(Lowering(text, "x", {})(read(text).body).value)
    bounds = Bounds(tree, FLOATS if system == "floats" else balls())
    rng = np.random.default_rng(5)
    left, right = random_boxes(*span, rng)
    low, high = bounds.plain(left, right)
    ceiling, point, floor = bounds.ceiling(left, right, whole=False)
    high = np.minimum(high, ceiling)
    if system == "floats":
        enclosure = bounds(left, right)
        low, high = np.maximum(low, enclosure.low), np.minimum(high, enclosure.high)
    # Floats round their constants to nearest, so they bound a function that close to the true one.
    slack = 1e-13 if system == "floats" else 0
    with mp.workdps(60):
        for i in range(len(left)):
            inner = [point[i], left[i], right[i], *rng.uniform(left[i], right[i], 3)]
            values = [mp.log(abs(exact(mp.mpf(x)))) for x in inner]
            margin = slack * (1 + abs(values[0]))
            assert low[i] - margin <= min(values)
            assert max(values) <= high[i] + margin
            assert floor[i] - margin <= values[0]
    assert high[-1] - low[-1] < 1e-3, "bounds on a tiny box must be tight"
