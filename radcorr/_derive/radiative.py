"""The engine derives |M|² with one photon, for p1 + p3 → p2 + p4 + k.

One line runs from p1 to p2 with mass m, the other from p3 to p4 with mass M. With κi = pi·k and
tij = (pi − pj)², the sum over spins and polarisations is e⁶ times

    one_line(1, 2) / t34² + one_line(3, 4) / t12² + two_lines / (t12 t34).

Where a second diagram joins p1 to p4 and p3 to p2, it adds the same again, and the four `exchange` terms.

With two `polarised` momenta P and Q, a term is the part that is linear in both helicities, times
(P·Q)² − P²Q². A `proton` has F1 and F2 at the exchanged photon where the other line emits, and G1 and G2
where it emits itself, through 1 and kappa.
"""

import functools
import itertools
from typing import Any

from coding.algebra import Expression, Vector, add_all, dot, gamma, gamma5, symbols, vectors
from radcorr._derive.stored import stored
from radcorr._derive.synakh.diagrams import MASSES, PROCESSES, STRAIGHT_LINES, vertex_at
from radcorr._derive.synakh.invariants import M2, M, k, m, m2, p1, p2, p3, p4
from radcorr._diagrams.diagram import Diagram
from radcorr._diagrams.diagrams import diagrams
from radcorr._diagrams.spin import Density
from radcorr._model.particles import LEPTONS
from radcorr._model.shipped import form_factor_vertex

(P,) = vectors("P")
t, p13, Pp1, Pp2, k1, k2, k3 = symbols("t p13 Pp1 Pp2 k1 k2 k3")

_ONE_LINE_VARIABLES = (Pp1, Pp2, k1, k2, t, m2, M2)
_INTERFERENCE_VARIABLES = (k1, k2, k3, t, p13, m2, M2)
_STRUCTURE = symbols("F1 F2 G1 G2 kappa")
_MOMENTA = (p1, p3, p2, p4, k)
Polarised = tuple[Vector, ...]


def helicity_density(own: Vector, other: Vector, mass: Expression) -> Density:
    """(P̸ + m) γ5 s̸, where s lies along P in the rest frame of P + Q and has the length √((P·Q)² − P²Q²)."""

    def density(line: int) -> Expression:
        spin = dot(own, other) * gamma(own, line=line) / mass - mass * gamma(other, line=line)
        return (gamma(own, line=line) + mass) * gamma5(line) * spin

    return density


@functools.cache
def _emission(leg: Vector, interference: str, swapped: bool, proton: Vector | None) -> Diagram:
    """The diagram with the photon on this leg, whose lines end in p2 and p4 unless they are `swapped`.

    `proton` starts the line that has form factors.
    """
    number = _MOMENTA.index(leg) + 1
    for diagram in diagrams(f"{PROCESSES[interference]} gamma"):
        emitter = vertex_at(diagram, 5)
        if vertex_at(diagram, number) == emitter and (diagram.lines != STRAIGHT_LINES) == swapped:
            break
    if proton is None:
        return diagram
    start, fermion = (1, LEPTONS["e"]) if proton == p1 else (2, LEPTONS["mu"])
    nodes = {vertex_at(diagram, start), vertex_at(diagram, start + 2)}
    for node in nodes:
        rule = ("1", "kappa") if node == emitter else ("G1", "G2") if len(nodes) == 2 else ("F1", "F2")
        diagram = diagram.with_vertex(node, form_factor_vertex(fermion, *rule))
    return diagram


def _times_conjugate(
    i: Vector,
    j: Vector,
    interference: str,
    photon: Density | None,
    polarised: Polarised,
    proton: Vector | None,
) -> Expression:
    """κi κj times the emission from leg i and the conjugate of that from leg j. (p ± k)² − m² = ±2κ."""
    own = _emission(i, interference, False, proton)
    other = _emission(j, interference, interference == "exchange", proton)
    densities = {5: photon} if photon else {}
    for leg, partner in itertools.permutations(polarised, 2):
        mass = M if leg in (p3, p4) and interference == "direct" else m
        densities[_MOMENTA.index(leg) + 1] = helicity_density(leg, partner, mass)
    product = own.interference(other, _MOMENTA, densities=densities)
    return product.numerator.substitute(MASSES) / (4 if (i in (p1, p3)) == (j in (p1, p3)) else -4)


def _on_shell(expression: Expression, momenta: dict[Any, Any], products: dict[Any, Any]) -> Expression:
    common = {dot(p1, p1): m2, dot(p2, p2): m2, dot(k, k): 0, dot(p1, k): k1, dot(p2, k): k2}
    found = expression.substitute(momenta).substitute(common | products).substitute({m**2: m2, M**2: M2})
    return found.substitute({1 / m**2: 1 / m2, 1 / M**2: 1 / M2})  # F2/2M leaves negative powers


def one_line(
    photon: Density | None = None, polarised: Polarised = (), proton: Vector | None = None
) -> Expression:
    """κ1² κ2² times the square of the emission from the first line, with P = p3 + p4 and t = t34.

    `photon` replaces the sum over its polarisations, as the Ward identity needs.
    """
    others = {p1: k2, p2: k1}
    square = add_all(
        _times_conjugate(i, j, "direct", photon, polarised, proton) * others[i] * others[j]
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


def between_legs(
    term: str, photon: Density | None = None, polarised: Polarised = (), proton: Vector | None = None
) -> dict[tuple[Vector, Vector], Expression]:
    """κi κj times the interference of the emissions from the legs i and j.

    For "two_lines" they are on the first and the second line, and for "exchange" in the two diagrams.
    """
    if term == "exchange":
        kind, legs, masses = "exchange", itertools.product((p1, p2, p3, p4), repeat=2), {M2: m2}
    else:
        kind, legs, masses = "direct", itertools.product((p1, p2), (p3, p4)), {}
    products = {(i, j): 2 * _times_conjugate(i, j, kind, photon, polarised, proton) for i, j in legs}
    return {pair: _interference_on_shell(product).substitute(masses) for pair, product in products.items()}


def _name(term: str, polarised: Polarised, proton: Vector | None = None) -> str:
    """Such as "one_line, proton 3, spins 13"."""
    name = term if proton is None else f"{term}, proton {proton.name[1]}"
    return f"{name}, spins {''.join(p.name[1] for p in polarised)}" if polarised else name


def _stored_line(polarised: Polarised = (), proton: Vector | None = None) -> dict[str, Any]:
    # The coefficients of the masses are perfect squares, whose terms cancel when the exchanged photon is
    # nearly real. Factoring them keeps half of the digits that would be lost.
    structure = () if proton is None else _STRUCTURE
    groups = one_line(None, polarised, proton).collect(t, m2, M2, *structure)
    terms: dict[str, Any] = {"1": [powers * rest for powers, rest in groups.items()]}
    return {_name("one_line", polarised, proton): stored(terms, (*structure, *_ONE_LINE_VARIABLES))}


def _stored_interference(
    term: str, polarised: Polarised = (), proton: Vector | None = None
) -> dict[str, Any]:
    variables = (*(() if proton is None else _STRUCTURE), *_INTERFERENCE_VARIABLES)
    return {
        f"{_name(term, polarised, proton)} {i.name[1]}{j.name[1]}": stored({"1": value}, variables)
        for (i, j), value in between_legs(term, None, polarised, proton).items()
    }


def radiative_terms() -> dict[str, Any]:
    """The content of the generated file "radiative", which `amplitude` reads."""
    return _stored_line() | _stored_interference("two_lines") | _stored_interference("exchange")


def radiative_beam_terms() -> dict[str, Any]:
    """That of "radiative_beams": the same with helicities, and with a proton."""
    content = _stored_line((p3, p4))
    for polarised in ((p1, p3), (p1, p2)):
        content |= _stored_line(polarised)
        content |= _stored_interference("two_lines", polarised) | _stored_interference("exchange", polarised)
    for spins in ((), (p1, p3)):
        content |= _stored_line(spins, p1) | _stored_line(spins, p3)
        content |= _stored_interference("two_lines", spins, p3)
    return content
