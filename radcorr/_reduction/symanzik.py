"""Feynman parameters at any number of loops, over any commutative ring: U, F and the factor before them."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any


def symanzik(
    quadratic: Sequence[Sequence[Any]], products: Callable[[int, int], Any], constant: Any
) -> tuple[Any, Any]:
    """U = det M and F = Q adj(M) Q − J U, where Σ xⱼ Dⱼ = k M k + 2 Q·k + J and Dⱼ is like qⱼ² − mⱼ².

    `quadratic` is M, `products(a, b)` is Qₐ·Q_b and `constant` is J. Nothing is divided, so the entries may
    be expressions of the engine or polynomials of SymPy.
    """

    @functools.cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Any:
        if not rows:
            return 1
        return sum(
            (-1) ** at * quadratic[rows[0]][column] * minor(rows[1:], columns[:at] + columns[at + 1 :])
            for at, column in enumerate(columns)
        )

    loops = tuple(range(len(quadratic)))
    others = [loops[:a] + loops[a + 1 :] for a in loops]
    u = minor(loops, loops)
    f = sum((-1) ** (a + b) * minor(others[a], others[b]) * products(a, b) for a in loops for b in loops)
    return u, f - constant * u


def feynman_factor(
    powers: Sequence[Any], gamma: Callable[[Any], Any], half_dimensions: Any = 0
) -> tuple[Any, Any]:
    """Γ(ω)/∏ Γ(aⱼ) and ω = Σ aⱼ − LD/2, where `half_dimensions` is LD/2 and L loops have been integrated.

    That factor times ∫ ∏ dxⱼ xⱼ^(aⱼ−1) δ(1 − Σx) U^(ω−D/2) F^(−ω) is ∫ ∏ dᴰk/(iπ^(D/2)) ∏ 1/(mⱼ² − qⱼ²)^aⱼ.
    With L = 0 it is Feynman's formula for 1/∏ Dⱼ^aⱼ, in which U = 1 and F = Σ xⱼ Dⱼ.
    """
    degree = sum(powers) - half_dimensions
    return gamma(degree) / math.prod(map(gamma, powers)), degree
