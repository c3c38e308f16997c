"""A family called in a text, such as gamma(2, scale=3) or dnorm(x, 1, 2), as trees."""

from __future__ import annotations

from dataclasses import dataclass
from difflib import get_close_matches

from samplers.distributions.families.catalogue import Family
from samplers.distributions.families.spellings import SPELLINGS, SYNONYMS, Spelling
from samplers.errors import InputError
from samplers.formula.cursor import Cursor
from samplers.formula.statement import THE_VARIABLE, template
from samplers.formula.tree import Node, number, substitute

_RULES = {
    "real": None,
    "positive": ("v > 0", "must be above 0"),
    "probability": ("0 <= v <= 1", "must be between 0 and 1"),
    "count": ("v >= 0 and v == floor(v)", "must be a whole number, 0 or more"),
    "integer": ("v == floor(v)", "must be a whole number"),
}


@dataclass(frozen=True)
class Rule:
    holds: Node
    complaint: str
    subject: Node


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

    def fill(self, formula: str) -> Node:
        return substitute(template(formula), {**self.parameters, "x": self.point})

    def expanded(self) -> Node:
        if self.method == "cdf":
            return self.fill("pnorm((x - mean)/sd)")
        density = self.fill(self.family.density)
        if self.stretch is not None:
            density = Node("/", (density, self.stretch))
        density = Node("where", (self.fill(self.family.support), density, number(0)))
        return Node("call", (density,), "log") if self.method.startswith("log") else density

    def displayed(self) -> Node:
        """The call with every argument named."""
        args = [Node("keyword", (value,), name) for name, value in self.written.items()]
        name = self.family.name.replace("_", " ").title().replace("Chi2", "Chi-square")
        prefix = {"cdf": "CDF of ", "logpdf": "log ", "logpmf": "log "}.get(self.method, "")
        point = [] if self.is_plain else [args.pop(0).args[0]]
        return Node("density", (*point, *args), prefix + ("t" if name == "T" else name))


def resolve(node: Node, text: str) -> Call:
    return _Resolver(node, text).call()


class _Resolver:
    def __init__(self, node: Node, text: str) -> None:
        self.node, self.text = node, text
        name, _, self.method = node.value.lower().removeprefix("stats.").partition(".")
        scipy = self.method or node.value.lower().startswith("stats.")
        key = f"stats.{name}" if scipy else name
        if key not in SPELLINGS.spellings:
            close = get_close_matches(key, SPELLINGS.spellings, n=1)
            advice = f"Did you mean '{close[0]}'?" if close else "Type its formula."
            raise self.error(f"'{name}' is not a family known here. {advice}", node)
        self.spelling: Spelling = SPELLINGS.spellings[key]
        self.family = self.spelling.family
        if self.method == "cdf" and self.family.name != "normal":
            raise self.error("Of the CDFs, only the normal's can be used in a formula.", node)

    def error(self, message: str, node: Node) -> InputError:
        return InputError(message, self.text, node.span[0])

    def signature(self) -> str:
        return f"{self.family.name}({', '.join(self.spelling.order)})"

    def call(self) -> Call:
        args, point = list(self.node.args), None
        for flag in [a for a in args if a.op == "keyword" and a.value == "log"]:
            args.remove(flag)
            if str(flag.args[0].value).lower() in ("true", "t", "1"):
                self.method = "logpdf"
        if self.spelling.point_first or self.method:
            if not args:
                raise self.error("The point is missing: write x as the first argument.", self.node)
            point = args.pop(0)
            point = point.args[0] if point.op == "keyword" else point
        elif args and args[0].op in ("name", "keyword") and args[0].value == "x":
            point = args.pop(0)
            point = point.args[0] if point.op == "keyword" else point
        written = self.named(args)
        if self.spelling.scipy_shapes is not None:
            return self.scipy_call(written, point or THE_VARIABLE, self.spelling.scipy_shapes)
        parameters = self.completed(written)
        shown = {"x": point, **written} if point else written
        rules = self.rules(written, parameters)
        where = point or THE_VARIABLE
        return Call(self.family, shown, parameters, where, None, self.method, rules, not point)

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
            hint = Cursor(self.text, []).comma_hint(*self.node.span)
            raise self.error(f"Too many arguments for {self.signature()}.{hint}", positional[-1])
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
        meant = [k for k in known if k == name] or [
            k for k in known if name in SYNONYMS.get(k, "").split()
        ]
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
            given = next((k for k in written if self.sets(k) == name), None)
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
        return Call(self.family, shown, parameters, standard, scale, self.method, rules, False)


def kind_of(family: Family, name: str) -> str:
    return family.parameters[name][0] if name in family.parameters else "positive"
