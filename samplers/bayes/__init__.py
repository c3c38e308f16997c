"""From a prior, a model for one observation and some data, to the posterior as a distribution."""

from samplers.bayes.likelihood import Likelihood
from samplers.bayes.model import Model, read_model
from samplers.bayes.update import Update, update

__all__ = ["Likelihood", "Model", "Update", "read_model", "update"]
