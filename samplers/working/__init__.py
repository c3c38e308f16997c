"""The steps that a marker wants: exact c, the best parameter, and F⁻¹ in closed form."""

from samplers.working.helper import prepare
from samplers.working.marking import Check, Diagnosis
from samplers.working.notation import Math
from samplers.working.records import Result, Step, Topic
from samplers.working.working import Working, density_formula, explain

__all__ = [
    "Check",
    "Diagnosis",
    "Math",
    "Result",
    "Step",
    "Topic",
    "Working",
    "density_formula",
    "explain",
    "prepare",
]
