"""Reading the commands' arguments."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sized
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from samplers.bayes.priors import read_prior
from samplers.data import SUFFIXES, points_of, read_file
from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.distributions.reading.variable import TwoDimensions
from samplers.distributions.tabulated import through
from samplers.envelopes.check import ONE_AXIS, tightest
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.proposals.free_letter import proposal_for
from samplers.errors import InputError
from samplers.formula.evaluate import log_value_of, value_of
from samplers.numbers import whole_number
from samplers.plane.reading import either
from samplers.plane.surface import Surface

Read = TypeVar("Read", bound=Distribution | Surface)
Part = TypeVar("Part", bound=Sized)
_GROUPED = re.compile(r"[1-9]\d{0,2}(([,_'’\s])(\d\d\2)*\d{3}(\2\d{3})*|(\.\d{3}){2,})|\d+(_\d+)+")
_MULTIPLES = {"k": 3, "thousand": 3, "m": 6, "million": 6, "billion": 9}


def density(text: str, role: str) -> Distribution:
    return _noted(build, text, role)


def prior(text: str) -> Distribution:
    return _noted(read_prior, text, "prior")


def target(text: str) -> Distribution | Surface:
    """Of one dimension or two."""
    return _noted(partial(either, warn=False), text, "target")


def _names_a_file(text: str) -> bool:
    """No formula ends as a file's name does."""
    return text.lower().endswith(SUFFIXES)


def _curve_in(name: str) -> Distribution:
    return through(points_of(read_file(Path(name))), name)


def _noted(read: Callable[[str], Read], text: str, role: str) -> Read | Distribution:
    """Notes on how the text was read go to standard error, so they never mix with the output."""
    try:
        result = _curve_in(text) if _names_a_file(text) else read(text)
    except InputError as error:
        is_planar = role == "proposal" and isinstance(error, TwoDimensions)
        message = ONE_AXIS if is_planar else error.message
        raise within(role, error, message) from None
    for note in result.notes:
        print(f"note on the {role}: {note}", file=sys.stderr)
    return result


def within(role: str, error: InputError, message: str = "") -> InputError:
    """The error, saying which argument it is about."""
    message = f"In the {role}: {message or error.message}"
    return InputError(message, error.text, error.position, error.suggestions)


def seeded(seed: int | None) -> np.random.Generator:
    return np.random.default_rng(None if seed is None else whole_number(seed, "The seed"))


def draw_count(text: str, least: int = 0) -> int:
    """As people write a count: 10000, 1e4, 10^4, 10,000, 10 000 or 10k."""
    text = text.strip()
    if _GROUPED.fullmatch(text):
        text = re.sub(r"\D", "", text)
    elif (short := re.fullmatch(r"([\d.]+) ?(\w+)", text)) and short[2].lower() in _MULTIPLES:
        text = f"{short[1]}e{_MULTIPLES[short[2].lower()]}"
    elif re.fullmatch(r"\d[\d,]*,\d*", text):
        raise InputError(
            f"The number of draws must be one whole number, not {text}. A comma may only part "
            "thousands, as in -n 1,500."
        )
    elif re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        meant = text.replace(".", "")
        note = f"{text} is read with a decimal point. For {meant} draws, write -n {meant}."
        print(f"note on the number of draws: {note}", file=sys.stderr)
    try:
        value = value_of(text)
    except InputError as error:
        raise within("number of draws", error) from None
    return whole_number(value, "The number of draws", least)


def envelope(f: str, proposal: str, c: str | None) -> Envelope:
    log_c = None if c is None else log_value_of(c, "c")
    read = target(f)
    found = tightest(read, _noted(partial(proposal_for, read), proposal, "proposal"))
    return found if log_c is None else found._at(log_c)


def with_progress(
    parts: Iterable[Part], n: int, draws: Callable[[Part], int] = len
) -> Iterator[Part]:
    from tqdm import tqdm

    with tqdm(total=n, unit=" draws", unit_scale=True, delay=1, disable=None, leave=False) as bar:
        for part in parts:
            yield part
            bar.update(draws(part))
