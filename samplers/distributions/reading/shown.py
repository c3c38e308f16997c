"""What an interface shows of a text: its typeset form, and the numbers that may be varied."""

from __future__ import annotations

from dataclasses import replace

from samplers.distributions.base import Distribution, Knob, Reading
from samplers.distributions.reading import family_calls
from samplers.distributions.reading.ranges import EVERYWHERE
from samplers.distributions.reading.typed import TypedText
from samplers.distributions.written import Written
from samplers.formula.latex import latex, name_latex, number_latex
from samplers.formula.tree import Node, names_in, rewrite
from samplers.numbers import Range, show


def reading_of(typed: TypedText, limits: Range = EVERYWHERE) -> Reading:
    given = {key: node for key, node in typed.statement.values.items() if typed.is_number(node)}
    values = {key: typed.number(node) for key, node in given.items()}
    knobs = [knob_for(typed, key, node) for key, node in given.items()]
    if typed.lone:
        values |= {key: typed.number(node) for key, node in typed.lone.parameters.items()}
        knobs = _family_knobs(typed, typed.lone) + knobs
    written, movable = typed.written(), tuple(knob for knob in knobs if knob.before)
    return Reading(typed.text, _latex(typed, limits, written), values, movable, written=written)


def noted(result: Distribution, *sentences: str, warn: bool = True) -> Distribution:
    """Add to its notes. Those that `warn` are doubts: another reading was possible."""
    reading = result._reading
    if warn:
        result._reading = replace(reading, doubts=(*dict.fromkeys(sentences + reading.doubts),))
    else:
        result._reading = replace(reading, notes=sentences + reading.notes)
    return result


def knob_for(typed: TypedText, name: str, node: Node) -> Knob:
    before = "" if _depends_on_values(typed, node) else typed.text[: node.span[0]]
    return Knob(name, typed.number(node), before, typed.text[node.span[1] :])


def _depends_on_values(typed: TypedText, node: Node) -> bool:
    return bool(names_in(node).keys() & typed.statement.values.keys())


def _family_knobs(typed: TypedText, call: family_calls.Call) -> list[Knob]:
    """A default is not in the text, so the whole call is written out again around each knob."""
    start, end = typed.body.span
    names, order = list(call.written), list(call.family.parameters)
    names.sort(key=lambda n: order.index(call.family.conversions.get(n, (n,))[0]))
    keywords = ["" if names[: i + 1] == order[: i + 1] else f"{n}=" for i, n in enumerate(names)]
    nodes = [call.written[name] for name in names]
    spelled = [typed.source(n) or show(typed.number(n), 15) for n in nodes]
    args = [keyword + value for keyword, value in zip(keywords, spelled, strict=True)]
    knobs = []
    for i, (name, node) in enumerate(zip(names, nodes, strict=True)):
        before = f"{typed.text[:start]}{call.family.name}({', '.join([*args[:i], keywords[i]])}"
        after = f"{', '.join(['', *args[i + 1 :]])}){typed.text[end:]}"
        before = "" if _depends_on_values(typed, node) else before
        kind = family_calls.kind_of(call.family, name)
        knobs.append(Knob(name, typed.number(node), before, after, kind))
    return knobs


def _latex(typed: TypedText, limits: Range, written: Written) -> str:
    def displayed(node: Node) -> Node:
        return (
            family_calls.resolve(node, typed.text, True).displayed()
            if node.op == "density"
            else node
        )

    statement, variable = typed.statement, typed.variable
    body, name = rewrite(typed.body, displayed), name_latex(variable)
    parts = [latex(Node("call", (body,), "exp") if typed.log else body, variable)]
    if written.is_family:
        parts[0] += f" = {latex(written.formula(), variable)}"
    parts += [latex(condition, variable) for condition in statement.conditions]
    if limits != EVERYWHERE:
        parts.append(rf"{number_latex(limits[0])} \le {name} \le {number_latex(limits[1])}")
    if statement.discrete:
        parts.append(rf"{name} \in \mathbb{{Z}}")
    parts += [f"{name_latex(k)}={latex(v)}" for k, v in statement.values.items()]
    return r",\quad ".join(parts)
