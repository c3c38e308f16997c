"""Marking a student's answer, and saying what a wrong one is."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum

import numpy as np

from samplers.errors import InputError
from samplers.formula.vocabulary import GREEK
from samplers.numbers import Array, quiet, safe_exp
from samplers.numerics.peaks import climb
from samplers.working.notation import decimal, letter, percent
from samplers.working.problems import LEVELS
from samplers.working.records import Result, Step, Topic
from samplers.working.subject import Subject
from samplers.working.typed import Answer


class Diagnosis(Enum):
    RIGHT = "right"
    TOO_FEW_DIGITS = "too few digits"
    WASTEFUL = "valid but wasteful"
    TOO_SMALL = "too small"
    RECIPROCAL = "the reciprocal"
    PLACE_NOT_HEIGHT = "the place of the maximum"
    HEIGHT_NOT_PLACE = "the height of the maximum"
    PEAK_OF_F = "the peak of f"
    NO_C = "no c exists"
    MIRRORED = "1 − u for u"
    NOT_INVERTED = "the CDF itself"
    NOT_NORMALISED = "not divided by the area"
    OUT_OF_RANGE = "outside the range"
    WRONG = "wrong"


@dataclass(frozen=True)
class Check:
    """What `Working.check` made of an answer, and what is needed to run it."""

    diagnosis: Diagnosis
    explanation: str
    value: float = math.nan
    """The number given, or NaN for a formula."""
    function: Callable[[Array], Array] | None = None
    """The formula given, for arrays. It is NaN where it is undefined."""

    @property
    def right(self) -> bool:
        return self.diagnosis is Diagnosis.RIGHT


Finding = tuple[Diagnosis, str]
Lookalike = tuple[float, Diagnosis, str]
_RIGHT = Diagnosis.RIGHT, "Right."
_RIGHT_TO_DIGITS = Diagnosis.RIGHT, "Right, to the digits given."
_FEW_DIGITS = (
    Diagnosis.TOO_FEW_DIGITS,
    "That is close, but give at least three digits, or the exact form.",
)
_SPELLED = {
    "F": "cdf",
    "F^-1": "quantile",
    "F⁻¹": "quantile",
    "inverse": "quantile",
    "ppf": "quantile",
}


class Marker:
    def __init__(
        self,
        subject: Subject,
        results: Mapping[str, Result],
        steps: tuple[Step, ...],
        is_inversion: bool,
    ) -> None:
        self.subject, self.results, self.steps = subject, results, steps
        numbers = [name for name, result in results.items() if not math.isnan(result.value)]
        self.names = numbers + ["cdf", "quantile"] * is_inversion
        if "c" not in numbers and any(step.topic is Topic.FAILURE for step in steps):
            self.names.append("c")

    def check(self, name: str, text: str) -> Check:
        name = _SPELLED.get(name, GREEK.get(name, name))
        if name not in self.names:
            raise InputError(
                f"This working has no '{name}' to check. It has {', '.join(self.names)}."
            )
        if name in ("cdf", "quantile"):
            own = self.subject.variable
            answer = Answer(
                text,
                (own, "x", "t") if name == "cdf" else ("u", "U", "p", "q", "y", "v", "r", "R", own),
            )
            return Check(
                *(self._cdf(answer) if name == "cdf" else self._quantile(answer)),
                function=answer.values,
            )
        answer = Answer(text)
        given = float(answer.values(np.zeros(1))[0])
        if math.isnan(given):
            raise InputError(f"'{text.strip()}' is not a number.")
        return Check(*self._number(name, answer, given), value=given)

    def _number(self, name: str, answer: Answer, given: float) -> Finding:
        fine, coarse = (float(answer.slack(np.zeros(1), digits)[0]) for digits in (3, 1))
        result = self.results.get(name)
        noise = 1e-13 if result and result.is_exact else 2e-6

        def is_about(truth: float, slack: float) -> bool:
            return given == truth or abs(given - truth) <= slack + noise * abs(truth) < math.inf

        truths = self._touches(given) if name == "touch" else [result.value if result else math.inf]
        for slack, finding in ((0.0, _RIGHT), (fine, _RIGHT_TO_DIGITS)):
            if any(is_about(truth, slack) for truth in truths):
                return finding
        noise = 1e-6
        for value, diagnosis, words in self._lookalikes(name):
            if is_about(value, fine) and value != truths[0]:
                return diagnosis, f"{words} {self._consequence(name, given)[1]}".strip()
        if (
            coarse > fine
            and answer.looks_rounded
            and any(is_about(truth, coarse) for truth in truths)
        ):
            return _FEW_DIGITS
        diagnosis, words = self._consequence(name, given)
        return diagnosis, words or f"That is too {'large' if given > truths[0] else 'small'}."

    @quiet
    def _touches(self, given: float) -> list[float]:
        """The ratio may be as high at several places, or on a whole stretch."""
        places = [self.results["touch"].value]
        places += [x for step in self.steps if step.topic is Topic.TOUCH for x in step.points]
        envelope = self.subject.envelope
        if envelope and math.isfinite(given) and math.isfinite(envelope.log_c_min):
            ratio = envelope._fit.ratio
            x = np.array([given, envelope.touch])
            heights = ratio.f(x) - ratio.g(x)
            places += [given] * bool(
                abs(heights[0] - heights[1]) < 1e-14 and math.isfinite(places[0])
            )
        if (
            any(
                step.span and step.span[0] == 0 and step.topic is Topic.RATIO for step in self.steps
            )
            and envelope
        ):
            mirrored = envelope._fit.ratio.f(-np.array(places)) - envelope._fit.ratio.g(
                -np.array(places)
            )
            is_even = self.subject.target.support()[0] < 0
            places += [
                -x
                for x, log in zip(places, mirrored, strict=True)
                if is_even and (math.isinf(x) or abs(log - envelope.log_c_min) < 1e-8)
            ]
        return places

    def _lookalikes(self, name: str) -> Iterator[Lookalike]:
        """What else a wrong answer may be, with the words for it."""
        known = {key: result.value for key, result in self.results.items()}
        c, touch, x = (
            known.get("c", math.nan),
            known.get("touch", math.nan),
            letter(self.subject.variable),
        )
        is_letter = self.subject.free is not None and name == self.subject.free.name
        if known.get(name) and name != "touch":
            what = "1/c, the reciprocal" if name == "c" else "the reciprocal of the right answer"
            yield (
                1 / known[name],
                Diagnosis.RECIPROCAL,
                f"That is {what}." + " Is it a rate or a scale?" * is_letter,
            )
        if name == "c" and math.isfinite(c):
            yield (
                known.get("acceptance", math.nan),
                Diagnosis.RECIPROCAL,
                "That is the acceptance rate, which goes as 1/c.",
            )
            yield (
                touch,
                Diagnosis.PLACE_NOT_HEIGHT,
                f"That is the {x} at which f/g is largest. c is the height of f/g there.",
            )
        if name in ("c", "touch") and self.subject.envelope:
            yield from self._at_the_mode(name)
        if name == "touch" or is_letter:
            yield (
                c,
                Diagnosis.HEIGHT_NOT_PLACE,
                "That is c, the height, and not the place where it is reached.",
            )
        if name == "acceptance" and 0 < c < math.inf:
            yield (
                1 / c,
                Diagnosis.NOT_NORMALISED,
                "That is 1/c, which is the rate only if f and g have the same total.",
            )

    @quiet
    def _at_the_mode(self, name: str) -> Iterator[Lookalike]:
        target, envelope = self.subject.target, self.subject.envelope
        assert envelope is not None
        ends = [end for end in target.support() if math.isfinite(end)]
        grid = np.unique(np.append(target.ppf(np.linspace(1e-3, 1 - 1e-3, 99)), ends))
        mode, log_peak = climb(target._curve, grid, target.discrete)
        if name == "touch":
            yield (
                mode,
                Diagnosis.PEAK_OF_F,
                "That is where f is largest. The envelope touches where f/g is.",
            )
            return
        yield (
            safe_exp(log_peak),
            Diagnosis.PEAK_OF_F,
            "That is the peak of f. c is the peak of f/g.",
        )
        log_ratio = log_peak - float(envelope.proposal._curve(np.array([mode]))[0])
        yield (
            safe_exp(log_ratio),
            Diagnosis.PEAK_OF_F,
            "That is f/g where f peaks, but f/g peaks elsewhere.",
        )

    def _consequence(self, name: str, given: float) -> Finding:
        """What happens if the answer is used."""
        envelope, free = self.subject.envelope, self.subject.free
        if free and name == free.name:
            log_tries = free.log_tries(given, thorough=True) if math.isfinite(given) else math.inf
            if log_tries == math.inf:
                return Diagnosis.NO_C, f"With that {letter(name)}, no c makes an envelope."
            best = percent(self.results["acceptance"].value)
            return (
                Diagnosis.WASTEFUL,
                f"It works, but accepts {percent(math.exp(-log_tries))} of tries "
                f"where the best accepts {best}.",
            )
        if name != "c":
            return Diagnosis.WRONG, ""
        if envelope is None or envelope.log_c_min == math.inf:
            return Diagnosis.NO_C, "No c is large enough for this proposal."
        if given < self.results["c"].value:
            place = f"{letter(self.subject.variable)} = {decimal(self.results['touch'].value)}"
            return (
                Diagnosis.TOO_SMALL,
                f"It is too small: f rises above c·g near {place}, so too few draws fall there.",
            )
        rate = self.results["acceptance"].value
        used = percent(rate * self.results["c"].value / given)
        return (
            Diagnosis.WASTEFUL,
            f"It is valid but wasteful: the draws are right, "
            f"but {used} of tries are accepted where {percent(rate)} could be.",
        )

    def _matches(self, answer: Answer, at: Array, truth: Array) -> Finding | None:
        error = (
            np.abs(answer.values(at) - truth)
            - 1e-8 * np.abs(truth)
            - 1e-9 * np.median(np.abs(truth))
        )
        if np.all(error <= 0):
            return _RIGHT
        if self.subject.target.discrete and answer.variable != self.subject.variable:
            return None
        return _RIGHT_TO_DIGITS if np.all(error <= 1.05 * answer.slack(at)) else None

    def _cdf(self, answer: Answer) -> Finding:
        target = self.subject.target
        x = target.ppf(_many_levels())
        truth = target.cdf(x)
        if found := self._matches(answer, x, truth):
            return found
        if self._matches(answer, x, truth * safe_exp(target.log_mass)):
            return (
                Diagnosis.NOT_NORMALISED,
                "That is the area up to the point. Divide it by the whole area, "
                "so that F ends at 1.",
            )
        if self._matches(answer, x, 1 - truth):
            return Diagnosis.MIRRORED, "That is 1 − F, the chance of a larger value."
        return _differs("F", answer, x, truth)

    @quiet
    def _quantile(self, answer: Answer) -> Finding:
        target, u = self.subject.target, _many_levels()
        truth, given, (low, high) = target.ppf(u), answer.values(u), target.support()
        if found := self._matches(answer, u, truth):
            return found
        if self._matches(answer, u, target.isf(u)):
            return (
                Diagnosis.MIRRORED,
                "That is F⁻¹(1 − u). It is a valid sampler, because 1 − u is uniform too, "
                "but it is not the inverse of F: it falls as u rises.",
            )
        if self._matches(answer, truth, target.cdf(truth)):
            return (
                Diagnosis.NOT_INVERTED,
                "That is F itself. Set it equal to u, and solve for the variable.",
            )
        if self._matches(answer, u * safe_exp(target.log_mass), truth):
            return (
                Diagnosis.NOT_NORMALISED,
                "That inverts the area under f as written. Divide by the whole area first, "
                "so that F ends at 1.",
            )
        if (outside := ~((given >= low) & (given <= high))).any():
            place = int(np.argmin(np.where(outside, np.abs(u - 0.5), 1)))
            gives = (
                "is undefined"
                if np.isnan(given[place])
                else f"gives {decimal(given[place])}, which is outside the range of f"
            )
            return Diagnosis.OUT_OF_RANGE, f"At u = {decimal(u[place], 3)} it {gives}."
        return _differs("F⁻¹", answer, u, truth)


def _many_levels() -> Array:
    """Enough to fall in every piece, and none round enough to meet a jump."""
    return np.sort(np.append(LEVELS, (np.arange(200) + 1 / math.pi) / 200))


def _differs(name: str, answer: Answer, at: Array, truth: Array) -> Finding:
    given = answer.values(at)
    if np.all(np.abs(given - truth) <= 1.05 * answer.slack(at, 2) + 1e-8 * np.abs(truth)):
        return _FEW_DIGITS
    error = np.nan_to_num(
        np.abs(given - truth) / (np.abs(truth) + np.median(np.abs(truth))), nan=np.inf
    )
    worst = int(np.argmax(np.minimum(error, 0.05) * np.hanning(len(at) + 2)[1:-1]))
    yours = "is undefined" if np.isnan(given[worst]) else f"gives {decimal(given[worst], 4)}"
    return (
        Diagnosis.WRONG,
        f"{name}({decimal(at[worst], 4)}) is {decimal(truth[worst], 4)}, but yours {yours}.",
    )
