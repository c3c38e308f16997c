"""Special functions as each system calls them: its names, its order of arguments, its scaling."""

from __future__ import annotations

import re
from dataclasses import dataclass

from samplers.errors import InputError
from samplers.formula.tree import Node, names_in, number

_LETTER = re.compile(r"([IJK])_?([0-9]+)|([IJK])_(\w+)")
_SHORT = re.compile(r"([ijk])([01vn])(e?)")
_LONG = re.compile(r"bessel_?([ijk])", re.IGNORECASE)
_RENAMED = {
    **dict.fromkeys(["gamma_p", "gammp"], ("gammainc", "sa")),
    **dict.fromkeys(["gamma_q", "gammq", "GammaRegularized"], ("gammaincc", "sa")),
    "igamma": ("uppergamma", "sa"),
    "BetaRegularized": ("betainc", "apq"),
}
"""Our function, and their order of its arguments, in which the point is a."""
_SCALINGS = ("expon.scaled", "expon", "scaled")
FLAGS = ("log", "log.p", "lower.tail", "lower", *_SCALINGS)
"""The keywords after which R's T and F are truth values."""
_KEYWORDS = {"x": "a", "z": "a", "nu": "n", "v": "n", "n": "n"}
_PYTHON = re.compile(r"\b(?:special|scipy|spec|spc|sp|sc|jsp|torch)\.|from scipy")
_MPMATH = re.compile(r"\bmp(?:math)?\.|from mpmath")


def is_known(name: str) -> bool:
    """Whether it is the name of a special function, if a bracket follows and it has no value."""
    patterns = _LETTER, _SHORT, _LONG
    return name in (*_RENAMED, "gammainc", "betainc") or any(p.fullmatch(name) for p in patterns)


def truth(flag: Node) -> bool | None:
    """The value of a flag such as TRUE, or None if it is no flag."""
    word = str((flag.args[0] if flag.op == "keyword" else flag).value).lower()
    return True if word in ("true", "t", "1") else False if word in ("false", "f", "0") else None


@dataclass
class SpecialCall:
    """`args` as typed after `name`, in `text`, where the names in `valued` are constants."""

    name: str
    args: list[Node]
    span: tuple[int, int]
    text: str
    valued: set[str]
    doubts: list[str]

    def read(self) -> Node:
        name = self.name
        if name in _RENAMED:
            return self.call(*_RENAMED[name])
        if name in ("gammainc", "betainc"):
            return self.incomplete("s" if name == "gammainc" else "pq")
        if letter := _LETTER.fullmatch(name):
            order = letter[2] or letter[4]
            return self.subscripted(
                number(int(order)) if order.isdigit() else Node("name", (), order, self.span)
            )
        if short := _SHORT.fullmatch(name):
            if short[2].isdigit():
                self.count(1)
                self.args.insert(0, number(int(short[2])))
            return self.bessel(short[1], "na", scaled=bool(short[3]))
        order = "an" if name[0] == "b" and name[6].isupper() else "na"  # R's besselI(x, nu)
        flag = self.take_flag(_SCALINGS)
        if flag is None and len(self.args) == 3:
            flag = self.as_truth(self.args.pop())
        return self.bessel(name[-1].lower(), order, scaled=bool(flag))

    def subscripted(self, subscript: Node) -> Node:
        """I_ν(x) is Bessel's, and I_x(a, b) the incomplete beta function."""
        if self.name[0] == "I" and len(self.args) == 2:
            return self.node("betainc", *self.args, subscript)
        self.count(1)
        if any(name[0].isupper() for name in names_in(subscript).keys() - self.valued):
            raise self.error("An indicator needs a condition, as in I(x > 0), and no set's name.")
        return self.node(f"bessel{self.name[0].lower()}", subscript, *self.args)

    def bessel(self, letter: str, order: str, scaled: bool) -> Node:
        for arg in [arg for arg in self.args if arg.op == "keyword"]:
            if (place := _KEYWORDS.get(arg.value, "?")) not in order:
                raise self.error(f"{self.name} takes no '{arg.value}=' argument here.")
            self.args.remove(arg)
            self.args.insert(0, arg.args[0])
            order = place + order.replace(place, "")
        call = self.call(f"bessel{letter}", order)
        if not scaled or letter == "j":
            return call
        point = call.args[1]
        exponent = point if letter == "k" else Node("neg", (self.node("abs", point),))
        return Node("*", (self.node("exp", exponent), call), span=self.span)

    def incomplete(self, shapes: str) -> Node:
        """SciPy has the point last and MATLAB first. In mpmath neither is regularised."""
        if _MPMATH.search(self.text):
            return self.of_mpmath(shapes)
        lower = self.take_flag(("lower.tail",))
        is_matlab = lower is not None
        if not (is_matlab or _PYTHON.search(self.text)):
            self.count(len(shapes) + 1)
            is_matlab = self.varies(self.args[0]) and not self.varies(self.args[-1])
            system, place = ("MATLAB", "first") if is_matlab else ("SciPy", "last")
            self.doubts.append(
                f"'{self.text[slice(*self.span)]}' was read as in {system}: regularised, so that "
                f"it rises from 0 to 1, and with the point {place}."
            )
        name = self.name + "c" * (lower is False)
        return self.call(name, f"a{shapes}" if is_matlab else f"{shapes}a")

    def of_mpmath(self, shapes: str) -> Node:
        """The integral between two ends. With one end, the gamma's runs from there to infinity."""
        is_regularised = self.take_flag(("regularized",))
        lower = self.name if is_regularised else f"lower{self.name.removesuffix('inc')}"
        if shapes == "s" and len(self.args) == 2:
            return self.call("gammaincc" if is_regularised else "uppergamma", "sa")
        self.count(len(shapes) + 2)
        *rest, start, stop = self.args
        whole = self.node(lower, *rest, stop)
        less = Node("-", (whole, self.node(lower, *rest, start)), span=self.span)
        return whole if start == number(0) else less

    def call(self, function: str, order: str) -> Node:
        """Ours have the point last."""
        self.count(len(order))
        pairs = sorted(zip(order, self.args, strict=True), key=lambda pair: pair[0] == "a")
        args = (arg.args[0] if (arg.op, arg.value) == ("keyword", "x") else arg for _, arg in pairs)
        return self.node(function, *args)

    def take_flag(self, names: tuple[str, ...]) -> bool | None:
        for arg in self.args:
            if arg.op == "keyword" and arg.value in names:
                self.args.remove(arg)
                return self.as_truth(arg)
        return None

    def as_truth(self, flag: Node) -> bool:
        if (value := truth(flag)) is None:
            raise self.error(f"The last argument of {self.name} is TRUE or FALSE, or 1 or 0.")
        return value

    def varies(self, node: Node) -> bool:
        return bool(names_in(node).keys() - self.valued - {"pi", "e"})

    def count(self, wanted: int) -> None:
        if len(self.args) != wanted:
            plural = "s" * (wanted > 1)
            raise self.error(f"{self.name} takes {wanted} argument{plural}, not {len(self.args)}.")

    def node(self, function: str, *args: Node) -> Node:
        return Node("call", args, function, self.span)

    def error(self, message: str) -> InputError:
        return InputError(message, self.text, self.span[0])
