"""Exact rational functions of the parameters, kept as sums of products of powers of "atoms"."""

import functools
from collections.abc import Hashable
from typing import NamedTuple, TypeVar

from flint import fmpq, fmpq_mpoly

from radcorr._rational.budget import check_height

Monomial = tuple[tuple[int, int], ...]  # (atom, power), sorted
Coefficient = dict[Monomial, fmpq | fmpq_mpoly]
Key = TypeVar("Key", bound=Hashable)


@functools.lru_cache(maxsize=1 << 12)
def monomial_product(first: Monomial, second: Monomial) -> Monomial:
    powers = dict(first)
    for atom, power in second:
        powers[atom] = powers.get(atom, 0) + power
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def inverse(monomial: Monomial) -> Monomial:
    return tuple((atom, -power) for atom, power in monomial)


class Multiplier(NamedTuple):
    """A number or polynomial, never zero, times a monomial. Only one with a number has powers."""

    number: fmpq | fmpq_mpoly
    monomial: Monomial = ()

    def times(self, other: "Multiplier") -> "Multiplier":
        return Multiplier(self.number * other.number, monomial_product(self.monomial, other.monomial))

    def power(self, exponent: int) -> "Multiplier":
        check_height(self.bits * abs(exponent))
        return Multiplier(
            self.number**exponent, tuple((a, n * exponent) for a, n in self.monomial if exponent)
        )

    @property
    def bits(self) -> int:
        assert isinstance(self.number, fmpq)
        return self.number.height_bits()


ONE = Multiplier(fmpq(1))


def size(coefficient: Coefficient) -> int:
    """The steps that one operation on a coefficient takes."""
    return sum(
        1 + (value.height_bits() // 500 if isinstance(value, fmpq) else 2 + len(value) // 5)
        for value in coefficient.values()
    )


def accumulate(total: dict[Key, Coefficient], key: Key, coefficient: Coefficient, scalar: Multiplier) -> None:
    """total[key] += coefficient × scalar."""
    target = total.setdefault(key, {})
    number, shift = scalar
    for monomial, value in coefficient.items():
        if shift:
            monomial = monomial_product(monomial, shift)
        if monomial not in target:
            target[monomial] = value * number
        elif value := target[monomial] + value * number:
            target[monomial] = value
        else:
            del target[monomial]
    if not target:
        del total[key]
