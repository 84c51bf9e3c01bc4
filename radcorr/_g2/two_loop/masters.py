"""The exact Laurent series of a master integral, with the measure dᵈk/(iπ^(d/2) Γ(1 + ε)) for each loop."""

from collections.abc import Sequence

import sympy as sp

from coding.algebra import Expression, VectorSum
from radcorr._brackets.loops.integral import EPS, BracketIntegral
from radcorr._brackets.loops.propagators import Propagator
from radcorr._brackets.symbolic.expansion import expanded
from radcorr._core.precision import flint_at
from radcorr._g2.two_loop.quadrature import laurent_by_quadrature
from radcorr._g2.two_loop.recognition import DIGITS, recognised
from radcorr._g2.two_loop.result import Master
from radcorr._reduction.ibp.family import FamilyIntegral
from radcorr._reduction.laurent import power_series
from radcorr._reduction.measures import master_factor

_NODES = 2 * DIGITS


def _in_sympy(momentum: VectorSum) -> sp.Expr:
    return sp.Add(*(c.sympy() * sp.Symbol(v.name) for v, c in momentum.parts.items()))


def evaluated(integral: FamilyIntegral, lines: Sequence[tuple[VectorSum, Expression]], order: int) -> Master:
    """By brackets where they give a product of Γ functions, and otherwise by quadrature. Here p² = 1."""
    own = [
        Propagator(_in_sympy(momentum), mass.sympy(), sp.Integer(a))
        for (momentum, mass), a in zip(lines, integral.powers, strict=False)
        if a
    ]
    loops = [sp.Symbol(k.name) for k in integral.family.loops]
    external = sp.Tuple(*(line.momentum for line in own)).free_symbols - {*loops}
    brackets = BracketIntegral(own, loops, {p**2: 1 for p in external}, "D")
    if brackets.is_gamma_product() and not any(integral.powers[len(lines) :]):
        formula = brackets.solve().expression.subs(sp.Symbol("D"), 4 - 2 * EPS)
        formula *= master_factor(integral.powers, len(loops), EPS)
        series, method = expanded(formula, EPS, order), "brackets"
    else:
        with flint_at(8 * _NODES):
            numbers = laurent_by_quadrature(integral, order, _NODES)
            series, method = power_series({n: recognised(c) for n, c in numbers.items()}, EPS), "quadrature"
    written = tuple((str(line.momentum), int(line.mass), int(line.power)) for line in own)
    return Master(written, sp.expand(series).subs(EPS, sp.Symbol(EPS.name)), order, method)
