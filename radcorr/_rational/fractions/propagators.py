"""Partial fractions with objects in and out, for many products of the same propagators."""

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

from coding.algebra import Expression
from coding.errors import InputError
from coding.text.syntax import Name
from radcorr._rational.budget import PolynomialBudget
from radcorr._rational.fractions.atoms import Atoms
from radcorr._rational.fractions.coefficients import Monomial
from radcorr._rational.fractions.decompose import decompose, not_linear
from radcorr._rational.fractions.forms import Forms
from radcorr._rational.fractions.numerators import Numerators
from radcorr._rational.fractions.reading import Summand
from radcorr._rational.functions import Field, RationalFunction
from radcorr._rational.ring import Ring


class Propagators:
    """`forms` are linear in the `variables`, with coefficients in `field`.

    >>> from radcorr.dirac import symbols
    >>> x, a = symbols("x a")
    >>> Propagators([x, x + a], [x], Field([a])).split([1, 1])
    {(1, 0): a^-1, (0, 1): -a^-1}
    """

    def __init__(self, forms: Sequence[Expression], variables: Sequence[Expression], field: Field) -> None:
        whole, self.field, self._count = Field([*variables, *field.variables]), field, len(variables)
        if len(whole.variables) < len(variables) + len(field.variables):
            raise InputError("the variables must differ from each other and from the parameters")
        ring = Ring([Name(str(x)) for x in variables], [Name(str(a)) for a in field.variables], real=True)
        self._forms, self._atom = Forms(Atoms(ring, PolynomialBudget())), functools.cache(self._atom_afresh)
        self._polynomials: list[fmpq_mpoly] = []
        self._divisors: list[RationalFunction] = []
        self._first: dict[int, int] = {}  # proportional forms merge into the first
        for at, value in enumerate(map(whole, forms)):
            top, bottom = fmpq_mpoly(value.numerator), fmpq_mpoly(value.denominator)
            if not ring.has_variables(top) or not ring.is_linear(top) or ring.has_variables(bottom):
                raise not_linear(ring, bottom if ring.has_variables(bottom) else top)
            self._polynomials.append(top)
            self._divisors.append(self._element(bottom))
            self._first.setdefault(self._forms.enter(top)[0], at)
        self._numerators = Numerators(self._forms, list(self._first))

    def split(self, powers: Sequence[int]) -> dict[tuple[int, ...], RationalFunction]:
        """Π 1/forms[i]^powers[i] as a sum of such products, in each of which the forms are independent."""
        self._forms.budget.renew()
        summand = Summand(fmpq(1), {at: -power for at, power in enumerate(powers) if power})
        terms = {}
        for key, coefficient in decompose(self._numerators, self._polynomials, [summand]).items():
            found = {self._first[form]: -power for form, power in key}
            new = tuple(found.get(at, 0) for at in range(len(powers)))
            total = sum((self._value(n, monomial) for monomial, n in coefficient.items()), self.field.zero)
            for divisor, before, after in zip(self._divisors, powers, new, strict=True):
                total = total * divisor ** (before - after) if before != after and divisor != 1 else total
            if total:
                terms[new] = total
        return terms

    def _value(self, number: fmpq | fmpq_mpoly, monomial: Monomial) -> RationalFunction:
        return math.prod((self._atom(atom) ** n for atom, n in monomial), start=self._element(number))

    def _element(self, value: fmpq | fmpq_mpoly) -> RationalFunction:
        if isinstance(value, fmpq):
            return self.field(Fraction(int(value.p), int(value.q)))
        common, context = math.lcm(*(int(number.q) for number in value.coeffs())), self.field.context
        terms = {powers[self._count :]: (number * common).p for powers, number in value.terms()}
        return self.field.quotient(context.from_dict(terms), context.constant(common))

    def _atom_afresh(self, atom: int) -> RationalFunction:
        atoms = self._forms.atoms
        if atom in atoms.polynomials:
            return self._element(atoms.polynomials[atom])
        polynomial, meanings = atoms.formulas[atom]
        terms = ((n, tuple(zip(meanings, map(int, powers), strict=True))) for powers, n in polynomial.terms())
        return sum((self._value(*term) for term in terms), self.field.zero)
