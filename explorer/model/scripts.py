"""The current set-up as a program: one that stands alone, in NumPy or R, or the `samplers` call.

A standalone script holds typed text only in comments, on one line and cleaned.
"""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterable

from explorer.model import catalogue, inversion, rejection
from explorer.model.setups import Setup
from samplers import Distribution, InputError
from samplers.distributions import Table, labels_of, log_height
from samplers.envelopes import verdict_of
from samplers.formula import HELPERS, number
from samplers.methods import closed_form
from samplers.numbers import Array
from samplers.teaching import CELLS, atoms_in, caveat_of, draw_code, log_density_code, tabulate

_THINNEST = -9
"""The log of the least share of F that u can be squeezed into and keep its digits."""
_REJECTION = (
    """n = {n}
draws = np.empty(0)
while len(draws) < n:
    x = draw_from_g(n).astype(float)
    u = rng.random(n)
    accepted = np.log(u) <= log_f(x) - log_c - log_g(x)  # u <= f / (c g), in logs
    draws = np.append(draws, x[accepted])
x = draws[:n]""",
    """n <- {n}
draws <- numeric(0)
while (length(draws) < n) {{
  x <- draw_from_g(n)
  u <- runif(n)
  accepted <- log(u) <= log_f(x) - log_c - log_g(x)  # u <= f / (c g), in logs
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


class _Script:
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
        else:
            if not any(part.startswith((f"def {log_name}", log_name)) for part in self.parts):
                self.log_density(log_name, density)
            body = self._tabled(density, log_name)
        self.parts.append(self.function("inverse_cdf", "u", body))

    def _stairs(self, values: str, logs: str, note: str = "") -> str:
        self.parts.append(note + _STAIRS[self.r].format(values=values, logs=logs))
        return ("values[np.searchsorted(cdf, u)]", "values[findInterval(u, cdf) + 1]")[self.r]

    def grid(self, density: Distribution, points: Array) -> None:
        self.log_density("log_f", density)
        body = self._stairs(self.vector(points), "log_f(values) + 0 * values")
        self.parts.append(self.function("inverse_cdf", "u", body))

    def _tabled(self, density: Distribution, log_name: str) -> str:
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


def _comment(text: str) -> str:
    """Python would take "coding:" near the top of a file for the name of its encoding."""
    line = "".join(c if c.isprintable() else " " for c in text)
    return f"# {re.sub('(?<=coding)[:=]', ' ', line)[:200]}"


def _rejection(script: _Script, setup: rejection.RejectionSetup) -> list[str]:
    envelope = rejection.sampler_of(setup).envelope
    proposal = envelope.proposal
    if envelope.acceptance < 1e-6:
        raise InputError("This envelope accepts under one attempt in a million. Tighten it first.")
    script.log_density("log_f", envelope.target)
    script.log_density("log_g", proposal)
    if not (draw := draw_code(proposal, script.r)):
        script.inverse(proposal, "log_g")
        draw = f"inverse_cdf({script.uniforms})"
    script.parts.append(script.function("draw_from_g", "n", draw))
    loop = _REJECTION[script.r].format(n=10_000 if envelope.acceptance > 1e-3 else 100)
    script.parts.append(f"{script.assign('log_c', number(envelope.log_c, script.r))}\n{loop}")
    warning = (
        [] if verdict_of(envelope).holds else ["This envelope fails, so the draws do NOT follow f."]
    )
    verdict = f"The envelope c g is {envelope.verdict}, and accepts {envelope.acceptance:.3g}."
    return ["Rejection sampling", f"f: {setup.target}", f"g: {setup.proposal}", verdict, *warning]


def _inversion(script: _Script, setup: inversion.InversionSetup) -> list[str]:
    model, u = inversion.prepare(setup), script.uniforms
    notes, cut = ["Sampling by inversion", f"f: {setup.target}"], model.ends is not None
    if cut:
        notes.append("Truncated to [{:g}, {:g}]".format(*model.target.support()))
    if model.grid:
        script.grid(model.target, model.grid.points)
        notes.append(caveat_of(model.sampler))
    elif cut and model.closed and model.target.log_mass > _THINNEST:
        script.inverse(model.whole, "log_f")
        share, top = math.exp(model.target.log_mass), model.whole.cdf(model.target.support()[1])
        u = f"{number(max(top - share, 0), script.r)} + {number(share, script.r)} * {u}"
    else:
        script.inverse(model.target, "log_f")
    if (labels := labels_of(model.target)) is not None:
        notes.append(f"The draws count from 0 in this list: {', '.join(labels)}")
    script.parts.append(f"{script.assign('n', '10000')}\n{script.assign('x', f'inverse_cdf({u})')}")
    return notes


def script_for(scene: str, setup: Setup, language: str) -> str:
    """`language` is "samplers", "NumPy" or "R". The draws are left in `x`."""
    if language == "samplers":
        return f"import samplers\n\n{catalogue.as_code(scene, setup)}"
    script = _Script(r=language == "R")
    if isinstance(setup, rejection.RejectionSetup):
        notes = _rejection(script, setup)
    elif isinstance(setup, inversion.InversionSetup):
        notes = _inversion(script, setup)
    else:
        raise InputError(
            "Standalone scripts come from the rejection and inversion scenes. "
            "Here, copy the samplers call."
        )
    return script.finished(notes, setup.seed)
