"""A `LoopIntegral` in the form of the engine, which reduces it to A0 to D0 or to master integrals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import sympy as sp
from flint import acb, arb

from coding.algebra import Expression, Symbol, Vector, VectorSum, add_all, as_expression, dot
from coding.algebra.conversion import evaluate
from radcorr._brackets.loops.integral import EPS
from radcorr._brackets.loops.propagators import Propagator
from radcorr._brackets.numerics.values import taylor_balls
from radcorr._core.precision import flint_at
from radcorr._derive.oneloop.amplitudes import reduce
from radcorr._derive.oneloop.loop_sum import LoopSum
from radcorr._feynman.masters import MasterSum
from radcorr._rational.fractions.propagators import Propagators
from radcorr._rational.functions import Field
from radcorr._reduction.dimensions import d
from radcorr._reduction.ibp.family import Family
from radcorr._reduction.ibp.reduction import Combination, reduce_by_parts
from radcorr._reduction.integral import Integral
from radcorr._reduction.measures import WICK_ROTATION, r_gamma


class EngineForm:
    """factor × ∫ ∏ 1/denominators^powers, from lines with whole powers.

    Whatever is no rational function, be it a symbol or √2, becomes a symbol of the engine.
    """

    def __init__(
        self, lines: Sequence[Propagator], loops: Sequence[sp.Symbol], products: Mapping[sp.Expr, sp.Expr]
    ) -> None:
        self._atoms: dict[sp.Expr, Symbol] = {}
        self.loops = [Vector(name.name, internal=True) for name in loops]
        self.kinematics = {
            dot(*map(self._vector, _two_factors(key))): self._scalar(sp.expand(value))
            for key, value in products.items()
        }
        # A line outside the loops is a constant factor.
        self.lines = [line for line in lines if line.momentum.has(*loops)]
        outside = (self._denominator(line) ** -int(line.power) for line in lines if line not in self.lines)
        self.factor = math.prod(outside, start=as_expression(1))
        self.denominators = list(map(self._denominator, self.lines))
        self.powers = [int(line.power) for line in self.lines]

    def scalar_sum(self) -> LoopSum:
        """One loop in A0 to D0, which leave out r_Γ."""
        pairs = list(zip(self.denominators, self.powers, strict=True))
        numerator = math.prod((one**-a for one, a in pairs if a < 0), start=self.factor / WICK_ROTATION)
        integral = Integral(numerator, [(one, a) for one, a in pairs if a > 0], *self.loops)
        return reduce(integral, self.kinematics)

    def master_sum(self, dimension: sp.Symbol, max_terms: int) -> MasterSum | None:
        """None if a master has a numerator that is no line."""
        products = (key for one in self.denominators for key in one.collect(*self.loops) if key != 1)
        fractions = Propagators(self.denominators, list(dict.fromkeys(products)), Field(self._atoms.values()))
        terms: Combination = {}
        own_lines: dict[Family, list[Propagator]] = {}
        for powers, weight in fractions.split(self.powers).items():
            if kept := {j: power for j, power in enumerate(powers) if power}:
                family = Family([self.denominators[j] for j in kept], self.loops, self.kinematics)
                terms[family(*kept.values())] = self.factor * weight.expression()
                own_lines[family] = [self.lines[j] for j in kept]
        meanings = {d: dimension} | {symbol: atom for atom, symbol in self._atoms.items()}
        found = []
        for (family, powers), coefficient in reduce_by_parts(terms, max_terms=max_terms).apply(terms).items():
            if any(powers[len(own_lines[family]) :]):
                return None
            pairs = zip(own_lines[family], powers, strict=False)
            master = [replace(line, power=sp.Integer(a)) for line, a in pairs if a]
            found.append((sp.factor(evaluate(coefficient, meanings, sp.Rational)), master))
        return found

    def _denominator(self, line: Propagator) -> Expression:
        q = self._vector(line.momentum)
        return self._scalar(sp.expand(line.mass**2)) - dot(q, q).substitute(self.kinematics)

    def _scalar(self, value: sp.Expr) -> Expression:
        if value.is_Rational:
            return as_expression(Fraction(value.p, value.q))
        if value.is_Add or value.is_Mul:
            parts = map(self._scalar, value.args)
            return add_all(parts) if value.is_Add else math.prod(parts, start=as_expression(1))
        if value.is_Pow and value.exp.is_Integer:
            return self._scalar(value.base) ** int(value.exp)
        return self._atoms.setdefault(value, Symbol(f"atom{len(self._atoms)}"))

    def _vector(self, momentum: sp.Expr) -> VectorSum:
        terms = momentum.as_coefficients_dict().items()
        return VectorSum({Vector(p.name, internal=True): self._scalar(n) for p, n in terms if p.is_Symbol})


def laurent_coefficients(reduced: LoopSum, bits: int) -> dict[int, acb]:
    """Those of 1/ε², 1/ε and 1, with r_Γ multiplied in."""
    # The values are right relative to the largest. So what is below 2^-bits of that counts as zero.
    parts = reduced.evaluate(digits=2 * bits * 3 // 10 + 10)[::-1]
    with flint_at(2 * bits + 30):
        factor = taylor_balls(r_gamma(EPS), EPS, 3)
        found = [acb(sum(factor[n - j] * acb(parts[j]) for j in range(n + 1))) for n in range(3)]
        floor = max(abs(value).mid() for value in found) * arb(2) ** -(bits + 20)
        return {
            n - 2: acb(*(part.mid() if abs(part) > floor else 0 for part in (value.real, value.imag)))
            for n, value in enumerate(found)
        }


def _two_factors(product: sp.Expr) -> tuple[sp.Expr, ...]:
    return (product.base,) * 2 if product.is_Pow else tuple(product.args)
