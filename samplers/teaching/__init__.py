"""What exists only to be shown."""

from samplers.teaching.attempts import attempts_of, caveat_of, joined
from samplers.teaching.mistakes import with_too_small_a_c
from samplers.teaching.rejection import (
    AtC,
    at_c,
    density_drawn,
    distance_from_target,
    rejection_under,
)
from samplers.teaching.ziggurat_layers import (
    Guess,
    Layers,
    TailSampler,
    Trial,
    against_layers,
    with_layers,
)

__all__ = [
    "AtC",
    "Guess",
    "Layers",
    "TailSampler",
    "Trial",
    "against_layers",
    "at_c",
    "attempts_of",
    "caveat_of",
    "density_drawn",
    "distance_from_target",
    "joined",
    "rejection_under",
    "with_layers",
    "with_too_small_a_c",
]
