"""A one-loop integral, its Feynman parameters and the shift of its loop momentum."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from coding.algebra import Expression, Symbol, Vector, add_all, as_expression
from coding.algebra.expression import Replacements, Scalar
from coding.errors import InputError
from coding.integers import whole_number
from radcorr._reduction.denominators import require_list, square_parts
from radcorr._reduction.dimensions import refuse_other_dimensions
from radcorr._reduction.symanzik import MAX_POWER, FeynmanIntegrand


@dataclass(frozen=True, init=False)
class Integral:
    """∫ dᵈk/(2π)ᵈ numerator / (divisor × Π (denominator + i0)^power), in d = 4 − 2ε dimensions.

    This measure is i (4π)^ε r_Γ/16π² times that of `A0` to `D0`. Results keep the i, and are in units of the
    rest, which is 1/16π² in the MS-bar convention.

    Parameters
    ----------
    numerator : Expression
        A polynomial in k. Its summed indices have the dimension `Symbol("d")`: with 4 or another symbol a
        divergent integral would lose its rational term, and is refused. A symbol n, D or dim, which a sum may
        have left behind, gives a warning there.
    denominators : list of Expression or (Expression, int)
        Each like k² + 2k·p − m², with its power.
    loop : Vector
        The loop momentum k.
    divisor : Expression
        A polynomial in d, which the steps fill in.
    parameters : tuple of Symbol
        Feynman parameters, which run over x1, x2, ... ≥ 0 with a sum up to 1.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import dot, vectors
    >>> k, p = vectors("k p")
    >>> oneloop.Integral(dot(k, p), [dot(k, k), (dot(k + p, k + p) - 1, 2)], k).denominators
    ((k.k, 1), (k.k + 2*k.p + p.p - 1, 2))
    """

    numerator: Expression
    denominators: tuple[tuple[Expression, int], ...]
    loop: Vector
    divisor: Expression = field(kw_only=True)
    parameters: tuple[Symbol, ...] = field(default=(), kw_only=True)

    def __init__(
        self,
        numerator: Scalar,
        denominators: Iterable[Expression | tuple[Expression, int]],
        loop: Vector,
        *,
        divisor: Scalar = 1,
        parameters: tuple[Symbol, ...] = (),
    ) -> None:
        if not isinstance(loop, Vector):
            raise InputError(f"the loop momentum must be a single vector, not {loop!r:.60}")
        require_list(denominators)
        powers: dict[Expression, int] = {}
        for entry in denominators:
            denominator, power = entry if isinstance(entry, tuple | list) and len(entry) == 2 else (entry, 1)
            power = whole_number(power, "a denominator's power", 1, MAX_POWER, text=False)
            denominator = as_expression(denominator)
            square_parts(denominator, loop)
            powers[denominator] = powers.get(denominator, 0) + power
        if not powers:
            raise InputError("an integral needs at least one denominator")
        numerator = as_expression(numerator)
        refuse_other_dimensions(
            numerator, loop, lowest_degree=2 * sum(powers.values()) - 4, names_only_warn=True
        )
        vars(self).update(
            numerator=numerator,
            denominators=tuple(powers.items()),
            loop=loop,
            divisor=as_expression(divisor),
            parameters=parameters,
        )

    def substitute(self, replacements: Replacements) -> "Integral":
        """Replace in the numerator and the denominators, as `Expression.substitute` does."""
        return Integral(
            self.numerator.substitute(replacements),
            [(old.substitute(replacements), power) for old, power in self.denominators],
            self.loop,
            divisor=self.divisor.substitute(replacements),
            parameters=self.parameters,
        )


def require_kind(value: object, kind: type, step: str, source: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{step} takes {source}, not {type(value).__name__}")


def feynman_parameters(integral: Integral) -> Integral:
    """Join the denominators: 1/Π Dᵢ^nᵢ = Γ(Σn) ∫ Π xᵢ^(nᵢ−1)/Γ(nᵢ) / (Σ xᵢ Dᵢ)^Σn.

    The parameters are x1, x2, ... in the order of the denominators, and the last denominator has 1 minus
    their sum. A single parameter is called x.

    Parameters
    ----------
    integral : Integral

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import dot, vectors
    >>> k, p = vectors("k p")
    >>> oneloop.feynman_parameters(oneloop.Integral(1, [dot(k + p, k + p), dot(k, k)], k)).denominators
    ((2*x*k.p + x*p.p + k.k, 2),)
    """
    require_kind(integral, Integral, "feynman_parameters", "an Integral")
    count = len(integral.denominators) - 1
    if not count:
        return integral
    parameters = (Symbol("x"),) if count == 1 else tuple(Symbol(f"x{n + 1}") for n in range(count))
    for expression in (integral.numerator, *(denominator for denominator, _ in integral.denominators)):
        if taken := [symbol for symbol in expression.factors() if symbol in parameters]:
            raise InputError(f"{taken[0]} is the name of a Feynman parameter; rename that symbol")
    xs, k = (*parameters, 1 - add_all(parameters)), integral.loop
    lines = [(old, square_parts(old, k)[0], power) for old, power in integral.denominators]
    integrand = FeynmanIntegrand([power for _, _, power in lines])
    factor = integrand.factor(lambda n: Fraction(math.factorial(n - 1)))
    factor /= math.prod(scale**power for _, scale, power in lines)
    joined = add_all(x * old / scale for x, (old, scale, _) in zip(xs, lines, strict=True))
    return replace(
        integral,
        numerator=integral.numerator * (factor * integrand.weight(xs)),
        denominators=((joined, integrand.degree),),
        parameters=parameters,
    )


def shift(integral: Integral) -> Integral:
    """Shift the loop momentum k so that the one denominator becomes k² − A: k → k − b in k² + 2k·b + c.

    Parameters
    ----------
    integral : Integral
        With one denominator, as from `feynman_parameters`.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import dot, slash, vectors
    >>> k, p = vectors("k p")
    >>> shifted = oneloop.shift(oneloop.Integral(slash(k), [dot(k, k) + 2 * dot(k, p)], k))
    >>> shifted.numerator, shifted.denominators
    (gamma(k) - gamma(p), ((k.k - p.p, 1),))
    """
    require_kind(integral, Integral, "shift", "an Integral")
    if len(integral.denominators) > 1:
        raise InputError("shift needs a single denominator; call feynman_parameters first")
    k = integral.loop
    return integral.substitute({k: k - square_parts(integral.denominators[0][0], k)[1]})


def mass_term(integral: Integral, step: str) -> tuple[Fraction, Expression, int]:
    """(a, A, n) of the one denominator [a (k² − A)]ⁿ."""
    require_kind(integral, Integral, step, "an Integral")
    (denominator, power), *others = integral.denominators
    scale, linear, rest = square_parts(denominator, integral.loop)
    if others or linear.parts:
        raise InputError(f"{step} needs one denominator k.k - A; call feynman_parameters and shift first")
    return scale, -rest, power
