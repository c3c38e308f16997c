"""Functions that stay as a course writes them, where SymPy would rewrite them or multiply out."""

from __future__ import annotations

import sympy as sp

from samplers.working.algebra.expressions import Expr


class Kept(sp.Function):
    """Each subclass has the name that it is shown by."""

    @staticmethod
    def plain(argument: Expr) -> Expr:
        """The same in SymPy's own functions."""
        raise NotImplementedError

    def _eval_evalf(self, precision: int) -> Expr:
        return self.plain(self.args[0].evalf(60))._eval_evalf(precision)


class pnorm(Kept):
    """Φ, where SymPy has erf."""

    @staticmethod
    def plain(argument: Expr) -> Expr:
        return sp.erfc(-argument / sp.sqrt(2)) / 2

    def fdiff(self, argindex: int = 1) -> Expr:
        return sp.exp(-(self.args[0] ** 2) / 2) / sp.sqrt(2 * sp.pi)


class qnorm(Kept):
    """Φ⁻¹."""

    @staticmethod
    def plain(argument: Expr) -> Expr:
        return sp.sqrt(2) * sp.erfinv(2 * argument - 1)


class tan(Kept):
    """tan(π(u − 1/2)), which SymPy turns into −cot(πu)."""

    @staticmethod
    def plain(argument: Expr) -> Expr:
        return sp.tan(argument)


class cbrt(Kept):
    """The real cube root, which SymPy's is not for a negative number."""

    @staticmethod
    def plain(argument: Expr) -> Expr:
        return sp.sign(argument) * sp.Abs(argument) ** sp.Rational(1, 3)


class held(Kept):
    """What is raised to a power as a whole, as in (2/5)²⁰⁰⁰ or (u/2)^(1/3)."""

    @staticmethod
    def plain(argument: Expr) -> Expr:
        return argument


def with_phi(expr: Expr) -> Expr:
    expr = expr.replace(sp.erfc, lambda z: 1 - sp.erf(z))
    return expr.replace(sp.erf, lambda z: 2 * pnorm(sp.expand(z * sp.sqrt(2))) - 1)


def in_plain_terms(expr: Expr) -> Expr:
    return expr.replace(lambda part: isinstance(part, Kept), lambda part: part.plain(*part.args))
