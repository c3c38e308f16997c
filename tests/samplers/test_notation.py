"""Many spellings of a few densities, each compared with SciPy or with plain NumPy."""

import math
import re
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from samplers import distribution

with warnings.catch_warnings():
    warnings.simplefilter("ignore", DeprecationWarning)  # from ziamath's own font loading
    import ziamath

INF = math.inf
LINE, RIGHT = (-INF, INF), (0, INF)
POINTS = np.array([-2.3, -0.6, 0.2, 0.45, 0.9, 1.4, 2.6, 4.2])
INTEGERS = np.arange(-2.0, 9)

# The function as written, its support, and its spellings, one to a line. ⏎ is a line break.
CONTINUOUS = [
    (stats.norm.pdf, LINE, r"""
        normal
        N(0,1)
        X ~ Normal(mean=0, sd=1)
        y ~ N(0, 1), y < inf
        N(x; 0, 1)
        N(μ=0, σ²=1)
        N(θ | 0, 1)
        g = dnorm(x); sqrt(g^2)
        s <- 1⏎f <- function(x) dnorm(x, 0, s)
        s = 1⏎f(x) = dnorm(x, 0, s)
        -x^2/2 - log(2 pi)/2, log=TRUE
        X \sim \mathcal{N}(0, 1)
        1/sqrt(2*pi) * exp(-x^2/2)
        1/sqrt(2pi) exp(-0.5x^2)
        dnorm(x)
        f <- function(x) dnorm(x, mean = 0, sd = 1)
        function(x) { exp(-x^2/2) / sqrt(2*pi) }
        f <- function(x) {⏎  return(dnorm(x))⏎}
        exp(dnorm(x, log = TRUE))
        np.exp(-x**2 / 2) / np.sqrt(2 * np.pi)
        n.exp(-n.power(x, 2) / 2) / n.sqrt(2 * n.pi)
        lambda z: math.exp(-pow(z, 2) / 2) / math.sqrt(2 * math.pi)  # standard
        def f(x):⏎    return jnp.exp(-x**2 / 2) / jnp.sqrt(2 * jnp.pi)
        import numpy as np⏎from scipy.stats import norm⏎f = lambda x: norm.pdf(x)
        scipy.stats.norm.pdf(x)
        s.norm(0, 1).pdf(x)
        f = @(x) exp(-x.^2./2)./sqrt(2.*pi);
        normpdf(x, 0, 1)
        Exp[-x^2/2]/Sqrt[2 Pi]
        f[x_] := E^(-x^2/2)/Sqrt[2 Pi]
        NormalDistribution[0, 1]
        PDF[NormalDistribution[0, 1], x]
        $f_X(x) = \frac{1}{\sqrt{2\pi}} e^{-x^2/2}$
        \[ \dfrac{1}{\sqrt{2\pi}}\,\exp\left(-\frac12 x^2\right), \quad x \in \mathbb{R}. \]
        {1 \over \sqrt{2\pi}} \mathrm{e}^{-{x^2 \over 2}}
        \begin{align} f(x) &= (2\pi)^{-1/2} \exp\left\{-\tfrac{x^2}{2}\right\} \end{align}
        f(x; μ, σ) = 1/(σ√(2π)) · e^(−(x−μ)²/(2σ²)), −∞ < x < ∞, μ = 0, σ = 1
        𝑒^(−𝑥²/2)/√(2𝜋)
        log f(x) = -x^2/2 - ln(2 pi)/2
        m = 0; s = 1; exp(-(x-m)^2/(2 s^2))/(s sqrt(2 pi))
    """),
    (lambda x: 6 * x * (1 - x), (0, 1), r"""
        6x(1-x), 0<x<1
        6x(1-x) 0<x<1
        6x - 6x^2   0 ≤ x ≤ 1
        6x(1-x) on [0, 1]
        6x(1-x) [0, 1]
        6x(1-x) x ∈ [0, 1]
        6x(1-x) from 0 to 1
        6x(1-x) for x in (0, 1)
        6x(1-x), x ∈ ]0, 1[
        6x(1-x), where 1 > x > 0
        6x(1-x), x > 0 && x < 1
        6x(1-x) for 0<x<1, 0 otherwise
        6x(1-x) for 0<x<1 and 0 elsewhere
        6*x*(1-x)*(x>0 & x<1)
        6*x*(1-x)*((x>0) & (x<1))
        6*x*(1-x)*np.logical_and(x > 0, x < 1)
        ifelse(x < 0 | x > 1, 0, 6*x*(1-x))
        6*x*(1-x) if 0 <= x <= 1 else 0
        pmax(0, 6*x*(1-x))
        np.clip(6*x*(1-x), 0, 9)
        6 x (1 - x) Boole[0 < x < 1]
        6x(1-x)\,\mathbb{1}_{[0,1]}(x)
        6x(1-x) I(0<x<1)
        6x(1-x) 1{0<x<1}
        p(θ | y) ∝ 6 × θ(1 − θ), 0 ≤ θ ≤ 1
        6t(1-t), 0<t<1
        6 pi (1 - pi), 0 < pi < 1
        x^(a-1) (1-x)^(b-1) / B(a, b), 0<x<1, a=2, b=2
        \frac{\Gamma(4)}{\Gamma(2)\Gamma(2)} x(1-x), \text{ for } 0 \leq x \leq 1
        dbeta(x, shape1=2, shape2=2)
        Beta(2,2)
    """),
    (stats.gamma(3, scale=2).pdf, RIGHT, r"""
        gamma(3, 0.5)
        Gamma(shape=3, scale=2)
        Gamma(k=3, θ=2)
        dgamma(x, 3, rate = 1/2)
        dgamma(x, scale = 2, 3)
        sps.gamma.pdf(x, a=3, scale=2)
        sps.gamma(3, 0, 2)
        gampdf(x, 3, 2)
        GammaDistribution[3, 2]
        \chi^2(6)
        χ²(6)
        \chi^2_6
        x^2 e^(-x/2)/16, x>0
        x²e^(−x/2)/16, x ∈ ℝ⁺
        x^2 e^{-x/2}/16, x \in \mathbb{R}_{+}
        x^2 exp(-x/2)/16, x \in [0, +\infty)
        E^2 exp(-E/2)/16, E > 0
        time^2 exp(-time/2)/16, time > 0
        x**2 * exp(-x/2)/(8 * sp.gamma(3)) * np.heaviside(x, 0.5)
        \frac{\beta^\alpha}{\Gamma(\alpha)} x^{\alpha-1} e^{-\beta x}, x>0, \alpha=3, \beta=0.5
        lambda^3 x^2 exp(-lambda x)/2!, x>0, lambda=0.5
        2 log x - x/2 - log 16, log
    """),
    (lambda x: np.where(x < 1, x, 2 - x), (0, 2), r"""
        triangular(0, 2, 1)
        1 - |x - 1|, 0<x<2
        1 - ||x| - 1|, 0<x<2
        1 - \left\lvert x - 1 \right\rvert, 0<x<2
        min(x, 2 - x, 5) on [0, 2]
        x if x < 1 else 2 - x, 0<x<2
        np.where(x < 1, x, 2 - x), 0<x<2
        If[x < 1, x, 2 - x], 0<x<2
        x for 0<x<1; 2-x for 1<=x<2
        x, 0<x<1⏎2-x, 1<=x<2⏎0, otherwise
        x for x<1, 2-x otherwise, 0<x<2
        2-x on [1, 2]; x on [0, 1]
        f(x) = { x if 0<x<1, 2-x if 1≤x<2, 0 otherwise }
        Piecewise[{{x, 0 < x < 1}, {2 - x, 1 <= x < 2}}, 0]
        Piecewise((0, x < 0), (x, x < 1), (2 - x, x < 2), (0, True))
        piecewise(0<x<1, x, 1<=x<2, 2-x, 0)
        \begin{cases} x & 0 \le x < 1 \\ 2-x & 1 \le x \le 2 \\ 0 & \text{otherwise.} \end{cases}
        \begin{cases} x, & \text{if } x\in[0,1) \\ 2-x, & x\in[1,2] \\ 0, & \text{o.w.}\end{cases}
        \left\{\begin{array}{ll} x & 0<x<1 \\[2pt] 2-x & 1<x<2 \\ 0 & \mbox{else} \end{array}\right.
        \begin{cases} 0 & x<0 \text{ or } x>2 \\ x & x<1 \\ 2-x & \text{otherwise} \end{cases}
    """),
    (lambda x: x, (0, 2), """
        x on [0, 2]
        f(x) = x on [0, 2]
        f(x) = x in [0, 2]
        y = x, 0<x<2
        |x||x|/x, 0<x<2
    """),
    (lambda x: 0.5 + 0 * x, (1, 3), """
        U(1, 3)
        U[1, 3]
        sps.uniform(1, 2)
        dunif(x, min=1, max=3)
        UniformDistribution[{1, 3}]
        1/(b-a), a<x<b, a=1, b=3
        ½ on [1, 3]
        1½ - 1 on [1, 3]
    """),
    (lambda x: np.sin(x) ** 2 * np.cos(2 * x) ** 2, (0, math.pi), r"""
        sin^2 x cos^2 2x, 0<x<pi
        sin²x cos²(2x), 0<x<π
        \sin^{2}(x) \cos^2{2x} on [0, \pi]
        Sin[x]^2 Cos[2 x]^2, 0 < x < Pi
    """),
    (lambda x: 1.0 * ((x < 0.5) | (x > 2)), (0, 3), r"""
        1, 0<x<0.5 or 2<x<3
        1, x \in [0, 0.5] \cup [2, 3]
        1 on [0, ½] ∪ [2, 3]
        0<x<0.5 || 2<x<3
    """),
    (lambda x: np.ceil(x), (0, 3), r"""
        \lceil x \rceil, 0<x<3
        ⌊x⌋ + 1, 0<x<3
        x // 1 + 1, 0<x<3
        x - x %% 1 + 1, 0<x<3
    """),
    (stats.skewnorm(3).pdf, LINE, r"""
        2 dnorm(x) pnorm(3x)
        2 norm.pdf(x) * norm.cdf(3*x)
        2 \phi(x) \Phi(3x)
        dnorm(x) (1 + erf(3x/√2))
        dnorm(x) Erfc[-3 x/Sqrt[2]]
    """),
    (lambda x: np.log(x) / np.log(3), (1, 3), r"""
        log(x, 3), 1<x<3
        log(x, base=3), 1<x<3
        Log[3, x], 1<x<3
        \log_3 x, 1<x<3
        \log_{10}(x)/log10(3), 1<x<3
    """),
    (lambda x: 0.3 * stats.norm.pdf(x, -1) + 0.7 * stats.t.pdf(x, 3), LINE, """
        0.3 N(-1, 1) + 0.7 dt(x, 3)
        0.3 N(-1, 1) + 0.7 t(3)
        .3*st.norm.pdf(x, loc=-1) + .7*t.pdf(x, df=3)
    """),
    (lambda x: np.sqrt(4 - x * x), (-2, 2), """
        sqrt(4 - x^2)
        sqrt(4 - x^2) |x|<2
        sqrt(4 - x^2) -2<x<2
    """),
    (np.exp, (-INF, -1), "exp(t), t <- 1 \n exp(x), x<-1"),
    (lambda x: np.exp(-x * x), LINE, "e⁻ˣ²"),
    (stats.lognorm(0.5).pdf, RIGHT, "lognorm(0.5) \n dlnorm(x, 0, 0.5)"),
    (lambda x: special.binom(3, 1) * x * (1 - x) ** 2, (0, 1), "Binomial[3, 1] x (1-x)^2, 0<x<1"),
]  # fmt: skip

DISCRETE = [
    (stats.poisson(3).pmf, RIGHT, r"""
        Pois(λ=3)
        dpois(x, lambda = 3)
        stats.poisson.pmf(k, mu=3)
        3^k e^-3/k!, k = 0, 1, 2, ...
        P(X = k) = \frac{3^k e^{-3}}{k!}, k \in \{0, 1, \dots\}
        3**n * np.exp(-3) / math.factorial(n), n integer
        3^x exp(-3)/x!, x ∈ ℕ₀
    """),
    (stats.binom(5, 0.5).pmf, (0, 5), r"""
        Bin(5, ½)
        dbinom(x, size=5, prob=0.5)
        choose(5, x)/32, x in 0:5
        Binomial[5, k]/32, k = 0..5
        \binom{n}{k} p^k (1-p)^{n-k}, k = 0, 1, \ldots, n, n=5, p=0.5
        {5 \choose k} 2^{-5}, k \in \mathbb{Z}
    """),
    (lambda k: k, (1, 2), """
        x, x = 1, 2
        x x = 1, 2
        n(n - n + 1), n = 1..2
        x, x ∈ {1, 2}
        1 if x = 1; 2 if x = 2
    """),
    (stats.geom(0.25).pmf, (1, INF), """
        stats.geom(0.25)
        0.25 * 0.75^(k-1), k ∈ ℤ⁺
    """),
]  # fmt: skip


def rows(table, discrete):
    return [
        pytest.param(line.strip().replace("⏎", "\n"), function, support, discrete, id=line.strip())
        for function, support, lines in table
        for line in lines.strip().splitlines()
    ]


@pytest.mark.parametrize(
    ("text", "function", "support", "discrete"), rows(CONTINUOUS, False) + rows(DISCRETE, True)
)
def test_spelling(text, function, support, discrete):
    f, x = distribution(text), INTEGERS if discrete else POINTS
    assert f.discrete == discrete
    assert_allclose(f.support(), support, atol=1e-12)
    inside = (x >= support[0]) & (x <= support[1])
    assert inside.any()
    assert_allclose(f.pdf(x[inside]) * math.exp(f.log_mass), function(x[inside]), 1e-9)
    assert not f.pdf(x[~inside]).any()
    mathml = ziamath.zmath.tex2mml(f._reading.latex)
    assert "\\" not in mathml, "a command was left as text"


@pytest.mark.parametrize(
    ("text", "taken", "said"),
    [
        ("1/2x, 1<x<2", "x/2, 1<x<2", "1/(2 x)"),
        ("exp(-x^2/2s^2), s=2", "exp(-2x^2)", "/(2 s^2)"),
        ("e^-x^2/2", "exp(-x^2)/2", "e^(-x^2/2)"),
        ("e^-2x, 0<x<1", "x exp(-2), 0<x<1", "e^(-2x)"),
        ("e^-λx, 0<x<1, λ=2", "x exp(-2), 0<x<1", "e^(-λx)"),
        ("e^-x/s, x>0, s=2", "exp(-x)/2, x>0", "e^(-x/s)"),
        ("x^1/2, 0<x<1", "x/2, 0<x<1", "x^(1/2)"),
        ("exp -x^2/2", "exp(-x^2)/2", "exp(-x^2/2)"),
        ("√2x, 0<x<1", "sqrt(2)*x, 0<x<1", "√(2x)"),
        ("sin x/2, 0<x<3", "sin(x)/2, 0<x<3", "sin(x/2)"),
        ("xsinx, 0<x<3", "x*sin(x), 0<x<3", "'x sin x'"),
        ("2^x/x!, x>0", "2^x/gamma(x + 1), x>0", "', integer'"),
        ("N(0, 2^2)", "normal(0, 4)", "var="),
        ("N(0, σ²), σ=2", "normal(0, 4)", "var="),
        ("normal(0, 1), sd=2", "normal(0, 1)", "sd is not used"),
        ("2x^2<1", "1, 2x^2 < 1", "put a comma"),
        ("dpois(x, 3) dnorm(x)", "3^x exp(-3)/x! * dnorm(x), x = 0, 1, ...", "whole number"),
        ("e^x for x<0; 1 for x>0, -1<x<1", "e^x if x<0 else 1, -1<x<1", "every case"),
        ("exp(-x) x in [0, 1]", "x exp(-x), 0<=x<=1", "read as a factor"),
        ("2^-k, k ∈ ℕ", "2^-k, k = 0, 1, ...", "start at 0"),
    ],
)
def test_doubtful_reading_is_announced(text, taken, said):
    with pytest.warns(UserWarning, match=re.escape(said)):
        f = distribution(text)
    plain = distribution(taken)
    assert any(said in note for note in f.notes)
    assert_allclose(f.pdf([1, *POINTS]), plain.pdf([1, *POINTS]))
    assert f.log_mass == pytest.approx(plain.log_mass)


@pytest.mark.parametrize(
    ("text", "domain"),
    [("sqrt(x) exp(-x)", "x > 0"), ("sqrt(1 - u^2)", "-1 < u < 1"), ("exp(-|x|)", "all x")],
)
def test_natural_domain_is_announced(text, domain):
    assert distribution(text).notes == (
        f"No range was given, so it is the natural domain: {domain}.",
    )


@pytest.mark.parametrize(
    "text",
    [
        "normal",
        "N(-1, var=4), x > 0",
        "X ~ gamma(scale=2, shape=3)",
        "GammaDistribution[3, 2]",
        "UniformDistribution[{-1, 3}]",
        "triangular(0, 4)",
        "χ²(6)",
        r"\chi^2_6",
        r"beta(\frac12, ½)",
        "exp(-(x-m)^2/s), m=-2, s=1/3",
        "a = 2\nx^a, 0<x<1",
        "normal(m, 2), m=3",
    ],
)
def test_knobs_rebuild_the_text(text):
    f = distribution(text)
    assert f._reading.knobs
    for knob in f._reading.knobs:
        moved = distribution(f"{knob.before}{knob.value + 0.25}{knob.after}")
        expected = {k.name: k.value + 0.25 * (k is knob) for k in f._reading.knobs}
        assert {k.name: k.value for k in moved._reading.knobs} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("Normal(0, 2)", r"\text{Normal}\left(\text{mean}=0,\;\text{sd}=2\right)"),
        (
            "(1-θ)^2/3 on [0,1]",
            r"\frac{{\left(1 - \theta \right)}^{2}}{3},\quad 0 \le \theta  \le 1",
        ),
        ("x if x<1 else 1, x>0, x<2", r"\begin{cases}x & x < 1 \\ 1 & \text{otherwise}\end{cases}"),
    ],
)
def test_reading_is_typeset(text, latex):
    reading = distribution(text)._reading.latex
    assert reading.startswith(latex)
    assert "<path" in ziamath.Latex(reading).svg()
