"""A one-loop integral, its Feynman parameters and the shift of its loop momentum."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from coding.algebra import Dot, Expression, Symbol, Vector, VectorSum, add_all, as_expression, dot
from coding.errors import InputError

d = Symbol("d")
_HIGHEST_POWER = 100


@dataclass(frozen=True)
class Integral:
    """∫ dᵈk/(2π)ᵈ numerator / (divisor × Π denominator^power), with k the vector `loop`.

    Give each denominator as an expression or as (expression, power). The steps fill in `divisor`, a
    polynomial in d, and the Feynman `parameters`, which run over x1, x2, ... ≥ 0 with a sum up to 1.
    """

    numerator: Any
    denominators: Any
    loop: Vector
    divisor: Expression = field(default_factory=lambda: as_expression(1), kw_only=True)
    parameters: tuple[Symbol, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.loop, Vector):
            raise InputError(f"the loop momentum must be a single vector, not {self.loop!r:.60}")
        if not isinstance(self.denominators, Iterable) or isinstance(self.denominators, str):
            raise InputError("give the denominators as a list, such as [dot(k, k) - m**2]")
        powers: dict[Expression, int] = {}
        for entry in self.denominators:
            denominator, power = entry if isinstance(entry, tuple | list) and len(entry) == 2 else (entry, 1)
            if not isinstance(power, int) or not 0 < power <= _HIGHEST_POWER:
                raise InputError(
                    f"a denominator's power must be from 1 to {_HIGHEST_POWER}, not {power!r:.60}"
                )
            denominator = as_expression(denominator)
            square_parts(denominator, self.loop)
            powers[denominator] = powers.get(denominator, 0) + power
        if not powers:
            raise InputError("an integral needs at least one denominator")
        object.__setattr__(self, "numerator", as_expression(self.numerator))
        object.__setattr__(self, "denominators", tuple(powers.items()))

    def substitute(self, replacements: Mapping[Any, Any]) -> "Integral":
        """Replace in the numerator and the denominators, as `Expression.substitute` does."""
        return replace(
            self,
            numerator=self.numerator.substitute(replacements),
            denominators=[(old.substitute(replacements), power) for old, power in self.denominators],
            divisor=self.divisor.substitute(replacements),
        )


def square_parts(denominator: Expression, k: Vector) -> tuple[Fraction, VectorSum, Expression]:
    """(a, b, c) with denominator = a (k² + 2 b·k + c)."""
    parts = denominator.collect(k)
    scale, rest = parts.pop(dot(k, k), None), parts.pop(as_expression(1), as_expression(0))
    partners = {monomial: _partner(monomial, k) for monomial in parts}
    if not denominator.is_scalar() or scale is None or not scale.is_number() or None in partners.values():
        raise InputError(f"the denominator {denominator!r:.80} must be like {k}.{k} + 2*{k}.p - m^2")
    linear = VectorSum({v: parts[monomial] / scale / 2 for monomial, v in partners.items() if v is not None})
    return scale.as_fraction(), linear, rest / scale


def _partner(monomial: Expression, k: Vector) -> Vector | None:
    factor = monomial.factors()[0]
    if isinstance(factor, Dot) and factor == monomial:
        return factor.left if factor.right == k else factor.right
    return None


def checked(value: Any, kind: type, step: str, source: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{step} takes {source}, not {type(value).__name__}")


def feynman_parameters(integral: Integral) -> Integral:
    """Join the denominators: 1/Π Dᵢ^nᵢ = Γ(Σn) ∫ Π xᵢ^(nᵢ−1)/Γ(nᵢ) / (Σ xᵢ Dᵢ)^Σn.

    The parameters are x1, x2, ... in the order of the denominators, and the last denominator has 1 minus
    their sum. A single parameter is called x.
    """
    checked(integral, Integral, "feynman_parameters", "an Integral")
    count = len(integral.denominators) - 1
    if not count:
        return integral
    parameters = (Symbol("x"),) if count == 1 else tuple(Symbol(f"x{n + 1}") for n in range(count))
    for expression in (integral.numerator, *(denominator for denominator, _ in integral.denominators)):
        if taken := [factor for factor in expression.factors() if factor in parameters]:
            raise InputError(f"{taken[0]} is the name of a Feynman parameter; rename that symbol")
    total = sum(power for _, power in integral.denominators)
    measure, parts = as_expression(math.factorial(total - 1)), []
    for weight, (denominator, power) in zip(
        (*parameters, 1 - add_all(parameters)), integral.denominators, strict=True
    ):
        scale = square_parts(denominator, integral.loop)[0]
        measure *= weight ** (power - 1) / (math.factorial(power - 1) * scale**power)
        parts.append(weight * denominator / scale)
    return replace(
        integral,
        numerator=integral.numerator * measure,
        denominators=[(add_all(parts), total)],
        parameters=parameters,
    )


def shift(integral: Integral) -> Integral:
    """Shift the loop momentum k so that the one denominator becomes k² − A."""
    checked(integral, Integral, "shift", "an Integral")
    if len(integral.denominators) > 1:
        raise InputError("shift needs a single denominator; call feynman_parameters first")
    k = integral.loop
    return integral.substitute({k: k - square_parts(integral.denominators[0][0], k)[1]})


def mass_term(integral: Integral, step: str) -> tuple[Fraction, Expression, int]:
    """(a, A, n) of the one denominator [a (k² − A)]ⁿ."""
    checked(integral, Integral, step, "an Integral")
    (denominator, power), *others = integral.denominators
    scale, linear, rest = square_parts(denominator, integral.loop)
    if others or linear.parts:
        raise InputError(f"{step} needs one denominator k.k - A; call feynman_parameters and shift first")
    return scale, -rest, power
