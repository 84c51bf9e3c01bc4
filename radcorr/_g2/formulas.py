"""Integrands and limits as short text."""

from flint import fmpq_mpoly

from radcorr._g2.evaluation import HeavyLimit
from radcorr._rational.ring import Ring
from radcorr._rational.tidying import joined, product_text


def quotient_text(ring: Ring, numerator: fmpq_mpoly, denominator: fmpq_mpoly, power: int) -> str:
    """r^power × numerator/denominator, factored."""
    if not numerator:
        return "0"
    (top, above), (bottom, below) = numerator.factor(), denominator.factor()
    number, factors = top / bottom, [("r", power)]
    # Each factor gets the sign that it has for a heavy boson and a small x: 1 − x, and not x − 1.
    typical = [{"x": 0, "r": 1000, "log(r)": 1000}.get(name, 0) for name in ring.names]
    for factor, exponent in [*above, *((factor, -n) for factor, n in below)]:
        if factor(*typical) < 0:
            factor, number = -factor, number * (-1) ** abs(int(exponent))
        factors.append((ring.text(factor) if len(factor) == 1 else f"({_sum(ring, factor)})", int(exponent)))
    if number == 1 and not power and len(factors) == 2 and factors[1][1] == 1:
        return factors[1][0][1:-1] if factors[1][0].startswith("(") else factors[1][0]
    return product_text(number, factors)


def _sum(ring: Ring, polynomial: fmpq_mpoly) -> str:
    """By powers of r, with a positive term first."""
    r, parts = ring.symbols["r"], []
    if polynomial // r:
        for power in range(int(polynomial.total_degree()) + 1):
            polynomial, part = divmod(polynomial, r)
            parts += [quotient_text(ring, part, ring.one, power)] if part else []
    else:
        parts = [ring.text(ring.context.term(number, powers)) for powers, number in polynomial.terms()]
    return joined(sorted(parts, key=lambda part: part.startswith("-")))


def heavy_limit_text(ring: Ring, limit: HeavyLimit) -> str:
    """The logarithm is treated as one more symbol."""
    wider = Ring([], ["log(r)", *ring.names])
    logarithm, *symbols = wider.context.gens()
    constant, weight = (part.compose(*symbols, ctx=wider.context) for part in limit[:2])
    return quotient_text(wider, constant + weight * logarithm, wider.one, limit.power)
