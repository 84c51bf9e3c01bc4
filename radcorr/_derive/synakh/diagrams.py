"""Spin sums of one diagram times a Born diagram, from the Feynman rules, without couplings and photons.

"direct" is the Born diagram with the same lines. "exchange" has p2 and p4 swapped, which needs M = m.
Both are divided by 16, as the paper divides each of its two traces by 4.
"""

from typing import Any

from coding.algebra import Expression, gamma, indices, slash, trace4
from radcorr._derive.synakh.invariants import M, in_invariants, k, m, p1, p2, p3, p4, q

INTERFERENCES = ("direct", "exchange")
rho, sigma, tau = indices("rho sigma tau")


class SpinSum:
    """Sums over spins for one interference. Its methods give the numerators of the diagrams."""

    def __init__(self, interference: str) -> None:
        self.direct = interference == "direct"
        self.mass = M if self.direct else m  # of the second line
        self.line = 2 if self.direct else 1  # the exchange diagram joins both lines into one trace

    def _with_born(self, first: Expression, second: Expression) -> Expression:
        """Σ [ū2 first u1][ū4 second u3] × Born*."""
        first = (slash(p2) + m) * first * (slash(p1) + m) * gamma(rho)
        second = self._propagator(p4) * second * self._propagator(p3) * self._gamma(rho)
        if self.direct:
            return in_invariants(trace4(first, 1, unit=1) * trace4(second, 2, unit=1))
        return in_invariants(-trace4(first * second, 1, unit=1) / 4)  # Fermi statistics

    def _gamma(self, slot: Any) -> Expression:
        return gamma(slot, line=self.line)

    def _propagator(self, momentum: Any) -> Expression:
        return self._gamma(momentum) + self.mass

    def born(self) -> Expression:
        """The Born term, which is also the structure of F1 on either line."""
        return self._with_born(gamma(sigma), self._gamma(sigma))

    def pauli(self) -> tuple[Expression, Expression]:
        """The structure of F2 on each line: iσ^{μν}q_ν/2m = [q̸, γ^μ]/4m."""
        first = (gamma(q, sigma) - gamma(sigma, q)) / (4 * m)
        second = (gamma(sigma, q, line=self.line) - gamma(q, sigma, line=self.line)) / (4 * self.mass)
        return self._with_born(first, self._gamma(sigma)), self._with_born(gamma(sigma), second)

    def boxes(self) -> tuple[Expression, Expression]:
        """The numerators of the direct and the crossed box: the paper's Tr Q1 Tr Q2 and Tr Q1 Tr Q3."""
        first = gamma(sigma) * (slash(p1 + k) + m) * gamma(tau)
        straight = self._gamma(sigma) * self._propagator(p3 - k) * self._gamma(tau)
        crossed = self._gamma(tau) * self._propagator(p4 + k) * self._gamma(sigma)
        return self._with_born(first, straight), self._with_born(first, crossed)
