"""The diagrams that `radcorr.g2` knows: their couplings, and the unit in which each is quoted."""

import functools
from fractions import Fraction
from typing import Any, NamedTuple

from coding.algebra import Symbol
from radcorr._g2.chain import anomalous_moment
from radcorr._g2.mass_function import MassFunction, scaled
from radcorr._g2.rules import vertex

WEAK_UNIT = "sqrt(2)*G_F*m^2/(16*pi^2)"
BOSON_UNIT = "g^2/(8*pi^2)"


class Diagram(NamedTuple):
    """The vertex leaves out a common coupling, whose square is 16π² unit × number × r^power."""

    kind: str
    even: Any
    odd: Any
    unit: str
    number: Fraction
    power: int = 0


STANDARD_MODEL = {
    # e² = 4πα
    "photon": Diagram("photon", 1, 0, "alpha/pi", Fraction(1, 4)),
    # (g/cos θ_W)² = 4√2 G_F M², and the vertex has T₃/2 − Q sin²θ_W and −T₃/2
    "z": Diagram(
        "vector", Symbol("sin2_theta_w") - Fraction(1, 4), Fraction(1, 4), WEAK_UNIT, Fraction(4), 1
    ),
    # g²/8 = √2 G_F M²/2
    "w": Diagram("charged", 1, -1, WEAK_UNIT, Fraction(1, 2), 1),
    # (m/v)² = √2 G_F m²
    "higgs": Diagram("scalar", 1, 0, WEAK_UNIT, Fraction(1)),
}
BOSONS = {
    "vector": Diagram("vector", 1, 0, BOSON_UNIT, Fraction(1, 2)),
    "axial": Diagram("vector", 0, 1, BOSON_UNIT, Fraction(1, 2)),
    "scalar": Diagram("scalar", 1, 0, BOSON_UNIT, Fraction(1, 2)),
    "pseudoscalar": Diagram("scalar", 0, 1, BOSON_UNIT, Fraction(1, 2)),
}


@functools.cache
def derive(name: str) -> MassFunction:
    """The diagram's contribution to a, in its unit."""
    diagram = (STANDARD_MODEL | BOSONS)[name]
    function = anomalous_moment(vertex(diagram.kind, diagram.even, diagram.odd))
    return scaled(function, diagram.number, diagram.power)
