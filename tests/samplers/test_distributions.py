"""`Distribution` against SciPy and closed forms."""

import math
import pickle

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from samplers import distribution

INF, PI = math.inf, math.pi
LEVELS = np.array([1e-12, 1e-4, 0.1, 0.37, 0.8, 0.999])

MEMBERS = {
    "uniform(-2, 5)": stats.uniform(-2, 7),
    "normal(3, 0.5)": stats.norm(3, 0.5),
    "normal(1, var=9)": stats.norm(1, 3),
    "halfnormal(2)": stats.halfnorm(0, 2),
    "lognormal(1, 3)": stats.lognorm(3, 0, math.e),
    "exponential(4)": stats.expon(0, 0.25),
    "Exp(mean=4)": stats.expon(0, 4),
    "laplace(1, 2)": stats.laplace(1, 2),
    "cauchy(1, 2)": stats.cauchy(1, 2),
    "logistic(-1, 3)": stats.logistic(-1, 3),
    "t(0.5)": stats.t(0.5),
    "t(2)": stats.t(2),
    "t(300)": stats.t(300),
    "chi2(1)": stats.chi2(1),
    "f(1, 3)": stats.f(1, 3),
    "f(5, 9)": stats.f(5, 9),
    "gamma(0.1, 3)": stats.gamma(0.1, 0, 1 / 3),
    "gamma(1, scale=3)": stats.gamma(1, 0, 3),
    "gamma(1e4)": stats.gamma(1e4),
    "beta(0.5, 1)": stats.beta(0.5, 1),
    "beta(2000, 3000)": stats.beta(2000, 3000),
    "weibull(0.5, 2)": stats.weibull_min(0.5, 0, 2),
    "weibull(20, 2)": stats.weibull_min(20, 0, 2),
    "pareto(1.5, 2)": stats.pareto(1.5, 0, 2),
    "rayleigh(2)": stats.rayleigh(0, 2),
    "triangular(0, 4, 1)": stats.triang(0.25, 0, 4),
    "triangular(0, 1, 0)": stats.triang(0),
    "triangular(0, 1, 1)": stats.triang(1),
    "bernoulli(0.3)": stats.bernoulli(0.3),
    "binomial(20, 0.3)": stats.binom(20, 0.3),
    "binomial(1e6, 1e-5)": stats.binom(10**6, 1e-5),
    "poisson(0.01)": stats.poisson(0.01),
    "poisson(1e4)": stats.poisson(1e4),
    "geometric(0.003)": stats.geom(0.003, -1),
    "negative_binomial(0.5, 0.2)": stats.nbinom(0.5, 0.2),
    "discrete_uniform(-3, 7)": stats.randint(-3, 8),
}


def assert_same(ours, theirs, rtol=1e-7):
    x = theirs.ppf(LEVELS[1:])
    x = np.concatenate([x, x + 0.25, [-1e3, 1e3] if ours.discrete else []])
    density = theirs.pmf if ours.discrete else theirs.pdf
    assert_allclose(ours.pdf(x), density(x), rtol, atol=1e-300)
    for name in ("cdf", "sf"):
        expected = getattr(theirs, name)(np.floor(x) if ours.discrete else x)
        assert_allclose(getattr(ours, name)(x), expected, rtol, atol=1e-300, err_msg=name)
        logs = getattr(ours, f"log{name}")(x)
        assert_allclose(np.exp(logs), expected, rtol, atol=1e-300, err_msg=f"log{name}")
    assert_allclose(ours.ppf(LEVELS), theirs.ppf(LEVELS), rtol, atol=1e-14)
    assert_allclose(ours.isf(LEVELS[1:]), theirs.isf(LEVELS[1:]), rtol)


@pytest.mark.parametrize("text", MEMBERS)
def test_family_matches_scipy(text):
    ours, theirs = distribution(text), MEMBERS[text]
    assert_same(ours, theirs)
    assert ours.support() == theirs.support()
    if np.isfinite(theirs.mean()):
        assert_allclose([ours.mean(), ours.var()], theirs.stats(), 1e-9)
    else:
        assert not math.isfinite(ours.mean())


@pytest.mark.parametrize("text", MEMBERS)
def test_family_formula_has_area_one(text):
    """With a range, the closed forms are not used: this tests the formula and the quadrature."""
    ours, theirs = distribution(f"{text}, x < inf"), MEMBERS[text]
    assert ours.log_mass == pytest.approx(0, abs=1e-8)
    x = theirs.ppf(LEVELS[1:])
    assert_allclose(ours.cdf(x), theirs.cdf(x), 1e-7)
    if np.isfinite(theirs.var()):
        assert_allclose([ours.mean(), ours.var()], theirs.stats(), 1e-7, atol=1e-9)


@pytest.mark.parametrize(
    ("text", "method", "x", "expected"),
    [
        ("normal(0, 1)", "logsf", 100, special.log_ndtr(-100)),
        ("normal(0, 1)", "logcdf", -1e4, special.log_ndtr(-1e4)),
        ("normal(0, 1)", "logcdf", 10, special.log_ndtr(10)),
        ("normal(0, 1)", "isf", 1e-300, -special.ndtri(1e-300)),
        ("exponential(2)", "logsf", 1e4, -2e4),
        ("gamma(2, 1)", "logsf", 2000, math.log(2001) - 2000),
        ("gamma(2, 1)", "logcdf", 1e-200, -400 * math.log(10) - math.log(2)),
        ("laplace(0, 1)", "logcdf", -900, -900 - math.log(2)),
        ("logistic(0, 1)", "logpdf", -900, -900),
        ("cauchy(0, 1)", "sf", 1e200, 1e-200 / PI),
        ("t(1)", "sf", 1e200, 1e-200 / PI),
        ("t(1)", "isf", 1e-200, 1e200 / PI),
        ("t(2)", "logsf", 1e200, -400 * math.log(10) - math.log(2)),
        ("pareto(2, 1)", "logsf", 1e250, -500 * math.log(10)),
        ("pareto(2, 1)", "logsf", 1e305, -610 * math.log(10)),
        ("weibull(2, 1)", "logsf", 100, -1e4),
        ("beta(1, 500)", "logsf", 0.9, 500 * math.log(0.1)),
        ("geometric(0.5)", "logsf", 4999, -5000 * math.log(2)),
        ("binomial(2000, 0.5)", "logcdf", 0, -2000 * math.log(2)),
        ("poisson(1000)", "logcdf", 1, math.log(1001) - 1000),
        ("exp(-x^2/2)", "logsf", 50, special.log_ndtr(-50)),
        ("1 - tanh(x), x>0", "logpdf", 50, math.log(2 / math.log(2)) - 100),
        ("exp(-x^2/2)", "ppf", 1e-200, special.ndtri(1e-200)),
        ("normal(0, 1), x > 40", "cdf", 40.02, 0.550985120437668),
        ("poisson(0.7), x >= 1", "cdf", 2, 0.932180001134568),
    ],
)
def test_far_tails(text, method, x, expected):
    assert_allclose(getattr(distribution(text), method)(x), expected, 1e-8)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("bernoulli(0)", 0),
        ("bernoulli(1)", 1),
        ("binomial(5, 0)", 0),
        ("binomial(5, 1)", 5),
        ("binomial(0, 0.5)", 0),
        ("geometric(1)", 0),
        ("negative_binomial(3, 1)", 0),
        ("discrete_uniform(4, 4)", 4),
        ("poisson(3), x = 2", 2),
    ],
)
def test_all_mass_on_one_value(text, value):
    f = distribution(text)
    assert_allclose(f.pdf([value - 1, value, value + 1]), [0, 1, 0])
    assert_allclose(f.cdf([value - 1, value]), [0, 1])
    assert_allclose([f.mean(), f.var(), f.ppf(0.3), f.isf(0.3)], [value, 0, value, value])


# text, area, a point, the CDF there
HARD = [
    ("1/sqrt(x), 0<x<1", 2, 1e-20, 1e-10),
    ("x^-0.99, 0<x<1", 100, 1e-100, 0.1),
    ("(1-x)^-0.9, 0<x<1", 10, 0.5, 1 - 0.5**0.1),
    ("1/sqrt(1-x^2)", PI, 0.5, 2 / 3),
    ("1/sqrt(2-x^2)", PI, 1, 0.75),
    ("1/sqrt(|x - pi|), 0<x<2pi", 4 * PI**0.5, 0.75 * PI, 0.25),
    ("1/sqrt(|sin x|), 0<x<2pi", 2 * special.beta(0.25, 0.5), 1.5 * PI, 0.75),
    ("x^2/sqrt(|x^3 - 2|), 0<x<4^(1/3)", 4 * 2**0.5 / 3, 1, (1 - 0.5**0.5) / 2),
    ("-log(x), 0<x<1", 1, 0.5, 0.5 + 0.5 * math.log(2)),
    ("-log(1-x), 0<x<1", 1, 0.5, 0.5 - 0.5 * math.log(2)),
    ("sin(x)/x, 0<x<pi", special.sici(PI)[0], 1, special.sici(1)[0] / special.sici(PI)[0]),
    ("x^3/(exp(x) - 1), x>0", PI**4 / 15, 200, 1),
    ("x/(exp(x) - 1), x>0", PI**2 / 6, 200, 1),
    ("x/sinh(x)", PI**2 / 2, 0, 0.5),
    ("(x^2 - 1)/(x - 1), 0<x<2", 4, 1, 0.375),
    ("log(x)/(x - 1), 0<x<1", PI**2 / 6, 0.5, 1 - 6 * special.spence(0.5) / PI**2),
    ("exp(-x) (1 + sin(50x)), x>0", 1 + 50 / 2501, 2 * PI, 1 - math.exp(-2 * PI)),
    ("x^-1.01, x>1", 100, 1e100, 0.9),
    ("exp(-x^2/2) + 5000 exp(-((x-3.21)/1e-4)^2)", (2**0.5 + 0.5) * PI**0.5, 0, 0.369398062518),
    ("exp(-|x|) + 1e9 exp(-1e9 |x - 700|)", 4, 600, 0.5),
    ("exp(-x^4) + exp(-(x - 1e5)^4)", 4 * math.gamma(1.25), 1e5, 0.75),
    ("exp(-x/1e-200), x>0", 1e-200, 1e-200, 1 - 1 / math.e),
    ("exp(-x/1e200), x>0", 1e200, 1e200, 1 - 1 / math.e),
    ("exp(-(x/1e-170)^2)", 1e-170 * PI**0.5, 1e-170, (1 + math.erf(1)) / 2),
    ("exp(-(x/1e170)^2)", 1e170 * PI**0.5, 1e170, (1 + math.erf(1)) / 2),
    ("1/(1 + (x/1e-170)^2)", 1e-170 * PI, 1e-170, 0.75),
    ("1/(1 + (x/1e170)^2)", 1e170 * PI, 1e170, 0.75),
    ("exp(-((x-m)/s)^2/2), m=2e6, s=0.5", (PI / 2) ** 0.5, 2000000.8, 0.945200708310772),
    ("1/x on [1, 1e6]", math.log(1e6), 100, 1 / 3),
    ("exp(x - exp(x))", 1, 0, 1 - 1 / math.e),
    ("exp(-1/x)/x^2, x>0", 1, 1, 1 / math.e),
    ("(0<x<1) + (1e6<x<1e6+1)", 2, 500, 0.5),
    ("max(0, sin x), 0<x<3pi", 4, 5, 0.5),
    ("2^-floor(x), x>0", 2, 1.5, 0.625),
    ("1/k^2, k = 1, 2, ...", PI**2 / 6, 2, 7.5 / PI**2),
    (
        "k^-1.1, k = 1, 2, ...",
        special.zeta(1.1),
        1e6,
        1 - special.zeta(1.1, 1e6 + 1) / special.zeta(1.1),
    ),
    ("k * (k % 2 == 0), k = 1..6", 12, 4, 0.5),
    ("1/k - 1/(k+1), k = 1, 2, ...", 1, 9, 0.9),
    ("B(k, 3), k = 1, 2, ...", 0.5, 2, 5 / 6),
    ("choose(2k, k) 4^-k/(k+1), k = 0, 1, ...", 2, 1, 0.625),
    ("gamma(x)/gamma(x + 2), x>1", math.log(2), 2, 1 - math.log2(1.5)),
    ("1/(1 + k^2), integer", PI / math.tanh(PI), 0, 0.5 + math.tanh(PI) / 2 / PI),
    ("gamma(x+1)/gamma(x+3.5), x>0", 0.313016391728, 1, 0.517767747676),
    ("1+abs(floor(2x+1)), -2<x<2", 12, 0, 5 / 12),
    ("1 + floor(k/2), k = 0..9", 30, 3, 0.2),
    ("abs(x-1)+x-1, 0<x<2", 1, 1.5, 0.25),
    ("abs(sin x) + sin x, 0<x<10", 8, 5, 0.5),
    ("sqrt(x^2) + x, -1<x<1", 1, 0.5, 0.25),
    ("max(x^3, 1) - x^3, 0<x<2", 0.75, 0.5, 31 / 48),
    ("(sqrt(1 + x^2) - x)^2, x>0", 2 / 3, 0.75, 19 / 32),
    ("2^-k, k = 0, 2, 4, ...", 4 / 3, 1, 0.75),
    ("k, k = 1, 3, ..., 99999", 50000**2, 4, 4 / 50000**2),
]


@pytest.mark.parametrize(("text", "area", "x", "share"), HARD, ids=[row[0] for row in HARD])
def test_hard_density(text, area, x, share):
    f = distribution(text)
    assert f.log_mass == pytest.approx(math.log(area), abs=1e-6)
    assert_allclose(f.cdf(x), share, 1e-6)
    if not f.discrete:
        assert_allclose(f.cdf(f.ppf([0.2, 0.7])), [0.2, 0.7], 1e-4)


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("(sin(x)/x)^2", PI),
        ("(1 + cos x)/(1 + x^2)", PI * (1 + 1 / math.e)),
        ("1/k^2, k = 1, 3, 5, ...", PI**2 / 8),
    ],
)
def test_endless_oscillation_states_its_accuracy(text, area):
    f = distribution(text)
    assert f.log_mass == pytest.approx(math.log(area), abs=1e-5)
    assert any("good to about" in note for note in f.notes)
    if text == "(sin(x)/x)^2":  # sin² averages ½, so the tail beyond x has the area 1/(2x)
        levels = np.array([1e-6, 1e-4])
        assert_allclose(f.ppf(levels), -1 / (2 * PI * levels), 0.02)


def skewed_normal_cdf(z, skew):
    """Edgeworth's series, whose next terms are of the order of skew²."""
    return special.ndtr(z) - stats.norm.pdf(z) * skew * (z * z - 1) / 6


# text, mean, variance, skewness
HUGE = [
    ("poisson(1e12)", 1e12, 1e12, 1e-6),
    ("binomial(1e13, 0.25)", 2.5e12, 1.875e12, 0.5 / 1.875e12**0.5),
    ("negative_binomial(1e12, 0.5)", 1e12, 2e12, 3 / 2e12**0.5),
    ("gamma(1e12)", 1e12, 1e12, 2e-6),
    ("beta(1e12, 1e12)", 0.5, 0.25 / (2e12 + 1), 0),
    ("t(1e14)", 0, 1, 0),
]


@pytest.mark.parametrize(("text", "mean", "variance", "skew"), HUGE, ids=[row[0] for row in HUGE])
def test_huge_terms_that_cancel(text, mean, variance, skew):
    named, typed = distribution(text), distribution(f"{text}, x < inf")
    x = mean + variance**0.5 * np.array([-5, -1, 0.5, 5])
    x = np.floor(x) if named.discrete else x
    z = (x + 0.5 * named.discrete - mean) / variance**0.5
    assert typed.log_mass == pytest.approx(0, abs=1e-8)
    for f in (named, typed):
        assert_allclose(f.cdf(x[:2]), skewed_normal_cdf(z[:2], skew), 1e-6)
        assert_allclose(f.sf(x[2:]), skewed_normal_cdf(-z[2:], -skew), 1e-6)


def test_the_series_about_the_peak_keeps_every_digit():
    k = 1e12 + np.array([-4e7, -1e6, 0, 1, 3e6, 4e7])
    with mpmath.workdps(40):
        exact = [float(v * mpmath.log(10**12) - 10**12 - mpmath.loggamma(v + 1)) for v in k]
    assert_allclose(distribution("poisson(1e12)").logpdf(k), exact, 1e-10)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("(exp(x) - 1 - x)/x^2", lambda x: (mpmath.exp(x) - 1 - x) / x**2),
        ("(x - log(1 + x))/x^2", lambda x: (x - mpmath.log(1 + x)) / x**2),
        ("(sin(x) - x cos(x))^2/x^6", lambda x: (mpmath.sin(x) - x * mpmath.cos(x)) ** 2 / x**6),
        ("(pi x - tanh(pi x))/x^3", lambda x: (mpmath.pi * x - mpmath.tanh(mpmath.pi * x)) / x**3),
        ("(sqrt(1 + x^2) - 1)/x^2", lambda x: (mpmath.sqrt(1 + x * x) - 1) / x**2),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_terms_that_cancel_at_zero(text, exact):
    f, x = distribution(f"{text}, -0.5<x<1"), [-0.3, -1e-3, -1e-9, 1e-30, 1e-5, 0.02, 0.06, 0.5]
    with mpmath.workdps(120):
        values = [float(exact(mpmath.mpf(point))) for point in x]
    assert_allclose(f.pdf(x) * math.exp(f.log_mass), values, 1e-11)


def test_quantiles_beyond_the_exact_integers():
    assert_allclose(distribution("geometric(1e-17)").ppf(0.5), math.log(2) * 1e17)
    tail = distribution("k^-1.1, k = 1, 2, ...").isf(0.01)
    assert_allclose(special.zeta(1.1, tail) / special.zeta(1.1), 0.01, 1e-6)


@pytest.mark.parametrize(
    ("text", "mean", "variance"),
    [
        ("1/(1 + x^2)", math.nan, math.nan),
        ("pi/2 - atan(x^2)", math.nan, math.nan),
        ("1 - exp(-1/x^2)", math.nan, math.nan),
        ("x^-2, x>1", INF, INF),
        ("x^-3, x>1", 2, INF),
        ("x^-4, x>1", 1.5, 0.75),
        ("x^-0.99, 0<x<1", 1 / 101, 1 / 201 - 1 / 101**2),
        ("k^-3, k = 1, 2, ...", special.zeta(2) / special.zeta(3), INF),
        ("exp(-(x - 1e8)^2/2)", 1e8, 1),
    ],
)
def test_moments(text, mean, variance):
    f = distribution(text)
    assert_allclose([f.mean(), f.var()], [mean, variance], 1e-6)


GAMMA, CUT_NORMAL, POISSON = stats.gamma(3), stats.truncnorm(1, 3), stats.poisson(3)
POSITIVE, COUNTS = {"support": (0, None)}, {"support": (0, None), "discrete": True}
SOURCES = {
    "text cut by a clause": ("normal(0, 1), 1 < x < 3", {}, CUT_NORMAL),
    "text cut by support": ("normal(0, 1)", {"support": (1, 3)}, CUT_NORMAL),
    "text in logs": ("2 log(x) - x", {"log": True}, GAMMA),
    "text on integers": ("3^x/x!", {"discrete": True}, POISSON),
    "distribution cut": (distribution("normal(0, 1)"), {"support": (1, 3)}, CUT_NORMAL),
    "frozen": (GAMMA, {}, GAMMA),
    "frozen discrete": (POISSON, {}, POISSON),
    "frozen cut": (stats.norm(), {"support": (1, 3)}, CUT_NORMAL),
    "frozen discrete cut": (stats.geom(0.3), {"support": (2.5, INF)}, stats.geom(0.3, 2)),
    "unfrozen": (stats.norm, {}, stats.norm()),
    "new style": (stats.Normal(mu=1, sigma=2), {}, stats.norm(1, 2)),
    "new style cut": (stats.Normal(), {"support": (1, 3)}, CUT_NORMAL),
    "vectorised": (lambda x: x**2 * np.exp(-x), POSITIVE, GAMMA),
    "scalar": (lambda x: x**2 * math.exp(-x) if x > 0 else 0, {}, GAMMA),
    "scalar in logs": (lambda x: 2 * math.log(x) - x, {**POSITIVE, "log": True}, GAMMA),
    "constant": (lambda x: 1, {"support": (0, 2)}, stats.uniform(0, 2)),
    "bound method": (stats.norm(50, 0.1).pdf, {}, stats.norm(50, 0.1)),
    "factorial": (lambda k: 3**k / math.factorial(k), COUNTS, POISSON),
    "table": (lambda k: [7, 3][k], {**COUNTS, "support": (0, 1)}, stats.bernoulli(0.3)),
    "comb": (
        lambda k: math.comb(1100, k) / 2**1100,
        {**COUNTS, "support": (0, 1100)},
        stats.binom(1100, 0.5),
    ),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_every_kind_of_source(kind):
    source, options, theirs = SOURCES[kind]
    ours = distribution(source, **options)
    assert_same(ours, theirs, rtol=1e-6)
    assert_allclose([ours.mean(), ours.var()], theirs.stats(), 1e-6, atol=1e-12)


def test_a_periodic_scipy_density_is_cut_to_one_turn():
    f, x = distribution(stats.vonmises(2, loc=1)), [-2, 0.5, 3]
    assert f.support() == pytest.approx((1 - PI, 1 + PI))
    assert_allclose(f.cdf(x), stats.vonmises(2, loc=1).cdf(x), 1e-8)


@pytest.mark.parametrize(
    "source", ["gamma(2, 3)", "x(1-x), 0<x<1", "poisson(3), x>0", GAMMA, stats.Normal(), GAMMA.pdf]
)
def test_pickles_after_use(source):
    f = distribution(source)
    quantiles = f.ppf(LEVELS)
    assert np.array_equal(pickle.loads(pickle.dumps(f)).ppf(LEVELS), quantiles)


@pytest.mark.parametrize("source", ["exponential(1)", "exp(-x), x>0", stats.expon()])
def test_shapes_and_special_arguments(source):
    f, x = distribution(source), [-INF, -1, INF, math.nan]
    assert f.cdf(np.ones((2, 3))).shape == (2, 3)
    assert f.ppf([]).shape == (0,)
    assert isinstance(f.pdf(1), float)
    assert_allclose(f.pdf(x), [0, 0, 0, math.nan])
    assert_allclose(f.cdf(x), [0, 0, 1, math.nan])
    assert_allclose(f.logsf(x), [0, 0, -INF, math.nan], atol=1e-15)
    assert_allclose(f.ppf([-1, 0, 1, 2]), [math.nan, 0, INF, math.nan])
