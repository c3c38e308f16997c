"""Known answers, and statistical checks that share no code with the library."""

import json
from pathlib import Path

import numpy as np
from scipy import stats

ANSWERS = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))

LEVEL = 1e-4
"""A p-value below this fails. Seeds are fixed, and a broken sampler scores far lower."""


def problems(having):
    return [row for row in ANSWERS["problems"] if having in row]


def counts_p(counts, chances):
    """Pearson's test of counts against the chances of their cells."""
    expected = np.asarray(chances) * np.sum(counts)
    assert expected.min() >= 5, "too few draws for this test"
    return stats.chi2.sf(np.sum((counts - expected) ** 2 / expected), len(expected) - 1)


def cdf_p(draws, points, cdf):
    """Test the draws against the values of a CDF at some rising points."""
    counts = np.bincount(np.searchsorted(points, draws), minlength=len(points) + 1)
    return counts_p(counts, np.diff(cdf, prepend=0, append=1))


def fit_p(draws, truth):
    """Test the draws against a SciPy distribution, with small cells in both tails."""
    points = np.unique(truth.ppf([0.001, *np.arange(1, 40) / 40, 0.999]))
    points = points[truth.sf(points) > 1e-4]
    return cdf_p(draws, points, truth.cdf(points))


def share_p(hits, chance):
    """Test how many of `hits` are true against the chance of each."""
    return stats.binomtest(int(np.sum(hits)), len(hits), chance).pvalue
