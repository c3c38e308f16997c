"""Numbers as the panels print them."""

from __future__ import annotations

import math

from samplers.numbers import show

NOTHING = "–"


def figure(value: float, digits: int = 4) -> str:
    return NOTHING if math.isnan(value) else show(value, digits).replace("-", "−")


def located(value: float, spread: float) -> str:
    """With enough digits to show a thousandth of `spread`, however far from zero it is."""
    if not (math.isfinite(value) and value and 0 < spread < math.inf):
        return figure(value)
    if abs(value) < spread * 5e-5:
        return "0"
    return figure(value, min(max(math.floor(math.log10(abs(value) / spread)) + 5, 1), 15))


def percent(share: float) -> str:
    if math.isnan(share):
        return NOTHING
    if 0.999 < share < 1:
        return f"{100 * share:.{min(2 - math.ceil(math.log10(100 * (1 - share))), 4)}f}%"
    return f"{100 * share:.1f}%" if share >= 0.01 or share == 0 else f"{figure(100 * share, 2)}%"


def share_of(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


def fit_in_brief(p: float) -> str:
    if math.isnan(p):
        return "too few draws"
    return "p < 0.001, fails" if p < 1e-3 else f"p = {p:.3f}" if p < 0.01 else f"p = {p:.2f}"


def drawing(sampler: str, seed: int) -> str:
    """Python that builds a sampler and draws from it."""
    return f"sampler = {sampler}\nx = sampler.sample(10_000, rng={seed})\n"


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return NOTHING
    units = (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3))
    name, unit = next((u for u in units if seconds < 999 * u[1]), ("s", 1.0))
    return f"{seconds / unit:.{int(seconds < 9.95 * unit)}f} {name}"
