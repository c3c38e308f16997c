"""Likelihoods that name columns, and improper priors, against SciPy's densities and quadrature."""

import json

import numpy as np
import pytest
from scipy import integrate, stats

import samplers
from samplers import InputError, Posterior
from samplers.commands.main import main

WARDS = {"y": [0, 2, 5], "e": [300, 900, 2100]}
RNG = np.random.default_rng(5)
E, S, X = RNG.uniform(0.5, 3, 30), RNG.uniform(0.5, 2, 30), RNG.normal(size=30)
T, D = RNG.weibull(1.5, 30) * 2, 1.0 * (RNG.random(30) < 0.7)
N = RNG.integers(3, 20, 30)
Y, K, Z = RNG.poisson(2 * E), RNG.binomial(N, 0.4), RNG.normal(1.5, S)
TABLE = {"y": Y, "e": E, "se": S, "x": X, "t": T, "d": D, "n": N, "k": K, "z": Z}
TABLE |= {"Time (days)": T, "n.trials": N, "ward": ["north"] * 30, "σ": S, "entry": T / 3}


def censored(family, above=True):
    return np.where(D == 1, family.logpdf(T), family.logsf(T) if above else family.logcdf(T))


def mean_by_quadrature(log_density, low, high):
    x = np.linspace(low, high, 3201)
    logs = log_density(x[:, None]).sum(axis=1)
    weights = np.exp(logs - logs.max())
    return integrate.simpson(x * weights, x=x) / integrate.simpson(weights, x=x)


@pytest.mark.parametrize(
    ("prior", "likelihood", "data", "mean"),
    [
        ("gamma(2, 100)", "y ~ poisson(e*lambda)", WARDS, 9 / 3400),
        ("gamma(2, 100)", "poisson(e lambda)", WARDS, 9 / 3400),
        ("gamma(2, 100)", "dpois(y[i], e[i]*lambda)", WARDS, 9 / 3400),
        ("gamma(2, 100)", "y_i | θ ~ Poisson(e_i θ)", WARDS, 9 / 3400),
        ("gamma(2, 1)", "y ~ poisson(x*r)", {"y": [1, 3], "x": [1, 2]}, 6 / 4),
        ("gamma(2, 1)", "y ~ poisson(e*r), e=2", WARDS, 9 / 7),
        ("gamma(2, 1)", "y ~ poisson", WARDS, 9 / 4),
        ("gamma(2, 100)", "y | e, r ~ poisson(`2020`*r)", {"2020": WARDS["e"], **WARDS}, 9 / 3400),
        ("gamma(2, 1)", "f(time | r) = r exp(-r time)", {"time": [1, 2], "e": [0, 0]}, 1),
        ("gamma(2, 1)", "time ~ Exp(r), censored = lost", {"time": [1, 2], "lost": [0, 1]}, 3 / 4),
        ("beta(1, 1)", "y ~ binomial(n, p)", {"y": [1, 0, 4], "n": [20, 11, 47]}, 0.075),
        ("beta(1, 1)", "y ~ binomial(x, p)", {"y": [1, 0, 4], "x": [20, 11, 47]}, 0.075),
        ("beta(1, 1)", "binomial(10, p)", {"p": [1, 3]}, 5 / 22),
        ("gamma(2, 1)", "x|lambda ~ Poisson(lambda)", [5, 6, 3], 4),
        ("1, x>0", "exponential", [2.0, 5.0, 3.0], 0.4),
        ("flat", "exponential", [2.0, 5.0, 3.0], 0.4),
        ("1/x, x>0", "y ~ poisson(e*lambda)", WARDS, 7 / 3300),
        ("1/(p(1-p)), 0<p<1", "bernoulli", [1, 0, 0], 1 / 3),
        (lambda m: 1.0, "normal(m, 2)", [1, 2, 6], 3),
        ("flat", "y ~ normal(m, s)", {"y": [1e8, 1e8 + 5], "s": [1, 2]}, 1e8 + 1),
    ],
)
def test_closed_forms(prior, likelihood, data, mean):
    found = Posterior(prior, likelihood, data).target.mean()
    assert abs(found - mean) < 1e-8 * min(mean, 100)


@pytest.mark.parametrize(
    ("likelihood", "logs", "verdict"),
    [
        ("y ~ poisson(e*r)", lambda r: stats.poisson.logpmf(Y, E * r), "proved"),
        ("k ~ binomial(n.trials, r/5)", lambda r: stats.binom.logpmf(K, N, r / 5), "proved"),
        ("z ~ normal(m, sd=se)", lambda m: stats.norm.logpdf(Z, m, S), "proved"),
        ("dnorm(z, b*x, σ)", lambda b: stats.norm.logpdf(Z, b * X, S), "proved"),
        ("z ~ normal(x, s)", lambda s: stats.norm.logpdf(Z, X, s), "proved"),
        ("z ~ normal(1, sqrt(se^2 + s^2))", lambda s: stats.norm.logpdf(Z, 1, np.hypot(S, s)), ""),
        ("z ~ cauchy(m, se)", lambda m: stats.cauchy.logpdf(Z, m, S), ""),
        ("z ~ laplace(m, se)", lambda m: stats.laplace.logpdf(Z, m, S), ""),
        ("r^d exp(-r t)", lambda r: censored(stats.expon(0, 1 / r)), "proved"),
        ("(r exp(-r t))^d exp(-r t)^(1-d)", lambda r: censored(stats.expon(0, 1 / r)), ""),
        ("t ~ exponential, censored if d = 0", lambda r: censored(stats.expon(0, 1 / r)), "proved"),
        (
            "Surv(`Time (days)`, d) ~ weibull(2, s)",
            lambda s: censored(stats.weibull_min(2, 0, s)),
            "proved",
        ),
        ("t ~ gamma(2, r), censored if 1 - d", lambda r: censored(stats.gamma(2, 0, 1 / r)), ""),
        ("t ~ lognormal(0, s), censored if d < 1", lambda s: censored(stats.lognorm(s)), ""),
        ("t ~ normal(m, 1), left censored if d == 0", lambda m: censored(stats.norm(m), False), ""),
        (
            "Surv(t, d == 1) ~ weibull(2, s), t > entry",
            lambda s: censored(stats.weibull_min(2, 0, s)) + (T / 3 / s) ** 2,
            "",
        ),
        (
            "y ~ poisson(e*r), censored if y >= 5",
            lambda r: np.where(
                Y < 5, stats.poisson.logpmf(Y, E * r), stats.poisson.logsf(Y - 1, E * r)
            ),
            "",
        ),
    ],
)
def test_against_quadrature(likelihood, logs, verdict):
    found = Posterior("uniform(0.1, 4)", likelihood, TABLE)
    assert found.target.mean() == pytest.approx(mean_by_quadrature(logs, 0.1, 4), rel=1e-6)
    assert found.envelope.verdict == (verdict or "checked")


def test_any_data_frame():
    class Frame:
        columns = ("ward", "y", "e")

        def __getitem__(self, name):
            return np.array(WARDS[name])

    records = np.array([(0, 300), (2, 900), (5, 2100)], dtype=[("y", int), ("e", float)])
    for data in Frame(), records:
        found = Posterior("gamma(2, 100)", "y ~ poisson(e*lambda)", data)
        assert found.target.mean() == pytest.approx(9 / 3400)
        assert "e is the table's column" in found.target.notes[0]


def test_an_improper_prior_is_no_proposal_and_auto_draws():
    found = Posterior("1, x>0", "exponential", [2.0, 5.0, 3.0])
    x = found.sample(20_000, rng=1)
    assert stats.kstest(x, stats.gamma(4, scale=0.1).cdf).pvalue > 0.01
    assert stats.kstest(x, stats.gamma(3.8, scale=0.1).cdf).pvalue < 1e-4
    assert np.array_equal(x, samplers.auto(found).sample(20_000, rng=1))
    trace = found.trace(100, rng=1)
    assert np.array_equal(trace.x[trace.accepted], x[:100])
    assert "cannot be the proposal" in found.target.notes[-1] == found.envelope.explanation
    with pytest.raises(InputError, match="no rejection to work out"):
        samplers.explain(found)


def test_a_power_tail_of_an_interpolated_likelihood():
    """With three deaths and the prior 1/s, the scale is inverse gamma with shape 3."""
    table = {"t": T, "d": np.arange(30) < 3}
    found = Posterior("1/s, s>0", "t ~ gamma(1, scale=s), censored if d == 0", table).target
    assert (found.mean(), found.var()) == pytest.approx((T.sum() / 2, T.sum() ** 2 / 4), rel=1e-5)


def test_a_likelihood_that_levels_off_keeps_the_priors_heavy_tail():
    assert Posterior("cauchy(0, 1)", "laplace(m, 1), x > 1", [1.5, 2, 4]).target.mean() == -np.inf


@pytest.mark.parametrize(
    ("prior", "likelihood", "data", "words"),
    [
        ("1/x, x>0", "poisson", [0, 0], "posterior is improper.*near θ = 0"),
        ("flat", "normal(m, 1)", [], "posterior is improper"),
        ("1, x>0", "normal(0, s)", [1.5], "posterior is improper"),
        ("flat", "laplace(m, 1), x > 1", [2, 3], "posterior is improper"),
        ("flat", "t ~ normal(m, 1), censored if t > 0", {"t": T}, "posterior is improper"),
        ("1, x>0", "t ~ gamma(2, scale=s), censored if t > 0", {"t": T}, "posterior is improper"),
        ("flat", "y ~ normal(a + b*e, 1)", WARDS, "a and b are unknown.*columns are y, e"),
        ("flat", "y ~ poisson(e)", WARDS, "Nothing is unknown here, since the table has e"),
        ("flat", "poisson", {"a": [1], "b": [2]}, "as in 'a ~ poisson'"),
        ("flat", "y ~ poisson(e*r)", {"y": [1], "e": [1, 2]}, "y has 1, e has 2"),
        ("flat", "y ~ poisson(e*r)", {"y": [1, 1], "e": [1, None]}, "2: 'e' is missing"),
        ("flat", "y ~ poisson(e*r)", {"y": [1, 1], "e": [1, 0]}, "2: 1, with e = 0,"),
        ("flat", "y ~ binomial(n, p)", {"y": [1, 5], "n": [3, 4]}, "2: 5, with n = 4, is outside"),
        ("flat", "z ~ normal(m, s)", {"z": [1, 5], "s": [3, -4]}, "2: 5, with s = -4"),
        ("flat", "Surv(t, d) ~ exponential", {"t": [1, 5], "d": [1, 2]}, "neither 0 nor 1"),
        ("flat", "t ~ exponential, censored if lost", TABLE, "no column lost"),
        ("flat", "t ~ exponential, censored", TABLE, "Say which rows"),
        ("flat", "r exp(-r t), censored if d", TABLE, "needs a named family"),
    ],
)
def test_refusals(prior, likelihood, data, words):
    with pytest.raises(InputError, match=words):
        Posterior(prior, likelihood, data)


def test_the_command_reads_the_columns_that_are_named(tmp_path, capsys):
    (path := tmp_path / "wards.csv").write_text("ward,y,e\nA,0,300\nB,7,\nC,2,900\nD,5,2100\n")

    def run(prior, likelihood):
        options = ["--prior", prior, "--likelihood", likelihood, "--data", str(path)]
        return main(["posterior", *options, "-n", "100", "--json"]), capsys.readouterr()

    for likelihood in "y ~ poisson(e*lambda)", "poisson(e*lambda)":
        report = json.loads(run("gamma(2, 100)", likelihood)[1].out)
        assert (report["conjugate"], report["missing"]) == ("Gamma(9, 3400)", 1)
    report = json.loads(run("flat", "y ~ poisson(e*lambda)")[1].out)
    assert report["summary"]["mean"]["exact"] == pytest.approx(8 / 3300)
    assert report["method"] == "auto"
    status, printed = run("beta(1, 1)", "e ~ binomial(y, p)")
    assert status == 2
    assert "Row 2: 300, with y = 0" in printed.err
