"""Numbers as the app prints them."""

from __future__ import annotations

import math

from samplers.numbers import show, show_at_least, show_log

NOTHING = "–"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def figure(value: float, digits: int = 4) -> str:
    return NOTHING if math.isnan(value) else show(value, digits).replace("-", "−")


def figure_of_log(log_value: float, digits: int = 4) -> str:
    """exp(`log_value`), even where float64 cannot hold it."""
    return show_log(log_value, digits).replace("-", "−")


def counted(value: float, digits: int = 4) -> str:
    """A whole number in full, and anything else to some digits."""
    if abs(value) < 2**53 and value == round(value):
        return f"{round(value):,}".replace("-", "−")
    return figure(value, digits)


def located(value: float, spread: float) -> str:
    """With enough digits to show a thousandth of `spread`, however far from zero it is."""
    if not (math.isfinite(value) and value and 0 < spread < math.inf):
        return figure(value)
    if abs(value) < spread * 5e-5:
        return "0"
    return figure(value, min(max(math.floor(math.log10(abs(value) / spread)) + 5, 1), 15))


def c_in_words(log_c: float, log_least: float | None = None, digits: int = 5) -> str:
    """Typed back, it gets the same verdict: a c of at least `log_least` is never rounded below."""
    log_least = log_c if log_least is None else log_least
    if log_c < log_least - 1e-9:
        enough = 2 - math.floor(math.log10(min(log_least - log_c, 1)))
        return show_log(log_c, max(digits, enough))
    is_near = log_c < log_least + 10.0 ** (1 - digits)
    return show_at_least(log_c, digits) if is_near else show_log(log_c, digits)


def percent(share: float) -> str:
    if math.isnan(share):
        return NOTHING
    if 0.999 < share < 1 - 1e-7:  # nearer still is 1, for c is kept a hair above its least
        return f"{100 * share:.{min(2 - math.ceil(math.log10(100 * (1 - share))), 4)}f}%"
    return f"{100 * share:.1f}%" if share >= 0.01 or share == 0 else f"{figure(100 * share, 2)}%"


def chance(log_share: float) -> str:
    """As a percentage while that is readable."""
    readable = log_share > math.log(1e-4) or log_share == -math.inf
    return percent(math.exp(log_share)) if readable else figure_of_log(log_share, 2)


def share_of(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


def power_of_ten(exponent: float) -> str:
    if abs(exponent) <= 3:
        return show(10.0**exponent, 4 if exponent == 3 else 3)
    return f"10{str(round(exponent)).translate(_RAISED)}"


def fit_in_brief(p: float) -> str:
    if math.isnan(p):
        return "too few draws"
    return "p < 0.001, fails" if p < 1e-3 else f"p = {p:.3f}" if p < 0.01 else f"p = {p:.2f}"


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return NOTHING
    units = (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3))
    name, unit = next((u for u in units if seconds < 999 * u[1]), ("s", 1.0))
    return f"{seconds / unit:.{int(seconds < 9.95 * unit)}f} {name}"


def rounded(value: float, width: float, digits: int = 2) -> float:
    """What a hand meant by dragging to `value`, in a range this wide."""
    return round(float(value), digits - math.floor(math.log10(max(width, 1e-300)))) + 0.0


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
