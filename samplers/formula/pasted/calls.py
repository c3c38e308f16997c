"""Calls in pasted code: of its own helpers, of the library, and the idioms of arrays."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import reduce

from samplers.formula.operators import is_condition
from samplers.formula.pasted.inlining import Closure, Inliner, Scope, Value
from samplers.formula.pasted.library import CHECKS, FILLED, Frozen, bare
from samplers.formula.pasted.program import Language, applied
from samplers.formula.tree import Node, names_in, number, walk

_MOST_OPEN = 30
_FLOATS = ("keyword", "dtype")
_SIZES = ("len", "length", "size", "numel", "shape")
_ELEMENTWISE = {"sapply": (1, 0), "vapply": (1, 0), "arrayfun": (0, 1)}
"""The places of the function and of its argument."""


class Calls(Inliner):
    def applied(self, node: Node, scope: Scope) -> Value:
        callee, *args = node.args
        if (name := self._library_name(callee, scope)) is not None:
            idiom = self._idiom(bare(name), args, node, scope)
            return idiom or self.library.call(name, self._numbers(args, scope), node.span)
        if callee.op == "attribute":
            return self._method(callee, args, node, scope)
        function = self.value(callee, scope)
        if isinstance(function, Closure):
            placed = [self.attempt(arg, scope) for arg in args if arg.op != "keyword"]
            named = {a.value: self.attempt(a.args[0], scope) for a in args if a.op == "keyword"}
            return self._helper(function, placed, named, node)
        if self.language is Language.MATLAB:
            return self.indexed(function, args, node, scope)
        raise self.fault(node, f"'{self.source(callee)}' is no function. For a product, write *.")

    def _library_name(self, callee: Node, scope: Scope) -> str | None:
        """R looks past a number for a function, so beta(a, b) works beside an argument beta."""
        if self.language is Language.R and callee.op == "name":
            return None if isinstance(scope.get(callee.value), Closure) else str(callee.value)
        return self.dotted(callee, scope)

    def _numbers(self, args: Sequence[Node], scope: Scope) -> list[Node]:
        return [self.number(arg, scope) for arg in args if (arg.op, arg.value) != _FLOATS]

    def _method(self, callee: Node, args: list[Node], node: Node, scope: Scope) -> Value:
        (owner,), method = callee.args, callee.value
        family = self.dotted(owner.args[0], scope) if owner.op == "apply" else None
        if method in ("any", "all") and not args:
            return self.library.call(method, [self.number(owner, scope)], node.span)
        if method == "copy" or (method == "astype" and len(args) == 1):
            kind = re.sub(r"[\d'\"]", "", bare(self.source(args[0]))) if args else "float"
            return self.library.call(kind, [self.number(owner, scope)], node.span)
        if family:
            frozen: Value = Frozen(family, tuple(self._numbers(owner.args[1:], scope)))
        else:
            frozen = self.value(owner, scope)
        if not isinstance(frozen, Frozen):
            raise self.library.unknown(method, node.span)
        return self.library.call(method, self._numbers(args, scope), node.span, frozen)

    def _helper(
        self, closure: Closure, placed: list[Value], named: dict[str, Value], node: Node
    ) -> Value:
        names = [parameter.value for parameter in closure.function.args[1:]]
        free = [name for name in names if name not in named]
        if len(placed) > len(free) or not named.keys() <= {*names}:
            raise self.fault(node, f"This function takes ({', '.join(names)}), and no more.")
        if self.depth > _MOST_OPEN:
            raise self.fault(node, "A function that calls itself cannot be read. Write it out.")
        self.depth += 1
        try:
            return self.result(closure, named | dict(zip(free, placed, strict=False)), node)
        finally:
            self.depth -= 1

    def result(self, closure: Closure, given: dict[str, Value], node: Node) -> Value:
        body, *parameters = closure.function.args
        scope = closure.scope.new_child(given)
        if self.language is Language.MATLAB:
            scope["nargin"] = number(len(given))
        unset = [parameter for parameter in parameters if parameter.value not in given]
        scope.update({p.value: self.fault(node, f"{p.value} is given no value.") for p in unset})
        changed = names_in(*(n.args[0] for n in walk(body) if n.op == "assign"))
        for parameter in (p for p in unset if p.args):
            name, default = parameter.value, parameter.args[0]
            if name not in closure.defaults and names_in(default).keys() & changed.keys():
                raise self.fault(default, "This default uses a name that the function changes.")
            worked_out = closure.defaults.get(name) or self.attempt(default, scope)
            scope[name] = self.named(name, worked_out, default)
        if (value := self.run([body], scope)) is None:
            raise self.fault(closure.function, "This function returns nothing. Add its result.")
        return value

    def indexed(self, owner: Value, places: Sequence[Node], node: Node, scope: Scope) -> Value:
        """x[x > 0] is x where that holds, and w[1] is an item of a list."""
        place = self.number(places[0], scope) if len(places) == 1 else None
        if place and isinstance(owner, Node) and is_condition(place):
            return Node("masked", (owner, place), None, node.span)
        if place and isinstance(owner, tuple):
            items = dict(enumerate(owner, start=int(self.language is not Language.PYTHON)))
            if (count := self.constant(place)) in items:
                return items[int(count)]
        message = f"'{self.source(node)}' is an index, and there are no arrays here."
        raise self.fault(node, f"{message} Give each number a name of its own.")

    def _idiom(self, name: str, args: list[Node], node: Node, scope: Scope) -> Value | None:
        """The library's functions that take more than numbers."""
        if (holds := self._checked(name, args, scope)) is not None:
            return Node("num", (), number(int(holds)).value, node.span)
        if name in FILLED and args and (name.endswith("_like") or self._is_size(args[0])):
            return Node("num", (), number(FILLED[name]).value, node.span)
        if name == "rep" and len(args) == 2 and self._is_size(args[1]):
            return self.value(args[0], scope)
        if (
            name in ("full_like", "full")
            and args[1:]
            and (name != "full" or self._is_size(args[0]))
        ):
            return self.value(args[1], scope)
        if name == "c" and self.language is Language.R and "c" not in scope:
            return tuple(self.value(arg, scope) for arg in args)
        if name.lower() == "vectorize" and args:
            return self.value(args[0], scope)
        if name in _ELEMENTWISE and len(args) == 2 + (name == "vapply"):
            parts = tuple(args[place] for place in _ELEMENTWISE[name])
            return self.value(Node("apply", parts, None, node.span), scope)
        if name == "float" and len(args) == 1 and "inf" in self.source(args[0]).lower()[:5]:
            return number(float("-inf" if "-" in self.source(args[0]) else "inf"))
        if name in ("array", "asarray") and args and args[0].op == "tuple":
            return self.value(args[0], scope)
        if name in ("max", "min") and len(args) == 1 and args[0].op == "tuple":
            return self.value(applied(name, node.span, *args[0].args), scope)
        is_listed = all(arg.op == "tuple" for arg in args[name == "piecewise" :][:2])
        if name == "select" and is_listed and len(args) in (2, 3):
            rest = [arg.args[0] if arg.op == "keyword" else arg for arg in args[2:]]
            values = self._numbers([*args[1].args, *rest], scope)
            return self._cases(self._numbers(args[0].args, scope), values, node, step=-1)
        if name == "piecewise" and is_listed and len(args) == 3:
            pieces = [self._piece(piece, args[0], scope) for piece in args[2].args]
            return self._cases(self._numbers(args[1].args, scope), pieces, node, step=1)
        return None

    def _checked(self, name: str, args: list[Node], scope: Scope) -> bool | None:
        """The outcome of a test of an argument's kind. The variable is taken to be one float."""
        if not args or (name not in CHECKS and name != "isinstance"):
            return None
        tested = self.number(args[0], scope)
        if name == "isinstance":
            kinds = re.search(r"\b(float|Number|Real)\b", self.source(args[-1]))
            return bool(kinds) if (tested.op, tested.value) == ("name", self.variable) else None
        if name == "is.null" and tested.op == "nothing":
            return True
        return CHECKS[name] if tested.op in ("name", "num") else None

    def _is_size(self, node: Node) -> bool:
        head = node.args[0] if node.op == "apply" else node
        return node.op in ("apply", "attribute") and head.value in _SIZES

    def _piece(self, piece: Node, point: Node, scope: Scope) -> Node:
        is_function = isinstance(self.value(piece, scope), Closure)
        return self.number(
            Node("apply", (piece, point), None, piece.span) if is_function else piece, scope
        )

    def _cases(self, tests: list[Node], values: list[Node], node: Node, step: int) -> Node:
        """In np.piecewise the last case that holds wins, and in np.select the first."""
        if len(values) - len(tests) not in (0, 1):
            raise self.fault(node, "Each condition needs one value.")
        default = values[-1] if len(values) > len(tests) else number(0)
        cases = list(zip(tests, values, strict=False))[::step]
        return reduce(
            lambda rest, case: Node("where", (*case, rest), None, node.span), cases, default
        )
