"""Shorter ways to write a result. None changes its value."""

import itertools
from collections import defaultdict
from typing import Any

import sympy as sp

from coding.clock import check_clock
from radcorr._brackets.symbolic.algebra import index, is_pole, raised
from radcorr._brackets.symbolic.functions import RegulatedLimit, Series, first_terms, series_over

MAX_WRITTEN_OUT = 12


def gathered(expression: sp.Expr) -> sp.Expr:
    """A coefficient of an expansion, with one sum for all that differ only in their ψ functions."""
    plain, sums = [], defaultdict(list)
    for term in sp.Add.make_args(_distributed(expression, Series)):
        weight, series = term.as_independent(Series, as_Add=False)
        if not isinstance(series, Series):
            plain.append(term)
            continue
        for part in sp.Add.make_args(series.function):
            psis = [f for f in sp.Mul.make_args(part) if f.has(sp.polygamma)]
            sums[part / sp.Mul(*psis), tuple(series.variables)].append(weight * sp.Mul(*psis))
    merged = [series_over(kernel * _plain(weights), indices) for (kernel, indices), weights in sums.items()]
    return sp.Add(_plain(plain), *merged)


def _plain(terms: list[sp.Expr]) -> sp.Expr:
    """Multiplied out around the transcendental constants, so that those which cancel are gone."""
    total = _distributed(sp.Add(*terms), sp.polygamma, sp.log, sp.EulerGamma, sp.pi, sp.zeta)
    return sp.factor_terms(total, clear=False)


def tidied(expression: sp.Expr) -> sp.Expr:
    """Series that vanish are dropped, and those that end or that define exp, cos and sin are written out."""
    expression = expression.replace(lambda e: isinstance(e, Series) and _vanishes(e), lambda e: sp.S.Zero)
    expression = expression.replace(lambda e: isinstance(e, sp.hyper), _elementary)
    expression = sp.Add(*map(_fewer_gammas, sp.Add.make_args(expression)))
    if hyperbolic := expression.atoms(sp.cosh, sp.sinh):
        exponential = _distributed(expression.xreplace({f: f.rewrite(sp.exp) for f in hyperbolic}), sp.exp)
        return min(expression, exponential, key=sp.count_ops)
    return expression


def _fewer_gammas(product: sp.Expr) -> sp.Expr:
    """Uses Γ(z + 1) = z Γ(z) where that cancels a pair, and Γ(z) Γ(1 - z) = π/sin πz for simple numbers."""
    counts: dict[sp.Expr, int] = defaultdict(int)
    rest = []
    for factor in sp.Mul.make_args(product):
        base, k = factor.as_base_exp()
        if isinstance(base, sp.gamma) and k.is_Integer:
            counts[base.args[0]] += int(k)
        else:
            rest.append(factor)

    def move(z: sp.Expr, target: sp.Expr, k: int) -> None:
        rest.append(sp.rf(target, z - target) ** k)
        counts[z] -= k
        counts[target] += k

    for z in list(counts):
        if z.is_Rational and abs(z) < MAX_WRITTEN_OUT:
            move(z, z % 1, counts[z])
    for z, other in itertools.permutations(sp.ordered(counts), 2):
        k = min(counts[z], counts[other], key=abs)
        if counts[z] * counts[other] < 0 and z - other in (1, 2):
            move(z, other, abs(k) if counts[z] > 0 else -abs(k))
        elif counts[z] * counts[other] > 0 and z.is_Rational and z.q in (3, 4, 6) and z + other == 1:
            rest.append((sp.pi / sp.sin(sp.pi * z)) ** k)
            counts[z] -= k
            counts[other] -= k
    return sp.Mul(*rest, *(sp.gamma(z) ** k for z, k in counts.items()))


def _vanishes(series: Series) -> bool:
    for factor in sp.Mul.make_args(series.function):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.gamma) and exponent.is_negative:
            coefficients = base.args[0].as_coefficients_dict()
            if all(is_pole(c) and (n == 1 or n in series.variables) for n, c in coefficients.items()):
                return True
    return False


def _elementary(function: sp.hyper) -> sp.Expr:
    upper, lower, z = tuple(function.ap), tuple(function.bq), function.argument
    if ends := [-a for a in upper if is_pole(a) and a > -MAX_WRITTEN_OUT]:
        return sp.Add(*first_terms(function, min(ends) + 1))
    if not lower and len(upper) < 2:
        return raised(1 - z, -upper[0]) if upper else sp.exp(z)
    if not upper and lower in ((sp.S.Half,), (sp.Rational(3, 2),)) and (z.is_positive or z.is_negative):
        angle = 2 * sp.sqrt(abs(z))
        even, odd = (sp.cosh, sp.sinh) if z.is_positive else (sp.cos, sp.sin)
        return even(angle) if lower[0] == sp.S.Half else odd(angle) / angle
    return function


def real_form(expression: sp.Expr) -> sp.Expr:
    """A sum of conjugate powers, such as (a - ib)⁻ˢ + (a + ib)⁻ˢ, without the imaginary unit."""
    if not expression.has(sp.I) or expression.has(sp.hyper, Series, RegulatedLimit, sp.zeta, sp.lerchphi):
        return expression
    unit = index(0)

    def is_complex(e: sp.Expr) -> bool:
        return bool(e.has(sp.I) and (isinstance(e, sp.log) or (e.is_Pow and e.exp.is_real)))

    def cartesian(function: sp.Expr) -> sp.Expr:
        real, imaginary = function.args[0].as_real_imag()
        size, angle = real**2 + imaginary**2, sp.atan2(imaginary, real)
        if isinstance(function, sp.log):
            return sp.log(size) / 2 + unit * angle
        k = function.exp
        if k.is_Integer and -8 <= k < 0:
            return sp.expand((real - unit * imaginary) ** -k) * size**k
        return raised(size, k / 2) * (sp.cos(k * angle) + unit * sp.sin(k * angle))

    split = expression.xreplace({e: cartesian(e) for e in expression.atoms(sp.Pow, sp.log) if is_complex(e)})
    split = split.xreplace({sp.I: unit})
    if not split.is_polynomial(unit):
        return expression
    terms = sp.Add.make_args(_distributed(split, unit))
    return sp.Add(*(t.xreplace({unit: sp.I}) for t in terms if t.as_coeff_exponent(unit)[1] % 2 == 0))


def _distributed(expression: sp.Expr, *kinds: Any) -> sp.Expr:
    """Multiplied out only where a sum holds one of these symbols or functions."""
    if not expression.has(*kinds):
        return expression
    if expression.is_Add:
        return sp.Add(*(_distributed(term, *kinds) for term in expression.args))
    if expression.is_Pow and expression.base.is_Add and expression.exp.is_Integer and expression.exp > 1:
        parts = [expression.base] * int(expression.exp)
    elif expression.is_Mul:
        parts = expression.args
    else:
        return expression
    terms = [sp.S.One]
    for part in parts:
        check_clock()
        summands = sp.Add.make_args(_distributed(part, *kinds)) if part.has(*kinds) else [part]
        terms = [term * summand for term in terms for summand in summands]
    return sp.Add(*terms)
