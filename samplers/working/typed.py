"""A student's answer, read as a number or as a function, with the precision of its decimals."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import numpy as np

from samplers.errors import InputError
from samplers.formula import vocabulary
from samplers.formula.family_names import NO_FAMILIES
from samplers.formula.lowering import Lowering
from samplers.formula.statement import read
from samplers.formula.tree import Node, names_in, rewrite, walk
from samplers.formula.values import Values
from samplers.numbers import Array, quiet

LEAST_DIGITS = 3
_HEADING = re.compile(r"(?:\s*\\?[^\W\d][\w\\^{}()\[\]*⁻¹−\-, ]{0,24}(?:=(?!=)|≈|\\approx))+")
_RESTATED = re.compile(r"(?<![<>=!])=(?!=)|≈|\\approx")
_LITERAL = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class Answer:
    """`variables` are the names, one of which it may be a function of."""

    def __init__(self, text: str, variables: tuple[str, ...] = ()) -> None:
        if not isinstance(text, str):
            text = str(text)
        heading = _HEADING.match(text)
        start = heading.end() if heading else 0
        self.text = " " * start + text[start:].rstrip(" .\n")  # so that errors point at their place
        self._is_percent = self.text.endswith("%")
        if not variables:  # 135/64 ≈ 2.11 is judged by its first form
            self.text = re.sub(r"^(\s*)±", r"\1 ", self.text)
            self.text = re.sub(r"\\?%\s*$", "/100", _RESTATED.split(self.text)[0])
        if not self.text.strip():
            raise InputError(
                "Type your answer, such as 2u^(1/3)."
                if variables
                else "Type your answer, such as 135/64 or 2.11."
            )
        self._statement = statement = read(self.text, NO_FAMILIES)
        self._tree = statement.body
        names = names_in(self._tree, *statement.conditions)
        names = {
            k: v
            for k, v in names.items()
            if k and k not in (*vocabulary.CONSTANTS, *statement.values, "True")
        }
        self.variable = next((name for name in names if name in variables), "")
        if stray := next((name for name in names if name != self.variable), None):
            wanted = f"a formula in {variables[0]} alone" if variables else "a number"
            raise InputError(
                f"{stray} has no value here. The answer is {wanted}.",
                self.text,
                names[stray].span[0],
            )
        self.values(np.array([0.5]))

    @property
    def looks_rounded(self) -> bool:
        """A whole number such as 2 is taken as meant exactly."""
        return "." in self.text or self._is_percent

    def values(self, at: Array) -> Array:
        """NaN where it is undefined."""
        return self._evaluate(self._tree, at)

    @quiet
    def _evaluate(self, tree: Node, at: Array) -> Array:
        at = np.asarray(at, dtype=float)
        bare = tree.args[0] if tree.op == "neg" else tree
        if bare.op == "name" and vocabulary.CONSTANTS.get(bare.value) == "inf":
            return np.full(at.shape, math.inf if bare is tree else -math.inf)
        lowered = Lowering(self.text, self.variable, self._statement.values)(tree)
        flat = at.ravel()
        return np.where(
            Values(lowered.defined)(flat) > 0, Values(lowered.value)(flat), np.nan
        ).reshape(at.shape)

    def slack(self, at: Array, least_digits: int = LEAST_DIGITS) -> Array:
        """How far it could move if each decimal with so many digits was rounded from the truth."""
        here, total = self.values(at), np.zeros(len(at))
        for literal, half_unit in self._rounded(least_digits):
            moved = Node("num", value=literal.value + half_unit)
            tree = rewrite(self._tree, lambda n, old=literal, new=moved: new if n == old else n)  # type: ignore[misc]
            total += np.nan_to_num(np.abs(self._evaluate(tree, at) - here))
        return total

    def _rounded(self, least_digits: int) -> Iterator[tuple[Node, Fraction]]:
        """Each literal that may be a rounded one, and half a unit in its last place."""
        lone = self.text.strip(" -−").removesuffix("/100" * self._is_percent).strip()
        for node in (node for node in walk(self._tree) if node.op == "num"):
            typed = self.text[slice(*node.span)].strip()
            if _LITERAL.fullmatch(typed) and ("." in typed or typed == lone):
                _, digits, exponent = Decimal(typed).as_tuple()
                if len(digits) >= least_digits and node.value:
                    yield node, Fraction(10) ** int(exponent) / 2
