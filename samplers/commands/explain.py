"""`samplers explain`."""

from __future__ import annotations

import json
import math
import sys
import warnings
from argparse import Namespace
from dataclasses import asdict

from samplers.commands import inputs
from samplers.commands.terminal import keep_verbatim
from samplers.errors import InputError, ReadingWarning
from samplers.working import Topic, Working, explain, prepare


def run(options: Namespace) -> int:
    prepare()
    target = inputs.density(options.target, "target")
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", ReadingWarning)
        try:
            working = explain(target, options.proposal)
        except InputError as error:
            raise inputs.within("proposal", error) if options.proposal else error from None
    for doubt in doubts:
        print(f"note on the proposal: {doubt.message}", file=sys.stderr)
    if options.json:
        print(json.dumps(_as_json(working), indent=2))
    elif options.latex:
        keep_verbatim()
        print(working.latex())
    else:
        print(working)
    return int(any(step.topic is Topic.FAILURE for step in working.steps))


def _as_json(working: Working) -> object:
    steps = [asdict(step) | {"topic": step.topic.name.lower()} for step in working.steps]
    results = {name: asdict(result) for name, result in working.results.items()}
    return _finite({"steps": steps, "results": results, "notes": working.notes})


def _finite(value: object) -> object:
    """JSON has no infinity or NaN, so they are null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
