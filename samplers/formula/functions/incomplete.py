"""The incomplete gamma and beta functions, and the zeta function: what CDFs are made of.

Each is held as a log, and is monotone in every argument, so its shapes may vary too.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.arithmetic import Routine
from samplers.formula.functions.record import (
    Domain,
    Function,
    Primitive,
    Regime,
    above,
    directed,
    monotone,
    precisely,
)
from samplers.formula.tree import Node
from samplers.numbers import Array, Ball, Reals
from samplers.special import sp

_TINY = 1e-290
_ERROR = 2e-13
_TERMS = 60
"""Enough for each continued fraction, as they are used only many deviations from the mean."""

LARGE_SHAPE = 1e5
"""Above this shape, SciPy's series for the far lower tail of a gamma stops before it converges."""


def _mended(result: Reals, lost: Array, far: Callable[..., Reals], *args: Reals) -> Array:
    """`result`, with the values of `far` where it is `lost`."""
    result = np.array(result)
    if np.any(lost):
        result[lost] = far(*(np.broadcast_to(arg, result.shape)[lost] for arg in args))
    return result


def _log_p_far(u: Reals, s: Reals) -> Array:
    rest: Reals = 0.0
    for k in range(_TERMS, 0, -1):
        rest = (s + k - 1) * u / (s + 2 * k - 1 + k * u / (s + 2 * k - rest))
    return s * np.log(u) - u - sp.gammaln(s) - np.log(s - rest)


def _log_rest_far(u: Reals, s: Reals) -> Array:
    rest: Reals = 0.0
    for k in range(_TERMS, 0, -1):
        rest = k * (k - s) / (u + 2 * k + 1 - s - rest)
    return -np.log1p((1 - s - rest) / u)


def _log_density(u: Reals, s: Reals) -> Array:
    return sp.xlogy(s - 1, u) - u - sp.gammaln(s)


def _log_q_far(u: Reals, s: Reals) -> Array:
    return _log_density(u, s) + _log_rest_far(u, s)


def _log_rest(u: Reals, s: float) -> Array:
    """The log of a gamma's upper tail over its density, which is monotone and tends to 0."""
    u = np.clip(u, 0.0, 1e308)
    near = np.log(sp.gammaincc(s, u)) - _log_density(u, s)
    return _mended(near, u > s + 10 * math.sqrt(s) + 10, _log_rest_far, u, s)


def _log_rest_ball(u: Ball, side: int, s: Ball) -> Ball:
    arb = type(u)
    if u.is_zero():
        return arb(math.inf if s > 1 else -math.inf if s < 1 else 0)
    if u > 1e12 * (1 + s):  # Γ(s, u) is u^(s − 1)·e⁻ᵘ·(1 + θ), with |θ| below 2·|s − 1|/u
        return (arb(0, 2) * (s - 1) / u).log1p() if u.is_finite() else arb(0)
    return precisely(lambda: u.gamma_upper(s).log() + u - (s - 1) * u.log())


def _log_gamma_tail(u: Reals, s: Reals, upper: bool) -> Array:
    """The smaller tail is found, and the larger from that."""
    u, s = np.clip(u, 0.0, 1e308), np.clip(s, 1e-300, 1e300)
    p, q = sp.gammainc(s, u), sp.gammaincc(s, u)
    stalls = (s > LARGE_SHAPE) & (s - u > 4.4 * np.sqrt(s))
    small = _mended(np.log(np.minimum(p, q)), (p < _TINY) | stalls, _log_p_far, u, s)
    small = _mended(small, (q < _TINY) & (u > s + 1), _log_q_far, u, s)
    return np.where((q < p) == upper, small, np.log1p(-np.exp(small)))


def _log_of_rest(log: Ball) -> Ball:
    """log(1 − e^log), on a ball."""
    return type(log)(0, 1e-300) if log < -700 else (-log.exp()).log1p()


def _log_gamma_tail_ball(u: Ball, s: Ball, side: int, upper: bool) -> Ball:
    arb = type(u)
    all_below, all_above = not (u.is_finite() and s > 0), not (s.is_finite() and u > 0)
    if all_below or all_above:  # where both hold, the bound that is asked for decides
        is_whole = side > 0 if all_below and all_above else upper == all_above
        return arb(0 if is_whole else -math.inf)

    def smaller() -> Ball:
        if u < s and s > 1e4 and (s - u) ** 2 < 1400 * s:  # FLINT's series would be too long
            return (1 - u.gamma_upper(s, regularized=1)).log()
        if u < s:
            return u.gamma_lower(s, regularized=1).log()
        return (s - 1) * u.log() - u - s.lgamma() + _log_rest_ball(u, side, s)

    return precisely(smaller if upper != (u < s) else lambda: _log_of_rest(smaller()))


def _log_beta_far(t: Reals, a: Reals, b: Reals) -> Array:
    u, rest = sp.expit(t), 1.0
    for k in range(_TERMS, -1, -1):
        even = (k + 1) * (b - k - 1) * u / ((a + 2 * k + 1) * (a + 2 * k + 2))
        rest = 1 - (a + k) * (a + b + k) * u / ((a + 2 * k) * (a + 2 * k + 1)) / (1 + even / rest)
    power = a * sp.log_expit(t) + b * sp.log_expit(-t)
    return power - np.log(a * rest) - sp.betaln(a, b)


def _log_beta_tail(t: Reals, a: Reals, b: Reals) -> Array:
    """log I(a, b) at the point whose log odds are t, so that neither end of (0, 1) loses digits."""
    a, b = np.clip(a, 1e-300, 1e150), np.clip(b, 1e-300, 1e150)
    near, first, second = sp.expit(-np.abs(t)), np.where(t < 0, a, b), np.where(t < 0, b, a)
    inner = sp.betainc(first, second, near)
    outer = _mended(1 - inner, inner > 0.9, sp.betaincc, first, second, near)
    is_lower = (inner < outer) == (t < 0)
    small = np.minimum(inner, outer)
    turned = np.where(is_lower, t, -t), np.where(is_lower, a, b), np.where(is_lower, b, a)
    small = _mended(np.log(small), (small < _TINY) | (near < _TINY), _log_beta_far, *turned)
    return np.where(is_lower, small, np.log1p(-np.exp(small)))


def _log_beta_tail_ball(t: Ball, a: Ball, b: Ball, side: int) -> Ball:
    arb = type(t)
    if not (t.is_finite() and a.is_finite() and b.is_finite() and a > 0 and b > 0):
        is_whole = t > 0 if not t.is_finite() and a > 0 and b > 0 else side > 0
        return arb(0 if is_whole else -math.inf)

    def from_zero(t: Ball, a: Ball, b: Ball) -> Ball:
        if t < -1e4 and a + b < 1e100:  # the first term of the series
            return a * t - a.log() - a.lgamma() - b.lgamma() + (a + b).lgamma() + arb(0, 1e-300)
        return (1 / (1 + (-t).exp())).beta_lower(a, b, regularized=1).log()

    if t < (a / b).log():
        return precisely(lambda: from_zero(t, a, b))
    return precisely(lambda: _log_of_rest(from_zero(-t, b, a)))


def _log_zeta(u: Reals, s: Reals) -> Array:
    """log Σ (u + k)^−s, for u ≥ 1. Past underflow, the first terms and Euler and Maclaurin's."""
    u, s = np.clip(u, 1.0, 1e308), np.clip(s, 1.0, 1e300)

    def far(u: Reals, s: Reals) -> Array:
        terms = [np.exp(-s * np.log1p(k / u)) for k in range(_TERMS + 1)]
        v = u + _TERMS
        tail = terms.pop() * (v / (s - 1) + 0.5 + s / v / 12 * (1 - (s + 1) / v * (s + 2) / v / 60))
        return np.log(sum(terms) + np.nan_to_num(tail)) - s * np.log(u)

    plain = sp.zeta(s, u)
    return _mended(np.log(plain), ~(plain > _TINY), far, u, s)


def _log_zeta_ball(u: Ball, s: Ball, side: int) -> Ball:
    arb = type(u)
    if not s > 1:
        return arb(math.inf)
    if not (u.is_finite() and s.is_finite()):
        return arb(0 if u <= 1 else -math.inf)
    return precisely(lambda: s.zeta(u.max(arb(1))).log())


def _held(name: str, arguments: str, domain: Domain, **parts: Any) -> Function:
    """A primitive whose node holds all its arguments."""
    primitive = Primitive(**parts)

    def tree(*args: Node) -> Node:
        if any(arg.op != "num" for arg in args):
            return Node(name, args)
        with constants.working_precision(constants.PRECISION + 64):
            ball = primitive.routine.ball(*(constants.to_ball(arg.value) for arg in args), 0)
            return al.VOID if ball < 0 and not ball.is_finite() else _as_number(ball)

    return Function(
        name, arguments=arguments, domain=domain, tree=tree, primitive=primitive, typed=False
    )


def _as_number(ball: Ball) -> Node:
    return al.ZERO if abs(ball) < 1e-299 else al.num(constants.from_ball(ball))


def _log(u: Node) -> Node:
    return al.num(constants.apply("log", abs(u.value))) if u.op == "num" else Node("log", (u,))


def _log_gamma(u: Node) -> Node:
    return al.num(constants.apply("lgamma", u.value)) if u.op == "num" else Node("lgamma", (u,))


def _gamma_share(u: Node, node: Node) -> Node:
    """The gamma density over the tail that `node` is the log of."""
    s = node.args[1]
    power = al.mul(al.sub(s, al.ONE), _log(u))
    return al.exp(al.sub(power, al.add(u, _log_gamma(s), node)))


def _beta_share(t: Node, node: Node) -> Node:
    _, a, b = node.args
    lower, upper = (Node("logadd", (al.ZERO, al.scale(sign, t))) for sign in (-1, 1))
    divisor = al.add(al.mul(a, lower), al.mul(b, upper), _log_gamma(a), _log_gamma(b), node)
    return al.exp(al.sub(_log_gamma(al.add(a, b)), divisor))


def _zeta_slope(u: Node, node: Node) -> Node:
    s = node.args[1]
    slope = al.mul(al.scale(-1, s), al.exp(al.sub(_LOG_ZETA(u, al.add(s, al.ONE)), node)))
    return al.where(above(u, 1), slope, al.ZERO)


def _from_the_other_tail(other: Node) -> Iterable[Regime]:
    """Near 1, a tail is 1 less the other, so that 1 − pgamma(x, 2) can cancel exactly."""
    yield al.step(al.sub(al.num(-1), other)), Node("log", (al.sub(al.ONE, al.exp(other)),))


def _far_upper_gamma(u: Node, s: Node) -> Node:
    """With its power and its exponential set apart, so that they cancel against a proposal's."""
    density = al.combine([(s.value - 1, _log(u)), (-1, u), (-1, _log_gamma(s))])
    return al.exp(al.add(density, _LOG_REST(u, s)))


def _upper_gamma(s: Node, u: Node) -> Node:
    near = al.exp(_LOG_Q(u, s))
    if s.op != "num" or u.op == "num":
        return near
    return al.where(above(u, s.value + 1), _far_upper_gamma(u, s), near)


def _lower_gamma_near_one(u: Node, s: Node) -> Iterable[Regime]:
    if s.op == "num":
        yield above(u, s.value + 1), Node("log", (al.sub(al.ONE, _far_upper_gamma(u, s)),))
    yield from _from_the_other_tail(_LOG_Q(u, s))


def _gamma_routine(upper: bool) -> Routine:
    floats, ball = _log_gamma_tail, _log_gamma_tail_ball
    return Routine(partial(floats, upper=upper), partial(ball, upper=upper), _ERROR)


_LOG_P: Function = _held(
    "loggammainc",
    "a s",
    Domain.NON_NEGATIVE,
    routine=_gamma_routine(upper=False),
    shape=directed(1, -1),
    slope=_gamma_share,
    numpy="np.log(special.gammainc({1}, {0}))",
    r="pgamma({0}, {1}, log.p = TRUE)",
    regimes=_lower_gamma_near_one,
)
_LOG_Q: Function = _held(
    "loggammaincc",
    "a s",
    Domain.NON_NEGATIVE,
    routine=_gamma_routine(upper=True),
    shape=directed(-1, 1),
    slope=lambda u, node: al.scale(-1, _gamma_share(u, node)),
    numpy="np.log(special.gammaincc({1}, {0}))",
    r="pgamma({0}, {1}, lower.tail = FALSE, log.p = TRUE)",
    regimes=lambda u, s: _from_the_other_tail(_LOG_P(u, s)),
)
_LOG_REST = Function(
    "gammaincc_rest",
    arguments="a s",
    parameters="s",
    domain=Domain.NON_NEGATIVE,
    typed=False,
    primitive=Primitive(
        Routine(_log_rest, _log_rest_ball, _ERROR),
        monotone,
        slope=lambda u, node, s: al.combine(
            [(1, al.ONE), (1 - s, al.power(u, -1)), (-1, al.exp(al.scale(-1, node)))]
        ),
        numpy="(np.log(special.gammaincc({1}, {0})) + special.gammaln({1}) + ({0})"
        " - special.xlogy({1} - 1, {0}))",
        r="(pgamma({0}, {1}, lower.tail = FALSE, log.p = TRUE) - dgamma({0}, {1}, log = TRUE))",
    ),
)
_LOG_BETA: Function = _held(
    "logbetainc",
    "a p q",
    Domain.ALL,
    routine=Routine(_log_beta_tail, _log_beta_tail_ball, _ERROR),
    shape=directed(1, -1, 1),
    slope=_beta_share,
    numpy="np.log(special.betainc({1}, {2}, special.expit({0})))",
    r="pbeta(plogis({0}), {1}, {2}, log.p = TRUE)",
    regimes=lambda t, a, b: _from_the_other_tail(_LOG_BETA(al.scale(-1, t), b, a)),
)
_LOG_ZETA: Function = _held(
    "logzeta",
    "a s",
    Domain.NON_NEGATIVE,
    routine=Routine(_log_zeta, _log_zeta_ball, 2e-15),
    shape=directed(-1, -1),
    slope=_zeta_slope,
    numpy="np.log(special.zeta({1}, np.maximum({0}, 1)))",
    r="mapply(function(u, s, v = u + 200) log(sum((u + 0:199)^-s) + v^-s * (v / (s - 1) + 0.5"
    " + s / v / 12 - s * (s + 1) * (s + 2) / v^3 / 720)), pmax({0}, 1), {1})",
)


def _incomplete_beta(a: Node, b: Node, u: Node) -> Node:
    rest = al.sub(al.ONE, u)
    if al.ZERO in (u, rest):
        return u
    return al.exp(_LOG_BETA(al.sub(_log(u), _log(rest)), a, b))


_of_gamma = partial(Function, arguments="s a", requires="s > 0 and a >= 0")
_of_beta = partial(Function, arguments="p q a", requires="p > 0 and q > 0 and 0 <= a <= 1")
FUNCTIONS = [
    _of_gamma("gammainc", latex="P", tree=lambda s, u: al.exp(_LOG_P(u, s))),
    _of_gamma("gammaincc", latex="Q", tree=_upper_gamma),
    _of_gamma("lowergamma", "exp(lgamma(s)) * gammainc(s, a)", latex=r"\gamma", sympy="lowergamma"),
    _of_gamma(
        "uppergamma", "exp(lgamma(s)) * gammaincc(s, a)", latex=r"\Gamma", sympy="uppergamma"
    ),
    _of_beta("betainc", latex=r"I_{#3}\left(#1,\;#2\right)", tree=_incomplete_beta),
    _of_beta("betaincc", "betainc(q, p, 1 - a)", latex=r"I_{1 - @3}\left(#2,\;#1\right)"),
    _of_beta(
        "lowerbeta",
        "exp(lbeta(p, q)) * betainc(p, q, a)",
        latex=r"\mathrm{B}\left(#3;\;#1,\;#2\right)",
    ),
    Function(
        "betainc_at_logit",
        arguments="p q a",
        latex=r"I_{\text{expit}\left(#3\right)}\left(#1,\;#2\right)",
        requires="p > 0 and q > 0",
        tree=lambda a, b, t: al.exp(_LOG_BETA(t, a, b)),
    ),
    Function(
        "hurwitz_zeta",
        arguments="s a",
        latex=r"\zeta",
        sympy="zeta",
        requires="s > 1 and a >= 1",
        tree=lambda s, u: al.exp(_LOG_ZETA(u, s)),
    ),
    Function("riemann_zeta", "hurwitz_zeta(a, 1)", symbol="zeta", latex=r"\zeta"),
    *(_LOG_P, _LOG_Q, _LOG_REST, _LOG_BETA, _LOG_ZETA),
]
