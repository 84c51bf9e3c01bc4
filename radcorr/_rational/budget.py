"""The limits that stop an oversized job before it takes the machine's time or memory."""

import math
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz

from coding.errors import LimitError
from coding.limits import Budget

MAX_POWER = 1000
MAX_BITS = 100_000
_NUMBERS = (fmpq, fmpz)


class PolynomialBudget(Budget):
    """With the cost of arithmetic on polynomials."""

    def multiply(self, first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
        self.spend(1 + len(first) * len(second))
        return first * second

    def power(self, base: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
        if exponent == 1:
            return base
        bits = exponent * max((number.height_bits() for number in base.coeffs()), default=0)
        check_height(bits)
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


def check_height(bits: int) -> None:
    if bits > MAX_BITS:
        raise LimitError(f"a number grows beyond the limit of {MAX_BITS} bits")
