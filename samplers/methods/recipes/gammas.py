"""The gamma, and the families made from it: chi-square, t, F and beta."""

from __future__ import annotations

import math

import numpy as np

from samplers.methods.recipes import ingredients
from samplers.methods.recipes.chain import Chain, Method, family_text, terms
from samplers.methods.recipes.ingredients import Gamma
from samplers.methods.recipes.simple import normal_step
from samplers.numbers import Array


def gamma_step(c: Chain, equation: str, uniforms: str, shape: float) -> Gamma:
    """A whole run of Marsaglia and Tsang's method as one step."""
    draw = ingredients.gamma(c.uniforms(uniforms), shape)
    c.step(equation, draw.value(), uniforms, family_text("gamma", shape, 1))
    return draw


def _mean_square(c: Chain, equation: str, uniforms: str, df: float) -> Gamma:
    """A chi-square as one step. It returns that over its degrees of freedom."""
    half = ingredients.gamma(c.uniforms(uniforms), df / 2)
    c.step(equation, 2 * half.value(), uniforms, family_text("chi2", df))
    return Gamma(half.body / (df / 2), half.log_shrink)


def marsaglia_tsang(c: Chain, shape: float, rate: float) -> Array:
    small = shape < 1
    d = shape + small - 1 / 3
    offset, shrink = ("+ 2/3", r"\, U_4^{1/k}") if small else ("- 1/3", "")
    c.typeset(
        rf"d = k {offset}, \quad V = (1 + Z / \sqrt{{9d}})^3",
        rf"X = d V {shrink} / \lambda"
        r" \quad \text{if} \;\; \ln U_3 < Z^2/2 + d \, (1 - V + \ln V)",
    )
    z = normal_step(c)
    v = c.step("v = (1 + z/√(9d))³", ingredients.cube(d, z), "z")
    passed = np.log(c.uniform("u₃")) < ingredients.cube_log_chance(d, z)
    g = c.step("g = d·v", d * v, "v u₃", family_text("gamma", shape + small, 1))
    c.keep("u₃ is small enough", passed, ingredients.cube_acceptance(d))
    if small:
        x = g * np.exp(np.log(c.uniform("u₄")) / shape - math.log(rate))
        return c.step("x = g·u₄^(1/k)/λ", x, "g u₄")
    return c.step("x = g/λ", g / rate, "g")


def exponentials(c: Chain, shape: float, rate: float) -> Array:
    c.typeset(r"X = \frac{E_1 + \cdots + E_k}{\lambda}", r"E_i = -\ln U_i")
    count = terms(shape, "exponentials")
    u = c.uniforms("u", count)
    total = -sum(np.log(u()) for _ in range(count))
    c.step("e = −ln u, for each", -np.log(u.first), "u", "exponential(1)")
    g = c.step("g = e₁ + … + eₖ", np.asarray(total), "e", family_text("gamma", shape, 1))
    return c.step("x = g/λ", g / rate, "g")


def chi2_from_gamma(c: Chain, df: float) -> Array:
    c.typeset(r"X = 2G", r"G \sim \text{Gamma}(\nu / 2)")
    return c.step("x = 2g", 2 * gamma_step(c, "g = Gamma(ν/2)", "u", df / 2).value(), "g")


def squared_normals(c: Chain, df: float) -> Array:
    c.typeset(r"X = Z_1^2 + \cdots + Z_\nu^2", r"Z_i \sim N(0, 1)")
    count = terms(df, "normals")
    u = c.uniforms("u", count + count % 2)
    pairs = [ingredients.box_muller(u(), u()) for _ in range((count + 1) // 2)]
    z = np.array([each for pair in pairs for each in pair][:count])
    kept = c.step("z = Box–Muller pairs", z[: u.first.shape[1]].T, "u", "normal(0, 1)")
    c.step("s = z², for each", kept * kept, "z", "chi2(1)")
    return c.step("x = s₁ + s₂ + …", np.sum(z * z, axis=0), "s")


def student(c: Chain, df: float) -> Array:
    c.typeset(r"X = \frac{Z}{\sqrt{V / \nu}}", r"Z \sim N(0, 1), \quad V \sim \chi^2_\nu")
    z = c.step("z = Box–Muller", ingredients.normal(c.uniforms("u", 2)), "u", "normal(0, 1)")
    g = _mean_square(c, "v = χ²(ν)", "w", df)
    x = z / np.sqrt(g.body) * np.exp(-g.log_shrink / 2)
    return c.step("x = z/√(v/ν)", x, "z v")


def fisher(c: Chain, df1: float, df2: float) -> Array:
    c.typeset(r"X = \frac{V_1 / \nu_1}{V_2 / \nu_2}", r"V_i \sim \chi^2_{\nu_i}")
    top = _mean_square(c, "v₁ = χ²(ν₁)", "u", df1)
    bottom = _mean_square(c, "v₂ = χ²(ν₂)", "w", df2)
    return c.step("x = (v₁/ν₁)/(v₂/ν₂)", top.over(bottom), "v₁ v₂")


def two_gammas(c: Chain, a: float, b: float) -> Array:
    c.typeset(
        r"X = \frac{G_1}{G_1 + G_2}", r"G_1 \sim \text{Gamma}(a), \quad G_2 \sim \text{Gamma}(b)"
    )
    first = gamma_step(c, "g₁ = Gamma(a)", "u", a)
    second = gamma_step(c, "g₂ = Gamma(b)", "w", b)
    odds = first.over(second)
    x = np.where(odds < 1, odds / (1 + odds), 1 - 1 / (1 + odds))  # every digit, at both ends
    return c.step("x = g₁/(g₁ + g₂)", x, "g₁ g₂")


def order_statistic(c: Chain, a: float, b: float) -> Array:
    count, rank = terms(a + b - 1, "uniforms"), int(a)
    c.typeset(rf"X = U_{{(a)}} = U_{{({rank})}}", r"U_{(1)} < U_{(2)} < \cdots < U_{(a + b - 1)}")
    u = c.uniforms("u", count)
    ordered = np.sort(np.column_stack([u() for _ in range(count)]), axis=1)
    suffix = "th" if 10 < rank < 14 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    place = f"{rank}{suffix} smallest" if rank > 1 else "smallest"
    return c.step(f"x = the {place} of {count}", ordered[:, rank - 1].copy(), "u")


RECIPES = {
    "gamma": {
        "marsaglia-tsang": Method("Marsaglia–Tsang", marsaglia_tsang),
        "exponentials": Method("Sum of exponentials", exponentials, ("shape",)),
    },
    "chi2": {
        "gamma": Method("From a gamma", chi2_from_gamma),
        "normals": Method("Squared normals", squared_normals, ("df",)),
    },
    "t": {"ratio": Method("Normal over chi", student)},
    "f": {"ratio": Method("Ratio of chi-squares", fisher)},
    "beta": {
        "gammas": Method("Two gammas", two_gammas),
        "order-statistic": Method("Order statistic", order_statistic, ("a", "b")),
    },
}
