"""What every sampler promises. A new method adds a row to `CASES`."""

import copy
import math
import pickle
from functools import cache, partial

import numpy as np
import pytest
from scipy import stats

import samplers
from samplers import InputError, Rejection, Ziggurat, auto
from samplers.methods.fast import bits, loading
from tests.samplers import oracles

FAR = 4 * 10**15

# name: (target -> sampler, a target, the same target in SciPy)
CASES = {
    "rejection": (partial(Rejection, proposal="t(1)"), "normal(0, 1)", stats.norm()),
    "rejection-typed": (partial(Rejection, proposal="1/(1+x^2)"), "x exp(-x), x>0", stats.gamma(2)),
    "rejection-count": (
        partial(Rejection, proposal="geometric(.2)"),
        "poisson(4)",
        stats.poisson(4),
    ),
    "rejection-scipy": (partial(Rejection, proposal=stats.laplace()), stats.norm(), stats.norm()),
    "auto": (auto, "beta(2.7, 6.3)", stats.beta(2.7, 6.3)),
    "auto-pole": (auto, "gamma(0.3, 1)", stats.gamma(0.3)),
    "auto-count": (auto, "binomial(30, 0.3)", stats.binom(30, 0.3)),
    "auto-far-count": (auto, "discrete_uniform(4e15, 4e15+3)", stats.randint(FAR, FAR + 4)),
    "ziggurat": (Ziggurat, "normal(3, 2)", stats.norm(3, 2)),
    "ziggurat-odd": (partial(Ziggurat, layers=7), "t(3)", stats.t(3)),
    "ziggurat-halves": (partial(Ziggurat, layers=64), "gamma(3, 1)", stats.gamma(3)),
    "adaptive": (samplers.AdaptiveRejection, "gamma(3, 1)", stats.gamma(3)),
    "inversion": (samplers.Inversion, "cauchy(1, 2)", stats.cauchy(1, 2)),
    "inversion-typed": (samplers.Inversion, "x^2 exp(-x), x>0", stats.gamma(3)),
    "inversion-count": (samplers.Inversion, "poisson(4)", stats.poisson(4)),
    "grid": (partial(samplers.Grid, points=100_000), "beta(2, 5)", stats.beta(2, 5)),
    "recipe": (samplers.Recipe, "gamma(2.5, 2)", stats.gamma(2.5, scale=0.5)),
    "recipe-count": (samplers.Recipe, "poisson(4)", stats.poisson(4)),
    "posterior": (
        partial(samplers.Posterior, likelihood="poisson", data=[3, 2, 4, 3, 2, 3, 2]),
        "gamma(2, 1)",
        stats.gamma(21, scale=1 / 8),
    ),
}
every_case = pytest.mark.parametrize("name", CASES)


@cache
def built(name):
    make, target, _ = CASES[name]
    return make(target)


@every_case
def test_draws_follow_the_target(name):
    truth = CASES[name][2]
    draws = built(name).sample(200_000, rng=1)
    assert draws.shape == (200_000,)
    assert draws.dtype == (np.int64 if hasattr(truth, "pmf") else np.float64)
    assert oracles.fit_p(draws, truth) > oracles.LEVEL
    ranks = stats.rankdata(draws)
    assert abs(np.corrcoef(ranks[1:], ranks[:-1])[0, 1]) < 4 / math.sqrt(len(draws))


def test_the_fit_test_catches_broken_samplers():
    draws = np.random.default_rng(1).standard_normal(200_000)
    assert oracles.fit_p(draws, stats.norm()) > oracles.LEVEL
    for broken in (draws * 1.02, draws + 0.02, draws[draws < 3.1]):
        assert oracles.fit_p(broken, stats.norm()) < oracles.LEVEL


@every_case
@pytest.mark.parametrize("n", [0, 1, 40_000])
def test_the_trace_and_the_stream_hold_the_sample(name, n):
    sampler = built(name)
    draws, trace = sampler.sample(n, rng=2), sampler.trace(n, rng=2)
    assert len(draws) == n
    assert np.array_equal(trace.x[trace.accepted], draws)
    streamed = sampler._draws(n, np.random.default_rng(2))
    assert np.array_equal(np.concatenate([[], *streamed]), draws)


@every_case
def test_a_seed_repeats_and_a_generator_moves_on(name):
    sampler, rng = built(name), np.random.default_rng(3)
    first, second = sampler.sample(100, rng), sampler.sample(100.0, rng)
    assert np.array_equal(first, sampler.sample(100, rng=3))
    assert not np.array_equal(first, second)


@every_case
def test_a_pickled_sampler_draws_the_same(name):
    draws = built(name).sample(20_000, rng=4)
    assert np.array_equal(pickle.loads(pickle.dumps(built(name))).sample(20_000, rng=4), draws)


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith(("auto", "zig"))])
def test_the_compiled_loops_and_threads_change_no_draw(name, monkeypatch):
    sampler = copy.copy(built(name))
    trace = sampler.trace(100_003, rng=5)
    monkeypatch.setattr(loading, "worth_compiling", lambda n: False)
    compiled = [sampler._compile(sharp) for sharp in (False, True) if loading.can_compile()]
    for loop in (None, *compiled):
        for n, workers in ((100_003, 1), (100_003, 3), (9_000, 1), (1, 1), (0, 1)):
            sampler._compiled = loop
            draws = sampler.sample(n, rng=5, workers=workers)
            assert np.array_equal(draws, trace.x[trace.accepted][:n])
    with pytest.raises(InputError, match="workers"):
        sampler.sample(10, workers=0)


@every_case
@pytest.mark.parametrize("method", ["sample", "trace"])
def test_bad_arguments_are_refused(name, method):
    for n, rng, complaint in [
        (-1, 1, "at least 0"),
        (2.5, 1, "whole number"),
        (math.nan, 1, "whole number"),
        ("many", 1, "whole number"),
        (10**11, 1, "limit is 1e10"),
        (10**400, 1, "limit is 1e10"),
        (5, -1, "rng"),
        (5, "seed", "rng"),
    ]:
        with pytest.raises(InputError, match=complaint):
            getattr(built(name), method)(n, rng)


@every_case
def test_bad_targets_are_refused(name):
    for target, complaint in [
        ("exq(-x), x>0", "exp"),
        ("normal(0, -1)", "sd"),
        ("x, -1<x<1", "negative"),
        ("x, 2<x<1", "empty"),
        # A prior may be improper, if the posterior is not.
        ("exp(9x), x>1", "improper") if name == "posterior" else ("1/x, x>1", "integrable"),
    ]:
        with pytest.raises(InputError, match=complaint):
            CASES[name][0](target)


def test_every_public_sampler_has_a_row():
    public = {getattr(samplers, name) for name in samplers.__all__}
    covered = {getattr(make, "func", make) for make, _, _ in CASES.values()}
    vectors = {samplers.Dirichlet, samplers.Multinomial, samplers.MultivariateNormal}
    assert {item for item in public if hasattr(item, "sample")} - vectors <= covered


def test_the_words_are_splitmix64():
    """The first outputs of the reference generator for the seed 1234567."""
    words = bits.Stream(1234567).words(np.arange(1, 6, dtype=np.uint64))
    assert words.tolist() == [
        6457827717110365317,
        3203168211198807973,
        9817491932198370423,
        4593380528125082431,
        16408922859458223821,
    ]
