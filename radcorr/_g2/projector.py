"""The projector on the anomalous moment F2(0), in d dimensions (Luthe 2010, eq. (2.16))."""

import functools

from coding.algebra import GAMMA5, Expression, Symbol, add_all, contract, dot, gamma, slash, tracen
from coding.algebra.selection import places_of
from coding.errors import InputError
from radcorr._g2.rules import m, mu, p, q
from radcorr._reduction.denominators import square_parts
from radcorr._reduction.dimensions import d, require_polynomial
from radcorr._reduction.integral import Integral, require_kind
from radcorr._reduction.linear import sum_by_key
from radcorr._reduction.tensors import pairings

_ORDER = Symbol("order_", internal=True)  # counts the powers of q


def project(vertex: Integral) -> Integral:
    """The scalar integral for a = F2(0), from Γ^μ = V^μ + q_ν T^νμ + O(q²), with p² = m²:

    a = Tr[(p̸+m) [γ_μ, γ_ν] (p̸+m) T^νμ] / (8(d−2)(d−1)m) + Tr[(m²γ_μ − (d−1)m p_μ − d p̸ p_μ) V^μ] / (4(d−1)m²)

    γ5 anticommutes. Terms with one γ5 left are odd under parity, add nothing to F2, and are dropped.
    The formula is Luthe 2010, eq. (2.16).

    Parameters
    ----------
    vertex : Integral
        Γ^μ on spin line 1, for a lepton that comes in with p − q/2 and leaves with p + q/2.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> oneloop.project(oneloop.vertex("photon")).divisor
    d^2 - 3*d + 2
    """
    require_kind(vertex, Integral, "project", "an Integral")
    numerator, denominators = _evenly_routed(vertex)
    on_shell, (divisor, _, _) = {dot(p, p): m**2}, _projectors()
    return Integral(
        _traces(numerator),
        [(old.substitute(on_shell), power) for old, power in denominators],
        vertex.loop,
        divisor=vertex.divisor.substitute(on_shell) * divisor,
        parameters=vertex.parameters,
    )


def projected(vertex: Expression) -> Expression:
    """The same for Γ^μ on spin line 1 as a polynomial in q: a scalar without q, with p² = m²."""
    return _traces(vertex) / _projectors()[0]


@functools.cache
def _projectors() -> tuple[Expression, Expression, Expression]:
    """Their common divisor, and the matrices that meet V^μ and q_ν T^νμ."""
    spin_sum, commutator = slash(p) + m, gamma(mu, q) - gamma(q, mu)
    of_rest = (m**2 * gamma(mu) - (d - 1) * m * p(mu) - d * slash(p) * p(mu)) * (d - 2) / (4 * m**2)
    return (d - 2) * (d - 1), of_rest, spin_sum * commutator * spin_sum / (8 * m)


def _traces(vertex: Expression) -> Expression:
    (_, of_rest, of_slope), (at_rest, slope) = _projectors(), _first_orders(_parity_even(vertex))
    # This trace is quadratic in q, and q^ν q^ρ → g^νρ turns it into the one with T.
    quadratic = pairings(tracen(of_slope * slope), q)
    total = add_all([tracen(of_rest * at_rest), *quadratic.values()])
    if not total.is_scalar():
        raise InputError("a vertex must lie on spin line 1 and have one free index, mu, of dimension d")
    return total.substitute({dot(q, q): d, dot(p, p): m**2})


def _first_orders(expression: Expression) -> tuple[Expression, Expression]:
    """The terms without q, and those linear in it."""
    require_polynomial(expression, q)
    graded = expression.substitute({q: _ORDER * q})
    return graded.coefficient(_ORDER, 0), graded.coefficient(_ORDER, 1)


def _parity_even(expression: Expression) -> Expression:
    terms = contract(expression).packed
    return Expression(terms.select(places_of(terms.words, GAMMA5.code).sum(axis=(1, 2)) == 0))


def _evenly_routed(vertex: Integral) -> tuple[Expression, list[tuple[Expression, int]]]:
    """Shift k along q until the product of the denominators has no term linear in q. Here p·q = 0.

    It returns the numerator, and the denominators at q = 0 with their powers.
    """
    k = vertex.loop
    lines = [(*_first_orders(old), power) for old, power in vertex.denominators]
    first = lines[0][0]
    alike = [(slope, power) for rest, slope, power in lines if rest == first]
    mean = add_all(slope * power for slope, power in alike) / sum(power for _, power in alike)
    offset = mean.coefficient(dot(k, q)) / (2 * square_parts(first, k)[0])
    if offset:
        vertex = vertex.substitute({k: k - q * offset})
        lines = [(*_first_orders(old), power) for old, power in vertex.denominators]
    slopes = sum_by_key((rest, slope * power) for rest, slope, power in lines)
    if any(slope.substitute({dot(p, q): 0}) for slope in slopes.values()):
        raise InputError(
            "the propagators beside the photon must have one mass, and the lepton go from p - q/2 to p + q/2"
        )
    return vertex.numerator, [(rest, power) for rest, _, power in lines]
