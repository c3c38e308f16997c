"""The set-up as a program: one that stands alone, in NumPy or R, or the `samplers` call."""

from __future__ import annotations

import math

from explorer.model import catalogue, inversion, rejection
from explorer.model.exercises import worked
from explorer.model.posterior import PosteriorSetup
from explorer.model.scripts.posterior import posterior_script
from explorer.model.scripts.writer import THINNEST, Script
from explorer.model.scripts.ziggurat import ziggurat_script
from explorer.model.setups import Setup
from explorer.model.ziggurat import ZigguratSetup
from samplers import InputError
from samplers.distributions import labels_of, reading_of
from samplers.envelopes import verdict_of
from samplers.formula import number
from samplers.teaching import caveat_of

_ATTEMPTS = (
    """x = draw_from_g(n).astype(float)
u = rng.random(n)
accepted = np.log(u) <= log_f(x) - log_c - log_g(x)  # u <= f / (c g), in logs""",
    """x <- draw_from_g(n)
u <- runif(n)
accepted <- log(u) <= log_f(x) - log_c - log_g(x)  # u <= f / (c g), in logs""",
)


def _rejection(script: Script, setup: rejection.RejectionSetup) -> list[str]:
    sampler = rejection.sampler_of(setup)
    envelope, proposal = sampler.envelope, sampler.envelope.proposal
    if envelope.acceptance < 1e-6:
        raise InputError("This envelope accepts under one attempt in a million. Tighten it first.")
    script.log_density("log_f", envelope.target)
    script.log_density("log_g", proposal)
    script.draw_from("g", proposal)
    c = worked(sampler).results.get("c") if setup.log_c is None else None
    log_c = number(envelope.log_c, script.r)
    if c and c.is_exact and 1e-300 < c.value < 1e300:
        log_c = f"{('np.log', 'log')[script.r]}({script.code(c)})  # the smallest c, exactly"
    script.parts.append(script.assign("log_c", log_c))
    script.until_enough(10_000 if envelope.acceptance > 1e-3 else 100, _ATTEMPTS)
    warning = (
        [] if verdict_of(envelope).holds else ["This envelope fails, so the draws do NOT follow f."]
    )
    verdict = f"The envelope c g is {envelope.verdict}, and accepts {envelope.acceptance:.3g}."
    return [
        "Rejection sampling",
        f"f: {setup.target}",
        f"g: {reading_of(proposal).text}",
        verdict,
        *warning,
    ]


def _inversion(script: Script, setup: inversion.InversionSetup) -> list[str]:
    model, u = inversion.prepare(setup), script.uniforms
    notes, cut = ["Sampling by inversion", f"f: {setup.target}"], model.ends is not None
    if cut:
        notes.append("Truncated to [{:g}, {:g}]".format(*model.target.support()))
    if model.grid:
        script.grid(model.target, model.grid.points)
        notes.append(caveat_of(model.sampler))
    elif cut and model.closed and model.target.log_mass > THINNEST:
        script.inverse(model.whole, "log_f")
        share, top = math.exp(model.target.log_mass), model.whole.cdf(model.target.support()[1])
        u = f"{number(max(top - share, 0), script.r)} + {number(share, script.r)} * {u}"
    else:
        script.inverse(model.target, "log_f")
    if (labels := labels_of(model.target)) is not None:
        notes.append(f"The draws count from 0 in this list: {', '.join(labels)}")
    script.draw_by_inversion(u)
    return notes


def script_for(scene: str, setup: Setup, language: str) -> str:
    """`language` is "samplers", "NumPy" or "R". The draws are left in `x`."""
    if language == "samplers":
        return f"import samplers\n\n{catalogue.as_code(scene, setup)}"
    script = Script(r=language == "R")
    if isinstance(setup, rejection.RejectionSetup):
        notes = _rejection(script, setup)
    elif isinstance(setup, inversion.InversionSetup):
        notes = _inversion(script, setup)
    elif isinstance(setup, ZigguratSetup):
        notes = ziggurat_script(script, setup)
    elif isinstance(setup, PosteriorSetup):
        notes = posterior_script(script, setup)
    else:
        raise InputError(
            "Standalone scripts come from rejection, inversion, the ziggurat and the posterior. "
            "Here, copy the samplers call."
        )
    return script.finished(notes, setup.seed)
