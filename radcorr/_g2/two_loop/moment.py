"""The two-loop coefficient: diagrams → F2(0) → master integrals → their series in ε."""

import functools
import math
from collections.abc import Mapping, Sequence

import sympy as sp

from coding.algebra import Expression, Symbol, as_expression, dot
from radcorr._derive.oneloop.renormalisation import renormalise
from radcorr._diagrams.diagrams import diagrams
from radcorr._g2.rules import k
from radcorr._g2.two_loop.form_factor import UNITS, form_factor
from radcorr._g2.two_loop.masters import evaluated
from radcorr._g2.two_loop.names import name_of
from radcorr._g2.two_loop.result import DiagramShare, Master, TwoLoopMoment
from radcorr._reduction.epsilon import in_epsilon
from radcorr._reduction.ibp.family import Family, FamilyIntegral
from radcorr._reduction.ibp.reduction import reduce_by_parts
from radcorr._reduction.laurent import EPSILON
from radcorr._reduction.measures import ALPHA_OVER_PI

_PROCESS, _OTHER_LEPTONS = "e- gamma > e-", "mu- tau-"
_EPS = sp.Symbol(EPSILON)
MasterProduct = tuple[FamilyIntegral, ...]
Share = Mapping[MasterProduct, Expression]  # Σ coefficient × a product of masters, with two loops in all


@functools.cache
def two_loop_moment() -> TwoLoopMoment:
    """Raises ArithmeticError unless the poles cancel."""
    (tree,) = diagrams(_PROCESS)
    generated = diagrams(_PROCESS, 2, without=_OTHER_LEPTONS, counterterms=True, irreducible=True)
    # A counterterm without a loop is a multiple of γ^μ, and has no F2.
    graphs = sorted(generated.select(lambda one: one.loops), key=lambda one: -one.loops)
    factors = [form_factor(graph, tree) for graph in graphs]
    tadpole = Family([dot(k, k) - 1], [k])(1)
    table = reduce_by_parts([tadpole, *(integral for factor in factors for integral in factor.terms)])
    constants, shares = _on_shell_constants(), []
    for graph, factor in zip(graphs, factors, strict=True):
        extra = (tadpole,) * (2 - graph.loops)
        shares.append(
            {(*extra, one): c.substitute(constants) for one, c in table.apply(factor.terms).items()}
        )
    lines = {tadpole.family: ((k, as_expression(1)),)} | {factor.family: factor.lines for factor in factors}
    masters = {one: evaluated(one, lines[one.family], _order_needed(one, shares)) for one in table.masters}
    parts = tuple(
        DiagramShare(name_of(graph), repr(graph), *_laurent(share, masters))
        for graph, share in zip(graphs, shares, strict=True)
    )
    return TwoLoopMoment(finite_sum(parts), parts, tuple(masters.values()))


def finite_sum(parts: tuple[DiagramShare, ...]) -> sp.Expr:
    """Nothing above arranges for the poles to cancel, so this tests every step."""
    for pole in ("double", "single"):
        if left := sp.Add(*(getattr(part, pole) for part in parts)):
            raise ArithmeticError(f"the {pole} poles of the two-loop diagrams do not cancel: {left} is left")
    return sp.Add(*(part.finite for part in parts))


def _on_shell_constants() -> dict[Symbol, Expression]:
    """In units of α/π times the tadpole."""
    constants = {}
    for symbol, value in renormalise("qed", "on-shell", without=_OTHER_LEPTONS).items():
        ((integral, coefficient),) = value.terms.items()
        if integral.name != "A0":
            raise ArithmeticError(f"{symbol} holds {integral}, and not the tadpole alone")
        constants[symbol] = coefficient.substitute(UNITS) * ALPHA_OVER_PI
    return constants


def _order_needed(master: FamilyIntegral, shares: Sequence[Share]) -> int:
    """The poles of its coefficients, and one for a tadpole beside it."""
    return max(
        len(product) - 1 - min(in_epsilon(coefficient, 0), default=0)
        for share in shares
        for product, coefficient in share.items()
        if master in product
    )


def _laurent(share: Share, masters: Mapping[FamilyIntegral, Master]) -> list[sp.Expr]:
    """The coefficients of 1, 1/ε and 1/ε². No product of masters has a higher pole."""
    terms = (
        math.prod((masters[one].series for one in product), start=c.sympy() * _EPS**n)
        for product, coefficient in share.items()
        for n, c in in_epsilon(coefficient, 2).items()
    )
    powers = sp.collect(sp.expand(sp.Add(*terms)), _EPS, evaluate=False)
    if any(power.as_coeff_exponent(_EPS)[1] < -2 and c for power, c in powers.items()):
        raise ArithmeticError("a two-loop diagram has a pole above the second order")
    return [powers.get(_EPS**-n, sp.S.Zero) for n in range(3)]
