"""Python's front end. `ast` does the parsing, and nothing is compiled or run."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise

from samplers.errors import Remedy
from samplers.formula.operators import both
from samplers.formula.pasted.program import (
    LOOP,
    Language,
    OtherMeaning,
    Program,
    Span,
    applied,
    blanked,
    block,
    fault,
    literal,
    refused,
)
from samplers.formula.tree import Node, number

HEAD = re.compile(
    r"(?m)^[ \t]*def +\w+ *\(|(?:^|[=(;,])[ \t]*lambda +\w+(?: *, *\w+(?: *=[^,:\n]+)?)* *:"
)
MARK = re.compile(r"\b(?:np|numpy|math|scipy)\.[a-z]")
_PROMPTS = r"^[ \t]*(?:>>>|\.\.\.(?=\s)|In \[\d+\]:|\.\.\.:)"
_SCIPY_CLASS = r"^[ \t]*class \w+\((?:\w+\.)*rv_continuous\):"
_QUOTED = re.compile(r"""(?s)#[^\n]*|("{3}|'{3}).*?\1|"[^"\n]*"|'[^'\n]*'""")
_GLUED_WORD = re.compile(r"\b[0-9][\w.]*?(?:if|else|and|or|in|is|for|not)")  # `ast` warns of it
_MOST_ENDS = 40
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_CALLED = {ast.Mod: "%", ast.FloorDiv: "//", ast.BitAnd: "&", ast.BitOr: "|"}
_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_RELATIONS |= {ast.Is: "==", ast.IsNot: "!="}
_HARMLESS_DECORATORS = re.compile(r"@?([\w.]+\.)?(vectorize|n?jit|staticmethod|(lru_)?cache)\b")
_LOOPS = (ast.For, ast.While, ast.ListComp, ast.GeneratorExp, ast.SetComp, ast.DictComp)


def parse(text: str, code: str) -> Program:
    """`code` is the text with plain spaces and quotes."""
    code = _QUOTED.sub(_emptied, blanked(f"{_PROMPTS}|{_SCIPY_CLASS}", code))
    if glued := _GLUED_WORD.search(code):
        raise fault(text, glued.start(), "A space is missing after this number.")
    head = HEAD.search(code)
    first_line = code[code.rfind("\n", 0, head.start() + 1) + 1 :] if head else code.lstrip("\n")
    reader = _Reader(text, code, len(first_line) - len(first_line.lstrip(" \t")))
    module, end = reader.longest_code()
    return Program(Language.PYTHON, reader.block(module.body), end, reader.imports)


def _emptied(found: re.Match[str]) -> str:
    """A comment as spaces, and a string as an empty one of the same extent."""
    if found[0][0] == "#":
        return " " * len(found[0])
    quote = found[1] or found[0][0]
    return quote + re.sub(r"[^\n]", " ", found[0][len(quote) : -len(quote)]) + quote


class _Reader:
    def __init__(self, text: str, code: str, margin: int) -> None:
        self.text, self.code = text, code
        self.imports: dict[str, str] = {}
        whole = code.split("\n")
        self.lines = [re.sub(rf"^[ \t]{{0,{margin}}}", "", line) for line in whole]
        ends = accumulate(len(line) + 1 for line in whole)
        self.starts = [end - 1 - len(line) for end, line in zip(ends, self.lines, strict=True)]

    def longest_code(self) -> tuple[ast.Module, int]:
        """The code up to the end of its last function, and where that is."""
        place, reason = 0, "it is too long or too deeply nested"
        for end in [*islice(self.ends(), _MOST_ENDS), len(self.code)]:
            kept = zip(self.starts, self.lines, strict=True)
            try:
                source = "\n".join(line[: end - start] for start, line in kept if start <= end)
                return ast.parse(source), end
            except SyntaxError as error:
                row = min(error.lineno or 1, len(self.lines)) - 1
                place = self.starts[row] + max((error.offset or 1) - 1, 0)
                reason = re.split(r"[.;] | \(| on line", error.msg)[0].rstrip(".?")
            except (RecursionError, MemoryError, ValueError):
                break
        raise fault(self.text, place, f"This cannot be read as Python: {reason}.")

    def ends(self) -> Iterator[int]:
        """Where clauses could begin: at a comma after the result, or on a line at the margin."""
        marks = [*HEAD.finditer(self.code)] or [*MARK.finditer(self.code)]
        last, depth = marks[-1].end() if marks else 0, 0
        for start, line in zip(self.starts, self.lines, strict=True):
            at_margin = bool(line[:1].strip())
            if at_margin and not depth and start >= last:
                yield start - 1
            for mark in re.finditer(r"[(\[{}\]),]", line):
                depth += (mark[0] in "([{") - (mark[0] in ")]}")
                is_free = mark[0] == "," and not depth and start + mark.start() >= last
                if is_free and (at_margin or not re.match(r"[\w ,\t]+,[\w ]*=", line)):
                    yield start + mark.start()

    def place(self, row: int, byte: int) -> int:
        before = self.lines[row - 1].encode()[:byte]
        return self.starts[row - 1] + len(before.decode(errors="ignore"))

    def span(self, node: ast.expr | ast.stmt | ast.arg | ast.keyword) -> Span:
        end = self.place(node.end_lineno or node.lineno, node.end_col_offset or 0)
        return self.place(node.lineno, node.col_offset), end

    def block(self, statements: list[ast.stmt]) -> Node:
        return block(*(node for statement in statements for node in self.statement(statement)))

    def statement(self, node: ast.stmt) -> list[Node]:
        span, read = self.span(node), self.expression
        match node:
            case ast.Import() | ast.ImportFrom():
                package = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                self.imports |= {a.asname or a.name: package + a.name for a in node.names}
                return []
            case ast.Pass() | ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
                return []
            case ast.Expr(value):
                return [read(value)]
            case ast.Assign([first, *others], value):
                pairs = [(first, value), *((other, first) for other in others)]
                return [Node("assign", (read(a), read(b)), None, span) for a, b in pairs]
            case ast.AnnAssign(target, _, ast.expr() as value):
                return [Node("assign", (read(target), read(value)), None, span)]
            case ast.AugAssign(target, op, value):
                changed = self.binary(op, read(target), read(value), span)
                return [Node("assign", (read(target), changed), "in place", span)]
            case ast.Return(ast.expr() as value):
                return [Node("return", (read(value),), None, span)]
            case ast.If(test, body, rest):
                return [Node("if", (read(test), self.block(body), self.block(rest)), None, span)]
            case ast.Raise():
                return [Node("fail", span=span)]
            case ast.Assert(test):
                return [Node("if", (read(test), block(), block(Node("fail", span=span))))]
            case ast.With([item], body) if "errstate" in ast.dump(item):
                return list(self.block(body).args)
            case ast.FunctionDef(name):
                parts = Node("name", (), name, span), self.definition(node)
                return [Node("assign", parts, None, span)]
        word = self.code[slice(*span)].split()[0].rstrip(":")
        reason = f"'{word}' cannot be read here: only assignments, 'if' and 'return' can."
        return [refused(LOOP if isinstance(node, _LOOPS) else reason, span)]

    def definition(self, node: ast.FunctionDef) -> Node:
        for span in map(self.span, node.decorator_list):
            if not _HARMLESS_DECORATORS.match(self.code, span[0]):
                raise fault(self.text, span[0], "This decorator is not known here. Remove it.")
        return self.function(node.args, self.block(node.body), self.span(node))

    def function(self, given: ast.arguments, body: Node, span: Span) -> Node:
        placed = [*given.posonlyargs, *given.args]
        defaults = [*[None] * (len(placed) - len(given.defaults)), *given.defaults]
        pairs = zip(placed + given.kwonlyargs, defaults + given.kw_defaults, strict=True)
        parameters = [
            Node("parameter", (self.expression(default),) if default else (), a.arg, self.span(a))
            for a, default in pairs
            if a.arg != "self"
        ]
        return Node("function", (body, *parameters), None, span)

    def expression(self, node: ast.expr) -> Node:
        span, read = self.span(node), self.expression
        match node:
            case ast.Constant(bool(truth)):
                return Node("num", (), number(truth).value, span)
            case ast.Constant(int() | float()):
                return literal(self.code[slice(*span)].replace("_", ""), span)
            case ast.Constant(None):
                return Node("name", (), "nan", span)
            case ast.Name(name):
                return Node("name", (), name, span)
            case ast.Attribute(owner, name):
                return Node("attribute", (read(owner),), name, span)
            case ast.Subscript(owner, place):
                return Node("index", (read(owner), read(place)), None, span)
            case ast.Tuple(items) | ast.List(items):
                return Node("tuple", tuple(map(read, items)), None, span)
            case ast.UnaryOp(ast.UAdd(), operand):
                return read(operand)
            case ast.UnaryOp(ast.Invert(), operand):
                return applied("~", span, read(operand))
            case ast.UnaryOp(sign, operand):
                op = "neg" if isinstance(sign, ast.USub) else "not"
                return Node(op, (read(operand),), None, span)
            case ast.BinOp(left, operator, right):
                return self.binary(operator, read(left), read(right), span)
            case ast.BoolOp(word, operands):
                name = "and" if isinstance(word, ast.And) else "or"
                return applied(name, span, *map(read, operands))
            case ast.Compare(left, [ast.Is() | ast.IsNot() as relation], [ast.Constant(None)]):
                test = applied("is.null", span, read(left))
                return test if isinstance(relation, ast.Is) else Node("not", (test,), None, span)
            case ast.Compare(left, ops, rest) if all(type(op) in _RELATIONS for op in ops):
                links = zip(ops, pairwise(map(read, [left, *rest])), strict=True)
                return both([Node(_RELATIONS[type(op)], pair, None, span) for op, pair in links])
            case ast.IfExp(test, yes, no):
                return Node("where", (read(test), read(yes), read(no)), None, span)
            case ast.Lambda(given, body):
                return self.function(given, block(Node("return", (read(body),), None, span)), span)
            case ast.Call(callee, args, keywords):
                named = [Node("keyword", (read(k.value),), k.arg, self.span(k)) for k in keywords]
                return Node("apply", (read(callee), *map(read, args), *named), None, span)
        reason = f"'{self.text[slice(*span)][:40]}' is not a number or a formula."
        return refused(LOOP if isinstance(node, _LOOPS) else reason, span)

    def binary(self, operator: ast.operator, left: Node, right: Node, span: Span) -> Node:
        if op := _ARITHMETIC.get(type(operator)):
            return Node(op, (left, right), None, span)
        if name := _CALLED.get(type(operator)):
            return applied(name, span, left, right)
        if not isinstance(operator, ast.BitXor):
            return refused("This operator is for matrices or bits, and not for numbers.", span)
        raise fault(
            self.text,
            self.code.find("^", left.span[1]),
            "In Python ^ is 'exclusive or', and no power.",
            Remedy(self.text.replace("^", "**"), "Write ** for a power."),
            kind=OtherMeaning,
        )
