"""SymPy can be silently wrong, so its results are shown only if the numerical methods agree."""

from __future__ import annotations

import math

import numpy as np

from samplers.envelopes import Status, verdict_of
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.proposals.free_letter import FreeLetter
from samplers.numbers import Array, quiet
from samplers.working.problems import Derivation
from samplers.working.records import Topic
from samplers.working.subject import Subject

_TOLERANCE = 2e-8
"""Relative. The enclosure of c and the quadrature are each good to about 1e-9."""
_UNPROVED = 1e-6
"""For a c that was found by a search alone."""


def agrees(found: Derivation, subject: Subject) -> bool:
    if "area" in found.logs and not _close(found.logs["area"], subject.target.log_mass):
        return False
    if subject.free and not _letter_agrees(found, subject.free):
        return False
    if subject.envelope:
        return _envelope_agrees(found, subject.envelope)
    return subject.free is not None or _inversion_agrees(found, subject)


def _close(first: float, second: float, tolerance: float = _TOLERANCE) -> bool:
    return math.isclose(first, second, rel_tol=1e-13, abs_tol=tolerance)


def _columns(found: Derivation, name: str) -> Array:
    return np.array(found.tables.get(name, [])).reshape(-1, 2).T


def _envelope_agrees(found: Derivation, envelope: Envelope) -> bool:
    status = verdict_of(envelope).status
    if status is Status.UNCOVERED:
        return _gap_agrees(found, envelope)
    if status is Status.UNBOUNDED:
        return found.logs.get("c") == math.inf
    tolerance = _TOLERANCE if status is Status.PROVED else _UNPROVED
    log_rate = envelope.target.log_mass - envelope.log_c_min - envelope.proposal.log_mass
    wanted = {"c": envelope.log_c_min, "acceptance": log_rate, "tries": -log_rate}
    is_right = all(_close(found.logs.get(k, math.nan), log, tolerance) for k, log in wanted.items())
    return is_right and peak_agrees(found, envelope)


@quiet
def peak_agrees(found: Derivation, envelope: Envelope) -> bool:
    """Whether f/g is at its height where it is said to be, and the test is f/(c·g)."""
    ratio, touch = envelope._fit.ratio, found.results["touch"].value
    x, tests = _columns(found, "test")
    if not np.allclose(
        np.exp(ratio(x) - envelope.log_c_min), tests, rtol=10 * _UNPROVED, atol=1e-12
    ):
        return False
    scale = float(np.ptp(x)) or 1.0
    if math.isinf(touch):
        near = np.round(np.sign(touch) * scale * 10.0 ** np.arange(2, 13, 2))
    else:
        steps = np.append(0, np.outer([-1, 1], 10.0 ** -np.array([9, 12, 30, 100, 300])))
        near = touch + scale * steps * (not envelope.target.discrete)
    near = near[(near >= ratio.support[0]) & (near <= ratio.support[1])]
    return touch == envelope.touch or bool(np.any(np.abs(ratio(near) - envelope.log_c_min) < 1e-5))


def _gap_agrees(found: Derivation, envelope: Envelope) -> bool:
    span = next((step.span for step in found.steps if step.topic is Topic.FAILURE), None)
    if span is None:
        return False
    low, high = span
    inside = low + 1 if math.isinf(high) else high - 1 if math.isinf(low) else (low + high) / 2
    inside = math.floor(inside) if envelope.target.discrete else inside
    return bool(envelope.proposal.logpdf(inside) == -math.inf < envelope.target.logpdf(inside))


@quiet
def _letter_agrees(found: Derivation, free: FreeLetter) -> bool:
    """c(a) is right at several values in each of its cases, and none of them beats the best."""
    best = found.results.get(free.name)
    least = found.logs.get("tries", math.inf) - _UNPROVED
    for value, c in found.tables.get("c_of_letter", ()):
        envelope = free.envelope(value)
        if not _is_its_c(c, envelope):  # the quick search can stop just short of the peak
            envelope = free.envelope(value, thorough=True)
        if not _is_its_c(c, envelope):
            return False
        log_c = envelope.log_c_min if envelope else math.inf
        if envelope and log_c + envelope.proposal.log_mass - free.target.log_mass < least:
            return False
    nearby = [best.value + step * (abs(best.value) or 1) for step in (-1e-3, 1e-3)] if best else []
    return all(free.log_tries(value) >= least for value in nearby)


def _is_its_c(c: float, envelope: Envelope | None) -> bool:
    """Beyond float64, a finite c has come as inf."""
    return math.isclose(c, envelope.c_min if envelope else math.inf, rel_tol=_UNPROVED)


def _inversion_agrees(found: Derivation, subject: Subject) -> bool:
    target, (x, cdf), (u, quantile) = (
        subject.target,
        _columns(found, "cdf"),
        _columns(found, "quantile"),
    )
    if not np.allclose(target.cdf(x), cdf, rtol=0, atol=_TOLERANCE):
        return False
    if target.discrete:  # u may fall on a jump, where rounding decides
        return bool(
            np.all((target.ppf(u - 1e-12) <= quantile) & (quantile <= target.ppf(u + 1e-12)))
        )
    return bool(np.allclose(target.cdf(quantile), u, rtol=0, atol=_TOLERANCE))
