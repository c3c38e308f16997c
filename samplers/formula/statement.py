"""A whole typed line: an optional heading, a formula or its cases, and clauses."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, field
from functools import cache

from samplers.errors import InputError
from samplers.formula import vocabulary
from samplers.formula.cursor import CLOSERS
from samplers.formula.operators import both, is_condition
from samplers.formula.parser import Parser
from samplers.formula.tokens import Token
from samplers.formula.tree import Node, names_in, number

THE_VARIABLE = Node("name", value="")
"""Stands for the variable where the text does not name it, as in 'on [0, 1]'."""

MAX_TOKENS = 4000


@dataclass
class Statement:
    text: str
    body: Node = THE_VARIABLE
    conditions: list[Node] = field(default_factory=list)
    values: dict[str, Node] = field(default_factory=dict)
    variable: str | None = None
    """The name in the heading, as the t of 'f(t) ='."""
    discrete: bool = False
    log: bool = False
    doubts: list[str] = field(default_factory=list)


@dataclass
class _Case:
    value: Node
    conditions: list[Node] = field(default_factory=list)
    otherwise: bool = False
    guarded: bool = False
    """Whether its first condition came after 'if' or 'for'."""


def read(text: str, families: Container[str] = ()) -> Statement:
    return Reader(text, families).statement()


@cache
def template(text: str) -> Node:
    """The tree of one of the library's own formulas."""
    return Parser(text, ()).expression()


class Reader(Parser):
    def __init__(self, text: str, families: Container[str]) -> None:
        super().__init__(text, families)
        if len(self.tokens) > MAX_TOKENS:
            raise InputError(f"The formula has over {MAX_TOKENS:,} symbols; that is the limit.")
        self.result = Statement(text, doubts=self.doubts)

    def statement(self) -> Statement:
        if self.token.kind == "end":
            raise InputError(
                "Type a family such as beta(2, 5), or a formula such as x(1-x), 0<x<1."
            )
        self.heading()
        while self.token.kind == "name" and self.peek().text == "=":  # values set beforehand
            self.assignment([])
            self.skip(",", ";")
            self.heading()
        family = self.lone_family()
        self.formula_start = -1 if family else self.index
        cases = self.case_list([_Case(family)] if family else [])
        if self.token.kind != "end":
            raise self.unexpected()
        if not cases:
            raise self.error("The formula itself is missing; only its clauses are here.", 0)
        if len(cases) == 1:
            self.result.body = cases[0].value
            self.result.conditions += cases[0].conditions
        else:
            self.result.conditions += self.take_range(cases[-1])
            self.result.body = self.joined(cases)
        return self.result

    def take_range(self, last: _Case) -> list[Node]:
        """In 'a for x<0; b for x>0, -1<x<1' the final clause is the range of every case."""
        own = 0 if last.otherwise else 1 if last.guarded else len(last.conditions)
        overall, last.conditions = last.conditions[own:], last.conditions[:own]
        if overall and not last.otherwise:
            self.doubts.append(
                f"'{self.source(overall[0])}' was read as the range of every case. "
                "For the last case alone, join it on with 'and'."
            )
        return overall

    def heading(self) -> None:
        """Skip 'f(x) =', 'log p(x) ∝', 'X ~', 'f <- function(x)', 'lambda x:' or '@(x)'."""
        if self.token.kind == "end":
            return
        if self.token.text == "def":
            self.python_heading()
            return
        logged = self.token.text in ("log", "ln") and self.peek().kind == "name"
        name = self.index + logged
        after = name + 1
        if self.tokens[name].kind == "name":
            inner: list[Token] = []
            if self.tokens[after].text in ("(", "["):
                inner, _, closer = self.bracketed(after)
                after = min(closer + 1, len(self.tokens) - 1)
            sign = self.tokens[after]
            is_equals = self.text[sign.start : sign.end] in ("=", ":=", "<-")
            if sign.text == "=" and (inner or not is_equals or not self.is_reused(name)):
                self.index = after + 1
                self.result.log = logged
                named = [t.text for t in inner if t.kind == "name"]
                self.result.variable = (
                    named[-1 if "=" in [t.text for t in inner] else 0] if named else None
                )
        self.lambda_heading()

    def python_heading(self) -> None:
        if [self.peek(i).text for i in (2, 4, 5)] != ["(", ")", ":"]:
            raise self.error("Write a function of one name, as in 'def f(x): return x**2'.")
        self.result.variable = self.peek(3).text
        self.index += 6

    def is_reused(self, index: int) -> bool:
        """'m = 2, exp(-(x-m)^2)' starts with a value, and 'y = x^2' with a heading."""
        return any(t.text == self.tokens[index].text for t in self.tokens[index + 1 :])

    def lambda_heading(self) -> None:
        if self.token.text == "lambda" and self.peek(2).text == ":":
            self.result.variable = self.peek().text
            self.index += 3
        elif self.token.text in ("function", "@") and self.peek(3).text == ")":
            self.result.variable = self.peek(2).text
            self.index += 4

    def lone_family(self) -> Node | None:
        """gamma(2) and t(3) are families; gamma(x+1), exp(-t) and t(1-t) are formulas."""
        token, after = self.token, self.index + 1
        if token.kind != "name" or token.text not in self.families:
            return None
        if token.text == "chi2" and self.peek().text == "_":
            self.index += 2
            return self.node("density", token.start, self.subscript(), value="chi2")
        inner: list[Token] = []
        commas, bracket = 0, self.peek().text in ("(", "[")
        if bracket:
            inner, commas, closer = self.bracketed(after)
            after = min(closer + 1, len(self.tokens) - 1)
        following = self.tokens[after]
        if following.kind != "end" and following.text not in (
            ",",
            ";",
            "in",
            "if",
            "with",
            "|",
            "from",
        ):
            return None
        names = {t.text for t in inner if t.kind == "name"}
        free = names - self.valued - {*vocabulary.CONSTANTS, *vocabulary.FUNCTION_NAMES}
        ambiguous = len(token.text) == 1 or vocabulary.function_named(token.text.split(".")[-1])
        if (token.text, self.peek().text) == ("Binomial", "[") and free:
            return None
        if names & {"x", token.text} or (ambiguous and free and not commas):
            return None
        if not bracket and len(token.text) == 1:
            return None
        self.take()
        args = self.arguments() if bracket else []
        return self.node("density", token.start, *args, value=token.text)

    def cases(self, opener: Token) -> Node:
        if opener.text in ("(", "["):
            return self.mathematica_cases(opener)
        cases = self.case_list([])
        if self.token.kind != "end" or opener.text == "begin":  # a lone '{' is usual on paper
            self.close(opener)
        if not cases:
            raise self.error("There are no cases here.", opener.start)
        return self.joined(cases)

    def mathematica_cases(self, opener: Token) -> Node:
        """Piecewise[{{a, c}, {b, d}}, default], or SymPy's Piecewise((a, c), (b, d))."""
        if opener.text == "(" and not (self.at("(") and self.bracketed(self.index)[1]):
            return self.matlab_cases(opener)
        outer = self.take() if self.at("{") else None
        cases = []
        while self.at("{", "("):
            pair = self.braced_pair()
            cases.append(_Case(pair[0], [pair[1]]))
            self.skip(",")
        if outer:
            self.close(outer)
        if self.skip(","):
            cases.append(_Case(self.expression(), otherwise=True))
        self.close(opener)
        return self.joined(cases)

    def matlab_cases(self, opener: Token) -> Node:
        """piecewise(c, a, d, b, default)."""
        self.index -= 1
        args = self.arguments()
        pairs = list(zip(args[::2], args[1::2], strict=False))
        if not pairs or not all(is_condition(condition) for condition, _ in pairs):
            raise self.error("Write it as in piecewise(x < 1, x, x < 2, 2 - x, 0).", opener.start)
        rest = [_Case(value, otherwise=True) for value in args[2 * len(pairs) :]]
        return self.joined([_Case(value, [condition]) for condition, value in pairs] + rest)

    def case_list(self, cases: list[_Case]) -> list[_Case]:
        """Formulas, each followed by its conditions, with other clauses anywhere between."""
        while self.token.kind != "end" and not self.at(*CLOSERS.values()):
            if self.skip(",", ";", "&", "with", "and", "if", ":") or self.word():
                continue
            if cases and self.at("|") and not self.bars_pair_up():
                self.take()
            elif cases and self.skip("otherwise", "else"):
                if self.token.kind == "number" and cases[-1].conditions:
                    cases.append(_Case(self.expression()))
                cases[-1].otherwise = True
            elif (cases and self.skip("in")) or (cases and self.is_bare_interval()):
                cases[-1].conditions.append(self.membership(THE_VARIABLE))
            elif cases and self.skip("from"):
                cases[-1].conditions.append(self.from_to())
            elif self.token.kind == "name" and self.peek().text == "=":
                self.assignment(cases)
            else:
                self.item(cases)
        return cases

    def from_to(self) -> Node:
        start, low = self.token.start, self.nested("(", self.sum)
        if not self.skip("to"):
            raise self.error("The other end is missing, as in 'from 0 to 1'.")
        high = self.nested("(", self.sum)
        links = (low, THE_VARIABLE), (THE_VARIABLE, high)
        return both([self.node("<=", start, *link) for link in links])

    def is_bare_interval(self) -> bool:
        return self.at("[", "(") and self.bracketed(self.index)[1] == 1

    def word(self) -> bool:
        """The one-word clauses: 'discrete', 'x integer', 'log', and the filler 'where'."""
        subject = self.token.kind == "name" and self.peek().text == "integer"
        text, following = self.peek(subject).text, self.peek(subject + 1)
        if text in ("discrete", "integer", "log") and following.text == "=":
            flag = self.peek(subject + 2).text.lower()
            if flag not in ("true", "false"):
                raise self.error(f"Write {text}=True or {text}=False.")
            setattr(self.result, "log" if text == "log" else "discrete", flag == "true")
            self.index += 2
        elif text in ("discrete", "integer"):
            self.result.discrete = True
        elif text == "log" and self.index and (following.kind == "end" or following.text == ","):
            self.result.log = True
        elif text != "where" or following.text == "(":
            return False
        self.index += 1 + subject
        return True

    def assignment(self, cases: list[_Case]) -> None:
        token = self.take()
        self.take()
        if self.text[token.start : token.end].endswith(("²", "^2", "^{2}")):
            raise self.error("Give the name itself a value, as in σ = sqrt(4).", token.start)
        subject = Node("name", value=token.text, span=(token.start, token.end))
        if cases and self.lists_integers(token.text == (self.result.variable or "x")):
            cases[-1].conditions.append(self.integers(subject))
            return
        value = self.nested("(", self.sum)
        if cases and token.text == (self.result.variable or "x"):
            cases[-1].conditions.append(
                self.node("among", token.start, subject, value, value="list")
            )
        elif token.text in self.result.values:
            raise self.error(f"{token.text} is given a value twice. Remove one.", token.start)
        else:
            self.result.values[token.text] = value

    def lists_integers(self, of_variable: bool) -> bool:
        ahead = [self.peek(i) for i in range(6)]
        first, sign, second, after = ahead[ahead[0].text == "-" :][:4]
        if first.kind != "number":
            return False
        spaced_list = sign.text == "," and second.kind == "number"
        spaced_list &= after.text == "," or (of_variable and after.text in ("", ";"))
        return sign.text in ("...", ":") or spaced_list or (sign.text, second.text) == (",", "...")

    def item(self, cases: list[_Case]) -> None:
        node = self.expression()
        if node.op == "guard" and self.at("=") and node.args[1].op == "name":  # 1 if x = 2
            self.index -= 1
            cases.append(_Case(node.args[0]))
            self.assignment(cases)
        elif node.op == "guard":
            cases.append(_Case(node.args[0], [node.args[1]], guarded=True))
        elif cases and is_condition(node):
            cases[-1].conditions.append(node)
        elif cases and not (cases[-1].conditions or cases[-1].otherwise):
            raise self.stray(node)
        else:
            cases.append(_Case(node))
        if self.at("="):
            raise self.error("'=' gives a name its value. To compare, write == or <=.")

    def stray(self, node: Node) -> InputError:
        return self.error(
            f"'{self.source(node)}' is neither a range such as 0<x<1 nor a value such as m=2."
            + self.comma_hint(node.span[0]),
            node.span[0],
        )

    def joined(self, cases: list[_Case]) -> Node:
        """The first case that holds gives the value; where none does, it is 0."""
        result = number(0)
        for case in reversed(cases):
            if case.conditions:
                result = Node("where", (both(case.conditions), case.value, result))
            elif case is cases[-1] and (case.otherwise or self.is_plain_zero(case.value)):
                result = case.value
            else:
                raise self.stray(case.value)
        self.result.discrete |= any(
            c.op == "among" for case in cases for c in case.conditions
        ) and all(
            any(c.op == "among" for c in case.conditions) for case in cases if case.conditions
        )
        return result

    def is_plain_zero(self, node: Node) -> bool:
        return not names_in(node) and node == number(0) and not self.comma_hint(node.span[0])
