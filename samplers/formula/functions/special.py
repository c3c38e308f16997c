"""The error function, the gamma function and their relatives.

One that can overflow or underflow is the exponential of a primitive, so its log is never lost.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.arithmetic import Floats, Interval, Routine, by_flint
from samplers.formula.functions.record import (
    Domain,
    Function,
    Primitive,
    Regime,
    above,
    falling,
    monotone,
    rising,
    saturating,
)
from samplers.formula.tree import Node
from samplers.numbers import Ball
from samplers.special import sp

_GAMMA_DIP = (Fraction("1.4616321449683"), Fraction("1.4616321449684"))
_GAMMA_FLOOR = Fraction("-0.121486290535850")
"""log Γ has its one minimum between those two points, and the minimum is above this."""


def _log_gamma_bounds(s: Floats, f: Routine, u: Interval) -> Interval:
    dip = (u[0] <= s.constant(_GAMMA_DIP[1])[1]) & (u[1] >= s.constant(_GAMMA_DIP[0])[0])
    low, high = monotone(s, f, u)
    return np.where(dip, s.constant(_GAMMA_FLOOR)[0], low), high


def _stirling(u: Node) -> Iterable[Regime]:
    """log Γ(z + b) for z = a·x far above b, in powers of x that are the same for every a and b."""
    if u.op != "poly" or u.value[2]:
        return
    b, a, _ = u.value
    z, log_x = al.scale(a, al.X), Node("log", (al.X,))
    log_a, log_2pi = (constants.apply("log", c) for c in (abs(a), 2 * constants.pi()))
    half_less = al.sub(u, al.num(Fraction(1, 2)))
    terms = [(a, al.mul(al.X, log_x)), (b - Fraction(1, 2), log_x), (log_a, half_less)]
    terms += [(Fraction(-1), z), (log_2pi / 2, al.ONE)]
    for k in range(1, 10):
        weight = constants.bernoulli(k + 1, b) / (-k * (k + 1) * (-a) ** k)
        terms.append((weight, al.power(al.X, -k)))
    yield above(z, 1000 * (1 + abs(b))), al.combine(terms)


def _bell(u: Node, log_divisor: Node = al.ZERO) -> Node:
    """The slope of erf, 2/√π·e^(−u²), over a divisor."""
    height = 2 * constants.power(constants.pi(), Fraction(-1, 2))
    return al.scale(height, al.exp(al.combine([(-1, al.power(u, 2)), (-1, log_divisor)])))


def _log_erfc_ball(u: Ball, side: int) -> Ball:
    if u < -30:
        return type(u)(2, 1e-300).log()
    return u.erfc().log() if u < 1e6 else _log_erfcx_ball(u, side) - u * u


def _log_erfcx_ball(u: Ball, side: int) -> Ball:
    if not u.is_finite():
        return -u
    if u < 1e6:
        return _log_erfc_ball(u, side) + u * u
    # For u > 1, erfc(u)·u·√π·e^(u²) lies between 1 − 1/u² and 1.
    return -(u * type(u).pi().sqrt() / (1 - (side < 0) / (u * u))).log()


def _erfc(u: Node) -> Node:
    return al.exp(_LOG_ERFC(u))


def _erf_plus(u: Node, c: Fraction) -> Node | None:
    return al.scale(c, _erfc(al.scale(-c, u))) if abs(c) == 1 else None


def _log_erfc_far_out(u: Node) -> Iterable[Regime]:
    yield above(u, 1), al.sub(Node("logerfcx", (u,)), al.power(u, 2))
    mirrored = al.scale(-1, u)
    yield above(mirrored, 1), Node("log", (al.sub(al.num(2), _erfc(mirrored)),))


_LOG_ERFC = Function(
    "logerfc",
    typed=False,
    primitive=Primitive(
        Routine(lambda u: math.log(2) + sp.log_ndtr(-math.sqrt(2) * u), _log_erfc_ball, 4e-16),
        falling,
        slope=lambda u, node: al.scale(-1, _bell(u, node)),
        numpy="(np.log(2) + special.log_ndtr(-np.sqrt(2) * ({0})))",
        r="(log(2) + pnorm(-sqrt(2) * ({0}), log.p = TRUE))",
        regimes=_log_erfc_far_out,
    ),
)
FUNCTIONS = [
    Function(
        "erf",
        sympy="erf",
        primitive=Primitive(
            Routine(lambda u: sp.erf(u), by_flint("erf", limit=lambda arb: arb(1))),
            rising,
            slope=lambda u, _: _bell(u),
            numpy="special.erf({0})",
            r="(2 * pnorm(sqrt(2) * ({0})) - 1)",
            series=lambda u: u.erf(),
            bounded=True,
            keeps_sign=True,
            plus=_erf_plus,
            regimes=saturating(_erf_plus),
        ),
    ),
    _LOG_ERFC,
    Function(
        "logerfcx",  # log erfc(u) + u²
        typed=False,
        primitive=Primitive(
            Routine(lambda u: np.log(sp.erfcx(u)), _log_erfcx_ball, 2e-15),
            falling,
            slope=lambda u, node: al.sub(al.scale(2, u), _bell(al.ZERO, node)),
            numpy="np.log(special.erfcx({0}))",
            r="ifelse(({0}) < 1e3, log(2) + pnorm(-sqrt(2) * ({0}), log.p = TRUE) + ({0})^2,"
            " -log(sqrt(pi) * abs({0})) - 0.5 / ({0})^2)",
        ),
    ),
    Function("erfc", sympy="erfc", tree=_erfc),
    Function("pnorm", "erfc(-a/sqrt(2))/2", "ndtr normcdf", symbol="Phi", latex=r"\Phi"),
    Function("standard_normal", "exp(-a^2/2)/sqrt(2*pi)", symbol="phi", latex=r"\phi"),
    Function(
        "lgamma",
        spellings="gammaln loggamma",
        sympy="loggamma",
        domain=Domain.POSITIVE,
        primitive=Primitive(
            Routine(lambda u: sp.gammaln(u), by_flint("lgamma", at_zero=math.inf), 2e-15),
            _log_gamma_bounds,
            slope=lambda u, _: Node("digamma", (u,)),
            numpy="special.gammaln({0})",
            r="lgamma({0})",
            regimes=_stirling,
        ),
    ),
    Function(
        "digamma",
        typed=False,
        sympy="digamma",
        domain=Domain.POSITIVE,
        primitive=Primitive(
            Routine(lambda u: sp.digamma(u), by_flint("digamma", at_zero=-math.inf), 2e-15),
            rising,
            slope=None,
            numpy="special.digamma({0})",
            r="digamma({0})",
        ),
    ),
    Function("gamma", "exp(lgamma(a))", latex=r"\Gamma", sympy="gamma"),
    Function("factorial", "exp(lgamma(a + 1))", latex="@1!", sympy="factorial"),
    Function("lfactorial", "lgamma(a + 1)"),
    Function("lbeta", "lgamma(a) + lgamma(b) - lgamma(a + b)", "betaln", arguments="a b"),
    Function(
        "beta", "exp(lbeta(a, b))", arguments="a b", symbol="B", latex=r"\mathrm{B}", sympy="beta"
    ),
    Function("lchoose", "lgamma(a + 1) - lgamma(b + 1) - lgamma(a - b + 1)", arguments="a b"),
    Function(
        "choose",
        "exp(lchoose(a, b)) if -1 < b < a + 1 else 0",
        "comb nchoosek",
        arguments="a b",
        symbol="C",
        latex=r"\binom{#1}{#2}",
        sympy="binomial",
    ),
]
