"""A with A·Aᵀ = Σ, for a covariance that may be singular; or the reason that Σ is not one."""

from __future__ import annotations

import numpy as np

from samplers.cancel import checkpoint
from samplers.errors import InputError
from samplers.numbers import Array, quiet, show, show_apart

_SLACK = 1e-10
"""How far rounding may have taken a correlation matrix from symmetric, or from definite."""
_NOT_DEFINITE = "The covariance is not non-negative definite"


@quiet
def factor(cov: Array) -> Array:
    """Lower triangular, with a column of zeros for each variable that earlier ones determine.

    The work is done on the correlations, so that no tolerance depends on the units.
    """
    variances = np.diag(cov)
    if (variances < 0).any():
        i = int(np.argmin(variances))
        raise InputError(f"{_NOT_DEFINITE}: the variance cov[{i}, {i}] is {show(variances[i])}.")
    sd = np.sqrt(variances)
    correlation = np.where(cov == 0, 0.0, cov / sd[:, None] / sd)
    _refuse_pairs(cov, correlation, sd)
    correlation = (correlation + correlation.T) / 2
    lower = _eliminated(correlation)
    if not np.abs(lower @ lower.T - correlation).max() <= 1e-12:
        lower = _from_eigenvectors(correlation)
    return sd[:, None] * lower


def _refuse_pairs(cov: Array, correlation: Array, sd: Array) -> None:
    lopsided = (cov != cov.T) & ~(np.abs(correlation - correlation.T) <= _SLACK)
    if lopsided.any():
        i, j = np.argwhere(lopsided)[0]
        above, below = show_apart(cov[i, j], cov[j, i])
        raise InputError(
            f"The covariance is not symmetric: cov[{i}, {j}] is {above}, but cov[{j}, {i}] is "
            f"{below}."
        )
    if (excessive := np.abs(correlation) > 1 + _SLACK).any():
        i, j = np.argwhere(excessive)[0]
        size, limit = show_apart(abs(cov[i, j]), sd[i] * sd[j])
        raise InputError(
            f"{_NOT_DEFINITE}: that of variables {i + 1} and {j + 1} has size {size}, above "
            f"{limit}, the product of their standard deviations."
        )


def _eliminated(correlation: Array) -> Array:
    """Cholesky's elimination, passing over each pivot that is zero to within rounding."""
    size = len(correlation)
    lower = np.zeros((size, size))
    for j in range(size):
        checkpoint()
        column = correlation[j:, j] - lower[j:, :j] @ lower[j, :j]
        if column[0] > 8 * size * np.finfo(float).eps:
            lower[j:, j] = column / np.sqrt(column[0])
    return lower


def _from_eigenvectors(correlation: Array) -> Array:
    """Where small pivots spoil the elimination. If B·Bᵀ = Σ and Bᵀ = Q·R, then Rᵀ·R = Σ too."""
    values, vectors = np.linalg.eigh(correlation)
    if values[0] < -_SLACK * values[-1]:
        raise InputError(
            f"{_NOT_DEFINITE}: its correlation matrix has the eigenvalue {show(values[0], 3)}, so "
            "some weighted sum of the variables would have a negative variance."
        )
    values[values < len(values) * np.finfo(float).eps * values[-1]] = 0
    lower = np.linalg.qr((vectors * np.sqrt(values)).T).R.T
    lower[np.diag(correlation) == 0] = 0
    return lower * np.where(np.diag(lower) < 0, -1, 1)
