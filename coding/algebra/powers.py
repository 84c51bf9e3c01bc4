"""Whole powers of expressions, refused at once where they are sure to pass a limit."""

import math
from fractions import Fraction

import numpy as np

from coding.algebra.expression import Denominator, Expression, Symbol
from coding.errors import InputError, LimitError
from coding.kernels.words import DOT, IMAGINARY_WORD, MAX_EXPONENT, base_of, exponent_of, kind_of
from coding.limits import WORDS_PER_TERM, EngineBudget, Limits, check_bits, current_limits
from coding.terms import machine
from coding.terms.arrays import ONE, from_rows, largest

_LONG_BITS = 62  # the kernel is slow with longer coefficients
_MOST_FREE = 40  # a box with more sides is beyond any limit
_FEW_PRODUCTS = 100_000  # take less time than the import of FLINT


def _most_terms(base: Expression, exponent: int) -> int:
    """The count of multinomial terms, or of lattice points in a box around the exponents if that is less."""
    words = base.packed.words
    rows, columns = np.nonzero(words)
    _, places = np.unique(base_of(words[rows, columns]), return_inverse=True)
    exponents = np.zeros((len(words), places.max() + 1), dtype=np.int64)
    exponents[rows, places] = exponent_of(words[rows, columns])
    exponents -= exponents[0].copy()
    free: list[int] = []  # the other exponents follow from these, as in a homogeneous sum
    for place in range(exponents.shape[1]):
        if len(free) < _MOST_FREE and np.linalg.matrix_rank(exponents[:, [*free, place]]) > len(free):
            free.append(place)
    steps = [int(np.ptp(column) // np.gcd.reduce(column)) for column in exponents[:, free].T]
    box = math.prod(step * exponent + 1 for step in steps)
    return min(box, math.comb(min(len(base), box) + exponent - 1, exponent))


def _is_for_flint(base: Expression, exponent: int) -> bool:
    """FLINT cannot be stopped, so the result must be sure to fit."""
    sizes = np.abs(base.packed.numerators.astype(object))
    check_bits(exponent * math.log2(int((sizes**2).sum())) / 2 - 64)  # by Parseval's identity
    terms, bits = _most_terms(base, exponent), exponent * math.log2(int(sizes.sum()))
    limit = current_limits().terms
    fits = terms <= limit and terms * bits < 64 * WORDS_PER_TERM * max(limit, Limits().terms)
    return fits and terms * exponent > _FEW_PRODUCTS


def _fewest_terms(base: Expression, exponent: int) -> int:
    """The products of the terms that each have a scalar factor of their own can neither merge nor cancel."""
    if not base.is_scalar():
        return 0
    words = base.packed.words
    factors = base_of(words)
    different, counts = np.unique(factors[(words != 0) & (words != IMAGINARY_WORD)], return_counts=True)
    free = int(np.isin(factors, different[counts == 1]).any(axis=1).sum())
    return math.comb(min(free, 10**4) + exponent - 1, exponent)  # more would only be slow to count


def power(base: Expression, exponent: int) -> Expression:
    if exponent < 0 and not base:
        raise InputError("division by zero")
    if -MAX_EXPONENT <= exponent < 0 and isinstance(base, Denominator):
        return Expression(from_rows([[base.word + exponent - 1]], [1]))
    if exponent < 0 and (len(base) > 1 or not base.is_scalar()):
        from coding.algebra.polynomials import reciprocal

        return power(reciprocal(base), -exponent)
    if exponent == 0:
        return Expression(ONE)
    if exponent == 1 or not base:
        return base
    if abs(exponent) > MAX_EXPONENT:
        raise LimitError(f"an exponent is beyond ±{MAX_EXPONENT}")
    words, numerators, denominator = base.packed
    check_bits(abs(exponent) * math.log2(max(largest(numerators), denominator)))
    if len(base) == 1 and base.is_scalar():
        row = [word for word in words[0].tolist() if word]
        if any(abs(exponent_of(word) * exponent) > MAX_EXPONENT for word in row):
            raise LimitError(f"an exponent is beyond ±{MAX_EXPONENT}")
        terms = from_rows(
            [[word + exponent_of(word) * (exponent - 1) for word in row]],
            [Fraction(int(numerators[0]), denominator) ** exponent],
        )
        return Expression(machine.normalised(terms) if IMAGINARY_WORD in row else terms)
    if len(base) == 1:
        return power(base * base, exponent // 2) * power(base, exponent % 2)
    result, budget = base, EngineBudget()
    budget.hold(_fewest_terms(base, exponent))
    if exponent * math.log2(int(np.abs(numerators.astype(object)).sum())) > _LONG_BITS:
        is_scalar = kind_of(words.max(axis=1)) <= DOT
        if is_scalar.all() and _is_for_flint(base, exponent):
            from coding.algebra.polynomials import expanded_power

            return expanded_power(base, exponent)
        if np.count_nonzero(~is_scalar) == 1:  # one matrix commutes with all the rest
            matrix, stand_in = Expression(base.packed.select(~is_scalar)), Symbol("matrix_", internal=True)
            return power(base - matrix + stand_in, exponent).substitute({stand_in: matrix})
    for remaining in range(exponent - 1, 0, -1):
        # A step costs as much as a thousand terms, and a term with a long coefficient as much as ten.
        cost = len(result) * len(base) * (10 if result.packed.numerators.dtype == object else 1) + 1000
        budget.foresee(cost * remaining)
        budget.spend(cost)
        result *= base
    return result
