"""A family called in a text, such as gamma(2, scale=3) or dnorm(x, 1, 2), as trees."""

from __future__ import annotations

import re
from dataclasses import dataclass

from samplers.distributions.families.catalogue import Family
from samplers.distributions.families.spellings import (
    GENERATORS,
    OTHER_GENERATORS,
    SPELLINGS,
    SYNONYMS,
    Spelling,
)
from samplers.errors import InputError, Remedy
from samplers.formula.advice import decimal_comma, misspelling, renamed, replaced
from samplers.formula.conventions import truth
from samplers.formula.modules import NUMPY, SCIPY, UNKNOWN
from samplers.formula.statement import template
from samplers.formula.tree import THE_VARIABLE, Node, number, substitute

_RULES = {
    "real": None,
    "positive": ("v > 0", "must be above 0"),
    "probability": ("0 <= v <= 1", "must be between 0 and 1"),
    "count": ("v >= 0 and v == floor(v)", "must be a whole number, 0 or more"),
    "integer": ("v == floor(v)", "must be a whole number"),
}
_ENDS = re.compile(r"(?P<low>.+) <= x <= (?P<high>.+)|x >=? (?P<start>.+)")


@dataclass(frozen=True)
class Rule:
    holds: Node
    complaint: str
    subject: Node


@dataclass(frozen=True)
class Opaque:
    """The value of a node that no formula gives. Its arguments are a point and the parameters."""

    family: str
    method: str


@dataclass(frozen=True)
class Call:
    family: Family
    written: dict[str, Node]
    """The arguments as typed, by the name that each was taken for."""
    parameters: dict[str, Node]
    point: Node
    stretch: Node | None
    """SciPy's scale, by which the density is divided."""
    method: str
    rules: list[Rule]
    is_plain: bool
    """Whether it is the family itself, with no point, loc or scale."""
    doubts: tuple[str, ...]

    def fill(self, formula: str) -> Node:
        return substitute(template(formula), {**self.parameters, "x": self.point})

    @property
    def has_no_point(self) -> bool:
        return self.written.get("x", THE_VARIABLE) == THE_VARIABLE

    @property
    def is_tail(self) -> bool:
        """Whether it is the CDF or the survivor function, or the log of one."""
        return self.method.endswith(("cdf", "sf"))

    @property
    def is_sampled(self) -> bool:
        return not (self.family.tails if self.is_tail else self.family.density)

    def expanded(self, one_turn: bool = False) -> Node:
        """A density that repeats does so for ever, unless it is cut to `one_turn`."""
        value = self._tail() if self.is_tail else self._density(one_turn)
        return Node("call", (value,), "log") if self.method.startswith("log") else value

    def _density(self, one_turn: bool) -> Node:
        density = self._opaque("logpdf") if self.is_sampled else self.fill(self.family.density)
        if self.stretch is not None:
            density = Node("/", (density, self.stretch))
        support = self.fill((one_turn and self.family.turn) or self.family.support)
        return Node("where", (support, density, number(0)))

    def _tail(self) -> Node:
        upper, discrete = self.method.endswith("sf"), self.family.discrete
        if self.family.tails is None:
            return self._opaque("logsf" if upper else "logcdf")
        point = Node("call", (self.point,), "floor") if discrete else self.point
        area = substitute(template(self.family.tails[upper]), {**self.parameters, "x": point})
        ends = _ENDS.fullmatch(self.family.support)
        if ends and ends["high"]:
            before = self.fill(f"x < {ends['high']}")
            area = Node("where", (before, area, number(not upper)), "support")
        if ends:
            after = self.fill(f"x {'>=' if discrete else '>'} {ends['low'] or ends['start']}")
            area = Node("where", (after, area, number(upper)), "support")
        return area

    def _opaque(self, method: str) -> Node:
        arguments = self.point, *self.parameters.values()
        return Node("call", (Node("opaque", arguments, Opaque(self.family.name, method)),), "exp")

    def displayed(self) -> Node:
        """The call with every argument named."""
        args = [Node("keyword", (value,), name) for name, value in self.written.items()]
        name = self.family.name.replace("_", " ").title().replace("Chi2", "Chi-square")
        name = name if self.family.density else self.family.name.removeprefix(SCIPY)
        prefix = "log " * self.method.startswith("log")
        prefix += {"cdf": "CDF of ", "sf": "upper tail of "}.get(
            self.method.removeprefix("log"), ""
        )
        point = [] if self.is_plain else [args.pop(0).args[0]]
        return Node("density", (*point, *args), prefix + ("t" if name == "T" else name))


def resolve(node: Node, text: str, may_sample: bool = False) -> Call:
    call = _Resolver(node, text).call()
    if call.is_sampled and not may_sample:
        raise InputError(
            f"'{text[slice(*node.span)]}' can only be sampled at points, and a likelihood or a "
            "density in x and y needs a formula. Type its formula.",
            text,
            node.span[0],
        )
    return call


class _Resolver:
    def __init__(self, node: Node, text: str) -> None:
        self.node, self.text = node, text
        self.doubts: list[str] = []
        whole = node.value.lower()
        self.system = next((s for s in (SCIPY, NUMPY, UNKNOWN) if whole.startswith(s)), "")
        self.name, _, self.method = whole.removeprefix(self.system).partition(".")
        self.spelling = self.spelled()
        self.family = self.spelling.family
        self.is_bare = not (self.method or self.system)
        self.method = self.method or self.spelling.method

    def spelled(self) -> Spelling:
        name, known = self.name, SPELLINGS.spellings
        if self.system == NUMPY and name in GENERATORS:
            return GENERATORS[name]
        if self.system == NUMPY:
            remedies = [self.respelled(OTHER_GENERATORS[name])] if name in OTHER_GENERATORS else []
            message = f"The generator's '{name}' is not a family known here."
            raise self.error(message, self.node, *remedies)
        has_method = self.method and not name.endswith("distribution")  # as CDF[…] gives it
        is_scipy = has_method or self.system == SCIPY or name not in known
        if (spelling := known.get(SCIPY + name if is_scipy else name)) is None:
            others = [key.removeprefix(SCIPY) for key in known if key.startswith(SCIPY)]
            remedies = misspelling(self.text, name, others)
            if name in known and (own := known[name].family.names.scipy.split()):
                remedies = [Remedy(renamed(self.text, name, own[0]), f"SciPy calls it {own[0]}.")]
            advice = "" if remedies else " Type its formula."
            raise self.error(f"'{name}' is not a family known here.{advice}", self.node, *remedies)
        is_own = spelling.scipy_shapes is None and not spelling.point_first
        if self.system == UNKNOWN and is_own and not spelling.family.names.agreed:
            message = (
                f"Libraries differ on the parameters of '{name}', and this one is not known. "
                f"Leave out its prefix, and write {name}({', '.join(spelling.order)})."
            )
            raise self.error(message, self.node)
        return spelling

    def source(self, node: Node) -> str:
        return self.text[slice(*node.span)]

    def respelled(self, form: str) -> Remedy:
        call = form.format(", ".join(map(self.source, self.node.args)))
        return Remedy(replaced(self.text, self.node.span, call), f"Write {call}.")

    def error(self, message: str, node: Node, *remedies: Remedy) -> InputError:
        return InputError(message, self.text, node.span[0])._offering(remedies)

    def signature(self) -> str:
        is_scipys = self.spelling.scipy_shapes is not None
        name = SCIPY + self.name if is_scipys else self.family.name
        return f"{name}({', '.join(self.spelling.order)})"

    def call(self) -> Call:
        args = self.without_flags(list(self.node.args))
        point = self.take_point(args)
        written = self.named(args)
        if self.spelling.scipy_shapes is not None:
            self.doubt_conventions(written, point)
            return self.scipy_call(written, point or THE_VARIABLE, self.spelling.scipy_shapes)
        if self.name == "halfnormaldistribution" and "scale" in written:  # Mathematica's θ
            written["scale"] = _spanless(template("sqrt(pi/2)/v"), written["scale"])
        self.doubt_conventions(written, point)
        parameters = self.completed(written)
        shown = {"x": point, **written} if point else written
        rules = self.rules(written, parameters)
        where, doubts = point or THE_VARIABLE, tuple(self.doubts)
        return Call(
            self.family, shown, parameters, where, None, self.method, rules, not point, doubts
        )

    def without_flags(self, args: list[Node]) -> list[Node]:
        """R's log, log.p and lower.tail say which function is meant."""
        is_cdf, is_log, is_upper = self.spelling.method == "cdf", False, False
        names = ("log", "log.p", "lower.tail", "lower") if is_cdf else ("log",)
        for flag in [a for a in args if a.op == "keyword" and a.value in names]:
            if flag.value == "lower" and flag.args[0].op != "name":
                continue  # the lower end of a uniform
            args.remove(flag)
            if (value := truth(flag)) is None or self.method != self.spelling.method:
                raise self.error(f"{flag.value} is TRUE or FALSE, and only for R's names.", flag)
            is_log |= value and flag.value.startswith("log")
            is_upper |= not value and flag.value.startswith("lower")
        if is_log or is_upper:
            self.method = "log" * is_log + ("sf" if is_upper else self.method or "pdf")
        return args

    def take_point(self, args: list[Node]) -> Node | None:
        """Remove from `args` the place at which the density is wanted, if they give one."""
        named = [a for a in args if a.op == "keyword" and a.value in ("x", "q")]
        placed = [a for a in args if a.op != "keyword"]
        if self.spelling.point_first or self.method:
            found = named or placed or [a for a in args if a.value == "k"]
            if not found:
                raise self.error("The point is missing: write x as the first argument.", self.node)
        else:
            found = [a for a in args[:1] if a.op in ("name", "keyword") and a.value == "x"]
        if not found:
            return None
        args.remove(found[0])
        return found[0].args[0] if found[0].op == "keyword" else found[0]

    def doubt_conventions(self, written: dict[str, Node], point: Node | None) -> None:
        """Note the spellings whose meaning differs from one book or library to the next."""
        call, spread = self.source(self.node), written.get("sd")
        if spread is not None and spread in self.node.args and spread != number(1):
            typed = self.source(spread)
            is_square = spread.op == "^" and spread.args[1] == number(2)
            is_named_sd = spread.value in ("sqrt", "sigma", "s", "sd")
            if is_square or (self.name == "n" and not is_named_sd):
                self.doubts.append(
                    f"In '{call}', {typed} was read as the standard deviation. "
                    f"For the variance, write var={typed}."
                )
        contested, reading = self.family.names.contested
        placed = [name for name, value in written.items() if value in self.node.args]
        if (
            self.is_bare
            and self.name in contested.split()
            and (placed or self.name != self.family.name)
        ):
            self.doubts.append(f"'{call}' was read as {reading}.")
        elif self.is_bare and "loc" in placed and not self.family.proposal:
            self.doubts.append(f"'{call}' was read as SciPy reads it: {self.signature()}.")
        if self.name == "logistic" and point and len(self.node.args) == 1 and not self.method:
            self.doubts.append(f"'{call}' was read as a density. For the S-curve, write expit.")

    def named(self, args: list[Node]) -> dict[str, Node]:
        written: dict[str, Node] = {}
        for arg in (a for a in args if a.op == "keyword"):
            name = self.keyword(arg)
            if self.sets(name) in map(self.sets, written):
                raise self.error(f"{self.sets(name)} is given twice. Remove one.", arg)
            written[name] = arg.args[0]
        free = [n for n in self.spelling.order if self.sets(n) not in map(self.sets, written)]
        positional = [arg for arg in args if arg.op != "keyword"]
        if len(positional) > len(free):
            message = f"Too many arguments for {self.signature()}."
            raise self.error(message, positional[-1], *decimal_comma(self.text, *self.node.span))
        written |= dict(zip(free, positional, strict=False))
        rank = [*map(self.sets, self.spelling.order)]
        return dict(sorted(written.items(), key=lambda item: rank.index(self.sets(item[0]))))

    def sets(self, name: str) -> str:
        conversions = {} if self.spelling.scipy_shapes is not None else self.family.conversions
        return conversions[name][0] if name in conversions else name

    def keyword(self, arg: Node) -> str:
        known, name = [*self.spelling.order], arg.value.lower()
        if self.spelling.scipy_shapes is None:
            known = [*self.family.parameters, *self.family.conversions]
        meant = (
            [k for k in known if k == self.spelling.keywords.get(arg.value, arg.value)]
            or [k for k in known if k == name]
            or [k for k in known if name in SYNONYMS.get(k, "").split()]
        )
        if not meant:
            message = f"{self.family.name} has no '{arg.value}'. It takes {', '.join(known)}."
            raise self.error(message, arg)
        return meant[0]

    def completed(self, written: dict[str, Node]) -> dict[str, Node]:
        """Every parameter, from its argument, another convention, or its default.

        Defaults are added to `written`, so that they are shown and can be varied too.
        """
        parameters: dict[str, Node] = {}
        for name, (_, default) in self.family.parameters.items():
            sets = {k: self.family.conversions.get(k, (k,))[0] for k in written}
            given = next((k for k in written if sets[k] == name), None)
            if given is not None and given != name:
                formula = template(self.family.conversions[given][1])
                parameters[name] = substitute(formula, {**parameters, **written})
            elif given is not None:
                parameters[name] = written[name]
            elif name == "mode":
                parameters[name] = substitute(template("(low + high)/2"), parameters)
            elif default is None:
                raise self.error(f"{name} is missing: write {self.signature()}.", self.node)
            else:
                parameters[name] = written[name] = number(default)
        return parameters

    def rules(self, written: dict[str, Node], parameters: dict[str, Node]) -> list[Rule]:
        rules = []
        for name, value in written.items():
            if rule := _RULES[kind_of(self.family, name)]:
                holds = substitute(template(rule[0]), {"v": value})
                rules.append(Rule(holds, f"In {self.family.name}, {name} {rule[1]}", value))
        if self.family.requires:
            holds = substitute(template(self.family.requires[0]), parameters)
            rules.append(
                Rule(holds, f"In {self.family.name}, {self.family.requires[1]}", self.node)
            )
        return rules

    def scipy_call(self, written: dict[str, Node], point: Node, shapes: dict[str, str]) -> Call:
        """SciPy's density is that of the standard member at (x − loc)/scale, over scale."""
        own = {shapes[name]: value for name, value in written.items() if name in shapes}
        if self.family.name == "discrete_uniform" and "high" in own:
            own["high"] = Node("-", (own["high"], number(1)))
        parameters = self.completed(own)
        rules, scale = self.rules(own, parameters), written.get("scale", number(1))
        rules.append(Rule(Node(">", (scale, number(0))), "scale must be above 0", scale))
        shifted = Node("-", (point, written.get("loc", number(0))))
        if self.family.name == "geometric":  # SciPy counts trials
            shifted = Node("-", (shifted, number(1)))
        standard, shown = Node("/", (shifted, scale)), {"x": point, **written}
        doubts = tuple(self.doubts)
        return Call(
            self.family, shown, parameters, standard, scale, self.method, rules, False, doubts
        )


def _spanless(formula: Node, v: Node) -> Node:
    """A library formula in v, which stands nowhere in the text."""
    filled = substitute(formula, {"v": v})
    return Node(filled.op, filled.args, filled.value)


def kind_of(family: Family, name: str) -> str:
    return family.parameters[name][0] if name in family.parameters else "positive"
