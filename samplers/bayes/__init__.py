"""From a prior, a model for one observation and some data, to the posterior as a distribution."""

from samplers.bayes.binding import model_for
from samplers.bayes.likelihood import Likelihood
from samplers.bayes.model import Model
from samplers.bayes.notation import name_for
from samplers.bayes.priors import Improper, read_prior
from samplers.bayes.tables import columns_for
from samplers.bayes.updating import Update, update

__all__ = [
    "Improper",
    "Likelihood",
    "Model",
    "Update",
    "columns_for",
    "model_for",
    "name_for",
    "read_prior",
    "update",
]
