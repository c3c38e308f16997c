"""Tokens to a tree that mirrors the text: numbers, names, brackets and calls."""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from samplers.errors import InputError, Remedy
from samplers.formula import conventions, vocabulary
from samplers.formula.advice import decimal_comma, misspelling, renamed
from samplers.formula.family_names import FamilyNames
from samplers.formula.heading_forms import with_plain_headings
from samplers.formula.modules import NUMPY, UNKNOWN
from samplers.formula.names import tidy_names
from samplers.formula.operators import is_condition
from samplers.formula.sets import Sets
from samplers.formula.tokens import Token, tokenize
from samplers.formula.tree import THE_VARIABLE, Node, names_in, number, substitute, walk

_BESSEL = re.compile(r"(?i:bessel.*)|[IJKY]_?[0-9]+|[IJK]_\w+|[ijk][01nv]e?")
_ARITHMETIC = (*"+-*/(){}", "frac")
_ALSO_FUNCTIONS = (("stats.gamma", 0), ("stats.beta", 1), ("stats.loggamma", 0))
"""With this many commas they are scipy.special's, under an alias."""
_STEPS = ("H", "u", "Theta")
_FUNCTION_LETTERS = re.compile("|".join([_BESSEL.pattern, *_STEPS, "delta", "[fFgG]"]))
_COEFFICIENTS = re.compile(r"([abckmnpqrAC]|alpha|lambda|mu|sigma)(_\w+)?")


class Parser(Sets):
    """Expressions. `statement.Reader` adds the clauses and cases around them."""

    def __init__(self, text: str, families: FamilyNames[object], tidy: bool = True) -> None:
        """The library's own formulas are not tidied: each name is whole, and will get a value."""
        tokens = tokenize(text)
        doubts: list[str] = []
        if tidy:
            tokens, doubts = tidy_names(with_plain_headings(tokens), text, families)
        super().__init__(text, tokens, doubts)
        self.families = families
        self.helper_names: set[str] = set()
        """The functions that the text itself defines."""
        if not tidy:
            self.valued = {token.text for token in tokens}

    def cases(self, opener: Token) -> Node:
        raise NotImplementedError

    def atom(self) -> Node:
        token = self.token
        if token.text in ("I", "J", "K") and (bessel := self.subscripted_function()):
            return bessel
        if token.text in ("1", "I") and self.peek().text in ("_", "{"):
            return self.indicator()
        if token.kind == "number":
            return self.literal()
        if token.kind == "name":
            return self.named()
        if self.at("begin") or (self.at("{") and self.holds_cases()):
            return self.nested("begin", lambda: self.cases(self.take()))
        if self.at("[") and self.peek(2).text == "]":
            self.check_square_brackets()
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

    def check_square_brackets(self) -> None:
        """Round one symbol they cannot be grouping: [0] is an index or a slot, [x] a floor."""
        inner = self.peek()
        written = self.text[self.token.start : self.peek(2).end]
        if inner.kind == "number":
            raise self.error(
                f"'{written}' is an index or a slot for a parameter, and there are no arrays "
                "here. Put a number in its place, or a name with a value."
            )
        self.doubts.append(
            f"'{written}' was read as {inner.text}. For its whole part, write floor({inner.text})."
        )

    def holds_cases(self) -> bool:
        inner, commas, _ = self.bracketed(self.index)
        return commas > 0 or any(t.text == ";" for t in inner)

    def literal(self) -> Node:
        token = self.take()
        digits, _, exponent = token.text.lower().partition("e")
        if len(digits) > 400 or len(exponent) > 6 or abs(int(exponent or 0)) > 9999:
            raise self.error("This number is too large or too long to work with.", token.start)
        if re.fullmatch(r"[2-9][0-9.]*e-[0-9]", token.text) and self.factor_touches():
            other = f"{digits} e^({exponent}{self.typed(self.token)})"
            whole = Node("", span=(token.start, self.token.end))
            self.doubt(whole, f"{float(token.text):g}·{self.typed(self.token)}", other)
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
        return self.literal() if token.kind == "number" else self.nested("", self.atom)

    def subscripted_function(self) -> Node | None:
        """I_{1/2}(x) is a Bessel function, where I_{x > 0}(x) is an indicator."""
        token, first = self.token, self.index + 2
        if self.peek().text != "_" or token.text in self.valued:
            return None
        inner, commas, last = [self.peek(2)], 0, first
        if self.peek(2).text == "{":
            inner, commas, last = self.bracketed(first)
        is_number = all(t.kind != "op" or t.text in _ARITHMETIC for t in inner)
        is_set = any(t.text in ("Reals", "Integers", "Naturals") for t in inner)
        if commas or is_set or not is_number or self.peek(last + 1 - self.index).text != "(":
            return None
        self.index = first
        subscript = self.subscript()
        return self.special_call(token, token.text).subscripted(subscript)

    def special_call(self, token: Token, name: str) -> conventions.SpecialCall:
        args = self.arguments()
        span = token.start, self.peek(-1).end
        return conventions.SpecialCall(name, args, span, self.text, self.valued, self.doubts)

    def incomplete_name(self, token: Token, commas: int) -> str | None:
        """Γ(s, x), γ(s, x) and B(x; a, b) are functions, where Γ(2, 3) is a family."""
        inner, typed = [t.text for t in self.bracketed(self.index)[0]], self.typed(token)
        if token.text in ("B", "Beta") and token.text not in self.valued:
            is_point_first = commas == 2 and (self.at("[") or token.text == "B")
            return "lowerbeta" if is_point_first or (token.text == "B" and ";" in inner) else None
        if commas != 1 or "x" not in inner[inner.index(",") :] or "x" in inner[: inner.index(",")]:
            return None
        if token.text == "Gamma":
            return "uppergamma"
        return "lowergamma" if typed in ("γ", r"\gamma") else None

    def indicator(self) -> Node:
        """1{x > 0}, I_{x > 0}, or I_{[0, 1]}(x)."""
        token = self.take()
        self.skip("_")
        braced = self.at("{")
        first = self.index + braced
        if self.tokens[first].text in ("(", "[") and self.bracketed(first)[1]:
            opener = self.take() if braced else None
            condition = self.membership(THE_VARIABLE)
            if opener:
                self.close(opener)
        else:
            condition = self.nested("", self.atom)
            if token.text == "I" and not any(map(is_condition, walk(condition))):
                raise self.unknown_function(replace(token, text="I_n", end=self.peek(-1).end))
            self.require_condition(condition)
        is_subject = self.peek().kind == "name" and {"", self.peek().text} & {*names_in(condition)}
        if self.at("(") and is_subject and self.peek(2).text == ")":
            condition = substitute(condition, {"": self.group()})
        elif self.at("(") and not self.token.spaced:
            self.doubts.append("The bracket after the indicator was read as a factor.")
        return self.node("call", token.start, condition, value="indicator")

    def named(self) -> Node:
        token = self.take()
        name, bracket = token.text, self.at("(", "[") and not self.within("interval")
        if name in self.helper_names and self.at("("):
            return self.node("helper", token.start, *self.arguments(), value=name)
        function = vocabulary.function_named(name)
        if self.token.text.startswith(".") and not self.at("..."):
            method = self.take().text
            return self.node("density", token.start, *self.arguments(), value=name + method)
        commas = self.bracketed(self.index)[1] if bracket else 0
        if name.startswith((NUMPY, UNKNOWN)) and bracket and not self.is_special(name, commas):
            return self.density(token)
        if name.startswith(UNKNOWN):
            name = name.removeprefix(UNKNOWN)
            function = vocabulary.function_named(name)
        if bracket and name not in self.valued and conventions.is_known(name):
            return self.special_call(token, name).read()
        if bracket and (incomplete := self.incomplete_name(token, commas)):
            order = "apq" if incomplete == "lowerbeta" else "sa"
            return self.special_call(token, name).call(incomplete, order)
        if (name == "PDF" and bracket) or (name == "CDF" and self.at("[")):
            return self.mathematica_density(token)
        if name == "Binomial" and self.at("["):
            return self.call(token, "choose")
        if (name, commas) in _ALSO_FUNCTIONS and not self.is_frozen():
            function = vocabulary.function_named(name.removeprefix("stats."))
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
        elif bracket and (commas or self.is_called(name)):
            raise self.unknown_function(token)
        return self.node("name", token.start, value=name)

    def is_special(self, name: str, commas: int) -> bool:
        """Whether a call from an unknown module has the form of Γ(a) or of exp(a)."""
        return (name.lower(), commas) in ((f"{UNKNOWN}gamma", 0), (f"{UNKNOWN}exp", 0))

    def is_frozen(self) -> bool:
        """Whether .pdf or the like follows the bracket that opens here."""
        closer = self.bracketed(self.index)[2]
        return self.peek(closer + 1 - self.index).text.startswith(".")

    def mathematica_density(self, token: Token) -> Node:
        args = self.arguments()
        if len(args) != 2 or args[0].op != "density":
            raise self.error("Write it as in PDF[NormalDistribution[0, 1], x].", token.start)
        point = Node("keyword", (args[1],), "x")
        name = args[0].value + ".cdf" * (token.text == "CDF")
        return self.node("density", token.start, point, *args[0].args, value=name)

    def stands_alone(self, name: str) -> bool:
        """Whether the name also occurs with no bracket after it, as t does in t(1 − t)."""
        return any(a.text == name and b.text not in ("(", "[") for a, b in pairwise(self.tokens))

    def is_called(self, name: str) -> bool:
        """Whether name(...) is a function's call, as I_0(2x) is, or a product, as c(1 − x) is."""
        if name in (*self.valued, *vocabulary.CONSTANTS, "x") or self.stands_alone(name):
            return False
        if len(name) > 2 and "_" not in name and name not in vocabulary.GREEK.values():
            return True
        is_sum = any(t.text in ("+", "-") for t in self.bracketed(self.index)[0][1:])
        return not self.token.spaced and bool(
            _FUNCTION_LETTERS.fullmatch(name) or not (is_sum or _COEFFICIENTS.fullmatch(name))
        )

    def means_family(self, token: Token, function: str | None, commas: int) -> bool:
        """Whether name(...) inside a formula is a density, and not a function or a product."""
        if function is None:
            if commas > 0 or (len(token.text) > 1 and token.text not in self.valued):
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

    def unknown_function(self, token: Token) -> InputError:
        name, written = token.text, self.typed(token)
        if _BESSEL.fullmatch(name):
            return self.error(
                f"'{written}' is not a known function. Of the Bessel functions, there are I, J "
                "and K, as in I_0(x). An indicator needs a condition, as in I(x > 0).",
                token.start,
            )
        if "delta" in name.lower():
            message = f"'{written}' is not a known function: a density holds no point mass."
            return self.error(message, token.start)
        known = [*vocabulary.FUNCTION_NAMES, *self.families.spellings]
        remedies = misspelling(self.text, name, known)
        if name in (*_STEPS, "theta"):
            step = renamed(self.text, written, "heaviside")
            remedies = [Remedy(step, "For the unit step, write heaviside.")]
        elif name[0] == "r" and f"d{name[1:]}" in self.families:  # R's rnorm(n, 0, 1)
            count = re.compile(r"[^,)]*").match(self.text, self.token.end)
            end = count.end() if count else self.token.end
            words = f"For the density of its draws, write d{name[1:]}(x, …)."
            remedies = [self.rewritten(token.start, end, f"d{name[1:]}(x", words)]
        advice = "" if remedies else " Type its formula, or put * after it if it is a factor."
        message = f"'{written}' is not a known function or family.{advice}"
        return self.error(message, token.start, *remedies)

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
                is_flag = keyword.text in conventions.FLAGS and value.op == "name"
                if is_flag and value.value in {"T", "F"} - self.valued:
                    value = Node("name", (), "TRUE" if value.value == "T" else "FALSE", value.span)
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
        is_raised = self.skip("^")
        exponent = self.nested("", lambda: self.exponent_of_function(token)) if is_raised else None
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
        if function == "logbase" and (args[-1].op, args[-1].value) == ("keyword", "base"):
            args[-1] = args[-1].args[0]
        node = self.node("call", token.start, *args, value=function)
        if function in ("max", "min") and len(args) > 2:
            node = reduce(node.with_args, args)
        elif len(args) != (wanted := vocabulary.arity(function)):
            if len(args) > 1 and (function == "pnorm" or token.text == "plogis"):
                family = "pnorm" if function == "pnorm" else token.text
                node = self.node("density", token.start, *args, value=family)
                return node if exponent is None else self.node("^", token.start, node, exponent)
            message = f"{token.text} takes {wanted} argument{'s' * (wanted > 1)}, not {len(args)}."
            raise self.error(message, token.start, *decimal_comma(self.text, *node.span))
        if function == "indicator" and token.text == "I":
            self.require_condition(args[0])
        return node if exponent is None else self.node("^", token.start, node, exponent)

    def subscript(self) -> Node:
        token = self.token
        if token.kind == "name":
            return self.node("name", self.take().start, value=token.text)
        return self.nested("", self.atom)

    def exponent_of_function(self, function: Token) -> Node:
        start = self.token.start
        exponent = self.signed() if self.at("-") else self.atom()
        if exponent.op == "neg":
            name = self.typed(function)
            inverse = f"a{function.text}"
            span = function.start, self.peek(-1).end
            is_known = vocabulary.function_named(inverse) and exponent.args[0] == number(1)
            raise self.error(
                f"An inverse or a reciprocal? Write {inverse if is_known else 'the inverse'} for "
                f"the one, or 1/{name}(x) for the other.",
                start,
                *([self.rewritten(*span, inverse)] if is_known else []),
            )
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
