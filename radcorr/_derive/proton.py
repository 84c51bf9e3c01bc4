"""The spin sums of a lepton on a proton, from the model with F1 and F2 at the proton's vertices.

The lepton goes p1 → p2 and the proton p3 → p4, with x = Q² and y = 2 p1·p4. In the exchange of two photons,
F(q²)/q² is a sum over poles, Σ r/(q² − a). So the boxes are reduced once, with squared masses a and b for the
photons, and each aⁱ bʲ X(a, b) in the result stands for its moment Σ r r′ aⁱ bʲ X(a, b) over both sums.
"""

import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from coding.algebra import Expression, Symbol, add_all, dot, symbols
from radcorr._derive.oneloop.amplitudes import reduce
from radcorr._derive.stored import ByFunction, stored
from radcorr._derive.synakh.diagrams import vertex_at, with_form_factors
from radcorr._derive.synakh.invariants import M2, k, m2, p1, p2, p3
from radcorr._diagrams.diagram import Diagram
from radcorr._diagrams.diagrams import diagrams
from radcorr._model.particles import PROTON
from radcorr._model.shipped import QED, form_factor_vertex
from radcorr._rational.functions import Field
from radcorr._reduction.integral import Integral
from radcorr._reduction.scalar_integral import ScalarIntegral

x, y, _A, _B, GE, GM = symbols("x y pole_a pole_b GE GM")
VARIABLES = (x, y, m2, M2)
MOMENTA = (p1, p3, p2, p1 + p3 - p2)
_MODEL = QED.extended("proton", [PROTON], [form_factor_vertex(PROTON, "F1", "F2")])
_KINEMATICS = {dot(p1, p1): m2, dot(p2, p2): m2, dot(p3, p3): M2, dot(p1, p2): m2 + x / 2}
_KINEMATICS |= {dot(p1, p3): (x + y) / 2, dot(p2, p3): y / 2}
_MASSES = {Symbol("m_e") ** 2: m2, Symbol("m_p") ** 2: M2, Symbol("e"): 1}
_FACTORS = symbols("F1a F2a"), symbols("F1b F2b")


def _tree() -> Diagram:
    return diagrams("e- p > e- p", model=_MODEL)[0]


def _times_born(diagram: Diagram) -> Expression:
    numerator = diagram.interference(_tree(), MOMENTA, dimension=4).numerator
    return numerator.substitute(_KINEMATICS).substitute(_MASSES)


def one_photon(pauli: bool) -> ByFunction:
    """t² Σ|𝓜|²/e⁴ by GE^2 and GM^2; with `pauli`, the interference with the lepton's F2 = 1."""
    tree = with_form_factors(_tree(), 1, "0", "1") if pauli else _tree()
    dirac, anomalous = symbols("F1 F2")
    sachs = {dirac: (4 * M2 * GE + x * GM) / (4 * M2 + x), anomalous: 4 * M2 * (GM - GE) / (4 * M2 + x)}
    terms = Field(VARIABLES).split(_times_born(tree).substitute(sachs))
    return {str(function): value for function, value in terms.items() if value}


@functools.cache
def boxes() -> list[Diagram]:
    """With F1a and F2a on the photon k, which the incoming lepton absorbs, and F1b and F2b on the other."""
    found = []
    for box in diagrams("e- p > e- p", 1, model=_MODEL, irreducible=True):
        for _, *ends in (edge for edge in box.edges if edge[0] == "gamma"):
            (node,) = (end for end in ends if "p" in box.vertices[end - 5].names)
            factors = map(str, _FACTORS[vertex_at(box, 1) not in ends])
            box = box.with_vertex(node, form_factor_vertex(PROTON, *factors))
        found.append(box)
    return found


def _reduced(box: Diagram, numerator: Expression) -> Iterator[tuple[Any, Expression]]:
    masses: dict[Expression, Expression] = {Symbol("m_e"): m2, Symbol("m_p"): M2}
    denominators = [
        dot(q, q) - (masses[mass] if mass else _A if dot(q, q) == dot(k, k) else _B)
        for q, mass in box.amplitude(MOMENTA, dimension=4).propagators
    ]
    yield from reduce(Integral(numerator, denominators, k), _KINEMATICS).expand().finite.items()


def _name(integral: ScalarIntegral) -> str:
    """Of one of the five that have both photons."""
    if integral.name == "D0":
        return "direct" if m2 + M2 + x + y in integral.arguments else "crossed"
    return "bubble" if integral.name == "B0" else "lepton" if m2 in integral.masses else "proton"


def in_moments(numerators: Sequence[Expression]) -> Expression:
    """16π² times the sum of the `boxes` with these numerators, in symbols such as direct_1021.

    Its digits are those of Fₙ and the power of the mass, for one photon and then the other.
    """
    terms = []
    for box, numerator in zip(boxes(), numerators, strict=True):
        for integral, coefficient in _reduced(box, numerator):
            masses = integral.masses if isinstance(integral, ScalarIntegral) else ()
            for (first, second), factor in _by_photons(coefficient):
                absent = [side for side, pole in ((first, _A), (second, _B)) if pole not in masses]
                if not absent:  # each of the five is symmetric in a and b
                    digits = "".join(f"{n}{power}" for n, power in sorted((first, second)))
                    terms.append(factor * Symbol(f"{_name(integral)}_{digits}"))
                # Fₙ falls as Q^(−2n−2), so Σ r aⁱ = 0 up to i = n.
                elif all(power > n for n, power in absent):
                    raise NotImplementedError(f"{integral} does not cancel among the poles")
    return add_all(terms)


def _by_photons(coefficient: Expression) -> Iterator[tuple[tuple[tuple[int, int], ...], Expression]]:
    """Its terms, by the number of the form factor and the power of the mass of each photon."""
    field = Field([*_FACTORS[0], _A, *_FACTORS[1], _B])
    gathered = defaultdict(list)
    for rest, polynomial in field.split(coefficient).items():
        divisor = int(polynomial.denominator.leading_coefficient())
        for (_, pauli_a, i, _, pauli_b, j), number in polynomial.numerator.terms():
            key = (1 + int(pauli_a), int(i)), (1 + int(pauli_b), int(j))
            gathered[key].append(rest * Fraction(int(number), divisor))
    return ((key, add_all(parts)) for key, parts in gathered.items())


def two_photons() -> ByFunction:
    """16π² t Σ 𝓜 𝓜₀*/e⁶ of both boxes for e⁻p, by products of a moment and the Born term's F1 or F2."""
    terms = Field(VARIABLES).split(in_moments([_times_born(box) for box in boxes()]))
    return {"*".join(sorted(str(function).split("*"))): value for function, value in terms.items() if value}


def proton_coefficients() -> dict[str, Any]:
    sums = {"born": one_photon(False), "pauli": one_photon(True), "exchange": two_photons()}
    return {name: stored(terms, VARIABLES) for name, terms in sums.items()}
