"""The Bessel functions I, J and K, of a constant order ν.

I and K are held as the logs of what is left without their power at zero and their exponential.
That remainder is monotone and grows slowly, so the rest can cancel against other factors.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.arithmetic import Floats, Interval, Routine
from samplers.formula.functions.record import (
    Domain,
    Function,
    Primitive,
    above,
    falling,
    monotone,
    precisely,
    rising,
)
from samplers.formula.tree import Node
from samplers.numbers import Array, Ball, Reals
from samplers.special import sp

_HALF = Fraction(1, 2)
_HIGHEST_ORDER = 10_000
_DEBYE_FROM = 50
"""Where √(ν² + u²) is above this, ten terms of Debye's expansion are good to the last digit."""


@cache
def _debye_polynomials() -> list[Any]:
    """Uₖ(t)/tᵏ, from the recurrence of DLMF 10.41.9."""
    t = np.polynomial.Polynomial([0, 1])
    terms = [t**0]
    for _ in range(10):
        last = terms[-1]
        terms.append(t**2 * (1 - t**2) * last.deriv() / 2 + ((1 - 5 * t**2) * last).integ() / 8)
    return [np.polynomial.Polynomial(term.coef[k:]) for k, term in enumerate(terms)]


def _debye(u: Reals, nu: float, sign: int) -> Array:
    """The remainder of I, or with a `sign` of −1 that of K."""
    nu = abs(nu)
    s = np.hypot(nu, u)
    total = 0.0
    for term in _debye_polynomials()[:0:-1]:
        total = (total + term(nu / s)) * sign / s
    exponent = nu * (nu / s / (1 + u / s) - np.log(nu + s)) - math.log(math.pi) / 2
    return sign * exponent - (np.log(s) + math.log(2)) / 2 + np.log1p(total)


def _series(w: Reals, nu: float) -> Reals:
    """₀F₁(; ν + 1; w/4) − 1, for |w| ≤ 1."""
    total: Reals = 0.0
    for k in range(10, 0, -1):
        total = (1 + total) * w / (4 * k * (nu + k))
    return total


def _by_size(u: Reals, nu: float, near: Callable[[Reals], Reals], sign: int) -> Array:
    u = np.asarray(np.clip(u, 0.0, 1e308))
    result, far = np.empty(np.shape(u)), np.hypot(nu, u) > _DEBYE_FROM
    result[~far] = near(u[~far])
    if far.any():
        result[far] = _debye(u[far], nu, sign) + sp.xlogy(abs(nu) - nu, u[far])
    return result


def _log_i(u: Reals, nu: float) -> Array:
    """log(e⁻ᵘ·u^−ν·I(u)), which falls if ν ≥ −½."""

    def near(v: Reals) -> Array:
        small = np.log1p(_series(v * v, nu)) - v - nu * math.log(2) - math.lgamma(nu + 1)
        return np.where(v < 1, small, np.log(sp.ive(nu, v) / v**nu))

    return _by_size(u, nu, near, 1)


def _log_k(u: Reals, nu: float) -> Array:
    """log(eᵘ·u^ν·K(u)), which rises if ν > ½ and falls if not."""

    def near(v: Reals) -> Array:
        scaled = sp.kve(nu, v)
        # SciPy's overflows near zero, where the first two terms of the series are all of it.
        if nu > 0:
            second = np.log1p(-v * v / (4 * (nu - 1))) if nu > 2 else 0.0
            start = (nu - 1) * math.log(2) + math.lgamma(nu) + v + second
        else:
            start = np.log(math.log(2) - np.euler_gamma - np.log(v))
        return np.where(scaled < 1e290, np.log(scaled * v**nu), start)

    return _by_size(u, nu, near, -1)


def _log_i_ball(u: Ball, side: int, nu: Ball) -> Ball:
    arb = type(u)
    if not u.is_finite():
        return -u if nu > -0.5 else arb(-1, 1)
    if u.is_zero():
        return -nu * arb(2).log() - (nu + 1).lgamma()
    return precisely(lambda: u.bessel_i(nu, scaled=True).log() - nu * u.log())


def _log_k_ball(u: Ball, side: int, nu: Ball) -> Ball:
    arb = type(u)
    if not u.is_finite():
        return u if nu > 0.5 else -u if nu < 0.5 else (arb.pi() / 2).log() / 2
    if u.is_zero():
        return (nu - 1) * arb(2).log() + nu.lgamma() if nu > 0 else arb(math.inf)
    return precisely(lambda: u.bessel_k(nu, scaled=True).log() + nu * u.log())


def _slope_far_out(u: Reals, nu: float, sign: int, near: Reals) -> Array:
    """A ratio of neighbouring orders tends to 1, so their gap comes from its own series."""
    square = (4 * nu * nu - 1) / 8
    series = (-(sign * nu + 0.5) + (sign * square + square / u) / u) / u
    return np.where(u > 1e4 * (1 + abs(nu)), series, near)


def _i_slope(u: Reals, nu: float) -> Array:
    return _slope_far_out(u, nu, 1, u * np.exp(_log_i(u, nu + 1) - _log_i(u, nu)) - 1)


def _k_slope(u: Reals, nu: float) -> Array:
    power, lower = nu - abs(nu - 1), abs(nu - 1)
    ratio = np.maximum(u, 0.0) ** power * np.exp(_log_k(u, lower) - _log_k(u, nu))
    return _slope_far_out(u, nu, -1, 1 - np.where(np.isnan(ratio), np.inf, ratio))


def _i_slope_ball(u: Ball, side: int, nu: Ball) -> Ball:
    if u.is_zero() or not u.is_finite():
        return type(u)(-u.is_zero())
    return precisely(lambda: u.bessel_i(nu + 1, scaled=True) / u.bessel_i(nu, scaled=True) - 1)


def _k_slope_ball(u: Ball, side: int, nu: Ball) -> Ball:
    if u.is_zero():
        return type(u)(1 if nu > 0.5 else -math.inf if nu < 0.5 else 0)
    if not u.is_finite():
        return type(u)(0)
    return precisely(lambda: 1 - u.bessel_k(nu - 1, scaled=True) / u.bessel_k(nu, scaled=True))


def _j(u: Reals, nu: float) -> Array:
    """SciPy's loses its size far out, where the leading term is all that float64 can hold."""
    u = np.clip(u, 0.0, 1e308)
    phase = math.pi * (nu / 2 + 0.25)
    wave = np.cos(u) * math.cos(phase) + np.sin(u) * math.sin(phase)
    return np.where(u < 1e15, sp.jv(nu, u), np.sqrt(2 / math.pi / u) * wave)


def _j_ball(u: Ball, side: int, nu: Ball) -> Ball:
    return precisely(lambda: u.bessel_j(nu)) if u.is_finite() else type(u)(0)


def _j_height(u: Reals, nu: Reals, sqrt: Callable[[Reals], Reals]) -> Reals:
    """Beyond ν + 1, J of the order ν or ν + 1 is below this (Watson 13.74). And 0.8² > 2/π."""
    return 0.8 / sqrt(sqrt(u - nu - 1) * sqrt(u + nu + 1))


_J_HEIGHT = Routine(
    lambda u, nu: np.fmin(_j_height(u, nu, np.sqrt), 1.0),
    lambda u, _, nu: _j_height(u, nu, type(u).sqrt) if u > nu + 2 and u.is_finite() else type(u)(1),
)


def _j_bounds(s: Floats, f: Routine, u: Interval) -> Interval:
    """J rises up to ν. Elsewhere it strays from a chord by at most |J″|·width²/8.

    By Bessel's equation |J″| is below 8·height from 0.95 on, and it is below 1 anywhere if ν ≥ 2.
    """
    order = s.constant(f.parameters[0])
    height = s.upper(_J_HEIGHT.given(f.parameters), u[0])
    first, last = (s.around(f, end) for end in u)
    width = s.up(u[1] - u[0])
    sag = s.up(s.times(height, s.times(width, width)))
    sag = np.where((u[0] >= 0.95) | (order[0] >= 2) | (u[0] == u[1]), sag, s.infinity)
    sag = np.where(u[1] <= order[0], s.zero, sag)
    low, high = np.minimum(first[0], last[0]), np.maximum(first[1], last[1])
    return np.maximum(s.down(low - sag), -height), np.minimum(s.up(high + sag), height)


def _held(name: str, domain: Domain = Domain.NON_NEGATIVE, **parts: Any) -> Function:
    primitive = Primitive(**parts)
    return Function(
        name, arguments="a n", parameters="n", domain=domain, primitive=primitive, typed=False
    )


_I_SLOPE = _held(
    "besseli_slope",
    routine=Routine(_i_slope, _i_slope_ball),
    shape=rising,
    slope=None,
    numpy="(special.ive({1} + 1, {0}) / special.ive({1}, {0}) - 1)",
    r="(besselI({0}, {1} + 1, TRUE) / besselI({0}, {1}, TRUE) - 1)",
)
_LOG_I = _held(
    "besseli_rest",
    routine=Routine(_log_i, _log_i_ball, 5e-14),
    shape=falling,
    slope=lambda u, _, nu: _I_SLOPE(u, al.num(nu)),
    numpy="(np.log(special.ive({1}, {0})) - special.xlogy({1}, {0}))",
    r="log(besselI(abs({0}), {1}, TRUE) / abs({0})^{1})",
)
_K_SLOPE = _held(
    "besselk_slope",
    routine=Routine(_k_slope, _k_slope_ball),
    shape=monotone,
    slope=None,
    numpy="(1 - special.kve({1} - 1, {0}) / special.kve({1}, {0}))",
    r="(1 - besselK({0}, {1} - 1, TRUE) / besselK({0}, {1}, TRUE))",
)
_LOG_K = _held(
    "besselk_rest",
    routine=Routine(_log_k, _log_k_ball, 5e-14),
    shape=monotone,
    slope=lambda u, _, nu: _K_SLOPE(u, al.num(nu)),
    numpy="(np.log(special.kve({1}, {0})) + special.xlogy({1}, {0}))",
    r="log(besselK(abs({0}), {1}, TRUE) * abs({0})^{1})",
)
_J_START: Function = _held(
    "besselj_start",  # Γ(ν + 1)·(2/u)^ν·J(u), as a function of u² up to 1
    Domain.UNIT,
    routine=Routine(
        lambda w, nu: np.add(1, _series(-np.clip(w, -1, 1), nu)),
        lambda w, _, nu: (-w / 4).hypgeom_0f1(nu + 1),
    ),
    shape=falling,
    slope=lambda w, _, nu: al.scale(-1 / (4 * nu + 4), _J_START(w, al.num(nu + 1))),
    numpy="special.hyp0f1({1} + 1, -({0}) / 4)",
    r="Reduce(function(k, s) 1 - s * ({0}) / (4 * k * ({1} + k)), 1:10, 1, right = TRUE)",
)
_J: Function = _held(
    "besselj_wave",
    routine=Routine(_j, _j_ball),
    shape=_j_bounds,
    slope=lambda u, node, nu: al.sub(
        al.mul(al.num(nu), al.power(u, -1), node), _J(u, al.num(nu + 1))
    ),
    numpy="special.jv({1}, {0})",
    r="besselJ(abs({0}), {1})",
    bounded=True,
)


def _order(n: Node) -> Fraction:
    if n.op != "num":
        raise InputError(
            "The order of a Bessel function must be a number. It comes second in R's "
            "besselI(x, 0), and first in besseli(0, x) and all the others."
        )
    if abs(n.value) > _HIGHEST_ORDER:
        raise InputError(f"The order of a Bessel function may be {_HIGHEST_ORDER:,} at most.")
    return Fraction(n.value)


def _bessel_i(n: Node, u: Node) -> Node:
    nu, size = _order(n), al.absolute(u)
    if nu < -_HALF:  # I of the order −ν is I + (2/π)·sin(νπ)·K
        weight = 2 * constants.apply("sin_pi", -nu) / constants.pi()
        mirrored = _bessel_i(al.num(-nu), u)
        return al.add(mirrored, al.scale(weight, _bessel_k(n, u))) if weight else mirrored
    return al.mul(al.power(u, nu), al.exp(al.add(size, _LOG_I(size, n))))


def _bessel_k(n: Node, u: Node) -> Node:
    nu = abs(_order(n))
    return al.mul(al.power(u, -nu), al.exp(al.sub(_LOG_K(u, al.num(nu)), u)))


def _bessel_j(n: Node, u: Node) -> Node:
    if (nu := _order(n)) < 0:
        if nu.denominator != 1:
            raise InputError("The order of J must be a whole number if it is negative.")
        return _bessel_j(al.num(-nu), al.scale(-1, u))
    size = al.absolute(u)
    wave = _J(size, n)
    if nu % 2 == 1:
        wave = al.where(al.step(u), wave, al.scale(-1, wave))
    if (is_far := above(size, 1)) == al.ONE:
        return wave
    log_lead = -nu * constants.apply("log", Fraction(2)) - constants.apply("lgamma", nu + 1)
    start = al.mul(al.exp(al.num(log_lead)), al.power(u, nu), _J_START(al.power(u, 2), n))
    return al.where(is_far, wave, start)


def _typed(letter: str, tree: Callable[..., Node], requires: str) -> Function:
    name, latex = f"bessel{letter.lower()}", letter + r"_{#1}\left(#2\right)"
    return Function(
        name, arguments="n a", parameters="n", latex=latex, sympy=name, requires=requires, tree=tree
    )


_ordinary = partial(_typed, requires="a >= 0 or n == floor(n)")
FUNCTIONS = [
    _ordinary("I", _bessel_i),
    _ordinary("J", _bessel_j),
    _typed("K", _bessel_k, "a > 0"),
    *(_LOG_I, _I_SLOPE, _LOG_K, _K_SLOPE, _J, _J_START),
]
