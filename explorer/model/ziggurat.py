"""The ziggurat scene's set-up, and what it says about each layer."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal, get_args

import numpy as np

from explorer.model import formatting
from explorer.model.catalogue import Specimen
from explorer.model.fields import Between, Seed
from explorer.model.inputs import blaming, density
from explorer.model.playback import Run
from explorer.model.tallies import Summary
from samplers import Distribution, Trace, Ziggurat
from samplers.distributions import build
from samplers.methods import MOST_LAYERS, Sampler, Tail, tail_of
from samplers.numbers import Array
from samplers.teaching import ziggurat_layers
from samplers.teaching.ziggurat_layers import Anatomy

Mode = Literal["draw", "build", "tail"]
MODES = get_args(Mode)


@dataclass(frozen=True)
class ZigguratSetup:
    target: str = "exp(-x^2/2)"
    layers: Annotated[int, Between(2, MOST_LAYERS)] = 8
    seed: Seed = 1
    mode: Mode = "draw"
    mirror: bool = False
    log_height: bool = False
    selected: Annotated[int, Between(0, 2 * MOST_LAYERS)] = 2
    """A row of the layer table."""
    r: Annotated[float, Between(1e-300, 1e300)] | None = None
    """The base edge being tried in the build and tail modes; None is the solved one."""


@dataclass(frozen=True)
class ZigguratModel:
    sampler: Ziggurat
    anatomy: Anatomy
    run: Run
    summary: Summary


@lru_cache(maxsize=4)
def _fitted(target: Distribution) -> tuple[Ziggurat, Summary]:
    """The part that does not depend on the number of layers."""
    return Ziggurat(target, 2), Summary(target)


def prepare(setup: ZigguratSetup) -> ZigguratModel:
    target = density(setup.target, "target")
    with blaming("target"):
        simplest, summary = _fitted(target)
        sampler = simplest._with_layers(setup.layers)
        run = Run(sampler, setup.seed)
        run.block(0)
    return ZigguratModel(sampler, ziggurat_layers.of(sampler), run, summary)


def specimen(setup: ZigguratSetup) -> Specimen:
    return Specimen(f"Ziggurat, {setup.layers} layers", prepare(setup).sampler)


def as_code(setup: ZigguratSetup) -> str:
    return formatting.drawing(
        f"samplers.Ziggurat({setup.target!r}, layers={setup.layers})", setup.seed
    )


@lru_cache(maxsize=4)
def efficiency(target: Distribution) -> tuple[Array, Array, Array]:
    return ziggurat_layers.against_layers(_fitted(target)[0])


class Counts:
    """Attempts by row of the layer table and by path."""

    def __init__(self, sampler: Ziggurat) -> None:
        self.sampler = sampler
        self.table = np.zeros(
            (sampler.layers * (2 if ziggurat_layers.has_two_shapes(sampler) else 1), 4), np.int64
        )

    def add(self, rows: Any) -> None:
        cells = ziggurat_layers.rows_of(self.sampler, rows) * 4 + rows.path
        self.table += np.bincount(cells, minlength=self.table.size).reshape(self.table.shape)


class PlacedTail(Sampler):
    """A tail's attempts as values of x, with the conditional distribution as their target."""

    def __init__(self, tail: Tail) -> None:
        self.tail, half = tail, tail.half
        self.target = build(
            half.target, support=sorted([half.mode + half.side * tail.r, half.side * math.inf])
        )

    def _attempts(self, count: int, rng: np.random.Generator) -> Trace:
        made, half = self.tail._attempts(count, rng), self.tail.half
        return Trace(half.mode + half.side * made.x, made.accepted)


def prepare_tail(sampler: Ziggurat, r: float, seed: int) -> tuple[PlacedTail, Run, Summary]:
    tail = PlacedTail(tail_of(sampler._halves[0], r))
    run = Run(tail, seed)
    run.block(0)
    return tail, run, Summary(tail.target)


def layer_table(model: ZigguratModel, counts: Array, separator: str) -> str:
    """Numbers and fixed headings only, so a spreadsheet finds no formula in it."""
    parts = model.anatomy
    columns = {
        "layer": np.arange(len(parts.outer)) % model.sampler.layers,
        "side": parts.side,
        "inner_edge": parts.inner,
        "outer_edge": parts.outer,
        "bottom": parts.bottom * parts.unit,
        "top": parts.top * parts.unit,
        "area": parts.area * parts.unit,
        **dict(zip(("core", "wedge", "waste", "tail"), parts.shares.T, strict=True)),
        "expected": parts.chance * counts.sum(),
        "observed": counts.sum(axis=1),
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return "".join(separator.join(map(str, row)) + "\n" for row in [tuple(columns), *rows])
