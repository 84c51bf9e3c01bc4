"""Feynman parameters at any number of loops, over any commutative ring: U, F and their integrand."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

MAX_POWER = 100  # of one denominator, in a reduction
# By the number of lines of one loop, the two between which each invariant flows, in LoopTools' order.
PAIRS = {
    1: (),
    2: ((0, 1),),
    3: ((0, 1), (1, 2), (0, 2)),
    4: ((0, 1), (1, 2), (2, 3), (0, 3), (0, 2), (1, 3)),
    5: ((0, 1), (1, 2), (2, 3), (3, 4), (0, 4), (0, 2), (1, 3), (2, 4), (0, 3), (1, 4)),
}


def cofactors(entry: Callable[[int, int], Any], size: int) -> Callable[[int, int], Any]:
    """Those of a matrix, by Laplace's expansion, which divides nothing."""

    @functools.cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Any:
        if not rows:
            return 1
        return sum(
            (-1) ** at * entry(rows[0], column) * minor(rows[1:], columns[:at] + columns[at + 1 :])
            for at, column in enumerate(columns)
        )

    others = [tuple(j for j in range(size) if j != i) for i in range(size)]
    return lambda row, column: (-1) ** (row + column) * minor(others[row], others[column])


def symanzik(
    loops: int, quadratic: Callable[[int, int], Any], products: Callable[[int, int], Any], constant: Any
) -> tuple[Any, Any]:
    """U = det M and F = Q adj(M) Q − J U, where Σ xⱼ Dⱼ = k M k + 2 Q·k + J and Dⱼ is like qⱼ² − mⱼ².

    `quadratic(a, b)` is an entry of M, `products(a, b)` is Qₐ·Q_b and `constant` is J. They may be
    expressions of the engine or polynomials of SymPy.
    """
    cofactor = cofactors(quadratic, loops)
    u = sum(quadratic(0, b) * cofactor(0, b) for b in range(loops))
    return u, sum(cofactor(a, b) * products(a, b) for a in range(loops) for b in range(loops)) - constant * u


class FeynmanIntegrand(NamedTuple):
    """∫ ∏ dᴰk/(iπ^(D/2)) ∏ 1/(mⱼ² − qⱼ²)^aⱼ = factor ∫ ∏ dxⱼ δ(1 − Σx) weight (F/U)^(−degree).

    Before any loop is integrated it is Feynman's formula for 1/∏ Dⱼ^aⱼ, in which U = 1 and F = Σ xⱼ Dⱼ.
    """

    powers: Sequence[Any]
    loops: int = 0
    half_dimension: Any = 0

    @property
    def degree(self) -> Any:
        """ω = Σ aⱼ − LD/2."""
        return sum(self.powers) - self.loops * self.half_dimension

    @property
    def exponents(self) -> tuple[Any, Any]:
        """Those of U and of F."""
        return self.degree - self.half_dimension, -self.degree

    def factor(self, gamma: Callable[[Any], Any]) -> Any:
        """Γ(ω)/∏ Γ(aⱼ)."""
        return gamma(self.degree) / math.prod(map(gamma, self.powers))

    def weight(self, xs: Sequence[Any], u: Any = 1) -> Any:
        """∏ xⱼ^(aⱼ−1) U^(−D/2)."""
        return math.prod(x ** (a - 1) for x, a in zip(xs, self.powers, strict=True)) * u**-self.half_dimension
