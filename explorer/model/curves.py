"""Measured and drawn curves, each known by a short text such as "curve spectrum #3fa9c1d2".

The text ends in a digest of the points. So it can stand wherever a formula does, and always means
the same points, which are kept here for as long as the app runs and saved with any file that
names them.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from hashlib import blake2b

from explorer.model.assets import asset
from explorer.model.fields import decode
from samplers import Distribution, InputError
from samplers.data import Points, from_sequences, points_of, read_file
from samplers.distributions import through
from samplers.numbers import Array

_TEXT = re.compile(r"\s*curve ([\w -]*)#([0-9a-f]{8})\s*")
_NUMBER = re.compile(r"[-+−]?(\d[\d.]*|\.\d+)([eE][-+]?\d+)?")
_MOST_LISTED = 2000
_kept: dict[str, Points] = {}


@dataclass(frozen=True)
class SavedCurve:
    digest: str
    x: tuple[float, ...]
    y: tuple[float, ...]


def keep(name: str, points: Points) -> str:
    """The text that stands for them from now on."""
    through(points)  # a curve with no area is refused now, and not in every scene
    _kept[digest := _digest(points)] = points
    words = " ".join(re.sub(r"[^\w-]", " ", name).split())[:30].strip()
    return f"curve {words} #{digest}" if words else f"curve #{digest}"


def _digest(points: Points) -> str:
    content = b"".join(part.astype("<f8").tobytes() for part in (points.x, points.y))
    return blake2b(content, digest_size=4).hexdigest()


def digest_in(text: object) -> str | None:
    found = _TEXT.fullmatch(text) if isinstance(text, str) else None
    return found[2] if found else None


@cache
def _supplied() -> dict[str, Points]:
    """The gallery's."""
    found = (points_of(read_file(path)) for path in asset("gallery").glob("*.csv"))
    return {_digest(points): points for points in found}


def is_supplied(digest: str) -> bool:
    return digest in _supplied()


def _points(digest: str) -> Points | None:
    return _kept.get(digest) or _supplied().get(digest)


def density_of(text: str) -> Distribution | None:
    """None if the text is not a curve's."""
    if (digest := digest_in(text)) is None:
        if _TEXT.match(text):
            raise InputError("Nothing can be added to a curve's name. To change it, draw on it.")
        return None
    if (points := _points(digest)) is None:
        raise InputError(
            "The points of this curve are not here. Open the saved file that holds it, or paste "
            "its two columns."
        )
    return through(points, text)


def span_of(text: str) -> tuple[float, float] | None:
    """A curve's first and last x, even where it is zero."""
    points = _points(digest) if (digest := digest_in(text)) else None
    return (float(points.x[0]), float(points.x[-1])) if points else None


def is_columns(text: str) -> bool:
    """Whether pasted text is rows of numbers, and no formula."""
    lines = [line for line in text[:20_000].splitlines() if line.strip() and line[0] != "#"][:200]

    def is_row(line: str) -> bool:
        numbers = [cell for cell in re.split(r'[\s;|",]+', line) if _NUMBER.fullmatch(cell)]
        return len(numbers) > 1 and not re.search(r"[=*^<>:{(]|\b(if|for|else)\b", line)

    return (rows := sum(map(is_row, lines))) > 1 and 2 * rows >= len(lines)


def _named_in(value: object) -> Iterator[str]:
    is_numbers = isinstance(value, list) and value and isinstance(value[0], float)
    if isinstance(value, dict | list) and not is_numbers:  # a million observations, quickly
        for item in value.values() if isinstance(value, dict) else value:
            yield from _named_in(item)
    elif digest := digest_in(value):
        yield digest


def for_saving(fields: dict[str, object]) -> list[dict[str, object]]:
    """As JSON, every curve that these fields name."""
    named = {digest: _points(digest) for digest in _named_in(fields)}
    return [{"digest": d, "x": p.x.tolist(), "y": p.y.tolist()} for d, p in named.items() if p]


def restore(saved: object) -> None:
    for curve in decode(tuple[SavedCurve, ...], saved, "file.curves"):
        points = from_sequences(curve.x, curve.y)
        if _digest(points) != curve.digest:
            raise InputError(f"the points of the curve #{curve.digest[:8]} have been changed.")
        _kept.setdefault(curve.digest, points)


def written_out(code: str) -> str:
    """Python that quotes a curve's text, with the curve itself in its place."""
    names: dict[str, str] = {}

    def named(quoted: re.Match[str]) -> str:
        digest = digest_in(quoted[1])
        if digest is None or _points(digest) is None:
            return quoted[0]
        return names.setdefault(digest, f"curve{len(names) + 1 if names else ''}")

    code = re.sub(r"'(\s*curve [^'\n]*)'", named, code)
    curves = ((name, points) for digest, name in names.items() if (points := _points(digest)))
    lead = [
        f"{n} = samplers.tabulated(\n    {listed(p.x)},\n    {listed(p.y)},\n)\n" for n, p in curves
    ]
    return "".join([*lead, code])


def listed(values: Array) -> str:
    """As a list in Python, which compiles a long string far faster than a long display."""
    spelled = ", ".join(repr(value).removesuffix(".0") for value in values.tolist())
    if len(values) <= _MOST_LISTED:
        return f"[{spelled}]"
    return f"list(map(float, {spelled!r}.split(', ')))"
