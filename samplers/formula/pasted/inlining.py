"""A program as one tree: each local name and helper is replaced by what it stands for.

Only trees are built. Both ways out of an 'if' are followed, and they meet in a `where`.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from samplers.errors import InputError
from samplers.formula import vocabulary
from samplers.formula.family_names import FamilyNames
from samplers.formula.lowering import Lowering
from samplers.formula.operators import is_condition
from samplers.formula.pasted.library import Frozen, Library, bare, physical_constant
from samplers.formula.pasted.program import CodeError, Language, Program, fault
from samplers.formula.tree import Node, names_in, number, rewrite, walk

_MOST_STEPS = 20_000
_STATEMENTS = ("assign", "if", "block", "return", "fail", "refused")
_TRUTHS = {"TRUE": 1, "T": 1, "true": 1, "FALSE": 0, "F": 0, "false": 0}
_RESERVED = {*vocabulary.CONSTANTS, "true", "false", "True", "False", "TRUE", "FALSE"}


@dataclass(frozen=True, eq=False)
class Closure:
    function: Node
    scope: Scope
    defaults: dict[str, Value]
    """Those that Python works out where the function is defined."""


Value: TypeAlias = "Node | Closure | Frozen | CodeError | tuple[Value, ...]"
"""An error stands for what could not be read, and is raised only if that is used."""
Scope: TypeAlias = "ChainMap[str, Value]"


def spelled(name: str) -> str:
    """A name as a formula has it."""
    return vocabulary.GREEK.get(name, name)


class Inliner:
    """Statements and expressions. `calls.Calls` adds the calls and the indexing."""

    def __init__(self, text: str, program: Program, families: FamilyNames[object]) -> None:
        self.text, self.language, self.imports = text, program.language, program.imports
        self.library = Library(text, program.language, families)
        self.doubts = self.library.doubts
        self.values: dict[str, Node] = {}
        """The constants that keep their names, so that they are typeset and can be varied."""
        self.open_names: set[str] = set()
        """The names that stand for themselves: the variable, and those with no value here."""
        self.variable = ""
        self.depth = 0
        """How many helpers and undecided branches are open."""
        self._steps = 0

    def applied(self, node: Node, scope: Scope) -> Value:
        raise NotImplementedError

    def indexed(self, owner: Value, places: Sequence[Node], node: Node, scope: Scope) -> Value:
        raise NotImplementedError

    def fault(self, node: Node, message: str) -> CodeError:
        return fault(self.text, node.span[0], message)

    def source(self, node: Node) -> str:
        return self.text[slice(*node.span)].partition("\n")[0].strip()[:60]

    def run(self, statements: Sequence[Node], scope: Scope) -> Value | None:
        """What the statements return, if they do."""
        pending = list(reversed(statements))
        while pending:
            node = pending.pop()
            if node.op == "block":
                pending += reversed(node.args)
            elif node.op == "return":
                return self.value(node.args[0], scope)
            elif node.op == "fail":
                return self._failure(node)
            elif node.op == "assign":
                self._assign(node, scope)
            elif node.op == "refused":
                raise self.fault(node, node.value)
            elif node.op != "if":
                self.doubts.append(f"'{self.source(node)}' sets nothing, so it was left out.")
            elif (holds := self.decided(test := self.number(node.args[0], scope))) is not None:
                pending.append(node.args[1 if holds else 2])
            elif any(map(_can_return, node.args[1:])):
                ends = (self._branch([b, *reversed(pending)], scope)[0] for b in node.args[1:])
                return self.either(test, next(ends), next(ends), node)
            else:
                yes, no = (self._branch([branch], scope)[1] for branch in node.args[1:])
                for name in yes | no:
                    sides = (side.get(name, scope.get(name)) for side in (yes, no))
                    scope[name] = self.either(test, next(sides), next(sides), node)
        return None

    def _branch(
        self, statements: list[Node], scope: Scope
    ) -> tuple[Value | None, dict[str, Value]]:
        before, self.depth = dict(scope.maps[0]), self.depth + 1
        try:
            return self.run(statements, scope), dict(scope.maps[0])
        finally:
            self.depth -= 1
            scope.clear()
            scope.update(before)

    def either(self, test: Node, yes: Value | None, no: Value | None, node: Node) -> Value:
        yes, no = (Node("nothing", span=node.span) if v is None else v for v in (yes, no))
        if yes == no:
            return yes
        if isinstance(yes, Node) and isinstance(no, Node):
            return Node("where", (test, yes, no), None, node.span)
        unread = [side for side in (yes, no) if isinstance(side, CodeError)]
        return unread[0] if unread else self.fault(node, "This 'if' must choose between numbers.")

    def _failure(self, node: Node) -> Node:
        if not self.depth:
            raise self.fault(node, "With these values the function stops here with an error.")
        return Node("nothing", span=node.span)

    def decided(self, test: Node) -> bool | None:
        """Whether a condition holds, if the constants settle it."""
        if (value := self.constant(test)) is None:
            return None
        return value != 0

    def constant(self, tree: Node) -> float | None:
        if names_in(tree).keys() & self.open_names or not _is_plain(tree):
            return None
        try:
            return float(Lowering(self.text, "", self.values).constant(tree))
        except (InputError, OverflowError):
            return None

    def _assign(self, node: Node, scope: Scope) -> None:
        target, source = node.args
        if source.op == "assign":  # R's a <- b <- 2
            self._assign(source, scope)
            source = source.args[0]
        value: Value
        if target.op == "index" and len(target.args) == 2:
            target, value = target.args[0], self._set_where(target, source, scope)
        else:
            value = self.attempt(source, scope)
        if target.op == "name" and (node.value or node.args[0].op == "index"):
            self._refuse_shared_array(target, scope)
        self._bind(target, value, source, scope)

    def _refuse_shared_array(self, target: Node, scope: Scope) -> None:
        """After y = x, NumPy's y *= 2 changes x too, while with floats it does not."""
        old = scope.get(target.value)
        if self.language is not Language.PYTHON or not isinstance(old, Node):
            return
        for name in [name for name, value in scope.maps[0].items() if value is old]:
            if name != target.value and self.variable in names_in(old):
                message = f"This changes {name} too, if it is an array. Write a new value with '='."
                scope[name] = self.fault(target, message)

    def _bind(self, target: Node, value: Value, source: Node, scope: Scope) -> None:
        if target.op == "name":
            scope[target.value] = self.named(target.value, value, source)
            return
        if isinstance(value, CodeError) and target.op == "tuple":
            value = (value,) * len(target.args)
        if target.op != "tuple" or not isinstance(value, tuple) or len(value) != len(target.args):
            raise self.fault(target, "Only names can be given values here, one value each.")
        sources = source.args if source.op == "tuple" else [Node("")] * len(value)
        for parts in zip(target.args, value, sources, strict=True):
            self._bind(*parts, scope)

    def named(self, name: str, value: Value, source: Node) -> Value:
        """A constant keeps its name, if nothing else has that."""
        name = spelled(name)
        is_taken = name in self.values or name in self.open_names or name in (*_RESERVED, "x")
        is_truth = self.source(source).lower() in ("true", "false", "t", "f")
        if self.depth or is_taken or is_truth or not isinstance(value, Node) or not source.op:
            return value
        if is_condition(value) or (source.op == "apply" and value.op == "num"):  # zeros(size(x))
            return value
        if self.constant(value) in (None, float("inf"), -float("inf")):
            return value
        self.values[name] = Node(value.op, value.args, value.value, source.span)
        return Node("name", (), name, source.span)

    def _set_where(self, target: Node, source: Node, scope: Scope) -> Node:
        """y[x > 0] = sqrt(x[x > 0]), which is how cases are written for arrays."""
        old, mask = (self.number(part, scope) for part in target.args)
        if not is_condition(mask):
            raise self.fault(target, "Only a condition can stand here, as in y[x > 0] = 1.")
        new = _unmasked(self.number(source, scope), mask)
        return Node("where", (mask, new, old), None, target.span)

    def attempt(self, node: Node, scope: Scope) -> Value:
        try:
            return self.value(node, scope)
        except CodeError as error:
            return error

    def number(self, node: Node, scope: Scope) -> Node:
        return self.as_number(self.value(node, scope), node)

    def as_number(self, value: Value | None, node: Node) -> Node:
        if isinstance(value, CodeError):
            raise value
        if not isinstance(value, Node):
            raise self.fault(node, f"'{self.source(node)}' gives no single number.")
        return value

    def value(self, node: Node, scope: Scope) -> Value:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise InputError("The function is too long to work with, once it is written out.")
        op, args = node.op, node.args
        if op == "name":
            return self._lookup(node, scope)
        if op == "attribute":
            return self._from_library(self.dotted(node, scope) or self.source(node), node)
        if op == "apply":
            return self.applied(node, scope)
        if op == "index":
            return self.indexed(self.value(args[0], scope), args[1:], node, scope)
        if op == "tuple":
            return tuple(self.value(arg, scope) for arg in args)
        if op == "function":
            return self._closure(node, scope)
        if op in _STATEMENTS:
            return self._as_expression(node, scope)
        if op == "where" and (holds := self.decided(self.number(args[0], scope))) is not None:
            return self.value(args[1 if holds else 2], scope)
        if op in ("+", "-", "*", "/", "^"):  # here R's T is likelier a temperature than TRUE
            self.open_names |= {a.value for a in args if a.value in ("T", "F")} - {*scope}
        return self._operation(node, [self.number(arg, scope) for arg in args])

    def _operation(self, node: Node, operands: list[Node]) -> Node:
        if node.op == "^" and operands[0] == _E:
            return Node("call", (operands[1],), "exp", node.span)
        if node.op == "+" and self.language is Language.PYTHON and all(map(is_condition, operands)):
            self.doubts.append(
                f"In '{self.source(node)}' two truths make 2; in arrays they make 1."
            )
        return node.with_args(*operands)

    def _closure(self, node: Node, scope: Scope) -> Closure:
        given = [p for p in node.args[1:] if p.args and self.language is Language.PYTHON]
        defaults = {p.value: self.attempt(p.args[0], scope) for p in given}
        return Closure(node, ChainMap(dict(scope)) if node.value else scope, defaults)

    def _as_expression(self, node: Node, scope: Scope) -> Value:
        """R's 'if' and braces have values."""
        if node.op == "if":
            return self.value(Node("where", node.args, None, node.span), scope)
        if node.op == "block" and len(node.args) == 1 and not node.value:
            return self.value(node.args[0], scope)
        reason = "Only a formula can stand here, and each 'if' in one needs its 'else'."
        raise self.fault(node, node.value if node.op == "refused" else reason)

    def dotted(self, node: Node, scope: Scope) -> str | None:
        """The full name, if this is one from a library."""
        if node.op == "name" and node.value not in scope:
            return str(self.imports.get(node.value, node.value))
        owner = self.dotted(node.args[0], scope) if node.op == "attribute" else None
        return owner and f"{owner}.{node.value}"

    def _lookup(self, node: Node, scope: Scope) -> Value:
        if (name := self.dotted(node, scope)) is not None:
            return self._from_library(name, node)
        if isinstance(value := scope[node.value], CodeError):
            raise value
        return value

    def _from_library(self, name: str, node: Node) -> Node:
        word = "pi" if name.endswith("constants.pi") else bare(name)
        if word in _TRUTHS and self.language is not Language.PYTHON and word not in self.open_names:
            return Node("num", (), number(_TRUTHS[word]).value, node.span)
        if word.lower() in ("nan", "na", "na_real_") or word == "NULL":
            return Node("nothing", span=node.span)
        if word == "e" and word != name:
            return _E
        if word.lower() in ("pi", "inf") and (word != name or word not in self.open_names):
            spellings = ("pi", "Pi", "PI") if word.lower() == "pi" else ("inf", "Inf")
            unused = next((s for s in spellings if s not in self.open_names), spellings[0])
            return Node("name", (), unused, node.span)
        if (value := physical_constant(name)) is not None:
            return Node("num", (), value, node.span)
        if "." in name and self.language is Language.PYTHON:
            raise self.fault(node, f"'{self.source(node)}' is not known here. Write its value.")
        if (name := spelled(name)) in self.values or name == self.variable:
            raise self.fault(node, f"{name} has no value here: it is set elsewhere, or later.")
        if name not in _RESERVED:
            self.open_names.add(name)
        return Node("name", (), name, node.span)


_E = Node("call", (number(1),), "exp")


def _can_return(node: Node) -> bool:
    if node.op in ("block", "if"):
        return any(map(_can_return, node.args))
    return node.op in ("return", "fail")


def _is_plain(tree: Node) -> bool:
    return all(node.op not in ("masked", "nothing") for node in walk(tree))


def _unmasked(tree: Node, mask: Node) -> Node:
    return rewrite(tree, lambda n: n.args[0] if n.op == "masked" and n.args[1] == mask else n)
