"""A position in a token stream, with errors that point at the text."""

from __future__ import annotations

import re
from typing import Any

from samplers.errors import InputError
from samplers.formula.tokens import Token
from samplers.formula.tree import Node

CLOSERS = {"(": ")", "[": "]", "{": "}", "begin": "finish", "lfloor": "rfloor", "lceil": "rceil"}


class Cursor:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text = text
        self.tokens = tokens
        self.index = 0

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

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

    def node(self, op: str, start: int, *args: Node, value: Any = None) -> Node:
        """A node whose text runs from `start` to the last token taken."""
        return Node(op, args, value, (start, self.tokens[self.index - 1].end))

    def source(self, node: Node) -> str:
        return self.text[slice(*node.span)]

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
        written = self.text[opener.start : opener.end]
        wanted = {"finish": r"\end{cases}", "rfloor": "⌋", "rceil": "⌉"}.get(closers[0], closers[0])
        hint = self.comma_hint(self.token.start) if self.at(",") else ""
        raise self.error(f"This '{written}' is never closed. Add '{wanted}'.{hint}", opener.start)

    def error(self, message: str, position: int | None = None) -> InputError:
        return InputError(message, self.text, self.token.start if position is None else position)

    def unexpected(self) -> InputError:
        token = self.token
        if token.kind == "end":
            last = self.tokens[self.index - 1]
            written = self.text[last.start : last.end]
            return self.error(f"The text ends too early: add what comes after '{written}'.")
        written = self.text[token.start : token.end]
        if token.text in CLOSERS.values():
            return self.error(
                f"'{written}' has nothing to close, or something before it is missing."
            )
        return self.error(f"'{written}' was not expected here. Remove it, or add what it acts on.")

    def comma_hint(self, start: int, end: int | None = None) -> str:
        """Advice for a comma between digits at or near text[start:end]."""
        nearby = self.text[max(0, start - 3) : (end or start) + 3]
        if match := re.search(r"([0-9]+),([0-9]+)", nearby):
            return f" If {match[0]} is a decimal, write {match[1]}.{match[2]}."
        return ""
