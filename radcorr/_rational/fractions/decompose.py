"""The decomposition as a whole: sort the factors, cancel the numerators, split the denominators."""

import functools
import re

from flint import fmpq_mpoly

from coding.errors import InputError
from coding.text.syntax import Node
from radcorr._rational.fractions.atoms import Atoms
from radcorr._rational.fractions.coefficients import ONE, Multiplier, accumulate, monomial_product, size
from radcorr._rational.fractions.denominators import split
from radcorr._rational.fractions.forms import Forms
from radcorr._rational.fractions.numerators import Decomposition, FormPowers, Numerators
from radcorr._rational.fractions.reading import Reader, Summand
from radcorr._rational.fractions.result import PartialFractions, Term
from radcorr._rational.fractions.tidying import Tidier
from radcorr._rational.ring import Ring
from radcorr._rational.writing import Written, grouped, product

_LONGEST_HINT = 20
_MOST_TERMS_FACTORED = 300


def partial_fractions(reader: Reader) -> PartialFractions:
    ring, forms = reader.ring, Forms(Atoms(reader.ring, reader.budget))
    total = decompose(Numerators(forms, _enter_forms(forms, reader)), reader.factors, reader.summands)
    tidier = Tidier(forms.atoms, factor=len(total) <= _MOST_TERMS_FACTORED)
    written, terms, trees = list(map(ring.written, forms.polynomials)), [], []
    for powers in sorted(
        total, key=lambda powers: (-len(_denominators(powers)), [p for p, _ in powers], powers)
    ):
        if (coefficient := tidier.written(total.pop(powers))) is not None:
            terms.append(Term(grouped(coefficient), tuple((written[place].text, n) for place, n in powers)))
            trees.append((coefficient, Written("", functools.partial(_product, written, powers))))
    return PartialFractions(ring.names[: len(ring.variables)], tuple(terms)).keeping(trees)


def _product(written: list[Written], powers: FormPowers) -> Node:
    return product(1, [(written[place], n) for place, n in powers])


def decompose(numerators: Numerators, factors: list[fmpq_mpoly], summands: list[Summand]) -> Decomposition:
    forms, budget = numerators.forms, numerators.budget
    cancelled: Decomposition = {}
    for summand in summands:
        for powers, coefficient in _cancel(numerators, factors, summand).items():
            accumulate(cancelled, powers, coefficient, ONE)
    split_once = functools.lru_cache(maxsize=16)(functools.partial(split, forms))
    total: Decomposition = {}
    for powers in sorted(cancelled, key=_denominators):
        above = tuple(pair for pair in powers if pair[1] > 0)
        steps = size(cancelled[powers])
        for below, weights in split_once(_denominators(powers)).items():
            budget.spend(steps * size(weights))
            key = monomial_product(below, above)
            for monomial, value in cancelled[powers].items():
                accumulate(total, key, weights, Multiplier(value, monomial))
        budget.hold(len(total))
    return total


def _enter_forms(forms: Forms, reader: Reader) -> list[int]:
    """Enter the denominators first, so that they keep their spelling. Return the forms for numerators."""
    ring = reader.ring
    powers = [pair for summand in reader.summands for pair in summand.powers.items()]
    for place in dict.fromkeys(place for place, power in powers if power < 0):
        if ring.has_variables(factor := reader.factors[place]):
            if not ring.is_linear(factor):
                raise not_linear(ring, factor)
            forms.enter(factor)
    above = [reader.factors[place] for place in dict.fromkeys(p for p, power in powers if power > 0)]
    linear = [factor for factor in above if ring.has_variables(factor) and ring.is_linear(factor)]
    return list(dict.fromkeys(forms.enter(factor)[0] for factor in [*linear, *ring.variables]))


def _denominators(powers: FormPowers) -> FormPowers:
    return tuple(pair for pair in powers if pair[1] < 0)


def _cancel(numerators: Numerators, factors: list[fmpq_mpoly], summand: Summand) -> Decomposition:
    """One summand, with no numerator left that depends on its denominators."""
    forms, ring = numerators.forms, numerators.forms.ring
    scale = Multiplier(summand.number)
    linear: dict[int, int] = {}
    polynomials: list[fmpq_mpoly] = []
    for place, power in summand.powers.items():
        factor = factors[place]
        if not ring.has_variables(factor):
            scale = scale.times(forms.atoms.nonzero(factor).power(power))
        elif ring.is_linear(factor):
            form, multiple = forms.enter(factor)
            scale = scale.times(multiple.power(power))
            linear[form] = linear.get(form, 0) + power
        else:
            polynomials.append(forms.budget.power(factor, power))
    terms: Decomposition = {_denominators(tuple(sorted(linear.items()))): {scale.monomial: scale.number}}
    for form, power in linear.items():
        for _ in range(power):
            terms = numerators.times_form(terms, form)
    for polynomial in polynomials:
        terms = numerators.times_polynomial(terms, polynomial)
    return terms


def not_linear(ring: Ring, factor: fmpq_mpoly) -> InputError:
    text, variables = ring.text(factor), ", ".join(ring.names[: len(ring.variables)])
    message = f"the denominator {text[:100]}{'...' * (len(text) > 100)} is not linear in {variables:.60}"
    if max(len(factor), factor.total_degree()) <= _LONGEST_HINT:
        parts = [part for part, _ in factor.factor()[1] if ring.has_variables(part)]
        if all(map(ring.is_linear, parts)):
            message += f"; write it as a product of its factors {', '.join(map(ring.text, parts)):.100}"
    for name, degree in zip(ring.names[: len(ring.variables)], factor.degrees(), strict=False):
        if degree == 2 and re.fullmatch("[klpq][0-9]*", name):  # the usual names of momenta
            return InputError(f"{message}; if {name} is a vector, write its square as {name}.{name}")
    return InputError(message)
