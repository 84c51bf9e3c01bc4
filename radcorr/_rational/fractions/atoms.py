"""The building blocks of coefficients: irreducible polynomials in the parameters, and formulas in those.

Multiplied out, the coefficients of eight propagators with eight masses have millions of terms. As
polynomials in the propagators' values at a vertex they have a few hundred at most, so they stay that way.
"""

import functools
import math
import random
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpz_mod, fmpz_mod_ctx

from radcorr._rational.budget import PolynomialBudget
from radcorr._rational.fractions.coefficients import Monomial, Multiplier
from radcorr._rational.ring import Ring

LONGEST_EXPANDED = 100
# Larger polynomials count as one atom: factoring them could take longer than all the rest.
_LONGEST_FACTORED = 2000
_HIGHEST_FACTORED = 100
_PRIME = 2**127 - 39  # 1 mod 4, so that −1 has a square root


class AtomPolynomial(NamedTuple):
    """A polynomial whose generators stand for atoms."""

    polynomial: fmpq_mpoly
    meanings: Sequence[int]


class Atoms:
    def __init__(self, ring: Ring, budget: PolynomialBudget) -> None:
        self.ring, self.budget = ring, budget
        self.polynomials: dict[int, fmpq_mpoly] = {}
        self.formulas: dict[int, AtomPolynomial] = {}
        self._places: dict[str, int] = {}
        self._factored: dict[str, Multiplier] = {}
        self._residues: dict[int, fmpz_mod] = {}
        self.is_short = functools.cache(self._is_short)
        self._field = fmpz_mod_ctx(_PRIME)
        draw = random.Random(0)
        self._point = [
            int(self._field(-1).sqrt()) if symbol is ring.i else draw.getrandbits(120)
            for symbol in ring.symbols.values()
        ]

    def place(self, polynomial: fmpq_mpoly) -> int:
        place = self._places.setdefault(str(polynomial), len(self.polynomials) + len(self.formulas))
        self.polynomials.setdefault(place, polynomial)
        return place

    def scalar(self, polynomial: fmpq | fmpq_mpoly) -> Multiplier | None:
        """The factored polynomial, or None for zero."""
        if isinstance(polynomial, fmpq):
            return Multiplier(polynomial) if polynomial else None
        polynomial = self.ring.reduced(polynomial)
        if polynomial.is_constant():
            return Multiplier(polynomial.leading_coefficient()) if polynomial else None
        key = str(polynomial)
        if key not in self._factored:
            degree = polynomial.total_degree()
            small = len(polynomial) <= _LONGEST_FACTORED and degree <= _HIGHEST_FACTORED
            if degree > 1 and (small or len(polynomial) == 1):
                self.budget.spend(50 * len(polynomial) + 10 * len(self.ring.names))
                number, factors = polynomial.factor()
            else:
                self.budget.spend(2 * len(polynomial) + len(self.ring.names))
                number = content(polynomial)
                factors = [(polynomial / number, 1)]
            monomial = tuple(sorted((self.place(factor), int(power)) for factor, power in factors))
            self._factored[key] = Multiplier(number, monomial)
        return self._factored[key]

    def nonzero(self, polynomial: fmpq | fmpq_mpoly) -> Multiplier:
        scalar = self.scalar(polynomial)
        assert scalar is not None
        return scalar

    def formula(self, polynomial: fmpq_mpoly, meanings: Sequence[int]) -> Multiplier | None:
        """A polynomial in atoms: multiplied out if that is short, and otherwise a new atom. None for zero."""
        if polynomial.is_constant():
            return Multiplier(polynomial.leading_coefficient())
        shared = polynomial.term_content()
        common, polynomial = _degrees(shared, meanings), polynomial / shared
        if polynomial.is_constant():
            return Multiplier(polynomial.leading_coefficient(), common)
        if self.is_short(_degrees(polynomial, meanings), int(polynomial.total_degree())):
            values = [self.polynomials[atom] for atom in meanings]
            expanded = polynomial.compose(*values, ctx=self.ring.context)
            return Multiplier(expanded, common) if expanded else None
        place = len(self.polynomials) + len(self.formulas)
        self.formulas[place] = AtomPolynomial(polynomial, meanings)
        return Multiplier(fmpq(1), (*common, (place, 1)))

    def _is_short(self, monomial: Monomial, most_factors: int) -> bool:
        """Whether each product of up to `most_factors` of these factors is sure to have few terms."""
        if any(atom in self.formulas for atom, _ in monomial):
            return False
        factors = [(self.polynomials[atom], power) for atom, power in monomial]
        by_length = math.prod(math.comb(len(base) + power - 1, power) for base, power in factors)
        symbols = sum(map(any, zip(*(base.degrees() for base, _ in factors), strict=True)))
        degrees = [(int(base.total_degree()), power) for base, power in factors]
        degree = min(sum(d * n for d, n in degrees), most_factors * max((d for d, _ in degrees), default=0))
        return min(by_length, math.comb(degree + symbols, symbols)) <= LONGEST_EXPANDED

    def residue(self, value: fmpq | fmpq_mpoly, monomial: Monomial = ()) -> fmpz_mod:
        """The value of a product at one random point, modulo a large prime."""
        number = value if isinstance(value, fmpq) else value(*self._point)
        product = self._field(number.p) / number.q
        for atom, power in monomial:
            if atom not in self._residues:
                if atom in self.formulas:
                    polynomial, meanings = self.formulas[atom]
                    self.budget.spend(len(polynomial) * (1 + int(polynomial.total_degree()) ** 2 // 1000))
                    point = (int(self.residue(fmpq(1), ((a, 1),))) for a in meanings)
                    self._residues[atom] = self.residue(polynomial(*point))
                else:
                    self._residues[atom] = self.residue(self.polynomials[atom])
            product *= self._residues[atom] ** power
        return product


def content(polynomial: fmpq_mpoly) -> fmpq:
    """The number that leaves coprime integer coefficients, the first of them positive."""
    number = abs(functools.reduce(fmpq.gcd, polynomial.coeffs()))
    return number if polynomial.leading_coefficient() > 0 else -number


def _degrees(polynomial: fmpq_mpoly, meanings: Sequence[int]) -> Monomial:
    pairs = zip(meanings, polynomial.degrees(), strict=True)
    return tuple((atom, int(degree)) for atom, degree in pairs if degree)
