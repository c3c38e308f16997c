"""Text with more than one reading: it is read rightly, or noted, or refused with true advice."""

import json
import math
import warnings
from functools import partial
from pathlib import Path

import pytest
from scipy import stats

from explorer.model.curves import digest_in
from samplers import (
    InputError,
    Posterior,
    ReadingWarning,
    auto,
    best_proposal,
    check_envelope,
    distribution,
)
from samplers.bayes import read_prior
from samplers.errors import MissingValueError
from samplers.plane.reading import either

ASSETS = Path(__file__).parents[2] / "assets"


def read(text, **options):
    """The distribution, and its warnings, each of which must be in its notes too."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ReadingWarning)
        f = distribution(text, **options)
    said = [str(warning.message) for warning in caught]
    assert set(said) <= set(f.notes)
    return f, " ".join(said)


def refusal(text):
    with pytest.raises(InputError) as caught:
        distribution(text)
    return caught.value


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("F(x) = (x+x^2)/2, 0<x<1", 7 / 12),
        ("F(x) = 1-exp(-x), x>0", 1),
        ("F(x) = 1 - 1/x^3", 1.5),
        ("cdf(x) = x^2, 0<x<1", 2 / 3),
        ("P(X<=x) = x^3/(1+x^3), x>0", stats.fisk(3).mean()),
        (r"F_X(x) = \frac{e^{x-2}}{1+e^{x-2}}", 2),
        (r"F_{X}(x) = P(X \le x) = 1 - (1+x+x^2/2)e^{-x}, x \ge 0", 3),
        (r"F(x) = \begin{cases} 0 & x<0 \\ x^2/4 & 0\le x<2 \\ 1 & x \ge 2 \end{cases}", 4 / 3),
        ("def cdf(x): return np.exp(-np.exp(-x))", stats.gumbel_r.mean()),
        ("F(x) = 1-exp(-x), 0<x<5", stats.truncexpon(5).mean()),
        ("F(x) = 0 for x<1; 0.3 for 1<=x<2.5; 1 for x>=2.5", 2.05),
        ("F(x) = floor(x)/6, 1<=x<=6", 3.5),
        ("F(x) = 0.2 if x=1; 0.7 if x=2; 1 if x=4", 2.4),
        ("P(X<=k) = 1-0.5^k, k>=1", 2),
        ("P(X<k) = (k-1)/6, k=1,...,6", 3.5),
    ],
)
def test_a_cdf_is_read_as_one(text, mean):
    f, _ = read(text)
    assert f.mean() == pytest.approx(mean)
    assert any("was read as a CDF" in note for note in f.notes)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("S(t) = exp(-t^2), t>0", math.sqrt(math.pi) / 2),
        ("Pr(T > t) = (1+t)^-3, t>0", 0.5),
        (r"\bar{F}(x) = 1/x^3, x>1", 1.5),
        ("1 - F(x) = 1 - x^2, 0<x<1", 2 / 3),
        ("P(X>=k) = 0.5^(k-1), k=1,2,...", 2),
        ("P(X>k) = 0.5^k, k=1,2,...", 2),
    ],
)
def test_a_survival_function_is_read_as_one(text, mean):
    f, _ = read(text)
    assert f.mean() == pytest.approx(mean)
    assert any("was read as a survival function" in note for note in f.notes)


def test_a_cdf_is_judged_before_it_is_cut():
    f, _ = read("cdf(x) = x^2, 0<x<1", support=(0, 0.5))
    assert f.mean() == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("text", "mean", "said"),
    [
        ("F(x) = 3x^2, 0<x<1", 0.75, "cannot be a CDF"),
        ("F(x) = exp(-(x-1)^2/2)", 1, "cannot be a CDF"),
        ("F(x) = x/2, 0<x<1", 2 / 3, "cannot be a CDF"),
        ("F(x) = 3 for -1<x<0; x for 0<x<1", -1 / 3, "cannot be a CDF"),
        ("G(x) = x^2, 0<x<1", 0.75, "If it is the CDF"),
        ("foo(x) = x, 0<x<1", 2 / 3, "name of the density"),
        ("logpdf(x) = -(x-1)^2/2", 1, "logarithm"),
        ("X = -log(U), 0<U<1", 0.25, "density of U"),
        ("P(X=x) = 2x, 0<=x<=1", 2 / 3, "read as continuous"),
        ("1/6, 1<=k<=6", 3.5, "read as continuous"),
        ("N(1, 4)", 1, "standard deviation"),
        ("abs(N(0, 1))", 0, "not as a random variable"),
        ("U(0, 1) + U(0, 1)", 0.5, "not as a random variable"),
        ("Z = N(1, 1); 2Z", 1, "not as a random variable"),
        ("0.5 exp(1) + 0.5 N(0, 1)", 0.5, "exponential family"),
        ("x beta(2, 3), 0<x<1", 2 / 3, "read as a number"),
        ("pm.Normal(3, 2)", 3, "'pm.Normal' is not known"),
        ("1/(1 + exp((x-100)*0.001/(k*T/e))), k=1.380649e-23, T=300, 0<x<150", 50, "2.718"),
        ("x for 0<x<2; 5 for 0<x<1", 4 / 3, "never used"),
        ("5 if x == 0.5 else 1, 0<x<1", 0.5, "left out"),
    ],
)
def test_a_guess_is_noted(text, mean, said):
    f, warned = read(text)
    assert f.mean() == pytest.approx(mean, abs=1e-9)
    assert said in warned


@pytest.mark.parametrize("call", [distribution, auto, partial(check_envelope, "normal(0, 1)")])
def test_a_warning_names_the_line_that_called_the_library(call):
    with pytest.warns(ReadingWarning) as caught:
        call("N(0, 4)")
    assert {warning.filename for warning in caught} == {__file__}


def test_a_scipy_object_shows_its_parameters():
    assert repr(distribution(stats.gamma(2, scale=3))) == "distribution(stats.gamma(2, scale=3))"


def test_the_second_number_of_n_is_the_standard_deviation():
    assert read("N(0, 4)")[0].var() == 16


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("0.5 Exp(1) + 0.5 Exp(3), 0<x<5", 0.6486373511866859),
        ("0.5 gamma(2) + 0.5 gamma(5), 0<x<20", 3.499849500154654),
        ("(Exp(1) + Exp(mean=3))/2", 2),
        ("1/beta(2, 3), 0<x<1", 0.5),
        ("rng.uniform(1, 3)", 2),
        ("rng.gamma(2, 3)", 6),
        ("np.random.exponential(2)", 2),
        ("random.expovariate(2)", 0.5),
        ("from scipy.stats import gamma\ngamma(2, 3)", 5),
        ("from numpy.random import gamma\ngamma(2, 3)", 6),
        ("HalfNormalDistribution[2]", 0.5),
        ("double exponential(3, 1)", 3),
        ("negative binomial(3, 0.5)", 3),
        ("log-normal(0, 1)", math.exp(0.5)),
        ("uniform on [0, 4]", 2),
        ("dnorm(mean=1, x)", 1),
        ("N(2, sd=3)", 2),
        ("P(X=k) = k/21, 1<=k<=6", 91 / 21),
        ("P(K=k | a) = a^k e^(-a)/k!, a=3", 3),
        ("f(x; a=2) = x^a, 0<x<1", 0.75),
        ("x^n, 0<x<1, n=2, n integer", 0.75),
        ("e^{-x} I_{x>0}(x)", 1),
        (r"\frac1{x^4}, x>1", 1.5),
        ("1 if x==0 else sin(x)/x, -1<x<1", 0),
        ("exp(-k), k=0,1,...", 0.5819767068693265),
        ("k%2, k=1,2,...,10", 5),
    ],
)
def test_plain_text_is_read_with_no_warning(text, mean):
    f, warned = read(text)
    assert f.mean() == pytest.approx(mean, abs=1e-9)
    assert not warned


def test_a_mass_function_is_for_whole_numbers():
    assert distribution("P(X=k) = 1/6, 1<=k<=6").var() == pytest.approx(35 / 12)


def shown_texts(item):
    """The targets and proposals anywhere in a gallery's or a lesson's JSON."""
    for key, value in item.items() if isinstance(item, dict) else enumerate(item):
        if isinstance(value, dict | list):
            yield from shown_texts(value)
        elif key in ("target", "proposal", "prior") and value and not digest_in(value):
            yield key, value


def test_the_gallery_and_lessons_need_no_warning():
    files = [json.loads(path.read_text(encoding="utf-8")) for path in ASSETS.rglob("*.json")]
    texts = set(shown_texts(files))
    assert len(texts) > 30
    with warnings.catch_warnings(action="error", category=ReadingWarning):
        for key, text in texts:
            read_prior(text, warn=True) if key == "prior" else either(text, thorough=False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("F(x) = 0 for x<0; x/2 for 0<=x<1; 1 for x>=1", "jumps at x = 1"),
        ("F(x) = 1 - 0.7exp(-x), x>=0", "jumps at x = 0"),
        ("F^{-1}(u) = -log(1-u), 0<u<1", "not a heading"),
        ("f(2x) = x, 0<x<1", "not a heading"),
        ("hazard(t) = 2t, 0<t<1", "hazard rate"),
        ("exp(X) ~ N(0, 1)", "own name"),
        ("g(X) ~ N(0, 1)", "own name"),
        ("Exp(1) - Exp(2)", "not as a random variable"),
        ("nromal(0, -1)", "Did you mean 'normal'"),
        ("X^2 ~ chi2(1)", "own name"),
        ("0.3*(x==0) + 0.7*dexp(x, 1)", "point mass at x = 0"),
        ("0.5 if x=0; 0.5exp(-x) if x>0", "point mass at x = 0"),
        ("0.3 delta(x) + 0.7 dexp(x)", "point mass"),
        ("0.3 Bernoulli(0.5) + 0.7 N(0, 1)", "point masses"),
        ("[0]*x*x + [1]*x + [2], 0<x<10", "slot"),
        ("e^(-3x) Y_0(2x), x>0", "Bessel"),
        ("pm.Gamma(2, 3)", "Libraries differ"),
        ("y ~ dnorm(0, 0.01), -1<y<1", "one number"),
        ("inverse weibull(2, 3)", "'inverse' is not a word"),
        ("invwishart(2, 3)", "not a known function or family"),
        ("sinc(x), 0<x<1", "not a known function or family"),
        ("wishart, 0<x<1", "not a known family"),
        ("exp(-x^2), -inf x < inf", "Infinity"),
    ],
)
def test_what_cannot_be_read_is_refused_with_no_false_advice(text, words):
    error = refusal(text)
    assert words in error.message
    assert not error.suggestions
    assert not isinstance(error, MissingValueError)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("log(X) ~ N(0, 1)", 1.6487212707001282),
        ("P(K=k | a) = a^k e^(-a)/k!", 1),
        ("e^(-x) + 3e^(-3x) - 4e^(-4x)", 13 / 12),
        ("sin(x)", math.pi / 2),
        ("6x(1-x)", 0.5),
        ("exp(-2x)", 0.5),
        ("exq(-a x)", 1),
        ("nromal(3, 1)", 3),
        ("standard normal(0, 1)", 0),
        ("rnorm(100, 2, 3)", 2),
        ("rng.geometric(0.2)", 5),
        ("exp(-x) u(x)", 1),
        ("θ(x) exp(-x)", 1),
        ("F(x) = c x, 0<x<2", 1),
        ("{1: 0,25, 3: 0,75}", 2.5),
        ("x^2 dx, 0<x<1", 0.75),
        ("x2, 0<x<1", 0.75),
        ("f(x) = t^2, 0<t<1", 0.75),
        ("1/(b-a), a<x<b", 1.5),
        ("w N(0,1) + (1-w) N(3,1)", 1.5),
        ("binom(5,k) 0.5^5, k=0..5", 2.5),
        ("0.3*(x==0) + 0.7*(x==1)", 0.7),
        ("3e-3x, x>0", 1 / 3),
        ("exp(-0,5 x), x>0", 2),
        ("1, 0<x<1,000", 500),
        ("exp(-(x-1)^2", 1),
        ("'exponential(2)'", 0.5),
        ("sin^-1 x, 0<x<1", math.pi / 8 / (math.pi / 2 - 1)),
        ("exp(-(x-1)^2/σ²), σ²=4", 1),
    ],
)
def test_taking_the_advice_gives_the_right_answer(text, mean):
    first, *others = (read(suggestion)[0] for suggestion in refusal(text).suggestions)
    assert first.mean() == pytest.approx(mean, abs=1e-9)
    assert all(math.isfinite(other.log_mass) for other in others)


def test_an_offered_range_is_clean():
    error = refusal("e^(-x) + 3e^(-3x) - 4e^(-4x)")
    assert error.message.endswith("use the range x > 0.")


def test_an_offered_value_is_one_that_works():
    error = refusal("1/x^a, x>1")
    assert (error.names, error.suggestions) == (("a",), ("1/x^a, x>1, a=2",))
    assert "a=2" in error.message


def test_a_family_of_proposals_may_be_named_in_words():
    assert "laplace" in repr(best_proposal("normal(0, 1)", "double exponential").proposal)


def test_a_likelihood_is_not_taken_for_a_cdf():
    with pytest.raises(InputError, match="no density"):
        Posterior("gamma(2, 1)", "cdf(x) = 1 - exp(-theta x), x > 0", [1, 2])
