"""The master integral in d = 4 − 2ε dimensions, and its expansion in ε."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from coding.algebra import Expression, Symbol, add_all, contract, dot
from coding.errors import InputError
from radcorr._reduction.dimensions import d
from radcorr._reduction.epsilon import in_epsilon
from radcorr._reduction.integral import Integral, mass_term, require_kind
from radcorr._reduction.measures import WICK_ROTATION, loop_factor, sign_of_lines

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class GammaSum:
    """(4π)^(−d/2) ∫dx Σⱼ terms[j] Γ(j − d/2) A^(d/2 − j) / divisor, with A = `mass_term`.

    It is the result of `master_integral`, and x stands for the Feynman `parameters`.
    """

    terms: dict[int, Expression]
    mass_term: Expression
    divisor: Expression
    parameters: tuple[Symbol, ...]

    def sympy(self) -> "sympy.Expr":
        """The integral, exact in d."""
        import sympy

        half, mass = d.sympy() / 2, self.mass_term.sympy()
        parts = (c.sympy() * sympy.gamma(j - half) * mass ** (half - j) for j, c in self.terms.items())
        return (
            _over_parameters(sympy.Add(*parts), self.parameters)
            / self.divisor.sympy()
            * loop_factor(2 * half)
        )


@dataclass(frozen=True)
class Expansion:
    """(4π)^ε Γ(1+ε)/(16π²) ∫dx [pole (1/ε − ln A) + finite/A^power] + O(ε), with A = `mass_term`.

    It is the result of `expand_epsilon`, and x stands for the Feynman `parameters`.
    """

    pole: Expression
    finite: Expression
    mass_term: Expression
    power: int
    parameters: tuple[Symbol, ...]

    def sympy(self) -> "sympy.Expr":
        """The integral without the factor (4π)^ε Γ(1+ε), which is the MS-bar convention."""
        import sympy

        mass = self.mass_term.sympy()
        logarithm = 1 / sympy.Symbol("epsilon") - sympy.log(mass) if self.pole else 0
        integrand = self.pole.sympy() * logarithm + self.finite.sympy() / mass**self.power
        return _over_parameters(integrand, self.parameters) * loop_factor(4)


def _over_parameters(integrand: "sympy.Expr", parameters: tuple[Symbol, ...]) -> "sympy.Expr":
    import sympy

    symbols = [parameter.sympy() for parameter in parameters]
    limits = [(symbol, 0, 1 - sum(symbols[:at])) for at, symbol in enumerate(symbols)]
    return sympy.Integral(integrand, *reversed(limits)) if limits else integrand


def master_integral(integral: Integral) -> GammaSum:
    """Integrate over the loop momentum, which may remain only as k².

    ∫ dᵈk/(2π)ᵈ (k²)ᵃ/(k² − A)ⁿ = i (−1)^(a+n) A^(d/2+a−n) Γ(d/2+a) Γ(n−a−d/2) / ((4π)^(d/2) Γ(d/2) Γ(n))

    Parameters
    ----------
    integral : Integral
        With one denominator k² − A, as from `reduce_tensors`.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import dot, symbols, vectors
    >>> (k,), (d, m) = vectors("k"), symbols("d m")
    >>> oneloop.master_integral(oneloop.Integral(1, [dot(k, k) - m**2], k)).sympy()
    -I*(m**2)**(d/2 - 1)*gamma(1 - d/2)/(4*pi)**(d/2)
    """
    scale, mass, n = mass_term(integral, "master_integral")
    k, terms = integral.loop, {}
    # A summed index such as γ^μ p̸ γ_μ hides a factor of d, which must meet the pole.
    for monomial, coefficient in contract(integral.numerator).collect(k).items():
        powers = dict(next(monomial.terms())[1])
        a = powers.pop(dot(k, k), 0)
        if powers or a < 0:
            raise InputError(
                f"master_integral cannot take the factor {monomial!r:.60}; call reduce_tensors first"
            )
        rising = math.prod((d / 2 + step for step in range(a)), start=WICK_ROTATION)
        terms[n - a] = coefficient * rising * sign_of_lines([n - a]) / (math.factorial(n - 1) * scale**n)
    # Without a scale the integral is zero in dimensional regularisation.
    return GammaSum(terms if mass else {}, mass, integral.divisor, integral.parameters)


def expand_epsilon(result: GammaSum) -> Expansion:
    """Set d = 4 − 2ε and expand to ε⁰, under the integral over the Feynman parameters.

    That finds the ultraviolet pole. An infrared divergence remains as a divergent parameter integral;
    `reduce` finds both kinds.

    Parameters
    ----------
    result : GammaSum
        From `master_integral`.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import dot, symbols, vectors
    >>> (k,), (d, m) = vectors("k"), symbols("d m")
    >>> bubble = oneloop.Integral(d, [(dot(k, k) - m**2, 2)], k)
    >>> expansion = oneloop.expand_epsilon(oneloop.master_integral(bubble))
    >>> expansion.pole, expansion.finite
    (4*I, -2*I)
    """
    require_kind(result, GammaSum, "expand_epsilon", "the result of master_integral")
    mass, power = result.mass_term, max([0, *(j - 2 for j in result.terms)])
    poles, finite = [], []
    for j, coefficient in result.terms.items():
        # Γ(1 + ε) is Γ(3 − d/2), so Γ(j − d/2) is that times a rational function of d.
        above = math.prod((n - d / 2 for n in range(3, j)), start=coefficient)
        series = in_epsilon(above, 0, math.prod((n - d / 2 for n in range(j, 3)), start=result.divisor))
        if d in mass.factors() or min(series, default=0) < (-1 if j < 3 else 0):
            raise InputError("the denominators may not hold d, and no coefficient may have a pole at d = 4")
        poles += [series[-1] * mass ** (2 - j)] if -1 in series else []
        finite.append(series.get(0, 0) * mass ** (power + 2 - j))
    return Expansion(add_all(poles), add_all(finite), mass, power, result.parameters)
