"""The template of Synakh 1963: every monomial that a result may hold, in order, with its coefficient."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from coding.algebra.expression import Expression, Scalar, as_expression
from coding.errors import InputError
from coding.terms import machine
from coding.terms.arrays import ZERO, Terms, stacked


class Template:
    """An ordered array of codewords, into whose exact coefficients expressions are collected.

    The monomials keep the order given, or are sorted by `key`, such as `ResultCode.encode`.
    """

    def __init__(self, monomials: Iterable[Scalar], key: Callable[[Expression], Any] | None = None) -> None:
        given = [as_expression(monomial) for monomial in monomials]
        self.monomials = tuple(sorted(given, key=key) if key else given)
        for monomial in given:
            if len(monomial) != 1 or next(monomial.terms())[0] != 1:
                raise InputError(
                    f"a template holds monomials without coefficients, not {repr(monomial)[:60]}"
                )
        if len(set(given)) < len(given):
            raise InputError("a template holds each monomial once")
        rows = stacked([ZERO, *(monomial.packed for monomial in self.monomials)])
        self.codewords, self._signs = rows.words, rows.numerators  # a Levi-Civita tensor may carry a sign
        self._totals = Terms(self.codewords, np.zeros(len(given), dtype=np.int64))

    def __len__(self) -> int:
        return len(self.monomials)

    def collect(self, expression: Scalar) -> "Template":
        """Add an expression. If one of its monomials is not in the template, nothing is added."""
        totals = machine.accumulate(self._totals, as_expression(expression).packed)
        if totals.size > len(self):
            stranger = Expression(Terms(totals.words[len(self) :][:1], np.ones(1, dtype=np.int64)))
            raise InputError(f"the monomial {repr(stranger)[:80]} is not in the template")
        self._totals = totals
        return self

    @property
    def coefficients(self) -> tuple[Fraction, ...]:
        """One for each monomial, zeros included."""
        _, numerators, denominator = self._totals
        return tuple(Fraction(numerator, denominator) for numerator in (numerators * self._signs).tolist())

    def nonzero(self) -> Iterator[tuple[Expression, Fraction]]:
        """The monomials that occur, in order, with their coefficients."""
        return (term for term in zip(self.monomials, self.coefficients, strict=True) if term[1])

    def expression(self) -> Expression:
        """The sum of all that has been collected."""
        return Expression(self._totals.select(self._totals.numerators != 0))
