"""`samplers posterior`."""

from __future__ import annotations

import math
import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from samplers.bayes.likelihood import Likelihood
from samplers.bayes.priors import Improper
from samplers.bayes.tables import columns_for
from samplers.bayes.updating import Update, update
from samplers.commands import inputs
from samplers.commands.terminal import as_json
from samplers.data.files import read_file, read_stream
from samplers.data.table import ObservationError, Observations, Rows, Table, together
from samplers.data.text import read_text
from samplers.diagnostics.estimates import TITLES, Estimates, table
from samplers.envelopes.envelope import Envelope
from samplers.errors import EnvelopeError, InputError
from samplers.methods.auto import auto
from samplers.methods.base import Sampler
from samplers.methods.posterior import (
    HOPELESS,
    Posterior,
    acceptance_advice,
    prior_as_envelope,
    verdict_in_words,
)

METHODS = ("rejection", "auto")
_PATIENCE = 2e8
"""Attempts beyond which, unless a method is named, auto takes over from rejection."""


def run(options: Namespace) -> int:
    rng, n = inputs.seeded(options.seed), inputs.draw_count(options.n, least=2)
    prior, read = inputs.prior(options.prior), _rows(options)
    data = read.first
    try:
        with _about("likelihood"):
            likelihood = Likelihood(options.likelihood, read.columns, next(iter(read.columns)))
        found = update(prior, likelihood)
    except ObservationError as error:
        raise data.locate(error) from None
    envelope = prior_as_envelope(found)
    method = options.method or ("auto" if n > _PATIENCE * envelope.acceptance else "rejection")
    if method == "rejection" and isinstance(prior, Improper):
        raise EnvelopeError(f"{envelope.explanation} Leave out --method.")
    sampler = auto(found.target) if method == "auto" else Posterior._of(found, envelope)
    tally = _tally(sampler, sampler._count(n), rng, Estimates(found.exact, envelope.acceptance))
    figures = tally.figures()
    if method == "auto":
        figures["acceptance"] = replace(figures["acceptance"], value=math.nan, error=math.nan)
    notes = [*found.notes(), acceptance_advice(found, envelope)]
    if method == "auto" and not isinstance(prior, Improper):
        notes.append("The draws are auto's. The acceptance rate is what the prior would give.")
    elif method != "auto" and envelope.acceptance < HOPELESS:
        notes.append("--method auto draws from the same posterior, far faster.")
    report = _report(found, envelope, data) | {"method": method, "draws": n}
    notes = [note for note in notes if note]
    report |= {"attempts": tally.attempts, "notes": notes}
    if options.json:
        print(as_json(report | {"summary": {name: asdict(f) for name, f in figures.items()}}))
    else:
        print(_as_text(report, table(figures, envelope._log_acceptance), data, notes))
    return 0


def _source(source: str) -> Table:
    if source == "-":
        return read_stream(sys.stdin.buffer)
    is_list = set(source) <= set("0123456789.,;+-eE c()[]NA") or (
        re.match(r"(=|[-+.\d]+[,;\s])", source) and not re.search(r"\.[a-zA-Z]{2,}$", source)
    )
    return read_text(source) if is_list and not _is_file(source) else read_file(Path(source))


def _is_file(name: str) -> bool:
    return len(name) < 200 and Path(name).is_file()


@contextmanager
def _about(role: str) -> Iterator[None]:
    try:
        yield
    except ObservationError:
        raise
    except InputError as error:
        raise inputs.within(role, error) from None


def _rows(options: Namespace) -> Rows:
    with _about("data"):
        found = _source(options.data.strip())
        chosen = None if options.column is None else found.find(options.column)
    with _about("likelihood"):
        columns = columns_for(options.likelihood, found, chosen)
    with _about("data"):
        if not columns:
            raise InputError(f"{found.question()} Choose with --column: {found.names()}.")
        return together({column.heading: column.read() for column in columns})


def _tally(sampler: Sampler, n: int, rng: np.random.Generator, tally: Estimates) -> Estimates:
    for block in inputs.with_progress(sampler._traces(n, rng), n, lambda b: b.accepted.sum()):
        tally.add(block.x[block.accepted], len(block))
    return tally


def _report(found: Update, envelope: Envelope, data: Observations) -> dict[str, object]:
    return {
        "prior": found.prior._reading.text.strip(),
        "likelihood": found.likelihood.model.text.strip(),
        "observations": len(data.values),
        "missing": data.missing,
        "data_notes": list(data.notes),
        "exact": found.source,
        "conjugate": found.conjugate.name if found.conjugate else None,
        "verdict": envelope.verdict,
        "explanation": verdict_in_words(envelope),
        "maximum": envelope.touch,
    }


def _as_text(
    report: dict[str, object],
    figures: dict[str, tuple[str, str, str]],
    data: Observations,
    notes: list[str],
) -> str:
    facts = {
        "prior": report["prior"],
        "likelihood": report["likelihood"],
        "data": data.describe(),
        "maximum": f"{report['verdict']}: {report['explanation']}",
        "draws": f"{report['draws']:,} by {report['method']}, in {report['attempts']:,} attempts",
        "exact": report["exact"],
    }
    rows = {"": ("estimate", "MC error", "exact")}
    rows |= {TITLES[name]: cells for name, cells in figures.items()}
    width = 2 + max(len(cell) for cells in rows.values() for cell in cells)
    parts = (
        [f"{name:<12}{fact}" for name, fact in facts.items()],
        [f"{name:<15}" + "".join(c.rjust(width) for c in cells) for name, cells in rows.items()],
        notes,
    )
    return "\n\n".join("\n".join(lines) for lines in parts if lines).replace("−", "-")
