"""One-loop integrals as sums of A0, B0, C0 and D0.

partial fractions → scalar integrals in d + 2l dimensions (numerators.py) → masters (cayley.py)

The engine keeps the matrices and open indices, and FLINT the coefficients.
"""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from coding.algebra import Dot, Expression, I, Index, Vector, VectorSum, as_expression, dot, simplify
from coding.algebra.expression import Replacements
from coding.algebra.slots import slot_order
from coding.errors import InputError, LimitError
from radcorr._rational.fractions.propagators import Propagators
from radcorr._rational.functions import Field, RationalFunction
from radcorr._reduction.cayley import CayleyRecursion, ShiftedIntegral
from radcorr._reduction.denominators import square_parts
from radcorr._reduction.dimensions import d, loop_degree, refuse_other_dimensions, require_polynomial
from radcorr._reduction.integral import Integral
from radcorr._reduction.linear import RationalSum, combined
from radcorr._reduction.measures import WICK_ROTATION, sign_of_lines
from radcorr._reduction.numerators import Carried, LoopLine, LoopNumerators, ProductPowers
from radcorr._reduction.scalar_integral import ScalarIntegral
from radcorr._reduction.tensors import replaced_by_tensor

HIGHEST_WEIGHT = 60  # the rank plus the sum of the powers
Substituted = TypeVar("Substituted", Expression, Integral, ScalarIntegral)


def with_kinematics(value: Substituted, kinematics: Replacements) -> Substituted:
    """Replace vectors, then scalar products, then symbols, so each may stand in the values before it."""
    for stage in _stages(kinematics):
        value = value.substitute(stage) if stage else value
    return value


def _stages(kinematics: Replacements) -> list[dict[Any, Any]]:
    if not isinstance(kinematics, Mapping):
        raise InputError("the kinematics are a dictionary, such as {dot(p, p): m**2}")
    if d in kinematics:
        raise InputError("replacing d would lose the rational terms; use expand() or evaluate() at the end")
    stages: list[dict[Any, Any]] = [{}, {}, {}]
    for old, new in kinematics.items():
        stages[0 if isinstance(old, Vector | Index) else 1 if _is_product(old) else 2][old] = new
    return stages


@functools.lru_cache(maxsize=1024)
def _is_product(key: object) -> bool:
    return isinstance(key, Expression) and any(isinstance(factor, Dot) for factor in key.factors())


def simplified(expression: Expression, kinematics: Replacements) -> Expression:
    """With the kinematics put in, and the strings in the order that the reduction gives them."""
    slots, products, symbols = _stages(kinematics)
    return with_kinematics(simplify(expression.substitute(slots)), products | symbols)


def reduce_integrals(
    integrals: Sequence[Integral], kinematics: Replacements
) -> dict[ScalarIntegral, Expression]:
    """The sum of the integrals, in units of (4π)^ε r_Γ/16π²."""
    slots, products, symbols = _stages(kinematics)
    if not integrals:
        return {}
    k, scalars, prepared = integrals[0].loop, products | symbols, []
    if any(_holds(side, k) for pair in kinematics.items() for side in pair):
        raise InputError(f"the kinematics cannot fix the loop momentum {k}")
    for integral in integrals:
        if integral.parameters or integral.loop != k:
            raise InputError("the integrals to reduce have the same loop momentum, and no Feynman parameters")
        refuse_other_dimensions(integral.numerator, k)
        require_polynomial(integral.numerator, k)
        integral = integral.substitute(slots) if slots else integral
        # In a simplified string the loop momentum stands at most once.
        integral = with_kinematics(replace(integral, numerator=simplify(integral.numerator)), scalars)
        prepared += [integral] if integral.numerator else []
    return _Reduction(prepared, scalars).result() if prepared else {}


def _holds(value: object, k: Vector) -> bool:
    value = dot(value, value) if isinstance(value, VectorSum) else value
    return isinstance(value, Expression) and any(monomial != 1 for monomial in value.collect(k))


class _Term(NamedTuple):
    """A product of factors: scalar products of the loop momentum, times a frame with `rank` more of it."""

    monomial: ProductPowers
    frame: Expression
    rank: int


class _Reduction:
    def __init__(self, integrals: Sequence[Integral], kinematics: Mapping[Any, Any]) -> None:
        self.integrals, self.kinematics, k = integrals, kinematics, integrals[0].loop
        self.k = k
        if not all(integral.divisor for integral in integrals):
            raise InputError("a propagator outside the loop is on its mass shell")
        denominators = {old: square_parts(old, k) for one in integrals for old, _ in one.denominators}
        self.scales = {old: parts[0] for old, parts in denominators.items()}
        self.forms = list(dict.fromkeys(old / scale for old, scale in self.scales.items()))
        used = Field.of(
            d, *denominators, *(part for one in integrals for part in (one.numerator, one.divisor))
        )
        partners = (v for x in used.variables if isinstance(x, Dot) and k in x.slots for v in x.slots)
        self.vectors = sorted({v for v in partners if v.whole != k}, key=slot_order)
        self.products = [dot(k, k), *(dot(k, v) for v in self.vectors)]
        gram = [[with_kinematics(dot(v, w), kinematics) for w in self.vectors] for v in self.vectors]
        known = Field.of(*used.variables, *itertools.chain(*gram), *kinematics.values())
        self.field = field = Field(x for x in known.variables if not loop_degree(x, k))
        self.recursion = CayleyRecursion(field, field(d))
        lines = [self._line(*square_parts(form, k)[1:]) for form in self.forms]
        self.numerators = LoopNumerators(
            lines, [list(map(field, row)) for row in gram], field, self.recursion
        )
        self.fractions = Propagators(self.forms, self.products, field)
        self.term = functools.cache(self._term)

    def _line(self, offset: VectorSum, constant: Expression) -> LoopLine:
        mass_square = with_kinematics(dot(offset, offset), self.kinematics) - constant
        if any(x in part.factors() for x in (I, d) for part in (mass_square, *offset.parts.values())):
            raise InputError("the masses and momenta of a loop must be real, and may not hold d")
        return LoopLine([self.field(offset.parts.get(v, 0)) for v in self.vectors], self.field(mass_square))

    def _term(self, factors: Expression) -> _Term:
        number, powers = next(factors.terms())
        frame, counts = as_expression(number), dict.fromkeys(self.products, 0)
        for factor, power in powers:
            if factor in counts:
                counts[factor] = power
            else:
                frame *= factor**power
        return _Term(tuple(counts.values()), frame, loop_degree(frame, self.k))

    def _weights(
        self, integral: Integral
    ) -> Iterator[tuple[Expression, RationalFunction, RationalSum[tuple[Carried, ShiftedIntegral]]]]:
        """For each term of the numerator and each partial fraction: the frame, a weight and the integral."""
        powers, scale = [0] * len(self.forms), 1 / self.field(integral.divisor)
        for denominator, power in integral.denominators:
            powers[self.forms.index(denominator / self.scales[denominator])] += power
            scale /= self.scales[denominator] ** power
        terms = [
            (self.term(factors), value) for factors, value in self.field.split(integral.numerator).items()
        ]
        weight = sum(powers) + max((term.rank + sum(term.monomial) for term, _ in terms), default=0)
        if weight > HIGHEST_WEIGHT:
            raise LimitError(
                f"an integral's rank and powers add up to {weight}; the limit is {HIGHEST_WEIGHT}"
            )
        for split, share in self.fractions.split(tuple(powers)).items():
            lines = tuple(line for line, power in enumerate(split) if power)
            kept, share = tuple(filter(None, split)), share * scale
            for (monomial, frame, rank), value in terms:
                yield frame, share * value, self.numerators.integrate(lines, kept, monomial, rank)

    def _tensor(self, frame: Expression, carried: Carried) -> RationalSum[Expression]:
        """The frame, with the symmetric tensor for which (k·a)^rank is (a·a)ⁿ Π a·v in place of its k."""
        rank = loop_degree(frame, self.k)
        if not rank:
            return {frame: self.field.one}
        pairs = (rank - len(carried)) // 2
        alike = 2**pairs * math.prod(map(math.factorial, (pairs, *Counter(carried).values())))
        tensor = replaced_by_tensor(frame, self.k, [self.vectors[v] for v in carried])
        return self.field.split(simplified(tensor, self.kinematics) * Fraction(alike, math.factorial(rank)))

    def _scalar_integral(self, master: ShiftedIntegral) -> ScalarIntegral:
        y, lines = master.sector.cayley, range(master.sector.size)
        invariants = {(i, j): (y[i][i] + y[j][j]) / 2 - y[i][j] for i, j in itertools.combinations(lines, 2)}
        return ScalarIntegral.of(
            [(y[i][i] / 2).expression() for i in lines],
            {pair: x.expression() for pair, x in invariants.items()},
        )

    def result(self) -> dict[ScalarIntegral, Expression]:
        by_frame: dict[
            Expression, list[tuple[RationalFunction, RationalSum[tuple[Carried, ShiftedIntegral]]]]
        ] = {}
        for integral in self.integrals:
            for frame, weight, value in self._weights(integral):
                by_frame.setdefault(frame, []).append((weight, value))
        by_structure: dict[Expression, list[tuple[RationalFunction, RationalSum[ShiftedIntegral]]]] = {}
        for frame, parts in by_frame.items():
            tensors: dict[Carried, RationalSum[ShiftedIntegral]] = {}
            for (carried, scalar), weight in combined(parts).items():
                tensors.setdefault(carried, {})[scalar] = weight
            for carried, scalars in tensors.items():
                for structure, weight in self._tensor(frame, carried).items():
                    by_structure.setdefault(structure, []).append((weight, scalars))
        by_master: dict[ShiftedIntegral, RationalSum[Expression]] = {}
        for structure, sums in by_structure.items():
            masters = combined((c, self.recursion.masters(scalar)) for scalar, c in combined(sums).items())
            measured = WICK_ROTATION * structure
            for master, weight in masters.items():
                by_master.setdefault(master, {})[measured] = weight * sign_of_lines(master.powers)
        return {self._scalar_integral(master): self.field.join(parts) for master, parts in by_master.items()}
