"""Pasted code and the clauses after it, as a `Statement`."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Callable
from dataclasses import replace

from samplers.errors import InputError, Remedy
from samplers.formula import vocabulary
from samplers.formula.family_names import FamilyNames
from samplers.formula.operators import both
from samplers.formula.pasted import matlab, python, r
from samplers.formula.pasted.calls import Calls
from samplers.formula.pasted.inlining import Closure, Scope, Value, spelled
from samplers.formula.pasted.program import CodeError, Language, Program, blanked, fault, line_of
from samplers.formula.statement import Reader, Statement
from samplers.formula.tree import Node, is_too_large, names_in, number, walk

FrontEnd = Callable[[str, str], Program]
_PLAIN = str.maketrans("‘’“”−–×\u200b\ufeff", "''\"\"--*  ")
_PROMPTS = r"^[ \t]*(?:>{1,3}|In \[\d+\]:)"


def plain(text: str) -> str:
    """The text without what a web page or a word processor did to it, and of the same length."""
    code = re.sub(r"\r(?!\n)", "\n", text).translate(_PLAIN)
    code = re.sub(r"[^\S\n\t]|[\0\ud800-\udfff]", " ", code)
    code = re.sub(r"\\( +)\n", r"\1\\\n", code)  # a backslash joins lines only if it comes last
    return blanked(r"^[ \t]*```.*|`", code)


def function_in(text: str) -> FrontEnd | None:
    """The front end for the language in which the text defines a function, if it does."""
    code = blanked(rf"#.*|^[ \t]*%.*|{_PROMPTS}", plain(text))
    heads = [(python.HEAD, python.parse), (matlab.HEAD, matlab.parse), (r.HEAD, r.parse)]
    found = [(head.start(), parse) for pattern, parse in heads if (head := pattern.search(code))]
    return min(found, key=lambda pair: pair[0])[1] if found else None


def expression_in(text: str) -> FrontEnd | None:
    """The same for code with no function around it."""
    return python.parse if python.MARK.search(text) else r.parse if r.MARK.search(text) else None


def read(text: str, front_end: FrontEnd, families: FamilyNames[object]) -> Statement:
    try:
        return _Paste(text, front_end(text, plain(text)), families).statement()
    except RecursionError:
        raise CodeError("The function is too long or too deeply nested to work with.") from None


class _Paste(Calls):
    def __init__(self, text: str, program: Program, families: FamilyNames[object]) -> None:
        super().__init__(text, program, families)
        self.program, self.families = program, families
        statements = program.block.args
        self.is_bare = not any(_is_defined(statement) for statement in statements)

    def statement(self) -> Statement:
        scope: Scope = ChainMap()
        *above, last = self.program.block.args or [Node("refused", (), "There is no function.")]
        if self.is_bare:
            result = self.clauses("", None)
            self.open_names |= result.values.keys()
            self.script(above, scope)
            formula = last.args[1] if last.op == "assign" else last
            is_statement = formula.op in ("block", "if", "return")
            body = self.run([formula], scope) if is_statement else self.value(formula, scope)
        else:
            name, function = self.main([*above, last])
            self.variable = _variable(function)
            result = self.clauses(name, self.variable or None)
            self.open_names |= {*result.values, *(spelled(p.value) for p in _required(function))}
            self.script([*above, last], scope)
            body = self.main_result(scope.get(name), function, result)
        return self.completed(result, self.as_number(body, last))

    def script(self, statements: list[Node], scope: Scope) -> None:
        """Run what stands outside the functions. One with no name is kept under ''."""
        named = [
            Node("assign", (Node("name", value=""), node)) if _is_anonymous(node) else node
            for node in statements
        ]
        if self.run(named, scope) is not None:
            raise self.fault(named[0], "A 'return' stands outside the function. Check its indent.")

    def main(self, statements: list[Node]) -> tuple[str, Node]:
        """The name and the text of the function that no other calls."""
        defined = {
            (str(node.args[0].value) if node.op == "assign" else ""): function
            for node in statements
            if (function := _is_defined(node))
        }
        called = {n for name, f in defined.items() for n in _free_names(f) if n != name}
        roots = [name for name in defined if name not in called] or [*defined]
        is_file = self.language is Language.MATLAB and not defined[roots[0]].value
        chosen = roots[0 if is_file else -1]
        if others := [name for name in roots if name != chosen]:
            self.doubts.append(
                f"'{chosen or 'The last function'}' was read as the density, and "
                f"'{others[-1]}' was left out. Paste only the one that you mean, with its helpers."
            )
        return chosen, defined[chosen]

    def main_result(self, closure: Value | None, function: Node, result: Statement) -> Value:
        if isinstance(closure, CodeError):
            raise closure
        if not isinstance(closure, Closure) or not self.variable:
            raise self.fault(function, "A function of a variable is needed, such as one of x.")
        given: dict[str, Value] = {}
        for parameter in closure.function.args[1:]:
            name, span = spelled(parameter.value), parameter.span
            if parameter.args and name not in (self.variable, *result.values):
                continue
            given[parameter.value] = Node("name", (), name, span)
            outer = closure.scope.get(parameter.value)
            if name in (self.variable, *result.values):
                continue
            if isinstance(outer, Node) and self.constant(outer) is not None:
                self.doubts.append(f"The argument {name} was given the value that is set above.")
                self.values[name] = outer
            elif name in vocabulary.CONSTANTS:
                message = f"The argument {name} has no value. Add a clause such as ', {name}=1'."
                given[parameter.value] = self.fault(parameter, message)
        self.refuse_second_value(result, function)
        return self.result(closure, given, function)

    def refuse_second_value(self, result: Statement, function: Node) -> None:
        """A clause overrides a default, but cannot reach a name that the code sets itself."""
        parameters = {spelled(parameter.value) for parameter in function.args[1:]}
        targets = (n.args[0] for n in walk(self.program.block) if n.op == "assign")
        for name in names_in(*targets).keys() & result.values.keys() - parameters:
            message = f"{name} is given a value twice. Remove one."
            raise self.fault(result.values[name], message)

    def clauses(self, name: str, variable: str | None) -> Statement:
        """The heading that the function's name stands for, and what follows the code."""
        text, end = self.text, self.program.end
        comment = "[%#]" if self.language is Language.MATLAB else "#"
        rest = blanked(rf"{comment}.*|^[ \t]*(>>>|\.\.\.|>>?|\+)[ \t]*$", plain(text)[end:])
        try:
            if variable and re.search(rf"\b{re.escape(variable)} *<- ", rest):
                raise InputError(f"{variable} is the variable, so it takes no value.", text, end)
            reader = Reader(" " * end + rest, self.families)
            heading = reader.by_name(name or "f", name, 0, is_code=True)
            return reader.clauses_alone(replace(heading, variable=variable))
        except InputError as error:
            place = end if error.position is None else error.position
            if place < end:
                raise fault(text, 0, error._cause) from None
            message = f"Only a range or values can follow the function. {error._cause}"
            cut = Remedy(text[:end], "Leave out what follows the function.")
            raise fault(text, place, message, cut) from None

    def completed(self, result: Statement, body: Node) -> Statement:
        if is_too_large(body):
            raise InputError("The function is too long to work with, once it is written out.")
        for node in (node for node in walk(body) if node.op == "masked"):
            raise self.fault(node, f"'{self.source(node)}' is only a part of an array.")
        result.text, result.body = self.text, self.without_gaps(body, result)
        result.values = self.values | result.values
        used = names_in(*result.with_values(result.body, *result.conditions))
        result.values = {
            k: v for k, v in result.values.items() if k in used or k not in self.values
        }
        result.doubts += self.doubts
        return result

    def without_gaps(self, body: Node, result: Statement) -> Node:
        """Where the function gives no number, or the −∞ of a log density, its range has a gap."""
        gaps: list[Node] = []
        value, holds = _parted(body, gaps)
        for node in (node for node in walk(value or body) if node.op == "nothing"):
            raise self.fault(node, "This can give no number, and the function needs one.")
        for gap in gaps:
            if gap.op == "nothing":
                line = line_of(self.text, gap.span[0])
                self.doubts.append(f"Where line {line} gives no number, the density was read as 0.")
            elif not result.log:
                self.doubts.append("The function can give −∞, so it was read as a log density.")
                result.log = True
        result.conditions += [holds] if holds else []
        return value or body


def _parted(node: Node, gaps: list[Node]) -> tuple[Node | None, Node | None]:
    """The value where there is one, and the condition for that, unless it always holds."""
    if node.op == "nothing" or (node.op == "neg" and node.args[0].value in ("inf", "Inf")):
        gaps.append(node)
        return None, None
    if node.op != "where":
        return node, None
    test = node.args[0]
    (yes, if_yes), (no, if_no) = (_parted(side, gaps) for side in node.args[1:])
    if yes and no:
        sides = (if_yes or number(1), if_no or number(1))
        return node.with_args(test, yes, no), node.with_args(
            test, *sides
        ) if if_yes or if_no else None
    reached = test if yes else Node("not", (test,), None, test.span)
    further = if_yes or if_no
    return yes or no, (yes or no) and both([reached, further] if further else [reached])


def _is_anonymous(node: Node) -> bool:
    return node.op != "assign" and bool(_is_defined(node))


def _is_defined(statement: Node) -> Node | None:
    """The function that a statement defines, perhaps inside a call such as Vectorize(…)."""
    is_named = statement.op == "assign" and statement.args[0].op == "name"
    node = statement.args[1] if is_named else statement
    if node.op == "apply" and str(node.args[0].value).lower() == "vectorize" and node.args[1:]:
        node = node.args[1]
    return node if node.op == "function" else None


def _free_names(function: Node) -> set[str]:
    return names_in(function).keys() - {parameter.value for parameter in function.args[1:]}


def _required(function: Node) -> list[Node]:
    return [p for p in function.args[1:] if not p.args or spelled(p.value) == _variable(function)]


def _variable(function: Node) -> str:
    names = [p.value for p in function.args[1:] if not p.args] or [
        p.value for p in function.args[1:]
    ]
    return "x" if "x" in names else spelled(names[0]) if names else ""
