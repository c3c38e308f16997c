"""The functions and constants that pasted code takes from its language's library."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from samplers.errors import InputError
from samplers.formula import vocabulary
from samplers.formula.advice import misspelling
from samplers.formula.family_names import FamilyNames
from samplers.formula.operators import is_condition
from samplers.formula.pasted.program import Language, OtherMeaning, Span, fault
from samplers.formula.statement import Reader, template
from samplers.formula.tree import Node, number, rewrite, substitute

_TRUNCATED = "(floor({0}) if {0} >= 0 else ceil({0}))"
_FORMULAS = {
    "as.numeric as.double as.vector float float64 double asarray asfarray array atleast_1d "
    "asanyarray squeeze copy item invisible unname": "a",
    "as.integer int trunc fix": _TRUNCATED.format("a"),
    "as.logical bool logical isTRUE any all": "a != 0",
    "divide true_divide rdivide": "a/b",
    "multiply times": "a*b",
    "add plus": "a + b",
    "subtract minus": "a - b",
    "negative": "-a",
    "reciprocal": "1/a",
    "float_power": "a^b",
    "exp2": "2^a",
    "radians deg2rad": "a * pi/180",
    "degrees rad2deg": "a * 180/pi",
    "hypot": "sqrt(a^2 + b^2)",
    "% remainder": "mod(a, b)",
    "// floor_divide": "floor(a/b)",
    "rem fmod": f"a - b * {_TRUNCATED.format('a/b')}",
    "logical_not": "not a",
    "xlogy": "0 if a == 0 else a * log(b)",
}
FORMULAS = {name: formula for names, formula in _FORMULAS.items() for name in names.split()}
FILLED = dict.fromkeys(["zeros", "zeros_like", "numeric"], 0) | {"ones": 1, "ones_like": 1}
"""Arrays in the shape of x, and what each holds."""
CHECKS = dict.fromkeys(["is.numeric", "isnumeric", "is.finite", "isfinite", "isreal"], True)
CHECKS |= dict.fromkeys(["is.na", "is.nan", "isnan", "isempty", "is.null"], False)
CHECKS |= {"isscalar": True}
"""Tests of an argument, and what each gives for a plain number."""
_NUMERICAL = re.compile(r"((np|numpy|math|m|jnp|jax\.numpy|torch|sympy|sp|scipy|special|pylab)\.)*")
_NAMESAKES = {
    Language.PYTHON: re.compile(r".+\.(max|min)|math\.remainder|.+\.(random|signal)\..+"),
    Language.R: re.compile(r"t"),
    Language.MATLAB: re.compile(r"square|logm|expm"),
}
"""They are spelled like a function of numbers, but mean something else."""


@dataclass(frozen=True)
class Frozen:
    """SciPy's norm(0, 1), which is no number until its pdf is called."""

    name: str
    args: tuple[Node, ...]


def bare(name: str) -> str:
    """The name without the numerical module that it comes from."""
    return _NUMERICAL.sub("", name, count=1)


def physical_constant(name: str) -> Fraction | None:
    """The value of a name such as scipy.constants.k."""
    if not (found := re.fullmatch(r"(?:scipy|sp)\.constants\.([A-Za-z]\w*)", name)):
        return None
    from scipy import constants

    value = vars(constants).get(found[1])
    return Fraction(repr(value)) if type(value) is float else None


def is_truth(node: Node) -> bool:
    return is_condition(node) or node in (number(0), number(1))


def placed(tree: Node, span: Span) -> Node:
    return rewrite(tree, lambda node: Node(node.op, node.args, node.value, span))


class Library:
    def __init__(self, text: str, language: Language, families: FamilyNames[object]) -> None:
        self.text, self.language, self.families = text, language, families
        self.doubts: list[str] = []

    def call(
        self, name: str, args: Sequence[Node], span: Span, of: Frozen | None = None
    ) -> Node | Frozen:
        if name in ("and", "or", "&", "|", "~"):
            return self._logical(name, args, span)
        if name in ("np.log", "numpy.log") and len(args) > 1:
            raise fault(self.text, span[0], "NumPy's log takes no base. Divide by log(base).")
        if _NAMESAKES[self.language].fullmatch(name):
            raise self.unknown(name, span)
        formula = None if of else FORMULAS.get(bare(name))
        if formula is None:
            return self._as_in_a_formula(name, args, span, of)
        letters = sorted({*re.findall(r"\b[ab]\b", formula)})
        if len(args) != len(letters) or any(arg.op == "keyword" for arg in args):
            raise fault(self.text, span[0], f"{name} takes {len(letters)} plain argument(s) here.")
        if formula in ("a", "a != 0", FORMULAS["int"]) and is_condition(args[0]):
            return args[0]
        if bare(name) in ("copy", "array", "float"):  # a new array, which is no alias of the old
            return Node(args[0].op, args[0].args, args[0].value, args[0].span)
        return substitute(placed(template(formula), span), dict(zip(letters, args, strict=True)))

    def unknown(self, name: str, span: Span) -> InputError:
        written = re.split(r"[(\s]", self.text[span[0] :], maxsplit=1)[0]
        last = name.rpartition(".")[2]
        known = [*vocabulary.FUNCTION_NAMES, *self.families.spellings]
        remedies = misspelling(self.text, last, known)
        advice = "" if remedies else " Paste its definition too, or write out its formula."
        shown = written if written.endswith(last) else name
        if not last[:1].isalpha():
            return fault(self.text, span[0], f"'{name}' works on arrays, and there are none here.")
        message = f"'{shown}' is not a known function of numbers.{advice}"
        return fault(self.text, span[0], message, *remedies)

    def _logical(self, name: str, args: Sequence[Node], span: Span) -> Node:
        """Python's 'and' gives one of its operands, and its & binds tighter than a comparison."""
        if all(map(is_truth, args)):
            op = {"&": "and", "|": "or", "~": "not"}.get(name, name)
            joined = reduce(lambda a, b: Node(op, (a, b), None, span), args)
            return Node(op, (joined,), None, span) if op == "not" else joined
        if name == "and":
            return reduce(lambda a, b: Node("where", (a, b, number(0)), None, span), args)
        if name == "or":
            return reduce(lambda a, b: Node("where", (a, a, b), None, span), args)
        message = (
            f"In Python {name} binds tighter than a comparison, so here it acts on a number. "
            "Put each comparison in brackets, as in (x > 0) & (x < 1)."
        )
        raise fault(self.text, span[0], message, kind=OtherMeaning)

    def _as_in_a_formula(
        self, name: str, args: Sequence[Node], span: Span, of: Frozen | None
    ) -> Node | Frozen:
        """The call is written out with a letter for each argument, for the formula's own reader.

        That knows every spelling of each function and family, and whose conventions it has.
        """
        letters: dict[str, Node] = {}

        def written(callee: str, given: Sequence[Node]) -> str:
            parts = []
            for arg in given:
                letters[letter := f"a_{len(letters)}"] = arg.args[0] if arg.op == "keyword" else arg
                parts.append(f"{arg.value}={letter}" if arg.op == "keyword" else letter)
            return f"{callee}({', '.join(parts)})"

        call = written(name, args)
        try:
            reader = Reader(f"{written(of.name, of.args)}.{call}" if of else call, self.families)
            tree = reader.atom()
        except InputError as error:
            last = name.rpartition(".")[2]
            if not vocabulary.function_named(last):
                raise self.unknown(name, span) from None
            raise fault(self.text, span[0], error._cause) from None
        if tree.op == "call" and (named := [a for a in tree.args if a.op == "keyword"]):
            message = f"{name} takes no '{named[0].value}=' here. Give its arguments in order."
            raise fault(self.text, span[0], message)
        if reader.token.kind != "end" or tree.op in ("name", "num"):
            raise self.unknown(name, span)
        takes_point = getattr(self.families.find(str(tree.value)), "point_first", False)
        is_whole_family = tree.op == "density" and not takes_point and not _has_method(tree.value)
        if is_whole_family or (not of and re.search(r"\bstats\.\w+$", name)):
            return Frozen(name, tuple(args))
        self.doubts += reader.doubts
        return substitute(placed(tree, span), letters)


def _has_method(name: str) -> bool:
    return bool(re.search(r"\.(log)?(pdf|pmf|cdf|sf)$", name))
