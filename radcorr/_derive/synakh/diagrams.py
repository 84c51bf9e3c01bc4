"""Numerators of one diagram times a Born diagram, summed over spins, without couplings.

"direct" is the Born diagram with the same lines. "exchange" has p2 and p4 swapped, which needs M = m.
Both are divided by 16, as Synakh divides each of his two traces by 4.
"""

import functools

from coding.algebra import Expression, Symbol, dot
from radcorr._derive.synakh.invariants import M, in_invariants, k, m, p1, p2, p3, p4
from radcorr._derive.synakh.reduction import CROSSED_BOX, DIRECT_BOX, Box
from radcorr._diagrams.diagram import Diagram
from radcorr._diagrams.diagrams import diagrams
from radcorr._model.particles import LEPTONS
from radcorr._model.shipped import form_factor_vertex

PROCESSES = {"direct": "e- mu- > e- mu-", "exchange": "e- e- > e- e-"}
INTERFERENCES = tuple(PROCESSES)
MASSES = {Symbol("m_e"): m, Symbol("m_mu"): M, Symbol("e"): 1}
STRAIGHT_LINES = ((3, 1), (4, 2))  # p1 → p2 and p3 → p4
MOMENTA = (p1, p3, p2, p4)


def vertex_at(diagram: Diagram, leg: int) -> int:
    """The node that a leg is joined to."""
    return next(max(nodes) for _, *nodes in diagram.edges if leg in nodes)


def with_form_factors(tree: Diagram, leg: int, dirac: str, pauli: str) -> Diagram:
    """A Born diagram with these F1 and F2 on the lepton's line that starts at leg 1 or 2."""
    lepton = next(name for name, start, _ in tree.edges if start == leg)
    return tree.with_vertex(vertex_at(tree, leg), form_factor_vertex(LEPTONS[lepton[:-1]], dirac, pauli))


@functools.cache
def trees(interference: str) -> list[Diagram]:
    """The first has the straight lines, and the last is the one that is conjugated."""
    return sorted(diagrams(PROCESSES[interference]), key=lambda diagram: diagram.lines != STRAIGHT_LINES)


@functools.cache
def boxes(interference: str) -> list[tuple[Diagram, Box]]:
    """The direct and the crossed box with straight lines, each with the rules that integrate it."""
    found = []
    for diagram in diagrams(PROCESSES[interference], 1, irreducible=True):
        if diagram.lines == STRAIGHT_LINES:
            squares = [dot(q, q) for q, _ in diagram.amplitude(MOMENTA, dimension=4).propagators]
            found.append((diagram, CROSSED_BOX if dot(p4 + k, p4 + k) in squares else DIRECT_BOX))
    return found


def times_born(diagram: Diagram, interference: str) -> Expression:
    numerator = diagram.interference(trees(interference)[-1], MOMENTA, dimension=4).numerator
    return in_invariants(numerator.substitute(MASSES)) / 16
