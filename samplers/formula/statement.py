"""A whole typed line: an optional heading, a formula or its cases, and clauses."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache, partial

from samplers.errors import InputError
from samplers.formula import mixtures, vocabulary
from samplers.formula.advice import decimal_comma
from samplers.formula.cursor import CLOSERS
from samplers.formula.family_names import NO_FAMILIES, FamilyNames
from samplers.formula.heading_forms import PER_LOG
from samplers.formula.headings import Heading
from samplers.formula.helpers import Helpers
from samplers.formula.operators import both, is_condition
from samplers.formula.parser import Parser
from samplers.formula.tokens import Token
from samplers.formula.tree import THE_VARIABLE, Node, names_in, number, walk

MAX_TOKENS = 4000
_TRUTHS = ("TRUE", "FALSE", "True", "False")


@dataclass
class Statement:
    text: str
    heading: Heading = field(default_factory=Heading)
    body: Node = THE_VARIABLE
    conditions: list[Node] = field(default_factory=list)
    values: dict[str, Node] = field(default_factory=dict)
    variable: str | None = None
    """The name in the heading, as the t of 'f(t) ='."""
    discrete: bool = False
    log: bool = False
    doubts: list[str] = field(default_factory=list)
    other_readings: list[str] = field(default_factory=list)
    """The whole text as it would be written for the other reading of a doubt."""
    restated: list[tuple[Node, Node]] = field(default_factory=list)
    """From a chain of '=': a side that was read, and one that should agree with it."""

    def unvalued(self, *trees: Node) -> dict[str, Node]:
        """The names in these trees that are neither constants nor given a value."""
        known = {"", *_TRUTHS, *self.values, *vocabulary.CONSTANTS}
        known |= {n.args[0].value for n in walk(*trees) if (n.op, n.value) == ("keyword", "log")}
        return {name: node for name, node in names_in(*trees).items() if name not in known}

    def with_values(self, *trees: Node) -> list[Node]:
        """These trees, and those of all the values that they use."""
        found = list(trees)
        for tree in found:
            used = (self.values[name] for name in names_in(tree) if name in self.values)
            found += [value for value in used if value not in found]
        return found

    def varies(self, tree: Node) -> bool:
        trees = self.with_values(tree)
        named = self.variable or self.constant_with_a_range()
        return bool(self.unvalued(*trees)) or named in names_in(*trees).keys() - self.values.keys()

    def constant_with_a_range(self) -> str | None:
        """In 'E exp(-E), E > 0' and 'pi(1 - pi), 0 < pi < 1' the range names the variable."""
        ranged = names_in(*self.conditions).keys() - self.values.keys()
        found = [name for name in ranged if vocabulary.CONSTANTS.get(name) in ("e", "pi")]
        is_named = "" in ranged or self.unvalued(*self.conditions)
        return found[0] if len(found) == 1 and not is_named else None


@dataclass
class _Case:
    value: Node
    conditions: list[Node] = field(default_factory=list)
    otherwise: bool = False
    guarded: bool = False
    """Whether its first condition came after 'if' or 'for'."""


def read(text: str, families: FamilyNames[object] = NO_FAMILIES) -> Statement:
    return Reader(text, families).statement()


@cache
def template(text: str) -> Node:
    """The tree of one of the library's own formulas."""
    return Parser(text, NO_FAMILIES, tidy=False).expression()


class Reader(Helpers):
    def __init__(self, text: str, families: FamilyNames[object]) -> None:
        super().__init__(text, families)
        if len(self.tokens) > MAX_TOKENS:
            raise InputError(f"The formula has over {MAX_TOKENS:,} symbols; that is the limit.")
        self.result = Statement(text, doubts=self.doubts, other_readings=self.other_readings)
        self.heading_words: list[str] = []

    def statement(self) -> Statement:
        if self.token.kind == "end":
            raise InputError(
                "Type a family such as beta(2, 5), or a formula such as x(1-x), 0<x<1."
            )
        self.opening()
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
        self.write_out_helpers()
        self.apply_heading()
        result = self.result
        result.body = mixtures.settled(result.body, self.text, result.varies, self.doubts)
        return result

    def clauses_alone(self, heading: Heading) -> Statement:
        """What follows pasted code, which has given the heading and will give the formula."""
        result = self.result
        result.heading, result.variable, result.log = heading, heading.variable, heading.log
        first, *others = self.case_list([_Case(THE_VARIABLE)])
        if others:
            raise self.stray(others[0].value)
        if self.token.kind != "end":
            raise self.unexpected()
        result.conditions = first.conditions
        return result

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

    def opening(self) -> None:
        """The heading, and any values that are set before it."""
        result = self.result
        while True:
            if not self.definition():
                first, result.heading = self.index, self.heading(result.heading)
                words = [token.text for token in self.tokens[first : self.index]]
                self.heading_words = words or self.heading_words
                if self.token.kind != "name" or self.peek().text != "=":
                    break
                self.assignment([])
            self.skip(",", ";", "and")
        result.variable, result.log = result.heading.variable, result.heading.log

    def write_out_helpers(self) -> None:
        result = self.result
        plain = partial(self.written_out, values=result.values)
        result.body, result.conditions = plain(result.body), [*map(plain, result.conditions)]
        result.values = {name: plain(value) for name, value in result.values.items()}
        result.restated = [(plain(read), plain(other)) for read, other in result.restated]

    def apply_heading(self) -> None:
        """The y=3 of p(θ | y=3) matters only where the formula uses y."""
        result = self.result
        result.conditions += result.heading.conditions
        if result.heading.name == PER_LOG:
            result.body = Node("/", (result.body, THE_VARIABLE), None, result.body.span)
        used = names_in(result.body, *result.conditions, *result.values.values())
        for name, value in result.heading.defaults.items():
            if result.values.get(name, value) != value:
                raise self.error(f"{name} is given a value twice. Remove one.", value.span[0])
            if name in used:
                result.values.setdefault(name, value)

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
        if following.text not in ("", ",", ";", "in", "if", "with", "|", "from"):
            return None
        if "." not in token.text and "." in self.typed(token):  # math.gamma(3)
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
            self.require_condition(pair[1])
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
            if self.definition() or (cases and self.heading_again()):
                continue
            if cases and self.at("|") and not self.bars_pair_up():
                self.take()
            elif cases and self.skip("otherwise", "else"):
                if self.token.kind == "number" and cases[-1].conditions:
                    cases.append(_Case(self.expression()))
                elif cases[-1].conditions or len(cases) == 1:
                    self.doubts.append("'otherwise' has no value of its own, so it was left out.")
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

    def heading_again(self) -> bool:
        """Each case may have the heading before it, or only its sign."""
        words = self.heading_words
        if words and self.peek(-1).text in (",", ";") and self.skip("="):
            return True
        is_here = ")" in words and [self.peek(i).text for i in range(len(words))] == words
        self.index += len(words) * is_here
        return is_here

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
            is_parameter = self.token.text in self.valued - {self.result.variable or "x"}
            self.result.discrete |= not (subject and is_parameter)
        elif text == "log" and self.index and (following.kind == "end" or following.text == ","):
            self.result.log = True
        elif text != "where" or following.text == "(":
            return False
        self.index += 1 + subject
        return True

    def assignment(self, cases: list[_Case]) -> None:
        token = self.take()
        self.take()
        if self.typed(token).endswith(("²", "^2", "^{2}")):
            value = self.nested("(", self.sum)
            root = f"σ = sqrt({self.source(value)})"
            remedy = self.rewritten(token.start, value.span[1], root)
            raise self.error(f"Give the name itself a value: {root}.", token.start, remedy)
        subject = Node("name", value=token.text, span=(token.start, token.end))
        if cases and self.lists_integers(token.text == (self.result.variable or "x")):
            cases[-1].conditions.append(self.integers(subject))
            return
        value = self.nested("(", self.sum)
        if value.op == "name" and self.at("=") and self.peek(-1).kind == "name":  # a = b = 2
            self.index -= 1
            self.assignment([])
        while self.skip("="):
            self.result.restated.append((value, self.nested("(", self.sum)))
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
        may_chain = not cases and not self.depth and bool(self.heading_words)
        if not cases and not self.depth and not may_chain:
            self.refuse_unknown_heading()
        node = self.chain() if may_chain else self.expression()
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

    def chain(self) -> Node:
        """The last side of 'a = b = c', which is usually the simplest."""
        sides = [self.expression()]
        while sides[-1].op != "guard" and not is_condition(sides[-1]) and self.skip("="):
            self.formula_start = self.index
            sides.append(self.expression())
        last = sides[-1].args[0] if sides[-1].op == "guard" else sides[-1]
        self.result.restated += [(last, side) for side in sides[:-1]]
        return sides[-1]

    def stray(self, node: Node) -> InputError:
        return self.error(
            f"'{self.source(node)}' is neither a range such as 0<x<1 nor a value such as m=2.",
            node.span[0],
            *decimal_comma(self.text, node.span[0]),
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
        return node == number(0) and not decimal_comma(self.text, node.span[0])
