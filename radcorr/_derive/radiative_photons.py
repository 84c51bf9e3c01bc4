"""The engine derives |M|² of a lepton with three real photons, for p1 + k1 + k2 + k3 → p2.

With ai = p1·ki and bi = p2·ki, each diagram has the propagators 1/2ai and −1/2bj, and Σ (ai + bi) = 0.
The sum over spins and polarisations is e⁶ times a Laurent polynomial in these and in m².
"""

import itertools
from typing import Any

from coding.algebra import Expression, I, Index, Vector, add_all, dot, epsilon, symbols, vectors
from radcorr._derive.radiative import helicity_density
from radcorr._derive.stored import stored
from radcorr._derive.synakh.diagrams import vertex_at
from radcorr._diagrams.diagrams import diagrams
from radcorr._diagrams.spin import Density

p1, p2, *PHOTONS = vectors("p1 p2 k1 k2 k3")
m, e, m2 = symbols("m_e e m2")
BEFORE, AFTER = symbols("a1 a2 a3"), symbols("b1 b2 b3")
_MOMENTA = (p1, *PHOTONS, p2)
# The legs that come in, in each reaction.
_BEAMS = {"compton": (p1, PHOTONS[0]), "annihilation": (p1, p2), "creation": (PHOTONS[0], PHOTONS[1])}


def _density(own: Vector, other: Vector) -> Density:
    """The term in the helicity, times the scalar product with the other beam for a photon."""

    def photon(mu: Index, nu: Index) -> Expression:
        return I * epsilon(mu, nu, other, own)

    return photon if own in PHOTONS else helicity_density(own, other, m)


def _on_shell(expression: Expression) -> Expression:
    products = {dot(p1, p1): m**2, dot(p2, p2): m**2, dot(p1, p2): m**2 + sum(BEFORE), e: 1}
    with_others = [b - a for a, b in zip(BEFORE, AFTER, strict=True)]  # ki·(kj + kl)
    for i, k in enumerate(PHOTONS):
        products |= {dot(k, k): 0, dot(p1, k): BEFORE[i], dot(p2, k): AFTER[i]}
        products[dot(PHOTONS[i - 1], PHOTONS[i - 2])] = add_all(with_others) / 2 - with_others[i]
    return expression.substitute(products)


def three_photons(densities: dict[int, Density]) -> Expression:
    """Each product of two diagrams loses a variable that is none of its propagators, so none cancel later."""
    found = diagrams("e- gamma gamma gamma > e-")
    propagators = {}
    for diagram in found:
        photon_at = {vertex_at(diagram, leg): number for number, leg in enumerate((2, 3, 4))}
        first, last = (photon_at[vertex_at(diagram, leg)] for leg in (1, 5))
        propagators[diagram] = BEFORE[first], AFTER[last]
    terms = []
    for own, other in itertools.combinations_with_replacement(found, 2):
        product = own.interference(other, _MOMENTA, densities=densities).numerator
        a, b, c, d = below = (*propagators[own], *propagators[other])
        spare = next(x for pair in zip(BEFORE, AFTER, strict=True) for x in pair if x not in below)
        above = _on_shell(product).substitute({spare: spare - sum(BEFORE) - sum(AFTER)})
        terms.append(above / a / b / c / d / (16 if own is other else 8))
    return add_all(terms).substitute({m**2: m2})


def radiative_photon_terms() -> dict[str, Any]:
    """The content of the generated file "radiative_photons".

    A reaction's name holds the part that is linear in both helicities, times (P·Q)² − P²Q² of its beams.
    """
    sums = {"unpolarised": three_photons({})}
    for reaction, beams in _BEAMS.items():
        sums[reaction] = three_photons(
            {_MOMENTA.index(own) + 1: _density(own, other) for own, other in (beams, beams[::-1])}
        )
    return {name: stored({"1": value}, (*BEFORE, *AFTER, m2)) for name, value in sums.items()}
