"""The engine derives |M|² with one photon, for p1 + p3 → p2 + p4 + k.

One line runs from p1 to p2 with mass m, the other from p3 to p4 with mass M. With κi = pi·k and
tij = (pi − pj)², the sum over spins and polarisations is e⁶ times

    one_line(1, 2) / t34² + one_line(3, 4) / t12² + two_lines / (t12 t34).

Where a second diagram joins p1 to p4 and p3 to p2, it adds the same again, and the four `exchange` terms.
"""

import functools
import itertools
from collections.abc import Callable
from typing import Any

from coding.algebra import Expression, Vector, add_all, dot, symbols, vectors
from radcorr._derive.stored import stored
from radcorr._derive.synakh.diagrams import MASSES, PROCESSES, STRAIGHT_LINES
from radcorr._derive.synakh.invariants import M2, M, k, m, m2, p1, p2, p3, p4
from radcorr._diagrams.diagram import Diagram
from radcorr._diagrams.diagrams import diagrams
from radcorr._diagrams.spin import Density

(P,) = vectors("P")
t, p13, Pp1, Pp2, k1, k2, k3 = symbols("t p13 Pp1 Pp2 k1 k2 k3")

_ONE_LINE_VARIABLES = (Pp1, Pp2, k1, k2, t, m2, M2)
_INTERFERENCE_VARIABLES = (k1, k2, k3, t, p13, m2, M2)
_MOMENTA = (p1, p3, p2, p4, k)


@functools.cache
def _emission(leg: Vector, interference: str, swapped: bool) -> Diagram:
    """The diagram with the photon on this leg, whose lines end in p2 and p4 unless they are `swapped`."""
    number, found = _MOMENTA.index(leg) + 1, []
    for diagram in diagrams(f"{PROCESSES[interference]} gamma"):
        vertex_of = {min(nodes): max(nodes) for _, *nodes in diagram.edges}
        if vertex_of[number] == vertex_of[5] and (diagram.lines != STRAIGHT_LINES) == swapped:
            found.append(diagram)
    (diagram,) = found
    return diagram


def _times_conjugate(i: Vector, j: Vector, interference: str, photon: Density | None) -> Expression:
    """κi κj times the emission from leg i and the conjugate of that from leg j. (p ± k)² − m² = ±2κ."""
    own, other = _emission(i, interference, False), _emission(j, interference, interference == "exchange")
    product = own.interference(other, _MOMENTA, densities={5: photon} if photon else None)
    return product.numerator.substitute(MASSES) / (4 if (i in (p1, p3)) == (j in (p1, p3)) else -4)


def _on_shell(expression: Expression, momenta: dict[Any, Any], products: dict[Any, Any]) -> Expression:
    common = {dot(p1, p1): m2, dot(p2, p2): m2, dot(k, k): 0, dot(p1, k): k1, dot(p2, k): k2}
    return expression.substitute(momenta).substitute(common | products).substitute({m**2: m2, M**2: M2})


def one_line(photon: Density | None = None) -> Expression:
    """κ1² κ2² times the square of the emission from the first line, with P = p3 + p4 and t = t34.

    `photon` replaces the sum over its polarisations, as the Ward identity needs.
    """
    others = {p1: k2, p2: k1}
    square = add_all(
        _times_conjugate(i, j, "direct", photon) * others[i] * others[j]
        for i, j in itertools.product(others, repeat=2)
    )
    q = p2 + k - p1
    products = {dot(P, p1): Pp1, dot(P, p2): Pp2, dot(P, k): Pp1 - Pp2, dot(P, P): 4 * M2 - t}
    products[dot(p1, p2)] = m2 + k2 - k1 - t / 2
    return _on_shell(square, {p3: (P + q) / 2, p4: (P - q) / 2}, products)


def _interference_on_shell(expression: Expression) -> Expression:
    """In terms of t = t12 and p13 = p1·p3."""
    products = {dot(p3, p3): M2, dot(p3, k): k3, dot(p1, p2): m2 - t / 2, dot(p1, p3): p13}
    products[dot(p2, p3)] = p13 + t / 2 - k1 + k2 - k3  # from p4² = M²
    return _on_shell(expression, {p4: p1 + p3 - p2 - k}, products)


def two_lines(photon: Density | None = None) -> dict[tuple[Vector, Vector], Expression]:
    """κi κj times the interference of the emissions from leg i of the first line and leg j of the second."""
    legs = itertools.product((p1, p2), (p3, p4))
    return {(i, j): _interference_on_shell(2 * _times_conjugate(i, j, "direct", photon)) for i, j in legs}


def exchange(photon: Density | None = None) -> dict[tuple[Vector, Vector], Expression]:
    """κi κj times the interference of leg i's emission in the first diagram with leg j's in the second."""
    return {
        (i, j): _interference_on_shell(2 * _times_conjugate(i, j, "exchange", photon)).substitute({M2: m2})
        for i, j in itertools.product((p1, p2, p3, p4), repeat=2)
    }


def _by_legs(derive: Callable[[], dict[tuple[Vector, Vector], Expression]]) -> dict[str, Any]:
    return {
        f"{derive.__name__} {i.name[1]}{j.name[1]}": stored({"1": term}, _INTERFERENCE_VARIABLES)
        for (i, j), term in derive().items()
    }


def radiative_terms() -> dict[str, Any]:
    """The content of the generated file "radiative", which `amplitude` reads."""
    # The coefficients of the masses are perfect squares, whose terms cancel when the exchanged photon is
    # nearly real. Factoring them keeps half of the digits that would be lost.
    groups = one_line().collect(t, m2, M2)
    content = {
        "one_line": stored({"1": [powers * rest for powers, rest in groups.items()]}, _ONE_LINE_VARIABLES)
    }
    return content | _by_legs(two_lines) | _by_legs(exchange)
