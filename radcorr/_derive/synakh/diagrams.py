"""Numerators of one diagram times a Born diagram, summed over spins, without couplings.

"direct" is the Born diagram with the same lines. "exchange" has p2 and p4 swapped, which needs M = m.
Both are divided by 16, as Synakh divides each of his two traces by 4.
"""

from coding.algebra import Expression, I, Symbol, dot
from radcorr._derive.synakh.invariants import M, in_invariants, k, m, p1, p2, p3, p4
from radcorr._diagrams.diagram import Diagram
from radcorr._diagrams.diagrams import diagrams
from radcorr._model.particles import LEPTONS
from radcorr._model.shipped import form_factor_vertex

PROCESSES = {"direct": "e- mu- > e- mu-", "exchange": "e- e- > e- e-"}
INTERFERENCES = tuple(PROCESSES)
MASSES = {Symbol("m_e"): m, Symbol("m_mu"): M, Symbol("e"): 1}
STRAIGHT_LINES = ((3, 1), (4, 2))  # p1 → p2 and p3 → p4
_MOMENTA = (p1, p3, p2, p4)


class SpinSum:
    """Sums over spins for one interference. Its methods give the numerators of the diagrams."""

    def __init__(self, interference: str) -> None:
        self._process = PROCESSES[interference]
        born = sorted(diagrams(self._process), key=lambda diagram: diagram.lines != STRAIGHT_LINES)
        self._tree, self._conjugate = born[0], born[-1]

    def _with_born(self, diagram: Diagram) -> Expression:
        numerator = diagram.interference(self._conjugate, _MOMENTA, dimension=4).numerator
        return in_invariants(numerator.substitute(MASSES)) / 16

    def born(self) -> Expression:
        return self._with_born(self._tree)

    def with_form_factors(self, leg: int, dirac: str, pauli: str) -> Expression:
        """The Born diagram with these F1 and F2 on the line that starts at leg 1 or 2."""
        ((lepton, node),) = ((name, end) for name, start, end in self._tree.edges if start == leg)
        return self._with_born(
            self._tree.with_vertex(node, form_factor_vertex(LEPTONS[lepton[:-1]], dirac, pauli))
        )

    def boxes(self) -> tuple[Expression, Expression]:
        """The direct and the crossed box under d⁴k/(iπ²): Synakh's Tr Q1 Tr Q2 and Tr Q1 Tr Q3."""
        numerators = {}
        for diagram in diagrams(self._process, 1, irreducible=True):
            if diagram.lines == STRAIGHT_LINES:
                squares = [
                    dot(momentum, momentum)
                    for momentum, _ in diagram.amplitude(_MOMENTA, dimension=4).propagators
                ]
                numerators[dot(p4 + k, p4 + k) in squares] = I * self._with_born(diagram)
        return numerators[False], numerators[True]
