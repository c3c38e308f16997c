"""What exists only to be shown."""

from samplers.teaching.attempts import attempts_of, caveat_of, joined
from samplers.teaching.rejection import (
    AtC,
    at_c,
    density_drawn,
    distance_from_target,
    rejection_under,
)

__all__ = [
    "AtC",
    "at_c",
    "attempts_of",
    "caveat_of",
    "density_drawn",
    "distance_from_target",
    "joined",
    "rejection_under",
]
