"""A one-dimensional recipe as a chain of stages, from its uniforms to its result."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from explorer.model.attempts import Note
from explorer.model.clock import Moment
from explorer.model.formatting import counted, figure, percent, share_of
from explorer.model.inputs import blaming
from explorer.model.playback import Run, snapshot
from explorer.model.recipes import RecipesSetup, recipe_of
from explorer.model.recipes.reasons import BY_RECIPE, LETTERS
from explorer.model.recipes.stages import RecipeModel, Stage, named_law
from explorer.model.tallies import Figure, Summary
from samplers.diagnostics import bulk, padded
from samplers.distributions import refuse_if_unresolved
from samplers.methods import KEPT, RecipeTrace, Step
from samplers.numbers import Array
from samplers.teaching import family_name, steps_of

_LETTERS = 30
"""About as many as fit on a line of the algorithm panel."""


def _values(step: Step, rows: RecipeTrace) -> Array:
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
        f"{v:.2f}".replace("0.", ".").replace("-", "−") if 0.005 < abs(v) < 0.995 else counted(v, 2)
        for v in known
    ]
    count = KEPT - 1
    while len(" ".join(texts[:count])) > _LETTERS:
        count -= 1
    return " ".join(texts[:count]) + " …" * (len(texts) > count) or "none"


class _Uniforms:
    used = 0

    def add(self, rows: RecipeTrace) -> None:
        self.used += int(rows.uniforms.sum())


class ChainModel(RecipeModel[RecipeTrace]):
    @blaming("target")
    def __init__(self, setup: RecipesSetup) -> None:
        self.recipe, self.note = recipe_of(setup)
        target, self.working = self.recipe.target, steps_of(self.recipe)
        refuse_if_unresolved(target)  # the draws would be right, but not the curve over them
        self.run, self.latex = Run(self.recipe, setup.seed), self.working.latex
        self._groups = _groups(self.working.steps)
        self.lines = [_line(group) for group in self._groups]
        self.test_line = next((i for i, group in enumerate(self._groups) if group[0].test), 0)
        self.stages = [
            self._stage(step, i) for i, group in enumerate(self._groups) for step in group
        ]
        self.span, self._blank = padded(bulk(target), target.discrete), Summary(target)
        values = zip(LETTERS[family_name(target)], target.parameters.values(), strict=True)
        here = ", ".join(f"{letter}\u00a0=\u00a0{counted(value, 6)}" for letter, value in values)
        self.reason = f"{BY_RECIPE[family_name(target), self.recipe.name]} Here {here}."

    def _stage(self, step: Step, line: int) -> Stage[RecipeTrace]:
        is_last, place = step is self.working.steps[-1], _places(self.working.steps)[step.symbol]
        law, pick = (
            self.recipe.target if is_last else named_law(step.follows),
            partial(_values, step),
        )
        stage = Stage(step.symbol, pick, law, line, place, step.formula, step.inputs, is_last)
        return stage.fitted(self.run)

    def notes(self, moment: Moment[RecipeTrace]) -> list[Note]:
        notes: list[Note] = []
        for group in self._groups:
            text = ",  ".join(self._worded(step, moment.row) for step in group)
            if group[0].test and not moment.row.accepted[0]:
                return [*notes, Note(f"{text}: reject", "rejected")]
            notes.append(Note(f"{text}: accept", "accepted") if group[0].test else Note(text))
        return notes

    def _worded(self, step: Step, row: RecipeTrace) -> str:
        if step.many:
            return _listed(row.steps[step.key][0])
        value = float(row.x[0] if step.symbol == "x" else row.steps[step.key][0])
        return f"{step.symbol} = {self.stages[self.working.steps.index(step)].worded(value)}"

    def figures(self) -> list[Figure]:
        summary, exact = self.run.tally("summary", snapshot, self._blank), self.working.acceptance
        draws, used = summary.moments.count, self.run.tally("uniforms", _Uniforms).used
        rows: list[Figure] = [("uniforms/draw", figure(share_of(used, draws)), "")]
        if exact < 1:
            rows.append(("accepted", percent(share_of(draws, summary.attempts)), percent(exact)))
        return rows + summary.fit_figures()
