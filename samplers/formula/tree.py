"""The expression tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from hashlib import blake2b
from typing import Any

from samplers.errors import InputError

_MOST_PARTS = 8000


class Node:
    """An immutable operation on `args`, with an optional payload `value`.

    The parser builds nodes that mirror the text, and `lowering` rewrites them into the few
    canonical operations of `algebra`. Nodes compare by a digest of their structure, so shared
    subtrees cost nothing and the order of terms is the same in every process. `span`, the place
    in the text, is not part of that identity.
    """

    __slots__ = ("args", "key", "op", "span", "value")

    def __init__(
        self,
        op: str,
        args: tuple[Node, ...] = (),
        value: Any = None,
        span: tuple[int, int] = (0, 0),
    ) -> None:
        self.op = op
        self.args = args
        self.value = value
        self.span = span
        parts = [f"{op}:{_spelled(value)}:".encode(), *(arg.key for arg in args)]
        self.key: bytes = blake2b(b"".join(parts), digest_size=16).digest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        payload = [] if self.value is None else [str(self.value)]
        return f"{self.op}({', '.join([*payload, *map(repr, self.args)])})"

    def with_args(self, *args: Node) -> Node:
        return Node(self.op, args, self.value, self.span)


def _spelled(value: object) -> str:
    # Hexadecimal, because Python refuses to print very long integers in decimal.
    if isinstance(value, Fraction):
        return f"{value.numerator:x}/{value.denominator:x}"
    if isinstance(value, tuple):
        return ",".join(map(_spelled, value))
    return str(value)


THE_VARIABLE = Node("name", value="")
"""Stands for the variable where the text does not name it, as in 'on [0, 1]'."""


def walk(*roots: Node) -> Iterator[Node]:
    """Each distinct subtree once, children before their parents."""
    seen: set[bytes] = set()
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            yield node
        elif node.key not in seen:
            seen.add(node.key)
            stack.append((node, True))
            for arg in reversed(node.args):
                stack.append((arg, False))


def names_in(*roots: Node) -> dict[str, Node]:
    """The names in parsed trees, each with its first occurrence."""
    return {node.value: node for node in walk(*roots) if node.op == "name"}


def refuse_if_over(most: int, tree: Node) -> None:
    if len(list(walk(tree))) > most:
        raise InputError(f"The formula has over {most:,} distinct parts; that is the limit.")


@contextmanager
def within_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError("The formula is too long or too deeply nested to work with.") from None


def is_too_large(root: Node) -> bool:
    """Whether it is so once written out, with each shared part as often as it is used."""
    sizes: dict[Node, int] = {}
    for node in walk(root):
        sizes[node] = 1 + sum(sizes[arg] for arg in node.args)
    return sizes[root] > _MOST_PARTS


def rewrite(root: Node, change: Callable[[Node], Node]) -> Node:
    """Apply `change` to every node, from the leaves up."""
    done: dict[Node, Node] = {}
    for node in walk(root):
        args = tuple(done[arg] for arg in node.args)
        done[node] = change(node if args == node.args else node.with_args(*args))
    return done[root]


def substitute(root: Node, bindings: Mapping[str, Node]) -> Node:
    return rewrite(root, lambda n: bindings.get(n.value, n) if n.op == "name" else n)


def number(value: float | Fraction) -> Node:
    """A literal. A float stands for its shortest decimal, so 2.7 − 1 is exactly 1.7."""
    if isinstance(value, float):
        if abs(value) == float("inf"):
            infinity = Node("name", value="inf")
            return infinity if value > 0 else Node("neg", (infinity,))
        value = Fraction(repr(float(value)))
    return Node("num", value=Fraction(value))
