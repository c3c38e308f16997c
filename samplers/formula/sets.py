"""What follows 'in': intervals, lists of integers and named sets, as conditions."""

from __future__ import annotations

from samplers.formula.operators import CONDITIONS, Operators, both
from samplers.formula.tree import Node, number

_SETS = ("Reals", "R", "Integers", "Z", "Naturals", "N")


class Sets(Operators):
    def membership(self, subject: Node) -> Node:
        """The part after 'x in': intervals, lists of integers or named sets, and their unions."""
        start, node = self.token.start, self.one_set(subject)
        while self.skip("union") or (self.token.text == "U" and self.take()):
            node = self.node("or", start, node, self.one_set(subject))
        return node

    def named_set(self, subject: Node) -> Node:
        """ℝ, ℤ or ℕ, perhaps marked as in ℝ⁺ or ℕ₀."""
        start, name, mark = self.token.start, self.take().text[0], ""
        if self.skip("^", "_"):
            braced = self.skip("{")
            mark = self.take().text
            if mark not in ("+", "0") or (braced and not self.skip("}")):
                raise self.error("This set is not known. Give the range as in x > 0.", start)
        if name == "R":
            ends = (number(0), subject) if mark else (subject, number(float("inf")))
            return self.node("<", start, *ends)
        if name == "N" and not mark:
            self.doubts.append("The natural numbers were taken to start at 0. For 1, write ℤ⁺.")
        first = [] if name == "Z" and not mark else [number(int(mark == "+"))]
        return self.node("among", start, subject, *first, value="...")

    def one_set(self, subject: Node) -> Node:
        start = self.token.start
        if self.token.text in _SETS:
            return self.named_set(subject)
        if not self.at("(", "[", "]"):
            braced = self.skip("{")
            node = self.integers(subject)
            if braced:
                self.close(self.tokens[self.index - 1], "}")
            return node
        opener = self.take()
        low = self.nested("(", self.sum)
        if not self.skip(",", ";"):
            raise self.error("An interval needs two ends, as in [0, 1].")
        high, closer = self.nested("interval", self.sum), self.token.text
        self.close(opener, "]", ")", "[")
        above = self.node("<=" if opener.text == "[" else "<", start, low, subject)
        return both([above, self.node("<=" if closer == "]" else "<", start, subject, high)])

    def integers(self, subject: Node) -> Node:
        """'0, 1, 2, ...', '1..6' or '1, 2, 5': the listed values, then the last one if any."""
        start, listed = self.token.start, [self.nested("(", self.sum)]
        while self.at(",") and self.peek().kind == "number" and self.peek(2).text not in CONDITIONS:
            self.take()
            listed.append(self.nested("(", self.sum))
        if self.at(",") and self.peek().text == "...":
            self.take()
        if not self.skip("...", ":"):
            return self.node("among", start, subject, *listed, value="list")
        if (
            self.at(",")
            and self.peek().kind != "op"
            and self.peek(2).text not in ("=", *CONDITIONS)
        ):
            self.take()
        if self.token.kind in ("name", "number"):
            return self.node("among", start, subject, *listed, self.sum(), value="to")
        return self.node("among", start, subject, *listed, value="...")
