"""F2(0) of a generated vertex diagram, as integrals of a family with p² = m² = 1."""

import math
from collections import Counter
from typing import NamedTuple

from coding.algebra import Expression, I, Index, Symbol, VectorSum, add_all, as_expression, dot, metric
from radcorr._diagrams.diagram import Diagram
from radcorr._g2.projector import projected
from radcorr._g2.rules import m, mu, p, q
from radcorr._reduction.dimensions import d
from radcorr._reduction.ibp.family import Family
from radcorr._reduction.ibp.reduction import Combination

MOMENTA = (p - q / 2, q, p + q / 2)
UNITS = {Symbol("m_e"): 1, Symbol("e"): 1}
# With e² = 4πα, e² ∫dᵈk/(2π)ᵈ is (α/π) (4π)^ε i/4 ∫dᵈk/(iπ^(d/2)).
LOOP_FACTOR = I / 4


class FormFactor(NamedTuple):
    """`lines` has the momentum and the mass of each of the family's first denominators."""

    terms: Combination
    family: Family
    lines: tuple[tuple[VectorSum, Expression], ...]


def form_factor(diagram: Diagram, tree: Diagram) -> FormFactor:
    """In units of α/π for each loop. The photon's momentum q is needed to first order only."""
    (coupling,) = tree.amplitude(MOMENTA).numerator.collect(Index("mu2")).values()
    amplitude = diagram.amplitude(MOMENTA, factor=metric(mu, Index("mu2", d)) / coupling).substitute(UNITS)
    at_rest = amplitude.substitute({q: 0})
    powers = Counter(at_rest.denominators)
    inverses = {old: Symbol(f"inverse{j}_", internal=True) for j, old in enumerate(powers)}
    # 1/((l + c q)² − m²) = (1 − 2c q·l/(l² − m²) + O(q²)) / (l² − m²)
    slope = add_all(
        -2 * moving.parts.get(q, 0) * dot(q, momentum) * inverses[denominator]
        for (moving, _), (momentum, _), denominator in zip(
            amplitude.propagators, at_rest.propagators, at_rest.denominators, strict=True
        )
    )
    scalar = projected(amplitude.numerator + at_rest.numerator * slope).substitute({m: 1})
    family = Family(powers, amplitude.loops, {dot(p, p): 1})
    factor = math.prod([LOOP_FACTOR] * diagram.loops, start=as_expression(1))
    terms: Combination = {}
    for inverse, numerator in scalar.collect(*inverses.values()).items():
        raised = [power + (inverses[old] == inverse) for old, power in powers.items()]
        for integral, coefficient in family.integrals(factor * numerator, raised).items():
            terms[integral] = terms.get(integral, 0) + coefficient
    lines = dict(zip(at_rest.denominators, at_rest.propagators, strict=True))
    return FormFactor(terms, family, tuple(lines.values()))
