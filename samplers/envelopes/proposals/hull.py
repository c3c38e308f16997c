"""Tangents above a concave log f and chords below it: an envelope and a squeeze."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from samplers.numbers import Array, quiet

_GUIDE = 4096


class Hull:
    """`tangents` has a row for each point, in rising order: x, log f, a height and a slope.

    The line with that height and slope at x lies over log f everywhere. It is in force on the two
    pieces beside x, out to where it meets its neighbours. On a piece, the envelope falls
    exponentially with the distance from one end, its anchor.
    """

    @quiet
    def __init__(self, tangents: Array, domain: tuple[float, float]) -> None:
        self.tangents, self.domain = tangents, domain
        self.points, self.logs, heights, slopes = tangents.T
        x, gaps = self.points, np.diff(self.points)
        crossing = (np.diff(heights) - slopes[1:] * gaps) / -np.diff(slopes)
        self.edges = edges = np.empty(2 * len(x) + 1)
        edges[[0, -1]], edges[1::2] = domain, x
        # Parallel tangents have no crossing, but then either will do anywhere.
        edges[2:-1:2] = np.fmin(x[:-1] + np.fmax(crossing, 0), x[1:])
        point, log_f, height, self._slope = np.repeat(tangents, 2, axis=0).T
        rising, width = self._slope > 0, np.diff(edges)
        self._anchor = np.where(rising, edges[1:], edges[:-1])
        self._top = height + self._slope * (self._anchor - point)
        rate = np.maximum(np.abs(self._slope), 1e-20 / np.maximum(width, 1e-280))
        self._fall, self._reach = np.expm1(-rate * width), np.where(rising, 1, -1) / rate
        log_areas = self._top + np.log(-self._fall / rate)
        totals = np.cumsum(np.exp(log_areas - log_areas.max()))
        self.log_area = float(log_areas.max() + np.log(totals[-1]))
        self._totals = np.append(0.0, totals / totals[-1])
        self._chord = np.concatenate([[0], np.repeat(np.diff(self.logs) / gaps, 2), [0]])
        self._bottom = log_f + self._chord * (self._anchor - point)
        self._bottom[[0, -1]] = -np.inf

    def __len__(self) -> int:
        return len(self.points)

    def with_tangent(self, tangent: Array) -> Hull:
        place = int(np.searchsorted(self.points, tangent[0]))
        if tangent[0] in self.points or not np.isfinite(tangent).all():
            return self
        return Hull(np.vstack([self.tangents[:place], tangent, self.tangents[place:]]), self.domain)

    @cached_property
    def _guide(self) -> Array:
        """The first piece that each of many equal slices of [0, 1) can fall in."""
        return np.searchsorted(self._totals, np.arange(_GUIDE) / _GUIDE, "right") - 1

    def _pieces(self, v: Array) -> Array:
        if len(v) < _GUIDE:
            return np.searchsorted(self._totals, v, "right") - 1
        piece = self._guide.take((v * _GUIDE).astype(np.intp))
        beyond = np.flatnonzero(v >= self._totals[1:].take(piece))
        piece[beyond] = np.searchsorted(self._totals, v[beyond], "right") - 1
        return piece

    @quiet
    def propose(self, v: Array) -> tuple[Array, Array, Array]:
        """For uniforms in [0, 1): draws from the envelope, with its log and the squeeze's."""
        piece = self._pieces(v)
        within = (v - self._totals.take(piece)) / np.diff(self._totals).take(piece)
        drop = np.log1p(np.minimum(within, 1 - 2.0**-53) * self._fall.take(piece))
        offset = drop * self._reach.take(piece)
        x = np.clip(self._anchor.take(piece) + offset, *self.domain)
        floor = self._bottom.take(piece) + self._chord.take(piece) * offset
        return x, self._top.take(piece) + drop, floor

    @quiet
    def log_roof(self, x: Array) -> Array:
        piece = np.searchsorted(self.edges[1:-1], x)
        logs = self._top[piece] + self._slope[piece] * (x - self._anchor[piece])
        return np.where((x < self.domain[0]) | (x > self.domain[1]), -np.inf, logs)

    def log_floor(self, x: Array) -> Array:
        return np.interp(x, self.points, self.logs, -np.inf, -np.inf)

    @cached_property
    @quiet
    def log_floor_area(self) -> float:
        drop = np.maximum(np.abs(np.diff(self.logs)), 1e-20)
        tops = np.maximum(self.logs[1:], self.logs[:-1]) - self.log_area
        areas = np.exp(tops) * np.diff(self.points) * -np.expm1(-drop) / drop
        return float(np.log(areas.sum()) + self.log_area)
