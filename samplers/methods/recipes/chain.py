"""A recipe's working: it names each value as it makes it, so the code is its own description."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from samplers.errors import InputError
from samplers.methods.recipes.ingredients import Uniforms
from samplers.numbers import Array, show

MOST_TERMS = 100
"""The most uniforms, or terms, that a recipe takes one by one for each draw."""
KEPT = 8
"""How many values a trace keeps of a step that has many."""


@dataclass(frozen=True)
class Step:
    symbol: str
    formula: str
    """Empty for uniforms."""
    inputs: tuple[str, ...] = ()
    follows: str = ""
    """The distribution of its values, where that is a named one."""
    test: str = ""
    """The condition on which the attempt goes on from here."""
    tested: bool = False
    """Whether it is made only in attempts that passed the test."""
    many: bool = False

    @property
    def key(self) -> str:
        """Its name in a trace."""
        return unicodedata.normalize("NFKC", self.symbol).replace("θ", "theta")


@dataclass(frozen=True)
class Method:
    title: str
    make: Callable[..., Array]
    """(chain, *parameters) -> the draws."""
    whole: tuple[str, ...] = ()
    """The parameters that it needs to be whole numbers."""


def family_text(family: str, *values: float) -> str:
    """A member of a family as it would be typed, with no digit lost."""
    return f"{family}({', '.join(repr(float(value)) for value in values)})"


def terms(count: float, what: str) -> int:
    """`count` as a number of terms that may be taken one by one."""
    if count > MOST_TERMS:
        raise InputError(f"would take {show(count)} {what} a draw, and its limit is {MOST_TERMS}")
    return int(count)


class Chain:
    """`count` attempts at once. Unless `recording`, only the draws are kept."""

    def __init__(self, rng: np.random.Generator, count: int, recording: bool = True) -> None:
        self._rng, self._count, self._recording = rng, count, recording
        self._sources: list[Uniforms] = []
        self._values: list[Array] = []
        self._tested = False
        self.latex: tuple[str, ...] = ()
        self.steps: list[Step] = []
        self.accepted: Array = np.ones(count, dtype=bool)
        self.acceptance = 1.0

    def _source(self, kept: int) -> Uniforms:
        self._sources.append(Uniforms(self._rng, self._count, kept * self._recording))
        return self._sources[-1]

    def _add(self, step: Step, value: Array) -> Array:
        self.steps.append(step)
        self._values.append(value)
        return value

    def typeset(self, *lines: str) -> None:
        """The recipe in one or two lines of LaTeX."""
        self.latex = lines

    def uniform(self, symbol: str = "u") -> Array:
        return self._add(Step(symbol, "", follows="uniform(0, 1)"), self._source(1)())

    def uniforms(self, symbol: str = "u", count: int = KEPT) -> Uniforms:
        """As many as each attempt turns out to need."""
        source = self._source(min(max(count, 1), KEPT))
        self._add(Step(symbol, "", follows="uniform(0, 1)", many=True), source.first)
        return source

    def step(self, equation: str, value: Array, inputs: str, follows: str = "") -> Array:
        """`equation` reads "symbol = formula", and `inputs` lists the symbols it depends on."""
        symbol, formula = equation.split(" = ", 1)
        sources = tuple(inputs.split())
        step = Step(symbol, formula, sources, follows, tested=self._tested, many=value.ndim > 1)
        return self._add(step, value)

    def keep(self, test: str, passed: Array, chance: float) -> None:
        """Reject the attempts that fail a test of the newest step."""
        self.steps[-1] = replace(self.steps[-1], test=test)
        self.accepted, self.acceptance, self._tested = passed, chance, True

    def table(self) -> Array:
        """A record for each attempt, with a field for each step before the result."""
        pairs = list(zip(self.steps, self._values, strict=True))[:-1]
        kind = [(step.key, float, value.shape[1:]) for step, value in pairs]
        table = np.empty(self._count, dtype=kind)
        for step, value in pairs:
            table[step.key] = value
        return table

    def uniforms_used(self) -> Array:
        return np.sum([source.used for source in self._sources], axis=0)
