"""A proposal with one parameter left as a letter, and its members worked with numerically."""

from __future__ import annotations

import math
import time
from fractions import Fraction

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.distributions.reading.shown import noted
from samplers.distributions.reading.sources import Source, build
from samplers.distributions.reading.variable import TwoDimensions
from samplers.envelopes.envelope import Envelope, tightest
from samplers.errors import InputError, MissingValueError
from samplers.formula.advice import with_clause

_TRIALS = ("1/2", "2", "5", "20", "1/10", "1000", "-1/2", "-20")
_GOLDEN = (3 - math.sqrt(5)) / 2


def free_letter_in(error: InputError) -> str | None:
    """The name without a value, if one such name is all that is wrong with a text."""
    if not isinstance(error, MissingValueError) or isinstance(error, TwoDimensions):
        return None
    return error.names[0] if len(error.names) == 1 else None


def proposal_for(target: object, source: Source) -> Distribution:
    """The proposal, or for text with a free letter, its best member."""
    try:
        return build(source)
    except InputError as error:
        if not (isinstance(target, Distribution) and (name := free_letter_in(error))):
            raise
    return FreeLetter(target, source, name).best()


class FreeLetter:
    def __init__(self, target: Distribution, text: str, name: str) -> None:
        self.target, self.text, self.name = target, text.rstrip(",; "), name
        trial = next((trial for trial in _TRIALS if self.member(trial)), _TRIALS[0])
        self.trial = build(self._with(trial))
        """One member. If there is none, this raises the reason."""
        self.trial_value = Fraction(trial)
        self.range = self._range(self.trial_value)

    def _with(self, value: str | float) -> str:
        return with_clause(self.text, f"{self.name}={value}")

    def member(self, value: str | float) -> Distribution | None:
        """None where the text is no density."""
        try:
            return build(self._with(value))
        except InputError:
            return None

    def _range(self, trial: Fraction) -> tuple[float, float]:
        """The whole line, the positive numbers, or (0, 1). A sign that changes nothing is +."""
        mirrored, x = self.member(str(-trial)), self.trial.ppf([0.2, 0.7])
        if mirrored and not np.allclose(mirrored.logpdf(x), self.trial.logpdf(x), rtol=1e-12):
            return -math.inf, math.inf
        if trial < 0:
            return -math.inf, math.inf
        return 0.0, math.inf if trial > 1 or self.member(2) else 1.0

    def envelope(self, value: str | float, thorough: bool = False) -> Envelope | None:
        checkpoint()
        member = self.member(value)
        return tightest(self.target, member, thorough) if member else None

    def log_tries(self, value: str | float, thorough: bool = False) -> float:
        envelope = self.envelope(value, thorough)
        return (
            envelope.log_c_min + envelope.proposal.log_mass - self.target.log_mass
            if envelope
            else math.inf
        )

    def best(self) -> Distribution:
        """The member that wastes least, with a note of its value, or one that fails."""
        tightest(self.target, self.trial, thorough=False)  # refuses a proposal of the wrong kind
        if (found := self.search(math.inf)) is None:
            said = f"No value of {self.name} that was tried works; {self.trial_value} is shown."
            return noted(self.trial, said)
        least = self.log_tries(found)
        rounded = (f"{found:.{digits}g}" for digits in range(1, 9))
        value = next((v for v in rounded if self.log_tries(v) <= least + 1e-10), repr(found))
        said = f"{self.name} has no value, so it takes the best that a search found: {value}."
        return noted(build(self._with(value)), said)

    def search(self, deadline: float) -> float | None:
        """The best value on a grid, refined by golden sections. None if no value on it works."""
        grid = self._grid()
        logs = [
            self.log_tries(value) if time.monotonic() < deadline else math.inf for value in grid
        ]
        place = int(np.argmin(logs))
        low, best, high = grid[max(place - 1, 0)], grid[place], grid[min(place + 1, len(grid) - 1)]
        least = logs[place]
        while (
            least < math.inf
            and high - low > 1e-7 * max(abs(low), abs(high), 1e-3)
            and time.monotonic() < deadline
        ):
            far = high if high - best > best - low else low
            trial = best + _GOLDEN * (far - best)
            if (found := self.log_tries(trial)) < least:
                low, high = (best, high) if trial > best else (low, best)
                best, least = trial, found
            else:
                low, high = (low, trial) if trial > best else (trial, high)
        if least == math.inf:
            return None
        # Just past the values that work, the quick search can miss a peak that is very far out.
        options = dict.fromkeys([best, *(float(f"{best:.{digits}g}") for digits in (4, 2))])
        return next((a for a in options if self._holds_up(a, least)), grid[place])

    def _holds_up(self, value: float, log_tries: float) -> bool:
        return self.log_tries(value, thorough=True) < log_tries + 0.01

    def _grid(self) -> list[float]:
        low, high = self.range
        if high == 1:
            return [1 / (1 + 2.0**-k) for k in range(-9, 8)]
        first, median, third = map(float, self.target.ppf([0.25, 0.5, 0.75]))
        sizes = [1.0, third - first or 1.0, abs(median) or 1.0]
        reach = math.ceil(max(abs(math.log2(size)) for size in sizes)) + 5
        grid = [2.0**k for k in range(-reach, reach + 1, max(reach // 8, 1))]
        return grid if low == 0 else sorted({0.0, median, *grid[::2], *(-a for a in grid[::2])})
