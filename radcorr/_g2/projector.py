"""The projector on the anomalous moment F2(0), in d dimensions (Luthe 2010, eq. (2.16))."""

from dataclasses import replace

from coding.algebra import GAMMA5, Expression, String, Symbol, add_all, contract, dot, gamma, slash, tracen
from coding.errors import InputError
from radcorr._g2.rules import m, mu, p, q
from radcorr._reduction.denominators import square_parts
from radcorr._reduction.dimensions import d
from radcorr._reduction.integral import Integral, require_kind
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
    vertex = _evenly_routed(vertex)
    scalar = replace(
        vertex,
        numerator=projected(vertex.numerator) * ((d - 2) * (d - 1)),
        denominators=tuple((old.substitute({q: 0}), power) for old, power in vertex.denominators),
        divisor=vertex.divisor * (d - 2) * (d - 1),
    )
    return scalar.substitute({dot(p, p): m**2})


def projected(vertex: Expression) -> Expression:
    """The same for Γ^μ on spin line 1 as a polynomial in q: a scalar without q, with p² = m²."""
    if any(power < 0 for key in vertex.collect(q) for _, power in next(key.terms())[1]):
        raise InputError("the numerator of a vertex must be a polynomial in q")
    graded = vertex.substitute({q: _ORDER * q})
    at_rest, slope = (_parity_even(graded.coefficient(_ORDER, order)) for order in (0, 1))
    spin_sum, commutator = slash(p) + m, gamma(mu, q) - gamma(q, mu)
    # This trace is quadratic in q, and q^ν q^ρ → g^νρ turns it into the one with T.
    quadratic = pairings(tracen(spin_sum * commutator * spin_sum * slope), q)
    from_slope = add_all(quadratic.values()).substitute({dot(q, q): d})
    from_rest = tracen((m**2 * gamma(mu) - (d - 1) * m * p(mu) - d * slash(p) * p(mu)) * at_rest)
    numerator = from_slope / (8 * m) + (d - 2) * from_rest / (4 * m**2)
    if not numerator.is_scalar():
        raise InputError("a vertex must lie on spin line 1 and have one free index, mu, of dimension d")
    return numerator.substitute({dot(p, p): m**2}) / ((d - 2) * (d - 1))


def _parity_even(expression: Expression) -> Expression:
    strings = contract(expression).collect(String)
    return add_all(
        string * coefficient
        for string, coefficient in strings.items()
        if not any(GAMMA5 in factor.slots for factor in string.factors())
    )


def _evenly_routed(vertex: Integral) -> Integral:
    """Shift k along q until the product of the denominators has no term linear in q. Here p·q = 0."""
    k = vertex.loop
    first = vertex.denominators[0][0].substitute({q: 0})
    alike = [(old, power) for old, power in vertex.denominators if old.substitute({q: 0}) == first]
    offset = add_all(power * square_parts(old, k)[1].parts.get(q, 0) for old, power in alike)
    routed = vertex.substitute({k: k - q * offset / sum(power for _, power in alike)}) if offset else vertex
    slopes: dict[Expression, Expression] = {}
    for old, power in routed.denominators:
        graded = old.substitute({dot(p, q): 0}).substitute({q: _ORDER * q})
        key = graded.coefficient(_ORDER, 0)
        slopes[key] = slopes.get(key, 0) + power * graded.coefficient(_ORDER, 1)
    if any(slopes.values()):
        raise InputError(
            "the propagators beside the photon must have one mass, and the lepton go from p - q/2 to p + q/2"
        )
    return routed
