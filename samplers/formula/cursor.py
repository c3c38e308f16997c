"""A position in a token stream, with errors that point at the text."""

from __future__ import annotations

from samplers.errors import InputError, Remedy
from samplers.formula.advice import decimal_comma, replaced
from samplers.formula.tokens import Token
from samplers.formula.tree import Node

CLOSERS = {"(": ")", "[": "]", "{": "}", "begin": "finish", "lfloor": "rfloor", "lceil": "rceil"}


class Cursor:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text = text
        self.tokens = tokens
        self.index = 0
        self.last = len(tokens) - 1

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[min(self.index + ahead, self.last)]

    def at(self, *ops: str) -> bool:
        return self.token.kind == "op" and self.token.text in ops

    def take(self) -> Token:
        token = self.token
        self.index += token.kind != "end"
        return token

    def skip(self, *ops: str) -> bool:
        found = self.at(*ops)
        self.index += found
        return found

    def node(self, op: str, start: int, *args: Node, value: object = None) -> Node:
        """A node whose text runs from `start` to the last token taken."""
        return Node(op, args, value, (start, self.tokens[self.index - 1].end))

    def source(self, node: Node) -> str:
        return self.text[slice(*node.span)]

    def typed(self, token: Token) -> str:
        return self.text[token.start : token.end]

    def bracketed(self, index: int) -> tuple[list[Token], int, int]:
        """For the bracket at `index`: the tokens inside, its own commas, and where it closes."""
        depth = commas = 0
        for position in range(index, len(self.tokens)):
            text = self.tokens[position].text
            depth += (text in CLOSERS) - (text in CLOSERS.values())
            commas += depth == 1 and text == ","
            if depth == 0:
                break
        return self.tokens[index + 1 : position], commas, position

    def close(self, opener: Token, *closers: str) -> None:
        closers = closers or (CLOSERS[opener.text],)
        if self.skip(*closers):
            return
        if self.token.kind != "end" and not self.at(*CLOSERS.values(), ","):
            raise self.unexpected()
        wanted = {"finish": r"\end{cases}", "rfloor": "⌋", "rceil": "⌉"}.get(closers[0], closers[0])
        place = self.token.start
        remedies = decimal_comma(self.text, place) if self.at(",") else []
        remedies += [Remedy(replaced(self.text, (place, place + self.is_closer()), wanted))]
        message = f"This '{self.typed(opener)}' is never closed. Add '{wanted}'."
        raise self.error(message, opener.start, *remedies)

    def is_closer(self) -> bool:
        return self.typed(self.token) in (")", "]", "}")

    def error(self, message: str, position: int | None = None, *remedies: Remedy) -> InputError:
        position = self.token.start if position is None else position
        return InputError(message, self.text, position)._offering(remedies)

    def rewritten(self, start: int, end: int, new: str, words: str = "") -> Remedy:
        return Remedy(replaced(self.text, (start, end), new), words)

    def unexpected(self) -> InputError:
        token = self.token
        if token.kind == "end":
            last = self.typed(self.peek(-1))
            return self.error(f"The text ends too early: add what comes after '{last}'.")
        if token.text in CLOSERS.values():
            fault = "has nothing to close, or something before it is missing."
        else:
            fault = "was not expected here. Remove it, or add what it acts on."
        is_stray = self.is_closer() or token.text == self.peek(-1).text
        remedies = [self.rewritten(token.start, token.end, "")] if is_stray else []
        return self.error(f"'{self.typed(token)}' {fault}", None, *remedies)
