"""exp, gamma and beta name both a function and a family. The rest of the text tells which."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from samplers.formula import vocabulary
from samplers.formula.tree import Node, rewrite, walk

_NAMESAKES = {"exp": "exponential", "gamma": "gamma", "beta": "beta"}


def terms(node: Node) -> list[Node]:
    """What is added or taken away, however it is bracketed."""
    found, pending = [], [node]
    while pending:
        node = pending.pop()
        if node.op in ("+", "-"):
            pending += node.args[::-1]
        else:
            found.append(node)
    return found


def factors(node: Node) -> list[Node]:
    """What is multiplied, leaving out the divisors."""
    found, pending = [], [node]
    while pending:
        node = pending.pop()
        if node.op in ("*", "/"):
            pending += node.args[::-1] if node.op == "*" else node.args[:1]
        else:
            found.append(node)
    return found


def settled(body: Node, text: str, varies: Callable[[Node], bool], doubts: list[str]) -> Node:
    """With no variable beside it, 0.5 Exp(1) + 0.5 Exp(3) adds densities, not numbers."""
    if body.op == "density" and len(body.args) == 1 and body.value.lower() in ("exp", "gamma"):
        is_function = body.args[0].op != "keyword" and varies(body.args[0])  # exp(-k), k = 0, 1
        return Node("call", body.args, body.value.lower(), body.span) if is_function else body

    def is_namesake(node: Node) -> bool:
        written = text[slice(*node.span)].lstrip("(\\ ")
        if node.op != "call" or node.value not in _NAMESAKES or varies(node):
            return False
        is_bare = written.lower().startswith((f"{node.value}(", f"{node.value} (", "γ("))
        return is_bare and all(a.op != "neg" and a.value != 0 for a in node.args)

    has_family = any(node.op == "density" for node in walk(body))
    components = [*_components(body, is_namesake, varies)] if has_family or not varies(body) else []
    if not varies(body):
        components += [n for n in _undivided(body) if is_namesake(n) and n.value == "beta"]
    doubts.extend(_doubts(body, text, components, is_namesake))
    return rewrite(
        body, lambda n: Node("density", n.args, n.value, n.span) if n in components else n
    )


def _components(
    body: Node, is_namesake: Callable[[Node], bool], varies: Callable[[Node], bool]
) -> Iterator[Node]:
    """The calls that stand where a mixture has its densities: alone in a term, but for a weight."""
    for term in terms(body):
        sums = [factor for factor in factors(term) if factor.op in ("+", "-")]
        calls = [n for n in walk(term) if n.op == "density" or is_namesake(n)]
        if len(calls) == 1 and calls[0] in factors(term) and not varies(term):
            yield from filter(is_namesake, calls)
        elif len(sums) == 1 and set(calls) <= set(walk(*sums)):
            yield from _components(sums[0], is_namesake, varies)


def _undivided(body: Node) -> list[Node]:
    divisors = set(walk(*(node.args[1] for node in walk(body) if node.op == "/")))
    return [node for node in walk(body) if node not in divisors]


def _doubts(
    body: Node, text: str, components: list[Node], is_namesake: Callable[[Node], bool]
) -> Iterator[str]:
    undivided = _undivided(body)
    has_divisor = any(is_namesake(node) and node not in undivided for node in walk(body))
    for node in filter(is_namesake, undivided):
        written = text[slice(*node.span)]
        inner = ", ".join(text[slice(*arg.span)] for arg in node.args)
        if node in components:
            if written.startswith("exp"):
                yield (
                    f"'{written}' was read as the exponential family. "
                    f"For the number, write e^({inner})."
                )
        elif not has_divisor and _looks_like_family(node, written, body):
            yield (
                f"'{written}' was read as a number, the value of the {node.value} function. "
                f"For the {_NAMESAKES[node.value]} density, write d{node.value}(x, {inner})."
            )


def _looks_like_family(node: Node, written: str, body: Node) -> bool:
    if node.value == "gamma":  # Γ(a) x^…, as a constant in front, is usual
        return written[0] not in vocabulary.GREEK and any(
            node in factors(term) and all(f.op == "num" or f == node for f in factors(term))
            for term in terms(body)
        )
    return node.value == "beta" or written.startswith("Exp")
