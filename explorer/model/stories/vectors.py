"""Draws that are vectors: their figures, and counts and shares on their triangle."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from explorer.model import formatting
from explorer.model.playback import Run
from explorer.model.stories.base import (
    SUBSCRIPTS,
    Remark,
    Spans,
    Stage,
    Story,
    latex_number,
    named_law,
    number,
)
from samplers import Dirichlet, Distribution, Multinomial
from samplers.diagnostics import vectors
from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.methods import family_text
from samplers.numbers import Array, quiet

MOST_ON_LATTICE = 30


class JointSummary:
    """The moments of the accepted vectors, and the fit of their first coordinate."""

    def __init__(self, story: VectorStory, first: Distribution | None) -> None:
        self.result, self.attempts = story.result, 0
        self.moments = vectors.JointMoments(story.exact[0])
        self.fit = GoodnessOfFit(first) if first else None
        if self.fit:
            self.fit.p_value()  # loads SciPy now, off the GUI thread

    def add(self, rows: Any) -> None:
        x = self.result(rows).compress(rows.accepted, axis=0)
        self.attempts += len(rows)
        self.moments.add(x)
        if self.fit:
            self.fit.add(x[:, 0])


class VectorStory(Story):
    letter = "x"
    exact: tuple[Array, Array]
    """The mean and the covariance."""

    def result(self, rows: Any) -> Array:
        return rows.x

    def coordinate(self, index: int, rows: Any) -> Array:
        return self.result(rows)[:, index]

    @quiet
    def figures(self, tally: JointSummary) -> list[tuple[str, ...]]:
        (mean, cov), drawn = self.exact, tally.moments
        sd, drawn_sd = np.sqrt(np.diag(cov)), np.sqrt(np.abs(np.diag(drawn.cov)))
        names = [self.letter + SUBSCRIPTS[i] for i in range(2)]
        rows: list[tuple[str, ...]] = []
        for i, name in enumerate(names):
            means = (formatting.located(value[i], 10 * sd[i]) for value in (drawn.mean, mean))
            rows += [(f"mean {name}", *means), (f"sd {name}", *map(number, (drawn_sd[i], sd[i])))]
        correlations = (number(round(vectors.correlation(c), 4)) for c in (drawn.cov, cov))
        rows.append(("correlation", *correlations))
        if tally.fit:
            rows.append((f"χ² fit of {names[0]}", formatting.fit_in_brief(tally.fit.p_value())))
        return rows


def vector(values: Array) -> str:
    return f"({', '.join(number(float(v), 3 if len(values) < 4 else 2) for v in values)})"


def _latex_vector(values: Array) -> str:
    return "(" + r", \; ".join(map(latex_number, values)) + ")"


class SimplexStory(VectorStory):
    """Three shares are a point in a triangle. With more, the third corner holds all the rest."""

    lattice: tuple[Array, Array] | None = None
    contours: Array = np.empty((0, 4))

    def __init__(self, sampler: Multinomial | Dirichlet, seed: int) -> None:
        self.run, self.exact, size = Run(sampler, seed), sampler._moments(), sampler._dimension
        self.names = [f"x{SUBSCRIPTS[i]}" for i in range(size)]
        self.corners = [*self.names[:2], "" if size < 3 else "x₃" if size == 3 else "the rest"]
        self.marginals = [sampler._marginal(i) for i in range(size)]

    def _results(self, lines: Sequence[int], column: int = 0) -> list[Stage]:
        """Up to three in a column, or else two columns."""
        wide = len(self.names) > 3
        return [
            Stage(
                name,
                name,
                partial(self.coordinate, i),
                self.marginals[i],
                lines[i],
                (i % 2, i // 2) if wide else (column, i),
                is_result=True,
            )
            for i, name in enumerate(self.names)
        ]


class MultinomialStory(SimplexStory):
    mode = "multinomial"

    def __init__(self, sampler: Multinomial, seed: int, held: Spans) -> None:
        super().__init__(sampler, seed)
        self.trials, size = sampler._n, sampler._dimension
        self.latex = (
            r"X_j \sim \text{Bin}(n - X_1 - \cdots - X_{j-1}, \;\; p_j / (p_j + \cdots + p_k))",
            rf"n = {self.trials}, \quad p = {_latex_vector(sampler._p)}",
        )
        self.lines = [
            "x₁ = Bin(n, p₁)",
            *(f"x{s} = Bin(trials left, p{s}/p left)" for s in SUBSCRIPTS[1 : size - 1]),
            f"{self.names[-1]} = the trials left",
        ]
        self._onward = sampler._p[::-1].cumsum()[::-1]
        self._p = sampler._p
        self.stages = self._results(range(size))
        self._fit(held)
        self.tally = JointSummary(self, self.marginals[0])
        if self.trials <= MOST_ON_LATTICE:
            self.lattice = vectors.lattice(self.trials, sampler._p)

    def remarks(self, row: Any) -> list[Remark]:
        counts, left, remarks = row.x[0].tolist(), self.trials, []
        for count, p, onward in zip(counts[:-1], self._p, self._onward, strict=False):
            chance = number(p / onward if onward else 0, 3)
            remarks.append((f"Bin({left:,}, {chance}) gave {count:,}", "ink"))
            left -= count
        return [*remarks, (f"x = {vector(row.x[0])}", "accepted")]


class LatticeCounts:
    """How often each pair of first two counts has come up."""

    def __init__(self, trials: int) -> None:
        self.counts = np.zeros((trials + 1, trials + 1), dtype=np.int64)

    def add(self, rows: Any) -> None:
        cells = rows.x[:, 0] * len(self.counts) + rows.x[:, 1]
        self.counts += np.bincount(cells, minlength=self.counts.size).reshape(self.counts.shape)


class DirichletStory(SimplexStory):
    mode = "dirichlet"
    lines = ("Draw each g from Gamma(α)", "Add them up", "Divide each by the sum")

    def __init__(self, sampler: Dirichlet, seed: int, held: Spans) -> None:
        super().__init__(sampler, seed)
        alpha = sampler._alpha
        self.latex = (
            r"X_j = G_j / (G_1 + \cdots + G_k), \quad G_j \sim \text{Gamma}(\alpha_j)",
            rf"\alpha = {_latex_vector(alpha)}",
        )
        results = self._results([2] * len(alpha), column=1)
        gammas = [self._gamma(i, shape) for i, shape in enumerate(alpha)] if len(alpha) < 4 else []
        for gamma, result in zip(gammas, results, strict=False):
            result.inputs, result.title = (gamma.symbol,), f"{result.symbol} = {gamma.symbol}/sum"
        self.stages = [*gammas, *results]
        self._fit(held)
        rounded = math.fsum(alpha[1:]) < 0.2 or alpha[0] < 0.02  # shares pile up on 1 or on 0
        self.tally = JointSummary(self, None if rounded else results[0].law)
        self.contours = vectors.contours(alpha, self.run.block(0).x)

    @staticmethod
    def _gamma(index: int, shape: float) -> Stage:
        name, exact = f"g{SUBSCRIPTS[index]}", named_law(family_text("gamma", shape, 1))
        return Stage(name, name, lambda rows: rows.gammas[:, index], exact, 0, (0, index))

    def remarks(self, row: Any) -> list[Remark]:
        return [
            (f"g = {vector(row.gammas[0])}", "ink"),
            (f"sum = {number(row.gammas[0].sum())}", "ink"),
            (f"x = {vector(row.x[0])}", "accepted"),
        ]
