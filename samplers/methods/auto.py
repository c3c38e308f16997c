"""`auto`, which chooses by the kind of target."""

from __future__ import annotations

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import Source, distribution
from samplers.distributions.table import Table
from samplers.methods.inversion import Inversion
from samplers.methods.posterior import Posterior
from samplers.methods.strips import Strips


def auto(
    target: Source,
    *,
    support: tuple[float, float] | None = None,
    discrete: bool = False,
    log: bool = False,
) -> Strips | Inversion:
    """An exact sampler for any one-dimensional target, with nothing to tune.

    Parameters
    ----------
    target : str, Distribution, SciPy distribution, callable, dict or Posterior
        It may have many modes, jumps, integrable poles and heavy tails, or be a table. For text,
        interval bounds find them all; a function or SciPy distribution is only searched at points.
    support, discrete, log
        As for `distribution`.

    Raises
    ------
    InputError
        If float64 cannot hold the draws.

    Examples
    --------
    >>> import samplers
    >>> x = samplers.auto("1/sqrt(x(1-x)), 0<x<1").sample(100_000, rng=1)
    >>> print(f"{x.mean():.2f}")
    0.50
    """
    source = target.target if isinstance(target, Posterior) else target
    read = distribution(source, support=support, discrete=discrete, log=log)
    return Inversion(read) if isinstance(read, Table) and not read._is_plain else Strips(read)


Distribution._sampler_of = auto
