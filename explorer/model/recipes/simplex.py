"""Multinomial counts and Dirichlet shares: parts of a whole."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.model.attempts import Note
from explorer.model.clock import Moment
from explorer.model.formatting import counted
from explorer.model.playback import BLOCK, Rows, Run
from explorer.model.recipes import RecipesSetup
from explorer.model.recipes.reasons import BY_MODE
from explorer.model.recipes.stages import SUBSCRIPTS, Stage, named_law
from explorer.model.recipes.vectors import VectorModel, latex_number, vector
from samplers import Dirichlet, Multinomial
from samplers.diagnostics import JointSummary, contours, lattice
from samplers.methods import DirichletTrace, VectorTrace, family_text
from samplers.numbers import Array
from samplers.teaching import joint_law

_MOST_ON_LATTICE = 30


def _latex_vector(values: Sequence[float]) -> str:
    return "(" + r", \; ".join(map(latex_number, values)) + ")"


class SimplexModel(VectorModel[Rows]):
    lattice: tuple[Array, Array] | None = None
    """Every way to share the trials in three, and its chance, if there are few enough."""
    contours: Array = np.empty((0, 4))

    def _results(self, lines: Sequence[int], column: int) -> list[Stage[Rows]]:
        """Up to three in a column, or else two columns."""
        stages = []
        for i, (line, law) in enumerate(zip(lines, self.exact.marginals, strict=True)):
            place = (i % 2, i // 2) if len(lines) > 3 else (column, i)
            pick = partial(self.coordinate, i)
            stages.append(Stage(f"x{SUBSCRIPTS[i]}", pick, law, line, place, is_result=True))
        return [stage.fitted(self.run) for stage in stages]


class MultinomialModel(SimplexModel[VectorTrace]):
    reason = BY_MODE["multinomial"]

    def __init__(self, setup: RecipesSetup) -> None:
        self._trials, self._p = trials, p = setup.trials, setup.parts()
        sampler = Multinomial(trials, p)
        self.run, self.exact = Run(sampler, setup.seed), joint_law(sampler)
        self.latex = (
            r"X_j \sim \text{Bin}(n - X_1 - \cdots - X_{j-1}, \;\; p_j / (p_j + \cdots + p_k))",
            rf"n = {trials}, \quad p = {_latex_vector(p)}",
        )
        self.lines = [
            "x₁ = Bin(n, p₁)",
            *(f"x{s} = Bin(trials left, p{s}/p left)" for s in SUBSCRIPTS[1 : len(p) - 1]),
            f"x{SUBSCRIPTS[len(p) - 1]} = the trials left",
        ]
        self.stages = self._results(range(len(p)), column=0)
        self.blank = JointSummary(self.result, self.exact.mean, self.exact.marginals[0])
        self.lattice = lattice(trials, np.array(p)) if trials <= _MOST_ON_LATTICE else None

    def notes(self, moment: Moment[VectorTrace]) -> list[Note]:
        counts, left, notes = moment.row.x[0], self._trials, []
        for i, count in enumerate(counts[:-1].tolist()):
            chance = counted(self._p[i] / (sum(self._p[i:]) or 1), 3)
            notes.append(Note(f"Bin({left:,}, {chance}) gave {count:,}"))
            left -= count
        return [*notes, Note(f"x = {vector(counts)}", "accepted")]


class DirichletModel(SimplexModel[DirichletTrace]):
    reason = BY_MODE["dirichlet"]
    lines = ("Draw each g from Gamma(α)", "Add them up", "Divide each by the sum")

    def __init__(self, setup: RecipesSetup) -> None:
        sampler = Dirichlet(alpha := setup.parts())
        self.run, self.exact = Run(sampler, setup.seed), joint_law(sampler)
        self.latex = (
            r"X_j = G_j / (G_1 + \cdots + G_k), \quad G_j \sim \text{Gamma}(\alpha_j)",
            rf"\alpha = {_latex_vector(alpha)}",
        )
        self.stages = shares = self._results([2] * len(alpha), column=1)
        rounded = math.fsum(alpha[1:]) < 0.2 or alpha[0] < 0.02  # shares pile up on 1 or on 0
        self.blank = JointSummary(self.result, self.exact.mean, None if rounded else shares[0].law)
        self.contours = contours(np.array(alpha), self.run.rows(0, BLOCK).x)
        if len(alpha) <= 3:
            gammas = [self._gamma(i, shape) for i, shape in enumerate(alpha)]
            self.stages = gammas + [
                replace(share, formula=f"{gamma.symbol}/sum", inputs=(gamma.symbol,))
                for gamma, share in zip(gammas, shares, strict=True)
            ]

    def _gamma(self, i: int, shape: float) -> Stage[DirichletTrace]:
        name, law = f"g{SUBSCRIPTS[i]}", named_law(family_text("gamma", shape, 1))
        stage: Stage[DirichletTrace] = Stage(name, lambda rows: rows.gammas[:, i], law, 0, (0, i))
        return stage.fitted(self.run)

    def notes(self, moment: Moment[DirichletTrace]) -> list[Note]:
        gammas, x = moment.row.gammas[0], Note(f"x = {vector(moment.row.x[0])}", "accepted")
        return [Note(f"g = {vector(gammas)}"), Note(f"sum = {counted(gammas.sum())}"), x]
