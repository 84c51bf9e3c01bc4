"""The limits that stop an oversized job before it takes the machine's time or memory."""

import math
import numbers
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz

from coding.errors import InputError, LimitError

MAX_TERMS = 100_000
MAX_POWER = 1000
MAX_BITS = 100_000
STEPS_PER_TERM = 100
_NUMBERS = (fmpq, fmpz)


class Budget:
    """Counts steps, each about one product of two small numbers. `max_terms` sets how many are allowed."""

    def __init__(self, max_terms: int = MAX_TERMS) -> None:
        if isinstance(max_terms, bool) or not isinstance(max_terms, numbers.Integral) or max_terms < 1:
            raise InputError(f"max_terms must be a whole number from 1 up, not {max_terms!r:.60}")
        self.max_terms: int = int(max_terms)
        self.renew()

    def renew(self) -> None:
        self.steps_left: int = STEPS_PER_TERM * max(self.max_terms, MAX_TERMS // 10)

    def exceeded(self) -> LimitError:
        return LimitError(
            f"the job is beyond the limit of {self.max_terms} terms; raise max_terms (--max-terms)"
        )

    def hold(self, terms: int) -> None:
        if terms > self.max_terms:
            raise self.exceeded()

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise self.exceeded()

    def multiply(self, first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
        self.spend(1 + len(first) * len(second))
        return first * second

    def power(self, base: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
        if exponent == 1:
            return base
        bits = exponent * max((number.height_bits() for number in base.coeffs()), default=0)
        check_bits(bits)
        self.spend(terms_of_power(base, exponent) * (10 + bits // 64))
        return base**exponent


def length(value: Any) -> int:
    """The terms of a polynomial; a number has one."""
    return 1 if type(value) in _NUMBERS else len(value)


def terms_of_power(base: fmpq_mpoly, exponent: int) -> int:
    """An upper bound on the terms of an expanded power."""
    by_degree = math.prod(int(degree) * exponent + 1 for degree in base.degrees())
    return min(by_degree, math.comb(len(base) + exponent - 1, exponent))


def check_power(power: int) -> None:
    if abs(power) > MAX_POWER:
        raise LimitError(f"powers must lie between -{MAX_POWER} and {MAX_POWER}")


def check_bits(bits: int) -> None:
    if bits > MAX_BITS:
        raise LimitError(f"a number grows beyond the limit of {MAX_BITS} bits")
