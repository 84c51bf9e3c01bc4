"""Coefficients as text: one fraction in lowest terms where that is short, and a formula otherwise."""

import functools
import math

from flint import fmpq, fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from radcorr._rational.atoms import Atoms, content
from radcorr._rational.coefficients import Coefficient, Monomial, inverse, monomial_product

_LONGEST_FACTORED = 30


class Tidier:
    """`factor` asks for short numerators to be factored, which is for the eye and takes time."""

    def __init__(self, atoms: Atoms, factor: bool) -> None:
        self.atoms, self.ring, self.budget, self.factor = atoms, atoms.ring, atoms.budget, factor
        self._texts: dict[int, str] = {}
        self._expanded = functools.lru_cache(maxsize=4096)(self._expanded_afresh)

    def text(self, coefficient: Coefficient) -> str | None:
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

    def _lowest_terms(self, numerator: fmpq_mpoly, powers: dict[int, int]) -> str | None:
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

    def _sum(self, coefficient: Coefficient) -> str | None:
        """A long coefficient is taken as zero if it is at a random point, which errs about once in 10³⁰."""
        if not sum(self.atoms.residue(value, monomial) for monomial, value in coefficient.items()):
            return None
        parts = [self._product(value, monomial) for monomial, value in coefficient.items()]
        return parts[0] if len(parts) == 1 else f"({joined(parts)})"

    def _atom(self, atom: int) -> str:
        if atom in self.atoms.formulas:
            polynomial, meanings = self.atoms.formulas[atom]
            text = str(polynomial).replace("x", "#")
            for index, meaning in reversed(list(enumerate(meanings))):
                text = text.replace(f"#{index}", self._atom(meaning))
            self.budget.spend(len(text) // 50)
            return f"({text})"
        if atom not in self._texts:
            text = self.ring.text(self.atoms.polynomials[atom])
            self._texts[atom] = text if text in self.ring.symbols else f"({text})"
        return self._texts[atom]

    def _product(self, value: fmpq | fmpq_mpoly, monomial: Monomial) -> str:
        factors = [(self._atom(atom), power) for atom, power in monomial]
        if isinstance(value, fmpq):
            return product_text(value, factors)
        number = content(value)
        if not value.is_constant():
            factors.append((f"({self.ring.text(value / number)})", 1))
        return product_text(number, factors)


def _lowest_powers(coefficient: Coefficient) -> Monomial:
    rows = [dict(monomial) for monomial in coefficient]
    lowest = ((atom, min(row.get(atom, 0) for row in rows)) for atom in sorted(set().union(*rows)))
    return tuple(pair for pair in lowest if pair[1])


def product_text(number: fmpq, factors: list[tuple[str, int]]) -> str:
    """number × Π base^power as one quotient, with single names first. A base that is a sum has brackets."""
    above = [] if abs(number.p) == 1 else [str(abs(number.p))]
    below = [] if number.q == 1 else [str(number.q)]
    for base, power in sorted(factors, key=lambda factor: "~" if factor[0][0] == "(" else factor[0]):
        if power:
            (above if power > 0 else below).append(base if abs(power) == 1 else f"{base}^{abs(power)}")
    top = ("-" if number < 0 else "") + ("*".join(above) or "1")
    if len(below) > 1:
        return f"{top}/({'*'.join(below)})"
    return f"{top}/{below[0]}" if below else top


def joined(parts: list[str], gap: str = " ") -> str:
    """A sum of products, each of which may start with a minus sign."""
    rest = (f"{gap}- {part[1:]}" if part[0] == "-" else f"{gap}+ {part}" for part in parts[1:])
    return parts[0] + "".join(rest) if parts else "0"
