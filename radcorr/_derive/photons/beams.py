"""The three reactions, and the spin densities of their beams. The lepton's mass is 1.

Along the lepton's line the two Born diagrams have the propagators 1/a and 1/b, and the two photons together
have the squared momentum −a − b. Spins refer to vectors along the axes, so neither γ5 nor ε is needed.
"""

import functools
from dataclasses import dataclass
from typing import Any

from coding.algebra import Expression, I, Index, VectorSum, as_expression, dot, gamma, symbols, vectors
from radcorr._diagrams.diagrams import Diagrams, diagrams
from radcorr._diagrams.spin import Density
from radcorr._model.process import parse_process

a, b, s, t, e, m = symbols("a b s t e m_e")
(NORMAL,) = vectors("n")  # the unit vector along y

REACTIONS = {
    "compton": ("gamma e- > gamma e-", {s: 1 + a, t: -a - b}),
    "annihilation": ("e- e+ > gamma gamma", {s: -a - b, t: 1 + a}),
    "creation": ("gamma gamma > e- e+", {s: -a - b, t: 1 + a}),
}
# The two axes whose product turns a spinor or a photon about the third. "0" is no polarisation.
_PLANES = {"x": "yz", "y": "zx", "z": "xy", "0": ""}


@dataclass(frozen=True)
class Beams:
    """The first beam moves along z, and the first outgoing particle towards +x. Beams are 1 and 2."""

    reaction: str

    @functools.cached_property
    def trees(self) -> Diagrams:
        return diagrams(REACTIONS[self.reaction][0])

    @functools.cached_property
    def kinematics(self) -> dict[Any, Any]:
        invariants = REACTIONS[self.reaction][1] | {m: 1, e: 1}
        products = {
            pair: as_expression(x).substitute(invariants) for pair, x in self.trees.kinematics.items()
        }
        across = {dot(NORMAL, p): 0 for p in self.trees.momenta[:3]}
        return products | across | {dot(NORMAL, NORMAL): -1, m: 1, e: 1}

    def product(self, p: VectorSum, q: VectorSum) -> Expression:
        return dot(p, q).substitute(self.kinematics)

    def axis(self, name: str, beam: int) -> VectorSum:
        """A vector along an axis of a lepton's rest frame, or across the beams. Only y has unit length."""
        first, second, outgoing = self.trees.momenta[:3]
        between = self.product(first, second)
        if name == "z":
            return between * first - second if beam == 1 else first - between * second
        if name == "y":
            return NORMAL
        (m1, k1), (m2, k2) = ((self.product(p, p), self.product(p, outgoing)) for p in (first, second))
        along = (between * k2 - m2 * k1) * first + (between * k1 - m1 * k2) * second
        return (between**2 - m1 * m2) * outgoing - along

    def squared_lengths(self, spins: str) -> dict[str, tuple[Expression, int]]:
        """For x and z: the squared length of `axis`, and how often the `densities` of `spins` hold it."""
        used = [(name, beam) for beam, spin in enumerate(spins, 1) for name in _PLANES[spin] if name != "y"]
        return {
            name: (
                -self.product(self.axis(name, beam), self.axis(name, beam)),
                [n for n, _ in used].count(name),
            )
            for name, beam in used
        }

    def densities(self, spins: str) -> dict[int, Density]:
        """Twice the terms that are linear in each beam's polarisation: "x", "y", the helicity "z", or "0"."""
        return {beam: self._density(beam, spin) for beam, spin in enumerate(spins, 1) if spin != "0"}

    def _density(self, beam: int, spin: str) -> Density:
        particle, momentum = (
            parse_process(self.trees.process).particles[beam - 1],
            self.trees.momenta[beam - 1],
        )
        first, second = (self.axis(name, beam) for name in _PLANES[spin])
        turn = -I if spin == "z" and beam == 2 else I

        def photon(mu: Index, nu: Index) -> Expression:
            return turn * (second(mu) * first(nu) - first(mu) * second(nu))

        def lepton(line: int) -> Expression:
            projector = 1 + gamma(momentum, line=line) * (-1 if particle.is_anti else 1)
            return turn * projector * gamma(first, line=line) * gamma(second, line=line)

        # u ū = (p̸ + 1)(1 + Σ·P)/2 and v v̄ = (p̸ − 1)(1 − Σ·P)/2, with Σ_z = iγ¹γ² and so on.
        return photon if particle.kind == "vector" else lepton
