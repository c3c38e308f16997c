"""`samplers draw`: draws are written as they are made, so memory stays constant."""

from __future__ import annotations

import sys
from argparse import Namespace

from samplers.commands import inputs
from samplers.commands.formats import Draws, lines, writer_for
from samplers.commands.terminal import keep_verbatim
from samplers.distributions.base import Distribution
from samplers.distributions.table import labels_of
from samplers.envelopes.plane_envelope import likely_proposal
from samplers.errors import InputError
from samplers.methods.base import Sampler
from samplers.methods.catalogue import FROM_TARGET
from samplers.methods.grid import Grid
from samplers.methods.rejection import Rejection, refuse_if_unfit
from samplers.plane.surface import Surface

METHODS = (*FROM_TARGET, "rejection")


def run(options: Namespace) -> int:
    rng, asked = inputs.seeded(options.seed), inputs.draw_count(options.n)
    save = None if options.out is None else writer_for(options.out, asked)
    sampler = _sampler(options)
    n = sampler._count(asked)
    if sampler._caveat:
        print(f"note on the method: {sampler._caveat}", file=sys.stderr)
    parts = inputs.with_progress(sampler._draws(n, rng), n)
    draws = Draws(parts, n, sampler._empty(0), labels_of(sampler.target))
    if save:
        save(draws)
    else:
        keep_verbatim()
        sys.stdout.writelines(lines(draws))
    return 0


def _sampler(options: Namespace) -> Sampler:
    has_envelope = options.proposal is not None or options.c is not None
    method = options.method or ("rejection" if has_envelope else "auto")
    if method != "rejection":
        if has_envelope:
            raise InputError(f"--proposal and --c belong to rejection, not to --method {method}.")
        return _from_target(method, inputs.target(options.target))
    if options.proposal is None:
        raise InputError('Rejection needs a proposal, such as --proposal "cauchy(0, 1)".')
    envelope = inputs.envelope(options.target, options.proposal, options.c)
    refuse_if_unfit(envelope)
    return Rejection._under(envelope)


def _from_target(method: str, target: Distribution | Surface) -> Sampler:
    if not isinstance(target, Surface):
        return FROM_TARGET[method](target)
    if method != "grid":
        raise InputError(
            f"The {method} method takes one dimension, and this is a density in x and y. "
            f'Use --proposal "{likely_proposal(target)}" for rejection, or --method grid.'
        )
    return Grid(target)
