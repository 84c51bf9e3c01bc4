"""Cancel a numerator against the denominators one linear factor at a time: Feng 2012, eqs. (19), (20)."""

from collections.abc import Sequence

from flint import fmpq_mpoly

from radcorr._rational.fractions.coefficients import (
    ONE,
    Coefficient,
    Monomial,
    Multiplier,
    accumulate,
    monomial_product,
    size,
)
from radcorr._rational.fractions.forms import Basis, Forms

FormPowers = Monomial  # (form, power), sorted
Decomposition = dict[FormPowers, Coefficient]


class Numerators:
    """What does not cancel is written in the first `spare` forms that complete a term's denominators.

    When a denominator cancels, that completion only grows, so the factors already there can stay.
    """

    def __init__(self, forms: Forms, spare: Sequence[int]) -> None:
        self.forms, self.spare, self.budget = forms, spare, forms.budget
        self._bases: dict[Basis, Basis] = {}

    def times_form(self, terms: Decomposition, form: int, scale: Multiplier = ONE) -> Decomposition:
        product: Decomposition = {}
        for powers, coefficient in terms.items():
            below = tuple(place for place, power in powers if power < 0)
            if below not in self._bases:
                self._bases[below] = self.forms.first_basis([*below, *self.spare])
            basis = (form,) if form in below else self._bases[below]
            constant, weights = self.forms.relation(basis, form)
            self.budget.spend((len(basis) + 1) * (4 + size(coefficient)))
            if constant:
                accumulate(product, powers, coefficient, constant.times(scale))
            for place, weight in zip(basis, weights, strict=True):
                if weight:
                    raised = monomial_product(powers, ((place, 1),))
                    accumulate(product, raised, coefficient, weight.times(scale))
        self.budget.hold(len(product))
        return product

    def times_polynomial(self, terms: Decomposition, polynomial: fmpq_mpoly, start: int = 0) -> Decomposition:
        """Horner's rule in each variable from `start` on."""
        variables = self.forms.ring.variables
        degrees = polynomial.degrees()
        index = next((at for at in range(start, len(variables)) if degrees[at] > 0), None)
        if index is None:
            factor = polynomial.leading_coefficient() if polynomial.is_constant() else polynomial
            self.budget.spend(len(polynomial) * sum(map(size, terms.values())))
            return {key: {m: value * factor for m, value in old.items()} for key, old in terms.items()}
        form, scale = self.forms.enter(variables[index])
        total: Decomposition = {}
        for degree in range(int(degrees[index]), -1, -1):
            total = self.times_form(total, form, scale)
            self.budget.spend(len(polynomial) // 10)
            part, polynomial = divmod(polynomial, variables[index] ** degree)
            if part:
                for powers, coefficient in self.times_polynomial(terms, part, index + 1).items():
                    accumulate(total, powers, coefficient, ONE)
        return total
