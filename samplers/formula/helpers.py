"""Functions that a text defines for its own use, as in 'g(x)^2, g(v) = 1 − v'."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from samplers.formula.family_names import FamilyNames
from samplers.formula.headings import Headings
from samplers.formula.tree import Node, is_too_large, names_in, rewrite, substitute

_MOST_EXPANSIONS = 300


@dataclass(frozen=True)
class _Helper:
    parameters: list[str]
    body: Node


class Helpers(Headings):
    def __init__(self, text: str, families: FamilyNames[object]) -> None:
        super().__init__(text, families)
        self._defined: dict[str, _Helper] = {}
        self._expansions = 0
        self.helper_names = self._helper_names()

    def _parameters_at(self, index: int) -> list[str] | None:
        """The names in the bracket, if 'g(u, v) =' stands here."""
        if self.tokens[index].kind != "name" or self.tokens[index + 1].text != "(":
            return None
        inner, _, closer = self.bracketed(index + 1)
        is_list = all(t.kind == "name" for t in inner[::2]) and len(inner) % 2
        is_list = is_list and all(t.text in (",", ";", "|") for t in inner[1::2])
        is_set = self.tokens[min(closer + 1, self.last)].text == "="
        return [token.text for token in inner[::2]] if is_list and is_set else None

    def _helper_names(self) -> set[str]:
        """Those that are defined once, and called in some other clause."""
        defined: Counter[str] = Counter()
        called, own = set(), ""
        if ")=" not in "".join(token.text for token in self.tokens):
            return set()
        depth = 0
        for index, token in enumerate(self.tokens[:-1]):
            depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
            before = self.tokens[index - 1].text if index else ","
            if not depth and token.text in (",", ";"):
                own = ""
            elif before in (",", ";", "where", "with", "and") and self._parameters_at(index):
                defined[own := token.text] += 1
            elif self.tokens[index + 1].text == "(" and token.text != own:
                called.add(token.text)
        return {name for name in called if defined[name] == 1} - self.valued

    def definition(self) -> bool:
        """Read a helper's definition, if one stands here."""
        name = self.token
        parameters = self._parameters_at(self.index) if name.text in self.helper_names else None
        if not parameters or name.text in self._defined:
            return False
        self.index += 2 * len(parameters) + 3
        start, self.formula_start = self.formula_start, -1
        body, self.formula_start = self.expression(), start
        if body.op == "guard":
            self.doubts.append(
                f"'{self.source(body.args[1])}' was read as where {name.text} is not 0. "
                "For the range of the density, put a comma before it."
            )
        self._defined[name.text] = _Helper(parameters, body)
        return True

    def written_out(
        self, tree: Node, values: Mapping[str, Node], opened: tuple[str, ...] = ()
    ) -> Node:
        """The tree with each helper's formula in place of its call."""

        def expanded(call: Node) -> Node:
            if call.op != "helper":
                return call
            name, place = call.value, call.span[0]
            helper = self._defined.get(name)
            if helper is None or name in opened:
                raise self.error(f"{name} needs a formula that does not use {name} itself.", place)
            if len(call.args) != len(helper.parameters):
                raise self.error(f"Write it as in {name}({', '.join(helper.parameters)}).", place)
            self._refuse_hidden_use(call, helper, values)
            # The parameters get names that no one can type, so that no other name is taken for one.
            own = [f"{name} {parameter}" for parameter in helper.parameters]
            hidden = {p: Node("name", value=o) for p, o in zip(helper.parameters, own, strict=True)}
            body = self.written_out(substitute(helper.body, hidden), values, (*opened, name))
            result = substitute(body, dict(zip(own, call.args, strict=True)))
            self._expansions += 1
            if is_too_large(result) or self._expansions > _MOST_EXPANSIONS:
                raise self.error("The formula is too long, once it is written out.", place)
            return result

        return rewrite(tree, expanded) if self.helper_names else tree

    def _refuse_hidden_use(self, call: Node, helper: _Helper, values: Mapping[str, Node]) -> None:
        """In 'g(2x), g(x) = z², z = x − 1' the x of z may be the variable or the argument."""
        pairs = zip(helper.parameters, call.args, strict=True)
        moved = {name for name, arg in pairs if str(arg.value).split(" ")[-1] != name}
        for name in names_in(helper.body).keys() & values.keys() - {*helper.parameters}:
            if moved & names_in(values[name]).keys():
                message = f"{name} holds an argument of {call.value}. Write it out in {call.value}."
                raise self.error(message, values[name].span[0])
