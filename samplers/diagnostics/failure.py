"""The range of x in which to see an envelope fail, however narrow or far out that is."""

from __future__ import annotations

import math

import numpy as np

from samplers.diagnostics.outline import bulk, padded
from samplers.envelopes.envelope import Envelope
from samplers.numbers import Range, quiet


@quiet
def failure_range(envelope: Envelope) -> Range:
    """For an envelope that holds, this is the neighbourhood of the touch point."""
    found, discrete = envelope._fit, envelope.target.discrete
    low, high = bulk(envelope.target)
    width = high - low + discrete
    if found.gap:
        start, stop = found.gap
        edge = min(
            (end for end in found.gap if math.isfinite(end)),
            key=lambda end: abs(end - (low + high) / 2),
        )
        reach = min(stop - start + discrete, width / 6)
        span = (
            (start - reach, stop + reach)
            if stop - start < width / 3
            else (edge - reach, edge + reach)
        )
    elif math.isinf(envelope.touch):
        span = _toward_infinity(envelope, (low + high) / 2, width)
    else:
        span = _around(envelope, envelope.touch, width)
    return padded((span[0] - 2 * discrete, span[1] + 2 * discrete), discrete)


def _toward_infinity(envelope: Envelope, centre: float, width: float) -> Range:
    ratio = envelope._fit.ratio
    x = centre + math.copysign(1, envelope.touch) * np.geomspace(
        width / 2, max(ratio.f.reach / 4, width), 4000
    )
    above = ratio(np.round(x) if ratio.discrete else x) > envelope.log_c
    ends = centre, centre + 2 * (x[np.argmax(above)] - centre)
    return min(ends), max(ends)


def _around(envelope: Envelope, touch: float, width: float) -> Range:
    """Out to where f/g is under c again, on each side, with a margin."""
    ratio, level = (
        envelope._fit.ratio,
        min(envelope.log_c, envelope.log_c_min - 0.05 * envelope._holds),
    )
    distances = np.geomspace(
        max(16 * math.ulp(touch), 1e-290, float(ratio.discrete)), 2 * width + abs(touch), 3000
    )
    reaches = []
    for side in (-1, 1):
        x = touch + side * (np.round(distances) if ratio.discrete else distances)
        inside = (x >= ratio.support[0]) & (x <= ratio.support[1])
        above = inside & (ratio(x) > level)
        reaches.append(distances[int(np.argmin(np.append(above[:-1], False)))])
    margin = 0.5 * sum(reaches)
    low, high = touch - reaches[0] - margin, touch + reaches[1] + margin
    return max(low, ratio.support[0]), min(high, ratio.support[1])
