"""Between codewords and FLINT's polynomials, and the arithmetic that FLINT does for the engine.

An expression is in lowest terms when, for each product of I, tensors and matrices, its terms share one
product of `Denominator`s of which none divides their sum. That form is unique, so == and hash can use it.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpz_mpoly, fmpz_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from coding.algebra.expression import Denominator, Expression, I, denominators_in
from coding.algebra.listing import distinct_rows
from coding.errors import InputError, LimitError
from coding.kernels.words import (
    BIAS,
    DOT,
    EXPONENT_BITS,
    IMAGINARY_WORD,
    MAX_EXPONENT,
    base_of,
    exponent_of,
    kind_of,
)
from coding.limits import EngineBudget
from coding.terms import machine
from coding.terms.arrays import ZERO, Terms, reduced

MAX_DIVISOR_DEGREE = 1000  # beyond these, factoring and trial division could take minutes
MAX_DIVIDEND_DEGREE = 100_000

# A polynomial times powers of the ring's generators and then of its denominators.
Quotient = tuple[fmpz_mpoly, list[int]]


def scalar_bases(words: np.ndarray) -> list[int]:
    """The bases of the symbols and scalar products, also of those inside denominators. I is not one."""
    found = np.unique(base_of(words[(kind_of(words) <= DOT) & (words != 0) & (words != IMAGINARY_WORD)]))
    bases = set(found.tolist())
    for denominator in denominators_in(words):
        bases = bases - {denominator.base} | denominator.inner_bases
    return sorted(bases)


class PackedRing:
    """Polynomials with whole coefficients, whose generators are bases of codewords."""

    def __init__(self, bases: Sequence[int], denominators: Sequence[Denominator] = ()) -> None:
        self.count, self.denominators = len(bases), denominators
        self.context = fmpz_mpoly_ctx.get(("x", len(bases)), "lex")
        self._bases = np.array([*bases, *(denominator.base for denominator in denominators)], dtype=np.int64)
        self.divisors = [self.polynomial(denominator.packed)[0] for denominator in denominators]

    def exponents(self, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which words belong to the ring, and each term's exponents."""
        exponents = np.zeros((len(words), len(self._bases)), dtype=np.int64)
        if not len(self._bases):
            return np.zeros(words.shape, dtype=bool), exponents
        order, bases = np.argsort(self._bases), base_of(words)
        places = order[np.minimum(np.searchsorted(self._bases, bases, sorter=order), len(order) - 1)]
        found = self._bases[places] == bases
        exponents[np.nonzero(found)[0], places[found]] = exponent_of(words[found])
        return found, exponents

    def _from_rows(self, exponents: list[list[int]], numerators: list[int]) -> fmpz_mpoly:
        return self.context.from_dict(dict(zip(map(tuple, exponents), numerators, strict=True)))

    def polynomial(self, terms: Terms) -> Quotient:
        """The numerators of terms that hold nothing but generators."""
        exponents = self.exponents(terms.words)[1][:, : self.count]
        lowest = exponents.min(axis=0, initial=0)
        return self._from_rows((exponents - lowest).tolist(), terms.numerators.tolist()), lowest.tolist()

    def quotients(self, terms: Terms) -> Iterator[tuple[np.ndarray, Quotient]]:
        """Each row of the words outside the ring, and the sum of its numerators over one denominator."""
        if not terms.size:
            return
        found, exponents = self.exponents(terms.words)
        others, numbers = distinct_rows(terms.without(found).words)
        keys = np.hstack([exponents[:, self.count :], numbers[:, None]])
        order = np.lexsort(keys.T)
        keys, exponents = keys[order], exponents[order, : self.count]
        lowest = exponents.min(axis=0, initial=0)
        rows, numerators = (exponents - lowest).tolist(), terms.numerators[order].tolist()
        starts = [0, *(np.flatnonzero((keys[1:] != keys[:-1]).any(axis=1)) + 1).tolist()]
        parts: list[list[Quotient]] = [[] for _ in others]
        for start, stop, key in zip(starts, [*starts[1:], len(rows)], keys[starts].tolist(), strict=True):
            parts[key[-1]].append((self._from_rows(rows[start:stop], numerators[start:stop]), key[:-1]))
        for other, summands in zip(others, parts, strict=True):
            while len(summands) > 1:  # in pairs, so that few sums see the whole denominator
                summands = [self._sum(summands[at : at + 2]) for at in range(0, len(summands), 2)]
            polynomial, powers = summands[0]
            yield other, (self._raised(polynomial, powers), lowest.tolist() + [min(n, 0) for n in powers])

    def _sum(self, summands: list[Quotient]) -> Quotient:
        common = [min(column) for column in zip(*(powers for _, powers in summands), strict=True)]
        first, *rest = (
            self._raised(polynomial, map(int.__sub__, powers, common)) for polynomial, powers in summands
        )
        return sum(rest, first), common

    def _raised(self, polynomial: fmpz_mpoly, powers: Iterable[int]) -> fmpz_mpoly:
        for divisor, power in zip(self.divisors, powers, strict=True):
            _check_degree(power, MAX_DIVISOR_DEGREE)
            for _ in range(power):
                polynomial = polynomial * divisor
                EngineBudget().hold(len(polynomial) * max(self.count // 4, 1))
        return polynomial

    def cancelled(self, quotient: Quotient) -> Quotient:
        polynomial, powers = quotient[0], list(quotient[1])
        for place, divisor in enumerate(self.divisors, self.count):
            while powers[place] < 0 and len(polynomial) > 1:
                _check_degree(int(polynomial.total_degree()), MAX_DIVIDEND_DEGREE)
                try:
                    polynomial = polynomial / divisor
                except DomainError:
                    break
                powers[place] += 1
        return polynomial, powers

    def terms(self, parts: Iterable[tuple[np.ndarray, Quotient]]) -> Terms:
        """The inverse of `quotients`."""
        kept = [(other, polynomial, powers) for other, (polynomial, powers) in parts if polynomial]
        if not kept:
            return ZERO
        others, polynomials, powers = zip(*kept, strict=True)
        sizes = list(map(len, polynomials))
        EngineBudget().hold(sum(sizes))
        exponents = np.repeat(np.array(powers, dtype=np.int64), sizes, axis=0)
        flat = (int(n) for one in polynomials for at in range(len(one)) for n in one.monomial(at))
        exponents[:, : self.count] += np.fromiter(flat, np.int64).reshape(sum(sizes), self.count)
        if np.abs(exponents).max(initial=0) > MAX_EXPONENT:
            raise LimitError(f"an exponent is beyond ±{MAX_EXPONENT}")
        used = exponents.any(axis=0)
        own = (self._bases[used] << EXPONENT_BITS) + exponents[:, used] + BIAS
        numerators = [int(n) for polynomial in polynomials for n in polynomial.coeffs()]
        words = np.hstack([own, np.repeat(np.array(others), sizes, axis=0)])
        return machine.normalised(reduced(words, np.array(numerators, dtype=object), 1))

    def expression(self, polynomial: fmpz_mpoly, powers: Sequence[int] | None = None) -> Expression:
        """A polynomial, times powers of the generators."""
        quotient = polynomial, list(powers or [0] * len(self._bases))
        return Expression(self.terms([(np.zeros(1, dtype=np.int64), quotient)]))

    def reciprocal(self, polynomial: fmpz_mpoly) -> Expression:
        """1/polynomial as one term, in which each irreducible sum is a `Denominator`."""
        if len(polynomial) > 1:
            _check_degree(int((polynomial / polynomial.term_content()).total_degree()), MAX_DIVISOR_DEGREE)
        number, factors = polynomial.factor()
        product = Expression(ZERO) + Fraction(1, int(number))
        for factor, power in factors:
            base = self.expression(factor)
            if len(base) > 1:
                sign = 1 if next(base.terms())[0] > 0 else -1  # by the order of names, as in every process
                base, product = Denominator.of(base * sign), product * sign ** int(power)
            product *= base ** -int(power)
        return product


def _check_degree(degree: int, limit: int) -> None:
    if degree > limit:
        raise LimitError(f"a fraction needs a polynomial of degree {degree}, and the limit there is {limit}")


def expanded_power(base: Expression, exponent: int) -> Expression:
    """A power of a scalar. I and the denominators count as generators until the end."""
    words = base.packed.words
    ring = PackedRing(np.unique(base_of(words[words != 0])).tolist())
    polynomial, lowest = ring.polynomial(base.packed)
    whole = ring.expression(polynomial**exponent, [n * exponent for n in lowest])
    return whole / base.packed.denominator**exponent


def lowest_terms(terms: Terms, denominators: Sequence[Denominator]) -> Terms:
    ring = PackedRing(scalar_bases(terms.words), denominators)
    parts = ((other, ring.cancelled(quotient)) for other, quotient in ring.quotients(terms))
    return ring.terms(parts).scaled(Fraction(1, terms.denominator))


def reciprocal(expression: Expression) -> Expression:
    """1/expression. Denominators are kept real, as in 1/(a + ib) = (a - ib)/(a² + b²)."""
    if not expression.is_scalar():
        raise InputError("a divisor may hold no matrices, indices or Levi-Civita tensors")
    terms = expression.packed
    is_imaginary = terms.words[:, 0] == IMAGINARY_WORD
    if is_imaginary.all():
        return I * reciprocal(I * expression)
    if is_imaginary.any():
        conjugate = expression - 2 * Expression(terms.select(is_imaginary))
        return conjugate * reciprocal(expression * conjugate)
    ring = PackedRing(scalar_bases(terms.words), denominators_in(terms.words))
    ((other, (polynomial, powers)),) = ring.quotients(terms)
    below = ring.terms([(other, (ring.context.constant(terms.denominator), [-n for n in powers]))])
    return Expression(machine.multiply(below, ring.reciprocal(polynomial).packed))
