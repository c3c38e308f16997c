"""Which derivation a problem calls for."""

from __future__ import annotations

from samplers.working.algebra import counts, counts_letter, envelope, inversion, letter, likelihood
from samplers.working.algebra.sheet import Sheet
from samplers.working.problems import Derivation, Problem


def derive(problem: Problem) -> Derivation:
    sheet = Sheet(problem)
    if problem.is_likelihood:
        likelihood.derive(sheet)
    elif problem.g is None:
        (counts.derive_inversion if problem.discrete else inversion.derive)(sheet)
    elif problem.letter:
        (counts_letter if problem.discrete else letter).derive(sheet)
    else:
        (counts.derive_envelope if problem.discrete else envelope.derive)(sheet)
    return sheet.finished()
