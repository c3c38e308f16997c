import numpy as np
import pytest
from scipy import stats

from samplers import InputError, Ziggurat, auto, distribution
from samplers.methods.fast.alias import alias_table
from samplers.methods.strips import Strips
from tests.samplers import oracles


@pytest.mark.parametrize("row", oracles.problems("cdf"), ids=lambda row: row["id"])
def test_problems_are_drawn_exactly(row):
    draws = auto(row["target"]).sample(100_000, rng=1)
    assert oracles.cdf_p(draws, *zip(*row["cdf"], strict=True)) > oracles.LEVEL


@pytest.mark.parametrize("row", oracles.problems("error"), ids=lambda row: row["id"])
def test_problems_that_are_no_density_are_refused(row):
    with pytest.raises(InputError, match=row["error"]):
        auto(row["target"])


@pytest.mark.parametrize(
    ("target", "truth"),
    [
        ("abs(x-3)^-0.5 exp(-abs(x-3))", stats.dgamma(0.5, loc=3)),
        ("beta(0.5, 0.5)", stats.arcsine()),
        ("gamma(0.02, 1)", stats.gamma(0.02)),
        ("pareto(1, 1)", stats.pareto(1)),
        ("t(0.3)", stats.t(0.3)),
        ("lognormal(0, 50)", stats.lognorm(50)),
        ("normal(0, 1e-100)", stats.norm(0, 1e-100)),
        ("normal(0, 1e100)", stats.norm(0, 1e100)),
        ("normal(1e9, 1e-2)", stats.norm(1e9, 1e-2)),
        ("poisson(1e6)", stats.poisson(1e6)),
        ("poisson(1e12)", stats.norm(1e12, 1e6)),
        ("binomial(1e15, 1e-14)", stats.poisson(10)),
        ("1+abs(floor(2x+1)), -1<x<1", stats.rv_histogram(([2, 1, 2, 3], np.linspace(-1, 1, 5)))),
        ("geometric(1e-12)", stats.geom(1e-12, loc=-1)),
        ("discrete_uniform(-3, 3)", stats.randint(-3, 4)),
        ("x^-3, x>=1, integer", stats.zipf(3)),
        (stats.gamma(0.5), stats.gamma(0.5)),
        (stats.tukeylambda(-0.2), stats.tukeylambda(-0.2)),
        (lambda x: np.exp(-((x - 1e4) ** 2) / 2), stats.norm(1e4)),
    ],
)
def test_hard_targets(target, truth):
    assert oracles.fit_p(auto(target).sample(100_000, rng=1), truth) > oracles.LEVEL


def test_a_hundred_modes():
    x = np.linspace(0, 1, 401)[1:-1]
    draws = auto("sin(100 pi x)^2, 0<x<1").sample(100_000, rng=1)
    assert oracles.cdf_p(draws, x, x - np.sin(200 * np.pi * x) / (200 * np.pi)) > oracles.LEVEL


def test_the_slivers_above_the_squeeze_are_exact(monkeypatch):
    """With few strips the slivers hold enough mass for a fault in them to show."""
    monkeypatch.setattr("samplers.methods.fast.loading.worth_compiling", lambda n: False)
    sampler = Strips(distribution("2x, 0<x<1"), strips=1)
    assert oracles.fit_p(sampler.sample(10**6, rng=1), stats.beta(2, 1)) > oracles.LEVEL
    sampler._steps.high[:] += 50  # rejects every point in a sliver
    assert oracles.fit_p(sampler.sample(10**6, rng=1), stats.beta(2, 1)) < oracles.LEVEL


def test_a_single_value():
    assert auto("bernoulli(1)").sample(50, rng=1).tolist() == [1] * 50


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        ("beta(0.1, 0.1)", "closer to 1 than the next number"),
        ("t(0.01)", "beyond -1.8e308"),
        ("1/x^1.1, x>=1, integer", "beyond 9e15"),
        ("geometric(1e-15)", "beyond 9e15"),
        ("geometric(1e-17)", "beyond 9e15"),
        ("poisson(1e17)", "beyond 9e15"),
        ("exp(-x/1e303), x>0", "beyond 1e300"),
        ("normal(1e15, 1)", "too narrow"),
    ],
)
def test_what_float64_cannot_hold_is_refused(target, reason):
    with pytest.raises(InputError, match=reason):
        auto(target)


def test_the_cost_counts_every_uniform_and_evaluation(counted):
    sampler = Strips(distribution("x^-0.99 (2 + sin(9x)), 0<x<1"), strips=1)
    trace, uniforms, evaluations = counted(sampler)
    assert evaluations > 100
    assert sampler._cost(trace) == (uniforms, evaluations)


@pytest.mark.parametrize("size", [1, 2, 5, 64, 3000, 9000])
@pytest.mark.parametrize("spread", [0, 1, 3])
def test_the_alias_table_gives_each_rectangle_its_share(size, spread):
    areas = np.random.default_rng(size).lognormal(0, spread, size)
    shift, thresholds, entries = alias_table(areas, np.arange(size), np.ones(size))
    kept = thresholds / 2.0 ** (64 - int(shift))
    shares = np.bincount(entries[:, 0].astype(int), np.column_stack([1 - kept, kept]).ravel())
    np.testing.assert_allclose(shares / len(kept), areas / areas.sum(), rtol=1e-9, atol=1e-18)


def test_a_compiled_loop_that_fills_its_list_carries_on(monkeypatch):
    monkeypatch.setattr("samplers.methods.fast.loading._WORTH_LOADING", 0)
    for sampler in (
        Strips(distribution("exp(-300x) + 1e-5 x^-0.99, 0<x<1"), 1),
        Ziggurat("normal(0, 1)", 2),
    ):
        trace = sampler.trace(250_000, rng=1)
        assert np.array_equal(sampler.sample(250_000, rng=1), trace.x[trace.accepted])
