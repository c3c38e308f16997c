"""`explain`, and the `Working` that it returns."""

from __future__ import annotations

import pickle
import time
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from samplers.distributions import TwoDimensions
from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import Source, distribution
from samplers.envelopes import verdict_of
from samplers.envelopes.envelope import Envelope, tightest
from samplers.envelopes.proposals.free_letter import FreeLetter
from samplers.errors import InputError, MissingValueError
from samplers.methods.inversion import Inversion
from samplers.methods.posterior import Posterior
from samplers.methods.rejection import Rejection
from samplers.methods.ziggurat.sampler import Ziggurat
from samplers.working import documents, guard, numerical, posterior, ziggurat
from samplers.working.helper import Request
from samplers.working.marking import Check, Marker
from samplers.working.notation import Math
from samplers.working.problems import Derivation, Problem
from samplers.working.records import Result, Step
from samplers.working.subject import Subject, problem_of
from samplers.working.typesetting import typeset

_LATEST = 8.5
"""Seconds after which a numerical search for the best letter stops refining."""
_NO_FORMULA = "There is no short formula to work from, so this working is numerical."
_NOT_FOUND = "No exact working was found, so this one is numerical."
_OUT_OF_TIME = "The algebra ran out of time, so this working is numerical."
_DISAGREED = "The algebra's answer failed its numerical check, so this working is numerical."
_ONE_VARIABLE = "The working is for one variable. For a density in x and y, use check_envelope."


class Working:
    """The steps of a solution, and its results. `samplers.explain` makes one.

    Attributes
    ----------
    steps : tuple of Step
        Each has `words`, and one line of mathematics as `latex` and as `text`.
    results : mapping of str to Result
        Each as text, LaTeX, a float and code, whether it is exact or numerical.
    notes : tuple of str
        Why the working is numerical, if it is, and what to try if no c works.

    Examples
    --------
    >>> w = explain("x^2, 0<x<2")
    >>> print(w.results["quantile"].text, w.check("quantile", "cbrt(8u)").right)
    2u^(1/3) True
    """

    def __init__(
        self, found: Derivation, subject: Subject, *notes: str, is_inversion: bool = False
    ) -> None:
        self.steps: tuple[Step, ...] = tuple(found.steps)
        self.results: Mapping[str, Result] = dict(found.results)
        self.notes = notes
        self._pickled = found.pickled
        self._marker = Marker(subject, self.results, self.steps, is_inversion)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The exact results as SymPy expressions, by name. The first use imports SymPy."""
        return pickle.loads(self._pickled) if self._pickled else {}

    def check(self, name: str, text: str) -> Check:
        """Mark an answer for "c", "touch", "acceptance", "area", "cdf", "quantile" or a letter.

        It is right if it is equal, or right to the digits given, of which there must be three.

        Raises
        ------
        InputError
            If the text cannot be read, or this working has no such result.
        """
        return self._marker.check(name, text)

    def latex(self) -> str:
        """A whole LaTeX document."""
        return documents.latex(self.steps, self.notes)

    def __str__(self) -> str:
        return documents.plain(self.steps, self.notes)

    __repr__ = __str__

    def _repr_markdown_(self) -> str:
        return documents.markdown(self.steps, self.notes)

    def _repr_latex_(self) -> str:
        return documents.display(self.steps, self.notes)


def explain(target: Source, proposal: Source | None = None) -> Working:
    """Show the working: the smallest c for a proposal, or with none, the CDF and its inverse.

    Parameters
    ----------
    target : str, Distribution, SciPy distribution or callable
        Or an `Envelope`, `Rejection`, `Inversion`, `Ziggurat` or `Posterior`, to explain that.
    proposal : str, Distribution, SciPy distribution or callable, optional
        Text may leave one letter free, as ``"exponential(a)"`` does, to find its best value.

    Returns
    -------
    Working
        Exact where a closed form is found within a few seconds and agrees with the numerical
        methods. Otherwise it is numerical, and says so.

    Examples
    --------
    >>> import samplers
    >>> w = samplers.explain("20x(1-x)^3, 0<x<1", "uniform(0, 1)")
    >>> w.exact["c"], w.results["test"].text
    (135/64, '(256/27)·x(1 − x)³')
    >>> w.check("c", "1/4").diagnosis.name
    'PLACE_NOT_HEIGHT'
    """
    began = time.monotonic()
    if isinstance(target, Envelope | Rejection | Inversion | Ziggurat):
        if proposal is not None:
            raise InputError(
                f"A {type(target).__name__} is explained by itself. Leave out the proposal."
            )
        return _of_sampler(target, began)
    try:
        f = distribution(target)
        if proposal is None:
            return _of_inversion(f, began)
        g = _proposal(f, proposal)
    except TwoDimensions as error:
        raise (
            error
            if isinstance(error, MissingValueError) and proposal is None
            else InputError(_ONE_VARIABLE)
        ) from None
    return _of_letter(g, began) if isinstance(g, FreeLetter) else _of_envelope(f, g, began)


def _proposal(target: Distribution, source: Source) -> Distribution | FreeLetter:
    try:
        return distribution(source)
    except MissingValueError as error:
        if len(error.names) > 1:
            raise
        name = error.names[0]
    if name in ("u", "c", "touch", "acceptance", "area", "tries", "test", target._curve.name):
        raise InputError(
            f"{name} already has a meaning in the working. Use another letter, such as a."
        )
    return FreeLetter(target, source, name)


def _of_sampler(sampler: Envelope | Rejection | Inversion | Ziggurat, began: float) -> Working:
    if isinstance(sampler, Ziggurat):
        return Working(ziggurat.derive(sampler), Subject(sampler.target))
    if isinstance(sampler, Posterior):
        if sampler._auto:
            raise InputError(f"There is no rejection to work out. {sampler.envelope.explanation}")
        return _of_posterior(sampler, began)
    if isinstance(sampler, Inversion):
        return _of_inversion(sampler.target, began)
    envelope = sampler if isinstance(sampler, Envelope) else sampler.envelope
    if not isinstance(envelope, Envelope) or not isinstance(envelope.target, Distribution):
        raise InputError(_ONE_VARIABLE)
    return _of_envelope(envelope.target, envelope.proposal, began, envelope._at(envelope.log_c_min))


class _Algebra:
    """The exact working, asked for at once and waited for when it is needed."""

    def __init__(self, problem: Problem | None, began: float) -> None:
        self._request = Request(problem, began) if problem else None
        self.excuse = _NO_FORMULA
        """Why the working is numerical, should it turn out so."""

    def reply(self) -> Derivation | None:
        if self._request is None:
            return None
        found = self._request.reply()
        self.excuse = _DISAGREED if found else _OUT_OF_TIME if self._request.is_late else _NOT_FOUND
        return found


def _of_inversion(f: Distribution, began: float) -> Working:
    algebra, subject = _Algebra(problem_of(f, None, None), began), Subject(f)
    if (found := algebra.reply()) and guard.agrees(found, subject):
        return Working(found, subject, is_inversion=True)
    return Working(numerical.derive(subject), subject, algebra.excuse, is_inversion=True)


def _of_envelope(
    f: Distribution, g: Distribution, began: float, known: Envelope | None = None
) -> Working:
    algebra = _Algebra(problem_of(f, g, None) if f.discrete == g.discrete else None, began)
    envelope = known or tightest(f, g)  # while the algebra runs
    subject, suggestion = Subject(f, envelope), verdict_of(envelope).suggestion
    advice = [f"A proposal that works is {suggestion}."] if suggestion else []
    if (found := algebra.reply()) and guard.agrees(found, subject):
        return Working(found, subject, *advice)
    return Working(numerical.derive(subject), subject, algebra.excuse, *advice)


def _of_letter(free: FreeLetter, began: float) -> Working:
    tightest(free.target, free.trial, thorough=False)  # refuses a proposal of the wrong kind
    algebra = _Algebra(problem_of(free.target, free.trial, free), began)
    if found := algebra.reply():
        best = found.results.get(free.name)
        envelope = free.envelope(best.numpy, thorough=True) if best else None
        subject = Subject(free.target, envelope, free)
        if bool(envelope) == bool(best) and guard.agrees(found, subject):
            return Working(found, subject)
    value = free.search(began + _LATEST)
    envelope = None if value is None else free.envelope(value, thorough=True)
    subject = Subject(free.target, envelope, free)
    return Working(numerical.derive(subject, value), subject, algebra.excuse)


def _of_posterior(sampler: Posterior, began: float) -> Working:
    update, envelope = sampler._update, sampler.envelope
    algebra = _Algebra(posterior.problem_of(update), began)
    subject = Subject(update.target, envelope)
    if (found := algebra.reply()) and guard.peak_agrees(found, envelope):
        return Working(posterior.around(update, envelope, found), subject)
    return Working(posterior.around(update, envelope, None), subject, algebra.excuse)


def density_formula(density: Distribution) -> Math | None:
    """The density within its range, with a family's numbers in. It needs no SymPy, and is quick.

    Examples
    --------
    >>> import samplers
    >>> print(density_formula(samplers.distribution("beta(2, 4)")))
    20x(1 − x)³
    """
    written = density._reading.written
    if written is None or written.gives.is_cumulative:
        return None
    return typeset(written.formula(), written.variable)
