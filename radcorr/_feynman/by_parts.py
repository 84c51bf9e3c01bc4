"""An integral as a sum of master integrals: from SymPy's lines to families of the engine, and back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from coding.algebra import Expression, Symbol, Vector, VectorSum, add_all, as_expression, dot
from coding.algebra.conversion import evaluate
from radcorr._brackets.loops.propagators import Propagator
from radcorr._rational.fractions.propagators import Propagators
from radcorr._rational.functions import Field
from radcorr._reduction.dimensions import d
from radcorr._reduction.ibp.family import Family
from radcorr._reduction.ibp.reduction import Combination, reduce_by_parts


def master_sum(
    lines: Sequence[Propagator],
    loops: Sequence[sp.Symbol],
    products: Mapping[sp.Expr, sp.Expr],
    dimension: sp.Symbol,
    max_terms: int,
) -> list[tuple[sp.Expr, list[Propagator]]] | None:
    """Each master's coefficient and lines; None if one has a numerator that is no line. Powers are whole."""
    names = _Names()
    kinematics = {dot(*map(names.vector, _two_factors(key))): names.scalar(x) for key, x in products.items()}
    momenta = [names.vector(line.momentum) for line in lines]
    forms = [
        names.scalar(sp.expand(line.mass**2)) - dot(q, q).substitute(kinematics)
        for line, q in zip(lines, momenta, strict=True)
    ]
    ks = [Vector(name.name, internal=True) for name in loops]
    variables = list(dict.fromkeys(key for form in forms for key in form.collect(*ks) if key != 1))
    field = Field(names.atoms.values())
    # A line outside the loops is a constant factor.
    inside = [j for j, q in enumerate(momenta) if q.parts.keys() & {*ks}]
    outside = (form ** -int(lines[j].power) for j, form in enumerate(forms) if j not in inside)
    factor = math.prod(outside, start=as_expression(1))
    fractions = Propagators([forms[j] for j in inside], variables, field)
    terms: Combination = {}
    own_lines: dict[Family, list[Propagator]] = {}
    for powers, weight in fractions.split([int(lines[j].power) for j in inside]).items():
        if kept := {j: power for j, power in zip(inside, powers, strict=True) if power}:
            family = Family([forms[j] for j in kept], ks, kinematics)
            terms[family(*kept.values())] = factor * weight.expression()
            own_lines[family] = [lines[j] for j in kept]
    meanings = {d: dimension} | {symbol: atom for atom, symbol in names.atoms.items()}
    found = []
    for (family, powers), coefficient in reduce_by_parts(terms, max_terms=max_terms).apply(terms).items():
        if any(powers[len(own_lines[family]) :]):
            return None
        master = [
            replace(line, power=sp.Integer(a))
            for line, a in zip(own_lines[family], powers, strict=False)
            if a
        ]
        found.append((sp.factor(evaluate(coefficient, meanings, sp.Rational)), master))
    return found


class _Names:
    """Whatever is no rational function, be it a symbol or √2, becomes a symbol of the engine."""

    def __init__(self) -> None:
        self.atoms: dict[sp.Expr, Symbol] = {}

    def scalar(self, value: sp.Expr) -> Expression:
        if value.is_Rational:
            return as_expression(Fraction(value.p, value.q))
        if value.is_Add or value.is_Mul:
            parts = map(self.scalar, value.args)
            return add_all(parts) if value.is_Add else math.prod(parts, start=as_expression(1))
        if value.is_Pow and value.exp.is_Integer:
            return self.scalar(value.base) ** int(value.exp)
        return self.atoms.setdefault(value, Symbol(f"atom{len(self.atoms)}"))

    def vector(self, momentum: sp.Expr) -> VectorSum:
        terms = momentum.as_coefficients_dict().items()
        return VectorSum(
            {Vector(name.name, internal=True): self.scalar(n) for name, n in terms if name.is_Symbol}
        )


def _two_factors(product: sp.Expr) -> tuple[sp.Expr, ...]:
    return (product.base,) * 2 if product.is_Pow else tuple(product.args)
