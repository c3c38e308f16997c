"""Dotted names in pasted code: which library a prefix stands for, and so whose conventions hold."""

from __future__ import annotations

import re
from dataclasses import replace
from enum import Enum, auto
from itertools import pairwise

from samplers.formula import conventions
from samplers.formula.family_names import FamilyNames
from samplers.formula.tokens import METHODS, Token
from samplers.formula.vocabulary import CONSTANTS, function_named

SCIPY, NUMPY, UNKNOWN = "stats.", "random.", "unknown."
"""What is put before a family's name to say whose it is."""

_FROM_IMPORT = re.compile(r"^[ \t]*(?:from ([\w.]+) )?import ([\w., ]+)", re.MULTILINE)


class _Library(Enum):
    MATHEMATICS = auto()
    SCIPY = auto()
    GENERATOR = auto()
    UNKNOWN = auto()


_USUAL_NAMES = {
    _Library.MATHEMATICS: "np numpy n math m cmath special spec spc sf jnp jax torch tf sympy sym "
    "smp mpmath mp cupy cp pylab pl pt tt tensor std base constants",
    _Library.SCIPY: "stats stat st sts sps ss sst scs spst spstats scipy sp sc s",
    _Library.GENERATOR: "random rng rg gen generator prng rs random_state randomstate rand rnd npr",
}
_LIBRARIES = {name: library for library, names in _USUAL_NAMES.items() for name in names.split()}


def without_modules(
    tokens: list[Token], text: str, families: FamilyNames[object], doubts: list[str]
) -> list[Token]:
    """np.exp is exp, and any.alias.norm.pdf is SciPy's norm followed by .pdf."""
    imported = _imported(text)
    plain = {"x", *(t.text for t in tokens if t.kind == "name")}
    valued = {a.text for a, b in pairwise(tokens) if b.text == "="}
    result = []
    for token, following in pairwise([*tokens, tokens[-1]]):
        first, dot, rest = token.text.partition(".")
        if token.kind != "name" or token.text in valued:
            result.append(token)
            continue
        *path, last = (imported.get(first, first) + dot + rest).split(".")
        if path and last in METHODS:
            result += [replace(token, text=path[-1]), replace(token, kind="op", text=f".{last}")]
        elif not path or (dot and first in plain):  # dropping the x of x.exp would be a guess
            result.append(token)
        elif following.text[1:] in METHODS:
            result.append(replace(token, text=last))
        else:
            name, is_known = _qualified(last, _library(path), families)
            if not is_known:
                doubts.append(f"'{token.text}' is not known here, so it was read as '{last}'.")
            result.append(replace(token, text=name))
    return result


def _imported(text: str) -> dict[str, str]:
    """The full name of all that the text's import lines bring in."""
    names = {}
    for package, listed in _FROM_IMPORT.findall(text):
        for words in filter(None, map(str.split, listed.split(","))):
            if words[1:-1] in ([], ["as"]):
                names[words[-1]] = f"{package}.{words[0]}" if package else words[0]
    return names


def _library(path: list[str]) -> _Library:
    library = _LIBRARIES.get(path[-1].lower(), _Library.UNKNOWN)
    is_namesake = library is not _Library.MATHEMATICS and path[0] in ("sympy", "torch", "tf")
    is_known = all(part.lower() in _LIBRARIES for part in path)
    return library if is_known and not is_namesake else _Library.UNKNOWN


def _qualified(name: str, library: _Library, families: FamilyNames[object]) -> tuple[str, bool]:
    """The name as the parser knows it, and whether its prefix accounts for that."""
    is_mathematics = bool(function_named(name)) or name in CONSTANTS
    is_mathematics |= conventions.is_known(name) or name == "zeta"
    if library is _Library.GENERATOR:
        return NUMPY + name, True
    if library is _Library.SCIPY and name.islower() and SCIPY + name in families:
        return SCIPY + name, True  # the parser tells SciPy's gamma family from its function
    if is_mathematics and library is not _Library.UNKNOWN:
        return name, True
    if (name in families or SCIPY + name in families) and name != "exp":
        return UNKNOWN + name, False
    return name, False
