"""A density's formula as it was written, for those who need π and 0.1 exactly."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from samplers.formula.headings import Gives
from samplers.formula.textbook import has_decimals, worked_out
from samplers.formula.tree import THE_VARIABLE, Node, names_in, substitute


@dataclass(frozen=True)
class Written:
    """Parsed trees, with each family's call replaced by its formula."""

    body: Node
    conditions: tuple[Node, ...]
    values: Mapping[str, Node]
    variable: str
    is_family: bool
    gives: Gives = Gives.DENSITY
    """What the formula was read as: the density, or else a CDF or a survival function."""

    def filled(self, tree: Node, free: str | None = None) -> Node:
        """`tree` in `THE_VARIABLE`, with every value put in but that of the `free` letter."""
        values = {k: v for k, v in self.values.items() if k != free}
        values[self.variable] = THE_VARIABLE
        for _ in values:  # one value may be given in terms of another
            if not values.keys() & names_in(tree).keys():
                break
            tree = substitute(tree, values)
        return tree

    def formula(self, free: str | None = None) -> Node:
        """What it gives within its range; for a family, with the arithmetic done."""
        if not self.is_family:
            return self.filled(self.body, free)
        density = self.filled(self.body.args[1], free)
        return worked_out(density, has_decimals(density))
