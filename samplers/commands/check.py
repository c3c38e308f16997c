"""`samplers check`."""

from __future__ import annotations

import json
import math
from argparse import Namespace

import numpy as np

from samplers.commands import inputs
from samplers.envelopes.plane_envelope import place
from samplers.numbers import show, show_at_least

_NUMBERS = ("c", "log_c", "c_min", "log_c_min", "touch", "acceptance")


def run(options: Namespace) -> int:
    envelope = inputs.envelope(options.target, options.proposal, options.c)
    if options.json:
        numbers = {name: getattr(envelope, name) for name in _NUMBERS}
        finite = {name: v if np.isfinite(v).all() else None for name, v in numbers.items()}
        words = {"verdict": envelope.verdict, "explanation": envelope.explanation}
        print(json.dumps(words | finite, indent=2))
    else:
        print(f"{envelope.verdict}: {envelope.explanation}")
        if math.isfinite(envelope.log_c_min):
            print(f"  c           {envelope._shown_c(10)}")
            print(f"  smallest c  {show_at_least(envelope.log_c_min, 10)}")
            touch = envelope.touch
            print(
                f"  touches at  {place(touch, 7) if isinstance(touch, tuple) else show(touch, 7)}"
            )
            print(f"  acceptance  {show(100 * envelope.acceptance, 4)}%")
    return 0 if envelope._holds else 1
