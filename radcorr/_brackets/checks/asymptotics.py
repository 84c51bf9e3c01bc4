"""Whether an integral over one variable converges, from the integrand's expansions at both ends.

An expansion at ∞ is a sum of c xᵖ exp(phase), where the phase is a sum of growing powers of x. What is left
out is carried as terms with the coefficient NaN, so a cancellation can never hide a divergence.
"""

import itertools
from collections.abc import Callable
from functools import lru_cache, reduce

import sympy as sp

from coding.clock import check_clock
from coding.errors import LimitError
from radcorr._brackets.method.forms import MAX_TERMS, as_exponentials
from radcorr._brackets.symbolic.algebra import (
    Divergent,
    Unsolved,
    follows_from,
    raised,
    shown,
    sign_of,
    summed,
)

Phase = frozenset[tuple[sp.Expr, sp.Expr]]  # (power, coefficient)
Scale = tuple[Phase, sp.Expr]
Asymptote = dict[Scale, sp.Expr]
UNIT: Scale = (frozenset(), sp.S.Zero)
DEPTHS = (1, 2, 4, 8, 14)


class _TooShallow(Exception):
    """The leading terms cancelled."""


def conditions_at_ends(integrand: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Expressions in the parameters that must all be positive. Raises if the integral diverges."""
    conditions = []
    for end, function in (("0", integrand.xreplace({x: 1 / x}) / x**2), ("∞", integrand)):
        for depth in DEPTHS:
            try:
                conditions += _End(x, depth, end).conditions(function)
                break
            except _TooShallow:
                continue
        else:
            raise Unsolved(f"too many terms cancel to tell whether it converges as {x.name} → {end}")
    return conditions


@lru_cache(maxsize=10_000)
def _combined(first: Phase, second: Phase, weight: sp.Expr) -> Phase:
    total = dict(first)
    for power, coefficient in second:
        total[power] = sp.expand_mul(total.get(power, 0) + weight * coefficient)
    return frozenset(item for item in total.items() if item[1] != 0)


@lru_cache(maxsize=10_000)
def _leading(phase: Phase, part: Callable[[sp.Expr], sp.Expr]) -> list[tuple[sp.Expr, sp.Expr]]:
    """The terms of the real or imaginary part of a phase that no other is known to outgrow."""
    terms = [(power, part(coefficient)) for power, coefficient in phase if part(coefficient) != 0]
    return [term for term in terms if not any(sign_of(other - term[0]) == 1 for other, _ in terms)]


def _compare(first: Scale, second: Scale) -> int | None:
    """1 if the first grows faster, -1 if the second does, and None if that depends on the parameters."""
    if growth := _leading(_combined(first[0], second[0], sp.S.NegativeOne), sp.re):
        signs = {sign_of(coefficient) for _, coefficient in growth}
        return signs.pop() if len(signs) == 1 else None
    return sign_of(first[1] - second[1])


def _hides(large: Scale, small: Scale) -> bool:
    in_step = not _leading(_combined(large[0], small[0], sp.S.NegativeOne), sp.im)
    return in_step and _compare(large, small) == 1


def _added(*expansions: Asymptote) -> Asymptote:
    check_clock()
    total = summed(term for expansion in expansions for term in expansion.items())
    unknown = [scale for scale, coefficient in total.items() if coefficient is sp.nan]
    kept = {s: sp.expand(c) for s, c in total.items() if not any(_hides(other, s) for other in unknown)}
    return {scale: c for scale, c in kept.items() if c != 0 and not (c.is_number and c.is_zero)}


def _times(first: Asymptote, second: Asymptote) -> Asymptote:
    if len(first) * len(second) > 5000:
        raise Unsolved("its expansion at an end of the range has too many terms")
    pairs = itertools.product(first.items(), second.items())
    products = (((_combined(f, g, sp.S.One), p + q), a * b) for ((f, p), a), ((g, q), b) in pairs)
    return _added(summed(products))


class _End:
    def __init__(self, x: sp.Symbol, depth: int, name: str) -> None:
        self.x, self.depth, self.name = x, depth, name
        self.assumed: list[sp.Expr] = []

    def conditions(self, integrand: sp.Expr) -> list[sp.Expr]:
        expansion = self.expand(integrand)
        for scale in sorted(expansion, key=lambda s: expansion[s] is sp.nan):
            if any(_hides(other, scale) for other in expansion):
                continue
            phase, power = scale
            if any(other == phase and follows_from(p - power, self.assumed) for other, p in expansion):
                continue
            if growth := _leading(phase, sp.re):
                margins, behaviour = [-coefficient for _, coefficient in growth], "grows exponentially"
            else:
                # xᵖ exp(i xᑫ) is integrable for p + 1 < q.
                waves = _leading(phase, sp.im)
                margins = [(waves[0][0] if waves else 0) - power - 1]
                own_power = power if self.name == "∞" else -power - 2
                behaviour = "oscillates with an amplitude like " if waves else "behaves like "
                behaviour += shown(self.x**own_power)
                if waves and sign_of(-power - 1) != 1 and sign_of(waves[0][1]) is None:
                    margins.append(sp.Abs(waves[0][1]))
            signs = {sign_of(margin) for margin in margins}
            if signs != {1} and expansion[scale] is sp.nan:
                raise _TooShallow
            if signs & {0, -1}:
                raise Divergent(
                    f"the integral diverges: as {self.x.name} → {self.name} the integrand {behaviour}"
                )
            self.assumed += margins
        return [margin for margin in self.assumed if sign_of(margin) != 1]

    def expand(self, expression: sp.Expr) -> Asymptote:
        if not expression.has(self.x):
            return {UNIT: expression}
        if expression == self.x:
            return {(frozenset(), sp.S.One): sp.S.One}
        if expression.is_Add:
            return _added(*map(self.expand, expression.args))
        if expression.is_Mul:
            return reduce(_times, map(self.expand, expression.args), {UNIT: sp.S.One})
        if expression.is_Pow:
            return self.power(self.expand(expression.base), expression.exp)
        if isinstance(expression, sp.exp):
            return self.exponential(self.expand(expression.exp))
        if isinstance(expression, sp.sin | sp.cos):
            return self.expand(as_exponentials(expression))
        if isinstance(expression, sp.besselj):
            return self.bessel(expression.order, self.expand(expression.argument))
        raise Unsolved(f"it has no series for {shown(expression)}")

    def larger(self, first: Scale, second: Scale) -> int:
        """As `_compare`; what the parameters leave open is assumed, and becomes a condition."""
        sign = _compare(first, second)
        if sign is not None:
            return sign
        growth = _leading(_combined(first[0], second[0], sp.S.NegativeOne), sp.re)
        margins = [coefficient for _, coefficient in growth] or [first[1] - second[1]]
        sign = -1 if margins[0].could_extract_minus_sign() else 1
        self.assumed += [sign * margin for margin in margins]
        return sign

    def largest(self, expansion: Asymptote) -> Scale:
        if not expansion:
            raise Unsolved("one of its sums is zero")
        best, *others = expansion
        for scale in others:
            best = scale if self.larger(scale, best) == 1 else best
        if any(scale != best and _compare(scale, best) == 0 for scale in expansion):
            raise Unsolved("it has no series for a power of an oscillating sum")
        if expansion[best] is sp.nan:
            raise _TooShallow
        return best

    def series(self, coefficient: Callable[[int], sp.Expr], small: Asymptote) -> Asymptote:
        """Σ coefficient(k) smallᵏ."""
        terms, power = [], {UNIT: sp.S.One}
        for k in range(self.depth):
            terms.append({scale: c * coefficient(k) for scale, c in power.items()})
            power = _times(power, small)
        return _added(*terms, dict.fromkeys(power, sp.nan))

    def power(self, base: Asymptote, exponent: sp.Expr) -> Asymptote:
        has_waves = any(_leading(phase, sp.im) for phase, _ in base)
        if exponent.is_Integer and exponent > 0 and (exponent < 5 or has_waves):
            if exponent > MAX_TERMS:
                raise LimitError(f"a wave is raised to a power above {MAX_TERMS}")
            return reduce(_times, [base] * int(exponent))
        phase, power = lead = self.largest(base)
        front = base[lead]
        if sign_of(front) is None:
            self.assumed.append(front)

        def lead_to(k: sp.Expr) -> Asymptote:
            return {(_combined(frozenset(), phase, k), sp.expand_mul(power * k)): raised(front, k)}

        small = _times({scale: c for scale, c in base.items() if scale != lead}, lead_to(sp.S.NegativeOne))
        return _times(lead_to(exponent), self.series(lambda k: sp.ff(exponent, k) / sp.factorial(k), small))

    def exponential(self, argument: Asymptote) -> Asymptote:
        small = {scale: c for scale, c in argument.items() if self.larger(scale, UNIT) == -1}
        large = {scale: c for scale, c in argument.items() if scale not in small}
        if any(phase or (power != 0 and sign_of(power) == 0) for phase, power in large):
            raise Unsolved("it has no series for a function of a growing exponential or of a wave")
        if sp.nan in large.values():
            raise _TooShallow
        constant = sp.exp(large.pop(UNIT, sp.S.Zero))
        head = {(frozenset((power, c) for (_, power), c in large.items()), sp.S.Zero): constant}
        return _times(head, self.series(lambda k: 1 / sp.factorial(k), small))

    def bessel(self, order: sp.Expr, z: Asymptote) -> Asymptote:
        size = self.larger(self.largest(z), UNIT)
        if size == 0:
            return {scale: sp.besselj(order, c) if scale == UNIT else sp.nan for scale, c in z.items()}
        if size == -1:
            near_zero = self.series(
                lambda k: (-1) ** k / (2 ** (2 * k + order) * sp.factorial(k) * sp.gamma(order + k + 1)),
                _times(z, z),
            )
            return _times(self.power(z, order), near_zero)
        return _added(*(self.hankel(order, z, unit) for unit in (sp.I, -sp.I)))

    def hankel(self, order: sp.Expr, z: Asymptote, unit: sp.Expr) -> Asymptote:
        """Half of a Hankel function of large argument."""

        def coefficient(k: int) -> sp.Expr:
            front = sp.exp(-unit * sp.pi * (2 * order + 1) / 4) / sp.sqrt(2 * sp.pi)
            return front * sp.Mul(
                *(unit * (4 * order**2 - (2 * j - 1) ** 2) / (8 * j) for j in range(1, k + 1))
            )

        wave = self.exponential({scale: unit * c for scale, c in z.items()})
        amplitude = self.series(coefficient, self.power(z, sp.S.NegativeOne))
        return _times(_times(wave, self.power(z, -sp.S.Half)), amplitude)
