"""A one-dimensional recipe as a chain of stages, from its uniforms to its result."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from explorer.model import formatting
from explorer.model.playback import Run
from explorer.model.stories.base import Remark, Spans, Stage, Story, named_law, number
from explorer.model.stories.reasons import BY_RECIPE, LETTERS
from explorer.model.tallies import Summary
from samplers import Distribution, Recipe
from samplers.diagnostics import outline
from samplers.distributions import Named, refuse_if_unresolved
from samplers.methods import KEPT, RECIPES, Step, objection
from samplers.numbers import Array

_LETTERS = 30
"""About as many as fit on a line of the algorithm panel."""


def chosen_recipe(target: Distribution, name: str | None) -> tuple[Recipe, str]:
    """The recipe asked for; or else the family's default, with a sentence if that needs saying."""
    if not isinstance(target, Named) or name is None or name not in RECIPES.get(target._name, ()):
        return Recipe(target), ""
    if reason := objection(target, name):
        recipe, asked = Recipe(target), RECIPES[target._name][name]
        return recipe, f"“{asked.title}” {reason}, so this is “{recipe._method.title}”."
    return Recipe(target, name), ""


def _values(step: Step, rows: Any) -> Array:
    values = rows.x if step.symbol == "x" else rows.steps[step.key]
    is_kept_only = step.tested or (step.test and step.follows)
    return np.where(rows.accepted, values, np.nan) if is_kept_only else values


def _places(steps: Sequence[Step]) -> dict[str, tuple[int, float]]:
    """Each step stands just left of the first that uses it. A column holds one step or two."""
    back: dict[str, int] = {}
    for step in reversed(steps):
        users = [back[other.symbol] for other in steps if step.symbol in other.inputs]
        back[step.symbol] = max(users, default=-1) + 1
    columns = [[s.symbol for s in steps if back[s.symbol] == n] for n in set(back.values())]
    tallest = max(map(len, columns))
    return {
        symbol: (len(columns) - 1 - back[symbol], row + (tallest - len(column)) / 2)
        for column in columns
        for row, symbol in enumerate(column)
    }


def _line(group: Sequence[Step]) -> str:
    first = group[0]
    if first.many and not first.formula:
        return f"Draw uniforms {first.symbol}"
    if not first.formula:
        return f"Draw {' and '.join(step.symbol for step in group)}, from 0 to 1"
    equation = ",  ".join(f"{step.symbol} = {step.formula}" for step in group)
    return f"{equation}, if {first.test}" if first.test else equation


def _groups(steps: Sequence[Step]) -> list[list[Step]]:
    """Twin steps, such as u₁ and u₂, share a line."""
    groups: list[list[Step]] = []
    for step in steps:
        if groups and step.symbol[1:] == "₂" and groups[-1][0].symbol == f"{step.symbol[0]}₁":
            groups[-1].append(step)
        else:
            groups.append([step])
    return groups


def _listed(values: Array) -> str:
    """As many as fit, without the leading zeros."""
    known = values[~np.isnan(values)]
    texts = [
        f"{v:.2f}".replace("0.", ".").replace("-", "−") if 0.005 < abs(v) < 0.995 else number(v, 2)
        for v in known
    ]
    count = KEPT - 1
    while len(" ".join(texts[:count])) > _LETTERS:
        count -= 1
    return " ".join(texts[:count]) + " …" * (len(texts) > count) or "none"


class ChainStory(Story):
    mode = "chain"

    def __init__(self, target: Distribution, name: str | None, seed: int, held: Spans) -> None:
        self.recipe, self.note = chosen_recipe(target, name)
        refuse_if_unresolved(target)  # the draws would be right, but not the curve over them
        steps = self.recipe._steps
        self._groups, places = _groups(steps), _places(steps)
        self.run, self.latex = Run(self.recipe, seed), self.recipe._latex
        self.lines = [_line(group) for group in self._groups]
        self.stages = [
            Stage(
                step.symbol,
                f"{step.symbol} = {step.formula}" if step.formula else step.symbol,
                partial(_values, step),
                target if step is steps[-1] else named_law(step.follows),
                line,
                places[step.symbol],
                step.inputs,
                step is steps[-1],
            )
            for line, group in enumerate(self._groups)
            for step in group
        ]
        self._fit(held)
        self.span = outline.padded(outline.bulk(target), target.discrete)
        self.tally = _Costed(target)

    @property
    def choices(self) -> list[str]:
        return list(RECIPES[self.recipe.target._name])

    @property
    def reason(self) -> str:
        target = self.recipe.target
        values = zip(LETTERS[target._name], target._values, strict=True)
        here = ", ".join(f"{letter}\u00a0=\u00a0{number(value, 6)}" for letter, value in values)
        return f"{BY_RECIPE[target._name, self.recipe.name]} Here {here}."

    def remarks(self, row: Any) -> list[Remark]:
        remarks: list[Remark] = []
        for group in self._groups:
            text = ",  ".join(self._worded(step, row) for step in group)
            if group[0].test and not row.accepted[0]:
                return [*remarks, (f"{text}: reject", "rejected")]
            text += ": accept" * bool(group[0].test)
            remarks.append((text, "accepted" if group[0].test else "ink"))
        return remarks

    def _worded(self, step: Step, row: Any) -> str:
        if step.many:
            return _listed(row.steps[step.key][0])
        value = float(row.x[0] if step.symbol == "x" else row.steps[step.key][0])
        stage = next(stage for stage in self.stages if stage.symbol == step.symbol)
        return f"{step.symbol} = {stage.worded(value)}"

    def figures(self, tally: Any) -> list[tuple[str, ...]]:
        draws, exact = tally.moments.count, self.recipe._acceptance
        rows: list[tuple[str, ...]] = [
            ("uniforms/draw", formatting.figure(tally.uniforms / draws if draws else math.nan), "")
        ]
        if exact < 1:
            observed = formatting.share_of(draws, tally.attempts)
            rows.append(("accepted", formatting.percent(observed), formatting.percent(exact)))
        return rows


class _Costed(Summary):
    uniforms = 0

    def add(self, rows: Any) -> None:
        super().add(rows)
        self.uniforms += int(rows.uniforms.sum())
