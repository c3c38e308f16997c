"""Exact random draws from any density, and the trace of how each was made."""

import importlib
from typing import TYPE_CHECKING

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import distribution
from samplers.distributions.tabulated import tabulated
from samplers.envelopes.check import check_envelope
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.proposals.best import best_proposal
from samplers.errors import EnvelopeError, InputError, ReadingWarning
from samplers.methods.adaptive import AdaptiveRejection
from samplers.methods.auto import auto
from samplers.methods.base import Trace
from samplers.methods.grid import Grid
from samplers.methods.inversion import Inversion
from samplers.methods.multivariate import Dirichlet, Multinomial, MultivariateNormal
from samplers.methods.posterior import Posterior
from samplers.methods.recipes.sampler import Recipe
from samplers.methods.rejection import Rejection
from samplers.methods.ziggurat.sampler import Ziggurat

if TYPE_CHECKING:
    from samplers.working import explain
else:  # loaded on first use, so that a program that only draws does not pay for it

    def __getattr__(name):
        if name != "explain":
            raise AttributeError(f"module 'samplers' has no attribute {name!r}")
        return importlib.import_module("samplers.working").explain

    def __dir__():
        return sorted([*globals(), "explain"])


__version__ = "0.2.0"

__all__ = [
    "AdaptiveRejection",
    "Dirichlet",
    "Distribution",
    "Envelope",
    "EnvelopeError",
    "Grid",
    "InputError",
    "Inversion",
    "Multinomial",
    "MultivariateNormal",
    "Posterior",
    "ReadingWarning",
    "Recipe",
    "Rejection",
    "Trace",
    "Ziggurat",
    "auto",
    "best_proposal",
    "check_envelope",
    "distribution",
    "explain",
    "tabulated",
]
