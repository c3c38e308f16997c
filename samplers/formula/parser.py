"""Tokens to a tree that mirrors the text: numbers, names, brackets and calls."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from samplers.formula import vocabulary
from samplers.formula.names import tidy_names
from samplers.formula.sets import Sets
from samplers.formula.tokens import Token, tokenize
from samplers.formula.tree import Node, number


class Parser(Sets):
    """Expressions. `statement.Reader` adds the clauses and cases around them."""

    def __init__(self, text: str, families: Container[str]) -> None:
        tokens, doubts = tidy_names(tokenize(text), text, families)
        super().__init__(text, tokens, doubts)
        self.families = families
        self.valued = {a.text for a, b in pairwise(tokens) if a.kind == "name" and b.text == "="}

    def cases(self, opener: Token) -> Node:
        raise NotImplementedError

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
        if self.at("(", "[", "{", "|", "lfloor", "lceil"):
            return self.group()
        if self.skip("frac", "binom"):
            top, bottom = self.latex_argument(), self.latex_argument()
            if token.text == "frac":
                return self.node("/", token.start, top, bottom, value="frac")
            return self.node("call", token.start, top, bottom, value="choose")
        if self.skip("root"):
            degree = self.group() if self.at("[") else None
            radicand = self.nested("", self.atom)
            is_bare = self.tokens[self.index - 1].text not in (")", "}")
            if is_bare and self.factor_touches():
                self.doubt_reach(token.start, "√", self.source(radicand))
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
        elif self.skip("above"):
            inner = self.node("/", opener.start, inner, self.nested("(", self.sum))
        self.close(opener, *(["|"] if opener.text == "|" else []))
        if function := {"|": "abs", "lfloor": "floor", "lceil": "ceil"}.get(opener.text):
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
        if name == "PDF" and bracket:
            return self.mathematica_density(token)
        if name == "Binomial" and self.at("["):
            return self.call(token, "choose")
        if (name, commas) in (("stats.gamma", 0), ("stats.beta", 1)) and not self.is_frozen():
            function = name.removeprefix("stats.")  # scipy.special's, under an alias
        if bracket and name in self.families and self.means_family(token, function, commas):
            return self.density(token)
        if name in self.valued and not (bracket and function and not self.token.spaced and commas):
            function = None if len(name) == 1 or name in vocabulary.GREEK.values() else function
        elif bracket and (commas or not (name in ("B", "C") or self.stands_alone(name))):
            function = function or vocabulary.SYMBOL_FUNCTIONS.get(name)
        if function == "piecewise" and bracket:
            return self.nested("begin", lambda: self.cases(self.take()))
        if function and function != "piecewise":
            if bracket or function not in ("gamma", "beta"):
                return self.call(token, function)
        elif bracket and (commas or (len(name) > 2 and not self.is_quantity(name))):
            raise self.unknown_function(token)
        return self.node("name", token.start, value=name)

    def is_frozen(self) -> bool:
        """Whether .pdf or the like follows the bracket that opens here."""
        closer = self.bracketed(self.index)[2]
        return self.peek(closer + 1 - self.index).text.startswith(".")

    def mathematica_density(self, token: Token) -> Node:
        args = self.arguments()
        if len(args) != 2 or args[0].op != "density":
            raise self.error("Write it as in PDF[NormalDistribution[0, 1], x].", token.start)
        point = Node("keyword", (args[1],), "x")
        return self.node("density", token.start, point, *args[0].args, value=args[0].value)

    def stands_alone(self, name: str) -> bool:
        """Whether the name also occurs with no bracket after it, as t does in t(1 − t)."""
        return any(a.text == name and b.text not in ("(", "[") for a, b in pairwise(self.tokens))

    def is_quantity(self, name: str) -> bool:
        occurrences = sum(t.text == name for t in self.tokens)
        return occurrences > 1 or name in self.valued or "_" in name

    def means_family(self, token: Token, function: str | None, commas: int) -> bool:
        """Whether name(...) inside a formula is a density, and not a function or a product."""
        if function is None:
            if len(token.text) > 1 or commas > 0:
                return True
            is_constant = all(t.kind != "name" for t in self.bracketed(self.index)[0])
            return is_constant and not (token.text in self.valued or self.stands_alone(token.text))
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
        if opener.text == "[" and self.at("{") and self.bracketed(self.index)[1] == 1:
            args = [*self.braced_pair()]  # UniformDistribution[{0, 1}]
        while not self.at(")", "]") and self.token.kind != "end":
            if self.token.kind == "name" and self.peek().text == "=":
                keyword = self.take()
                self.take()
                value = self.nested("(", self.expression)
                args.append(self.node("keyword", keyword.start, value, value=keyword.text))
            else:
                args.append(self.nested("(", self.expression))
            if len(args) == 1 and args[0].op == "name" and self.skip(";", "|"):  # N(x; 0, 1)
                args[0] = Node("keyword", (args[0],), "x", args[0].span)
            elif not self.skip(","):
                break
        self.close(opener)
        return args

    def braced_pair(self) -> tuple[Node, Node]:
        opener = self.take()
        first = self.nested("(", self.expression)
        if not self.skip(","):
            raise self.error("Two parts are needed here, as in {x, 0 < x < 1}.")
        second = self.nested("(", self.expression)
        self.close(opener)
        return first, second

    def call(self, token: Token, function: str) -> Node:
        base = self.subscript() if function == "log" and self.skip("_") else None
        exponent = self.nested("", self.exponent_of_function) if self.skip("^") else None
        if self.at("(") or (self.at("[") and not self.within("interval")):
            square, args = self.at("["), self.arguments()
            if function == "log" and len(args) == 2:  # Mathematica puts the base first
                function, args = "logbase", args[::-1] if square else args
        else:
            is_bare, args = not self.at("{"), [self.nested("", self.bare_argument)]
            if is_bare and self.quotient_follows() and self.peek().kind == "number":
                self.doubt_reach(token.start, token.text, self.source(args[0]))
        if base is not None:
            function, args = "logbase", [*args, base]
        if function == "heaviside" and len(args) == 2:
            function = "heaviside_with"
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

    def subscript(self) -> Node:
        token = self.token
        if token.kind == "name":
            return self.node("name", self.take().start, value=token.text)
        return self.nested("", self.atom)

    def exponent_of_function(self) -> Node:
        start = self.token.start
        exponent = self.signed() if self.at("-") else self.atom()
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
