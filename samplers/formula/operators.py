"""The operators of a formula, read by recursive descent.

From loosest to tightest: if/else, or, and, not, comparisons, sums, products (written or
implicit), signs, powers, factorials, atoms.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import pairwise

from samplers.formula.advice import replaced
from samplers.formula.cursor import Cursor
from samplers.formula.tokens import Token
from samplers.formula.tree import Node, walk

MAX_NESTING = 40
_ORDERINGS = ("<", "<=", ">", ">=")
CONDITIONS = (*_ORDERINGS, "==", "!=", "and", "or", "not", "among")
_STARTS_FACTOR = ("(", "[", "{", "frac", "binom", "root", "lfloor", "lceil", "begin")


def is_condition(node: Node) -> bool:
    return node.op in CONDITIONS


def both(conditions: list[Node]) -> Node:
    return reduce(lambda a, b: Node("and", (a, b), span=(a.span[0], b.span[1])), conditions)


class Operators(Cursor):
    """`sets.Sets` adds what follows 'in', and `parser.Parser` the atoms."""

    def __init__(self, text: str, tokens: list[Token], doubts: list[str]) -> None:
        super().__init__(text, tokens)
        self.doubts = doubts
        self.other_readings: list[str] = []
        """The whole text as it would be written for the other reading of each doubt."""
        self.depth = 0
        self.valued = {a.text for a, b in pairwise(tokens) if a.kind == "name" and b.text == "="}
        self.inside: list[str] = []
        self.formula_start = -1
        """The index of the formula's first token, until its range begins."""

    def atom(self) -> Node:
        raise NotImplementedError

    def membership(self, subject: Node) -> Node:
        raise NotImplementedError

    def nested(self, context: str, parse: Callable[[], Node]) -> Node:
        """Every recursion passes through here, so this is where nesting is limited."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(f"The formula nests more than {MAX_NESTING} deep; that is the limit.")
        self.inside.append(context)
        node = parse()
        self.inside.pop()
        self.depth -= 1
        return node

    def within(self, *contexts: str) -> bool:
        return next((c for c in reversed(self.inside) if c), "") in contexts

    def expression(self) -> Node:
        """With no `else`, 'a if c' is a guard: one case, or a formula and its range."""
        start, value = self.token.start, self.disjunction()
        if not self.depth:
            self.formula_start = -1
        if not self.skip("if"):
            return value
        condition = self.disjunction()
        if not self.at("=") and not self.at("else"):
            self.require_condition(condition)
        if not self.skip("else"):
            return self.node("guard", start, value, condition)
        return self.node("where", start, condition, value, self.nested("", self.expression))

    def require_condition(self, node: Node) -> None:
        is_named = node.op == "name" and node.value in (*self.valued, "True", "TRUE")
        if not is_named and not any(map(is_condition, walk(node))):
            message = f"'{self.source(node)}' is not a condition such as 0<x<1."
            raise self.error(message, node.span[0])

    def connected(self, op: str, start: int, left: Node, right: Node) -> Node:
        self.require_condition(left)
        self.require_condition(right)
        return self.node(op, start, left, right)

    def disjunction(self) -> Node:
        start, left = self.token.start, self.conjunction()
        while self.at("or") or (self.at("|") and is_condition(left) and not self.within("|")):
            self.take()
            left = self.connected("or", start, left, self.conjunction())
        return left

    def conjunction(self) -> Node:
        start, left = self.token.start, self.comparison()
        while self.at("and") or (self.at("&") and not self.within("begin")):
            if self.peek(2).text in ("=", "otherwise"):
                break
            self.take()
            left = self.connected("and", start, left, self.comparison())
        return left

    def comparison(self) -> Node:
        start = self.token.start
        if self.skip("not", "!"):
            return self.node("not", start, self.nested("", self.comparison))
        is_formula, left = self.index == self.formula_start and not self.depth, self.sum()
        if not self.depth:
            self.formula_start = -1
        is_on = self.typed(self.token) == "on"
        if self.at("in") and left.op == "name" and not (is_formula or is_on):
            self.take()
            return self.membership(left)
        if is_formula and self.at(*_ORDERINGS) and left.op not in ("name", "num", "neg"):
            self.doubts.append(
                "The whole formula was read as a comparison, which is 1 where it holds. "
                "If a range was meant, put a comma before it."
            )
        links = []
        while self.at("<", "<=", ">", ">=", "==", "!="):
            op, right = self.take().text, self.sum()
            links.append(self.node(op, start, left, right))
            left = right
        return both(links) if links else left

    def sum(self) -> Node:
        start, left = self.token.start, self.product()
        while self.at("+", "-") and not self.starts_range():
            op = self.take().text
            left = self.node(op, start, left, self.product())
        return left

    def product(self) -> Node:
        start, left = self.token.start, self.signed()
        while True:
            if self.at("*", "/", "%", "//"):
                sign, right = self.take(), self.signed()
                op, is_product = sign.text, left.op in ("*", "/") and self.source(left)[:1] != "("
                if self.typed(sign) == "%%" and is_product:
                    self.doubts.append(
                        f"%% was applied to all of '{self.source(left)}', where R takes only its "
                        "last factor. Add brackets."
                    )
                if op == "%":
                    left = self.node("call", start, left, right, value="mod")
                elif op == "//":
                    left = self.node("call", start, Node("/", (left, right)), value="floor")
                else:
                    left = self.node(op, start, left, right)
            elif self.starts_factor(left):
                left = self.implicit_product(start, left)
            else:
                return left

    def starts_range(self) -> bool:
        """In 'x(1-x) 0<x<1' and '1-x^2 -1<x<1' only a space parts the range from the formula."""
        if self.depth or self.formula_start < 0 or not self.token.spaced:
            return False
        if self.at("(", "["):
            return self.bracketed(self.index)[1] == 1
        if self.at("|"):
            return self.peek(2).text == "|" and self.peek(3).text in _ORDERINGS
        following = self.typed(self.peek())
        if self.token.kind == "name" and following in ("∈", r"\in", "="):
            return True
        signed = self.at("-") and not self.peek().spaced
        return self.peek(signed).kind != "op" and self.peek(signed + 1).text in _ORDERINGS

    def starts_factor(self, left: Node) -> bool:
        if self.starts_range():
            return False
        if self.at("|"):
            return not self.within("|") and not is_condition(left) and self.bars_pair_up()
        if self.token.kind == "name":
            clause = self.token.text == "where" and self.peek().text != "("
            return not (clause or self.token.text in ("integer", "discrete"))
        if self.at("[") and self.within("interval"):
            return False
        return self.token.kind == "number" or self.at(*_STARTS_FACTOR)

    def bars_pair_up(self) -> bool:
        return sum(t.text == "|" for t in self.tokens[self.index :]) % 2 == 0

    def implicit_product(self, start: int, left: Node) -> Node:
        token, previous = self.token, self.tokens[self.index - 1]
        indicator = token.text == "1" and self.peek().text in ("_", "{")
        if token.kind == "number" == previous.kind and not indicator and left.op != "^":
            gaps = ("", "*") if len(token.text) == 3 and token.text.isdigit() else ("*",)
            raise self.error(
                "Two numbers stand side by side. Join them, or put a sign between them.",
                None,
                *(self.rewritten(previous.end, token.start, gap) for gap in gaps),
            )
        right = self.power()
        node = self.node("*", start, left, right)
        before_in = self.typed(self.token) == "in"
        if before_in and token.spaced and right.op == "name" and not self.depth:
            self.doubts.append(
                f"The {right.value} before 'in' was read as a factor. "
                "If it starts the range, put a comma before it."
            )
        is_quotient = left.op == "/" and left.value is None
        if is_quotient and (not token.spaced or left.args[1].op not in ("num", "call")):
            top, bottom, rest = map(self.source, (*left.args, right))
            self.doubt(node, f"({top}/{bottom})·{rest}", f"{top}/({bottom} {rest})")
        return node

    def doubt(self, node: Node, taken: str, other: str) -> None:
        self.doubts.append(f"'{self.source(node)}' was read as {taken}. Otherwise, write {other}.")
        self.other_readings.append(replaced(self.text, node.span, other))

    def signed(self) -> Node:
        start = self.token.start
        if self.skip("-"):
            return self.node("neg", start, self.nested("", self.signed))
        return self.nested("", self.signed) if self.skip("+") else self.power()

    def power(self) -> Node:
        start, base = self.token.start, self.atom()
        if self.skip("!"):
            if self.at("!"):
                raise self.error("The double factorial is not known. Write it with gamma().")
            base = self.node("call", start, base, value="factorial")
        if not self.skip("^"):
            return base
        bare = not self.at("(", "{")
        node = self.node("^", start, base, self.nested("", self.signed))
        exponent, root = self.source(node.args[1]), self.source(base)
        of_e = root == "e"
        if bare and (self.quotient_follows() if of_e else exponent in ("1", "-1") and self.at("/")):
            self.doubt_reach(start, f"{root}^", exponent)
        elif bare and of_e and self.factor_touches():
            self.doubt_reach(start, "e^", exponent)
        return node

    def quotient_follows(self) -> bool:
        """Whether a lone number or name comes next as a divisor, as in e^-x/2."""
        return (
            self.at("/") and self.peek().kind != "op" and self.peek(2).text not in ("(", "!", "^")
        )

    def factor_touches(self) -> bool:
        return self.token.kind == "name" and not self.token.spaced

    def doubt_reach(self, start: int, head: str, operand: str) -> None:
        """An operator without brackets took `operand`, and might have been meant to take more."""
        last = self.peek() if self.at("/") else self.token
        rest = self.text[self.token.start : last.end]
        whole = Node("", span=(start, last.end))
        self.doubt(
            whole,
            f"({self.text[start : self.token.start].strip()}){rest}",
            f"{head}({operand}{rest})",
        )
