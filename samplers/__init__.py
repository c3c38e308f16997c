"""Exact random draws from any one-dimensional density, and the trace of how each was made."""

from samplers.distributions.base import Distribution
from samplers.distributions.build import distribution
from samplers.envelopes.check import Envelope, check_envelope
from samplers.errors import EnvelopeError, InputError
from samplers.methods.auto import auto
from samplers.methods.base import Trace
from samplers.methods.rejection import Rejection
from samplers.methods.ziggurat import Ziggurat

__all__ = [
    "Distribution",
    "Envelope",
    "EnvelopeError",
    "InputError",
    "Rejection",
    "Trace",
    "Ziggurat",
    "auto",
    "check_envelope",
    "distribution",
]

_PLACES = {
    "AdaptiveRejection": "methods.adaptive",
    "best_proposal": "envelopes.best",
    "Inversion": "methods.inversion",
    "Grid": "methods.grid",
    "Recipe": "methods.recipe",
    "Posterior": "methods.posterior",
    "MultivariateNormal": "methods.multivariate",
    "Dirichlet": "methods.multivariate",
    "Multinomial": "methods.multivariate",
}


def __getattr__(name: str) -> object:
    import importlib

    if name not in _PLACES:
        raise AttributeError(f"module 'samplers' has no attribute {name!r}")
    return getattr(importlib.import_module(f"samplers.{_PLACES[name]}"), name)
