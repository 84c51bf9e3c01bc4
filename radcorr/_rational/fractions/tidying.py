"""Written coefficients: one fraction in lowest terms where that is short, and a formula otherwise."""

import functools
import math

from flint import fmpq, fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from coding.text.syntax import Node
from radcorr._rational.fractions.atoms import Atoms, content
from radcorr._rational.fractions.coefficients import Coefficient, Monomial, inverse, monomial_product
from radcorr._rational.writing import grouped, polynomial_node, product, to_text, total

_LONGEST_FACTORED = 30


class Tidier:
    """`factor` asks for short numerators to be factored, which is for the eye and takes time."""

    def __init__(self, atoms: Atoms, factor: bool) -> None:
        self.atoms, self.ring, self.budget, self.factor = atoms, atoms.ring, atoms.budget, factor
        self._atom = functools.cache(self._atom_afresh)
        self._expanded = functools.lru_cache(maxsize=4096)(self._expanded_afresh)

    def written(self, coefficient: Coefficient) -> Node | None:
        """None if the coefficient is zero."""
        self.budget.spend(20 * len(coefficient))
        lowest = _lowest_powers(coefficient)
        numerator, raised = self.ring.zero, inverse(lowest)
        for monomial, value in coefficient.items():
            cofactor = self._expanded(monomial_product(monomial, raised))
            if cofactor is None or any(atom in self.atoms.formulas for atom, _ in lowest):
                return self._sum(coefficient)
            numerator += cofactor * value
        return self._lowest_terms(numerator, dict(lowest))

    def _expanded_afresh(self, monomial: Monomial) -> fmpq_mpoly | None:
        if not self.atoms.is_short(monomial, sum(power for _, power in monomial)):
            return None
        return math.prod((self.atoms.polynomials[a] ** n for a, n in monomial), start=self.ring.one)

    def _lowest_terms(self, numerator: fmpq_mpoly, powers: dict[int, int]) -> Node | None:
        if self.ring.i is not None:
            numerator *= self.ring.i ** (powers.pop(self.atoms.place(self.ring.i), 0) % 4)
        if not (numerator := self.ring.reduced(numerator)):
            return None
        for atom in powers:
            while powers[atom] < 0 and not numerator.is_constant():
                try:
                    numerator /= self.atoms.polynomials[atom]
                except DomainError:
                    break
                powers[atom] += 1
        factored = self.factor and len(numerator) <= _LONGEST_FACTORED
        common = numerator if factored else numerator.term_content()
        number, monomial = self.atoms.nonzero(common)
        return self._product(numerator / common * number, monomial_product(tuple(powers.items()), monomial))

    def _sum(self, coefficient: Coefficient) -> Node | None:
        """A long coefficient is taken as zero if it is at a random point, which errs about once in 10³⁰."""
        if not sum(self.atoms.residue(value, monomial) for monomial, value in coefficient.items()):
            return None
        return total([self._product(value, monomial) for monomial, value in coefficient.items()])

    def _atom_afresh(self, atom: int) -> Node:
        if atom in self.atoms.polynomials:
            return self.ring.written(self.atoms.polynomials[atom])
        polynomial, meanings = self.atoms.formulas[atom]
        generators = list(map(self._atom, meanings))
        node = polynomial_node(polynomial, generators, list(map(grouped, generators)))
        self.budget.spend(len(to_text(node)) // 50)
        return node

    def _product(self, value: fmpq | fmpq_mpoly, monomial: Monomial) -> Node:
        factors = [(self._atom(atom), power) for atom, power in monomial]
        if isinstance(value, fmpq):
            return product(value, factors)
        number = content(value)
        if not value.is_constant():
            factors.append((self.ring.written(value / number, is_sum=True), 1))
        return product(number, factors)


def _lowest_powers(coefficient: Coefficient) -> Monomial:
    rows = [dict(monomial) for monomial in coefficient]
    lowest = ((atom, min(row.get(atom, 0) for row in rows)) for atom in sorted(set().union(*rows)))
    return tuple(pair for pair in lowest if pair[1])
