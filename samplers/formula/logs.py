"""Logarithms taken through a canonical tree: products become sums, sums log-sum-exp."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.algebra import ONE, VOID, ZERO
from samplers.formula.functions import PRIMITIVES
from samplers.formula.series import multiple_root
from samplers.formula.tree import Node

_BRANCHING = ("where", "logadd", "logsub", "max")
_WHOLE = ("floor", "poly", "num")
_MOST_BRANCHES = 48


def log_abs(node: Node) -> Node:
    return signed_log(node)[1]


def is_negative(node: Node) -> Node:
    return signed_log(node)[0]


@lru_cache(maxsize=8192)
def signed_log(node: Node) -> tuple[Node, Node]:
    """Trees for 'node < 0' and for log |node|."""
    op, args = node.op, node.args
    if op == "num":
        return _of_constant(node.value)
    if op == "poly":
        return al.step(al.scale(-1, node)), _log_of_polynomial(node.value)
    if op == "sum":
        return _of_sum(node)
    if op == "mul":
        negative = ZERO
        for factor in args:
            negative = al.differ(is_negative(factor), negative)
        return negative, al.add(*map(log_abs, args))
    if op == "pow":
        odd = node.value.denominator == 1 and node.value.numerator % 2
        return is_negative(args[0]) if odd else ZERO, al.scale(node.value, log_abs(args[0]))
    if op == "exp":
        return ZERO, args[0]
    if op == "abs":
        return ZERO, log_abs(args[0])
    if op == "step":
        return ZERO, al.where(node, ZERO, VOID)
    if op == "where":
        yes, no = signed_log(args[1]), signed_log(args[2])
        return al.where(args[0], yes[0], no[0]), al.where(args[0], yes[1], no[1])
    if op == "max":
        return _of_maximum(*args)
    keeps_sign = op in PRIMITIVES and PRIMITIVES[op].keeps_sign
    negative = is_negative(args[0]) if keeps_sign else al.step(al.scale(-1, node))
    return negative, Node("log", (node,))


def _of_constant(value: Fraction) -> tuple[Node, Node]:
    if abs(value) in (0, 1):
        return ONE if value < 0 else ZERO, ZERO if value else VOID
    return ONE if value < 0 else ZERO, al.num(constants.apply("log", abs(value)))


def _log_of_polynomial(c: al.Coefficients) -> Node:
    """Factored, so that it is accurate near its roots and cancels against other factors."""
    lead = _of_constant(c[2] or c[1])[1]
    if found := al.roots(c):
        return al.add(lead, *(Node("log", (al.poly(-root, Fraction(1)),)) for root in found))
    return al.add(lead, Node("logquad", value=al.vertex(c)))


def _is_tame(node: Node) -> bool:
    """Bounded terms cannot overflow, so they are added as they are."""
    if node.op in ("sum", "mul", "abs") or (node.op == "pow" and node.value > 0):
        return all(map(_is_tame, node.args))
    return node.op in ("num", "step") or (node.op in PRIMITIVES and PRIMITIVES[node.op].bounded)


def _of_sum(node: Node) -> tuple[Node, Node]:
    terms = al.terms(node)
    if len(terms) == 1:
        sign, size = _of_constant(terms[0][0])
        return al.differ(sign, is_negative(terms[0][1])), al.add(size, log_abs(terms[0][1]))
    if (rewritten := _without_cancellation(terms)) is not None:
        return signed_log(rewritten)
    if (split := _split_where_zero(node)) is not None:
        return signed_log(split)
    # A constant less one exponential is accurate as it is, through logsub.
    if [term.op for _, term in terms] == ["exp", "num"] or not (root := multiple_root(node)):
        return _term_by_term(node)
    near = al.near_zero(root.reach)
    negative, size = signed_log(al.scale(root.lead, Node("pow", (al.X,), Fraction(root.order))))
    far = _term_by_term(node)
    size = al.add(size, Node("log", (root.rest,)))
    return al.where(near, negative, far[0]), al.where(near, size, far[1])


def _term_by_term(node: Node) -> tuple[Node, Node]:
    terms = al.terms(node)
    tame = [pair for pair in terms if _is_tame(pair[1])]
    if len(tame) == len(terms):
        return al.step(al.scale(-1, node)), Node("log", (node,))
    parts = [al.scale(*pair) for pair in terms if not _is_tame(pair[1])]
    logs = [signed_log(part) for part in [*parts, al.combine(tame)]]
    logs.sort(key=lambda pair: pair[0].key)  # like signs first: their sum cannot cancel
    while len(logs) > 1:
        paired = [_add_signed(*pair) for pair in zip(logs[::2], logs[1::2], strict=False)]
        logs = paired + logs[2 * len(paired) :]
    if any(term.op == "floor" for _, term in terms) and all(t.op in _WHOLE for _, t in terms):
        return al.step(al.scale(-1, node)), logs[0][1]  # 6 − 3·⌊6/3⌋ is 0, but not through logs
    return logs[0]


def _without_cancellation(terms: list[tuple[Fraction, Node]]) -> Node | None:
    """1 − cos u, 1 ± tanh u and 1 ± erf u lose every digit where small; their twins do not."""
    if len(terms) != 2 or terms[1][1].op != "num":
        return None
    (weight, term), constant = terms[0], terms[1][1].value
    if term.op not in PRIMITIVES or (plus := PRIMITIVES[term.op].plus) is None:
        return None
    twin = plus(term.args[0], constants.tidy(constant / weight), *term.value or ())
    return None if twin is None else al.scale(weight, twin)


def _cases(node: Node) -> tuple[Node, Node, Node] | None:
    """A condition, and what the node is where it holds and where it does not."""
    if node.op == "where":
        return node.args[0], node.args[1], node.args[2]
    if node.op == "abs":
        return al.step(node.args[0]), node.args[0], al.scale(-1, node.args[0])
    if node.op == "max":
        return al.step(al.sub(*node.args)), node.args[0], node.args[1]
    return None


def _split_where_zero(node: Node) -> Node | None:
    """|u| + u is exactly zero where u < 0, which bounds on its two terms could never show."""
    terms = al.terms(node)
    for index, (weight, term) in enumerate(terms if len(terms) <= 4 else ()):
        if (cases := _cases(term)) is not None:
            rest = terms[:index] + terms[index + 1 :]
            branches = [al.combine([(weight, case), *rest]) for case in cases[1:]]
            if ZERO in branches:
                return al.where(cases[0], *branches)
    return None


def _add_signed(a: tuple[Node, Node], b: tuple[Node, Node]) -> tuple[Node, Node]:
    if VOID in (a[1], b[1]):
        return b if a[1] == VOID else a
    logs = (a[1], b[1])
    negative = a[0]
    if a[0] != b[0]:  # the larger term decides, and equal terms of opposite sign give zero
        if_not_a = al.where(al.step(al.sub(b[1], a[1])), b[0], al.both(a[0], b[0]))
        negative = al.where(al.step(al.sub(*logs)), a[0], if_not_a)
    return negative, al.where(al.differ(a[0], b[0]), Node("logsub", logs), Node("logadd", logs))


def _of_maximum(a: Node, b: Node) -> tuple[Node, Node]:
    (a_negative, log_a), (b_negative, log_b) = signed_log(a), signed_log(b)
    if VOID in (log_a, log_b):
        negative, log = (b_negative, log_b) if log_a == VOID else (a_negative, log_a)
        return ZERO, al.where(negative, VOID, log)
    nearer_zero = al.where(al.step(al.sub(log_a, log_b)), log_b, log_a)
    if_a_negative = al.where(b_negative, nearer_zero, log_b)
    otherwise = al.where(b_negative, log_a, al.maximum(log_a, log_b))
    return al.both(a_negative, b_negative), al.where(a_negative, if_a_negative, otherwise)


def log_ratio(log_f: Node, log_g: Node) -> Node:
    """log f − log g, arranged so that what grows in both cancels before it is evaluated."""
    return _cancel(al.sub(log_f, log_g), _MOST_BRANCHES)


def _cancel(node: Node, allowance: int) -> Node:
    """Move the other terms inside a branching one: logadd(a, b) − g = logadd(a − g, b − g)."""
    terms = al.terms(node)
    branching = [pair for pair in terms if pair[1].op in _BRANCHING]
    if not branching or allowance < 2:
        return _cancel_powers(node)
    # The target's branches go outermost: where it is zero, the proposal does not matter.
    weight, term = max(branching, key=lambda pair: (pair[0] > 0, pair[1].op == "where"))
    rest = al.sub(node, al.scale(weight, term))
    if term.op == "where":
        share = allowance if VOID in term.args else allowance // 2
        branches = (al.combine([(weight, branch), (1, rest)]) for branch in term.args[1:])
        return al.where(term.args[0], *(_cancel(branch, share) for branch in branches))
    shifted = (al.combine([(1, arg), (1 / weight, rest)]) for arg in term.args)
    return al.scale(weight, term.with_args(*(_cancel(arg, allowance // 2) for arg in shifted)))


def _cancel_powers(node: Node) -> Node:
    """Far out, log |x − r| is log |x| + log |1 − r/x|, and equal powers of x then cancel."""
    factors = {}
    for weight, term in al.terms(node):
        if term.op == "logquad" or (term.op == "log" and term.args[0].op == "poly"):
            factors[term] = weight
    degree = sum(w * (2 if t.op == "logquad" else 1) for t, w in factors.items())
    if not factors or degree:
        return node
    inverse, reach, far = al.power(al.X, -1), Fraction(1), [(Fraction(1), node)]
    for term, weight in factors.items():
        m, k = term.value if term.op == "logquad" else (-term.args[0].value[0], 0)
        reach = max(reach, abs(m), constants.power(Fraction(k), Fraction(1, 2)))
        inner = al.combine([(1, ONE), (-m, inverse)])
        if k:
            inner = al.combine([(1, al.power(inner, 2)), (k, al.power(inverse, 2))])
        far += [(-weight, term), (weight, ZERO if inner == ONE else Node("log", (inner,)))]
    is_far = al.step(al.sub(al.absolute(al.X), al.num(4 * round(reach))))
    return al.where(is_far, al.combine(far), node)
