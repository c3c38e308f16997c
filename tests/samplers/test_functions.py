"""Every function's record agrees with itself, part by part, and with SymPy's function."""

import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose
from scipy import special

from samplers.distributions import build
from samplers.formula import algebra as al
from samplers.formula import source
from samplers.formula.arithmetic import FLOATS, balls
from samplers.formula.calculus import derivative
from samplers.formula.functions import FUNCTIONS, PRIMITIVES, Domain
from samplers.formula.intervals import Bounds
from samplers.formula.regimes import Near
from samplers.formula.series import root_at_zero
from samplers.formula.tree import Node
from samplers.formula.values import Values

X = np.linspace(-7.93, 8.11, 41)
every_primitive = pytest.mark.parametrize("name", PRIMITIVES)


def applied(name, u=al.X):
    """The node for a primitive, with 3/2 for any parameter."""
    fixed = len(FUNCTIONS[name].parameters.split())
    others = [al.num(Fraction(3, 2))] * (len(FUNCTIONS[name].arguments.split()) - fixed - 1)
    return Node(name, (u, *others), (Fraction(3, 2),) * fixed or None)


def points(name):
    return {Domain.ALL: X, Domain.UNIT: X / 8.2}.get(FUNCTIONS[name].domain, X + 8)


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if FUNCTIONS[name].typed])
def test_every_spelling_is_read_typeset_and_means_what_sympy_means(name):
    function = FUNCTIONS[name]
    names = function.arguments.split()
    varying = "a"
    start, other = (1.2, 1.3) if name == "acosh" or "zeta" in name else (0.7, 0.3)
    arguments = ", ".join("x" if each == varying else str(other) for each in names)
    texts = [
        f"9 + {s}({arguments}), {start - 0.1:.1f} < x < {start + 0.1:.1f}"
        for s in [name, *function.spellings.split()]
    ]
    found = [build(text) for text in texts]
    assert len({(f._curve.tree, f._reading.latex) for f in found}) == 1
    assert not set("#@") & set(found[0]._reading.latex)
    if function.sympy:
        exact = getattr(sympy, function.sympy)(*(start if n == varying else other for n in names))
        assert np.exp(found[0].logpdf(start) + found[0].log_mass) == pytest.approx(9 + float(exact))


@every_primitive
def test_bounds_hold_the_values_and_the_two_systems_agree(name):
    tree, x = applied(name), points(name)
    values = Values(tree)(np.linspace(x[:-1], x[1:], 30))
    error = PRIMITIVES[name].routine.error
    slack = 1e-13 * (1 + np.abs(values))
    for system in (FLOATS, balls()):
        bounds = Bounds(tree, system, with_slope=False)
        low, high = bounds.plain(x[:-1], x[1:])
        assert np.all((low <= values + slack) & (values - slack <= high))
        assert_allclose(bounds.plain(x, x), [Values(tree)(x)] * 2, 1e-12, 1e-14 + error)


@every_primitive
def test_slope_code_and_flags_agree_with_the_values(name):
    primitive, tree, x = PRIMITIVES[name], applied(name), points(name)
    f = Values(tree)
    assert_allclose(eval(source(tree, r=False)[1], {"np": np, "special": special, "x": x}), f(x))
    if primitive.slope:
        assert_allclose(Values(derivative(tree))(x), (f(x + 1e-6) - f(x - 1e-6)) / 2e-6, 1e-6, 1e-8)
    if primitive.bounded:
        assert np.all(np.abs(f(np.geomspace(1e-300, 1e300))) < 1e3)
    if primitive.keeps_sign:
        assert np.array_equal(f(x) < 0, x < 0)
    if primitive.periodic:
        assert_allclose(f(x + 2 * np.pi), f(x))


@every_primitive
def test_other_forms_equal_the_function(name):
    primitive, tree = PRIMITIVES[name], applied(name)
    for c in map(Fraction, (1, -1, 2)) if primitive.plus else ():
        if (form := primitive.plus(al.X, c, *tree.value or ())) is not None:
            assert_allclose(Values(form)(X), Values(tree)(X) + float(c), 1e-9, 1e-15)
    shifted = applied(name, al.poly(Fraction(1, 3), Fraction(2)))
    for x in np.array([[-3], [1e-9], [3], [700], [1e6]]) if primitive.regimes else ():
        assert_allclose(Values(Near(x[0])(shifted))(x), Values(shifted)(x), 1e-13, 1e-16)
    if primitive.series:
        change = al.sub(shifted, applied(name, al.num(Fraction(1, 3))))
        root = root_at_zero(Node("log", (change,)))
        x = np.array([float(root.reach)])
        series = float(root.lead) * x**root.order * Values(root.rest)(x)
        assert_allclose(series, Values(change)(x), 1e-10)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_r_code_agrees_with_the_values(tmp_path):
    x = np.array([0.2, 0.9])
    lines = [f"cat(sprintf('%.15g ', {source(applied(n), r=True)[1]}))" for n in PRIMITIVES]
    (script := tmp_path / "all.R").write_text("\n".join(["x <- c(0.2, 0.9)", *lines]))
    printed = subprocess.run(["Rscript", script], capture_output=True, text=True, check=True).stdout
    expected = np.concatenate([Values(applied(name))(x) for name in PRIMITIVES])
    assert_allclose(np.array(printed.split(), dtype=float), expected, 1e-12)
