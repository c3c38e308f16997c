"""The front end of MATLAB and Octave."""

from __future__ import annotations

import re
from typing import ClassVar

from samplers.formula.pasted.infix import RELATIONS, Infix, scan
from samplers.formula.pasted.program import (
    LOOP,
    CodeError,
    Language,
    OtherMeaning,
    Program,
    blanked,
    block,
    fault,
)
from samplers.formula.tree import Node, walk

HEAD = re.compile(r"(?m)^[ \t]*function[ \t]*(?:\[[\w ,]*\]|[ \t]\w+) *=|@ *\(")
_ENDS = ("end", "endif", "endfunction", "endfor", "endwhile")
_KEYWORDS = "|".join([*_ENDS, "function", "if", "elseif", "else", "for", "while", "return"])
_TOKENS = re.compile(
    r"(?P<skip>[^\S\n]+|%\{\s[\s\S]*?%\}|[%#].*|\.\.\..*\n)"
    r"|(?P<number>(?:[0-9]+(?:\.(?![*/^]|\.\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"""|(?P<string>"[^"\n]*"|(?<![\w)\]])'[^'\n]*')"""
    rf"|(?P<name>(?!(?:{_KEYWORDS})\b)[^\W\d]\w*)"
    r"|(?P<op>[a-z]+|[<>=~!]=|&&|\|\||\.[*/^]|[\s\S])"
)
_SEPARATORS = ("\n", ";", ",")


def parse(text: str, code: str) -> Program:
    code = blanked(r"^[ \t]*>>|\b(?:clc|clear|close|format)\b(?: +\w+)*(?= *(?:[;,%]|$))", code)
    if "\n" not in code.strip() and (remainder := re.search(r"% *[0-9.]+ *([-,;)*+/]|$)", code)):
        message = "In MATLAB % starts a comment. For a remainder, write mod(a, b)."
        raise fault(text, remainder.start(), message, kind=OtherMeaning)
    return _Reader(text, scan(_TOKENS, code)).program()


class _Reader(Infix):
    BINARY: ClassVar = {
        "||": (1, "or"),
        "&&": (2, "and"),
        "|": (3, "or"),
        "&": (4, "and"),
        "~=": (5, "!="),
        **{relation: (5, relation) for relation in RELATIONS},
        ":": (6, ":"),
        "+": (7, "+"),
        "-": (7, "-"),
        **{dot + op: (8, op) for op in "*/" for dot in ("", ".")},
        "^": (10, "^"),
        ".^": (10, "^"),
    }
    PREFIX: ClassVar = {"~": (9, "not"), "!": (9, "not"), "-": (9, "neg"), "+": (9, "")}
    output = Node("name", value="ans")
    """What the function that is being read returns."""

    def program(self) -> Program:
        heads = [i for i, token in enumerate(self.tokens) if token.text in ("function", "@")]
        statements: list[Node] = []
        while not statements or self.index <= max(heads, default=0):
            self.skip_all(*_SEPARATORS)
            statements.append(self.statement())
        return Program(Language.MATLAB, block(*statements), self.peek(-1).end)

    def statement(self) -> Node:
        start = self.token.start
        if self.skip("function"):
            return self.definition(start)
        if self.skip("if"):
            return self.conditional(start)
        if self.skip("return"):
            return self.node("return", start, self.output)
        if self.at("for", "while") or self.token.text in ("switch", "try"):
            word = self.token.text
            raise self.error(LOOP if self.at(word) else f"'{word}' cannot be read here. Use 'if'.")
        node = self.expression()
        if self.skip("="):
            target = Node("index", node.args, None, node.span) if node.op == "apply" else node
            node = self.node("assign", start, target, self.expression())
        if not self.at(*_SEPARATORS, *_ENDS, "else", "elseif") and self.token.kind != "end":
            raise self.unexpected()
        return (
            self.node("fail", start)
            if node.op == "apply" and node.args[0].value == "error"
            else node
        )

    def statements(self) -> list[Node]:
        found = []
        self.skip_all(*_SEPARATORS)
        while not self.at(*_ENDS, "else", "elseif", "function") and self.token.kind != "end":
            found.append(self.statement())
            self.skip_all(*_SEPARATORS)
        return found

    def conditional(self, start: int) -> Node:
        condition, yes = self.expression(), block(*self.statements())
        if self.skip("elseif"):
            return self.node("if", start, condition, yes, block(self.conditional(start)))
        no = block(*self.statements()) if self.skip("else") else block()
        if not self.skip(*_ENDS):
            raise self.error("This 'if' is never closed. Add 'end'.", start)
        return self.node("if", start, condition, yes, no)

    def definition(self, start: int) -> Node:
        outputs = self.arguments() if self.at("[") else [self.atom()]
        if not (outputs and outputs[0].op == "name" and self.skip("=")):
            raise self.error("Write it as in 'function y = f(x)'.", start)
        self.output, name, parameters = outputs[0], self.atom(), self.parameters()
        body = block(*self.body(), Node("return", (self.output,), None, self.output.span))
        return self.node("assign", start, name, self.node("function", start, body, *parameters))

    def body(self) -> list[Node]:
        """A function needs no 'end', and then it stops where its result is last set."""
        rest = [token.text for token in self.tokens[self.index :]]
        rest = rest[: rest.index("function")] if "function" in rest else rest
        if sum((word in _ENDS) - (word == "if") for word in rest) > 0:
            statements = self.statements()
            if not self.skip(*_ENDS):
                raise self.unexpected()
            return statements
        statements, kept, end = [], 0, self.index + len(rest)
        after = self.index
        self.skip_all(*_SEPARATORS)
        while self.index < end and self.token.kind != "end":
            try:
                statements.append(self.statement())
            except CodeError:  # a clause, unless the result is set further on
                if not kept or any(
                    t.text == self.output.value for t in self.tokens[self.index : end]
                ):
                    raise
                break
            targets = (n.args[0] for n in walk(statements[-1]) if n.op == "assign")
            if any(self.output in (target, *target.args[:1]) for target in targets):
                kept, after = len(statements), self.index
            self.skip_all(*_SEPARATORS)
        self.index = after
        return statements[:kept]

    def exponent(self, level: int) -> Node:
        """Powers are taken from left to right, so 2^-x^2 is (2^-x)^2."""
        start = self.token.start
        if self.skip("-"):
            return self.node("neg", start, self.exponent(level))
        return self.exponent(level) if self.skip("+") else self.primary()

    def primary(self) -> Node:
        start = self.token.start
        if self.skip("@"):
            parameters = self.parameters()
            body = block(self.node("return", start, self.expression()))
            return self.node("function", start, body, *parameters, value="captures")
        node = self.row() if self.at("[") else self.atom()
        while self.at("("):
            node = self.node("apply", start, node, *self.arguments())
        return node

    def row(self) -> Node:
        """[0.3 0.7] or [-1, 2]. Spaces part the items, so each is one number or name."""
        opener = self.take()
        items: list[Node] = []
        while not self.at("]") and self.token.kind != "end":
            if items and self.at("+", "-") and self.peek().start > self.token.end:
                raise self.unexpected()
            items.append(self.exponent(0))
            self.skip(",", ";")
        self.close(opener)
        return self.node("tuple", opener.start, *items)
