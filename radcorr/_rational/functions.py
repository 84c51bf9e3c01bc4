"""Rational functions on FLINT, for heavy arithmetic with coefficients, and their bridge to the engine."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias, Union

import numpy as np
from flint import fmpz_mpoly

from coding.algebra.expression import Expression, I, Scalar, add_all, as_expression, denominators_in
from coding.algebra.polynomials import PackedRing, scalar_bases
from coding.algebra.selection import power_word
from coding.errors import InputError
from coding.kernels.words import BIAS, EXPONENT_BITS, base_of, exponent_of
from coding.terms import machine
from coding.terms.arrays import Terms, from_rows

FieldOperand: TypeAlias = Union["RationalFunction", int, Fraction]


class Field:
    """The rational functions of some symbols and scalar products, which are FLINT's x0, x1, ... in order.

    >>> from radcorr.dirac import symbols
    >>> field = Field(symbols("d m"))
    >>> d, m = field.generators
    >>> (m / (d - 4) - m / (d - 3)).expression()
    m/((d - 3)*(d - 4))
    """

    def __init__(self, variables: Iterable[Expression]) -> None:
        self.variables = tuple(dict.fromkeys(variables))
        words = [power_word(variable) for variable in self.variables]
        if I in self.variables or any(exponent_of(word) != 1 for word in words):
            raise InputError("the variables of a rational function are real symbols and scalar products")
        self._bases = [base_of(word) for word in words]
        self._ring = PackedRing(self._bases)
        self.context = self._ring.context
        self._unit = self.context.constant(1)
        self.zero, self.one = self(0), self(1)
        self.generators = tuple(RationalFunction(self, x, self._unit) for x in self.context.gens())
        self._reciprocals: dict[str, Expression] = {}

    @classmethod
    def of(cls, *expressions: Scalar) -> "Field":
        """The field of all symbols and scalar products in the expressions, also in their denominators."""
        bases = {base for one in expressions for base in scalar_bases(as_expression(one).packed.words)}
        variables = [Expression(from_rows([[base << EXPONENT_BITS | BIAS + 1]], [1])) for base in bases]
        return cls(sorted((variable.factors()[0] for variable in variables), key=str))

    def __call__(self, value: Scalar) -> "RationalFunction":
        """A number or an expression as an element. Anything in it beside the variables is an error."""
        if isinstance(value, int | Fraction):
            constant = self.context.constant
            return RationalFunction(self, constant(value.numerator), constant(value.denominator))
        parts = self.split(value)
        for other in parts:
            if other != 1:
                raise InputError(f"{other!s:.60} is no function of {list(self.variables)!s:.80}")
        return next(iter(parts.values()), self.zero)

    def split(self, expression: Scalar) -> dict[Expression, "RationalFunction"]:
        """Each product of other factors (I, matrices, tensors, other symbols) with its coefficient."""
        terms = as_expression(expression).packed
        own = [d for d in denominators_in(terms.words) if not d.inner_bases.isdisjoint(self._bases)]
        for denominator in own:
            if not denominator.inner_bases.issubset(self._bases):
                raise InputError(f"the denominator {denominator!s:.60} mixes the variables with others")
        ring, parts = PackedRing(self._bases, own), {}
        bases = [*self.context.gens(), *ring.divisors]
        for other, (numerator, powers) in ring.quotients(terms):
            below = self.context.constant(terms.denominator)
            for base, power in zip(bases, powers, strict=True):
                below = below * base**-power if power else below
            key = Expression(Terms(other[None], np.ones(1, dtype=np.int64)))
            parts[key] = self.quotient(numerator, below)
        return parts

    def join(self, parts: Mapping[Expression, "RationalFunction"]) -> Expression:
        """The inverse of `split`."""
        return add_all(other * value.expression() for other, value in parts.items())

    def quotient(self, numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> "RationalFunction":
        """The quotient of two polynomials of `context`."""
        if not denominator:
            raise InputError("division by zero")
        common = numerator.gcd(denominator)
        common = common if denominator.leading_coefficient() > 0 else -common
        return RationalFunction(self, numerator / common, denominator / common)

    def _expression(self, value: "RationalFunction") -> Expression:
        if (key := str(value.denominator)) not in self._reciprocals:
            self._reciprocals[key] = self._ring.reciprocal(value.denominator)
        product = machine.multiply(
            self._ring.expression(value.numerator).packed, self._reciprocals[key].packed
        )
        return Expression(product, is_lowest=True)


class RationalFunction:
    """numerator/denominator: coprime `fmpz_mpoly`s, of which the second has a positive first coefficient."""

    __slots__ = ("denominator", "field", "numerator")

    def __init__(self, field: Field, numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> None:
        self.field, self.numerator, self.denominator = field, numerator, denominator

    def _operand(self, other: FieldOperand) -> "RationalFunction":
        if not isinstance(other, RationalFunction):
            return self.field(other)
        if other.field is not self.field and other.field.variables != self.field.variables:
            raise InputError("the rational functions belong to different fields")
        return other

    def __add__(self, other: FieldOperand) -> "RationalFunction":
        """Only the common factor of the two denominators can cancel."""
        other = self._operand(other)
        common = self.denominator.gcd(other.denominator)
        left, right = self.denominator / common, other.denominator / common
        numerator = self.numerator * right + other.numerator * left
        if not numerator:
            return self.field.zero
        cancels = numerator.gcd(common)
        return RationalFunction(self.field, numerator / cancels, left * (other.denominator / cancels))

    def __mul__(self, other: FieldOperand) -> "RationalFunction":
        other = self._operand(other)
        if not self.numerator or not other.numerator:
            return self.field.zero
        first, second = self.numerator.gcd(other.denominator), other.numerator.gcd(self.denominator)
        numerator = (self.numerator / first) * (other.numerator / second)
        return RationalFunction(
            self.field, numerator, (self.denominator / second) * (other.denominator / first)
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "RationalFunction":
        return RationalFunction(self.field, -self.numerator, self.denominator)

    def __sub__(self, other: FieldOperand) -> "RationalFunction":
        return self + -other

    def __rsub__(self, other: FieldOperand) -> "RationalFunction":
        return -self + other

    def __pow__(self, exponent: int) -> "RationalFunction":
        if exponent >= 0:
            return RationalFunction(self.field, self.numerator**exponent, self.denominator**exponent)
        if not self:
            raise InputError("division by zero")
        sign = 1 if self.numerator.leading_coefficient() > 0 else -1
        return RationalFunction(self.field, sign * self.denominator, sign * self.numerator) ** -exponent

    def __truediv__(self, other: FieldOperand) -> "RationalFunction":
        return self * self._operand(other) ** -1

    def __rtruediv__(self, other: FieldOperand) -> "RationalFunction":
        return self**-1 * other

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction | int | Fraction):
            return NotImplemented
        other = self._operand(other)
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __repr__(self) -> str:
        return repr(self.expression())

    def expression(self) -> Expression:
        return self.field._expression(self)

    def series(self, variable: Expression, at: int, order: int) -> dict[int, "RationalFunction"]:
        """The nonzero coefficients of (variable - at)^n, up to n = order, of the Laurent series."""
        field = self.field
        if not self:
            return {}
        place, shifted = field.variables.index(variable), list(field.context.gens())
        x = shifted[place]
        shifted[place] = x + at
        lowest, sides = 0, []
        for polynomial, sign in ((self.numerator, 1), (self.denominator, -1)):
            polynomial = polynomial.compose(*shifted) if at else polynomial
            zeros = int(polynomial.term_content().degrees()[place])
            lowest += sign * zeros
            sides.append(polynomial / x**zeros)
        above: list[RationalFunction] = []
        below: list[RationalFunction] = []
        found: list[RationalFunction] = []
        for n in range(order - lowest + 1):
            for side, coefficients in enumerate((above, below)):
                sides[side], constant = divmod(sides[side], x)
                coefficients.append(RationalFunction(field, constant, field.one.numerator))
            found.append((above[n] - sum(below[n - k] * found[k] for k in range(n))) / below[0])
        return {n: value for n, value in enumerate(found, lowest) if value}
