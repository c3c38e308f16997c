"""The last checks on a new distribution, which need its area."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.distributions.reading import scipy_objects
from samplers.distributions.tabulated import Tabulated
from samplers.errors import InputError
from samplers.numbers import quiet, show


def examined(result: Distribution) -> Distribution:
    """Find the area now, so that a bad density fails here and not in the middle of a draw."""
    if isinstance(result, Named | Tabulated | scipy_objects.FromScipy):
        return result
    if not math.isfinite(result.log_mass):
        raise InputError("The density is zero everywhere in its range, as far as float64 can tell.")
    refuse_if_unresolved(result)
    if (error := result._cumulative.error) > 1e-9:
        note = (
            "The density varies too fast to integrate fully: "
            f"its area is good to about {error:.0e}."
        )
        result._reading = replace(result._reading, notes=(*result._reading.notes, note))
    return result


@quiet  # where no box has a floor above zero, there is no grain to measure
def refuse_if_unresolved(source: Distribution) -> None:
    """Raise unless float64 has enough numbers, and enough digits, where the mass is."""
    steps, name = source._survey.steps, source._curve.name
    if not source.discrete:
        grain = steps.low + np.log(np.spacing(np.abs(steps.left)))
        if grain.max() - steps.log_floor() > math.log(1e-3):
            raise InputError(
                f"The density is too narrow for float64 near {name} = "
                f"{show(steps.left[np.argmax(grain)])}: neighbouring numbers there are too far "
                "apart to resolve it. Shift it toward zero, or widen it."
            )
    if source._survey.noise() > 1e-3:
        raise InputError(
            "float64 cannot evaluate this density accurately: its terms are huge and nearly "
            "cancel. Rescale the variable, or simplify the formula."
        )
