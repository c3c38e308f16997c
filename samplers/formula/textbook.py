"""Parsed trees arranged as a textbook prints them: 20x(1 − x)³, √(2e/π), e^(−x²/8)/(2√(2π))."""

from __future__ import annotations

import math
import operator
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, reduce

from samplers.formula.tree import Node, names_in, rewrite, walk

E, PI = Node("name", value="e"), Node("name", value="pi")
HALF = Fraction(1, 2)
_LARGEST_FACTORIAL = 20
_MOST_BITS = 64
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TESTS |= {"==": operator.eq, "!=": operator.ne}


def call(name: str, *args: Node) -> Node:
    return Node("call", args, name)


def literal(value: Fraction | int, decimals: bool = False) -> Node:
    """3/4, or 0.75 for someone who typed `decimals`."""
    value = Fraction(value)
    if value < 0:
        return negated(literal(-value, decimals))
    if value.denominator == 1 or (decimals and _is_decimal(value)):
        return Node("num", value=value)
    return Node("/", (literal(value.numerator), literal(value.denominator)))


def negated(node: Node) -> Node:
    return node.args[0] if node.op == "neg" else Node("neg", (node,))


def _is_decimal(value: Fraction) -> bool:
    return 10**20 % value.denominator == 0


def has_decimals(*trees: Node) -> bool:
    return any(node.op == "num" and node.value.denominator != 1 for node in walk(*trees))


def rational(node: Node) -> Fraction | None:
    """The value of a `literal`."""
    if node.op == "num":
        return Fraction(node.value)
    if node.op not in ("neg", "/"):
        return None
    first, last = rational(node.args[0]), rational(node.args[-1])
    if first is None or last is None:
        return None
    return -first if node.op == "neg" else first / last if last else None


def is_constant(node: Node) -> bool:
    return names_in(node).keys() <= {"e", "pi"}


def added(terms: list[Node]) -> Node:
    total = terms[0]
    for term in terms[1:]:
        total = Node("-", (total, term.args[0])) if term.op == "neg" else Node("+", (total, term))
    return total


def terms_of(node: Node) -> list[Node]:
    """The inverse of `added`."""
    if node.op == "neg":
        return [negated(term) for term in terms_of(node.args[0])]
    if node.op not in ("+", "-"):
        return [node]
    rest = terms_of(node.args[1] if node.op == "+" else negated(node.args[1]))
    return terms_of(node.args[0]) + rest


def multiplied(factors: list[Node]) -> Node:
    return reduce(lambda a, b: Node("*", (a, b)), factors) if factors else literal(1)


@dataclass
class Product:
    """A rational number times powers, which knows what goes over the line and under the root."""

    coefficient: Fraction = Fraction(1)
    powers: list[tuple[Node, Node]] = field(default_factory=list)
    decimals: bool = False

    def node(self) -> Node:
        if not (self.coefficient and self.powers):
            return literal(self.coefficient, self.decimals)
        size, over, under = self._with_one_root()
        varying = [factor for factor in over if not is_constant(factor)]
        stands_apart = len(varying) > 1 or any(f.op == "^" and f.args[0] == E for f in varying)
        if self.decimals and _is_decimal(size) and size.numerator != 1:
            over.insert(0, literal(size, True))
        elif self.decimals and size.denominator > 99 and _is_decimal(1 / size):
            under.insert(0, literal(1 / size, True))
        elif stands_apart and not under and size.denominator != 1:
            over.insert(0, literal(size, self.decimals))
        else:
            over[:0] = [literal(size.numerator)] * (size.numerator != 1)
            under[:0] = [literal(size.denominator)] * (size.denominator != 1)
        result = Node("/", (multiplied(over), multiplied(under))) if under else multiplied(over)
        return negated(result) if self.coefficient < 0 else result

    def _with_one_root(self) -> tuple[Fraction, list[Node], list[Node]]:
        """The coefficient's size, and the factors over and under the line."""
        size, radicand = abs(self.coefficient), Product()
        sides: tuple[list[Node], list[Node]] = [], []
        is_number = all(is_constant(part) for power in self.powers for part in power)
        e_stays_up = not is_number or (len(self.powers) == 1 and size.numerator == 1)
        for base, exponent in sorted(self.powers, key=_place):
            power = rational(exponent)
            if power is None or (base == E and e_stays_up and power < 0):
                sides[0].append(Node("^", (base, exponent)))
            elif abs(power) == HALF and len(self.powers) > 1:
                radicand._include(base, int(2 * power))
            else:
                sides[power < 0].append(self._raised(base, abs(power), has_decimals(exponent)))
        if radicand.powers or not is_number:
            moved = self._moved_inside(size, radicand.coefficient, is_alone=sides == ([], []))
            size, radicand.coefficient = size / moved, radicand.coefficient * moved**2
        if (inside := radicand.node()) != literal(1):
            is_under = inside.op == "/" and inside.args[0] == literal(1)
            side = sides[is_under]
            place = side.count(PI) if is_constant(inside) else sum(map(is_constant, side))
            side.insert(place, call("sqrt", inside.args[1] if is_under else inside))
        return size, *sides

    def _include(self, base: Node, power: int) -> None:
        if base.op == "neg":
            self.coefficient, base = -self.coefficient, base.args[0]
        if (value := rational(base)) is not None:
            self.coefficient *= value**power
        elif base.op in ("*", "/"):
            self._include(base.args[0], power)
            self._include(base.args[1], power if base.op == "*" else -power)
        else:
            self.powers.append((base, literal(power)))

    def _moved_inside(self, size: Fraction, radicand: Fraction, is_alone: bool) -> Fraction:
        """The factor to take under the root: √2/(2√π) is 1/√(2π), and 2√(−2 ln u) is √(−8 ln u)."""
        if is_alone and radicand < -1 and size.denominator == 1:
            return size
        return Fraction(1, math.gcd(radicand.numerator, 0 if self.decimals else size.denominator))

    def _raised(self, base: Node, power: Fraction, is_decimal: bool) -> Node:
        if power in (1, HALF):
            return base if power == 1 else call("sqrt", base)
        return Node("^", (base, literal(power, is_decimal and power.denominator > 4)))


def _place(power: tuple[Node, Node]) -> tuple[bool, bool, bool, bool]:
    """Constants, then letters, brackets and functions, and the exponential last."""
    base, exponent = power
    varies = not (is_constant(base) and is_constant(exponent))
    is_binomial = (base.op, base.value) == ("call", "choose")
    is_simple = base.op == "name" or is_binomial or rational(base) is not None
    return varies, base == E, not is_simple, base.op == "call" and not is_binomial


@lru_cache(maxsize=256)
def worked_out(tree: Node, decimals: bool) -> Node:
    """A family's formula with its arithmetic done, now that its parameters are numbers."""
    return rewrite(tree, _Arithmetic(decimals).fold)


class _Arithmetic:
    def __init__(self, decimals: bool) -> None:
        self.decimals = decimals

    def fold(self, node: Node) -> Node:
        op, values = node.op, [rational(arg) for arg in node.args]
        if op in ("+", "-"):
            return self._sum(terms_of(node))
        if op in _TESTS and None not in values:
            return literal(_TESTS[op](*values))  # type: ignore[arg-type]
        if op in ("and", "or") and values.count(None) < 2:
            known, other = (0, 1) if values[0] is not None else (1, 0)
            return node.args[other if bool(values[known]) == (op == "and") else known]
        if op == "where" and values[0] is not None:
            return node.args[1 if values[0] else 2]
        if op in ("*", "/") and node.args[cases := int(op == "*")].op == "where":
            condition, *branches = node.args[cases].args
            pairs = (
                (branch, node.args[1]) if op == "/" else (node.args[0], branch)
                for branch in branches
            )
            return Node("where", (condition, *(self.fold(Node(op, pair)) for pair in pairs)))
        if op == "neg" and node.args[0].op in ("+", "-"):
            return node
        return self._product(node).node() if op in ("*", "/", "^", "neg", "call") else node

    def _sum(self, terms: list[Node]) -> Node:
        numbers = [i for i, term in enumerate(terms) if rational(term) is not None]
        total = sum((rational(terms[i]) or 0 for i in numbers), Fraction(0))
        others = Counter(term for i, term in enumerate(terms) if i not in numbers)
        kept = [self._times(term, Fraction(count)) for term, count in others.items()]
        if total or not kept:
            kept.insert(numbers[0], literal(total, self.decimals))
        return added(kept)

    def _product(self, node: Node) -> Product:
        exponents: dict[Node, list[Node]] = {}
        for base, exponent in self._powers(node, Fraction(1)):
            exponents.setdefault(base, []).extend(terms_of(exponent))
        product = Product(decimals=self.decimals)
        for base, terms in exponents.items():
            exponent = self._sum(terms) if len(terms) > 1 else terms[0]
            value, power = rational(base), rational(exponent)
            if value is not None and power is not None and _is_small(value, power):
                outside, inside = _root(value**power.numerator, power.denominator)
                product.coefficient *= outside
                product.powers += [(literal(inside), literal(HALF))] * (inside != 1)
            elif value != 1 and power != 0:
                product.powers.append((base, exponent))
        return product

    def _powers(self, node: Node, power: Fraction) -> Iterator[tuple[Node, Node]]:
        """The bases and exponents whose product is `node` to this power."""
        op, args, whole = node.value if node.op == "call" else node.op, node.args, power % 1 == 0
        if op in ("*", "/") and (whole or is_constant(node)):
            yield from self._powers(args[0], power)
            yield from self._powers(args[1], power if op == "*" else -power)
        elif op == "neg" and whole:
            yield literal(-1), literal(power)
            yield from self._powers(args[0], power)
        elif op == "sqrt":
            yield from self._powers(args[0], power / 2)
        elif op == "exp" or (op == "^" and args[0] == E):
            for term in terms_of(args[-1]):
                yield from self._exponential(self._times(term, power))
        elif op == "^" and (inner := rational(args[1])) is not None and whole:
            yield from self._powers(args[0], power * inner)
        elif op == "^" and whole:
            yield args[0], self._times(args[1], power)
        elif op in ("gamma", "beta"):
            yield from self._gammas(node, power)
        else:
            yield node, literal(power, self.decimals)

    def _times(self, node: Node, factor: Fraction) -> Node:
        return node if factor == 1 else self.fold(Node("*", (literal(factor), node)))

    def _exponential(self, term: Node) -> Iterator[tuple[Node, Node]]:
        """e to one term: families keep their constants in the exponent, as logarithms."""
        product = self._product(term)
        for place, (base, exponent) in enumerate(product.powers):
            if base.op == "call" and base.value in _LOGS and exponent == literal(1):
                del product.powers[place]
                inner = base.args[0] if base.value == "log" else call(_LOGS[base.value], *base.args)
                if product.powers:
                    yield inner, product.node()
                else:
                    yield from self._powers(inner, product.coefficient)
                return
        yield E, term

    def _gammas(self, node: Node, power: Fraction) -> Iterator[tuple[Node, Node]]:
        values = [v for arg in node.args if (v := rational(arg)) and v > 0 and v % HALF == 0]
        if len(values) < len(node.args) or sum(values) > _LARGEST_FACTORIAL:
            *rest, last = terms_of(node.args[0])
            if node.value == "gamma" and rest and (shift := rational(last)) and shift % 1 == 0:
                node = call("factorial", self._sum([*rest, literal(shift - 1)]))
            yield node, literal(power)
            return
        signed = [(v, power) for v in values] + [(sum(values, Fraction(0)), -power)] * (
            node.value == "beta"
        )
        for value, exponent in signed:
            falling = math.prod(value - k for k in range(1, math.ceil(value)))
            yield from self._powers(literal(falling), exponent)
            yield PI, literal(exponent * (value % 1))


_LOGS = {"log": "", "lgamma": "gamma", "lbeta": "beta", "lchoose": "choose"}


def _is_small(value: Fraction, power: Fraction) -> bool:
    bits = max(value.numerator.bit_length(), value.denominator.bit_length())
    is_real = power.denominator == 1 or (power.denominator == 2 and value > 0)
    fits = abs(power) in (1, 2) or bits * abs(power) <= _MOST_BITS
    return is_real and fits and bool(value or power >= 0)


def _root(value: Fraction, degree: int) -> tuple[Fraction, int]:
    """A first or second root, as a rational and what stays under the sign."""
    if degree == 1:
        return value, 1
    whole = value.numerator * value.denominator
    square = next(k for k in (math.isqrt(whole), *range(1000, 0, -1)) if whole % k**2 == 0)
    return Fraction(square, value.denominator), whole // square**2
