"""Writing steps down, with long lines broken, and the steps that every method ends with."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from samplers.formula import number
from samplers.numbers import Range, safe_exp, show_at_least
from samplers.working.notation import (
    Math,
    decimal,
    from_log,
    in_a_row,
    letter,
    line,
    over,
    percent,
    scientific,
    unbroken,
)
from samplers.working.problems import Derivation
from samplers.working.records import Result, Step, Topic

_WIDEST = 54.0
"""In widths of a digit: 500 px of 18 px type, less the error of `width`."""


@dataclass(frozen=True)
class Amount:
    """A positive number, by its logarithm and, if it has one, its exact form."""

    log: float
    exact: Math | None = None

    @property
    def short(self) -> Math:
        return self.exact or from_log(self.log)

    @property
    def is_one(self) -> bool:
        return abs(self.log) < 1e-11

    def as_chance(self) -> Math:
        return self.stated(percent(safe_exp(self.log)) if self.log > -9 else None)

    def as_bound(self) -> Math:
        """Rounded up, so that a smallest c is still valid when it is typed back."""
        return self.stated(scientific(show_at_least(self.log, 5)))

    def stated(self, approximately: Math | None = None) -> Math:
        """' = 135/64 ≈ 2.1094', ' = 3/2 = 1.5', ' = 3' or ' ≈ 2.6697'."""
        rounded = approximately or from_log(self.log)
        if self.exact is None:
            return line(" ≈ {}", rounded)
        if self.exact.text == rounded.text or self.exact.text.isdigit():
            return line(" = {}", self.exact)
        digits = rounded.text.rstrip("%")
        shown = (
            float(digits) / (100 if rounded.text.endswith("%") else 1)
            if digits.replace(".", "").isdigit()
            else 0
        )
        is_equal = math.isclose(shown, safe_exp(self.log), rel_tol=1e-14) and shown > 0
        return line(f" = {{}} {'=' if is_equal else '≈'} {{}}", self.exact, rounded)


class Page:
    def __init__(self, variable: str) -> None:
        self.variable, self.found = variable, Derivation()
        self.x = letter(variable)
        self.u = letter("v" if variable == "u" else "u")
        self.r = letter("h" if variable == "r" else "r")

    def say(
        self,
        topic: Topic,
        words: str,
        shown: Math,
        points: Iterable[float] = (),
        span: Range | None = None,
    ) -> None:
        places = tuple(map(float, points))
        for row, part in enumerate(broken(shown)):
            sentence = "The line goes on." if row else words
            latex, text = part.latex.strip().removesuffix(r"\quad"), part.text.strip()
            step = Step(topic, sentence, latex, text.replace(",  ", ", "), places, span, row > 0)
            self.found.steps.append(step)

    def keep_decimal(self, name: str, value: float, log: float | None = None) -> None:
        """A result that has no exact form."""
        shown = decimal(value, 7) if log is None else from_log(log, 7)
        code = number(value, False), number(value, True)
        self.found.results[name] = Result(shown.text, shown.latex, value, *code)
        if log is not None:
            self.found.logs[name] = log

    def acceptance(self, rate: Amount, tries: Amount, area_f: Amount, area_g: Amount) -> None:
        top, bottom = "1" if area_f.is_one else "A", "c" if area_g.is_one else "cB"
        words = "Both f and g have total 1, so a try is accepted with probability 1/c."
        if not (area_f.is_one and area_g.is_one):
            words = "A try is accepted with the share of the total under c·g that lies under f."
        share = over(line(top), Math("(cB)" if bottom == "cB" else bottom, bottom))
        self.say(Topic.ACCEPTANCE, words, line("P(accept) = {}{}", share, rate.as_chance()))
        shown = tries if len(tries.short.text) < 20 else Amount(tries.log)
        words = "The number of tries for one draw is geometric, with the reciprocal as its mean."
        self.say(Topic.ACCEPTANCE, words, line("mean tries{}", shown.stated()))

    def algorithm(self, test: Math, source: str = "g") -> None:
        x, u = self.x, self.u
        follows = Math(" ~ ", r"\sim ")
        self.say(
            Topic.ALGORITHM, f"1. Draw {x} from {source}.", line("{}{}{}", x, follows, line(source))
        )
        self.uniform(f"2. Draw {u} uniformly, independently of {x}.")
        words = f"3. Return {x} if it passes the test. Otherwise go back to 1."
        self.say(Topic.ALGORITHM, words, line("{} ≤ {}", u, test))

    def uniform(self, words: str) -> None:
        self.say(Topic.ALGORITHM, words, line("{}{}U(0, 1)", self.u, Math(" ~ ", r"\sim ")))


def stretch(name: Math, low: Math | None, high: Math | None, sign: str = "<") -> Math:
    if low and high:
        return line("{} = {}", name, low) if low == high else _chained(sign, low, name, high)
    if low:
        return _chained({"<": ">", "≤": "≥"}[sign], name, low)
    return _chained(sign, name, high) if high else _chained("<", line("−∞"), name, line("∞"))


def _chained(sign: str, *parts: Math) -> Math:
    return unbroken(line(f" {sign} ".join(["{}"] * len(parts)), *parts))


def broken(whole: Math) -> list[Math]:
    """As few lines as will fit, each later one starting at a sign or after a comma."""
    items: list[list[list[Math]]] = []
    previous = ",  "
    for atom in _atoms(whole):
        if previous.endswith(",  "):
            items.append([[]])
        elif re.match(r" [=≈≤∝⇔+−×÷] ", atom.text):
            items[-1].append([])
        items[-1][-1].append(atom)
        previous = atom.text
    rows = [line("")]
    for item in items:
        chunks = [in_a_row(chunk) for chunk in item]
        if rows[-1].text and not _fits(rows[-1], *chunks):
            rows.append(line(""))
        for chunk in chunks:
            if rows[-1].text and not _fits(rows[-1], chunk):
                rows.append(line(""))
            rows[-1] = in_a_row([rows[-1], chunk])
    return rows


def _fits(*parts: Math) -> bool:
    return width("".join(part.latex for part in parts)) <= _WIDEST


def _atoms(whole: Math, room: float = _WIDEST) -> Iterator[Math]:
    if width(whole.latex) <= room or not whole.parts:
        yield whole
    else:
        for part in whole.parts:
            yield from _atoms(part, _WIDEST - 8)


_GROUP = r"\{([^{}]*)\}"
_STACKED = re.compile(rf"\\(?:frac|binom){_GROUP}{_GROUP}")
_SMALL = re.compile(rf"[_^]{_GROUP}")
_WRAPPED = re.compile(rf"(?<![_^}}])(?<!\\frac)(?<!\\binom){_GROUP}")


def width(latex: str) -> float:
    """About how many digits wide this is when typeset."""
    text = re.sub(r"\\(?:left|right|text|mathrm|hat)\b|\\,", "", latex)
    text = re.sub(r"\\(ln|max|lim|exp|(?:arc)?(?:sin|cos|tan)h?)\b", r"\1", text)
    text = re.sub(
        r"\\(?:le|ge|approx|propto|times|div|Leftrightarrow|sim|quad)\b|[=<>+-]", "###", text
    )
    text = re.sub(r"\\(?!frac|binom)[A-Za-z]+|\\[^a-z]", "##", text).replace(" ", "")
    while True:
        shorter = _STACKED.sub(lambda m: "#" * (1 + max(len(m[1]), len(m[2]))), text)
        shorter = _SMALL.sub(lambda m: "#" * math.ceil(0.65 * len(m[1])), shorter)
        shorter = _WRAPPED.sub(r"\1", shorter)
        if shorter == text:
            return float(len(text))
        text = shorter
