"""Words with mathematics among them: $in the line$, or $$displayed$$ on a line of its own."""

from __future__ import annotations

import re
from itertools import cycle
from typing import Literal, NamedTuple, get_args

Kind = Literal["words", "displayed", "inline"]
_MATHEMATICS = re.compile(r"\$\$([^$]*[^$\s][^$]*)\$\$|\$([^$\s](?:[^$]*[^$\s])?)\$")


class Span(NamedTuple):
    text: str
    """Without its dollar signs."""
    kind: Kind

    @property
    def as_typed(self) -> str:
        dollars = {"words": "", "inline": "$", "displayed": "$$"}[self.kind]
        return dollars + self.text + dollars


def spans_of(text: str) -> list[Span]:
    """A lone dollar sign, or a pair with a space just inside it, as in "$5 or $6", is words."""
    parts = zip(_MATHEMATICS.split(text), cycle(get_args(Kind)), strict=False)
    return [Span(part, kind) for part, kind in parts if part]
