import math

import numpy as np
import pytest
from scipy import stats

from samplers import distribution
from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.diagnostics.running import Histogram, Moments
from tests.samplers import oracles


def fed(tally, draws):
    for part in (draws[:0], *np.array_split(draws, 7)):
        tally.add(part)
    return tally


def test_the_histogram_counts_outsiders_only_in_its_total():
    draws = np.append(np.random.default_rng(1).standard_normal(5000), [-np.inf, 1e300, np.nan])
    histogram = fed(Histogram(-1, 2, 12), draws)
    counts, edges = np.histogram(draws[:-3], 12, (-1, 2))
    assert np.array_equal(histogram.counts, counts)
    assert histogram.density() == pytest.approx(counts / 5003 / 0.25)
    chances = histogram.chances(distribution("normal(0, 1)"))
    assert chances == pytest.approx(np.diff(stats.norm.cdf(edges)))


@pytest.mark.parametrize(("high", "each"), [(10, 1), (999, 25)])
def test_discrete_bins_hold_equally_many_integers(high, each):
    histogram = fed(Histogram(0, high, 40, discrete=True), np.arange(high + 1))
    assert set(histogram.counts) == {each}
    assert histogram.counts.sum() == high + 1


def test_moments_are_stable_far_from_zero():
    noise = np.random.default_rng(1).standard_normal(10_000)
    moments = fed(Moments(), 1e9 + noise)
    assert moments.mean - 1e9 == pytest.approx(noise.mean(), abs=1e-6)
    assert moments.variance == pytest.approx(noise.var(ddof=1), rel=1e-6)


def test_too_few_draws_give_nan():
    one = np.array([0.5])
    assert math.isnan(Moments().mean)
    assert math.isnan(fed(Moments(), one).variance)
    assert math.isnan(fed(GoodnessOfFit(distribution("normal(0, 1)")), one).p_value())


@pytest.mark.parametrize(
    ("target", "truth"), [("t(3)", stats.t(3)), ("poisson(4)", stats.poisson(4))]
)
def test_p_values_of_right_draws_are_uniform(target, truth):
    test, values = GoodnessOfFit(distribution(target)), []
    for draws in truth.rvs((300, 2000), random_state=1):
        test.counts[:] = 0
        values.append(fed(test, draws).p_value())
    assert stats.kstest(values, "uniform").pvalue > oracles.LEVEL


def test_wrong_draws_and_a_lost_tail_are_noticed():
    draws = np.random.default_rng(1).standard_normal(10**6)
    for broken in (draws * 1.01, draws[np.abs(draws) < 3.654]):
        assert fed(GoodnessOfFit(distribution("normal(0, 1)")), broken).p_value() < oracles.LEVEL
