"""One colour for each meaning, in every scene, and the shapes that tell points apart without it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, get_args

Colour = Literal[
    "paper", "panel", "rule", "ink", "muted",
    "target", "envelope", "accepted", "rejected", "fault", "extra",
]  # fmt: skip
Shape = Literal["dot", "cross", "diamond", "triangle", "ring"]
Palette = Mapping[Colour, str]


def _palette(codes: str) -> Palette:
    return dict(zip(get_args(Colour), codes.split(), strict=True))


# After Okabe and Ito's palette, darkened or lightened so that each colour can be used for text.
LIGHT = _palette(
    "#ffffff #f3f5f8 #d5dae2 #171c26 #545d6e #14458f #a85500 #007a66 #756c66 #c2185b #6f42c1"
)
DARK = _palette(
    "#11151c #1a202a #343d4c #edf0f5 #a3adbd #8fc1ff #ffb347 #2fd3b0 #a39890 #ff77a9 #c3a1ff"
)
