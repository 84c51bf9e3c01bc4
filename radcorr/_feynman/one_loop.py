"""A one-loop integral at a point, near four dimensions, from A0, B0, C0 and D0."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from flint import acb, arb, arb_series

from radcorr._brackets.method.forms import Variables
from radcorr._core.precision import flint_at

if TYPE_CHECKING:
    from radcorr._derive.oneloop.loop_sum import LoopSum

_HIGHEST_POWER = 100


def are_reducible(powers: Sequence[sp.Expr]) -> bool:
    """Whether they are whole, and small enough for a reduction to be tried."""
    return all(a.is_Integer and abs(a) <= _HIGHEST_POWER for a in powers)


class OneLoop(NamedTuple):
    """The denominators are scaleⱼ [massesⱼ − (k + rⱼ)²], with invariants[i][j] = (rᵢ − rⱼ)²."""

    scales: list[Fraction]
    masses: list[Fraction]
    invariants: list[list[Fraction]]
    powers: list[int]

    @staticmethod
    def of(u: sp.Expr, f: sp.Expr, xs: Variables, powers: Sequence[sp.Expr]) -> "OneLoop | None":
        """None unless the powers are whole, and F has rational numbers.

        With yⱼ = scaleⱼ xⱼ, U = Σ yⱼ and F = U Σ yⱼ mⱼ² − Σ yᵢ yⱼ (rᵢ − rⱼ)², summed over i < j.
        """
        scales, lines = [u.coeff(x) for x in xs], range(len(xs))
        if not all(scales) or not are_reducible(powers):
            return None
        form = sp.Poly(f.xreplace({x: x / scale for x, scale in zip(xs, scales, strict=True)}), *xs)
        if not all(c.is_Rational for c in form.coeffs()):
            return None
        table = [[Fraction(form.coeff_monomial(x * y)) for y in xs] for x in xs]
        masses = [table[j][j] for j in lines]
        if min(masses) < 0 or max(powers) < 1:
            return None
        invariants = [[(masses[i] + masses[j] - table[i][j]) * (i != j) for j in lines] for i in lines]
        return OneLoop([*map(Fraction, scales)], masses, invariants, [*map(int, powers)])

    @property
    def is_easy_for_brackets(self) -> bool:
        """Whether F has so few terms, with the masses inside it or apart, that two sums will be enough."""
        pairs = list(itertools.combinations(range(len(self.masses)), 2))
        mixed = sum(self.invariants[i][j] != self.masses[i] + self.masses[j] for i, j in pairs)
        apart = sum(self.invariants[i][j] != 0 for i, j in pairs) + len({*self.masses} - {0})
        return len(self.masses) < 3 or min(apart, mixed + sum(map(bool, self.masses))) <= 3

    def reduced(self) -> "LoopSum":
        """With the measure dᴰk/(iπ^(D/2) r_Γ)."""
        from coding.algebra import I, Vector, VectorSum, as_expression, dot
        from coding.algebra.expression import Replacements
        from radcorr._derive.oneloop.amplitudes import reduce
        from radcorr._reduction.integral import Integral

        k, s = Vector("k"), self.invariants
        offsets = [VectorSum({}), *(Vector(f"r{j}") for j in range(1, len(s)))]
        kinematics: Replacements = {
            dot(offsets[i], offsets[j]): (s[0][i] + s[0][j] - s[i][j]) / 2
            for i, j in itertools.combinations_with_replacement(range(1, len(s)), 2)
        }
        numerator, denominators = -I, []
        for scale, mass, offset, power in zip(self.scales, self.masses, offsets, self.powers, strict=True):
            form = scale * (as_expression(mass) - dot(k + offset, k + offset))
            if power > 0:
                denominators.append((form, power))
            else:
                numerator *= form**-power
        return reduce(Integral(numerator, denominators, k), kinematics)


def laurent_coefficients(reduced: "LoopSum", bits: int) -> dict[int, acb]:
    """Those of 1/ε², 1/ε and 1, with r_Γ = Γ²(1 − ε) Γ(1 + ε)/Γ(1 − 2ε) multiplied in."""
    # The values are right relative to the largest. So what is below 2^-bits of that counts as zero.
    parts = reduced.evaluate(digits=2 * bits * 3 // 10 + 10)[::-1]
    with flint_at(2 * bits + 30):
        eps = arb_series([0, 1], prec=3)
        r_gamma = (1 - eps).gamma() ** 2 * (1 + eps).gamma() / (1 - 2 * eps).gamma()
        found = [acb(sum(r_gamma[n - j] * acb(parts[j]) for j in range(n + 1))) for n in range(3)]
        floor = max(abs(value).mid() for value in found) * arb(2) ** -(bits + 20)
        return {
            n - 2: acb(*(part.mid() if abs(part) > floor else 0 for part in (value.real, value.imag)))
            for n, value in enumerate(found)
        }
