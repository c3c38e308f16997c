"""Recipes that bend one uniform, and those that start from Box and Muller's normal."""

from __future__ import annotations

import math

import numpy as np

from samplers.errors import InputError
from samplers.methods.recipes import ingredients
from samplers.methods.recipes.chain import Chain, Method, family_text
from samplers.numbers import Array

_NORMAL = r"Z = \sqrt{-2 \ln U_1} \, \cos(2 \pi U_2)"


def exponential_step(c: Chain) -> Array:
    return c.step("e = −ln u", -np.log(c.uniform()), "u", "exponential(1)")


def normal_step(c: Chain) -> Array:
    u1, u2 = c.uniform("u₁"), c.uniform("u₂")
    z = ingredients.radius(u1) * np.cos(math.tau * u2)
    return c.step("z = √(−2 ln u₁)·cos 2πu₂", z, "u₁ u₂", "normal(0, 1)")


def uniform(c: Chain, low: float, high: float) -> Array:
    c.typeset(r"X = a + (b - a) \, U")
    if math.isinf(high - low):
        raise InputError("needs the width b − a, which float64 cannot hold")
    return c.step("x = a + (b − a)·u", low + (high - low) * c.uniform(), "u")


def exponential(c: Chain, rate: float) -> Array:
    c.typeset(r"X = -\frac{\ln U}{\lambda}")
    return c.step("x = e/λ", exponential_step(c) / rate, "e")


def weibull(c: Chain, shape: float, scale: float) -> Array:
    c.typeset(r"X = s \, (-\ln U)^{1/k}")
    return c.step("x = s·e^(1/k)", scale * exponential_step(c) ** (1 / shape), "e")


def pareto(c: Chain, shape: float, scale: float) -> Array:
    c.typeset(r"X = s \, U^{-1/k}")
    return c.step("x = s·exp(e/k)", np.exp(math.log(scale) + exponential_step(c) / shape), "e")


def rayleigh(c: Chain, scale: float) -> Array:
    c.typeset(r"X = \sigma \sqrt{-2 \ln U}")
    return c.step("x = σ·√(2e)", scale * np.sqrt(2 * exponential_step(c)), "e")


def laplace(c: Chain, location: float, scale: float) -> Array:
    c.typeset(r"X = m + s \, (\ln U_2 - \ln U_1)")
    u1, u2 = c.uniform("u₁"), c.uniform("u₂")
    e1 = c.step("e₁ = −ln u₁", -np.log(u1), "u₁", "exponential(1)")
    e2 = c.step("e₂ = −ln u₂", -np.log(u2), "u₂", "exponential(1)")
    return c.step("x = m + s·(e₁ − e₂)", location + scale * (e1 - e2), "e₁ e₂")


def logistic(c: Chain, location: float, scale: float) -> Array:
    c.typeset(r"X = m + s \, \ln \frac{U}{1 - U}")
    u = c.uniform()
    y = c.step("y = ln(u/(1 − u))", np.log(u / (1 - u)), "u", "logistic(0, 1)")
    return c.step("x = m + s·y", location + scale * y, "y")


def triangular(c: Chain, low: float, high: float, mode: float) -> Array:
    c.typeset(r"X = a + (c - a) \max(U_1, U_2) + (b - c) \min(U_1, U_2)")
    u1, u2 = c.uniform("u₁"), c.uniform("u₂")
    most = c.step("v = max(u₁, u₂)", np.maximum(u1, u2), "u₁ u₂", "beta(2, 1)")
    least = c.step("w = min(u₁, u₂)", np.minimum(u1, u2), "u₁ u₂", "beta(1, 2)")
    x = low + (mode - low) * most + (high - mode) * least
    return c.step("x = a + (c − a)v + (b − c)w", x, "v w")


def cauchy(c: Chain, location: float, scale: float) -> Array:
    c.typeset(r"X = m + s \, \tan(\pi (U - 1/2))")
    spread = family_text("uniform", -math.pi / 2, math.pi / 2)
    angle = c.step("θ = π(u − ½)", math.pi * (c.uniform() - 0.5), "u", spread)
    return c.step("x = m + s·tan θ", location + scale * np.tan(angle), "θ")


def box_muller(c: Chain, mean: float, sd: float) -> Array:
    c.typeset(r"X = \mu + \sigma \sqrt{-2 \ln U_1} \, \cos(2 \pi U_2)")
    u1, u2 = c.uniform("u₁"), c.uniform("u₂")
    r = c.step("r = √(−2 ln u₁)", ingredients.radius(u1), "u₁", "rayleigh(1)")
    angle = c.step("θ = 2πu₂", math.tau * u2, "u₂", family_text("uniform", 0, math.tau))
    z = c.step("z = r·cos θ", r * np.cos(angle), "r θ", "normal(0, 1)")
    return c.step("x = μ + σz", mean + sd * z, "z")


def polar(c: Chain, mean: float, sd: float) -> Array:
    c.typeset(
        r"S = V_1^2 + V_2^2 < 1, \quad V_i = 2 U_i - 1",
        r"X = \mu + \sigma V_1 \sqrt{-2 \ln S \, / \, S}",
    )
    u1, u2 = c.uniform("u₁"), c.uniform("u₂")
    v1 = c.step("v₁ = 2u₁ − 1", 2 * u1 - 1, "u₁", "uniform(-1, 1)")
    v2 = c.step("v₂ = 2u₂ − 1", 2 * u2 - 1, "u₂", "uniform(-1, 1)")
    s = c.step("s = v₁² + v₂²", v1 * v1 + v2 * v2, "v₁ v₂")
    c.keep("s < 1", (s > 0) & (s < 1), math.pi / 4)
    z = c.step("z = v₁·√(−2 ln s / s)", ingredients.polar(v1, v2)[0], "s", "normal(0, 1)")
    return c.step("x = μ + σz", mean + sd * z, "z")


def halfnormal(c: Chain, scale: float) -> Array:
    c.typeset(_NORMAL, r"X = \sigma \, |Z|")
    return c.step("x = σ·|z|", scale * np.abs(normal_step(c)), "z")


def lognormal(c: Chain, meanlog: float, sdlog: float) -> Array:
    c.typeset(_NORMAL, r"X = e^{\mu + \sigma Z}")
    y = c.step(
        "y = μ + σz", meanlog + sdlog * normal_step(c), "z", family_text("normal", meanlog, sdlog)
    )
    return c.step("x = exp y", np.exp(y), "y")


RECIPES = {
    "uniform": {"stretch": Method("Stretch", uniform)},
    "exponential": {"logarithm": Method("Logarithm", exponential)},
    "weibull": {"exponential": Method("From an exponential", weibull)},
    "pareto": {"exponential": Method("From an exponential", pareto)},
    "rayleigh": {"exponential": Method("From an exponential", rayleigh)},
    "laplace": {"difference": Method("Difference of exponentials", laplace)},
    "logistic": {"log-odds": Method("Log odds", logistic)},
    "triangular": {"min-max": Method("Smaller and larger", triangular)},
    "cauchy": {"tangent": Method("Tangent", cauchy)},
    "normal": {"box-muller": Method("Box–Muller", box_muller), "polar": Method("Polar", polar)},
    "halfnormal": {"fold": Method("Fold a normal", halfnormal)},
    "lognormal": {"exponentiate": Method("Exponentiate a normal", lognormal)},
}
