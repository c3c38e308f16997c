"""Curves, each with its name beside it where there is room."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QFontMetrics

from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.histogram import draw_density
from samplers import Distribution
from samplers.numbers import Array, quiet

_ACROSS = np.linspace(0, 1, 161)


@dataclass(frozen=True)
class Named:
    name: str
    colour: str
    y: Array
    dashed: bool = False


def draw_named(canvas: Canvas, like: Distribution, x: Array, curves: Sequence[Named]) -> None:
    for curve in curves:
        draw_density(canvas, like, x, curve.y, curve.colour, curve.dashed)
    name_curves(canvas, x, curves)


@quiet
def name_curves(canvas: Canvas, x: Array, curves: Sequence[Named]) -> None:
    """Lengths here are shares of the plot's width and height."""
    if not len(x):
        return
    places, (low, high) = canvas.x[0] + _ACROSS * np.ptp(canvas.x), canvas.y
    shares = (np.clip((np.nan_to_num(curve.y) - low) / (high - low), 0, 2) for curve in curves)
    ups = [np.interp(places, x, share, 0, 0) for share in shares]
    metrics, height = QFontMetrics(theme.font(14, bold=True)), theme.px(26) / canvas.rect.height()
    taken = np.zeros((0, 3))
    for curve, up in zip(curves, ups, strict=True):
        width = (metrics.horizontalAdvance(curve.name) + theme.px(22)) / canvas.rect.width()
        rise = np.gradient(up, _ACROSS) * width
        side = np.where(np.abs(rise) < height / 3, 0.0, -np.sign(rise))
        middle = _ACROSS + side * width / 2
        score = _merit(up, [other for other in ups if other is not up], middle, width, height)
        apart = np.abs(middle[:, None] - taken[:, 0]) > (width + taken[:, 2]) / 2
        score -= (~apart & (np.abs(up[:, None] - taken[:, 1]) < height)).any(axis=1)
        i = int(np.argmax(score))
        taken = np.vstack([taken, [middle[i], up[i], width]])
        canvas.label(*canvas.at(_ACROSS[i], up[i]), curve.name, curve.colour, (side[i], 1.0))


def _merit(up: Array, others: list[Array], middle: Array, width: float, height: float) -> Array:
    """Best is half way up, away from the other curves, with none of them behind the name."""
    behind = np.abs(_ACROSS - middle[:, None]) < width / 2
    score = 0.1 * np.minimum(up, 0.45) - 0.02 * np.maximum(up - 0.45, 0) + _ACROSS / 1e3
    score -= 0.05 * (behind & (up > up[:, None] + height / 2)).any(axis=1)
    for other in others:
        over = (behind & (other > up[:, None])).any(axis=1)
        under = (behind & (other < up[:, None] + height)).any(axis=1)
        score += 0.3 * np.minimum(np.abs(other - up), 0.1) - 0.04 * over - 0.08 * (over & under)
    cut_off = (np.abs(middle - 0.5) > 0.5 - width / 2) | (up > 1 - height)
    return np.asarray(score - cut_off - 0.1 * (up < 0.004))
