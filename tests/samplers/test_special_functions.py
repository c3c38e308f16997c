"""Bessel functions, incomplete functions and CDFs: in each system's spelling, and far out."""

from dataclasses import replace
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import samplers
from samplers import InputError
from samplers.distributions import build
from samplers.distributions.families.catalogue import FAMILIES
from samplers.distributions.reading.typed import TypedText, statement_of
from samplers.formula import logs
from samplers.formula.arithmetic import FLOATS, balls
from samplers.formula.intervals import Bounds
from samplers.formula.values import Values
from tests.samplers.test_families import LEVELS, call, uneven_member


def tree(text):
    typed = TypedText(statement_of(text), False, False)
    return typed.lower(typed.body).value


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("x exp(-(x^2+4)/2) I_0(2x), x>0", 2.272383428068742),
        ("x^2 besselK(x, 1), x>0", 2.356194490192345),
        ("2 dt(x, 5) pt(2x, 5)", 0.8435704218277654),
        ("dhyper(x, 50, 50, 49)", 24.5),
        ("stats.invgamma.pdf(x, 4, scale=3)", 1),
        ("gumbel(1, 2)", 2.1544313298030655),
        ("e^{-x} I_{1/2}(x/2), x>0", 1.9106836025229592),
        ("F(x) = pgamma(x, 3, 2)", 1.5),
        ("F(x) = ppois(x, 3)", 3),
        ("1 - pgamma(x, 2), x>0", 1.5),
        ("1 - phyper(k, 10, 15, 8), k = 0, 1, ..., 8", 1.3125),
        ("dbeta(x, 2, 3)/(pbeta(1, 2, 3) - pbeta(0.5, 2, 3)), 0.5<x<1", 0.64),
        # Names of functions and CDFs that the text gives another meaning.
        ("pexp(-x), p=2, x>0", 1),
        ("exp(-pt), t=2, p>0", 0.5),
        ("k0(1-x), k0=2, 0<x<1", 1 / 3),
        ("I_{x>0}(x) exp(-x)", 1),
        ("zeta(1-zeta), 0<zeta<1", 0.5),
    ],
)
def test_the_mean(text, mean):
    assert build(text).mean() == pytest.approx(mean, 1e-8)


X = np.array([0.13, 0.5, 0.9])
SPELLED = {
    "I_2(x); I₂(x); I2(x); I_{2}(x); besselI(x, 2); besseli(2, x); BesselI[2, x]; special.iv(2, x);"
    " besselI(nu=2, x=x); besselI(x, nu=2); I_{-2}(-x); I_n(x), n=2": special.iv(2, X),
    "special.ive(2, x); besselI(x, 2, TRUE); besselI(-x, 2, expon.scaled=T); besseli(2, x, 1)": (
        special.ive(2, X)
    ),
    "np.i0(x); I_0(x); exp(x) special.i0e(x)": special.i0(X),
    r"K_{1/3}(x); K_{\frac{1}{3}}(x); besselK(x, -1/3); special.kv(1/3, x)": special.kv(1 / 3, X),
    "special.k1e(x); besselK(x, 1, TRUE); special.kve(1, x)": special.k1e(X),
    "J_1(9x); -special.j1(-9x); besselJ(9x, 1); -besselj(-1, 9x)": special.j1(9 * X),
    "I_{-3/4}(x)": special.iv(-0.75, X),
    "special.gammainc(3, x); gammainc(x, 3); gammainc(3, x); pgamma(x, 3); gamcdf(2x, 3, 2);"
    " γ(3, x)/2; mpmath.gammainc(3, 0, x)/2; CDF[GammaDistribution[3, 2], 2x]": (
        special.gammainc(3, X)
    ),
    "special.gammaincc(3, x); gammainc(x, 3, 'upper'); Γ(3, x)/2; Gamma[3, x]/2; igamma(3, x)/2;"
    " GammaRegularized[3, x]; mpmath.gammainc(3, x)/2; pgamma(x, 3, lower.tail=F);"
    " exp(pgamma(q=x, shape=3, lower.tail=FALSE, log.p=TRUE)); stats.gamma(3).sf(x)": (
        special.gammaincc(3, X)
    ),
    "special.betainc(2, 3, x); betainc(x, 2, 3); I_x(2, 3); 12 B(x; 2, 3); 12 Beta[x, 2, 3];"
    " BetaRegularized[x, 2, 3]; 12 mpmath.betainc(2, 3, 0, x); pbeta(x, 2, 3)": (
        special.betainc(2, 3, X)
    ),
    "pt(x, 5); tcdf(x, 5); stats.t.cdf(2x + 1, 5, 1, 2); exp(stats.t.logsf(-x, df=5))": (
        stats.t.cdf(X, 5)
    ),
    "pnorm(x, mean=1, sd=2, lower.tail=FALSE); normcdf(x, 1, 2, 'upper'); stats.norm.sf(x, 1, 2)": (
        stats.norm.sf(X, 1, 2)
    ),
    "plogis(x, 1, 2)": stats.logistic.cdf(X, 1, 2),
    "stats.geom.cdf(9x, 0.3); pgeom(9x - 1, 0.3)": stats.geom.cdf(9 * X, 0.3),
    "pgamma(2, x)": special.gammainc(X, 2),
}


@pytest.mark.parametrize("texts", SPELLED, ids=lambda texts: texts[:20])
def test_each_system_keeps_its_order_and_its_scaling(texts):
    for text in texts.replace("x; 2", "x;2").split("; "):
        body, _, value = text.partition(", n=")
        typed = TypedText(statement_of(f"{body} + 0x, n={value or 1}"), False, False)
        assert_allclose(
            Values(typed.lower(typed.body).value)(X), SPELLED[texts], 1e-12, 0, True, text
        )


def test_a_bare_incomplete_function_says_whose_it_was_taken_for():
    with pytest.warns(samplers.ReadingWarning, match="MATLAB: regularised"):
        samplers.distribution("betainc(x, 2, 3), 0<x<1")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("besselI(0, x) exp(-2x), x>0", "comes second in R"),
        ("K_0(x), -1<x<1", "undefined"),
        ("Γ(0, x), x>0", "needs s > 0"),
        ("I_A(x), 0<x<1", "indicator needs a condition"),
        ("pt(x, 5, ncp=1)", "no 'ncp'"),
        ("pgamma(x, 2, lower.tail=3)", "TRUE or FALSE"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        build(text)


def _t_tail(x, df):
    return mp.betainc(df / 2, 0.5, 0, df / (df + x * x), regularized=True) / 2


WIDE = [1e-200, 1e-5, 0.7, 3, 45, 60, 900, 1e12, 1e200]
FAR_OUT = [
    *(
        (f"besseli({n}, x)", lambda x, n=n: mp.besseli(n, x), WIDE)
        for n in (0, -0.25, 2.5, 49, 400)
    ),
    *((f"besselk({n}, x)", lambda x, n=n: mp.besselk(n, x), WIDE) for n in (0, 0.25, 2.5, 48.5)),
    ("besselk(400.5, x)", lambda x: mp.besselk(400.5, x), [1e-200, 3, 1e12]),
    *((f"besselj({n}, x)", lambda x, n=n: mp.besselj(n, x), WIDE[:8]) for n in (0, 1.5, 30)),
    *(
        (f"pgamma(x, {s})", lambda x, s=s: mp.gammainc(s, 0, x, regularized=True), WIDE[:7])
        for s in (0.125, 7.5, 2000)
    ),
    *(
        (f"gammaincc({s}, x)", lambda x, s=s: mp.gammainc(s, x, regularized=True), WIDE)
        for s in (0.125, 7.5, 300)
    ),
    *((f"pt(-x, {n})", lambda x, n=n: _t_tail(x, mp.mpf(n)), WIDE) for n in (1, 5.5, 400)),
    (
        "pbeta(x, 900, 2.5)",
        lambda x: mp.betainc(900, 2.5, 0, x, regularized=True),
        [1e-200, 0.1, 0.9, 0.999],
    ),
    ("hurwitz_zeta(40.5, x)", lambda x: mp.zeta(40.5, x), [1, 3, 1e12, 1e200]),
]


@pytest.mark.parametrize(("text", "exact", "x"), FAR_OUT, ids=[row[0] for row in FAR_OUT])
def test_logs_and_their_balls_agree_with_mpmath(text, exact, x):
    log, x = logs.log_abs(tree(text)), np.array(x, dtype=float)
    with mp.workdps(30):
        expected = [float(mp.log(abs(exact(mp.mpf(each))))) for each in x]
    with np.errstate(all="ignore"):
        assert_allclose(Values(log)(x), expected, 2e-13, 2e-13)
    assert_allclose(
        Bounds(log, balls(), with_slope=False).plain(x, x), [expected] * 2, 1e-14, 1e-15
    )


@pytest.mark.parametrize("order", [0, 0.5, 1, Fraction(19, 10), 2, 7])
def test_bounds_hold_j_on_boxes_of_every_width(order):
    rng = np.random.default_rng(1)
    left = rng.uniform(0, 1, 2000) * rng.choice([2, 20, 2000], 2000)
    right = left + 10 ** rng.uniform(-3, 1, 2000)
    low, high = Bounds(tree(f"besselj({order}, x)"), FLOATS, with_slope=False).plain(left, right)
    values = special.jv(float(order), np.linspace(left, right, 20))
    assert np.all((low - 1e-14 <= values) & (values <= high + 1e-14))


@pytest.mark.parametrize("name", [name for name in FAMILIES if FAMILIES[name].tails])
def test_the_formulas_for_its_tails_agree_with_a_family(name):
    family = FAMILIES[name]
    member = build(call(name, uneven_member(family)))
    x = np.concatenate([member.ppf(LEVELS) + 0.25 * family.discrete, member.support(), [-50, 50]])
    x = x[np.isfinite(x)]
    typed = TypedText(statement_of(call(name, uneven_member(family))), False, False)
    for method in ("cdf", "sf"):
        found = typed.lower(replace(typed.lone, method=method).expanded()).value
        with np.errstate(all="ignore"):
            assert_allclose(Values(found)(x), getattr(member, method)(x), 1e-9, 1e-14)


@pytest.mark.parametrize(
    ("target", "proposal", "c"),
    [
        ("x exp(-(x^2+4)/2) I_0(2x), x>0", "rayleigh(2)", None),
        ("x K_1(x), x>0", "exponential(0.5)", None),
        ("(2 J_1(x)/x)^2, -10<x<10", "uniform(-10, 10)", 20),
        ("1 - pgamma(x, 2), x>0", "exponential(0.5)", 4 * np.exp(-0.5)),
        ("2 dt(x, 5) pt(2x, 5)", "cauchy(0, 1)", None),
    ],
)
def test_proofs_reach_them(target, proposal, c):
    envelope, f, g = samplers.check_envelope(target, proposal), build(target), build(proposal)
    x = np.linspace(1e-6, 6, 20_001)
    seen = np.exp(f.logpdf(x) + f.log_mass - g.logpdf(x)).max()
    assert "proved" in repr(envelope)
    assert envelope.c == pytest.approx(c or seen, 1e-4)
