"""`samplers draw`: draws are written as they are made, so memory stays constant."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from samplers.commands import inputs
from samplers.distributions.base import Distribution
from samplers.distributions.table import labels_of
from samplers.envelopes.plane_envelope import likely_proposal
from samplers.errors import EnvelopeError, InputError
from samplers.files import as_text, replacing
from samplers.formula.evaluate import value_of
from samplers.methods.base import Sampler, generator
from samplers.methods.catalogue import FROM_TARGET
from samplers.methods.grid import Grid
from samplers.methods.rejection import Rejection
from samplers.methods.strips import refuse_if_unreachable
from samplers.numbers import Array, whole_number
from samplers.plane.surface import Surface

METHODS = (*FROM_TARGET, "rejection")


def run(options: Namespace) -> int:
    rng = generator(None if options.seed is None else whole_number(options.seed, "The seed"))
    asked = whole_number(value_of(options.n), "The number of draws")
    sampler = _sampler(options)
    n = sampler._count(asked)
    if caveat := getattr(sampler, "_caveat", ""):
        print(f"note on the method: {caveat}", file=sys.stderr)
    parts, labels = _with_progress(sampler._draws(n, rng), n), labels_of(sampler.target)
    if options.out is None:
        sys.stdout.writelines(_lines(parts, labels))
        return 0
    with replacing(options.out) as stream:
        if options.out.suffix.lower() == ".npy":
            kind = sampler._empty(0) if labels is None else labels
            header = {
                "descr": kind.dtype.str,
                "fortran_order": False,
                "shape": (n, *kind.shape[1:]),
            }
            np.lib.format.write_array_header_1_0(stream, header)
            parts = parts if labels is None else (labels[part] for part in parts)
            stream.writelines(part.astype(kind.dtype, copy=False).tobytes() for part in parts)
        else:
            stream.writelines(text.encode() for text in _lines(parts, labels))
    return 0


def _sampler(options: Namespace) -> Sampler:
    has_envelope = options.proposal is not None or options.c is not None
    method = options.method or ("rejection" if has_envelope else "auto")
    if method != "rejection":
        if has_envelope:
            raise InputError(f"--proposal and --c belong to rejection, not to --method {method}.")
        return _from_target(method, inputs.target(options.target))
    if options.proposal is None:
        raise InputError("Rejection needs a proposal, such as --proposal 'cauchy(0, 1)'.")
    envelope = inputs.envelope(options.target, options.proposal, options.c)
    if not envelope._holds:
        raise EnvelopeError(envelope.explanation)
    if not isinstance(envelope.target, Surface):
        refuse_if_unreachable(envelope.target)
    return Rejection._under(envelope)


def _from_target(method: str, target: Distribution | Surface) -> Sampler:
    if not isinstance(target, Surface):
        return FROM_TARGET[method](target)
    if method != "grid":
        raise InputError(
            f"The {method} method takes one dimension, and this is a density in x and y. "
            f"Use --proposal '{likely_proposal(target)}' for rejection, or --method grid."
        )
    return Grid(target)


def _with_progress(parts: Iterable[Array], n: int) -> Iterator[Array]:
    from tqdm import tqdm

    with tqdm(total=n, unit=" draws", unit_scale=True, delay=1, disable=None, leave=False) as bar:
        for part in parts:
            yield part
            bar.update(len(part))


def _lines(parts: Iterable[Array], labels: Array | None) -> Iterator[str]:
    """CSV: a draw is a number, a pair or a label."""
    for part in parts:
        spell: Callable[[Any], str] = repr if part.ndim == 1 else _pair
        if labels is not None:
            spell = [_quoted(as_text(label)) for label in labels.tolist()].__getitem__
        for start in range(0, len(part), 2**16):
            yield "\n".join(map(spell, part[start : start + 2**16].tolist())) + "\n"


def _pair(point: list[float]) -> str:
    return f"{point[0]!r},{point[1]!r}"


def _quoted(label: str) -> str:
    is_plain = label and not set(label) & set('",\r\n')
    return label if is_plain else '"' + label.replace('"', '""') + '"'
