"""What the front ends of R and MATLAB share: tokens, and operators read by their precedence."""

from __future__ import annotations

import re
from typing import ClassVar

from samplers.errors import InputError, Remedy
from samplers.formula.cursor import Cursor
from samplers.formula.pasted.program import OtherMeaning, applied, fault, literal, refused
from samplers.formula.tokens import Token
from samplers.formula.tree import Node

RELATIONS = ("<", "<=", ">", ">=", "==", "!=")
_PLAIN = (*RELATIONS, "+", "-", "*", "/", "^", "and", "or")


def scan(pattern: re.Pattern[str], code: str) -> list[Token]:
    """The pattern's groups are the kinds of token. Round brackets hide a line's end."""
    tokens, opened = [], ["{"]
    for found in pattern.finditer(code):
        word = found[0]
        if word in ("(", "[", "{"):
            opened.append(word)
        elif word in (")", "]", "}") and opened[1:]:
            opened.pop()
        if found.lastgroup != "skip" and (word != "\n" or opened[-1] == "{"):
            tokens.append(Token(str(found.lastgroup), word, *found.span()))
    return [*tokens, Token("end", "", len(code), len(code))]


class Infix(Cursor):
    BINARY: ClassVar[dict[str, tuple[int, str]]]
    """Each sign's precedence, and its operation or else the function that it calls."""
    PREFIX: ClassVar[dict[str, tuple[int, str]]]

    def primary(self) -> Node:
        raise NotImplementedError

    def error(self, message: str, position: int | None = None, *remedies: Remedy) -> InputError:
        position = self.token.start if position is None else position
        return fault(self.text, position, message, *remedies)

    def unexpected(self) -> InputError:
        if self.at("\n") or self.token.kind == "end":
            return self.error("The line ends too early: something is missing here.")
        return self.error(f"'{self.typed(self.token)}' was not expected here.")

    def skip_all(self, *ops: str) -> None:
        while self.skip(*ops):
            pass

    def expression(self, least: int = 0) -> Node:
        start, left, compared = self.token.start, self.operand(), False
        while self.at(*self.BINARY) and self.BINARY[self.token.text][0] >= least:
            level, op = self.BINARY[self.token.text]
            if compared and op in RELATIONS:
                message = "Comparisons do not chain in this language. Write (a < x) & (x < b)."
                raise fault(self.text, self.token.start, message, kind=OtherMeaning)
            self.take()
            self.skip_all("\n")
            right = self.exponent(level) if op == "^" else self.expression(level + 1)
            span, compared = (start, self.peek(-1).end), op in RELATIONS
            pair = left, right
            left = Node(op, pair, None, span) if op in _PLAIN else applied(op, span, *pair)
        return left

    def exponent(self, level: int) -> Node:
        return self.expression(level)

    def operand(self) -> Node:
        if not self.at(*self.PREFIX):
            return self.primary()
        sign = self.take()
        level, op = self.PREFIX[sign.text]
        inner = self.expression(level)
        return self.node(op, sign.start, inner) if op else inner

    def atom(self) -> Node:
        """A number, a name, a string or a bracket."""
        if self.token.kind not in ("number", "name", "string") and not self.at("("):
            raise self.unexpected()
        token = self.take()
        if token.kind == "number":
            return literal(token.text.removesuffix("L"), (token.start, token.end))
        if token.kind == "name":
            return self.node("name", token.start, value=token.text.rpartition("::")[2])
        if token.kind == "string":
            return refused(f"{token.text[:40]} is not a number.", (token.start, token.end))
        inner = self.expression()
        self.close(token)
        return self.node(inner.op, token.start, *inner.args, value=inner.value)

    def arguments(self) -> list[Node]:
        opener, args = self.take(), []
        while not self.at(")", "]"):
            if self.token.kind == "name" and self.peek().text == "=":
                name, _ = self.take(), self.take()
                args.append(self.node("keyword", name.start, self.expression(), value=name.text))
            else:
                args.append(self.expression())
            if not self.skip(","):
                break
        self.close(opener)
        return args

    def parameters(self) -> list[Node]:
        if not self.at("("):
            raise self.error("A bracket with the function's arguments is missing here.")
        given = self.arguments()
        if stray := [arg for arg in given if arg.op not in ("name", "keyword")]:
            raise self.error("The name of an argument is needed here.", stray[0].span[0])
        return [Node("parameter", a.args, a.value, a.span) for a in given if a.value != "..."]
