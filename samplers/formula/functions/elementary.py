"""Powers, exponentials and logarithms, and the circular and hyperbolic functions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import partial

import numpy as np

from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.algebra import ONE
from samplers.formula.arithmetic import Floats, Interval, Routine, by_flint, magnitude
from samplers.formula.functions.record import (
    Domain,
    Function,
    Primitive,
    Regime,
    above,
    log_of_one_plus,
    near_a_constant,
    rising,
    saturating,
)
from samplers.formula.tree import Node
from samplers.numbers import Array, Ball, Reals

_HALF = Fraction(1, 2)


def _exp_ball(u: Ball, side: int) -> Ball:
    """Beyond e^±1e15 an end is moved outward, because FLINT loses all accuracy there."""
    if abs(u) <= 1e15:
        return u.exp()
    if not u.is_finite() or (u > 0) == (side > 0):
        return type(u)(math.inf if u > 0 else 0)
    return type(u)(1e15 if u > 0 else -1e15).exp()


def _log_abs(u: Reals) -> Array:
    size = np.abs(u)
    in_place = isinstance(size, np.ndarray) and size.dtype == float
    return np.log(size, out=size) if in_place else np.log(size)


_SINE, _COSINE = Routine(np.sin, lambda u, _: u.sin()), Routine(np.cos, lambda u, _: u.cos())


def _wave(s: Floats, f: Routine, u: Interval) -> Interval:
    """Within less than half a period, a wave turns only if its slope changes sign."""
    wide = ~np.asarray(s.up(u[1] - u[0]) < 3, dtype=bool)
    ends = [np.where(wide, s.zero, end) for end in u]
    values = [s.around(f, end) for end in ends]
    slopes = [s.around(_COSINE if f is _SINE else _SINE, end) for end in ends]
    if f is _COSINE:
        slopes = [(-high, -low) for low, high in slopes]
    crest = wide | ((slopes[0][1] >= 0) & (slopes[1][0] <= 0))
    trough = wide | ((slopes[0][0] <= 0) & (slopes[1][1] >= 0))
    point = ~wide & (ends[0] == ends[1])
    low, high = np.minimum(values[0][0], values[1][0]), np.maximum(values[0][1], values[1][1])
    return np.where(trough & ~point, -s.one, low), np.where(crest & ~point, s.one, high)


def _wave_at(name: str, angle: Fraction) -> Fraction:
    """A multiple of our rounded π stands for the true one, so sin(pi) is 0."""
    if abs(angle) < 2**32:
        return constants.apply(f"{name}_pi", constants.tidy(angle / constants.pi()))
    return constants.apply(name, angle)


def _cos_plus(u: Node, c: Fraction) -> Node | None:
    return al.scale(-2, al.power(Node("sin", (al.scale(_HALF, u),)), 2)) if c == -1 else None


def _tanh_plus(u: Node, c: Fraction) -> Node | None:
    if abs(c) != 1:
        return None
    return al.scale(2 * c, al.power(al.add(ONE, al.exp(al.scale(-2 * c, u))), -1))


def _log_near_a_constant(u: Node) -> Iterable[Regime]:
    if parts := near_a_constant(u):
        small, rest = log_of_one_plus(parts[1])
        yield small, al.add(al.num(constants.apply("log", abs(parts[0]))), rest)


def _atan_far_out(u: Node) -> Iterable[Regime]:
    rest = Node("atan", (al.power(u, -1),))
    for side in (1, -1):
        yield above(al.scale(side, u), 2), al.sub(al.num(side * constants.pi() / 2), rest)


FUNCTIONS = [
    Function(
        "exp",
        sympy="exp",
        tree=al.exp,
        primitive=Primitive(
            Routine(np.exp, _exp_ball),
            rising,
            slope=lambda u, node: node,
            numpy="np.exp({0})",
            r="exp({0})",
            series=lambda u: u.exp(),
        ),
    ),
    Function(
        "log",
        spellings="ln",
        sympy="log",
        domain=Domain.NON_NEGATIVE,
        primitive=Primitive(  # in a canonical tree it is log |u|
            Routine(_log_abs, by_flint("log", at_zero=-math.inf)),
            lambda s, f, u: rising(s, f, magnitude(s, u)),
            slope=lambda u, _: al.power(u, -1),
            numpy="np.log(abs({0}))",
            r="log(abs({0}))",
            series=lambda u: (-u if u[0] < 0 else u).log() if abs(u[0]) > 0 else None,
            regimes=_log_near_a_constant,
        ),
    ),
    Function(
        "sqrt",
        latex=r"\sqrt{#1}",
        sympy="sqrt",
        domain=Domain.NON_NEGATIVE,
        tree=lambda u: al.power(u, _HALF),
    ),
    Function(
        "sin",
        sympy="sin",
        primitive=Primitive(
            _SINE,
            _wave,
            slope=lambda u, _: Node("cos", (u,)),
            numpy="np.sin({0})",
            r="sin({0})",
            series=lambda u: u.sin(),
            exact=partial(_wave_at, "sin"),
            bounded=True,
            periodic=True,
        ),
    ),
    Function(
        "cos",
        sympy="cos",
        primitive=Primitive(
            _COSINE,
            _wave,
            slope=lambda u, _: al.scale(-1, Node("sin", (u,))),
            numpy="np.cos({0})",
            r="cos({0})",
            series=lambda u: u.cos(),
            exact=partial(_wave_at, "cos"),
            bounded=True,
            periodic=True,
            plus=_cos_plus,
        ),
    ),
    Function(
        "tanh",
        sympy="tanh",
        primitive=Primitive(
            Routine(np.tanh, by_flint("tanh", limit=lambda arb: arb(1))),
            rising,
            slope=lambda u, node: al.sub(ONE, al.power(node, 2)),
            numpy="np.tanh({0})",
            r="tanh({0})",
            series=lambda u: 1 - 2 / ((2 * u).exp() + 1),
            bounded=True,
            keeps_sign=True,
            plus=_tanh_plus,
            regimes=saturating(_tanh_plus),
        ),
    ),
    Function(
        "atan",
        spellings="arctan",
        sympy="atan",
        primitive=Primitive(
            Routine(np.arctan, by_flint("atan", limit=lambda arb: arb.pi() / 2)),
            rising,
            slope=lambda u, _: al.power(al.add(ONE, al.power(u, 2)), -1),
            numpy="np.arctan({0})",
            r="atan({0})",
            series=lambda u: u.atan(),
            regimes=_atan_far_out,
            bounded=True,
            keeps_sign=True,
        ),
    ),
    Function(
        "asin",
        spellings="arcsin",
        sympy="asin",
        domain=Domain.UNIT,
        primitive=Primitive(
            Routine(lambda u: np.arcsin(np.clip(u, -1, 1)), by_flint("asin")),
            rising,
            slope=lambda u, _: al.power(al.sub(ONE, al.power(u, 2)), -_HALF),
            numpy="np.arcsin(np.clip({0}, -1, 1))",
            r="asin(pmin(pmax({0}, -1), 1))",
            series=lambda u: u.asin(),
            bounded=True,
            keeps_sign=True,
        ),
    ),
    Function("tan", "sin(a)/cos(a)", sympy="tan"),
    Function("cot", "cos(a)/sin(a)", sympy="cot"),
    Function("sec", "1/cos(a)", sympy="sec"),
    Function("csc", "1/sin(a)", sympy="csc"),
    Function("acos", "pi/2 - asin(a)", "arccos", sympy="acos"),
    Function("sinh", "(exp(a) - exp(-a))/2", sympy="sinh"),
    Function("cosh", "(exp(a) + exp(-a))/2", sympy="cosh"),
    Function("sech", "2/(exp(a) + exp(-a))", sympy="sech"),
    Function("asinh", "sign(a) * log(abs(a) + sqrt(1 + a^2))", "arcsinh", sympy="asinh"),
    Function("acosh", "log(a + sqrt(a - 1) * sqrt(a + 1))", "arccosh", sympy="acosh"),
    Function("atanh", "log((1 + a)/(1 - a))/2", "arctanh", sympy="atanh"),
    Function("log2", "log(a)/log(2)"),
    Function("log10", "log(a)/log(10)"),
    Function("logbase", "log(a)/log(b)", arguments="a b"),
    Function("log1p", "log(1 + a)"),
    Function("expm1", "exp(a) - 1"),
    Function("expit", "1/(1 + exp(-a))", "sigmoid plogis"),
    Function("logit", "log(a/(1 - a))"),
    Function("logaddexp", "log(exp(a) + exp(b))", arguments="a b"),
    Function("cbrt", "sign(a) * abs(a)^(1/3)"),
    Function("square", "a^2"),
    Function("pow", "a^b", "power", arguments="a b"),
]
