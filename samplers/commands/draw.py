"""`samplers draw`: draws are written as they are made, so memory stays constant."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator

import numpy as np

from samplers.commands import inputs
from samplers.errors import EnvelopeError, InputError
from samplers.files import replacing
from samplers.formula.evaluate import value_of
from samplers.methods.auto import refuse_if_unreachable
from samplers.methods.base import Sampler, generator
from samplers.methods.catalogue import FROM_TARGET, sampler_by
from samplers.methods.rejection import Rejection
from samplers.numbers import Array, whole_number

METHODS = (*FROM_TARGET, "rejection")


def run(options: Namespace) -> int:
    rng = generator(None if options.seed is None else whole_number(options.seed, "The seed"))
    asked = whole_number(value_of(options.n), "The number of draws")
    sampler = _sampler(options)
    n = sampler._count(asked)
    parts = _with_progress(sampler._draws(n, rng), n)
    if options.out is None:
        sys.stdout.writelines(_lines(parts))
        return 0
    with replacing(options.out) as stream:
        if options.out.suffix.lower() == ".npy":
            dtype = sampler._empty(0).dtype
            header = {"descr": dtype.str, "fortran_order": False, "shape": (n,)}
            np.lib.format.write_array_header_1_0(stream, header)
            stream.writelines(part.astype(dtype, copy=False).tobytes() for part in parts)
        else:
            stream.writelines(text.encode() for text in _lines(parts))
    return 0


def _sampler(options: Namespace) -> Sampler:
    has_envelope = options.proposal is not None or options.c is not None
    method = options.method or ("rejection" if has_envelope else "auto")
    if method != "rejection":
        if has_envelope:
            raise InputError(f"--proposal and --c belong to rejection, not to --method {method}.")
        return sampler_by(method, inputs.density(options.target, "target"))
    if options.proposal is None:
        raise InputError("Rejection needs a proposal, such as --proposal 'cauchy(0, 1)'.")
    envelope = inputs.envelope(options.target, options.proposal, options.c)
    if not envelope._holds:
        raise EnvelopeError(envelope.explanation)
    refuse_if_unreachable(envelope.target)
    return Rejection._under(envelope)


def _with_progress(parts: Iterable[Array], n: int) -> Iterator[Array]:
    from tqdm import tqdm

    with tqdm(total=n, unit=" draws", unit_scale=True, delay=1, disable=None, leave=False) as bar:
        for part in parts:
            yield part
            bar.update(len(part))


def _lines(parts: Iterable[Array]) -> Iterator[str]:
    for part in parts:
        for start in range(0, len(part), 2**16):
            yield "\n".join(map(repr, part[start : start + 2**16].tolist())) + "\n"
