"""`samplers explain`."""

from __future__ import annotations

import sys
import warnings
from argparse import Namespace
from dataclasses import asdict

from samplers.commands import inputs
from samplers.commands.terminal import as_json, keep_verbatim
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
        print(as_json(_report(working)))
    elif options.latex:
        keep_verbatim()
        print(working.latex())
    else:
        print(working)
    return int(any(step.topic is Topic.FAILURE for step in working.steps))


def _report(working: Working) -> object:
    steps = [asdict(step) | {"topic": step.topic.name.lower()} for step in working.steps]
    results = {name: asdict(result) for name, result in working.results.items()}
    return {"steps": steps, "results": results, "notes": working.notes}
