"""Reads the coefficients that `radcorr._derive.stored` writes, as traced values.

A generated file maps names to sums, each {"variables": [name, ...], "terms": {function: [product, ...]}}.
The products of a function add up to its coefficient. A product is [constant, [polynomial, power], ...],
with a fraction as text, and a polynomial is a list of [integer, power of each variable].
"""

import functools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from radcorr._core.generated import load_generated
from radcorr._formula.functions import polynomial
from radcorr._formula.values import ONE, ZERO, Value, as_value

NamedValues = tuple[tuple[str, Value], ...]


def _polynomial(rows: Sequence[Sequence[Any]], variables: Sequence[Value]) -> Value:
    places = [variables.index(variable) for variable in variables]  # equal masses are one variable
    terms: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for coefficient, *powers in rows:
        merged = [0] * len(places)
        for place, power in zip(places, powers, strict=True):
            merged[place] += power
        terms[tuple(merged)] += coefficient
    if any(variable.sign <= 0 for variable in variables):
        return polynomial([(c, powers) for powers, c in terms.items()], variables)
    # One subtraction of two positive sums, so that the rounding estimate costs one addition.
    added = polynomial([(c, powers) for powers, c in terms.items() if c > 0], variables)
    return added - polynomial([(-c, powers) for powers, c in terms.items() if c < 0], variables)


def _coefficient(products: Sequence[Any], variables: Sequence[Value]) -> Value:
    total, plain = ZERO, []
    for constant, *factors in products:
        if [power for _, power in factors] == [1]:
            plain += [(Fraction(constant) * c, *powers) for c, *powers in factors[0][0]]
        else:
            powers = (_polynomial(rows, variables) ** power for rows, power in factors)
            total += math.prod(powers, start=as_value(Fraction(constant)))
    return total + _polynomial(plain, variables)


def stored_sum(
    file: str, name: str, variables: Mapping[str, Value], functions: Mapping[str, Value] | None = None
) -> Value:
    """Σ coefficient × function, with the values of both by name. The function "1" is always there.

    Functions that are one value share one coefficient, and those that are ZERO cost nothing.
    """
    stored, known = load_generated(file)[name], {"1": ONE, **(functions or {})}
    products: dict[Value, list[Any]] = defaultdict(list)
    for function, coefficient in stored["terms"].items():
        if known[function] is not ZERO:
            products[known[function]] += coefficient
    values = [variables[variable] for variable in stored["variables"]]
    return sum((function * _coefficient(terms, values) for function, terms in products.items()), ZERO)


@functools.cache
def stored_coefficient(file: str, name: str, function: str, variables: NamedValues) -> Value:
    """That of one function, for a sum that is taken with many values of its functions."""
    stored, known = load_generated(file)[name], dict(variables)
    return _coefficient(stored["terms"][function], [known[variable] for variable in stored["variables"]])


@functools.cache
def stored_functions(file: str) -> dict[str, list[str]]:
    """For each sum of a file, the names of the functions in it."""
    return {name: list(stored["terms"]) for name, stored in load_generated(file).items()}
