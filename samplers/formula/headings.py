"""What stands before the formula, such as 'f(x) =', 'P(X ≤ x) =' or 'lambda x:'."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from samplers.errors import InputError, Remedy
from samplers.formula import vocabulary
from samplers.formula.operators import is_condition
from samplers.formula.parser import Parser
from samplers.formula.tokens import Token
from samplers.formula.tree import THE_VARIABLE, Node, names_in, substitute


class Gives(Enum):
    """What the formula gives."""

    DENSITY = auto()
    MASS = auto()
    AT_MOST = auto()
    BELOW = auto()
    ABOVE = auto()
    AT_LEAST = auto()

    @property
    def is_cumulative(self) -> bool:
        return self not in (Gives.DENSITY, Gives.MASS)

    @property
    def is_survival(self) -> bool:
        return self in (Gives.ABOVE, Gives.AT_LEAST)


class Certainty(Enum):
    """How plainly a heading says what the formula gives."""

    HINT = auto()
    """As G(x), which is a CDF in some books and anything in others."""
    CUSTOM = auto()
    """As F(x)."""
    STATED = auto()
    """As cdf(x) or P(X ≤ x)."""


@dataclass(frozen=True)
class Heading:
    written: str = ""
    name: str = ""
    variable: str | None = None
    gives: Gives = Gives.DENSITY
    certainty: Certainty = Certainty.HINT
    log: bool = False
    defaults: dict[str, Node] = field(default_factory=dict)
    """Values given inside it, as in f(x; a=2)."""
    conditions: tuple[Node, ...] = ()
    """What is given of the variable inside it, as in f(x | x > 1)."""
    is_equation: bool = False
    """Whether it is a bare name and '=', as in 'y = x^2'."""

    def as_density(self, text: str) -> tuple[str, ...]:
        """Where only a density is read: the doubt about this heading, or a refusal."""
        if not self.gives.is_cumulative or self.certainty is Certainty.HINT:
            return ()
        if self.certainty is Certainty.STATED:
            raise InputError(f"'{self.written}' is no density, and only one is read here.", text, 0)
        return (f"'{self.written}' was read as a density: a CDF is not read here.",)


_EVENTS = {"=": Gives.MASS, "==": Gives.MASS, "<=": Gives.AT_MOST, "<": Gives.BELOW}
_EVENTS |= {">": Gives.ABOVE, ">=": Gives.AT_LEAST}
_OPPOSITES = {Gives.AT_MOST: Gives.ABOVE, Gives.BELOW: Gives.AT_LEAST}
_OPPOSITES |= {b: a for a, b in _OPPOSITES.items()}
_MIRRORED = str.maketrans("<>", "><")
_SUBSCRIPT = r"(_\w+|[XYZTxyzt0-9])?"
_NAMES = [
    (r"(?i).*(ccdf|surviv|reliab).*|(\w+[_.])?sf|surv|Fbar", Gives.ABOVE, Certainty.STATED),
    (r"(?i).*(cdf|cumul).*", Gives.AT_MOST, Certainty.STATED),
    (r"(?i).*pmf.*", Gives.MASS, Certainty.STATED),
    (f"F{_SUBSCRIPT}|Phi", Gives.AT_MOST, Certainty.CUSTOM),
    (f"S{_SUBSCRIPT}", Gives.ABOVE, Certainty.CUSTOM),
    (f"[GH]{_SUBSCRIPT}|p(norm|exp|gamma|beta|unif|weibull)", Gives.AT_MOST, Certainty.HINT),
    (f"[RQ]{_SUBSCRIPT}", Gives.ABOVE, Certainty.HINT),
]
_NOT_DENSITIES = {
    r"(?i).*hazard.*|haz": "a hazard rate",
    r"(?i).*(quantile|ppf|icdf|inv(erse)?_?(cdf|f$)).*|f_?inv|isf": "a quantile function",
    r"(?i)[mpc]gf(_\w+)?": "a generating function",
    r"E|Var|Cov|var|mean": "a moment",
}
_OFTEN_NOT_DENSITIES = {
    r"h(_\w+)? \w+|(lambda|r|z)(_T)? t": "a hazard rate",
    r"(H|Lambda)(_T)? t": "a cumulative hazard",
    r"M(_\w+)? [stu]|M_\w+ \w+|(m|K|phi|psi)(_[A-Z])? t|G(_[A-Z])? [sz]": "a generating function",
    r"Q(_\w+)? [pu]": "a quantile function",
}
"""By the function's name and then its variable's."""
_DENSITY_WORDS = re.compile(
    r"(?i)[a-z](_\w+|[xyzt0-9]?)|.*(pdf|dens|target|post|prior|lik|prob|kernel|fun|weight|propos"
    r"|dist|mass|mix).*|pr|fn"
)
_LOG_OF = re.compile(r"(?i)(?:log|ln)[_.]?(.+)")
_BARS = ("bar", "overline")


class Headings(Parser):
    def heading(self, so_far: Heading) -> Heading:
        """Read any headings that stand here, as the two of 'F(x) = P(X ≤ x) ='."""
        kinds = self.python_heading, self.conditional_draw, self.named_heading, self.lambda_heading
        while found := next(filter(None, (kind() for kind in kinds)), None):
            so_far = self.combined(so_far, found) if so_far.written else found
        return so_far

    def combined(self, first: Heading, second: Heading) -> Heading:
        surest = max(first, second, key=lambda heading: heading.certainty.value)
        if first.gives.is_cumulative and second.gives.is_cumulative:
            surest = max(second, first, key=lambda heading: heading.certainty.value)
        if first.certainty is second.certainty is Certainty.STATED and first.gives != second.gives:
            raise self.error(f"'{first.written}' and '{second.written}' differ. Remove one.", 0)
        return replace(
            surest,
            variable=second.variable or first.variable,
            log=first.log or second.log,
            defaults=first.defaults | second.defaults,
            conditions=first.conditions + second.conditions,
            is_equation=False,
        )

    def python_heading(self) -> Heading | None:
        if self.token.text != "def":
            return None
        if [self.peek(i).text for i in (2, 4, 5)] != ["(", ")", ":"] or self.peek(3).kind != "name":
            raise self.error("Write a function of one name, as in 'def f(x): return x**2'.")
        heading = replace(self.by_token(self.peek(), is_code=True), variable=self.peek(3).text)
        self.index += 6
        return heading

    def lambda_heading(self) -> Heading | None:
        start, ahead = self.token.start, [self.peek(i).text for i in range(4)]
        if ahead[:3:2] == ["lambda", ":"] and self.peek().kind == "name":
            variable, length = ahead[1], 3
        elif ahead[0] in ("function", "@") and ahead[1::2] == ["(", ")"]:
            variable, length = ahead[2], 4
        else:
            return None
        self.index += length
        return Heading(self.text[start : self.peek(-1).end], variable=variable)

    def conditional_draw(self) -> Heading | None:
        """'X | θ ~' or '(X | n=5, p) ~'."""
        first = self.index
        sign = next((i for i in range(first, self.last) if self.is_tilde(i)), None)
        is_bracketed = self.skip("(")
        if sign and self.token.kind == "name" and self.peek().text == "|":
            name = self.take().text
            found = self.given(Heading(name=name), name, sign)
            if found and (not is_bracketed or self.skip(")")) and self.index == sign:
                self.take()
                written = self.text[self.tokens[first].start : self.tokens[sign - 1].end]
                return replace(found, written=written)
        self.index = first
        return None

    def named_heading(self) -> Heading | None:
        """'f(x) =', 'log p(x) ∝', '1 − F(x) =' or 'X ~'."""
        first, sign = self.index, self.heading_sign()
        if sign is None:
            return None
        is_code = self.tokens[sign + 1].text in ("lambda", "function", "@")
        is_equation = sign == first + 1 and self.typed(self.tokens[sign]) in ("=", ":=", "<-")
        if is_equation and self.is_reused(first) and not is_code:
            return None
        heading = self.function_or_event(sign, is_code)
        if heading is None or self.index != sign:
            self.index = first
            if self.is_tilde(sign):
                raise self.not_a_variable(sign)
            return None
        self.index += 1
        written = self.text[self.tokens[first].start : self.tokens[sign - 1].end]
        written = re.sub(r"^(\w+)\}", r"\1", written)  # what is left of \mathbb{P}
        return replace(heading, written=written, is_equation=is_equation)

    def heading_sign(self) -> int | None:
        """Where the '=' is, if one comes before the first clause could end."""
        index = self.index
        while (token := self.tokens[index]).kind != "end" and token.text not in (",", ";", ":"):
            if token.text == "=":
                return index if index > self.index else None
            is_bracket = token.text in ("(", "[", "{")
            index = min((self.bracketed(index)[2] if is_bracket else index) + 1, self.last)
        return None

    def is_tilde(self, index: int) -> bool:
        return self.typed(self.tokens[index]) in ("~", "∼", r"\sim")

    def is_reused(self, index: int) -> bool:
        """'m = 2, exp(-(x-m)^2)' starts with a value, and 'y = x^2' with a heading."""
        name = self.tokens[index].text
        return any(t.text == name for t in self.tokens[index + 1 :])

    def function_or_event(self, sign: int, is_code: bool) -> Heading | None:
        """What stands before the sign, or None if that is no heading."""
        if (self.token.text, self.peek().text) == ("1", "-") or self.token.text in _BARS:
            self.index += 1 if self.token.text in _BARS else 2
            if self.at("{") and self.peek(2).text == "}":  # \bar{F}(x)
                self.index += 2
                self.tokens[self.index] = self.peek(-1)
            inner = self.function_or_event(sign, is_code) if self.token.kind == "name" else None
            if inner is None or inner.gives not in _OPPOSITES or inner.log:
                return None
            return replace(inner, gives=_OPPOSITES[inner.gives])
        if self.token.text in ("log", "ln") and self.index + 1 < sign:
            return self.logarithm(sign, is_code)
        if self.token.kind != "name" or (self.index + 1 < sign and self.transforms(sign)):
            return None
        name = self.take()
        if self.is_tilde(sign) and self.index == sign:
            return Heading(name=name.text)
        if self.at("|"):
            return None
        return self.with_arguments(name, is_code)

    def transforms(self, sign: int) -> bool:
        """Whether this is a function of the variable, as in 'sqrt(x) =' or 'g(X) ~'."""
        name = self.token.text
        is_of_draw = self.is_tilde(sign) and self.peek().text == "(" and self.peek(2).text.isupper()
        is_function = bool(vocabulary.function_named(name)) and name not in ("gamma", "beta")
        return is_function or (is_of_draw and name not in ("p", "P", "f", "pi"))

    def logarithm(self, sign: int, is_code: bool) -> Heading | None:
        self.take()
        bracket = self.skip("(", "[")
        inner = None if self.token.text in ("log", "ln") else self.function_or_event(sign, is_code)
        if inner is None or inner.log or (bracket and not self.skip(")", "]")):
            return None
        is_of_variable = inner.variable is None and inner.name.lower() in ("x", "y", "z", "t")
        if is_of_variable or (inner.variable is None and self.is_tilde(sign)):
            return None
        return replace(inner, log=True)

    def with_arguments(self, name: Token, is_code: bool) -> Heading | None:
        if not self.at("(", "[", "{"):
            return self.by_token(name, is_code)
        opener = self.take()
        subject = self.take()
        if subject.kind != "name":
            return None
        if self.at(*_EVENTS):
            heading = self.event(name, subject)
        else:
            self.skip("_")  # Mathematica's f[x_]
            heading = replace(self.by_token(name, is_code), variable=subject.text)
        if heading is None or (heading := self.given(heading, subject.text)) is None:
            return None
        if not self.at(")", "]", "}"):
            return None
        self.close(opener)
        self.doubt_other_function(name, heading)
        return heading

    def doubt_other_function(self, name: Token, heading: Heading) -> None:
        for pattern, thing in _OFTEN_NOT_DENSITIES.items():
            if re.fullmatch(pattern, f"{name.text} {heading.variable}"):
                self.doubts.append(
                    f"'{self.typed(name)}({heading.variable})' often names {thing}, but it was "
                    "read as a density."
                )

    def event(self, name: Token, subject: Token) -> Heading | None:
        """The 'X ≤ x' of P(X ≤ x)."""
        relation, point = self.take().text, self.take()
        if point.kind != "name" or not re.fullmatch(r"(?i)(p|pr|prob\w*|f)(_\w+)?", name.text):
            return None
        if subject.text.islower() and point.text.isupper():
            relation, point = relation.translate(_MIRRORED), subject
        gives = _EVENTS[relation]
        if name.text[0] == "f" and gives is not Gives.MASS:
            return None
        gives = Gives.DENSITY if name.text[0] == "f" else gives
        return Heading("", name.text, point.text, gives, Certainty.STATED)

    def given(self, heading: Heading, subject: str, sign: int = -1) -> Heading | None:
        """What follows the variable: parameters, perhaps with values, and conditions on it."""
        defaults, conditions = {}, []
        while self.skip(",", ";", "|"):
            if self.token.kind == "name" and self.peek().text not in ("<", "<=", ">", ">=", "in"):
                parameter = self.take().text
                self.skip("_")
                if self.index != sign and self.skip("="):
                    defaults[parameter] = self.nested("(", self.sum)
                continue
            if self.token.kind not in ("name", "number") and not self.at("-"):
                return None
            node = self.nested("(", self.expression)
            own = {subject, subject.upper(), subject.lower(), heading.variable or subject}
            if not (is_condition(node) and names_in(node).keys() & own):
                return None
            conditions.append(substitute(node, dict.fromkeys(own, THE_VARIABLE)))
        return replace(heading, defaults=defaults, conditions=tuple(conditions))

    def by_token(self, token: Token, is_code: bool) -> Heading:
        return self.by_name(token.text, self.typed(token), token.start, is_code)

    def by_name(self, name: str, written: str, start: int, is_code: bool) -> Heading:
        """The name of a function in code is its author's own, so any name will do."""
        of = _LOG_OF.fullmatch(name)
        is_family = of and of[1] in self.families and not (is_code and len(of[1]) == 1)
        parted = Heading(name=name) if is_code and re.match(r"(?i)(log|ln)[_.]", name) else None
        if of and not is_family and (meaning := self.meaning(of[1]) or parted):
            self.doubts.append(f"The formula for '{written}' was read as a logarithm.")
            return replace(meaning, written=written, log=True)
        for pattern, thing in _NOT_DENSITIES.items():
            if re.fullmatch(pattern, name) and (self.at(")", ",", ";", "|") or len(name) > 1):
                message = f"'{written}' names {thing}. Type the density or the CDF."
                raise self.error(message, start)
        meaning = self.meaning(name)
        if meaning is None and not is_code:
            self.doubts.append(f"'{written}' was read as the name of the density.")
        return replace(meaning or Heading(name=name), written=written)

    def meaning(self, name: str) -> Heading | None:
        for pattern, gives, certainty in _NAMES:
            if re.fullmatch(pattern, name):
                return Heading(name=name, gives=gives, certainty=certainty)
        is_usual = name.partition("_")[0] in vocabulary.GREEK.values() or name in self.families
        return Heading(name=name) if is_usual or _DENSITY_WORDS.fullmatch(name) else None

    def not_a_variable(self, sign: int) -> InputError:
        start, end = self.token.start, self.tokens[sign - 1].end
        message = (
            f"Only a variable's own name can stand before '~', not '{self.text[start:end]}'. "
            "Type the distribution of the variable itself."
        )
        family = self.tokens[sign + 1]
        is_log = re.fullmatch(r"\\?(log|ln)\W*\w\W*", self.text[start:end])
        if is_log and family.text.lower() in ("n", "normal") and self.index == 0:
            lognormal = "lognormal" + self.text[family.end :].lstrip("}")
            return self.error(message, start, Remedy(lognormal, f"Here that is {lognormal}."))
        return self.error(message, start)

    def refuse_unknown_heading(self) -> None:
        """Raise if what comes first is like a heading, but was not read as one."""
        sign = self.heading_sign()
        if sign is None or self.tokens[sign - 1].text not in (")", "]", "}"):
            return
        start, written = self.token.start, self.text[self.token.start : self.tokens[sign - 1].end]
        raise self.error(
            f"'{written}' is not a heading known here, such as 'f(x) =', 'F(x) =' or 'P(X = k) ='.",
            start,
        )
