"""The last integral, over one Feynman parameter x, as a function of r = M²/m²."""

import functools
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import arb, fmpq, fmpq_mpoly, fmpq_poly

from coding.algebra import Expression, I, Symbol, as_expression
from coding.errors import InputError
from coding.text.syntax import Name, Node
from radcorr._core.constants import exact
from radcorr._g2.evaluation import HeavyLimit, by_power_of_x, integral_of, rational, to_float
from radcorr._g2.formulas import factored, factored_limit, in_sympy
from radcorr._g2.rules import M, m
from radcorr._rational.functions import Field
from radcorr._rational.ring import Ring
from radcorr._rational.writing import to_text
from radcorr._reduction.integral import require_kind
from radcorr._reduction.master import Expansion

X, R = 0, 1  # the first two generators; any others are couplings


@dataclass(frozen=True, repr=False, eq=False)
class MassFunction:
    """F(r) = ∫₀¹ dx `integrand`, with r = M²/m². Call it with r and the value of any other symbol.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> function = oneloop.anomalous_moment(oneloop.vertex("vector"))
    >>> function.heavy_limit, function(0)
    ('4/(3*r)', 2.0)
    """

    _ring: Ring
    _numerator: fmpq_mpoly
    _denominator: fmpq_mpoly
    _power: int  # of r, as a factor

    @functools.cached_property
    def _integrand_tree(self) -> Node:
        return factored(self._ring, self._numerator, self._denominator, self._power)

    @functools.cached_property
    def _limit_tree(self) -> Node:
        return factored_limit(self._ring, self._limit)

    @property
    def integrand(self) -> str:
        """Text in x, r and the couplings."""
        return to_text(self._integrand_tree)

    @property
    def heavy_limit(self) -> str:
        """The leading power of r as r → ∞, in closed form."""
        return to_text(self._limit_tree)

    def __repr__(self) -> str:
        return f"integral of {self.integrand} over x from 0 to 1"

    def __call__(self, r: float | Fraction | str, **couplings: float | Fraction | str) -> float:
        ratio = exact(r, "r")
        if ratio < 0:
            raise InputError(f"r = M²/m² must be 0 or above, not {r}")
        values = {name: exact(value, name) for name, value in couplings.items()}
        return to_float(self._with(values)._at(rational(ratio)))

    def sympy(self, heavy: bool = False) -> Any:
        """The integral, or with `heavy` its limit, as a SymPy expression."""
        return in_sympy(self._limit_tree if heavy else self._integrand_tree, not heavy)

    def _with(self, couplings: dict[str, Fraction]) -> "MassFunction":
        names = self._ring.names[R + 1 :]
        if set(couplings) != set(names):
            raise InputError(f"give a value for r and exactly these symbols: {', '.join(names) or 'none'}")
        values: Any = {place: rational(couplings[name]) for place, name in enumerate(names, R + 1)}
        return replace(self, _numerator=self._numerator.subs(values))

    @functools.cached_property
    def _by_power_of_x(self) -> tuple[list[fmpq_poly], list[fmpq_poly]]:
        return by_power_of_x(self._numerator), by_power_of_x(self._denominator)

    def _at(self, r: fmpq) -> arb:
        """For a function without couplings."""
        top, bottom = (fmpq_poly([part(r) for part in side]) for side in self._by_power_of_x)
        if not r and (self._power < 0 or not bottom):
            raise InputError("the result diverges as the boson's mass goes to 0; give a mass above 0")
        return integral_of(top * r**self._power, bottom)

    @functools.cached_property
    def _limit(self) -> HeavyLimit:
        """With the denominator r B₁ + B₀, the integrand tends to its leading power over r B₁.

        Where B₁ = 1 − x, the end x = 1 is cut off at 1 − x = B₀(1)/r, which gives the logarithm.
        """
        ring, r = self._ring, self._ring.context.gen(R)
        degree, below = max(int(self._numerator.degrees()[R]), 0), int(self._denominator.degrees()[R])
        top, steep, flat = self._numerator // r**degree, self._denominator // r**below, self._denominator % r
        power = self._power + degree - below
        if steep.is_constant():
            return HeavyLimit(_integrated(top / steep), ring.zero, power)
        if below != 1 or steep != (1 - ring.context.gen(X)) * flat.subs({X: 1}):
            raise InputError("the heavy-boson limit is known only with a lepton or a neutrino in the loop")
        end = top.subs({X: 1})
        return HeavyLimit(_integrated((top - end) / steep), end / steep.subs({X: 0}), power)


def mass_function(expansion: Expansion) -> MassFunction:
    """F with expansion = F/(16π²), for a finite, dimensionless integral with the masses m and M.

    The pole must integrate to zero. The logarithm is integrated by parts, and total derivatives are removed.

    Parameters
    ----------
    expansion : Expansion
        The result of `expand_epsilon`, with one Feynman parameter.

    Examples
    --------
    >>> from radcorr import dirac, oneloop
    >>> (k,), (m, M) = dirac.vectors("k"), dirac.symbols("m M")
    >>> square = dirac.dot(k, k)
    >>> triangle = oneloop.Integral(dirac.I * m**2, [(square - m**2, 2), square - M**2], k)
    >>> master = oneloop.master_integral(oneloop.shift(oneloop.feynman_parameters(triangle)))
    >>> oneloop.mass_function(oneloop.expand_epsilon(master))(1)
    0.5
    """
    require_kind(expansion, Expansion, "mass_function", "the result of expand_epsilon")
    if len(expansion.parameters) != 1:
        raise InputError(f"mass_function needs one Feynman parameter, not {len(expansion.parameters)}")
    parts = [(expansion.pole, 0), (expansion.finite, 2 * expansion.power)]
    others = {factor for part, _ in parts for factor in part.factors()} - {m, M, *expansion.parameters}
    for factor in others:
        if factor is I or not isinstance(factor, Symbol) or factor.name == "r":
            raise InputError(f"the integral must be real and depend on m, M and couplings, not on {factor}")
    if set(expansion.mass_term.factors()) - {m, M, *expansion.parameters}:
        raise InputError("the denominators may hold only the masses m and M")
    field = Field([*expansion.parameters, Symbol("r"), *sorted(others, key=str)])
    ring = Ring([Name("x")], [Name(str(symbol)) for symbol in field.variables[R:]])
    lowest = min([0, *(n for part, _ in parts for _, powers in part.terms() for f, n in powers if f == M)])
    pole, finite = (_polynomial(field, part * M**-lowest, dimension - lowest) for part, dimension in parts)
    mass = _polynomial(field, expansion.mass_term, 2)
    if _integrated(pole):
        raise InputError("the integral is ultraviolet divergent: its pole in ε does not vanish")
    if not pole and not finite:
        return MassFunction(ring, ring.zero, ring.one, 0)
    # −∫ pole ln A = ∫ G A′/A, since G = ∫₀ˣ pole vanishes at both ends.
    numerator = finite * mass + pole.integral(X) * mass.derivative(X) * mass**expansion.power
    return _shortest(ring, numerator, mass ** (expansion.power + 1), lowest // 2)


def _polynomial(field: Field, expression: Expression, dimension: int) -> fmpq_mpoly:
    """In units of m."""
    parts = field.split(expression.substitute({M**2: field.variables[R] * m**2}) / m**dimension)
    value = parts.pop(as_expression(1), field.zero)
    if parts or not value.denominator.is_constant():
        raise InputError("the integral must be dimensionless, even in M and a polynomial in the couplings")
    return fmpq_mpoly(value.numerator) / value.denominator.leading_coefficient()


def _integrated(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    return polynomial.integral(X).subs({X: fmpq(1)})


def _shortest(ring: Ring, numerator: fmpq_mpoly, denominator: fmpq_mpoly, power: int) -> MassFunction:
    """The same integral, with x times a polynomial of the denominator's degree as its numerator."""
    x, r = ring.context.gen(X), ring.context.gen(R)
    common = numerator.gcd(denominator)
    numerator, denominator = numerator / common, denominator / common
    while not denominator % r:
        denominator, power = denominator / r, power - 1
    degree = int(denominator.degrees()[X])
    if degree > 2:
        raise InputError("mass_function needs a denominator of at most second degree in x")
    if degree and (denominator // x**degree).is_constant():
        quotient, remainder = divmod(numerator, denominator)
        numerator = remainder + _integrated(quotient) * denominator
        start = denominator.subs({X: 0})
        if len(start) == 1:  # 1 − 2x integrates to zero
            numerator = numerator * start - numerator.subs({X: 0}) * (1 - 2 * x) * denominator
            numerator, power = numerator / start.leading_coefficient(), power - int(start.degrees()[R])
    while numerator and not numerator % r:
        numerator, power = numerator / r, power + 1
    return MassFunction(ring, numerator, denominator, power)
