"""What a scalar integral depends on, and what it is: Feynman's polynomial, and a series in ε."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from radcorr._formula.complex import Complex, ComplexLike, as_complex, choose
from radcorr._formula.functions import accurate, where
from radcorr._formula.values import Operand, Value
from radcorr._reduction.laurent import Laurent
from radcorr._reduction.symanzik import PAIRS


def _difference(a: Value, b: Value) -> Value:
    return accurate(a - b)


class Loop:
    """F = Σ mᵢ xᵢ² + Σ Yᵢⱼ xᵢ xⱼ over i < j, with Yᵢⱼ = mᵢ + mⱼ − pᵢⱼ. All arguments are squares.

    The Feynman parameters fill a simplex, whose corner i is line i and whose edges are the invariants.
    """

    def __init__(self, invariants: Sequence[Value], masses: Sequence[Value]) -> None:
        self.m = masses
        self._invariants = dict(zip(PAIRS[len(masses)], invariants, strict=True))

    def p(self, i: int, j: int) -> Value:
        return self._invariants[min(i, j), max(i, j)]

    def _edge(self, i: int, j: int) -> tuple[Value, Value, Value]:
        a, b = self.m[min(i, j)], self.m[max(i, j)]
        return self.p(i, j), where(a < b, a, b), where(a < b, b, a)

    def y(self, i: int, j: int) -> Value:
        """∂²F/∂xᵢ∂xⱼ, the Cayley matrix. It is exactly zero for a leg on shell beside a massless line."""
        if i == j:
            return 2 * self.m[i]
        p, light, heavy = self._edge(i, j)
        return accurate(_difference(heavy, p) + light)

    def kallen(self, i: int, j: int) -> Value:
        """λ(pᵢⱼ, mᵢ, mⱼ) = Yᵢⱼ² − 4mᵢmⱼ, arranged about its smallest argument."""
        p, light, heavy = self._edge(i, j)
        small, middle = where(abs(p) < light, p, light), where(abs(p) < light, light, p)
        return _difference(heavy, middle) ** 2 + small * (small - 2 * (heavy + middle))


class TracedLaurent(Laurent[Complex]):
    """With the arithmetic that the formulas need."""

    def plus(self, other: TracedLaurent) -> TracedLaurent:
        return TracedLaurent(*(a + b for a, b in zip(self, other, strict=True)))

    def times(self, factor: ComplexLike) -> TracedLaurent:
        return TracedLaurent(*(part * factor for part in self))

    def times_power(self, logarithm: ComplexLike) -> TracedLaurent:
        """Times exp(ε logarithm)."""
        single = self.single + self.double * logarithm
        return TracedLaurent(self.finite + (self.single + single) * logarithm / 2, single, self.double)


def series(finite: ComplexLike = 0, single: ComplexLike = 0, double: Operand = 0) -> TracedLaurent:
    return TracedLaurent(*map(as_complex, (finite, single, double)))


def first_of(*choices: tuple[Value, TracedLaurent], otherwise: TracedLaurent) -> TracedLaurent:
    """The series beside the first condition that holds."""

    def either(rest: TracedLaurent, choice: tuple[Value, TracedLaurent]) -> TracedLaurent:
        return TracedLaurent(*(choose(choice[0], a, b) for a, b in zip(choice[1], rest, strict=True)))

    return functools.reduce(either, reversed(choices), otherwise)
