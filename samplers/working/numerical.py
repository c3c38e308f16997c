"""The working where there is no exact one: the equations to solve, and their roots as decimals."""

from __future__ import annotations

import math

import numpy as np

from samplers.distributions import labels_of
from samplers.distributions.base import Distribution
from samplers.envelopes import Status, verdict_of
from samplers.envelopes.envelope import Envelope
from samplers.numbers import Range, safe_exp
from samplers.working import conclusions
from samplers.working.notation import Math, decimal, derivative, letter, limit, line, over, word
from samplers.working.page import Amount, Page, stretch
from samplers.working.problems import Derivation
from samplers.working.records import Topic
from samplers.working.subject import MOST_ROWS, Subject, few_values, median_of
from samplers.working.typesetting import typeset

_LONGEST_FORMULA = 200


def derive(subject: Subject, best: float | None = None) -> Derivation:
    page = Page(subject.variable)
    state(page, Topic.TARGET, "The target is:", "f", subject.target)
    if subject.free:
        _letter(page, subject.free.name, best)
    if subject.envelope:
        state(page, Topic.PROPOSAL, "The proposal is:", "g", subject.envelope.proposal)
        _envelope(page, subject.envelope)
    elif not subject.free:
        _inversion(page, subject.target)
    return page.found


def state(page: Page, topic: Topic, words: str, name: str, density: Distribution) -> None:
    """A density's formula, if it has a short one, and its range."""
    written, shown = density._reading.written, range_of(page, density.support(), density.discrete)
    formula = written and typeset(written.formula(), page.variable)
    if written and formula and len(formula.text) < _LONGEST_FORMULA:
        head = conclusions.head_of(page, name, written.gives)
        page.say(topic, words, line("{} = {},  {}", head, formula, shown), span=density.support())


def range_of(page: Page, span: Range, discrete: bool) -> Math:
    low, high = (decimal(end, 7) if math.isfinite(end) else None for end in span)
    return stretch(page.x, low, high, "≤" if discrete else "<")


def _letter(page: Page, name: str, best: float | None) -> None:
    a, x = letter(name), page.x
    words = (
        f"For each {a}, the smallest c is the largest value of the ratio, "
        f"which is found numerically."
    )
    page.say(
        Topic.C_OF_LETTER,
        words,
        line("c({}) = max {}", a, over(line("f({})", x), line("g({})", x))),
    )
    if best is None:
        page.say(
            Topic.FAILURE,
            f"A numerical search found no {a} for which a c exists.",
            line("c({}) = ∞", a),
        )
        return
    words = (
        f"A numerical search finds the {a} that needs the fewest tries. "
        f"That one is used from here on."
    )
    page.say(Topic.BEST, words, line("{} ≈ {}", a, decimal(best)), [best])
    page.keep_decimal(name, best)


def _envelope(page: Page, envelope: Envelope) -> None:
    x, r, status, target = page.x, page.r, verdict_of(envelope).status, envelope.target
    if status is Status.UNCOVERED:
        gap = envelope._fit.gap
        assert gap is not None
        conclusions.gap_step(page, range_of(page, gap, target.discrete), gap)
        return
    page.say(Topic.RATIO, conclusions.RATIO_WORDS, conclusions.ratio_head(page))
    touch, log_c = envelope.touch, envelope.log_c_min
    page.keep_decimal("c", safe_exp(log_c), log_c)
    page.keep_decimal("touch", touch)
    if status is Status.UNBOUNDED:
        words = conclusions.GROWS.format(x=x, place=decimal(touch))
        page.say(
            Topic.FAILURE, words, line("{}{}({}) = ∞", limit(x, decimal(touch)), r, x), [touch]
        )
        return
    locate(page, r, envelope)
    how = (
        "is proved to be the largest value, to the digits shown"
        if status is Status.PROVED
        else "is the largest value that the search found"
    )
    conclusions.touch_step(page, f"The height there {how}.", line("c"), Amount(log_c), [touch])
    conclusions.test_step(page, None)
    areas = Amount(target.log_mass), Amount(envelope.proposal.log_mass)
    log_rate = areas[0].log - log_c - areas[1].log
    conclusions.area_step(page, *areas, target.discrete)
    page.acceptance(Amount(log_rate), Amount(-log_rate), *areas)
    page.algorithm(line("{}({})/c", r, x))
    for name, log in (("area", target.log_mass), ("acceptance", log_rate), ("tries", -log_rate)):
        page.keep_decimal(name, safe_exp(log), log)


def locate(page: Page, name: Math, envelope: Envelope) -> None:
    """The equation whose root is the peak, if the peak is smooth, and else just its place."""
    x, touch, ratio = page.x, envelope.touch, envelope._fit.ratio
    place = line("{} ≈ {}", x, decimal(touch))
    if not envelope.target.discrete and _is_stationary(envelope):
        words = (
            f"At its peak the derivative of ln {name} is zero. "
            f"The root of this equation is numerical."
        )
        page.say(
            Topic.DERIVATIVE,
            words,
            line("{}ln {}({}) = 0 at {}", derivative(x), name, x, place),
            [touch],
        )
        return
    where = "an end of the range" if touch in ratio.support else "this point"
    page.say(
        Topic.CANDIDATES,
        f"A numerical search finds that {name} is largest at {where}.",
        place,
        [touch],
    )


def _is_stationary(envelope: Envelope) -> bool:
    """Beside a smooth peak the fall goes as the square of the distance; at a kink it is linear."""
    ratio, touch = envelope._fit.ratio, envelope.touch
    step = 1e-3 * float(np.ptp(envelope.target.ppf([0.25, 0.75])))
    if not ratio.support[0] < touch - 2 * step < touch + 2 * step < ratio.support[1]:
        return False
    falls = envelope.log_c_min - ratio(touch + step * np.array([[-1.0, 1.0], [-2.0, 2.0]]))
    return bool(np.all((falls[1] > 3 * falls[0]) & (falls[0] > 0)))


def _inversion(page: Page, target: Distribution) -> None:
    area, low = Amount(target.log_mass), target.support()[0]
    page.keep_decimal("area", safe_exp(area.log), area.log)
    if not area.is_one:
        shown = line("A = {}{}", conclusions.total(page, "f", target.discrete), area.stated())
        page.say(
            Topic.AREA, "First find the total of f numerically, by which it must be divided.", shown
        )
    if not target.discrete:
        conclusions.numerical_cdf(page, decimal(low, 7), area.is_one)
        conclusions.numerical_inverse(page, None, median_of(target))
        return
    values, labels = few_values(target), labels_of(target)
    rows = [
        (
            k,
            decimal(k, 15) if labels is None else word(str(labels[int(k)])),
            decimal(target.pdf(k)),
            line(" ≈ {}", decimal(target.cdf(k))),
        )
        for k in values or _first_values(target)
    ]
    conclusions.cumulative_table(page, rows, bool(values))
    conclusions.table_algorithm(page)


def _first_values(target: Distribution) -> list[float]:
    """From where the running total first counts for something."""
    values = [float(target.ppf(1e-3))]
    while len(values) < MOST_ROWS // 2 and (below := float(target.cdf(values[-1]))) < 1 - 1e-9:
        values.append(float(target.ppf(below * (1 + 1e-12))))
    return values
