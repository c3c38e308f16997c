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
