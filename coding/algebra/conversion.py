"""Expressions as SymPy expressions and as NumPy functions."""

import functools
import itertools
import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from coding.algebra.expression import Denominator, Expression, I, Symbol, denominators_in, fractions_of
from coding.algebra.factors import Component, Dot, Epsilon, Metric, String
from coding.algebra.listing import tabulate
from coding.algebra.printing import text_of
from coding.algebra.slots import Vector, check_distinct_names
from coding.errors import InputError


def fold(
    expression: Expression,
    leaf: Callable[[Any], Any],
    power: Callable[[Any, int], Any],
    term: Callable[[Fraction, list[Any]], Any],
    total: Callable[[list[Any]], Any],
) -> Any:
    """Rebuild an expression in another algebra. `leaf` converts a factor, and `term` multiplies."""

    @functools.cache
    def raised(factor: Any, exponent: int) -> Any:
        return power(polynomial(factor) if isinstance(factor, Denominator) else leaf(factor), exponent)

    def polynomial(top: Expression) -> Any:
        powers, cells, numerators, denominator = tabulate(top)
        values = [raised(*pair) for pair in powers]
        rows = zip(numerators.tolist(), cells.tolist(), strict=True)
        return total(
            [term(Fraction(n, denominator), [values[k] for k in row if k < len(values)]) for n, row in rows]
        )

    if not denominators_in(expression.packed.words):
        return polynomial(expression)
    parts = fractions_of(expression)
    return total(
        [term(Fraction(1), [polynomial(top), *itertools.starmap(raised, below)]) for top, below in parts]
    )


def evaluate(
    expression: Expression, values: Mapping[Any, Any], number: Callable[[Fraction], Any] = lambda n: n
) -> Any:
    """The value on any objects with arithmetic, such as mpmath's numbers or the nodes of a formula.

    `values` gives every factor, I too; denominators follow from theirs. `number` converts the coefficients.
    """

    def leaf(factor: Any) -> Any:
        if factor not in values:
            raise InputError(f"the expression depends on {text_of(factor)[:60]}, which has no value")
        return values[factor]

    return fold(
        expression,
        leaf,
        lambda base, n: base if n == 1 else base**n if n > 0 else number(Fraction(1)) / base**-n,
        lambda coefficient, factors: math.prod(factors, start=number(coefficient)),
        lambda terms: sum(terms[1:], terms[0]) if terms else number(Fraction(0)),
    )


def to_sympy(expression: Expression) -> Any:
    """Tensors become undefined functions of their slots, and a string one noncommuting symbol."""
    import sympy

    check_distinct_names(expression.factors())

    def leaf(factor: Any) -> Any:
        if isinstance(factor, Symbol | Dot):
            return sympy.I if factor is I else sympy.Symbol(text_of(factor))
        if isinstance(factor, String):
            return sympy.Symbol(text_of(factor), commutative=False)
        slots = [sympy.Symbol(slot.name) for slot in factor.slots]
        if isinstance(factor, Component):
            return sympy.Function(factor.vector.name)(slots[1])
        return sympy.Function("metric" if isinstance(factor, Metric) else "epsilon")(*slots)

    def term(number: Fraction, factors: list[Any]) -> Any:
        return sympy.Mul(sympy.Rational(number.numerator, number.denominator), *factors)

    return fold(expression, leaf, pow, term, lambda terms: sympy.Add(*terms))


def _minkowski(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    return p[..., 0] * q[..., 0] - p[..., 1] * q[..., 1] - p[..., 2] * q[..., 2] - p[..., 3] * q[..., 3]


def _levi_civita(*vectors: np.ndarray) -> np.ndarray:
    """ε_{0123} = -1, so this is minus the determinant of the upper components, here by its 2 × 2 minors."""
    a, b, c, d = vectors
    total: Any = 0
    for i, j in itertools.combinations(range(4), 2):
        k, n = sorted({0, 1, 2, 3} - {i, j})
        minors = (a[..., i] * b[..., j] - a[..., j] * b[..., i]) * (
            c[..., k] * d[..., n] - c[..., n] * d[..., k]
        )
        total = total + (-minors if (i + j) % 2 else minors)
    return total


def _reader(factor: Any, places: dict[Any, int]) -> Callable[[list[np.ndarray]], Any]:
    """How to get a factor's value from the arguments."""
    if factor in places:
        place = places[factor]
        return lambda values: values[place]
    if factor is I:
        return lambda values: 1j
    if isinstance(factor, Denominator):
        polynomial = to_function(factor, tuple(places))
        return lambda values: polynomial(*values)
    if isinstance(factor, Dot | Epsilon) and all(slot in places for slot in factor.slots):
        product: Callable[..., Any] = _minkowski if isinstance(factor, Dot) else _levi_civita
        return lambda values: product(*(values[places[slot]] for slot in factor.slots))
    raise InputError(f"the expression depends on {text_of(factor)[:60]}, which the arguments do not give")


def to_function(expression: Expression, arguments: tuple[Any, ...]) -> Callable[..., Any]:
    """The terms come sorted, so each shares the product of its first factors with the one before."""
    for argument in arguments:
        if not isinstance(argument, Vector) and not (
            isinstance(argument, Expression) and len(argument) == 1 and argument.factors() == (argument,)
        ):
            raise InputError(
                f"an argument must be a symbol, a scalar product or a vector, not {repr(argument)[:60]}"
            )
    places = {argument: place for place, argument in enumerate(arguments)}
    if len(places) < len(arguments):
        raise InputError("an argument is named twice")
    powers, cells, numerators, denominator = tabulate(expression)
    readers = {factor: _reader(factor, places) for factor, _ in powers}
    try:
        coefficients = [float(Fraction(numerator, denominator)) for numerator in numerators.tolist()]
    except OverflowError:
        raise InputError("a coefficient is too large for floating point") from None
    shared = [0, *(cells[1:] != cells[:-1]).argmax(axis=1).tolist()] if expression else []
    rows = [
        [n for n in row[keep:] if n < len(powers)] for row, keep in zip(cells.tolist(), shared, strict=True)
    ]

    def evaluate(*given: Any) -> Any:
        if len(given) != len(arguments):
            raise InputError(f"the function takes {len(arguments)} arguments, not {len(given)}")
        values = [np.asarray(value) * 1.0 for value in given]
        shapes = []
        for argument, value in zip(arguments, map(np.shape, values), strict=True):
            if isinstance(argument, Vector) and value[-1:] != (4,):
                raise InputError(f"the vector {argument} needs four components in its last axis")
            shapes.append(value[:-1] if isinstance(argument, Vector) else value)
        bases = {factor: read(values) for factor, read in readers.items()}
        table = [bases[factor] ** power for factor, power in powers]
        total, products = np.zeros(np.broadcast_shapes(*shapes))[()], [1.0]
        for coefficient, keep, row in zip(coefficients, shared, rows, strict=True):
            del products[keep + 1 :]
            for number in row:
                products.append(products[-1] * table[number])
            total = total + coefficient * products[-1]
        return total

    return evaluate
