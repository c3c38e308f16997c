"""Tokens to a tree that mirrors the text, by recursive descent.

From loosest to tightest: if/else, or, and, not, comparisons, sums, products (written or
implicit), signs, powers, factorials, atoms.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from functools import reduce

from samplers.formula import vocabulary
from samplers.formula.cursor import Cursor
from samplers.formula.names import tidy_names
from samplers.formula.tokens import Token, tokenize
from samplers.formula.tree import Node, number

MAX_NESTING = 40
CONDITIONS = ("<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "among")
_STARTS_FACTOR = ("(", "[", "{", "frac", "binom", "root", "lfloor", "begin")
_SETS = ("Reals", "R", "Integers", "Z", "Naturals", "N")


def is_condition(node: Node) -> bool:
    return node.op in CONDITIONS


def both(conditions: list[Node]) -> Node:
    return reduce(lambda a, b: Node("and", (a, b), span=(a.span[0], b.span[1])), conditions)


class Parser(Cursor):
    """Expressions. `statement.Reader` adds the clauses and cases around them."""

    def __init__(self, text: str, families: Container[str]) -> None:
        tokens, self.doubts = tidy_names(tokenize(text), text, families)
        super().__init__(text, tokens)
        self.families = families
        pairs = zip(tokens, tokens[1:], strict=False)
        self.valued = {a.text for a, b in pairs if a.kind == "name" and b.text == "="}
        self.depth = 0
        self.inside: list[str] = []

    def cases(self, opener: Token) -> Node:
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
        if not self.skip("if"):
            return value
        condition = self.disjunction()
        if not self.skip("else"):
            return self.node("guard", start, value, condition)
        return self.node("where", start, condition, value, self.nested("", self.expression))

    def disjunction(self) -> Node:
        start, left = self.token.start, self.conjunction()
        while self.at("or") or (self.at("|") and is_condition(left) and not self.within("|")):
            self.take()
            left = self.node("or", start, left, self.conjunction())
        return left

    def conjunction(self) -> Node:
        start, left = self.token.start, self.comparison()
        while self.at("and") or (self.at("&") and not self.within("begin")):
            if self.peek().kind == "name" and self.peek(2).text == "=":
                break
            self.take()
            left = self.node("and", start, left, self.comparison())
        return left

    def comparison(self) -> Node:
        start = self.token.start
        if self.skip("not", "!"):
            return self.node("not", start, self.nested("", self.comparison))
        left = self.sum()
        if self.at("in") and left.op == "name" and self.index > 1:
            self.take()
            return self.membership(left)
        links = []
        while self.at("<", "<=", ">", ">=", "==", "!="):
            op, right = self.take().text, self.sum()
            links.append(self.node(op, start, left, right))
            left = right
        return both(links) if links else left

    def membership(self, subject: Node) -> Node:
        """The part after 'x in': an interval, a list of integers, or a named set."""
        start = self.token.start
        if self.token.text in _SETS:
            name = self.take().text[0]
            if name == "R":
                return self.node("<", start, subject, number(float("inf")))
            first = [] if name == "Z" else [number(0)]
            return self.node("among", start, subject, *first, value="...")
        if not self.at("(", "[", "]"):
            braced = self.skip("{")
            node = self.integers(subject)
            if braced:
                self.close(self.tokens[self.index - 1], "}")
            return node
        opener = self.take()
        low = self.nested("(", self.sum)
        if not self.skip(",", ";"):
            raise self.error("An interval needs two ends, as in [0, 1].")
        high, closer = self.nested("interval", self.sum), self.token.text
        self.close(opener, "]", ")", "[")
        above = self.node("<=" if opener.text == "[" else "<", start, low, subject)
        return both([above, self.node("<=" if closer == "]" else "<", start, subject, high)])

    def integers(self, subject: Node) -> Node:
        """'0, 1, 2, ...', '1..6' or '1, 2, 5': the listed values, then the last one if any."""
        start, listed = self.token.start, [self.nested("(", self.sum)]
        while self.at(",") and self.peek().kind == "number" and self.peek(2).text not in CONDITIONS:
            self.take()
            listed.append(self.nested("(", self.sum))
        if self.at(",") and self.peek().text == "...":
            self.take()
        if not self.skip("...", ":"):
            return self.node("among", start, subject, *listed, value="list")
        if (
            self.at(",")
            and self.peek().kind != "op"
            and self.peek(2).text not in ("=", *CONDITIONS)
        ):
            self.take()
        if self.token.kind in ("name", "number"):
            return self.node("among", start, subject, *listed, self.sum(), value="to")
        return self.node("among", start, subject, *listed, value="...")

    def sum(self) -> Node:
        start, left = self.token.start, self.product()
        while self.at("+", "-"):
            op = self.take().text
            left = self.node(op, start, left, self.product())
        return left

    def product(self) -> Node:
        start, left = self.token.start, self.signed()
        while True:
            if self.at("*", "/", "%"):
                op, right = self.take().text, self.signed()
                if op == "%":
                    left = self.node("call", start, left, right, value="mod")
                else:
                    left = self.node(op, start, left, right)
            elif self.starts_factor(left):
                left = self.implicit_product(start, left)
            else:
                return left

    def starts_factor(self, left: Node) -> bool:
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
            raise self.error("Two numbers stand side by side. Put * or another sign between them.")
        right = self.power()
        node = self.node("*", start, left, right)
        bracketed = previous.text in (")", "}", "]") and left.span[1] < previous.end
        if left.op == "/" and left.value is None and not bracketed:
            if not token.spaced or left.args[1].op not in ("num", "call"):
                top, bottom, rest = map(self.source, (*left.args, right))
                self.doubt(node, f"({top}/{bottom})·{rest}", f"{top}/({bottom} {rest})")
        elif left.op == "^" and previous.kind == "number" and token.kind == "name":
            if not token.spaced and self.source(left.args[0]) == "e":
                power, rest = self.source(left.args[1]), self.source(right)
                self.doubt(node, f"(e^{power})·{rest}", f"e^({power}{rest})")
        return node

    def doubt(self, node: Node, taken: str, other: str) -> None:
        self.doubts.append(f"'{self.source(node)}' was read as {taken}. Otherwise, write {other}.")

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
        if bare and self.source(base) == "e" and self.at("/") and self.peek().kind == "number":
            power, divisor = self.source(node.args[1]), self.peek().text
            whole = Node("/", span=(start, self.peek().end))
            self.doubt(whole, f"(e^{power})/{divisor}", f"e^({power}/{divisor})")
        return node

    def atom(self) -> Node:
        token = self.token
        if token.text in ("1", "I") and self.peek().text in ("_", "{"):
            return self.indicator()
        if token.kind == "number":
            return self.literal()
        if token.kind == "name":
            return self.named()
        if self.at("begin") or (self.at("{") and self.holds_cases()):
            return self.nested("begin", lambda: self.cases(self.take()))
        if self.at("(", "[", "{", "|", "lfloor"):
            return self.group()
        if self.skip("frac", "binom"):
            top, bottom = self.latex_argument(), self.latex_argument()
            if token.text == "frac":
                return self.node("/", token.start, top, bottom, value="frac")
            return self.node("call", token.start, top, bottom, value="choose")
        if self.skip("root"):
            degree = self.group() if self.at("[") else None
            radicand = self.nested("", self.atom)
            if degree is None:
                return self.node("call", token.start, radicand, value="sqrt")
            return self.node("^", token.start, radicand, Node("/", (number(1), degree)))
        raise self.unexpected()

    def holds_cases(self) -> bool:
        inner, commas, _ = self.bracketed(self.index)
        return commas > 0 or any(t.text == ";" for t in inner)

    def literal(self) -> Node:
        token = self.take()
        digits, _, exponent = token.text.lower().partition("e")
        if len(digits) > 400 or len(exponent) > 6 or abs(int(exponent or 0)) > 9999:
            raise self.error("This number is too large or too long to work with.", token.start)
        return self.node("num", token.start, value=Fraction(token.text))

    def group(self) -> Node:
        opener = self.take()
        inner = self.nested(opener.text, self.expression)
        if self.skip("choose"):
            lower = self.nested("(", self.sum)
            inner = self.node("call", opener.start, inner, lower, value="choose")
        self.close(opener, *(["|"] if opener.text == "|" else []))
        if function := {"|": "abs", "lfloor": "floor"}.get(opener.text):
            return self.node("call", opener.start, inner, value=function)
        # A bracketed quotient is marked, because (1/2)x leaves no doubt.
        return self.node(inner.op, opener.start, *inner.args, value=_settled(inner))

    def latex_argument(self) -> Node:
        token = self.token
        if token.kind == "number" and token.text.isdigit() and len(token.text) > 1:  # \frac12
            self.tokens[self.index] = replace(token, text=token.text[1:], start=token.start + 1)
            return number(int(token.text[0]))
        return self.nested("", self.atom)

    def indicator(self) -> Node:
        """1{x > 0}, I_{x > 0}, or I_{[0, 1]}(x)."""
        start = self.take().start
        self.skip("_")
        braced = self.at("{")
        first = self.index + braced
        if self.tokens[first].text not in ("(", "[") or not self.bracketed(first)[1]:
            return self.node("call", start, self.nested("", self.atom), value="indicator")
        opener = self.take() if braced else None
        condition = self.membership(Node("name", value=""))
        if opener:
            self.close(opener)
        if self.at("(") and self.peek().kind == "name" and self.peek(2).text == ")":
            self.index += 3
        return self.node("call", start, condition, value="indicator")

    def named(self) -> Node:
        token = self.take()
        name, bracket = token.text, self.at("(", "[") and not self.within("interval")
        function = vocabulary.function_named(name)
        if self.token.text.startswith(".") and not self.at("..."):
            method = self.take().text
            return self.node("density", token.start, *self.arguments(), value=name + method)
        commas = self.bracketed(self.index)[1] if bracket else 0
        if bracket and name in self.families and self.means_family(token, function, commas):
            return self.density(token)
        if name in self.valued and not (bracket and function and not self.token.spaced and commas):
            function = None if len(name) == 1 or name in vocabulary.GREEK.values() else function
        elif bracket and (commas or name not in ("B", "C")):
            function = function or vocabulary.SYMBOL_FUNCTIONS.get(name)
        if function == "piecewise" and bracket:
            return self.nested("begin", lambda: self.cases(self.take()))
        if function and function != "piecewise":
            if bracket or function not in ("gamma", "beta"):
                return self.call(token, function)
        elif bracket and (commas or (len(name) > 2 and not self.is_quantity(name))):
            raise self.unknown_function(token)
        return self.node("name", token.start, value=name)

    def is_quantity(self, name: str) -> bool:
        occurrences = sum(t.text == name for t in self.tokens)
        return occurrences > 1 or name in vocabulary.GREEK.values() or "_" in name

    def means_family(self, token: Token, function: str | None, commas: int) -> bool:
        """Whether name(...) inside a formula is a density, and not a function or a product."""
        if function is None:
            return len(token.text) > 1 or commas > 0
        return function == "gamma" and commas > 0

    def density(self, token: Token) -> Node:
        """dnorm(x, 0, 1), normal(0, 1), or SciPy's frozen norm(0, 1).pdf(x)."""
        args, name = self.arguments(), token.text
        if self.token.text.startswith(".") and not self.at("..."):
            name += self.take().text
            args = [*self.arguments(), *args]
        return self.node("density", token.start, *args, value=name)

    def unknown_function(self, token: Token) -> Exception:
        known = [*vocabulary.FUNCTION_NAMES, *getattr(self.families, "spellings", ())]
        close = get_close_matches(token.text.lower(), known, n=1, cutoff=0.6)
        advice = (
            f"Did you mean '{close[0]}'?" if close else f"For a product, write {token.text}*(…)."
        )
        return self.error(
            f"'{token.text}' is not a known function or family. {advice}", token.start
        )

    def arguments(self) -> list[Node]:
        if not self.at("(", "["):
            raise self.error("A bracket with the arguments is missing here.")
        opener, args = self.take(), []
        while not self.at(")", "]") and self.token.kind != "end":
            if self.token.kind == "name" and self.peek().text == "=":
                keyword = self.take()
                self.take()
                value = self.nested("(", self.expression)
                args.append(self.node("keyword", keyword.start, value, value=keyword.text))
            else:
                args.append(self.nested("(", self.expression))
            if not self.skip(","):
                break
        self.close(opener)
        return args

    def call(self, token: Token, function: str) -> Node:
        exponent = self.nested("", self.exponent_of_function) if self.skip("^") else None
        if self.at("(") or (self.at("[") and not self.within("interval")):
            square, args = self.at("["), self.arguments()
            if function == "log" and len(args) == 2:  # Mathematica puts the base first
                function, args = "logbase", args[::-1] if square else args
        else:
            args = [self.nested("", self.bare_argument)]
        args = [a.args[0] if a.op == "keyword" and a.value == "base" else a for a in args]
        node = self.node("call", token.start, *args, value=function)
        if function in ("max", "min") and len(args) > 2:
            node = reduce(node.with_args, args)
        elif len(args) != (wanted := vocabulary.arity(function)):
            if function == "pnorm" and 1 < len(args) <= 3:
                return self.node("density", token.start, *args, value="norm.cdf")
            raise self.error(
                f"{token.text} takes {wanted} argument{'s' * (wanted > 1)}, not {len(args)}."
                + self.comma_hint(*node.span),
                token.start,
            )
        return node if exponent is None else self.node("^", token.start, node, exponent)

    def exponent_of_function(self) -> Node:
        start, exponent = self.token.start, self.atom()
        if exponent.op == "neg":
            raise self.error("An inverse or a reciprocal? Write asin(x) or 1/sin(x).", start)
        return exponent

    def bare_argument(self) -> Node:
        """In 'sin 2x cos x', the argument runs up to the next function, bracket or sign."""
        if self.at("{"):
            return self.group()
        start, argument = self.token.start, self.signed()
        while self.token.kind == "name" and self.starts_factor(argument):
            if vocabulary.function_named(self.token.text) or self.token.text == "e":
                break
            argument = self.node("*", start, argument, self.power())
        return argument


def _settled(node: Node) -> object:
    return "bracketed" if node.op == "/" else node.value
