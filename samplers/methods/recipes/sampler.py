"""A named family from uniforms, by its textbook transformation."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from samplers.distributions.families.named import Named
from samplers.distributions.reading.sources import Source, distribution
from samplers.errors import InputError
from samplers.methods.base import Sampler, Trace
from samplers.methods.recipes import counts, gammas, simple
from samplers.methods.recipes.chain import Chain, Method
from samplers.numbers import EXACT_INTEGERS, Array, number_kind, quiet, show

RECIPES: dict[str, dict[str, Method]] = simple.RECIPES | gammas.RECIPES | counts.RECIPES
"""Family -> name -> recipe. The default is the first that suits the parameters."""


@quiet
def follow(target: Named, name: str, chain: Chain) -> tuple[Array, Chain]:
    """A recipe is a plain function from uniforms to draws, and `chain` records each of its steps.

    Start with `simple.exponential` or `simple.box_muller`; `gammas` and `counts` build on those.
    """
    return RECIPES[target._name][name].make(chain, *target._values), chain


@dataclass(frozen=True, eq=False)
class RecipeTrace(Trace):
    steps: Array
    uniforms: Array


class Recipe(Sampler[RecipeTrace]):
    """Draw from a named family by its textbook transformation of uniforms.

    Parameters
    ----------
    target : str or Distribution
        A whole named family, such as ``"gamma(2.5, 1)"``.
    name : str, optional
        The recipe, where a family has two. The default is the first of them that suits the
        parameters. normal: ``"box-muller"``, ``"polar"``; gamma: ``"marsaglia-tsang"``,
        ``"exponentials"``; chi2: ``"gamma"``, ``"normals"``; beta: ``"gammas"``,
        ``"order-statistic"``; binomial: ``"trials"``, ``"splitting"``; negative_binomial:
        ``"gamma-poisson"``, ``"geometrics"``.

    Attributes
    ----------
    name : str
        The recipe in use.

    Raises
    ------
    InputError
        If the target is not a named family, the recipe does not suit its parameters, or float64
        cannot hold the draws.

    Notes
    -----
    A trace has two further columns. `steps` is a record array of the values on the way to x, with
    the first eight of any step that has many. `uniforms` counts those that each attempt used.

    Examples
    --------
    >>> import samplers
    >>> t = samplers.Recipe("beta(2, 6)", "order-statistic").trace(1, rng=1)
    >>> print(t.steps["u"].round(2), t.x.round(2))
    [[0.51 0.31 0.55 0.33 0.13 0.75 0.96]] [0.31]
    """

    target: Named

    def __init__(self, target: Source, name: str | None = None) -> None:
        self.target = _named(target)
        self._recording = True
        _refuse_if_unheld(self.target)
        methods = RECIPES[self.target._name]
        if name is not None and not (isinstance(name, str) and name in methods):
            known = " and ".join(map(repr, methods))
            raise InputError(f"{self.target._name} has no recipe {name!r:.40}. It has {known}.")
        objections = {each: objection(self.target, each) for each in methods}
        suitable = [each for each in methods if not objections[each]]
        self.name: str = name or (suitable or list(methods))[0]
        if objections[self.name]:
            advice = f"Use {suitable[0]!r}." if suitable else "Use the auto method."
            raise InputError(f"The recipe {self.name!r} {objections[self.name]}. {advice}")
        described = _described(self.target, self.name)
        self._steps, self._latex = tuple(described.steps), described.latex
        self._acceptance = described.acceptance

    def __repr__(self) -> str:
        return f"<Recipe {self.name!r} for {self.target._reading.text!r}>"

    @property
    def _method(self) -> Method:
        return RECIPES[self.target._name][self.name]

    @property
    def _log_acceptance(self) -> float:
        return math.log(self._acceptance)

    def _attempts(self, count: int, rng: np.random.Generator) -> RecipeTrace:
        made, chain = follow(self.target, self.name, Chain(rng, count, self._recording))
        if not np.isfinite(made).all(where=chain.accepted):
            raise InputError("A draw was too large for float64. Choose less extreme parameters.")
        record = (chain.table(), chain.uniforms_used()) if self._recording else (made[:0],) * 2
        return RecipeTrace(self._as_values(made), chain.accepted, *record)

    def _draws(self, n: int, rng: np.random.Generator) -> Iterator[Array]:
        unrecorded = copy.copy(self)
        unrecorded._recording = False
        return Sampler._draws(unrecorded, n, rng)

    def _cost(self, trace: RecipeTrace) -> tuple[float, float]:
        return float(trace.uniforms.sum()), 0


def objection(target: Named, name: str) -> str:
    """Why this recipe does not suit the target's parameters, as a predicate; or nothing."""
    for parameter in RECIPES[target._name][name].whole:
        if (value := target.parameters[parameter]) % 1:
            return f"needs {parameter} to be a whole number, not {show(value, 12)}"
    try:
        _described(target, name)
    except InputError as error:
        return error.message
    return ""


def _described(target: Named, name: str) -> Chain:
    """The recipe's steps, from a run with no attempts."""
    return follow(target, name, Chain(np.random.default_rng(0), 0))[1]


def _named(source: Source) -> Named:
    target = distribution(source)
    if not isinstance(target, Named):
        raise InputError(
            "A recipe needs a whole family, typed by name, such as gamma(2, 1). For a formula, a "
            "range or a SciPy distribution, use inversion or rejection."
        )
    if target._name not in RECIPES:
        raise InputError(
            f"The {target._name} family has no recipe here. Use inversion or rejection."
        )
    return target


@quiet
def _refuse_if_unheld(target: Named) -> None:
    """By the CDF alone: a recipe works at parameters where the density cannot be evaluated."""
    edge = EXACT_INTEGERS if target.discrete else 1e300
    kind = number_kind(target.discrete)
    low, high = target.support()
    outside = target.sf(edge) * (high > edge) + target.cdf(-edge) * (low < -edge)
    if not outside <= 1e-7:
        share = f"A share of {show(outside, 2)}" if outside > 1e-7 else "Some"
        raise InputError(
            f"{share} of the mass lies beyond {show(edge, 2)} in size, which {kind} cannot hold. "
            "Choose less extreme parameters."
        )
    if target.discrete:
        return
    for point, crowded in _crowds(target):
        if crowded > 2e-3:
            raise InputError(
                f"A share of {show(crowded, 2)} of the mass lies so close to {show(point)} that "
                "float64 cannot tell the draws apart. Choose less extreme parameters."
            )


def _crowds(target: Named) -> Iterator[tuple[float, float]]:
    """The ends and the middle, each with the share of the mass that is within rounding of it."""

    def crowd(point: float) -> tuple[float, float]:
        step = max(math.ulp(point) / 2, float(np.finfo(float).tiny))
        around = np.nextafter([point - step, point + step], [-np.inf, np.inf])
        return point, float(np.ptp(target.cdf(around)))

    yield from (crowd(end) for end in target.support() if math.isfinite(end))
    if target._name in ("beta", "f") and min(target._values) > 1e9:
        # The incomplete beta function takes seconds here, and the normal limit is ample.
        spread = math.sqrt(target.var()) or target.mean() / math.sqrt(min(target._values))
        yield target.mean(), math.erf(math.ulp(target.mean()) / spread)
    else:
        yield crowd(float(target.ppf(0.5)))
