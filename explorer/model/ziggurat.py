"""The ziggurat scene's set-up, and the model that each of its modes makes of it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal

from explorer.model.calls import drawing
from explorer.model.catalogue import NamedSampler
from explorer.model.fields import Between, ChosenFor, Seed
from explorer.model.inputs import blaming, density
from explorer.model.playback import AnyRun, Run
from explorer.model.tallies import Range
from samplers import Distribution, Ziggurat
from samplers.diagnostics import bulk, padded
from samplers.distributions import build, surveyed
from samplers.methods import MOST_LAYERS, ZigguratTrace
from samplers.teaching import Layers, TailSampler, against_layers, with_layers


@dataclass(frozen=True)
class ZigguratSetup:
    target: str = "exp(-x^2/2)"
    layers: Annotated[int, Between(2, MOST_LAYERS)] = 8
    seed: Seed = 1
    mode: Literal["draw", "build", "tail"] = "draw"
    mirror: bool = True
    """If not, the two halves of a symmetric density are folded into one."""
    log_height: bool = False
    spread: bool = False
    """Whether every layer is drawn equally thick."""
    selected: Annotated[int, Between(0, 2 * MOST_LAYERS)] = 2
    """A row of the layer table."""
    r: Annotated[Annotated[float, Between(1e-300, 1e300)] | None, ChosenFor("target")] = None
    """The base edge being tried in the build and tail modes; None is the solved one."""
    built: Annotated[int, Between(0, MOST_LAYERS)] | None = None
    """How many layers stand in the build mode; None is all."""


@dataclass(frozen=True)
class DrawModel:
    layers: Layers
    run: Run[ZigguratTrace]
    half: Distribution | None
    """The right half of a symmetric target, as a distribution of its own."""


@dataclass(frozen=True)
class TailModel:
    layers: Layers
    tail: TailSampler
    run: AnyRun
    span: Range


@lru_cache(maxsize=4)
def _simplest(target: Distribution) -> Ziggurat:
    """The part that does not depend on the number of layers."""
    return Ziggurat(target, 2)


@lru_cache(maxsize=4)
def _layers(target: Distribution, count: int) -> Layers:
    with blaming("target"):
        return Layers(with_layers(_simplest(target), count))


def layers_of(setup: ZigguratSetup, thorough: bool = True) -> Layers:
    return _layers(density(setup.target, "target"), setup.layers)


@lru_cache(maxsize=4)
def _right_half(target: Distribution, mode: float) -> Distribution:
    return surveyed(build(target, support=(mode, math.inf)))


def draw_model(layers: Layers, seed: int) -> DrawModel:
    half = _right_half(layers.sampler.target, layers.mode) if layers.is_symmetric else None
    return DrawModel(layers, Run(layers.sampler, seed), half)


def prepare_draws(setup: ZigguratSetup, thorough: bool) -> DrawModel:
    layers = layers_of(setup)
    with blaming("target"):
        return draw_model(layers, setup.seed)


def prepare_tail(setup: ZigguratSetup, thorough: bool) -> TailModel:
    layers = layers_of(setup)
    with blaming("target"):
        tail = TailSampler(
            layers.sampler, min(setup.r or layers.sampler.r, layers.tail_r_range()[1])
        )
        return TailModel(layers, tail, Run(tail, setup.seed), padded(bulk(tail.target)))


efficiency = lru_cache(maxsize=4)(lambda target: against_layers(_simplest(target)))


def to_pin(setup: ZigguratSetup) -> NamedSampler:
    return NamedSampler(f"Ziggurat, {setup.layers} layers", layers_of(setup).sampler)


def as_code(setup: ZigguratSetup) -> str:
    return drawing(f"samplers.Ziggurat({setup.target!r}, layers={setup.layers})", setup.seed)
