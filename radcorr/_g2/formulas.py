"""Integrands and limits as short formulas."""

from typing import Any

from flint import fmpq_mpoly

from coding.text.syntax import Call, Name, Node, Sum
from radcorr._g2.evaluation import HeavyLimit
from radcorr._rational.conversion import to_sympy
from radcorr._rational.ring import Ring
from radcorr._rational.writing import one_product, product, to_text, total


def in_sympy(formula: Node, is_integrand: bool) -> Any:
    import sympy

    value = to_sympy(one_product(formula))
    return sympy.Integral(value, (sympy.Symbol("x"), 0, 1)) if is_integrand else value


def factored(ring: Ring, numerator: fmpq_mpoly, denominator: fmpq_mpoly, power: int) -> Node:
    """r^power × numerator/denominator."""
    if not numerator:
        return ring.written(numerator)
    (top, above), (bottom, below) = numerator.factor(), denominator.factor()
    ratio, factors = top / bottom, [(ring.nodes[ring.names.index("r")], power)]
    # Each factor gets the sign that it has for a heavy boson and a small x: 1 − x, and not x − 1.
    typical = [{"x": 0, "r": 1000, "log(r)": 1000}.get(name, 0) for name in ring.names]
    for factor, exponent in [*above, *((factor, -n) for factor, n in below)]:
        if factor(*typical) < 0:
            factor, ratio = -factor, ratio * (-1) ** abs(int(exponent))
        factors.append((ring.written(factor) if len(factor) == 1 else _sum(ring, factor), int(exponent)))
    return product(ratio, factors)


def _sum(ring: Ring, polynomial: fmpq_mpoly) -> Node:
    """By powers of r, with a positive term first."""
    r, parts = ring.symbols["r"], []
    if polynomial // r:
        for power in range(int(polynomial.total_degree()) + 1):
            polynomial, part = divmod(polynomial, r)
            parts += [factored(ring, part, ring.one, power)] if part else []
    else:
        parts = [ring.written(ring.context.term(n, powers), is_sum=False) for powers, n in polynomial.terms()]
    parts.sort(key=lambda part: to_text(part).startswith("-"))
    return total([term for part in parts for term in (part.terms if isinstance(part, Sum) else [part])])


def factored_limit(ring: Ring, limit: HeavyLimit) -> Node:
    """The logarithm is treated as one more symbol."""
    wider = Ring([], [Call("log", (Name("r"),)), *ring.nodes])
    logarithm, *symbols = wider.context.gens()
    constant, weight = (part.compose(*symbols, ctx=wider.context) for part in limit[:2])
    return factored(wider, constant + weight * logarithm, wider.one, limit.power)
