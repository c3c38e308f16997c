"""The ziggurat method of Marsaglia and Tsang (2000), for any bounded density with one mode."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from samplers.distributions.reading.sources import Source, distribution
from samplers.methods.base import Trace
from samplers.methods.fast.bits import Stream
from samplers.methods.fast.loading import kernels
from samplers.methods.fast.table_sampler import Loop, TableSampler
from samplers.methods.strips import refuse_if_unreachable
from samplers.methods.ziggurat.layers import Stack, halves
from samplers.methods.ziggurat.tails import ClosedTail, Tail, closed_tail, tail_of
from samplers.numbers import Array, quiet, safe_exp, show, whole_number

PATHS = ("core", "wedge accepted", "wedge rejected", "tail")
CORE, WEDGE_ACCEPTED, WEDGE_REJECTED, TAIL = range(4)


def ziggurat(
    mode: float,
    widths: Array,
    cores: Array,
    row: Array,
    is_base: Array,
    u: Array,
    is_under_f: Callable[[Array, Array], Array],
    from_tail: Callable[[Array], Array],
) -> tuple[Array, Array]:
    """Each attempt's x and path, given its random layer, `row`, and its uniform u across that.

    Each layer has a width, with a sign, and a core: the share of it that the layer above covers.
    """
    x = mode + u * widths.take(row)
    path = np.full(len(x), CORE, dtype=np.int8)  # in the core, x is under f at any height
    outside = u >= cores.take(row)

    wedge = np.flatnonzero(outside & ~is_base)  # here a random height is compared with f
    path[wedge] = np.where(is_under_f(x[wedge], wedge), WEDGE_ACCEPTED, WEDGE_REJECTED)

    tail = np.flatnonzero(outside & is_base)  # the rest of the base stands for the tail
    x[tail], path[tail] = from_tail(tail), TAIL
    return x, path


MOST_LAYERS = 4096
_HEIGHT, _LAYER, _HALF, _TAIL = range(4)


@dataclass(frozen=True, eq=False)
class ZigguratTrace(Trace):
    layer: Array
    path: Array
    """An index into `Ziggurat.PATHS`."""
    u: Array
    """The position across the layer."""
    v: Array
    """The position up the layer. Only a wedge uses it; elsewhere it is for the picture."""
    _tail_uniforms: Array
    _tail_evaluations: Array
    """What a draw from the tail took, over all its tries."""


class Ziggurat(TableSampler[ZigguratTrace]):
    """Draw from a bounded density with one mode, covered by `layers` layers of equal area.

    Parameters
    ----------
    target : str, Distribution, SciPy distribution or callable
        Monotone or unimodal. An asymmetric one gets `layers` layers on each side of its mode.
    layers : int
        From 2 to 4,096.

    Attributes
    ----------
    r : float
        The base layer's edge, as a distance from the mode (on the right, if the sides differ).
    area : float
        The area of one layer of that half of the curve as written.
    acceptance : float
        The chance that an attempt is accepted.

    Notes
    -----
    A trace has the further columns `layer` (0 is the base), `path` (an index into
    `Ziggurat.PATHS`), and `u` and `v`, the point's position across and up its layer.

    Examples
    --------
    >>> import samplers
    >>> z = samplers.Ziggurat("exp(-x^2/2)", layers=6)
    >>> print(f"{z.r:.7f} {z.acceptance:.1%}")
    2.1760594 86.7%
    """

    PATHS = PATHS
    _closed_tail: ClosedTail | None = None

    def __init__(self, target: Source, layers: int = 256) -> None:
        layers = whole_number(layers, "layers", 2, MOST_LAYERS)
        self.target = distribution(target)
        self._halves = halves(self.target)
        refuse_if_unreachable(self.target)
        self._build(layers)

    def _particulars(self) -> str:
        return f", {self.layers} layers: r={show(self.r)}, accepts {self.acceptance:.4g}"

    def _with_layers(self, layers: int) -> Ziggurat:
        other = copy.copy(self)
        other._build(layers)
        return other

    @quiet
    def _build(self, layers: int) -> None:
        self.layers, self._mode = layers, float(self._halves[0].mode)
        solved = {half: half.solve(layers) for half in dict.fromkeys(self._halves)}
        self._stacks: list[Stack] = [solved[half] for half in self._halves]
        self._symmetric = len(solved) < len(self._halves)
        self._sides = [1, -1] if self._symmetric else [half.side for half in self._halves]
        self._tails: dict[int, Tail] = {}
        logs = [math.log(solved[half].area) + half.log_peak for half in self._halves]
        total = float(np.logaddexp.reduce(logs))
        self._second_half = 1 - math.exp(logs[0] - total)
        self.r, self.area = self._stacks[0].r, safe_exp(logs[0])
        self.acceptance = min(math.exp(self.target.log_mass - total) / layers, 1.0)
        # One row for each layer of each half: its signed width, and the share that is core.
        rows = []
        for side, stack in zip(self._sides, self._stacks, strict=True):
            rows.append(np.column_stack([side * stack.edges, stack.cores / stack.edges]))
        self._table = np.concatenate(rows)
        self._bottoms = np.concatenate([stack.heights[:-1] for stack in self._stacks])
        self._thickness = np.concatenate([np.diff(stack.heights) for stack in self._stacks])
        self._log_peaks = np.repeat([half.log_peak for half in self._halves], layers)
        self._one_word = layers & (layers - 1) == 0 and (len(solved) == 1)

    def _tail(self, half: int) -> Tail:
        index = 0 if self._symmetric else half
        if index not in self._tails:
            self._tails[index] = tail_of(self._halves[index], self._stacks[index].r)
        return self._tails[index]

    @quiet
    def _attempt(self, stream: Stream, positions: Array) -> ZigguratTrace:
        row, u = self._row_and_u(stream, positions)
        layer = row - self.layers * (row >= self.layers)
        v = stream.branch(_HEIGHT).uniform(positions)
        costs = np.zeros((2, len(u)), dtype=np.int16)

        def from_tail(beyond: Array) -> Array:
            x = np.empty(len(beyond))
            for half, side in enumerate(self._sides if len(beyond) else ()):
                if len(tail := beyond[own := row[beyond] == half * self.layers]):
                    drawn = self._tail(half).draw(stream.branch(_TAIL), positions[tail])
                    x[own], costs[:, tail] = self._mode + side * drawn[0], drawn[1]
            return x

        def is_under_f(x: Array, wedge: Array) -> Array:
            return self._under_curve(x, row[wedge], v[wedge])

        widths, cores = self._table.T
        x, path = ziggurat(self._mode, widths, cores, row, layer == 0, u, is_under_f, from_tail)
        return ZigguratTrace(x, path != WEDGE_REJECTED, layer, path, u, v, *costs)

    def _cost(self, trace: ZigguratTrace) -> tuple[float, float]:
        """A wedge takes one more uniform, for the height, and compares that with f."""
        wedges = int(np.count_nonzero(np.isin(trace.path, (WEDGE_ACCEPTED, WEDGE_REJECTED))))
        words = 1 if self._one_word else 1 + len(self._halves)
        uniforms = words * len(trace) + wedges + int(trace._tail_uniforms.sum())
        return uniforms, wedges + int(trace._tail_evaluations.sum())

    def _look_up(self, stream: Stream, positions: Array) -> tuple[Array, Array]:
        row, u = self._row_and_u(stream, positions)
        widths, cores = self._table.take(row, axis=0).T
        return self._mode + u * widths, u >= cores

    def _row_and_u(self, stream: Stream, positions: Array) -> tuple[Array, Array]:
        """The low 13 bits of the word choose layer and sign, if their count is a power of two."""
        words = stream.words(positions)
        u = ((words >> np.uint64(13)).view(np.int64) + 0.5) * 2.0**-51
        if self._one_word:
            return (words & np.uint64(len(self._table) - 1)).view(np.int64), u
        rows = (stream.branch(_LAYER).uniform(positions) * self.layers).astype(np.int64)
        if len(self._halves) == 2:
            rows += (stream.branch(_HALF).uniform(positions) < self._second_half) * self.layers
        return rows, u

    def _under_curve(self, x: Array, row: Array, v: Array) -> Array:
        y = self._bottoms.take(row) + v * self._thickness.take(row)
        return np.asarray(np.log(y) + self._log_peaks.take(row) < self.target._curve.inside(x))

    @quiet
    def _stairs(self, steps: int) -> Array:
        """The curve's height within each wedge, at equal steps across it: `steps` to a half.

        f is monotone there, so the two ends of a step bound it, and the compiled loop can settle
        nearly every wedge test without evaluating f. The base has a tail, not a wedge: NaN.
        """
        width, core = self._table[:, :1], self._table[:, 1:]
        across = np.linspace(1e-12, 1, steps // max(self.layers, 256) + 1)
        logs = self.target._curve(self._mode + (core + across * (1 - core)) * width)
        heights = np.exp(logs - self._log_peaks[:, None]) - self._bottoms[:, None]
        heights[:: self.layers] = np.nan
        return np.asarray(heights / self._thickness[:, None], dtype=np.float32)

    def _compile(self, sharp: bool) -> Loop:
        shape = self.layers, np.uint64((len(self._table) - 1) * self._one_word), self._second_half
        alike = self._symmetric or len(self._halves) == 1
        self._closed_tail = closed_tail(self._halves[0], self.r) if alike else None
        edge = self._closed_tail.normal_edge if self._closed_tail else math.nan
        tables = self._mode, edge, self._table, self._stairs(2**18 if sharp else 2**14)
        return self._bound(kernels().ziggurat, *shape, *tables)

    def _finish(self, key: int, start: int, out: Array, rows: Array) -> None:
        """The compiled loop lists a draw i from a tail as ~i, and leaves there what it found."""
        is_tail = rows < 0
        if len(tails := ~rows[is_tail]):
            found = out[tails]
            if self._closed_tail:
                distance = self._closed_tail.distance(np.abs(found))
            else:
                stream, distance = Stream(key).branch(0).branch(_TAIL), np.empty(len(tails))
                for half, side in enumerate(self._sides):
                    if len(own := (tails[found == side] + start).view(np.uint64)):
                        distance[found == side] = self._tail(half)._settle(stream, own)
            out[tails] = self._mode + np.copysign(distance, found)
        if len(tails) < len(rows):
            super()._finish(key, start, out, rows[~is_tail])
