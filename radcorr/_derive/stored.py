"""Writes derived coefficients in the one form that `radcorr._formula.stored` describes and reads."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpz_mpoly

from coding.algebra import Expression
from radcorr._rational.functions import Field, RationalFunction

ByFunction = dict[str, RationalFunction]  # the coefficient of each function
_Coefficient = Expression | RationalFunction


def homogeneous(
    value: RationalFunction, complements: Sequence[tuple[Expression, Expression]]
) -> RationalFunction:
    """Each pair of variables adds up to 1, and `value` holds only the first of it.

    Powers of their sum give all terms of the numerator one degree in the two, and those of the denominator.
    """
    field, generators = value.field, value.field.context.gens()

    def filled(polynomial: fmpz_mpoly) -> fmpz_mpoly:
        for pair in complements:
            own, other = map(field.variables.index, pair)
            degree, one = polynomial.degrees()[own], generators[own] + generators[other]
            terms = (
                field.context.from_dict({n: c}) * one ** (degree - n[own]) for n, c in polynomial.terms()
            )
            polynomial = sum(terms, field.zero.numerator)
        return polynomial

    return field.quotient(filled(value.numerator), filled(value.denominator))


def _rows(polynomial: fmpz_mpoly) -> list[list[int]]:
    return sorted([int(c), *map(int, powers)] for powers, c in polynomial.terms())


def _product(term: RationalFunction, factored: bool) -> list[Any]:
    above, factors = term.numerator.factor() if factored else (1, [(term.numerator, 1)])
    below, divisors = term.denominator.factor()
    powers = [[_rows(f), int(n)] for f, n in factors] + [[_rows(f), -int(n)] for f, n in divisors]
    return [str(Fraction(int(above), int(below))), *sorted(powers)]


def stored(
    terms: Mapping[str, _Coefficient | list[_Coefficient]],
    variables: Sequence[Expression],
    *,
    factored: bool = True,
) -> dict[str, Any]:
    """The sum of these coefficients times the functions that name them; "1" stands for none.

    A coefficient is a rational function of the `variables`, or a list of them that is added only as numbers.
    Put the variables that stay fixed over a scan last. Numerators are split into factors if `factored`.
    """
    field = Field(variables)

    def products(coefficient: _Coefficient | list[_Coefficient]) -> list[Any]:
        parts = coefficient if isinstance(coefficient, list) else [coefficient]
        values = (field.zero + part if isinstance(part, RationalFunction) else field(part) for part in parts)
        return sorted(_product(value, factored) for value in values if value)

    found = {function: products(coefficient) for function, coefficient in terms.items()}
    return {"variables": list(map(str, variables)), "terms": {f: p for f, p in found.items() if p}}
