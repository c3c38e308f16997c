"""From typed text to a `Distribution`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction

import numpy as np

from samplers.distributions import regions
from samplers.distributions.base import Distribution, Knob, Reading
from samplers.distributions.curves import TreeCurve
from samplers.distributions.families.catalogue import FAMILIES
from samplers.distributions.families.named import Named
from samplers.distributions.families.spellings import SPELLINGS
from samplers.distributions.reading import family_calls
from samplers.distributions.written import Written
from samplers.errors import InputError, MissingValueError
from samplers.formula import algebra as al
from samplers.formula import rounding, vocabulary
from samplers.formula.constants import to_float
from samplers.formula.intervals import Bounds
from samplers.formula.latex import latex, name_latex, number_latex
from samplers.formula.lowering import Lowering
from samplers.formula.operators import both
from samplers.formula.statement import read
from samplers.formula.tree import Node, names_in, number, rewrite, walk
from samplers.numbers import EXACT_INTEGERS, show, show_apart
from samplers.numerics import boxes

Range = tuple[float, float]
EVERYWHERE = (-math.inf, math.inf)
MAX_NODES = 3000
TAKERS = "only rejection and the grid method take two dimensions"


class TwoDimensions(InputError):
    """Text in x and y, where a density of one variable is needed."""


class TwoDimensionsOrNoValue(TwoDimensions, MissingValueError):
    """The same, unless y was meant as a parameter."""


def from_text(text: str, support: Range, discrete: bool, log: bool) -> Distribution:
    try:
        typed = Typed(text, discrete, log)
        with explained_by(typed.statement.doubts):
            return typed.build(support)
    except RecursionError:
        raise InputError("The formula is too long or too deeply nested to work with.") from None


@contextmanager
def explained_by(doubts: Iterable[str]) -> Iterator[None]:
    """Add the doubtful readings to a refusal of the whole formula, which they often explain."""
    try:
        yield
    except InputError as error:
        if error.position is None:
            error.message = " ".join([error.message, *dict.fromkeys(doubts)])
        raise


def describe_range(name: str, low: float, high: float) -> str:
    a, b = show_apart(low, high) if low != high else (show(low, 15),) * 2
    if math.isinf(low):
        return f"all {name}" if math.isinf(high) else f"{name} < {b}"
    if math.isinf(high):
        return f"{name} > {a}"
    return f"{name} = {a}" if a == b else f"{a} < {name} < {b}"


class Typed:
    other: str | None = None
    """The name of a second variable, for a subclass that reads one."""

    def __init__(self, text: str, discrete: bool, log: bool) -> None:
        self.text = text
        self.statement = statement = read(text, SPELLINGS)
        self.log = log or statement.log
        self.notes: list[str] = []
        body = self._with_beta_mixtures(statement.body)
        nodes = walk(body, *statement.values.values())
        self.calls = {n: family_calls.resolve(n, text) for n in nodes if n.op == "density"}
        self.body = body
        lone = self.calls.get(body)
        self.lone = lone if lone and lone.is_plain and not self.log else None
        self.variable = self._variable()
        self.lower = Lowering(text, self.variable, statement.values, self._expanded, self.other)
        self.discrete = discrete or statement.discrete or self._counts()

    def _with_beta_mixtures(self, body: Node) -> Node:
        """With no variable in sight, beta(2, 5) + beta(5, 2) adds densities, not numbers."""
        if self._unvalued(body):
            return body
        return rewrite(
            body,
            lambda n: (
                Node("density", n.args, "beta", n.span)
                if (n.op, n.value) == ("call", "beta")
                else n
            ),
        )

    def _unvalued(self, *trees: Node) -> dict[str, Node]:
        known = {
            "",
            "TRUE",
            "FALSE",
            "True",
            "False",
            *self.statement.values,
            *vocabulary.CONSTANTS,
        }
        flags = {n.args[0].value for n in walk(*trees) if (n.op, n.value) == ("keyword", "log")}
        return {k: v for k, v in names_in(*trees).items() if k not in known | flags}

    def _variable(self) -> str:
        statement = self.statement
        in_range = self._unvalued(*statement.conditions)
        names = self._unvalued(self.body, *statement.values.values()) | in_range
        for name in names:
            self._refuse_non_name(name, names[name])
        if statement.variable and statement.variable not in statement.values:
            variable = statement.variable
        elif not names and (constant := self._constant_with_a_range()):
            variable = constant
        elif "x" in names or not names:
            variable = "x"
        elif in_range:
            own = [k for k in in_range if (k in self._unvalued(self.body)) != bool(self.lone)]
            variable = (own or [*in_range])[0]
        elif self.lone or len(names) > 1:
            variable = "x"
        else:
            variable = next(iter(names))
        if self.other is None and self.is_planar():
            raise self._two_dimensional(names["y"], "y" in in_range)
        if missing := [name for name in names if name not in (variable, self.other)]:
            raise self._missing(missing, names[missing[0]])
        return variable

    def is_planar(self) -> bool:
        """Whether x and y both occur with no value."""
        statement = self.statement
        names = self._unvalued(self.body, *statement.values.values(), *statement.conditions)
        return {"x", "y"} <= names.keys()

    def _two_dimensional(self, y: Node, has_range: bool) -> InputError:
        if has_range:
            return TwoDimensions(f"This is a density in x and y, and {TAKERS}.")
        error = TwoDimensionsOrNoValue(
            f"y has no value. Add a clause such as ', y=1'. If y is a second variable: {TAKERS}.",
            self.text,
            y.span[0],
        )
        error.names = ("y",)
        return error

    def _constant_with_a_range(self) -> str | None:
        """In 'E exp(-E), E > 0' and 'pi(1 - pi), 0 < pi < 1' the range names the variable."""
        ranged = names_in(*self.statement.conditions).keys() - self.statement.values.keys()
        found = [n for n in ranged if vocabulary.CONSTANTS.get(n) in ("e", "pi")]
        return found[0] if len(found) == 1 and "" not in ranged else None

    def _refuse_non_name(self, name: str, node: Node) -> None:
        if name.lower() in ("nan", "na", "none", "null"):
            raise InputError(
                f"{name} is not a number. Give a finite value.", self.text, node.span[0]
            )
        close = get_close_matches(name.lower(), FAMILIES, n=1, cutoff=0.75)
        if node == self.body and close and len(name) > 2:
            raise InputError(
                f"'{name}' is not a known family. Did you mean '{close[0]}'?", self.text, 0
            )

    def _missing(self, names: list[str], node: Node) -> InputError:
        verb, clause = "has" if len(names) == 1 else "have", ", ".join(f"{n}=1" for n in names)
        message = f"{' and '.join(names)} {verb} no value. Add a clause such as ', {clause}'."
        typo = get_close_matches(names[0].lower(), vocabulary.FUNCTION_NAMES, n=1, cutoff=0.66)
        if typo and len(names[0]) > 2 and names[0] not in vocabulary.GREEK.values():
            message += f" Or did you mean '{typo[0]}'?"
        error = MissingValueError(message, self.text, node.span[0])
        error.names = tuple(names)
        return error

    def _counts(self) -> bool:
        listed = any(n.op == "among" for n in walk(*self.statement.conditions))
        return listed or any(
            call.family.discrete and {"", self.variable} & names_in(call.point).keys()
            for call in self.calls.values()
        )

    def _expanded(self, node: Node) -> Node:
        """A family's formula, for its call."""
        call = family_calls.resolve(node, self.text)
        for argument in call.written.values():  # so that a fault in one is reported at its place
            if not self._is_number(argument) and call.is_plain:
                message = (
                    "This parameter varies, so the point must be written too: "
                    "as in dnorm(1.5, m, 1) for a likelihood, or dnorm(2x, 0, 1)."
                )
                raise InputError(message, self.text, argument.span[0])
        expanded = call.expanded()
        for rule in call.rules:
            holds = self.lower(rule.holds).value
            if holds == al.ZERO:
                value = (
                    ""
                    if rule.subject.op == "density"
                    else f", not {show(self._number(rule.subject))}"
                )
                raise InputError(f"{rule.complaint}{value}.", self.text, rule.subject.span[0])
            if holds != al.ONE:  # the parameter varies, as in a likelihood
                expanded = Node("where", (rule.holds, expanded, Node("num", value=Fraction(0))))
        return rewrite(expanded, lambda n: Node(n.op, n.args, n.value, node.span))

    def _number(self, node: Node) -> float:
        value = self.lower.constant(node)
        result = value if isinstance(value, float) else to_float(value)
        if not math.isfinite(result) or (value and not result):
            raise InputError(
                "This value must be finite, and fit in float64.", self.text, node.span[0]
            )
        return result

    def build(self, limits: Range) -> Distribution:
        formula = self.lower(self.body)
        gate = al.ONE
        if self.statement.conditions:
            gate = self.lower(both(self.statement.conditions)).value
        ranged = self._hull(gate, limits, "The range is empty: no value satisfies it.")
        defined = formula.defined
        inside = al.both(gate, defined)
        found = rounding.logs_of(formula.value, self.log, inside, ranged, self.discrete)
        negative, tree = found.negative, found.tree
        if sum(1 for _ in walk(tree)) > MAX_NODES:
            raise InputError(
                f"The formula has over {MAX_NODES:,} distinct parts; that is the limit."
            )
        is_ranged = bool(self.statement.conditions) or limits != EVERYWHERE
        if is_ranged:
            self._refuse(al.both(gate, al.negate(defined)), ranged, "undefined")
        tree = al.where(gate, tree if is_ranged else al.where(defined, tree, al.VOID), al.VOID)
        alive = regions.is_positive(tree)
        support = self._hull(
            alive, ranged, "The density is zero or undefined everywhere in its range."
        )
        negative = al.both(alive, negative)
        self._refuse(negative, support, "negative")
        curve = TreeCurve(tree, support, self.discrete, self.variable)
        if found.sharper is not None:
            curve.sharpen(
                al.where(gate if is_ranged else defined, found.sharper, al.VOID), found.blurred
            )
        reading = self._reading(support, limits, is_ranged)
        if self.lone and not is_ranged and self.discrete == self.lone.family.discrete:
            return Named(curve, reading, self.lone.family.name)
        result = Distribution(curve, reading)
        self._refuse_negative_mass(result, negative)
        return result

    def _hull(self, condition: Node, within: Range, complaint: str) -> Range:
        low, high = within
        if self.discrete:
            low, high = float(np.ceil(low)), float(np.floor(high))
        hull = regions.decide(condition, (low, high), self.discrete).hull() if low <= high else None
        if hull is None:
            conditions = self.statement.conditions
            raise InputError(complaint, self.text, conditions[0].span[0] if conditions else 0)
        if self.discrete and any(EXACT_INTEGERS < abs(end) < math.inf for end in hull):
            raise InputError("Integers beyond 2^53 ≈ 9e15 do not fit in float64. Narrow the range.")
        return hull

    def _refuse(self, condition: Node, within: Range, fault: str) -> None:
        if condition == al.ZERO:
            return
        if stretch := regions.decide(condition, within, self.discrete).stretch():
            place = describe_range(self.variable, *stretch)
            if self.discrete:
                place = f"{self.variable} = {show(min(stretch, key=abs))}"
            fine = regions.decide(al.negate(condition), within, self.discrete).stretch()
            advice = "Check its signs."
            if fine and not self.discrete:
                advice = f"Check it, or use the range {describe_range(self.variable, *fine)}."
            raise InputError(
                f"The formula is {fault} for {place}, so it is not a density. {advice}"
            )

    def _refuse_negative_mass(self, result: Distribution, negative: Node) -> None:
        """The search above has a budget; the survey knows where the mass is, so look there too."""
        if negative == al.ZERO:
            return
        steps = result._survey.steps
        first, last = boxes.first_and_last(steps.left, steps.right, self.discrete)
        x = boxes.between(first, last, np.array([0.5]), self.discrete)[:, 0]
        certain = (Bounds(negative, with_slope=False).plain(x, x)[0] > 0) & (steps.low > -np.inf)
        certain &= self.discrete | (last - first > 64 * np.spacing(np.abs(x)))
        if certain.any():
            place = f"{self.variable} = {show(x[certain][np.argmax(steps.low[certain])])}"
            raise InputError(f"The formula is negative at {place}, so it is not a density.")

    def _reading(self, support: Range, limits: Range, is_ranged: bool) -> Reading:
        statement, name = self.statement, self.variable
        values = {
            key: self._number(node)
            for key, node in statement.values.items()
            if self._is_number(node)
        }
        knobs = [self._knob(key, statement.values[key]) for key in values]
        if self.lone:
            own = {key: self._number(node) for key, node in self.lone.parameters.items()}
            values, knobs = values | own, self._family_knobs(self.lone) + knobs
        elif not is_ranged:
            over = "the integers with " if self.discrete and support != EVERYWHERE else ""
            shown = describe_range(name, support[0] - self.discrete, support[1] + self.discrete)
            self.notes.append(f"No range was given, so it is the natural domain: {over}{shown}.")
        knobs = [knob for knob in knobs if knob.before]
        written, doubts = self._written(), tuple(dict.fromkeys(self._doubts()))
        typeset = self._latex(limits, written)
        return Reading(self.text, typeset, values, tuple(knobs), tuple(self.notes), doubts, written)

    def _written(self) -> Written:
        def expanded(tree: Node) -> Node:
            return rewrite(tree, lambda n: self._expanded(n) if n.op == "density" else n)

        body = Node("call", (self.body,), "exp") if self.log else self.body
        return Written(
            expanded(body),
            tuple(self.statement.conditions),
            {name: expanded(value) for name, value in self.statement.values.items()},
            self.variable,
            tuple(rule.holds for call in self.calls.values() for rule in call.rules),
            is_family=self.lone is not None,
        )

    def _doubts(self) -> Iterator[str]:
        statement, name = self.statement, self.variable
        yield from statement.doubts
        counts = (
            n for n in walk(self.body) if n.op == "call" and n.value in ("factorial", "choose")
        )
        if not self.discrete and name in names_in(*counts):
            yield f"{name} was read as continuous. For whole numbers, add ', integer'."
        kinds = {call.family.discrete for call in self.calls.values()}
        if self.discrete and len(kinds) == 2:
            yield f"{name} was read as a whole number, because a discrete family takes it."
        used = names_in(self.body, *statement.conditions, *statement.values.values())
        for unused in (key for key in statement.values if key not in used):
            yield f"{unused} is not used in the formula, so its value changes nothing."
        for node, call in self.calls.items():
            spread = node.args[-1] if node.args else node
            squared = spread.op == "^" and spread.args[1] == number(2)
            if call.family.name == "normal" and squared and call.written.get("sd") == spread:
                typed = self.text[slice(*spread.span)]
                yield f"{typed} was read as the standard deviation. Otherwise, write var={typed}."

    def _is_number(self, node: Node) -> bool:
        return self.lower(node).value.op == "num"

    def _knob(self, name: str, node: Node) -> Knob:
        before = "" if self._depends_on_values(node) else self.text[: node.span[0]]
        return Knob(name, self._number(node), before, self.text[node.span[1] :])

    def _depends_on_values(self, node: Node) -> bool:
        return bool(names_in(node).keys() & self.statement.values.keys())

    def _family_knobs(self, call: family_calls.Call) -> list[Knob]:
        """A default is not in the text, so the whole call is written out again around each knob."""
        start, end = self.body.span
        names, order = list(call.written), list(call.family.parameters)
        names.sort(key=lambda n: order.index(call.family.conversions.get(n, (n,))[0]))
        keywords = [
            "" if names[: i + 1] == order[: i + 1] else f"{n}=" for i, n in enumerate(names)
        ]
        nodes = [call.written[name] for name in names]
        typed = [self.text[slice(*n.span)] or show(self._number(n)) for n in nodes]
        args = [keyword + value for keyword, value in zip(keywords, typed, strict=True)]
        knobs = []
        for i, (name, node) in enumerate(zip(names, nodes, strict=True)):
            before = f"{self.text[:start]}{call.family.name}({', '.join([*args[:i], keywords[i]])}"
            after = f"{', '.join(['', *args[i + 1 :]])}){self.text[end:]}"
            knob = Knob(
                name, self._number(node), before, after, family_calls.kind_of(call.family, name)
            )
            knobs.append(replace(knob, before="") if self._depends_on_values(node) else knob)
        return knobs

    def _latex(self, limits: Range, written: Written) -> str:
        def displayed(node: Node) -> Node:
            return (
                family_calls.resolve(node, self.text).displayed() if node.op == "density" else node
            )

        body, name = rewrite(self.body, displayed), name_latex(self.variable)
        parts = [latex(Node("call", (body,), "exp") if self.log else body, self.variable)]
        if written.is_family:
            parts[0] += f" = {latex(written.formula(), self.variable)}"
        parts += [latex(condition, self.variable) for condition in self.statement.conditions]
        if limits != EVERYWHERE:
            parts.append(rf"{number_latex(limits[0])} \le {name} \le {number_latex(limits[1])}")
        if self.statement.discrete:
            parts.append(rf"{name} \in \mathbb{{Z}}")
        parts += [f"{name_latex(k)}={latex(v)}" for k, v in self.statement.values.items()]
        return r",\quad ".join(parts)
