"""Recipes for the families of whole numbers."""

from __future__ import annotations

import numpy as np

from samplers.errors import InputError
from samplers.methods.recipes import ingredients
from samplers.methods.recipes.chain import Chain, Method, family_text, terms
from samplers.methods.recipes.gammas import gamma_step
from samplers.methods.recipes.simple import exponential_step
from samplers.numbers import Array

_MOST_FACES = 2**32
"""A uniform takes 2⁵³ values, so up to here the faces' chances differ by under 1e-6 of each."""


def bernoulli(c: Chain, p: float) -> Array:
    c.typeset(r"X = 1 \;\; \text{if} \;\; U < p, \quad \text{else} \;\; 0")
    return c.step("x = 1 if u < p, else 0", 1.0 * (c.uniform() < p), "u")


def die(c: Chain, low: float, high: float) -> Array:
    c.typeset(r"X = a + \lfloor (b - a + 1) \, U \rfloor")
    if high - low >= _MOST_FACES:
        raise InputError("cannot share one uniform evenly among more than 2³² values")
    return c.step("x = a + ⌊(b − a + 1)·u⌋", low + np.floor((high - low + 1) * c.uniform()), "u")


def trials(c: Chain, n: float, p: float) -> Array:
    c.typeset(r"X = B_1 + \cdots + B_n", r"B_i = 1 \;\; \text{if} \;\; U_i < p")
    count = terms(n, "trials")
    u = c.uniforms("u", count)
    total = sum((u() < p for _ in range(count)), np.zeros(len(u)))
    outcomes = np.where(np.isnan(u.first), np.nan, u.first < p)
    c.step("b = 1 if u < p, for each", outcomes, "u", family_text("bernoulli", p))
    return c.step("x = b₁ + … + bₙ", total, "b")


def splitting(c: Chain, n: float, p: float) -> Array:
    c.typeset(
        r"B = U_{(i)} \sim \text{Beta}(i, n + 1 - i), \quad i = \lceil n p \rceil",
        r"X = i + \text{Bin}(n - i, \frac{p - B}{1 - B}) \;\; \text{if} \;\; B < p,"
        r" \;\; \text{else} \;\; \text{Bin}(i - 1, \frac{p}{B})",
    )
    rank = min(max(np.ceil(n * p), 1), max(n, 1))
    above = max(n + 1 - rank, 1)
    u = c.uniforms("u")
    low, high = ingredients.large_gamma(u, rank), ingredients.large_gamma(u, above)
    b = c.step(
        "b = the ⌈np⌉-th of n uniforms", low / (low + high), "u", family_text("beta", rank, above)
    )
    rest = high / (low + high)
    gap = p - b if p < 0.5 else rest - (1 - p)  # from whichever end has the more digits
    below = (gap > 0) & (n > 0)
    chance, other = np.where(below, [gap / rest, (1 - p) / rest], [p / b, -gap / b])
    more = ingredients.binomial(c.uniforms("w"), np.where(below, n - rank, rank - 1), chance, other)
    return c.step("x = split again, on p's side", rank * below + more, "b w")


def product(c: Chain, mean: float) -> Array:
    if mean > ingredients.LONGEST_PRODUCT:
        return _leap_then_product(c, mean)
    c.typeset(r"X = \max \{ k : U_1 U_2 \cdots U_k > e^{-\lambda} \}")
    u = c.uniforms("u")
    count = ingredients.product_count(u, mean)
    c.step("p = u₁, u₁u₂, u₁u₂u₃, …", np.cumprod(u.first, axis=1), "u")
    return c.step("x = how many p > exp(−λ)", count, "p")


def _leap_then_product(c: Chain, mean: float) -> Array:
    """exp(−λ) underflows beyond 745, and the product takes λ uniforms, so leap most of the way."""
    c.typeset(
        r"K \;\; \text{events take a gamma time} \;\; \lambda - R",
        r"X = K + \max \{ j : W_1 \cdots W_j > e^{-R} \}",
    )
    leapt, left = ingredients.leap(c.uniforms("u"), mean)
    c.step("k = events leapt by gammas", leapt, "u")
    more = ingredients.product_count(c.uniforms("w"), left)
    c.step("j = the rest, by a product", more, "w")
    return c.step("x = k + j", leapt + more, "k j")


def geometric(c: Chain, p: float) -> Array:
    c.typeset(r"X = \left\lfloor \frac{\ln U}{\ln(1 - p)} \right\rfloor")
    return c.step("x = ⌊e/−ln(1 − p)⌋", np.floor(exponential_step(c) / -np.log1p(-p)), "e")


def geometrics(c: Chain, size: float, p: float) -> Array:
    c.typeset(
        r"X = G_1 + \cdots + G_r", r"G_i = \left\lfloor \frac{\ln U_i}{\ln(1 - p)} \right\rfloor"
    )
    count, log_failure = terms(size, "geometrics"), np.log1p(-p)
    u = c.uniforms("u", count)
    total = sum((np.floor(np.log(u()) / log_failure) for _ in range(count)), np.zeros(len(u)))
    each = np.floor(np.log(u.first) / log_failure)
    c.step("g = ⌊ln u/ln(1 − p)⌋, for each", each, "u", family_text("geometric", p))
    return c.step("x = g₁ + g₂ + …", total, "g")


def gamma_poisson(c: Chain, size: float, p: float) -> Array:
    c.typeset(r"X \sim \text{Poisson}(G \, \frac{1 - p}{p})", r"G \sim \text{Gamma}(r)")
    g = gamma_step(c, "g = Gamma(r)", "u", size).value()
    known = family_text("gamma", size, p / (1 - p)) if p < 1 else ""
    mean = c.step("m = g·(1 − p)/p", np.minimum(g * (1 - p) / p, 2.0**62), "g", known)
    return c.step("x = Poisson(m)", ingredients.poisson(c.uniforms("w"), mean), "m w")


RECIPES = {
    "bernoulli": {"threshold": Method("Threshold", bernoulli)},
    "discrete_uniform": {"floor": Method("Round down", die)},
    "binomial": {
        "trials": Method("Count the trials", trials),
        "splitting": Method("Split by betas", splitting),
    },
    "poisson": {"product": Method("Product of uniforms", product)},
    "geometric": {"floor": Method("Round down", geometric)},
    "negative_binomial": {
        "gamma-poisson": Method("Gamma, then Poisson", gamma_poisson),
        "geometrics": Method("Sum of geometrics", geometrics, ("size",)),
    },
}
