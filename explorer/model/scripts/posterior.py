"""A posterior that stands alone: the data, the likelihood, and rejection from the prior."""

from __future__ import annotations

from explorer.model.posterior import PosteriorSetup, prepare
from explorer.model.scripts.writer import Script
from samplers import InputError
from samplers.formula import number
from samplers.teaching import LikelihoodCode, likelihood_code

_MOST_ROWS, _MOST_WORK = 2000, 3e4
"""Different observations; and evaluations of their density for each draw by rejection."""
_SUM = (
    """def log_l(theta):
    rows = zip(counts, {columns})
    return sum((count * log_density(theta, *row) for count, *row in rows), 0 * theta)""",
    """log_l <- function(theta) {{
  total <- 0 * theta
  for (i in seq_along(counts)) total <- total + counts[i] * log_density(theta, {columns})
  total
}}""",
)
_ATTEMPTS = (
    """x = draw_from_prior(n).astype(float)
u = rng.random(n)
accepted = np.log(u) <= log_l(x) - log_max_l  # u <= L / max L, in logs""",
    """x <- draw_from_prior(n)
u <- runif(n)
accepted <- log(u) <= log_l(x) - log_max_l  # u <= L / max L, in logs""",
)


def posterior_script(script: Script, setup: PosteriorSetup) -> list[str]:
    """Where rejection is impossible or too slow, the posterior's CDF is inverted instead."""
    belief = prepare(setup, thorough=True).belief
    code, envelope = likelihood_code(belief.update, script.r), belief.envelope
    if len(code.counts) > _MOST_ROWS:
        raise InputError(
            f"A short script cannot list over {_MOST_ROWS:,} different values. "
            "Copy the samplers call."
        )
    _define_log_l(script, code)
    notes = [f"prior: {setup.prior}", f"likelihood: {setup.likelihood}"]
    notes += [f"z{k} is the column {name}" for k, name in enumerate(code.headings, 1)]
    if belief.verdict.holds and envelope.acceptance > max(1e-3, len(code.counts) / _MOST_WORK):
        script.draw_from("prior", belief.prior)
        peak = script.assign("log_max_l", number(code.log_unit + envelope.log_c, script.r))
        script.parts.append(f"{peak}  # for these data, at theta = {envelope.touch:.7g}")
        script.until_enough(10_000, _ATTEMPTS)
        return ["The posterior, by rejection from the prior", *notes]
    script.log_density("log_prior", belief.prior)
    script.parts.append(script.function("log_posterior", "x", "log_prior(x) + log_l(x)"))
    inverse = script.tabled(belief.update.target, "log_posterior")
    script.parts.append(script.function("inverse_cdf", "u", inverse))
    script.draw_by_inversion()
    return ["The posterior, by inversion, as rejection from the prior would not finish", *notes]


def _define_log_l(script: Script, code: LikelihoodCode) -> None:
    names = ["values", *(f"z{k}" for k in range(1, len(code.columns)))]
    data = zip([*names, "counts"], [*code.columns, code.counts], strict=True)
    lines = [script.assign(name, script.vector(column)) for name, column in data]
    script.parts.append("\n".join(["# The data: each value, and how often it came.", *lines]))
    arguments = ", ".join(["theta", "x_i", *(f"{name}_i" for name in names[1:])])
    body = (*(script.assign(*pair) for pair in code.assignments), code.value)
    script.parts.append(script.function("log_density", arguments, *body))
    # R's ifelse is only as long as its condition.
    columns = [f"rep({name}[i], length(theta))" for name in names] if script.r else names
    script.parts.append(_SUM[script.r].format(columns=", ".join(columns)))
