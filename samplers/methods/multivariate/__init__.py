"""Draws that are vectors, from uniforms."""

from samplers.methods.multivariate.base import Marginal
from samplers.methods.multivariate.dirichlet import Dirichlet
from samplers.methods.multivariate.multinomial import Multinomial
from samplers.methods.multivariate.normal import MultivariateNormal

__all__ = ["Dirichlet", "Marginal", "Multinomial", "MultivariateNormal"]
