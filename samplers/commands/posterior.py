"""`samplers posterior`."""

from __future__ import annotations

import json
import math
import sys
from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from samplers.bayes.likelihood import Likelihood
from samplers.bayes.update import Update, update
from samplers.commands import inputs
from samplers.data.files import read_file, read_stream
from samplers.data.table import ObservationError, Observations, Table
from samplers.data.text import read_text
from samplers.diagnostics.estimates import TITLES, Estimate, Estimates, table
from samplers.envelopes.envelope import Envelope
from samplers.errors import InputError
from samplers.formula.evaluate import value_of
from samplers.methods.auto import auto
from samplers.methods.base import Sampler, generator
from samplers.methods.posterior import HOPELESS, Posterior, hint, maximum, verdict_in_words
from samplers.numbers import whole_number

METHODS = ("rejection", "auto")
_PATIENCE = 2e8
"""Attempts beyond which, unless a method is named, auto takes over from rejection."""


def run(options: Namespace) -> int:
    rng = generator(None if options.seed is None else whole_number(options.seed, "The seed"))
    n = whole_number(value_of(options.n), "The number of draws", least=2)
    prior = inputs.density(options.prior, "prior")
    data = _observations(options.data.strip(), options.column)
    try:
        found = update(prior, _likelihood(options.likelihood, data))
    except ObservationError as error:
        raise data.locate(error) from None
    envelope = maximum(found)
    method = options.method or ("auto" if n > _PATIENCE * envelope.acceptance else "rejection")
    sampler = auto(found.target) if method == "auto" else Posterior._of(found, envelope)
    tally = _tally(sampler, sampler._count(n), rng, Estimates(found.exact, envelope.acceptance))
    figures = tally.figures()
    if method == "auto":
        figures["acceptance"] = replace(figures["acceptance"], value=math.nan, error=math.nan)
    notes = [*found.notes(), hint(found, envelope)]
    if method == "auto":
        notes.append("The draws are auto's. The acceptance rate is what the prior would give.")
    elif envelope.acceptance < HOPELESS:
        notes.append("--method auto draws from the same posterior, far faster.")
    report = _report(found, envelope, data) | {"method": method, "draws": n}
    report |= {"attempts": tally.attempts, "notes": [note for note in notes if note]}
    rows = table(figures, envelope._log_acceptance)
    print(_as_json(report, figures) if options.json else _as_text(report, rows, data))
    return 0


def _source(source: str) -> Table:
    if source == "-":
        return read_stream(sys.stdin.buffer)
    is_list = not source or set(source) <= set("0123456789.,;+-eE c()[]NA")
    return read_text(source) if is_list and not _is_file(source) else read_file(Path(source))


def _is_file(name: str) -> bool:
    return len(name) < 200 and Path(name).is_file()


def _observations(source: str, column: str | None) -> Observations:
    try:
        found = _source(source)
        if column is None and found.obvious is None:
            raise InputError(f"{found.question()} Choose with --column: {found.names()}.")
        return found.read(column)
    except InputError as error:
        raise InputError(f"In the data: {error.message}") from None


def _likelihood(text: str, data: Observations) -> Likelihood:
    try:
        return Likelihood(text, data.values)
    except ObservationError:
        raise
    except InputError as error:
        message = f"In the likelihood: {error.message}"
        raise InputError(message, error.text, error.position) from None


def _tally(sampler: Sampler, n: int, rng: Any, tally: Estimates) -> Estimates:
    from tqdm import tqdm

    with tqdm(total=n, unit=" draws", unit_scale=True, delay=1, disable=None, leave=False) as bar:
        for block in sampler._traces(n, rng):
            tally.add(draws := block.x[block.accepted], len(block))
            bar.update(len(draws))
    return tally


def _report(found: Update, envelope: Envelope, data: Observations) -> dict[str, Any]:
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
        "maximum": _finite(envelope.touch),
    }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _as_json(report: dict[str, Any], figures: dict[str, Estimate]) -> str:
    summary = {
        name: {key: _finite(value) for key, value in asdict(figure).items()}
        for name, figure in figures.items()
    }
    return json.dumps(report | {"summary": summary}, indent=2)


def _as_text(
    report: dict[str, Any], figures: dict[str, tuple[str, str, str]], data: Observations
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
        report["notes"],
    )
    return "\n\n".join("\n".join(lines) for lines in parts if lines).replace("−", "-")
