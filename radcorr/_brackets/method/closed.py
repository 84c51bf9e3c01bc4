"""A series as a known function: pFq, Appell's F4 or Lerch's Φ. Any other stays a sum."""

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from radcorr._brackets.method.rules import Choice
from radcorr._brackets.method.series import GammaTerm
from radcorr._brackets.numerics.appell import on_cut
from radcorr._brackets.symbolic.algebra import ETA, index, is_pole, offset, raised, slopes
from radcorr._brackets.symbolic.functions import appellf4, series_over

MAX_PARAMETERS = 24
MAX_LERCH_DEGREE = 12


def closed_form(choice: Choice) -> sp.Expr:
    """The sum of one choice, with the regulators still in it."""
    term, free = choice.term, choice.free
    if not free:
        return term.expression()
    if any(base.has(*free) for base, _ in term.powers):
        term = term.at({ETA: sp.S.Zero})
        known = _lerch(term, free[0])
    else:
        known = _hypergeometric(term, free[0]) if len(free) == 1 else _appell(term, free)
    if known is not None:
        return known
    return series_over(sp.Mul(*((-1) ** n for n in free)) * _split_powers(term, free).expression(), free)


def _split_powers(term: GammaTerm, free: tuple[sp.Symbol, ...]) -> GammaTerm:
    """The same term with its powers gathered as xᵐ yⁿ."""
    if any(base.has(*free) for base, _ in term.powers):
        return term
    constant = sp.Mul(*(raised(base, offset(exponent, free)) for base, exponent in term.powers))
    return GammaTerm(term.factor * constant, tuple((_step(term, n), n) for n in free), term.upper, term.lower)


def _step(term: GammaTerm, n: sp.Symbol) -> sp.Expr:
    """The factor that the powers gain when n grows by one."""
    return sp.Mul(*(raised(base, slopes(exponent, [n])[0]) for base, exponent in term.powers))


def _hypergeometric(term: GammaTerm, n: sp.Symbol) -> sp.Expr | None:
    """With n = period × k + r, each Γ has a whole slope in k, and each r gives one pFq."""
    steps = [slopes(argument, [n])[0] for argument in term.upper + term.lower]
    if not all(step.is_Rational for step in steps):
        return None
    period = sp.ilcm(1, 1, *(step.q for step in steps))
    if period * sum(map(abs, steps)) > MAX_PARAMETERS:
        return None
    total = sp.S.Zero
    for remainder in range(period):
        part = term.at({n: period * n + remainder})
        argument = (-1) ** period * _step(part, n)
        parameters: dict[int, list[sp.Expr]] = {1: [sp.S.One], -1: []}
        for side, arguments in ((1, part.upper), (-1, part.lower)):
            for linear in arguments:
                start, step = offset(linear, [n]), slopes(linear, [n])[0]
                # (c)ₛₖ = s^(sk) ∏ ((c+j)/s)ₖ, and (c)₋ₘ = (-1)ᵐ / (1-c)ₘ
                start, place = (start, side) if step > 0 else (1 - start, -side)
                parameters[place] += [sp.expand_mul((start + j) / abs(step)) for j in range(abs(step))]
                argument *= step ** (side * step)
        first = (-1) ** remainder * part.at({n: sp.S.Zero}).expression()
        total += first * hypergeometric(parameters[1], parameters[-1], argument)
    return total


def hypergeometric(upper: Iterable[sp.Expr], lower: Iterable[sp.Expr], argument: sp.Expr) -> sp.Expr:
    """pFq, with equal parameters cancelled and Gauss's sum for 2F1(1).

    Gauss's sum is taken even where the series diverges. It is then the regular part on the boundary between
    two regions, where the singular parts of the separate series cancel.
    """
    upper, lower = list(upper), list(lower)
    for parameter in list(upper):
        if parameter in lower:
            upper.remove(parameter)
            lower.remove(parameter)
    if argument == 1 and (len(upper), len(lower)) == (2, 1):
        (a, b), (c,) = upper, lower
        if not is_pole(c - a - b):
            return GammaTerm(sp.S.One, (), (c, c - a - b), (c - a, c - b)).expression()
    if argument == 1 and (len(upper), len(lower)) == (1, 0):
        return sp.hyper([upper[0]], [], 1) if upper[0].is_number else sp.S.Zero
    return sp.hyper(upper, lower, argument)


def _appell(term: GammaTerm, free: tuple[sp.Symbol, ...]) -> sp.Expr | None:
    if len(free) != 2:
        return None
    signs = [sp.S.NegativeOne, sp.S.NegativeOne]
    found: dict[tuple[int, ...], list[sp.Expr]] = {(1, 1, 1): [], (-1, 1, 0): [], (-1, 0, 1): []}
    for side, arguments in ((1, term.upper), (-1, term.lower)):
        for linear in (argument for argument in arguments if argument.has(*free)):
            start, steps, place = offset(linear, free), slopes(linear, free), side
            if all(step in (0, -1) for step in steps):
                start, steps, place = 1 - start, tuple(-step for step in steps), -side
                signs = [sign * (-1) ** step for sign, step in zip(signs, steps, strict=True)]
            found.setdefault((place, *steps), []).append(start)
    if len(found) != 3 or any(len(starts) != 2 for starts in found.values()):
        return None
    both, left, right = found.values()
    left.remove(1)
    right.remove(1)
    xs = [sign * _step(term, n) for sign, n in zip(signs, free, strict=True)]
    first = term.at(dict.fromkeys(free, sp.S.Zero)).expression()
    function = appellf4(*sp.ordered(both), *left, *right, *xs)
    reflected = [a for a in term.lower if slopes(a, free) == (-1, -1)]
    real = all(base.is_positive for base, _ in term.powers) and not sp.Tuple(first, function).has(sp.I)
    if len(reflected) == 1 and real and on_cut(*xs):
        # 1/Γ(1-b) is Γ(b) sin(πb)/π. Each half exp(±iπb) of the sine takes F4 to its own side of the cut.
        b = 1 - offset(reflected[0], free)
        rest = replace(term, lower=tuple(a for a in term.lower if a != reflected[0]))
        sides = sp.sin(sp.pi * b) * sp.re(function) + sp.cos(sp.pi * b) * sp.im(function)
        return rest.at(dict.fromkeys(free, sp.S.Zero)).expression() * sp.gamma(b) * sides / sp.pi
    return first * function


def _lerch(term: GammaTerm, n: sp.Symbol) -> sp.Expr | None:
    """Σ polynomial(n) zⁿ / (n + a)ˢ, which exponentials inside a sum lead to."""
    moving = [(base, exponent) for base, exponent in term.powers if base.has(n)]
    upper, lower = ([a for a in side if a.has(n)] for side in (term.upper, term.lower))
    if len(moving) != 1 or len(upper) != len(lower) or lower not in ([], [n + 1]):
        return None
    degree = sp.Add(*upper) - sp.Add(*lower)
    if not (degree.is_Integer and 0 <= degree <= MAX_LERCH_DEGREE):
        return None
    (base, exponent), shifted = moving[0], index(0)
    scale = slopes(base, [n])[0]
    a = sp.expand_mul(offset(base, [n]) / scale)
    rest = GammaTerm(
        term.factor * raised(scale, exponent),
        tuple(power for power in term.powers if not power[0].has(n)),
        *(tuple(argument for argument in side if not argument.has(n)) for side in (term.upper, term.lower)),
    )
    z = -_step(rest, n)
    polynomial = sp.Poly(sp.Mul(*(shifted - a + j for j in range(1, degree + 1))), shifted)
    parts = [c * _phi(z, -exponent - k, a) for (k,), c in polynomial.terms()]
    return rest.at({n: sp.S.Zero}).expression() * sp.Add(*parts)


def _phi(z: sp.Expr, s: sp.Expr, a: sp.Expr) -> sp.Expr:
    if z == 1:
        return sp.zeta(s) if a == 1 else sp.zeta(s, a)
    return sp.dirichlet_eta(s) if (z, a) == (-1, 1) else sp.lerchphi(z, s, a)
