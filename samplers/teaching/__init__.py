"""What exists only to be shown."""

from samplers.teaching.attempts import attempts_of, caveat_of, joined
from samplers.teaching.inversion_steps import (
    AtomCounts,
    GridStairs,
    NewtonStep,
    Truncation,
    atoms_in,
    by_position,
    from_above,
    inversion_range,
    inverted,
    is_from_above,
    newton_steps,
    quickened,
    tail_area,
)
from samplers.teaching.mistakes import with_too_small_a_c
from samplers.teaching.rejection import (
    AtC,
    at_c,
    density_drawn,
    distance_from_target,
    rejection_under,
)
from samplers.teaching.script_table import CELLS, draw_code, log_density_code, tabulate
from samplers.teaching.ziggurat_layers import (
    Guess,
    Layers,
    TailSampler,
    Trial,
    against_layers,
    with_layers,
)

__all__ = [
    "CELLS",
    "AtC",
    "AtomCounts",
    "GridStairs",
    "Guess",
    "Layers",
    "NewtonStep",
    "TailSampler",
    "Trial",
    "Truncation",
    "against_layers",
    "at_c",
    "atoms_in",
    "attempts_of",
    "by_position",
    "caveat_of",
    "density_drawn",
    "distance_from_target",
    "draw_code",
    "from_above",
    "inversion_range",
    "inverted",
    "is_from_above",
    "joined",
    "log_density_code",
    "newton_steps",
    "quickened",
    "rejection_under",
    "tabulate",
    "tail_area",
    "with_layers",
    "with_too_small_a_c",
]
