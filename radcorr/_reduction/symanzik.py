"""The Symanzik polynomials of any number of loops, over any commutative ring."""

import functools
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
