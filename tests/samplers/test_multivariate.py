"""The vector samplers against their exact moments, marginals and joint laws."""

import itertools
import math
import pickle

import numpy as np
import pytest
from scipy import stats

from samplers import InputError
from samplers.methods.multivariate import Dirichlet, Marginal, Multinomial, MultivariateNormal
from samplers.methods.multivariate.cholesky import factor
from tests.samplers import oracles

P, ALPHA = np.array([0.5, 0.05, 0.15, 0.3]), np.array([0.4, 2, 5.5])
MANY = np.arange(1, 10) / 45
MEAN, COV = np.array([1, -2, 0]), np.array([[4, -1.2, 1], [-1.2, 1, 0], [1, 0, 2]])

# name: (sampler, the same in SciPy, its marginals)
CASES = {
    "multinomial": (Multinomial(20, P), stats.multinomial(20, P), [stats.binom(20, p) for p in P]),
    "multinomial-halved": (
        Multinomial(200, MANY),
        stats.multinomial(200, MANY),
        [stats.binom(200, p) for p in MANY],
    ),
    "dirichlet": (
        Dirichlet(ALPHA),
        stats.dirichlet(ALPHA),
        [stats.beta(a, ALPHA.sum() - a) for a in ALPHA],
    ),
    "normal": (
        MultivariateNormal(MEAN, COV),
        stats.multivariate_normal(MEAN, COV),
        [stats.norm(m, math.sqrt(v)) for m, v in zip(MEAN, np.diag(COV), strict=True)],
    ),
}
every_case = pytest.mark.parametrize("name", CASES)


def moments(truth):
    return [value() if callable(value) else value for value in (truth.mean, truth.cov)]


def worst_moment(x, mean, cov):
    """The largest error of a mean or a covariance, in standard errors."""
    centred = x - mean
    products = (centred[:, :, None] * centred[:, None, :] - cov).reshape(len(x), -1)
    errors = np.column_stack([centred, products])
    return np.max(np.abs(errors.mean(axis=0)) / errors.std(axis=0)) * math.sqrt(len(x))


@every_case
def test_moments_and_marginals_are_exact(name):
    sampler, truth, marginals = CASES[name]
    x = sampler.sample(30_000, rng=1)
    assert worst_moment(x, *moments(truth)) < 4.2
    for claimed, exact in zip(sampler._moments(), moments(truth), strict=True):
        assert claimed == pytest.approx(exact)
    for index, marginal in enumerate(marginals):
        assert oracles.fit_p(x[:, index], marginal) > oracles.LEVEL
    second = Marginal(sampler, 1)
    assert second.target.var() == pytest.approx(marginals[1].var())
    assert second.sample(400, rng=1).mean() == pytest.approx(
        marginals[1].mean(), abs=marginals[1].std() / 5
    )


@every_case
def test_right_marginals_with_the_wrong_dependence_are_caught(name):
    sampler, truth, _ = CASES[name]
    x = sampler.sample(5000, rng=1)
    x[:, 0] = np.roll(x[:, 0], 1)
    assert worst_moment(x, *moments(truth)) > 4.2


@every_case
@pytest.mark.parametrize("n", [0, 1, 500])
def test_the_trace_holds_the_sample_after_pickling(name, n, monkeypatch):
    monkeypatch.setattr("samplers.methods.multivariate.base._BLOCK_NUMBERS", 1000)
    sampler, _, marginals = CASES[name]
    x, trace = sampler.sample(n, rng=2), pickle.loads(pickle.dumps(sampler)).trace(n, rng=2)
    assert x.shape == (n, len(marginals))
    assert x.dtype == (np.int64 if "multinomial" in name else np.float64)
    assert np.array_equal(trace.x[trace.accepted], x)


def test_the_multinomial_s_joint_law():
    p = [0.5, 0.3, 0.2]
    cells = [c for c in itertools.product(range(5), repeat=3) if sum(c) == 4]
    x = Multinomial(4, p).sample(50_000, rng=3)
    counts = np.array([np.sum((x == cell).all(axis=1)) for cell in cells])
    assert counts.sum() == len(x)
    assert oracles.counts_p(counts, stats.multinomial(4, p).pmf(cells)) > oracles.LEVEL


def test_multinomials_at_the_edges():
    assert Multinomial(0, P).sample(2, rng=1).tolist() == [[0] * 4] * 2
    assert Multinomial(5, [1]).sample(1, rng=1).tolist() == [[5]]
    assert (Multinomial(7, [0, 1, 0, 0]).sample(500, rng=1) == [0, 7, 0, 0]).all()
    rare = Multinomial(10**15, [1, 2e-15]).sample(30_000, rng=1)
    assert (rare.sum(axis=1) == 10**15).all()
    assert oracles.fit_p(rare[:, 1], stats.poisson(2)) > oracles.LEVEL
    wide = Multinomial(10**6, np.full(50_000, 2e-5)).sample(1, rng=1)[0]
    assert wide.sum() == 10**6
    assert oracles.fit_p(wide, stats.binom(10**6, 2e-5)) > oracles.LEVEL


def test_dirichlets_at_the_edges():
    corners = Dirichlet([1e-300, 3e-300]).sample(20_000, rng=1)
    assert set(corners.ravel()) == {0, 1}
    assert oracles.share_p(corners[:, 0] == 1, 0.25) > oracles.LEVEL
    tight = Dirichlet([1e20, 1e20]).sample(20_000, rng=1)[:, 0]
    assert oracles.fit_p(tight, stats.norm(0.5, math.sqrt(1 / 8e20))) > oracles.LEVEL


def test_the_factor_is_cholesky_s():
    assert factor(COV) == pytest.approx(np.linalg.cholesky(COV))
    trace = CASES["normal"][0].trace(10, rng=1)
    assert trace.x == pytest.approx(MEAN + trace.z @ np.linalg.cholesky(COV).T)


@pytest.mark.parametrize("seed", range(6))
def test_singular_covariances_in_any_units_are_factored(seed):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(30, 1 + 5 * seed)) * 10.0 ** rng.integers(-60, 60, (30, 1))
    root[3] = 0
    cov, sd = root @ root.T, np.linalg.norm(root, axis=1)
    lower = factor(cov)
    assert np.array_equal(lower, np.tril(lower))
    assert (np.abs(lower @ lower.T - cov) <= 1e-11 * np.outer(sd, sd)).all()


def test_singular_draws_stay_on_their_line():
    cov = [[0.1, 0.3, 0], [0.3, 0.9, 0], [0, 0, 0]]
    x = MultivariateNormal([0, 1, 7], cov).sample(20_000, rng=1)
    assert np.abs(x[:, 1] - 1 - 3 * x[:, 0]).max() < 1e-14
    assert (x[:, 2] == 7).all()
    assert oracles.fit_p(x[:, 0], stats.norm(0, math.sqrt(0.1))) > oracles.LEVEL


@pytest.mark.parametrize(
    ("kind", "arguments", "complaint"),
    [
        (Multinomial, (-1, P), "trials"),
        (Multinomial, (2.5, P), "whole number"),
        (Multinomial, (1e17, P), "trials"),
        (Multinomial, (3, [0.5, 0.4]), "add up to 1, not 0.9"),
        (Multinomial, (3, [0.5, -0.5, 1]), r"p\[1\] must be between 0 and 1"),
        (Multinomial, (3, []), "list of numbers"),
        (Dirichlet, ([1],), "at least two"),
        (Dirichlet, ([1, 0],), r"alpha\[1\] must be above 0"),
        (Dirichlet, ([1, math.nan],), "finite"),
        (Dirichlet, ([1, 1e40],), "1e24"),
        (Dirichlet, ("many",), "list of numbers"),
        (Dirichlet, (np.array([1j, 2]),), "list of numbers"),
        (MultivariateNormal, ([0, 0], [[1, 0], [0]]), "square table"),
        (MultivariateNormal, ([0, 0], COV), "2×2 to match the mean, not 3×3"),
        (MultivariateNormal, ([0, 0], [[1, 0.5], [0.4, 1]]), r"not symmetric: cov\[0, 1\] is 0.5"),
        (MultivariateNormal, ([0, 0], [[1, 0], [0, -1e-30]]), r"variance cov\[1, 1\]"),
        (MultivariateNormal, ([0, 0], [[1, 3], [3, 4]]), "size 3, above 2"),
        (MultivariateNormal, ([0, 0], [[0, 1e-9], [1e-9, 4]]), "non-negative definite"),
        (MultivariateNormal, (MEAN, 1.6 * np.eye(3) - 0.6), "eigenvalue -0.2"),
        (MultivariateNormal, (MEAN, [[1, 1, 0], [1, 1, 0.5], [0, 0.5, 1]]), "eigenvalue"),
        (MultivariateNormal, ([1e20], [[1]]), "float64"),
    ],
)
def test_bad_parameters_are_refused_with_the_reason(kind, arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        kind(*arguments)
