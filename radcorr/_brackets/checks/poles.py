"""Where a formula is 0 × ∞ although its integral converges, as Γ(m) (a⁻ᵐ − b⁻ᵐ) is at m = 0."""

import sympy as sp

from radcorr._brackets.checks.check import sample_point
from radcorr._brackets.symbolic.algebra import follows_from
from radcorr._brackets.symbolic.functions import RegulatedLimit, Series, appellf4

MOST_POLES = 6  # of one Γ
Equation = tuple[sp.Expr, sp.Expr]


def removable_poles(formula: sp.Expr, parameters: list[sp.Symbol], margins: list[sp.Expr]) -> list[Equation]:
    """The equations of those poles of its factors at which each margin is positive."""
    if formula.has(RegulatedLimit):
        return []

    def is_free(z: sp.Expr) -> bool:
        return bool(z.free_symbols) and z.free_symbols <= set(parameters)

    def can_be_negative(z: sp.Expr) -> bool:
        return not follows_from(z, margins) and sample_point(parameters, [*margins, -z]) is not None

    inverses = {p for p in formula.atoms(sp.Pow) if p.exp.is_negative}
    candidates = [p.base for p in inverses if p.base in parameters]
    candidates += [f.args[0] - 1 for f in formula.atoms(sp.zeta)]
    found = [z for z in candidates if is_free(z) and can_be_negative(z) and can_be_negative(-z)]
    gammas = formula.xreplace({p: sp.Dummy() for p in inverses if p.base.is_Function}).atoms(
        sp.gamma, sp.polygamma
    )
    if formula.has(sp.hyper, Series, appellf4):
        gammas = set()  # `piece` keeps all poles of separate series out of their region
    for z in filter(is_free, {f.args[-1] for f in gammas}):
        count = next((n for n in range(MOST_POLES + 1) if not can_be_negative(z + n)), None)
        if count is None:
            found.append(1 / sp.gamma(z))
        else:
            found += [z + n for n in range(count) if can_be_negative(-z - n)]
    return list(sp.ordered(set(map(_equation, found))))


def _equation(zero: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The two sides of zero = 0, with a parameter alone on the left if it occurs linearly."""
    for symbol in sorted(zero.free_symbols, key=lambda s: (bool(s.is_positive), s.name)):
        if (slope := zero.diff(symbol)).is_nonzero and not slope.has(symbol):
            return symbol, sp.expand_mul(-zero.xreplace({symbol: sp.S.Zero}) / slope)
    return zero, sp.S.Zero
