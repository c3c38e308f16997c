"""A ziggurat that stands alone: its table of layers, its tails, and the loop that uses them."""

from __future__ import annotations

import re

from explorer.model.scripts.writer import Script
from explorer.model.ziggurat import ZigguratSetup, layers_of
from samplers.formula import number
from samplers.teaching import TailPart, tail_parts

_ATTEMPTS = (
    """i = rng.choice(len(width), n, p=area / area.sum())  # a layer
d = rng.random(n) * width[i]  # a distance from the mode
y = bottom[i] + rng.random(n) * (top[i] - bottom[i])
s = {signs}
x = mode + s * d
accepted = (d < core[i]) | (np.log(y) + log_unit < log_f(x))  # f matters only in a wedge""",
    """i <- sample(length(width), n, replace = TRUE, prob = area)  # a layer
d <- runif(n) * width[i]  # a distance from the mode
y <- bottom[i] + runif(n) * (top[i] - bottom[i])
s <- {signs}
x <- mode + s * d
accepted <- d < core[i] | log(y) + log_unit < log_f(x)  # f matters only in a wedge""",
)
_EITHER_SIGN = "rng.choice([-1, 1], n)", "sample(c(-1, 1), n, replace = TRUE)"
_IN_THE_TAIL = (
    """
far = (bottom[i] == 0) & (d >= core[i]){side}  # beyond r in the base
x[far] = mode + s[far] * {name}(far.sum())
accepted[far] = True""",
    """
far <- bottom[i] == 0 & d >= core[i]{side}  # beyond r in the base
x[far] <- mode + s[far] * {name}(sum(far))
accepted[far] <- TRUE""",
)
_MARSAGLIA = (
    """def {name}(n, r={r}, sd={sd}):  # Marsaglia's method
    found = np.empty(0)
    while len(found) < n:
        a, b = rng.exponential(sd / r, n), rng.exponential(1, n)
        found = np.append(found, a[2 * b > a * a])
    return r + sd * found[:n]""",
    """{name} <- function(n, r = {r}, sd = {sd}) {{  # Marsaglia's method
  found <- numeric(0)
  while (length(found) < n) {{
    a <- rexp(n, r / sd)
    found <- c(found, a[2 * rexp(n) > a * a])
  }}
  r + sd * found[seq_len(n)]
}}""",
)


def ziggurat_script(script: Script, setup: ZigguratSetup) -> list[str]:
    layers, r = layers_of(setup), script.r
    script.log_density("log_f", layers.sampler.target)
    columns = {"width": layers.outer, "core": layers.inner, "bottom": layers.bottom}
    columns |= {"top": layers.top} | ({} if layers.is_symmetric else {"side": layers.side})
    table = [
        "# The layers, from the base up. Heights are in units of exp(log_unit).",
        script.assign("mode", number(layers.mode, r)),
        script.assign("log_unit", number(layers.log_unit, r)),
        *(script.assign(name, script.vector(column)) for name, column in columns.items()),
        script.assign("area", "width * (top - bottom)"),
    ]
    script.parts.append("\n".join(table))
    attempts = _ATTEMPTS[r].format(signs=_EITHER_SIGN[r] if layers.is_symmetric else "side[i]")
    for tail in tail_parts(layers):
        name = "tail" if layers.is_symmetric else "right_tail" if tail.side > 0 else "left_tail"
        side = "" if layers.is_symmetric else f" & (s == {tail.side})"
        _define(script, f"draw_{name}", tail)
        attempts += _IN_THE_TAIL[r].format(name=f"draw_{name}", side=side)
    script.until_enough(10_000, (attempts, attempts))
    return [f"A ziggurat of {setup.layers} layers", f"f: {setup.target}"]


def _define(script: Script, name: str, tail: TailPart) -> None:
    """A function that gives `n` distances from the mode, all beyond r."""
    r = number(tail.r, script.r)
    if tail.sd:
        sd = number(tail.sd, script.r)
        script.parts.append(_MARSAGLIA[script.r].format(name=name, r=r, sd=sd))
    elif tail.rate:
        wait = ("rng.exponential(1, n)", "rexp(n)")[script.r]
        script.parts.append(
            script.function(name, "n", f"{r} + {wait} / {number(tail.rate, script.r)}")
        )
    else:
        x = script.tabled(tail.target, "log_f")
        draw = script.function(name, "n", script.assign("u", script.uniforms), f"abs({x} - mode)")
        own = name.removeprefix("draw_") + r"_\g<0>"  # each tail keeps a table of its own
        script.parts[-1:] = [re.sub(r"\b(cdf|edges)\b", own, p) for p in (script.parts[-1], draw)]
