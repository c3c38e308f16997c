"""Sentences and steps that the exact working and the numerical one have in common."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from samplers.formula.headings import Gives
from samplers.numbers import Range
from samplers.working.notation import Math, decimal, hat, integral, letter, line, over
from samplers.working.page import Amount, Page
from samplers.working.records import Topic

RATIO_WORDS = "We need f ≤ c·g everywhere, so the smallest c is the largest value of the ratio."
GROWS = "No c works, because the ratio grows without limit as {x} → {place}."
_RELATIONS = {Gives.BELOW: "<", Gives.ABOVE: ">", Gives.AT_LEAST: "≥"}


def head_of(page: Page, name: str, gives: Gives) -> Math:
    """What a typed formula stands for: f(x), F(x) or P(X > x)."""
    if gives in _RELATIONS:
        return line(f"P(X {_RELATIONS[gives]} {{}})", page.x)
    return line(f"{name.upper() if gives.is_cumulative else name}({{}})", page.x)


def ratio_head(page: Page) -> Math:
    x = page.x
    return line("{}({}) = {}", page.r, x, over(line("f({})", x), line("g({})", x)))


def gap_step(page: Page, where: Math, span: Range) -> None:
    words = "No c works. Here f has mass and g has none, so these values would never be proposed."
    page.say(Topic.FAILURE, words, line("g({}) = 0 < f({}),  {}", page.x, page.x, where), span=span)


def touch_step(page: Page, words: str, head: Math, c: Amount, places: Iterable[float]) -> None:
    """Says so where c's decimal differs from the nearest, which other steps show."""
    shown = c.as_bound()
    words += " The decimal is rounded up, to be safe." * (shown != c.stated())
    page.say(Topic.TOUCH, words, line("{}{}", head, shown), places)


def test_step(
    page: Page,
    test: Math | None,
    where: Math | None = None,
    is_first: bool = True,
    span: Range | None = None,
    is_exact: bool = True,
) -> None:
    x, u = page.x, page.u
    shown = line("{} ≤ {}", u, over(line("f({})", x), Math(f"(c·g({x}))", rf"c\,g({x.latex})")))
    shown = line("{} = {}" if is_exact else "{} ≈ {}", shown, test) if test else shown
    words = (
        f"A proposed {x} is accepted if a uniform {u} passes this test."
        if is_first
        else "On the next piece:"
    )
    page.say(Topic.TEST, words, line("{},  {}", shown, where) if where else shown, span=span)


def total(page: Page, name: str, discrete: bool) -> Math:
    """Σ f(x), or ∫ f(x) dx."""
    term = line(f"{name}({{}})", page.x)
    return line("Σ {}", term) if discrete else line("∫ {}{}d{}", term, Math(" ", r"\,"), page.x)


def area_step(page: Page, area_f: Amount, area_g: Amount, discrete: bool) -> None:
    for name, symbol, area in (("f", "A", area_f), ("g", "B", area_g)):
        if not area.is_one:
            words = (
                f"As written, {name} does not have total 1, "
                f"and the acceptance rate must allow for that."
            )
            words += "" if area.exact else " This total is numerical."
            shown = line(f"{symbol} = {{}}{{}}", total(page, name, discrete), area.stated())
            page.say(Topic.AREA, words, shown)


def inversion_algorithm(page: Page, rule: Math, words: str = "") -> None:
    page.uniform(f"1. Draw {page.u} uniformly.")
    page.say(Topic.ALGORITHM, words or f"2. Return {page.x}, which then has the CDF F.", rule)


def table_algorithm(page: Page) -> None:
    x, u = page.x, page.u
    words = f"2. Go up the table until F({x}) ≥ {u}, and return that {x}."
    inversion_algorithm(page, line("{} = F⁻¹({})", x, u), words)


def numerical_cdf(page: Page, low: Math, is_normalised: bool) -> None:
    t = letter("s" if page.variable == "t" else "t")
    share = Math("", "") if is_normalised else Math("(1/A)", r"\frac{1}{A}")
    shown = line("F({}) = {}{}", page.x, share, integral(line("f({})", t), t, low, page.x))
    page.say(
        Topic.CDF, "No closed form was found for the CDF, so it is integrated numerically.", shown
    )


def numerical_inverse(page: Page, cdf: Math | None, median: float) -> None:
    x, u = page.x, page.u
    equation = line("{} = {}", cdf or line("F({})", x), u)
    words = (
        f"No closed form was found for {x} in terms of {u}, so this equation is solved numerically."
    )
    page.say(Topic.QUANTILE, words, equation)
    words = f"For example, {u} = 1/2 gives the median, as a numerical root."
    page.say(Topic.QUANTILE, words, line("F⁻¹(1/2) ≈ {}", decimal(median)), [median])
    inversion_algorithm(
        page, equation, f"2. Return the root {x}, found by Newton's method or bisection."
    )


def cumulative_table(
    page: Page, rows: Sequence[tuple[float, Math, Math, Math]], is_whole: bool
) -> None:
    """Each row has a value as a number and as shown, its probability, and the running total."""
    x, u, before = page.x, page.u, None
    for place, name, chance, running in rows:
        words = f"Add the probability of {name}."
        shown = (
            line("F({}) = {} + {}{}", name, before, chance, running)
            if before
            else line("F({}){}", name, running)
        )
        if before is None:
            words = f"The CDF is a running total of the probabilities, starting from {x} = {name}."
        page.say(
            Topic.CDF,
            words + " And so on." * (place == rows[-1][0] and not is_whole),
            shown,
            [place],
        )
        before = line("F({})", name)
    words = f"F rises in jumps, so its inverse is the first {x} at which it reaches {u}."
    page.say(Topic.QUANTILE, words, line("F⁻¹({}) = the least {} with F({}) ≥ {}", u, x, x, u))


def likelihood_test(page: Page, simplest: Math | None, is_exact: bool = True) -> None:
    x, u = page.x, page.u
    ratio = over(line("L({})", x), line("L({})", hat(x)))
    words = (
        f"The posterior over the prior is in proportion to L, "
        f"so a {x} from the prior is kept if a uniform {u} passes this test."
    )
    shown = line("{} ≤ {}", u, ratio)
    if simplest:
        shown = line("{} = {}" if is_exact else "{} ≈ {}", shown, simplest)
    page.say(Topic.TEST, words, shown)
