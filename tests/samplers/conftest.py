import numpy as np
import pytest

from samplers.distributions.curves import TreeCurve
from samplers.methods.fast.bits import Stream


@pytest.fixture
def counted(monkeypatch):
    """Makes attempts, and counts the random words and the values of f that they really take."""

    def run(sampler):
        sampler.trace(20_000, rng=1)  # tails are built on first use
        totals = {"words": 0, "inside": 0}

        def watch(owner, name):
            plain = getattr(owner, name)

            def counting(self, points):
                totals[name] += len(points)
                return plain(self, points)

            monkeypatch.setattr(owner, name, counting)

        watch(Stream, "words")
        watch(TreeCurve, "inside")
        return sampler._attempts(20_000, np.random.default_rng(1)), *totals.values()

    return run
