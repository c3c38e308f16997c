"""Exact random draws from any one-dimensional density, and the trace of how each was made."""

from samplers.distributions.base import Distribution
from samplers.distributions.build import distribution
from samplers.errors import EnvelopeError, InputError

__all__ = ["Distribution", "EnvelopeError", "InputError", "distribution"]
