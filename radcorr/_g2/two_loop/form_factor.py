"""F2(0) of a generated vertex diagram, as integrals of a family with p² = m² = 1."""

from collections import Counter
from typing import NamedTuple

from coding.algebra import Expression, Symbol, VectorSum, add_all, dot
from radcorr._diagrams.diagram import Diagram
from radcorr._g2.projector import projected
from radcorr._g2.rules import m, p, q, relative_vertex
from radcorr._reduction.ibp.family import Family
from radcorr._reduction.ibp.reduction import Combination
from radcorr._reduction.linear import sum_by_key
from radcorr._reduction.measures import ALPHA_OVER_PI, WICK_ROTATION

UNITS = {Symbol("m_e"): 1, Symbol("e"): 1}
LOOP_FACTOR = WICK_ROTATION * ALPHA_OVER_PI  # e² dᵈk/(2π)ᵈ over (α/π) (4π)^ε dᵈk/(iπ^(d/2))


class FormFactor(NamedTuple):
    """`lines` has the momentum and the mass of each of the family's first denominators."""

    terms: Combination
    family: Family
    lines: tuple[tuple[VectorSum, Expression], ...]


def form_factor(diagram: Diagram, tree: Diagram) -> FormFactor:
    """In units of α/π for each loop. The photon's momentum q is needed to first order only."""
    amplitude = relative_vertex(diagram, tree).substitute(UNITS)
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
    terms = sum_by_key(
        term
        for inverse, numerator in (LOOP_FACTOR**diagram.loops * scalar).collect(*inverses.values()).items()
        for term in family.integrals(
            numerator, [n + (inverses[old] == inverse) for old, n in powers.items()]
        ).items()
    )
    lines = dict(zip(at_rest.denominators, at_rest.propagators, strict=True))
    return FormFactor(terms, family, tuple(lines.values()))
