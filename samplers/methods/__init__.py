"""One module for each way of drawing."""

from samplers.methods.adaptive import AdaptiveTrace
from samplers.methods.base import MOST_ATTEMPTS, Sampler
from samplers.methods.catalogue import FROM_TARGET
from samplers.methods.closed_form_quantiles import (
    closed_form,
    exponential_rate,
    memoryless,
)
from samplers.methods.inversion import (
    InversionTrace,
    QuantileSampler,
    comparisons,
    mean_comparisons,
)
from samplers.methods.multivariate import Marginal
from samplers.methods.multivariate.base import VectorTrace
from samplers.methods.multivariate.dirichlet import DirichletTrace
from samplers.methods.multivariate.normal import NormalTrace
from samplers.methods.posterior import (
    HOPELESS,
    acceptance_advice,
    prior_as_envelope,
    verdict_in_words,
)
from samplers.methods.recipes.chain import KEPT, Step, family_text
from samplers.methods.recipes.ingredients import box_muller, polar
from samplers.methods.recipes.sampler import RECIPES, RecipeTrace
from samplers.methods.rejection import RejectionTrace
from samplers.methods.squeeze import SqueezeTrace, StepRejection
from samplers.methods.ziggurat.sampler import (
    CORE,
    MOST_LAYERS,
    PATHS,
    TAIL,
    ZigguratTrace,
)

__all__ = [
    "CORE",
    "FROM_TARGET",
    "HOPELESS",
    "KEPT",
    "MOST_ATTEMPTS",
    "MOST_LAYERS",
    "PATHS",
    "RECIPES",
    "TAIL",
    "AdaptiveTrace",
    "DirichletTrace",
    "InversionTrace",
    "Marginal",
    "NormalTrace",
    "QuantileSampler",
    "RecipeTrace",
    "RejectionTrace",
    "Sampler",
    "SqueezeTrace",
    "Step",
    "StepRejection",
    "VectorTrace",
    "ZigguratTrace",
    "acceptance_advice",
    "box_muller",
    "closed_form",
    "comparisons",
    "exponential_rate",
    "family_text",
    "mean_comparisons",
    "memoryless",
    "polar",
    "prior_as_envelope",
    "verdict_in_words",
]
