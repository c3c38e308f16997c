"""What a user of SciPy or of notebooks types first."""

import pickle
import re

import numpy as np
import pytest
import ziamath
from scipy import stats

import samplers
from samplers import InputError
from samplers.methods.fast import bits, loading

PAIRS = [
    ("x^2 exp(-x), x>0", stats.gamma(3)),
    ("poisson(4)", stats.poisson(4)),
    ("{0: 1, 1: 2, 2: 1}", stats.binom(2, 0.5)),
]


@pytest.mark.parametrize(("text", "peer"), PAIRS)
def test_summaries_agree_with_scipy(text, peer):
    f = samplers.distribution(text)
    assert (f.std(), f.median()) == pytest.approx((peer.std(), peer.median()))
    for confidence in (0.9, [0.3, 0.99]):
        np.testing.assert_allclose(f.interval(confidence), peer.interval(confidence), rtol=1e-9)
    if f.discrete:
        np.testing.assert_allclose(f.pmf([1, 1.5, 2]), peer.pmf([1, 1.5, 2]))
        assert f.logpmf(2) == pytest.approx(peer.logpmf(2))


def test_mistakes_are_named():
    f = samplers.distribution("normal(0, 1)")
    with pytest.raises(InputError, match="Use logpdf"):
        f.logpmf(0)
    with pytest.raises(InputError, match="from 0 to 1, not 95"):
        f.interval(95)
    with pytest.raises(InputError, match="at least 0, not -1"):
        f.rvs((2, -1))


@pytest.mark.parametrize("text", ["exp(-x^4)", "poisson(4)", "{a: 1, b: 2}"])
def test_rvs_gives_the_draws_of_auto(text):
    f, expected = samplers.distribution(text), samplers.auto(text).sample(6, rng=1)
    assert np.array_equal(f.rvs((2, 3), random_state=1), expected.reshape(2, 3))
    assert np.ndim(one := f.rvs(random_state=1)) == 0
    assert one == expected[0]
    assert np.array_equal(pickle.loads(pickle.dumps(f)).rvs(6, 1), expected)
    assert f.rvs(3, np.random.RandomState(1)).shape == (3,)


def test_a_shape_keeps_each_vector_whole():
    sampler = samplers.Dirichlet([1, 2, 3])
    assert np.array_equal(sampler.sample((2, 4), 1), sampler.sample(8, 1).reshape(2, 4, 3))
    assert sampler.rvs().shape == (3,)


def test_auto_takes_the_options_of_distribution():
    k = samplers.auto(lambda k: -k, support=(2, 4), discrete=True, log=True).sample(20_000, rng=1)
    weights = np.exp([-2, -3, -4])
    assert stats.chisquare(np.bincount(k)[2:], 20_000 * weights / weights.sum()).pvalue > 1e-3


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.MT19937, np.random.Philox])
def test_a_key_is_the_generator_s_next_word(kind):
    ours, theirs = (np.random.Generator(kind(1)) for _ in range(2))
    for _ in range(3):
        assert bits.key_from(ours) == theirs.integers(2**64, dtype=np.uint64)
        assert ours.integers(10, dtype=np.int32) == theirs.integers(10, dtype=np.int32)


def test_a_long_loop_of_small_calls_comes_to_the_compiled_path(monkeypatch):
    monkeypatch.setattr(loading, "_work_done", 0)
    monkeypatch.setattr(loading, "_WORTH_LOADING", 100_000)
    sampler = samplers.auto("exp(-x^4)")
    first = sampler.sample(3, rng=1)
    assert sampler._compiled is None
    assert all(np.array_equal(sampler.sample(3, rng=1), first) for _ in range(100))
    assert (sampler._compiled is not None) == loading.can_compile()


def test_reprs_say_what_was_made():
    sampler = samplers.Rejection("6x(1-x), 0<x<1", "uniform(0, 1)")
    assert repr(sampler.envelope).endswith("under 'uniform(0, 1)', proved: c=1.5, accepts 0.6667>")
    assert repr(sampler).endswith("c=1.5, accepts 0.6667>")
    assert "5 accepted: columns x, accepted, u, log_ratio>" in repr(sampler.trace(5, rng=1))
    cut = samplers.distribution("normal", support=(0, 2))
    assert repr(cut) == "distribution('normal', support=(0.0, 2.0))"
    assert re.fullmatch(r"\d+\.\d+\.\d+", samplers.__version__)


@pytest.mark.parametrize(
    ("target", "proposal", "shown"),
    [
        ("1e9 x, 0<x<1", "uniform(0, 1)", r"1\times 10^{9}"),
        ("cauchy(0, 1)", "normal(0, 1)", "unbounded"),
        (lambda x: np.exp(-x * x), "normal(0, 1)", "no formula"),
        ("x+y, 0<x<1, 0<y<1", "uniform(0, 1)", r"50.00\%"),
    ],
)
def test_an_envelope_is_typeset_in_a_notebook(target, proposal, shown):
    latex = samplers.check_envelope(target, proposal)._repr_latex_()
    assert shown in latex
    assert ziamath.Latex(latex.strip("$")).getsize()[0] > 0


def test_a_distribution_is_typeset_if_it_has_a_formula():
    assert r"\frac" in samplers.distribution("1/(1+x^2)")._repr_latex_()
    assert samplers.distribution(lambda x: np.exp(-x * x))._repr_latex_() is None
