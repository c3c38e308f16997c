"""Exact random draws from any density, and the trace of how each was made."""

from samplers.distributions.base import Distribution
from samplers.distributions.build import distribution
from samplers.envelopes.best import best_proposal
from samplers.envelopes.check import Envelope
from samplers.errors import EnvelopeError, InputError
from samplers.methods.adaptive import AdaptiveRejection
from samplers.methods.base import Trace
from samplers.methods.dispatch import auto
from samplers.methods.grid import Grid
from samplers.methods.inversion import Inversion
from samplers.methods.multivariate import Dirichlet, Multinomial, MultivariateNormal
from samplers.methods.posterior import Posterior
from samplers.methods.recipe import Recipe
from samplers.methods.rejection import Rejection
from samplers.methods.ziggurat import Ziggurat
from samplers.plane.check import check_envelope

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
    "Recipe",
    "Rejection",
    "Trace",
    "Ziggurat",
    "auto",
    "best_proposal",
    "check_envelope",
    "distribution",
]
