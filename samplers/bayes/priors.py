"""A prior, which unlike any other density may have an infinite area."""

from __future__ import annotations

import math
import re

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import Curve
from samplers.distributions.power_law_ends import NotIntegrable
from samplers.distributions.reading.sources import Source, build, distribution
from samplers.distributions.survey import Survey
from samplers.errors import InputError
from samplers.numbers import Array

NO_PROPOSAL = (
    "The prior is improper: its area is infinite, so nothing can be drawn from it and it cannot "
    "be the proposal. The posterior is proper, and auto draws from it."
)


class Improper(Distribution):
    """It has heights, as written, but no probabilities."""

    def __init__(self, curve: Curve, text: str) -> None:
        super().__init__(curve, Reading(text, r"\mathrm{improper{,}\ with\ an\ infinite\ area}"))

    @property
    def log_mass(self) -> float:
        return math.inf

    @property
    def _survey(self) -> Survey:
        raise InputError("An improper prior has no probabilities.")

    def _log_pdf(self, x: Array) -> Array:
        return self._curve(x)


def read_prior(source: Source, warn: bool = False) -> Distribution:
    is_text = isinstance(source, str)
    meant = re.sub(r"(?i)^\s*flat\s*(?=,|$)", "1", source) if is_text else source
    try:
        return distribution(meant) if warn else build(meant)
    except NotIntegrable as error:
        if error.curve is None:
            raise
        return Improper(error.curve, source if is_text else "an improper prior")
