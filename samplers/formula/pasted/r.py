"""R's front end."""

from __future__ import annotations

import re
from typing import ClassVar

from samplers.errors import InputError
from samplers.formula.pasted.infix import RELATIONS, Infix, scan
from samplers.formula.pasted.program import (
    LOOP,
    Language,
    OtherMeaning,
    Program,
    blanked,
    block,
    fault,
    refused,
)
from samplers.formula.tree import Node

HEAD = re.compile(r"\bfunction\s*\(|\\\( *[\w.]+ *[,=)](?![\s\S]*\\\))")  # \( \) is LaTeX's
MARK = re.compile(r"\bas\.[a-z]+\(|\w *<- |\bif *\(|%/%|%in%|\w::\w")
_AFTER_CODE = ("", "\n", ";", ",", "on", "for", "from", "with")
_PART = "The function ends by setting a part of its result. Add a line that returns all of it."
_TOKENS = re.compile(
    r"(?P<skip>[^\S\n]+|#.*)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?L?)"
    r"""|(?P<string>"[^"]*"|'[^']*')"""
    r"|(?P<name>(?!(?:if|else|function|for|while|repeat)(?![\w.]))(?:\w+::)?[\w.]+)"
    r"|(?P<op>[a-z]+|<<?-|[<>=!]=|&&|\|\||\*\*|%[^%\n]{0,3}%|[\s\S])"
)


def parse(text: str, code: str) -> Program:
    if re.match(r"\s*> ", code):
        code = blanked(r"^[ \t]*[>+]", code)
    return _Reader(text, scan(_TOKENS, code)).program()


class _Reader(Infix):
    BINARY: ClassVar = {
        "|": (1, "or"),
        "||": (1, "or"),
        "&": (2, "and"),
        "&&": (2, "and"),
        **{relation: (4, relation) for relation in RELATIONS},
        "+": (5, "+"),
        "-": (5, "-"),
        "*": (6, "*"),
        "/": (6, "/"),
        "%%": (7, "%"),
        "%/%": (7, "//"),
        "%in%": (7, "%in%"),
        "%*%": (7, "%*%"),
        ":": (8, ":"),
        "^": (10, "^"),
        "**": (10, "^"),
    }
    PREFIX: ClassVar = {"!": (3, "not"), "-": (9, "neg"), "+": (9, "")}

    def program(self) -> Program:
        """Statements up to the last function, or if there is none, up to the first formula."""
        heads = [i for i, token in enumerate(self.tokens) if token.text in ("function", "\\")]
        statements: list[Node] = []
        while not statements or (
            self.index <= heads[-1] if heads else statements[-1].op == "assign"
        ):
            self.skip_all("\n", ";")
            statements.append(self.statement())
            if self.token.text not in _AFTER_CODE and self.peek(-1).text != "}":
                raise self.unexpected()
        if not heads:
            statements[-1:] = _returning(statements[-1]).args
        return Program(Language.R, block(*statements), self.peek(-1).end)

    def unexpected(self) -> InputError:
        if not self.at("<-"):
            return super().unexpected()
        message = "In R, <- assigns. To compare with a negative number, write x < -1."
        return fault(self.text, self.token.start, message, kind=OtherMeaning)

    def statement(self) -> Node:
        start = self.token.start
        if self.at("for", "while", "repeat"):
            if self.take().text != "repeat":
                self.index = min(self.bracketed(self.index)[2] + 1, self.last)
            self.body()
            return refused(LOOP, (start, start))
        left = self.expression()
        if not self.skip("<-", "="):
            return left
        return self.node("assign", start, left, self.body())

    def body(self) -> Node:
        self.skip_all("\n")
        return self.statement()

    def primary(self) -> Node:
        start = self.token.start
        if self.skip("function", "\\"):
            parameters = self.parameters()
            return self.node("function", start, _returning(self.body()), *parameters)
        if self.skip("if"):
            return self.conditional(start)
        node = self.braces() if self.at("{") else self.atom()
        while self.at("(", "["):
            op = "apply" if self.at("(") else "index"
            node = self.node(op, start, node, *self.arguments())
        called = node.args[0].value if node.op == "apply" else None
        if called == "return" and len(node.args) == 2:
            return self.node("block", start, *_returning(node.args[1]).args, value="returns")
        if called == "stopifnot":
            checks = (
                Node("if", (c, block(), block(self.node("fail", start)))) for c in node.args[1:]
            )
            return block(*checks)
        if called in ("library", "require"):
            return block()
        return self.node("fail", start) if called == "stop" else node

    def conditional(self, start: int) -> Node:
        if not self.at("("):
            raise self.error("In R, the condition after 'if' stands in brackets.")
        condition, yes, before = self.atom(), self.body(), self.index
        self.skip_all("\n")
        if self.skip("else"):
            return self.node("if", start, condition, block(yes), block(self.body()))
        self.index = before
        return self.node("if", start, condition, block(yes), block())

    def braces(self) -> Node:
        opener, statements = self.take(), []
        self.skip_all("\n", ";")
        while not self.at("}", ",") and self.token.kind != "end":
            statements.append(self.statement())
            if not self.at("\n", ";", "}", ",") and self.token.kind != "end":
                raise self.unexpected()
            self.skip_all("\n", ";")
        self.close(opener)
        return self.node("block", opener.start, *statements)


def _returning(node: Node) -> Node:
    """A block that returns what R takes for the value of `node`: that of its last statement."""
    if node.op == "block":
        return block(*node.args[:-1], *map(_returning, node.args[-1:]))
    if node.op == "if":
        return block(node.with_args(node.args[0], *map(_returning, node.args[1:])))
    if node.op == "assign":
        whole = node.args[0] if node.args[0].op == "name" else refused(_PART, node.span)
        return block(node, Node("return", (whole,), None, node.span))
    is_final = node.op in ("return", "fail")
    return block(node if is_final else Node("return", (node,), None, node.span))
