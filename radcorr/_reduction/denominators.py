"""The denominators of a loop integral, taken apart by their powers of the loop momenta."""

import functools
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from coding.algebra import Dot, Expression, Vector, VectorSum, as_expression
from coding.errors import InputError


class DenominatorParts(NamedTuple):
    """Σ slopes[k, v] k·v + constant, or k M k + 2 Q·k + constant, where k stands for the loop momenta."""

    slopes: dict[tuple[Vector, Vector], Expression]  # of two loop momenta, the earlier comes first
    constant: Expression
    loops: tuple[Vector, ...]

    def quadratic(self, a: Vector, b: Vector) -> Expression:
        """An entry of M."""
        slope = self.slopes.get((a, b)) or self.slopes.get((b, a), as_expression(0))
        return slope if a == b else slope / 2

    def linear(self, k: Vector) -> VectorSum:
        """An entry of Q."""
        return VectorSum({v: c / 2 for (a, v), c in self.slopes.items() if a == k and v not in self.loops})


@functools.lru_cache(maxsize=1024)
def parts_of(denominator: Expression, loops: tuple[Vector, ...]) -> DenominatorParts | None:
    """None unless it is a scalar, and linear in the scalar products of the loop momenta."""
    terms, slopes = denominator.collect(*loops), {}
    constant = terms.pop(as_expression(1), as_expression(0))
    for monomial, slope in terms.items():
        product = monomial.factors()[0]
        if not isinstance(product, Dot) or product != monomial:
            return None
        k, v = sorted(product.slots, key=lambda slot: (*loops, slot.whole).index(slot.whole))
        if v.whole in loops and not {k, v} <= {*loops}:  # four(k)·four(p) is k·four(p), but four(k)² is no k²
            return None
        slopes[k.whole, v] = slope
    return DenominatorParts(slopes, constant, loops) if denominator.is_scalar() else None


@functools.lru_cache(maxsize=1024)
def square_parts(denominator: Expression, k: Vector) -> tuple[Fraction, VectorSum, Expression]:
    """(a, b, c) with denominator = a (k² + 2 b·k + c)."""
    parts = parts_of(denominator, (k,))
    if parts is None or not (scale := parts.quadratic(k, k)) or not scale.is_number():
        raise InputError(f"the denominator {denominator!r:.80} must be like {k}.{k} + 2*{k}.p - m^2")
    return scale.as_fraction(), parts.linear(k) / scale, parts.constant / scale


def require_list(denominators: object) -> None:
    if not isinstance(denominators, Iterable) or isinstance(denominators, str):
        raise InputError("give the denominators as a list, such as [dot(k, k) - m**2]")
