"""The engine derives |M|² with one photon, for p1 + p3 → p2 + p4 + k.

One line runs from p1 to p2 with mass m, the other from p3 to p4 with mass M. With κi = pi·k and
tij = (pi − pj)², the sum over spins and polarisations is e⁶ times

    one_line(1, 2) / t34² + one_line(3, 4) / t12² + two_lines / (t12 t34).

Where a second diagram joins p1 to p4 and p3 to p2, it adds the same again, and the four `exchange` terms.
"""

import itertools
from collections.abc import Callable
from typing import Any

from coding.algebra import (
    Expression,
    Index,
    Vector,
    bar,
    dot,
    gamma,
    indices,
    slash,
    symbols,
    trace4,
    vectors,
)

p1, p2, p3, p4, k, P = vectors("p1 p2 p3 p4 k P")
m, M, m2, M2, t, p13, Pp1, Pp2 = symbols("m M m2 M2 t p13 Pp1 Pp2")
k1, k2, k3, k4 = symbols("k1 k2 k3 k4")
mu, nu, rho = indices("mu nu rho")

_ONE_LINE_VARIABLES = (Pp1, Pp2, k1, k2, t, m2, M2)
_INTERFERENCE_VARIABLES = (k1, k2, k3, t, p13, m2, M2)
_KAPPAS = {p1: k1, p2: k2, p3: k3, p4: k4}
Polarisation = Index | Vector


def emissions(
    start: Vector, end: Vector, mass: Any, index: Index, polarisation: Polarisation, line: int = 1
) -> dict[Vector, Expression]:
    """The vertex `index` with the photon on each leg. The propagator's 1/κ of that leg is left out."""
    vertex, photon = gamma(index, line=line), gamma(polarisation, line=line)
    return {
        start: -vertex * (slash(start - k, line=line) + mass) * photon / 2,
        end: photon * (slash(end + k, line=line) + mass) * vertex / 2,
    }


def _line_trace(start: Vector, end: Vector, mass: Any, vertex: Expression, other: Expression) -> Expression:
    return trace4((slash(end) + mass) * vertex * (slash(start) + mass) * bar(other))


def _on_shell(expression: Expression, momenta: dict[Any, Any], products: dict[Any, Any]) -> Expression:
    common = {dot(p1, p1): m2, dot(p2, p2): m2, dot(k, k): 0, dot(p1, k): k1, dot(p2, k): k2}
    return expression.substitute(momenta).substitute(common | products).substitute({m**2: m2, M**2: M2})


def one_line(polarisation: Polarisation = rho) -> Expression:
    """κ1² κ2² times the square of the emission from the first line, with P = p3 + p4 and t = t34.

    The conjugate amplitude always has the polarisation `rho`. The Ward identity passes k for the other.
    """
    vertex, other = (
        terms[p1] * k2 + terms[p2] * k1
        for terms in (emissions(p1, p2, m, mu, polarisation), emissions(p1, p2, m, nu, rho))
    )
    square = -_line_trace(p1, p2, m, vertex, other) * _line_trace(p3, p4, M, gamma(mu), gamma(nu))
    q = p2 + k - p1
    products = {dot(P, p1): Pp1, dot(P, p2): Pp2, dot(P, k): Pp1 - Pp2, dot(P, P): 4 * M2 - t}
    products[dot(p1, p2)] = m2 + k2 - k1 - t / 2
    return _on_shell(square, {p3: (P + q) / 2, p4: (P - q) / 2}, products)


def _interference_on_shell(expression: Expression) -> Expression:
    """In terms of t = t12 and p13 = p1·p3."""
    products = {dot(p3, p3): M2, dot(p3, k): k3, dot(p1, p2): m2 - t / 2, dot(p1, p3): p13}
    products[dot(p2, p3)] = p13 + t / 2 - k1 + k2 - k3  # from p4² = M²
    return _on_shell(expression, {p4: p1 + p3 - p2 - k}, products)


def two_lines(polarisation: Polarisation = rho) -> dict[tuple[Vector, Vector], Expression]:
    """κi κj times the interference of the emissions from leg i of the first line and leg j of the second."""
    first, second = emissions(p1, p2, m, mu, polarisation), emissions(p3, p4, M, nu, rho)
    return {
        (i, j): _interference_on_shell(
            -2 * _line_trace(p1, p2, m, first[i], gamma(nu)) * _line_trace(p3, p4, M, gamma(mu), second[j])
        )
        for i, j in itertools.product(first, second)
    }


def exchange(polarisation: Polarisation = rho) -> dict[tuple[Vector, Vector], Expression]:
    """κi κj times the interference of leg i's emission in the first diagram with leg j's in the second."""

    def vertices(leg: Vector, lines: Any, index: Index, photon: Polarisation) -> list[Expression]:
        return [emissions(start, end, m, index, photon).get(leg, gamma(index)) for start, end in lines]

    terms = {}
    for i, j in itertools.product(_KAPPAS, repeat=2):
        v12, v34 = vertices(i, ((p1, p2), (p3, p4)), mu, polarisation)
        v14, v32 = vertices(j, ((p1, p4), (p3, p2)), nu, rho)
        half = (slash(p2) + m) * v12 * (slash(p1) + m) * bar(v14)
        # The sign of Fermi statistics cancels that of the sum over polarisations.
        loop = 2 * trace4(half * (slash(p4) + m) * v34 * (slash(p3) + m) * bar(v32))
        terms[i, j] = _interference_on_shell(loop).substitute({M2: m2})
    return terms


def _factored(polynomial: Expression, variables: tuple[Any, ...]) -> list[Any]:
    """[constant, [terms, power], ...], in which a term is [coefficient, power of each variable]."""
    import flint

    ring = flint.fmpz_mpoly_ctx.get(tuple(variable.name for variable in variables), "lex")
    terms = {tuple(dict(factors).get(v, 0) for v in variables): c for c, factors in polynomial.terms()}
    if any(c.denominator != 1 for c in terms.values()) or len(terms) != len(polynomial):
        raise ArithmeticError(f"not an integer polynomial in {variables}")
    constant, factors = ring.from_dict({powers: int(c) for powers, c in terms.items()}).factor()
    listed = [[sorted([int(c), *map(int, powers)] for powers, c in f.terms()), int(n)] for f, n in factors]
    return [int(constant), *sorted(listed)]


def _by_legs(derive: Callable[[], dict[tuple[Vector, Vector], Expression]]) -> dict[str, Any]:
    return {
        f"{derive.__name__} {i.name[1]}{j.name[1]}": _factored(term, _INTERFERENCE_VARIABLES)
        for (i, j), term in derive().items()
    }


def radiative_terms() -> dict[str, Any]:
    """The content of the generated file "radiative", which `amplitude` reads."""
    # The coefficients of the masses are perfect squares, whose terms cancel when the exchanged photon is
    # nearly real. Factoring them keeps half of the digits that would be lost.
    groups = one_line().collect(t, m2, M2)
    products = sorted(_factored(powers * rest, _ONE_LINE_VARIABLES) for powers, rest in groups.items())
    content = {
        "variables of one_line": [variable.name for variable in _ONE_LINE_VARIABLES],
        "variables of the rest": [variable.name for variable in _INTERFERENCE_VARIABLES],
        "one_line": products,
    }
    return content | _by_legs(two_lines) | _by_legs(exchange)
