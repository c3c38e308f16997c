"""Writing a script that stands alone, in NumPy or R.

It holds typed text only in comments, on one line and cleaned.
"""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterable

from explorer.model.exercises import worked
from samplers import Distribution
from samplers.distributions import Table, log_height
from samplers.formula import HELPERS, number
from samplers.methods import closed_form
from samplers.numbers import Array
from samplers.teaching import CELLS, atoms_in, draw_code, log_density_code, tabulate
from samplers.working import Result

_WIDEST = 600
"""The log of a number near the end of float64's range."""
THINNEST = -9
"""The log of the least share of F that u can be squeezed into and keep its digits."""
_LOOP = (
    """n = {n}
draws = np.empty(0)
while len(draws) < n:
    {body}
    draws = np.append(draws, x[accepted])
x = draws[:n]""",
    """n <- {n}
draws <- numeric(0)
while (length(draws) < n) {{
  {body}
  draws <- c(draws, x[which(accepted)])
}}
x <- draws[1:n]""",
)
_TABLE = (
    """knots = [{knots}]
edges = np.interp(np.arange({cells} * (len(knots) - 1) + 1) / {cells}, range(len(knots)), knots)
logs = {log}((edges[1:] + edges[:-1]) / 2) + np.log(np.diff(edges))
cdf = np.append(0, np.cumsum(np.exp(logs - logs.max())))
cdf /= cdf[-1]""",
    """knots <- c({knots})
edges <- approx(knots, n = {cells} * (length(knots) - 1) + 1)$y
logs <- {log}((edges[-1] + edges[-length(edges)]) / 2) + log(diff(edges))
cdf <- c(0, cumsum(exp(logs - max(logs))))
cdf <- cdf / max(cdf)""",
)
_STAIRS = (
    """values = {values}
logs = {logs}
cdf = np.cumsum(np.exp(logs - logs.max()))
cdf /= cdf[-1]""",
    """values <- {values}
logs <- {logs}
cdf <- cumsum(exp(logs - max(logs)))
cdf <- cdf / max(cdf)""",
)


class Script:
    """Paragraphs of code. Wherever there is a pair, Python's comes first and R's second."""

    def __init__(self, r: bool) -> None:
        self.r = r
        self.parts: list[str] = []

    def assign(self, name: str, value: str) -> str:
        return f"{name} {'<-' if self.r else '='} {value}"

    def function(self, name: str, arguments: str, *lines: str) -> str:
        if self.r:
            body = "".join(f"  {line}\n" for line in lines)
            return f"{name} <- function({arguments}) {{\n{body}}}"
        return "\n    ".join([f"def {name}({arguments}):", *lines[:-1], f"return {lines[-1]}"])

    def code(self, result: Result) -> str:
        return result.r if self.r else result.numpy

    def until_enough(self, n: int, bodies: tuple[str, str]) -> None:
        """Each round makes `n` attempts `x`, and says which are `accepted`."""
        body = bodies[self.r].replace("\n", "\n  " if self.r else "\n    ")
        self.parts.append(_LOOP[self.r].format(n=n, body=body))

    def draw_from(self, name: str, density: Distribution) -> None:
        """Define `draw_from_NAME`."""
        if not (draw := draw_code(density, self.r)):
            self.inverse(density, f"log_{name}")
            draw = f"inverse_cdf({self.uniforms})"
        self.parts.append(self.function(f"draw_from_{name}", "n", draw))

    def listed(self, values: Iterable[float]) -> str:
        text = ", ".join(number(value, self.r) for value in values)
        return textwrap.fill(text, 88, subsequent_indent="    ", break_on_hyphens=False)

    def vector(self, values: Iterable[float]) -> str:
        return ("np.array([{}])", "c({})")[self.r].format(self.listed(values))

    def log_density(self, name: str, density: Distribution) -> None:
        assignments, value = log_density_code(density, self.r)
        low, high = density.support()
        tests = [
            f"(x {sign} {number(end, self.r)})"
            for sign, end in ((">=", low), ("<=", high))
            if math.isfinite(end)
        ]
        if tests:
            choose, nothing = ("np.where", "ifelse")[self.r], number(-math.inf, self.r)
            value = f"{choose}({' & '.join(tests)}, {value}, {nothing})"
        self.parts.append(self.function(name, "x", *(self.assign(*a) for a in assignments), value))

    def inverse(self, density: Distribution, log_name: str) -> None:
        """Define `inverse_cdf`, and `log_name` too if it is needed and not yet there."""
        if form := closed_form(density):
            body = form.code(self.r)
        elif isinstance(density, Table):
            values = atoms_in(density, (-math.inf, math.inf))
            body = self._stairs(self.vector(values), self.vector(log_height(density, values)))
        elif exact := _exact_inverse(density):
            body = self.code(exact)
        else:
            if not any(part.startswith((f"def {log_name}", log_name)) for part in self.parts):
                self.log_density(log_name, density)
            body = self.tabled(density, log_name)
        self.parts.append(self.function("inverse_cdf", "u", body))

    def _stairs(self, values: str, logs: str, note: str = "") -> str:
        self.parts.append(note + _STAIRS[self.r].format(values=values, logs=logs))
        return ("values[np.searchsorted(cdf, u)]", "values[findInterval(u, cdf) + 1]")[self.r]

    def grid(self, density: Distribution, points: Array) -> None:
        self.log_density("log_f", density)
        body = self._stairs(self.vector(points), "log_f(values) + 0 * values")
        self.parts.append(self.function("inverse_cdf", "u", body))

    def tabled(self, density: Distribution, log_name: str) -> str:
        """Write its CDF as a table, and return the expression in `u` that inverts that."""
        table = tabulate(density)
        note = (
            f"# The CDF as a table, which is approximate: it is out by about {table.error:.0e}.\n"
        )
        if density.discrete:
            ends = (number(end, self.r) for end in table.knots)
            values = ("np.arange({}, {} + 1.0)", "seq({}, {})")[self.r].format(*ends)
            return self._stairs(values, f"{log_name}(values) + 0 * values", note)
        knots = self.listed(table.knots)
        self.parts.append(note + _TABLE[self.r].format(knots=knots, cells=CELLS, log=log_name))
        return ("np.interp(u, cdf, edges)", 'approx(cdf, edges, u, ties = "ordered")$y')[self.r]

    @property
    def uniforms(self) -> str:
        return ("rng.random(n)", "runif(n)")[self.r]

    def draw_by_inversion(self, u: str = "") -> None:
        draws = self.assign("x", f"inverse_cdf({u or self.uniforms})")
        self.parts.append(f"{self.assign('n', '10000')}\n{draws}")

    def finished(self, notes: list[str], seed: int) -> str:
        body = "\n\n".join(self.parts)
        helpers = [
            self.function(name, "a, b", code[self.r])
            for name, code in HELPERS.items()
            if f"{name}(" in body
        ]
        if self.r:
            start, end = f"set.seed({seed % 2**31})", 'cat("mean", mean(x), "sd", sd(x), "\\n")'
        else:
            start = "import numpy as np\n" + "from scipy import special\n" * ("special." in body)
            start += f'\nrng = np.random.default_rng({seed})\nnp.seterr(all="ignore")'
            end = 'print("mean", x.mean(), "sd", x.std(ddof=1))'
        return "\n\n".join(["\n".join(map(_comment, notes)), start, *helpers, body, end]) + "\n"


def _exact_inverse(density: Distribution) -> Result | None:
    """Not if float64 would lose u: in Φ⁻¹ far out in a tail, or beside a vast power of e."""
    found = worked(density).results.get("quantile")
    if not (found and found.is_exact and found.numpy and found.r):
        return None
    is_thin = "qnorm" in found.r and density.log_mass < THINNEST
    is_out_of_range = "exp(" in found.r and abs(density.log_mass) > _WIDEST
    return None if is_thin or is_out_of_range else found


def _comment(text: str) -> str:
    """Python would take "coding:" near the top of a file for the name of its encoding."""
    line = "".join(c if c.isprintable() else " " for c in text)
    return f"# {re.sub('(?<=coding)[:=]', ' ', line)[:200]}"
