"""Draws that are vectors: their figures, and how they are written."""

from __future__ import annotations

import numpy as np

from explorer.model.formatting import counted, fit_in_brief, located
from explorer.model.playback import Rows, snapshot
from explorer.model.recipes.stages import SUBSCRIPTS, RecipeModel
from explorer.model.tallies import Figure, acceptance_figures
from samplers.diagnostics import JointSummary, correlation
from samplers.numbers import Array, quiet
from samplers.teaching import JointLaw


def vector(values: Array) -> str:
    return f"({', '.join(counted(float(v), 3 if len(values) < 4 else 2) for v in values)})"


def latex_number(value: float) -> str:
    mantissa, _, exponent = f"{value + 0.0:.3g}".partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


class VectorModel(RecipeModel[Rows]):
    letter = "x"
    log_acceptance = 0.0
    exact: JointLaw
    blank: JointSummary[Rows]

    def result(self, rows: Rows) -> Array:
        return rows.x

    def coordinate(self, index: int, rows: Rows) -> Array:
        return self.result(rows)[:, index]

    @quiet
    def figures(self) -> list[Figure]:
        drawn, exact = self.run.tally("summary", snapshot, self.blank), self.exact
        sds = np.sqrt(np.abs([np.diag(drawn.cov), np.diag(exact.cov)])).T
        rows = acceptance_figures(drawn.count, drawn.attempts, self.log_acceptance)
        rows = rows[: self.log_acceptance < 0]
        for i, name in enumerate(self.letter + s for s in SUBSCRIPTS[:2]):
            means = (located(each.mean[i], 10 * sds[i, 1]) for each in (drawn, exact))
            rows += [(f"mean {name}", *means), (f"sd {name}", *map(counted, sds[i]))]
        correlations = (counted(round(correlation(each.cov), 4)) for each in (drawn, exact))
        rows.append(("correlation", *correlations))
        if drawn.fit:
            rows.append((f"χ² fit of {self.letter}₁", fit_in_brief(drawn.fit.p_value())))
        return rows
