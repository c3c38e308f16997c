"""The places where a text that could be read might have meant something else."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from samplers.distributions import regions
from samplers.distributions.base import Distribution
from samplers.distributions.reading.ranges import EVERYWHERE
from samplers.distributions.reading.typed import TypedText
from samplers.formula import algebra as al
from samplers.formula.mixtures import factors, terms
from samplers.formula.tree import Node, names_in, number, rewrite, walk

COUNTING_LETTERS = ("k", "n", "i", "j")
_MOST_CASES = 20


def doubts_of(typed: TypedText) -> tuple[str, ...]:
    found = [*typed.statement.doubts, *(d for call in typed.calls.values() for d in call.doubts)]
    for check in _unused_values, _change_of_variable, _letter_e, _arithmetic, _unreached_cases:
        found += check(typed)
    for node, call in typed.calls.items():
        if call.family.turn and typed.one_turn and node != typed.body and not call.is_tail:
            found.append(f"'{typed.source(node)}' repeats, so one turn about its mean was taken.")
    return tuple(dict.fromkeys(found))


def has_mass_one(log_mass: float) -> bool:
    return abs(log_mass) < 1e-6


def about_whole_numbers(typed: TypedText, result: Distribution) -> Iterator[str]:
    name = typed.variable
    if result.discrete and len({call.family.discrete for call in typed.calls.values()}) == 2:
        yield f"{name} was read as a whole number, because a discrete family takes it."
    counts = (n for n in walk(typed.body) if n.op == "call" and n.value in ("factorial", "choose"))
    if not result.discrete and (name in names_in(*counts) or _looks_like_masses(typed, result)):
        yield f"{name} was read as continuous. For whole numbers, add ', integer'."


def _looks_like_masses(typed: TypedText, result: Distribution) -> bool:
    """As '1/6, 1 <= k <= 6' does, whose values add up to 1 while its area does not."""
    low, high = result.support()
    is_closed = any(node.op in ("<=", ">=") for node in walk(*typed.statement.conditions))
    if typed.calls or not is_closed or low % 1 or high - low < 2 or has_mass_one(result.log_mass):
        return False
    if typed.variable in COUNTING_LETTERS and typed.statement.heading.name in ("p", "P"):
        return True
    with np.errstate(all="ignore"):
        logs = result._curve(np.arange(low, min(high, low + 500) + 1))
        return bool(np.isfinite(logs).sum() > 2) and has_mass_one(np.logaddexp.reduce(logs))


def _unused_values(typed: TypedText) -> Iterator[str]:
    statement = typed.statement
    ranges = [c for c in statement.conditions if typed.holds_variable(c) or typed.other]
    used = names_in(*statement.with_values(typed.body, *ranges))
    for unused in (name for name in statement.values if name not in used):
        yield f"{unused} is not used in the formula, so its value changes nothing."
    for condition in statement.conditions:
        if not names_in(condition):
            yield f"'{typed.source(condition)}' does not hold {typed.variable}, so it is no range."


def _change_of_variable(typed: TypedText) -> Iterator[str]:
    heading, name = typed.statement.heading, typed.variable
    is_variable = heading.is_equation and heading.name in ("x", "X", "Y", "Z")
    if is_variable and typed.holds_variable(typed.body):
        yield (
            f"The formula was read as the density of {name}, not as a way to make "
            f"{heading.name} from {name}."
        )


def _letter_e(typed: TypedText) -> Iterator[str]:
    """Among other named quantities, e may be a charge or an eccentricity, and E an energy."""
    letters = {"e", "E"} - {typed.variable, *typed.statement.values}
    nodes = list(walk(*typed.statement.with_values(typed.body)))
    for node in nodes:
        operands = node.args[1:] if node.op == "^" else node.args
        for letter in letters & {arg.value for arg in operands if arg.op == "name"}:
            others = [arg for arg in node.args if arg.value != letter]
            is_with_quantity = node.op in ("*", "/") and any(
                (f.op == "name" and f.value in typed.statement.values) or f.value in ("cos", "sin")
                for other in others
                for f in factors(other)
            )
            lost_power = node.op == "-" and f"{letter}-{typed.variable}" in typed.text
            if is_with_quantity or lost_power or (letter == "E" and "[" not in typed.text):
                yield (
                    f"{letter} was read as the number 2.718…. If it is another quantity, give it "
                    f"a value; for a power, write {letter}^(…)."
                )


def _arithmetic(typed: TypedText) -> Iterator[str]:
    """U(0, 1) + U(0, 1) adds two densities, but is as likely to mean the sum of two draws."""
    used = walk(*typed.statement.with_values(typed.body))
    bare = [node for node in used if node in typed.calls and typed.calls[node].has_no_point]
    if not bare or typed.body in bare or typed.holds_variable(typed.body):
        return
    ones = rewrite(typed.body, lambda node: number(1) if node in bare else node)
    if len(bare) > 1 and _is_weighted_sum(typed.body, bare):
        total = typed.lower(ones).value
        if total.op == "num" and abs(total.value - 1) < 0.011:
            return
    yield (
        f"'{typed.source(bare[0])}' was read as a density, not as a random variable: "
        f"'{typed.source(typed.body) or typed.text}' is arithmetic on the heights of densities. "
        "For a mixture, give weights that add up to 1."
    )


def _is_weighted_sum(node: Node, families: list[Node]) -> bool:
    for term in terms(node):
        holders = [f for f in factors(term) if any(n in families for n in walk(f))]
        if len(holders) != 1:
            return False
        is_sum = holders[0].op == "+" and _is_weighted_sum(holders[0], families)
        if not (is_sum or holders[0] in families):
            return False
    return True


def _unreached_cases(typed: TypedText) -> Iterator[str]:
    node, taken = typed.body, al.ZERO
    for _ in range(0 if typed.other else _MOST_CASES):
        if node.op != "where":
            return
        condition, value, node = node.args
        holds = typed.lower(condition).value
        is_point = not typed.discrete and any(n.op in ("==", "among") for n in walk(condition))
        is_first_and_last = taken == al.ZERO and node.op != "where" and holds != al.ZERO
        if not (is_point or is_first_and_last or value == number(0) or holds == al.ONE):
            own = al.both(holds, al.negate(taken))
            if regions.decide(own, EVERYWHERE, typed.discrete).hull() is None:
                yield (
                    f"The case '{typed.source(value)}' is never used: its range is empty, or an "
                    "earlier case covers it."
                )
        taken = al.either(holds, taken)
